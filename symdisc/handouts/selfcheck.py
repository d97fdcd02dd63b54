"""The notebook cells in which a student checks their own work."""

from __future__ import annotations

import re
from typing import Any

from symdisc.handouts import document as d
from symdisc.handouts.parts import Conversion
from symdisc.models.state_space import StateSpace
from symdisc.models.transfer_function import TransferFunction

OPENING = d.Cell("# Run this cell first. It makes the self-check cells work.\n%load_ext symdisc")


def can_be_checked(model: Any) -> bool:
    """Tell whether work on this system can be judged. Delays leave the order of states open."""
    if isinstance(model, StateSpace):
        return model.T is None and not model._is_delayed and model.A.rows > 0
    return model.T is None and isinstance(model, TransferFunction)


def check_cell(conversion: Conversion, letter: str) -> d.Cell:
    """Return a cell that states the problem to the checker and leaves room for the work."""
    words = [f'"{_typed(conversion.system)}"', "-m", conversion.method]
    if conversion.T != "T":
        words += ["-T", _quoted(conversion.T)]
    for name, value in conversion.options.items():
        flag = name.replace("_", "-")
        words.append(
            f"--{'no-' * (not value)}{flag}"
            if isinstance(value, bool)
            else f"--{flag} {_quoted(value)}"
        )
    part = f" for part ({letter})" if letter else ""
    names = "# Call the matrices Ad, Bd, Cd and Dd.\n" * isinstance(conversion.system, StateSpace)
    return d.Cell(
        f"%%symdisc_check {' '.join(words)}\n"
        f"# Type your work{part} here, one step a line, and run the cell.\n{names}"
    )


def _quoted(value: Any) -> str:
    text = " ".join(str(value).split())
    return text if re.fullmatch(r"[\w.]+", text) else f'"{text}"'


def _typed(model: Any) -> str:
    return "; ".join(line.strip().rstrip(";") for line in model.text().split("\n"))
