"""Link each name in a line to what it stands for: a parameter, a definition or a stage."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from symdisc.checking.judging.heads import VARIABLES, Head, is_plain, ratio_variable, variable_in
from symdisc.checking.reference.exercise import Exercise
from symdisc.checking.values import trees
from symdisc.checking.values.expression import variables_of
from symdisc.checking.work.operators import MARK
from symdisc.checking.work.statements import PERIOD_NAMES, SIGNAL
from symdisc.errors import ParseError
from symdisc.notation.reading.difference import output_name, shift_of
from symdisc.notation.reading.syntax import Node, node
from symdisc.notation.reading.vocabulary import CONSTRUCTORS

RESULT_NAME = re.compile(r"H(?:_?[A-Za-z]+)?|Gd|G_d|Gz|ans(?:wer)?|sys_?d")
_ARITY = {"tf": 2, "filt": 2, "zpk": 3, "conv": 2}
_SOLVED = "@solved"


class Scope:
    """The names of one page of work. `value_of` gives the linked tree of a defining statement."""

    def __init__(
        self, work: str, heads: Sequence[Head], value_of: Callable[[int], Node | None]
    ) -> None:
        self.work, self.heads, self.value_of = work, heads, value_of
        self.has_lettered_coefficients = bool(re.search(r"\bD\b", work))
        equations = [head for head in heads if head.kind == "signals" and head.name[0].islower()]
        names = list(dict.fromkeys(name for head in equations for name in head.signals))
        self.is_network = len(names) > 2 and len({head.name for head in equations}) > 1
        self.network_output = "y" if "y" in names or not names else equations[-1].name

    def solved_for(self, head: Head) -> str:
        """Return the signal that an equation of signals determines."""
        if self.is_network or head.name[0].isupper():
            return head.name
        return output_name(list(head.signals))

    def is_output(self, head: Head) -> bool:
        return not self.is_network or head.name in (self.network_output, head.name.upper())

    def definers(self, name: str, kind: str, variable: str | None = None) -> list[int]:
        return [
            i
            for i, head in enumerate(self.heads)
            if head[:2] == (kind, name) and variable in (None, head.variable)
        ]


class Linker:
    """Links the sides of one statement. With `later`, a name defined twice takes its next value."""

    def __init__(
        self, scope: Scope, exercise: Exercise, index: int, later: bool = False, plain: bool = False
    ) -> None:
        self.scope, self.exercise, self.index, self.later = scope, exercise, index, later
        self.head = Head() if plain else scope.heads[index]

    def equation(self, left: Node, right: Node) -> Node:
        """Return output over input, from two sides of an equation of signals."""
        balance = trees.less(self.link(left), self.link(right))
        return trees.over(
            trees.call("solve", balance, trees.variable(_SOLVED)), trees.call("input")
        )

    def link(self, tree: Node) -> Node:
        if tree.kind == "name":
            return self.name(tree)
        if tree.kind == "call":
            return self.call(tree)
        if variable := ratio_variable(tree):
            return trees.stage("result" if variable == "z" else "plant", trees.variable(variable))
        if not tree.children:
            return tree
        if tree.kind == "power" and tree.children[0][:2] == ("name", "e"):
            base = tree.children[0]._replace(kind="constant")
            if "e" not in self.exercise.parameters or tree.children[1].kind != "number":
                return node("power", "", tree.position, base, self.link(tree.children[1]))
        return node(tree.kind, tree.value, tree.position, *map(self.link, tree.children))

    def definition(self, definers: list[int]) -> Node | None:
        earlier = [i for i in reversed(definers) if i < self.index]
        following = [i for i in definers if i > self.index]
        for i in following[:1] + earlier if self.later else earlier + following[:1]:
            value = self.scope.value_of(i)
            if value is not None:
                return node("defined", str(i), trees.NOWHERE, value)
        return None

    def name(self, tree: Node) -> Node:
        name, exercise = tree.value, self.exercise
        if name in exercise.parameters:
            return tree._replace(kind="parameter")
        if stage := exercise.stage_named(name):
            return trees.stage(stage)
        if defined := self.definition(self.scope.definers(name, "name")):
            return defined
        if name in VARIABLES:
            return trees.variable(VARIABLES[name])
        if name in PERIOD_NAMES:
            return trees.PERIOD
        if name in ("pi", "e", "j", "i", MARK + "infinity"):
            return tree._replace(kind="constant", value="j" if name == "i" else name.lstrip(MARK))
        if given := exercise.given_as(name):
            return tree._replace(kind="parameter", value=given)
        if name == "E" and not self.scope.has_lettered_coefficients:  # as SymPy prints e
            return tree._replace(kind="constant", value="e")
        if name == "I":
            return trees.whole(1)
        if name == "H" and exercise.stages("s"):
            return trees.stage("plant", trees.variable("s"))
        defined = self.definition(self.scope.definers(name, "function"))
        return defined or tree._replace(kind="unknown")

    def call(self, tree: Node) -> Node:
        name = tree.value
        if name == "root" and len(tree.children) == 2:
            polynomial = self.link(_renamed_in(tree.children[0], "x", MARK + "x"))
            return trees.call("root", polynomial, self.link(tree.children[1]))
        if name in CONSTRUCTORS:
            return self.constructor(tree)
        if name.lstrip(SIGNAL) in self.head.signals:
            return self.signal(tree)
        if special := self.exercise.linked_call(tree, self):
            return special
        if name[0] == SIGNAL:
            index = trees.plus(trees.variable("k"), trees.whole(shift_of(tree)))
            return self.function(tree, name[1:], "k", index, is_index=True)
        arguments = [self.link(child) for child in tree.children]
        if name[0] == MARK:
            return self.operator(tree, arguments)
        if len(arguments) != 1:
            raise ParseError(f"{name}(...) takes one argument.", self.scope.work, tree.position)
        variable = variable_in(tree, self.exercise.parameters)
        if is_plain(tree):
            return self.function(tree, name, variable, trees.variable(variable))
        return self.function(tree, name, self.domain(tree, variable, arguments[0]), arguments[0])

    def domain(self, tree: Node, variable: str, argument: Node) -> str:
        """Say which function is meant by H(0), H(1), H(e^(jwT)), H(2(z-1)/(z+1)) or y(0)."""
        if variable in ("s", "t", "k") and argument.bare().kind != "power":
            return variable
        own = {self.scope.heads[i].variable for i in self.scope.definers(tree.value, "function")}
        if len(own) == 1 and tree.value != "H":
            return own.pop()
        if tree.value[0].islower():
            return "t"
        typed = tree.children[0].bare()
        on_circle = typed.value == "exp" or (
            typed.kind == "power" and typed.children[0].value == "e"
        )
        is_one = [x.value for x in typed.walk() if not x.children] == ["1"]
        return "z" if on_circle or is_one or re.fullmatch("H_?[dz]", tree.value) else "s"

    def function(
        self, tree: Node, name: str, variable: str, argument: Node, is_index: bool = False
    ) -> Node:
        own = "t" if variable == "k" and not is_index else variable
        time = trees.times(argument, trees.PERIOD) if is_index else argument
        choices = [(own, argument)] + [("t", time)] * is_index
        if variable == "k" and not is_index:
            choices.insert(0, ("k", trees.variable("k")))
        for bound, place in choices if name != "H" else ():
            if defined := self.definition(self.scope.definers(name, "function", bound)):
                if place == trees.variable(bound):
                    return defined
                return trees.call("apply", defined, trees.variable(bound), place)
        if variable in ("t", "k") and name in ("u", "delta"):
            return trees.call("step" if name == "u" else "pulse", argument)
        if variable in ("s", "z") and not self.exercise.has_transfer:
            return trees.stage(f"response in {variable}", argument)
        stage = self.stage_called(name, variable)
        if stage is None:
            reason = f"{name}(...) is not defined. Give it a line of its own, or write it out."
            raise ParseError(reason, self.scope.work, tree.position)
        return trees.stage(stage, time if variable in ("t", "k") else argument)

    def stage_called(self, name: str, variable: str) -> str | None:
        """Return the stage that a function stands for when the work does not define it."""
        if variable in ("t", "k"):
            wanted = ["impulse response"] if name[0] in "hg" else ["signal"]
        elif name[0] in "UER":
            wanted = ["input", "input transform"]
        elif name[0] in "YFX":
            wanted = ["laplace", "transform", "plant", "result"]
        else:
            wanted = ["rational"] * (name != "H") + ["plant", "result"]
        stages = self.exercise.stages("t" if variable == "k" else variable)
        return next((stage for stage in wanted if stage in stages), None)

    def signal(self, tree: Node) -> Node:
        name, scope = tree.value.lstrip(SIGNAL), self.scope
        if name == scope.solved_for(self.head):
            value = trees.variable(_SOLVED)
        elif scope.is_network and name == scope.network_output:
            value = trees.times(trees.stage("result", trees.variable("z")), trees.call("input"))
        else:
            section = self.definition(scope.definers(name, "signals")) if scope.is_network else None
            value = trees.times(section, trees.call("input")) if section else trees.call("input")
        if tree.value[0] != SIGNAL:
            return value
        shift = node("power", "", trees.NOWHERE, trees.variable("z"), trees.whole(shift_of(tree)))
        return trees.times(value, shift)

    def operator(self, tree: Node, arguments: list[Node]) -> Node:
        name = tree.value[1:]
        if name in ("at", "derivative"):
            if arguments[1].kind != "variable":
                raise ParseError("Only s, z or t can be set here.", self.scope.work, tree.position)
        elif name == "integral" and arguments[1].kind not in ("variable", "unknown"):
            dummy = tree.children[1].value
            inside = [_renamed_in(child, dummy, MARK + dummy) for child in tree.children[:2]]
            return self.link(tree._replace(children=(*inside, *tree.children[2:])))
        elif len(arguments) != 1 and name != "integral":
            raise ParseError(f"{name} takes one argument.", self.scope.work, tree.position)
        if name in ("Z", "Z_theta"):
            have = variables_of(arguments[0])
            if "z" in have or ("s" in have and len(have) > 1):
                reason = "Z{...} takes a function of s, or a signal in t or k."
                raise ParseError(reason, self.scope.work, tree.position)
            return trees.transform_of(arguments[0], have, name)
        if name == "expm":
            return trees.exponential(arguments[0])
        if name == "inv":
            return trees.over(trees.whole(1), arguments[0])
        return trees.call(name, *arguments)

    def constructor(self, tree: Node) -> Node:
        count = _ARITY.get(tree.value, 0)
        typed = [child for child in tree.children if child.kind != "string"]
        words = [child.value.lower() for child in tree.children if child.kind == "string"]
        if (
            not count
            or not count <= len(typed) <= count + 1
            or words not in ([], ["variable", "z^-1"])
        ):
            reason = "Write a model as tf(b, a, T), filt(b, a) or zpk(zeros, poles, gain, T)."
            raise ParseError(reason, self.scope.work, tree.position)
        arguments = [self.link(child) for child in typed[:count]]
        if tree.value == "conv":
            return trees.call("conv", *arguments)
        discrete = tree.value == "filt" or len(typed) > count or self.head.variable == "z"
        name = "filt" if words and tree.value == "tf" else tree.value
        return trees.call(name, trees.variable("z" if discrete else "s"), *arguments)


def _renamed_in(tree: Node, old: str, new: str) -> Node:
    if tree[:2] == ("name", old):
        return tree._replace(value=new)
    return tree._replace(children=tuple(_renamed_in(child, old, new) for child in tree.children))
