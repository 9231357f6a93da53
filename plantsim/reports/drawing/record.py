"""The days of a running record: measured over expected, or the expected yield alone."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from plantsim.reports.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.daily.diagnosis import Event

HIGHEST = 160.0  # per cent. A higher day is drawn there.
_HALF_DAY = pd.Timedelta(hours=12)


def _dated(ax: "Axes", starts: pd.DatetimeIndex, label: str, typical: bool) -> "Axes":
    end = max(starts[-1], starts[0] + pd.Timedelta(days=6)) + _HALF_DAY
    style.label_axes(ax, style.date_axis(ax, starts[0] - _HALF_DAY, end, typical, hours=False), label)
    style.plain_ticks(ax.yaxis)
    return ax


def ratios(
    percents: Mapping[str, pd.Series], events: Sequence["Event"], band: float, typical: bool, *, ax: "Axes"
) -> "Axes":
    """A point for each meter and day, with the events shaded."""
    ax, starts = style.axes(ax), next(iter(percents.values())).index.tz_localize(None)
    ax.axhspan(
        100 - 100 * band, 100 + 100 * band, color=style.GREY, alpha=0.12, linewidth=0, label="Normal range"
    )
    ax.axhline(100, color=style.GREY, linewidth=0.8)
    spans = [(pd.Timestamp(each.start), pd.Timestamp(each.end or starts[-1])) for each in events]
    for at, (first, last) in enumerate(span for span in spans if span[1] >= starts[0]):
        look = {"color": style.VERMILLION, "alpha": 0.18, "linewidth": 0, "label": "" if at else "Event"}
        ax.axvspan(first - _HALF_DAY, last + _HALF_DAY, **look)  # type: ignore[arg-type]
    colours = (style.BLUE, style.AMBER, style.GREEN, style.PURPLE, style.INK)
    for (label, values), colour, marker in zip(percents.items(), colours, "os^Dv", strict=False):
        shown = values.clip(0, HIGHEST).to_numpy()
        ax.plot(starts.to_numpy(), shown, marker, color=colour, markersize=3.2, label=label, clip_on=False)
    ax.set_ylim(0, min(max(125.0, pd.concat(percents).fillna(0).max()) + 5, HIGHEST))
    style.legend(ax)
    return _dated(ax, starts, "Measured over expected (%)", typical)


def days(expected: pd.Series, label: str, typical: bool, *, ax: "Axes") -> "Axes":
    ax, starts = style.axes(ax), expected.index.tz_localize(None)
    ax.bar(
        starts.to_numpy(), expected.to_numpy(), 0.75, color=style.colour_of(str(expected.name)) or style.GREEN
    )
    return _dated(ax, starts, label, typical)
