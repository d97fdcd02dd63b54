"""High-precision discretisation by the matrix exponential. It shares no code with symdisc."""

import numpy as np
import sympy as sp
from mpmath import mp

import symdisc as sd


def _coefficients(expression):
    top, bottom = (
        sp.Poly(side, sd.s).all_coeffs() for side in sp.fraction(sp.together(expression))
    )
    lead = bottom[0]
    return [[mp.mpf(sp.N(c / lead, mp.dps)) for c in side] for side in (top, bottom)]


def _characteristic(matrix):
    """Faddeev-LeVerrier."""
    coefficients, power = [mp.one], mp.eye(matrix.rows)
    for i in range(1, matrix.rows + 1):
        power = matrix * power
        coefficients.append(-sum(power[j, j] for j in range(matrix.rows)) / i)
        power += coefficients[-1] * mp.eye(matrix.rows)
    return coefficients


def _from_state_space(A, B, C, D):
    a, markov, state = _characteristic(A), [D], B
    for _ in range(A.rows):
        markov.append((C * state)[0])
        state = A * state
    return [sum(a[j] * markov[i - j] for j in range(i + 1)) for i in range(len(a))], a


def discretise(expression, period, method, digits=300):
    """Return (b, a) as float64 for a proper system of order 1 or more."""
    with mp.workdps(digits):
        top, bottom = _coefficients(expression)
        n, T = len(bottom) - 1, mp.mpf(sp.N(sp.Rational(str(period)), digits))
        top = [mp.zero] * (n + 1 - len(top)) + top
        D, C = top[0], mp.matrix([[top[i] - top[0] * bottom[i] for i in range(1, n + 1)]])
        big = mp.zeros(n + 2)
        for i in range(n):
            big[0, i] = -bottom[i + 1]
            if i:
                big[i, i - 1] = 1
        big[0, n], big[n, n + 1] = 1, 1 / T
        A, B = big[:n, :n], big[:n, n]
        if method in ("zoh", "foh", "impulse"):
            blocks = mp.expm(big * T)
            Ad, step, ramp = blocks[:n, :n], blocks[:n, n], blocks[:n, n + 1]
            Bd, Dd = {
                "zoh": (step, D),
                "foh": (step - ramp + Ad * ramp, D + (C * ramp)[0]),
                "impulse": (Ad * B * T, (C * B)[0] * T),
            }[method]
        else:
            alpha = {"forward_euler": 0, "tustin": mp.mpf(0.5), "backward_euler": 1}[method]
            M = (mp.eye(n) - alpha * T * A) ** -1
            Ad, Bd = M * (mp.eye(n) + (1 - alpha) * T * A), M * B * T
            C, Dd = C * M, D + alpha * (C * Bd)[0]
        sides = _from_state_space(Ad, Bd, C, Dd)
        floors = [max(map(abs, side)) * mp.mpf(10) ** (-digits // 2) for side in sides]
        return [
            np.array([float(c) if abs(c) > floor else 0.0 for c in side])
            for side, floor in zip(sides, floors, strict=True)
        ]


def assert_coefficients(model, b, a, rtol):
    """Compare with coefficients, padding the numerator in front. Zeros must be exact."""
    got_b, got_a = model.coefficients()
    np.testing.assert_allclose(got_a, a, rtol=rtol)
    np.testing.assert_allclose(got_b, np.pad(b, (len(got_b) - len(b), 0)), rtol=rtol)
