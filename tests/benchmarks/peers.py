"""c2d with symbolic T beside plain SymPy (ZOH, impulse) and Lcapy (Tustin)."""

import statistics

import sympy as sp

import symdisc as sd
from tests import reference
from tests.benchmarks.timing import shown, timed

s, z, T = sd.s, sd.z, sd.T
a, wn, zeta = sp.symbols("a omega_n zeta", positive=True)
PLANTS = {
    "a/(s+a)": a / (s + a),
    "1/(s(s+a))": 1 / (s * (s + a)),
    "(s+1)/(s²+s+1)": (s + 1) / (s**2 + s + 1),
    "ωₙ²/(s²+2ζωₙs+ωₙ²)": wn**2 / (s**2 + 2 * zeta * wn * s + wn**2),
    "1/((s+1)³(s+2))": 1 / ((s + 1) ** 3 * (s + 2)),
    "1/(s²+2s+5)²": 1 / (s**2 + 2 * s + 5) ** 2,
    "1/(s³+2s+1)": 1 / (s**3 + 2 * s + 1),
    "six real poles": 1 / sp.Mul(*(s + i for i in range(1, 7))),
    "Butterworth, order 4": 1
    / sp.Mul(*(s**2 + sp.sqrt(2 + sign * sp.sqrt(2)) * s + 1 for sign in (1, -1))),
    "1/(s⁵+3s+1)": 1 / (s**5 + 3 * s + 1),
}
VALUES = {"a": sp.Rational(7, 10), "omega_n": 2, "zeta": sp.Rational(3, 10), "T": sp.Rational(1, 4)}
PEER_LIMIT = 20


def plain_sympy(H, method):
    """apart, inverse_laplace_transform, rewriting to exponentials and summing k^m q^k."""
    t = sp.Symbol("t", positive=True)
    terms = sp.Add.make_args(sp.apart(H / s if method == "zoh" else H, s))
    signal = sum(sp.inverse_laplace_transform(term, s, t) for term in terms)
    total = 0
    for term in sp.Add.make_args(sp.expand(signal.rewrite(sp.exp))):
        constant, varying = term.as_independent(t, as_Add=False)
        rate = power = 0
        for factor in sp.Mul.make_args(varying):
            base, exponent = factor.as_base_exp()
            if base == t:
                power += exponent
            elif factor != 1:
                rate += sp.cancel(sp.diff(factor, t) / factor)
        entry = z / (z - sp.exp(rate * T))
        for _ in range(power):
            entry = -T * z * sp.diff(entry, z)
        total += constant * entry
    return total * ((z - 1) / z if method == "zoh" else T)


def lcapy_tustin(H):
    import lcapy

    return lcapy.LaplaceDomainExpression(H.subs(s, lcapy.s.sympy)).bilinear_transform().sympy


def is_right(result, H, method):
    def filled(expression, values):
        return expression.subs({x: values.get(x.name, x) for x in expression.free_symbols})

    top, bottom = reference.discretise(filled(H, VALUES), VALUES["T"], method, digits=60)
    expected = sp.Poly(top, z).eval(2) / sp.Poly(bottom, z).eval(2)
    try:
        value = complex(filled(result, VALUES | {"z": 2, "Delta_t": VALUES["T"]}).evalf(30))
    except TypeError:
        return False
    return abs(value / float(expected) - 1) < 1e-9


def compare(method, peer, peer_name):
    print(f"\n| {method} | symdisc | {peer_name} | ratio |\n|---|--:|--:|--:|")
    ratios, at_least = [], []
    for warm in (sd.c2d, lambda H, T, method: peer(H)):
        warm(1 / (s**2 + 3 * s + 7), T, method)  # imports are not what is measured
    for name, H in PLANTS.items():
        ours, result = timed(lambda H=H: sd.c2d(H, T, method).expr, 9)
        assert is_right(result, H, method), name
        try:
            theirs, answer = timed(lambda H=H: peer(H), 9 if method == "tustin" else 3, PEER_LIMIT)
            note = shown(theirs) if theirs is None or is_right(answer, H, method) else "wrong"
        except Exception as error:
            note = type(error).__name__
        at_least += [PEER_LIMIT / ours] if note == "timed out" else []
        counts = note[0].isdigit()
        ratios += [theirs / ours] if counts else []
        print(f"| {name} | {shown(ours)} | {note} | {f'{ratios[-1]:.1f}' if counts else ''} |")
    print(f"| geometric mean of {len(ratios)} | | | {statistics.geometric_mean(ratios):.1f} |")
    if at_least:
        mean = statistics.geometric_mean(ratios + at_least)
        print(f"| the same, each time-out counted as {PEER_LIMIT} s | | | {mean:.1f} |")


def main():
    for method in ("zoh", "impulse"):
        compare(method, lambda H, method=method: plain_sympy(H, method), "plain SymPy")
    compare("tustin", lcapy_tustin, "Lcapy")


if __name__ == "__main__":
    main()
