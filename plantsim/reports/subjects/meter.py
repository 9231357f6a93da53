"""What was read from a load or a meter."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from plantsim.base.text import counted
from plantsim.parts.quantities import Quantity
from plantsim.reports.blocks import Chart, Charts, Export, Notes, Page, PageSection, Tile, Tiles, Worksheet
from plantsim.reports.drawing import series, style
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common
from plantsim.reports.wording import as_given, number
from plantsim.studies.metered import Metered
from plantsim.tables.readings import KINDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def summary(read: Metered) -> Any:
    return read.describe()


def _period(read: Metered) -> str:
    found = read.describe()
    if found["start"] is None:
        return f"{counted(found['days'], 'day')} with no dates, from 1 January"
    return common.period_text(found | {"typical_year": not read.amounts.readings.has_year})


def _peak(read: Metered) -> str:
    time = pd.Timestamp(read.describe()["peak_time"])
    day = f" on {time.day} {time:%b}" + f" {time.year}" * read.amounts.readings.has_year
    return f"in the hour from {time:%H:%M}{day * (len(read.daily) > 1)}"


def _answer(read: Metered) -> str:
    found, unit = read.describe(), read.unit
    said = f"The file holds {number(found['total'])} {unit}"
    said += "." if found["mean_day"] is None else f", or {number(found['mean_day'])} {unit} on a mean day."
    if count := len(read.warnings):
        said += f" Read the warning{'s' * (count > 1)} below before you use it."
    return said


def _facts(read: Metered) -> dict[str, str]:
    found, unit, readings = read.describe(), read.unit, read.amounts.readings
    clock = "local time, as written" if readings.zone is None else f"UTC{readings.zone:+g}"
    is_marked = not found["readings"].endswith("totals") and read.hourly is not None
    step = found["step_minutes"]
    apart = f"{as_given(step)} min" if step < 1440 else counted(step / 1440, "day")
    facts = {
        "Column": found["column"],
        "Other columns": ", ".join(read.other_columns[:20]),
        "Unit": found["stated_unit"] or "not stated",
        "Readings": KINDS[found["readings"]],
        "Clock": (clock + f"; a stamp marks the {readings.marks} of its row" * is_marked) * readings.is_dated,
        "Period": _period(read),
        "Rows": f"{found['rows']:,}, mostly {apart} apart",
        "Total": f"{number(found['total'])} {unit}",
        "Mean day": "" if found["mean_day"] is None else f"{number(found['mean_day'])} {unit}",
        "Peak": "" if found["peak_hour"] is None else f"{number(found['peak_hour'])} {unit} {_peak(read)}",
    }
    return {label: text for label, text in facts.items() if text}


def brief(read: Metered) -> Page:
    notes = [f"Warning: {note}" if note in read.warnings else note for note in read.notes]
    blocks = [common.facts_table("", _facts(read)), Notes(notes, "Notes")]
    return Page("", read.amounts.readings.name, [], [PageSection("", blocks)], _answer(read))  # type: ignore[arg-type]


def _label(read: Metered, period: str) -> str:
    return f"{'Water' if read.unit == 'L' else 'Energy'} ({read.unit} per {period})"


def _mean_day(read: Metered, ax: "Axes") -> "Axes":
    """With Monday to Friday apart from the weekend, where there is a week of dates."""
    assert read.hourly is not None
    hourly, readings = read.hourly.dropna(), read.amounts.readings
    groups = {"Mean": hourly}
    if readings.has_year and len(read.daily) >= 7:
        weekend = hourly.index.day_of_week >= 5
        groups = {"Monday to Friday": hourly[~weekend], "Saturday and Sunday": hourly[weekend]}
    ax, edges = style.axes(ax), np.arange(25)

    def by_hour(values: pd.Series, how: Any, *arguments: float) -> pd.Series:
        return values.groupby(values.index.hour).agg(how, *arguments).reindex(range(24))

    if len(read.daily) > 2:
        low, high = (by_hour(hourly, "quantile", share).to_numpy() for share in (0.1, 0.9))
        ax.stairs(high, edges, baseline=low, fill=True, color=style.GREY, alpha=0.2, label="8 days in 10")
    for at, (label, values) in enumerate(groups.items()):
        look = {"color": style.PALETTE[at], "linestyle": style.DASHES[at], "linewidth": 1.6}
        ax.stairs(by_hour(values, "mean").to_numpy(), edges, baseline=None, label=label, **look)
    clock = "local standard time" if readings.zone is None else f"UTC{readings.zone:+g}"
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3))
    return series.finished(
        ax, series.Lines([], _label(read, "hour"), False, True, True), f"Hour of the day, {clock} (h)"
    )


def _days(read: Metered, ax: "Axes") -> "Axes":
    line = series.Line("", read.daily, style.PALETTE[0])
    lines = series.Lines([line], _label(read, "day"), not read.amounts.readings.has_year, False, True)
    return series.by_period(style.axes(ax), lines, "day")


def _charts(read: Metered) -> Charts:
    has_hours = read.hourly is not None and read.hourly.notna().any()
    charts = [Chart("The mean day", partial(_mean_day, read), 2.6)] if has_hours else []
    charts += [Chart("Day by day", partial(_days, read), 2.6)] if read.daily.notna().any() else []
    return Charts(charts, wide=True)


def report(read: Metered) -> Page:
    found = read.describe()
    names = {"total": "Total", "mean_day": "Mean day", "peak_hour": "Peak hour"}
    tiles = [
        Tile(label, number(found[name]), read.unit)
        for name, label in names.items()
        if found[name] is not None
    ]
    notes = [note for note in read.notes if note not in read.warnings]
    sections = [
        PageSection("", [Tiles(tiles), Notes(read.warnings, "Warnings")]),
        PageSection(
            "What was read", [common.facts_table("", _facts(read)), Notes(notes, "Repairs and assumptions")]
        ),
        PageSection("Over time", [_charts(read)]),
    ]
    return Page("Meter", found["name"], [found["column"], _period(read)], sections, _answer(read))


def export(read: Metered) -> Export:
    name = f"amount_{read.unit.lower()}"
    glossary = Glossary({name: Quantity("Amount", read.unit)})
    tables = {"hourly": read.hourly, "daily": read.daily}
    sheets = [
        Worksheet(title, values.to_frame(name), glossary)
        for title, values in tables.items()
        if values is not None
    ]
    return Export(sheets, pictures={"meter.png": _charts(read)})
