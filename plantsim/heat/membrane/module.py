"""The steady state of one module.

The feed rises through the cold channels, is heated by ΔT outside, and returns through the hot channels. The
two flows are equal, so the channels stay ΔT apart, and ΔT is the one that takes up the module's area:

    A = ṁ c ∫ dT / q(T, T − ΔT),  from T_cold,in + ΔT to T_hot,in
    distillate = ṁ c ∫ (J / q) dT        heat = ṁ c ΔT

The module's dimensions are Aquastill's, as labmems/vagmd0Dmodel gives them after Hitsov and others (2017).
"""

import math
from typing import NamedTuple

from plantsim.physics.convection import prandtl
from plantsim.physics.seawater import seawater, sodium_chloride_activity
from plantsim.physics.water import CONDUCTIVITY, LATENT_HEAT, liquid_property, vapour_pressure
from plantsim.physics.water_tables import GAS_CONSTANT, water_at

# The membrane's area in m², and the number of hot channels.
MODULES = {"AS7": (7.2, 6), "AS13": (12.96, 6), "AS24": (24.0, 6), "AS26": (25.92, 12)}
CHANNEL_HEIGHT, CHANNEL_WIDTH, SPACER_POROSITY = 0.002, 0.4, 0.79  # m
PORE_LENGTH, PORE_DIAMETER = 100e-6 * 2.27 / 0.85, 0.32e-6  # m: thickness × tortuosity / porosity
FOIL = 62e-6 / 0.35  # m²K/W
SATURATED = 265.0  # g/kg of NaCl
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


class Gap(NamedTuple):
    """The air gap's three constants. They are fitted, to 108 measured points of the AS13 and the AS26."""

    film: float = 0.36e-3  # m of condensate
    leak: float = 241.0  # W/m²K by conduction across membrane and gap
    vapour: float = 0.50e-3  # m that the vapour diffuses beyond the membrane


class ModuleDuty(NamedTuple):
    module: str
    flow: float  # m³/s at the cold inlet
    cold: float  # K
    salinity: float  # g/kg
    pressure: float  # Pa in the gap, absolute
    gap: Gap = Gap()

    @property
    def mass_flow(self) -> float:
        return self.flow * seawater(self.cold, self.salinity).density


class Yield(NamedTuple):
    distillate: float  # kg/s
    latent: float  # W that its evaporation took
    heat: float  # W
    cold_out: float  # K


def steady_state(duty: ModuleDuty, hot: float) -> Yield:
    """With the hot inlet at `hot` K."""
    from scipy.optimize import brentq

    span, salinity = hot - duty.cold, duty.salinity
    if span < 1e-3:
        return Yield(0.0, 0.0, 0.0, duty.cold)
    mass_flow, area = duty.mass_flow, MODULES[duty.module][0]

    def along(apart: float) -> tuple[float, float, float]:
        """The area, distillate and latent heat of channels that are so many K apart."""
        length, found = span - apart, [0.0, 0.0, 0.0]
        for share in _GAUSS:
            temp = hot - share * length
            flux, vapour, latent = _across(duty, mass_flow, temp, temp - apart, salinity)
            surface = 0.5 * length * mass_flow * seawater(temp, duty.salinity).heat_capacity / flux
            found = [found[0] + surface, found[1] + surface * vapour, found[2] + surface * vapour * latent]
        return found[0], found[1], found[2]

    for _ in range(2):  # The hot channel's mean salinity follows from the distillate, which hardly feels it.
        apart = float(
            brentq(lambda apart: area / (along(apart)[0] + area) - 0.5, 1e-6 * span, span, rtol=1e-8)
        )
        _, distillate, latent = along(apart)
        salinity = min(duty.salinity / (1 - 0.5 * distillate / mass_flow), SATURATED)
    heat = mass_flow * seawater(hot - apart / 2, duty.salinity).heat_capacity * apart
    return Yield(distillate, latent, heat, hot - apart)


def _film(duty: ModuleDuty, mass_flow: float, temp: float) -> float:
    """m²K/W from a channel's bulk to its wall: h H / k = 0.22 Re^0.69 Pr^0.13."""
    fluid = seawater(temp, duty.salinity)
    reynolds = mass_flow / (MODULES[duty.module][1] * CHANNEL_WIDTH * SPACER_POROSITY * fluid.viscosity)
    return float(CHANNEL_HEIGHT / (fluid.conductivity * 0.22 * reynolds**0.69 * prandtl(fluid) ** 0.13))


def _across(
    duty: ModuleDuty, mass_flow: float, hot: float, cold: float, salinity: float
) -> tuple[float, float, float]:
    """The heat in W/m² and the vapour in kg/m²s from one channel to the other, and the latent heat in J/kg.

    The vapour passes the pores (Knudsen) and diffuses through the air. Distillate does not evaporate back.
    """
    water, gap, activity = water_at(), duty.gap, sodium_chloride_activity(salinity)
    condensate = 0.84 * float(liquid_property(water, cold, CONDUCTIVITY)) + 0.16 * 0.27  # with the spacer
    hot_side, cold_side = (
        _film(duty, mass_flow, hot),
        _film(duty, mass_flow, cold) + FOIL + gap.film / condensate,
    )
    latent = float(liquid_property(water, hot, LATENT_HEAT))
    flux = vapour = 0.0
    for _ in range(30):  # Newton's method
        warm, cool = hot - flux * hot_side, cold + flux * cold_side
        mean = (warm + cool) / 2
        knudsen = PORE_DIAMETER / 3 * math.sqrt(8 * GAS_CONSTANT * mean / math.pi)
        diffusion = 4.46e-6 * mean**2.334 / duty.pressure
        permeance = 1 / (
            GAS_CONSTANT * mean * (PORE_LENGTH / knudsen + (PORE_LENGTH + gap.vapour) / diffusion)
        )
        (high, high_slope), (low, low_slope) = vapour_pressure(water, warm), vapour_pressure(water, cool)
        vapour = max(permeance * float(activity * high - low), 0.0)
        slope = (
            latent
            * permeance
            * float(activity * high_slope * hot_side + low_slope * cold_side)
            * (vapour > 0)
        )
        change = (vapour * latent + gap.leak * (warm - cool) - flux) / (
            1 + slope + gap.leak * (hot_side + cold_side)
        )
        flux += change
        if abs(change) < 1e-8 * flux:
            break
    return flux, vapour, latent
