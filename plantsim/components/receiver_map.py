"""The receiver's response to inlet temperature, air temperature and light, marched once and interpolated.

A year asks for the response tens of thousands of times, and a run visits only some hundred grid points,
each marched when it is first needed. At every point the light equals electricity, heat and loss, and
linear interpolation keeps that so. The light axis ends where the cells reach their limit, so the kink of
defocusing lies on the grid.
"""

import math
from typing import NamedTuple

import numpy as np

from plantsim.base.jit import equation, hot_equation
from plantsim.base.units import Array
from plantsim.components.receiver import Channel, march
from plantsim.physics.water import DENSITY, Water, liquid_enthalpy, liquid_property

INLET_START, INLET_STEP, INLETS = (
    169.65,
    2.5,
    81,
)  # K. The last is 96.5 °C, below boiling at any legal pressure.
AIR_START, AIR_STEP, AIRS = 143.15, 60.0, 5  # K
LIGHTS = 13  # spaced as squares, since dim light changes the efficiency least but counts it most
_ELECTRICITY, _HEAT, _LOSS, _CELL, _PEAK = range(5)


class ReceiverMap(NamedTuple):
    channel: Channel
    flow: float  # m³/s in a row
    brightest: float  # W/m: no row of the weather is brighter
    cell_limit: float  # K
    ceiling: Array  # W/m by inlet and air: the most light that the cells bear; 0 until it is marched
    points: Array  # by inlet, air, light and quantity
    no_profile: Array


class Response(NamedTuple):
    """Of one row: powers in W, temperatures in K."""

    light: float
    electricity: float
    heat: float
    loss: float
    cell: float
    peak: float


def receiver_map(channel: Channel, flow: float, brightest: float, cell_limit: float) -> ReceiverMap:
    ceiling, points = np.zeros((INLETS, AIRS)), np.empty((INLETS, AIRS, LIGHTS, 5))
    return ReceiverMap(channel, flow, brightest, cell_limit, ceiling, points, np.empty((0, 0)))


@equation
def _fill(table: ReceiverMap, water: Water, i: int, j: int) -> None:
    """March every light of one inlet and air temperature, from the brightest that the cells bear down."""
    inlet, air = INLET_START + i * INLET_STEP, AIR_START + j * AIR_STEP
    flow, enthalpy = table.flow * liquid_property(water, inlet, DENSITY), liquid_enthalpy(water, inlet)
    top, faintest, k = table.brightest, 1e-18 * table.brightest, LIGHTS - 1
    while k >= 0:
        light = top * (k / (LIGHTS - 1)) ** 2
        row = march(table.channel, water, flow, enthalpy, light, air, table.no_profile)
        if row.peak <= table.cell_limit or light <= faintest:
            for quantity in range(5):
                table.points[i, j, k, quantity] = row[quantity]
            k -= 1
            continue
        top, too_bright, k = faintest, light, LIGHTS - 1
        for _ in range(20):  # Bisection, since the peak jumps where the channel dries out.
            light = math.sqrt(top * too_bright)
            if (
                march(table.channel, water, flow, enthalpy, light, air, table.no_profile).peak
                > table.cell_limit
            ):
                too_bright = light
            else:
                top = light
    table.ceiling[i, j] = top


@hot_equation
def _place(x: float, start: float, step: float, count: int) -> tuple[int, float]:
    position = min((x - start) / step, count - 1.0) if x > start else 0.0
    index = min(int(position), count - 2)
    return index, position - index


@hot_equation
def _mix(low: float, high: float, fraction: float) -> float:
    return low + fraction * (high - low)


@hot_equation
def _interpolate(
    points: Array,
    cell: tuple[int, int, int],
    at: tuple[float, float, float],
    rates: tuple[float, float],
    which: int,
) -> tuple[float, float]:
    """One quantity and its slope with the inlet temperature, which moves both inlet and light fractions."""
    (i, j, k), (inlet, air, light) = cell, at
    cool_dim = _mix(points[i, j, k, which], points[i, j + 1, k, which], air)
    cool_bright = _mix(points[i, j, k + 1, which], points[i, j + 1, k + 1, which], air)
    warm_dim = _mix(points[i + 1, j, k, which], points[i + 1, j + 1, k, which], air)
    warm_bright = _mix(points[i + 1, j, k + 1, which], points[i + 1, j + 1, k + 1, which], air)
    cool, warm = _mix(cool_dim, cool_bright, light), _mix(warm_dim, warm_bright, light)
    by_light = _mix(cool_bright - cool_dim, warm_bright - warm_dim, inlet)
    return _mix(cool, warm, inlet), (warm - cool) * rates[0] + by_light * rates[1]


@hot_equation
def respond(
    table: ReceiverMap,
    water: Water,
    inlet: float,
    air: float,
    offered: float,
    focus: float,
    focus_slope: float,
) -> tuple[Response, Response]:
    """A row's response and its slope with the inlet temperature.

    Of the `offered` light in W/m, the cells take what they bear, times `focus`; `focus_slope` is per K.
    """
    i, at_inlet = _place(inlet, INLET_START, INLET_STEP, INLETS)
    j, at_air = _place(air, AIR_START, AIR_STEP, AIRS)
    ceiling = table.ceiling
    if min(ceiling[i, j], ceiling[i, j + 1], ceiling[i + 1, j], ceiling[i + 1, j + 1]) == 0.0:
        for corner in range(4):
            if ceiling[i + corner // 2, j + corner % 2] == 0.0:
                _fill(table, water, i + corner // 2, j + corner % 2)
    cool, warm = (
        _mix(ceiling[i, j], ceiling[i, j + 1], at_air),
        _mix(ceiling[i + 1, j], ceiling[i + 1, j + 1], at_air),
    )
    top, top_slope = _mix(cool, warm, at_inlet), (warm - cool) / INLET_STEP
    borne = min(offered, top)
    light_slope = focus_slope * borne + (focus * top_slope if top < offered else 0.0)
    share = focus * borne / top
    position = share * (LIGHTS - 1) ** 2
    k = min(int(math.sqrt(position)), LIGHTS - 2)
    cell, at = (i, j, k), (at_inlet, at_air, (position - k * k) / (2 * k + 1))
    rates = (1.0 / INLET_STEP, (light_slope - share * top_slope) / top * (LIGHTS - 1) ** 2 / (2 * k + 1))
    electricity = _interpolate(table.points, cell, at, rates, _ELECTRICITY)
    heat = _interpolate(table.points, cell, at, rates, _HEAT)
    loss = _interpolate(table.points, cell, at, rates, _LOSS)
    temp = _interpolate(table.points, cell, at, rates, _CELL)
    peak = _interpolate(table.points, cell, at, rates, _PEAK)
    length = table.channel.length
    return (
        Response(focus * borne * length, electricity[0], heat[0], loss[0], temp[0], peak[0]),
        Response(light_slope * length, electricity[1], heat[1], loss[1], temp[1], peak[1]),
    )
