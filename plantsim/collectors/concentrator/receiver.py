"""The concentrator's receiver: a strip of cells on a water channel, marched in enthalpy."""

import math
from typing import NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.collectors.concentrator.keys import Lenses, Receiver
from plantsim.compiling.marks import equation, hot_equation
from plantsim.physics.boiling import boiling_coefficient, joined_coefficient, subcooled_coefficient
from plantsim.physics.convection import Duct, film_coefficient, rectangular_duct, round_duct
from plantsim.physics.water import Fluid, Water, liquid, liquid_temp, quality, steam

REFERENCE_TEMP = 293.15  # K, of the cell's efficiency
# Columns of the profile that `march` can fill, one row a segment.
PROFILE = ("bulk", "cell", "film", "electricity", "heat", "loss", "outlet_enthalpy")
MOST_ROUNDS, SETTLED = 40, 1e-5  # of a boiling coefficient and its flux


class Channel(NamedTuple):
    """One row, in SI."""

    duct: Duct
    length: float
    segments: int
    dittus_boelter: bool
    transfer_width: float  # if all of the wall were as warm as that under the cells
    loss: float  # W/K per metre
    efficiency: float
    efficiency_drop: float
    absorptance: float
    cell_width: float
    bond: float  # K m/W
    fin: float  # W/K: the wall's conductivity times its thickness; 0 where it is not taken as a fin
    subcooled: bool


class Local(NamedTuple):
    """The state at one place along the channel. Powers are per metre."""

    bulk: float
    cell: float
    film: float  # W/m²K
    width: float  # that passes the heat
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
    is_fin = not receiver.transfer_width_m and array.cell_width_m < duct.perimeter
    return Channel(
        duct=duct,
        length=array.length_m,
        segments=receiver.segments,
        dittus_boelter=receiver.correlation == "dittus-boelter",
        transfer_width=receiver.transfer_width_m or duct.perimeter,
        loss=receiver.loss_w_m2k * duct.perimeter,
        efficiency=array.cell_efficiency,
        efficiency_drop=array.efficiency_drop_per_k,
        absorptance=array.cell_absorptance,
        cell_width=array.cell_width_m,
        bond=receiver.bond_m2k_w / array.cell_width_m,
        fin=receiver.wall_w_mk * receiver.wall_thickness_m if is_fin else 0.0,
        subcooled=receiver.subcooled_boiling,
    )


@equation
def in_spectrum(channel: Channel, factor: float) -> Channel:
    """With cells that give this share of their electricity."""
    return Channel(
        channel.duct,
        channel.length,
        channel.segments,
        channel.dittus_boelter,
        channel.transfer_width,
        channel.loss,
        channel.efficiency * factor,
        channel.efficiency_drop * factor,
        channel.absorptance,
        channel.cell_width,
        channel.bond,
        channel.fin,
        channel.subcooled,
    )


def wall_temp(channel: Channel, cell: Array, heat: Array) -> Array:
    """Under cells at `cell` K, which give the water `heat` W/m."""
    return cell - channel.bond * np.maximum(heat, 0.0)


@hot_equation
def cell_efficiency(channel: Channel, temp: float) -> float:
    line = channel.efficiency - channel.efficiency_drop * (temp - REFERENCE_TEMP)
    return min(max(line, 0.0), channel.absorptance)


@hot_equation
def transfer_width(channel: Channel, film: float) -> float:
    """The wall beside the cells is two fins, which meet behind the channel."""
    if channel.fin == 0.0:
        return channel.transfer_width
    beside = channel.transfer_width - channel.cell_width
    z = 0.5 * beside * math.sqrt(film / channel.fin)
    return channel.cell_width + beside * math.tanh(z) / z


@hot_equation
def _balance(channel: Channel, light: float, air: float, bulk: float, film: float, width: float) -> Local:
    """Solve the cell's temperature and efficiency together: both are linear, so there is a closed form."""
    loss = channel.loss * (bulk - air)
    conductance, absorbed = film * width, light * channel.absorptance
    if channel.bond > 0.0:
        conductance = 1.0 / (1.0 / conductance + channel.bond)
    margin = conductance - light * channel.efficiency_drop
    shed = max(loss, 0.0)  # Heat gained from the air does not pass the cells.
    heat_at_bulk = light * (channel.absorptance - cell_efficiency(channel, bulk)) - shed
    rise = max(absorbed - shed, 0.0) / conductance  # if the cell were too hot to give anything
    if heat_at_bulk <= 0.0:
        rise = 0.0
    elif margin > 0.0:
        rise = min(rise, heat_at_bulk / margin)
    electricity = light * cell_efficiency(channel, bulk + rise)
    return Local(bulk, bulk + rise, film, width, electricity, absorbed - electricity - loss, loss)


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
    duct, rule, plain = channel.duct, channel.dittus_boelter, math.inf
    if phase != 1:
        plain = film_coefficient(duct, fluid, flow, rule)
    width = channel.transfer_width if phase == 1 else transfer_width(channel, plain)
    local = _balance(channel, light, air, fluid.temp, plain, width)
    if phase == 2 or (phase == 0 and not channel.subcooled):
        return local
    # The coefficient depends on the flux. Unless the wall is a fin, that hardly depends on it in turn.
    for _ in range(MOST_ROUNDS if channel.fin > 0.0 or channel.subcooled else 2):
        flux = local.heat / local.width
        if phase == 0:
            film = subcooled_coefficient(duct, water, fluid, flow, plain, flux)
        elif channel.subcooled:
            film = joined_coefficient(duct, water, flow, quality(water, h), flux, rule)
        else:
            film = boiling_coefficient(duct, water, flow, quality(water, h), flux)
        if film == local.film:
            break
        settled = abs(film - local.film) < SETTLED * film
        local = _balance(channel, light, air, fluid.temp, film, transfer_width(channel, film))
        if settled:
            break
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
            guess = _balance(channel, light, air, fluid.temp, local.film, local.width).heat * reach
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
