"""The hybrid as a part."""

from typing import TYPE_CHECKING, ClassVar

from plantsim.collectors.hybrid.keys import HybridDesign
from plantsim.collectors.hybrid.names import QUANTITIES
from plantsim.collectors.hybrid.point import point
from plantsim.collectors.hybrid.run import constant_sun, rated_watts, run
from plantsim.parts import accuracy
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import Collector
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace

if TYPE_CHECKING:
    from plantsim.weather import Weather

CELL = Evidence(
    "Concentrator cell",
    "another model",
    f"{accuracy.HYBRID} That study extends the cell's voltage far below the temperatures of its data.",
    at_point=True,
)
THERMOELECTRIC = Evidence(
    "Thermoelectric module",
    "another model",
    f"{accuracy.HYBRID} That study has lossless optics, a laboratory material and free cooling, so a real "
    "one would give less.",
    at_point=True,
)


class Hybrid(Collector):
    design: HybridDesign
    quantities: ClassVar = QUANTITIES
    points: ClassVar = {"collector": point}
    weathers: ClassVar = {"constant-sun": constant_sun}

    @property
    def aperture_m2(self) -> float:
        return float(self.design.cell.area_m2 * self.design.cell.concentration)

    def check(self) -> None:
        design = self.design
        if design.cell.present:
            refuse_idle(design.teg, "teg", "cell.present = true", ["absorptance"])
        else:
            refuse_idle(
                design.cell, "cell", "cell.present = false", ["band_gap_v", "load_ohm", "contact_w_k"]
            )
        idle = "temp_c" if design.sink.kind == "oxygen" else "pressure_kpa"
        refuse_idle(design.sink, "sink", f'sink.kind = "{design.sink.kind}"', [idle])

    def items(self) -> dict[str, Item]:
        costs, cell = self.design.costs, self.design.cell
        prices = {
            "Concentrator": costs.concentrator_per_m2 * self.aperture_m2,
            "Cell": costs.cell_per_m2 * cell.area_m2 * cell.present,
            "Thermoelectric module": costs.pair_each * self.design.teg.pairs,
            "Sink": costs.sink_per_w_k * self.design.sink.conductance_w_k,
        }
        return {label: Item(price) for label, price in prices.items()}

    @property
    def rated_kw(self) -> float:
        """At its own design point, since its cell is never at 25 °C."""
        return rated_watts(self.design) / 1000

    def evidence(self) -> tuple[Evidence, ...]:
        return (CELL, THERMOELECTRIC) if self.design.cell.present else (THERMOELECTRIC,)

    def run(self, weather: "Weather") -> Trace:
        return run(self.design, weather)

    def sketch(self) -> Sketch:
        cell, sink = self.design.cell, self.design.sink
        cooled = {
            "oxygen": f"oxygen at {sink.pressure_kpa:.4g} kPa",
            "air": "the air",
            "fixed": f"{sink.temp_c:.4g} °C",
        }
        top = "Cell" if cell.present else "Coating"
        parts = (
            Box("Sun", "direct beam, tracked", 0, 0),
            Box(top, f"{cell.area_m2 * 1e4:.4g} cm², {cell.concentration:.4g} suns", 1, 0),
            Box("Module", f"{self.design.teg.pairs} thermoelectric pairs", 1, 1),
            Box("Sink", cooled[sink.kind], 1, 2),
            Box("Electricity", "DC", 2, 0),
        )
        links = (
            Link("Sun", top, "light"),
            Link(top, "Module", "heat"),
            Link("Module", "Sink", "heat"),
            Link("Module", "Electricity", "electricity"),
        )
        return Sketch(parts, (*links, Link("Cell", "Electricity", "electricity")) if cell.present else links)
