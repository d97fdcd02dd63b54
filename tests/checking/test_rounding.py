"""Derivations done as on a calculator: each line is computed from the rounded one before it."""

import math
import random

import pytest

import symdisc as sd


def hold_of_two_poles(draw, r):
    a, b = draw.sample([0.5, 1, 2, 3, 7], 2)
    T = draw.choice([0.1, 0.2, 0.3])
    A, B, C = r(1 / (a * b)), r(1 / (a * (a - b))), r(1 / (b * (b - a)))
    p, q = r(math.exp(-a * T)), r(math.exp(-b * T))
    b0 = r(-A * (p + q) - B * (1 + q) - C * (1 + p))
    b1 = r(A * p * q + B * q + C * p)
    work = f"""H(s)/s = {A}/s + {B}/(s+{a}) + {C}/(s+{b})
        y(kT) = {A} + {B}*{p}^k + {C}*{q}^k
        H(z) = {A} + {B}(z-1)/(z-{p}) + {C}(z-1)/(z-{q})
        = ({b0}z + {b1})/((z-{p})(z-{q}))
        = ({b0}z + {b1})/(z^2 - {r(p + q)}z + {r(p * q)})"""
    return (f"1/((s+{a})(s+{b}))", work, T, "zoh"), {}


def hold_of_a_pair(draw, r):
    a, w, T = draw.choice([0.5, 1, 2]), draw.choice([2, 3]), draw.choice([0.1, 0.2, 0.3])
    e, c, s = r(math.exp(-a * T)), r(math.cos(w * T)), r(math.sin(w * T))
    ec, es, e2 = r(e * c), r(e * s * a / w), r(e * e)
    work = f"""e^(-{a}T) = {e}, cos({w}T) = {c}, sin({w}T) = {s}
        H(z) = ({r(1 - ec - es)}z + {r(e2 - ec + es)})/(z^2 - {r(2 * ec)}z + {e2})"""
    return (f"{a * a + w * w}/(s^2+{2 * a}s+{a * a + w * w})", work, T, "zoh"), {}


def prewarped(draw, r):
    w, T, d = draw.choice([1, 2, 3]), draw.choice([0.1, 0.3, 0.5]), draw.choice([1, 2, 5])
    tangent = r(math.tan(w * T / 2))
    K = r(w / tangent)
    K2 = r(K * K)
    a0, a1, a2 = r(K2 + d * K + 9), r(18 - 2 * K2), r(K2 - d * K + 9)
    work = f"""K = {w}/tan({w}T/2) = {w}/{tangent} = {K}
        s = {K}(z-1)/(z+1)
        H(z) = 9(z+1)^2/({K2}(z-1)^2 + {r(d * K)}(z^2-1) + 9(z+1)^2)
        = 9(z+1)^2/({a0}z^2 + {a1}z + {a2})
        = {r(9 / a0)}(z+1)^2/(z^2 + {r(a1 / a0)}z + {r(a2 / a0)})"""
    return (f"9/(s^2+{d}s+9)", work, T, "tustin"), {"prewarp": w}


def matched(draw, r):
    a, b = draw.sample([0.5, 1, 2, 3, 7], 2)
    T = draw.choice([0.05, 0.1, 0.3])
    q, p = r(math.exp(-a * T)), r(math.exp(-b * T))
    K = r(a / b * (1 - p) / (1 - q))
    work = f"""H(z) = K(z-{q})/(z-{p})
        K = ({a}/{b})(1-{p})/(1-{q}) = {K}
        H(z) = ({K}z - {r(K * q)})/(z-{p})
        u[k] = {p}u[k-1] + {K}e[k] - {r(K * q)}e[k-1]"""
    return (f"(s+{a})/(s+{b})", work, T, "matched"), {}


def verdict(derivation, seed, digits):
    class Written(float):
        def __format__(self, _):
            return f"{float(self):.{digits}g}"

    arguments, options = derivation(random.Random(seed), lambda x: Written(f"{x:.{digits}g}"))
    return sd.check(*arguments, **options)


@pytest.mark.parametrize("derivation", [hold_of_two_poles, hold_of_a_pair, prewarped, matched])
@pytest.mark.parametrize("digits", [3, 4, 6])
def test_carried_rounding_is_never_an_error(derivation, digits):
    for seed in range(3):
        report = verdict(derivation, seed, digits)
        assert report.verdict in (["correct"] if digits == 6 else ["correct", "imprecise"]), report
