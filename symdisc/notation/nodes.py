"""Expressions held as they are written on the board.

SymPy reorders and combines what it is given. These nodes do neither, so a step can show
``(2/T)(z-1)/(z+1) + 1`` before it is worked out. They mix freely with ordinary expressions.
"""

from __future__ import annotations

from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

from mpmath import mp
from sympy import Basic, Expr, Integer, MatrixBase, Rational, S
from sympy.core.symbol import Str

from symdisc.algebra.precise import Evaluator, Number
from symdisc.algebra.quick import added, divided, multiplied, raised, rebuilt
from symdisc.algebra.roots import Root


class Held(Expr):
    """An expression that stays exactly as it was built."""

    is_commutative = True

    def __new__(cls, *args: Any) -> Held:
        return Expr.__new__(cls, *(a if isinstance(a, Basic) else S(a) for a in args))

    def released(self, *args: Basic) -> Basic:
        """Return the ordinary form of this node, given that of its arguments."""
        return self.func(*args)

    def doit(self, **hints: Any) -> Basic:
        return release(self)


class Sum(Held):
    """Terms in the order given. A subtracted term is ``Product(-1, term)``."""

    def released(self, *args: Basic) -> Basic:
        return reduce(add, args) if _has_matrix(args) else added(*args)

    def evaluate(self, evaluator: Evaluator) -> Number:
        return reduce(add, map(evaluator, self.args))


class Product(Held):
    """Factors in the order given."""

    def released(self, *args: Basic) -> Basic:
        return reduce(mul, args) if _has_matrix(args) else multiplied(*args)

    def evaluate(self, evaluator: Evaluator) -> Number:
        return reduce(mul, map(evaluator, self.args))


class Quotient(Held):
    """A numerator over a denominator."""

    def released(self, *args: Basic) -> Basic:
        return args[0] / args[1] if _has_matrix(args) else divided(*args)

    def evaluate(self, evaluator: Evaluator) -> Number:
        return evaluator(self.args[0]) / evaluator(self.args[1])


class Scaled(Quotient):
    """A quotient whose parts start with the two integers of a gain, which may show as a decimal."""


class Power(Held):
    """A base and an exponent; a negative exponent stays an exponent, and base E gives e^x."""

    def released(self, *args: Basic) -> Basic:
        return args[0] ** args[1] if _has_matrix(args) else raised(*args)

    def evaluate(self, evaluator: Evaluator) -> Number:
        base, exponent = self.args
        power = int(exponent) if exponent.is_Integer else evaluator(exponent)
        if base is S.Exp1 and isinstance(power, mp.matrix):
            return mp.expm(power)
        return evaluator(base) ** power


class Named(Held):
    """``Named(label, value, *arguments)`` is shown as its label and stands for its value.

    A residue A, a frequency omega_d and H(z) itself are all names. Because a name carries its
    value, every equation can be tested on its own.
    """

    def __new__(cls, label: str | Str, value: Any, *arguments: Any) -> Named:
        name = Str(label) if isinstance(label, str) else label
        return Expr.__new__(cls, name, S(value), *arguments)

    @property
    def label(self) -> str:
        return self.args[0].name

    @property
    def value(self) -> Basic:
        return self.args[1]

    @property
    def arguments(self) -> tuple[Basic, ...]:
        return self.args[2:]

    @cached_property
    def free_symbols(self) -> set[Basic]:
        return self.value.free_symbols

    @cached_property
    def plain(self) -> Basic:
        """The value, released."""
        return release(self.value)

    def evaluate(self, evaluator: Evaluator) -> Number:
        return evaluator(self.value)


class Sample(Named):
    """A signal at one instant, such as y[k-1]. Its value is the z-transform of that sequence."""


class Rounded(Held):
    """``Rounded(value, digits)`` is shown to that many significant digits, and keeps the rest."""

    is_rounded = True

    @cached_property
    def decimal(self) -> Decimal:
        """The digits shown."""
        value, digits = self.args
        return Context(int(digits), ROUND_HALF_UP, -(10**15), 10**15).divide(value.p, value.q)

    @property
    def exact(self) -> bool:
        """Whether rounding loses nothing."""
        return abs(self.released() - self.args[0]) <= abs(self.args[0]) / Integer(10) ** 25

    def released(self, *args: Basic) -> Basic:
        return Rational(*self.decimal.as_integer_ratio())

    def evaluate(self, evaluator: Evaluator) -> Number:
        return evaluator(self.args[0])


def _has_matrix(args: tuple[Basic, ...]) -> bool:
    return any(isinstance(a, MatrixBase) for a in args)


def release(expression: Basic, keep_names: bool = False) -> Basic:
    """Return the ordinary SymPy expression that a held one stands for."""
    if isinstance(expression, Named):
        return expression if keep_names else expression.plain
    if not expression.args or isinstance(expression, Root):
        return expression
    args = [release(a, keep_names) for a in expression.args]
    if isinstance(expression, Held):
        return expression.released(*args)
    unchanged = all(new is old for new, old in zip(args, expression.args, strict=True))
    return expression if unchanged else rebuilt(expression, args)
