"""`symdisc practice`."""

from __future__ import annotations

import argparse

from symdisc.cli.check import add_feedback, read_work
from symdisc.errors import SymdiscError
from symdisc.methods.registry import METHODS

_EXAMPLES = """examples:
  symdisc practice -m tustin --difficulty medium
  symdisc practice -m tustin --difficulty medium --seed 7 --check work.txt"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "-m", "--method", default="zoh", help=f"{', '.join(METHODS)} (default: zoh)"
    )
    parser.add_argument(
        "-d",
        "--difficulty",
        choices=("easy", "medium", "hard"),
        default="easy",
        help="default: easy",
    )
    parser.add_argument("--seed", type=int, metavar="N", help="which problem (default: a new one)")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--check", metavar="WORKFILE", help="check your work on the problem")
    action.add_argument("--solution", action="store_true", help="show the worked solution too")
    add_feedback(parser)


def run(arguments: argparse.Namespace) -> int:
    from symdisc.checking.practising import practice

    if arguments.check and arguments.seed is None:
        raise SymdiscError(
            "Give --seed, as shown with the problem, to say which one the work is on."
        )
    problem = practice(arguments.method, arguments.difficulty, arguments.seed)
    if arguments.check:
        report = problem.check([read_work(arguments.check)], arguments.feedback)
        print(report.text())
        return int(report.verdict != "correct")
    print(problem.text())
    if arguments.solution:
        print(f"\n{problem.solution().text()}")
    else:
        again = f"-m {problem.method} -d {problem.difficulty} --seed {problem.seed}"
        print(f"To check your work: symdisc practice {again} --check work.txt")
    return 0
