"""Find the known mistake that reproduces a wrong line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.sides import matches
from symdisc.checking.mistakes import MISTAKES, holds
from symdisc.checking.mistakes.mistake import Mistake, Slip
from symdisc.checking.numerics.budget import Exhausted, allowing
from symdisc.checking.numerics.fraction import NotRational
from symdisc.checking.numerics.signals import Curve
from symdisc.checking.values.comparing import Match, digits_in
from symdisc.checking.values.expression import Expression, Known, Side
from symdisc.errors import LimitError


class Diagnosis(NamedTuple):
    mistake: Mistake
    detail: str = ""

    @property
    def text(self) -> str:
        return f"{self.mistake.lesson} {self.detail}".strip()


def outcomes(mistake: Mistake, finding: Finding) -> Iterator[tuple[Side, str]]:
    """Yield what the line would be, had the mistake been made in each of its ways."""
    exercise, goal = finding.exercise, finding.stage or "constant" * (not finding.variable)
    if mistake.quirk and isinstance(finding.against, Expression):
        yield Expression(finding.against.tree, mistake.id), ""
    key = (mistake.id, goal)
    if goal and key not in exercise.cache:
        exercise.cache[key] = [(_carried(x, goal), x.detail) for x in mistake.slips(exercise)]
    yield from exercise.cache.get(key, ())


def _carried(slip: Slip, goal: str) -> Known:
    def value(point: Any) -> Curve:
        if slip.stage.rstrip("!") == goal:
            return slip.value(point)
        if slip.stage.endswith("!") or not point.leads(slip.stage, goal):
            raise NotRational
        return point.carried(slip.stage, slip.value(point), goal)

    return Known(value)


def diagnose(finding: Finding, is_residue: bool = False) -> Diagnosis | None:
    """Return the most specific mistake that fits, or None. A cause is never guessed."""
    if is_residue:
        return Diagnosis(holds.RESIDUE)
    finding = finding.shown_by or finding
    if finding.expression is None:
        return None
    if finding.against is None and finding.stage and finding.variable:
        finding = replace(finding, against=Known.of(finding.stage))
    with allowing(5), suppress(Exhausted, LimitError):
        return _most_specific(finding)
    return None


def _most_specific(finding: Finding) -> Diagnosis | None:
    loose: dict[str, Diagnosis] = {}
    candidates = [mistake for mistake in MISTAKES if mistake.applies(finding)]
    for mistake in candidates:
        for outcome, detail in outcomes(mistake, finding):
            match = matches(finding.compared(outcome))
            if match >= Match.ROUNDED:
                return Diagnosis(mistake, detail)
            if match and all(digits_in(x) > 1 for x in finding.compared(outcome).typed.decimals):
                loose.setdefault(mistake.id, Diagnosis(mistake, detail))
    if len(loose) == 1:  # too few digits tell one mistake from another only if one alone fits
        return loose.popitem()[1]
    if finding.against is None:
        return None
    return next((Diagnosis(mistake) for mistake in candidates if mistake.shows(finding)), None)
