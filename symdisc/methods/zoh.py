"""The zero-order hold."""

from __future__ import annotations

from functools import cached_property

from sympy import S

from symdisc.algebra.symbols import s, z
from symdisc.methods.sampling.solution import Hold, Sampling, integrators
from symdisc.methods.sampling.table import Multiplier
from symdisc.notation.build import over
from symdisc.notation.equation import say


class Solution(Sampling):
    """(1 - 1/z) Z{H(s)/s}. Exact when the input is constant between samples."""

    @cached_property
    def hold(self) -> Hold:
        return Hold(
            title="Divide by s",
            why=say("The hold turns each sample into a step, less the same step one period later."),
            response="step response",
            letter="y",
            filter=integrators(1),
            shown_filter=(S.One, s),
            multiplier=Multiplier(S.One, 1, -1),
            shown_multiplier=1 - 1 / z,
            multiply=say("The hold's factor is {}.", over(z - 1, z)),
        )
