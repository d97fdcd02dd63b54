"""Impulse invariance."""

from __future__ import annotations

from functools import cached_property

from sympy import Expr, S

from symdisc.errors import MethodError
from symdisc.methods.problem import Problem
from symdisc.methods.sampling.solution import Hold, Sampling, integrators
from symdisc.methods.sampling.table import Multiplier
from symdisc.notation.equation import say


class Solution(Sampling):
    """T Z{H(s)}. The discrete impulse response is T times the samples of the continuous one."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if problem.factored.relative_degree == 0 and problem.factored.gain != 0:
            raise MethodError(
                "The system has direct feedthrough, so its impulse response holds an impulse, "
                "which has no samples. Use zoh, foh or tustin, or subtract the feedthrough first."
            )

    @property
    def title(self) -> str:
        return super().title + ("" if self._scaled else ", without the factor T")

    @property
    def _scaled(self) -> bool:
        return bool(self.problem.options.get("scale", True))

    @property
    def _jumps(self) -> bool:
        """Whether a sample falls on a jump of h(t)."""
        return self.problem.factored.relative_degree == 1 and self.delay.advance == 0

    def correction(self) -> Expr:
        halved = self._jumps and self.problem.options.get("half_sample")
        return -self.problem.factored.gain / 2 if halved else S.Zero

    @cached_property
    def hold(self) -> Hold:
        problem = self.problem
        why = say("The discrete impulse response is to be the samples of the continuous one")
        why += say(", times {}.", problem.period) if self._scaled else say(", unscaled.")
        if self._jumps:
            taken = "at half its height" if self.correction() != 0 else "whole"
            why += say(" It jumps at the first sample, which is taken {}.", taken)
        return Hold(
            title="Match the impulse responses",
            why=why,
            response="impulse response",
            letter="h" if problem.is_free("h") and problem.system.delay == 0 else "g",
            filter=integrators(0),
            shown_filter=(S.One, S.One),
            multiplier=Multiplier(problem.T if self._scaled else S.One),
            shown_multiplier=problem.period if self._scaled else S.One,
            multiply=say("The scale factor is {}.", problem.T if self._scaled else 1),
        )

    def keeps_gain(self, integrators: int) -> bool:
        return integrators > 0 and self._scaled
