"""Flow boiling of water, as in a vertical tube: saturated, and on a hot wall under a cooler bulk."""

import math

from plantsim.compiling.marks import equation
from plantsim.physics.convection import Duct, blended_nusselt, film_coefficient, prandtl, reynolds
from plantsim.physics.ramps import ramp
from plantsim.physics.water import Fluid, Water, liquid, steam, vapour_pressure

# The range of the data that Kandlikar's correlation (1990) was fitted to.
MASS_FLUX_RANGE = (13.0, 8179.0)  # kg/m²s
DRY_QUALITY = 0.95  # From here on the wall is taken to be drying out.
STRATIFIED_FROUDE = 0.04  # Below it, vapour gathers at the top of a level tube.
JOINED_QUALITY = 0.05  # assumed: by here Kandlikar's coefficient has taken over from Liu and Winterton's
CRITICAL_PRESSURE, MOLAR_MASS = 22.064e6, 18.015  # Pa, g/mol


@equation
def kandlikar_factor(quality: float, boiling_number: float, density_ratio: float) -> float:
    """The boiling coefficient over the all-liquid one: the larger of the convective and nucleate forms.

        convective  (1.136 Co^−0.9 + 667.2 Bo^0.7) (1 − x)^0.8
        nucleate    (0.6683 Co^−0.2 + 1058 Bo^0.7) (1 − x)^0.8

    Co = √(ρ_vapour / ρ_liquid) ((1 − x) / x)^0.8 and Bo = heat flux / (G h_fg). `density_ratio` is
    vapour's over liquid's.
    """
    if quality >= 1.0:
        return 0.0
    wet = (1.0 - quality) ** 0.8
    inverse_co = quality**0.8 / (wet * density_ratio**0.5)
    nucleation = max(boiling_number, 0.0) ** 0.7
    return wet * max(
        1.136 * inverse_co**0.9 + 667.2 * nucleation, 0.6683 * inverse_co**0.2 + 1058.0 * nucleation
    )


@equation
def boiling_coefficient(
    duct: Duct, water: Water, mass_flow: float, quality: float, heat_flux: float
) -> float:
    """In W/m²K, and never below the all-liquid value near x = 0 or the all-vapour one near x = 1."""
    wet, dry = liquid(water, water.boiling_temp), steam(water, water.vapour_enthalpy)
    nusselt = blended_nusselt(duct, reynolds(duct, wet, mass_flow), prandtl(wet), 1600.0, 3000.0)
    all_liquid = nusselt * wet.conductivity / duct.diameter
    boiling_number = heat_flux * duct.area / (mass_flow * (water.vapour_enthalpy - water.liquid_enthalpy))
    floor = all_liquid if quality < 0.5 else film_coefficient(duct, dry, mass_flow, False)
    return max(all_liquid * kandlikar_factor(quality, boiling_number, dry.density / wet.density), floor)


@equation
def cooper(pressure: float, heat_flux: float) -> float:
    """Pool boiling on a wall with a roughness of 1 µm, in W/m²K (Cooper 1984).

    α = 55 p^0.12 (−log₁₀ p)^−0.55 M^−0.5 q^0.67, where p is the pressure over the critical one.
    """
    reduced = pressure / CRITICAL_PRESSURE
    return 55.0 * reduced**0.12 * (-math.log10(reduced)) ** -0.55 * MOLAR_MASS**-0.5 * heat_flux**0.67


@equation
def suppression(re: float) -> float:
    """The share of pool boiling that a flow of liquid leaves (Liu and Winterton 1991)."""
    return 1.0 / (1.0 + 0.055 * re**0.16)


@equation
def subcooled_coefficient(
    duct: Duct, water: Water, bulk: Fluid, mass_flow: float, film: float, heat_flux: float
) -> float:
    """The flux over the wall's lead on the `bulk`. It is the liquid's own `film` until the wall boils.

    After Liu and Winterton (1991): q² = [α (T_wall − T_bulk)]² + [S α_pool (T_wall − T_sat)]².
    """
    below = max(water.boiling_temp - bulk.temp, 0.0)
    if heat_flux <= film * below:
        return film
    pool = cooper(vapour_pressure(water, water.boiling_temp)[0], heat_flux)
    boiling = (suppression(reynolds(duct, bulk, mass_flow)) * pool) ** 2
    both = film * film + boiling
    root = math.sqrt(both * heat_flux * heat_flux - film * film * boiling * below * below)
    return heat_flux * both / (boiling * below + root)


@equation
def joined_coefficient(
    duct: Duct, water: Water, mass_flow: float, quality: float, heat_flux: float, use_dittus_boelter: bool
) -> float:
    """Saturated boiling that begins where subcooled boiling ends, and goes over into Kandlikar's."""
    saturated = boiling_coefficient(duct, water, mass_flow, quality, heat_flux)
    if quality >= JOINED_QUALITY:
        return saturated
    wet = liquid(water, water.boiling_temp)
    film = film_coefficient(duct, wet, mass_flow, use_dittus_boelter)
    first = subcooled_coefficient(duct, water, wet, mass_flow, film, heat_flux)
    return first + ramp(quality, 0.0, JOINED_QUALITY) * (saturated - first)
