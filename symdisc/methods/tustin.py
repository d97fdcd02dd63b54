"""Tustin's rule, plain or prewarped."""

from __future__ import annotations

from functools import cached_property

from sympy import S, tan
from sympy.core.relational import Relational

from symdisc.algebra.symbols import z
from symdisc.methods.substituting.rule import Rule
from symdisc.methods.substituting.solution import Substitution
from symdisc.methods.working import nyquist_conditions
from symdisc.notation.build import call, over, product, rounded
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.nodes import Named

_RATIO = over(z - 1, z + 1)


class Solution(Substitution):
    """s = (2/T)(z - 1)/(z + 1). Second-order accurate; prewarped, it is exact at one frequency."""

    @property
    def title(self) -> str:
        return super().title + (" with prewarping" if "prewarp" in self.problem.options else "")

    @cached_property
    def rule(self) -> Rule:
        period, frequency = self.problem.T, self.problem.options.get("prewarp")
        if frequency is not None:
            constant = self.problem.name(frequency / tan(frequency * period / 2), "K", "c", "kappa")
            scales = constant, S.One
        else:
            scales = (2 / period, S.One) if (2 / period).is_Integer else (S(2), period)
        shown = product(over(*scales), _RATIO)
        return Rule(scales[0], (S.One, S.NegativeOne), scales[1], (S.One, S.One), shown)

    def explanation(self) -> Sentence:
        frequency = self.problem.options.get("prewarp")
        if frequency is None:
            return say("The area under the signal over one period is taken as a trapezoid.")
        return say(
            "Prewarping changes the constant {} so that the two frequency responses are equal "
            "at {} rad/s.",
            over(2, self.problem.period),
            frequency,
        )

    def rule_equations(self) -> list[Equation]:
        problem, label = self.problem, Named("s", self.rule.value)
        frequency = problem.options.get("prewarp")
        if frequency is None:
            return [equal(label, product(over(2, problem.period), _RATIO), self.rule.shown)]
        constant = self.rule.top_scale
        named = frequency if frequency.is_Symbol else problem.name(frequency, "omega_0", "omega_p")
        general = over(named, call("tan", over(product(named, problem.period), 2)))
        decimals = None if constant.free_symbols else rounded(constant, problem.digits)
        exact = None if frequency.is_Symbol and problem.T.is_Symbol else constant.value
        return [equal(label, self.rule.shown), equal(constant, general, exact, decimals)]

    def conditions(self) -> list[Relational]:
        frequency, period = self.problem.options.get("prewarp"), self.problem.T
        if frequency is None:
            return super().conditions()
        return nyquist_conditions(frequency, period)

    def keeps_gain(self, integrators: int) -> bool:
        return integrators <= 0 or "prewarp" not in self.problem.options

    def stability_remark(self) -> Sentence:
        return say("A stable pole stays stable, whatever the period.")
