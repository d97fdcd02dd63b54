"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import re
from typing import Any

from symdisc.methods.registry import METHODS, OPTIONS

SYSTEM_HELP = 'the system, as plain text, LaTeX or MATLAB, such as "(s+1)/(0.1s+1)"'


def add_period(parser: argparse.ArgumentParser) -> None:
    """Add -T. Its value is text, or None if it is left out."""
    parser.add_argument(
        "-T",
        "--period",
        metavar="PERIOD",
        help="in seconds, or a name such as h (default: symbol T)",
    )


def add_method(parser: argparse.ArgumentParser) -> None:
    """Add -m and every method's options."""
    parser.add_argument(
        "-m", "--method", default="zoh", help=f"{', '.join(METHODS)} (default: zoh)"
    )
    add_method_options(parser)


def add_method_options(parser: argparse.ArgumentParser) -> None:
    """Add every method's options."""
    group = parser.add_argument_group("method options")
    for option in OPTIONS.values():
        owners = ", ".join(m.name for m in METHODS.values() if option.name in m.options)
        settings: dict[str, Any] = {"help": f"{option.help} [{owners}]"}
        if option.kind == "flag":
            settings["action"] = argparse.BooleanOptionalAction
        elif option.kind == "choice":
            settings["choices"] = option.choices
        else:
            settings["metavar"] = "N" if option.kind == "count" else option.kind.upper()
            settings["type"] = int if option.kind == "count" else str
        group.add_argument("--" + option.name.replace("_", "-"), **settings)


def method_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the method options that were given."""
    return {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}


def add_values(parser: argparse.ArgumentParser) -> None:
    """Add --set NAME=VALUE and --delay."""
    parser.add_argument("--delay", metavar="SECONDS", help="a delay, added to any in the system")
    parser.add_argument(
        "--set",
        action="extend",
        default=[],
        type=_assignments,
        metavar="NAME=VALUE",
        help="give a parameter a value; repeat it, or write a=2,b=3",
    )


def _assignments(text: str) -> list[tuple[str, str]]:
    pairs = [part.split("=") for part in re.split(r"[,;\s]+(?=[^\W\d]\w*\s*=)", text.strip())]
    if any(len(pair) != 2 for pair in pairs):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, such as a=2, not {text!r}")
    return [(name.strip(), value) for name, value in pairs]


def system_of(arguments: argparse.Namespace) -> Any:
    """Return the system with its delay and values, or its text if it has neither."""
    if arguments.delay is None and not arguments.set:
        return arguments.system.strip()
    from symdisc.models.construct import read_model
    from symdisc.models.values import Intake

    intake = Intake()
    model = read_model(arguments.system, None, None, intake.delay(0), intake)
    if arguments.delay is not None:
        given = getattr(arguments, "period", None)
        period = (
            intake.period(given) if given and model.T is not None and model.T.is_Symbol else None
        )
        model = read_model(model, None, period, intake.delay(arguments.delay), intake)
    return model.subs(dict(arguments.set)) if arguments.set else model
