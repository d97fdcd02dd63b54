"""Work written as students write it. The numbers were worked out by hand or with SciPy."""

import pytest

import symdisc as sd

LAG = {"H": "1/(s+1)", "T": 0.5}
SYMBOLIC = {"H": "a/(s+a)"}
SERVO = {"H": "1/(s(s+1))", "T": 0.5}
LEAD = {"H": "(s+1)/(0.1s+1)", "T": 0.25}
TUSTIN = {**LEAD, "method": "tustin"}
MATCHED = {**LEAD, "method": "matched"}
IMPULSE = {"H": "1/((s+1)(s+2))", "T": 0.1, "method": "impulse"}
DOUBLE_INTEGRATOR = {"H": "ss([0 1; 0 0], [0; 1], [1 0], 0)"}
TWO_POLES = {"H": "ss([0 1; -2 -3], [0; 1], [1 0], 0)", "T": 0.5}

CORRECT = [
    (LAG, "0.393/(z-0.607)"),
    (LAG, "H(z) = 0,3935/(z − 0,6065)"),
    (LAG, "Hd = (1-exp(-0.5))*z^-1/(1-exp(-0.5)*z^-1);"),
    (LAG, "(1-e^-T)/(z-e^-T)"),
    (LAG, "(1-e^{-Ts})/(z-e^{-Ts})"),
    (LAG, "(1-e^(-h))/(z-e^(-h))"),
    (LAG, "G(z) = 0.787(z-1)/(2(z-1)(z-0.6065))"),
    (LAG, "Y(z)/U(z) = 0.3935/(z-0.6065)"),
    (LAG, "Y(z) = 0.3935/(z-0.6065) U(z)"),
    (LAG, "(z - 0.6065) Y(z) = 0.3935 U(z)\ny(k+1) - 0.6065y(k) = 0.3935u(k)"),
    (LAG, "y_{k+1} = 0.6065 y_k + 0.3935 u_k"),
    (LAG, "y[n] = 0.607*y[n-1] + 0.393*x[n-1]"),
    (LAG, "tf([0.3935],[1 -0.6065],0.5)"),
    (LAG, "num = [0.3935]\nden = [1 -0.6065]\nsysd = tf(num, den, 0.5)"),
    (LAG, "ans =\n\n    0.3935\n  ----------\n  z - 0.6065\n\nSample time: 0.5 seconds\n"
     "Discrete-time transfer function."),
    (LAG, "p = e^(-T) = 0.607\nH(z) = (1-p)/(z-p)"),
    (LAG, "H(z) = (1-p)/(z-p), where p = e^(-0.5)"),
    (LAG, "p = 0.607\nH(z) = 0.3930/(z - 0.607)"),
    (LAG, "The answer is 0.393/(z-0.607)."),
    (LAG, "Name: A. Student\nProblem 3 (ZOH, T = 0.5 s)\n\nTherefore H(z) = 0.393/(z-0.607)"),
    (LAG, "H(z) = 0.393/(z-0.607)   (from the table)"),
    (LAG, "H(z) = (1-p)/(z-p)\np = exp(-1/2)\nH(1) = 1\nH(0) = 1"),
    (LAG, """1) H(s)/s = 1/(s(s+1)) = A/s + B/(s+1)   % partial fractions
        2) 1 = A(s+1) + Bs
        3) s = 0: A = 1
        4) s = -1 => B = -1
        5) y(t) = 1 - e^-t
        6) y(kT) = 1 - e^(-0.5k) = 1 - 0.6065^k
        7) Y(z) = z/(z-1) - z/(z-0.6065) = 0.3935z/((z-1)(z-0.6065))
        8) H(z) = (1 - z^-1) Y(z) = 0.3935/(z-0.6065)"""),
    (LAG, """G(s) = 1/(s+1)
        G(z) = Z{(1-e^(-sT))/s * G(s)}
             = (1 - z^-1) Z{1/(s(s+1))}
             = (1 - z^-1) Z{1/s - 1/(s+1)}
             = (z-1)/z [z/(z-1) - z/(z-e^-0.5)]
             = 1 - (z-1)/(z-0.6065)
             = 0.3935/(z-0.6065)"""),
    (LAG, "1/s -> z/(z-1)\n1/(s+1) → z/(z - e^-T)\nH(z) = 1 - (z-1)/(z - e^-T)"),
    (LAG,
     "- H(s)/s = 1/s - 1/(s+1)\n- Z{H(s)/s} = z/(z-1) - z/(z-0.607)\n- H(z) = 0.393/(z-0.607)"),
    (LAG, "Step 1: H(s)/s = 1/s - 1/(s+1)\nStep 2. transform\n**H[z] = (1-e^-0.5)/(z-e^-0.5)**"),
    (LAG, "H(z) = (1 - e^-T)z^-1 /\n(1 - e^-T z^-1)"),
    (LAG, "H(q) = 0.3935/(q-0.6065)"),
    (LAG, "y(t) = 1 - e^-t, t >= 0\ny_k = 1 - e^(-kT), k = 0, 1, ...\n0.3935/(z-0.6065) = H(z)"),
    (LAG, "Z{1/(s+a)} = z/(z-e^(-aT))\ns + 1 = 0\nH(z) = 0.3935/(z-0.6065)\nH(z=1) = 1"),
    (LAG, "H(z) = (1-z^-1) Z{L^-1{H(s)/s}|_{t=kT}}\n= 0.3935/(z-0.6065)"),
    (LAG, "Y(s) = 1/(s(s+1))\nU(z) = z/(z-1)\nY(z) = z/(z-1) - z/(z-0.6065)\n"
     "H(z) = Y(z)/U(z) = 0.3935/(z-0.6065)"),
    (LAG, "fs = 2 Hz\nT = 1/fs = 0.5\nAnswer: 0.3934693402873666/(z - 0.6065306597126334)"),
    ({**LAG, "method": "tustin"}, "H(s) = 1/(s+1)\n= 1/(4(z-1)/(z+1)+1)\n= (z+1)/(5z-3)"),
    ({"H": "3/(s+3)", "T": 0.1, "method": "tustin", "prewarp": 3},
     "wa = (2/T)tan(3T/2) = 3.023\nH_a(s) = wa/(s+wa)\ns = (2/T)(z-1)/(z+1)\n"
     "H(z) = 0.1313(z+1)/(z - 0.7374)"),
    (LAG, "Ad = e^(-0.5) = 0.6065\nBd = 1 - Ad = 0.3935\nH(z) = Bd/(z - Ad)"),
    (SYMBOLIC, r"""\begin{align*}
        \frac{H(s)}{s} &= \frac{a}{s(s+a)} = \frac1s - \frac{1}{s+a} \\
        y(t) &= \mathcal{L}^{-1}\left\{\frac{H(s)}{s}\right\} = 1 - e^{-at} \\
        H(z) &= (1-z^{-1})\sum_{k=0}^{\infty} (1 - e^{-akT}) z^{-k} \\
             &= \boxed{\frac{1-e^{-aT}}{z-e^{-aT}}} \quad \text{(by the table)}
        \end{align*}"""),
    (SYMBOLIC, r"So we finally obtain $H(z) = \frac{1-e^{-aT}}{z-e^{-aT}}$."),
    (SYMBOLIC, """F(s) = H(s)/s = A/s + B/(s+a)
        A = sF(s)|s=0 = 1
        B = (s+a)F(s)|_{s=-a} = -1
        H(z) = (1-z^-1)(Az/(z-1) + Bz/(z-e^(-aT)))"""),
    (SYMBOLIC, "A = [a/(s+a)] at s = 0, which is 1\nH(z) = (1 − e⁻ᵃᵀ)/(z − e⁻ᵃᵀ)"),
    (SYMBOLIC, "H(z) = (1-e^-aT)/(z-e^-aT)\nFor a = 2 and T = 0.5:\nH(z) = 0.632/(z-0.368)"),
    ({"H": "1/(tau s+1)"}, "H(z) = (1-e^-T/tau)/(z-e^-T/tau)"),
    (SERVO, "0.1065(z+0.8467)/(z-1)(z-0.6065)"),
    (SERVO, """H(s)/s = 1/(s^2(s+1)) = 1/s^2 - 1/s + 1/(s+1)
        Z{H(s)/s} = 0.5z/(z-1)^2 - z/(z-1) + z/(z-0.6065)
        H(z) = 0.5/(z-1) - 1 + (z-1)/(z-0.6065)
        H(z) = (0.1065z + 0.09025)/(z^2 - 1.6065z + 0.6065)"""),
    ({"H": "5/(s^2+2s+5)", "T": 0.1}, """poles: s = -1 ± 2j
        H(s)/s = 1/s - (s+2)/(s^2+2s+5) = 1/s - (s+1)/((s+1)^2+4) - 0.5*2/((s+1)^2+4)
        y(t) = 1 - e^-t (cos 2t + 0.5 sin 2t)
        e^-0.1 = 0.9048, cos(0.2) = 0.9801, sin(0.2) = 0.1987
        H(z) = (0.02331z + 0.021797)/(z^2 - 1.7736z + 0.8187)"""),
    ({"H": "1/s^2"}, "y(t) = t^2/2\nZ{1/s^3} = T^2 z(z+1)/(2(z-1)^3)\nH(z) = T^2/2 (z+1)/(z-1)^2"),
    ({"H": "1/s^2", "method": "foh"}, "y(t) = t^3/3!\n(T²/6)(z² + 4z + 1)/(z−1)²"),
    ({"H": "1/(s+1)", "T": 0.001}, "0.0009995/(z-0.999)"),
    ({"H": "1/(s+1)", "T": 1e-5}, "1e-05/(z - 1.000)"),
    ({"H": "10e^{-0.25s}/(s^2+3s+10)", "T": 0.1},
     "z^-3 (0.01187z^2 + 0.06408z + 0.009721)/(z^2 - 1.655z + 0.7408)"),
    (TUSTIN, """s = (2/T)(z-1)/(z+1) = 8(z-1)/(z+1)
        H(z) = H(s)|_{s = 8(z-1)/(z+1)}
        = (8(z-1)/(z+1) + 1)/(0.8(z-1)/(z+1) + 1)
        = (8(z-1) + (z+1))/(0.8(z-1) + (z+1))
        = (9z-7)/(1.8z+0.2)
        = 5(z-0.7778)/(z+0.1111)
        u[k] = -0.111u[k-1] + 5e[k] - 3.89e[k-1]"""),
    (TUSTIN, "z = e^(sT) ≈ (1+sT/2)/(1-sT/2)\ns -> 2/T*(1-z^-1)/(1+z^-1)\nD(z) = (45z-35)/(9z+1)"),
    (TUSTIN, "s+1 = (9z-7)/(z+1)\n0.1s+1 = (1.8z+0.2)/(z+1)\nH(z) = (9z-7)/(1.8z+0.2)"),
    (TUSTIN, "N(z) = 9z-7\nD(z) = 1.8z+0.2\nH(z) = N(z)/D(z)"),
    (TUSTIN, "b0 = 2+T, b1 = T-2\na0 = 0.2+T; a1 = T-0.2\nH(z) = (b0 + b1 z^-1)/(a0 + a1 z^-1)"),
    (TUSTIN, "H(z) = H(8(z-1)/(z+1)) = (5z - 3.889)/(z + 0.1111)"),
    ({**TUSTIN, "T": "T"}, "((2+T) + (T−2)z⁻¹)/((0.2+T) + (T−0.2)z⁻¹)"),
    ({"H": "1/(s+1)", "T": 0.5, "method": "tustin", "prewarp": 2},
     """K = w0/tan(w0 T/2) = 2/0.546 = 3.66
        s = 3.66(z-1)/(z+1)
        H(z) = (z+1)/(4.66z - 2.66) = 0.2146(z+1)/(z - 0.5708)"""),
    ({"H": "Kp + Ki/s", "method": "backward_euler"},
     "1/s = Tz/(z-1)\nu[k] = u[k-1] + (Kp + Ki T)e[k] - Kp e[k-1]"),
    ({**LAG, "method": "euler"}, "s = (z-1)/T\nH(z) = 1/((z-1)/0.5 + 1)"),
    ({**LAG, "method": "euler"}, "(y[k+1] - y[k])/T + y[k] = u[k]"),
    (MATCHED, """zero: s = -1 -> z = e^(-0.25) = 0.7788
        pole: s = -10 -> z = e^(-2.5) = 0.0821
        H(z) = K(z-0.7788)/(z-0.0821)
        K(1-0.7788)/(1-0.0821) = 1
        K = 4.15
        H(z) = 4.15(z-0.7788)/(z-0.0821)"""),
    (MATCHED, "z1 = 0.779\np1 = 0.082\nK = (1-p1)/(1-z1) = 4.154\nH(z) = 4.154(z-0.779)/(z-0.082)"),
    ({**LAG, "method": "matched"}, "0.3935/(z-0.6065)"),
    ({**LAG, "method": "matched"}, "0.1967(z+1)/(z-0.6065)"),
    (IMPULSE,
     "h(t) = e^-t - e^-2t\nh[k] = 0.9048^k - 0.8187^k\nH(z) = 0.0861z/((z-0.9048)(z-0.8187))"),
    (IMPULSE,
     "H(z) = z/(z-e^-0.1) - z/(z-e^-0.2)\nScale by T:\nH(z) = 0.008611z/(z^2-1.7236z+0.7408)"),
    (IMPULSE, "H(z) = T Z{H(s)} = T(1/(1-e^-T z^-1) - 1/(1-e^-2T z^-1))"),
    ({"H": "2", "method": "tustin"}, "2"),
    (DOUBLE_INTEGRATOR, "Ad = [1 T; 0 1]\nBd = [T^2/2; T]"),
    (DOUBLE_INTEGRATOR, "Phi = e^(AT) = I + AT = [1, T; 0, 1]\nGamma = [0.5 T^2; 1 T]"),
    (DOUBLE_INTEGRATOR, "x[k+1] = [1 T; 0 1] x[k] + [T^2/2; T] u[k]\ny[k] = [1 0] x[k]"),
    (DOUBLE_INTEGRATOR, "x1[k+1] = x1[k] + T x2[k] + T^2/2 u[k]\nx2[k+1] = x2[k] + T u[k]"),
    (DOUBLE_INTEGRATOR, "H(z) = T^2 (z+1)/(2(z-1)^2)"),
    (DOUBLE_INTEGRATOR, r"""A_d = \begin{bmatrix} 1 & T \\
        0 & 1 \end{bmatrix} \\
        B_d = \int_0^T e^{A\tau} d\tau \, B = \begin{bmatrix} T^2/2 \\ T \end{bmatrix}"""),
    (TWO_POLES,
     "Ad = expm(A*T) = [0.845 0.239; -0.477 0.129]\nBd = inv(A)*(Ad - eye(2))*B = [0.0775; 0.239]"),
    ({**TWO_POLES, "method": "euler"}, "Ad = I + A T\nBd = B T"),
    ({**TWO_POLES, "method": "tustin"},
     "M = (I - AT/2)^-1\nAd = M(I + AT/2)\nBd = M M B T\nCd = C\nDd = D + C M B T/2"),
]  # fmt: skip

IMPRECISE = [
    (LAG, "0.4/(z-0.6)"),
    (LAG, "0.39/(z-0.61)"),
    (LAG, "p = 0.6\nH(z) = (1-p)/(z-p)"),
    (SERVO, "p = 0.61\nH(z) = (0.11z + 0.085)/((z-1)(z-0.61))"),
    ({"H": "1/(s+1)", "T": 0.001}, "0.001/(z-0.999)"),  # also exactly forward Euler
    (TWO_POLES, "Ad = [0.8 0.2; -0.5 0.1]\nBd = [0.08; 0.2]"),
]

INCOMPLETE = [
    (LAG, ""),
    (LAG, "# to do"),
    (LAG, "H(z) = (1-z^-1) Z{H(s)/s}"),
    (LAG, "H(s)/s = A/s + B/(s+1)"),
    (LAG, "H(s)/s = 1/s - 1/(s+1)\ny(t) = 1 - e^-t"),
    (LAG, "Z{H(s)/s} = z/(z-1) - z/(z-0.6065)"),
    (LAG, "H(s)/s = 1/s - 1/(s+1)\nz/(z-1) - z/(z-0.6065)"),
    (TUSTIN, "s = (2/T)(z-1)/(z+1)"),
    (MATCHED, "H(z) = K(z-0.7788)/(z-0.0821)"),
    (SYMBOLIC, "a = 1\nT = 0.5\nH(z) = 0.3935/(z-0.6065)"),
    (DOUBLE_INTEGRATOR, "Ad = [1 T; 0 1]"),
    (DOUBLE_INTEGRATOR, "Ad = e^(AT)\nBd = [T^2/2; T]"),
    (DOUBLE_INTEGRATOR, "x[k+1] = Ad x[k] + Bd u[k]"),
]


@pytest.mark.parametrize(
    ("problem", "work", "verdict"),
    [(*case, "correct") for case in CORRECT]
    + [(*case, "imprecise") for case in IMPRECISE]
    + [(*case, "incomplete") for case in INCOMPLETE],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_right_work_is_never_marked_wrong(problem, work, verdict):
    report = sd.check(work=work, **problem)
    assert report.verdict == verdict, report.text()
    assert (report.first_error, report.mistake) == (None, None)
    assert {line.status for line in report.lines} <= {"right", "unchecked"}
    assert report.text("solution") and report.markdown("solution")
