"""`symdisc mark`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from symdisc.cli.check import add_problem
from symdisc.cli.from_set import add_operands, problem_and_work

_EXAMPLE = 'example:\n  symdisc mark "1/(s+1)" submissions -m zoh -T 0.5 -o marks.csv'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add_problem(parser)
    add_operands(parser, "FOLDER", "one work file for each student")
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="the CSV file (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    from symdisc.checking.marking import mark_folder

    checker_for, folder = problem_and_work(arguments)
    marks = mark_folder(folder, checker_for, arguments.output)
    if arguments.output is None:
        print(marks.csv(), end="")
        print(marks.text(), file=sys.stderr)
    else:
        print(f"{marks.text()}\n\nWrote {arguments.output}.")
    return 0
