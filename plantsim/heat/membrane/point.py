"""One operating point of membrane distillation, and the range in which the model is checked."""

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, ZERO_C
from plantsim.heat.membrane.keys import MembraneDesign, duty_of, pump_power
from plantsim.heat.membrane.module import MODULES, steady_state
from plantsim.parts.quantities import figure
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.seawater import seawater
from plantsim.physics.water import kg_per_litre
from plantsim.physics.water_tables import water_at

HOTTEST_C = 99.0
CHECKED_MODULES = ("AS13", "AS26")

POINT = {
    "distillate_l_h": figure("Distillate", "L/h", main=True),
    "heat_w": figure("Heat", "W", main=True),
    "heat_kwh_m3": figure("Heat per m³ of water", "kWh/m³", main=True),
    "cold_out_c": figure("Cold channels' outlet", "°C", main=True),
    "inlet_temp_c": figure("Inlet temperature", "°C"),
    "flux_l_m2h": figure("Flux through the membrane", "L/m²h"),
    "recovery_fraction": figure("Recovery", ""),
    "pump_w": figure("Pumps", "W"),
}


def point(design: MembraneDesign, inlet: float = 70.0) -> Steady:
    """All the modules, or one where the design has none, with their hot inlet at `inlet`."""
    if inlet > HOTTEST_C:
        raise InputError(
            f"--inlet {inlet:g} °C would boil the feed.", f"Give at most {HOTTEST_C:g} °C.", key="--inlet"
        )
    duty, count = duty_of(design), max(design.md.modules, 1)
    per_kg_s = count * HOUR / kg_per_litre(water_at(), design.feed.temp_c)
    found = steady_state(duty, inlet + ZERO_C)
    litres, heat = per_kg_s * found.distillate, count * found.heat
    values = {
        "inlet_temp_c": inlet,
        "distillate_l_h": litres,
        "heat_w": heat,
        "cold_out_c": found.cold_out - ZERO_C,
        "heat_kwh_m3": heat / litres if litres else None,
        "flux_l_m2h": litres / (count * MODULES[duty.module][0]),
        "recovery_fraction": litres / (count * design.md.flow_l_h),
        "gain_output_ratio": found.latent / found.heat if found.heat else 0.0,
        "pump_w": count * pump_power(design),
    }
    inlets = np.linspace(min(inlet, 50.0), max(inlet, 85.0), 6)
    line = np.array([per_kg_s * steady_state(duty, each + ZERO_C).distillate for each in inlets])
    curve = Curve(
        "Distillate against the hot inlet",
        "Hot inlet (°C)",
        "Distillate (L/h)",
        inlets,
        {"Distillate": line},
        (inlet, litres),
    )
    return Steady(
        values, [curve], ([] if litres else [no_water(design, inlet)]) + range_warnings(design, inlet, inlet)
    )


def no_water(design: MembraneDesign, inlet: float) -> str:
    feed = design.feed
    if inlet <= feed.temp_c:
        return f"The membranes make no water: a hot inlet of {inlet:.3g} °C is no warmer than the feed."
    return (
        f"The membranes make no water: with a hot inlet of {inlet:.3g} °C, brine of {feed.salt_g_kg:g} "
        "g/kg has less vapour pressure than the distillate. Raise the temperature or md.flow_l_h, or use a "
        "smaller module."
    )


def range_warnings(design: MembraneDesign, coolest: float, hottest: float) -> list[str]:
    """For hot inlets between two temperatures in °C."""
    keys, feed = design.md, design.feed
    grams = feed.salt_g_kg * seawater(ZERO_C + 25, feed.salt_g_kg).density / 1000
    ranges = [
        ("the hot inlet", coolest if coolest < 57 else hottest, 57, 80, "°C"),
        ("feed.temp_c", feed.temp_c, 20, 30, "°C"),
        ("md.flow_l_h", keys.flow_l_h, 300, 1100, "L/h"),
        ("the salt", grams, 10, 105, "g/L"),
        ("md.gap_kpa", keys.gap_kpa, 20, 101, "kPa"),
    ]
    outside = [
        f"{name} is {value:.4g} {unit} (checked from {low} to {high})"
        for name, value, low, high, unit in ranges
        if not 0.99 * low <= value <= 1.01 * high
    ]
    if keys.module not in CHECKED_MODULES:
        outside.append(f"the module is the {keys.module} (checked on the {' and '.join(CHECKED_MODULES)})")
    high = " From 140 g/L the model's water is out by 40 % on average." if grams > 106 else ""
    return (
        [f"Membrane distillation is outside its checked range: {'; '.join(outside)}.{high}"]
        if outside
        else []
    )
