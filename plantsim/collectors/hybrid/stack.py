"""The steady state of the stack: light, cell, hot side, cold side, sink."""

from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import CHARGE, ZERO_C
from plantsim.collectors.hybrid.keys import HybridDesign
from plantsim.compiling.marks import equation, hot_equation
from plantsim.physics.diode import MAXIMUM_POWER, Diode, saturation_current, thermal_voltage, working_point
from plantsim.physics.oxygen import boiling_oxygen
from plantsim.physics.photons import photon_flux, share_above_gap
from plantsim.physics.roots import MOST_TRIES, Bracket, guess, is_closed, narrowed
from plantsim.physics.thermoelectric import Conversion, Couples, best_resistance, convert, least_product

# The cell's open-circuit voltage, as the source read it from a graph, and the least-squares line through it.
MEASURED_TEMPS, MEASURED_VOLTS = (293.0, 303.0, 313.0, 333.0, 353.0), (0.39, 0.37, 0.35, 0.32, 0.27)
VOC_SLOPE, VOC_AT_ZERO = (float(value) for value in np.polyfit(MEASURED_TEMPS, MEASURED_VOLTS, 1))
DEAD_TEMP = -VOC_AT_ZERO / VOC_SLOPE  # K, where that line reaches zero
HOTTEST_LEGS = 1300.0  # K, assumed: about the limit of silicon-germanium, the hardiest legs in use
RESIZE = 0.0  # stands for legs that are sized anew for each state
FAINTEST = 1e-20  # W: less light counts as none
COOLER = "Lower cell.concentration, or raise teg.pairs or sink.conductance_w_k."


class Stack(NamedTuple):
    has_cell: bool
    absorptance: float
    amperes_per_watt: float  # of light on the cell
    cell_load: float
    contact: float  # K/W from the cell to the hot side
    couples: Couples
    leg_resistance: float  # Ω of a pair, or RESIZE
    sink_conductance: float


class StackState(NamedTuple):
    """Temperatures in K, flows in W."""

    top: float  # the cell, or the hot side if there is none
    hot: float
    cold: float
    pv: float
    waste: float  # from the light to the hot side
    module: Conversion
    rejected: float  # to the sink
    leg_resistance: float


def stack_of(design: HybridDesign) -> Stack:
    cell, teg = design.cell, design.teg
    product = least_product(
        teg.conductivity_a_w_mk, teg.resistivity_a_ohm_m, teg.conductivity_b_w_mk, teg.resistivity_b_ohm_m
    )
    return Stack(
        has_cell=cell.present,
        absorptance=1.0 if cell.present else teg.absorptance,
        amperes_per_watt=CHARGE * photon_flux(1.0) * share_above_gap(cell.band_gap_v),
        cell_load=MAXIMUM_POWER if cell.load_ohm is None else cell.load_ohm,
        contact=1 / cell.contact_w_k if cell.present else 0.0,
        couples=Couples(float(teg.pairs), teg.seebeck_v_k, product, teg.load_ohm),
        leg_resistance=RESIZE,
        sink_conductance=design.sink.conductance_w_k,
    )


def sink_of(design: HybridDesign) -> tuple[float, float | None]:
    """The sink's temperature at the design point, and its latent heat if it boils."""
    sink = design.sink
    return boiling_oxygen(sink.pressure_kpa * 1e3) if sink.kind == "oxygen" else (sink.temp_c + ZERO_C, None)


@hot_equation
def cell_diode(stack: Stack, light: float, temp: float) -> Diode:
    """I_0 is whatever puts the open-circuit voltage on its line, so it grows with the light."""
    current, thermal = stack.amperes_per_watt * light, thermal_voltage(temp)
    return Diode(
        current, saturation_current(current, VOC_AT_ZERO + VOC_SLOPE * temp, thermal), thermal, 0.0, 0.0
    )


@equation
def _module(stack: Stack, cold: float, drop: float) -> tuple[Conversion, float]:
    resistance = stack.leg_resistance
    if resistance == RESIZE:
        resistance = best_resistance(stack.couples, cold + drop, cold)
    return convert(stack.couples, resistance, cold, drop), resistance


@equation
def state_below(stack: Stack, light: float, rise: float, sink: float) -> StackState:
    """The state with its top held `rise` above the sink. The module may take more or less than `waste`.

    Temperatures are sought as rises above the sink, which keeps their digits in faint light.
    """
    pv, top = 0.0, sink + rise
    if stack.has_cell and top < DEAD_TEMP and light > FAINTEST:
        voltage, current = working_point(cell_diode(stack, light, top), stack.cell_load)
        pv = voltage * current
    waste = stack.absorptance * light - pv
    hot, cold, conductance = max(rise - stack.contact * waste, 0.0), 0.0, stack.sink_conductance
    module, resistance = _module(stack, sink, hot)
    bracket = Bracket(hot, -conductance * hot, 0.0, module.heat_out)
    for _ in range(MOST_TRIES):
        if is_closed(bracket, 1e-12 * module.heat_out):
            break
        cold = guess(bracket)
        module, resistance = _module(stack, sink + cold, hot - cold)
        bracket = narrowed(bracket, cold, module.heat_out - conductance * cold)
    return StackState(top, sink + hot, sink + cold, pv, waste, module, conductance * cold, resistance)


@equation
def steady_state(stack: Stack, light: float, sink: float) -> StackState:
    """The state in which the module takes just the heat that the light leaves."""
    state = state_below(stack, light, 0.0, sink)
    if light <= FAINTEST:
        return state
    bracket = Bracket(0.0, -state.waste, 0.0, -state.waste)
    rise = light * (stack.contact + 1.0 / stack.sink_conductance)
    while bracket.new_value < 0.0:  # Conduction alone ends this.
        rise *= 4.0
        state = state_below(stack, light, rise, sink)
        bracket = Bracket(bracket.new, bracket.new_value, rise, state.module.heat_in - state.waste)
    for _ in range(MOST_TRIES):
        if is_closed(bracket, 1e-11 * light):
            break
        rise = guess(bracket)
        state = state_below(stack, light, rise, sink)
        bracket = narrowed(bracket, rise, state.module.heat_in - state.waste)
    return state


def check_legs(hot: float, when: str = "") -> None:
    if hot > HOTTEST_LEGS:
        raise InputError(
            f"No operating point exists{when}: the hot side would be at {hot:.0f} K, and no legs last above "
            f"{HOTTEST_LEGS:.0f} K. {COOLER}"
        )


def line_warnings(coldest: float, hottest: float) -> list[str]:
    """For a cell that worked between two temperatures."""
    low, high = MEASURED_TEMPS[0], MEASURED_TEMPS[-1]
    beyond = [f"down to {coldest:.0f} K"] if coldest < low - 0.5 else []
    beyond += [f"up to {hottest:.0f} K"] if hottest > high + 0.5 else []
    if not beyond:
        return []
    return [
        f"The cell's open-circuit voltage is a line through data from {low:g} to {high:g} K, "
        f"and is extrapolated {' and '.join(beyond)}."
    ]
