"""Plain PV through the weather and at one point. A module holds no heat: each row is a steady state."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from pydantic import model_validator

from plantsim.base.schema import setting
from plantsim.base.text import rating_text
from plantsim.base.units import KWH, ZERO_C, Array
from plantsim.collectors.iv_curve import DIODE, diode_figures
from plantsim.collectors.plain_pv.module import (
    RATED_LIGHT,
    Generator,
    Module,
    generator_of,
    module_diode,
    rated_power,
    uncooled,
)
from plantsim.collectors.plain_pv.prices import PvPrices
from plantsim.compiling.jit import kernel
from plantsim.light.field import FIELD_FLOWS
from plantsim.light.flat_array import FlatArray
from plantsim.light.plane import PLANE, SUNLIGHT, plane_of, wind_at
from plantsim.parts import accuracy
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle, refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import Collector, PartDesign
from plantsim.parts.quantities import EVERY_POINT, energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Steady, Trace, balance_error
from plantsim.physics.optics import glass_face
from plantsim.site.clock import column
from plantsim.site.needs import Bounds, Needs

if TYPE_CHECKING:
    from plantsim.weather import Weather

GLASS_INDEX, GLASS_DEPTH = 1.526, 4.0 * 0.002  # published: De Soto and others (2006), 4 /m over 2 mm
CHECKED_TEMPS_C = (-40.0, 120.0)
MODULE = Evidence("Solar module", "a measurement", str(accuracy.MEASURED_PV), at_point=True)

QUANTITIES = {
    **PLANE,
    "glass_reflection_kwh": energy("Incidence-angle loss"),
    "cell_reflection_kwh": energy("Reflected by the cells"),
    "heat_loss_kwh": energy("Heat lost to the air"),
    **EVERY_POINT,
    **DIODE,
}
FLOWS = (
    *FIELD_FLOWS,
    Flow("Sunlight", "Cells", "cell_light_kwh"),
    Flow("Sunlight", "Incidence-angle loss", "glass_reflection_kwh"),
    Flow("Cells", "Electricity", "electricity_kwh"),
    Flow("Cells", "Heat to the air", "heat_loss_kwh"),
    Flow("Cells", "Reflected by the cells", "cell_reflection_kwh"),
)


class ModulePrices(PvPrices):
    array_per_m2: float | None = setting(
        300.0,
        "money/m²",
        'Modules, racks and wiring, installed; "auto", or giving only costs.pv_per_kw, takes that price',
        ge=0,
        le=1e9,
    )

    @model_validator(mode="before")
    @classmethod
    def _one_price(cls, given: Any) -> Any:
        return {"array_per_m2": None, **given} if isinstance(given, dict) and "pv_per_kw" in given else given


class ModuleArray(FlatArray):
    panels: int = setting(
        1, "", "Number of panels, all alike; 0 leaves only [pv], or no sun", ge=0, le=1_000_000
    )


class ModuleDesign(PartDesign):
    array: ModuleArray
    module: Module
    costs: ModulePrices


@kernel
def _run_rows(
    generator: Generator,
    load: float,
    absorptance: float,
    light: Array,
    conductance: Array,
    temp: Array,
    power: Array,
) -> None:
    """`temp` comes in as the air's, and leaves as the cells'."""
    for row in range(len(light)):
        if light[row] > 0.0:
            absorbed = absorptance * generator.area * light[row]
            temp[row], power[row] = uncooled(
                generator, load, light[row], absorbed, conductance[row], temp[row]
            )


def _slant_factor(cosine: Array) -> Array:
    """What the front glass lets through, over what it does at normal incidence: pvlib's `iam.physical`."""
    inner, s, p = glass_face(np.append(cosine, 1.0), GLASS_INDEX)
    through: Array = (1 - (s + p) / 2) * np.exp(-GLASS_DEPTH / inner)
    return through[:-1] / float(through[-1])


def run(design: ModuleDesign, weather: "Weather") -> Trace:
    array, module, generator = design.array, design.module, generator_of(design.module)
    if not array.panels:
        names = ("incident_kwh", "electricity_kwh", "pump_kwh", "balance_error_kwh")
        return Trace(dict.fromkeys(names, np.zeros(len(weather.data))))
    plane = plane_of(array, weather)
    total, light, air = plane.total, plane.weighted(_slant_factor), column(weather, "temp_air") + ZERO_C
    conductance = generator.area * (module.loss_w_m2k + module.wind_loss_w_s_m3k * wind_at(array, weather))
    temp, power = air.copy(), np.zeros(len(air))
    _run_rows(generator, array.load, module.absorptance, light, conductance, temp, power)
    per_watt = array.panels * weather.step_seconds / KWH
    per_irradiance = per_watt * generator.area
    leaving = {
        "electricity_kwh": per_watt * power,
        "heat_loss_kwh": per_watt * conductance * (temp - air),
        "glass_reflection_kwh": per_irradiance * (total - light),
        "cell_reflection_kwh": per_irradiance * (1 - module.absorptance) * light,
    }
    field, temp_c = plane.light, temp - ZERO_C
    columns = (
        leaving
        | field.columns(per_irradiance)
        | {
            "cell_light_kwh": per_irradiance * light,
            "pump_kwh": np.zeros(len(air)),
            "poa_global_w_m2": field.incident,
            "cell_temp_c": temp_c,
            "cell_temp_max_c": temp_c,
        }
    )
    columns["balance_error_kwh"] = balance_error(columns, FLOWS)
    warnings = module.warnings() + _range_warnings(temp_c[light > 0])
    return Trace(columns, FLOWS, warnings, {"tilt_deg": plane.tilt, "azimuth_deg": plane.azimuth})


def point(design: ModuleDesign, irradiance: float = RATED_LIGHT, temp_cell: float = 25.0) -> Steady:
    """The array with `irradiance` on its cells. Voltages, currents and curves are those of one module."""
    diode = module_diode(generator_of(design.module), irradiance, temp_cell + ZERO_C)
    steady = diode_figures(diode, design.array.load, "one module")
    light = irradiance * design.aperture_m2
    electricity = design.array.panels * steady.values["voltage_v"] * steady.values["current_a"]
    figures = {
        "irradiance_w_m2": irradiance,
        "cell_temp_mean_c": temp_cell,
        "cell_light_w": light,
        "electricity_w": electricity,
        "heat_w": design.module.absorptance * light - electricity,
        "cell_efficiency": electricity / light if light else 0.0,
    }
    return Steady(
        figures | steady.values,
        steady.curves,
        design.module.warnings() + _range_warnings(np.array([temp_cell])),
    )


def _range_warnings(temps_c: Array) -> list[str]:
    low, high = CHECKED_TEMPS_C
    if ((temps_c < low) | (temps_c > high)).any():
        return [
            f"The cells are outside {low:g} to {high:g} °C, where the module's coefficients are extrapolated."
        ]
    return []


class PlainPv(Collector):
    design: ModuleDesign
    quantities: ClassVar = QUANTITIES
    points: ClassVar = {"collector": point}

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        return [self.design.array.orientation(latitude)] if self.design.array.panels else []

    @property
    def aperture_m2(self) -> float:
        return float(self.design.array.panels * generator_of(self.design.module).area)

    def check(self) -> None:
        if not self.design.module.wind_loss_w_s_m3k:
            refuse_idle(self.design.array, "array", "module.wind_loss_w_s_m3k = 0", ["wind_fraction"])

    def idle(self) -> Iterator[Idle]:
        yield from self.design.array.idle()
        if not self.design.array.panels:
            for table, keys in (("array", FlatArray), ("module", Module)):
                names = " ".join(name for name in keys.model_fields if name != "panels")
                yield Idle(table, names, "there are no panels (array.panels = 0)")

    def items(self) -> dict[str, Item]:
        costs = self.design.costs
        if costs.array_per_m2 is None:
            return {"Modules": Item(costs.pv_per_kw * self.rated_kw)}
        return {"Modules": Item(costs.array_per_m2 * self.aperture_m2)}

    @property
    def rated_kw(self) -> float:
        return float(self.design.array.panels * rated_power(self.design.module) / 1000)

    def sizes(self, needs: Needs) -> Bounds:
        area, kw = generator_of(self.design.module).area, rated_power(self.design.module) / 1000
        return {"array.panels": (1, needs.most_units(area, kw, False))}

    @property
    def is_plain_pv(self) -> bool:
        return self.design.costs.array_per_m2 is None and self.design.array.panels > 0

    def title(self) -> str:
        return f"{rating_text(self.rated_kw)} kWp PV" if self.design.array.panels else ""

    def evidence(self) -> tuple[Evidence, ...]:
        return (SUNLIGHT, MODULE) if self.design.array.panels else ()

    def run(self, weather: "Weather") -> Trace:
        return run(self.design, weather)

    def sketch(self) -> Sketch:
        if not (array := self.design.array).panels:
            return Sketch((), ())
        parts = (
            Box("Sun", "beam, sky and ground", 0, 0),
            Box("Modules", f"{array.panels:,} × {self.aperture_m2 / array.panels:.3g} m²", 1, 0),
            Box("Electricity", "DC" if array.load_ohm is None else f"{array.load_ohm:.4g} Ω each", 2, 0),
            Box("Air", "takes the heat", 1, 1),
        )
        links = (
            Link("Sun", "Modules", "light"),
            Link("Modules", "Electricity", "electricity"),
            Link("Modules", "Air", "heat"),
        )
        return Sketch(parts, links)
