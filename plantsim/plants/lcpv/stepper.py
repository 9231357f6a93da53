"""Advances the concentrator plant through the weather, and books every flow."""

import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.jit import hot_equation, kernel
from plantsim.base.units import HOUR, KWH, LITRE, ZERO_C, Array
from plantsim.components.still import salinity_after
from plantsim.physics.chain import next_step, solve_shifts, step_error
from plantsim.physics.convection import ramp
from plantsim.physics.evaporation import DUNKLE_LIMIT, Slope, at_shift, brine_activity
from plantsim.physics.surroundings import swinbank_sky_temp, wind_coefficient
from plantsim.physics.water import liquid_enthalpy, quality, temperature
from plantsim.plants.lcpv.network import Conditions, Flows, Plant, linearise, set_effects, set_temperatures

OVERSHOOT = 0.3  # K past a limit, at which a step is taken again
VAPOUR_SCALE = 5.0  # K of error that a miss as large as the evaporation itself counts for
FAINT_VAPOUR = 5e-6  # kg/m²s, below which evaporation needs no relative accuracy
STEP_BUDGET = 100_000  # tries in one weather row beyond the least number, before a design counts as too stiff

COLUMNS = """
    incident_kwh off_sun_kwh defocused_kwh lens_loss_kwh cell_light_kwh electricity_kwh receiver_loss_kwh
    heat_collected_kwh still_heat_kwh tank_heat_kwh hot_water_kwh auxiliary_kwh tank_loss_kwh tank_stored_kwh
    glass_loss_kwh base_loss_kwh wall_return_kwh drain_heat_kwh still_stored_kwh evaporation_kwh balance_error_kwh
    loop_pump_kwh well_pump_kwh pump_kwh distillate_l feed_l brine_l salt_in_kg salt_out_kg salt_stored_kg
    cell_temp_c cell_temp_max_c outlet_temp_c tank_temp_c tank_temp_max_c basin_temp_c basin_temp_max_c
    glass_temp_c pump_hours boiling_hours freeze_risk_hours
""".split()  # noqa: SIM905
LEDGER = np.dtype([(name, "f8") for name in COLUMNS])
NOTES = np.dtype(
    [(name, "f8") for name in ("driest", "coldest_inlet", "warmest_inlet", "hot_basin_hours", "steps")]
)


class Series(NamedTuple):
    """One value a weather row."""

    dni: Array
    air: Array  # °C
    wind: Array
    draw: Array
    mains: Array  # K


class Settings(NamedTuple):
    seconds: float  # of a weather row
    longest_step: float
    tolerance: float
    aperture: float
    transmittance: float
    loop_power: float  # W
    well_work: float  # J/kg pumped


class Work(NamedTuple):
    """The kernel's memory."""

    bodies: Any  # the state, and a trial of the next
    salinity: Array
    activity: Array
    distilled: Array  # kg from each basin in the trial step, and (second row) so far in the weather row
    ledger: Any  # one record, for the current weather row
    ledger_values: Array  # the same memory, as numbers
    notes: Any  # one record, for the warnings


class Means(NamedTuple):
    """The means over a step, in W, of the flows that are not linear throughout."""

    receiver_shift: float  # K: the tank's shift, cut short where the light would leave its bounds
    heat: float
    to_still: float
    hot_water: float
    tank_loss: float
    base_loss: float
    glass_loss: float
    wall: float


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
        _note_peaks(plant, now, state, flows, work)
        left, tolerance, extra_tries = settings.seconds, settings.tolerance, -int(settings.seconds / settings.longest_step)
        while left > 0.0:
            seconds = left / math.ceil(left / min(wanted, settings.longest_step) - 1e-9)
            solve_shifts(state, seconds)
            means = _advance(plant, now, flows, state, trial, seconds, work.distilled)
            set_temperatures(plant, trial)
            set_effects(plant, trial, work.activity)
            new_flows = linearise(plant, now, trial)
            error = max(step_error(state, trial, seconds), _vapour_error(plant, state, trial))
            if _overshoots(plant, state, trial):
                error = max(error, 4.0 * tolerance)
            wanted = max(next_step(seconds, error, tolerance), 1e-9)
            if error <= tolerance:
                _book(plant, settings, now, flows, means, state, seconds, work)
                state, trial, flows, left = trial, state, new_flows, left - seconds
                _note_peaks(plant, now, state, flows, work)
            extra_tries += 1
            work.notes[0].steps += 1
            if extra_tries > STEP_BUDGET:
                return row
            if extra_tries > 0 and extra_tries % 64 == 0:
                # Steps may be hopping to and fro across a control's edge. Shorter ones settle between.
                tolerance = max(0.5 * tolerance, 1e-3 * settings.tolerance)
        ledger.tank_stored_kwh = (state[0].energy - tank_before) / KWH
        ledger.still_stored_kwh = (_still_energy(state) - still_before) / KWH
        if _book_water(plant, work):
            set_effects(plant, state, work.activity)
        _close(settings, now, series.dni[row], ledger)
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
def _vapour_error(plant: Plant, state: Any, trial: Any) -> float:
    """How far evaporation is from its forecast, as an error in K.

    A cool still evaporates little, so an error in its distillate would not show in its temperatures.
    """
    miss, scale = 0.0, FAINT_VAPOUR * plant.still.area
    for i in range(1, plant.still.effects + 1):
        old, new = state[i], trial[i]
        vapour = Slope(old.vapour, old.vapour_warm, old.vapour_cool)
        miss += abs(new.vapour - at_shift(vapour, new.temp - old.temp, trial[i + 1].temp - state[i + 1].temp))
        scale += max(old.vapour, new.vapour)
    return VAPOUR_SCALE * miss / scale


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
    plant: Plant, now: Conditions, flows: Flows, state: Any, trial: Any, seconds: float, distilled: Array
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
            vapour = max(vapour, 0.0)
            leaving = dry + vapour * basin.released
            trial[i].energy = basin.energy + seconds * (
                arriving - leaving + vapour * (flows.preheat - basin.carried)
            )
            distilled[0, i], arriving = vapour * seconds, leaving
        glass = state[still.effects + 1]
        outside = flows.glass_loss[0] + flows.glass_loss[1] * glass.shift
        wall = flows.wall[0] + flows.wall[1] * glass.shift
        trial[still.effects + 1].energy = glass.energy + seconds * (arriving - outside - wall)
    trial[0].energy = state[0].energy + seconds * (heat - to_still - hot_water - lost)
    return Means(receiver_shift, heat, to_still, hot_water, lost, base, outside, wall)


@hot_equation
def _book(
    plant: Plant,
    settings: Settings,
    now: Conditions,
    flows: Flows,
    means: Means,
    state: Any,
    seconds: float,
    work: Work,
) -> None:
    ledger, still, shift = work.ledger[0], plant.still, means.receiver_shift
    kwh, share, hours = seconds / KWH, seconds / settings.seconds, seconds / HOUR
    tank_temp = state[0].temp + state[0].shift
    ledger.hot_water_kwh += means.hot_water * kwh
    ledger.auxiliary_kwh += (flows.hot_water[0] + flows.auxiliary - means.hot_water) * kwh
    ledger.tank_loss_kwh += means.tank_loss * kwh
    ledger.tank_temp_c += (tank_temp - ZERO_C) * share
    cell_temp, outlet_temp, coldest = now.air, tank_temp, tank_temp
    if now.running > 0.0:
        row, slope, rows = flows.row, flows.row_slope, plant.rows * now.running
        ledger.cell_light_kwh += rows * (row.light + slope.light * shift) * kwh
        ledger.electricity_kwh += rows * (row.electricity + slope.electricity * shift) * kwh
        ledger.receiver_loss_kwh += rows * (row.loss + slope.loss * shift) * kwh
        ledger.heat_collected_kwh += means.heat * kwh
        ledger.still_heat_kwh += means.to_still * kwh
        outlet = flows.outlet_enthalpy[0] + flows.outlet_enthalpy[1] * shift
        ledger.boiling_hours += now.running * hours if outlet > plant.loop.liquid_enthalpy else 0.0
        cell_temp += now.running * (row.cell + slope.cell * shift - now.air)
        outlet_temp = temperature(plant.loop, outlet)
    ledger.cell_temp_c += (cell_temp - ZERO_C) * share
    ledger.outlet_temp_c += (outlet_temp - ZERO_C) * share
    if still.effects:
        distillate = 0.0
        for i in range(1, still.effects + 1):
            mass = work.distilled[0, i]
            work.distilled[1, i] += mass
            distillate += mass
            ledger.evaporation_kwh += mass * state[i].latent / KWH
            ledger.drain_heat_kwh += mass * state[i].carried / KWH
            coldest = min(coldest, state[i].temp + state[i].shift)
        basin_temp, glass = state[1].temp + state[1].shift, state[still.effects + 1]
        ledger.base_loss_kwh += means.base_loss * kwh
        ledger.glass_loss_kwh += means.glass_loss * kwh
        ledger.wall_return_kwh += means.wall * kwh - distillate * flows.preheat / KWH
        ledger.basin_temp_c += (basin_temp - ZERO_C) * share
        ledger.glass_temp_c += (glass.temp + glass.shift - ZERO_C) * share
        pumped = (
            now.running * still.wall_flow * seconds + (1.0 - flows.wall_share) * still.feed_ratio * distillate
        )
        ledger.well_pump_kwh += pumped * settings.well_work / KWH
        work.notes[0].hot_basin_hours += hours if basin_temp > DUNKLE_LIMIT else 0.0
    standing_in_frost = 1.0 - now.running if now.air < ZERO_C else 0.0
    ledger.freeze_risk_hours += hours * (1.0 if coldest < ZERO_C else standing_in_frost)


@hot_equation
def _note_peaks(plant: Plant, now: Conditions, state: Any, flows: Flows, work: Work) -> None:
    ledger, notes, tank_temp = work.ledger[0], work.notes[0], state[0].temp
    ledger.tank_temp_max_c = max(ledger.tank_temp_max_c, tank_temp - ZERO_C)
    ledger.cell_temp_max_c = max(ledger.cell_temp_max_c, flows.row.peak - ZERO_C)
    if plant.still.effects:
        ledger.basin_temp_max_c = max(ledger.basin_temp_max_c, state[1].temp - ZERO_C)
    if now.running > 0.0:
        notes.driest = max(notes.driest, quality(plant.loop, flows.outlet_enthalpy[0]))
        notes.coldest_inlet = min(notes.coldest_inlet, tank_temp)
        notes.warmest_inlet = max(notes.warmest_inlet, tank_temp)


@hot_equation
def _book_water(plant: Plant, work: Work) -> bool:
    """Feed, brine and salt, once a weather row. Returns whether a brine's vapour pressure changed."""
    ledger, still, changed = work.ledger[0], plant.still, False
    litres = 1.0 / (LITRE * still.well_density)
    for i in range(1, still.effects + 1):
        distillate, work.distilled[1, i] = work.distilled[1, i], 0.0
        feed, brine = distillate * still.feed_ratio, distillate * (still.feed_ratio - 1.0)
        salinity = salinity_after(still, work.salinity[i], feed, brine)
        ledger.distillate_l += distillate * litres
        ledger.feed_l += feed * litres
        ledger.brine_l += brine * litres
        ledger.salt_in_kg += feed * still.well_salinity / 1000.0
        ledger.salt_out_kg += brine * salinity / 1000.0
        ledger.salt_stored_kg += still.mass * (salinity - work.salinity[i]) / 1000.0
        work.salinity[i], activity = salinity, brine_activity(salinity)
        if abs(activity - work.activity[i]) > 1e-7:
            work.activity[i], changed = activity, True
    return changed


@hot_equation
def _close(settings: Settings, now: Conditions, dni: float, ledger: Any) -> None:
    """The optics and the pumps of a weather row, and its energy balance."""
    ledger.incident_kwh = dni * settings.aperture * settings.seconds / KWH
    focused = ledger.cell_light_kwh / settings.transmittance
    ledger.off_sun_kwh = ledger.incident_kwh * (1.0 - now.running)
    turned_away = ledger.incident_kwh * now.running - focused
    ledger.defocused_kwh = turned_away if abs(turned_away) > 1e-12 * ledger.incident_kwh else 0.0
    ledger.lens_loss_kwh = focused * (1.0 - settings.transmittance)
    ledger.tank_heat_kwh = ledger.heat_collected_kwh - ledger.still_heat_kwh
    ledger.pump_hours = now.running * settings.seconds / HOUR
    ledger.loop_pump_kwh = now.running * settings.loop_power * settings.seconds / KWH
    ledger.pump_kwh = ledger.loop_pump_kwh + ledger.well_pump_kwh
    optics = ledger.off_sun_kwh + ledger.defocused_kwh + ledger.lens_loss_kwh
    tank = ledger.hot_water_kwh + ledger.tank_loss_kwh + ledger.tank_stored_kwh
    still = ledger.glass_loss_kwh + ledger.base_loss_kwh + ledger.wall_return_kwh + ledger.drain_heat_kwh
    receiver = ledger.electricity_kwh + ledger.receiver_loss_kwh
    ledger.balance_error_kwh = ledger.incident_kwh - (
        optics + receiver + tank + still + ledger.still_stored_kwh
    )
