"""The numbers that belong to a problem: its poles, their images, its residues and its gains.

A line such as ``K = 4.15`` is a definition, so it cannot be wrong on its face. Whether its value is
one of these tells whether it or a later line is at fault.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from mpmath import mp
from sympy import Basic

from symdisc.algebra.precise import Number
from symdisc.checking.reference.route import Route
from symdisc.notation.formula import abbreviations

if TYPE_CHECKING:
    from symdisc.checking.reference.exercise import Exercise

_ROLES = {
    "residue": r"[A-F]|[ABCRr]\d",
    "gain": r"[Kk][dz]?",
    "root": r"p|[pqz]\d|[pz]d",
}


def _parts(value: Number) -> list[Number]:
    return [value, mp.re(value), mp.im(value), abs(value)] if mp.im(value) else [value]


def _roots(route: Route) -> Iterator[Number]:
    for root, _ in (*route.poles, *route.zeros):
        yield from (*_parts(root), *_parts(-root))
        if route.kind != "substitution":
            yield from _parts(mp.exp(root * route.T))
        elif len(route.rule.top) <= 2 and len(route.rule.bottom) <= 2:
            above, below = ([mp.zero, *p][-2:] for p in (route.rule.top, route.rule.bottom))
            if above[0] != root * below[0]:
                yield from _parts((root * below[1] - above[1]) / (above[0] - root * below[0]))
    yield from (mp.one, -mp.one, mp.zero)
    top = route.result.monic()[0]
    if len(top) == 2 or (len(top) == 3 and not top[2]):
        yield -top[1] / top[0]


def _residues(route: Route) -> Iterator[Number]:
    if route.kind != "hold":
        return
    gain = route.number(route.factored.gain) or 1
    for rate, power, weight in route.modes:
        forms = [weight]
        if mp.im(rate):  # (B s + C)/(s^2 + ...), and the weights of cosine and sine
            forms += [2 * mp.re(weight), 2 * mp.im(weight), -2 * mp.re(weight * mp.conj(rate))]
            forms.append(-2 * mp.im(weight) * mp.im(rate))
        elif rate:  # B/(tau s + 1)
            forms.append(weight / (-rate) ** (power + 1))
        yield from (form / scale for form in forms for scale in (1, gain))
    yield mp.zero


def _gains(route: Route) -> Iterator[Number]:
    top = route.result.monic()[0]
    yield from (top[0], route.plant.leading_term(mp.zero)[0], route.number(route.factored.gain))
    if route.kind == "substitution":
        constant = route.rule.monic()[0][0]
        yield from (constant, 1 / constant)
    if route.kind == "matched":  # with (z + 1)/2 for each zero at -1, or in the DC-gain form
        yield from (top[0] * 2**n for n in range(1, max(route.factored.relative_degree, 0) + 1))
        yield route.result.leading_term(mp.one)[0]


def _others(route: Route) -> Iterator[Number]:
    yield from (route.T, route.T / 2, 1 / route.T, 2 / route.T, route.advance, route.delay)
    yield from (route.delay / route.T, route.advance / route.T, 1 - route.advance / route.T)
    for root, _ in (*route.poles, *route.zeros):
        angle, radius = mp.im(root) * route.T, mp.exp(mp.re(root) * route.T)
        yield from (*_parts(root * route.T), 1 - radius, radius**2, 1 / abs(root or 1))
        if angle:
            yield from (mp.cos(angle), mp.sin(angle), 2 * radius * mp.cos(angle))
    for name in ("prewarp", "match_at"):
        if name in route.solved.problem.options:
            angle = route.number(route.solved.problem.options[name]) * route.T
            yield from (angle, angle / 2, mp.tan(angle / 2), 2 * mp.tan(angle / 2) / route.T)
    for fraction in (route.result, route.plant):
        yield from (c for side in fraction.monic() for c in side)


class Constants:
    """For each of the exercise's points, the values that a name may be expected to have."""

    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise

    def role(self, name: str) -> str:
        """Return what custom says a name stands for in this method, if anything."""
        plain, kind = name.replace("_", ""), self.exercise.kind
        role = next((role for role, names in _ROLES.items() if re.fullmatch(names, plain)), "")
        suits = {
            "residue": kind == "hold",
            "gain": kind == "matched" or "prewarp" in self.exercise.request.options,
        }
        return role if suits.get(role, True) and not self.exercise.has_matrices else ""

    @cached_property
    def by_role(self) -> dict[str, list[list[Number]]]:
        makers = {"root": _roots, "residue": _residues, "gain": _gains}
        routes = [point for point in self.exercise.points if isinstance(point, Route)]
        found = {role: [list(make(route)) for route in routes] for role, make in makers.items()}
        found[""] = [
            [
                sign * x
                for x in (*_others(route), *(x for role in makers for x in found[role][i]))
                for sign in (1, -1)
            ]
            for i, route in enumerate(routes)
        ]
        return found

    def exact_sizes(self) -> list[Number]:
        """Return the sizes of the constants, or none if they depend on symbols."""
        every = self.by_role[""]
        return [x for x in every[0] if not mp.im(x) and mp.re(x) > 0] if len(every) == 1 else []

    @cached_property
    def _named(self) -> dict[str, Basic]:
        sides = [
            x
            for step in self.exercise.derivation.steps
            for e in step.all_equations()
            for x in e.sides
        ]
        named = (
            x for x in abbreviations(*sides) if not {"s", "z"} & {y.name for y in x.free_symbols}
        )
        return {x.label.replace("_", ""): x for x in named}

    def customary(self, name: str) -> list[list[Number]]:
        """Return the value that custom gives a name such as omega_0, if it gives it one."""
        value = self.exercise.given.get(name.replace("_", ""))
        return [] if value is None else [[point.number(value)] for point in self.exercise.points]

    @cached_property
    def cancelling(self) -> list[Number]:
        """The sizes of the exponentials and sines, whose differences make small coefficients."""
        route = self.exercise.points[0]
        roots = [root * route.T for root, _ in (*route.poles, *route.zeros) if root]
        sizes = [f(mp.re(x) * n) for x in roots for f, n in ((mp.exp, 1), (mp.exp, 2))]
        sizes += [abs(f(mp.im(x))) for x in roots if mp.im(x) for f in (mp.cos, mp.sin)]
        return sizes if route.kind != "substitution" else []

    def in_derivation(self, name: str | None = None) -> list[list[Number]]:
        """Return the values that our own derivation names, or the one that it gives this name."""
        named = [
            x for label, x in self._named.items() if name is None or label == name.replace("_", "")
        ]
        known = set(self.exercise.parameters)
        named = [x for x in named if {y.name for y in x.free_symbols} <= known]
        values = [[point.number(x) for x in named] for point in self.exercise.points]
        return [[x for x in row if not isinstance(x, mp.matrix)] for row in values]
