"""Forward Euler."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.symbols import z
from symdisc.methods.substituting.rule import Rule
from symdisc.methods.substituting.solution import Substitution
from symdisc.notation.build import over
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.nodes import Named


class Solution(Substitution):
    """s = (z - 1)/T. First-order accurate; a long period makes a stable system unstable."""

    @cached_property
    def rule(self) -> Rule:
        period = self.problem.T
        return Rule(S.One, (S.One, S.NegativeOne), period, (S.One,), over(z - 1, period))

    def explanation(self) -> Sentence:
        return say("The derivative becomes the slope from this sample to the next.")

    def rule_equations(self) -> list[Equation]:
        general = over(z - 1, self.problem.period)
        return [equal(Named("s", self.rule.value), general, self.rule.shown)]

    def stability_remark(self) -> Sentence:
        return say("A stable pole stays inside the unit circle only if the period is short enough.")
