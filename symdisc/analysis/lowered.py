"""A transfer function lowered to its gain, zeros and poles, each to many digits.

Every number in this package and in the plots starts here. Float coefficients would lose the poles
of a high order or a short period; the distances of the roots from z = 1 lose nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import NDArray
from sympy import Expr, S

from symdisc.algebra.factored import Factor, powers_in, total_degree
from symdisc.algebra.numeric import precise_fraction
from symdisc.algebra.precise import (
    DividesByZero,
    Number,
    number,
    numbers,
    require_numbers,
    spare_bits,
)
from symdisc.models.transfer_function import TransferFunction

Array = NDArray[Any]
Roots = tuple[tuple[Number, int], ...]  # each distinct root with its multiplicity

_BITS = 160
_DOUBTFUL_BITS = 20


@dataclass(frozen=True)
class Plane:
    """The s-plane or the z-plane, for roots that are known to `bits` bits."""

    discrete: bool
    bits: int = _BITS

    @property
    def dc(self) -> int:
        """The point of zero frequency."""
        return int(self.discrete)

    def same(self, first: Number, second: Number) -> bool:
        """Tell whether two numbers differ by no more than their rounding."""
        return bool(abs(first - second) <= mp.ldexp(abs(first), _DOUBTFUL_BITS - self.bits))

    def side(self, root: Number) -> int:
        """Return -1 for a root in the stable region, 0 on its edge and 1 outside."""
        if not self.discrete:
            return int(mp.sign(root.real))
        with mp.workprec(self.bits + 20):
            return 0 if self.same(abs(root), 1) else int(mp.sign(abs(root) - 1))

    def exponent(self, root: Number) -> complex:
        """Return a root in s as it is, and the logarithm of a root in z."""
        if not self.discrete:
            return complex(root)
        with mp.workprec(self.bits):
            value = complex(mp.log(root))
        return value if self.side(root) else 1j * value.imag

    def gathered(self, roots: Iterable[tuple[Number, int]]) -> Roots:
        """Add up the counts of equal roots, and drop those that come to nothing."""
        found: list[list[Any]] = []
        for root, count in roots:
            root = mp.one if self.discrete and self.same(root, 1) else root
            entry = next((e for e in found if self.same(e[0], root)), None)
            if entry is None:
                found.append([root, count])
            else:
                entry[1] += count
        return tuple((root, count) for root, count in found if count)

    def roots(self, factors: Sequence[Factor], values: Mapping[str, Any] | None = None) -> Roots:
        """Return the roots of exact factors."""
        counts = [f.multiplicity for f in factors for _ in f.roots]
        exact = [root for f in factors for root in f.roots]
        return self.gathered(zip(numbers(exact, values, self.bits), counts, strict=True))

    def stability(self, poles: Roots) -> str:
        """Return "stable", "marginal" or "unstable". A repeated pole on the edge is unstable."""
        sides = [(self.side(pole), count) for pole, count in poles]
        if any(side > 0 or (side == 0 and count > 1) for side, count in sides):
            return "unstable"
        return "marginal" if any(side == 0 for side, _ in sides) else "stable"


def plane_of(discrete: bool, *expressions: Expr) -> Plane:
    """Return a plane with enough bits for the numbers in the expressions."""
    return Plane(discrete, _BITS + spare_bits(*expressions))


@dataclass(frozen=True)
class Lowered:
    """gain * zeros / poles in lowest terms. The period is 0 for a continuous system."""

    gain: Number
    zeros: Roots
    poles: Roots
    plane: Plane
    period: float = 0.0
    delay: float = 0.0

    @property
    def relative_degree(self) -> int:
        return -sum(count for _, count in self.powers)

    @property
    def powers(self) -> Roots:
        """The zeros with their multiplicities, and the poles with the negatives of theirs."""
        return (*self.zeros, *((pole, -count) for pole, count in self.poles))

    @property
    def stability(self) -> str:
        return self.plane.stability(self.poles)

    @cached_property
    def low_frequency(self) -> tuple[int, Number]:
        """(k, c) such that the system is c/(x - dc)^k close to zero frequency."""
        dc = self.plane.dc
        with mp.workprec(self.plane.bits):
            gain = self.gain * mp.fprod((dc - r) ** n for r, n in self.powers if r != dc)
        return -sum(n for r, n in self.powers if r == dc), gain.real

    @property
    def dc_gain(self) -> float:
        order, gain = self.low_frequency
        return np.inf if order > 0 else 0.0 if order else float(gain)

    def in_s(self, roots: Roots) -> list[complex]:
        """Return the roots, or the points of the Nyquist strip that e^(sT) takes to them."""
        kept = [root for root, _ in roots if root or not self.period]
        return [self.plane.exponent(root) / (self.period or 1) for root in kept]

    def gain_and_phase(self, omega: Array) -> tuple[Array, Array]:
        """Return ln|H| and the phase in radians.

        The phase is a sum of angles that are each continuous in frequency, so no grid is too
        coarse to unwrap it. It starts at -90 degrees an integrator, less 180 for a negative gain.
        """
        turn = omega * self.period
        from_dc = np.expm1(1j * turn) if self.period else 1j * omega
        back = np.exp(-1j * turn)
        gain = self.low_frequency[1]
        level = np.full(omega.shape, float(mp.log(abs(gain))))
        phase = -omega * self.delay - np.pi * (gain < 0)
        for root, count in self.powers:
            offset = self.plane.dc - root
            ratio = 1 + from_dc * complex(1 / offset) if offset else from_dc
            with np.errstate(divide="ignore"):
                level = level + count * np.log(np.abs(ratio))
            if self.plane.side(root) > 0:
                angle = np.angle(ratio)
            else:
                start = complex(offset)
                angle = turn + np.angle((from_dc + start) * back) - np.angle(start)
            phase = phase + count * angle
        return level, phase

    def response(self, omega: Array) -> Array:
        """Return the frequency response; infinity at a pole."""
        level, phase = self.gain_and_phase(omega)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(level == np.inf, np.inf, np.exp(level + 1j * phase))


def lower(model: TransferFunction, values: Mapping[str, Expr] | None = None) -> Lowered:
    """Return a transfer function in numbers, with `values` for any symbols."""
    times = [model.T or S.Zero, model.delay]
    require_numbers(model.expr, *times, given=values or ())
    plane = plane_of(model.T is not None, model._factored, *times, *(values or {}).values())
    period, delay = (float(number(x, values).real) if x else 0.0 for x in times)
    gain, excess = mp.one, 0
    for base, count in powers_in(model._factored):
        top, bottom = precise_fraction(base, model.variable, values, plane.bits)
        if count < 0 and not top[0]:
            raise DividesByZero
        with mp.workprec(plane.bits):
            gain *= top[0] ** count
        excess += count * (len(bottom) - len(top))
    if not gain:
        return Lowered(mp.zero, (), (), plane, period, delay)
    if excess != total_degree(model._pole_factors) - total_degree(model._zero_factors):
        raise DividesByZero  # these values send a root of the general formula to infinity
    zeros, poles = (plane.roots(f, values) for f in (model._zero_factors, model._pole_factors))
    net = plane.gathered([*zeros, *((pole, -count) for pole, count in poles)])
    zeros, poles = (tuple((r, n * sign) for r, n in net if n * sign > 0) for sign in (1, -1))
    return Lowered(gain.real, zeros, poles, plane, period, delay)
