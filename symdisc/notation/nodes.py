"""Expressions held as they are written on the board.

SymPy reorders and combines what it is given. These nodes do neither, so a step can show
``(2/T)(z-1)/(z+1) + 1`` before it is worked out. They mix freely with ordinary expressions.
"""

from __future__ import annotations

from typing import Any

from sympy import Add, Basic, Expr, Mul, Pow, S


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
        return Add(*args)


class Product(Held):
    """Factors in the order given."""

    def released(self, *args: Basic) -> Basic:
        return Mul(*args)


class Quotient(Held):
    """A numerator over a denominator."""

    def released(self, *args: Basic) -> Basic:
        return args[0] / args[1]


class Power(Held):
    """A base and an exponent; a negative exponent stays an exponent, and base E gives e^x."""

    def released(self, *args: Basic) -> Basic:
        return Pow(*args)


def release(expression: Basic) -> Basic:
    """Return the ordinary SymPy expression that a held one stands for."""
    if not expression.args:
        return expression
    args = [release(a) for a in expression.args]
    if isinstance(expression, Held):
        return expression.released(*args)
    unchanged = all(new is old for new, old in zip(args, expression.args, strict=True))
    return expression if unchanged else expression.func(*args)
