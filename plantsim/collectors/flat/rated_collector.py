"""Any collector, from its datasheet: the quasi-dynamic model of ISO 9806:2013, with a PV rating.

Per m², with ΔT the mean fluid temperature less the air's, u the wind and E_L the long-wave irradiance:

    q = η0 (K_b G_b + K_d G_d) − c6 u G − c1 ΔT − c2 ΔT² − c3 u ΔT + c4 (E_L − σ T_air⁴) − c5 dT/dt

ISO 9806:2017 names these a1 to a6, counts the wind from 3 m/s (u′ = u − 3), and adds
− a7 u′ (E_L − σ T_air⁴) − a8 ΔT⁴.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from plantsim.base.schema import Origin, Section, setting
from plantsim.base.units import Array
from plantsim.collectors.plain_pv.module import RATED_LIGHT, RATED_TEMP
from plantsim.compiling.marks import hot_equation
from plantsim.parts.idle_keys import Idle

_P: Origin = "published"
TEST_WIND = 3.0  # m/s, from which ISO 9806:2017 counts
LEAST_LOSS, GLAZED_LOSS = 0.3, 6.0  # W/m²K: the least of any collector, and the most of a glazed one


def _of_2017(number: int, unit: str, **limits: float) -> Any:
    meaning = (
        f'ISO 9806:2017, in the place of c{number}; "auto" keeps that' if number < 7 else "ISO 9806:2017"
    )
    return setting(None if number < 7 else 0.0, unit, meaning, _P, **limits)


class Datasheet(Section):
    """The defaults are those of the uncovered PV/T collector that Jonas, Theis and Frey (2019) measured."""

    area_m2: float = setting(1.66, "m²", "Area that the coefficients refer to", _P, ge=0.1, le=100)
    eta0: float = setting(0.475, "", "Peak efficiency for beam light, with the PV at work", _P, ge=0.01, le=1)
    c1: float = setting(7.411, "W/m²K", "Heat loss", _P, ge=LEAST_LOSS, le=100)
    c2: float = setting(0.0, "W/m²K²", "Its rise with temperature", _P, ge=0, le=1)
    c3: float = setting(1.7, "J/m³K", "Its rise with wind", _P, ge=0, le=30)
    c4: float = setting(0.437, "", "Exchange of long-wave radiation", _P, ge=0, le=1)
    c5: float = setting(42200.0, "J/m²K", "Effective heat capacity", _P, ge=100, le=2e5)
    c6: float = setting(0.003, "s/m", "Fall of the peak efficiency with wind", _P, ge=0, le=0.2)
    a1: float | None = _of_2017(1, "W/m²K", ge=LEAST_LOSS, le=200)
    a2: float | None = _of_2017(2, "W/m²K²", ge=0, le=1)
    a3: float | None = _of_2017(3, "J/m³K", ge=0, le=30)
    a4: float | None = _of_2017(4, "", ge=0, le=1)
    a5: float | None = _of_2017(5, "J/m²K", ge=100, le=2e5)
    a6: float | None = _of_2017(6, "s/m", ge=0, le=0.2)
    a7: float = _of_2017(7, "s/m", ge=0, le=0.2)
    a8: float = _of_2017(8, "W/m²K⁴", ge=0, le=1e-4)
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

    nodes: int | None = setting(
        None, "", 'Stirred nodes of fluid in series; "auto" is 1, and lets calibrate choose', ge=1, le=8
    )
    absorber_fraction: float = setting(
        0.0, "", "Share of the heat capacity that lies in an absorber above the nodes", ge=0, le=0.9
    )

    @model_validator(mode="after")
    def _is_a_collector(self) -> Self:
        if self.absorber_fraction and (self.nodes or 1) < 2:
            raise ValueError("datasheet.absorber_fraction needs datasheet.nodes of 2 or more")
        angles = self.kb_angles_deg
        rising = all(low < high for low, high in itertools.pairwise(angles))
        if not angles or not rising or angles[0] < 0 or angles[-1] > 90:
            raise ValueError("datasheet.kb_angles_deg must rise, from 0 to 90 at most")
        if len(self.kb) != len(angles) or not all(0 <= value <= 2 for value in self.kb):
            raise ValueError(f"datasheet.kb needs {len(angles)} values from 0 to 2, one for each angle")
        if self.a1 is None and (self.a3 or self.a6):
            raise ValueError(
                "datasheet.a3 and datasheet.a6 count the wind from 3 m/s, as only datasheet.a1 does. "
                "Give a1 from the same sheet"
            )
        if self.calm_loss < LEAST_LOSS:
            raise ValueError(
                f"datasheet.a1 = {self.a1:g} less 3 × datasheet.a3 = {self.a3:g} leaves no heat loss in "
                "still air. Check both; a sheet of ISO 9806:2013 takes the keys c1 to c6"
            )
        if self.eta0 + self.pv_w / (RATED_LIGHT * self.area_m2) > 1:
            raise ValueError(
                f"datasheet.eta0 = {self.eta0:g} and datasheet.pv_w = {self.pv_w:g} together take more "
                f"than all the light on datasheet.area_m2 = {self.area_m2:g}. Correct one of them"
            )
        return self

    def coefficient(self, number: int) -> float:
        newer = getattr(self, f"a{number}")
        return float(getattr(self, f"c{number}") if newer is None else newer)

    @property
    def calm_loss(self) -> float:
        return self.coefficient(1) - TEST_WIND * (self.a3 or 0.0)

    def emissivity(self, wind: Array) -> Array:
        return np.maximum(self.coefficient(4) - self.a7 * (wind - TEST_WIND), 0.0)

    def idle(self) -> Iterator[Idle]:
        for number in range(1, 7):
            if getattr(self, f"a{number}") is not None:
                yield Idle("datasheet", f"c{number}", f"datasheet.a{number} takes its place")
        if not self.pv_w:
            yield Idle("datasheet", "pv_percent_k pv_loss_fraction", "it has no PV (datasheet.pv_w = 0)")
        if not (self.coefficient(3) or self.coefficient(6) or self.a7):
            yield Idle("array", "wind_fraction", "the datasheet has no terms for the wind")

    def warnings(self) -> list[str]:
        """For a sheet that gives only η0 and the loss, entered over the uncovered collector's."""
        fields = type(self).model_fields
        kept = [f"c{n}" for n in (3, 4, 6) if self.coefficient(n) == fields[f"c{n}"].default]
        if (
            not kept
            or self.coefficient(1) == fields["c1"].default
            or (self.coefficient(1) > GLAZED_LOSS and self.a1 is None)
        ):
            return []
        return [
            f"This datasheet keeps an uncovered collector's wind and sky terms ({', '.join(kept)}). "
            "A glazed collector has none, and would yield far more. Set them to 0, or start from "
            "solar-heater."
        ]

    def beam_modifier(self, cos_incidence: Array) -> Array:
        table = dict(
            sorted(({0.0: 1.0, 90.0: 0.0} | dict(zip(self.kb_angles_deg, self.kb, strict=True))).items())
        )
        return np.interp(
            np.degrees(np.arccos(np.minimum(cos_incidence, 1.0))), list(table), list(table.values())
        )

    def gain(self, effective: Array, total: Array, wind: Array) -> Array:
        """W/m² that a collector at the air's temperature takes from the sun."""
        counted = wind if self.a6 is None else wind - TEST_WIND
        return np.maximum(self.eta0 * effective - self.coefficient(6) * counted * total, 0.0)


class Losses(NamedTuple):
    """Each coefficient is times the area."""

    calm: float
    by_wind: float
    square: float
    fourth: float


def losses_of(sheet: Datasheet, area: float) -> Losses:
    return Losses(
        area * sheet.calm_loss, area * sheet.coefficient(3), area * sheet.coefficient(2), area * sheet.a8
    )


@hot_equation
def air_loss(losses: Losses, above_air: float, wind: float) -> tuple[float, float]:
    """The loss in W, and its slope in W/K."""
    linear, size = losses.calm + losses.by_wind * wind, abs(above_air)
    square, fourth = losses.square * size, losses.fourth * size * size * size
    return (linear + square + fourth) * above_air, linear + 2.0 * square + 4.0 * fourth


@hot_equation
def outlet_factor(loss_conductance: float, capacity_rate: float) -> float:
    """(T_out − T_in) / (T_mean − T_in) along an exponential profile.

    It is the standard's 2 at a high flow. At a low one it falls to 1, where 2 would put the outlet above the
    stagnation temperature.
    """
    units = loss_conductance / capacity_rate
    if units < 1e-3:
        return 1.0 / (0.5 + units / 12.0)
    if units < 0.3:  # The series of the last line, which is as exact here, and far quicker.
        square = units * units
        rest = -1 / 720 + square * (1 / 30240 + square * (-1 / 1209600 + square * (1 / 47900160)))
        return 1.0 / (0.5 + units / 12.0 + units * square * rest)
    return 1.0 / (1.0 / (1.0 - math.exp(-units)) - 1.0 / units)


def rated_power(sheet: Datasheet, light: Array, cell_temp: Array) -> Array:
    """W of one collector."""
    warmth = np.maximum(1.0 + sheet.pv_percent_k / 100 * (cell_temp - RATED_TEMP), 0.0)
    return sheet.pv_w * (1 - sheet.pv_loss_fraction) / RATED_LIGHT * light * warmth
