"""A basin still that stands in the sun by itself, with no collector, loop or tank."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from plantsim.base.units import HOUR, KWH, Array
from plantsim.heat.stage import Plant, SolvedDesign, run_heat
from plantsim.heat.still.flows import wire_switch
from plantsim.heat.still.keys import BasinDesign
from plantsim.heat.still.part import PASSIVE_STILL, BasinStill
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import refuse_idle
from plantsim.parts.part import Collector
from plantsim.parts.quantities import EVERY_POINT, energy
from plantsim.parts.sketch import Box, Link, Sketch, joined
from plantsim.parts.trace import Flow, Steady, Trace
from plantsim.site.clock import column
from plantsim.site.needs import Bounds, Needs

if TYPE_CHECKING:
    from plantsim.weather import Weather

SETTLING_DAYS = 200  # longer than the deepest basin and its salt take


class PassiveDesign(SolvedDesign, BasinDesign):
    pass


def point(design: PassiveDesign, irradiance: float = 800.0, temp_air: float = 25.0) -> Steady:
    """The still under a constant global horizontal `irradiance`, in the default wind."""
    from plantsim.weather.made_up import repeated_day

    weather = repeated_day({"ghi": irradiance, "temp_air": temp_air}, HOUR, SETTLING_DAYS, "constant", "")
    last = {
        name: float(values[-1])
        for name, values in run_heat(design, [PassiveStill(design)], weather).columns.items()
    }
    values = {
        "irradiance_w_m2": irradiance,
        "temp_air_c": temp_air,
        "incident_w": irradiance * design.aperture_m2,
        "heat_w": last["still_sun_kwh"] * KWH / HOUR,
        "distillate_l_h": last["distillate_l"],
        **{name: last[name] for name in ("basin_temp_c", "still_glass_temp_c")},
    }
    return Steady(values)


class PassiveStill(Collector, BasinStill):
    design: PassiveDesign
    quantities: ClassVar = {
        **BasinStill.quantities,
        "uncaptured_kwh": energy("Sunlight not captured"),
        **{name: EVERY_POINT[name] for name in ("irradiance_w_m2", "incident_w", "heat_w")},
    }
    points: ClassVar = {"collector": point, **BasinStill.points}
    cooler = "To keep it cooler, raise still.depth_m."

    @property
    def aperture_m2(self) -> float:
        return float(self.design.still.basin_m2)

    def check(self) -> None:
        keys = self.design.still
        if not keys.effects or not keys.sun_fraction:
            raise ValueError("A still with no collector needs still.effects and still.sun_fraction above 0")
        refuse_idle(keys, "still", "the still has no collector", ["exchanger_w_k"])
        super().check()

    def evidence(self) -> tuple[Evidence, ...]:
        keys = self.design.still
        return super().evidence() if keys.effects > 1 or keys.wall_flow_l_h else (PASSIVE_STILL,)

    def sizes(self, needs: Needs) -> Bounds:
        return {"still.basin_m2": super().sizes(needs)["still.basin_m2"]}

    def sketch(self) -> Sketch:
        sun = Sketch((Box("Sun", "beam and sky", 1, 1),), (Link("Sun", "Still", "light"),))
        return joined([sun, super().sketch()])

    def require(self, weather: "Weather") -> None:
        weather.require("ghi", "temp_air", purpose="a still in the sun")

    def wire(self, plant: Plant) -> None:
        """The wall channel, if there is one, has its flow by day."""
        self.wire_basins(
            plant, wire_switch(plant, np.sign(column(plant.weather, "ghi")).clip(min=0)), "Sunlight"
        )

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        trace = self.report_basins(plant, columns)
        incident = column(plant.weather, "ghi") * (self.aperture_m2 * plant.weather.step_seconds / KWH)
        trace.columns |= {
            "incident_kwh": incident,
            "uncaptured_kwh": incident - columns["still_sun_kwh"],
            "electricity_kwh": np.zeros(len(incident)),
        }
        trace.flows = (Flow("Sunlight", "Not captured", "uncaptured_kwh"),)
        if self.design.still.effects > 1:
            trace.warnings.append("The sun heats only the top basin, so the effects below it make no water.")
        return trace
