"""The generalised bilinear transform, of which both Euler rules and Tustin's are cases."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.symbols import z
from symdisc.methods.substituting.rule import Rule
from symdisc.methods.substituting.solution import Substitution
from symdisc.notation.build import in_powers, minus, over, product, total
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.nodes import Named


class Solution(Substitution):
    """s = (z - 1)/(T (alpha z + 1 - alpha)). It keeps stability for alpha of 1/2 or more."""

    @cached_property
    def rule(self) -> Rule:
        alpha, period = self.problem.options["alpha"], self.problem.T
        bottom = (alpha, 1 - alpha) if alpha != 0 else (S.One,)
        shown = over(z - 1, product(period, in_powers(bottom, z)))
        return Rule(S.One, (S.One, S.NegativeOne), period, bottom, shown)

    def explanation(self) -> Sentence:
        return say(
            "The area over one period weights the newer sample by {} and the older by {}.",
            self.problem.options["alpha"],
            1 - self.problem.options["alpha"],
        )

    def rule_equations(self) -> list[Equation]:
        alpha = self.problem.options["alpha"]
        alpha = alpha if alpha.is_Symbol else self.problem.name(alpha, "alpha")
        weights = total([product(alpha, z), 1, minus(alpha)])
        general = over(z - 1, product(self.problem.period, weights))
        return [equal(Named("s", self.rule.value), general, self.rule.shown)]

    def stability_remark(self) -> Sentence:
        return say("The rule keeps every stable pole stable if its weight is at least {}.", S.Half)
