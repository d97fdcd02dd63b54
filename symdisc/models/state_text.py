"""Cut pasted MATLAB, or a printed model, into the text of each matrix."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from symdisc.algebra.limits import MAX_TEXT
from symdisc.algebra.matrices import MAX_STATES, Matrix, identity, zeros
from symdisc.errors import LimitError, ParseError
from symdisc.models.values import Intake

_START = re.compile(r"(?<!\w)ss\s*\(|(^|[\n;,])\s*(A|D)\s*[=≈]\s*\[")
_ANOTHER_SYSTEM = re.compile(r"(?<!\w)(tf|zpk|filt)\s*\(")
_CALL = re.compile(r"(?:\w+\s*=\s*)?(?:\w+\.)?ss\s*\((.*)\)", re.DOTALL)
_ASSIGNMENT = re.compile(r"([^\W\d]\w*)\s*[=≈]\s*(.+)", re.DOTALL)
_REMARK = re.compile(
    r"(input|output|internal) delay:\s*(.+)|sample time:\s*(.+?)(?: seconds)?", re.I
)
_OPTION = re.compile(r"""['"](?:(input|output|internal)delay|ts)['"]""", re.I)
_FILLED = re.compile(r"(eye|zeros|ones)\(\s*(\d{1,6})\s*(?:,\s*(\d{1,6})\s*)?\)")
_TABLE = re.compile(
    r"(?<![\w.])(?:\w{1,40}\.)?([A-Da-d]) =[ \t\r]*\n(?:[ \t]+[xu]\d+)+[ \t\r]*\n"
    r"((?:[ \t]*[xy]\d+[ \t].*\n?)+)"
)
_USAGE = "Write it as ss([0 1; -2 -3], [0; 1], [1 0], 0), with any period last."


@dataclass
class StateText:
    """The parts of a model, still as text. `values` are the other assignments, in order."""

    matrices: list[str | None] = field(default_factory=list)
    period: str | None = None
    delays: dict[str, str] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)


def is_state_text(text: str) -> bool:
    """Tell whether a text describes a state-space model."""
    short = len(text) <= MAX_TEXT
    return (
        short
        and bool(_START.search(text) or _TABLE.search(text))
        and not _ANOTHER_SYSTEM.search(text)
    )


def matrix_from_text(text: str, intake: Intake) -> Matrix:
    """Read a matrix, which may be ``[]``, transposed with ', or eye, zeros or ones."""
    from symdisc.notation.reading import read_matrix

    text = text.strip().rstrip(";")
    if text.endswith(("]'", ")'")):
        return matrix_from_text(text[:-1], intake).T
    if re.fullmatch(r"\[\s*\]", text):
        return zeros(0, 0)
    if filled := _FILLED.fullmatch(text):
        rows, columns = int(filled[2]), int(filled[3] or filled[2])
        if max(rows, columns) > MAX_STATES:
            raise LimitError(f"{text} is larger than {MAX_STATES}×{MAX_STATES}. Reduce the model.")
        if filled[1] == "eye":
            return identity(max(rows, columns))[:rows, :columns]
        return Matrix(rows, columns, [int(filled[1] == "ones")] * (rows * columns))
    if inside := re.search(r"(?<!\w)(eye|zeros|ones|diag|inv)\s*\(", text):
        reason = f"{inside[1]}(...) cannot stand here. Write out the entries of the matrix."
        raise ParseError(reason, text, inside.start())
    reading = read_matrix(text, intake.symbols)
    intake.decimals |= reading.decimals
    intake.warnings += reading.warnings
    intake.know(reading.expr)
    return reading.expr


def _split(text: str, separators: str, whole: str) -> list[str]:
    """Cut at the separators that lie outside all brackets."""
    parts, opened, start = [], [], 0
    for i, character in enumerate(text):
        if character in "([{":
            opened.append(i)
        elif character in ")]}" and opened:
            opened.pop()
        elif character in separators and not opened:
            parts.append(text[start:i].strip())
            start = i + 1
    if opened:
        raise ParseError("This bracket is never closed.", whole, whole.find(text) + opened[-1])
    return [*parts, text[start:].strip()]


def _from_tables(text: str) -> str:
    """Rewrite a model as MATLAB or Octave prints it, one labelled table for each matrix."""

    def assignment(table: re.Match[str]) -> str:
        rows = [row.split()[1:] for row in table[2].splitlines() if row.strip()]
        return f"{table[1].upper()} = [{'; '.join(', '.join(row) for row in rows)}]\n"

    text = re.sub(
        r"(?m)^\s*(\w+ =|(Continuous|Discrete)-time.*model\.|Model Properties)\s*$",
        "",
        _TABLE.sub(assignment, text),
    )
    return re.sub(r"(?m)^\s*Sampling time:(.*) s$", r"Sample time:\1", text)


def read_state_text(text: str) -> StateText:
    """Read assignments such as ``A = [0 1; -2 -3]``, with or without a last ``ss(A, B, C, D)``."""
    text = re.sub(r"%.*|\.\.\.\s*\n", lambda match: " " * len(match[0]), text)
    text = _from_tables(text) if _TABLE.search(text) else text
    found, arguments = StateText(), None
    for statement in filter(None, _split(text, ";,\n", text)):
        if arguments is None and (call := _CALL.fullmatch(statement)):
            arguments = _split(call[1], ",", text)
        elif remark := _REMARK.fullmatch(statement):
            if remark[1]:
                found.delays[remark[1].lower()] = remark[2]
            else:
                found.period = remark[3]
        elif arguments is None and (assignment := _ASSIGNMENT.fullmatch(statement)):
            found.values[assignment[1]] = assignment[2]
        else:
            raise ParseError(f"This is not part of a model. {_USAGE}", text, text.rfind(statement))
    if arguments is None:
        found.matrices = [found.values.pop(name, None) for name in "ABCD"]
        if stray := next((n for n, value in found.values.items() if "[" in value), None):
            reason = f"{stray} is not used. Call the matrices A, B, C and D."
            raise ParseError(reason, text, text.rfind(stray))
    else:
        _take_arguments(found, arguments, text)
    return found


def _take_arguments(found: StateText, arguments: list[str], text: str) -> None:
    count = next((i for i, a in enumerate(arguments) if a[:1] in ("'", '"')), len(arguments))
    if count not in (4, 5) or "" in arguments:
        raise ParseError(_USAGE, text, text.rfind("ss"))
    given = [found.values.get(argument, argument) for argument in arguments]
    found.values = {n: v for n, v in found.values.items() if "[" not in v}
    if given[:4] == list("ABCD"):
        reason = "A, B, C and D have no values. Paste the lines that assign them as well."
        raise ParseError(reason, text, text.rfind("ss"))
    found.matrices = [*given[:4]]
    found.period = given[4] if count == 5 else found.period
    for i in range(count, len(given), 2):
        option = _OPTION.fullmatch(given[i])
        if not option or i + 1 == len(given):
            reason = "Expected 'InputDelay', 'OutputDelay', 'InternalDelay' or 'Ts', and a value."
            raise ParseError(reason, text, text.rfind(given[i]))
        if option[1]:
            found.delays[option[1].lower()] = given[i + 1]
        else:
            found.period = given[i + 1]
