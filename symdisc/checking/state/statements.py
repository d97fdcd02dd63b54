"""The statements that only state-space work has: matrices, and equations of signals."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from sympy import S

from symdisc.checking.judging.finding import Finding
from symdisc.checking.judging.heads import is_function, is_plain, variable_in
from symdisc.checking.judging.sides import Member
from symdisc.checking.state.points import CONTINUOUS
from symdisc.checking.values import trees
from symdisc.checking.values.expression import Expression
from symdisc.checking.work.operators import MARK
from symdisc.checking.work.statements import SIGNAL
from symdisc.notation.reading.difference import shift_of
from symdisc.notation.reading.syntax import Node

if TYPE_CHECKING:
    from symdisc.checking.judging.judge import Judge
    from symdisc.checking.judging.scope import Linker

_NAMES = {x: x for x in ("A", "B", "C", "D", "Ad", "Bd", "Cd", "Dd")}
_NAMES |= {"x": "x now", "u": "u now", "y": "y now", MARK + "rate": "rate now"}
# Labels that books use. G is Ad beside H, and Bd beside F.
_LABELS = {
    "Phi": ("Ad", "Phi"),
    "Gamma": ("Bd",),
    "F": ("Ad",),
    "G": ("Ad", "Bd"),
    "H": ("Bd", "Cd"),
}
_SIGNAL = re.compile(r"([xwvquy])_?(\d*)|xi")


def stage_named(name: str) -> str | None:
    return _NAMES.get(name.replace("_", ""))


def linked_call(tree: Node, linker: Linker) -> Node | None:
    """Link x[k+1], u(t), X(z) and, where there is no single one, H(z)."""
    name, exercise = tree.value.lstrip(SIGNAL), linker.exercise
    variable = variable_in(tree, exercise.parameters) if len(tree.children) == 1 else ""
    if variable in ("s", "z") and is_plain(tree):
        argument = trees.variable(variable)
        if name == "U":
            return trees.stage("u now")
        if name in ("X", "W"):
            return trees.stage(f"X in {variable}", argument)
        if name == "Y":
            return trees.times(
                trees.stage(f"response in {variable}", argument), trees.stage("u now")
            )
        return None
    signal = _SIGNAL.fullmatch(name)
    if not signal or len(tree.children) != 1:
        return None
    letter = signal[1] or "w"
    if tree.value[0] == SIGNAL:
        # Work that never changes the state may still call the discrete model's state x.
        stage = letter if letter in "uy" or (letter == "x" and not linker.later) else "w"
        value = trees.stage(stage, trees.plus(trees.variable("k"), trees.whole(shift_of(tree))))
    elif letter == "u" and not is_plain(tree):
        value = trees.stage("u(t)", linker.link(tree.children[0]))
    else:
        value = trees.stage(f"{letter if letter in 'uy' else 'x'} now")
    return trees.call("entry", value, trees.whole(int(signal[2][:3]))) if signal[2] else value


def judged(judge: Judge, index: int) -> list[Finding] | None:
    """Judge a statement about a matrix or a signal, or return None for any other."""
    head, sides = judge.heads[index], judge.statements[index].sides
    calls = [x for side in sides for x in side.walk() if is_function(x)]
    signals = [x for x in calls if _SIGNAL.fullmatch(x.value.lstrip(SIGNAL)) or x.value in "XWUY"]
    names = {x.value.lstrip(SIGNAL) for x in signals}
    is_scalar_work = judge.exercise.has_transfer and head.kind and names <= {"y", "u", "Y", "U"}
    uses_matrices = any(x.kind == "name" and stage_named(x.value) for s in sides for x in s.walk())
    if signals and (uses_matrices or not is_scalar_work):
        return _signal_equation(judge, index, signals)
    if head.kind == "name" and stage_named(head.name) in ("y now", "rate now", "x now"):
        return judge.identity(judge.plain_members(index, sides), 0)[1:]
    if head.kind == "name":
        return _matrix(judge, index)
    if head.kind == "function" and head.name == "Phi" and head.variable in ("t", "s"):
        stage = "transition" if head.variable == "t" else "resolvent"
        return _defining(judge, index, stage, head.variable)
    if head[:2] == ("function", "H") and head.variable in "sz" and not judge.exercise.has_transfer:
        found = _defining(judge, index, f"response in {head.variable}", head.variable)
        return [replace(x, is_result=head.variable == "z" and _is_written_out(x)) for x in found]
    return None


def _defining(judge: Judge, index: int, stage: str, variable: str) -> list[Finding]:
    members = judge.plain_members(index, judge.statements[index].sides[1:])
    judge.values[index] = trees.stage(stage, *[trees.variable(variable)] * bool(variable))
    return judge.staged(members, stage, variable)


def _matrix(judge: Judge, index: int) -> list[Finding] | None:
    name = judge.heads[index].name
    own = stage_named(name)
    stages = (own,) if own else _LABELS.get(name, ())
    if own in CONTINUOUS and not re.search(r"(?m)^\W*(?:A_?\{?d|\\?Phi|Φ)", judge.work):
        stages = (f"{own}d", own)  # a printed discrete model calls its matrices A, B, C and D
    if not stages:
        return None
    members = judge.plain_members(index, judge.statements[index].sides[1:])
    fitting = [
        x for x in stages for member in members if member.against_stage(x, "").status == "right"
    ]
    if not own and (
        any(member.variable for member in members)
        or (name == "Gamma" and judge.exercise.source._is_delayed)
    ):
        return None
    if (
        not fitting
        and not own
        and name in "FGH"
        and not any(x.kind == "matrix" for x in members[-1].expression.nodes)
    ):
        return None
    taken = {x.stage for x in judge.earlier(index) if judge.heads[x.statement].name != name}
    stage = next(iter(fitting), next((x for x in stages if x not in taken), stages[0]))
    found = _defining(judge, index, stage, "")
    return [replace(x, gives=(stage,) * _is_written_out(x)) for x in found]


def _is_written_out(finding: Finding) -> bool:
    """Whether a side is an answer. I + A T is, but e^(A T) only says what is to be worked out."""
    assert finding.expression is not None
    nodes = finding.expression.nodes
    stages = {x.value for x in nodes if x.kind == "stage"}
    exponents = [
        x.children[-1]
        for x in nodes
        if x.value == "exp" or (x.kind == "power" and x.children[0].value == "e")
    ]
    of_matrix = any(
        x.kind in ("stage", "matrix") for tree in exponents for x in Expression(tree).nodes
    )
    pending = of_matrix or any(
        x.kind == "call" and x.value in ("integral", "inverse_laplace") for x in nodes
    )
    return not pending and not finding.free and stages <= {*"ABCDxwuy"}


def _signal_equation(judge: Judge, index: int, signals: list[Node]) -> list[Finding]:
    statement = judge.statements[index]
    members = judge.plain_members(index, statement.sides)
    between_samples = [x for x in signals if x.value[0] != SIGNAL and not is_plain(x)]
    timed = any(x.value[0] != SIGNAL and x.value[0].islower() and is_plain(x) for x in signals)
    if any(x.value[0] != "u" for x in between_samples) or (
        timed and any(m.variable for m in members)
    ):
        return [member.finding("unchecked") for member in members[-1:]]
    sides = statement.sides
    if judge.exercise.request.method.name == "impulse":  # an integral of impulses is not tested
        sides = [x for x in sides if not any(n in between_samples for n in x.walk())] or sides[:1]
    attempts = [judge.plain_members(index, sides)]
    if any(x.value[:2] == SIGNAL + "x" for x in signals):
        attempts.append(judge.plain_members(index, sides, later=True))
    judged = [_equation(judge, attempt) for attempt in reversed(attempts)]
    found = min(judged, key=lambda findings: sum(x.status != "right" for x in findings))
    source = judge.exercise.source
    if source._is_delayed and any(x.status == "wrong" for x in found):
        # A rule is worked without the delay, which is put back afterwards.
        ports = {
            name: (S.Zero,) * len(getattr(source, name)) for name in ("input_delay", "output_delay")
        }
        plain = judge.exercise.variant(source=replace(source, **ports))
        if plain and judge.exercise.request.method.name not in ("zoh", "foh", "impulse"):
            other = judge.identity(judge.plain_members(index, sides, exercise=plain), 0)
            found = other if all(x.status == "right" for x in other) else found
    letters = {x.value[1] for x in signals if x.value[0] == SIGNAL} - {"u", "y"}
    if found[-1].exercise.realisation and "x" in letters:  # type: ignore[attr-defined]
        return [replace(x, status="unchecked") if x.status == "wrong" else x for x in found]
    return found


def _equation(judge: Judge, members: list[Member]) -> list[Finding]:
    left = members[0].typed.bare()
    signal = _SIGNAL.fullmatch(left.value[1:]) if left.value[:1] == SIGNAL else None
    stages = {x.value for x in members[0].expression.nodes if x.kind == "stage"}
    if len(members) == 1 or not signal:
        return judge.identity(members, 0)
    advances = stages == {"w"} and shift_of(left) == 1
    if advances and not signal[2]:
        found = judge.staged(members[1:], "next state", "k")
    else:
        found = judge.identity(members, 0)[1:]
    gives: tuple[str, ...] = ("Cd", "Dd") if stages == {"y"} and not signal[2] else ()
    if advances:
        gives = (f"row {int(signal[2][:3]) - 1}",) if signal[2] else ("Ad", "Bd")
    return [replace(x, gives=gives * (_is_written_out(x) and _is_causal(x))) for x in found]


def _is_causal(finding: Finding) -> bool:
    """Whether a right side holds only the present state and input, as a state equation's must."""
    assert finding.typed is not None and finding.expression is not None
    signals = [x for x in finding.typed.walk() if x.value[:1] == SIGNAL]
    keeps_state = not any(x[:2] == ("stage", "x") for x in finding.expression.nodes)
    return keeps_state and all(shift_of(x) == 0 and x.value[1] != "y" for x in signals)
