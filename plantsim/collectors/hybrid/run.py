"""The hybrid through the weather. It holds no heat, so each row is a steady state."""

from typing import TYPE_CHECKING

import numpy as np

from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.collectors.hybrid.keys import HybridDesign
from plantsim.collectors.hybrid.names import FLOWS
from plantsim.collectors.hybrid.stack import (
    COOLER,
    DEAD_TEMP,
    Stack,
    check_legs,
    line_warnings,
    sink_of,
    stack_of,
    steady_state,
)
from plantsim.compiling.jit import kernel
from plantsim.parts.trace import Trace
from plantsim.site.clock import column
from plantsim.weather.made_up import repeated_day

if TYPE_CHECKING:
    from plantsim.weather import Weather


def constant_sun(design: HybridDesign) -> "Weather":
    """Direct sunlight that never changes, as in space. There is air only for a design that it cools."""
    day = {"dni": design.cell.irradiance_w_m2} | (
        {"temp_air": design.sink.temp_c} if design.sink.kind == "air" else {}
    )
    note = f"Made-up weather: a constant {design.cell.irradiance_w_m2:g} W/m² of direct sunlight."
    return repeated_day(day, HOUR, design.weather_days or 1, "constant-sun", note)


def rated_watts(design: HybridDesign) -> float:
    state = steady_state(
        stack_of(design), design.cell.irradiance_w_m2 * design.aperture_m2, sink_of(design)[0]
    )
    return max(float(state.pv + state.module.power), 0.0)


@kernel
def _run_rows(stack: Stack, light: Array, sink: Array, out: Array) -> None:
    for row in range(len(light)):
        state = steady_state(stack, light[row], sink[row])
        module = state.module
        values = (state.top, state.hot, state.cold, state.pv, module.power, module.heat_in, state.rejected)
        for number in range(len(values)):
            out[number, row] = values[number]


def run(design: HybridDesign, weather: "Weather") -> Trace:
    on_air = design.sink.kind == "air"
    weather.require("dni", *(["temp_air"] if on_air else []), purpose="the tracking concentrator")
    stack, (design_sink, latent_heat) = stack_of(design), sink_of(design)
    sized = steady_state(stack, design.cell.irradiance_w_m2 * design.aperture_m2, design_sink)
    light = np.maximum(column(weather, "dni"), 0.0) * design.aperture_m2
    sink = column(weather, "temp_air") + ZERO_C if on_air else np.full(len(light), design_sink)
    out = np.empty((7, len(light)))
    _run_rows(stack._replace(leg_resistance=sized.leg_resistance), light, sink, out)
    (top, hot, cold, pv, teg, heat_in, rejected), kwh = out, weather.step_seconds / KWH
    check_legs(hot.max(), f" at {weather.data.index[hot.argmax()]}")
    reflected = (1 - stack.absorptance) * light
    columns = {
        "incident_kwh": kwh * light,
        "cell_light_kwh": kwh * light,
        "electricity_kwh": kwh * (pv + teg),
        "pump_kwh": np.zeros(len(light)),
        "pv_kwh": kwh * pv,
        "teg_kwh": kwh * teg,
        "teg_heat_kwh": kwh * heat_in,
        "sink_heat_kwh": kwh * rejected,
        "reflected_kwh": kwh * reflected,
        "balance_error_kwh": kwh * (light - reflected - pv - teg - rejected),
        "cell_temp_c": top - ZERO_C,
        "cell_temp_max_c": top - ZERO_C,
        "hot_temp_k": hot,
        "cold_temp_k": cold,
    }
    if latent_heat:
        columns["oxygen_kg"] = rejected * (weather.step_seconds / latent_heat)
    lit, hours, warnings = top[light > 0], weather.step_seconds / HOUR, []
    if stack.has_cell and len(lit):
        warnings += line_warnings(lit.min(), lit.max())
        if dead := (lit >= DEAD_TEMP).sum() * hours:
            warnings.append(
                f"For {dead:.4g} hours the cell was above {DEAD_TEMP:.0f} K, where it has no voltage "
                f"and gives nothing. {COOLER}"
            )
    return Trace(columns, FLOWS[stack.has_cell], warnings, {"pair_resistance_ohm": sized.leg_resistance})
