"""Where the poles went, and what a reader must be warned of: for every kind of model."""

from __future__ import annotations

from collections.abc import Sequence

from mpmath import mp
from sympy import Expr

from symdisc.algebra.factored import Factor, all_roots
from symdisc.algebra.precise import Number, numbers
from symdisc.methods.working import Working
from symdisc.notation.build import decimal
from symdisc.notation.printing import to_text

BITS = 220


def signs(margins: Sequence[Number]) -> tuple[int, int]:
    """Return how many of the margins are negative, and how many positive."""
    tiny = mp.ldexp(1, 30 - BITS)
    return sum(v < -tiny for v in margins), sum(v > tiny for v in margins)


def stability_lost(poles: Sequence[Expr], place: str, period_helps: bool = True) -> str:
    """Return the warning that a pole is now on or outside the unit circle, with a true cure."""
    undamped = any(p.imag and signs([p.real]) == (0, 0) for p in numbers(poles, bits=BITS))
    cure = "Shorten the period, or use" if period_helps else "Use"
    if undamped and period_helps:
        cure = "No period is short enough for an undamped pole. Use"
    return f"Stability was lost: a pole now lies {place} the unit circle. {cure} Tustin's rule."


def aliasing(working: Working, poles: Sequence[Expr]) -> list[str]:
    """Return a warning if z = e^(sT) folds one of these numerical poles."""
    period, digits = working.problem.T, working.problem.digits
    if not working.exponential_map or not poles or period.free_symbols:
        return []
    with mp.workprec(BITS):
        fastest = max(abs(p.imag) for p in numbers(poles, bits=BITS))
        nyquist = mp.pi / numbers([period], bits=BITS)[0].real
        if signs([fastest / nyquist - 1])[0]:
            return []
        mode, limit, longest = (
            to_text(decimal(x, digits)) for x in (fastest, nyquist, mp.pi / fastest)
        )
    return [
        f"The mode at {mode} rad/s is not below the Nyquist frequency, {limit} rad/s, so it is "
        f"aliased. To keep it, take a period under {longest} s."
    ]


def hidden_instability(cancelled: Sequence[Factor]) -> list[str]:
    """Return a warning if a factor that was cancelled has a root in the right half-plane."""
    roots = [root for root in all_roots(cancelled) if not root.free_symbols]
    if not signs([p.real for p in numbers(roots, bits=BITS)])[1]:
        return []
    return [
        "The cancelled factor has an unstable root. H(z) does not show that mode, but a system "
        "built this way still has it."
    ]
