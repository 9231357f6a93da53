"""Saturated flow boiling of water, after Kandlikar (1990), as for a vertical tube."""

from plantsim.compiling.marks import equation
from plantsim.physics.convection import Duct, blended_nusselt, film_coefficient, prandtl, reynolds
from plantsim.physics.water import Water, liquid, steam

# The range of the data that the correlation was fitted to.
MASS_FLUX_RANGE = (13.0, 8179.0)  # kg/m²s
DRY_QUALITY = 0.95  # From here on the wall is taken to be drying out.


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
