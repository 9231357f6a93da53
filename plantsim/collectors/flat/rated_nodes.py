"""Collectors from a datasheet with their fluid in several nodes, which follows the edges of clouds better.

Each node is stirred, so its body is at its outlet's temperature. Its losses are taken at the mean of the
exponential profile between its inlet and that outlet, which keeps the datasheet's steady state. An absorber
layer only delays the node's net gain, and so keeps it too.
"""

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


class Nodes(NamedTuple):
    """Bodies and terms are those of the first node, and the other nodes' follow them."""

    nodes: int
    losses: Losses  # of one node
    fluid: Water
    control: Controller
    cell_to_fluid: float  # W/K
    inlet: int  # bodies
    node: int
    absorber: int  # OUTSIDE where there is none
    gain: int  # given
    sky: int
    air: int
    wind: int
    mean: int  # K
    absorbed: int  # flows
    collected: int
    to_air: int
    to_sky: int
    passed: int  # from the absorber to the fluid
    cell: int  # K
    outlet: int  # J/kg


def wire_nodes(
    plant: Wiring, design: FlatDesign, loop: Stream, rules: PumpRules, around: Surroundings
) -> None:
    sheet, count = design.datasheet, design.datasheet.nodes or 1
    area = design.array.panels * sheet.area_m2 / count

    def bodies(name: str, share: float) -> list[int]:
        capacity, start = share * area * sheet.coefficient(5), float(around.air[0])
        stored = Flow("Panels", "Stored in panels", "panel_stored_kwh")
        return [plant.body(Body(f"{name} {at + 1}", None, capacity, start), stored) for at in range(count)]

    nodes = bodies("collectors' node", 1 - sheet.absorber_fraction)
    absorbers = bodies("collectors' absorber", sheet.absorber_fraction) if sheet.absorber_fraction else []
    control = wire_controller(plant, loop, rules, nodes[-1], nodes[-1], around.light)
    streams = list(zip(nodes, [loop.inlet, *nodes[:-1]], [loop.running] * count, strict=True))
    means, fronts = [plant.term(*by) for by in streams], absorbers or nodes

    def first(terms: list[int], column: str | Flow = "", weight: float = 1.0) -> int:
        for term in terms if column else ():
            plant.book(term, column, weight)
        return terms[0] if terms else OUTSIDE

    absorbed = [plant.flow(OUTSIDE, front) for front in fronts]
    collected = [plant.flow(by[0], loop.sink, *by) for by in streams]
    to_air = [plant.flow(front, OUTSIDE, mean) for front, mean in zip(fronts, means, strict=True)]
    to_sky = [plant.flow(front, OUTSIDE) for front in fronts]
    passed = [plant.flow(layer, nodes[at], layer, means[at]) for at, layer in enumerate(absorbers)]
    cells = absorbers or [plant.term(mean) for mean in means]
    for cell in cells:
        plant.peak(cell, "cell_temp_max_c")
    loop.enthalpy = plant.term(nodes[-1], loop.inlet)
    chain = Nodes(
        nodes=count,
        losses=losses_of(sheet, area),
        fluid=loop.fluid,
        control=control,
        cell_to_fluid=area * sheet.cell_to_fluid_w_m2k,
        inlet=loop.inlet,
        node=nodes[0],
        absorber=first(absorbers),
        gain=plant.given(around.gain / count),
        sky=plant.given(radiation(area * sheet.emissivity(around.wind), around.air, around.radiant)[0]),  # type: ignore[arg-type]
        air=plant.given(around.air),
        wind=plant.given(around.wind),
        mean=first(means, "water_temp_c", 1 / count),
        absorbed=first(absorbed, Flow("Sunlight", "Panels", "absorbed_kwh")),
        collected=first(collected, Flow("Panels", "Loop", "heat_collected_kwh")),
        to_air=first(to_air, Flow("Panels", "To the air", "air_loss_kwh")),
        to_sky=first(to_sky, Flow("Panels", "To the sky", "sky_loss_kwh")),
        passed=first(passed),
        cell=first(cells, "cell_temp_c", 1 / count),
        outlet=loop.enthalpy,
    )
    plant.add(chain, _evaluate)


def _evaluate(chain: Nodes, net: Any) -> None:
    inlet, capacity = net.value[chain.inlet], net.heat_capacity[chain.inlet]
    gain, sky = net.given[chain.gain], net.given[chain.sky]
    air, wind, inner = net.given[chain.air], net.given[chain.wind], chain.cell_to_fluid
    flow = net.given[chain.control.volume_flow] * liquid_property(chain.fluid, inlet, DENSITY)
    running, rate, before = run_pump(chain.control, net, 1.0), flow * capacity, inlet
    for at in range(chain.nodes):
        outlet, back = net.value[chain.node + at], 0.0  # `back` is from the outlet to the mean, as a share
        if flow > 0.0:
            back = 1.0 - 1.0 / outlet_factor(air_loss(chain.losses, outlet - air, wind)[1], rate)
        rise = outlet - before
        mean = outlet - running * back * rise
        put(net, chain.mean + at, mean, (1.0 - running * back, running * back, -back * rise))
        put(net, chain.collected + at, running * rate * rise, (running * rate, -running * rate, rate * rise))
        lost, conductance = air_loss(chain.losses, mean - air, wind)
        put(net, chain.to_air + at, lost, (conductance,))
        net.value[chain.absorbed + at], net.value[chain.to_sky + at] = gain, sky
        if chain.absorber:
            put(net, chain.passed + at, inner * (net.value[chain.absorber + at] - mean), (inner, -inner))
        else:
            put(net, chain.cell + at, mean + (gain - lost - sky) / inner, (1.0 - conductance / inner,))
        before = outlet
    put(net, chain.outlet, net.enthalpy[chain.inlet] + capacity * (before - inlet), (capacity, 0.0))
    net.value[chain.control.mass_flow] = flow
