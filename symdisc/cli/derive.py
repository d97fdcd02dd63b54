"""`symdisc derive`."""

from __future__ import annotations

import argparse

from symdisc.cli import arguments as shared
from symdisc.cli import matrices
from symdisc.cli.working import add_output, show

_EXAMPLES = """examples:
  symdisc derive "a/(s+a)" -m zoh
  symdisc derive "(s+1)/(0.1s+1)" -m tustin -T 0.25 --form zpk
  symdisc derive "1/(s^2+s+1)" -m tustin --prewarp 1 --format latex -o working.tex
  symdisc derive -A "[0 1; -2 -3]" -B "[0; 1]" -C "[1 0]" -m zoh
  symdisc derive "ss([0 1; 0 0], [0; 1], [1 0], 0)" -m tustin -T 0.1
  symdisc derive "[1/(s+1) 2/s; 0 1/(s+2)]" -m zoh
  symdisc derive "0.1/(z-0.9)" -m zoh -T 0.5                    (back to s)
  symdisc derive "0.1/(z-0.9)" -m zoh -T 0.5 --new-period 0.25"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("system", metavar="SYSTEM", nargs="?", help=shared.SYSTEM_HELP)
    shared.add_method(parser)
    shared.add_period(parser)
    parser.add_argument(
        "--new-period", metavar="PERIOD", help="for a system in z: go on to this period, not to s"
    )
    shared.add_values(parser)
    matrices.add_matrices(parser)
    add_output(parser).add_argument(
        "--form",
        choices=("descending", "inverse", "zpk", "partial"),
        help="also write the result in this form (inverse: in powers of 1/z)",
    )


def run(arguments: argparse.Namespace) -> int:
    from symdisc.methods.api import derive

    return show(
        lambda: derive(
            matrices.system_of(arguments),
            "T" if arguments.period is None else arguments.period,
            arguments.method,
            detail=arguments.detail,
            digits=arguments.digits,
            form=arguments.form,
            new_period=arguments.new_period,
            **shared.method_options(arguments),
        ),
        arguments,
    )
