"""Collectors from a datasheet on the engine: one body, at the mean temperature of their fluid."""

from typing import Any, NamedTuple

from plantsim.collectors.flat.control import Controller, PumpRules, Surroundings, run_pump, wire_controller
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.rated_collector import Losses, air_loss, losses_of, outlet_factor
from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.wiring import Body, Wiring
from plantsim.heat.stage import Stream
from plantsim.parts.trace import Flow
from plantsim.physics.surroundings import radiation
from plantsim.physics.water import DENSITY, Water, liquid_property


class Rated(NamedTuple):
    losses: Losses
    fluid: Water
    control: Controller
    cell_to_fluid: float  # W/K
    inlet: int  # bodies
    mean: int
    gain: int  # given
    sky: int
    air: int
    wind: int
    absorbed: int  # flows
    collected: int
    to_air: int
    to_sky: int
    outlet: int  # J/kg
    cell: int  # K


def wire_rated(
    plant: Wiring, design: FlatDesign, loop: Stream, rules: PumpRules, around: Surroundings
) -> None:
    """The collectors start at the air's temperature."""
    sheet, area = design.datasheet, design.array.panels * design.datasheet.area_m2
    body = Body("collectors", None, area * sheet.coefficient(5), float(around.air[0]))
    mean = plant.body(body, Flow("Panels", "Stored in panels", "panel_stored_kwh"))
    control = wire_controller(plant, loop, rules, mean, mean, around.light)
    loop.enthalpy = plant.term(mean, loop.inlet)
    rated = Rated(
        losses=losses_of(sheet, area),
        fluid=loop.fluid,
        control=control,
        cell_to_fluid=area * sheet.cell_to_fluid_w_m2k,
        inlet=loop.inlet,
        mean=mean,
        gain=plant.given(around.gain),
        sky=plant.given(radiation(area * sheet.emissivity(around.wind), around.air, around.radiant)[0]),  # type: ignore[arg-type]
        air=plant.given(around.air),
        wind=plant.given(around.wind),
        absorbed=plant.flow(OUTSIDE, mean, book=Flow("Sunlight", "Panels", "absorbed_kwh")),
        collected=plant.flow(
            mean, loop.sink, mean, loop.inlet, loop.running, book=Flow("Panels", "Loop", "heat_collected_kwh")
        ),
        to_air=plant.flow(mean, OUTSIDE, mean, book=Flow("Panels", "To the air", "air_loss_kwh")),
        to_sky=plant.flow(mean, OUTSIDE, book=Flow("Panels", "To the sky", "sky_loss_kwh")),
        outlet=loop.enthalpy,
        cell=plant.term(mean, book="cell_temp_c"),
    )
    plant.book(mean, "water_temp_c")
    plant.peak(rated.cell, "cell_temp_max_c")
    plant.add(rated, _evaluate)


def _evaluate(array: Rated, net: Any) -> None:
    mean, inlet, capacity = net.value[array.mean], net.value[array.inlet], net.heat_capacity[array.inlet]
    gain, sky = net.given[array.gain], net.given[array.sky]
    lost, conductance = air_loss(array.losses, mean - net.given[array.air], net.given[array.wind])
    net.value[array.absorbed], net.value[array.to_sky] = gain, sky
    put(net, array.to_air, lost, (conductance,))
    # The cells are as far above the fluid as it takes to pass on their heat.
    put(
        net,
        array.cell,
        mean + (gain - lost - sky) / array.cell_to_fluid,
        (1.0 - conductance / array.cell_to_fluid,),
    )
    flow, factor = net.given[array.control.volume_flow] * liquid_property(array.fluid, inlet, DENSITY), 1.0
    if flow > 0.0 and (mean > net.value[array.control.cold] or not array.control.differential):
        factor = outlet_factor(conductance, flow * capacity)
    running, rise = run_pump(array.control, net, factor), factor * capacity
    heat, rate = flow * rise * (mean - inlet), running * flow * rise
    put(net, array.collected, running * heat, (rate, -rate, heat))
    put(net, array.outlet, net.enthalpy[array.inlet] + rise * (mean - inlet), (rise, capacity - rise))
    net.value[array.control.mass_flow] = flow
