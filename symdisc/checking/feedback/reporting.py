"""Turn the findings on a page of work into a report."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mpmath import mp

from symdisc.checking.feedback.correction import corrected
from symdisc.checking.feedback.diagnosis import Diagnosis, diagnose
from symdisc.checking.feedback.differences import describe
from symdisc.checking.feedback.display import shown
from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.judge import Judge
from symdisc.checking.mistakes import anywhere
from symdisc.checking.report import Line, Report
from symdisc.checking.values.comparing import Match
from symdisc.errors import ParseError

_WORST_FIRST = ("unreadable", "wrong", "undecided", "follows", "right", "unchecked")
_SIGNS = {"=": "=", "≈": r"\approx", "→": r"\to"}


class Answers:
    """The corrected line and the full solution, which are worked out only if they are asked for."""

    def __init__(self, marked: Marked) -> None:
        self._marked: Marked | None = marked
        self._kept: tuple[Any, Any] | None = None

    def _both(self) -> tuple[Any, Any]:
        if self._kept is None:
            assert self._marked is not None
            exercise = self._marked.judge.whole
            with mp.workprec(exercise.precision):
                self._kept = self._marked.correction(), exercise.derivation
        return self._kept

    def correction(self) -> Any:
        return self._both()[0]

    def solution(self) -> Any:
        return self._both()[1]

    def __getstate__(self) -> dict[str, Any]:
        return {"_marked": None, "_kept": self._both()}


@dataclass
class Marked:
    """The findings under one convention."""

    judge: Judge
    findings: list[Finding]

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(i + 1 for i, character in enumerate(self.judge.work) if character == "\n")]

    def line_of(self, position: int) -> int:
        return bisect_right(self.line_starts, position)

    @cached_property
    def fault(self) -> Finding | None:
        """The first side that is wrong, unreadable or undecided, preferring a certain fault."""
        for statuses in (("wrong", "unreadable"), ("undecided",)):
            faults = [x for x in self.findings if x.status in statuses]
            if faults:
                return min(faults, key=lambda x: x.position)
        return None

    @cached_property
    def results(self) -> list[Finding]:
        return self.judge.whole.reached([x for x in self.findings if x.status == "right"])

    @cached_property
    def lookalike(self) -> str:
        """Which other method a rounded result is exactly, so that its digits prove nothing."""
        results = [x for x in self.findings if x.is_result and x.status == "right"]
        if not results or any(x.match == Match.EXACT for x in results):
            return ""
        return anywhere.rule_giving_exactly(results[-1])

    @cached_property
    def verdict(self) -> str:
        if self.fault:
            return "incorrect" if self.fault.status == "wrong" else self.fault.status
        if not self.results:
            return "incomplete"
        coarse = any(x.match == Match.COARSE for x in self.results)
        return "imprecise" if coarse or self.lookalike else "correct"

    def rank(self) -> tuple[int, int]:
        """Return how well the work suits this convention. Lower is better."""
        faults = sum(x.status == "wrong" for x in self.findings)
        reached = self.judge.whole.reached([x for x in self.findings if x.status == "right"])
        return faults, -len(reached)

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        if self.verdict != "incorrect" or self.fault is None:
            return None
        head = self.judge.heads[self.fault.statement]
        is_residue = (
            head.kind == "name" and self.fault.exercise.constants.role(head.name) == "residue"
        )
        return diagnose(self.fault, is_residue and not self.fault.variable)

    def correction(self) -> Any:
        if self.verdict == "incorrect" and self.fault:
            head = self.judge.heads[self.fault.statement]
            line = corrected(self.fault, head.name if head.kind == "name" else "")
            if line is not None:
                return f"Line {self.line_of(self.fault.position)} should be:", line
        if self.verdict in ("incorrect", "imprecise", "incomplete"):
            return "The result should be:", self.judge.whole.result
        return None

    def report(self, feedback: str) -> Report:
        fault, verdict, diagnosis = self.fault, self.verdict, self.diagnosis
        number = self.line_of(fault.position) if fault else None
        headline, hint = self.words(number)
        excerpt = ""
        if fault and fault.error:
            excerpt = str(ParseError("", fault.error.text, fault.error.position)).lstrip("\n")
        convention = self.judge.whole.convention
        notes = [f"Convention used: {convention}. The other is right too."] * bool(
            convention and self.results and not fault
        )
        return Report(
            verdict,
            number if verdict == "incorrect" else None,
            diagnosis.mistake.id if diagnosis else None,
            tuple(self.lines()),
            hint,
            (*self.judge.whole.system._record.warnings, *notes),
            feedback,
            headline,
            excerpt,
            Answers(self),
        )

    def words(self, number: int | None) -> tuple[str, str]:
        """Return the headline and the hint."""
        fault = self.fault
        if fault and fault.status == "wrong":
            hint = self.diagnosis.text if self.diagnosis else describe(fault)
            return f"Incorrect. The first wrong line is line {number}.", hint
        if fault and fault.error:
            return f"Unreadable. Line {number} cannot be read.", fault.error.reason
        if fault:
            return f"Undecided. Line {number} could not be checked.", fault.note
        if not self.findings:
            return "Incomplete. There is no work yet.", self.missing()
        if self.verdict == "incomplete":
            return (
                "Incomplete. Nothing is wrong so far, but the result is not reached.",
                self.missing(),
            )
        if self.verdict == "correct":
            return "Correct.", ""
        hint = (
            "Keep at least three significant digits, and more in the lines that lead to the result."
        )
        if self.lookalike:
            hint = f"To these digits it is exactly what {self.lookalike} gives. Type more digits."
        return "Imprecise. The result is right to the digits typed, but they are too few.", hint

    def missing(self) -> str:
        open_names = [key[1] for x in self.findings if x.stage == "result" for key in x.free]  # type: ignore[index]
        if open_names:
            return f"Give {' and '.join(dict.fromkeys(open_names))} a value."
        if self.judge.exercise is not self.judge.whole:
            return "The problem has symbols, so give the result in them before putting numbers in."
        return self.judge.whole.wanted([x for x in self.findings if x.status == "right"])

    def lines(self) -> list[Line]:
        typed = self.judge.work.split("\n")
        readings: dict[int, list[tuple[str, str]]] = {}
        found: dict[int, list[Finding]] = {}
        for index, statement in enumerate(self.judge.statements):
            own = [x for x in self.findings if x.statement == index]
            as_read = {x.typed.position: x.typed for x in own if x.typed}
            for i, side in enumerate(statement.sides if own else ()):
                positions = [x.position for x in side.walk() if x.position >= 0]
                first, last = self.line_of(min(positions)), self.line_of(max(positions))
                text, latex = shown(as_read.get(side.position, side))
                sign = statement.signs[i - 1] if i else ";" * (first in readings)
                readings.setdefault(first, []).append(_signed(sign, text, latex))
                mine = [x for x in own if x.typed and x.typed.position == side.position]
                for number in range(first, last + 1):
                    before = [
                        x for x in mine if x.status != "wrong" or self.line_of(x.position) <= number
                    ]
                    found.setdefault(number, []).extend(before)
            for finding in own:
                found.setdefault(self.line_of(finding.position), []).append(finding)
        return [
            _line(number, typed[number - 1], readings.get(number, []), found[number])
            for number in sorted(found)
            if typed[number - 1].strip()
        ]


def _signed(sign: str, text: str, latex: str) -> tuple[str, str]:
    if sign == ";":
        return f"; {text}", rf",\quad {latex}"
    return (f" {sign} {text}", f" {_SIGNS[sign]} {latex}") if sign else (text, latex)


def _line(
    number: int, typed: str, parts: Sequence[tuple[str, str]], found: Sequence[Finding]
) -> Line:
    status = min((x.status for x in found), key=_WORST_FIRST.index, default="unchecked")
    notes = [x.note for x in found if x.status in ("right", "unchecked")]
    if status == "right" and any(x.match == Match.COARSE and x.stage for x in found):
        notes.append("It is right to the digits typed, which are few.")
    text, latex = ("".join(part[i] for part in parts).strip() for i in (0, 1))
    return Line(number, typed, text, latex, status, " ".join(dict.fromkeys(filter(None, notes))))
