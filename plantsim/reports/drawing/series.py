"""Results against time, for one run or for the designs of a comparison."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.reports.drawing import style
from plantsim.reports.glossary import Glossary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.comparison import Comparison
    from plantsim.studies.result import Result

Period = Literal["day", "month", "year"]
TABLES = {"hour": "hourly", "day": "daily", "month": "monthly", "year": "yearly"}
MOST_BARS = 96
_KINDS_OF_UNIT = {"kWh": "Energy", "L": "Volume", "°C": "Temperature", "K": "Temperature", "%": "Efficiency"}


class Line(NamedTuple):
    label: str
    values: pd.Series
    colour: str
    dashes: Any = "-"
    hatch: str | None = None  # for bars, once the colours have run out


class Lines(NamedTuple):
    """Series that share an axis, with its label. `typical` says that the year's number means nothing."""

    lines: list[Line]
    label: str
    typical: bool
    named: bool  # whether they need a legend
    from_zero: bool = False


def hourly(
    thing: "Result | Comparison",
    names: str | Sequence[str] = "electricity_kwh",
    *,
    mean_day: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw columns of the hourly table.

    thing: a `Result` or a `Comparison`.
    names: one column or several, which must share a unit.
    mean_day: average each hour over the days.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.hourly(plantsim.simulate("lcpv-new"), "tank_temp_c")
    """
    found = lines_of(thing, names, "hour", mean_day)
    ax = style.axes(ax)
    if not mean_day:
        return over_time(ax, found, pd.Timedelta(hours=1))
    for line in found.lines:
        ax.plot(line.values.index + 0.5, line.values, **_look(line))
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3))
    return finished(ax, found, "Hour of the day, local standard time (h)")


def totals(
    thing: "Result | Comparison",
    names: str | Sequence[str] = "electricity_kwh",
    *,
    by: Period | None = None,
    per_m2: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw totals as bars, or as lines where bars would be too thin.

    thing: a `Result` or a `Comparison`.
    names: one column or several.
    by: "day", "month" or "year"; by default, as suits the length of the run.
    per_m2: divide energies and volumes by each design's aperture.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.totals(plantsim.simulate("lcpv-new"), "distillate_l")
    """
    by = by or natural_period(next(iter(_results(thing).values())))
    if by not in ("day", "month", "year"):
        raise InputError(f"by={by!r} cannot be drawn.", 'Use "day", "month" or "year".')
    found = lines_of(thing, names, by, per_m2=per_m2)
    return by_period(style.axes(ax), found, by)


def differences(comparison: "Comparison", name: str, by: Period, ax: "Axes") -> "Axes":
    """Each design less the first."""
    found = lines_of(comparison, name, by)
    first, *others = found.lines
    lines = [line._replace(values=line.values - first.values) for line in others]
    label = "Difference " + found.label[found.label.rindex("(") :]
    style.axes(ax).axhline(0, color=style.GREY, linewidth=0.8)
    return by_period(ax, found._replace(lines=lines, label=label), by)


def natural_period(result: "Result") -> Period:
    """Days up to a month, months up to three years, then years."""
    return "day" if len(result.daily) <= 31 else "month" if len(result.monthly) <= 36 else "year"


def finer_period(result: "Result") -> Period:
    """What a line can show: days up to three years, then months."""
    return "month" if natural_period(result) == "year" else "day"


def kind_of(glossary: Glossary, names: Sequence[str]) -> str:
    """One word for quantities that share a unit."""
    return (
        glossary.label(names[0]) if len(names) == 1 else _KINDS_OF_UNIT.get(glossary.unit(names[0]), "Value")
    )


def _results(thing: Any) -> dict[str, "Result"]:
    if not hasattr(thing, "results") and not hasattr(thing, "hourly"):
        raise InputError(f"This figure is of a run or a comparison, not of a {type(thing).__name__}.")
    return getattr(thing, "results", None) or {"": thing}


def lines_of(
    thing: Any, names: str | Sequence[str], period: str, mean_day: bool = False, per_m2: bool = False
) -> Lines:
    results = _results(thing)
    glossary = Glossary(thing.quantities, *(result.design for result in results.values()))
    tables = {design: getattr(result, TABLES[period]) for design, result in results.items()}
    names = glossary.checked(names, dict.fromkeys(name for table in tables.values() for name in table))
    is_sum = glossary[names[0]].combine == "sum"
    colours, lines = style.colours_of(names), []
    idle = {design: result.design.idle_results for design, result in results.items()}
    meant = {name for design, table in tables.items() for name in names if name in set(table) - idle[design]}
    for at, (design, table) in enumerate(tables.items()):
        for number, name in enumerate(names):
            if name not in table or (name in idle[design] and name in meant):
                continue
            values = _values(table, name, results[design], mean_day) * glossary.scale(name)
            values /= (results[design].design.aperture_m2 or np.nan) if per_m2 and is_sum else 1.0
            label, colour, dashes = glossary.label(name), colours[number], number // 4
            if len(tables) > 1:
                label = design if len(names) == 1 else f"{design}: {label}"
                colour, dashes = style.PALETTE[at % 8], number if len(names) > 1 else at + at // 8
            elif len(names) > 1:
                label = label.removesuffix(" temperature").removesuffix(" efficiency")
            hatch = (None, "///", "...", "xxx")[(at // 8 + number * (len(tables) > 1)) % 4]
            lines.append(Line(style.shortened(label), values, colour, style.DASHES[dashes % 4], hatch))
    unit = glossary.unit(names[0]) + (f"{'/m²' * per_m2} per {period}" if is_sum else "")
    label = f"{kind_of(glossary, names)} ({unit or 'ratio'})"
    typical = next(iter(results.values())).weather.describe()["typical_year"]
    return Lines(lines, label, typical, len(tables) > 1 or len(names) > 1, is_sum)


def _values(table: pd.DataFrame, name: str, result: "Result", mean_day: bool) -> pd.Series:
    """A ratio is left out where it has nothing to be a ratio of, as at night."""
    quantity = result.quantities[name]
    if mean_day:
        table = table.groupby(table.index.hour).mean()
    if quantity.combine != "ratio":
        return table[name]
    top, bottom = (table.filter(parts).sum(axis=1) for parts in (quantity.of, quantity.over))
    return top / bottom.where(bottom > 0)


def over_time(ax: "Axes", found: Lines, step: pd.Timedelta) -> "Axes":
    """Each value in the middle of its interval."""
    index = found.lines[0].values.index.tz_localize(None)
    for line in found.lines:
        ax.plot((index + step / 2).to_numpy(), line.values.to_numpy(), **_look(line))
    x_label = style.date_axis(ax, index[0], index[-1] + step, found.typical, step < pd.Timedelta(days=1))
    return finished(ax, found, x_label)


def by_period(ax: "Axes", found: Lines, period: str) -> "Axes":
    index, count = found.lines[0].values.index, len(found.lines)
    if len(index) * count > MOST_BARS or len(index) > 40:
        return over_time(ax, found, pd.Timedelta(days={"day": 1, "month": 30.4, "year": 365}[period]))
    width = 0.8 / count
    for at, line in enumerate(found.lines):
        places = np.arange(len(index)) + (at - (count - 1) / 2) * width
        ax.bar(places, line.values, width * 0.92, color=line.colour, label=line.label, hatch=line.hatch)
    margin = 0.6 + max(3 - len(index), 0) / 2
    ax.set_xlim(-margin, len(index) - 1 + margin)
    one_year = found.typical or index[0].year == index[-1].year
    form = {"day": "{0.day} {0:%b}", "month": "{0:%b}" if one_year else "{0:%b\n%Y}", "year": "{0.year}"}[
        period
    ]
    style.named_ticks(ax, [form.format(start) for start in index])
    year = (
        ", typical year" if found.typical else f", {index[0].year}" if one_year and period != "year" else ""
    )
    return finished(ax, found, period.capitalize() + year)


def _look(line: Line) -> dict[str, Any]:
    count = len(line.values)
    return {
        "label": line.label,
        "color": line.colour,
        "linestyle": line.dashes if count <= 340 else "-",
        "linewidth": 1.6 if count <= 130 else 1.1 if count <= 340 else 0.8,
        "marker": "o" if line.values.count() <= 3 else None,
        "rasterized": count > 3000,
    }


def finished(ax: "Axes", found: Lines, x_label: str) -> "Axes":
    style.label_axes(ax, x_label, found.label)
    style.plain_ticks(ax.yaxis)
    if found.from_zero:
        ax.update_datalim([(0.0, 0.0)], updatex=False)
        ax.autoscale(axis="y")
    if found.named:
        style.legend(ax)
    return ax


def cash_flow(cash: Sequence[float], rate: float, currency: str, ax: "Axes") -> "Axes":
    """Each year's cash against buying everything, and its sum so far. The last year has the salvage."""
    years = np.arange(len(cash))
    style.axes(ax).axhline(0, color=style.GREY, linewidth=0.8)
    ax.bar(years, cash, 0.7, color=style.SKY, label="In that year")
    ax.plot(years, np.cumsum(cash), label="Sum", color=style.GREY, linestyle=style.DASHES[1])
    ax.plot(years, np.cumsum(cash / (1 + rate) ** years), label="Discounted sum", color=style.BLUE)
    ax.set_xlim(-0.7, len(cash) - 0.3)
    return finished(ax, Lines([], f"Cash ({currency})", False, True), "Age of the plant (years)")
