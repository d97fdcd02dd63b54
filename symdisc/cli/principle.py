"""`symdisc principle`."""

from __future__ import annotations

import argparse
import textwrap
from typing import Any

from symdisc.cli.working import add_output, show
from symdisc.errors import SymdiscError
from symdisc.methods.principles.registry import OPTIONS, PRINCIPLES, Principle, find_principle

_EXAMPLES = """examples:
  symdisc principle                    (list them)
  symdisc principle state_space -m tustin
  symdisc principle band_edges --edges 2,5 -T 0.25
  symdisc principle impulse_table --multiplicity 6 -o table.tex"""
_FLAGS = {name: [f"--{name}"] for name in OPTIONS} | {
    "method": ["-m", "--method"],
    "T": ["-T", "--period"],
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("name", nargs="?", metavar="NAME", help=", ".join(PRINCIPLES))
    for option in OPTIONS.values():
        owners = ", ".join(p.name for p in PRINCIPLES.values() if option.name in p.options)
        settings: dict[str, Any] = {"help": f"{option.help} [{owners}]", "dest": option.name}
        if option.kind == "flag":
            settings |= {"action": "store_true", "default": None}
        elif option.kind == "count":
            settings |= {"type": int, "metavar": "N"}
        parser.add_argument(*_FLAGS[option.name], **settings)
    add_output(parser, digits=False)


def _description(principle: Principle) -> str:
    flags = " ".join(f"[{_FLAGS[name][0]}]" for name in principle.options)
    indent = " " * 4
    summary = textwrap.fill(principle.summary, 92, initial_indent=indent, subsequent_indent=indent)
    return f"{principle.name} {flags}".rstrip() + f"\n{summary}"


def run(arguments: argparse.Namespace) -> int:
    options = {name: getattr(arguments, name) for name in OPTIONS}
    if arguments.name is None:
        if arguments.output or any(value is not None for value in options.values()):
            raise SymdiscError(f"Name the principle: {', '.join(PRINCIPLES)}.")
        print("\n".join(map(_description, PRINCIPLES.values())))
        return 0
    name = find_principle(arguments.name).name
    from symdisc.methods.principles.api import principle

    return show(lambda: principle(name, detail=arguments.detail, **options), arguments)
