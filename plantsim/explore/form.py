"""The controls: menus and boxes for the site, sliders for the plant, and a form with all of its keys."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from nicegui import ui

from plantsim.base.schema import Key
from plantsim.designs.labels import title_of
from plantsim.designs.loading import design_keys
from plantsim.explore import keys
from plantsim.explore.faults import Fault
from plantsim.explore.field import Actions, KeyInput
from plantsim.explore.inputs import Inputs
from plantsim.explore.menu import Menu
from plantsim.explore.running import Outcome
from plantsim.explore.widgets import heading
from plantsim.plants.design import Design

_NEEDS = {
    "demand.electricity_kwh_day": "Electricity",
    "demand.hot_water_l_day": "Hot water",
    "demand.water_l_day": "Drinking water",
    "feed.salt_g_kg": "Salt in the feed",
    "grid.connected": "On the grid",
    "generator.allowed": "Allow diesel",
}
_PRICES = {
    "costs.electricity_per_kwh": "Electricity",
    "costs.export_per_kwh": "Exports",
    "costs.heat_per_kwh": "Heat",
    "costs.water_per_l": "Water",
    "costs.fuel_per_l": "Fuel",
    "costs.discount_rate": "Discount rate (0 to 1)",
    "costs.currency": "Currency",
}
_OFF_THE_GRID = ("generator.allowed", "costs.fuel_per_l")
_HINTS = {
    keys.LOAD_COLUMN: "A heading, or HEADING:UNIT. Join several with + to add them.",
    keys.LOAD_CLOCK: "The clock of the file's stamps, such as Europe/Madrid or UTC",
    "weather.site": "Latitude, longitude and UTC offset, such as 36.8,-2.4,1",
    "weather.column": 'Such as ghi=HEADING:UNIT. Write several as ["ghi=A", "dni=B"].',
}


class Form:
    """The page places its parts, and then calls `show` after each run."""

    def __init__(self, actions: Actions, design: Design) -> None:
        self._actions, self._design, self._values = actions, design, keys.values_of(design)
        self._menus: dict[str, Menu] = {}
        self._site: dict[str, KeyInput] = {}
        self._options: dict[str, KeyInput] = {}
        self._sizes: dict[str, KeyInput] = {}
        self._in_tables: list[KeyInput] = []
        self._tables: dict[str, ui.expansion] = {}
        self._faults: Sequence[Fault] = ()

    @property
    def _fields(self) -> list[KeyInput]:
        return [*self._site.values(), *self._options.values(), *self._sizes.values(), *self._in_tables]

    def place_site(self) -> None:
        heading("Site")
        self._site["project"] = self._new("project", words="Name of the project, for the reports")
        self._place_menu("weather")
        self._place_menu("needs")
        self._place_boxes(_NEEDS)
        self._place_menu("load")
        heading("Prices")
        self._place_boxes(_PRICES)

    def place_plant(self) -> None:
        heading("Plant")
        self._place_menu("design")
        self.note = ui.label().classes("hint dropped")
        self._sliders = ui.element().classes("sizes")

    def place_tables(self) -> None:
        heading("All keys")
        self._all_keys = ui.element()

    def _place_menu(self, place: str) -> None:
        self._menus[place] = Menu(place, self._actions.choose, self._actions.upload)

    def _place_boxes(self, labels: dict[str, str]) -> None:
        with ui.element().classes("boxes"):
            self._site |= {name: self._new(name, words=words) for name, words in labels.items()}

    def _new(self, name: str, **look: Any) -> KeyInput:
        field = KeyInput(design_keys(self._design.kind)[name], self._values[name], self._actions, **look)
        field.label(self._design)
        field.fill(self._values[name])
        field.message.show([fault for fault in self._faults if fault.place == name])
        return field

    def show_choices(self, inputs: Inputs) -> None:
        for menu in self._menus.values():
            menu.show(inputs)
        held = inputs.held
        for name, field in self._sizes.items():
            field.show_held(name in held)

    def show(self, outcome: Outcome, new_design: bool = False, new_sizes: bool = False) -> None:
        """Only values that have changed are filled in, so a box in which someone is typing is left alone."""
        design, before = outcome.design, self._values
        if shown := design or outcome.stand_in:
            self._design, self._values = shown, outcome.values
        if new_design:
            self._start_tables()
        if new_design or (new_sizes and design):
            self._sliders.clear()
            self._sizes = {}
        for field in self._fields:
            field.label(self._design)
            if (value := self._values[field.key.name]) != before.get(field.key.name):
                field.fill(value)
        if design or new_design:
            self._follow_parts()
        for name in _OFF_THE_GRID:
            self._site[name].element.visible = self._values["grid.connected"] is not True
        self._menus["weather"].tell(outcome.weather)
        self._menus["load"].tell(outcome.load)
        self._offer(outcome)
        self.show_choices(outcome.inputs)

    def _follow_parts(self) -> None:
        """A slider comes with its part, and stays while the part is taken out."""
        with self._sliders:
            for name, span in keys.sliders_of(self._design).items():
                if name not in self._sizes:
                    self._sizes[name] = self._new(name, span=span)
        idle = self._design.idle_tables
        for table, box in self._tables.items():
            box.text = (title_of(table) or "Name") + " (not in use)" * (table in idle)

    def _offer(self, outcome: Outcome) -> None:
        """Below a file stand the options for reading it that are set, or that a message names."""
        declared = design_keys(self._design.kind)
        named = {name for fault in outcome.faults for name in fault.boxes}
        named |= {*outcome.weather.boxes, *outcome.load.boxes}
        for name, words in keys.OPTION_LABELS.items():
            is_wanted = name in named or keys.as_text(self._values[name]) not in ("auto", "false", "")
            if is_wanted and name not in self._options:
                with self._menus["load" if name in keys.LOAD_OPTIONS else "weather"].boxes:
                    hint = _HINTS.get(name, declared[name].description)
                    self._options[name] = self._new(name, words=words, hint=hint)
            elif not is_wanted and name in self._options:
                self._options.pop(name).element.delete()
        if column := self._options.get(keys.LOAD_COLUMN):
            column.suggest(outcome.load.columns)

    def tell(self, faults: Sequence[Fault]) -> None:
        """Each at its own control. A table opens if only it has that control."""
        self._faults = faults
        for place in {fault.place for fault in faults} - self._in_sight():
            if table := self._tables.get(place.rpartition(".")[0]):
                table.open()
        for place, menu in self._menus.items():
            menu.message.show([fault for fault in faults if fault.place == place])
        for field in self._fields:
            field.message.show([fault for fault in faults if fault.place == field.key.name])

    def _in_sight(self) -> set[str]:
        site = [name for name, field in self._site.items() if field.element.visible]
        return {*self._menus, *site, *self._options, *self._sizes}

    def _start_tables(self) -> None:
        """A table's fields are made when it is first opened, since a design has some two hundred keys."""
        self._in_tables, self._tables = [], {}
        with self._all_keys.clear():
            for table, found in keys.tables_of(self._design.kind).items():
                self._tables[table] = box = ui.expansion(title_of(table) or "Name").props("dense")
                box.on_value_change(partial(self._open, box, found))

    def _open(self, box: ui.expansion, found: list[Key]) -> None:
        if not box.default_slot.children:
            with box:
                self._in_tables += [self._new(key.name, hint=keys.hint_of(key)) for key in found]
