"""An uncooled PV module: a single diode from a datasheet or from the CEC library."""

import functools
import math
from typing import NamedTuple, Self

from pydantic import field_validator, model_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import ZERO_C
from plantsim.collectors.plain_pv.rating import RatedPoints, fitted_diode
from plantsim.compiling.marks import equation
from plantsim.parts.idle_keys import refuse_idle
from plantsim.physics.diode import (
    MAXIMUM_POWER,
    Diode,
    datasheet_saturation,
    saturation_current,
    thermal_voltage,
    working_point,
)
from plantsim.physics.roots import MOST_TRIES, Bracket, guess, is_closed, narrowed

RATED_LIGHT = 1000.0  # W/m², of standard test conditions
RATED_TEMP = ZERO_C + 25.0
BEST_RATING = 400.0  # W/m² of Isc × Voc: more than any flat module's
IDEAL, RATED, LIBRARY = range(3)  # a datasheet without and with its maximum power point, or the library
_GAP, _GAP_SLOPE = 1.121, -0.0002677  # eV and 1/K: the library was fitted with these
_THERMAL_KEYS = {"name", "absorptance", "loss_w_m2k", "wind_loss_w_s_m3k"}


class Module(Section):
    """The datasheet's defaults are the AE Solar AE195SMM6-36's."""

    name: str | None = setting(
        None, "", 'A module of pvlib\'s CEC library; "auto" takes the datasheet below', "", max_length=200
    )
    area_m2: float = setting(1.0, "m²", "Area", ge=0.001, le=10)
    cells: int = setting(36, "", "Cells in series", "published", ge=1, le=1000)
    isc_a: float = setting(9.79, "A", "Short-circuit current, rated", "published", ge=0.001, le=100)
    voc_v: float = setting(24.27, "V", "Open-circuit voltage, rated", "published", ge=0.2, le=1500)
    imp_a: float | None = setting(
        None,
        "A",
        'Current at maximum power, rated; "auto" leaves the power to the keys below',
        ge=0.001,
        le=100,
    )
    vmp_v: float | None = setting(None, "V", "Voltage there, likewise", ge=0.1, le=1500)
    ideality: float = setting(1.0, "", "Ideality factor", "published", ge=0.5, le=5)
    isc_percent_k: float = setting(0.05, "%/K", "Change of that current", "published", ge=-0.2, le=0.2)
    voc_percent_k: float = setting(-0.29, "%/K", "Change of that voltage", "published", ge=-0.6, le=0)
    series_ohm: float = setting(0.0, "Ω", "Series resistance", "published", ge=0, le=100)
    shunt_ohm: float | None = setting(
        None, "Ω", 'Shunt resistance; "auto" is none', "published", ge=1, le=1e12
    )
    absorptance: float = setting(
        0.9, "", "Share of the light on the cells absorbed", "published", ge=0.7, le=1
    )
    loss_w_m2k: float = setting(
        29.0,
        "W/m²K",
        "Heat loss in still air: 29 on an open rack, 15 if insulated",
        "published",
        ge=10,
        le=1e4,
    )
    wind_loss_w_s_m3k: float = setting(0.0, "W/m²K per m/s", "Its rise with wind", "published", ge=0, le=50)

    @field_validator("name")
    @classmethod
    def _in_library(cls, name: str | None) -> str | None:
        if not name:
            return None
        from plantsim.collectors.plain_pv.module_library import library_name

        return library_name(name)

    @model_validator(mode="after")
    def _is_a_module(self) -> Self:
        if self.name:
            datasheet = [key for key in type(self).model_fields if key not in _THERMAL_KEYS]
            refuse_idle(self, "module", "module.name chooses a module of the library", datasheet)
        if not self.imp_a and not 0.2 <= self.voc_v / (self.cells * self.ideality) <= 3:
            raise ValueError(
                f"module.voc_v = {self.voc_v:g} over module.cells = {self.cells} and module.ideality = "
                f"{self.ideality:g} must be 0.2 to 3 V. Count only the cells in series"
            )
        if self.isc_a * self.voc_v > BEST_RATING * self.area_m2:
            raise ValueError(
                f"module.isc_a × module.voc_v = {self.isc_a * self.voc_v:.4g} W is more than a module of "
                f"module.area_m2 = {self.area_m2:g} can give. Set its area too"
            )
        if (self.imp_a is None) != (self.vmp_v is None):
            raise ValueError("module.imp_a and module.vmp_v are one point of the datasheet. Give both")
        if self.imp_a:
            fitted = ["ideality", "series_ohm", "shunt_ohm"]
            refuse_idle(self, "module", "module.imp_a and module.vmp_v set the diode", fitted)
            generator_of(self)
        return self

    def warnings(self) -> list[str]:
        fields = type(self).model_fields
        is_default = all(getattr(self, key) == fields[key].default for key in ("isc_a", "voc_v", "cells"))
        if is_default or self.imp_a or self.series_ohm:
            return []
        return [
            "The module has no maximum power point, so it is taken as an ideal diode, which gives up to 15 % "
            "more than its rating. Give module.imp_a and module.vmp_v from its datasheet."
        ]


class Generator(NamedTuple):
    """A module at rated conditions."""

    source: int
    area: float
    rated: Diode  # From a datasheet, its saturation current is not used.
    current_slope: float  # A/K
    voltage: float  # V at open circuit, from a datasheet
    voltage_slope: float  # V/K


def generator_of(module: Module) -> Generator:
    if module.name:
        from plantsim.collectors.plain_pv.module_library import library_module

        row = library_module(module.name)
        rated = Diode(row["I_L_ref"], row["I_o_ref"], row["a_ref"], row["R_s"], 1 / row["R_sh_ref"])
        return Generator(LIBRARY, row["A_c"], rated, row["alpha_sc"] * (1 - row["Adjust"] / 100), 0.0, 0.0)
    current_slope, voltage_slope = (
        module.isc_a * module.isc_percent_k / 100,
        module.voc_v * module.voc_percent_k / 100,
    )
    if module.imp_a and module.vmp_v:
        sheet = RatedPoints(
            module.isc_a, module.voc_v, module.imp_a, module.vmp_v, current_slope, voltage_slope
        )
        return Generator(
            RATED, module.area_m2, fitted_diode(sheet, RATED_TEMP), current_slope, module.voc_v, voltage_slope
        )
    thermal = module.ideality * module.cells * thermal_voltage(RATED_TEMP)
    shunt = 1 / module.shunt_ohm if module.shunt_ohm else 0.0
    return Generator(
        IDEAL,
        module.area_m2,
        Diode(module.isc_a, 0.0, thermal, module.series_ohm, shunt),
        current_slope,
        module.voc_v,
        voltage_slope,
    )


@equation
def module_diode(generator: Generator, light: float, temp: float) -> Diode:
    """The circuit under `light` W/m² on cells at `temp`. The library's follows De Soto and others (2006)."""
    rated, warming, suns = generator.rated, temp - RATED_TEMP, light / RATED_LIGHT
    full_current = max(rated.photocurrent + generator.current_slope * warming, 1e-12)
    thermal = rated.thermal * temp / RATED_TEMP
    if generator.source == LIBRARY:
        exponent = _GAP / thermal_voltage(RATED_TEMP) - _GAP * (1 + _GAP_SLOPE * warming) / thermal_voltage(
            temp
        )
        saturation = rated.saturation * (temp / RATED_TEMP) ** 3 * math.exp(exponent)
        return Diode(suns * full_current, saturation, thermal, rated.series, rated.shunt * suns)
    full_voltage = generator.voltage + generator.voltage_slope * warming
    if (
        generator.source == RATED
    ):  # The saturation current is what gives the datasheet's open-circuit voltage.
        through = max(full_current - rated.shunt * full_voltage, 1e-12)
        saturation = saturation_current(through, full_voltage, thermal)
        return Diode(suns * full_current, saturation, thermal, rated.series, rated.shunt * suns)
    saturation = datasheet_saturation(suns * full_current, full_current, full_voltage, thermal)
    return Diode(suns * full_current, saturation, thermal, rated.series, rated.shunt)


@equation
def module_power(generator: Generator, light: float, temp: float, load: float) -> float:
    voltage, current = working_point(module_diode(generator, light, temp), load)
    return voltage * current


@functools.lru_cache(maxsize=64)
def rated_power(module: Module) -> float:
    return float(module_power(generator_of(module), RATED_LIGHT, RATED_TEMP, MAXIMUM_POWER))


@equation
def uncooled(
    generator: Generator, load: float, light: float, absorbed: float, conductance: float, temp_air: float
) -> tuple[float, float]:
    """Cell temperature and power, where `absorbed` W less the power leave through `conductance` W/K.

    This is pvlib's `temperature.pvsyst_cell`, with the efficiency that the module has at that temperature.
    """
    hottest = temp_air + absorbed / conductance
    power = module_power(generator, light, hottest, load)
    if load == MAXIMUM_POWER and power > 0.0:
        # The greatest power is so nearly straight in temperature that a chord finds it to a few millionths.
        nearer = module_power(generator, light, hottest - power / conductance, load)
        if abs(nearer - power) < 0.04 * power:
            power *= power / (2.0 * power - nearer)
            return hottest - power / conductance, power
    temp = hottest
    coldest = max(temp_air - absorbed / conductance, 0.5 * temp_air)
    # The power changes little with temperature, which is enough to know the sign at the cold end.
    bracket = Bracket(coldest, conductance * (coldest - hottest) + power, hottest, power)
    for _ in range(MOST_TRIES):
        if is_closed(bracket, 1e-10 * absorbed + 1e-13 * conductance):
            break
        temp = guess(bracket)
        power = module_power(generator, light, temp, load)
        bracket = narrowed(bracket, temp, conductance * (temp - hottest) + power)
    return temp, power
