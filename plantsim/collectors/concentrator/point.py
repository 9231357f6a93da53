"""One steady operating point of the concentrator."""

from typing import NamedTuple

import numpy as np

from plantsim.base.units import ZERO_C
from plantsim.collectors.concentrator.keys import ConcentratorDesign
from plantsim.collectors.concentrator.ranges import channel_warnings, wall_warnings
from plantsim.collectors.concentrator.receiver import PROFILE, channel_of, in_spectrum, march, wall_temp
from plantsim.collectors.rig_checks import given_flow_warnings, inlet_liquid
from plantsim.heat.loop import Loop
from plantsim.parts.quantities import EVERY_POINT, figure
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.convection import prandtl, reynolds
from plantsim.physics.water import liquid_enthalpy, quality, temperature
from plantsim.physics.water_tables import HOTTEST_STEAM, water_at

POINT = {
    **{name: quantity for name, quantity in EVERY_POINT.items() if name != "outlet_temp_c"},
    "loss_w": figure("Channel loss", "W"),
    "reflected_w": figure("Reflected by the cells", "W"),
    "bulk_temp_mean_c": figure("Mean water temperature", "°C"),
    "outlet_quality": figure("Vapour fraction at the outlet", "", main=True),
    "row_flow_kg_s": figure("Flow in a row", "kg/s"),
    "hydraulic_diameter_m": figure("Hydraulic diameter", "m"),
    "inlet_reynolds": figure("Reynolds number at the inlet", ""),
    "inlet_prandtl": figure("Prandtl number at the inlet", ""),
    "film_w_m2k": figure("Heat transfer coefficient", "W/m²K"),
    "pump_w": figure("Loop pump", "W"),
    "pump_head_m": figure("Pump head", "m"),
    "net_electricity_w": figure("Net electricity", "W", main=True),
    "segments": figure("Segments, summed over the rows", ""),
    "position_m": figure("Position", "m"),
    "bulk_temp_c": figure("Water temperature", "°C"),
    "wall_temp_c": figure("Wall temperature", "°C"),
    "quality": figure("Vapour fraction", ""),
}


class Working(NamedTuple):
    """What the receiver works under."""

    irradiance: float  # W/m², direct normal
    temp_air: float  # °C
    inlet: float
    incident: float  # W on the aperture
    light: float  # W on the cells
    flow: float  # m³/s through the array
    spectrum: float = 1.0


def point(
    design: ConcentratorDesign, irradiance: float = 850.0, temp_air: float = 25.0, inlet: float = 45.0
) -> Steady:
    """The clean receiver, square to a direct normal `irradiance`."""
    incident, loop = irradiance * design.array.aperture_m2, Loop(design)
    light = incident * design.array.lens_transmittance
    found = steady(design, Working(irradiance, temp_air, inlet, incident, light, loop.flow))
    if found.values["cell_temp_max_c"] > design.control.cell_max_temp_c:
        found.warnings.append(
            f"Cells pass {design.control.cell_max_temp_c:g} °C here: in a run the array would defocus."
        )
    found.warnings += given_flow_warnings(loop.duty)
    return found


def steady(design: ConcentratorDesign, working: Working) -> Steady:
    irradiance, temp_air, inlet, incident, light, whole_flow, spectrum = working
    array, channel = design.array, in_spectrum(channel_of(design.array, design.receiver), spectrum)
    water = water_at(design.loop.pressure_kpa * 1e3)
    fluid, volume_flow = inlet_liquid(water, inlet), whole_flow / array.rows
    flow, profile = float(volume_flow * fluid.density), np.empty((channel.segments, len(PROFILE)))
    per_metre = light / (array.rows * channel.length)
    row = march(
        channel, water, flow, liquid_enthalpy(water, fluid.temp), per_metre, temp_air + ZERO_C, profile
    )
    bulk, cell, film, electricity, heat, loss, enthalpy = profile.T
    position = (np.arange(channel.segments) + 0.5) * channel.length / channel.segments
    outlet, driest = temperature(water, row.outlet_enthalpy), quality(water, row.outlet_enthalpy)
    pump, reflected = Loop(design).duty, light * (1 - channel.absorptance)
    wall = wall_temp(channel, cell, heat * (channel.segments / channel.length))
    figures = {
        "irradiance_w_m2": irradiance,
        "temp_air_c": temp_air,
        "inlet_temp_c": inlet,
        "incident_w": incident,
        "cell_light_w": light,
        "electricity_w": array.rows * row.electricity,
        "heat_w": array.rows * row.heat,
        "loss_w": array.rows * row.loss,
        **({"reflected_w": reflected} if channel.absorptance < 1 else {}),
        "balance_error_w": light - reflected - array.rows * (row.electricity + row.heat + row.loss),
        "cell_efficiency": array.rows * row.electricity / light if light else 0.0,
        "cell_temp_mean_c": row.cell - ZERO_C,
        "cell_temp_max_c": row.peak - ZERO_C,
        "bulk_temp_mean_c": row.bulk - ZERO_C,
        "outlet_temp_c": outlet - ZERO_C,
        "outlet_quality": driest,
        "row_flow_kg_s": flow,
        "hydraulic_diameter_m": channel.duct.diameter,
        "inlet_reynolds": reynolds(channel.duct, fluid, flow),
        "inlet_prandtl": prandtl(fluid),
        "film_w_m2k": film.mean(),
        "pump_w": pump.power,
        "pump_head_m": pump.head,
        "net_electricity_w": array.rows * row.electricity - pump.power,
    }
    table = {
        "position_m": position,
        "bulk_temp_c": bulk - ZERO_C,
        **({"wall_temp_c": wall - ZERO_C} if channel.bond else {}),
        "cell_temp_c": cell - ZERO_C,
        "quality": [quality(water, value) for value in enthalpy],
        "film_w_m2k": film,
        "electricity_w": array.rows * electricity,
        "heat_w": array.rows * heat,
        "loss_w": array.rows * loss,
    }
    segments = [
        dict(zip(table, map(float, values), strict=True)) for values in zip(*table.values(), strict=True)
    ]
    liquid_temps = sorted((fluid.temp, min(outlet, water.boiling_temp)))
    hottest = row.peak - float((cell - wall)[cell.argmax()])
    warnings = wall_warnings(design.receiver) + channel_warnings(
        channel, water, volume_flow, (liquid_temps[0], liquid_temps[1]), driest, hottest
    )
    if outlet > HOTTEST_STEAM:
        warnings.append(f"Steam properties are extrapolated above {HOTTEST_STEAM - ZERO_C:.0f} °C.")
    lines = {"Cells": cell - ZERO_C, "Water": bulk - ZERO_C}
    if channel.bond:
        lines["Wall"] = wall - ZERO_C
    curve = Curve("Along the channel", "Distance from the inlet (m)", "Temperature (°C)", position, lines)
    return Steady(
        {name: float(value) for name, value in figures.items()} | {"segments": segments}, [curve], warnings
    )
