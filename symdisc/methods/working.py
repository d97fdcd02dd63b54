"""What every method provides: its result, and the steps that lead to it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from sympy import Add, Basic, Expr, Gt, Lt, Ne, pi
from sympy.core.relational import Relational

from symdisc.algebra.factored import Factor, split_square
from symdisc.algebra.polynomials import powers_in
from symdisc.algebra.quick import exp
from symdisc.algebra.ring import tidy
from symdisc.derivation.step import Step
from symdisc.methods.problem import Problem
from symdisc.notation.equation import Sentence
from symdisc.notation.nodes import Named, release


class Working:
    """One method applied to one problem. `c2d` reads the result; `derive` reads the steps too."""

    # Whether the method takes in the delay itself, rather than having it approximated.
    exact_delay = False
    # Whether a pole p goes to e^(pT).
    exponential_map = False
    # Whether `shown` is `factored`, rather than the same multiplied out.
    shown_factored = True

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def title(self) -> str:
        """The method in words, with any convention that an option chose."""
        return self.problem.request.method.title

    @property
    def shown(self) -> Basic:
        """The result, held as the last step writes it."""
        raise NotImplementedError

    @cached_property
    def factored(self) -> Expr:
        """The result in the factors that the method found."""
        return release(self.shown)

    def steps(self, result: Named) -> list[Step]:
        """Return the steps from the opened problem to `result`, the label of H(z)."""
        raise NotImplementedError

    def definition(self) -> Basic:
        """Return the result as the method defines it, to be evaluated by another route."""
        raise NotImplementedError

    def conditions(self) -> list[Relational]:
        """Return what the symbolic result assumes."""
        return []

    def image(self, pole: Expr) -> Expr | None:
        """Return where a pole goes, if it goes to one place."""
        return exp(pole * self.problem.T) if self.exponential_map else None

    def keeps_gain(self, integrators: int) -> bool:
        """Tell whether the low-frequency gain is kept, given the net poles at the origin."""
        return True

    def stability_remark(self) -> Sentence:
        """Return what the method does to stability in general."""
        return ("A stable pole stays stable, whatever the period.",) if self.exponential_map else ()


def nonzero_conditions(
    expressions: Iterable[Expr], known: Iterable[Relational] = ()
) -> list[Relational]:
    """Return `known`, and that no symbolic divisor in the expressions is zero."""
    conditions = list(known)
    covered = {base for c in conditions for base, _ in powers_in(tidy(c.lhs - c.rhs))}
    for expression in expressions:
        for term in Add.make_args(expression):
            for divisor, count in powers_in(term):
                if count > 0 or not divisor.free_symbols:
                    continue
                for base, n in powers_in(tidy(release(divisor))):
                    plain = n > 0 and not base.is_Pow and not {base, -base} & covered
                    if plain and base.free_symbols and not base.is_positive:
                        covered.add(base)
                        conditions.append(_compared(Ne, base))
    return conditions


def _compared(relation: type, difference: Expr) -> Relational:
    """Write a - b against 0 as a against b."""
    terms = Add.make_args(difference)
    negative = Add(*(term for term in terms if term.as_coeff_Mul()[0] < 0))
    left, right = difference - negative, -negative
    if relation is Ne and (
        not left.free_symbols or (right.free_symbols and str(right) < str(left))
    ):
        left, right = right, left
    if relation is Gt and not left.free_symbols:
        return Lt(right, left, evaluate=False)
    return relation(left, right, evaluate=False)


def quadratic_conditions(factors: Iterable[Factor]) -> list[Relational]:
    """Return that each symbolic quadratic has the kind of roots it was taken to have."""
    conditions = []
    for factor in factors:
        if factor.degree != 2 or not factor.frequency_squared.free_symbols:
            continue
        _, radicand = split_square(factor.frequency_squared * (1 if factor.oscillates else -1))
        damping = split_square(1 - radicand)
        if radicand.is_Add and damping[1] == 1:
            conditions += [Lt(damping[0], 1, evaluate=False), Gt(damping[0], -1, evaluate=False)]
        elif radicand.free_symbols:
            conditions.append(_compared(Gt, radicand))
    return list(dict.fromkeys(conditions))


def nyquist_conditions(frequency: Expr, period: Expr) -> list[Relational]:
    """Return that a frequency lies between 0 and pi/T, as far as symbols leave that open."""
    bounds = [Gt(frequency, 0, evaluate=False), Lt(frequency * period, pi, evaluate=False)]
    return [bound for bound in bounds if bound.free_symbols]


def monic_divisors(problem: Problem) -> list[Expr]:
    """Return the expressions whose divisors made the factors of H(s) monic."""
    f = problem.factored
    return [f.gain, *(c for factor in (*f.zeros, *f.poles) for c in factor.coefficients)]
