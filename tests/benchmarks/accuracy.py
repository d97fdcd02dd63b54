"""The worst relative error of a ZOH coefficient, beside SciPy's and python-control's."""

import warnings
from pathlib import Path

import control
import numpy as np
import sympy as sp
from matplotlib.figure import Figure
from scipy import signal

import symdisc as sd
from tests import reference

FIGURE = Path(__file__).parents[2] / "docs" / "images" / "accuracy.png"
PERIODS = [10.0**-n for n in range(10)]
ORDERS = [2, 4, 6, 8, 12, 16, 20]
STYLES = {
    "symdisc": ("#0072B2", "o-"),
    "SciPy": ("#D55E00", "s--"),
    "python-control": ("#000000", "x:"),
}


def errors(order, period):
    """Return each tool's worst error for poles at -1, -2, ..., -order."""
    H = 1 / sp.Mul(*(sd.s + i for i in range(1, order + 1)))
    exact = np.concatenate(reference.discretise(H, period, "zoh", digits=600))
    below = np.poly(-np.arange(1.0, order + 1))
    with warnings.catch_warnings(action="ignore"):
        b, a, _ = signal.cont2discrete(([1], below), period)
        peer = control.c2d(control.tf([1], below), period)
    found = {
        "symdisc": sd.c2d(H, period).coefficients(),
        "SciPy": (b[0], a),
        "python-control": (peer.num[0][0], peer.den[0][0]),
    }
    result = {}
    for tool, (b, a) in found.items():
        values = np.concatenate([np.pad(side, (order + 1 - len(side), 0)) for side in (b, a)])
        result[tool] = np.max(abs(values[exact != 0] / exact[exact != 0] - 1))
    return result


def main():
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    by_period, by_order = figure.subplots(1, 2, sharey=True)
    panels = [
        (by_period, PERIODS, [errors(4, T) for T in PERIODS], "period T (s)", "Order 4"),
        (by_order, ORDERS, [errors(n, 0.01) for n in ORDERS], "order", "T = 0.01 s"),
    ]
    for axes, x, rows, label, title in panels:
        for tool, (colour, style) in STYLES.items():
            axes.semilogy(
                x, np.clip([r[tool] for r in rows], 1e-16, 1e4), style, color=colour, label=tool
            )
        axes.set(xlabel=label, title=title)
        axes.grid(alpha=0.3)
    by_period.set(xscale="log", ylabel="worst relative error\n(clipped to 1e-16 and 1e4)")
    by_period.invert_xaxis()
    by_order.set_xticks(ORDERS)
    figure.legend(*by_order.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(FIGURE, dpi=100)
    rows = [row for panel in panels for row in panel[2]] + [errors(20, 1e-9)]
    for tool in STYLES:
        worst = max(row[tool] for row in rows)
        print(f"{tool}: worst {worst:.1e}; order 20 at 1e-9 s {rows[-1][tool]:.1e}")


if __name__ == "__main__":
    main()
