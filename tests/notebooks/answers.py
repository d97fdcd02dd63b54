"""A right answer to each exercise, by the rest of its first line. None comes from the library."""

ANSWERS = {
    '"2/(s+2)" -m forward_euler -T 0.1': "s = (z-1)/0.1\nH(z) = 0.2/(z-0.8)",
    '"3 + 2/s" -m backward_euler': "H(z) = 3 + 2 T z/(z-1)",
    '"2 + 5/s" -m tustin -T 0.1': "H(z) = (2.25z - 1.75)/(z-1)",
    '"s/(0.05s+1)" -m tustin -T 0.1': "u[k] = 10(e[k] - e[k-1])",
    "motor -m forward_euler -T 0.1": "Ad = [1 0.1; 0 0.8]\nBd = [0; 0.1]\nCd = [1 0]\nDd = 0",
    "motor -m tustin -T 1": (
        "M = [1 0.25; 0 0.5]\nAd = [1 0.5; 0 0]\nBd = [0.25; 0.5]\nCd = [1 0.25]\nDd = 0.125"
    ),
    '"10/(s+10)" -m forward_euler -T 0.25': "H(z) = 2.5/(z+1.5)",
    '"4/(s^2+4)" -m tustin -T 0.5': "H(z) = (z+1)^2/(5z^2 - 6z + 5)",
    '"2/(s+2)" -m tustin -T 0.5 --prewarp 2': "H(z) = 0.3533(z+1)/(z-0.2934)",
    '"3/((s+1)(s+4))" -m impulse -T 0.2': "H(z) = 0.2(z/(z-e^(-0.2)) - z/(z-e^(-0.8)))",
    '"1/(s+2)^2" -m impulse': "H(z) = T^2 e^(-2T) z/(z - e^(-2T))^2",
    '"(s+2)/(s+0.5)" -m matched -T 0.2': "H(z) = 1.155(z-0.6703)/(z-0.9048)",
    '"6/((s+1)(s+3))" -m matched -T 0.1': "H(z) = 0.01233(z+1)^2/((z-0.9048)(z-0.7408))",
    '"2/(s+2)" -m zoh -T 0.5': "H(s)/s = A/s + B/(s+2)\nA = 1\nB = -1\nH(z) = 0.632/(z-0.368)",
    '"1/(s(s+1))" -m zoh -T 1': "H(z) = (0.368z + 0.264)/((z-1)(z-0.368))",
    '"1/s" -m foh': "H(z) = (T/2)(z+1)/(z-1)",
    '"2 exp(-s)/(s+2)" -m zoh -T 0.5': "H(z) = 0.632 z^-2/(z-0.368)",
    '"exp(-0.3s)/s" -m zoh -T 1': "H(z) = (0.7z + 0.3)/(z(z-1))",
    '"5/(s+5)" -m zoh -T 0.04': "H(z) = 0.1813/(z-0.8187)",
    "problem": "H(z) = 2(1 - e^(-0.8))/(z - e^(-0.8))",
    '"ss(-2, 1, 1, 0)" -m forward_euler -T 0.1': "Ad = I + A T\nAd = 0.8\nBd = 0.1\nCd = 1\nDd = 0",
    '"1/(s+1)" -m tustin -T 0.1': "s = 20(z-1)/(z+1)\nH(z) = (z+1)/(21z - 19)",
    '"(s+1)/(s+4)" -m matched -T 0.1': "H(z) = 0.8661(z - 0.9048)/(z - 0.6703)",
}

# On the way back, it is the system in the first line that the student replaces.
SYSTEMS = {
    '"1/(s+1)" -m tustin -T 0.2': "2/(s+2)",
    '"1/(s+1)" -m zoh -T 1': "1.386/(s+0.6931)",
}
