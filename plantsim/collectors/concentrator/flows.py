"""The concentrator on the engine. It holds no heat: water leaves it as the receiver's steady state has it."""

from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.collectors.concentrator.receiver_map import MapValue, ReceiverMap, place_of, respond
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import OUTSIDE, add, mean, put
from plantsim.heat.stage import Plant
from plantsim.parts.trace import Flow
from plantsim.physics.ramps import closing
from plantsim.physics.water import DENSITY, Water, temperature, with_slope


class Rows(NamedTuple):
    table: ReceiverMap
    water: Water
    rows: float
    limit: float  # K, of the tank and of the inlet
    inlet: int
    top: int  # of the tank
    air: int  # given
    offered: int  # given: W/m
    on_sun: int  # given: share of the time
    spectrum: int  # given: the share of their electricity that the cells keep
    running: int  # `on_sun`, as a term
    mass_flow: int
    light: int  # W/m that the cells take
    cell_light: int  # W, of the array over all the time
    electricity: int
    loss: int
    heat: int
    outlet: int  # J/kg
    cell: int
    peak: int
    outlet_temp: int  # columns
    boiling: int
    hottest_outlet: float = -np.inf  # memory, for the warnings: J/kg
    coldest_inlet: float = np.inf
    warmest_inlet: float = 0.0


def wire_rows(
    plant: Plant, table: ReceiverMap, rows: int, offered: Array, on_sun: Array, spectrum: Array | float
) -> Any:
    loop, top = plant.loop, plant.tank.layers[-1]
    loop.running, loop.mass_flow = plant.term(book="pump_hours"), plant.term()
    light = plant.term(loop.inlet, top, low=0.0)
    by = (loop.inlet, light)
    loop.enthalpy = plant.term(*by)
    constants = Rows(
        table=table,
        water=loop.fluid,
        rows=rows,
        limit=plant.tank.limit,
        inlet=loop.inlet,
        top=top,
        air=plant.given(plant.air),
        offered=plant.given(offered),
        on_sun=plant.given(on_sun),
        spectrum=plant.given(spectrum),
        running=loop.running,
        mass_flow=loop.mass_flow,
        light=light,
        cell_light=plant.term(light, book=Flow("Sunlight", "Cells", "cell_light_kwh")),
        electricity=plant.term(*by, book=Flow("Cells", "Electricity", "electricity_kwh")),
        heat=plant.flow(OUTSIDE, loop.sink, *by, book=Flow("Cells", "Loop", "heat_collected_kwh")),
        loss=plant.term(*by, book=Flow("Cells", "Channel loss", "receiver_loss_kwh")),
        outlet=loop.enthalpy,
        cell=plant.term(*by, book="cell_temp_c"),
        peak=plant.term(),
        outlet_temp=plant.column("outlet_temp_c"),
        boiling=plant.column("boiling_hours"),
    )
    plant.peak(constants.peak, "cell_temp_max_c")
    return plant.add(constants, _evaluate, _book if plant.explains else None)


@hot_equation
def _put(net: Any, term: int, scale: float, found: MapValue) -> None:
    put(net, term, scale * found.value, (scale * found.by_inlet, scale * found.by_light))


def _evaluate(array: Rows, net: Any) -> None:
    air, offered, on_sun = net.given[array.air], net.given[array.offered], net.given[array.on_sun]
    inlet, top, table = net.value[array.inlet], net.value[array.top], array.table
    enthalpy, capacity = net.enthalpy[array.inlet], net.heat_capacity[array.inlet]
    was_on_sun = net.value[array.running]
    net.value[array.running], net.high[array.light] = on_sun, offered
    if on_sun == 0.0:
        if was_on_sun:  # Otherwise these are 0 already.
            for term in (array.light, array.cell_light, array.electricity, array.heat, array.loss):
                put(net, term, 0.0, (0.0, 0.0))
            net.value[array.mass_flow] = 0.0
        put(net, array.outlet, enthalpy, (capacity, 0.0))
        put(net, array.cell, air, (0.0, 0.0))
        net.value[array.peak] = air
        return
    density, density_slope = with_slope(array.water, inlet, DENSITY)
    per_kg, expansion = 1.0 / (table.flow * density), -density_slope / density
    net.value[array.mass_flow] = array.rows * table.flow * density
    # The array defocuses for its cells, and for the tank or the inlet, whichever is hotter.
    place = place_of(table, array.water, inlet, air)
    borne, (focus, slope) = min(offered, place.ceiling), closing(max(top, inlet), array.limit)
    by_inlet = (focus * place.ceiling_slope if borne < offered else 0.0) + (
        slope * borne if inlet > top else 0.0
    )
    put(net, array.light, focus * borne, (by_inlet, 0.0 if inlet > top else slope * borne))
    row, rows = respond(table, place, focus * borne), on_sun * array.rows
    put(
        net, array.cell_light, rows * table.channel.length * focus * borne, (rows * table.channel.length, 0.0)
    )
    # What the spectrum takes from the electricity goes to the water. The cells' temperature is left as it is.
    missed, cells = 1.0 - net.given[array.spectrum], row.electricity
    heat = MapValue(
        row.heat.value + missed * cells.value,
        row.heat.by_inlet + missed * cells.by_inlet,
        row.heat.by_light + missed * cells.by_light,
    )
    _put(net, array.electricity, rows * (1.0 - missed), cells)
    _put(net, array.heat, rows, heat)
    _put(net, array.loss, rows, row.loss)
    _put(net, array.cell, on_sun, row.cell)
    net.value[array.cell] += (1.0 - on_sun) * air
    by_inlet = capacity + (heat.by_inlet + heat.value * expansion) * per_kg
    put(net, array.outlet, enthalpy + heat.value * per_kg, (by_inlet, heat.by_light * per_kg))
    net.value[array.peak] = row.peak.value


def _book(array: Any, before: Any, after: Any, step: Any) -> None:
    on_sun, outlet = before.value[array.running], mean(before, array.outlet)
    if on_sun == 0.0:
        add(step, array.outlet_temp, mean(before, array.inlet))
        return
    add(step, array.outlet_temp, temperature(array.water, outlet))
    add(step, array.boiling, on_sun if outlet > array.water.liquid_enthalpy else 0.0)
    array.hottest_outlet = max(array.hottest_outlet, before.value[array.outlet], after.value[array.outlet])
    array.coldest_inlet = min(array.coldest_inlet, before.value[array.inlet], after.value[array.inlet])
    array.warmest_inlet = max(array.warmest_inlet, before.value[array.inlet], after.value[array.inlet])
