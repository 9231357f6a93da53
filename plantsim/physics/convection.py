"""Heat transfer and friction of one phase in a duct."""

import math
from typing import NamedTuple

from plantsim.compiling.marks import equation, hot_equation
from plantsim.physics.ramps import ramp
from plantsim.physics.roots import cube_root
from plantsim.physics.water import Fluid

LAMINAR_LIMIT = 2300.0  # Reynolds numbers
TURBULENT_LIMIT = 4000.0
GNIELINSKI_RANGE = (2300.0, 5e6)
DITTUS_BOELTER_RANGE = (1e4, math.inf)


class Duct(NamedTuple):
    area: float  # m²
    perimeter: float  # m
    diameter: float  # m, hydraulic
    laminar_nusselt: float  # at uniform heat input
    laminar_friction: float  # Fanning's factor times Reynolds' number


def round_duct(diameter: float) -> Duct:
    return Duct(math.pi * diameter**2 / 4, math.pi * diameter, diameter, 48 / 11, 16.0)


def rectangular_duct(width: float, height: float) -> Duct:
    """Shah and London's (1978) fits for developed laminar flow. At an aspect of 2, Nu is 4.12."""
    aspect = min(width, height) / max(width, height)
    area, perimeter = width * height, 2 * (width + height)

    def fit(*coefficients: float) -> float:
        return sum(coefficient * aspect**power for power, coefficient in enumerate(coefficients))

    nusselt = 8.235 * fit(1, -2.0421, 3.0853, -2.4765, 1.0578, -0.1861)
    friction = 24 * fit(1, -1.3553, 1.9467, -1.7012, 0.9564, -0.2537)
    return Duct(area, perimeter, 4 * area / perimeter, nusselt, friction)


@hot_equation
def reynolds(duct: Duct, fluid: Fluid, mass_flow: float) -> float:
    return mass_flow * duct.diameter / (duct.area * fluid.viscosity)


@hot_equation
def prandtl(fluid: Fluid) -> float:
    return fluid.heat_capacity * fluid.viscosity / fluid.conductivity


@hot_equation
def turbulent_friction(re: float) -> float:
    """Fanning's factor of a smooth duct, after Filonenko: (1.58 ln Re − 3.28)⁻²."""
    root = 1.58 * math.log(re) - 3.28
    return 1.0 / (root * root)


@hot_equation
def gnielinski(re: float, pr: float) -> float:
    """Nu = (f/2)(Re − 1000) Pr / (1 + 12.7 √(f/2) (Pr^⅔ − 1)); Gnielinski (1976), for Pr 0.5 to 2000."""
    half_f = 0.5 * turbulent_friction(re)
    return half_f * (re - 1000.0) * pr / (1.0 + 12.7 * math.sqrt(half_f) * (cube_root(pr * pr) - 1.0))


@equation
def dittus_boelter(re: float, pr: float) -> float:
    """Nu = 0.023 Re^0.8 Pr^0.4, for a fluid that is being heated."""
    return 0.023 * re**0.8 * pr**0.4


@hot_equation
def blended_nusselt(duct: Duct, re: float, pr: float, laminar_to: float, turbulent_from: float) -> float:
    """Laminar, then a straight line in Re up to Gnielinski's value at `turbulent_from`, then his."""
    if re <= laminar_to:
        return duct.laminar_nusselt
    turbulent = gnielinski(max(re, turbulent_from), pr)
    return duct.laminar_nusselt + ramp(re, laminar_to, turbulent_from) * (turbulent - duct.laminar_nusselt)


@hot_equation
def film_coefficient(duct: Duct, fluid: Fluid, mass_flow: float, use_dittus_boelter: bool) -> float:
    """The heat transfer coefficient of liquid or steam, in W/m²K."""
    re, pr = reynolds(duct, fluid, mass_flow), prandtl(fluid)
    if use_dittus_boelter:
        nusselt = duct.laminar_nusselt if re < LAMINAR_LIMIT else dittus_boelter(re, pr)
    else:
        nusselt = blended_nusselt(duct, re, pr, LAMINAR_LIMIT, TURBULENT_LIMIT)
    return nusselt * fluid.conductivity / duct.diameter


def friction(duct: Duct, re: float) -> float:
    """Fanning's factor, with a straight line across the transition."""
    laminar = duct.laminar_friction / min(re, LAMINAR_LIMIT)
    turbulent = turbulent_friction(max(re, TURBULENT_LIMIT))
    return laminar + ramp(re, LAMINAR_LIMIT, TURBULENT_LIMIT) * (turbulent - laminar)


def pressure_drop(duct: Duct, fluid: Fluid, flow: float, length: float, fittings: float = 0.0) -> float:
    """Darcy and Weisbach's loss in Pa for a flow in m³/s; `fittings` is the sum of loss coefficients."""
    if flow <= 0.0:
        return 0.0
    fanning = friction(duct, reynolds(duct, fluid, flow * fluid.density))
    return (4 * fanning * length / duct.diameter + fittings) * fluid.density * (flow / duct.area) ** 2 / 2


@hot_equation
def effectiveness(conductance: float, capacity_rate: float) -> float:
    """ε = 1 − exp(−NTU) of a stream against a wall at one temperature; both arguments in W/K."""
    units = conductance / capacity_rate if capacity_rate > 0.0 else math.inf
    return 1.0 - math.exp(-units) if units > 1e-3 else -math.expm1(-units)  # exp is the quicker


def counterflow(conductance: float, first_rate: float, second_rate: float) -> float:
    """ε C_min of a counterflow exchanger: its heat for each K between the two inlets. All are in W/K.

    ε = (1 − e) / (1 − r e), with r = C_min/C_max and e = exp(−NTU (1 − r)); at r = 1, NTU/(1 + NTU).
    """
    least, most = sorted((first_rate, second_rate))
    units, ratio = conductance / least, least / most
    spread = -math.expm1(-units * (1 - ratio)) / (1 - ratio) if ratio < 1 else units
    return least * spread / (1 + ratio * spread)
