"""The first-order hold, interpolating (triangle) or extrapolating."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.factored import Factor, Factored
from symdisc.algebra.symbols import s, z
from symdisc.methods.sampling.solution import Hold, Sampling, integrators
from symdisc.methods.sampling.table import Multiplier
from symdisc.notation.build import over, power, product, total
from symdisc.notation.equation import say


class Solution(Sampling):
    """(z - 1)^2/(T z) Z{H(s)/s^2}. Exact when the input is straight between samples."""

    @property
    def title(self) -> str:
        kind = "extrapolating" if self.problem.options.get("causal") else "triangle"
        return f"the {kind} first-order hold"

    @cached_property
    def hold(self) -> Hold:
        period, shown = self.problem.T, self.problem.period
        if not self.problem.options.get("causal"):
            factor = over(power(z - 1, 2), product(shown, z))
            return Hold(
                title="Divide by s twice",
                why=say("The hold joins the samples by straight lines, which are sums of ramps."),
                response="ramp response",
                letter="y",
                filter=integrators(2),
                shown_filter=(S.One, s**2),
                multiplier=Multiplier(1 / period, 2, -1),
                shown_multiplier=factor,
                multiply=say("The hold's factor is {}.", factor),
            )
        return Hold(
            title="Put the hold in front",
            why=say("The hold continues the line through the last two samples: a step and a ramp."),
            response="response",
            letter="y",
            filter=Factored(S.One, (Factor((S.One, 1 / period)),), integrators(2).poles),
            shown_filter=(total([product(shown, s), 1]), product(shown, s**2)),
            multiplier=Multiplier(S.One, 2, -2),
            shown_multiplier=power(1 - 1 / z, 2),
            multiply=say("The hold's factor is {}.", over(power(z - 1, 2), z**2)),
        )
