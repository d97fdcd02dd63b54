"""H(z) in decimals as plain HTML, which every notebook shows without waiting for MathJax."""

from __future__ import annotations

import html
import re

from mpmath import mp
from sympy import Basic, S

from symdisc.algebra.symbols import z
from symdisc.analysis.lowered import Lowered, Roots
from symdisc.analysis.poles import digits_apart_from_one
from symdisc.notation.build import decimal, in_powers, power, product
from symdisc.notation.printing import to_text
from symdisc.plots.style import ALARM


def _factors(roots: Roots) -> list[Basic]:
    shown = []
    for root, count in roots:
        if root.imag >= 0:
            digits = digits_apart_from_one(abs(complex(root)))
            with mp.workprec(150):
                tail = [-2 * root.real, abs(root) ** 2] if root.imag else [-root]
                shown.append(
                    power(in_powers([S.One, *(decimal(c, digits) for c in tail)], z), count)
                )
    return shown


def _html(expression: Basic) -> str:
    return re.sub(r"\^(\d+)", r"<sup>\1</sup>", html.escape(to_text(expression))).replace("-", "−")


def fraction_html(system: Lowered) -> str:
    """Return "H(z) = ..." by zeros, poles and gain, and a word if it is not stable."""
    shown = _html(product(decimal(system.gain, 4), *_factors(system.zeros)))
    if system.poles:
        shown = (
            '<span style="display:inline-block;vertical-align:middle;text-align:center">'
            f'<span style="display:block;border-bottom:1px solid">{shown}</span>'
            f"{_html(product(*_factors(system.poles)))}</span>"
        )
    alarm = f' <b style="color:{ALARM}">unstable</b>' * (system.stability == "unstable")
    return f"H(z) ≈ {shown}{alarm}"


def card(label: str, colour: str, body: str) -> str:
    """Return one method's entry. `body` is HTML."""
    return (
        f'<div style="border-left:4px solid {colour};padding:0 8px;margin:4px 16px 4px 0;'
        f'line-height:1.5;max-width:52em"><b>{html.escape(label)}</b><br>{body}</div>'
    )
