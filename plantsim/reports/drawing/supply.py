"""How a site's needs are met, and bars that set designs side by side."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from plantsim.reports.drawing import series, style
from plantsim.reports.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.plants.design import Design
    from plantsim.studies.result import Result

_SPARE = "#C9CFD6"
BOUGHT = ("Heater", "Short", "Grid", "Unmet")  # the shares of a need that the plant does not meet


class Balance(NamedTuple):
    """The `shares` add up to the need. Each has its label and colour."""

    unit: str
    shares: dict[tuple[str, str], pd.Series]
    made: pd.Series | None


def balance_of(design: "Design", product: str, table: pd.DataFrame) -> Balance:
    """For "Electricity", with the heater and the plant's own use, "Hot water" or "Drinking water"."""
    if product == "Hot water":
        heat = {("Solar heat", style.VERMILLION): table["hot_water_kwh"]}
        return Balance("kWh", heat | {("Heater", style.GREY): table["auxiliary_kwh"]}, None)
    if product == "Drinking water":
        water = {("From the plant", style.GREEN): table["water_used_l"]}
        return Balance(
            "L", water | {("Short", style.VERMILLION): table["water_short_l"]}, table["water_made_l"]
        )
    stores = [each for each in design.stores if each.product == "electricity"]
    passed_on = table[[*(each.charge for each in stores), "export_kwh", "curtailed_kwh"]].sum(axis=1)
    # What a backup stores or dumps has not come from the sun, and has not met the need either.
    spare, backed = (
        table.get("backup_spare_kwh", 0.0),
        table[[each.makes for each in design.backups]].sum(axis=1),
    )
    used = 1 - spare / backed.where(backed > 0, 1.0)
    shares = {
        ("From the plant", style.BLUE): table["ac_electricity_kwh"] - passed_on + spare,
        **{(each.name.capitalize(), style.SKY): table[each.discharge] for each in stores},
        **{(each.name.capitalize(), style.AMBER): used * table[each.makes] for each in design.backups},
        ("Grid", style.GREY): table["import_kwh"],
        ("Unmet", style.VERMILLION): table["unmet_kwh"],
    }
    return Balance("kWh", shares, table["ac_electricity_kwh"])


def need_by_period(result: "Result", product: str, period: str, ax: "Axes") -> "Axes":
    table = getattr(result, series.TABLES[period])
    found = balance_of(result.design, product, table)
    places, bottom = np.arange(len(table)), np.zeros(len(table))
    style.axes(ax)
    for (label, colour), values in found.shares.items():
        if values.sum() > 1e-9:
            ax.bar(places, values, 0.75, bottom, color=colour, label=label)
            bottom = bottom + values.to_numpy()
    if found.made is not None:
        ax.plot(places, found.made, "o", color=style.INK, markersize=3.5, label="Production")
    form = {"day": "%d %b", "month": "%b", "year": "%Y"}[period]
    style.named_ticks(ax, list(table.index.strftime(form)))
    return _from_zero(ax, period.capitalize(), f"{product} ({found.unit} per {period})")


def worst_week(result: "Result", product: str) -> pd.DataFrame:
    """The hours of the seven days that lack the most of it or, if none lack any, that make the least."""
    days = result.daily
    lacking = days["water_short_l"] if product == "Drinking water" else days["import_kwh"] + days["unmet_kwh"]
    made, length = balance_of(result.design, product, days).made, min(7, len(days))
    kind = "water" if product == "Drinking water" else "electricity"
    stored: Any = next((days[each.level] for each in result.design.stores if each.product == kind), made)
    score = lacking if lacking.sum() > 1e-6 else -stored
    first = int(np.convolve(score, np.ones(length), "valid").argmax())
    hours = result.hourly.index
    return result.hourly[
        (hours >= days.index[first].normalize()) & (hours.normalize() <= days.index[first + length - 1])
    ]


def need_in_week(result: "Result", product: str, ax: "Axes") -> "Axes":
    table = worst_week(result, product)
    found, start = balance_of(result.design, product, table), table.index.tz_localize(None)
    end = start[-1] + pd.Timedelta(hours=1)
    edges, bottom = np.append(start.to_numpy(), end.to_numpy()), np.zeros(len(table) + 1)
    style.axes(ax)

    def steps(values: Any) -> Any:
        return np.append(values, values.iloc[-1])

    for (label, colour), values in found.shares.items():
        if values.sum() > 1e-9:
            ax.fill_between(
                edges, bottom, bottom := bottom + steps(values), step="post", fc=colour, label=label
            )
    ax.step(edges, steps(found.made), where="post", color=style.INK, linewidth=0.9, label="Production")
    x_label = style.date_axis(ax, start[0], end, result.weather.describe()["typical_year"])
    return _from_zero(ax, x_label, f"{product} ({found.unit} per hour)")


def store_level(result: "Result", name: str, capacity: float, ax: "Axes") -> "Axes":
    """Each hour of a short run, or the range of each day of a long one."""
    levels, quantity = result.hourly[name].tz_localize(None), result.quantities[name]
    colour = style.GREEN if quantity.unit == "L" else style.BLUE
    style.axes(ax).axhline(capacity, color=style.GREY, linewidth=0.9, linestyle=style.DASHES[1], label="Full")
    if len(result.daily) <= 31:
        ax.plot(levels.index.to_numpy(), levels.to_numpy(), color=colour, linewidth=1.3, label="Level")
    else:
        days = levels.groupby(levels.index.normalize()).agg(["min", "max"])
        ax.fill_between(
            days.index.to_numpy(), days["min"], days["max"], fc=colour, alpha=0.3, label="Day's range"
        )
        ax.plot(
            days.index.to_numpy(), days["min"].to_numpy(), color=colour, linewidth=0.9, label="Day's lowest"
        )
    end = levels.index[-1] + pd.Timedelta(hours=1)
    x_label = style.date_axis(ax, levels.index[0], end, result.weather.describe()["typical_year"])
    return _from_zero(ax, x_label, f"{quantity.label} ({quantity.unit})")


def stacked_bars(rows: Mapping[str, Mapping[str, float]], label: str, ax: "Axes") -> "Axes":
    """A level bar for each row, in its parts."""
    table = pd.DataFrame.from_dict(dict(rows), orient="index").fillna(0.0).loc[list(rows)]
    style.axes(ax).grid(False, axis="y")
    ax.grid(True, axis="x", color=style.GREY, alpha=0.25, linewidth=0.6)
    places, ends = np.arange(len(table)), np.zeros((2, len(table)))
    colours = (
        style.SKY,
        style.PURPLE,
        style.GREEN,
        style.AMBER,
        style.VERMILLION,
        style.BLUE,
        style.GREY,
        _SPARE,
    )
    for (name, values), colour in zip(table.items(), colours, strict=False):
        if values.any():
            side = (values < 0).to_numpy(int)
            ax.barh(places, values, 0.62, ends[side, places], color=colour, label=name)
            ends[side, places] += values
    ax.set_yticks(places, [style.wrapped(style.shortened(name, 40), 18) for name in table.index])
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.locator_params(axis="x", nbins=max(int(style.size_of(ax)[0] / 90), 3))
    style.label_axes(ax, label, "")
    style.plain_ticks(ax.xaxis)
    if table.to_numpy().any():
        style.legend(ax)
    return ax


def bars_side_by_side(panels: Mapping[str, pd.Series], ax: "Axes") -> "Axes":
    """A small chart for each figure, with a level bar for each of the rows that they share."""
    rows = next(iter(panels.values())).index
    style.axes(ax).grid(False)
    for at, values in enumerate(panels.values()):
        lengths = 0.62 * values.fillna(0).clip(lower=0) / (values.max() or 1.0)
        ax.barh(np.arange(len(rows)), lengths, 0.62, at, color=style.GREEN if not at else style.GREY)
        for place, (length, value) in enumerate(zip(lengths, values, strict=True)):
            ax.text(at + length + 0.02, place, number(value), va="center", fontsize=8)
    ax.set_xticks(np.arange(len(panels)), [style.wrapped(title, 16) for title in panels], ha="left")
    ax.set_yticks(np.arange(len(rows)), [style.wrapped(style.shortened(name, 40), 18) for name in rows])
    ax.set(xlim=(0, len(panels)), ylim=(len(rows) - 0.5, -0.5))
    ax.tick_params(length=0)
    return ax


def _from_zero(ax: "Axes", x_label: str, y_label: str) -> "Axes":
    ax.set_ylim(bottom=0)
    is_named = bool(ax.get_legend_handles_labels()[0])
    return series.finished(ax, series.Lines([], y_label, False, is_named), x_label)
