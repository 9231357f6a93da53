"""Getting rid of the brine, whichever desalter makes it."""

from plantsim.base.schema import Section, setting
from plantsim.parts.item import Item, Use
from plantsim.parts.part import PartDesign
from plantsim.supply.part import SupplyPart


class BrinePrices(Section):
    brine_per_m3: float = setting(0.0, "money/m³", "Disposal of any desalter's brine", ge=0, le=1e6)


class BrineDesign(PartDesign):
    costs: BrinePrices


class BrineDisposal(SupplyPart):
    design: BrineDesign
    absence = "no desalter"

    @property
    def present(self) -> bool:
        design = self.design
        desalters = (sort(design) for sort in design.part_types if sort.desalter)
        return bool(design.costs.brine_per_m3) and any(part.present for part in desalters)

    @property
    def is_for_water(self) -> bool:
        return True

    def items(self) -> dict[str, Item]:
        return {"Brine disposal": Item(0.0, running=(Use("brine_l", self.design.costs.brine_per_m3 / 1000),))}
