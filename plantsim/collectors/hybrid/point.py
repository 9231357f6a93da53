"""One steady operating point of the hybrid. The legs are sized for that point, as the source does."""

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, ZERO_C
from plantsim.collectors.hybrid.keys import HybridDesign
from plantsim.collectors.hybrid.stack import (
    COOLER,
    DEAD_TEMP,
    FAINTEST,
    Stack,
    StackState,
    cell_diode,
    check_legs,
    line_warnings,
    sink_of,
    stack_of,
    state_below,
    steady_state,
)
from plantsim.collectors.iv_curve import diode_figures
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.photons import photon_flux, share_above_gap
from plantsim.physics.thermoelectric import figure_of_merit


def point(
    design: HybridDesign,
    irradiance: float | None = None,
    temp_air: float | None = None,
    temp_cell: float | None = None,
) -> Steady:
    """The stack under a direct normal `irradiance`.

    `temp_cell` holds the cell, or the hot side if there is none, at a temperature; `holding_heat_w` is the
    heat that must be added to the hot side for that.
    """
    if temp_air is not None and design.sink.kind != "air":
        raise InputError(
            f'--temp-air does not apply to {design.name}, whose sink.kind is "{design.sink.kind}".',
            "Leave it out, or add --set sink.kind=air.",
            key="--temp-air",
        )
    stack, (sink, latent_heat) = stack_of(design), sink_of(design)
    sink = sink if temp_air is None else temp_air + ZERO_C
    irradiance = design.cell.irradiance_w_m2 if irradiance is None else irradiance
    light = irradiance * design.aperture_m2
    light = light if light > FAINTEST else 0.0
    state = steady_state(stack, light, sink) if temp_cell is None else _held(stack, light, temp_cell, sink)
    if stack.has_cell and state.top >= DEAD_TEMP:
        raise InputError(
            f"No operating point exists: the cell would be at {state.top:.0f} K to pass on its heat, and its "
            f"open-circuit voltage falls to zero at {DEAD_TEMP:.0f} K. {COOLER}"
        )
    check_legs(state.hot)
    module, couples = state.module, stack.couples
    electricity, rejected = state.pv + module.power, state.rejected
    holding, reflected = (
        0.0 if temp_cell is None else module.heat_in - state.waste,
        (1 - stack.absorptance) * light,
    )
    figures = {
        "irradiance_w_m2": irradiance,
        "incident_w": light,
        "electricity_w": electricity,
        "pv_w": state.pv,
        "teg_w": module.power,
        "heat_w": rejected,
        "reflected_w": reflected,
        "holding_heat_w": holding,
        "balance_error_w": light + holding - reflected - electricity - rejected,
        "cell_efficiency": _share(electricity, light + max(holding, 0.0)),
        "pv_efficiency": _share(state.pv, light),
        "teg_efficiency": _share(module.power, module.heat_in),
        "cell_temp_mean_c": state.top - ZERO_C,
        "cell_temp_k": state.top,
        "hot_temp_k": state.hot,
        "cold_temp_k": state.cold,
        "sink_temp_k": sink,
        "teg_voltage_v": module.current * couples.load,
        "teg_current_a": module.current,
        "teg_heat_in_w": module.heat_in,
        "teg_heat_out_w": module.heat_out,
        "figure_of_merit_per_k": figure_of_merit(couples),
        "load_ratio": couples.load / (couples.pairs * state.leg_resistance),
        "pair_resistance_ohm": state.leg_resistance,
        "pair_conductance_w_k": couples.least_product / state.leg_resistance,
    }
    if latent_heat:
        figures["oxygen_kg_h"] = rejected / latent_heat * HOUR
    steady = Steady({})
    if stack.has_cell:
        steady = diode_figures(cell_diode(stack, light, state.top), stack.cell_load, "the cell")
        for name in ("voltage_v", "current_a"):
            figures[f"pv_{name}"] = steady.values.pop(name)
        flux = photon_flux(irradiance * design.cell.concentration)
        figures |= {
            "photon_flux": flux,
            "photon_flux_above_gap": flux * share_above_gap(design.cell.band_gap_v),
        }
    return Steady(
        {name: float(value) for name, value in figures.items()} | steady.values,
        [*steady.curves, *_module_curve(stack, state)],
        line_warnings(state.top, state.top) if stack.has_cell and light else [],
    )


def _held(stack: Stack, light: float, temp_cell: float, sink: float) -> StackState:
    state = state_below(stack, light, temp_cell + ZERO_C - sink, sink)
    if (least := sink + stack.contact * state.waste) > state.top + 1e-9:
        raise InputError(
            f"No operating point exists: at --temp-cell {temp_cell:g} the hot side would be colder than the "
            "sink.",
            f"Give more than {least - ZERO_C:.1f} °C, or leave it out.",
        )
    return state


def _share(part: float, whole: float) -> float:
    return part / whole if whole > 0 else 0.0


def _module_curve(stack: Stack, state: StackState) -> list[Curve]:
    """The module's power against its voltage, with both of its sides held where they are."""
    couples, module = stack.couples, state.module
    open_voltage = couples.pairs * couples.seebeck * (state.hot - state.cold)
    if open_voltage <= 0:
        return []
    volts = np.linspace(0.0, open_voltage, 101)
    lines = {"Power": volts * (open_voltage - volts) / (couples.pairs * state.leg_resistance)}
    marker = (module.current * couples.load, module.power)
    return [
        Curve(
            "P-V curve of the module at these temperatures", "Voltage (V)", "Power (W)", volts, lines, marker
        )
    ]
