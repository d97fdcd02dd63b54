"""Matrix operators that a derivation shows.

Their values come from series and elimination, which share nothing with the partial fractions
in the steps.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

from mpmath import mp
from sympy import Basic

from symdisc.algebra.matrices import symbols_of
from symdisc.algebra.precise import Evaluator, Number
from symdisc.notation.nodes import Held
from symdisc.notation.operators import Operator

_Rows = list[list[Number]]


def _times(left: _Rows, right: _Rows) -> _Rows:
    columns = list(zip(*right, strict=True))
    return [[mp.fdot(row, column) for column in columns] for row in left]


def _plus(first: _Rows, scale: Number, second: _Rows) -> _Rows:
    return [
        [a + scale * b for a, b in zip(*rows, strict=True)]
        for rows in zip(first, second, strict=True)
    ]


class _Flow(Held):
    """``_Flow(A, t)``: e^(At) and its first two integrals, by a short step that is doubled."""

    def evaluate(self, evaluator: Evaluator) -> list[Number]:
        return self.computed(evaluator) if self.free_symbols else _constant_flow(self, mp.prec)

    def computed(self, evaluator: Evaluator) -> list[Number]:
        A, time = map(evaluator, self.args)
        small = int(mp.sqrt(mp.prec)) // 2
        reach = mp.mnorm(A, 1) * abs(time)
        halvings = max(0, int(mp.mag(reach)) + small) if reach else 0
        step, rows, unit = mp.ldexp(1, -halvings) * time, A.tolist(), mp.eye(A.rows).tolist()
        found = [[[mp.zero] * A.rows] * A.rows]
        for n in range(mp.prec // (small + 2) + 4, -1, -1):
            found = [_plus(_times(rows, found[0]), step**n / mp.factorial(n), unit), *found[:2]]
        flow, once, twice = found
        for _ in range(halvings):
            twice = _plus(_plus(twice, step, once), 1, _times(flow, twice))
            once, flow, step = _plus(once, 1, _times(flow, once)), _times(flow, flow), 2 * step
        return [mp.matrix(part) for part in (flow, once, twice)]


@lru_cache(maxsize=32)
def _constant_flow(flow: _Flow, bits: int) -> list[Number]:
    return flow.computed(Evaluator())


class Exponential(Operator):
    """``Exponential(A, t, shown exponent)``: e^(At)."""

    text, latex, margin = "e^(#2)", "e^{#2}", 0.4
    order = 0

    def evaluate(self, evaluator: Evaluator) -> Number:
        return evaluator(_Flow(*self.args[:2]))[self.order]


class StepIntegral(Exponential):
    """``StepIntegral(A, t, tau)``: the state that a unit step at each state has built by t."""

    text, latex = "integral_(#2 = 0)^(#1) (e^(#0 #2))", r"\int_0^{#1} e^{#0 #2} \, d#2"
    margin, order = 3.0, 1


class RampIntegral(Exponential):
    """``RampIntegral(A, t, tau)``: the same for a unit ramp."""

    text = "integral_(#2 = 0)^(#1) (e^(#0 #2) (#1 - #2))"
    latex = r"\int_0^{#1} e^{#0 #2} (#1 - #2) \, d#2"
    margin, order = 6.5, 2


class Stated(Operator):
    """``Stated(shown, value)``: an expression in signals of time, with the value it has here."""

    text, latex, margin = "#0", "#0", 0.0

    def evaluate(self, evaluator: Evaluator) -> Number:
        return evaluator(self.args[1])


class Rate(Stated):
    """``Rate(x, value)``: the derivative of a signal."""

    text, latex = "d#0/dt", r"\dot{#0}"


class Determinant(Operator):
    """``Determinant(M)``."""

    text, latex, margin = "det(#0)", r"\det\left( #0 \right)", 2.6

    def evaluate(self, evaluator: Evaluator) -> Number:
        # mpmath's own fails on a column of zeros.
        rows, value = evaluator(self.args[0]).tolist(), mp.one
        while rows and value:
            best = max(range(len(rows)), key=lambda i: abs(rows[i][0]))
            lead, *pivot = rows.pop(best)
            value *= lead * (-1) ** best
            ratios = [row.pop(0) / lead for row in rows] if lead else []
            rows = [_plus([row], -r, [pivot])[0] for row, r in zip(rows, ratios, strict=False)]
        return value


class Logarithm(Operator):
    """``Logarithm(M)``: the principal logarithm of a matrix with no negative eigenvalue."""

    text, latex = "ln(#0)", r"\ln #0"

    def evaluate(self, evaluator: Evaluator) -> Number:
        return mp.logm(evaluator(self.args[0]))


class Response(Held):
    """``Response(A, B, C, D, x)``: C (xI - A)^-1 B + D. It is never printed.

    The elimination skips zeros, so long delay lines cost little.
    """

    @cached_property
    def free_symbols(self) -> set[Basic]:
        return set(symbols_of(self.args).values())

    def evaluate(self, evaluator: Evaluator) -> Number:
        A, B, C, D, point = self.args
        n = A.rows
        rows: list[dict[int, Number]] = [{i: evaluator(point)} for i in range(n)]
        rows += [{} for _ in range(D.rows)]
        for matrix, down, across, sign in (
            (A, 0, 0, -1),
            (B, 0, n, -1),
            (C, n, 0, 1),
            (D, n, n, 1),
        ):
            for (i, j), entry in matrix.todok().items():
                row = rows[down + i]
                row[across + j] = row.get(across + j, 0) + sign * evaluator(entry)
        for column in range(n):
            best = max(range(n - column), key=lambda i: abs(rows[i].get(column, 0)))
            pivot = rows.pop(best)
            lead = pivot.pop(column, 0)
            for row in rows:
                if ratio := row.pop(column, 0) / lead:
                    for j, value in pivot.items():
                        row[j] = row.get(j, 0) - ratio * value
        return mp.matrix([[row.get(n + j, 0) for j in range(D.cols)] for row in rows])
