"""Results as options for ECharts. Labels, units and colours are those of the reports."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from plantsim.reports.drawing import series, style
from plantsim.reports.drawing.supply import balance_of
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects.supply import needed
from plantsim.reports.wording import decimals_for
from plantsim.studies.result import Result

WEEK_DAYS = 7
_SOFT = "#55616e"
_PANEL, _ABOVE, _BELOW = 185, 58, 62  # px: a panel of the week, its heading, and the zoom bar
_NEEDS = {"Electricity": "load_kwh", "Drinking water": "water_need_l"}
_SIDES = {"left": 52, "right": 16}
_TITLE = {"left": 0, "padding": 2, "textStyle": {"fontSize": 14, "color": style.INK}}
_TICKS = {"year": "{d} {MMM}", "month": "{d} {MMM}", "day": "{d} {MMM}", "hour": "{HH}:{mm}"}
_TIME = {"type": "time", "axisLabel": {"color": _SOFT, "hideOverlap": True, "formatter": _TICKS}}
_ZOOM = {"type": "slider", "bottom": 14, "showDetail": False, "minSpan": 4, **_SIDES}


class LiveChart(NamedTuple):
    title: str
    options: dict[str, Any]
    height: int  # px


def _data(values: pd.Series) -> list[float | None]:
    rounded = values.round(decimals_for([values.abs().max() + 1e-3]) or 0)
    return [None if pd.isna(value) else value for value in rounded.tolist()]


def _series(kind: str, name: str, colour: str, values: pd.Series, **more: Any) -> dict[str, Any]:
    return {"type": kind, "name": name, "color": colour, "data": _data(values), **more}


def _legend(names: list[str], top: int) -> dict[str, Any]:
    return {
        "type": "scroll",
        "data": names,
        "top": top,
        "left": 0,
        "itemWidth": 14,
        "itemHeight": 9,
        "padding": 2,
    }


def _options(**own: Any) -> dict[str, Any]:
    return {"animation": False, "tooltip": {"trigger": "axis", "confine": True}, **own}


def _table(result: Result) -> pd.DataFrame:
    """By day, month or year, with the names of the periods as its index."""
    period = series.natural_period(result)
    table = getattr(result, series.TABLES[period])
    months = "%b" if result.weather.describe()["typical_year"] or len(table) <= 12 else "%b %Y"
    return table.set_axis(table.index.strftime({"day": "%d %b", "month": months, "year": "%Y"}[period]))


def _bars(title: str, table: pd.DataFrame, shown: list[dict[str, Any]], legend: bool = True) -> LiveChart:
    options = _options(
        legend=_legend([each["name"] for each in shown if legend], 2),
        grid={"left": 52, "right": 8, "top": 34 if legend else 14, "bottom": 26},
        xAxis={"type": "category", "data": list(table.index), "axisLabel": {"color": _SOFT}},
        yAxis={"type": "value", "splitNumber": 4, "axisLabel": {"color": _SOFT}},
        series=shown,
    )
    return LiveChart(title, options, 220 if legend else 200)


def by_period(result: Result, pinned: Result | None) -> Iterator[LiveChart]:
    """What the plant gives. The pinned design is beside it, where it ran over the same periods."""
    glossary, table = Glossary(result.quantities, result.design), _table(result)
    before = _table(pinned) if pinned else pd.DataFrame()
    for name in glossary.outputs(table):
        if not table[name].any():
            continue
        shown = [
            _series("bar", "This design", style.colour_of(name) or style.BLUE, table[name], barMaxWidth=46)
        ]
        if name in before and before.index.equals(table.index):
            shown.append(_series("bar", "Pinned", "#B9C1CA", before[name], barMaxWidth=46, barGap="5%"))
        unit = f"{glossary.unit(name)} per {series.natural_period(result)}"
        yield _bars(f"{glossary.label(name)} ({unit})", table, shown, legend=len(shown) > 1)


def against_need(result: Result) -> Iterator[LiveChart]:
    """Each bar is the need, split by what meets it. The dots are what the plant makes."""
    table = _table(result)
    for product in needed(result) or ["Hot water"] * bool(result.summary.get("hot_water_l")):
        found = balance_of(result.design, product, table)
        shown = [
            _series("bar", label, colour, values, stack="need", barMaxWidth=46)
            for (label, colour), values in found.shares.items()
            if values.sum() > 1e-6
        ]
        if found.made is not None:
            shown.append(_series("scatter", "Production", style.INK, found.made, symbolSize=6))
        yield _bars(f"{product} ({found.unit} per {series.natural_period(result)})", table, shown)


def last_week(result: Result) -> int:
    """The last day, counted from 0, on which a whole week begins."""
    return max(len(result.daily) - WEEK_DAYS, 0)


def week(result: Result, first_day: int) -> LiveChart:
    """The hours of seven days, in panels that zoom together."""
    start = result.daily.index[min(first_day, last_week(result))].normalize()
    hours = result.hourly[start : start + pd.Timedelta(days=WEEK_DAYS, seconds=-1)]
    # The site's clock is given as UTC, so that the browser's own zone does not move it.
    times = hours.index.tz_localize(None).as_unit("ms").asi8.tolist()
    glossary = Glossary(result.quantities, result.design)
    options = _options(useUTC=True, title=[], legend=[], grid=[], xAxis=[], yAxis=[], series=[])
    panels = list(_panels(result, glossary))
    for at, (title, names) in enumerate(panels):
        top, axes = at * _PANEL, {"xAxisIndex": at, "yAxisIndex": at}
        options["title"].append({"text": title, "top": top + 8, **_TITLE})
        options["legend"].append(_legend([glossary.label(name) for name in names], top + 29))
        options["grid"].append({**_SIDES, "top": top + _ABOVE, "height": _PANEL - _ABOVE - 24})
        options["xAxis"].append({"gridIndex": at, **_TIME})
        options["yAxis"].append({"gridIndex": at, "splitNumber": 3, "axisLabel": {"color": _SOFT}})
        for name, colour in zip(names, style.colours_of(names), strict=True):
            is_need = name in _NEEDS.values()
            line = _series("line", glossary.label(name), style.INK if is_need else colour, hours[name])
            look = {
                "showSymbol": False,
                "lineStyle": {"width": 1.5, "type": "dotted" if is_need else "solid"},
            }
            options["series"].append(
                line | look | axes | {"data": list(zip(times, line["data"], strict=True))}
            )
    options["dataZoom"] = [{"xAxisIndex": list(range(len(panels))), **_ZOOM}]
    options["axisPointer"] = {"link": [{"xAxisIndex": "all"}]}
    first, last = (f"{day.day} {day:%b}" for day in hours.index[[0, -1]])
    return LiveChart(f"{first} to {last}", options, len(panels) * _PANEL + _BELOW)


def _panels(result: Result, glossary: Glossary) -> Iterator[tuple[str, list[str]]]:
    table = result.hourly
    flows = [*glossary.outputs(table), *(_NEEDS[each] for each in needed(result) if each in _NEEDS)]
    peaks = [name.replace("_max", "") for name in glossary.main(table) if glossary[name].combine == "max"]
    for group, per in (
        (flows, " per hour"),
        ([*peaks, "temp_air_c", *(each.level for each in result.design.stores)], ""),
    ):
        present = [name for name in dict.fromkeys(group) if name in table and table[name].any()]
        for names in glossary.by_unit(present):
            yield f"{series.kind_of(glossary, names)} ({glossary.unit(names[0])}{per})", names
