"""`symdisc derive`."""

from __future__ import annotations

import argparse
import warnings
from pathlib import Path

from symdisc.cli import arguments as shared
from symdisc.errors import SymdiscWarning

_FORMAT_OF_SUFFIX = {".tex": "latex", ".md": "markdown", ".json": "json"}
_EXAMPLES = """examples:
  symdisc derive "a/(s+a)" -m zoh
  symdisc derive "(s+1)/(0.1s+1)" -m tustin -T 0.25 --form zpk
  symdisc derive "1/(s^2+s+1)" -m tustin --prewarp 1 --format latex -o working.tex
  symdisc derive "0.1/(z-0.9)" -m zoh -T 0.5                    (back to s)
  symdisc derive "0.1/(z-0.9)" -m zoh -T 0.5 --new-period 0.25"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("system", metavar="SYSTEM", help=shared.SYSTEM_HELP)
    shared.add_method(parser)
    shared.add_period(parser)
    parser.add_argument(
        "--new-period", metavar="PERIOD", help="for a system in z: go on to this period, not to s"
    )
    shared.add_values(parser)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("text", "latex", "markdown", "json"),
        help="default: by the output file's ending, else text",
    )
    output.add_argument("-o", "--output", metavar="FILE", type=Path, help="write to a file")
    output.add_argument("--detail", choices=("full", "brief"), default="full", help="default: full")
    output.add_argument(
        "--form",
        choices=("descending", "inverse", "zpk", "partial"),
        help="also write the result in this form (inverse: in powers of 1/z)",
    )
    output.add_argument(
        "--digits", type=int, default=4, metavar="N", help="of decimals (default: 4)"
    )


def run(arguments: argparse.Namespace) -> int:
    from symdisc.methods.api import derive
    from symdisc.notation.output import write_file

    with warnings.catch_warnings():
        # The derivation prints its own warnings.
        warnings.simplefilter("ignore", SymdiscWarning)
        derivation = derive(
            shared.system_of(arguments),
            arguments.period or "T",
            arguments.method,
            detail=arguments.detail,
            digits=arguments.digits,
            form=arguments.form,
            new_period=arguments.new_period,
            **shared.method_options(arguments),
        )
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
