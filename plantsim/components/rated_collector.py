"""Any collector, from its datasheet: the quasi-dynamic model of ISO 9806:2013, with a PV rating.

Per m², with ΔT the mean fluid temperature less the air's, u the wind and E_L the long-wave irradiance:

    q = η0 (K_b G_b + K_d G_d) − c6 u G − c1 ΔT − c2 ΔT² − c3 u ΔT + c4 (E_L − σ T_air⁴) − c5 dT/dt
"""

import itertools
import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from plantsim.base.jit import hot_equation
from plantsim.base.schema import Origin, Section, setting
from plantsim.base.units import Array
from plantsim.components.module import RATED_LIGHT, RATED_TEMP

_P: Origin = "published"


class Datasheet(Section):
    """The defaults are those of the uncovered PV/T collector that Jonas, Theis and Frey (2019) measured."""

    area_m2: float = setting(1.66, "m²", "Area that the coefficients refer to", _P, ge=0.1, le=100)
    eta0: float = setting(0.475, "", "Peak efficiency for beam light, with the PV at work", _P, ge=0.01, le=1)
    c1: float = setting(7.411, "W/m²K", "Heat loss", _P, ge=0.3, le=100)
    c2: float = setting(0.0, "W/m²K²", "Its rise with temperature", _P, ge=0, le=1)
    c3: float = setting(1.7, "J/m³K", "Its rise with wind", _P, ge=0, le=30)
    c4: float = setting(0.437, "", "Exchange of long-wave radiation", _P, ge=0, le=1)
    c5: float = setting(42200.0, "J/m²K", "Effective heat capacity", _P, ge=100, le=2e5)
    c6: float = setting(0.003, "s/m", "Fall of the peak efficiency with wind", _P, ge=0, le=0.2)
    kd: float = setting(1.0, "", "Incidence angle modifier for diffuse light", _P, ge=0, le=2)
    kb_angles_deg: tuple[float, ...] = setting(
        (0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 90.0),
        "°",
        "Angles of the list below",
        _P,
        max_length=200,
    )
    kb: tuple[float, ...] = setting(
        (1.0, 1.0, 1.0, 0.99, 0.99, 0.98, 0.96, 0.92, 0.0),
        "",
        "Incidence angle modifier for the beam; 1 at 0° and 0 at 90° unless given",
        _P,
        max_length=200,
    )
    pv_w: float = setting(280.0, "W", "Rated PV power; 0 is a plain solar water heater", _P, ge=0, le=4e4)
    pv_percent_k: float = setting(-0.41, "%/K", "Change of that power", _P, ge=-1, le=0)
    pv_loss_fraction: float = setting(
        0.09, "", "Electrical losses, as the IDEAS library takes them", ge=0, le=1
    )
    cell_to_fluid_w_m2k: float = setting(
        32.76, "W/m²K", "From the cells to the fluid, likewise", ge=10, le=1e5
    )

    @model_validator(mode="after")
    def _is_a_collector(self) -> Self:
        angles = self.kb_angles_deg
        rising = all(low < high for low, high in itertools.pairwise(angles))
        if not angles or not rising or angles[0] < 0 or angles[-1] > 90:
            raise ValueError("datasheet.kb_angles_deg must rise, from 0 to 90 at most")
        if len(self.kb) != len(angles) or not all(0 <= value <= 2 for value in self.kb):
            raise ValueError(f"datasheet.kb needs {len(angles)} values from 0 to 2, one for each angle")
        if self.eta0 + self.pv_w / (RATED_LIGHT * self.area_m2) > 1:
            raise ValueError(
                f"datasheet.eta0 = {self.eta0:g} and datasheet.pv_w = {self.pv_w:g} together take more "
                f"than all the light on datasheet.area_m2 = {self.area_m2:g}. Correct one of them"
            )
        return self

    def beam_modifier(self, cos_incidence: Array) -> Array:
        table = dict(
            sorted(({0.0: 1.0, 90.0: 0.0} | dict(zip(self.kb_angles_deg, self.kb, strict=True))).items())
        )
        return np.interp(
            np.degrees(np.arccos(np.minimum(cos_incidence, 1.0))), list(table), list(table.values())
        )

    def gain(self, effective: Array, total: Array, wind: Array) -> Array:
        """W/m² that a collector at the air's temperature takes from the sun."""
        return np.maximum(self.eta0 * effective - self.c6 * wind * total, 0.0)


class Rating(NamedTuple):
    """One collector: each coefficient is times the area."""

    loss: float
    loss_by_temp: float
    loss_by_wind: float
    emission: float
    power: float  # W for each W/m², at 25 °C
    power_slope: float  # 1/K
    cell_to_fluid: float


def rating_of(sheet: Datasheet) -> Rating:
    area, power = sheet.area_m2, sheet.pv_w * (1 - sheet.pv_loss_fraction) / RATED_LIGHT
    c1, c2, c3, c4 = (area * value for value in (sheet.c1, sheet.c2, sheet.c3, sheet.c4))
    return Rating(c1, c2, c3, c4, power, sheet.pv_percent_k / 100, area * sheet.cell_to_fluid_w_m2k)


@hot_equation
def air_loss(rating: Rating, above_air: float, wind: float) -> tuple[float, float]:
    """The loss in W, and its slope in W/K."""
    linear, bend = rating.loss + rating.loss_by_wind * wind, rating.loss_by_temp * abs(above_air)
    return (linear + bend) * above_air, linear + 2.0 * bend


@hot_equation
def outlet_factor(loss_conductance: float, capacity_rate: float) -> float:
    """(T_out − T_in) / (T_mean − T_in) along an exponential profile.

    It is the standard's 2 at a high flow. At a low one it falls to 1, where 2 would put the outlet above the
    stagnation temperature.
    """
    units = loss_conductance / capacity_rate
    return 1.0 / (0.5 + units / 12.0 if units < 1e-3 else -1.0 / math.expm1(-units) - 1.0 / units)


@hot_equation
def rated_power(rating: Rating, light: float, cell_temp: float) -> float:
    return rating.power * light * max(1.0 + rating.power_slope * (cell_temp - RATED_TEMP), 0.0)
