"""The flows of a tank's layers: the loss to the room, and what passes between them.

    m c dT_j/dt = ṁ c (T_face,in − T_face,out) + (k A/Δz)(T_j+1 − 2 T_j + T_j−1) − UA_j (T_j − T_room)

Water crosses a face at the temperature of the layer that it leaves. A layer that is colder than the one
below mixes with it: for the coming step the two are tied by a conductance so large that they move as one.
If they begin to cool within that step, the tie takes the upper one down too. That is a small error unless
a valve steers by the top, so there the top's tie is a flow of its own, which only passes heat upwards.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import LITRE, ZERO_C, Array
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import MOST_BODIES, OUTSIDE, SLOPES, put
from plantsim.engine.wiring import Wiring
from plantsim.heat.stage import TankPorts
from plantsim.heat.tank_keys import MOST_LAYERS, TankKeys
from plantsim.parts.trace import Flow

MIXING_SECONDS = 0.05  # in which two tied layers even out
_MOST_OUTER_FLOWS = 16


class Layers(NamedTuple):
    """Terms of one sort have consecutive numbers, and each field holds the first."""

    layers: int
    bottom: int
    room_temp: float
    loss_conductance: Array  # W/K, by layer
    loss: int
    conductance: float  # W/K across a face
    mixing: float  # kg/s to and fro between tied layers
    face: int  # heat upwards
    top_tie: int  # the last face, or a flow beside it
    circuits: int
    circuit: Any  # by circuit: its term, and the layers that it leaves and enters
    scale: Array
    ring: int  # the heat that a circuit carries from the one to the other
    reaches: int  # stretches of the tank between ports
    crossing: Array  # by reach and circuit: kg/s upwards for each unit of the circuit's term
    rising: int  # kg/s upwards in a reach
    reach_of: Any  # by face
    outer_flows: int
    outer: Any  # by flow of another part: its term, source and target
    gain: Array  # work space: W by body, before any are tied
    pool: Array
    pool_start: Any


def wire_layers(plant: Wiring, tank: TankPorts, keys: TankKeys, loss_arrow: Flow) -> None:
    layers, count = tank.layers, len(tank.layers)
    if count == 1:
        plant.loss(layers[0], keys.conductance, keys.room_temp_c + ZERO_C, loss_arrow)
        return
    circuits = [circuit for circuit in tank.circuits if circuit.leaves != circuit.enters]
    outer = [
        (number, term.source, term.target)
        for number, term in enumerate(plant.terms, MOST_BODIES)
        if term.source in layers or term.target in layers
    ]
    shares = np.full(count, keys.height_ratio / count)  # of the surface: the side, then the two ends
    np.add.at(shares, [0, -1], 0.25)
    diameter = (4 * keys.volume_l * LITRE / (math.pi * keys.height_ratio)) ** (1 / 3)
    crossings = [
        tuple(each.scale * ((each.enters <= below) - (each.leaves <= below)) for each in circuits)
        for below in layers[:-1]
    ]
    reaches = list(dict.fromkeys(crossings))
    losses = [plant.flow(layer, OUTSIDE, layer, book=loss_arrow) for layer in layers]
    rings = [plant.flow(each.leaves, each.enters, each.leaves, each.term) for each in circuits]
    rising = [plant.term(*(each.term for each in circuits)) for _ in reaches]
    reach_of = [reaches.index(crossing) for crossing in crossings]
    faces = [
        plant.flow(low, low + 1, low, low + 1, rising[at]) for low, at in zip(layers, reach_of, strict=False)
    ]
    top_tie = faces[-1]
    if tank.steers_loop:
        top_tie = plant.flow(*layers[-2:], *layers[-2:], low=0.0)
    constants = Layers(
        layers=count,
        bottom=layers[0],
        room_temp=keys.room_temp_c + ZERO_C,
        loss_conductance=_padded(keys.conductance * shares / shares.sum(), (MOST_LAYERS,)),
        loss=losses[0],
        conductance=keys.conductivity_w_mk * math.pi * diameter / 4 * count / keys.height_ratio,
        mixing=plant.bodies[layers[0] - 1].mass / MIXING_SECONDS
        + 1000 * sum(each.scale for each in circuits),
        face=faces[0],
        top_tie=top_tie,
        circuits=len(circuits),
        circuit=_padded([(each.term, each.leaves, each.enters) for each in circuits], (SLOPES, 3), np.uint16),
        scale=_padded([each.scale for each in circuits], (SLOPES,)),
        ring=min(rings, default=OUTSIDE),
        reaches=len(reaches),
        crossing=_padded(reaches, (2 * SLOPES, SLOPES)),
        rising=rising[0],
        reach_of=_padded(reach_of, (MOST_LAYERS,), np.uint16),
        outer_flows=len(outer),
        outer=_padded(outer, (_MOST_OUTER_FLOWS, 3), np.uint16),
        gain=np.zeros(MOST_BODIES),
        pool=np.zeros(MOST_LAYERS),
        pool_start=np.zeros(MOST_LAYERS + 1, np.int64),
    )
    plant.add(constants, _stratified)


def _padded(rows: Any, shape: tuple[int, ...], sort: Any = float) -> Any:
    given, padded = np.array(rows, sort), np.zeros(shape, sort)
    if given.size:
        padded[tuple(map(slice, given.shape))] = given
    return padded


@hot_equation
def tank_loss(conductance: float, temp: float, room_temp: float) -> float:
    """Heat lost to the room, in W."""
    return conductance * (temp - room_temp)


@hot_equation
def _lose(tank: Layers, net: Any, layer: int) -> float:
    conductance = tank.loss_conductance[layer]
    lost = tank_loss(conductance, net.value[tank.bottom + layer], tank.room_temp)
    put(net, tank.loss + layer, lost, (conductance,))
    return lost


def _stratified(tank: Layers, net: Any) -> None:
    for layer in range(tank.layers):
        tank.gain[tank.bottom + layer] = -_lose(tank, net, layer)
    for number in range(tank.outer_flows):
        _pass(tank, tank.outer[number, 1], tank.outer[number, 2], net.value[tank.outer[number, 0]])
    stirring = 0.0  # kg/s
    for number in range(tank.circuits):
        leaves, scale = tank.circuit[number, 1], tank.scale[number]
        flow, enthalpy = scale * net.value[tank.circuit[number, 0]], net.enthalpy[leaves]
        put(net, tank.ring + number, flow * enthalpy, (flow * net.heat_capacity[leaves], scale * enthalpy))
        _pass(tank, leaves, tank.circuit[number, 2], flow * enthalpy)
        stirring += flow
    for reach in range(tank.reaches):
        rising = 0.0
        for number in range(tank.circuits):
            rising += tank.crossing[reach, number] * net.value[tank.circuit[number, 0]]
            net.slope[SLOPES * (tank.rising + reach) + number] = tank.crossing[reach, number]
        net.value[tank.rising + reach] = rising
    put(net, tank.top_tie, 0.0, (0.0, 0.0))
    from_below = 0.0
    for face in range(tank.layers - 1):
        low, rising = tank.bottom + face, net.value[tank.rising + tank.reach_of[face]]
        enthalpy = net.enthalpy[low if rising > 0.0 else low + 1]
        heat = rising * enthalpy + tank.conductance * (net.value[low] - net.value[low + 1])
        by_low = max(rising, 0.0) * net.heat_capacity[low] + tank.conductance
        by_high = min(rising, 0.0) * net.heat_capacity[low + 1] - tank.conductance
        put(net, tank.face + face, heat, (by_low, by_high, enthalpy))
        tank.gain[low], from_below = tank.gain[low] + from_below - heat, heat
    tank.gain[tank.bottom + tank.layers - 1] += from_below
    _tie(tank, net, stirring)


@hot_equation
def _pass(tank: Layers, source: int, target: int, heat: float) -> None:
    tank.gain[source] -= heat
    tank.gain[target] += heat


@hot_equation
def _tie(tank: Layers, net: Any, stirring: float) -> None:
    """Pool the layers that would be out of order by the middle of the coming step, and tie each pool."""
    mass, pools = net.mass[tank.bottom], 0
    # A stirred layer only nears what flows into it.
    ahead = net.horizon / (2.0 * mass + stirring * net.horizon)
    for layer in range(np.int64(tank.layers)):  # Unsigned, it would make `start` a float.
        start, total = layer, net.enthalpy[tank.bottom + layer] + ahead * tank.gain[tank.bottom + layer]
        while pools and tank.pool[pools - 1] * (layer + 1 - start) > total * (
            start - tank.pool_start[pools - 1]
        ):
            pools -= 1
            start, total = tank.pool_start[pools], total + tank.pool[pools]
        tank.pool[pools], tank.pool_start[pools] = total, start
        pools += 1
    tank.pool_start[pools] = tank.layers
    tie = tank.mixing * net.heat_capacity[tank.bottom]
    for pool in range(pools):
        for face in range(tank.pool_start[pool], tank.pool_start[pool + 1] - 1):
            term, low = tank.face + face if face < tank.layers - 2 else tank.top_tie, tank.bottom + face
            net.value[term] += tie * (net.value[low] - net.value[low + 1])
            net.slope[SLOPES * term] += tie
            net.slope[SLOPES * term + 1] -= tie
