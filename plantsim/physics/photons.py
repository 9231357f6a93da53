"""The photons in sunlight, taken as a black body's."""

import math

from plantsim.base.units import BOLTZMANN
from plantsim.physics.diode import thermal_voltage

SUN_TEMP = 5778.0  # K
# ∫ x²/(eˣ − 1) dx over all x, and its inverse, to the digits that the source takes.
_WHOLE_INTEGRAL, _INVERSE = 2.404, 0.416


def photon_flux(irradiance: float) -> float:
    """Photons per m² and s in `irradiance` W/m²: φ = P″ × 2.404 × 15 / (π⁴ k T_sun)."""
    return irradiance * _WHOLE_INTEGRAL * 15 / (math.pi**4 * BOLTZMANN * SUN_TEMP)


def share_above_gap(gap_volts: float) -> float:
    """0.416 ∫ x²/(eˣ − 1) dx from x = q V_g / k T_sun, summed as Σ e^(−n x) (x²/n + 2x/n² + 2/n³)."""
    x = gap_volts / thermal_voltage(SUN_TEMP)
    terms = range(1, math.ceil(40 / x) + 1)
    return _INVERSE * sum(math.exp(-n * x) * (x * x / n + 2 * x / n**2 + 2 / n**3) for n in terms)
