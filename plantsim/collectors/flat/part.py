"""Flat collectors as a part: their light, results, price and warnings."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, ClassVar

from plantsim.base.text import rating_text
from plantsim.base.units import KWH, ZERO_C, Array
from plantsim.collectors.flat import panels
from plantsim.collectors.flat.control import PumpRules
from plantsim.collectors.flat.example_weather import example_weather
from plantsim.collectors.flat.glazed_panel import layers_of, rated_watts
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.point import POINT, point
from plantsim.heat.stage import HeatPart, Plant, freezing
from plantsim.light.field import FIELD_FLOWS
from plantsim.light.plane import PLANE, SUNLIGHT, plane_of, wind_at
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle, refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import Collector
from plantsim.parts.quantities import Quantity, energy, ratio
from plantsim.parts.roles import DESALTERS_HEAT
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.convection import pressure_drop
from plantsim.physics.water import Fluid
from plantsim.physics.water_tables import freezing_temp
from plantsim.site.clock import column, timer_share
from plantsim.site.needs import Bounds, Needs

if TYPE_CHECKING:
    from plantsim.weather import Weather

USED_HEAT = ("hot_water_kwh", DESALTERS_HEAT)
HOTTEST_CELL_C = 85.0  # the top of the range that modules are qualified for (IEC 61215)
GLAZED = Evidence("Glazed PV/T panel", "another model", str(accuracy.GLAZED_PVT), at_point=True)
RATED = Evidence(
    "Collector from its datasheet",
    "a measurement",
    f"The check is of an uncovered PV/T type. {accuracy.UNCOVERED_PVT}",
    at_point=True,
)


class FlatPanels(Collector, HeatPart):
    design: FlatDesign
    quantities: ClassVar = {
        **PLANE,
        "thermal_efficiency": ratio("Thermal efficiency", USED_HEAT, ("incident_kwh",)),
        "total_efficiency": ratio(
            "Total efficiency", ("electricity_kwh", *USED_HEAT), ("incident_kwh",), main=True
        ),
        "stagnation_hours": Quantity("Stagnation", "h"),
        "boiling_hours": Quantity("Panels above boiling", "h"),
        "glass_temp_c": Quantity("Glass temperature", "°C", "mean"),
        "exchanger_temp_c": Quantity("Exchanger temperature", "°C", "mean"),
        "back_temp_c": Quantity("Back cover temperature", "°C", "mean"),
        "water_temp_c": Quantity("Water in the panels", "°C", "mean"),
        "absorbed_kwh": energy("Sunlight captured"),
        "uncaptured_kwh": energy("Sunlight not captured"),
        "air_loss_kwh": energy("Panel loss to the air"),
        "sky_loss_kwh": energy("Panel loss to the sky"),
        "back_loss_kwh": energy("Loss through the back"),
        "panel_stored_kwh": energy("Heat stored in the panels"),
        **POINT,
    }
    points: ClassVar = {"collector": point}
    weathers: ClassVar = {"example-days": example_weather}
    rigs: ClassVar = {"collector": "plantsim.collectors.flat.rig:FlatRig"}

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        return [self.design.array.orientation(latitude)]

    @property
    def aperture_m2(self) -> float:
        return panels.area_of(self.design)

    @property
    def is_glazed(self) -> bool:
        return panels.is_glazed(self.design)

    @property
    def used_tables(self) -> tuple[str, ...]:
        return tuple(self.tables.keys() - {"datasheet" if self.is_glazed else "panel"})

    def check(self) -> None:
        design, because = self.design, f'array.collector = "{self.design.array.collector}"'
        if self.is_glazed:
            refuse_idle(design.datasheet, "datasheet", because)
            if design.panel.air_w_m2k:
                refuse_idle(design.array, "array", "panel.air_w_m2k is set", ["wind_fraction"])
        else:
            refuse_idle(design.panel, "panel", because)
            refuse_idle(design.array, "array", because, ["load_ohm"])

    def idle(self) -> Iterator[Idle]:
        yield from self.design.array.idle()
        if not self.is_glazed:
            yield from self.design.datasheet.idle()

    def items(self) -> dict[str, Item]:
        return {"Panels": Item(self.design.costs.array_per_m2 * self.aperture_m2)}

    @property
    def rated_kw(self) -> float:
        watts = rated_watts(self.design.panel) if self.is_glazed else self.design.datasheet.pv_w
        return float(self.design.array.panels * watts / 1000)

    def sizes(self, needs: Needs) -> Bounds:
        count = self.design.array.panels
        return {"array.panels": (1, needs.most_units(self.aperture_m2 / count, self.rated_kw / count, True))}

    def sketch(self) -> Sketch:
        array = self.design.array
        boxes = [
            Box("Sun", "beam, sky and ground", 0, 0),
            Box(
                "Panels",
                f"{array.panels:,} × {self.aperture_m2 / array.panels:.3g} m², {array.collector}",
                1,
                0,
            ),
        ]
        links = [
            Link("Sun", "Panels", "light"),
            Link("Panels", "Tank", "heat"),
            Link("Panels", "Still", "heat"),
        ]
        if self.is_glazed or self.design.datasheet.pv_w:
            boxes.append(
                Box("Electricity", "DC" if array.load_ohm is None else f"{array.load_ohm:.4g} Ω each", 2, 0)
            )
            links.append(Link("Panels", "Electricity", "electricity"))
        return Sketch(tuple(boxes), tuple(links))

    def doubts(self) -> list[Doubt]:
        sheet = self.design.datasheet
        rated = [*times("datasheet.eta0", sheet.eta0, 0.97, 1.03), *times("datasheet.c1", sheet.c1, 0.9, 1.1)]
        return self.design.array.doubts() + rated * (not self.is_glazed)

    def title(self) -> str:
        return f"{rating_text(self.aperture_m2)} m² {'PV/T' if self.rated_kw else 'solar thermal'} collector"

    def evidence(self) -> tuple[Evidence, ...]:
        return (SUNLIGHT, GLAZED if self.is_glazed else RATED)

    def pressure_drop(self, fluid: Fluid) -> Callable[[float], float]:
        """In Pa, for the loop's flow in m³/s. A datasheet gives none."""
        keys, count = self.design.panel, self.design.array.panels
        duct, length = layers_of(keys).duct, keys.pipe_length_m if self.is_glazed else 0.0
        return lambda flow: pressure_drop(duct, fluid, flow / count, length)

    def require(self, weather: "Weather") -> None:
        self.plane = plane_of(self.design.array, weather)

    def wire(self, plant: Plant) -> None:
        design, weather, tank = self.design, plant.weather, plant.tank
        self.around = panels.surroundings(
            design,
            self.plane,
            wind_at(design.array, weather),
            lambda name: column(weather, name) if name in weather.data else None,
        )
        allowed = timer_share(weather, design.control.start_hour, design.control.end_hour)
        freezing = freezing_temp(design.loop.glycol_fraction)
        rules = PumpRules(design.control, allowed, tank.layers[0], tank.layers[-1], tank.limit, freezing)
        panels.wire_panels(plant, design, plant.loop, rules, self.around)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        design, plane, around, seconds = self.design, self.plane, self.around, plant.weather.step_seconds
        light, scale = plane.light, self.aperture_m2 * seconds / KWH
        own = light.columns(scale) | panels.beside_the_heat(design, around, columns["cell_temp_c"], seconds)
        if self.is_glazed:
            reflected = plane.weighted(lambda cosine: design.panel.glass(cosine).reflectance)
            own["uncaptured_kwh"] = scale * (reflected + (1 - design.panel.cell_absorptance) * around.light)
        else:  # A datasheet has no law for the light that it does not turn into heat or electricity.
            own["uncaptured_kwh"] = (
                scale * plane.total - around.gain * (seconds / KWH) - own["electricity_kwh"]
            )
        flows = (*FIELD_FLOWS, Flow("Sunlight", "Not captured", "uncaptured_kwh"))
        return Trace(
            own | {"poa_global_w_m2": light.incident, "freeze_risk_hours": columns["frozen_panel_hours"]},
            flows if self.is_glazed else (*flows, Flow("Panels", "Electricity", "electricity_kwh")),
            self._warnings(plant, columns),
            {"tilt_deg": plane.tilt, "azimuth_deg": plane.azimuth},
        )

    def _warnings(self, plant: Plant, columns: dict[str, Array]) -> list[str]:
        warnings = [] if self.is_glazed else self.design.datasheet.warnings()
        stagnation, peak = columns["stagnation_hours"].sum(), columns["cell_temp_max_c"].max()
        if stagnation >= 1:
            warnings.append(
                f"The panels stood in the sun with the pump stopped for {stagnation:.0f} hours, "
                f"by the tank's limit or the timer. They reached {peak:.0f} °C. "
                "To shorten this, raise tank.volume_l or lower array.panels."
            )
        elif peak > HOTTEST_CELL_C and (self.is_glazed or self.design.datasheet.pv_w):
            warnings.append(
                f"The cells reached {peak:.0f} °C; most modules are rated to {HOTTEST_CELL_C:g} °C."
            )
        if (frozen := columns["frozen_panel_hours"]).any():
            remedy = "A real loop must drain when it stops. For antifreeze, raise loop.glycol_fraction"
            warnings.append(freezing("The fluid in the panels", frozen, remedy))
        if (boiling := columns["boiling_hours"].sum()) > 0:
            warnings.append(
                f"The fluid in the panels was above {plant.loop.fluid.boiling_temp - ZERO_C:.0f} °C, the "
                f"boiling point of water, for {boiling:.1f} hours. The model keeps it liquid; a real loop "
                "would have to drain. For a loop under more pressure, raise loop.pressure_kpa."
            )
        return warnings
