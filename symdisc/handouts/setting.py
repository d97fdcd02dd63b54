"""Set the library's own objects as blocks: a system, a verified derivation, and its answer."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symdisc.derivation.derivation import Derivation
from symdisc.derivation.rendering import in_brief
from symdisc.errors import SymdiscWarning
from symdisc.handouts import document as d
from symdisc.handouts.prose import read_rendering
from symdisc.models.state_space import StateSpace
from symdisc.models.transfer_function import TransferFunction
from symdisc.notation.arrange import arrange
from symdisc.notation.build import rounded
from symdisc.notation.equation import equal
from symdisc.notation.formula import Formula
from symdisc.notation.nodes import Named
from symdisc.notation.printing import Ruler
from symdisc.notation.typeset import MarkdownTypesetter, Printable

# The room for an equation, in em, on a full page and in one of two columns.
PAGE_WIDTH, COLUMN_WIDTH = 39.0, 29.0


def blocks_of(printable: Printable, width: float) -> d.Blocks:
    """Return anything that prints, with its equations fitted to a width."""
    typesetter = printable._typesetter(MarkdownTypesetter)
    typesetter.fitter.page = width
    return read_rendering("\n\n".join(printable._blocks(typesetter)))


def system_blocks(model: Any, width: float) -> d.Blocks:
    """Return a model as a question states it."""
    blocks = read_rendering(model.markdown())
    if isinstance(model, StateSpace):
        ruler = Ruler()
        if sum(4 + ruler(arrange(m, model._record.decimals)) for m in model._matrices) < width:
            return d.Display(model.latex()), *(b for b in blocks if isinstance(b, d.Paragraph))
    return blocks


def working_blocks(derivation: Derivation, width: float, stated: bool) -> d.Blocks:
    """Return the steps. If the problem is `stated` already, a step that only restates it goes."""
    steps = derivation.steps
    if stated and steps and steps[0].rule == "given" and len(steps[0].equations) == 1:
        steps = steps[1:]
    return blocks_of(replace(derivation, title="", steps=steps), width)


def answer_blocks(derivation: Derivation, form: str | None, digits: int, width: float) -> d.Blocks:
    """Return the result alone: in decimals if it has no symbols, else exact."""
    result = derivation.result
    if isinstance(result, TransferFunction):
        has_symbols = bool(result._symbols.keys() - {"s", "z"})
        if has_symbols and form is None:
            return system_blocks(result, width)[:1] if result.T is None else _displays(result)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SymdiscWarning)  # the formula prints its own
            return blocks_of(
                result.form(form or "descending", None if has_symbols else digits), width
            )
    if isinstance(result, StateSpace):
        ending = "" if result.T is None else "_d"
        equations = tuple(
            equal(Named(label + ending, m), m if m.free_symbols else rounded(m, digits))
            for label, m in zip("ABCD", result._matrices, strict=True)
            if 0 not in m.shape
        )
        if not result._symbols:
            return blocks_of(Formula(equations, result._record.decimals), width)
    if hasattr(result, "markdown"):
        return read_rendering(result.markdown())
    numbered = [step for step in derivation.steps if step.equations and step.numbered]
    return summary_blocks(
        replace(derivation, steps=tuple(numbered[-1:]) or derivation.steps), width
    )


def _displays(model: Any) -> d.Blocks:
    return tuple(b for b in read_rendering(model.markdown()) if isinstance(b, d.Display))


def summary_blocks(derivation: Derivation, width: float) -> d.Blocks:
    """Return a derivation's closing table or, if it has none, the two ends of each equation."""
    typesetter = derivation._typesetter(MarkdownTypesetter)
    typesetter.fitter.page = width
    if tables := [step.table for step in derivation.steps if step.table]:
        return read_rendering(typesetter.table(tables[-1]))
    equations = [e for step in derivation.steps for e in in_brief(step).equations]
    return read_rendering(typesetter.equations(equations))


def results_table(results: Sequence[tuple[d.Inlines, Any]], width: float) -> d.Grid | None:
    """Return labelled H(z) as one table, if each is short enough for a cell."""
    rows = []
    for label, model in results:
        if (
            not isinstance(model, TransferFunction)
            or model.T is None
            or not model._symbols.keys() - {"z"}
        ):
            return None
        needed = Ruler()(arrange(model._shown_plainly, model._record.decimals))
        if needed > 0.65 * width:
            return None
        rows.append((label, (d.Math(rf"\displaystyle {model.latex()}"),)))
    return d.Grid((("Method",), (d.Math("H(z)"),)), tuple(rows))
