"""Signals as sums of t^n e^(pt), t^n e^(-at) cos(wt) and t^n e^(-at) sin(wt)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import comb

from sympy import Add, Basic, Expr, S

from symdisc.algebra.quick import cos, exp, multiplied, sin
from symdisc.notation.build import product

_NAMES = {0: "step", 1: "ramp", 2: "parabola"}


@dataclass(frozen=True)
class Shape:
    """t^power e^(rate t) times 1, cos(frequency t) or sin(frequency t), as `kind` says.

    The kind "pulse" is the sequence 1, 0, 0, ...
    """

    rate: Expr
    power: int = 0
    kind: str = "exp"
    frequency: Expr = S.Zero

    @property
    def mode(self) -> tuple[Expr, Expr]:
        """The pole, or pair of poles, that the shape belongs to."""
        return self.rate, self.frequency

    @property
    def name(self) -> str:
        """What the table of transforms calls it."""
        if self.kind == "exp" and self.rate == 0:
            return _NAMES.get(self.power, "power of t")
        wave = {"exp": "exponential", "cos": "cosine", "sin": "sine", "pulse": "pulse"}[self.kind]
        damped = "damped " * (self.kind != "exp" and self.rate != 0)
        return damped + wave + {0: "", 1: " times t"}.get(self.power, " times a power of t")

    def at(self, time: Expr) -> Basic:
        """Return the shape at a time, held."""
        wave = {"cos": cos, "sin": sin}.get(self.kind)
        angle = self.frequency * time
        return product(time**self.power, exp(self.rate * time), wave(angle) if wave else 1)


@dataclass(frozen=True)
class Wave:
    """coefficient * e^exponent * phase * shape. Only a delay brings in the two middle factors."""

    coefficient: Expr
    shape: Shape
    exponent: Expr = S.Zero
    phase: Expr = S.One

    @property
    def weight(self) -> Expr:
        return multiplied(self.coefficient, exp(self.exponent), self.phase)


def advanced(waves: Iterable[Wave], offset: Expr) -> list[Wave]:
    """Return the signal f(t + offset) in the same shapes."""
    result = []
    for wave in waves:
        shape, angle = wave.shape, wave.shape.frequency * offset
        parts = {
            "exp": [("exp", 1, S.One)],
            "cos": [("cos", 1, cos(angle)), ("sin", -1, sin(angle))],
            "sin": [("cos", 1, sin(angle)), ("sin", 1, cos(angle))],
        }[shape.kind]
        for n in range(shape.power, -1, -1):
            scale = wave.coefficient * comb(shape.power, n) * offset ** (shape.power - n)
            for kind, sign, phase in parts:
                moved = replace(shape, power=n, kind=kind)
                result.append(Wave(sign * scale, moved, shape.rate * offset, phase))
    return result


def by_shape(waves: Iterable[Wave]) -> dict[Shape, Expr]:
    """Return the total weight of each shape."""
    weights: dict[Shape, list[Expr]] = {}
    for wave in waves:
        weights.setdefault(wave.shape, []).append(wave.weight)
    totals = {shape: Add(*terms) for shape, terms in weights.items()}
    return {shape: weight for shape, weight in totals.items() if weight != 0}
