"""`symdisc transform`."""

from __future__ import annotations

import argparse
from typing import Any

from symdisc.cli import arguments as shared
from symdisc.cli.working import add_output, show
from symdisc.errors import SymdiscError
from symdisc.methods.principles.registry import INPUTS

_EXAMPLES = """examples:
  symdisc transform "a/(s(s+a))"                 (Z{F(s)})
  symdisc transform "z/(z^2-1.2z+0.32)"          (its sequence)
  symdisc transform "0.2/(z-0.8)" --input step"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("system", metavar="FUNCTION", help="F(s), to sample, or F(z), to invert")
    shared.add_period(parser)
    parser.add_argument(
        "--input", choices=INPUTS, help="for F(z): find its response to this (default: impulse)"
    )
    shared.add_values(parser)
    add_output(parser)


def _derivation(arguments: argparse.Namespace) -> Any:
    from symdisc.methods.api import read_problem
    from symdisc.methods.inverse.api import with_period
    from symdisc.methods.principles.api import inverse_z_transform, z_transform

    period = "T" if arguments.period is None else arguments.period
    model, _ = read_problem(shared.system_of(arguments), period, "impulse", {})
    settings = {"detail": arguments.detail, "digits": arguments.digits}
    if model.T is not None:
        source = arguments.input or "impulse"
        return inverse_z_transform(with_period(model, period), source, **settings)
    if arguments.input is not None:
        raise SymdiscError(
            "--input is for a function of z. For the step response of F(s), divide it by s."
        )
    return z_transform(model, period, **settings)


def run(arguments: argparse.Namespace) -> int:
    return show(lambda: _derivation(arguments), arguments)
