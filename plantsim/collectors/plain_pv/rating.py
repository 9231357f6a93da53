"""The single diode through a datasheet's three points, with its maximum power at the middle one."""

import functools
import math
from typing import NamedTuple

import numpy as np

from plantsim.physics.diode import Diode


class RatedPoints(NamedTuple):
    isc: float
    voc: float
    imp: float
    vmp: float
    current_slope: float  # A/K
    voltage_slope: float  # V/K


@functools.lru_cache(maxsize=256)
def fitted_diode(sheet: RatedPoints, temp: float) -> Diode:
    """The thermal voltage suits the temperature coefficients (Batzelis and Papathanassiou 2016).

    Where the fill factor is too high for it, as for many recent modules, it is lowered until neither
    resistance is negative. pvlib's `fit_desoto` solves the same equations, but then fails.
    """
    from scipy.optimize import brentq

    thermal = (sheet.voc - sheet.voltage_slope * temp) / (50.1 - sheet.current_slope / sheet.isc * temp)
    is_a_curve = sheet.isc / 2 < sheet.imp < sheet.isc and sheet.voc / 2 < sheet.vmp < sheet.voc
    most = 0.999 * (sheet.voc - sheet.vmp) / sheet.imp
    for lowered in thermal * 0.98 ** np.arange(120 if is_a_curve else 0):

        def tilt(series: float, thermal: float = lowered) -> float:
            return _through_the_points(sheet, thermal, series)[1]

        if tilt(0.0) > 0 > tilt(most):
            diode = _through_the_points(sheet, float(lowered), float(brentq(tilt, 0.0, most)))[0]
            if diode.shunt >= 0 and diode.saturation > 0:
                return diode
    raise ValueError(
        f"no diode has its maximum power at module.imp_a = {sheet.imp:g} and module.vmp_v = {sheet.vmp:g} "
        f"with module.isc_a = {sheet.isc:g} and module.voc_v = {sheet.voc:g}. Take all four from the rated "
        "(STC) column of one datasheet"
    )


def _through_the_points(sheet: RatedPoints, thermal: float, series: float) -> tuple[Diode, float]:
    """The diode, in which the other three parameters are linear, and dP/dV at the rated point."""
    currents = np.array([sheet.isc, sheet.imp, 0.0])
    inner = np.array([0.0, sheet.vmp, sheet.voc]) + series * currents
    growth, scale = np.exp((inner - sheet.voc) / thermal), math.exp(-sheet.voc / thermal)
    light, through, shunt = np.linalg.solve(
        np.column_stack([np.ones(3), scale - growth, -inner]), currents
    ).tolist()
    conductance = through * growth[1] / thermal + shunt
    return Diode(light, through * scale, thermal, series, shunt), sheet.imp - sheet.vmp * conductance / (
        1 + series * conductance
    )
