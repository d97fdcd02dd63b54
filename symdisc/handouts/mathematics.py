"""The LaTeX that prose may use: what every format prints alike, and nothing that reads a file."""

from __future__ import annotations

import difflib
import re

from symdisc.errors import SymdiscError
from symdisc.notation.names import GREEK

_LISTED = """
    frac dfrac tfrac binom sqrt left right big Big bigg Bigg bigl bigr Bigl Bigr begin end
    text textbf textit mathrm mathit mathbf mathsf mathtt mathcal mathbb boldsymbol operatorname
    displaystyle boxed cancel overline underline underbrace overbrace
    dot ddot hat widehat bar tilde widetilde vec prime quad qquad
    sum prod int iint oint lim max min sup inf det deg arg exp ln log
    sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan Re Im bmod
    pi Pi Upsilon varepsilon vartheta varphi varrho ell infty partial nabla angle circ
    cdot times div pm mp ast star bullet cdots ldots dots vdots ddots top perp parallel
    le leq ge geq ne neq ll gg approx sim simeq cong equiv propto triangleq
    in notin subset subseteq cup cap setminus emptyset forall exists mid
    to mapsto rightarrow leftarrow leftrightarrow longrightarrow Rightarrow Leftarrow
    Leftrightarrow implies iff uparrow downarrow
    lceil rceil lfloor rfloor langle rangle lvert rvert lVert rVert vert Vert
"""
COMMANDS = frozenset([*_LISTED.split(), *GREEK, *",;:! {}|\\%#_$"])
ENVIRONMENTS = ("aligned", "cases", "matrix", "bmatrix", "pmatrix", "vmatrix")
_INSTEAD = {
    "rm": r"Write \mathrm{...}.",
    "bf": r"Write \mathbf{...}.",
    "it": r"Write \mathit{...}.",
    "cal": r"Write \mathcal{...}.",
    "over": r"Write \frac{...}{...}.",
    "mbox": r"Write \text{...}.",
    "cancelto": r"Write \cancel{...}.",
    "textcolor": r"To mark a term, write \boxed{...}.",
    "color": r"To mark a term, write \boxed{...}.",
    "overset": "Put the remark beside the sign, in \\text{...}.",
    "tag": r"Write \qquad (1) after the equation.",
}
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\.?|\^\s*\^|[{}%#$&`\"]", re.DOTALL)
_MOST_DEPTH = 30
_ARGUMENTS = dict.fromkeys(["^", "_", r"\sqrt", r"\text", r"\boxed", r"\left", r"\right"], 1)
_ARGUMENTS |= dict.fromkeys([r"\frac", r"\dfrac", r"\tfrac", r"\binom"], 2)


def checked_math(latex: str) -> str:
    """Return typed mathematics on one line, or say why it cannot be printed."""
    latex = " ".join(latex.split())
    fault = _fault(latex) if latex else "There is nothing between the dollar signs."
    if fault:
        shown = latex if len(latex) < 60 else latex[:57] + "..."
        raise SymdiscError(f"Cannot print ${shown}$. {fault}")
    # A viewer that knows no mathematics must find no tag or link in it either.
    return re.sub(r"<(?=\S)|\](?=[(\[])", r"\g<0> ", latex)


def _fault(latex: str) -> str | None:
    if re.search(r"\\left\s*\.", latex):
        return r"\left. gives a short bar in a PDF. Write \left[ ... \right]_{s=0}."
    opened: list[str] = []
    for token in _TOKEN.findall(latex):
        environment = re.fullmatch(r"\\(begin|end)\s*\{(.*)\}", token)
        if environment and environment[2] not in ENVIRONMENTS:
            return f"The environments are {', '.join(ENVIRONMENTS)}."
        if environment and environment.groups() == ("begin", "aligned") and opened:
            return "aligned cannot go inside anything else. Name the long part instead."
        if token in ("{", r"\left") or (environment and environment[1] == "begin"):
            opened.append(environment[2] if environment else token)
        elif token in ("}", r"\right") or environment:
            partner = environment[2] if environment else {"}": "{", r"\right": r"\left"}[token]
            if not opened or opened.pop() != partner:
                return f"{token} has no partner."
        elif token in ("&", "\\\\"):
            if not opened or opened[-1] not in ENVIRONMENTS:
                return rf"{token} belongs in a matrix, or in \begin{{aligned}} ... \end{{aligned}}."
        elif fault := _token_fault(token):
            return fault
        if len(opened) > _MOST_DEPTH:
            return f"It has over {_MOST_DEPTH} groups inside one another. Name the inner parts."
    if opened:
        return f"{opened[-1]} is never closed."
    return _argument_fault(latex)


def _argument_fault(latex: str) -> str | None:
    """Find what would stop pdflatex: a missing argument, or two exponents on one base."""
    # With each group cut down to one letter, from the inside out, every argument is one token.
    while True:
        group = re.search(r"(?<!\\)\{((?:\\.|[^{}\\])*)\}", latex)
        tokens = re.findall(r"\\[A-Za-z]+|\\.|\S", group[1] if group else latex)
        for i, token in enumerate(tokens):
            count = _ARGUMENTS.get(token, 0)
            given = tokens[i + 1 : i + 1 + count]
            if len(given) < count or {"^", "_", "&", "\\\\", r"\right", r"\end"} & set(given):
                return f"{token} needs something after it."
            if token in "^_" and tokens[i + 2 : i + 3] == [token]:
                return f"{token} is doubled. Put braces round the first part."
        if not group:
            return None
        latex = f"{latex[: group.start()]} x {latex[group.end() :]}"


def _token_fault(token: str) -> str | None:
    if token in ("%", "#", "$"):
        return f"Write \\{token} for the sign {token}."
    if not token.startswith("\\"):
        return f"{token} has no meaning in mathematics. Take it out."
    name = token[1:]
    if name in ("begin", "end"):
        return rf"Name the environment, as in \{name}{{bmatrix}}."
    if name in COMMANDS:
        return None
    close = difflib.get_close_matches(name, sorted(COMMANDS), n=1, cutoff=0.75)
    advice = f"Did you mean \\{close[0]}?" if close else "Use the standard commands of amsmath."
    return f"{token} is not a command that every format can print. {_INSTEAD.get(name, advice)}"


def with_paired_bars(latex: str) -> str:
    r"""Write |x| with \left and \right, without which Typst and Word take each bar for an operator.

    >>> print(with_paired_bars("|z| < 1"))
    \left|z\right| < 1
    """

    def paired(found: re.Match[str]) -> str:
        inside = found[1] or found[2]
        return found[0] if _fault(inside) else rf"\left|{inside}\right|"

    if re.search(r"\\(left|right|[Bb]ig+[lr]?|)\||\\text", latex):
        return latex
    return re.sub(r"\\lvert([^|]+?)\\rvert|\|([^|]+)\|", paired, latex)


def rows_of(latex: str) -> list[str]:
    r"""Return each row of an aligned display by itself, without its alignment marks.

    >>> rows_of(r"\begin{aligned} a &= b \\ &= c \end{aligned}")
    ['a = b', '= c']
    """
    whole = re.fullmatch(
        r"\\begin\{aligned\}((?:(?!\{aligned\}).)*)\\end\{aligned\}", latex, re.DOTALL
    )
    if not whole:
        return [latex]
    rows, depth = [""], 0
    for piece in re.split(r"(\\begin|\\end|\\.|&)", whole[1]):
        depth += (piece == r"\begin") - (piece == r"\end")
        if depth == 0 and piece == "\\\\":
            rows.append("")
        elif depth or piece != "&":
            rows[-1] += piece
    return [row.strip() for row in rows if row.strip()]


def with_paired_brackets(latex: str) -> str:
    r"""Write each pair of round brackets with \left and \right, so that it is one object.

    >>> print(with_paired_brackets("(z - 1)^2 + [0, 1)"))
    \left(z - 1\right)^2 + [0, 1)
    """
    sized = r"\\(?:left|right|[Bb]igg?[lr]?)\s*[()]"
    pieces = re.split(rf"({sized}|\\text[a-z]*\{{[^{{}}]*\}}|\\.|[()])", latex)
    opened = []
    for i, piece in enumerate(pieces):
        if piece == "(":
            opened.append(i)
        elif piece == ")" and opened:
            start = opened.pop()
            if not _fault("".join(pieces[start + 1 : i])):
                pieces[start], pieces[i] = r"\left(", r"\right)"
    return "".join(pieces)
