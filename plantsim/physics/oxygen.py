"""Boiling oxygen, from CoolProp."""

import functools
from importlib.metadata import version

import numpy as np

from plantsim.base.stored_arrays import stored_arrays
from plantsim.base.units import Array


@functools.lru_cache(maxsize=256)
def boiling_oxygen(pressure: float) -> tuple[float, float]:
    """The boiling point in K and the latent heat in J/kg, at a pressure in Pa."""

    def look_up() -> tuple[Array]:
        from CoolProp.CoolProp import PropsSI

        temp, wet, dry = (
            PropsSI(name, "P", pressure, "Q", x, "Oxygen") for name, x in (("T", 0), ("H", 0), ("H", 1))
        )
        return (np.array([temp, dry - wet]),)

    (values,) = stored_arrays(f"oxygen-{float(pressure)!r}Pa-coolprop{version('CoolProp')}", 1, look_up)
    return float(values[0]), float(values[1])
