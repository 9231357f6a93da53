"""One menu, with its button for an upload. Below it stand its error and what was read."""

from collections.abc import Awaitable, Callable
from typing import Any

from nicegui import ui

from plantsim.base.text import counted, plain
from plantsim.explore.choices import CHOICES
from plantsim.explore.inputs import Inputs
from plantsim.explore.reading import WhatWasRead
from plantsim.explore.widgets import Fold, Message, Upload, upload_button

# An option has only a label. So that holds three lines: the name, the description and any new heading.
_OPTION = r"""
<div>
    <div class="group">{{ props.opt.label.split('\n')[2] }}</div>
    <q-item v-bind="props.itemProps"><q-item-section>
        <div class="option">{{ props.opt.label.split('\n')[0] }}</div>
        <div class="hint">{{ props.opt.label.split('\n')[1] }}</div>
    </q-item-section></q-item>
</div>"""


class Menu:
    def __init__(self, place: str, choose: Callable[[str, str], Awaitable[None]], upload: Upload) -> None:
        self._place, self._choice, self._choose = place, CHOICES[place], choose
        self._read, self._chosen = WhatWasRead(), ""
        with ui.element().classes("field").props(f"data-choice={place}"):
            with ui.element().classes("entry"):
                self._select = ui.select({}, label=self._choice.label, on_change=self._picked)
                self._select.props("dense outlined options-dense popup-content-class=menu behavior=menu")
                self._select.props("virtual-scroll-slice-size=100")
                self._select.add_slot("option", _OPTION)
                upload_button(place, self._choice.what, upload, multiple=place != "load")
            self.message = Message()
            self._reading = ui.element().classes("reading")
            self.boxes = ui.element().classes("options")  # for the options with which its file is read

    async def _picked(self, event: Any) -> None:
        if event.value not in (None, self._chosen):
            await self._choose(self._place, event.value)

    def show(self, inputs: Inputs) -> None:
        options, group, self._chosen = {}, "", getattr(inputs, self._place)
        for entry in self._choice.entries(inputs):
            lines = (entry.name, entry.about, entry.group * (entry.group != group))
            options[entry.name], group = "\n".join(map(plain, lines)), entry.group
        if (options, self._chosen) != (self._select.options, self._select.value):
            self._select.set_options(options, value=self._chosen)
        self._select.props["display-value"] = self._chosen

    def tell(self, read: WhatWasRead) -> None:
        if read == self._read:
            return
        self._read = read
        with self._reading.clear():
            with ui.element().classes("facts"):
                for label, text in read.facts:
                    ui.label(label).classes("soft")
                    ui.label(text)
            for warning in read.warnings:
                ui.label(warning).classes("warning")
            Fold().show(f"{counted(len(read.notes), 'note')} on how it was read", read.notes)
