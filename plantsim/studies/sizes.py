"""The keys that a search may choose, and a design at some values of them."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from plantsim.designs.loading import find_key
from plantsim.plants.design import Design
from plantsim.site.demand import needs_of
from plantsim.supply.part import SupplyPart

Values = tuple[float, ...]
_GRAINS = {"L": 50.0, "kWh": 0.1, "kW": 0.1, "m²": 0.5}  # Nothing is sold in finer steps.


class Size(NamedTuple):
    """A key that is searched, on a scale that is logarithmic but for its lowest values."""

    name: str  # its key, with the place in a list as in "pv.kwp[1]"
    low: float
    high: float
    grain: float
    whole: bool
    early: bool  # whether the heat stage depends on it
    needs: int | None  # the place of the size whose 0 removes this one's part
    choices: tuple[str, ...] = ()  # Its value is then a place among these.

    @property
    def key(self) -> str:
        return self.name.partition("[")[0]

    @property
    def shift(self) -> float:
        return 1.0 if self.whole else self.high / 300

    def at(self, place: float, grid: float) -> float:
        if not 0 < place < 1:
            return self.low if place <= 0 else self.high
        if self.choices:
            return int(self.low + place * (self.high - self.low + 1))
        shift = self.shift
        return self.rounded(
            (self.low + shift) * ((self.high + shift) / (self.low + shift)) ** place - shift, grid
        )

    def place_of(self, value: float) -> float:
        if self.choices:
            return (value - self.low + 0.5) / (self.high - self.low + 1)
        shift = self.shift
        return math.log(
            (max(value, self.low) + shift) / (self.low + shift), (self.high + shift) / (self.low + shift)
        )

    def stepped(self, value: float, factor: float) -> float:
        """It moves by at least its grain, so a size of 0 can grow."""
        change = max(value, self.shift) * (factor - 1)
        return self.rounded(value + math.copysign(max(abs(change), self.grain), change))

    def rounded(self, value: float, grid: float = 0.0) -> float:
        if grid and self.early and value > 0:
            value = grid ** round(math.log(value, grid))
        value = round(value) if self.whole else float(f"{round(value / self.grain) * self.grain:.3g}")
        return min(max(value, self.low), self.high)


def sizes_of(design: Design, fixed: Collection[str]) -> list[Size]:
    """Of every part that the design has or may be given, but for the `fixed` keys."""
    electric = [sort.desalter for sort in design.part_types if sort.desalter and issubclass(sort, SupplyPart)]
    desalters = design.desalters or electric[:1]
    power, heat = sum(each.kwh_per_l for each in desalters), sum(each.heat_kwh_per_l for each in desalters)
    heats = design.heater.kind != "fuel" or "heater.kind" not in fixed
    needs, found = needs_of(design.demand, power, heat, heats)._replace(is_offered=True), list[Size]()
    for sort in design.part_types:
        first, bounds = None, sort(design).sizes(needs)
        if bounds and next(iter(bounds)) in fixed and not sort(design).present:
            continue
        for number, (name, (low, high)) in enumerate(bounds.items()):
            key = find_key(design.kind, name.partition("[")[0])
            whole = key.takes(int) or bool(key.choices)
            low, high = (
                min(
                    each if design.pv.max_kwp and key.name == "pv.kwp" else float(f"{each:.2g}"), key.range[1]
                )
                for each in (low, high)
            )
            if key.name in fixed or high <= low:
                continue
            grain = (
                1.0
                if whole
                else min(_GRAINS.get(key.unit, math.inf), 10 ** math.floor(math.log10(high / 20)))
            )
            if whole:
                low, high = int(low), int(high)
            else:
                low, high = (
                    float(f"{each * grain:.6g}")
                    for each in (math.ceil(low / grain - 1e-9), high / grain // 0.999999999)
                )
            found.append(
                Size(name, low, high, grain, whole, not issubclass(sort, SupplyPart), first, key.choices)
            )
            first = first if number or "[" in name else len(found) - 1
    return found


def without_idle(sizes: Sequence[Size], values: Values) -> Values:
    """The other sizes of a part are 0 while it is left out, and middling when it has just been put in."""
    return tuple(
        value
        if size.needs is None
        else 0.0
        if not values[size.needs]
        else size.at(0.6, 0)
        if value < size.low
        else value
        for size, value in zip(sizes, values, strict=True)
    )


def keys_at(design: Design, sizes: Sequence[Size], values: Values) -> dict[str, Any]:
    """A part that is left out has its other keys at their defaults."""
    keys: dict[str, Any] = {}
    for size, value in zip(sizes, values, strict=True):
        if size.needs is not None and not values[size.needs]:
            keys[size.key] = find_key(design.kind, size.key).field.default
        elif place := re.search(r"\[(\d+)", size.name):
            listed = [*keys.get(size.key, [0.0] * len(design.pv.faces))]
            listed[int(place[1])] = float(value)
            keys[size.key] = tuple(listed)
        else:
            keys[size.key] = size.choices[int(value)] if size.choices else value
    return keys
