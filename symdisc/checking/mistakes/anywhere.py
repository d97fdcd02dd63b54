"""Mistakes that can be made under any method."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from mpmath import mp

from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.sides import NO_VALUE, has_other_gain
from symdisc.checking.mistakes import holds, matrices, rules
from symdisc.checking.mistakes.mistake import Mistake, Slip, constant
from symdisc.checking.numerics.fraction import Fraction, NotRational
from symdisc.checking.numerics.signals import Curve
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.reference.route import Route, X
from symdisc.checking.values.expression import Known
from symdisc.methods.registry import METHODS

_WAYS: dict[str, list[dict[str, Any]]] = {
    "foh": [{}, {"causal": True}],
    "impulse": [{}, {"scale": False}],
    "matched": [{}, {"infinite_zeros": "all"}],
}


def solved_otherwise(exercise: Exercise, detail: str = "", **changes: Any) -> Iterator[Slip]:
    """Yield the stages of the problem solved with another method, period or options."""

    def value(stage: str) -> Callable[[Any], Curve]:
        def at(point: Any) -> Curve:
            variant = exercise.variant(**changes)
            if variant is None or not any(stage in x for x in variant.points[0].stages.values()):
                raise NotRational
            return variant.points[point.index].stage(stage)

        return at

    yield from matrices.solved_otherwise(exercise, detail, **changes)
    yield Slip("result", value("result"), detail)
    for stage in ("rule", *["samples", "transform"] * ("T" in changes)):
        yield Slip(stage + "!", value(stage), detail)


def _other_methods(exercise: Exercise) -> Iterator[Slip]:
    own = exercise.request
    for method in (method for method in METHODS.values() if not method.required):
        kept = {
            x: own.options[x] for x in ("thiran_order",) if x in own.options and x in method.options
        }
        for options in _WAYS.get(method.name, [{}]):
            same_hold = options.get("causal", False) == own.options.get("causal", False)
            if method.name != own.method.name or not same_hold:
                title = "the extrapolating hold" if options.get("causal") else method.title
                changes = {"method": method, "options": kept | options}
                yield from solved_otherwise(exercise, f"It belongs to {title}.", **changes)
    if own.method.name == "zoh" and exercise.stages("s"):
        yield Slip(
            "laplace!", lambda route: route.plant / X**2, "It belongs to the first-order hold."
        )


def rule_giving_exactly(finding: Finding) -> str:
    """Return the title of another method whose exact result this rounded one is, if any."""
    plain_rules = {
        "forward_euler": lambda period: (X - 1) / period,
        "backward_euler": lambda period: (X - 1) / (period * X),
        "tustin": lambda period: 2 * (X - 1) / (period * (X + 1)),
    }
    for name, rule in plain_rules.items() if finding.stage == "result" else ():
        other = Known(lambda route, rule=rule: route.onward("rule", rule(route.T)))
        with suppress(*NO_VALUE):
            if finding.compared(other).fits({}):
                return METHODS[name].title
    return ""


def _rate_for_period(exercise: Exercise) -> Iterator[Slip]:
    if exercise.request.T != 1:
        yield constant(lambda point: 1 / point.T)
        yield from solved_otherwise(exercise, T=1 / exercise.request.T)
        if exercise.kind == "matched":
            yield from holds.moved_roots(exercise, lambda route, root: root / route.T**2)
        if exercise.kind == "hold":
            yield from (
                x
                for x in holds.moved_roots(exercise, lambda r, p: p / r.T**2)
                if x.stage == "constant"
            )


def _degrees(exercise: Exercise) -> Iterator[Slip]:
    degree = mp.pi / 180
    if rules.is_prewarped(exercise):
        yield from rules.with_constant(
            lambda r: rules.frequency(r) / mp.tan(rules.frequency(r) * r.T / 2 * degree)
        )
    if exercise.stages("z") and any(
        mp.im(root) for root, _ in (*exercise.points[0].poles, *exercise.points[0].zeros)
    ):
        yield from holds.moved_roots(
            exercise, lambda _, root: mp.mpc(mp.re(root), mp.im(root) * degree)
        )


def _power_of_z(exercise: Exercise) -> Iterator[Slip]:
    stages = [stage for stage in ("transform", "result") if stage in exercise.stages("z")]
    if not stages:
        return
    top, bottom = exercise.points[0].result.monic()
    gap = len(bottom) - len(top)
    delay = len(exercise.points[0].tail.bottom) - 1
    for power in dict.fromkeys((1, -1, 2, -2, gap, -gap, delay, 2 * delay)):
        detail = f"The output comes too {'early' if power > 0 else 'late'}."
        for stage in stages if power else ():
            yield Slip(stage + "!", lambda r, stage=stage, n=power: r.stage(stage) * X**n, detail)


def _reversed(fraction: Fraction, top: bool, bottom: bool, padded: bool = False) -> Fraction:
    above, below = fraction.monic()
    above = [mp.zero] * (len(below) - len(above)) * padded + above
    return Fraction.of(above[::-1] if top else above, below[::-1] if bottom else below)


def _coefficient_order(exercise: Exercise) -> Iterator[Slip]:
    if not exercise.stages("z"):
        return
    for way in (
        (True, True, True),
        (True, True),
        (True, False),
        (False, True),
        (True, False, True),
    ):
        yield Slip("result", lambda route, way=way: _reversed(route.result, *way))
    for way in ((True, True), (False, True)):
        yield Slip(
            "plant",
            lambda r, way=way: r.delayed(_reversed(r.plant, *way), r.delay),
            "It began in H(s).",
        )


def _feedback_sign(exercise: Exercise) -> Iterator[Slip]:
    def flipped(route: Route, only: int | None) -> Fraction:
        top, bottom = route.result.monic()
        return Fraction.of(
            top, [-c if i and only in (None, i) else c for i, c in enumerate(bottom)]
        )

    order = exercise.solved.problem.order if exercise.stages("z") else -1
    for only in (None, *range(1, min(order, 8) + 1))[: max(order, 0) + (order > 1)]:
        yield Slip("result", lambda route, only=only: flipped(route, only))


def _has_other_gain(finding: Finding) -> bool:
    return finding.stage in ("result", "transform", "undelayed") and has_other_gain(finding)


OTHER_METHOD = Mistake(
    "other-method",
    "This is right for another method, but not for the one that was asked for.",
    _other_methods,
)
RATE_FOR_PERIOD = Mistake(
    "rate-for-period",
    "The sampling rate was used in place of the period. T is the time between two samples, in "
    "seconds, and the rate is 1/T.",
    _rate_for_period,
)
DEGREES = Mistake(
    "degrees",
    "An angle was taken in degrees. A frequency in rad/s times a time is in radians, so set the "
    "calculator to radians.",
    _degrees,
    quirk=True,
)
POWER_OF_Z = Mistake(
    "power-of-z",
    "This is out by a power of z, which shifts the output by whole samples. To go between z and "
    "1/z, divide above and below the bar by the same power.",
    _power_of_z,
)
COEFFICIENT_ORDER = Mistake(
    "coefficient-order",
    "The coefficients are in reverse order. Check which of them goes with the highest power.",
    _coefficient_order,
)
FEEDBACK_SIGN = Mistake(
    "feedback-sign",
    "A past output has the wrong sign. The denominator's coefficients change sign when they move "
    "to the right of the equals sign.",
    _feedback_sign,
    applies=lambda finding: finding.is_recurrence,
)
GAIN = Mistake(
    "gain",
    "The poles and zeros are right, but the gain is not. Test it at low frequency, where z = 1 "
    "stands for s = 0.",
    shows=_has_other_gain,
)
