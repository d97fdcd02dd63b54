"""Mistakes in sampling a response, and in mapping a root to e^(pT)."""

from collections.abc import Callable, Iterator
from itertools import combinations

from mpmath import mp

from symdisc.algebra.precise import Number
from symdisc.checking.judging.carrying import remapped
from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.sides import NO_VALUE
from symdisc.checking.mistakes.mistake import Mistake, Slip, constant
from symdisc.checking.numerics.fraction import Fraction, lifted
from symdisc.checking.numerics.signals import Mode, laplace_from, signal_from
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.reference.route import Route, X
from symdisc.checking.values import trees
from symdisc.checking.values.expression import Expression

_MOST_MODES = 8  # beyond this, slips in single terms are too many to try


def _is_hold(exercise: Exercise) -> bool:
    return exercise.kind == "hold" and "transform" in exercise.stages("z")


def _has_hold(exercise: Exercise) -> bool:
    return _is_hold(exercise) and exercise.request.method.name != "impulse"


def _transform(route: Route, integrators: int) -> Fraction:
    signal = signal_from(route.modes_behind(integrators))
    return lifted(route.carried("signal", signal, "transform"))


def _hold_omitted(exercise: Exercise) -> Iterator[Slip]:
    if _has_hold(exercise):
        yield Slip("result", lambda route: route.tail * _transform(route, 0))


def _hold_factor(exercise: Exercise) -> Iterator[Slip]:
    if not _has_hold(exercise):
        return
    after, before = "The factor in z is missing.", "A division by s is missing."
    yield Slip("result", lambda route: route.tail * route.stage("transform"), after)
    yield Slip("laplace", lambda route: route.plant * route.filter * X, before)
    if exercise.request.method.name == "foh":
        yield Slip("laplace", lambda route: route.plant, before)
        yield Slip(
            "result",
            lambda r: r.tail * r.stage("transform") * (1 - 1 / X),
            "It has the ZOH's factor.",
        )
        yield Slip("result", lambda route: route.result * route.T, "The hold's 1/T is missing.")


def changed_modes(change: Callable[..., Mode], detail: str = "") -> Slip:
    """Return the slip of sampling a response in which each term may have been changed."""
    return Slip(
        "signal",
        lambda route: signal_from([change(route, i, mode) for i, mode in enumerate(route.modes)]),
        detail,
    )


def moved_roots(exercise: Exercise, move: Callable[[Route, Number], Number]) -> Iterator[Slip]:
    """Yield the slips of putting another number in place of each root p in e^(pT)."""
    if not exercise.stages("z") or exercise.kind == "substitution":
        return
    if exercise.kind == "hold":
        yield changed_modes(lambda route, _, mode: mode._replace(rate=move(route, mode.rate)))
    for keep_gain in (True, False):
        yield Slip(
            "result",
            lambda r, keep=keep_gain: remapped(
                _poles_only(r), lambda p: mp.exp(move(r, p) * r.T), keep
            ),
        )
    for i in range(min(len(_roots(exercise.points[0])), _MOST_MODES)):
        yield constant(lambda route, i=i: mp.exp(move(route, _roots(route)[i]) * route.T))


def _roots(route: Route) -> list[Number]:
    return [root for root, _ in (*route.poles, *route.zeros)]


def _poles_only(route: Route) -> Route:
    """Under a hold the zeros do not go to e^(pT), so only the poles can be mapped wrongly."""
    if route.kind == "matched":
        return route
    copy = Route(route.index, route.number.values, route.solved)
    copy.zeros = []
    return copy


def _exponent_sign(exercise: Exercise) -> Iterator[Slip]:
    yield from moved_roots(exercise, lambda route, root: -mp.conj(root))
    count = len(_roots(exercise.points[0])) if exercise.stages("z") else 0
    for i in range(min(count, _MOST_MODES) if count > 1 else 0):

        def flip_one(route: Route, root: Number, i: int = i) -> Number:
            chosen = _roots(route)[i]
            return -mp.conj(root) if root in (chosen, mp.conj(chosen)) else root

        yield from (slip for slip in moved_roots(exercise, flip_one) if slip.stage != "constant")
    if _is_hold(exercise):
        yield changed_modes(lambda route, _, mode: mode._replace(rate=-mode.rate))


def _table_entry(exercise: Exercise) -> Iterator[Slip]:
    if not _is_hold(exercise):
        return
    scales: dict[str, Callable[[Route, Mode], Number]] = {
        "The factorial that goes with a power of t is missing.": lambda r, m: mp.factorial(m.power),
        "The factor T that goes with each t is missing.": lambda r, m: r.T**-m.power,
        "A factor T is missing from a power of t.": lambda r, m: r.T ** -(m.power > 0),
        "The entry for t e^(-at) has e^(-aT) above the bar too.": lambda r, m: mp.exp(
            -m.rate * r.T * (m.power > 0)
        ),
        "Sine and cosine are exchanged.": lambda r, m: (
            -mp.j * mp.sign(mp.im(m.rate)) * mp.conj(m.weight) / m.weight if mp.im(m.rate) else 1
        ),
        "The entry for a sine has its frequency above the bar.": lambda r, m: (
            mp.mpc(mp.re(m.weight), mp.im(m.weight) * abs(mp.im(m.rate))) / m.weight
        ),
    }
    for detail, scale in scales.items():
        yield changed_modes(
            lambda r, _, m, scale=scale: m._replace(weight=m.weight * scale(r, m)), detail
        )
    if exercise.request.T != 1:
        detail = "The period is missing from an exponent."
        yield changed_modes(lambda route, _, mode: mode._replace(rate=mode.rate / route.T), detail)


def _is_table_line(finding: Finding) -> bool:
    """Whether the line gives the transform of one term, as in Z{t} = ..."""
    other = finding.against
    tree = other.tree.bare() if isinstance(other, Expression) else trees.PERIOD
    if tree.kind != "call" or tree.value not in ("Z", "inverse_laplace"):
        return False
    return (
        not Expression(tree).refers_to_problem
        and len(tree.children[0].bare().value.strip("*/ ")) < 2
    )


def _residue(exercise: Exercise) -> Iterator[Slip]:
    modes = exercise.points[0].modes if _is_hold(exercise) else []
    if not 1 < len(modes) <= _MOST_MODES:
        return

    def weighted(weight: Callable[..., Number], detail: str) -> Slip:
        def expansion(route: Route) -> Fraction:
            changed = [m._replace(weight=weight(route.modes, i)) for i, m in enumerate(route.modes)]
            return laplace_from(changed)

        return Slip("laplace", expansion, detail)

    def chosen(every: list[Mode], i: int, j: int) -> bool:
        return every[i].power == every[j].power and every[i].rate in (
            every[j].rate,
            mp.conj(every[j].rate),
        )

    for j in range(len(modes)):
        yield weighted(
            lambda m, i, j=j: m[i].weight * (-1 if chosen(m, i, j) else 1),
            "One has the wrong sign.",
        )
    real = [i for i, mode in enumerate(modes) if not mp.im(mode.rate)]
    for a, b in combinations(real, 2):
        if len(modes) > 2 or abs(modes[a].weight + modes[b].weight) > abs(modes[a].weight) * 1e-20:
            swap = {a: b, b: a}
            yield weighted(lambda m, i, swap=swap: m[swap.get(i, i)].weight, "Two are exchanged.")


def _has_other_residues(finding: Finding) -> bool:
    """Whether this is a residue, or a sum of the right partial fractions with other numerators."""
    if finding.stage == "constant" or finding.expression is None:
        return False
    tree = finding.expression.tree.bare()
    while tree.kind == "product" and sum(bool(Expression(x).variables) for x in tree.children) == 1:
        tree = next(x for x in tree.children if Expression(x).variables).bare()
    if finding.stage not in ("laplace", "signal", "samples", "transform") or tree.kind != "sum":
        return False
    if (
        finding.stage != "laplace"
        and finding.exercise.points[0].modes[:]
        and any(m.power for m in finding.exercise.points[0].modes)
    ):
        return False
    keys = [("term", x.position, x.depth) for x in tree.children]
    try:
        if len(keys) > 1 and finding.compared(free=keys).match():
            return True
        route = finding.exercise.points[0]
        if finding.stage != "laplace":
            return False
        bottom = lifted(finding.expression.curve(route, {}, "s")(X)).monic()[1]
        right = lifted(route.stage("laplace")).monic()[1]
    except NO_VALUE:
        return False
    return len(bottom) == len(right) and all(
        abs(a - b) < 1e-20 for a, b in zip(bottom, right, strict=True)
    )


HOLD_OMITTED = Mistake(
    "hold-omitted",
    "This is Z{H(s)}, the system driven by impulses. The hold turns each sample into a signal that "
    "lasts, so it must be put in front of H(s) before the transform.",
    _hold_omitted,
)
HOLD_FACTOR = Mistake(
    "hold-factor",
    "Only part of the hold is there. It brings two things: a division by s before the transform, "
    "and a factor in z after it.",
    _hold_factor,
)
EXPONENT_SIGN = Mistake(
    "exponent-sign",
    "An exponent has the wrong sign. The factor s + a has its root at s = -a, and a root in the "
    "left half-plane must land inside the unit circle.",
    _exponent_sign,
    quirk=True,
)
TABLE_ENTRY = Mistake(
    "table-entry",
    "An entry of the transform table is not right. Test it on the first two samples of the signal.",
    _table_entry,
    shows=_is_table_line,
)
RESIDUE = Mistake(
    "residue",
    "A coefficient of the partial fractions is not right. Put the terms back over one denominator, "
    "or try one value of s on both sides, to see which.",
    _residue,
    shows=_has_other_residues,
)
