"""Time and memory as the order rises, at T = 0.01: derive, render and lower to floats."""

import resource

import sympy as sp

import symdisc as sd
from tests.benchmarks.timing import shown, timed

ORDERS = (2, 6, 12, 20, 40, 60)
METHODS = {
    "forward_euler": {},
    "backward_euler": {},
    "tustin": {},
    "gbt": {"alpha": 0.7},
    "substitution": {"rule": "(3z^2-4z+1)/(2 T z^2)"},
    "zoh": {},
    "foh": {},
    "impulse": {},
    "matched": {},
}


def plants(order):
    yield "real", 1 / sp.Mul(*(sd.s + i for i in range(1, order + 1)))
    yield "complex", 1 / sp.Mul(*(sd.s**2 + i * sd.s + i**2 + 1 for i in range(1, order // 2 + 1)))


def job(H, method):
    derivation = sd.derive(H, 0.01, method, **METHODS[method])
    derivation.latex()
    derivation.result.coefficients()
    return derivation


def main():
    job("1/(s+1)", "zoh")
    print("| order | " + " | ".join(map(str, ORDERS)) + " | verify at 60 |")
    print("|---|" + "--:|" * (len(ORDERS) + 1))
    for method in METHODS:
        cells = []
        for order in ORDERS:
            runs = [timed(lambda H=H, m=method: job(H, m), 1) for _, H in plants(order)]
            cells.append(shown(max(seconds for seconds, _ in runs)))
        cells.append(shown(max(timed(derivation.verify, 1)[0] for _, derivation in runs)))
        print(f"| {method} | {' | '.join(cells)} |", flush=True)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
