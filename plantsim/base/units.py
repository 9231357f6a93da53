"""Constants and conversions between SI, used inside, and the units of the edges."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Whole = NDArray[np.int64]
Mask = NDArray[np.bool_]

ZERO_C = 273.15  # K
HOUR = 3600.0  # s
DAY = 86400.0  # s
KWH = 3.6e6  # J
LITRE = 1e-3  # m³
L_H = LITRE / HOUR  # m³/s
ATMOSPHERE = 101325.0  # Pa
SOLAR_CONSTANT = 1366.1  # W/m², ASTM E-490, as in pvlib
GRAVITY = 9.80665  # m/s²
STEFAN_BOLTZMANN = 5.670374419e-8  # W/m²K⁴
BOLTZMANN = 1.380649e-23  # J/K
CHARGE = 1.602176634e-19  # C
