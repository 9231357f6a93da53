"""The side of the page that shows a result: its opening sentence, its headline figures, and charts."""

from collections.abc import Iterable
from typing import Any

from nicegui import ui

from plantsim.explore import charts
from plantsim.explore.faults import in_keys, in_words
from plantsim.explore.widgets import heading
from plantsim.reports.drawing.series import natural_period
from plantsim.reports.subjects import answers, headline
from plantsim.reports.subjects.basis import basis_in_brief
from plantsim.reports.subjects.common import weather_line
from plantsim.reports.subjects.prices import priced
from plantsim.studies.result import Result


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
            self._answer = ui.label().classes("answer")
            self._tiles = ui.element().classes("tiles")
        self.studies = ui.element().classes("studies")  # for a sizing and a comparison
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
        self._answer.text = in_keys(answers.of_run(result))
        with self._tiles.clear():
            _tiles(result)
        with self._notes.clear():
            for warning in result.summary["warnings"]:
                if warning not in result.weather.warnings:  # Those stand below the weather's menu.
                    ui.label(in_words(warning)).classes("warning")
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
        too_short = ["Costs need a year of weather or more."] * ("capital_cost" not in result.summary)
        self._basis.text = in_keys(" ".join([*too_short, *basis_in_brief(design.evidence, priced(result))]))

    def _show_week(self) -> None:
        if self._result:
            self._week.show([charts.week(self._result, int(self._first_day.value or 0))])


def _tiles(result: Result) -> None:
    for tile in headline.tiles(result):
        with ui.element().classes("tile").props(f"data-name={tile.name}"):
            ui.label(tile.label).classes("soft")
            ui.label(tile.value).classes("value")
            ui.label(tile.unit).classes("unit")
            ui.label(tile.remark).classes("hint")
