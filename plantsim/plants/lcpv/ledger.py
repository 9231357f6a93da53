"""Books the concentrator's energy, water and salt, one weather row at a time."""

from typing import Any, NamedTuple

import numpy as np

from plantsim.base.jit import hot_equation
from plantsim.base.units import HOUR, KWH, LITRE, ZERO_C, Array
from plantsim.components.still import salinity_after
from plantsim.physics.evaporation import DUNKLE_LIMIT, brine_activity
from plantsim.physics.water import quality, temperature
from plantsim.plants.lcpv.evaporation_error import Arrears
from plantsim.plants.lcpv.network import Conditions, Flows, Plant

COLUMNS = """
    incident_kwh off_sun_kwh defocused_kwh lens_loss_kwh cell_light_kwh electricity_kwh receiver_loss_kwh
    heat_collected_kwh still_heat_kwh tank_heat_kwh hot_water_kwh auxiliary_kwh tank_loss_kwh tank_stored_kwh
    glass_loss_kwh base_loss_kwh wall_return_kwh drain_heat_kwh still_stored_kwh evaporation_kwh
    balance_error_kwh
    loop_pump_kwh well_pump_kwh pump_kwh distillate_l feed_l brine_l salt_in_kg salt_out_kg salt_stored_kg
    cell_temp_c cell_temp_max_c outlet_temp_c tank_temp_c tank_temp_max_c basin_temp_c basin_temp_max_c
    glass_temp_c pump_hours boiling_hours freeze_risk_hours
""".split()  # noqa: SIM905
LEDGER = np.dtype([(name, "f8") for name in COLUMNS])
NOTES = np.dtype([(name, "f8") for name in ("driest", "coldest_inlet", "warmest_inlet", "hot_basin_hours")])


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
    arrears: Arrears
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


@hot_equation
def book_step(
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
        taken = row.light + slope.light * shift
        turned_away = now.light * plant.receiver.channel.length - taken
        ledger.cell_light_kwh += rows * taken * kwh
        ledger.defocused_kwh += rows * max(turned_away, 0.0) / settings.transmittance * kwh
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
def note_peaks(plant: Plant, now: Conditions, state: Any, flows: Flows, work: Work) -> None:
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
def book_water(plant: Plant, work: Work) -> bool:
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
def close_row(settings: Settings, now: Conditions, dni: float, ledger: Any) -> None:
    """The optics and the pumps of a weather row, and its energy balance."""
    ledger.incident_kwh = dni * settings.aperture * settings.seconds / KWH
    focused = ledger.cell_light_kwh / settings.transmittance
    ledger.off_sun_kwh = ledger.incident_kwh * (1.0 - now.running)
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
