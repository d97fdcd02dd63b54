"""A substitution rule of the user's own."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.factored import factorise
from symdisc.algebra.polynomials import exact_fraction
from symdisc.algebra.ring import tidy
from symdisc.algebra.symbols import s, z
from symdisc.errors import MethodError
from symdisc.methods.substituting.rule import Rule
from symdisc.methods.substituting.solution import Substitution
from symdisc.notation.build import in_powers, over, product
from symdisc.notation.equation import Sentence, say


class Solution(Substitution):
    """s = any rational function of z. A rule of degree n multiplies the order by n."""

    @cached_property
    def rule(self) -> Rule:
        reduced = factorise(self.problem.options["rule"], z)
        if not reduced.zeros and not reduced.poles:
            raise MethodError("The rule cancels to a constant. It must depend on z.")
        top, bottom = exact_fraction(reduced.at(z) / reduced.gain, z)
        top = [tidy(c) for c in top]
        above, below = reduced.gain.as_numer_denom()
        shown = product(over(above, below), over(in_powers(top, z), in_powers(bottom, z)))
        return Rule(above, tuple(top), below, tuple(bottom), shown)

    def explanation(self) -> Sentence:
        return say("This function of {} stands in for {}.", z, s)

    def keeps_gain(self, integrators: int) -> bool:
        order, slope = factorise(self.rule.value, z).near(S.One)
        return order < 0 and (integrators <= 0 or (order == -1 and slope * self.problem.T == 1))
