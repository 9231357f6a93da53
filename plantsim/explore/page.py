"""One open page: it holds its own inputs, its last good result, a pinned one and the last sizing."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from nicegui import ui

from plantsim.base.errors import InputError
from plantsim.base.text import in_sentence
from plantsim.designs.labels import label_of
from plantsim.explore.choices import CHOICES
from plantsim.explore.downloads import download_buttons
from plantsim.explore.faults import Fault, fault_at, in_failure, placed
from plantsim.explore.field import Actions
from plantsim.explore.form import Form
from plantsim.explore.inputs import OWN, Inputs, of_weather
from plantsim.explore.keys import OPTION_LABELS
from plantsim.explore.results import Results
from plantsim.explore.running import Newest, Outcome, in_worker, run
from plantsim.explore.search import Found, at_best
from plantsim.explore.search_panel import SearchPanel
from plantsim.explore.side_by_side import SideBySide, compared
from plantsim.explore.sizing_card import SizingCard
from plantsim.explore.uploads import TOO_LARGE, Files
from plantsim.explore.widgets import button
from plantsim.reports.wording import listed
from plantsim.studies.result import Result

_STYLE = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
_PIN = "Pin to compare"
_SIZED = "sized"  # stands among the touched places for the sizes that a search has set


class Explorer:
    def __init__(self, first: Outcome) -> None:
        assert first.result is not None
        self.inputs, self.good, self.result = first.inputs, first, first.result
        self.pinned: Result | None = None
        self.found: Found | None = None  # while the inputs are as the search left them
        self._faults: Sequence[Fault] = ()
        self._runs = Newest(self._run)
        self._touched: list[str] = []  # the keys and menus that have changed since the last good result
        self._form_is_of = self._identity()
        ui.add_css(_STYLE)
        ui.colors(primary="#0b5c94")
        actions = Actions(self._choose, self._upload, self._change, self._resize, self._hold)
        self.form = Form(actions, self.result.design)
        self._lay_out()
        self.form.show(first, new_design=True)
        self._show_results()

    def _lay_out(self) -> None:
        with ui.element("header").classes("top"):
            ui.label("plantsim").classes("brand")
            self._busy = ui.spinner(size="1.3rem").classes("busy")
            self._pin = button(_PIN, "push_pin", self._toggle_pin)
            self._downloads = download_buttons(self._this_design, "this design", with_design=True)
            self._banner = ui.label().classes("banner")
        with ui.element().classes("layout"):
            with ui.element().classes("sides"):
                with ui.element().classes("side site"):
                    self.form.place_site()
                with ui.element().classes("side plant"):
                    with ui.element().classes("controls"):
                        self.form.place_plant()
                        self.search = SearchPanel(self._find, self._overtake)
                    with ui.element().classes("tables"):
                        self.form.place_tables()
            with ui.element().classes("results") as self._right:
                self.results = Results()
                with self.results.studies:
                    self._sizing = SizingCard(self._the_sizing)
                    self._side_by_side = SideBySide(self._the_comparison, self._the_pinned)

    def _identity(self) -> tuple[str, object]:
        return self.inputs.design, self.inputs.designs.get(self.inputs.design)

    async def _choose(self, place: str, name: str) -> None:
        await self._ask(place, CHOICES[place].choose(self.inputs, name))

    async def _change(self, key: str, value: Any) -> None:
        await self._ask(key, self.inputs.changed(key, value).holding(key, True))

    async def _resize(self, key: str, value: Any) -> None:
        await self._ask(key, self.inputs.changed(key, value))

    def _hold(self, key: str, is_held: bool) -> None:
        self._overtake()
        self.inputs = self.inputs.holding(key, is_held)
        self.form.show_choices(self.inputs)

    async def _upload(self, place: str, files: Files | None) -> None:
        """A file that cannot be taken at all changes nothing."""
        try:
            if not files:
                raise InputError(TOO_LARGE, "Use a part of it.")
            if place in CHOICES:
                inputs = CHOICES[place].upload(self.inputs, files)
            else:
                inputs = self.inputs.with_uploaded_value(place, files)
        except InputError as error:
            self.form.tell([*self._faults, fault_at(place, str(error))])
        else:
            await self._ask(place, inputs)

    def _overtake(self) -> None:
        """A search that runs, or has run, is now of other inputs."""
        self.search.stop("The search was cancelled, since an input changed.")
        self.found = None
        self._sizing.outdate()

    async def _ask(self, place: str, inputs: Inputs) -> None:
        if place != _SIZED:
            self._overtake()
        self.form.note.text = _dropped(self.inputs, inputs) if place == "design" else ""
        self.inputs, standing = inputs, {*inputs.changes, *CHOICES, _SIZED}
        self._touched = [*(key for key in self._touched if key != place and key in standing), place]
        self.form.show_choices(inputs)
        await self._runs.ask()

    async def _run(self) -> None:
        asked = self.inputs
        self._busy.classes("on")
        self._right.classes("waiting")
        try:
            outcome = await in_worker(run, asked, self.good)
        except Exception:  # A fault of ours must not pass for a result that did not change.
            outcome = Outcome(asked, faults=[in_failure()])
        if self._busy.is_deleted:
            return
        if outcome.result:
            self.good, self.result = outcome, outcome.result
            self._show_results()
        if not self._runs.is_asked:  # Otherwise the form is ahead of this outcome, and another run follows.
            outcome.inputs = self.inputs = replace(self.inputs, changes=outcome.inputs.changes)
            self._busy.classes(remove="on")
            self._right.classes(remove="waiting")
            self._settle(outcome)

    def _settle(self, outcome: Outcome) -> None:
        is_new = self._form_is_of != self._identity() and bool(outcome.design or outcome.stand_in)
        self.form.show(outcome, is_new, new_sizes=self._touched[-1:] in (["needs"], [_SIZED]))
        self._form_is_of = self._identity() if is_new else self._form_is_of
        touched = [place for place in self._touched if place != _SIZED]
        self._faults = [placed(fault, touched) for fault in outcome.faults]
        self.form.tell(self._faults)
        self._touched = self._touched if self._faults else []
        self._banner.text = _out_of_date(self._faults)
        self._right.classes(**{"add" if self._faults else "remove": "stale"})
        for each in (*self._downloads, self.search.button):
            each.enabled = not self._faults
        self._pin.enabled = bool(self.pinned) or not self._faults

    def _show_results(self) -> None:
        self.results.show(self.result, self.pinned)
        self._side_by_side.show(self.result, self.pinned)
        self.search.follow(self.result.design)

    async def _is_current(self) -> bool:
        """A click may come straight after a change, so the run of that change is awaited."""
        await self._runs.finished()
        return not self._faults

    async def _toggle_pin(self) -> None:
        is_current = await self._is_current()
        self.pinned = self.result if is_current and not self.pinned else None
        self._pin.text = "Unpin" if self.pinned else _PIN
        self._show_results()

    async def _find(self) -> None:
        if await self._is_current() and (found := await self.search.run(self.result, self.inputs.held)):
            self.found = found
            self._sizing.show(found)
            await self._ask(_SIZED, at_best(self.inputs, self.result.design, found.design))

    async def _this_design(self) -> tuple[str, object] | None:
        return (self.result.design.name, self.result) if await self._is_current() else None

    async def _the_pinned(self) -> tuple[str, object] | None:
        return (f"{self.pinned.design.name}-pinned", self.pinned) if self.pinned else None

    async def _the_comparison(self) -> tuple[str, object] | None:
        return (
            ("comparison", compared(self.result, self.pinned))
            if await self._is_current() and self.pinned
            else None
        )

    async def _the_sizing(self) -> tuple[str, object] | None:
        return (f"{self.found.design.name}-sizing", self.found.sizing) if self.found else None


def _dropped(before: Inputs, after: Inputs) -> str:
    """What another design does not take over."""
    gone = [key for key in of_weather(before.changes, False) if key not in after.changes]
    labels = [in_sentence(label_of(key)) for key in gone if before.changes[key] is not None]
    labels = labels if len(labels) < 6 else [*labels[:4], f"{len(labels) - 4} more"]
    said = f"Not carried over from {before.design}: {listed(labels)}." if labels else ""
    return said if after.needs != OWN or before.needs == OWN else f"This design brings its own needs. {said}"


def _out_of_date(faults: Sequence[Fault]) -> str:
    names = {place: choice.label for place, choice in CHOICES.items()} | OPTION_LABELS
    labels = dict.fromkeys(f"“{names.get(fault.place) or label_of(fault.place)}”" for fault in faults)
    return f"These results are out of date. See the message at {listed([*labels])}." if faults else ""
