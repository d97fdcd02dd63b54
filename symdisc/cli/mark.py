"""`symdisc mark`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from symdisc.cli import arguments as shared
from symdisc.cli.check import add_problem, checker_of

_EXAMPLE = 'example:\n  symdisc mark "1/(s+1)" submissions -m zoh -T 0.5 -o marks.csv'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    parser.add_argument("system", metavar="SYSTEM", help=shared.SYSTEM_HELP)
    parser.add_argument(
        "folder", metavar="FOLDER", type=Path, help="one work file for each student"
    )
    add_problem(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="the CSV file (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    from symdisc.checking.marking import mark_folder

    checker = checker_of(arguments)
    marks = mark_folder(arguments.folder, lambda text: checker, arguments.output)
    if arguments.output is None:
        print(marks.csv(), end="")
        print(marks.text(), file=sys.stderr)
    else:
        print(f"{marks.text()}\n\nWrote {arguments.output}.")
    return 0
