"""Find, in a set, the problem that a student's work answers."""

from __future__ import annotations

import os
import re
from string import ascii_lowercase

from symdisc.checking.api import Checker
from symdisc.errors import SymdiscError
from symdisc.handouts.draws import check_variant
from symdisc.handouts.fields import naming, suggestion
from symdisc.handouts.instance import Instance
from symdisc.handouts.parts import conversions, first_method_part
from symdisc.handouts.problem_set import Problem, ProblemSet, read_set

_VARIANT_LINE = re.compile(r"(?im)^\s*[#%].*?\bvariant\b\s*(?:no\.?|[:=#])?\s*(\d{1,9})\b")


class Assignment:
    """One method of one problem, such as "3", "3b" or "motor.b", in whichever variant."""

    def __init__(self, path: str | os.PathLike[str], name: str | None, variant: int | None) -> None:
        self._set = read_set(path)
        self._variant = None if variant is None else check_variant(variant)
        self._checkers: dict[int, Checker] = {}
        with naming(self._set.name):
            self._problem, letter = _find(self._set, name)
        with naming(f"{self._set.name}: {self._problem.place}"):
            self._method = _method_index(self._problem, letter)
        self._checker(self._variant or 1)  # so that a fault of the set is not blamed on a student

    def checker_for(self, work: str) -> Checker:
        """Return the checker for the variant that was given, or else that the work names."""
        if not self._problem.varies:
            return self._checker(1)
        named = {int(number) for number in _VARIANT_LINE.findall(work)}
        variants = named | ({self._variant} if self._variant else set())
        if not variants:
            raise SymdiscError(
                "This problem differs from sheet to sheet. Begin the work with a line such as "
                "'# variant 7', or give --variant."
            )
        if len(variants) > 1:
            first, second, *_ = sorted(variants)
            raise SymdiscError(f"Both variant {first} and variant {second} are named. Keep one.")
        return self._checker(check_variant(variants.pop()))

    def _checker(self, variant: int) -> Checker:
        if variant not in self._checkers:
            with naming(f"{self._set.name}: {self._problem.place}"):
                c = conversions(Instance(self._problem, self._set.seed, variant))[self._method]
                self._checkers[variant] = Checker(c.system, c.T, c.method, c.options)
        return self._checkers[variant]


def _find(problem_set: ProblemSet, name: str | None) -> tuple[Problem, str]:
    problems = problem_set.problems
    if name is None and len(problems) == 1:
        return problems[0], ""
    if name is None:
        raise SymdiscError(f"It has {len(problems)} problems. Name one, as in --problem 2.")
    by_name = {str(p.number): p for p in problems} | {p.id: p for p in problems}
    name = name.strip()
    if name in by_name:
        return by_name[name], ""
    found = re.fullmatch(r"(\d+|.+?(?=[.(]))[.(]?([a-z])\)?", name)
    if found and found[1] in by_name:
        return by_name[found[1]], found[2]
    raise SymdiscError(f"There is no problem {name}. {suggestion(name, by_name, 'problems')}")


def _method_index(problem: Problem, letter: str) -> int:
    letters = ascii_lowercase[first_method_part(problem) :][: len(problem.methods)]
    if not letters:
        raise SymdiscError("It asks for no discretisation, so there is nothing to check.")
    if not letter and len(letters) == 1:
        return 0
    if not letter or letter not in letters:
        parts = (
            f"{problem.number}{x} ({m})" for x, (m, _) in zip(letters, problem.methods, strict=True)
        )
        raise SymdiscError(f"Name a part that can be checked: {', '.join(parts)}.")
    return letters.index(letter)
