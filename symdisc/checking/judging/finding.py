"""What was found about one side of one statement."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.values.comparing import Comparison, Match
from symdisc.checking.values.expression import Expression, Side
from symdisc.errors import ParseError
from symdisc.notation.reading.syntax import Node


@dataclass
class Finding:
    """`status` is right, wrong, follows, unchecked, unreadable or undecided."""

    statement: int
    position: int
    status: str
    exercise: Exercise
    typed: Node | None = None  # the side as it was read
    expression: Expression | None = None
    against: Side | None = None  # what it was compared with
    variable: str = ""
    stage: str = ""  # which stage of the working it is, or was meant to be
    match: Match = Match.NONE
    free: tuple[Hashable, ...] = ()  # names that still have no value
    is_result: bool = False
    gives: tuple[str, ...] = ()  # the matrices of the result that it writes out
    is_recurrence: bool = False
    note: str = ""
    error: ParseError | None = None
    shown_by: Finding | None = None  # the line in which a wrong definition shows its effect

    def compared(self, other: Side | None = None, **options: Any) -> Comparison:
        """Return the comparison that was made, or one with something else."""
        other = self.against if other is None else other
        assert self.expression is not None and other is not None
        free = [*self.free, *options.pop("free", ())]
        return Comparison(self.exercise, self.expression, other, self.variable, free, **options)

    @property
    def uses(self) -> list[int]:
        """The statements whose definitions it rests on."""
        sides = [x for x in (self.expression, self.against) if isinstance(x, Expression)]
        return sorted({int(index) for side in sides for index in side.definitions})
