"""Move the blame from a wrong line to the definition that made it wrong, and mark what follows."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from mpmath import mp

from symdisc.checking import carrying
from symdisc.checking.comparing import Match, half_unit
from symdisc.checking.definitions import matches_constant, nearest_constant, value_and_spread
from symdisc.checking.evaluation import typed_value
from symdisc.checking.expression import Expression
from symdisc.checking.finding import Finding
from symdisc.checking.judge import Judge
from symdisc.checking.labels import stages_for
from symdisc.checking.sides import NO_VALUE, has_other_gain, matches
from symdisc.checking.trees import NOWHERE
from symdisc.notation.reading.syntax import Node

_MOST_SPOTS = 80


def spots(
    nodes: Sequence[Node], numbers: Sequence[Node]
) -> Iterator[tuple[tuple[Hashable, ...], Node]]:
    """Yield each place where one slip could be mended: a number, or the factor of a term."""
    yield from ((("number", x.position), x) for x in numbers[:_MOST_SPOTS])
    terms = [x for node in nodes if node.kind == "sum" for x in node.children if x.position >= 0]
    yield from ((("term", x.position, x.depth), x) for x in terms[:_MOST_SPOTS])


class Blame:
    """Looks over all the findings of a page of work, and changes them in place."""

    def __init__(self, judge: Judge, findings: list[Finding]) -> None:
        self.judge, self.findings = judge, findings
        self.culprits: set[int] = set()

    def run(self) -> None:
        for finding in self.findings:
            if finding.status == "wrong" and finding.against is not None:
                self.trace(finding)
        for index, head in enumerate(self.judge.heads):
            if head.kind in ("name", "function") and self.is_stray(index):
                self.accuse(index)
        self.repeated_residues()
        self.restatements()
        for i, finding in enumerate(self.findings):
            wrong = [x for x in self.findings[:i] if x.status in ("wrong", "follows")]
            if wrong and self.follows(finding, wrong):
                finding.status = "follows"
        first = next((x for x in self.findings if x.status == "wrong"), None)
        if first and first.against is not None and not first.shown_by:
            self.locate(first)

    def own(self, index: int) -> list[Finding]:
        return [x for x in self.findings if x.statement == index]

    def users(self, index: int) -> list[Finding]:
        return [x for x in self.findings if x.statement != index and index in x.uses]

    def is_confirmed(self, index: int) -> bool:
        """Whether a line that rests on the definition agrees with the right working."""
        return any(
            x.status == "right" and x.match and x.stage and not x.free for x in self.users(index)
        )

    def expectation(self, index: int) -> bool | None:
        """Whether a constant has the value that its name suggests; None if it suggests nothing."""
        name, finding = self.judge.heads[index].name, self.own(index)[0]
        constants, expression = finding.exercise.constants, Expression(self.judge.values[index])
        role = constants.role(name)
        if role and nearest_constant(expression, finding.exercise, constants.by_role[role])[0]:
            return None if role == "residue" and len(self.own(index)) == 1 else True
        ours = constants.customary(name) or constants.in_derivation(name)
        if nearest_constant(expression, finding.exercise, ours)[0]:
            return True
        if role or any(ours):
            return False
        return True if matches_constant(self.own(index)[-1], "") else None

    def trace(self, finding: Finding) -> None:
        """Blame a definition if it is suspect and another value of it would mend the line."""
        suspects = [i for i in finding.uses if self.own(i) and not self.is_confirmed(i)]
        suspects = [i for i in suspects if not any(x.stage for x in self.own(i))]
        constant = [i for i in suspects if not Expression(self.judge.values[i]).variables]
        expected = {i: self.expectation(i) for i in constant}
        known = [i for i in constant if i in self.culprits or self.is_wrong(i)]
        unexpected = [i for i in constant if expected[i] is False]
        unsure = [i for i in constant if expected[i] is None]
        if known and self.mended_by(finding, known):
            return
        # An exact mending by one short number is the strongest evidence there is.
        promised = [i for i in unsure if i > finding.statement and self.role(i) == "residue"]
        for index in (*unexpected, *promised, finding.statement, *suspects):
            slip = self.slip_in(finding, self.positions(index, finding))
            if slip is not None and index == finding.statement:
                return
            if slip is not None:
                self.shift(finding, [index])
                self.point_at(index, slip)
                return
        groups = [[i] for i in unexpected + unsure]
        residues = [i for i in constant if self.role(i) == "residue" and expected[i] is not True]
        groups += [group for group in (unexpected, residues) if len(group) > 1]
        for group in groups:
            if self.mended_by(finding, group):
                return
        if unexpected and self.is_in_function(finding, unexpected[0]):
            self.shift(finding, unexpected[:1])
            return
        for index in (i for i in suspects if i not in constant):
            if self.function_is_wrong(finding, index):
                self.shift(finding, [index])
                return

    def role(self, index: int) -> str:
        return self.judge.exercise.constants.role(self.judge.heads[index].name)

    def is_wrong(self, index: int) -> bool:
        return any(x.status == "wrong" for x in self.own(index))

    def mended_by(self, finding: Finding, group: list[int]) -> bool:
        comparison = finding.compared(free=[("defined", str(i)) for i in group])
        if not matches(comparison):
            return False
        changed = []
        for i in group:
            with suppress(*NO_VALUE):
                point, expression = finding.exercise.points[0], Expression(self.judge.values[i])
                value, spread = value_and_spread(expression, point, finding.exercise)
                gap = abs(comparison.solution["defined", str(i)] - value)
                changed += [i] * (len(group) == 1 or gap > 3 * spread + abs(value) * 1e-3)
        self.shift(finding, changed or group[:1])
        return True

    def is_in_function(self, finding: Finding, index: int) -> bool:
        """Whether the name stands under exp or cos, where a search for its value may go astray."""
        sides = [x for x in (finding.expression, finding.against) if isinstance(x, Expression)]
        inner = [
            x.children[-1] for side in sides for x in side.nodes if x.kind in ("function", "power")
        ]
        return any(str(index) in Expression(tree).definitions for tree in inner)

    def positions(self, index: int, finding: Finding) -> set[int]:
        """Return where the numbers and terms of a statement are, or of the finding's own side."""
        sides = self.judge.statements[index].sides
        if index == finding.statement and finding.typed is not None:
            against = isinstance(finding.against, Expression) and not finding.stage
            sides = [finding.typed, *sides[: against or finding.is_recurrence]]
        return {x.position for side in sides for x in side.walk()} - {NOWHERE}

    def point_at(self, index: int, slip: Node) -> None:
        for finding in self.own(index):
            if finding.status == "wrong" and finding.shown_by:
                finding.position = slip.position

    def slip_in(self, finding: Finding, positions: set[int], short: bool = True) -> Node | None:
        """Return a number or term, at one of the positions, whose change alone mends the line."""
        sides = [x for x in (finding.expression, finding.against) if isinstance(x, Expression)]
        nodes = [x for side in sides for x in side.nodes if x.position in positions]
        numbers = [x for side in sides for x in side.numbers if x.position in positions]
        for key, node in spots(nodes, numbers):
            with suppress(*NO_VALUE):
                if short and finding.compared().mends(key, node if key[0] == "number" else None):
                    return node
                # Among rounded numbers no mending is exact.
                if not short and matches(finding.compared(free=[key]), 1) >= Match.ROUNDED:
                    return node
        return None

    def function_is_wrong(self, finding: Finding, index: int) -> bool:
        variable = self.own(index)[0].variable
        for stage in stages_for(self.judge, index, variable):
            if matches(finding.compared(fixed={("defined", str(index)): (stage, variable)})):
                self.own(index)[0].stage = stage
                return True
        if index in self.culprits or self.is_wrong(index):
            return True
        if self.slip_in(finding, self.positions(finding.statement, finding), short=False):
            return False
        return self.slip_in(finding, self.positions(index, finding), short=False) is not None

    def shift(self, finding: Finding, culprits: list[int]) -> None:
        for index in culprits:
            self.accuse(index, finding)
        finding.status = "right" if finding.statement < min(culprits) else "follows"
        finding.is_result = False

    def accuse(self, index: int, shown_by: Finding | None = None) -> None:
        if index not in self.culprits and not self.is_wrong(index):
            first, *rest = self.own(index)
            first.status, first.shown_by, first.against = "wrong", shown_by, None
            first.stage = first.stage or ("" if first.variable else "constant")
            for finding in rest:
                finding.status = "follows"
        self.culprits.add(index)

    def is_stray(self, index: int) -> bool:
        """Whether nothing bears a definition out, and its customary name says that it is wrong."""
        own, head = self.own(index), self.judge.heads[index]
        if (
            not own
            or index not in self.judge.values
            or any(x.stage for x in (*own, *self.users(index)))
        ):
            return False
        if any(x.status not in ("right", "unchecked") or x.free for x in own):
            return False
        if head.kind == "function":
            is_stage = head.name in ("G", "F", "Y") and not own[0].expression.is_unfinished  # type: ignore[union-attr]
            if is_stage and head.variable in ("s", "z"):
                own[0].stage = stages_for(self.judge, index, head.variable, meant=True)[0]
            return bool(own[0].stage)
        role = self.role(index)
        if not role or own[0].variable or any(x.expression and x.expression.unknowns for x in own):
            return False
        if matches_constant(own[-1], role, lenient=True) or self.reappears(own[-1]):
            return False
        ours = own[-1].exercise.constants.in_derivation(head.name)
        assert own[-1].expression is not None
        if nearest_constant(own[-1].expression, own[-1].exercise, ours, lenient=True)[0]:
            return False
        return role == "residue" or not matches_constant(own[-1], "", lenient=True)

    def reappears(self, definition: Finding) -> bool:
        """Whether the number of a definition is typed again in a line that is right."""
        number = definition.typed.bare() if definition.typed else None
        if number is None or number.kind != "number" or len(number.value) < 3:
            return False
        later = [x for x in self.findings if x.status == "right" and x.stage and x.expression]
        typed = [typed_value(n.value) for x in later for n in x.expression.numbers]  # type: ignore[union-attr]
        return any(abs(x - typed_value(number.value)) <= half_unit(number) for x in typed)

    def repeated_residues(self) -> None:
        """Catch A = 1, B = 1 for 1 and -1: each is a residue, but they are not the residues."""
        named = [
            i
            for i, head in enumerate(self.judge.heads)
            if head.kind == "name" and self.role(i) == "residue"
        ]
        if not named or any(self.users(i) or not self.own(i) or self.is_wrong(i) for i in named):
            return
        exercise = self.own(named[0])[0].exercise
        left = [[mode.weight for mode in point.modes] for point in exercise.points]
        if (
            len(named) != len(left[0])
            or any(mp.im(x) for x in left[0])
            or len({self.judge.heads[i].name for i in named}) < len(named)
        ):
            return
        values = {i: Expression(self.judge.values[i]) for i in named}
        if not all(nearest_constant(x, exercise, left)[0] for x in values.values()):
            return

        def has_our_value(i: int) -> bool:
            ours = exercise.constants.in_derivation(self.judge.heads[i].name)
            return bool(nearest_constant(values[i], exercise, ours)[0])

        for index in sorted(named, key=lambda i: not has_our_value(i)):
            match, taken = nearest_constant(values[index], exercise, left)
            if not match:
                self.accuse(index)
            for pool, value in zip(left, taken, strict=False):
                pool.remove(value)

    def follows(self, finding: Finding, wrong: list[Finding]) -> bool:
        """Whether a line is what an earlier wrong line leads to."""
        rests_on_wrong = any(
            x.statement in finding.uses for x in wrong if x.status == "wrong" or x.variable
        )
        if finding.status == "right":
            return rests_on_wrong and not finding.stage
        if finding.status != "wrong" or finding.against is None:
            return False
        previous = wrong[-1]
        if previous.statement == finding.statement and previous.expression:
            same_variable = previous.expression.variables <= {finding.variable}
            if same_variable and matches(finding.compared(previous.expression)):
                return True
        if finding.stage and any(
            matches(finding.compared(x)) for x in carrying.from_earlier(wrong, finding.stage)
        ):
            return True
        stages = {
            ("defined", str(x.statement)): (x.stage, x.variable)
            for x in wrong
            if x.stage and x.variable
        }
        return rests_on_wrong and bool(matches(finding.compared(fixed=stages)))

    def locate(self, finding: Finding) -> None:
        """Point at the row with the slip, in a side that is spread over several."""
        positions = self.positions(finding.statement, finding)
        if positions and "\n" in self.judge.work[min(positions) : max(positions)]:
            slip = self.slip_in(finding, positions)
            if slip is None and finding.variable:  # for constants, any number would do
                slip = self.slip_in(finding, positions, short=False)
            finding.position = slip.position if slip else finding.position

    def restatements(self) -> None:
        """Catch a slip in a part, such as D(z), that is written out again and again."""
        for index, head in enumerate(self.judge.heads):
            same = self.judge.scope.definers(head.name, "function", head.variable)
            if head.kind != "function" or index != same[0]:
                continue
            same = [i for i in same if i in self.judge.values and self.own(i)]
            borne_out = [i for i in same if self.is_confirmed(i)] or same[:1]
            for i in same if not any(x.stage for j in same for x in self.own(j)) else ():
                own = self.own(i)[0]
                if i in borne_out or self.is_wrong(i) or own.expression is None:
                    continue
                trial = replace(own, against=Expression(self.judge.values[borne_out[-1]]))
                if trial.against.variables == {own.variable} and not has_other_gain(trial):  # type: ignore[union-attr]
                    slip = self.slip_in(trial, {x.position for x in own.expression.nodes})
                    if slip is not None:
                        own.status, own.against, own.position = (
                            "wrong",
                            trial.against,
                            slip.position,
                        )
