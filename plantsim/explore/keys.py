"""A design's keys as the page shows them: their labels, their values as text, and the sliders' ranges."""

import json
import math
from typing import Any, NamedTuple

from plantsim.base.schema import Key
from plantsim.designs import labels
from plantsim.designs.design_file import flatten, toml_value
from plantsim.designs.loading import design_keys
from plantsim.designs.profiles import ProfileFile
from plantsim.plants.design import Design
from plantsim.site.demand import READING_KEYS
from plantsim.studies.terms import OF_THE_SITE

LOAD, LOAD_COLUMN, LOAD_CLOCK = "demand.electricity_profile", "demand.electricity_column", "demand.time_zone"
LOAD_AMOUNT = "demand.electricity_kwh_day"
LOAD_OPTIONS = (LOAD_COLUMN, *(f"demand.{name}" for name in READING_KEYS))
# The options for reading a file, as they are called in a box below that file.
OPTION_LABELS = {
    LOAD_COLUMN: "Column",
    "demand.readings": "Kind of readings",
    LOAD_CLOCK: "Time zone",
    "demand.stamps": "What a stamp marks",
    "demand.date_order": "Date order",
    "demand.decimal": "Decimal mark",
    "demand.step_minutes": "Step",
    "weather.site": "Site",
    "weather.temp_air": "Air temperature",
    "weather.column": "Columns",
    "weather.plane": "Plane of the sensor",
    "weather.time_zone": "Time zone",
    "weather.stamps": "What a stamp marks",
    "weather.date_order": "Date order",
    "weather.shift_minutes": "Clock shift",
    "weather.fill_gaps": "Fill long gaps",
    "weather.solar_model": "Solar model",
    "weather.start": "First day",
    "weather.days": "Length of the run",
}
_OF_THE_SITE = (*(start for group in OF_THE_SITE for start in group.keys), "generator.allowed")
_NOT_TYPED = ("format", "kind", "fitted")
_LONGEST_LIST = 24


def is_of_the_site(name: str) -> bool:
    """Its needs, its feed water, its grid, and the prices of what it buys. Every kind has these keys."""
    return name.startswith(_OF_THE_SITE)


def outlasts_a_design(name: str) -> bool:
    """The price of a battery holds for any plant, but that of a collector or of the whole plant does not."""
    is_a_price = name.startswith("costs.") and not name.startswith(("costs.array", "costs.capital"))
    return is_a_price or is_of_the_site(name) or name.startswith(("weather.", "project"))


def values_of(design: Design) -> dict[str, Any]:
    values = flatten(design.model_dump())
    return {name: values[name] for name, key in design_keys(design.kind).items() if not key.same_as}


def tables_of(kind: str) -> dict[str, list[Key]]:
    """Every key that can be changed, by table: the site's first, then the plant's."""
    tables: dict[str, list[Key]] = {}
    for key in design_keys(kind).values():
        if not key.same_as and key.name not in _NOT_TYPED:
            tables.setdefault(key.name.rpartition(".")[0], []).append(key)
    places = {"weather": 0, "demand": 1, "costs": 2, "solver": 4, "": 5}
    return dict(sorted(tables.items(), key=lambda item: places.get(item[0], 3)))


def label_of(key: Key, design: Design, words: str = "") -> str:
    """As in the reports: "Tank volume (L)". A box whose place says the rest has shorter `words`."""
    words = words or labels.label_of(key.name)
    return f"{words} ({key.unit.replace('money', design.costs.currency)})" if key.unit else words


def hint_of(key: Key) -> str:
    return f"{key.name}: {key.description}"


def as_text(value: Any) -> str:
    """With all its digits, so that `from_text` gives it back. A long list is only counted."""
    if isinstance(value, ProfileFile):
        return value.path
    if isinstance(value, list | tuple):
        if len(value) > _LONGEST_LIST and not isinstance(value[0], str):
            return f"({len(value):,} values)"
        if all(isinstance(item, str) for item in value):
            return value[0] if len(value) == 1 else toml_value(value) if value else ""
        return (
            toml_value(value)
            if len(value) == 1 or isinstance(value[0], tuple)
            else ", ".join(map(as_text, value))
        )
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else toml_value(value).strip('"')


def from_text(key: Key, text: str) -> Any:
    """A number or a list where the key takes one. Any other text is for the schema to convert or refuse."""
    if not text.strip() and key.takes(type(None)):
        return None
    is_list = "tuple" in str(key.field.annotation)
    if not (is_list or key.takes(float) or key.takes(int)):
        return text
    text = text.strip()
    is_list = is_list and not (key.takes(float) and "," not in text and not text.startswith("["))
    try:
        value = json.loads(f"[{text}]" if is_list and not text.startswith("[") else text, parse_constant=str)
    except (ValueError, RecursionError):
        return text
    items = value if is_list else [value]
    return (
        value
        if all(isinstance(item, int | float | str) or key.name == "uncertainty.keys" for item in items)
        else text
    )


class Span(NamedTuple):
    low: float
    high: float
    step: float


def sliders_of(design: Design) -> dict[str, Span]:
    """The keys that the parts name as their sizes, the collector's first, but for those that are "auto".

    A slider reaches about four times its value. One at 0 reaches a quarter as far as `size` would look.
    """
    values, keys, needs = values_of(design), design_keys(design.kind), design.needs
    parts = [design.collector, *(sort(design) for sort in design.part_types)]
    bounds = {name: ends for part in parts for name, ends in part.sizes(needs).items()}
    return {
        name: _span(keys[name], values[name], *ends)
        for name, ends in bounds.items()
        if isinstance(values.get(name), int | float)
    }


def _span(key: Key, value: float, low: float, high: float) -> Span:
    is_count = key.takes(int)
    high = max(4 * value, min(high, 10) if is_count else 0) if value else max(high / 4, 1.0)
    step = 10.0 ** math.floor(math.log10(high / 40))
    step = max(round(step), 1) if is_count else step
    low = low if is_count else math.ceil(low / step) * step
    return Span(min(low, value), min(float(f"{math.ceil(high / step) * step:.6g}"), key.range[1]), step)
