"""Time the derivation of 6-state, 2×2 models under the zero-order hold. The target is 3 s.

Run it with `python tests/benchmarks/state_space.py`. Each model gets a new process, so no cache
is warm. The time is that of reading, deriving, and rendering as text and as LaTeX.
"""

import json
import subprocess
import sys
import time

import numpy as np
from scipy import linalg, signal

TARGET, PERIOD = 3.0, 0.1


def models():
    rng = np.random.default_rng(0)
    B, C = np.round(rng.normal(size=(6, 2)), 1), np.round(rng.normal(size=(2, 6)), 1)
    pairs = ([[0, 1], [-k, -b]] for k, b in ((2, 1), (5, 2), (7, 0.5)))
    matrices = {
        "six real eigenvalues": np.diag(-np.arange(1.0, 7)) + np.eye(6, k=1),
        "three complex pairs": linalg.block_diag(*pairs) + np.eye(6, k=2),
        "singular and defective": np.diag([0.0, 0, 0, -1, -1, -1]) + np.eye(6, k=1),
        "dense, irreducible sextic": np.round(rng.normal(size=(6, 6)), 1),
        "dense, 17-digit entries": rng.normal(size=(6, 6)),
    }
    return {name: (A, B, C, np.zeros((2, 2))) for name, A in matrices.items()}


def measure(name):
    import sympy

    import symdisc as sd

    matrices = models()[name]
    start = time.process_time()
    derivation = sd.derive(sd.ss(*matrices), PERIOD, "zoh")
    derivation.text()
    derivation.latex()
    rendered = time.process_time()
    derivation.verify()
    verified = time.process_time()
    expected = signal.cont2discrete(matrices, PERIOD)
    for ours, theirs in zip(derivation.result.arrays(), expected, strict=False):
        np.testing.assert_allclose(ours, theirs, atol=1e-12)
    if name.startswith("dense"):
        assert sympy.Matrix(sd.ss(*matrices).A).charpoly().is_irreducible
    return rendered - start, verified - rendered


def main():
    print(f"{'CPU seconds':28}{'derive, render':>16}{'verify':>8}")
    for name in models():
        run = subprocess.run([sys.executable, __file__, name], capture_output=True, check=True)
        rendering, verifying = json.loads(run.stdout)
        remark = "" if rendering < TARGET else f"  over the target of {TARGET} s"
        print(f"{name:28}{rendering:16.2f}{verifying:8.2f}{remark}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(sys.argv[1])))
    else:
        main()
