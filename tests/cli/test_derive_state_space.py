import pytest

from symdisc.cli.main import main


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["-A", "[0 1; 0 0]", "-B", "[0; 1]", "-C", "[1 0]"], "B_d = Ψ(T) B = [T^2/2; T]"),
        (["ss([0 1; 0 0], [0; 1], [1 0], 0)", "-m", "euler"], "A_d = I + T A = [1, T; 0, 1]"),
        (["-A", "-a", "-B", "1", "--set", "a=0"], "B_d = Ψ(T) B = [T]"),
        (["ss(-a, 1, 1, 0)", "--set", "a=0", "--delay", "2T"], "u[k-1] and u[k-2]"),
        (["-A", "-1", "-B", "[1 1]", "--input-delay", "[0 0.15]", "-T", "0.1"], "u_2[k-2]"),
        (
            ["-A", "-1", "-B", "[1 -1]", "-C", "[1; 1]", "--internal-delay", "2T", "-m", "tustin"],
            "loop",
        ),
        (["-A", "[1 1; 0 1]", "-B", "[0.5; 1]", "--discrete", "-T", "1"], "ln(A_d) = [0, 1; 0, 0]"),
        (["ss([1 1; 0 1], [0.5; 1], [1 0], 0, 1)", "--new-period", "2"], "[1, 2; 0, 1]"),
        (["[1/(s+1) 2/s]"], "H_12(z) = 2T/(z - 1)"),
    ],
)
def test_derive(arguments, expected, capsys):
    assert main(["derive", *arguments]) == 0
    output = capsys.readouterr().out
    assert expected in output
    assert "Verified." in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give a SYSTEM"),
        (["-B", "1"], "Give a SYSTEM"),
        (["1/s", "-A", "1"], "not both"),
        (["-A", "[0 1; 0 0]", "-B", "[0 1]"], "B needs 2 rows"),
        (["-A", "[1/s]"], "cannot contain s or z"),
        (["-A", "4", "-B", "1", "-T", "0.5", "-m", "tustin"], "singular"),
    ],
)
def test_bad_input(arguments, message, capsys):
    assert main(["derive", *arguments]) == 2
    assert message in capsys.readouterr().err
