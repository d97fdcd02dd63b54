"""Backward Euler."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.symbols import z
from symdisc.methods.substituting.rule import Rule
from symdisc.methods.substituting.solution import Substitution
from symdisc.notation.build import over, product
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.nodes import Named


class Solution(Substitution):
    """s = (z - 1)/(T z). First-order accurate; keeps stability, and may hide instability."""

    @cached_property
    def rule(self) -> Rule:
        period = self.problem.T
        shown = over(z - 1, product(period, z))
        return Rule(S.One, (S.One, S.NegativeOne), period, (S.One, S.Zero), shown)

    def explanation(self) -> Sentence:
        return say("The derivative becomes the slope from the last sample to this one.")

    def rule_equations(self) -> list[Equation]:
        general = over(z - 1, product(self.problem.period, z))
        return [equal(Named("s", self.rule.value), general, self.rule.shown)]

    def stability_remark(self) -> Sentence:
        return say("A stable pole stays stable, whatever the period.")
