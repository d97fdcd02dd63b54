"""Wrong definitions that no wrong line points to, because nothing uses them by name."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from mpmath import mp

from symdisc.checking.judging.definitions import matches_constant, nearest_constant
from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.labels import stages_for
from symdisc.checking.judging.sides import has_other_gain
from symdisc.checking.values.comparing import Match, half_unit
from symdisc.checking.values.evaluation import typed_value
from symdisc.checking.values.expression import Expression

if TYPE_CHECKING:
    from symdisc.checking.judging.blame import Blame


class Strays:
    """Goes by what a name customarily means, so it accuses only where that leaves no doubt."""

    def __init__(self, blame: Blame) -> None:
        self.blame, self.judge, self.findings = blame, blame.judge, blame.findings

    def accuse(self) -> None:
        for index, head in enumerate(self.judge.heads):
            if head.kind in ("name", "function") and self.is_stray(index):
                self.blame.accuse(index)
        self.repeated_residues()
        self.restatements()

    def is_stray(self, index: int) -> bool:
        """Whether nothing bears a definition out, and its customary name says that it is wrong."""
        own, head = self.blame.own(index), self.judge.heads[index]
        if (
            not own
            or index not in self.judge.values
            or any(x.stage for x in (*own, *self.blame.users(index)))
        ):
            return False
        if any(x.status not in ("right", "unchecked") or x.free for x in own):
            return False
        if head.kind == "function":
            is_stage = head.name in ("G", "F", "Y") and not own[0].expression.is_unfinished  # type: ignore[union-attr]
            if is_stage and head.variable in ("s", "z"):
                own[0].stage = stages_for(self.judge, index, head.variable, meant=True)[0]
            return bool(own[0].stage)
        role = self.blame.role(index)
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
            if head.kind == "name" and self.blame.role(i) == "residue"
        ]
        if not named or any(
            self.blame.users(i) or not self.blame.own(i) or self.blame.is_wrong(i) for i in named
        ):
            return
        exercise = self.blame.own(named[0])[0].exercise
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
                self.blame.accuse(index)
            for pool, value in zip(left, taken, strict=False):
                pool.remove(value)

    def restatements(self) -> None:
        """Catch a slip in a part, such as D(z), that is written out again and again."""
        blame, judge = self.blame, self.judge
        for head in dict.fromkeys(head for head in judge.heads if head.kind == "function"):
            same = judge.scope.definers(head.name, "function", head.variable)
            same = [i for i in same if i in judge.values and blame.own(i)]
            if not same or any(x.stage for i in same for x in blame.own(i)):
                continue
            borne_out = [i for i in same if blame.is_confirmed(i)] or same[:1]
            right = Expression(judge.values[borne_out[-1]])
            for index in same:
                if index not in borne_out and not blame.is_wrong(index):
                    self.restatement(blame.own(index)[0], right)

    def restatement(self, own: Finding, right: Expression) -> None:
        """A multiple, or something quite different, is a new use of the name and no slip."""
        trial = replace(own, against=right)
        if own.expression is None or right.variables != {own.variable}:
            return
        if not has_other_gain(trial, Match.EXACT):
            slip = self.blame.slips.exact(trial, self.blame.positions(own.statement, own))
            if slip is not None:
                own.status, own.against, own.position = "wrong", right, slip.position
