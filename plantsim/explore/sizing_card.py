"""The answer of the last search for the best sizes, with its report."""

from nicegui import ui

from plantsim.explore.downloads import Source, download_buttons
from plantsim.explore.faults import in_keys
from plantsim.explore.search import Found


class SizingCard:
    def __init__(self, source: Source) -> None:
        with ui.element().classes("card sizing") as self._card:
            with ui.element().classes("card-top"):
                self._title = ui.label().classes("caption").props("role=heading aria-level=2")
                self._buttons = download_buttons(source, "the sizing")
            self._text = ui.element()
        self._card.visible = False

    def show(self, found: Found) -> None:
        self._card.visible, name = True, found.design.name
        with self._text.clear():
            for paragraph in found.answer.splitlines():
                ui.label(in_keys(paragraph)).classes("paragraph")
            if next(iter(found.sizing.results)) != name:
                ui.label(f"The page shows {name} at its own best sizes.").classes("paragraph")
            for warning in found.sizing.warnings:
                ui.label(in_keys(warning)).classes("warning")
        self._mark(is_current=True)

    def outdate(self) -> None:
        self._mark(is_current=False)

    def _mark(self, is_current: bool) -> None:
        self._title.text = "The best sizes" + ", before your last change" * (not is_current)
        self._card.classes(**{"remove" if is_current else "add": "outdated"})
        for button in self._buttons:
            button.enabled = is_current
