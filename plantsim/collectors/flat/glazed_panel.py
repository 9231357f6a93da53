"""A glazed PV/T panel, layer by layer: glass, cells, heat exchanger with its pipe, and back cover."""

import functools
import math
from typing import NamedTuple, Self

from pydantic import model_validator

from plantsim.base.schema import Origin, Section, setting
from plantsim.base.units import Array
from plantsim.collectors.plain_pv.module import BEST_RATING, RATED_LIGHT, RATED_TEMP
from plantsim.compiling.marks import hot_equation
from plantsim.physics.convection import Duct, effectiveness, film_coefficient
from plantsim.physics.diode import MAXIMUM_POWER, Diode, saturation_current, thermal_voltage, working_point
from plantsim.physics.optics import Pane, glass_sheet
from plantsim.physics.water import Fluid

_R: Origin = "recovered"
_LAMINAR_NUSSELT, _LAMINAR_FRICTION = 3.66, 16.0  # of a round pipe at one wall temperature


class GlazedPanel(Section):
    """The defaults are those of public derivatives of MathWorks's hybrid solar panel example."""

    cells: int = setting(72, "", "Cells in series", _R, ge=1, le=1000)
    cell_area_m2: float = setting(0.0225, "m²", "Area of a cell; they fill the panel", _R, ge=0.001, le=1)
    isc_a: float = setting(8.88, "A", "Short-circuit current at 1000 W/m²", _R, ge=0.001, le=100)
    cell_voc_v: float = setting(0.62, "V", "Open-circuit voltage of a cell at 25 °C", _R, ge=0.2, le=1.5)
    ideality: float = setting(1.5, "", "Ideality factor", _R, ge=0.8, le=3)
    band_gap_ev: float = setting(1.11, "eV", "Band gap", _R, ge=0.5, le=2)
    series_ohm: float = setting(0.0, "Ω", "Series resistance of the panel", _R, ge=0, le=100)
    cell_absorptance: float = setting(0.85, "", "Share of the light on the cells absorbed", _R, ge=0.7, le=1)
    glass_index: float = setting(1.52, "", "Refractive index", _R, ge=1.01, le=3)
    glass_absorption_per_m: float = setting(0.2, "1/m", "Absorption coefficient", _R, ge=0, le=100)
    glass_thickness_m: float = setting(0.01, "m", "Thickness, for the optics", _R, ge=0, le=0.05)
    glass_emissivity: float = setting(0.75, "", "Emissivity of the glass", _R, ge=0.01, le=1)
    cell_emissivity: float = setting(0.7, "", "Emissivity of the cells", _R, ge=0.01, le=1)
    glass_j_k: float = setting(3200.0, "J/K", "Heat capacity of the glass", _R, ge=100, le=1e5)
    cells_j_k: float = setting(2880.0, "J/K", "Heat capacity of the cells", _R, ge=100, le=1e5)
    exchanger_j_k: float = setting(6900.0, "J/K", "Heat capacity of the exchanger", _R, ge=100, le=1e5)
    back_j_k: float = setting(2000.0, "J/K", "Heat capacity of the back cover", _R, ge=100, le=1e5)
    air_w_m2k: float | None = setting(
        None, "W/m²K", 'From the glass and the back to the air; "auto" follows the wind', ge=1, le=200
    )
    gap_w_m2k: float = setting(20.0, "W/m²K", "Convection from the cells to the glass", _R, ge=1, le=1e4)
    bond_w_m2k: float = setting(3250.0, "W/m²K", "From the cells to the exchanger", _R, ge=5, le=1e5)
    insulation_w_m2k: float = setting(3.33, "W/m²K", "From the exchanger to the back", _R, ge=0, le=1e4)
    pipe_length_m: float = setting(5.0, "m", "Length of the panel's pipe", _R, ge=0.5, le=100)
    pipe_area_m2: float = setting(0.0007, "m²", "Its cross-section", _R, ge=1e-5, le=0.005)
    pipe_diameter_m: float = setting(0.03, "m", "Its hydraulic diameter", _R, ge=0.002, le=0.08)

    @model_validator(mode="after")
    def _is_a_cell(self) -> Self:
        if self.isc_a * self.cell_voc_v > BEST_RATING * self.cell_area_m2:
            raise ValueError(
                f"panel.isc_a × panel.cell_voc_v = {self.isc_a * self.cell_voc_v:.4g} W is more than a cell "
                f"of panel.cell_area_m2 = {self.cell_area_m2:g} can give. Change one of them"
            )
        if not 0.1 <= self.band_gap_ev - self.cell_voc_v <= 1.5 * self.cell_voc_v:
            raise ValueError(
                f"panel.band_gap_ev = {self.band_gap_ev:g} must be at least 0.1 above panel.cell_voc_v = "
                f"{self.cell_voc_v:g}, and at most 2.5 times it. Change one of them"
            )
        return self

    @property
    def area_m2(self) -> float:
        return self.cells * self.cell_area_m2

    def glass(self, cos_incidence: Array | float) -> Pane:
        return glass_sheet(
            cos_incidence, self.glass_index, self.glass_absorption_per_m * self.glass_thickness_m
        )


class PanelLayers(NamedTuple):
    """One panel. Conductances are in W/K, and each emissivity is times the area."""

    area: float
    rated: Diode
    gap_exponent: float  # E_g / (n k T) at the rated temperature
    temp_exponent: float  # 3 / n
    absorptance: float
    sky_emission: float
    gap_emission: float
    gap: float
    bond: float
    insulation: float
    air_coefficient: float  # W/m²K, or 0 to follow the wind
    duct: Duct
    wetted_area: float


def layers_of(panel: GlazedPanel) -> PanelLayers:
    area, per_cell = panel.area_m2, panel.ideality * thermal_voltage(RATED_TEMP)
    saturation = saturation_current(panel.isc_a, panel.cell_voc_v, per_cell)
    perimeter = 4 * panel.pipe_area_m2 / panel.pipe_diameter_m
    return PanelLayers(
        area=area,
        rated=Diode(panel.isc_a, saturation, panel.cells * per_cell, panel.series_ohm, 0.0),
        gap_exponent=panel.band_gap_ev / per_cell,
        temp_exponent=3 / panel.ideality,
        absorptance=panel.cell_absorptance,
        sky_emission=area * panel.glass_emissivity,
        gap_emission=area / (1 / panel.glass_emissivity + 1 / panel.cell_emissivity - 1),
        gap=area * panel.gap_w_m2k,
        bond=area * panel.bond_w_m2k,
        insulation=area * panel.insulation_w_m2k,
        air_coefficient=panel.air_w_m2k or 0.0,
        duct=Duct(panel.pipe_area_m2, perimeter, panel.pipe_diameter_m, _LAMINAR_NUSSELT, _LAMINAR_FRICTION),
        wetted_area=perimeter * panel.pipe_length_m,
    )


@hot_equation
def panel_diode(layers: PanelLayers, light: float, temp: float) -> Diode:
    """I_ph follows the light on the cells, and I_0 ∝ T^(3/n) exp(−E_g / (n k T))."""
    rated, warmth = layers.rated, temp / RATED_TEMP
    growth = math.exp(layers.temp_exponent * math.log(warmth) + layers.gap_exponent * (1.0 - 1.0 / warmth))
    return Diode(
        rated.photocurrent * light / RATED_LIGHT,
        rated.saturation * growth,
        rated.thermal * warmth,
        rated.series,
        0.0,
    )


@hot_equation
def panel_power(layers: PanelLayers, light: float, temp: float, load: float) -> tuple[float, float]:
    """The electricity in W, and its slope with the cells' temperature."""
    if light <= 0.0:
        return 0.0, 0.0
    diode = panel_diode(layers, light, temp)
    voltage, current = working_point(diode, load)
    through, inner = diode.photocurrent - current, voltage + current * diode.series
    conductance = (through + diode.saturation) / diode.thermal
    growth = layers.temp_exponent + layers.gap_exponent * RATED_TEMP / temp
    drift = (conductance * inner - through * growth) / temp  # dI/dT at one diode voltage
    if load == MAXIMUM_POWER:  # There a small move of the voltage changes nothing.
        return voltage * current, voltage * drift / (1.0 + conductance * diode.series)
    return voltage * current, 2.0 * voltage * drift / (1.0 + conductance * (diode.series + load))


@functools.lru_cache(maxsize=64)
def rated_watts(panel: GlazedPanel) -> float:
    light = RATED_LIGHT * float(panel.glass(1.0).transmittance)
    return float(panel_power(layers_of(panel), light, RATED_TEMP, MAXIMUM_POWER)[0])


@hot_equation
def film_conductance(layers: PanelLayers, fluid: Fluid, mass_flow: float) -> float:
    """ε ṁ c in W/K: the heat that flowing water takes, for each K of the exchanger above the inlet."""
    rate = mass_flow * fluid.heat_capacity
    return rate * effectiveness(
        film_coefficient(layers.duct, fluid, mass_flow, False) * layers.wetted_area, rate
    )


@hot_equation
def still_conductance(layers: PanelLayers, conductivity: float) -> float:
    """k S / D_h in W/K, from the exchanger to the water in the pipe, with or without flow."""
    return conductivity * layers.wetted_area / layers.duct.diameter
