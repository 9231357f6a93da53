"""The keys that both sorts of flat collector share."""

from typing import Literal

from plantsim.base.schema import Section, setting
from plantsim.collectors.flat.control import PumpControl
from plantsim.collectors.flat.glazed_panel import GlazedPanel
from plantsim.collectors.flat.rated_collector import Datasheet
from plantsim.heat.loop import LoopKeys
from plantsim.heat.stage import SolverKeys
from plantsim.light.flat_array import FlatArray
from plantsim.parts.part import PartDesign, Reads


class PanelArray(FlatArray):
    collector: Literal["glazed", "datasheet"] = setting(
        "glazed", "", 'The model of a panel: "glazed" reads [panel], "datasheet" reads [datasheet]', ""
    )


class PanelPrices(Section):
    array_per_m2: float = setting(550.0, "money/m²", "Panels, racks and pipes, installed", ge=0, le=1e9)


class FlatDesign(PartDesign):
    array: PanelArray
    panel: GlazedPanel
    datasheet: Datasheet
    control: PumpControl
    costs: PanelPrices
    loop: Reads[LoopKeys]
    solver: Reads[SolverKeys]
