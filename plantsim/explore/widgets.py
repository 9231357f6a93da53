"""Small pieces that the sides of the page share. Users' text is only ever the text of a label."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from nicegui import ui

from plantsim.explore.faults import Fault
from plantsim.explore.uploads import LIMIT, LIMIT_BYTES, Files, file_name

Upload = Callable[[str, Files | None], Awaitable[None]]  # None stands for files that are too large.


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading").props("role=heading aria-level=2")


class Fold:
    """Lines that open on a click, and stay open while they change. With no lines it is hidden."""

    def __init__(self, classes: str = "") -> None:
        with ui.element("details").classes("hint") as self._whole:
            with ui.element("summary"):
                self._title = ui.label()
            self._box = ui.element().classes(f"lines {classes}")
        self._whole.visible, self._lines = False, list[str]()

    def show(self, title: str, lines: Sequence[str]) -> None:
        self._title.text, self._whole.visible = title, bool(lines)
        if [*lines] != self._lines:
            self._lines = [*lines]
            with self._box.clear():
                for line in lines:
                    ui.label(line)


def button(text: str, icon: str, on_click: Callable[[], Any]) -> ui.button:
    return ui.button(text, icon=icon, on_click=on_click).props("flat dense no-caps")


def upload_button(place: str, what: str, upload: Upload, multiple: bool = True) -> None:
    async def received(event: Any) -> None:
        files = {file_name(file.name): await file.read() for file in event.files}
        picker.reset()
        await upload(place, files)

    picker = ui.upload(
        multiple=multiple,
        auto_upload=True,
        max_total_size=LIMIT_BYTES,
        on_multi_upload=received,
        on_rejected=lambda: upload(place, None),
    )
    picker.classes("picker").props(f"data-upload={place}")
    opener = ui.button(icon="upload").props(f"flat dense aria-label='Upload {what}'")
    opener.on("click", js_handler=f"() => runMethod({picker.id}, 'pickFiles', [])")
    opener.tooltip(f"Upload {what}, up to {LIMIT}")


class Message:
    """An error in one sentence. Any advice is folded below it."""

    def __init__(self) -> None:
        self._box, self._shown = ui.element().classes("fault").props("role=alert"), list[Fault]()

    def show(self, faults: Sequence[Fault]) -> None:
        if [*faults] != self._shown:
            self._shown = [*faults]
            with self._box.clear():
                for fault in faults:
                    ui.label(fault.sentence).classes("message")
                    Fold().show("What to do", [fault.advice] * bool(fault.advice))
