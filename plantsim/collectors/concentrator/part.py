"""The concentrator as a part: its light, results, price and warnings."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import rating_text
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.collectors.concentrator.flows import wire_rows
from plantsim.collectors.concentrator.keys import ConcentratorDesign
from plantsim.collectors.concentrator.point import POINT, Working, point, steady
from plantsim.collectors.concentrator.ranges import channel_warnings, wall_warnings
from plantsim.collectors.concentrator.receiver import channel_of, wall_temp
from plantsim.collectors.concentrator.receiver_map import shelf_for
from plantsim.collectors.concentrator.tracking import spectrum_of, sun_is_up, tracked_beam
from plantsim.heat.loop import Loop
from plantsim.heat.stage import HeatPart, Plant, freezing, run_heat
from plantsim.light.field import FIELD, FIELD_FLOWS
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.part import Collector
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Steady, Trace
from plantsim.physics.convection import pressure_drop
from plantsim.physics.water import Fluid, quality
from plantsim.site.clock import column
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
    "Concentrator", "another model", f"{accuracy.CONCENTRATOR} It assumes perfect tracking.", at_point=True
)
AS_BUILT = Evidence(
    "Receiver's wall, bond and boiling",
    "nothing",
    "They follow textbook equations, and have not been compared with a real receiver.",
    at_point=True,
)
ONE_AXIS = Evidence(
    "Tracking on one axis",
    "another model",
    "Its angles and shade agree with pvlib's. It holds for mirrors: a linear lens loses its focus once the "
    "beam slants by about 7°.",
)


class Concentrator(Collector, HeatPart):
    design: ConcentratorDesign
    details = (
        *("shading_kwh", "soiling_kwh", "end_loss_kwh", "off_sun_kwh", "defocused_kwh", "lens_loss_kwh"),
        *("cell_reflection_kwh", "receiver_loss_kwh", "cell_temp_c", "outlet_temp_c", "glass_temp_c"),
        *("boiling_hours", "freeze_risk_hours"),
    )
    quantities: ClassVar = {
        **FIELD,
        "defocused_kwh": energy("Defocused sunlight"),
        "boiling_hours": Quantity("Channel boiling", "h"),
        "off_sun_kwh": energy("Sunlight too weak to collect"),
        "lens_loss_kwh": energy("Lens loss"),
        "end_loss_kwh": energy("Loss at the rows' ends"),
        "cell_reflection_kwh": energy("Reflected by the cells"),
        "receiver_loss_kwh": energy("Channel loss"),
        "outlet_temp_c": Quantity("Outlet temperature", "°C", "mean"),
        "glass_temp_c": Quantity("Glass temperature", "°C", "mean"),
        **POINT,
    }
    points: ClassVar = {"collector": point}
    rigs: ClassVar = {"collector": "plantsim.collectors.concentrator.rig:ConcentratorRig"}
    books_inlet = False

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
        if design.array.tracking == "two-axis" and design.array.ground_cover > MOST_GROUND_COVER:
            raise ValueError(
                f"array.ground_cover = {design.array.ground_cover:g} leaves the trackers no room to turn. "
                f"Give at most {MOST_GROUND_COVER:g}"
            )

    def idle(self) -> Iterator[Idle]:
        array, receiver = self.design.array, self.design.receiver
        if array.tracking == "two-axis":
            yield Idle("array", "focal_length_m", 'the rows face the sun (array.tracking = "two-axis")')
        elif array.rows == 1:
            yield Idle("array", "ground_cover", "one row has no neighbour (array.rows = 1)")
        if receiver.transfer_width_m:
            since = "receiver.transfer_width_m gives the width that passes the heat"
            yield Idle("receiver", "wall_thickness_m wall_w_mk", since)
        elif not receiver.wall_thickness_m:
            yield Idle("receiver", "wall_w_mk", "the wall has no resistance (receiver.wall_thickness_m = 0)")
        elif not channel_of(array, receiver).fin:
            since = "the cells are as wide as the whole wall (array.cell_width_m)"
            yield Idle("receiver", "wall_thickness_m wall_w_mk", since)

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
            Box("Sun", "direct beam, " + ("tracked" if array.tracking == "two-axis" else "one axis"), 0, 0),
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

    def doubts(self) -> list[Doubt]:
        return self.design.array.doubts()

    def title(self) -> str:
        return f"{rating_text(self.aperture_m2)} m² concentrator"

    def evidence(self) -> tuple[Evidence, ...]:
        receiver = self.design.receiver
        is_built = bool(receiver.bond_m2k_w or receiver.wall_thickness_m or receiver.subcooled_boiling)
        return (RECEIVER, *[AS_BUILT] * is_built, *[ONE_AXIS] * (self.design.array.tracking != "two-axis"))

    def pressure_drop(self, fluid: Fluid) -> Callable[[float], float]:
        """In Pa, for the loop's flow in m³/s."""
        channel, rows = channel_of(self.design.array, self.design.receiver), self.design.array.rows
        return lambda flow: pressure_drop(channel.duct, fluid, flow / rows, channel.length)

    def require(self, weather: "Weather") -> None:
        weather.require("dni", "temp_air", purpose="the concentrator")

    def wire(self, plant: Plant) -> None:
        design, array = self.design, self.design.array
        self.light, self.channel = tracked_beam(array, plant.weather), channel_of(array, design.receiver)
        offered = array.light_per_metre * self.light.arriving
        # The sun is worth collecting once the cells would pay for the loop's pumps.
        paid = offered * (array.rows * array.length_m * array.cell_efficiency / plant.loop.pump_power)
        self.on_sun = (paid - 1).clip(0.0, 1.0)
        brightest = max(BRIGHTEST_DNI * array.light_per_metre, float(offered.max()))
        flow, limit = plant.loop.volume_flow / array.rows, design.control.cell_max_temp_c + ZERO_C
        self.spectrum = 1.0 if array.spectrum == "none" else spectrum_of(plant.weather)
        self.shelf = shelf_for(self.channel, flow, brightest, limit, design.loop.pressure_kpa)
        self.rows = wire_rows(plant, self.shelf[0], array.rows, offered, self.on_sun, self.spectrum)
        if self.books_inlet:
            plant.book(plant.loop.inlet, "inlet_temp_c")

    def point_in_run(self, weather: "Weather", state: Any) -> Steady:
        design: Any = self.design
        parts = [self if isinstance(part, Concentrator) else part for part in design.parts]
        self.books_inlet = True
        run = run_heat(design, [part for part in parts if isinstance(part, HeatPart)], weather, state)
        row = {name: float(values[-1]) for name, values in run.columns.items()}
        share, dni = float(self.on_sun[-1]), float(column(weather, "dni")[-1])
        if not share:
            raise InputError(
                f"The array is off sun at {weather.data.index[-1]:%Y-%m-%d %H:%M}, with a DNI of "
                f"{dni:.0f} W/m².",
                "Give --at a sunny hour.",
                key="--at",
            )
        watts = KWH / weather.step_seconds
        working = Working(
            irradiance=dni,
            temp_air=float(column(weather, "temp_air")[-1]),
            inlet=row["inlet_temp_c"],
            incident=row["incident_kwh"] * watts,
            light=row["cell_light_kwh"] * watts / share,
            flow=Loop(design).duty.flow,
            spectrum=float(np.ravel(self.spectrum)[-1]),
        )
        found = steady(design, working)
        if (defocused := row["defocused_kwh"] / row["incident_kwh"]) > 0.005:
            found.warnings.append(
                f"The array defocuses {100 * defocused:.0f} % of the sunlight at this time."
            )
        if share < 1:
            found.warnings.append(
                f"The array is on sun for {100 * share:.0f} % of this time, which is shown."
            )
        return found

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        marched = self.rows["table"]
        self.shelf[0] = self.shelf[0]._replace(ceiling=marched["ceiling"], points=marched["points"])
        seconds, transmittance = plant.weather.step_seconds, self.design.array.lens_transmittance
        scale, own = self.aperture_m2 * seconds / KWH, dict[str, Array]()
        if fraction := self.design.array.tracker_fraction:
            own["tracker_kwh"] = fraction * self.rated_kw * (seconds / HOUR) * sun_is_up(plant.weather)
        if columns["electricity_kwh"].min() < 0:  # A straight line down to no light may end a little below 0.
            below = np.minimum(columns["electricity_kwh"], 0.0)
            own |= {"electricity_kwh": -below, "receiver_loss_kwh": below}
        if not self.design.still.effects:
            own |= dict.fromkeys(_OF_THE_STILL, np.zeros(len(self.on_sun)))
        if not plant.explains:
            return Trace(own | {"incident_kwh": scale * self.light.field.incident})
        arriving, focused = scale * self.light.arriving, columns["cell_light_kwh"] / transmittance
        spare, off_sun = arriving * self.on_sun - focused, 1 - self.on_sun
        own |= self.light.field.columns(scale) | {
            "off_sun_kwh": arriving * off_sun,
            "defocused_kwh": np.abs(spare) * (spare > 1e-12 * focused),
            "lens_loss_kwh": focused * (1 - transmittance),
        }
        if plant.air.min() < ZERO_C:
            own["freeze_risk_hours"] = (plant.air < ZERO_C) * off_sun * (seconds / HOUR)
        if self.design.still.effects:
            own["glass_temp_c"] = columns["still_glass_temp_c"]
        flows = [
            *FIELD_FLOWS,
            Flow("Sunlight", "Lens loss", "lens_loss_kwh"),
            Flow("Sunlight", "Defocused", "defocused_kwh"),
            Flow("Sunlight", "Off sun", "off_sun_kwh"),
        ]
        if self.design.array.tracking != "two-axis":
            own["end_loss_kwh"] = np.multiply(scale, self.light.past_the_end)
            flows.append(Flow("Sunlight", "Past the rows' ends", "end_loss_kwh"))
        if self.channel.absorptance < 1:
            own["cell_reflection_kwh"] = (1 - self.channel.absorptance) * columns["cell_light_kwh"]
            flows.append(Flow("Cells", "Reflected by the cells", "cell_reflection_kwh"))
        return Trace(own, tuple(flows), self._warnings(plant, own, self._hottest_wall(plant, columns)))

    def _hottest_wall(self, plant: Plant, columns: dict[str, Array]) -> float:
        """In K. Only the warning that subcooled boiling is left out needs it exactly."""
        cells = columns["cell_temp_max_c"]
        if self.channel.bond and not self.channel.subcooled:
            metres = self.design.array.rows * self.channel.length
            seconds = np.maximum(self.on_sun, 1e-9) * plant.weather.step_seconds
            cells = wall_temp(self.channel, cells, columns["heat_collected_kwh"] * KWH / (seconds * metres))
        return float(cells.max() + ZERO_C)

    def _warnings(self, plant: Plant, own: dict[str, Array], peak: float) -> list[str]:
        design, noted, water = self.design, self.rows, plant.loop.fluid
        warnings = wall_warnings(design.receiver)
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
        if "freeze_risk_hours" in own and own["freeze_risk_hours"].max() > 0:
            warnings.append(
                freezing("The loop", own["freeze_risk_hours"], "A real one must drain when it stops")
            )
        defocused, incident = own["defocused_kwh"].sum(), own["incident_kwh"].sum()
        if defocused > 0.01 * incident:
            warnings.append(
                f"{100 * defocused / incident:.0f} % of the sunlight was defocused to hold the limits of the "
                f"tank ({design.tank.max_temp_c:g} °C) and the cells ({design.control.cell_max_temp_c:g} °C)."
                " To change them, set tank.max_temp_c and control.cell_max_temp_c."
            )
        return warnings
