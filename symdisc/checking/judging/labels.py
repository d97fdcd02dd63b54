"""Which stages of the working a statement may be, going by its label and its place."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from symdisc.checking.judging.scope import RESULT_NAME
from symdisc.checking.judging.sides import Member
from symdisc.checking.values.expression import Expression

if TYPE_CHECKING:
    from symdisc.checking.judging.judge import Judge

_RESPONSES = ("impulse response", "impulse samples", "result samples")
_PART_NAME = re.compile(r".*\d|[NPQAB]|num|den|Phi")


def stages_for(judge: Judge, index: int, variable: str, meant: bool = False) -> list[str]:
    """Return the stages that a statement may be, likeliest first.

    With `meant`, it is none of them, and the first is what it was presumably meant to be.
    """
    head, exercise = judge.heads[index], judge.exercise
    stages = exercise.stages(variable)
    if head.kind == "signals":
        return stages[:1] if judge.scope.is_output(head) else []
    if RESULT_NAME.fullmatch(head.name) and variable == "z":
        return stages[:1] + ["transform"] * (not meant and _may_scale_later(judge, index))
    if head.name == "H" and variable == "s":
        return [stage for stage in stages if stage in ("plant", "rational", "prewarped plant")]
    if variable in ("t", "k") and head.name:
        if head.name[0] in "hg":
            return sorted(stages, key=lambda stage: stage not in _RESPONSES) if meant else stages
        return [stage for stage in stages if stage not in _RESPONSES]
    is_transform = head.name[:1] in ("Y", "F", "X")
    if variable == "z" and len(judge.statements) == 1 and not is_transform:
        rule = ["rule"] * (len(judge.statements[0].sides) > 1 and "rule" in stages)
        unfinished = (
            judge.members(index, judge.statements[0].sides[:1])[0].expression.is_unfinished
            if not head.kind
            else False
        )
        return stages if unfinished else stages[:1] + rule
    if not meant:
        return stages
    earlier = [x for x in judge.earlier(index) if x.variable == variable and x.stage in stages]
    same = [x for x in earlier if judge.heads[x.statement][:3] == head[:3] or not head.kind]
    if same and not (variable == "z" and is_last_in_z(judge, index)):
        return [same[-1].stage]
    on_the_way = "laplace" if variable == "s" else "transform"
    if variable == "s":
        likely = is_transform or not head.kind
    else:
        likely = is_transform or not is_last_in_z(judge, index)
    if likely and on_the_way in stages:
        return [on_the_way]
    if exercise.system.delay != 0 and head.name == "G":
        return [x for x in ("rational", "undelayed") if x in stages]
    return stages


def _may_scale_later(judge: Judge, index: int) -> bool:
    """Whether H(z) may still be Z{H(s)}, with the factor T to come in a later line."""
    is_open = judge.exercise.request.method.name == "impulse" and bool(judge.exercise.convention)
    return is_open and not any(x.stage == "result" for x in judge.earlier(index))


def is_last_in_z(judge: Judge, index: int) -> bool:
    """Whether no later statement could be the result."""
    for later, statement in enumerate(judge.statements[index + 1 :], index + 1):
        head = judge.heads[later]
        in_z = any(x[:2] == ("name", "z") for side in statement.sides for x in side.walk())
        if not statement.aside and (head.variable == "z" or in_z) and head.kind != "variable":
            return False
    return True


def is_part(judge: Judge, index: int, members: Sequence[Member]) -> bool:
    """Whether a statement that is no stage may be side work, and so need not be one."""
    head, first = judge.heads[index], members[0]
    if head.kind == "signals":
        return not judge.scope.is_output(head)
    if RESULT_NAME.fullmatch(head.name) and (head.name == "H" or first.variable == "z"):
        return False
    if not first.variable and not head.kind and len(members) == 1:
        return False
    has_result = any(x.is_result and x.status == "right" for x in judge.earlier(index))
    is_answer = first.variable == "z" and not has_result and is_last_in_z(judge, index)
    is_answer = is_answer and first.expression.variables == {"z"} and not is_used(judge, index)
    if not head.kind:
        alone = len(members) == 1
        if first.expression.is_unfinished or not _has_denominator(first.expression):
            return not (alone and is_answer)
        return not alone and not is_answer
    if is_used(judge, index) and first.variable not in ("t", "k"):
        return True
    if _PART_NAME.fullmatch(head.name) or (head.kind == "name" and not is_answer):
        return not is_answer or not _has_denominator(first.expression)
    if first.variable in ("s", "z") and not _has_denominator(first.expression):
        return not is_answer
    return first.expression.is_unfinished and not is_answer


def is_used(judge: Judge, index: int) -> bool:
    """Whether another statement mentions the name that this one defines."""
    name = judge.heads[index].name
    for other, statement in enumerate(judge.statements):
        same_label = (
            judge.heads[other][:3] == judge.heads[index][:3]
            or judge.heads[other].kind == "function"
        )
        for side in statement.sides[same_label:] if name and other != index else ():
            if any(x.kind in ("name", "call") and x.value == name for x in side.walk()):
                return True
    return False


def _has_denominator(expression: Expression) -> bool:
    """Whether the variable stands under a fraction bar."""
    for node in expression.nodes:
        if node.kind == "call":
            return True
        pairs = zip(node.value, node.children, strict=True) if node.kind == "product" else ()
        if any(sign == "/" and Expression(child).variables for sign, child in pairs):
            return True
    return False
