"""The still as a part: its well pump, results, price and warnings."""

from collections.abc import Callable, Iterator, Mapping
from typing import ClassVar

import numpy as np

from plantsim.base.text import counted, rating_text
from plantsim.base.units import HOUR, KWH, L_H, LITRE, ZERO_C, Array
from plantsim.heat.pump import Pipe, Pump, curve_warnings, pipe_duty
from plantsim.heat.stage import FREEZING, HeatPart, Plant, freezing
from plantsim.heat.still.basins import basins_of
from plantsim.heat.still.exchanger import VALVE_BAND, wire_exchanger
from plantsim.heat.still.flows import Outdoors, wire_stack
from plantsim.heat.still.keys import (
    EXCHANGER_W_M2K,
    MOST_LIFT,
    BasinDesign,
    StillDesign,
)
from plantsim.heat.still.point import POINT, point
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import DESALTED, DRINKING_WATER, Desalter, feed_box
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Steady, Trace
from plantsim.physics.evaporation import DUNKLE_LIMIT, SALINITY_LIMIT
from plantsim.physics.ramps import LIMIT_BAND
from plantsim.physics.surroundings import DEFAULT_WIND
from plantsim.physics.water import liquid
from plantsim.physics.water_tables import water_at
from plantsim.site.clock import column
from plantsim.site.needs import Bounds, Needs

PUMP_PRICE_EXPONENT = 0.6  # assumed: of its power, for a well pump that is stronger than the loop's
FILL_FLOW_L_H = 300.0  # The well pump fills in bursts at this flow when less is needed.
DULL_L_M2, MOST_EFFECTS = 0.5, 8  # in a search: a day's water from the sun alone, and the highest stack

HOT_SHARE = 0.1  # of the water: if more is made above Dunkle's limit, the band below no longer holds

_BAND = f"Below {DUNKLE_LIMIT - ZERO_C:g} °C, other laws of evaporation move a year's water by −14 to +5 %."
PASSIVE_STILL = Evidence("Passive still", "a measurement", f"{accuracy.PASSIVE_STILL} {_BAND}", at_point=True)
HEATED_STILL = Evidence(
    "Heated still",
    "nothing",
    "No heated still, and none with several effects or a wall channel, has been compared with measurements. "
    "They use the equations of the passive still.",
    at_point=True,
)


class BasinStill(HeatPart):
    """What a heated still and a passive one share."""

    design: BasinDesign
    details = (
        *("glass_loss_kwh", "base_loss_kwh", "wall_return_kwh", "drain_heat_kwh", "still_stored_kwh"),
        *("basin_temp_c", "basin_temp_max_c", "still_glass_temp_c", "frozen_basin_hours", *FREEZING),
        *("feed_l", "salt_in_kg", "salt_out_kg", "salt_stored_kg"),
    )
    quantities: ClassVar = {
        **DESALTED,
        **FREEZING,
        "still_heat_kwh": energy("Heat to the still"),
        "still_sun_kwh": energy("Sunlight absorbed by the still"),
        "glass_loss_kwh": energy("Loss from the glass"),
        "base_loss_kwh": energy("Loss through the still's base"),
        "wall_return_kwh": energy("Heat returned to the well"),
        "drain_heat_kwh": energy("Heat in distillate and brine"),
        "still_stored_kwh": energy("Heat stored in the still"),
        "well_pump_kwh": energy("Well pump"),
        "salt_stored_kg": Quantity("Salt stored in the basins", "kg"),
        "basin_temp_c": Quantity("Basin temperature", "°C", "mean"),
        "basin_temp_max_c": Quantity("Peak basin temperature", "°C", "max"),
        "still_glass_temp_c": Quantity("Temperature of the still's glass", "°C", "mean"),
        **POINT,
    }
    points: ClassVar[Mapping[str, Callable[..., Steady]]] = {"still": point}
    rigs: ClassVar = {"still": "plantsim.heat.still.rig:StillRig"}
    cooler = "To keep it cooler, raise still.basin_m2."
    desalter = Desalter(
        "distillate_l",
        "well_pump_kwh",
        "still_heat_kwh",
        "still_sun_kwh",
        kwh_per_l=0.002,
        heat_kwh_per_l=0.4,
    )

    @property
    def exchanger(self) -> float:
        """W/K from the loop."""
        return 0.0

    @property
    def pump(self) -> Pump:
        pump: Pump = self.design.well_pump.model(self.design.pump, self.design.feed.lift_m)
        return pump

    def check(self) -> None:
        keys, feed, pump = self.design.still, self.design.feed, self.pump
        if feed.salt_g_kg > SALINITY_LIMIT * (1 - keys.recovery):
            raise ValueError(
                f"feed.salt_g_kg = {feed.salt_g_kg:g} with still.recovery = {keys.recovery:g} gives brine "
                f"above {SALINITY_LIMIT:g} g/kg, the limit of the vapour pressure law. Lower one of them"
            )
        if feed.lift_m > MOST_LIFT * pump.max_head_m:
            raise ValueError(
                f"feed.lift_m = {feed.lift_m:g} is too high for well_pump.max_head_m = {pump.max_head_m:g}. "
                "Lower the lift, or choose a pump with more head"
            )
        if self.design.well_pump.max_power_w:
            pump.check_power("well_pump")

    def idle(self) -> Iterator[Idle]:
        if not self.design.still.wall_flow_l_h:
            yield Idle(
                "still", "wall_w_k", "no water flows through the wall channel (still.wall_flow_l_h = 0)"
            )

    def items(self) -> dict[str, Item]:
        keys, costs = self.design.still, self.design.costs
        wall = costs.wall_per_m2 * keys.glass_per_basin if keys.wall_flow_l_h else 0.0
        strength = max(self.pump.max_power_w / self.design.pump.max_power_w, 1.0)
        basins = keys.basin_m2 * (costs.still_per_m2 * keys.effects + wall)
        pumps = costs.pump_each * keys.pumps * strength**PUMP_PRICE_EXPONENT
        return {"Still": Item(basins + costs.still_exchanger_per_w_k * self.exchanger + pumps)}

    def sizes(self, needs: Needs) -> Bounds:
        basin = {"still.basin_m2": (1.0, max(needs.water / DULL_L_M2, 10.0))}
        return {**basin, "still.effects": (1, MOST_EFFECTS)} if self.present else {}

    def sketch(self) -> Sketch:
        keys = self.design.still
        detail = f"{keys.basin_m2:.4g} m², {counted(keys.effects, 'effect')}"
        detail += f", glass cooled by {keys.wall_flow_l_h:.4g} L/h" if keys.wall_flow_l_h else ""
        links = (Link("Feed", "Still", "water"), Link("Still", DRINKING_WATER.name, "water"))
        return Sketch((Box("Still", detail, 2, 1), feed_box(self.design.feed), DRINKING_WATER), links)

    def doubts(self) -> list[Doubt]:
        keys = self.design.still
        return [
            *times("still.mass_transfer_factor", keys.mass_transfer_factor, 0.5, 1.05),
            *times("still.base_loss_w_m2k", keys.base_loss_w_m2k, 0.5, 2),
            *times("still.wall_w_k", keys.wall_w_k if keys.wall_flow_l_h else 0, 0.5, 2),
            *times("still.sun_fraction", keys.sun_fraction, 0.88, 1.02, "measured"),
        ]

    def title(self) -> str:
        keys = self.design.still
        return f"{rating_text(keys.basin_m2)} m² still" + f" with {keys.effects} effects" * (keys.effects > 1)

    def evidence(self) -> tuple[Evidence, ...]:
        return PASSIVE_STILL, HEATED_STILL

    def wire_basins(self, plant: Plant, running: int, sun_label: str) -> range:
        keys, feed, well = self.design.still, self.design.feed, water_at()
        asked = max(keys.wall_flow_l_h, FILL_FLOW_L_H * keys.pumps) * L_H
        pipe = Pipe(keys.pipe_length_m, keys.pipe_diameter_m, lift=feed.lift_m)
        self.duty = pipe_duty(self.pump, keys.pumps, asked, pipe, liquid(well, feed.temp_c + ZERO_C))
        self.basins = basins_of(
            keys, feed, well, min(keys.wall_flow_l_h, self.duty.flow / L_H), self.exchanger
        )
        sun = keys.sun_fraction * keys.basin_m2 * self._level_light(plant) if keys.sun_fraction else None
        outdoors = Outdoors(plant.air, column(plant.weather, "wind_speed", DEFAULT_WIND), sun)
        return wire_stack(plant, self.basins, well, running, outdoors, sun_label)

    def _level_light(self, plant: Plant) -> Array:
        """W/m². Weather with a beam alone gives the beam's part."""
        weather = plant.weather
        if "ghi" in weather.data or weather.site is None:
            weather.require("ghi", purpose="sun on the still (still.sun_fraction)")
            return column(weather, "ghi")
        light: Array = column(weather, "dni") * np.cos(np.radians(weather.sun["zenith"].to_numpy())).clip(
            min=0
        )
        return light

    def report_basins(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        still, keys, hours = self.basins, self.design.still, plant.weather.step_seconds / HOUR
        litres = columns["still_kg"] / (LITRE * still.well_density)
        pumping = columns["well_pumped_kg"] * (self.duty.power / (self.duty.flow * still.well_density) / KWH)
        own = {
            "distillate_l": litres,
            "brine_l": litres * (still.feed_ratio - 1),
            "well_pump_kwh": pumping,
            "pump_kwh": pumping,
        }
        if not plant.explains:
            return Trace(own)
        own |= {
            "feed_l": litres * still.feed_ratio,
            "salt_in_kg": columns["still_kg"] * (still.feed_ratio * still.well_salinity / 1000),
            "freeze_risk_hours": columns["frozen_basin_hours"],
        }
        warnings = []
        hot, made = (litres * (columns["basin_temp_c"] > DUNKLE_LIMIT - ZERO_C)).sum(), litres.sum()
        if hot > HOT_SHARE * made > 0:
            warnings.append(
                f"The still makes {100 * hot / made:.0f} % of its water above {DUNKLE_LIMIT - ZERO_C:g} "
                f"°C, where the model may be off by a fifth or more. {self.cooler}"
            )
        if own["freeze_risk_hours"].max() > 0:
            warnings.append(
                freezing("The still", own["freeze_risk_hours"], "A real one is drained for the winter")
            )
        if keys.sun_fraction and "ghi" not in plant.weather.data:
            warnings.append("The weather has no diffuse light, so only the beam falls on the still.")
        warnings += curve_warnings("still.wall_flow_l_h", keys.wall_flow_l_h, self.duty)
        if (feed := own["feed_l"].max() / hours) > (delivered := self.duty.flow / L_H):
            warnings.append(
                f"The still takes up to {feed:.0f} L/h of feed and its pumps fill at {delivered:.0f} L/h. "
                "The model feeds it all the same. Raise still.pumps."
            )
        return Trace(own, warnings=warnings)


class Still(BasinStill):
    """Heated by the loop, and by the sun if it has a `sun_fraction`."""

    design: StillDesign
    switches = ("still.effects",)
    absence = "no still (still.effects = 0)"

    @property
    def present(self) -> bool:
        return bool(self.design.still.effects)

    @property
    def exchanger(self) -> float:
        """W/K from the loop."""
        given = self.design.still.exchanger_w_k
        return float(EXCHANGER_W_M2K * self.design.aperture_m2 if given is None else given)

    def wire(self, plant: Plant) -> None:
        design = self.design
        basins = self.wire_basins(plant, plant.loop.running, "Sun on the still")
        self.opens = design.demand.set_temp_c + ZERO_C + design.control.still_margin_k
        wire_exchanger(plant, self.basins, basins[0], water_at().boiling_temp, self.opens)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        trace, keys = self.report_basins(plant, columns), self.design.still
        if self.opens + VALVE_BAND > plant.tank.limit - LIMIT_BAND:
            trace.warnings.append(
                "Collecting stops at the tank's limit before the still's valve is open, "
                f"at {self.opens + VALVE_BAND - ZERO_C:g} °C. "
                "Raise tank.max_temp_c, or lower demand.set_temp_c or control.still_margin_k."
            )
        if self.exchanger < (fitting := EXCHANGER_W_M2K * self.design.aperture_m2) / 3:
            trace.warnings.append(
                f"The still's exchanger of {keys.exchanger_w_k:g} W/K is small for this array, and holds it "
                f'back. Set still.exchanger_w_k to "auto", which is {fitting:,.0f} W/K here.'
            )
        return trace
