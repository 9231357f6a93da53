"""The concentrator's receiver: a strip of cells on a water channel, marched in enthalpy."""

import math
from typing import NamedTuple

from plantsim.base.units import Array
from plantsim.collectors.concentrator.keys import Lenses, Receiver
from plantsim.compiling.marks import equation, hot_equation
from plantsim.physics.boiling import boiling_coefficient
from plantsim.physics.convection import Duct, film_coefficient, rectangular_duct, round_duct
from plantsim.physics.water import Fluid, Water, liquid, liquid_temp, quality, steam

REFERENCE_TEMP = 293.15  # K, of the cell's efficiency
# Columns of the profile that `march` can fill, one row a segment.
PROFILE = ("bulk", "cell", "film", "electricity", "heat", "loss", "outlet_enthalpy")


class Channel(NamedTuple):
    """One row, in SI."""

    duct: Duct
    length: float
    segments: int
    dittus_boelter: bool
    transfer_width: float
    loss: float  # W/K per metre
    efficiency: float
    efficiency_drop: float


class Local(NamedTuple):
    """The state at one place along the channel. Powers are per metre."""

    bulk: float
    cell: float
    film: float  # W/m²K
    electricity: float
    heat: float
    loss: float


class Row(NamedTuple):
    """A whole row. Powers are in W; `bulk` and `cell` are means along it."""

    electricity: float
    heat: float
    loss: float
    cell: float
    peak: float
    bulk: float
    outlet_enthalpy: float


def channel_of(array: Lenses, receiver: Receiver) -> Channel:
    bore = receiver.diameter_m
    duct = round_duct(bore) if bore else rectangular_duct(receiver.width_m, receiver.height_m)
    return Channel(
        duct=duct,
        length=array.length_m,
        segments=receiver.segments,
        dittus_boelter=receiver.correlation == "dittus-boelter",
        transfer_width=receiver.transfer_width_m or duct.perimeter,
        loss=receiver.loss_w_m2k * duct.perimeter,
        efficiency=array.cell_efficiency,
        efficiency_drop=array.efficiency_drop_per_k,
    )


@hot_equation
def cell_efficiency(channel: Channel, temp: float) -> float:
    return max(channel.efficiency - channel.efficiency_drop * (temp - REFERENCE_TEMP), 0.0)


@hot_equation
def _balance(channel: Channel, light: float, air: float, bulk: float, film: float) -> Local:
    """Solve the cell's temperature and efficiency together: both are linear, so there is a closed form."""
    loss = channel.loss * (bulk - air)
    conductance = film * channel.transfer_width
    margin = conductance - light * channel.efficiency_drop
    shed = max(loss, 0.0)  # Heat gained from the air does not pass the cells.
    heat_at_bulk = light * (1.0 - cell_efficiency(channel, bulk)) - shed
    rise = max(light - shed, 0.0) / conductance  # if the cell were too hot to give anything
    if heat_at_bulk <= 0.0:
        rise = 0.0
    elif margin > 0.0:
        rise = min(rise, heat_at_bulk / margin)
    electricity = light * cell_efficiency(channel, bulk + rise)
    return Local(bulk, bulk + rise, film, electricity, light - electricity - loss, loss)


@hot_equation
def _fluid(water: Water, enthalpy: float, phase: int) -> Fluid:
    """Phases are 0 for liquid, 1 for boiling and 2 for steam."""
    if phase == 0:
        return liquid(water, liquid_temp(water, enthalpy))
    return Fluid(water.boiling_temp, 0.0, math.inf, 0.0, 0.0) if phase == 1 else steam(water, enthalpy)


@hot_equation
def _phase(water: Water, enthalpy: float) -> int:
    return int(enthalpy >= water.liquid_enthalpy) + int(enthalpy > water.vapour_enthalpy)


@equation
def _local(
    channel: Channel, water: Water, flow: float, light: float, air: float, h: float, phase: int
) -> Local:
    fluid = _fluid(water, h, phase)
    if phase != 1:
        film = film_coefficient(channel.duct, fluid, flow, channel.dittus_boelter)
        return _balance(channel, light, air, fluid.temp, film)
    local = _balance(channel, light, air, fluid.temp, math.inf)
    for _ in range(2):  # The coefficient depends on the flux, which hardly depends on it in turn.
        flux = local.heat / channel.transfer_width
        film = boiling_coefficient(channel.duct, water, flow, quality(water, h), flux)
        local = _balance(channel, light, air, fluid.temp, film)
    return local


@equation
def march(
    channel: Channel,
    water: Water,
    flow: float,
    inlet_enthalpy: float,
    light: float,
    air: float,
    profile: Array,
) -> Row:
    """The steady state of a row, for `flow` kg/s and `light` W/m on the cells. `profile` may have no rows.

    Each segment is solved at its middle. One in which the phase changes is split there, so that results
    move smoothly as boiling spreads. The peak also looks at the ends of the row and of each phase.
    """
    h, phase = inlet_enthalpy, _phase(water, inlet_enthalpy)
    local = _local(channel, water, flow, light, air, h, phase)
    peak, segment = local.cell, channel.length / channel.segments
    total_electricity = total_loss = total_cell = total_bulk = 0.0
    for index in range(channel.segments):
        left, start = segment, h
        electricity = loss = cell = bulk = film = 0.0
        for piece in range(4):
            low = (-math.inf, water.liquid_enthalpy, water.vapour_enthalpy)[phase]
            high = (water.liquid_enthalpy, water.vapour_enthalpy, math.inf)[phase]
            # The loss is taken implicitly, and leans to the outlet in a trickle that it dominates.
            fluid = _fluid(water, h, phase)
            loss_slope, reach = channel.loss / fluid.heat_capacity, left / flow
            lean = (1.0 + loss_slope * reach) / (2.0 + loss_slope * reach)
            reach /= 1.0 + lean * loss_slope * reach
            guess = _balance(channel, light, air, fluid.temp, local.film).heat * reach
            middle = lean * min(max(guess, low - h), high - h)
            local = _local(channel, water, flow, light, air, h + middle, phase)
            free = h + (local.heat + loss_slope * middle) * reach
            end = min(max(free, low), high) if piece < 3 else free
            extra_loss = loss_slope * (lean * (end - h) - middle)
            length = left if end == free else flow * (end - h) / (local.heat - extra_loss)
            electricity += local.electricity * length
            loss += (local.loss + extra_loss) * length
            cell += local.cell * length
            bulk += local.bulk * length
            film += local.film * length
            h, left, peak = end, left - length, max(peak, local.cell)
            if end == free:
                break
            after = phase + (1 if free > end else -1)
            single_phase = after if phase == 1 else phase
            peak = max(peak, _local(channel, water, flow, light, air, h, single_phase).cell)
            phase = after
        if index < profile.shape[0]:
            values = (
                bulk / segment,
                cell / segment,
                film / segment,
                electricity,
                flow * (h - start),
                loss,
                h,
            )
            for column in range(len(values)):
                profile[index, column] = values[column]
        total_electricity += electricity
        total_loss += loss
        total_cell += cell
        total_bulk += bulk
    peak = max(peak, _local(channel, water, flow, light, air, h, phase).cell)
    heat = flow * (h - inlet_enthalpy)
    return Row(
        total_electricity, heat, total_loss, total_cell / channel.length, peak, total_bulk / channel.length, h
    )
