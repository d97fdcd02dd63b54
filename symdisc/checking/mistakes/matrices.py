"""Mistakes with the matrices of a state-space model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from mpmath import mp

from symdisc.checking.mistakes.mistake import Mistake, Slip
from symdisc.checking.numerics.fraction import NotRational
from symdisc.checking.numerics.matrices import scalar_if_single
from symdisc.checking.reference.exercise import Exercise


def with_matrices(change: Callable[[Any], dict[str, Any]], detail: str = "") -> Iterator[Slip]:
    """Yield the slips of having some of Ad, Bd, Cd and Dd as `change` gives them at a point."""

    def matrix(name: str) -> Callable[[Any], Any]:
        def value(point: Any) -> Any:
            changed = change(point)
            if name not in changed:
                raise NotRational
            return lambda _: scalar_if_single(changed[name])

        return value

    for name in ("Ad", "Bd", "Cd", "Dd"):
        yield Slip(name, matrix(name), detail)
    for kept in ((), ("Bd",)):

        def step(point: Any, kept: tuple[str, ...] = kept) -> Any:
            every = point.matrices | {x: m for x, m in change(point).items() if x not in kept}
            return point.next_state(every["Ad"], every["Bd"])

        yield Slip("next state", step, detail)


def solved_otherwise(exercise: Exercise, detail: str = "", **changes: Any) -> Iterator[Slip]:
    """Yield the matrices of the problem solved with something changed."""

    def matrices(point: Any) -> dict[str, Any]:
        variant = exercise.variant(**changes)
        if variant is None:
            raise NotRational
        return dict(variant.points[point.index].matrices)

    if exercise.has_matrices:
        yield from with_matrices(matrices, detail)


def _elementwise(exercise: Exercise) -> Iterator[Slip]:
    def each(point: Any, function: Callable[[Any], Any]) -> dict[str, Any]:
        return {"Ad": (point.matrices["A"] * point.T).apply(function)}

    def integrated(point: Any) -> dict[str, Any]:
        areas = point.matrices["A"].apply(lambda a: mp.expm1(a * point.T) / a if a else point.T)
        return each(point, mp.exp) | {"Bd": areas * point.matrices["B"]}

    if exercise.has_matrices and exercise.request.method.name in ("zoh", "foh", "impulse"):
        yield from with_matrices(
            integrated if exercise.source.B.cols else lambda p: each(p, mp.exp)
        )
        yield from with_matrices(lambda point: each(point, lambda x: mp.exp(x) if x else x))


def _state_matrix_sign(exercise: Exercise) -> Iterator[Slip]:
    if exercise.has_matrices:
        yield from solved_otherwise(exercise, source=replace(exercise.source, A=-exercise.source.A))


ELEMENTWISE_EXPONENTIAL = Mistake(
    "elementwise-exponential",
    "The exponential was taken entry by entry. That of a matrix is the series I + AT + (AT)²/2 + "
    "..., with matrix products; find it from the inverse of sI - A.",
    _elementwise,
    quirk=True,
)
STATE_MATRIX_SIGN = Mistake(
    "state-matrix-sign",
    "A has the wrong sign here. Test it on dx/dt = -x, whose state must shrink at each step.",
    _state_matrix_sign,
)
