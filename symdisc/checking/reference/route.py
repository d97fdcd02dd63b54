"""The right working of one problem, in numbers, at one point of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from mpmath import mp
from sympy import Basic, Symbol

from symdisc.algebra.factored import Factor
from symdisc.algebra.numeric import numeric_fraction
from symdisc.algebra.precise import Evaluator, Number
from symdisc.algebra.symbols import s, z
from symdisc.checking.numerics.fraction import (
    Delayed,
    Fraction,
    NotRational,
    exponential,
    z_transform,
)
from symdisc.checking.numerics.signals import (
    LONGEST_RECURRENCE,
    Curve,
    Mode,
    Roots,
    inverse_laplace,
    modes_of,
    sampled_transform,
    series_of,
    signal_from,
)
from symdisc.methods.transfer import Discretisation
from symdisc.notation.nodes import release

X = Fraction.variable()
# The stages that lead to one another. A wrong or rounded value at one is carried to the next.
NEXT_STAGE = {
    "rule": "result",
    "laplace": "signal",
    "signal": "samples",
    "samples": "transform",
    "transform": "result",
    "undelayed": "result",
}
Stages = dict[str, Callable[[], Curve]]


class Point:
    """Values for the parameters and the period."""

    def __init__(self, index: int, exact: Mapping[str, Any], period: Basic) -> None:
        self.index = index
        self.number = Evaluator(exact)
        self.values = {name: self.number(value) for name, value in exact.items()}
        self.T = self.number(period)
        self._curves: dict[str, Curve] = {}

    def fraction(self, expression: Basic, variable: Symbol = z) -> Fraction:
        return Fraction.of(*numeric_fraction(release(expression), variable, self.number))

    @cached_property
    def stages(self) -> dict[str, Stages]:
        """For each variable, how to make every stage that is a function of it."""
        return {}

    def stage(self, name: str) -> Curve:
        if name not in self._curves:
            self._curves[name] = next(x[name] for x in self.stages.values() if name in x)()
        return self._curves[name]

    def leads(self, stage: str, goal: str) -> bool:
        """Tell whether the goal can be worked out from a stage."""
        return stage == goal

    def carried(self, stage: str, value: Curve, goal: str) -> Curve:
        """Return what a value of one stage leads to at the goal."""
        if not self.leads(stage, goal):
            raise NotRational
        return value

    @cached_property
    def rates(self) -> list[Number]:
        """The sizes of the poles, which set the time scales worth testing."""
        return [mp.one]

    @cached_property
    def delay(self) -> Number:
        return mp.zero


class Route(Point):
    """A transfer function taken through a method. `kind` is substitution, hold or matched."""

    def __init__(self, index: int, exact: Mapping[str, Any], solved: Discretisation) -> None:
        super().__init__(index, exact, solved.problem.T)
        self.solved, self.factored = solved, solved.problem.factored
        self.method = solved.problem.request.method.name
        is_hold = hasattr(type(solved.method), "hold")
        self.kind = "hold" if is_hold else "matched" if self.method == "matched" else "substitution"

    def _roots(self, factors: Iterable[Factor]) -> Roots:
        return [(self.number(root), f.multiplicity) for f in factors for root in f.roots]

    @cached_property
    def poles(self) -> Roots:
        return self._roots(self.factored.poles)

    @cached_property
    def zeros(self) -> Roots:
        return self._roots(self.factored.zeros)

    @cached_property
    def rates(self) -> list[Number]:
        return sorted({abs(pole) for pole, _ in self.poles if pole}) or [mp.one]

    @cached_property
    def plant(self) -> Fraction:
        """H(s) without its delay."""
        return self.fraction(self.factored.at(s), s)

    @cached_property
    def delay(self) -> Number:
        return self.number(self.solved.problem.system.delay)

    @cached_property
    def result(self) -> Fraction:
        return self.fraction(self.solved.result._factored)

    @cached_property
    def rule(self) -> Fraction:
        return self.fraction(self.solved.method.rule.value)

    @cached_property
    def filter(self) -> Fraction:
        """What a hold puts in front of H(s), such as 1/s."""
        return self.fraction(self.solved.method.hold.filter.at(s), s)

    @cached_property
    def multiplier(self) -> Fraction:
        """What a hold multiplies the transform by, such as (z - 1)/z."""
        return self.fraction(self.solved.method.hold.shown_multiplier)

    @cached_property
    def advance(self) -> Number:
        """How long after kT the samples are taken, in the modified z-transform."""
        return self.number(self.solved.method.delay.advance) if self.kind == "hold" else mp.zero

    @cached_property
    def tail(self) -> Fraction:
        """The factor in z that stands for the delay."""
        if self.kind == "hold":
            return X**-self.solved.method.delay.whole
        return self.fraction(self.solved.delay.shown) if self.solved.delay else X**0

    def modes_behind(self, integrators: int, gain: Fraction | None = None) -> list[Mode]:
        """Return the partial fractions of gain * H(s)/s^integrators."""
        at_origin = integrators + sum(count for pole, count in self.poles if pole == 0)
        poles = [(pole, count) for pole, count in self.poles if pole] + [(mp.zero, at_origin)]
        top = Fraction.of(self.plant.monic()[0]) * (gain or 1)
        return modes_of(top.top, poles)

    @cached_property
    def integrators(self) -> int:
        return len(self.filter.monic()[1]) - 1

    @cached_property
    def modes(self) -> list[Mode]:
        """The partial fractions of the function that a hold samples."""
        return self.modes_behind(self.integrators, Fraction.of(self.filter.monic()[0]))

    def onward(self, stage: str, value: Curve) -> Curve:
        """Return the next stage, as it would follow from this value of a stage."""
        if stage == "rule":
            return self.tail * self.plant(value(X))
        if stage == "laplace":
            return inverse_laplace(value(X))
        if stage == "signal":
            return lambda index: value(index * self.T + self.advance)
        if stage == "samples":
            return z_transform(value, LONGEST_RECURRENCE, len(self.modes))
        if stage == "transform":
            return self.tail * self.multiplier * value(X)
        return self.tail * value(X)

    def leads(self, stage: str, goal: str) -> bool:
        if stage == "plant" and goal != stage:
            return self.leads("laplace" if self.kind == "hold" else "rule", goal) and goal != "rule"
        is_ours = any(stage in stages for stages in self.stages.values())
        return stage == goal or (
            is_ours and stage in NEXT_STAGE and self.leads(NEXT_STAGE[stage], goal)
        )

    def carried(self, stage: str, value: Curve, goal: str) -> Curve:
        if not self.leads(stage, goal):
            raise NotRational
        if stage == "plant" and goal != stage:
            rational = value(X) * exponential(X * self.delay) if self.delay else value(X)
            if self.kind == "substitution":
                return self.tail * rational(self.rule)
            stage, value = "laplace", rational * self.filter
        if stage == "laplace" and goal in ("transform", "result"):
            stage, value = "transform", sampled_transform(value(X), self.T, self.advance)
        while stage != goal:
            stage, value = NEXT_STAGE[stage], self.onward(stage, value)
        return value

    def delayed(self, fraction: Any, delay: Number) -> Curve:
        return Delayed([(delay, X**0)]) * fraction if delay else fraction

    @cached_property
    def stages(self) -> dict[str, Stages]:
        return self.transfer_stages()

    def transfer_stages(self) -> dict[str, Stages]:
        found: dict[str, Stages] = {
            "s": {"plant": lambda: self.delayed(self.plant, self.delay)},
            "t": {},
            "k": {},
            "z": {"result": lambda: self.result},
        }
        if self.delay:
            found["s"]["rational"] = lambda: self.plant
            found["z"] |= {"undelayed": lambda: self.result / self.tail, "tail": lambda: self.tail}
        if self.kind == "substitution":
            found["z"]["rule"] = lambda: self.rule
        if "prewarp" in self.solved.problem.options:
            plain = 2 / self.T * (X - 1) / (X + 1)
            found["z"]["plain rule"] = lambda: plain
            found["s"]["prewarped plant"] = lambda: self.plant(X * (self.rule(2) / plain(2)))
        if self.kind == "hold":
            for variable, stages in self._hold_stages().items():
                found[variable] |= stages
        if self.kind == "hold" and self.delay:
            for variable, stages in self._delayed_stages().items():
                found[variable] |= stages
        found["t"]["impulse response"] = lambda: signal_from(self.modes_behind(0))
        found["k"]["impulse samples"] = lambda: lambda k: self.stage("impulse response")(k * self.T)
        found["k"]["result samples"] = lambda: series_of(self.result)
        return found

    def _hold_stages(self) -> dict[str, Stages]:
        def hold() -> Curve:
            above, below = self.multiplier.monic()
            ahead = len(below) - 1
            delays = [
                ((i + ahead - len(above) + 1) * self.T, c * X**0) for i, c in enumerate(above)
            ]
            return Delayed(delays) * self.filter

        def proper_part() -> Curve:
            return self.plant - self.plant.limit(mp.inf)

        stages: dict[str, Stages] = {
            "s": {"laplace": lambda: self.plant * self.filter, "proper part": proper_part},
            "t": {"signal": lambda: signal_from(self.modes)},
            "k": {"samples": lambda: self.onward("signal", self.stage("signal"))},
            "z": {"transform": lambda: self.onward("samples", self.stage("samples"))},
        }
        stages["z"]["transform over z"] = lambda: self.stage("transform") / X
        if self.integrators:
            stages["s"] |= {"input": lambda: self.filter, "hold": hold}
            stages["s"]["held plant"] = lambda: Delayed.of(hold()) * self.stage("plant")
            stages["z"] |= {"multiplier": lambda: self.multiplier}
            stages["z"]["input transform"] = lambda: 1 / self.multiplier
        return stages

    def _delayed_stages(self) -> dict[str, Stages]:
        def shifted(by: Number) -> Curve:
            return lambda time: self.stage("signal")(time + by)

        def sampled(by: Number) -> Curve:
            return lambda index: self.stage("signal")(index * self.T + by)

        def laplace(delay: Number) -> Curve:
            return self.delayed(self.stage("laplace"), delay)

        return {
            "s": {
                "laplace, delayed": lambda: laplace(self.delay),
                "laplace, advanced": lambda: laplace(-self.advance),
                "laplace, partly delayed": lambda: laplace(self.T - self.advance),
            },
            "t": {
                "signal, delayed": lambda: shifted(-self.delay),
                "signal, advanced": lambda: shifted(self.advance),
            },
            "k": {
                "samples, undelayed": lambda: sampled(0),
                "samples, delayed": lambda: sampled(-self.delay),
            },
            "z": {
                "transform, delayed": lambda: self.stage("transform") * self.tail,
                "transform, undelayed": lambda: self.onward("samples", sampled(0)),
            },
        }
