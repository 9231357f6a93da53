"""Glazed panels on the engine: five bodies, and the flows between them. All panels are alike."""

from typing import Any, NamedTuple

from plantsim.base.units import LITRE
from plantsim.collectors.flat.control import Controller, PumpRules, Surroundings, run_pump, wire_controller
from plantsim.collectors.flat.glazed_panel import (
    PanelLayers,
    film_conductance,
    layers_of,
    panel_power,
    still_conductance,
)
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.wiring import Body, Wiring
from plantsim.heat.stage import Stream
from plantsim.parts.trace import Flow
from plantsim.physics.surroundings import radiation, wind_coefficient
from plantsim.physics.water import CONDUCTIVITY, Water, kg_per_litre, liquid, liquid_property


class GlazedArray(NamedTuple):
    layers: PanelLayers
    fluid: Water
    control: Controller
    panels: float
    load: float
    inlet: int  # bodies
    water: int
    plate: int
    cells: int
    glass: int
    back: int
    light: int  # given
    gain: int
    glass_gain: int
    air: int
    radiant: int
    wind: int
    into_cells: int  # flows
    into_glass: int
    electricity: int
    gap: int
    bond: int
    insulation: int
    to_air: int
    to_sky: int
    back_loss: int
    film: int
    collected: int
    outlet: int  # J/kg


def wire_glazed(
    plant: Wiring, design: FlatDesign, loop: Stream, rules: PumpRules, around: Surroundings
) -> None:
    """The panels start at the air's temperature."""
    keys, count, start = design.panel, design.array.panels, float(around.air[0])
    in_pipe = count * keys.pipe_area_m2 * keys.pipe_length_m / LITRE * kg_per_litre(loop.fluid, 25.0)
    solids = {
        "exchanger": keys.exchanger_j_k,
        "cell": keys.cells_j_k,
        "glass": keys.glass_j_k,
        "back": keys.back_j_k,
    }
    bodies = [Body("panels' water", loop.fluid, in_pipe, start)]
    bodies += [Body(f"panels' {name}", None, count * capacity, start) for name, capacity in solids.items()]
    water, plate, cells, glass, back = numbers = plant.group(
        bodies, Flow("Panels", "Stored in panels", "panel_stored_kwh")
    )
    for name, number in zip(("water", *solids), numbers, strict=True):
        plant.book(number, f"{name}_temp_c")
    plant.peak(cells, "cell_temp_max_c")
    control = wire_controller(plant, loop, rules, plate, water, around.light)
    absorbed, loop.enthalpy = Flow("Sunlight", "Panels", "absorbed_kwh"), plant.term(water)
    panels = GlazedArray(
        layers=layers_of(keys),
        fluid=loop.fluid,
        control=control,
        panels=count,
        load=design.array.load,
        inlet=loop.inlet,
        water=water,
        plate=plate,
        cells=cells,
        glass=glass,
        back=back,
        **{name: plant.given(values) for name, values in around._asdict().items()},
        into_cells=plant.flow(OUTSIDE, cells, book=absorbed),
        into_glass=plant.flow(OUTSIDE, glass, book=absorbed),
        electricity=plant.flow(cells, OUTSIDE, cells, book=Flow("Panels", "Electricity", "electricity_kwh")),
        collected=plant.flow(
            water,
            loop.sink,
            water,
            loop.inlet,
            loop.running,
            book=Flow("Panels", "Loop", "heat_collected_kwh"),
        ),
        gap=plant.flow(cells, glass, cells, glass),
        bond=plant.flow(cells, plate, cells, plate),
        insulation=plant.flow(plate, back, plate, back),
        to_air=plant.flow(glass, OUTSIDE, glass, book=Flow("Panels", "To the air", "air_loss_kwh")),
        to_sky=plant.flow(glass, OUTSIDE, glass, book=Flow("Panels", "To the sky", "sky_loss_kwh")),
        back_loss=plant.flow(back, OUTSIDE, back, book=Flow("Panels", "Through the back", "back_loss_kwh")),
        film=plant.flow(plate, water, plate, water, loop.inlet, loop.running),
        outlet=loop.enthalpy,
    )
    plant.add(panels, _evaluate)


@hot_equation
def _conduct(net: Any, flow: int, conductance: float, source_temp: float, target_temp: float) -> None:
    put(net, flow, conductance * (source_temp - target_temp), (conductance, -conductance))


def _evaluate(array: GlazedArray, net: Any) -> None:
    layers, count, air = array.layers, array.panels, net.given[array.air]
    plate, cells, glass, back = (
        net.value[array.plate],
        net.value[array.cells],
        net.value[array.glass],
        net.value[array.back],
    )
    net.value[array.into_cells], net.value[array.into_glass] = (
        net.given[array.gain],
        net.given[array.glass_gain],
    )
    outside = layers.air_coefficient if layers.air_coefficient else wind_coefficient(net.given[array.wind])
    _conduct(net, array.to_air, count * layers.area * outside, glass, air)
    _conduct(net, array.back_loss, count * layers.area * outside, back, air)
    _conduct(net, array.bond, count * layers.bond, cells, plate)
    _conduct(net, array.insulation, count * layers.insulation, plate, back)
    value, by_glass, _ = radiation(count * layers.sky_emission, glass, net.given[array.radiant])
    put(net, array.to_sky, value, (by_glass, 0.0))
    value, by_cells, by_glass = radiation(count * layers.gap_emission, cells, glass)
    gap = count * layers.gap
    put(net, array.gap, value + gap * (cells - glass), (by_cells + gap, by_glass - gap))
    value, by_cells = panel_power(layers, net.given[array.light], cells, array.load)
    put(net, array.electricity, count * value, (count * by_cells, 0.0))

    running, inlet, water = run_pump(array.control, net, 1.0), net.value[array.inlet], net.value[array.water]
    flow = film = film_slope = 0.0
    if running > 0.0:
        # Near the start of turbulence the film changes quickly with the inlet's viscosity.
        for warmer in (1.0, 0.0):
            fluid = liquid(array.fluid, inlet + warmer)
            flow, film_slope = net.given[array.control.volume_flow] * fluid.density, film
            film = count * film_conductance(layers, fluid, flow / count)
        film_slope -= film
    still, lead = (
        count * still_conductance(layers, liquid_property(array.fluid, water, CONDUCTIVITY)),
        plate - inlet,
    )
    slopes = (running * film + still, -still, running * (film_slope * lead - film), film * lead)
    put(net, array.film, running * film * lead + still * (plate - water), slopes)
    carried, moving = flow * (net.enthalpy[array.water] - net.enthalpy[array.inlet]), running * flow
    slopes = (moving * net.heat_capacity[array.water], -moving * net.heat_capacity[array.inlet], carried, 0.0)
    put(net, array.collected, running * carried, slopes)
    put(net, array.outlet, net.enthalpy[array.water], (net.heat_capacity[array.water], 0.0))
    net.value[array.control.mass_flow] = flow
