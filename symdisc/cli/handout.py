"""`symdisc handout`."""

from __future__ import annotations

import argparse
from pathlib import Path

from symdisc.errors import SymdiscError

_EXAMPLES = """examples:
  symdisc handout --starter set.toml
  symdisc handout set.toml -o examples.pdf
  symdisc handout set.toml -o solutions.docx --edition solutions
  symdisc handout set.toml -o sheets/week3.pdf --variants 30"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("set", metavar="SET.toml", type=Path, help="the problem set")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="ends in .pdf, .html, .docx, .tex, .md or .ipynb (default: SET-EDITION.pdf)",
    )
    parser.add_argument(
        "--edition",
        choices=("worked", "questions", "solutions"),
        help="default: questions for a notebook or for --variants, else worked",
    )
    parser.add_argument(
        "--variant", type=int, metavar="N", help="write only variant N (default: 1)"
    )
    parser.add_argument(
        "--variants", type=int, metavar="N", help="write N different sheets and one answer key"
    )
    parser.add_argument(
        "--starter", action="store_true", help="write SET.toml itself, as a set to start from"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.starter:
        return _write_starter(arguments)
    from symdisc.handouts.api import handout

    edition = arguments.edition or ("worked" if arguments.variants is None else "questions")
    paths = handout(
        arguments.set,
        arguments.output or arguments.set.parent / f"{arguments.set.stem}-{edition}.pdf",
        edition=arguments.edition,
        variant=arguments.variant,
        variants=arguments.variants,
        progress=True if arguments.variants else None,
    )
    *sheets, last = paths
    print(f"Wrote {sheets[0]} to {sheets[-1]}, and {last}." if sheets else f"Wrote {last}.")
    return 0


def _write_starter(arguments: argparse.Namespace) -> int:
    from symdisc.handouts.writers import template
    from symdisc.notation.output import write_file

    path = arguments.set
    if any(getattr(arguments, x) is not None for x in ("output", "edition", "variant", "variants")):
        raise SymdiscError(f"--starter only writes {path}. Build it with a second command.")
    if path.exists():
        raise SymdiscError(f"{path} exists already, and is left as it is. Name a new file.")
    write_file(path, template("starter.toml"))
    print(f"Wrote {path}. Edit it, then run: symdisc handout {path} -o handout.pdf")
    return 0
