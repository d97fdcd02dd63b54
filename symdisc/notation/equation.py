"""What a page is made of: equations, sentences with mathematics in them, and tables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Eq, S

from symdisc.notation.build import visible
from symdisc.notation.nodes import Rounded

Sentence = tuple[str | Basic, ...]


@dataclass(frozen=True)
class Equation:
    """A chain of expressions that are all equal.

    Attributes
    ----------
    sides : tuple of sympy.Basic
        The expressions, left to right.
    note : str
        A few words set beside the equation.
    minor : bool
        Whether the brief level of detail leaves it out.

    Examples
    --------
    >>> import symdisc as sd
    >>> len(sd.derive("1/s").steps[0].equations[0].sides)
    2
    """

    sides: tuple[Basic, ...]
    note: str = ""
    minor: bool = False


@dataclass(frozen=True)
class Table:
    """Rows of sentences under a header."""

    header: tuple[Sentence, ...]
    rows: tuple[tuple[Sentence, ...], ...]


def equal(*sides: Any, note: str = "", minor: bool = False) -> Equation:
    """Return the equation with these sides, skipping any that is None."""
    return Equation(tuple(S(side) for side in sides if side is not None), note, minor)


def say(template: str, *parts: Any) -> Sentence:
    """Return a sentence with each ``{}`` filled by an expression, a string or a sentence."""
    first, *texts = template.split("{}")
    sentence: list[str | Basic] = [first]
    for part, text in zip(parts, texts, strict=True):
        sentence += [*(part if isinstance(part, tuple) else (part,)), text]
    return tuple(p if isinstance(p, (str, Basic)) else S(p) for p in sentence if p != "")


def stated_period(name: Basic, value: Basic) -> Sentence:
    """Return the sentence that gives the period its value."""
    unit = "" if value.free_symbols else " s"
    return say("The period is {}{}.", Eq(name, value, evaluate=False), unit)


def listed(items: Iterable[Any], last: str = " and ") -> Sentence:
    """Return items as "a, b and c"."""
    items = list(items)
    return say(", ".join(["{}"] * (len(items) - 1)) + last * (len(items) > 1) + "{}", *items)


def is_approximate(expression: Basic) -> bool:
    """Tell whether an expression shows a number that has been rounded."""
    return any(isinstance(e, Rounded) and not e.exact for e in visible(expression))
