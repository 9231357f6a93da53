"""Heat exchange of an outdoor surface with wind and sky, and radiation between surfaces."""

import numpy as np

from plantsim.base.units import STEFAN_BOLTZMANN
from plantsim.compiling.marks import hot_equation

DEFAULT_WIND = 2.0  # m/s, assumed where the weather has none
DEFAULT_ALBEDO = 0.2


@hot_equation
def wind_coefficient(wind_speed: float) -> float:
    """Convection alone, in W/m²K: 2.8 + 3 v (Watmuff, Charters and Proctor 1977)."""
    return 2.8 + 3.0 * wind_speed


@hot_equation
def swinbank_sky_temp(temp_air: float) -> float:
    """The clear sky's temperature from the air's alone: 0.0552 T^1.5 (Swinbank 1963), at most the air's."""
    return temp_air * np.minimum(0.0552 * temp_air**0.5, 1.0)


@hot_equation
def radiation(emissivity: float, temp: float, other_temp: float) -> tuple[float, float, float]:
    """Net grey radiation ε σ (T⁴ − T_other⁴) in W/m², and its slopes with the two temperatures."""
    own = emissivity * STEFAN_BOLTZMANN * temp * temp * temp
    other = emissivity * STEFAN_BOLTZMANN * other_temp * other_temp * other_temp
    return own * temp - other * other_temp, 4.0 * own, -4.0 * other
