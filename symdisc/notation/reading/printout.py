"""Models as MATLAB, Octave and python-control print them: a fraction drawn with dashes."""

import re
from typing import NamedTuple

from symdisc.errors import ParseError
from symdisc.notation.reading.vocabulary import plain

_REMARKS = re.compile(
    r"(?:Continuous|Discrete)-time (?:[\w/-]+ ){0,3}?(?:function|model)\.?|Static gain\.?"
    r"|Model Properties|Transfer function(?: '[^'\n]*')? from input .{0,40}? to output \.\.\."
    r"|(?:Transfer function|Zero/pole/gain):|<TransferFunction>:.*|(?:In|Out)puts \(\d+\):.*"
    r"|(?<!\w)y1:|^[ \t]*>>|(?<!\w)(?:ct|ctl|control|co|sd|np|sp|math|sympy)\.(?=[a-z])",
    re.MULTILINE,
)
_PERIOD = re.compile(
    r"Sampl(?:e|ing) (?:time|period)(?: \(seconds\))?:[ \t]*(?P<value>\S+)[ \t]*(?P<unit>[a-z]*)"
    r"|(?:^|(?<=[,;]))[ \t]{0,40}(?:dt|Ts|T)[ \t]*=[ \t]*(?P<assigned>[0-9.][0-9.e-]*|True)"
    r"(?: ?s)?[ \t]*(?:\s*\Z|$(?=\s*\n[^=]*---))",
    re.MULTILINE,
)
_UNITS = {"ms": "/1000", "milliseconds": "/1000", "microseconds": "/1000000"}
_UNITS |= {"minutes": "*60", "hours": "*3600", "": "", "s": "", "sec": "", "seconds": ""}
_BAR = re.compile(r"-{3,}|(?<=\n)[ \t]{0,200}-{1,2}[ \t]*(?=\n)")
_DELAY = re.compile(r"(?:z\^\(-\d+\)|exp\([^()]{1,60}\))\s*\*")


class Rewritten(NamedTuple):
    """Text on one line, the place in the original of each character, and what the remarks said."""

    text: str
    origins: list[int]
    period: str | None


def without_remarks(text: str) -> str:
    """Blank out what a program prints around a model, such as "Discrete-time model."."""
    return _REMARKS.sub(lambda found: " " * len(found[0]), text)


def rewrite(typed: str) -> Rewritten:
    """Drop the remarks around a printed model, and write its fraction with a slash."""
    text, period = without_remarks(plain(typed)), None
    stated = _PERIOD.search(text)
    if stated and text[: stated.start()].strip() + text[stated.end() :].strip():
        period = _period(stated, typed)
        start = stated.start() - (text[stated.start() - 1 : stated.start()] == ",")
        text = text[:start] + " " * (stated.end() - start) + text[stated.end() :]
    bars = list(_BAR.finditer(text))
    if not bars:
        return Rewritten(text, list(range(len(text))), period)
    if len(bars) > 1:
        reason = "Only one printed fraction can be read. Write several as [1/(s+1), 2/s]."
        raise ParseError(reason, typed, bars[1].start())
    origins: list[int] = []
    pieces = []
    for piece in _fraction(text, bars[0]):
        if isinstance(piece, str):
            origins += [bars[0].start()] * len(piece)
        else:
            origins += range(piece.start, piece.stop)
        pieces.append(piece if isinstance(piece, str) else text[piece])
    return Rewritten("".join(pieces), origins, period)


def _period(stated: re.Match[str], typed: str) -> str:
    value = stated["value"] or stated["assigned"]
    if value in ("unspecified", "-1", "True"):
        return "T"
    if (stated["unit"] or "") not in _UNITS:
        raise ParseError("Give the sample time in seconds.", typed, stated.start("unit"))
    return value + _UNITS[stated["unit"] or ""]


def _fraction(text: str, bar: re.Match[str]) -> list[slice | str]:
    """Return the stretches of the text, and the brackets between them, in reading order."""
    line_start = text.rfind("\n", 0, bar.start()) + 1
    line_end = text.find("\n", bar.end())
    label_end = text.rfind("=", 0, bar.start()) + 1
    if text[:line_start].rpartition("=")[2].strip() and line_end >= 0:  # three lines
        above = [slice(text.rfind("=", 0, line_start) + 1, line_start)]
        before = slice(max(line_start, label_end), bar.start())
        below, after = slice(line_end, len(text)), slice(bar.end(), line_end)
    else:
        delay = _DELAY.search(text, label_end, bar.start())
        before = slice(*delay.span()) if delay else slice(label_end, label_end)
        above = [slice(label_end, before.start), slice(before.stop, bar.start())]
        below, after = slice(bar.end(), len(text)), slice(0, 0)
    return [before, "((", *above, ")/(", below, "))", after]
