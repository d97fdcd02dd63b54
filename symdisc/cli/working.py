"""The output of every command that shows a derivation."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from symdisc.errors import SymdiscWarning

_FORMAT_OF_SUFFIX = {".tex": "latex", ".md": "markdown", ".json": "json"}


def add_output(parser: argparse.ArgumentParser, digits: bool = True) -> Any:
    """Add --format, -o, --detail and --digits, and return their group."""
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("text", "latex", "markdown", "json"),
        help="default: by the output file's ending, else text",
    )
    output.add_argument("-o", "--output", metavar="FILE", type=Path, help="write to a file")
    output.add_argument("--detail", choices=("full", "brief"), default="full", help="default: full")
    if digits:
        output.add_argument(
            "--digits", type=int, default=4, metavar="N", help="of decimals (default: 4)"
        )
    return output


def show(make: Callable[[], Any], arguments: argparse.Namespace) -> int:
    """Make a derivation, verify it, and print or write it."""
    from symdisc.notation.output import write_file

    with warnings.catch_warnings():
        # The derivation prints its own warnings.
        warnings.simplefilter("ignore", SymdiscWarning)
        derivation = make()
    derivation.verify()
    path = arguments.output
    chosen = arguments.format or _FORMAT_OF_SUFFIX.get(path.suffix.lower() if path else "", "text")
    text = getattr(derivation, chosen)()
    if chosen == "text":
        text += "\n\nVerified. Every equation above was tested numerically."
    if path is None:
        print(text)
    else:
        write_file(path, text + "\n")
    return 0
