"""`tf` and `zpk`: build a transfer function from whatever the user has."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

from sympy import Basic, Expr, Function, I, Mul, Pow, S, exp

from symdisc.algebra.limits import MAX_DELAY_SAMPLES
from symdisc.algebra.polynomials import (
    check_order,
    degree_bounds,
    exact_fraction,
    polynomial,
    powers_in,
)
from symdisc.algebra.precise import is_zero, number
from symdisc.algebra.rational import is_polynomial, sum_of_fractions
from symdisc.algebra.ring import Ring, expanded, tidy
from symdisc.algebra.roots import Root
from symdisc.algebra.sampled import split_delay
from symdisc.algebra.symbols import T as PERIOD
from symdisc.algebra.symbols import s, z
from symdisc.errors import LimitError, ModelError, SymdiscWarning
from symdisc.models.transfer_function import Record, TransferFunction
from symdisc.models.values import Intake
from symdisc.notation.build import over, power, product, written_powers
from symdisc.notation.nodes import release


def tf(system: Any, denominator: Any = None, *, T: Any = None, delay: Any = 0) -> Any:
    """Make a transfer function.

    Parameters
    ----------
    system : str, sympy.Expr, number, model or sequence
        Plain text, LaTeX, pasted MATLAB, a SymPy expression, another tool's model, or the
        numerator's coefficients in descending powers.
    denominator : sequence, optional
        The denominator's coefficients.
    T : number, str or sympy.Expr, optional
        The period of a discrete system. A system in z that names none gets ``sd.T``.
    delay : number, str or sympy.Expr, default 0
        A delay in seconds, added to any in `system`. A discrete one must be whole samples.

    Returns
    -------
    TransferFunction or TransferMatrix
        A matrix, such as ``"[1/(s+1), 2/s]"``, and a state-space model with several channels
        give a `TransferMatrix`.

    Examples
    --------
    >>> import symdisc as sd
    >>> sd.tf("2(s+3)/(s(s+1))")
    H(s) = 2(s + 3)/(s (s + 1))
    >>> sd.tf([1, 1], [0.1, 1]) == sd.tf(r"\\frac{s+1}{0.1s+1}")
    True
    """
    from symdisc.models.realisation import StateSpace, transfer_of

    intake = Intake()
    period = None if T is None else intake.period(T)
    model = read_model(system, denominator, period, intake.delay(delay), intake)
    return transfer_of(model) if isinstance(model, StateSpace) else model


def zpk(
    zeros: Any, poles: Any, gain: Any = 1, *, T: Any = None, delay: Any = 0
) -> TransferFunction:
    """Make a transfer function from its zeros, poles and gain.

    Parameters
    ----------
    zeros, poles : sequence
        Numbers, text or SymPy expressions. Complex ones come in conjugate pairs.
    gain : number, str or sympy.Expr, default 1
        The factor in front of the monic numerator and denominator.
    T, delay
        As for `tf`.

    Examples
    --------
    >>> import symdisc as sd
    >>> sd.zpk([-1], [0, -1 + 2j, -1 - 2j], 5)
    H(s) = 5(s + 1)/(s (s^2 + 2s + 5))
    """
    intake = Intake()
    period = None if T is None else intake.period(T)
    variable = s if period is None else z
    above, below = (
        _real_factors(_entries(roots, what, intake, real=False), variable, intake)
        for roots, what in ((zeros, "A zero"), (poles, "A pole"))
    )
    written = over(product(intake.constant(gain, "The gain"), *above), product(*below))
    return checked(release(written), period, intake.delay(delay), intake, written)


def as_model(system: Any, intake: Intake | None = None) -> Any:
    """Return the model that `system` describes; a model is returned as it is."""
    if hasattr(system, "_record"):
        return system
    return read_model(system, None, None, S.Zero, intake or Intake())


def read_model(
    system: Any, denominator: Any, period: Expr | None, delay: Expr, intake: Intake
) -> Any:
    """Do the work of `tf` once the period and the delay are exact."""
    from symdisc.models.multichannel import matrix_from_reading, read_multichannel
    from symdisc.models.peers import from_peer, is_peer

    written = None
    if is_peer(system):
        system = from_peer(system, period)
    if denominator is None and (found := read_multichannel(system, period, delay, intake)):
        return found
    if denominator is None and isinstance(system, tuple) and len(system) == 2:
        system, denominator = system
    if isinstance(system, TransferFunction) and denominator is None:
        if period is not None and system.T is not None and system.T.is_Symbol:
            system = system if period == system.T else system.subs({system.T: period})
        _check_one_period(system.T, period, intake)
        if delay == 0 and period in (None, system.T):
            return system
        intake.decimals |= system._record.decimals
        intake.know(system.expr)
        expression, period = system.expr * exp(-system.delay * s), period or system.T
    elif denominator is not None:
        variable = s if period is None else z
        written = over(*(_polynomial(side, variable, intake) for side in (system, denominator)))
        if is_zero(_polynomial(denominator, variable, intake)):
            raise ModelError("The denominator is zero. Give it at least one non-zero coefficient.")
        expression = release(written)
    elif isinstance(system, str):
        from symdisc.notation.reading import read_system

        reading = read_system(system, intake.symbols)
        intake.decimals |= reading.decimals
        intake.warnings += reading.warnings
        _check_one_period(reading.period, period, intake)
        if period is None and reading.discrete:
            period = PERIOD if reading.period is None else intake.period(reading.period)
        if reading.expr.is_Matrix:
            return matrix_from_reading(reading.expr, reading.written, period, delay, intake)
        expression, written = intake.expression(reading.expr, "The system"), reading.written
    elif isinstance(system, (list, tuple)) or getattr(system, "shape", ()) != ():
        raise ModelError("A list alone is not a system. Give both: tf(numerator, denominator).")
    else:
        expression = intake.expression(system, "The system")
    for warning in intake.warnings:
        warnings.warn(warning, SymdiscWarning, stacklevel=3)
    return checked(expression, period, delay, intake, written)


def _check_one_period(own: Expr | None, given: Expr | None, intake: Intake) -> None:
    if own is not None and given is not None and not own.is_Symbol and not is_zero(own - given):
        raise ModelError(
            f"The system has the period {intake.show(own)} already. Leave T out, or use d2d to "
            "change it."
        )


def checked(
    expression: Expr,
    period: Expr | None,
    delay: Expr,
    intake: Intake,
    written: Basic | None = None,
) -> TransferFunction:
    """Return the transfer function for an exact expression, or say why there is none."""
    if period is not None and not period.free_symbols and PERIOD in expression.free_symbols:
        expression = intake.expression(expression.xreplace({PERIOD: period}), "With this T, H")
        written = None
    symbols = expression.free_symbols
    if s in symbols and z in symbols:
        raise ModelError("The system has both s and z. Write it in one of them.")
    if s in symbols and period is not None:
        raise ModelError("A system in s has no period. To discretise it, use c2d(H, T).")
    if z in symbols and period is None:
        period = PERIOD
    variable = s if period is None else z
    if written is not None and written.free_symbols - symbols - {variable}:
        written = None  # its symbols are not the ones that were matched by name
    expression, inner_delay = split_delay(expression)
    delay = intake.delay(delay + inner_delay)
    _check_rational(expression, variable, intake)
    if written is not None and inner_delay != 0:
        powers = [(split_delay(base)[0], n) for base, n in written_powers(written)]
        above = product(*(power(base, n) for base, n in powers if n > 0))
        written = over(above, product(*(power(base, -n) for base, n in powers if n < 0)))
    if expression.has(I):
        expression, written = _made_real(expression, variable), None
    if period is not None and delay != 0:
        shift = power(z, -_whole_samples(delay, period, intake))
        written = product(shift, expression if written is None else written)
        expression, delay = release(written), S.Zero
    if (single := _as_one_fraction(expression, variable)) != expression:
        expression, written = single, expression if written is None else written
    for base, n in powers_in(expression):
        if n < 0 and is_zero(base):
            raise ModelError("The denominator is zero. Check its coefficients.")
    record = Record(intake.decimals, written, warnings=intake.warnings)
    return TransferFunction(expression, period, delay, record)


def _check_rational(expression: Expr, variable: Expr, intake: Intake) -> None:
    bounds = degree_bounds(expression, variable)
    if bounds is None:
        way_out = (
            "A delay must multiply the whole system, as in exp(-0.3s)/(s+1); discretise "
            "paths with different delays one at a time."
            if any(s in e.free_symbols for e in expression.atoms(exp))
            else "Write it as one polynomial over another, or approximate it by such a ratio."
        )
        raise ModelError(f"{intake.show(expression)} is not rational in {variable}. {way_out}")
    shift = bounds[1].get(z, 0)
    if shift > MAX_DELAY_SAMPLES:
        raise LimitError(f"The delay is over {MAX_DELAY_SAMPLES} samples. Use a longer period.")
    check_order(max(bounds[0] - shift, sum(bounds[1].values()) - shift))
    for part in expression.atoms(Function, Pow):
        irrational = not part.is_Pow or not part.exp.is_Integer
        if irrational and not part.free_symbols and not part.has(I, Root) and number(part).imag:
            raise ModelError(f"{intake.show(part)} is not real. A system needs real coefficients.")


def _whole_samples(delay: Expr, period: Expr, intake: Intake) -> int:
    samples = tidy(delay / period)
    if not samples.is_Integer:
        raise ModelError(
            f"A discrete delay must be whole samples, but {intake.show(delay)} is "
            f"{intake.show(samples)} periods. Put the delay in H(s) and use c2d."
        )
    if samples > MAX_DELAY_SAMPLES:
        raise LimitError(f"The delay is over {MAX_DELAY_SAMPLES} samples. Use a longer period.")
    return int(samples)


def _as_one_fraction(expression: Expr, variable: Expr) -> Expr:
    """Return a product of polynomial powers, unless it is a sampled sum too long for that."""
    fractions = sum_of_fractions(expression, variable)
    if fractions is None:
        return expression
    sections = [t for t in fractions.args if any(n < 0 and b.has(exp) for b, n in powers_in(t))]
    simple = all(is_polynomial(b, variable) for t in fractions.args for b, _ in powers_in(t))
    is_long = len(sections) > 3 or (len(sections) > 1 and fractions.has(Root))
    if is_long and simple and (fractions, 1) in powers_in(expression):
        return expression
    factors = []
    for base, n in powers_in(expression):
        if not is_polynomial(base, variable):
            ring = Ring([base], variable)
            base = ring.product(*ring.factors(base))
        if base == 0 and n < 0:
            raise ModelError("The denominator is zero. Check its coefficients.")
        factors.append(base**n)
    return Mul(*factors)


def _made_real(expression: Expr, variable: Expr) -> Expr:
    top, bottom = ([tidy(c) for c in side] for side in exact_fraction(expression, variable))
    if any(c.has(I) for c in top + bottom):
        raise ModelError(
            "The system has complex coefficients. Give complex poles and zeros in conjugate pairs."
        )
    return polynomial(top, variable) / polynomial(bottom, variable)


def _entries(values: Any, what: str, intake: Intake, real: bool = True) -> list[Expr]:
    several = isinstance(values, Iterable) and not isinstance(values, str)
    values = list(values) if several and getattr(values, "shape", None) != () else [values]
    check_order(len(values) - 1 - (MAX_DELAY_SAMPLES if real else -1))
    return [intake.constant(value, what, real) for value in values]


def _polynomial(coefficients: Any, variable: Expr, intake: Intake) -> Expr:
    if isinstance(coefficients, (str, Expr)):
        return intake.expression(coefficients, "A polynomial")
    entries = _entries(coefficients, "A coefficient", intake)
    if not entries:
        raise ModelError("A coefficient list is empty. Write [1] for the constant 1.")
    return polynomial(entries, variable)


def _real_factors(roots: list[Expr], variable: Expr, intake: Intake) -> list[Basic]:
    counts: dict[Expr, int] = {}
    while roots:
        root = roots.pop(0)
        factor = variable - root
        if root.has(I):
            conjugate = root.xreplace({I: -I})
            partner = next((r for r in roots if is_zero(r - conjugate)), None)
            if partner is None:
                raise ModelError(
                    f"{intake.show(root)} has no conjugate. Add {intake.show(conjugate)} as well."
                )
            roots.remove(partner)
            middle, last = _real(-root - conjugate), _real(root * conjugate)
            factor = polynomial([S.One, middle, last], variable)
        counts[factor] = counts.get(factor, 0) + 1
    return [power(factor, n) for factor, n in counts.items()]


def _real(expression: Expr) -> Expr:
    result = expanded(expression)
    return result.expand(complex=True) if result.has(I) else result
