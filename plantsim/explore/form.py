"""The sliders and the form, made from the schema and from the sizes that the parts name."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

from nicegui import ui

from plantsim.base.schema import Key
from plantsim.designs.labels import title_of
from plantsim.designs.loading import design_keys
from plantsim.designs.overlays import FILE_KEYS
from plantsim.explore import keys
from plantsim.explore.results import heading
from plantsim.explore.uploads import LIMIT, LIMIT_BYTES, Files, file_name
from plantsim.plants.design import Design

Change = Callable[[str, Any], Awaitable[None]]
Upload = Callable[[str, Files | None], Awaitable[None]]  # None stands for files that are too large.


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
    button = ui.button(icon="upload").props(f"flat dense aria-label='Upload {what}'")
    button.on("click", js_handler=f"() => runMethod({picker.id}, 'pickFiles', [])")
    button.tooltip(f"Upload {what}, up to {LIMIT}")


class KeyInput:
    """One key's box, with a slider if it is a size, and its message below."""

    def __init__(self, key: Key, change: Change, upload: Upload, span: keys.Span | None = None) -> None:
        self.key, self._change, self.is_size = key, change, span is not None
        self._held: Any = None  # what the box had when it was last filled or sent
        self._slider: ui.slider | None = None
        with ui.element().classes("field size" if span else "field").props(f"data-key={key.name}"):
            self._label = ui.label().classes("label")
            with ui.element().classes("entry"):
                if span:
                    self._slider = ui.slider(min=span.low, max=span.high, step=span.step, value=span.low)
                    self._slider.on("update:model-value", self._slid, [None], throttle=0.05)
                self._box = self._new_box()
                if key.name in FILE_KEYS and key.name != "weather.source":
                    upload_button(key.name, "a file", upload, multiple=False)
            if not span:
                ui.label(keys.hint_of(key)).classes("hint")
            self.message = ui.label().classes("message").props("role=alert")

    def _new_box(self) -> Any:
        if self.key.field.annotation is bool:
            return ui.switch(on_change=self._typed)
        if self.key.choices and self.key.name not in FILE_KEYS and not self.key.takes(float):
            choices = [*map(keys.as_text, self.key.choices), *["auto"] * self.key.takes(type(None))]
            return ui.select(choices, on_change=self._typed).props("dense outlined options-dense")
        box = ui.input(autocomplete=list(map(str, self.key.choices))).props("dense outlined")
        return box.on("keydown.enter", self._typed, []).on("blur", self._typed, [])

    def label(self, design: Design) -> None:
        self._label.text = keys.label_of(self.key, design)
        for element in filter(None, (self._box, self._slider)):
            element.props["aria-label"] = self._label.text

    def fill(self, value: Any) -> None:
        self._held = value if isinstance(value, bool) else keys.as_text(value)
        self._box.value = self._held
        if self._slider and isinstance(value, int | float):
            self._slider.min, self._slider.max = min(self._slider.min, value), max(self._slider.max, value)
            self._slider.value = value

    async def _slid(self, event: Any) -> None:
        self._box.value = keys.as_text(event.args)
        await self._typed()

    async def _typed(self) -> None:
        if (value := self._box.value) != self._held:
            self._held = value
            await self._change(
                self.key.name, value if isinstance(value, bool) else keys.from_text(self.key, value)
            )


class Form:
    """A table's fields are made when it is first opened, since a design has some two hundred keys."""

    def __init__(self, change: Change, upload: Upload) -> None:
        self._field = partial(KeyInput, change=change, upload=upload)
        heading("Main sizes")
        self._sizes = ui.element().classes("sizes")
        self._fields: list[KeyInput] = []
        self._values: dict[str, Any] = {}
        self._messages: Mapping[str, str] = {}

    def place_tables(self) -> None:
        heading("All keys")
        self._tables = ui.element()

    def start(self, design: Design) -> None:
        self._design, self._values, self._fields = design, keys.values_of(design), []
        self._titles: dict[str, ui.expansion] = {}
        with self._tables.clear():
            for table, found in keys.tables_of(design.kind).items():
                self._titles[table] = box = ui.expansion(title_of(table) or "Name").props("dense")
                box.on_value_change(partial(self._open, box, found))
        self.follow(design, anew=True)

    def follow(self, design: Design, anew: bool = False) -> None:
        """Show the values that have changed. A slider comes with its part, and stays until all is `anew`."""
        values, self._design = keys.values_of(design), design
        if anew:
            self._sizes.clear()
            self._fields = [field for field in self._fields if not field.is_size]
        for field in self._fields:
            field.label(design)
            if anew or field.message.text or values[field.key.name] != self._values[field.key.name]:
                field.fill(values[field.key.name])
        self._values, sliders = values, {field.key.name for field in self._fields if field.is_size}
        with self._sizes:
            for name, span in keys.sliders_of(design).items():
                if name not in sliders:
                    self._add(design_keys(design.kind)[name], span)
        idle = design.idle_tables
        for table, box in self._titles.items():
            box.text = (title_of(table) or "Name") + " (not in use)" * (table in idle)

    def fill(self, name: str, value: Any) -> None:
        for field in self._fields:
            if field.key.name == name:
                field.fill(value)

    def tell(self, messages: Mapping[str, str]) -> None:
        self._messages = messages
        for field in self._fields:
            field.message.text = messages.get(field.key.name, "")

    def _open(self, box: ui.expansion, found: list[Key]) -> None:
        if not box.default_slot.children:
            with box:
                for key in found:
                    self._add(key, None)

    def _add(self, key: Key, span: keys.Span | None) -> None:
        self._fields.append(field := self._field(key, span=span))
        field.label(self._design)
        field.fill(self._values[key.name])
        field.message.text = self._messages.get(key.name, "")
