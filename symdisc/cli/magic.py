"""The `%%symdisc_check` cell magic, whose first line takes the options of `symdisc check`."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Mapping
from typing import Any, NoReturn

from symdisc.checking.practising import Practice
from symdisc.checking.report import Report
from symdisc.cli import arguments as shared
from symdisc.cli.check import add_feedback, add_problem
from symdisc.errors import SymdiscError
from symdisc.methods.registry import OPTIONS

_USAGE = "Begin the cell like this: %%symdisc_check 1/(s+1) -m zoh -T 0.5"
_WORD = re.compile(r"""(?:[^\s"']|"[^"]*"|'[^']*'|["'])+""")
_KEYWORD = re.compile(rf"({'|'.join(['T', 'method', 'feedback', *OPTIONS])})=(.+?),?")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SymdiscError(f"{message}. {_USAGE}")


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else word


def _words(line: str) -> list[str]:
    """Split the line, keeping backslashes. T=0.5 is taken as -T 0.5."""
    words = []
    for word in _WORD.findall(line):
        keyword = _KEYWORD.fullmatch(word)
        if keyword and keyword[2] in ("True", "False"):
            words.append(f"--{'no-' * (keyword[2] == 'False')}{keyword[1].replace('_', '-')}")
        elif keyword:
            name = "period" if keyword[1] == "T" else keyword[1].replace("_", "-")
            words.append(f"--{name}={_unquoted(keyword[2])}")
        else:
            is_option = re.fullmatch(r"--[a-z].*|-[mT]|-T[\d.]+", word)
            words.append(word if is_option else re.sub("^-", " -", _unquoted(word.rstrip(","))))
    return words


def check_cell(line: str, cell: str, variables: Mapping[str, Any]) -> Report:
    """Check a cell. The system may be typed, or be a variable that holds a model or a problem."""
    from symdisc.checking.api import check

    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("system", nargs="+")
    add_problem(parser)
    add_feedback(parser)
    arguments = parser.parse_intermixed_args(_words(line))
    arguments.system = " ".join(arguments.system).strip()
    held = variables.get(arguments.system)
    if isinstance(held, Practice):
        return held.check([cell], arguments.feedback)
    if held is None and re.fullmatch(r"[A-Za-z_]\w*", arguments.system) and arguments.system != "s":
        raise SymdiscError(f"There is no variable {arguments.system}. Run the cell that makes it.")
    if held is not None:
        arguments.system = held if isinstance(held, str) else _model(held, arguments)
    system = shared.system_of(arguments) if isinstance(arguments.system, str) else arguments.system
    period = variables.get(arguments.period, arguments.period) or "T"
    options = shared.method_options(arguments)
    return check(system, [cell], period, arguments.method, feedback=arguments.feedback, **options)


def _model(held: Any, arguments: argparse.Namespace) -> Any:
    if arguments.delay is not None or arguments.set:
        raise SymdiscError("--delay and --set go with a typed system. Change the variable instead.")
    return held


def register(shell: Any) -> None:
    """Add the magic to an IPython shell."""
    from IPython.core.magic import no_var_expand

    # Otherwise IPython would run what stands in braces, as in \frac{1}{s}, as Python.
    @no_var_expand
    def symdisc_check(line: str, cell: str) -> Report | None:
        """Check the work in this cell: %%symdisc_check SYSTEM [-m METHOD] [-T PERIOD]."""
        try:
            return check_cell(line, cell, shell.user_ns)
        except SymdiscError as error:
            print(error, file=sys.stderr)
            return None

    shell.register_magic_function(symdisc_check, "cell", "symdisc_check")
