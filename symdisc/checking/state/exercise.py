"""A state-space problem set up for checking."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sympy import ImmutableMatrix, Mul, eye, zeros

from symdisc.algebra.factored import product_at
from symdisc.algebra.symbols import s
from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.sides import matches
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.state import statements
from symdisc.checking.state.points import DISCRETE, StatePoint, as_matrix
from symdisc.checking.values import trees
from symdisc.checking.values.comparing import Comparison
from symdisc.checking.values.expression import Expression, Known
from symdisc.derivation.derivation import Derivation
from symdisc.errors import ModelError, SymdiscError
from symdisc.methods.api import discretisation
from symdisc.methods.request import Request
from symdisc.methods.transfer import Discretisation
from symdisc.models.construct import tf
from symdisc.models.state_space import StateSpace
from symdisc.models.transfer_function import TransferFunction
from symdisc.notation.reading.syntax import Node

if TYPE_CHECKING:
    from symdisc.checking.judging.judge import Judge


class StateExercise(Exercise):
    """Work may give the four matrices, the state equations, or, for one channel, H(z)."""

    has_matrices = True

    def __init__(self, source: StateSpace, request: Request, convention: str = "") -> None:
        if source.internal_delay or not source.A.rows:
            raise ModelError(
                "Work can be checked only on a model with states and no internal delay."
            )
        self.whole = discretisation(source, request)
        result = self.whole.result
        transfer = _transfer_function(source, request)
        self.has_transfer = transfer is not None
        # Without one transfer function, the poles alone set the precision and the time scales.
        poles = TransferFunction(Mul(product_at(source._pole_factors, s)) ** -1)
        super().__init__(transfer or poles, request, convention)
        self.source, self.result = source, result
        self.parameters = sorted({*self.parameters, *source._symbols} - {"s", "z"})
        self.realisation: list[dict[str, Any]] = []  # the work's own matrices at each point, if any

    @cached_property
    def points(self) -> list[Any]:
        return [StatePoint(i, exact, self) for i, exact in enumerate(self.exact_points)]

    @cached_property
    def derivation(self) -> Derivation:
        return self.whole.derivation()

    @cached_property
    def observer(self) -> list[ImmutableMatrix]:
        """The matrices that give the continuous model's state from the discrete one's."""
        source = self.source
        if self.realisation or self.request.method.name in ("matched", "substitution"):
            return []
        states, inputs = source.B.shape
        C, D = ImmutableMatrix(eye(states)), ImmutableMatrix(zeros(states, inputs))
        watched = StateSpace(source.A, source.B, C, D, input_delay=source.input_delay)
        return list(discretisation(watched, self.request).result._matrices[2:])

    def places(self, point: Any, variable: str, unknowns: int) -> list[Any]:
        if variable != "k":
            return super().places(point, variable, unknowns // 4)
        return list(range(1, 2 + point.matrices["Bd"].rows + point.matrices["Bd"].cols))

    def stage_named(self, name: str) -> str | None:
        return statements.stage_named(name)

    def linked_call(self, tree: Node, linker: Any) -> Node | None:
        return statements.linked_call(tree, linker)

    def special_statement(self, judge: Judge, index: int) -> list[Finding] | None:
        return statements.judged(judge, index)

    def _needed(self) -> list[str]:
        """Return the matrices that an answer must give: those that are not simply carried over."""
        pairs = zip(DISCRETE, self.source._matrices, self.result._matrices, strict=True)
        return [
            name
            for name, old, new in pairs
            if 0 not in new.shape and (name in DISCRETE[:2] or old != new)
        ]

    def _given(self, right: list[Finding]) -> dict[str, Finding]:
        given = {name: x for x in right for name in x.gives}
        rows = [given.get(f"row {i}") for i in range(self.result.A.rows)]
        if all(rows) and rows[-1]:
            given |= dict.fromkeys(DISCRETE[:2], min(filter(None, rows), key=lambda x: x.match))
        return given

    def reached(self, right: list[Finding]) -> list[Finding]:
        given = self._given(right)
        if all(name in given for name in self._needed()):
            return [given[name] for name in self._needed()]
        return super().reached(right)

    def wanted(self, right: list[Finding]) -> str:
        missing = [name for name in self._needed() if name not in self._given(right)]
        return f"Still to be written out: {', '.join(missing)}."

    def adopted(self, findings: list[Finding]) -> Exercise | None:
        """Return the exercise in the work's own choice of state, if that has the right H(z).

        A method that keeps the state leaves no such choice.
        """
        keeps_state = self.request.method.name in ("zoh", "forward_euler")
        own = [x for x in findings if x.stage in DISCRETE and x.expression]
        if all(x.status == "right" for x in own):
            return None
        exact_last = sorted(own, key=lambda x: not x.expression.decimals)  # type: ignore[union-attr]
        typed = {x.stage: x.expression for x in exact_last if x.expression}
        if (keeps_state and not self.source._is_delayed) or not {"Ad", "Bd"} <= typed.keys():
            return None
        A, B, C, D = (typed[x].tree if x in typed else trees.stage(x[0]) for x in DISCRETE)
        resolvent = trees.over(trees.whole(1), trees.less(trees.variable("z"), A))
        response = Expression(trees.plus(trees.times(C, resolvent, B), D))
        if not matches(Comparison(self, response, Known.of("response in z"), "z"), 1):
            return None
        other = StateExercise(
            self.source, self.request, "its own choice of state, with the same H(z)"
        )
        typed = dict(zip(DISCRETE, map(Expression, (A, B, C, D)), strict=True))
        other.realisation = [
            {name: as_matrix(x.curve(point, {}, "")(None)) for name, x in typed.items()}
            for point in self.points
        ]
        return other


def _transfer_function(source: StateSpace, request: Request) -> TransferFunction | None:
    with suppress(SymdiscError):
        if source.shape == (1, 1):
            transfer = tf(source)
            _ = Discretisation(transfer, request).result
            return replace(transfer, _record=replace(transfer._record, warnings=()))
    return None
