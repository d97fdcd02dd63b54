"""What a mistake is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from symdisc.checking.judging.finding import Finding
from symdisc.checking.numerics.signals import Curve
from symdisc.checking.reference.exercise import Exercise


class Slip(NamedTuple):
    """One way to make a mistake: the stage that it spoils, and that stage's value at a point."""

    stage: str
    value: Callable[..., Curve]
    detail: str = ""


@dataclass(frozen=True)
class Mistake:
    """A stable id, a sentence that teaches, and the ways in which the mistake is made.

    A spoiled stage is carried forward, so one slip in the rule explains a wrong H(z) too.
    `quirk` says to make the mistake while evaluating the other side of the student's equation.
    `shows` is for mistakes with no one value, such as any wrong gain. `applies` limits the lines.
    """

    id: str
    lesson: str
    slips: Callable[[Exercise], Iterable[Slip]] = lambda exercise: ()
    quirk: bool = False
    shows: Callable[[Finding], bool] = lambda finding: False
    applies: Callable[[Finding], bool] = lambda finding: True


def constant(value: Callable[..., Any], detail: str = "") -> Slip:
    """Return a slip in a single number, such as K or e^(-aT)."""
    return Slip("constant", lambda point: lambda _: value(point), detail)
