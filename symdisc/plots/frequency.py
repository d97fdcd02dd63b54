"""The Bode plot of a system beside its discrete equivalents."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullFormatter

from symdisc.algebra.precise import number
from symdisc.analysis.channels import flat
from symdisc.analysis.lowered import Array, Lowered
from symdisc.analysis.ranges import frequency_grid, frequency_limits, positive_number
from symdisc.analysis.study import Study, read_setting, study_of
from symdisc.errors import SymdiscError
from symdisc.plots.sheet import (
    Sheet,
    channel_name,
    labels_of,
    padded,
    period_note,
    read_unit,
    rule_lightly,
    short,
)
from symdisc.plots.style import CONTINUOUS, NYQUIST, looks_of

DEFAULT_METHODS = ("forward_euler", "backward_euler", "tustin", "zoh")
_NAMES = ("Gain (dB)", "Phase (deg)", "Gain error\n(dB)", "Phase error\n(deg)")
_LEAST_SPANS = (2.0, 10.0, 1e-6, 1e-6)
# A zero at z = -1 has no phase at the Nyquist frequency itself.
_JUST_UNDER = 1 - 1e-9
_MOST_DELAY_PHASE = 720
_PHASE_STEPS = (15, 30, 45, 90, 180, 360, 720, 1800)


def bode(
    H: Any,
    T: Any = None,
    methods: Any = None,
    *,
    error: bool = False,
    unit: str = "rad/s",
    limits: Any = None,
    ax: Any = None,
    **options: Any,
) -> Figure:
    """Plot the gain and phase of a system and of its discrete equivalents.

    Parameters
    ----------
    H : model, str or sympy.Expr
        With a value for every symbol. A model from `c2d` is drawn beside its source.
    T : number or str, optional
        The period in seconds. Without it or `methods`, `H` is drawn alone.
    methods : list, optional
        Names, names with options such as ``"tustin prewarp=3"`` or ``("tustin", {"prewarp": 3})``,
        or discrete models. By default both Euler rules, Tustin and ZOH.
    error : bool, default False
        Add panels for the errors in gain and phase.
    unit : {"rad/s", "Hz"}
        Of the frequency axis and of `limits`. A method's options are always in rad/s.
    limits : pair of float, optional
        The lowest and highest frequency.
    ax : sequence of matplotlib.axes.Axes, optional
        Two axes, or four with `error`. For several channels, a column of them for each input.
    **options
        Given to each method that takes them.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import symdisc as sd
    >>> notch = "(s^2+0.5s+9)/(s^2+5s+9)"
    >>> figure = sd.plots.bode(notch, 0.5, ["tustin", "tustin prewarp=3"])
    >>> [text.get_text() for text in figure.legends[0].texts][:3]
    ['Continuous', 'Tustin', 'Tustin, prewarped at 3 rad/s']
    """
    name, scale = read_unit(unit)
    setting = read_setting(H, T, methods, options, () if T is None else DEFAULT_METHODS)
    study = study_of(setting, optional=methods is None)
    if error and not (study.continuous and study.equivalents):
        raise SymdiscError("The error panels need both H(s) and a period T. Give them.")
    span = frequency_span(study) if limits is None else _read_limits(limits, scale)
    (outputs, inputs), depth = study.shape, 4 if error else 2
    several = outputs * inputs > 1
    heights = [3, 3, 2, 2][:depth] * outputs
    size = max(6.4, 3.8 * inputs), 0.7 + sum(heights) * (0.52 if several else 0.68)
    sheet = Sheet(ax, len(heights) * inputs, inputs, size, sharex=True, height_ratios=heights)
    cells = np.array(sheet.panels, dtype=object).reshape(outputs, depth, inputs)
    entries: list[Artist] = []
    for i, j in np.ndindex(outputs, inputs):
        panels = list(cells[i, :, j])
        prepare_bode(panels, name, labelled=j == 0, lowest=i == outputs - 1)
        entries += draw_bode(panels, study, (i, j), span, unit)
        if several:
            panels[0].set_title(channel_name(i, j), fontsize="medium")
    sheet.title("Frequency response" + period_note(study.equivalents))
    if sheet.own:
        sheet.figure.align_ylabels()
    return sheet.finish(entries)


def frequency_span(study: Study) -> tuple[float, float]:
    """Return the range in rad/s that shows every channel."""
    return frequency_limits([channel for grid in study.grids for channel in flat(grid)])


def _read_limits(limits: Any, scale: float) -> tuple[float, float]:
    pair = list(limits) if np.iterable(limits) and not isinstance(limits, str) else []
    ends = [positive_number(end, "A frequency limit") / scale for end in pair]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise SymdiscError(f"limits must be a low and a high frequency, not {limits!r}.")
    return ends[0], ends[1]


def _plain_power(value: float, _: Any) -> str:
    if 1e-4 <= value < 1e5:
        return f"{value:g}"
    return f"$10^{{{np.log10(value):.0f}}}$" if f"{value:e}".startswith("1.000") else f"{value:g}"


def prepare_bode(panels: Sequence[Axes], unit: str, labelled: bool, lowest: bool) -> None:
    """Set what does not depend on the system: scales, ticks and labels."""
    for panel, name in zip(panels, _NAMES, strict=False):
        panel.set_xscale("log")
        panel.xaxis.set_major_formatter(FuncFormatter(_plain_power))
        panel.xaxis.set_minor_formatter(NullFormatter())
        panel.set_ylabel(name if labelled else "")
        rule_lightly(panel)
    panels[-1].set_xlabel(f"Frequency ({unit})" if lowest else "")


def _curves(system: Lowered, omega: Array) -> Array:
    level, phase = system.gain_and_phase(omega)
    return np.array([level * 20 / np.log(10), np.degrees(phase)])


def _ordinary(systems: Sequence[Lowered], omega: Array) -> Array:
    """Return where the gain is not on its way to zero or infinity, which would flatten the rest."""
    kept = np.ones(omega.shape, dtype=bool)
    for system in systems:
        for root in system.in_s(system.powers):
            if root.imag > 0 and not root.real:
                at_nyquist = root.imag * system.period > np.pi * _JUST_UNDER
                kept &= np.abs(omega / root.imag - 1) > (0.15 if at_nyquist else 0.003)
    return kept


def draw_bode(
    panels: Sequence[Axes],
    study: Study,
    channel: tuple[int, int],
    span: tuple[float, float],
    unit: str = "rad/s",
) -> list[Artist]:
    """Draw one channel, and return the legend's entries."""
    (i, j), (name, scale) = channel, read_unit(unit)
    systems = [grid[i][j] for grid in study.grids]
    exact = systems[0] if study.continuous and systems[0].gain else None
    nyquists = sorted({np.pi / e.period for e in study.equivalents})
    prewarps = [e.variant.options.get("prewarp") for e in study.equivalents]
    marks = [None if w is None else float(number(w)) for w in prewarps]
    grid = np.union1d(
        frequency_grid(systems, *span), [w for w in marks if w and span[0] < w < span[1]]
    )
    entries: list[Artist] = []
    seen: list[list[Array]] = [[] for _ in panels]

    def draw(omega: Array, rows: Sequence[Array], kept: Array, **style: Any) -> None:
        lines = [
            p.plot(omega * scale, row, **style)[0] for p, row in zip(panels, rows, strict=False)
        ]
        entries.append(lines[0])
        for values, row in zip(seen, rows, strict=False):
            values.append(row[kept & np.isfinite(row)])

    if exact:
        draw(
            grid,
            list(_curves(exact, grid)),
            _ordinary([exact], grid),
            label="Continuous",
            **CONTINUOUS,
        )
    looks = looks_of([e.variant for e in study.equivalents])
    for equivalent, look, label, mark in zip(
        study.equivalents, looks, labels_of(study.equivalents), marks, strict=True
    ):
        system, end = equivalent.channels[i][j], _JUST_UNDER * np.pi / equivalent.period
        if not system.gain or end <= span[0]:
            continue
        omega = np.append(grid[grid < end], min(end, span[1]))
        rows = _curves(system, omega)
        if exact:
            reference = _curves(exact, omega)
            rows[1] -= 360 * np.round((rows[1, 0] - reference[1, 0]) / 360)
            rows = np.vstack([rows, rows - reference])
        style = look.line()
        if mark is not None and mark in omega:
            style |= {
                "marker": look.marker,
                "markersize": 5,
                "markevery": [int(np.searchsorted(omega, mark))],
            }
        kept = _ordinary([system, exact] if exact else [system], omega)
        draw(omega, list(rows), kept, label=label, **style)
    if not entries:
        words = "No response" if not systems[0].gain else "Above the Nyquist frequency"
        panels[0].text(0.5, 0.5, words, transform=panels[0].transAxes, ha="center", va="center")
    for nyquist in (w for w in nyquists if span[0] < w <= span[1] * 1.001):
        value = f", {short(nyquist * scale)} {name}" if len(nyquists) == 1 else ""
        lines = [
            p.axvline(nyquist * scale, label=f"Nyquist frequency{value}", **NYQUIST) for p in panels
        ]
        entries.append(lines[0])
    _set_limits(panels, seen, exact, grid)
    decades = np.log10(span[1] / span[0])
    for panel in panels:
        if decades < 0.7:
            panel.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        else:
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,)))
        panel.set_xlim(
            span[0] * scale, span[1] * scale * (span[1] / span[0]) ** (0.02 * bool(nyquists))
        )
    return entries


def _set_limits(
    panels: Sequence[Axes], seen: list[list[Array]], exact: Lowered | None, grid: Array
) -> None:
    for row, (panel, parts, least) in enumerate(zip(panels, seen, _LEAST_SPANS, strict=False)):
        values = np.concatenate([*parts, []])
        low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
        if row == 1 and exact and exact.delay:
            # A delay's phase falls without end, and would hide the rest.
            rational = _curves(exact, grid)[1] + np.degrees(grid * exact.delay)
            floor = rational.min() - _MOST_DELAY_PHASE
            low = max(low, min(floor, high - _MOST_DELAY_PHASE))
        low, high = padded(low, high, least)
        panel.set_ylim(low, high)
        most = 4 if row > 1 else 6
        turns = (step for step in _PHASE_STEPS if high - low <= most * step)
        if row % 2 and high - low > 40 and (step := next(turns, None)):
            panel.yaxis.set_major_locator(MultipleLocator(step))
        else:
            panel.yaxis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
