"""The side of the page that shows a result: headline figures, charts, and differences from a pinned one."""

from collections.abc import Iterable
from typing import Any

from nicegui import ui

from plantsim.designs.loading import design_keys
from plantsim.explore import charts
from plantsim.explore.keys import as_text, label_of, values_of
from plantsim.explore.running import in_keys
from plantsim.reports.drawing.series import natural_period
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects.basis import basis_in_brief
from plantsim.reports.subjects.common import weather_line
from plantsim.reports.subjects.prices import assumed_prices
from plantsim.reports.wording import ABSENT, is_number
from plantsim.studies.result import Result

_LEFT_TO_THE_REPORT = ("incident_kwh", "pump_kwh", "net_electricity_kwh", "auxiliary_kwh")


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading").props("role=heading aria-level=2")


class LiveCharts:
    """Charts that keep their place, and their zoom, while only their numbers change."""

    def __init__(self, classes: str) -> None:
        self.box = ui.element().classes(classes)
        self._shape: Any = None
        self._shown: list[tuple[ui.label, ui.echart]] = []

    def show(self, found: Iterable[charts.LiveChart]) -> None:
        found = list(found)
        shape = [(chart.height, [each["name"] for each in chart.options["series"]]) for chart in found]
        if shape != self._shape:
            self._shape, self._shown = shape, []
            with self.box.clear():
                for chart in found:
                    with ui.element():
                        title = ui.label().classes("caption")
                        self._shown.append(
                            (title, ui.echart({}, renderer="svg").style(f"height: {chart.height}px"))
                        )
        for (title, drawn), chart in zip(self._shown, found, strict=True):
            title.text = chart.title
            drawn.options.update(chart.options)


class Results:
    def __init__(self) -> None:
        self._result: Result | None = None
        with ui.element().classes("summary"):
            self._name = ui.label().classes("name").props("role=heading aria-level=1")
            self._about, self._weather = ui.label().classes("soft"), ui.label().classes("soft weather")
            self._tiles = ui.element().classes("tiles")
        with ui.element().classes("details"):
            self._lay_out_details()

    def _lay_out_details(self) -> None:
        self._notes = ui.element()
        self._periods_heading = heading("")
        self._periods = LiveCharts("charts periods")
        heading("Supply against need")
        self._needs_note = ui.label().classes("soft")
        self._needs = LiveCharts("charts needs")
        heading("A week, hour by hour")
        with ui.element().classes("week-choice") as self._week_choice:
            ui.label("Week").classes("soft")
            self._first_day = ui.slider(min=0, max=1, value=0, on_change=self._show_week)
            self._first_day.props("aria-label='First day of the week'")
        self._week = LiveCharts("week")
        ui.label("Drag the ends of the bar to zoom.").classes("soft")
        self._basis = ui.label().classes("soft basis")

    def show(self, result: Result, pinned: Result | None) -> None:
        self._result, design = result, result.design
        self._name.text, self._about.text = design.name, design.description
        self._weather.text = weather_line(result.weather)
        with self._tiles.clear():
            _tiles(result, pinned)
        with self._notes.clear():
            if pinned:
                _differences(result, pinned)
            for warning in result.summary["warnings"]:
                ui.label(in_keys(warning)).classes("warning")
        period = natural_period(result)
        self._periods_heading.text = f"{period.capitalize()} by {period}"
        self._periods.show(charts.by_period(result, pinned))
        self._needs.show(needs := list(charts.against_need(result)))
        self._needs_note.text = (
            "Each bar is the whole need, split by what meets it."
            if needs
            else "No need is given, so all that the plant makes counts as used."
        )
        self._first_day.max = max(charts.last_week(result), 1)
        self._week_choice.visible = charts.last_week(result) > 0
        self._show_week()
        priced = {design.name: (design, result.summary)} if "capital_cost" in result.summary else {}
        money = assumed_prices(priced) if priced else ["Costs need a year of weather or more."]
        self._basis.text = " ".join([*money, *basis_in_brief(design.evidence, priced)])

    def _show_week(self) -> None:
        if self._result:
            self._week.show([charts.week(self._result, int(self._first_day.value or 0))])


def _tiles(result: Result, pinned: Result | None) -> None:
    """What the plant gives comes first, then its money, and then how hard it works."""
    glossary, totals = Glossary(result.quantities, result.design), result.summary
    names = [
        name
        for name in glossary.main({*totals} - {*_LEFT_TO_THE_REPORT})
        if totals[name] != 0 or glossary[name].combine == "sum"
    ]
    for name in sorted(names, key=lambda name: {"sum": 0, "none": 1}.get(glossary[name].combine, 2)):
        with ui.element().classes("tile").props(f"data-name={name}"):
            ui.label(glossary.label(name)).classes("soft")
            ui.label(glossary.value(name, totals[name])).classes("value")
            ui.label("" if totals[name] is None else glossary.unit(name)).classes("unit")
            if pinned:
                ui.label(_difference(glossary, name, totals[name], pinned)).classes("difference")


def _difference(glossary: Glossary, name: str, now: Any, pinned: Result) -> str:
    if name not in pinned.summary:
        return "not in the pinned"
    before, its = pinned.summary[name], Glossary(pinned.quantities, pinned.design)
    if not (is_number(now) and is_number(before)) or its.unit(name) != glossary.unit(name):
        return f"pinned: {its.value(name, before)} {its.unit(name) if is_number(before) else ''}"
    if now == before:
        return "as pinned"
    change = glossary.cell(name, now - before, glossary.decimals(name, [now, before]), sign=True)
    if glossary.unit(name) in ("%", "°C") or before <= 0:
        return f"{change} {glossary.unit(name).replace('%', 'points')}"
    return f"{change} ({100 * (now / before - 1):+.1f} %)"


def _differences(result: Result, pinned: Result) -> None:
    design = result.design
    now, before, keys = values_of(design), values_of(pinned.design), design_keys(design.kind)
    changed = [name for name in now if now[name] != before.get(name, now[name]) and "." in name]
    with ui.element().classes("pinned"):
        ui.label(f"Pinned: {pinned.design.name}. {weather_line(pinned.weather)}").classes("caption")
        if design.kind != pinned.design.kind:
            ui.label("It is another kind of plant. These are the keys that both have.").classes("soft")
        if changed:
            with ui.element().classes("keys"):
                for title in ("Changed", "Pinned", "Now"):
                    ui.label(title).classes("soft")
                for name in changed:
                    ui.label(label_of(keys[name], design))
                    for value in (before[name], now[name]):
                        ui.label(as_text(value) or ABSENT)
