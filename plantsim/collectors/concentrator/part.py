"""The concentrator as a part: its light, results, price and warnings."""

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.collectors.concentrator.flows import wire_rows
from plantsim.collectors.concentrator.keys import ConcentratorDesign
from plantsim.collectors.concentrator.point import POINT, point
from plantsim.collectors.concentrator.ranges import channel_warnings
from plantsim.collectors.concentrator.receiver import channel_of
from plantsim.collectors.concentrator.receiver_map import shelf_for
from plantsim.collectors.concentrator.tracking import spectral_factor, sun_is_up
from plantsim.heat.stage import HeatPart, Plant, freezing
from plantsim.light.field import FIELD, FIELD_FLOWS, tracked_beam
from plantsim.parts.evidence import Evidence
from plantsim.parts.item import Item
from plantsim.parts.part import Collector
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.convection import pressure_drop
from plantsim.physics.water import Fluid, quality
from plantsim.site.needs import Bounds, Needs

if TYPE_CHECKING:
    from plantsim.weather import Weather

BRIGHTEST_DNI = 1400.0  # W/m², about the sun's above the air
MOST_GROUND_COVER = 0.48  # Closer trackers of the assumed shape would strike each other.
# A concentrator has always given these, as zeros where it has no still.
_OF_THE_STILL = """
    distillate_l feed_l brine_l salt_in_kg salt_out_kg salt_stored_kg still_heat_kwh evaporation_kwh
    glass_loss_kwh base_loss_kwh wall_return_kwh drain_heat_kwh still_stored_kwh well_pump_kwh
""".split()  # noqa: SIM905
RECEIVER = Evidence(
    "Concentrator",
    "another model",
    "It repeats a published simulation of two days, with five inputs fitted to that simulation's tables, and "
    "assumes perfect tracking.",
    at_point=True,
)


class Concentrator(Collector, HeatPart):
    design: ConcentratorDesign
    quantities: ClassVar = {
        **FIELD,
        "defocused_kwh": energy("Defocused sunlight"),
        "boiling_hours": Quantity("Channel boiling", "h"),
        "off_sun_kwh": energy("Sunlight too weak to collect"),
        "lens_loss_kwh": energy("Lens loss"),
        "receiver_loss_kwh": energy("Channel loss"),
        "outlet_temp_c": Quantity("Outlet temperature", "°C", "mean"),
        "glass_temp_c": Quantity("Glass temperature", "°C", "mean"),
        **POINT,
    }
    points: ClassVar = {"collector": point}

    @property
    def aperture_m2(self) -> float:
        return float(self.design.array.aperture_m2)

    def check(self) -> None:
        design = self.design
        if design.control.cell_max_temp_c < design.tank.max_temp_c + 5:
            raise ValueError(
                f"control.cell_max_temp_c = {design.control.cell_max_temp_c:g} must be at least 5 K above "
                f"tank.max_temp_c = {design.tank.max_temp_c:g}, since the tank cools the cells. "
                "Change one of them"
            )
        if design.loop.glycol_fraction:
            raise ValueError(
                f"loop.glycol_fraction = {design.loop.glycol_fraction:g} cannot be used with the "
                "concentrator, whose channel may boil and is modelled for water only. Set it to 0"
            )
        if design.array.ground_cover > MOST_GROUND_COVER:
            raise ValueError(
                f"array.ground_cover = {design.array.ground_cover:g} leaves the trackers no room to turn. "
                f"Give at most {MOST_GROUND_COVER:g}"
            )

    def items(self) -> dict[str, Item]:
        return {"Concentrator": Item(self.design.costs.array_per_m2 * self.aperture_m2)}

    @property
    def rated_kw(self) -> float:
        array = self.design.array
        efficiency = array.cell_efficiency - array.efficiency_drop_per_k * (25 - 20)
        return float(self.aperture_m2 * array.lens_transmittance * efficiency)

    def sizes(self, needs: Needs) -> Bounds:
        count = self.design.array.rows
        return {"array.rows": (1, needs.most_units(self.aperture_m2 / count, self.rated_kw / count, True))}

    def sketch(self) -> Sketch:
        array = self.design.array
        boxes = (
            Box("Sun", "direct beam, tracked", 0, 0),
            Box("Receiver", f"{array.rows} × {array.length_m:.4g} m, {array.concentration:.4g} suns", 1, 0),
            Box("Electricity", "DC", 2, 0),
        )
        links = (
            Link("Sun", "Receiver", "light"),
            Link("Receiver", "Electricity", "electricity"),
            Link("Receiver", "Tank", "heat"),
            Link("Receiver", "Still", "heat"),
        )
        return Sketch(boxes, links)

    def evidence(self) -> tuple[Evidence, ...]:
        return (RECEIVER,)

    def pressure_drop(self, fluid: Fluid) -> Callable[[float], float]:
        """In Pa, for the loop's flow in m³/s."""
        channel, rows = channel_of(self.design.array, self.design.receiver), self.design.array.rows
        return lambda flow: pressure_drop(channel.duct, fluid, flow / rows, channel.length)

    def require(self, weather: "Weather") -> None:
        weather.require("dni", "temp_air", purpose="the concentrator")

    def wire(self, plant: Plant) -> None:
        design, array = self.design, self.design.array
        self.light, self.channel = tracked_beam(array, plant.weather), channel_of(array, design.receiver)
        per_metre = array.cell_width_m * array.concentration * array.lens_transmittance
        self.arriving = self.light.arriving
        offered = per_metre * self.arriving
        # The sun is worth collecting once the cells would pay for the loop's pumps.
        paid = offered * (array.rows * array.length_m * array.cell_efficiency / plant.loop.pump_power)
        self.on_sun = (paid - 1).clip(0, 1)
        brightest = max(BRIGHTEST_DNI * per_metre, float(offered.max()))
        flow, limit = plant.loop.volume_flow / array.rows, design.control.cell_max_temp_c + ZERO_C
        spectrum = 1.0 if array.spectrum == "none" else spectral_factor(plant.weather)
        self.shelf = shelf_for(self.channel, flow, brightest, limit, design.loop.pressure_kpa)
        self.rows = wire_rows(plant, self.shelf[0], array.rows, offered, self.on_sun, spectrum)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        marched = self.rows["table"]
        self.shelf[0] = self.shelf[0]._replace(ceiling=marched["ceiling"], points=marched["points"])
        seconds, transmittance = plant.weather.step_seconds, self.design.array.lens_transmittance
        scale = self.aperture_m2 * seconds / KWH
        # A straight line down to no light may end a little below no electricity.
        below = np.minimum(columns["electricity_kwh"], 0.0)
        arriving, focused = scale * self.arriving, columns["cell_light_kwh"] / transmittance
        own = self.light.columns(scale) | {
            "electricity_kwh": -below,
            "receiver_loss_kwh": below,
            "off_sun_kwh": arriving * (1 - self.on_sun),
            "defocused_kwh": np.where(
                (spare := arriving * self.on_sun - focused) > 1e-12 * focused, spare, 0.0
            ),
            "lens_loss_kwh": focused * (1 - transmittance),
            "freeze_risk_hours": (plant.air < ZERO_C) * (1 - self.on_sun) * (seconds / HOUR),
        }
        if fraction := self.design.array.tracker_fraction:
            own["tracker_kwh"] = fraction * self.rated_kw * (seconds / HOUR) * sun_is_up(plant.weather)
        if self.design.still.effects:
            own["glass_temp_c"] = columns["still_glass_temp_c"]
        else:
            own |= dict.fromkeys(_OF_THE_STILL, np.zeros(len(below)))
        flows = (
            *FIELD_FLOWS,
            Flow("Sunlight", "Lens loss", "lens_loss_kwh"),
            Flow("Sunlight", "Defocused", "defocused_kwh"),
            Flow("Sunlight", "Off sun", "off_sun_kwh"),
        )
        return Trace(own, flows, self._warnings(plant, own, columns["cell_temp_max_c"].max() + ZERO_C))

    def _warnings(self, plant: Plant, own: dict[str, Array], peak: float) -> list[str]:
        design, noted, water, warnings = self.design, self.rows, plant.loop.fluid, []
        if noted["warmest_inlet"] > 0:
            inlets, driest = (
                (noted["coldest_inlet"], noted["warmest_inlet"]),
                quality(water, noted["hottest_outlet"]),
            )
            flow = plant.loop.volume_flow / design.array.rows
            warnings += channel_warnings(self.channel, water, flow, inlets, driest, peak)
        elif own["incident_kwh"].any():
            warnings.append(
                "The sun never pays for the loop's pumps, so the array stays off sun. Lower loop.flow_l_h."
            )
        if own["freeze_risk_hours"].any():
            warnings.append(
                freezing("The loop", own["freeze_risk_hours"], "A real one must drain when it stops")
            )
        defocused, incident = own["defocused_kwh"].sum(), own["incident_kwh"].sum()
        if defocused > 0.01 * incident:
            warnings.append(
                f"{100 * defocused / incident:.0f} % of the sunlight was defocused to hold the limits of the "
                f"tank ({design.tank.max_temp_c:g} °C) and the cells ({design.control.cell_max_temp_c:g} °C)."
                " The limits are tank.max_temp_c and control.cell_max_temp_c."
            )
        return warnings
