"""Evaluate exact expressions with mpmath, at whatever precision the digits need."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import mpmath
from mpmath import mp
from sympy import Add, Basic, Expr, MatrixBase, Mul, Rational, S, exp

from symdisc.algebra.limits import MAX_ORDER
from symdisc.errors import LimitError, ModelError

Number = Any  # an mpmath real, complex or matrix

_FUNCTIONS = {
    name: getattr(mpmath, name)
    for name in "exp log sin cos tan cot sinh cosh tanh atan acos asin atan2 sign arg re im".split()  # noqa: SIM905
} | {"Abs": abs, "conjugate": mpmath.conj, "Min": min, "Max": max}
_CONSTANTS = {S.Pi: mp.pi, S.Exp1: mp.e, S.ImaginaryUnit: mp.j, S.Infinity: mp.inf}
# A value this far below its neighbours is under the smallest float64, so it is called zero.
_ZERO_BITS = 1300
_LARGEST_EXPONENT_BITS = 60
_MOST_BITS = 1 << 16


class DividesByZero(ModelError, ZeroDivisionError):
    """An expression whose denominator is zero."""

    def __str__(self) -> str:
        return "This divides by zero. Check the denominator and the values."


class Evaluator:
    """Turns expressions into mpmath numbers at the current precision.

    Values are given by name. A node of our own takes part by defining ``evaluate(evaluator)``.
    Results are remembered, so one evaluator serves one precision.
    """

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self.values = dict(values or {})
        self._known: dict[Basic, Number] = {}
        self._powers: dict[Basic, list[Number]] = {}

    def at(self, values: Mapping[str, Any]) -> Evaluator:
        """Return an evaluator with some values added or changed."""
        return Evaluator({**self.values, **values})

    def __call__(self, expression: Basic) -> Number:
        value = self._known.get(expression)
        if value is None:
            value = self._known[expression] = self._compute(expression)
        return value

    def _compute(self, e: Basic) -> Number:
        if e.is_Rational:
            return mp.mpf(e.p) / e.q
        if e.is_Symbol:
            if e.name not in self.values:
                raise missing_values([e.name])
            value = self.values[e.name]
            return self(value) if isinstance(value, Basic) else mp.convert(value)
        if isinstance(e, MatrixBase):
            return self._matrix(e)
        if e.is_Add:
            return mp.fsum(self(a) for a in e.args)
        if e.is_Mul:
            return mp.fprod(self(a) for a in e.args)
        if e.is_Pow:
            return self._power(e.base, e.exp)
        if hasattr(e, "evaluate"):
            return e.evaluate(self)
        if e in _CONSTANTS:
            return +_CONSTANTS[e]
        if type(e).__name__ in _FUNCTIONS:
            arguments = [self(a) for a in e.args]
            if isinstance(e, exp) and mp.mag(arguments[0]) > _LARGEST_EXPONENT_BITS:
                raise LimitError(
                    "A pole times the period is over 1e18 in size. Check the units of both."
                )
            return _FUNCTIONS[type(e).__name__](*arguments)
        if e.is_number and e.is_finite:
            return mp.convert(e._to_mpmath(mp.prec))
        raise ModelError(f"{e} has no numerical value. Use numbers, symbols, exp, sqrt, sin, cos.")

    def _power(self, base: Basic, exponent: Basic) -> Number:
        value = self(base)
        if not exponent.is_Integer:
            return value ** self(exponent)
        if not (isinstance(value, mp.mpc) and 0 < exponent.p <= MAX_ORDER):
            return value**exponent.p
        # mpmath takes a complex power through its logarithm, and a polynomial needs them all.
        powers = self._powers.setdefault(base, [value])
        while len(powers) < exponent.p:
            powers.append(powers[-1] * value)
        return powers[exponent.p - 1]

    def _matrix(self, e: MatrixBase) -> Number:
        result = mp.matrix(e.rows, e.cols)
        for (row, column), entry in e.todok().items():
            result[row, column] = self(entry)
        return result


def missing_values(names: Sequence[str]) -> ModelError:
    """Return the error for symbols that still need a number."""
    example = ", ".join(f"{name}=..." for name in names)
    verb = "has no value" if len(names) == 1 else "have no values"
    return ModelError(f"{', '.join(names)} {verb}. Give numbers first, with .subs({example}).")


def require_numbers(*expressions: Basic, given: Iterable[str] = ()) -> None:
    """Raise an error that names each symbol, other than s and z, left in the expressions."""
    names = sorted({x.name for e in expressions for x in e.free_symbols} - {"s", "z", *given})
    if names:
        raise missing_values(names)


def seeded_values(names: Iterable[str], seed: int = 0) -> dict[str, Rational]:
    """Return a repeatable point with every name between 0.2 and 0.9 and none special."""
    scale = 10**9 + 7
    return {
        name: Rational(random.Random(f"{name}/{seed}").randrange(scale // 5, 9 * 10**8), scale)
        for name in names
    }


def generic_values(*expressions: Basic) -> dict[str, Rational]:
    """Return a seeded value for every symbol in the expressions."""
    return seeded_values({x.name for e in expressions for x in e.free_symbols})


def settle(
    compute: Callable[[], Sequence[Sequence[Number]]], bits: int = 70, spare: int = 0
) -> list[list[Number]]:
    """Repeat a computation at doubling precision until each number holds `bits` bits.

    `compute` returns groups of numbers, such as a numerator and a denominator. A number that
    only shrinks as the precision rises is returned as exactly zero.
    """
    precision = bits + 90 + spare
    previous = None
    while precision < _MOST_BITS + 4 * spare:
        with mp.workprec(precision):
            try:
                current = compute()
            except ZeroDivisionError:
                # A difference may round to zero at first; at high precision it really is zero.
                if precision > 2 * _ZERO_BITS:
                    raise DividesByZero from None
                current = None
            if previous is not None and current is not None:
                groups = [_settled(*pair, bits) for pair in zip(previous, current, strict=True)]
                if all(group is not None for group in groups):
                    return [group for group in groups if group is not None]
        previous, precision = current, 2 * precision
    raise LimitError("A value did not settle at any precision. Rescale the system or the period.")


def _settled(old: Sequence[Number], new: Sequence[Number], bits: int) -> list[Number] | None:
    if len(old) != len(new):
        return None
    holds = [
        b != 0 and abs(a - b) <= mp.ldexp(abs(b), -bits) for a, b in zip(old, new, strict=True)
    ]
    scale = max((abs(b) for b, held in zip(new, holds, strict=True) if held), default=None)
    result = []
    for before, value, held in zip(old, new, holds, strict=True):
        if held:
            result.append(drop_noise(value, bits))
            continue
        if scale is None:
            shrinks = abs(value) <= mp.ldexp(abs(before), -mp.prec // 4) or before == 0
            vanishes = shrinks and mp.prec > _ZERO_BITS + 100 * len(new)
        else:
            vanishes = mp.prec > _ZERO_BITS and abs(value) <= mp.ldexp(scale, -_ZERO_BITS)
        if not vanishes:
            return None
        result.append(mp.zero)
    return result


def drop_noise(value: Number, bits: int) -> Number:
    """Return a complex number without a part that is only rounding error."""
    if not isinstance(value, mp.mpc):
        return value
    noise = mp.ldexp(abs(value), -bits)
    if abs(value.imag) <= noise:
        return value.real
    return mp.mpc(0, value.imag) if abs(value.real) <= noise else value


def spare_bits(*expressions: Basic) -> int:
    """Return the extra precision that unusually long numbers in the expressions call for."""
    longest, seen, pending = 0, set(), list(expressions)
    while pending:
        e = pending.pop()
        if e not in seen and not getattr(e, "is_rounded", False):
            seen.add(e)
            pending.extend(e.args)
            if e.is_Rational:
                longest = max(longest, abs(e.p.bit_length() - e.q.bit_length()))
    return max(0, 2 * longest - 60)


def numbers(
    expressions: Sequence[Basic], values: Mapping[str, Any] | None = None, bits: int = 70
) -> list[Number]:
    """Return the value of each expression, each right to `bits` bits."""

    def compute() -> list[list[Number]]:
        evaluator = Evaluator(values)
        return [[evaluator(e)] for e in expressions]

    return [group[0] for group in settle(compute, bits, spare_bits(*expressions))]


def number(expression: Basic, values: Mapping[str, Any] | None = None, bits: int = 70) -> Number:
    """Return the value of one expression."""
    return numbers([expression], values, bits)[0]


def _is_sum_of_monomials(e: Expr) -> bool:
    """SymPy collects like terms, so such a sum cannot vanish, unless two symbols share a name."""
    factors = [f for term in Add.make_args(e) for f in Mul.make_args(term) if not f.is_Rational]
    bases = {f.base if f.is_Pow and f.exp.is_Integer else f for f in factors}
    return all(b.is_Symbol for b in bases) and len({b.name for b in bases}) == len(bases)


def is_zero(expression: Expr) -> bool:
    """Tell whether an expression is zero whatever its symbols stand for."""
    if expression.is_Atom:
        return expression is S.Zero
    if expression.is_Mul:
        return any(is_zero(f) for f in expression.args if not (f.is_Pow and f.exp.is_negative))
    if isinstance(expression, exp) or _is_sum_of_monomials(expression):
        return False
    return bool(number(expression, generic_values(expression), bits=40) == 0)


def sign_of(expression: Expr) -> int | None:
    """Return -1, 0 or 1 for a real number, and None for anything else."""
    if expression.is_Rational:
        return (expression.p > 0) - (expression.p < 0)
    if expression.free_symbols:
        return None
    value = number(expression)
    return None if isinstance(value, mp.mpc) else int(mp.sign(value))
