"""`symdisc check`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from symdisc.cli import arguments as shared
from symdisc.cli.from_set import add_operands, problem_and_work

_EXAMPLES = """examples:
  symdisc check "1/(s+1)" work.txt -m zoh -T 0.5
  echo "0.393/(z-0.607)" | symdisc check "1/(s+1)" - -T 0.5
  symdisc check --from set.toml --problem 3 --variant 7 work.txt

exit status: 0 correct, 1 any other verdict, 2 bad input"""


def add_problem(parser: argparse.ArgumentParser) -> None:
    """Add the method, the period and the values that say what the work is of."""
    shared.add_method(parser)
    shared.add_period(parser)
    shared.add_values(parser)


def add_feedback(parser: argparse.ArgumentParser) -> None:
    """Add --feedback."""
    parser.add_argument(
        "--feedback",
        choices=("verdict", "hint", "correction", "solution"),
        default="hint",
        help="how much to show (default: hint, which does not give the answer away)",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add_problem(parser)
    add_operands(parser, "WORKFILE", "a text or LaTeX file, or - for standard input")
    add_feedback(parser)
    parser.add_argument(
        "--format", choices=("text", "markdown", "json"), default="text", help="default: text"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="write the report to a file"
    )


def read_work(name: str) -> str:
    """Return the text of a work file, or of standard input."""
    from symdisc.notation.reading.files import MAX_FILE_BYTES, decode, read_text_file

    if name == "-":
        return decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "The input")
    return read_text_file(name if Path(name).exists() else name.strip())


def run(arguments: argparse.Namespace) -> int:
    from symdisc.errors import SymdiscError
    from symdisc.notation.output import write_file

    output = arguments.output
    checker_for, name = problem_and_work(arguments)
    if output is not None and output.resolve() == Path(name).resolve():
        raise SymdiscError(f"{output} is the work itself. Name another file for the report.")
    work = read_work(name)
    report = checker_for(work).check(work, arguments.feedback)
    text = getattr(report, arguments.format)()
    if output is None:
        print(text)
    else:
        write_file(output, text + "\n")
    return int(report.verdict != "correct")
