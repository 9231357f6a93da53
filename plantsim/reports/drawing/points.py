"""The curves of an operating point or a replayed log, and our values over those from outside."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.reports.drawing import style
from plantsim.validation.check import Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.result import Figures

MOST_SINGLES = 14
_STATUS = {
    "pass": ("Pass", "o", style.BLUE),
    "known-difference": ("Known difference", "D", style.AMBER),
    "fail": ("Fail", "X", style.VERMILLION),
}


def curve(point: "Figures", number: int = 0, *, ax: "Axes | None" = None) -> "Axes":
    """One of `point.curves`: a profile along the channel, an I-V curve, or a log with the model's answer.

    point: what `point` or `replay` returned.
    number: which of its curves, counted from 0.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.curve(plantsim.point("lcpv-new"))
    """
    if not -len(point.curves) <= number < len(point.curves):
        raise InputError(f"There is no curve {number}: this result has {len(point.curves)}, counted from 0.")
    drawn, ax = point.curves[number], style.axes(ax)
    count = len(drawn.x)
    for at, (label, values) in enumerate(drawn.lines.items()):
        ax.plot(
            drawn.x,
            values,
            label=style.literal(label),
            color=style.PALETTE[at % 8],
            linestyle=style.DASHES[at % 4] if count <= 300 else "-",
            linewidth=1.7 if count <= 300 else 1.0,
            marker="o" if count <= 6 else None,
            rasterized=count > 5000,
        )
    if drawn.marker:
        ax.plot(*drawn.marker, "o", color=style.INK, label="Operating point", zorder=3)
    style.label_axes(ax, drawn.x_label, drawn.y_label)
    style.plain_ticks(ax.xaxis, ax.yaxis)
    if len(drawn.lines) > 1 or drawn.marker:
        style.legend(ax)
    return ax


def checks_of(table: pd.DataFrame) -> list[Check]:
    """The checks behind the rows that a table of `validate` still has."""
    if "checks" not in getattr(table, "attrs", ()):
        raise InputError("This is not a table of checks.", "Pass what validate returned.")
    kept = set(zip(table["case"], table["quantity"], strict=True))
    return [check for check in table.attrs["checks"] if (check.case, check.quantity) in kept]


def validation(
    table: pd.DataFrame, case: str, series: str | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Our line over the references of a case's `series`, or else its single figures furthest off.

    table: what `validate` returned.
    case: one of its cases.
    series: one of that case's series.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.validation(plantsim.validate("lcpv-old"), "lcpv-old", "efficiency")
    """
    checks = checks_of(table)
    chosen = [check for check in checks if (check.case, check.series) == (case, series or "")]
    if not chosen:
        there = dict.fromkeys(f"{check.case!r}, {check.series or None!r}" for check in checks)
        raise InputError(
            f"There is nothing to draw for {case!r}, {series!r}.", f"Use one of: {'; '.join(there)}."
        )
    if series:
        return _series(style.axes(ax), chosen)
    return _singles(style.axes(ax, (7.0, singles_height(chosen))), chosen)


def _series(ax: "Axes", checks: Sequence[Check]) -> "Axes":
    references, failed = [check.reference for check in checks], np.array([c.status == "fail" for c in checks])
    values = np.array([check.value for check in checks])
    ax.plot(
        references, "o", color=style.INK, markerfacecolor="none", markersize=6, mew=0.9, label="Reference"
    )
    ax.plot(values, ".-", color=style.BLUE, linewidth=1.3, markersize=4, label="plantsim")
    if failed.any():
        ax.plot(np.flatnonzero(failed), values[failed], "X", color=style.VERMILLION, label="Out of tolerance")
    style.named_ticks(ax, [style.wrapped(check.position, 9) for check in checks])
    name, unit = checks[0].series, checks[0].unit
    style.label_axes(ax, "", name[:1].upper() + name[1:] + (f" ({unit})" if unit else ""))
    style.plain_ticks(ax.yaxis)
    style.legend(ax)
    return ax


def singles_height(checks: Sequence[Check]) -> float:
    """Inches."""
    return 0.9 + 0.29 * min(len(checks), MOST_SINGLES)


def _singles(ax: "Axes", checks: Sequence[Check]) -> "Axes":
    from matplotlib.ticker import MaxNLocator

    off = np.array(
        [100 * (c.value - c.reference) / abs(c.reference) if c.reference else np.nan for c in checks]
    )
    furthest = np.argsort(-np.abs(off), kind="stable")[:MOST_SINGLES]
    checks, off = [checks[at] for at in furthest], off[furthest]
    ax.axvline(0, color=style.GREY, linewidth=0.9)
    for status, (label, marker, colour) in _STATUS.items():
        if rows := [at for at, check in enumerate(checks) if check.status == status]:
            ax.hlines(rows, 0, off[rows], color=colour, linewidth=1.2)
            ax.plot(off[rows], rows, marker, color=colour, markersize=5.5, label=label)
    narrow = style.size_of(ax)[0] < 330
    labels = [
        textwrap.wrap(check.quantity, 31 if narrow else 64, max_lines=2, placeholder="…") for check in checks
    ]
    ax.set_yticks(range(len(checks)), ["\n".join(map(style.literal, lines)) for lines in labels])
    ax.tick_params(axis="y", labelsize=style.FONT - 1, length=0)
    ax.set_ylim(len(checks) - 0.5, -0.5)
    ax.xaxis.set_major_locator(MaxNLocator(3 if narrow else 7, steps=[1, 2, 5, 10]))
    ax.set_xlabel("Off the reference (%)", fontsize=style.FONT)
    style.plain_ticks(ax.xaxis)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, fontsize=style.FONT - 0.5,
              borderaxespad=0, handletextpad=0.1, columnspacing=0.8)  # fmt: skip
    return ax
