"""Undo a substitution: solve the rule for z, and substitute that."""

from __future__ import annotations

from functools import cached_property

from sympy import Basic, Expr, S
from sympy.core.relational import Relational

from symdisc.algebra.factored import Factor, Factored, exact_coefficients, powers_in
from symdisc.algebra.rational import sum_of_fractions
from symdisc.algebra.ring import expanded
from symdisc.algebra.symbols import s, z
from symdisc.derivation.step import Step
from symdisc.errors import MethodError
from symdisc.methods.inverse.exact import neat
from symdisc.methods.inverse.expansion import orders, summands
from symdisc.methods.inverse.laplace import in_textbook_form
from symdisc.methods.inverse.reversal import Reversal, is_constant
from symdisc.methods.problem import shown_factors
from symdisc.methods.substituting.rule import Rule
from symdisc.notation.arrange import arrange
from symdisc.notation.build import (
    over,
    power,
    product,
    replace_shown,
    scaled_fraction,
    total,
    visible,
)
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.fitting import PAGE_EM
from symdisc.notation.nodes import Named, Power, Product, Quotient, release
from symdisc.notation.operators import At
from symdisc.notation.printing import Ruler, to_text


def solved_for_z(rule: Rule) -> Rule:
    """Return z = P(s)/Q(s) for a rule of the first degree. Its polynomials are in s."""
    (a, b), (c, d) = (
        [scale * x for x in (S.Zero, *side)[-2:]]
        for scale, side in ((rule.top_scale, rule.top), (rule.bottom_scale, rule.bottom))
    )
    top, bottom = (tuple(expanded(x) for x in side[side[0] == 0 :]) for side in ((d, -b), (-c, a)))
    above, below = (
        total(product(x, power(s, n)) for n, x in enumerate(side[::-1])) for side in (top, bottom)
    )
    return Rule(S.One, top, S.One, bottom, over(above, below))


def _written_delay(written: Basic | None) -> int:
    """Return n, where z^-n is written as a factor of the whole."""
    if isinstance(written, Quotient):
        return _written_delay(written.args[0])
    if isinstance(written, Product):
        return sum(map(_written_delay, written.args))
    return -int(release(written.args[1])) if written is not None and _is_shift(written) else 0


def _is_shift(e: Basic) -> bool:
    return (isinstance(e, Power) or e.is_Pow) and e.args[0] == z and bool(release(e.args[1]) < 0)


class Solution(Reversal):
    """A rule of the first degree pairs each s with one z, so it can always be undone."""

    @cached_property
    def inverse(self) -> Rule:
        if self.forward.rule.degree != 1:
            raise MethodError(
                "This rule is not of the first degree in z, so it cannot be solved for z as a "
                "ratio of polynomials. Go back by tustin, zoh or matched."
            )
        return solved_for_z(self.forward.rule)

    @cached_property
    def _at_origin(self) -> int:
        return 0 if is_constant(self.system.expr) else max(orders(self.system._factored)[0], 0)

    @cached_property
    def whole(self) -> int:
        """The samples of delay. A pole at z = 0 is one only where it is written as z^-n."""
        written = self.system._record.written
        count = _written_delay(written)
        if not count or is_constant(self.system.expr):
            return 0
        # Written wholly in powers of 1/z, any lag has such a factor, delay or not.
        in_inverse_powers = sum(map(_is_shift, visible(written))) > 1
        return min(count, self._at_origin) if in_inverse_powers else count

    @property
    def delay(self) -> Expr:
        return self.whole * self.T

    @cached_property
    def _undelayed(self) -> Expr:
        return self.system.expr * z**self.whole

    def _source(self, part: Expr) -> Factored:
        gain, sides = S.One, {True: [], False: []}  # type: ignore[var-annotated]
        for base, n in powers_in(part):
            coefficients = exact_coefficients(base, z)
            if len(coefficients) == 1:
                gain *= coefficients[0] ** n
            else:
                sides[n > 0].append(Factor(tuple(coefficients), abs(n)))
        return Factored(gain, tuple(sides[True]), tuple(sides[False]))

    def _image(self, source: Factored) -> Factored:
        """Return a product of polynomials in z as one of polynomials in s."""
        rule, gain, sides = self.inverse, source.gain, []
        spare = source.relative_degree
        for sign, factors in ((1, source.zeros), (-1, source.poles)):
            images = [rule.image(f) for f in factors]
            images += [Factor(rule.bottom, abs(spare))] * (sign * spare > 0)
            kept = []
            for f in images:
                lead, *rest = (release(c) for c in f.coefficients)
                gain *= lead ** (sign * f.multiplicity)
                kept += [Factor((S.One, *(neat(c / lead) for c in rest)), f.multiplicity)] * bool(
                    rest
                )
            sides.append(tuple(kept))
        return Factored(neat(gain), *sides)

    @cached_property
    def parts(self) -> list[Factored]:
        sources = map(self._source, summands(self._undelayed))
        return [in_textbook_form(self._image(source)) for source in sources]

    def conditions(self) -> list[Relational]:
        bounds = self.forward.conditions() if "prewarp" in self.request.options else []
        return [*bounds, *super().conditions()]

    def tests(self) -> list[Equation]:
        again = At(self.result.expr, s, self.forward.rule.shown)
        return [equal(product(power(z, -self.whole), again), self.label)]

    def uniqueness(self) -> Sentence:
        unique = say("The rule pairs each {} with one {}", s, z)
        if self.whole:
            return unique + say(
                ", but a delay is not unique. {} may be a delay that was rounded, by up to half "
                "a period, or may come from the rule like any other factor. Written as a "
                "factor, it was taken as a delay.",
                Power(z, -self.whole),
            )
        if self._at_origin:
            return unique + say(
                ", but a pole at {} = 0 is not unique: it may be a delay. Write it as a factor "
                "{} to have it taken as one.",
                z,
                Power(z, -self._at_origin),
            )
        return unique + say(", so no other rational function gives this {}.", self.label)

    def _clearing(self, rational: Named) -> list[Step]:
        source, rule = self._source(self._undelayed), self.inverse
        spare, below = (
            source.relative_degree,
            rule.shown.args[1] if isinstance(rule.shown, Quotient) else S.One,
        )
        above = rule.shown.args[0] if isinstance(rule.shown, Quotient) else rule.shown

        def cleared(f: Factor) -> Basic:
            terms = (
                product(c, power(above, f.degree - i), power(below, i))
                for i, c in enumerate(f.coefficients)
            )
            return power(total(terms), f.multiplicity)

        def collected(f: Factor) -> Basic:
            return shown_factors([rule.image(f)])[0]

        order = max(
            sum(f.degree * f.multiplicity for f in side) for side in (source.zeros, source.poles)
        )
        stages = [
            (
                "clear-fractions",
                "Clear the fractions",
                say("Multiply above and below by {}.", power(below, order)),
                cleared,
            ),
            ("collect", "Collect", say("Gather the powers of {}.", s), collected),
        ]
        steps = []
        for rule_id, title, why, write in stages[below == 1 :]:
            top = [power(below, max(spare, 0)), *map(write, source.zeros)]
            bottom = [power(below, max(-spare, 0)), *map(write, source.poles)]
            fraction = self.glossary.with_roots(scaled_fraction(source.gain, top, bottom))
            if Ruler()(arrange(fraction, self.problem.decimals)) <= 2 * PAGE_EM:
                steps.append(Step(rule_id, title, why, (equal(rational, fraction),)))
        return steps

    def working(self, rational: Named) -> list[Step]:
        decimals, inverse = self.problem.decimals, self.inverse.shown
        solved = equal(Named("z", release(inverse)), inverse)
        rule = self.glossary.defining(*self.forward.rule_equations(), solved)
        steps = [
            Step(
                "rule",
                "Solve the rule for z",
                say("The rule is linear in {} once its fraction is cleared.", z),
                rule,
            )
        ]
        label, written = self.label, self._given
        if self.whole:
            label, written = (
                Named("G", self._undelayed, z),
                self.glossary.with_roots(self._undelayed),
            )
            split = equal(self.label, product(power(z, -self.whole), label))
            why = say(
                "The factor {} is {} of delay.",
                Power(z, -self.whole),
                "one period" if self.whole == 1 else f"{self.whole} periods",
            )
            steps.insert(
                0, Step("delay", "Set the delay aside", why, (split, equal(label, written)))
            )
        substituted = replace_shown(arrange(written, decimals), {z: inverse})
        if Ruler()(arrange(substituted, decimals)) > PAGE_EM - 6:
            substituted = At(label, z, inverse)
        why = say("Put that in place of each {}.", z)
        steps.append(Step("substitute", "Substitute", why, (equal(rational, substituted),)))
        if sum_of_fractions(self._undelayed, z) is None:
            steps += self._clearing(rational)
        why = say("Take the constants to the front.")
        steps.append(Step("tidy", "Tidy", why, self.glossary.defining(equal(rational, self.shown))))
        shown = [to_text(step.equations[0].sides[-1], decimals) for step in steps]
        return [step for i, step in enumerate(steps) if not i or shown[i] != shown[i - 1]]
