"""The store of drinking water."""

from collections.abc import Iterator
from typing import ClassVar

from plantsim.base.schema import Section, setting
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.part import Part, PartDesign
from plantsim.parts.quantities import Quantity
from plantsim.parts.roles import DRINKING_WATER, Store
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.site.needs import Bounds, Needs
from plantsim.supply.part import SupplyPart

MOST_DAYS = 90.0  # of the need, in a search


class CisternKeys(Section):
    volume_l: float = setting(0.0, "L", "Volume; 0 is no cistern", ge=0, le=1e9)
    reserve_fraction: float = setting(
        0.25, "", "Below this share, reverse osmosis may use the battery and the grid", ge=0, le=1
    )
    start_fill: float | None = setting(
        None, "", 'Share that is full at the start; "auto" is what a year ends with', ge=0, le=1
    )


class CisternPrices(Section):
    cistern_per_l: float = setting(0.4, "money/L", "Cistern", ge=0, le=1e9)


class CisternDesign(PartDesign):
    cistern: CisternKeys
    costs: CisternPrices
    parts: list[Part]


class Cistern(SupplyPart):
    design: CisternDesign
    switches = ("cistern.volume_l",)
    absence = "no cistern (cistern.volume_l = 0)"
    quantities: ClassVar = {
        "cistern_level_l": Quantity("Water in the cistern", "L", "mean"),
        "cistern_stored_l": Quantity("Water stored in the cistern", "L"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.cistern.volume_l)

    @property
    def store(self) -> Store:
        keys = self.design.cistern
        return Store(
            "cistern",
            "water",
            keys.volume_l,
            keys.start_fill,
            level="cistern_level_l",
            charge="cistern_stored_l",
            reserve=keys.reserve_fraction * keys.volume_l,
        )

    def idle(self) -> Iterator[Idle]:
        if not any(part.desalter and isinstance(part, SupplyPart) for part in self.design.parts):
            yield Idle("cistern", "reserve_fraction", "the design has no electric desalter")

    def items(self) -> dict[str, Item]:
        return {"Cistern": Item(self.design.costs.cistern_per_l * self.design.cistern.volume_l)}

    def sizes(self, needs: Needs) -> Bounds:
        return {"cistern.volume_l": (0.0, MOST_DAYS * needs.water)} if needs.water else {}

    def title(self) -> str:
        return f"{self.design.cistern.volume_l:,.0f} L cistern"

    def sketch(self) -> Sketch:
        box = Box("Cistern", f"{self.design.cistern.volume_l:,.0f} L", 4, 1)
        links = (Link(DRINKING_WATER.name, box.name, "water"), Link(box.name, DRINKING_WATER.name, "water"))
        return Sketch((box,), links)
