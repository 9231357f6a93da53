"""Advances the concentrator plant through the weather, in steps whose length follows their error."""

import math
from typing import Any, NamedTuple

from plantsim.base.jit import hot_equation, kernel
from plantsim.base.units import KWH, ZERO_C, Array
from plantsim.components.solver import OVERSHOOT, STEP_BUDGET, next_step, tolerance_after
from plantsim.physics.chain import solve_shifts, step_error
from plantsim.physics.evaporation import Slope, at_shift
from plantsim.physics.ramps import ramp
from plantsim.physics.surroundings import swinbank_sky_temp, wind_coefficient
from plantsim.physics.water import liquid_enthalpy
from plantsim.plants.lcpv.evaporation_error import add_extra_heat, carry_over, extra_vapour, vapour_error
from plantsim.plants.lcpv.ledger import Means, Settings, Work, book_step, book_water, close_row, note_peaks
from plantsim.plants.lcpv.network import Conditions, Flows, Plant, linearise, set_effects, set_temperatures


class Series(NamedTuple):
    """One value a weather row."""

    dni: Array
    air: Array  # °C
    wind: Array
    draw: Array
    mains: Array  # K


@kernel
def run_rows(plant: Plant, settings: Settings, series: Series, work: Work, out: Array) -> int:
    """Fill `out`, one of COLUMNS a row. Returns the weather row that could not be solved, or −1."""
    state, trial, ledger = work.bodies[0], work.bodies[1], work.ledger[0]
    set_temperatures(plant, state)
    set_effects(plant, state, work.activity)
    wanted = settings.longest_step
    for row in range(len(series.dni)):
        now = _conditions(plant, settings, series, row)
        work.ledger_values[:] = 0.0
        ledger.cell_temp_max_c = ledger.tank_temp_max_c = ledger.basin_temp_max_c = -math.inf
        tank_before, still_before = state[0].energy, _still_energy(state)
        flows = linearise(plant, now, state)
        note_peaks(plant, now, state, flows, work)
        left, extra_tries = settings.seconds, -int(settings.seconds / settings.longest_step)
        while left > 0.0:
            tolerance = tolerance_after(settings.tolerance, extra_tries)
            seconds = left / math.ceil(left / min(wanted, settings.longest_step) - 1e-9)
            add_extra_heat(work.arrears, state, flows.preheat, seconds, 1.0)
            solve_shifts(state, seconds)
            add_extra_heat(work.arrears, state, flows.preheat, seconds, -1.0)
            means = _advance(plant, now, flows, state, trial, seconds, work)
            set_temperatures(plant, trial)
            set_effects(plant, trial, work.activity)
            new_flows = linearise(plant, now, trial)
            error = max(step_error(state, trial, seconds), vapour_error(state, trial, plant.still.area))
            if _overshoots(plant, state, trial):
                error = max(error, 4.0 * tolerance)
            wanted = next_step(seconds, error, tolerance)
            if error <= tolerance:
                book_step(plant, settings, now, flows, means, state, seconds, work)
                carry_over(work.arrears, state, trial, seconds)
                state, trial, flows, left = trial, state, new_flows, left - seconds
                note_peaks(plant, now, state, flows, work)
            extra_tries += 1
            if extra_tries > STEP_BUDGET:
                return row
        ledger.tank_stored_kwh = (state[0].energy - tank_before) / KWH
        ledger.still_stored_kwh = (_still_energy(state) - still_before) / KWH
        if book_water(plant, work):
            set_effects(plant, state, work.activity)
        close_row(settings, now, series.dni[row], ledger)
        for column in range(out.shape[0]):
            out[column, row] = work.ledger_values[column]
    return -1


@hot_equation
def _conditions(plant: Plant, settings: Settings, series: Series, row: int) -> Conditions:
    channel, air = plant.receiver.channel, series.air[row] + ZERO_C
    light = series.dni[row] * settings.aperture * settings.transmittance
    # The sun is worth collecting once the cells would pay for the loop's pumps.
    running = ramp(light * channel.efficiency / settings.loop_power, 1.0, 2.0)
    return Conditions(
        running,
        light / (plant.rows * channel.length),
        air,
        swinbank_sky_temp(air),
        wind_coefficient(series.wind[row]),
        series.draw[row],
        liquid_enthalpy(plant.loop, series.mains[row]),
    )


@hot_equation
def _still_energy(bodies: Any) -> float:
    total = 0.0
    for i in range(1, len(bodies)):
        total += bodies[i].energy
    return total


@hot_equation
def _overshoots(plant: Plant, state: Any, trial: Any) -> bool:
    if trial[0].temp > max(plant.tank_limit + OVERSHOOT, state[0].temp):
        return True
    return plant.still.effects > 0 and trial[1].temp > max(plant.well.boiling_temp, state[1].temp)


@hot_equation
def _within(shift: float, value: float, slope: float, most: float) -> float:
    """The shift, cut short where a linear flow would leave the range from 0 to `most`."""
    reached = value + slope * shift
    return shift if 0.0 <= reached <= most or slope == 0.0 else (min(max(reached, 0.0), most) - value) / slope


@hot_equation
def _advance(
    plant: Plant, now: Conditions, flows: Flows, state: Any, trial: Any, seconds: float, work: Work
) -> Means:
    """Take each flow at the step's mean temperatures, and move that energy from one body to the other."""
    still, shift = plant.still, state[0].shift
    row, slope, offered = flows.row, flows.row_slope, now.light * plant.receiver.channel.length
    receiver_shift = _within(shift, row.light, slope.light, offered)
    receiver_shift = _within(receiver_shift, row.electricity, slope.electricity, offered)
    heat = plant.rows * now.running * (row.heat + slope.heat * receiver_shift)
    hot_water = flows.hot_water[0] + flows.hot_water[1] * shift
    hot_water = min(max(hot_water, 0.0), flows.hot_water[0] + flows.auxiliary)
    lost = flows.tank_loss + plant.tank_conductance * shift
    to_still = base = outside = wall = 0.0
    if still.effects:
        to_still = max(at_shift(flows.to_still, shift, state[1].shift), 0.0)
        base = flows.base_loss + still.base_conductance * state[1].shift
        arriving = to_still - base
        for i in range(1, still.effects + 1):
            basin, cover_shift = state[i], state[i + 1].shift
            dry = at_shift(Slope(basin.dry, basin.dry_warm, basin.dry_cool), basin.shift, cover_shift)
            vapour = at_shift(
                Slope(basin.vapour, basin.vapour_warm, basin.vapour_cool), basin.shift, cover_shift
            )
            vapour = max(vapour + extra_vapour(work.arrears, i, seconds), 0.0)
            leaving = dry + vapour * basin.released
            trial[i].energy = basin.energy + seconds * (
                arriving - leaving + vapour * (flows.preheat - basin.carried)
            )
            work.distilled[0, i], arriving = vapour * seconds, leaving
        glass = state[still.effects + 1]
        outside = flows.glass_loss[0] + flows.glass_loss[1] * glass.shift
        wall = flows.wall[0] + flows.wall[1] * glass.shift
        trial[still.effects + 1].energy = glass.energy + seconds * (arriving - outside - wall)
    trial[0].energy = state[0].energy + seconds * (heat - to_still - hot_water - lost)
    return Means(receiver_shift, heat, to_still, hot_water, lost, base, outside, wall)
