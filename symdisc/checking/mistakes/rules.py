"""Mistakes in substituting a rule for s."""

from collections.abc import Callable, Iterator

from mpmath import mp

from symdisc.algebra.precise import Number
from symdisc.checking.mistakes import matrices
from symdisc.checking.mistakes.mistake import Mistake, Slip, constant
from symdisc.checking.numerics.fraction import Fraction
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.reference.route import Route, X

_RATIO = (X - 1) / (X + 1)


def with_constant(value: Callable[[Route], Number], detail: str = "") -> Iterator[Slip]:
    """Yield Tustin's rule with another constant in front, and that constant alone."""
    yield Slip("rule", lambda route: value(route) * _RATIO, detail)
    yield constant(value, detail)


def is_tustin(exercise: Exercise) -> bool:
    return exercise.request.method.name == "tustin"


def is_prewarped(exercise: Exercise) -> bool:
    return "prewarp" in exercise.request.options


def frequency(route: Route) -> Number:
    return route.number(route.solved.problem.options["prewarp"])


def _tustin_constant(exercise: Exercise) -> Iterator[Slip]:
    if not is_tustin(exercise):
        return

    def right(route: Route) -> Number:
        return route.rule.monic()[0][0]

    yield from with_constant(lambda route: mp.one, "It is missing.")
    yield from with_constant(lambda route: right(route) / 2, "It is halved.")
    yield from with_constant(lambda route: 1 / right(route), "It is upside down.")
    yield from with_constant(lambda route: 2 * right(route), "It is doubled.")
    yield from with_constant(lambda route: mp.mpf(2), "The period is missing from it.")
    yield from with_constant(lambda route: 1 / (2 * route.T), "The 2 is under the bar.")
    if is_prewarped(exercise):
        detail = "The tangent is of half the angle ωT."
        yield from with_constant(lambda r: frequency(r) / mp.tan(frequency(r) * r.T), detail)


def _tustin_sign(exercise: Exercise) -> Iterator[Slip]:
    if is_tustin(exercise):
        yield Slip("rule", lambda route: route.rule(-X))
        yield Slip("rule", lambda route: -route.rule)
        yield Slip("rule", lambda route: -route.rule(-X))
        yield Slip("rule", lambda route: 1 / route.rule, "That is the rule for 1/s.")


def _prewarp_omitted(exercise: Exercise) -> Iterator[Slip]:
    if is_prewarped(exercise):
        yield from with_constant(lambda route: 2 / route.T)
        yield from matrices.solved_otherwise(exercise, options={})


def _prewarp_hertz(exercise: Exercise) -> Iterator[Slip]:
    def warped(scale_outside: Number, scale_inside: Number) -> Callable[[Route], Number]:
        return lambda r: (
            frequency(r) * scale_outside / mp.tan(frequency(r) * scale_inside * r.T / 2)
        )

    for scale in (2 * mp.pi, 1 / (2 * mp.pi)) if is_prewarped(exercise) else ():
        yield from with_constant(warped(scale, scale))
        yield from with_constant(warped(1, scale))
        yield constant(lambda route, scale=scale: frequency(route) * scale)


def _cleared(route: Route, skipped: Callable[[bool, int], int], with_period: bool) -> Fraction:
    """Clear the fractions, leaving `skipped(above, power)` factors off each term."""
    above, below = (Fraction.of(side) for side in route.rule.monic())
    if with_period:
        above, below = above * route.T, below * route.T
    sides = route.plant.monic()
    order = max(map(len, sides)) - 1

    def side(coefficients: list[Number], is_top: bool) -> Fraction:
        terms = [
            c * above**n * below ** (order - n - min(skipped(is_top, n), order - n))
            for n, c in enumerate(reversed(coefficients))
        ]
        return sum(terms[1:], terms[0])

    return route.tail * side(sides[0], True) / side(sides[1], False)


def _fractions_not_cleared(exercise: Exercise) -> Iterator[Slip]:
    if exercise.kind != "substitution" or not exercise.stages("z"):
        return
    order = exercise.solved.problem.order
    ways: list[Callable[[bool, int], int]] = [
        lambda top, n: order * top,
        lambda top, n: int(top),
        lambda top, n: order,
        lambda top, n: order * (not top),
        lambda top, n: order * (n == 0),
        lambda top, n: order * (n == 0 and not top),
        lambda top, n: int(n == 0 and not top),
        lambda top, n: order * (n == 1 and not top),
    ]
    for way in ways:
        for with_period in (False, True):
            yield Slip("result", lambda route, way=way, p=with_period: _cleared(route, way, p))


TUSTIN_CONSTANT = Mistake(
    "tustin-constant",
    "The constant in front of Tustin's rule is not right. It comes from the area of a trapezoid, "
    "T/2 times the sum of two samples, and s is the reciprocal of that integrator.",
    _tustin_constant,
)
TUSTIN_SIGN = Mistake(
    "tustin-sign",
    "The signs in Tustin's rule are not right. Test it at DC: z = 1 must give s = 0, and a z just "
    "above 1 a positive s.",
    _tustin_sign,
)
PREWARP_OMITTED = Mistake(
    "prewarp-omitted",
    "This is Tustin's rule without prewarping. Its constant must change so that the two frequency "
    "responses are equal at the given frequency.",
    _prewarp_omitted,
)
PREWARP_HERTZ = Mistake(
    "prewarp-hertz",
    "The prewarping frequency is out by a factor of 2π. It is given in rad/s, which is also the "
    "unit that the formula needs.",
    _prewarp_hertz,
)
FRACTIONS_NOT_CLEARED = Mistake(
    "fractions-not-cleared",
    "A term missed the factor that clears the fractions. Every term, above and below the bar, "
    "must be multiplied by the same power of the rule's denominator.",
    _fractions_not_cleared,
)
