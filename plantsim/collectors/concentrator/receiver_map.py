"""The receiver's response to inlet temperature, air temperature and light, marched once and interpolated.

A year asks for the response tens of thousands of times, and a run visits only some hundred grid points,
each marched when it is first needed. At every point the absorbed light equals electricity, heat and
loss, and linear interpolation keeps that so. The light axis ends where the cells reach their limit, so the
kink of defocusing lies on the grid.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.collectors.concentrator.receiver import Channel, march
from plantsim.compiling.marks import equation, hot_equation
from plantsim.physics.water import DENSITY, Water, liquid_enthalpy, liquid_property, row_below

# In K. The last inlet is 96.5 °C, below boiling at any legal pressure.
INLET_START, INLET_STEP, INLETS = 169.65, 2.5, 81
AIR_START, AIR_STEP, AIRS = 143.15, 60.0, 5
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
    band: Any  # memory: where on the axis of light the last response lay


class MapValue(NamedTuple):
    value: float
    by_inlet: float
    by_light: float


class Response(NamedTuple):
    """Of one row: powers in W, temperatures in K."""

    electricity: MapValue
    heat: MapValue
    loss: MapValue
    cell: MapValue
    peak: MapValue


class GridPlace(NamedTuple):
    """Of an inlet and an air temperature on the grid, with the most light that the cells bear there."""

    inlet: int
    air: int
    at_inlet: float
    at_air: float
    ceiling: float  # W/m
    ceiling_slope: float  # with the inlet


def receiver_map(channel: Channel, flow: float, brightest: float, cell_limit: float) -> ReceiverMap:
    ceiling, points = np.zeros((INLETS, AIRS)), np.empty((INLETS, AIRS, LIGHTS, 5))
    no_profile, band = np.empty((0, 1)), np.zeros(1, np.uint16)
    return ReceiverMap(channel, flow, brightest, cell_limit, ceiling, points, no_profile, band)


@functools.lru_cache(maxsize=32)
def shelf_for(
    channel: Channel, flow: float, brightest: float, cell_limit: float, pressure: float
) -> list[ReceiverMap]:
    """Holds one map. A run puts back what it marched, for later runs of the same receiver.

    A point's values do not depend on when it is marched, so this changes no result.
    """
    return [receiver_map(channel, flow, brightest, cell_limit)]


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
    position = (x - start) / step
    index = row_below(position, count)
    return index, min(max(position - index, 0.0), 1.0)


@hot_equation
def _mix(low: float, high: float, fraction: float) -> float:
    return low + fraction * (high - low)


@hot_equation
def place_of(table: ReceiverMap, water: Water, inlet: float, air: float) -> GridPlace:
    i, at_inlet = _place(inlet, INLET_START, INLET_STEP, INLETS)
    j, at_air = _place(air, AIR_START, AIR_STEP, AIRS)
    ceiling = table.ceiling
    if ceiling[i, j] * ceiling[i, j + 1] * ceiling[i + 1, j] * ceiling[i + 1, j + 1] == 0.0:
        for corner in range(4):
            if ceiling[i + (corner >> 1), j + (corner & 1)] == 0.0:
                _fill(table, water, i + (corner >> 1), j + (corner & 1))
    cool = _mix(ceiling[i, j], ceiling[i, j + 1], at_air)
    warm = _mix(ceiling[i + 1, j], ceiling[i + 1, j + 1], at_air)
    return GridPlace(i, j, at_inlet, at_air, _mix(cool, warm, at_inlet), (warm - cool) / INLET_STEP)


@hot_equation
def _interpolate(
    points: Array, place: GridPlace, k: int, at_light: float, rates: tuple[float, float], which: int
) -> MapValue:
    """`rates` are those of `at_light` with the inlet and with the light."""
    i, j, air = place.inlet, place.air, place.at_air
    cool_dim = _mix(points[i, j, k, which], points[i, j + 1, k, which], air)
    cool_bright = _mix(points[i, j, k + 1, which], points[i, j + 1, k + 1, which], air)
    warm_dim = _mix(points[i + 1, j, k, which], points[i + 1, j + 1, k, which], air)
    warm_bright = _mix(points[i + 1, j, k + 1, which], points[i + 1, j + 1, k + 1, which], air)
    cool, warm = _mix(cool_dim, cool_bright, at_light), _mix(warm_dim, warm_bright, at_light)
    brighter = _mix(cool_bright - cool_dim, warm_bright - warm_dim, place.at_inlet)
    by_inlet = (warm - cool) / INLET_STEP + brighter * rates[0]
    return MapValue(_mix(cool, warm, place.at_inlet), by_inlet, brighter * rates[1])


@hot_equation
def respond(table: ReceiverMap, place: GridPlace, light: float) -> Response:
    """To `light` W/m on the cells, which is no more than they bear."""
    per_light = (LIGHTS - 1) ** 2 / place.ceiling
    position = light * per_light
    k = table.band[0]
    if not k * k <= position < (k + 1) * (k + 1):  # The root is slow, and the band seldom changes.
        k = table.band[0] = row_below(math.sqrt(position), LIGHTS)
    at, rate = (position - k * k) / (2 * k + 1), per_light / (2 * k + 1)
    rates, points = (-rate * light * (place.ceiling_slope / place.ceiling), rate), table.points
    return Response(
        _interpolate(points, place, k, at, rates, _ELECTRICITY),
        _interpolate(points, place, k, at, rates, _HEAT),
        _interpolate(points, place, k, at, rates, _LOSS),
        _interpolate(points, place, k, at, rates, _CELL),
        _interpolate(points, place, k, at, rates, _PEAK),
    )
