"""The loop's exchanger in the still's lowest basin, and the valve that gives it the tank's spare heat."""

from typing import Any, NamedTuple

from plantsim.engine.network import put
from plantsim.engine.solver import Watch
from plantsim.heat.stage import Plant
from plantsim.heat.still.basins import Basins, exchanged
from plantsim.parts.trace import Flow
from plantsim.physics.ramps import closing, opening
from plantsim.physics.water import Water

VALVE_BAND = 3.0  # K, across which the valve to the still opens


class Exchanger(NamedTuple):
    still: Basins
    fluid: Water
    basin: int
    boiling_temp: float
    top: int  # of the tank
    opens: float  # K there
    running: int
    mass_flow: int
    arriving: int  # J/kg
    heat: int
    leaving: int


class Lag(NamedTuple):
    sink: int  # the layer that the loop returns to
    top: int
    opens: float
    term: int


def wire_exchanger(plant: Plant, still: Basins, basin: int, boiling_temp: float, opens: float) -> None:
    """The loop passes the lowest basin on its way back to the tank."""
    loop, top = plant.loop, plant.tank.layers[-1]
    by = (loop.enthalpy, basin, top)
    heat = plant.flow(
        loop.sink, basin, *by, loop.running, book=Flow("Loop", "Still", "still_heat_kwh"), low=0.0
    )
    arriving, loop.enthalpy = loop.enthalpy, plant.term(*by)
    plant.add(
        Exchanger(
            still,
            loop.fluid,
            basin,
            boiling_temp,
            top,
            opens,
            loop.running,
            loop.mass_flow,
            arriving,
            heat,
            loop.enthalpy,
        ),
        _exchange,
    )
    plant.tank.steers_loop = True
    if loop.sink != top:
        # Warm water that has yet to mix into the top would throw the valve open after a long step.
        lag = plant.term(loop.sink, top, low=0.0)
        plant.watch(Watch((lag,), VALVE_BAND, curves=False), 1.0)
        plant.add(Lag(loop.sink, top, opens, lag), _lag)


def _exchange(coil: Exchanger, net: Any) -> None:
    flow, enthalpy, basin = net.value[coil.mass_flow], net.value[coil.arriving], net.value[coil.basin]
    spare, spare_slope = opening(net.value[coil.top] - coil.opens, 0.0, VALVE_BAND)
    heat = by_stream = by_basin = by_top = per_kg = 0.0
    if spare * flow > 0.0:
        full = exchanged(coil.still, coil.fluid, flow, enthalpy, basin)
        room, room_slope = closing(basin, coil.boiling_temp)
        heat, by_stream, by_top = (
            spare * room * full.value,
            spare * room * full.by_warm,
            spare_slope * room * full.value,
        )
        by_basin, per_kg = spare * (room * full.by_cool + room_slope * full.value), 1.0 / flow
    running = net.value[coil.running]
    put(net, coil.heat, running * heat, (running * by_stream, running * by_basin, running * by_top, heat))
    put(
        net,
        coil.leaving,
        enthalpy - heat * per_kg,
        (1.0 - by_stream * per_kg, -by_basin * per_kg, -by_top * per_kg),
    )


def _lag(valve: Lag, net: Any) -> None:
    """How much further the valve would be open, were the top as warm as the layer of the return."""
    due, by_sink = opening(net.value[valve.sink] - valve.opens, 0.0, VALVE_BAND)
    spare, by_top = opening(net.value[valve.top] - valve.opens, 0.0, VALVE_BAND)
    lags = 1.0 if due > spare else 0.0
    put(net, valve.term, lags * (due - spare), (lags * by_sink, -lags * by_top))
