"""One key's box, with a slider if it is a size, and its message below."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from nicegui import ui

from plantsim.base.schema import Key
from plantsim.designs.overlays import FILE_KEYS
from plantsim.explore import keys
from plantsim.explore.widgets import Message, Upload, upload_button
from plantsim.plants.design import Design


class Actions(NamedTuple):
    """What the controls ask of the page."""

    choose: Callable[[str, str], Awaitable[None]]  # an entry of a menu
    upload: Upload
    change: Callable[[str, Any], Awaitable[None]]  # a key, which a search must then leave as it is
    resize: Callable[[str, Any], Awaitable[None]]  # a main size, which a search may still choose
    hold: Callable[[str, bool], None]


def _shown(value: Any) -> bool | str | None:
    return value if isinstance(value, bool) else keys.as_text(value)


class KeyInput:
    """`words` replace the key's usual label. A `span` makes it a size."""

    def __init__(
        self,
        key: Key,
        value: Any,
        actions: Actions,
        words: str = "",
        hint: str = "",
        span: keys.Span | None = None,
    ) -> None:
        self.key, self._actions, self._words, self.is_size = key, actions, words, span is not None
        self._sent = _shown(value)  # what the box had when it was last filled or sent
        self._slider: ui.slider | None = None
        self._suggested: Sequence[str] = ()
        self._is_held = False
        self.element = ui.element().classes("field size" if span else "field").props(f"data-key={key.name}")
        with self.element.classes("switch" if key.field.annotation is bool else ""):
            self._label = ui.label().classes("label")
            with ui.element().classes("entry"):
                if span:
                    self._slider = ui.slider(min=span.low, max=span.high, step=span.step, value=span.low)
                    self._slider.on("update:model-value", self._slid, [None], throttle=0.05)
                self._box = self._new_box()
                if span:
                    self._lock = ui.button(icon="lock_open", color=None, on_click=self._toggle_lock)
                    self._lock.classes("lock").props("flat dense size=sm aria-pressed=false")
                    self._lock.tooltip("Hold this size while the best sizes are found")
                if key.name in FILE_KEYS and key.name != "weather.source":
                    upload_button(key.name, "a file", actions.upload, multiple=False)
            self.message = Message()
            self._suggestions = ui.element().classes("suggestions")
            if hint:
                ui.label(hint).classes("hint")

    def _new_box(self) -> Any:
        """It is made with its value. One set later would reach the browser late, over the first keys."""
        if self.key.field.annotation is bool:
            return ui.switch(value=bool(self._sent), on_change=self._typed).props("dense")
        if self.key.choices and self.key.name not in FILE_KEYS and not self.key.takes(float):
            self._sent = None  # A menu is not typed in, and its value may be none of its entries.
            choices = [*map(keys.as_text, self.key.choices), *["auto"] * self.key.takes(type(None))]
            return ui.select(choices, on_change=self._typed).props("dense outlined options-dense")
        box = ui.input(value=str(self._sent), autocomplete=list(map(str, self.key.choices))).props(
            "dense outlined"
        )
        return box.on("keydown.enter", self._typed, []).on("blur", self._typed, [])

    def label(self, design: Design) -> None:
        self._label.text = keys.label_of(self.key, design, self._words)
        whole = keys.label_of(self.key, design)
        if self._box.props.get("aria-label") == whole:  # Any update of a box would undo what is being typed.
            return
        for element in filter(None, (self._box, self._slider)):
            element.props["aria-label"] = whole
        if self.is_size:
            self._lock.props["aria-label"] = f"Hold {whole}"

    def fill(self, value: Any) -> None:
        shown = _shown(value)
        if shown != self._sent:  # Otherwise it came from this box, in which someone may be typing again.
            self._sent = self._box.value = shown
        least, most = self.key.range
        if self._slider and isinstance(value, int | float) and least <= value <= most:
            self._slider.min, self._slider.max = min(self._slider.min, value), max(self._slider.max, value)
            self._slider.value = value

    def show_held(self, is_held: bool) -> None:
        if self.is_size and is_held != self._is_held:
            self._is_held, self._lock.icon = is_held, "lock" if is_held else "lock_open"
            self._lock.props["aria-pressed"] = str(is_held).lower()

    def suggest(self, texts: Sequence[str]) -> None:
        """Values that one click enters."""
        if texts != self._suggested:
            self._suggested = texts
            with self._suggestions.clear():
                for text in texts:
                    ui.button(text, on_click=partial(self._enter, text)).props("outline dense no-caps")

    def _toggle_lock(self) -> None:
        self._actions.hold(self.key.name, not self._is_held)

    async def _slid(self, event: Any) -> None:
        await self._enter(keys.as_text(event.args))

    async def _enter(self, text: str) -> None:
        self._box.value = text
        await self._typed()

    async def _typed(self) -> None:
        if (value := self._box.value) != self._sent:
            self._sent, send = value, self._actions.resize if self.is_size else self._actions.change
            await send(self.key.name, value if isinstance(value, bool) else keys.from_text(self.key, value))
