"""One open page: it holds its own inputs, its last good result and a pinned one."""

import re
import traceback
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from plantsim.base.errors import InputError
from plantsim.designs.design_file import to_toml
from plantsim.explore.form import Form, upload_button
from plantsim.explore.inputs import Inputs
from plantsim.explore.results import Results
from plantsim.explore.running import Newest, Outcome, in_worker, run
from plantsim.explore.uploads import LIMIT, Files, confined
from plantsim.reports.page import to_html
from plantsim.reports.subjects import subject_of
from plantsim.studies.result import Result

_STYLE = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
_CHOICES = {
    "design": ("a design", Inputs.with_design, Inputs.with_uploaded_design),
    "needs": ("needs", Inputs.with_needs, Inputs.with_uploaded_needs),
    "weather": ("weather", Inputs.with_weather, Inputs.with_uploaded_weather),
}


class Explorer:
    def __init__(self, first: Outcome) -> None:
        assert first.result is not None
        self.inputs, self.good, self.result = first.inputs, first, first.result
        self.pinned: Result | None = None
        self._runs = Newest(self._run)
        self._touched: list[str] = []  # the keys and choices that have changed since the last good result
        self._form_is_of = self._identity()
        self._selects: dict[str, ui.select] = {}
        self._messages: dict[str, ui.label] = {}
        ui.add_css(_STYLE)
        ui.colors(primary="#0b5c94")
        self._lay_out()
        self._show_choices()
        self.form.start(self.result.design)
        self.results.show(self.result, None)

    def _lay_out(self) -> None:
        with ui.element("header").classes("top"):
            ui.label("plantsim").classes("brand")
            self._busy = ui.spinner(size="1.3rem").classes("busy")
            self._pin = ui.button("Pin", icon="push_pin", on_click=self._toggle_pin)
            design = ui.button("Design", icon="download", on_click=self._download_design)
            report = ui.button("Report", icon="download", on_click=self._download_report)
            for button in (self._pin, design, report):
                button.props("flat dense no-caps")
            self._banner = ui.label().classes("banner")
        with ui.element().classes("layout"):
            with ui.element().classes("side"):
                with ui.element().classes("controls"):
                    for place, (what, *_) in _CHOICES.items():
                        self._choice(place, what)
                    ui.label(f"An upload may be {LIMIT}, also when unpacked.").classes("hint")
                    self.form = Form(self._change, self._upload)
                with ui.element().classes("tables"):
                    self.form.place_tables()
            with ui.element().classes("results"):
                self.results = Results()

    def _choice(self, place: str, what: str) -> None:
        with ui.element().classes("field").props(f"data-choice={place}"):
            with ui.element().classes("entry"):
                select = ui.select([], label=place.capitalize(), on_change=partial(self._choose, place))
                self._selects[place] = select.props("dense outlined options-dense")
                upload_button(place, what, self._upload)
            self._messages[place] = ui.label().classes("message").props("role=alert")

    def _show_choices(self) -> None:
        for place, select in self._selects.items():
            choices, chosen = getattr(self.inputs, f"{place}_choices"), getattr(self.inputs, place)
            if (choices, chosen) != (select.options, select.value):
                select.set_options(choices, value=chosen)

    def _identity(self) -> tuple[str, object]:
        return self.inputs.design, self.inputs.designs.get(self.inputs.design)

    async def _choose(self, place: str, event: Any) -> None:
        if event.value is not None and event.value != getattr(self.inputs, place):
            await self._ask(place, _CHOICES[place][1](self.inputs, event.value))

    async def _change(self, key: str, value: Any) -> None:
        await self._ask(key, self.inputs.changed(key, value))

    async def _upload(self, place: str, files: Files | None) -> None:
        """A file that is refused changes nothing."""
        try:
            if not files:
                raise InputError(f"The upload is larger than the limit of {LIMIT}.", "Use a part of it.")
            if place in _CHOICES:
                inputs = _CHOICES[place][2](self.inputs, files)
            else:
                inputs = self.inputs.with_uploaded_value(place, files)
                self.form.fill(place, inputs.changes[place])
        except InputError as error:
            self._tell({place: str(error)})
        else:
            await self._ask(place, inputs)

    async def _ask(self, place: str, inputs: Inputs) -> None:
        self.inputs, standing = inputs, {*inputs.changes, *_CHOICES}
        self._touched = [*(key for key in self._touched if key != place and key in standing), place]
        self._show_choices()
        await self._runs.ask()

    async def _run(self) -> None:
        asked = self.inputs
        self._busy.classes("on")
        try:
            outcome = await in_worker(run, asked, self.good)
        except Exception:  # A fault of ours must not pass for a result that did not change.
            traceback.print_exc()
            outcome = Outcome(asked, error="plantsim failed on this design. The terminal has the details.")
        if self._busy.is_deleted:
            return
        if outcome.result:
            self.good, self.result = outcome, outcome.result
            self.results.show(self.result, self.pinned)
        if self.inputs is asked:  # Otherwise the form is ahead of this outcome, and another run follows.
            self.inputs = outcome.inputs
            self._busy.classes(remove="on")
            self._settle(outcome)

    def _settle(self, outcome: Outcome) -> None:
        if outcome.design and self._form_is_of != self._identity():
            self._form_is_of = self._identity()
            self.form.start(outcome.design)
        elif outcome.design:
            self.form.follow(outcome.design, anew=self._touched[-1:] in (["needs"], ["weather"]))
        if outcome.error:
            self._tell(dict.fromkeys(self._blamed(outcome), outcome.error))
            self._banner.text = f"These are the last good results. {outcome.error}"
        else:
            self._tell({})
            self._touched, self._banner.text = [], ""

    def _blamed(self, outcome: Outcome) -> list[str]:
        """The changed keys that the message names, or else the first change since all was well."""
        named = set(re.findall(r"\w+\.\w+", outcome.error))
        return [key for key in self._touched if key in named] or self._touched[:1]

    def _tell(self, messages: dict[str, str]) -> None:
        self.form.tell(messages)
        for place, label in self._messages.items():
            label.text = messages.get(place, "")

    def _toggle_pin(self) -> None:
        self.pinned = None if self.pinned else self.result
        self._pin.text = "Unpin" if self.pinned else "Pin"
        self.results.show(self.result, self.pinned)

    def _file_name(self, ending: str) -> str:
        return (re.sub(r"[^\w-]+", "-", self.result.design.name).strip("-")[:60] or "design") + ending

    def _download_design(self) -> None:
        design = self.result.design
        ui.download.content(to_toml(design), self._file_name(".toml"), "application/toml")
        named = [*design.weather.source, design.weather.temp_air]
        if beside := [name for name in self.good.inputs.files if name in named and Path(name).name == name]:
            ui.notify(f"To run this design, keep {' and '.join(beside)} in the same folder.")

    async def _download_report(self) -> None:
        name, note = self._file_name("-report.html"), ui.notification("Drawing the report", timeout=None)
        try:
            ui.download.content(await in_worker(_report, self.result), name, "text/html")
        finally:
            note.dismiss()


def _report(result: Result) -> str:
    with confined({}):
        return to_html(subject_of(result).report(result))
