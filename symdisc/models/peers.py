"""Take in models from python-control, SciPy and SymPy's control module, without importing them."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Symbol

from symdisc.algebra.symbols import T as PERIOD
from symdisc.algebra.symbols import s, z
from symdisc.errors import ModelError
from symdisc.models.construct import tf, zpk
from symdisc.models.state_construct import ss

_MODULES = ("control.", "scipy.signal.", "sympy.physics.control.")


def is_peer(system: Any) -> bool:
    """Tell whether an object is another tool's model."""
    return any(kind.__module__.startswith(_MODULES) for kind in type(system).__mro__)


def from_peer(system: Any, period: Expr | None = None) -> Any:
    """Return another tool's model as ours. `period` serves if it states none."""
    if type(system).__module__.startswith("sympy"):
        return _from_sympy(system, period)
    stated = getattr(system, "dt", None)
    period = (period or PERIOD) if stated is True else stated or None
    if hasattr(system, "A"):
        return ss(system.A, system.B, system.C, system.D, T=period)
    if hasattr(system, "gain"):
        return zpk(system.zeros, system.poles, system.gain, T=period)
    if not hasattr(system, "num"):
        raise ModelError(
            f"A {type(system).__name__} has no formula. Give a transfer function or state space."
        )
    if hasattr(system, "ninputs"):
        pairs = [zip(*row, strict=True) for row in zip(system.num, system.den, strict=True)]
        rows = [[tf(b, a, T=period) for b, a in row] for row in pairs]
    else:
        numerators = system.num if system.num.ndim == 2 else [system.num]
        rows = [[tf(b, system.den, T=period)] for b in numerators]
    return _joined(rows)


def _joined(rows: list[list[Any]]) -> Any:
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else tf(rows)


def _from_sympy(system: Any, period: Expr | None) -> Any:
    period = getattr(system, "sampling_time", None) or period
    if not hasattr(system, "state_matrix"):
        system = system.doit()  # Series, Parallel and Feedback
    if hasattr(system, "state_matrix"):
        matrices = (
            getattr(system, f"{x}_matrix") for x in ("state", "input", "output", "feedforward")
        )
        return ss(*matrices, T=period)
    if not hasattr(system, "num"):
        return _joined([[_from_sympy(entry, period) for entry in row] for row in system.args[0]])
    discrete = system.var.name == "z" or period is not None
    variable: dict[Symbol, Symbol] = {system.var: z if discrete and system.var.name != "s" else s}
    return tf(
        (system.num / system.den).xreplace(variable), T=period or (PERIOD if discrete else None)
    )
