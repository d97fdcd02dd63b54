"""Pole-zero matching."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sympy import Add, Basic, Expr, I, Mul, S, cos, exp, sqrt
from sympy.core.relational import Relational

from symdisc.algebra.factored import Factor, product_at
from symdisc.algebra.precise import is_zero
from symdisc.algebra.quick import divided, multiplied, raised
from symdisc.algebra.ring import expanded, size
from symdisc.algebra.symbols import s, z
from symdisc.derivation.step import Step
from symdisc.errors import MethodError
from symdisc.methods.problem import shown_fraction
from symdisc.methods.sampling.modes import Modes
from symdisc.methods.sampling.table import Mode, denominator, mode_coefficients
from symdisc.methods.working import (
    Working,
    monic_divisors,
    nonzero_conditions,
    nyquist_conditions,
    quadratic_conditions,
)
from symdisc.notation.build import over, power, product, scaled_fraction
from symdisc.notation.equation import Sentence, equal, say
from symdisc.notation.formula import definition
from symdisc.notation.nodes import Named
from symdisc.notation.operators import At, Limit, Magnitude, SampledPolynomial
from symdisc.notation.printing import to_text

_ORIGIN = (S.Zero, S.Zero)


class Solution(Working):
    """Each root p goes to e^(pT), zeros at infinity go to -1, and the gain is matched."""

    exponential_map = True

    @cached_property
    def modes(self) -> Modes:
        return Modes(self.problem, self.problem.factored.poles, self.problem.factored.zeros)

    @cached_property
    def _at_minus_one(self) -> int:
        kept = self.problem.options.get("infinite_zeros") != "all"
        return max(self.problem.factored.relative_degree - kept, 0)

    @property
    def _frequency(self) -> Expr:
        return self.problem.options.get("match_at", S.Zero)

    def _mapped(self, factors: Sequence[Factor]) -> list[tuple[Mode, int]]:
        return [(mode, f.multiplicity) for f in factors for mode in self.modes.of(f)]

    def _in_z(self, factors: Sequence[Factor]) -> list[Basic]:
        return [power(denominator(mode, self.problem.T), n) for mode, n in self._mapped(factors)]

    def _with_gain(self, gain: Expr) -> Basic:
        f = self.problem.factored
        above = [*self._in_z(f.zeros), power(z + 1, self._at_minus_one)]
        return scaled_fraction(gain, above, self._in_z(f.poles))

    def _at_one(self, mode: Mode) -> Expr:
        """Return a factor in z at z = 1. The origin's gives T, as (z - 1)/T stands for s."""
        period = self.problem.T
        return period if mode == _ORIGIN else Add(*mode_coefficients(mode, period))

    def _squared_size(self, mode: Mode) -> Expr:
        """Return |factor|^2 at z = e^(jwT)."""
        (rate, frequency), period = mode, self.problem.T
        angles = {self._frequency - frequency, self._frequency + frequency}
        radius = exp(rate * period)
        return Mul(*(1 - 2 * radius * cos(angle * period) + radius**2 for angle in angles))

    @cached_property
    def _gain(self) -> Expr:
        f, w = self.problem.factored, self._frequency
        zeros, poles = self._mapped(f.zeros), self._mapped(f.poles)
        measure = self._at_one if w == 0 else self._squared_size
        sizes = [
            (measure(mode), sign * n)
            for sign, side in ((-1, zeros), (1, poles))
            for mode, n in side
        ]
        if any(is_zero(value) for value, _ in sizes):
            where = "DC" if w == 0 else "that frequency"
            raise MethodError(
                f"A pole or zero maps onto {where}, so the gains cannot be matched there. "
                "Choose another frequency with match_at, or another period."
            )
        powers = [raised(value, n) for value, n in sizes]
        if w == 0:
            number, rest = multiplied(f.near(S.Zero)[1], *powers, z).as_coeff_Mul()
            number, rest = number / 2**self._at_minus_one, divided(rest, z)
            # z above, and no evaluation here, keep SymPy from opening a lone bracket.
            lone = rest.is_Add and number != 1
            return Mul(number, rest, evaluate=False) if lone else multiplied(number, rest)
        ratio = multiplied(*powers)
        ratio /= (2 + 2 * cos(w * self.problem.T)) ** self._at_minus_one
        for sign, factors in ((1, f.zeros), (-1, f.poles)):
            ratio *= Mul(*(size_on_axis(x, w) ** (sign * x.multiplicity) for x in factors))
        # Every factor keeps its sign at DC, so the gain has the sign of the continuous one.
        return f.gain * sqrt(ratio)

    @cached_property
    def _named_gain(self) -> Named:
        return self.problem.name(self._gain, "K", "K_d", "c")

    @cached_property
    def shown(self) -> Basic:
        return self._with_gain(self._gain if size(self._gain) <= 24 else self._named_gain)

    def definition(self) -> Basic:
        f, period = self.problem.factored, self.problem.T
        above, below = (SampledPolynomial(product_at(x, s), period) for x in (f.zeros, f.poles))
        return over(product(self._gain, above, power(z + 1, self._at_minus_one)), below)

    def conditions(self) -> list[Relational]:
        f, w = self.problem.factored, self._frequency
        known = quadratic_conditions((*f.poles, *f.zeros))
        if w != 0:
            known += nyquist_conditions(w, self.problem.T)
        ends = [1 / x.coefficients[-1] for x in (*f.poles, *f.zeros) if x.coefficients[-1] != 0]
        return nonzero_conditions([*monic_divisors(self.problem), *ends * (w == 0)], known)

    def keeps_gain(self, integrators: int) -> bool:
        return self._frequency == 0 or integrators < 0

    def _infinite_zeros(self) -> Sentence:
        count = self.problem.factored.relative_degree
        if count <= 0:
            return ()
        if self.problem.options.get("infinite_zeros") == "all":
            return say(" Every zero at infinity goes to {}, as in most textbooks.", -1)
        if count == 1:
            return say(" The one zero at infinity stays there, as in MATLAB.")
        return say(" Of the {} zeros at infinity, all but one go to {}, as in MATLAB.", count, -1)

    def steps(self, result: Named) -> list[Step]:
        problem, f = self.problem, self.problem.factored
        steps, factored = [], shown_fraction(f.gain, f.zeros, f.poles)
        if to_text(factored) != to_text(problem.shown):
            why = say("This shows the poles and the zeros.")
            steps.append(Step("factor", "Factor", why, (equal(problem.rational, factored),)))
        p = problem.name(S.Zero, "p", "r", "lambda")
        why = say("Each root {} goes to {}.", p, exp(p * problem.period))
        if any(x.oscillates for x in (*f.zeros, *f.poles)):
            why += say(" A complex pair stays together as one real quadratic.")
        mapping = equal(result, self._with_gain(self._named_gain))
        return [
            *steps,
            *self.modes.steps(),
            Step("map-roots", "Map the poles and zeros", why + self._infinite_zeros(), (mapping,)),
            self._gain_step(result),
            *(
                [Step("result", "Put the gain in", (), (equal(result, self.shown),))]
                if self.shown != mapping.sides[1]
                else []
            ),
        ]

    def _gain_step(self, result: Named) -> Step:
        problem, w = self.problem, self._frequency
        order, value = problem.factored.near(S.Zero)
        gain = definition(self._named_gain, problem.digits)
        if w != 0:
            sides = At(result, z, exp(I * w * problem.period)), At(problem.rational, s, I * w)
            why = say("Make the gains equal at {} rad/s.", w)
            return Step("match-gain", "Match the gain", why, (equal(*map(Magnitude, sides)), gain))
        f = problem.factored
        above, below = (
            [power(self._at_one(mode), n) for mode, n in self._mapped(side)]
            for side in (f.zeros, f.poles)
        )
        worked = over(product(2**self._at_minus_one, self._named_gain, *above), product(*below))
        if order == 0:
            why = say("Make the DC gains equal.")
            sides = At(problem.rational, s, 0), At(result, z, 1)
        else:
            why = say("With a root at the origin, match the gains as the frequency goes to zero.")
            difference = over(z - 1, problem.period)
            sides = (
                Limit(product(power(s, order), problem.rational), s, 0),
                Limit(product(power(difference, order), result), z, 1),
            )
        equations = equal(sides[0], value), equal(sides[1], worked, minor=True), gain
        return Step("match-gain", "Match the gain", why, equations)


def size_on_axis(factor: Factor, frequency: Expr) -> Expr:
    """Return |factor(jw)|^2."""
    terms = [
        c * (-1) ** (n // 2) * frequency**n for n, c in enumerate(reversed(factor.coefficients))
    ]
    return expanded(Add(*terms[::2])) ** 2 + expanded(Add(*terms[1::2])) ** 2
