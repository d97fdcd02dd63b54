"""The right matrices of a state-space problem in numbers, and one seeded run of its signals."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from mpmath import mp

from symdisc.algebra.precise import Number
from symdisc.checking.numerics.fraction import NotRational
from symdisc.checking.numerics.matrices import matrix_exponential, scalar_if_single
from symdisc.checking.numerics.signals import Curve
from symdisc.checking.reference.route import Route, Stages

if TYPE_CHECKING:
    from symdisc.checking.state.exercise import StateExercise

CONTINUOUS, DISCRETE = ("A", "B", "C", "D"), ("Ad", "Bd", "Cd", "Dd")
_LONGEST_RUN = 3000


def _seeded(size: int, seed: str) -> Any:
    draw = random.Random(seed)
    return mp.matrix([mp.mpf(draw.randrange(-999, 1000, 2)) / 640 for _ in range(size)])


def _times(matrix: Any, vector: Any) -> Any:
    """Multiply, allowing for a model with no input."""
    return matrix * vector if matrix.cols else mp.zeros(matrix.rows, 1)


class StatePoint(Route):
    """Adds the matrices to the route of the model's transfer function, if it has just one."""

    def __init__(self, index: int, exact: Mapping[str, Any], exercise: StateExercise) -> None:
        super().__init__(index, exact, exercise.solved)
        self.exercise = exercise
        self._states: list[Any] = []

    @cached_property
    def matrices(self) -> dict[str, Any]:
        exercise = self.exercise
        exact = (*exercise.source._matrices, *exercise.result._matrices)
        found = {name: self.number(x) for name, x in zip(CONTINUOUS + DISCRETE, exact, strict=True)}
        return found | (exercise.realisation[self.index] if exercise.realisation else {})

    @cached_property
    def delays(self) -> list[Number]:
        return [self.number(x) for x in self.exercise.source.input_delay]

    def input(self, index: Number) -> Any:
        return _seeded(self.matrices["Bd"].cols, f"u{int(index)}")

    def held_input(self, time: Number) -> Any:
        """Return the input between samples, as the hold shapes it."""
        index = mp.floor(mp.re(time) / self.T + 1e-25)
        now, share = self.input(index), time / self.T - index
        if self.method != "foh":
            return now
        if self.solved.problem.options.get("causal"):
            return now + (now - self.input(index - 1)) * share
        return now + (self.input(index + 1) - now) * share

    def state(self, index: Number) -> Any:
        """Return the state of the discrete model."""
        Ad, Bd = self.matrices["Ad"], self.matrices["Bd"]
        first = -8  # so that x[k-1] exists at k = 1
        if not first <= index <= _LONGEST_RUN:
            raise NotRational
        self._states = self._states or [_seeded(Ad.rows, "x")]
        while len(self._states) <= index - first:
            pushed = _times(Bd, self.input(len(self._states) - 1 + first))
            self._states.append(Ad * self._states[-1] + pushed)
        return self._states[int(index) - first]

    def output(self, index: Number, C: Any = None, D: Any = None) -> Any:
        C, D = (self.matrices["Cd"], self.matrices["Dd"]) if C is None else (C, D)
        return C * self.state(index) + _times(D, self.input(index))

    @cached_property
    def _observer(self) -> list[Any]:
        return [self.number(x) for x in self.exercise.observer]

    def given_state(self, index: Number) -> Any:
        """Return the state of the continuous model, which a method may have had to change."""
        if not self._observer or self._observer[0].cols != self.matrices["Ad"].rows:
            return self.state(index)
        return self.output(index, *self._observer)

    def response(self, names: tuple[str, ...], x: Any, of_state: bool = False) -> Any:
        A, B, C, D = (self.matrices[name] for name in names)
        if not hasattr(x, "imag") or not B.cols:
            raise NotRational
        pushed = (x * mp.eye(A.rows) - A) ** -1 * B
        return pushed * self.input(0) if of_state else C * pushed + D

    def leads(self, stage: str, goal: str) -> bool:
        if stage == "Ad" and goal == "Bd":
            return self.method == "zoh" and not self.exercise.source._is_delayed
        return stage == goal or (self.exercise.has_transfer and super().leads(stage, goal))

    def carried(self, stage: str, value: Curve, goal: str) -> Curve:
        if stage == "Ad" and self.leads(stage, goal) and goal != stage:
            A, B = self.matrices["A"], self.matrices["B"]
            Ad = as_matrix(value(None))
            if (Ad.rows, Ad.cols) != (A.rows, A.cols):
                raise NotRational
            return lambda _: scalar_if_single(A**-1 * (Ad - mp.eye(A.rows)) * B)
        return super().carried(stage, value, goal)

    def next_state(self, Ad: Any, Bd: Any) -> Curve:
        """Return the right side of the state equation, with these matrices."""
        if Ad.rows != self.matrices["Ad"].rows:
            raise NotRational
        return lambda k: scalar_if_single(Ad * self.state(k) + _times(Bd, self.input(k)))

    @cached_property
    def stages(self) -> dict[str, Stages]:
        found = self.transfer_stages() if self.exercise.has_transfer else {}
        return {x: dict(found.get(x, {})) for x in "sztk"} | {"": {}, "signals": self._signals()}

    def _signals(self) -> Stages:
        m = self.matrices
        curves: dict[str, Callable[[Any], Any]] = {
            **{name: partial(lambda name, _: m[name], name) for name in m},
            "Phi": lambda _: matrix_exponential(m["A"] * self.T),
            "transition": lambda time: matrix_exponential(m["A"] * time),
            "resolvent": lambda x: (_number(x) * mp.eye(m["A"].rows) - m["A"]) ** -1,
            "u": self.input,
            "u(t)": self.held_input,
            "x": self.given_state,
            "w": self.state,
            "y": self.output,
            "next state": lambda index: self.state(index + 1),
            "x now": lambda _: _seeded(m["A"].rows, "x"),
            "u now": lambda _: self.input(0),
            "rate now": lambda _: (
                m["A"] * _seeded(m["A"].rows, "x") + _times(m["B"], self.input(0))
            ),
            "y now": lambda _: m["C"] * _seeded(m["A"].rows, "x") + _times(m["D"], self.input(0)),
            "response in s": partial(self.response, CONTINUOUS),
            "response in z": partial(self.response, DISCRETE),
            "X in s": partial(self.response, CONTINUOUS, of_state=True),
            "X in z": partial(self.response, DISCRETE, of_state=True),
        }
        return {name: partial(_unwrapping, curve) for name, curve in curves.items()}


def _unwrapping(curve: Curve) -> Curve:
    def value(x: Any) -> Any:
        result = curve(x)
        return scalar_if_single(result) if result.rows and result.cols else mp.zero

    return value


def _number(value: Any) -> Number:
    if not hasattr(value, "imag"):
        raise NotRational
    return value


def as_matrix(value: Any) -> Any:
    return value if isinstance(value, mp.matrix) else mp.matrix([value])
