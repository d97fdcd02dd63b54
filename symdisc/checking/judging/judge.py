"""Judge each statement of a page of work on its own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from symdisc.checking.judging.definitions import judge_constant, matches_constant, with_full_value
from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.heads import Head, heads_of
from symdisc.checking.judging.labels import is_part, stages_for
from symdisc.checking.judging.scope import RESULT_NAME, Linker, Scope
from symdisc.checking.judging.sides import (
    Member,
    has_own_decimals,
    with_names_checked,
    with_rounding_carried,
)
from symdisc.checking.numerics.budget import Exhausted
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.values import trees
from symdisc.checking.values.comparing import Match
from symdisc.checking.values.evaluation import shows_rounding
from symdisc.checking.work.statements import SIGNAL, Statement
from symdisc.errors import ParseError, SymdiscError
from symdisc.notation.reading.sizes import exact_number
from symdisc.notation.reading.syntax import Node


class Judge:
    """Holds one page of work while it is judged under one convention."""

    def __init__(self, exercise: Exercise, work: str, statements: Sequence[Statement]) -> None:
        self.whole, self.work, self.statements = exercise, work, statements
        self.exercise = exercise  # with any values that the work has given to symbols so far
        self.heads = heads_of(statements, exercise.parameters)
        self.scope = Scope(work, self.heads, self.value_of)
        self.judged: dict[int, list[Finding]] = {}
        self.values: dict[int, Node] = {}
        self.begun: set[int] = set()

    def run(self) -> list[Finding]:
        findings = []
        for index, statement in enumerate(self.statements):
            found = self.findings(index)
            findings += [] if statement.aside else found
        return findings

    def value_of(self, index: int) -> Node | None:
        """Return what a statement defines, unless that is the very thing being worked out."""
        if index not in self.begun:
            self.findings(index)
        return self.values.get(index)

    def findings(self, index: int) -> list[Finding]:
        if index not in self.judged:
            self.begun.add(index)
            statement = self.statements[index]
            failed = Finding(index, statement.start, "unreadable", self.exercise)
            try:
                if statement.error:
                    raise statement.error
                found = [with_names_checked(x, self.work) for x in self.statement(index)]
            except ParseError as error:
                found = [replace(failed, error=error, position=error.position or statement.start)]
            except (Exhausted, RecursionError):
                found = [replace(failed, status="undecided", note="It is too large to check.")]
            self.judged[index] = found
        return self.judged[index]

    def earlier(self, index: int, own: Sequence[Finding] = ()) -> list[Finding]:
        return [x for i in sorted(self.judged) if i < index for x in self.judged[i]] + list(own)

    def carried(self, finding: Finding, own: Sequence[Finding]) -> Finding:
        earlier = self.earlier(finding.statement, own) if finding.status == "wrong" else []
        inexact = [x for x in earlier if x.typed and x.match != Match.EXACT]
        rounded = [
            number
            for x in inexact
            for number in (x.typed.walk() if x.typed else ())
            if number.kind == "number" and not number.value.isdigit()
            if x.match or x.note or not self.exercise.is_exact(number)
        ]
        return with_rounding_carried(finding, earlier, rounded)

    def members(self, index: int, sides: Sequence[Node]) -> list[Member]:
        def link(side: Node, later: bool) -> Node:
            linker = Linker(self.scope, self.exercise, index, later)
            if self.heads[index].kind == "signals":
                return linker.equation(self.statements[index].sides[0], side)
            return linker.link(side)

        return [Member(index, side, self.exercise, link) for side in sides]

    def plain_members(
        self,
        index: int,
        sides: Sequence[Node],
        later: bool = False,
        exercise: Exercise | None = None,
    ) -> list[Member]:
        """Return sides that are not to be solved for H(z), whatever signals they hold."""
        exercise = exercise or self.exercise
        linker = Linker(self.scope, exercise, index, later, plain=True)
        return [Member(index, side, exercise, lambda x, _: linker.link(x)) for side in sides]

    def statement(self, index: int) -> list[Finding]:
        head, sides = self.heads[index], self.statements[index].sides
        if special := self.exercise.special_statement(self, index):
            return special
        labelled = head.kind in ("function", "name", "signals")
        members = self.members(index, sides[1:] if labelled else sides)
        if head.kind == "given":
            return self.given(index, members)
        if head.kind == "variable":
            return self.variable(index, members)
        constant = not any(member.variable for member in members)
        if constant and not self.claims_constant_result(index):
            return self.constants(index, members)
        return self.functions(index, members)

    def given(self, index: int, members: list[Member]) -> list[Finding]:
        """Judge T = 0.5. If the problem leaves T a symbol, what follows is a special case of it."""
        name, last = members[0].expression.tree.value, members[-1].typed
        period = self.exercise.request.T
        symbol = name if name != trees.PERIOD.value else period.name if period.is_Symbol else ""
        if symbol and last.kind == "number" and not self.statements[index].aside:
            try:
                self.exercise = self.exercise.with_value(symbol, exact_number(last.value))
            except SymdiscError as error:
                return [members[-1].finding("wrong", str(error))]
            return [members[-1].finding("unchecked", "The lines below are judged for this value.")]
        return self.identity(members, 0)[1:]

    def variable(self, index: int, members: list[Member]) -> list[Finding]:
        """Judge a rule such as s = (z - 1)/T, or a point such as s = -1."""
        name, rest = self.heads[index].variable, members[1:]
        if any(member.variable for member in rest):
            is_rule = name == "s" and "rule" in self.exercise.stages("z")
            found = self.staged(rest, "rule", "z") if is_rule else self.identity(members, 0)[1:]
            if is_rule and found[0].status == "wrong" and self.prewarps_the_plant():
                return self.staged(rest, "plain rule", "z")
            return [replace(x, stage="rule") if name == "s" else x for x in found]
        if name == "z" and not any(member.expression.unknowns for member in rest):
            found, anchor = judge_constant(self, "p", rest)
            if not found[anchor].match and not matches_constant(rest[anchor], "", lenient=True):
                found[anchor] = replace(found[anchor], status="wrong", stage="constant")
            return found
        return self.identity(rest, 0)

    def prewarps_the_plant(self) -> bool:
        """Whether the work moves the frequencies of H(s), and so goes on with the plain rule."""
        in_s = [
            i
            for i, head in enumerate(self.heads)
            if head.variable == "s" and head.kind == "function"
        ]
        judged = [self.findings(i) for i in in_s if i in self.judged or i not in self.begun]
        return any(x.stage == "prewarped plant" for found in judged for x in found)

    def claims_constant_result(self, index: int) -> bool:
        head = self.heads[index]
        if head.kind in ("function", "signals"):
            return True
        if head.kind == "name":
            return bool(RESULT_NAME.fullmatch(head.name)) and not self.exercise.has_matrices
        return len(self.statements) == 1 and len(self.statements[0].sides) == 1

    def constants(self, index: int, members: list[Member]) -> list[Finding]:
        if "→" in self.statements[index].signs:  # -1 -> e^-T
            return [x for member in members for x in self.image_or_root(member)]
        found, anchor = judge_constant(self, self.heads[index].name, members)
        if self.heads[index].kind == "name":
            tree = _value(members, found, anchor)
            self.values[index] = with_full_value(tree, self.heads[index].name, self.exercise)
        return found

    def image_or_root(self, member: Member) -> list[Finding]:
        if member.expression.unknowns or any(
            x.value == "infinity" for x in member.expression.nodes
        ):
            return [member.finding("unchecked")]
        known = matches_constant(member, "", lenient=True)
        return [
            member.finding("right") if known else replace(member.finding("wrong"), stage="constant")
        ]

    def identity(self, members: Sequence[Member], anchor: int) -> list[Finding]:
        """Compare every side with one of them, which is itself taken as it stands."""
        found: list[Finding] = []
        for i, member in enumerate(members):
            if i == anchor:
                found.append(member.finding("right" if len(members) > 1 else "unchecked"))
                continue
            finding = member.against(members[anchor].expression)
            if finding.status == "wrong" and i - 1 > anchor and found[-1].status == "right":
                stepwise = member.against(members[i - 1].expression)
                finding = stepwise if stepwise.status == "right" else finding
            found.append(self.carried(finding, found))
        return found

    def staged(self, members: Sequence[Member], stage: str, variable: str) -> list[Finding]:
        """Compare every side with one stage. A side in a later variable may be a later stage."""
        found: list[Finding] = []
        for member in members:
            finding = self.carried(member.against_stage(stage, variable), found)
            if member.variable not in ("", variable) and (
                finding.status != "right" or member.variable == "z"
            ):
                stages = self.exercise.stages(member.variable)[:1] if variable != "z" else []
                other = [
                    self.carried(member.against_stage(x, member.variable), found) for x in stages
                ]
                finding = min([*other, finding], key=lambda x: x.status != "right")
            found.append(finding)
        return found

    def recognised(self, index: int, members: Sequence[Member]) -> tuple[str, str] | None:
        """Return the stage that some side of the statement is, and its variable."""
        head = self.heads[index]
        computed = [member for member in members[:1] if member.expression.is_unfinished]
        fixed = RESULT_NAME.fullmatch(head.name) and head.kind != "signals"
        for lenient in (False, True):
            if lenient and head.name not in ("F", "G", "X", "Y") and is_part(self, index, members):
                break
            for member in members if fixed or not computed else computed:
                variable = self.variable_of(head, member)
                if lenient and not has_own_decimals(member.expression):
                    continue
                for stage in stages_for(self, index, variable)[: 2 if lenient else None]:
                    finding = member.against_stage(stage, variable)
                    finding = self.carried(finding, ()) if lenient else finding
                    others = {x for m in members if m is not member for x in m.expression.unknowns}
                    is_template = member.variable and not others & member.expression.unknowns.keys()
                    if finding.status == "right" and (not finding.free or is_template):
                        return stage, variable
        return None

    def variable_of(self, head: Head, member: Member) -> str:
        if head.variable == "z" or not member.variable:
            return head.variable or "z"
        return member.variable

    def functions(self, index: int, members: list[Member]) -> list[Finding]:
        head = self.heads[index]
        stage, variable = self.recognised(index, members) or ("", "")
        first = next((member for member in members if member.variable), members[0])
        if not stage and not is_part(self, index, members):
            variable = self.variable_of(head, first)
            stage = next(iter(stages_for(self, index, variable, meant=True)), "")
        found = self.staged(members, stage, variable) if stage else self.side_work(index, members)
        if head.kind and (head.name != "H" or head.kind == "name"):
            self.values[index] = _value(members, found)
        for finding, member in zip(found, members, strict=True):
            finished = not member.expression.is_unfinished and not finding.free
            in_z = member.expression.variables <= {"z"} and self.exercise is self.whole
            finding.is_result = finding.stage == "result" and finished and in_z
            finding.is_recurrence = head.kind == "signals"
        return found

    def side_work(self, index: int, members: list[Member]) -> list[Finding]:
        """Judge a statement that is no stage of the working: its sides must agree."""
        head, statement = self.heads[index], self.statements[index]
        if "→" in statement.signs and self.exercise.kind == "matched":
            found = self.identity(members, 0)  # a factor and its image differ by a gain
            return [replace(x, status="unchecked") if x.status == "wrong" else x for x in found]
        if not head.kind and statement.sides[-1][:2] == ("number", "0") and len(members) == 2:
            return [member.finding("unchecked") for member in members]  # s + 1 = 0 is to be solved
        if head.kind == "function" and self.is_sampled_part(index):
            label = self.members(index, statement.sides[:1])
            return self.identity(label + members, 0)[1:]
        return self.identity(members, 0)

    def is_sampled_part(self, index: int) -> bool:
        """Whether this is y_1(kT), for a y_1(t) that the work has defined."""
        head, label = self.heads[index], self.statements[index].sides[0].bare()
        name = re.sub(f"^{SIGNAL}", "", label.value)
        return head.variable == "k" and any(
            i < index for i in self.scope.definers(name, "function", "t")
        )


def _value(members: Sequence[Member], found: Sequence[Finding], anchor: int | None = None) -> Node:
    """Return what a chain defines: its last exact side, which is the furthest worked out."""
    right = [i for i, x in enumerate(found) if x.status == "right" and not x.free]
    exact = [i for i in right if found[i].match == Match.EXACT]
    best = exact[-1] if exact else anchor if anchor is not None else right[0] if right else 0
    expression = members[best].expression
    is_exact = exact and not any(map(shows_rounding, expression.decimals))
    return trees.exactly(expression.tree) if is_exact else expression.tree
