"""What a line would be if it were computed from the rounded or wrong lines before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mpmath import mp

from symdisc.algebra.precise import Number
from symdisc.checking.judging.finding import Finding
from symdisc.checking.numerics.fraction import Fraction, NotRational, lifted
from symdisc.checking.numerics.signals import Curve, Mode
from symdisc.checking.reference.route import Route, X
from symdisc.checking.values.comparing import digits_in, half_unit
from symdisc.checking.values.evaluation import typed_value
from symdisc.checking.values.expression import Known
from symdisc.notation.reading.syntax import Node

Change = Callable[[Number], Number]


def from_earlier(earlier: Sequence[Finding], goal: str) -> Iterator[Known]:
    """Yield what each of the latest earlier lines leads to, taken exactly as it was typed."""
    usable = [x for x in earlier if x.stage and x.expression and not x.free]
    for finding in reversed(usable[-3:]):

        def carried(route: Route, finding: Finding = finding) -> Curve:
            assert finding.expression is not None
            value = finding.expression.curve(route, {}, finding.variable)
            return route.carried(finding.stage, value, goal)

        yield Known(carried)
        if goal == "result":
            yield Known(lambda route, carried=carried: _without_leftovers(carried(route)(X), route))


def _without_leftovers(value: Any, route: Route) -> Fraction:
    """Drop the leading terms that only rounding left, as 1 + 0.333 - 1.33 is taken for 0."""
    top, bottom = lifted(value).monic()
    right_top, right_bottom = route.result.monic()
    extra = len(top) - len(bottom) - (len(right_top) - len(right_bottom))
    if not 0 < extra < len(top) or max(map(abs, top[:extra])) > 0.02:
        raise NotRational
    return Fraction.of(top[extra:], bottom)


def from_rounded(
    decimals: Sequence[Node], worked: Sequence[Node], goal: str, gain_too: bool
) -> Known:
    """Return the stage worked out again, with the student's roundings for the true constants.

    The `worked` decimals were rightly computed from other roundings, so may be further off.
    """
    typed = [(typed_value(x.value), half_unit(x)) for x in decimals if digits_in(x) > 1]

    def as_typed(value: Number) -> Number:
        if mp.im(value):
            return mp.mpc(as_typed(value.real), as_typed(value.imag))
        near = [x for x, radius in typed if abs(abs(value) - x) <= radius]
        return mp.sign(value) * near[-1] if near else value

    def as_worked(value: Number) -> Number:
        near = [
            x
            for x in map(typed_value, (x.value for x in worked))
            if abs(abs(value) / (x or 1) - 1) < 0.01
        ]
        return mp.sign(value) * near[-1] if near else as_typed(value)

    def reworked(route: Route) -> Curve:
        if not isinstance(route, Route) or (gain_too and route.kind != "matched"):
            raise NotRational
        if route.kind == "substitution":
            constant = route.rule.monic()[0][0]
            return route.carried("rule", route.rule * (as_worked(constant) / constant), goal)
        if route.kind == "matched":
            image = remapped(route, lambda root: _image(root, route.T, as_typed))
            gain = image.monic()[0][0]
            return route.carried(
                "result", image * (as_worked(gain) / gain if gain_too else 1), goal
            )
        modes = [
            Mode(mp.log(_image(m.rate, route.T, as_typed)) / route.T, m.power, as_typed(m.weight))
            for m in route.modes
        ]
        return route.carried("signal", lambda time: mp.fsum(m(time) for m in modes), goal)

    return Known(reworked)


def _image(root: Number, period: Number, as_typed: Change) -> Number:
    radius = as_typed(mp.exp(mp.re(root) * period))
    angle = as_typed(as_typed(mp.im(root)) * period)
    return radius * mp.mpc(as_typed(mp.cos(angle)), as_typed(mp.sin(angle))) if angle else radius


def remapped(route: Route, image: Change, keep_gain: bool = True) -> Fraction:
    """Return the matched result with each root sent elsewhere, and its DC gain matched again."""
    result = route.result
    for roots, side in ((route.zeros, 1), (route.poles, -1)):
        for root, count in roots:
            right, other = mp.exp(root * route.T), image(root)
            if root and other != right:
                gain = (1 - right) / (1 - other) if keep_gain else 1
                result = result * ((X - other) / (X - right) * gain) ** (side * count)
    return result
