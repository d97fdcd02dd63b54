"""What every method for state space provides."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module

from sympy import Basic
from sympy.core.relational import Relational

from symdisc.algebra.matrices import Matrix
from symdisc.derivation.step import Step
from symdisc.methods.state.problem import StateProblem
from symdisc.methods.working import Working


def scalar_working(problem: StateProblem) -> Working:
    """Return the method for transfer functions, which knows its title and where poles go."""
    return import_module(f"symdisc.methods.{problem.request.method.name}").Solution(problem)


class StateWorking:
    """One method applied to one model. `c2d` reads the matrices; `derive` reads the steps too."""

    # The letter of the discrete model's state.
    state = "x"

    def __init__(self, problem: StateProblem) -> None:
        self.problem, self.model = problem, problem.model

    @cached_property
    def scalar(self) -> Working:
        """The same method for transfer functions."""
        return scalar_working(self.problem)

    @property
    def matrices(self) -> Sequence[Matrix]:
        """The result, with long parts under their names."""
        raise NotImplementedError

    def steps(self) -> list[Step]:
        """Return the steps from the problem as given to the result."""
        raise NotImplementedError

    def definition(self) -> Basic | None:
        """Return the transfer matrix as the method defines it, to be evaluated by another route."""
        raise NotImplementedError

    def conditions(self) -> list[Relational]:
        """Return what the symbolic result assumes."""
        raise NotImplementedError

    def warnings(self) -> list[str]:
        """Return what the method has lost."""
        return []
