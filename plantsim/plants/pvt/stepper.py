"""Advances one panel and its share of the tank through the weather, and books every flow."""

import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.jit import hot_equation, kernel
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.components.rated_collector import rated_power
from plantsim.components.solver import OVERSHOOT, STEP_BUDGET, next_step, tolerance_after
from plantsim.components.tank import tap
from plantsim.physics.network import forecast_miss, move_heat, solve_means
from plantsim.physics.ramps import ramp
from plantsim.physics.water import liquid_enthalpy
from plantsim.plants.pvt import network as net
from plantsim.plants.pvt.network import TANK, WATER, Conditions, Plant, Pumping

# What the kernel writes, for the whole array. Only some plants need the later groups, in this order.
EVERY_PLANT = """
    electricity_kwh absorbed_kwh air_loss_kwh sky_loss_kwh panel_stored_kwh heat_collected_kwh hot_water_kwh
    auxiliary_kwh tank_loss_kwh tank_stored_kwh cell_temp_c cell_temp_max_c water_temp_c tank_temp_c
    tank_temp_max_c pump_hours stagnation_hours boiling_hours freeze_risk_hours
""".split()  # noqa: SIM905
GLAZED = ["back_loss_kwh", "glass_temp_c", "exchanger_temp_c", "back_temp_c"]
OPEN_TANK = """
    surplus_heat_kwh supply_kg drawn_kg refused_kg shortfall_kg tank_stored_kg tank_kg tank_min_kg tank_max_kg
""".split()  # noqa: SIM905
COLUMNS = EVERY_PLANT + GLAZED + OPEN_TANK
LEDGER = np.dtype([(name, "f8") for name in COLUMNS])


class Series(NamedTuple):
    """One value a row, for one panel, as in `Conditions`."""

    seconds: Array
    longest_step: Array
    light: Array
    gain: Array
    glass_gain: Array
    air: Array
    radiant: Array
    wind: Array
    allowed: Array
    flow: Array
    demand: Array
    supply: Array
    mains: Array  # K; on a test rig, the inlet


class Settings(NamedTuple):
    panels: float
    tolerance: float
    rig: bool  # The tank is held at the inlet's temperature.


class Work(NamedTuple):
    """The kernel's memory. Of each pair, one is the state and the other a trial of the next."""

    bodies: Any
    flows: Any
    matrix: Any
    ledger: Any  # one record, for the current row
    ledger_values: Array  # the same memory, as numbers


@kernel
def run_rows(plant: Plant, settings: Settings, series: Series, work: Work, out: Array) -> int:
    """Fill `out`, one of COLUMNS a row. Returns the row of the series that could not be solved, or −1."""
    state, trial, flows, new_flows = work.bodies[0], work.bodies[1], work.flows[0], work.flows[1]
    ledger, wanted = work.ledger[0], math.inf
    for row in range(len(series.seconds)):
        now, left, longest = _conditions(plant, series, row), series.seconds[row], series.longest_step[row]
        if settings.rig:
            state[TANK].enthalpy = now.mains_enthalpy
        if settings.rig or row == 0:
            net.set_temperatures(plant, state)
        pump = net.set_panel_flows(plant, now, state, flows)
        _open(plant, settings, now, state, flows, work)
        extra_tries = -int(left / longest)
        while left > 0.0:
            tolerance = tolerance_after(settings.tolerance, extra_tries)
            tank, mass = state[TANK], state[TANK].mass
            supply, draw, lasts = _water_flows(plant, now, mass)
            seconds = min(left / max(math.ceil(left / min(wanted, longest) - 1e-9), 1), lasts)
            net.set_tank_flows(plant, now, supply, draw, tank, flows)
            _weigh(tank, mass + (supply - draw) * seconds)
            solve_means(state, flows, work.matrix, seconds)
            if not plant.open_tank:  # The valve gives no less than nothing and no more than is needed.
                flows[net.DRAW].mean = min(max(flows[net.DRAW].mean, 0.0), _load(plant, now))
            move_heat(state, trial, flows, seconds)
            _weigh(tank, mass)
            net.set_temperatures(plant, trial)
            new_pump = net.set_panel_flows(plant, now, trial, new_flows)
            net.set_tank_flows(plant, now, supply, draw, trial[TANK], new_flows)
            error = _error(state, trial, flows, new_flows, seconds)
            if trial[TANK].temp > max(plant.tank_limit + OVERSHOOT, tank.temp):
                error = max(error, 4.0 * tolerance)
            suggested = next_step(seconds, error, tolerance)
            wanted = max(suggested, wanted) if suggested > 3.0 * seconds else suggested
            if error <= tolerance:
                share = seconds / series.seconds[row]
                _book_heat(plant, now, state, flows, draw, settings.panels * seconds / KWH, share, ledger)
                _book_hours(plant, now, state, trial, pump, seconds / HOUR, ledger)
                if plant.open_tank:
                    _book_water(now, supply, draw, settings.panels * seconds, ledger)
                    ledger.tank_kg += settings.panels * 0.5 * (mass + trial[TANK].mass) * share
                state, trial, flows, new_flows, pump = trial, state, new_flows, flows, new_pump
                left -= seconds
                _note_peaks(plant, settings, state, flows, ledger)
            extra_tries += 1
            if extra_tries > STEP_BUDGET:
                return row
        _book_stores(now, state, settings.panels, ledger)
        for column in range(out.shape[0]):
            out[column, row] = work.ledger_values[column]
    return -1


@hot_equation
def _conditions(plant: Plant, series: Series, row: int) -> Conditions:
    return Conditions(
        series.light[row],
        series.gain[row],
        series.glass_gain[row],
        series.air[row],
        series.radiant[row],
        series.wind[row],
        series.allowed[row],
        series.flow[row],
        series.demand[row],
        series.supply[row],
        liquid_enthalpy(plant.water, series.mains[row]),
    )


@hot_equation
def _load(plant: Plant, now: Conditions) -> float:
    """W that the demand takes in all: the heater's, if the tank gave nothing."""
    return tap(now.demand, now.mains_enthalpy, now.mains_enthalpy, plant.set_enthalpy)[1]


@hot_equation
def _weigh(body: Any, mass: float) -> None:
    if mass != body.mass:
        body.mass, body.capacity = mass, body.capacity * mass / body.mass


@hot_equation
def _water_flows(plant: Plant, now: Conditions, mass: float) -> tuple[float, float, float]:
    """Supply and draw in kg/s, and the seconds until the tank is full or empty, when one gives way."""
    if not plant.open_tank:
        return now.demand, now.demand, math.inf
    rise = now.supply - now.demand
    room = plant.full_mass - mass if rise > 0.0 else mass - plant.heel_mass
    if rise == 0.0 or room <= 1e-12 * plant.full_mass:
        least = min(now.supply, now.demand)
        return least, least, math.inf
    return now.supply, now.demand, room / abs(rise)


@hot_equation
def _error(state: Any, trial: Any, flows: Any, new_flows: Any, seconds: float) -> float:
    """The heat that the step misplaced, in K of the whole panel or of the tank, whichever is more."""
    on_tank = on_panel = capacity = 0.0
    for k in range(len(flows)):
        miss = forecast_miss(state, trial, flows[k], new_flows[k])
        on_tank += miss if k <= net.LOOP else 0.0
        on_panel = max(on_panel, miss) if k >= net.LOOP else 0.0
    for i in range(WATER, len(state)):
        capacity += state[i].capacity
    damping = flows[net.TANK_LOSS].by_source + max(flows[net.DRAW].by_source, new_flows[net.DRAW].by_source)
    tank_error = on_tank * seconds / (2.0 * trial[TANK].capacity + damping * seconds)
    panel_error = on_panel * seconds / (2.0 * capacity + flows[net.TO_AIR].by_source * seconds)
    return panel_error if tank_error <= panel_error else tank_error


@hot_equation
def _rated_cell_temp(plant: Plant, fluid_temp: float, to_air: float, flows: Any) -> float:
    """A datasheet's cells are as far above the fluid as it takes to pass on their heat."""
    return (
        fluid_temp + (flows[net.GAIN].value - to_air - flows[net.TO_SKY].value) / plant.rating.cell_to_fluid
    )


@hot_equation
def _open(plant: Plant, settings: Settings, now: Conditions, state: Any, flows: Any, work: Work) -> None:
    ledger = work.ledger[0]
    work.ledger_values[:] = 0.0
    ledger.cell_temp_max_c, ledger.tank_temp_max_c, ledger.tank_min_kg = -math.inf, -math.inf, math.inf
    _book_stores(now, state, -settings.panels, ledger)
    _note_peaks(plant, settings, state, flows, ledger)


@hot_equation
def _book_stores(now: Conditions, bodies: Any, panels: float, ledger: Any) -> None:
    """Add what the bodies hold. Taken off at a row's start and added at its end, it leaves the change."""
    tank = bodies[TANK]
    ledger.tank_stored_kwh += panels / KWH * tank.mass * (tank.enthalpy - now.mains_enthalpy)
    ledger.tank_stored_kg += panels * tank.mass
    held = 0.0
    for i in range(WATER, len(bodies)):
        held += bodies[i].mass * bodies[i].enthalpy
    ledger.panel_stored_kwh += panels / KWH * held


@hot_equation
def _note_peaks(plant: Plant, settings: Settings, state: Any, flows: Any, ledger: Any) -> None:
    if plant.glazed:
        cell_temp = state[net.CELLS].temp
    else:
        cell_temp = _rated_cell_temp(plant, state[WATER].temp, flows[net.TO_AIR].value, flows)
    ledger.cell_temp_max_c = max(ledger.cell_temp_max_c, cell_temp - ZERO_C)
    ledger.tank_temp_max_c = max(ledger.tank_temp_max_c, state[TANK].temp - ZERO_C)
    ledger.tank_min_kg = min(ledger.tank_min_kg, settings.panels * state[TANK].mass)
    ledger.tank_max_kg = max(ledger.tank_max_kg, settings.panels * state[TANK].mass)


@hot_equation
def _mean_c(body: Any) -> float:
    return body.temp + body.shift - ZERO_C


@hot_equation
def _book_heat(
    plant: Plant, now: Conditions, state: Any, flows: Any, draw: float, kwh: float, share: float, ledger: Any
) -> None:
    tank, hot_water = state[TANK], flows[net.DRAW].mean
    if plant.open_tank:  # It has no valve: all its water is drawn as it is.
        enthalpy = tank.enthalpy + tank.shift * tank.capacity / tank.mass
        hot_water = tap(draw, enthalpy, now.mains_enthalpy, plant.set_enthalpy)[0]
        ledger.surplus_heat_kwh += (flows[net.DRAW].mean - hot_water) * kwh
    ledger.hot_water_kwh += hot_water * kwh
    ledger.auxiliary_kwh += (_load(plant, now) - hot_water) * kwh
    ledger.tank_loss_kwh += flows[net.TANK_LOSS].mean * kwh
    ledger.heat_collected_kwh += flows[net.LOOP].mean * kwh
    ledger.air_loss_kwh += flows[net.TO_AIR].mean * kwh
    ledger.sky_loss_kwh += flows[net.TO_SKY].mean * kwh
    ledger.absorbed_kwh += (now.gain + now.glass_gain) * kwh
    ledger.tank_temp_c += _mean_c(tank) * share
    ledger.water_temp_c += _mean_c(state[WATER]) * share
    if plant.glazed:
        ledger.electricity_kwh += flows[net.ELECTRICITY].mean * kwh
        ledger.back_loss_kwh += flows[net.BACK_LOSS].mean * kwh
        ledger.cell_temp_c += _mean_c(state[net.CELLS]) * share
        ledger.glass_temp_c += _mean_c(state[net.GLASS]) * share
        ledger.exchanger_temp_c += _mean_c(state[net.EXCHANGER]) * share
        ledger.back_temp_c += _mean_c(state[net.BACK]) * share
    else:  # The datasheet's heat was measured with the electricity already taken out.
        cell_temp = _rated_cell_temp(plant, _mean_c(state[WATER]) + ZERO_C, flows[net.TO_AIR].mean, flows)
        electricity = rated_power(plant.rating, now.light, cell_temp) * kwh
        ledger.electricity_kwh += electricity
        ledger.absorbed_kwh += electricity
        ledger.cell_temp_c += (cell_temp - ZERO_C) * share


@hot_equation
def _share_above(start: float, end: float, limit: float) -> float:
    """The share of a step that a temperature spends above a limit, if it moves at an even rate."""
    low, high = min(start, end), max(start, end)
    return 0.0 if high <= limit else 1.0 if low >= limit else (high - limit) / (high - low)


@hot_equation
def _book_hours(
    plant: Plant, now: Conditions, state: Any, trial: Any, pump: Pumping, hours: float, ledger: Any
) -> None:
    sensed = state[net.EXCHANGER if plant.glazed else WATER]
    running = ramp(pump.share + pump.by_sensor * sensed.shift + pump.by_tank * state[TANK].shift, 0.0, 1.0)
    ledger.pump_hours += running * hours
    if now.light > 0.0:
        ledger.stagnation_hours += max(pump.called_for - pump.share, 0.0) * hours
    before, after = state[WATER].temp, trial[WATER].temp
    ledger.boiling_hours += _share_above(before, after, plant.water.boiling_temp) * hours
    thawed = _share_above(min(before, state[TANK].temp), min(after, trial[TANK].temp), ZERO_C)
    ledger.freeze_risk_hours += (1.0 - thawed) * hours


@hot_equation
def _book_water(now: Conditions, supply: float, draw: float, seconds: float, ledger: Any) -> None:
    ledger.supply_kg += supply * seconds
    ledger.drawn_kg += draw * seconds
    ledger.refused_kg += (now.supply - supply) * seconds
    ledger.shortfall_kg += (now.demand - draw) * seconds
