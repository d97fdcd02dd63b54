"""A problem set up for checking: its right working at seeded points, under one convention."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mpmath import mp
from sympy import Expr, Function, Pow, Rational

from symdisc.algebra.precise import Number, spare_bits
from symdisc.checking.reference.constants import Constants
from symdisc.checking.reference.route import Route
from symdisc.checking.values.evaluation import shows_rounding, typed_value
from symdisc.derivation.derivation import Derivation
from symdisc.derivation.verification import sample_points
from symdisc.errors import SymdiscError
from symdisc.methods.request import Request
from symdisc.methods.transfer import Discretisation
from symdisc.models.transfer_function import TransferFunction
from symdisc.notation.reading.syntax import Node

if TYPE_CHECKING:
    from symdisc.checking.judging.finding import Finding
    from symdisc.checking.judging.judge import Judge

_CONVENTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "impulse": (
        "scale",
        {True: "the samples are multiplied by T", False: "the samples are not multiplied by T"},
    ),
    "matched": (
        "infinite_zeros",
        {
            "all_but_one": "all but one of the zeros at infinity go to -1, as in MATLAB",
            "all": "every zero at infinity goes to -1",
        },
    ),
}


class Exercise:
    """A transfer function and a request. `convention` says what was chosen where it is open."""

    has_matrices = False
    has_transfer = True  # whether there is one H(s), to which the stages belong

    def __init__(self, system: TransferFunction, request: Request, convention: str = "") -> None:
        self.system, self.request, self.convention = system, request, convention
        self.source: Any = system  # the model as it was given
        self.solved = Discretisation(system, request)
        self.result: Any = self.solved.result
        self.symbols = {**system._symbols, **request.symbols()}
        self.parameters = sorted(self.symbols.keys() - {"s", "z"})
        self.cache: dict[Any, Any] = {}  # what the mistakes give, kept for the next page of work

    def conventions(self) -> list[Exercise]:
        """Return the exercise under each convention that it leaves open."""
        option, choices = _CONVENTIONS.get(self.request.method.name, ("", {}))
        factored = self.solved.problem.factored
        if not option or option in self.request.options or factored.relative_degree < 1:
            return [self]
        return [
            type(self)(
                self.source,
                replace(self.request, options={**self.request.options, option: value}),
                note,
            )
            for value, note in choices.items()
        ]

    def with_value(self, name: str, value: Expr) -> Exercise:
        """Return the exercise with a number for one of its symbols."""
        system = self.source.subs({name: value}) if name in self.source._symbols else self.source
        return type(self)(system, self.request.with_values({name: value}, True), self.convention)

    @cached_property
    def exact_points(self) -> list[dict[str, Any]]:
        if not self.parameters:
            return [{}]
        delay = self.solved.delay
        conditions = [*self.solved.working.conditions(), *(delay.conditions if delay else ())]
        points = sample_points(self.parameters, conditions)[:2]
        return [{name: point[name] for name in self.parameters} for point in points]

    @cached_property
    def precision(self) -> int:
        """Enough bits that a short period or a fast pole loses nothing that matters."""
        with mp.workprec(80):
            route = Route(0, self.exact_points[0], self.solved)
            roots = [root for root, _ in (*route.poles, *route.zeros) if root]
            slowest = min([mp.one, route.T, *(abs(root) * route.T for root in roots)])
            decay = (
                sum(abs(mp.re(root)) for root in roots) * route.T * (route.kind != "substitution")
            )
            bits = 6 * (self.solved.problem.order + 2) * (2 - mp.mag(slowest)) + min(
                6 * decay, 3000
            )
        return 240 + min(int(bits) + spare_bits(self.system.expr), 12_000)

    @cached_property
    def points(self) -> list[Any]:
        return [Route(i, exact, self.solved) for i, exact in enumerate(self.exact_points)]

    @property
    def kind(self) -> str:
        return str(self.points[0].kind)

    def stages(self, variable: str) -> list[str]:
        """Return the stages that are functions of a variable, the main one first."""
        return list(self.points[0].stages.get(variable, ()))

    @cached_property
    def derivation(self) -> Derivation:
        return self.solved.derivation()

    @cached_property
    def constants(self) -> Constants:
        return Constants(self)

    @cached_property
    def is_rational(self) -> bool:
        """Whether the result can be typed exactly with decimals alone."""
        roots = (x for x in self.solved.result.expr.atoms(Pow) if not x.exp.is_Integer)
        return not self.solved.result.expr.has(Function) and not any(roots)

    @cached_property
    def given(self) -> dict[str, Expr]:
        """The numbers of the problem that work may call by a customary name."""
        options = self.request.options
        frequency = options.get("prewarp", options.get("match_at"))
        names = {"alpha": options.get("alpha")}
        for stem in ("omega", "w"):
            names |= {stem + ending: frequency for ending in ("", "0", "p", "c", "1", "m")}
        if self.system.delay != 0:
            names |= dict.fromkeys(("tau", "L", "Td", "taud", "td"), self.system.delay)
        pairs = [f for f in self.solved.problem.factored.poles if f.degree == 2 and f.oscillates]
        if len(pairs) == 1:
            natural = pairs[0].coefficients[2] ** Rational(1, 2)
            names |= {"omegad": pairs[0].spread, "wd": pairs[0].spread, "sigma": -pairs[0].centre}
            names |= {"omegan": natural, "wn": natural, "zeta": -pairs[0].centre / natural}
        return {name: value for name, value in names.items() if value is not None}

    @cached_property
    def _exact_numbers(self) -> list[Number]:
        written = [self.request.T, self.system.delay, self.solved.problem.written]
        written += [x for x in self.request.options.values() if isinstance(x, Expr)]
        numbers = [self.points[0].number(x) for e in written for x in e.atoms(Rational)]
        return [*map(abs, numbers), *self.constants.exact_sizes()]

    def is_exact(self, decimal: Node) -> bool:
        """Tell whether a typed decimal is exactly one of the problem's own numbers."""
        if shows_rounding(decimal):
            return False
        key = ("exact", decimal.value)
        if key not in self.cache:
            value = typed_value(decimal.value)
            self.cache[key] = any(abs(value - x) <= value * 1e-25 for x in self._exact_numbers)
        return bool(self.cache[key])

    def places(self, point: Any, variable: str, unknowns: int) -> list[Any]:
        """Return values of a variable at which to compare: more, the more numbers can move."""
        if not variable:
            return [None]
        count = 2 + min(unknowns + (unknowns > 0) * 3, 16)
        rates = point.rates
        spread = [(0.31 + 0.53 * (i // len(rates)), rates[i % len(rates)]) for i in range(count)]
        if variable == "s":
            return [mp.mpc(0.4 * size, size) * min(rate, 1 / point.T) for size, rate in spread]
        if variable == "z":
            return [
                mp.expj(3 * size / (size + 1)) * (1.1 + size / 7) + i / 17
                for i, (size, _) in enumerate(spread)
            ]
        # The fastest mode must not have died out at the first place, nor the slowest at the last.
        times = [size / rate for size, rate in [*spread, (0.43, rates[-1]), (0.77, 1 / point.T)]]
        if variable == "t":
            return [point.delay + time for time in times]
        first = int(mp.ceil(point.delay / point.T)) + 1
        indices = {first + min(int(time / point.T), 10_000) for time in times}
        return [mp.mpf(k) for k in sorted(indices | set(range(first, first + count - 1)))]

    def variant(self, **changes: Any) -> Exercise | None:
        """Return the exercise with another method, period or options, if that has a result."""
        key = ("variant", str(changes))
        if key not in self.cache:
            try:
                source = changes.pop("source", self.source)
                variant = type(self)(source, replace(self.request, **changes))
                variant.exact_points = self.exact_points
            except SymdiscError:
                variant = None
            self.cache[key] = variant
        return self.cache[key]

    def given_as(self, name: str) -> str | None:
        """Return the key of a customary name's value, such as omega_d, in each point's values."""
        value = self.given.get(name.replace("_", ""))
        for point in self.points if value is not None else ():
            point.values["@" + name] = point.number(value)
        return None if value is None else "@" + name

    def reached(self, right: list[Finding]) -> list[Finding]:
        """Return the findings that make up the answer, or none if it is not all there."""
        return [finding for finding in right if finding.is_result][-1:]

    def wanted(self, right: list[Finding]) -> str:
        """Say what an incomplete answer lacks."""
        return "End with H(z) written out, or with its difference equation."

    def adopted(self, findings: list[Finding]) -> Exercise | None:
        """Return the exercise under a convention that is the work's own, if it has a valid one."""
        return None

    def linked_call(self, tree: Node, linker: Any) -> Node | None:
        """Link a call that only this kind of exercise has."""
        return None

    def stage_named(self, name: str) -> str | None:
        """Return the stage that a bare name stands for. Only matrices have such names."""
        return None

    def special_statement(self, judge: Judge, index: int) -> list[Finding] | None:
        """Judge a statement that only this kind of exercise has."""
        return None
