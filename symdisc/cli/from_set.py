"""The arguments by which `check` and `mark` take their problem from a problem set."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from symdisc.cli import arguments as shared
from symdisc.errors import SymdiscError

if TYPE_CHECKING:
    from symdisc.checking.api import Checker


def add_operands(parser: argparse.ArgumentParser, metavar: str, description: str) -> None:
    """Add SYSTEM and the work, and the flags that take the place of SYSTEM."""
    parser.usage = (
        f"%(prog)s SYSTEM {metavar} [options]\n"
        f"       %(prog)s --from SET.toml [--problem ID] [--variant N] {metavar} [options]"
    )
    parser.set_defaults(method=None)  # so that -m beside --from is noticed
    # With nargs="?", argparse would refuse an option that stands between the two.
    parser.add_argument("system", metavar="SYSTEM", help=shared.SYSTEM_HELP).required = False
    parser.add_argument("work", metavar=metavar, help=description).required = False
    group = parser.add_argument_group("a problem from a set, in place of SYSTEM, -m and -T")
    group.add_argument("--from", dest="problem_set", metavar="SET.toml", type=Path, help="the set")
    group.add_argument(
        "--problem", metavar="ID", help="its number or id, and any part: 3, 3b, motor.b"
    )
    group.add_argument(
        "--variant", type=int, metavar="N", help="default: as a line '# variant N' in the work says"
    )


def problem_and_work(arguments: argparse.Namespace) -> tuple[Callable[[str], Checker], str]:
    """Return what gives the checker for a page of work, and the name of the work."""
    options = shared.method_options(arguments)
    if arguments.problem_set is not None:
        stated = (arguments.work, arguments.period, arguments.delay)
        if options or arguments.set or arguments.method or stated != (None, None, None):
            raise SymdiscError(
                "--from gives the system, method, period and options. Leave those out."
            )
        if arguments.system is None:
            raise SymdiscError("Name the work to check, as well as the set.")
        from symdisc.handouts.assignment import Assignment

        assignment = Assignment(arguments.problem_set, arguments.problem, arguments.variant)
        return assignment.checker_for, arguments.system
    if arguments.problem is not None or arguments.variant is not None:
        raise SymdiscError("--problem and --variant choose from a set. Add --from SET.toml.")
    if arguments.work is None:
        raise SymdiscError("Give both the SYSTEM and the work, or name a set with --from SET.toml.")
    from symdisc.checking.api import Checker

    period = "T" if arguments.period is None else arguments.period
    method = "zoh" if arguments.method is None else arguments.method
    checker = Checker(shared.system_of(arguments), period, method, options)
    return lambda work: checker, arguments.work
