"""The output of every command that shows a derivation."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from symdisc.errors import SymdiscError, SymdiscWarning

_FORMAT_OF_SUFFIX = {".md": "markdown", ".json": "json"}
_DOCUMENTS = (".pdf", ".html", ".docx", ".ipynb", ".tex")


def add_output(parser: argparse.ArgumentParser, digits: bool = True) -> Any:
    """Add --format, -o, --detail and --digits, and return their group."""
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("text", "latex", "markdown", "json"),
        help="default: by the output file's ending, else text",
    )
    output.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="write to a file; .pdf, .html, .docx, .ipynb and .tex are whole documents",
    )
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
    path = arguments.output
    suffix = path.suffix.lower() if path else ""
    if suffix in _DOCUMENTS and arguments.format is None:
        from symdisc.handouts.api import handout

        handout(derivation, path)
        return 0
    if suffix in _DOCUMENTS and suffix != ".tex":
        raise SymdiscError(f"--format {arguments.format} is no {suffix} file. Leave --format out.")
    derivation.verify()
    chosen = arguments.format or _FORMAT_OF_SUFFIX.get(suffix, "text")
    text = getattr(derivation, chosen)()
    if chosen == "text":
        text += "\n\nVerified. Every equation above was tested numerically."
    if path is None:
        print(text)
    else:
        write_file(path, text + "\n")
    return 0
