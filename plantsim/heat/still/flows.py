"""The still on the engine: its basins and glass, and the flows between them."""

from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import ZERO_C, Array
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import OUTSIDE, add, mean, put
from plantsim.engine.solver import Watch
from plantsim.engine.wiring import Body, Wiring
from plantsim.heat.still.basins import Basins, effect, glass_loss, salinity_after, wall_rise
from plantsim.parts.trace import Flow
from plantsim.physics.evaporation import brine_activity
from plantsim.physics.ramps import closing
from plantsim.physics.surroundings import swinbank_sky_temp, wind_coefficient
from plantsim.physics.water import Water

MOST_EFFECTS = 20
VAPOUR_HEAT_CAPACITY = 1750.0  # J/kg K along the saturation line; only a slope uses it
# Evaporation curves upwards with temperature, and in a cool still a step's miss of it would not show there.
VAPOUR_SCALE = 2.0  # K of error that a miss as large as the evaporation itself counts for
FAINT_VAPOUR = 1.5e-6  # kg/m²s, below which evaporation needs no relative accuracy


class BasinStack(NamedTuple):
    """The basins from the bottom up, and then the glass, have consecutive numbers. So have their terms."""

    still: Basins
    well: Water
    bottom: int
    air: int  # given
    sky: int
    wind: int  # given: W/m²K
    sun: int  # given: W
    running: int  # share of the time that the wall channel has its flow
    vapour: int  # by effect: kg/s
    up: int  # by effect: flows
    drain: int
    preheat: int
    latent: int  # by effect: J/kg
    base: int
    outside: int
    wall: int
    absorbed: int
    wall_share: int  # of the feed, which passed the wall channel
    evaporation: int  # columns
    pumped: int
    frozen_hours: int
    salt_out: int
    salt_stored: int
    salinity: Array  # memory, by effect: g/kg
    activity: Array
    distilled: Array  # kg so far in this row
    current: bool = False  # whether the last evaluation had these activities


class Outdoors(NamedTuple):
    air: Array  # K
    wind: Array  # m/s
    sun: Array | None  # W that the top basin absorbs


class Switch(NamedTuple):
    given: int
    term: int


def wire_switch(plant: Wiring, on: Array) -> int:
    """A term that is 1 or 0 in each row, for a wall channel that no loop switches."""
    switch = Switch(plant.given(on), plant.term())
    plant.add(switch, _follow)
    return switch.term


def _follow(switch: Switch, net: Any) -> None:
    net.value[switch.term] = net.given[switch.given]


def wire_stack(
    plant: Wiring, still: Basins, well: Water, running: int, outdoors: Outdoors, source: str
) -> range:
    """Returns the basins. They start full of well water, and the glass is as warm."""
    stored, boiling = Flow("Still", "Stored in still", "still_stored_kwh"), well.boiling_temp
    for number in range(still.effects):
        plant.body(Body(f"basin {number + 1}", well, still.mass, still.well_temp, boiling), stored)
    glass = plant.body(Body("still's glass", None, still.glass_capacity, still.well_temp), stored)
    basins = range(glass - still.effects, glass)
    vapours = [plant.term(basin, basin + 1, book="still_kg", low=0.0) for basin in basins]
    pairs = list(zip(basins, vapours, strict=True))
    ups = [plant.flow(basin, basin + 1, basin, basin + 1, vapour) for basin, vapour in pairs]
    drained, returned = Flow("Still", "Distillate and brine", "drain_heat_kwh"), "wall_return_kwh"
    drains = [plant.flow(basin, OUTSIDE, basin, basin + 1, vapour, book=drained) for basin, vapour in pairs]
    plant.column(Flow("Still", "Back to the well", returned))
    preheats, wall = [OUTSIDE], OUTSIDE
    if still.wall_flow:
        preheats = [plant.flow(OUTSIDE, basin, glass, vapour, running) for basin, vapour in pairs]
        wall = plant.flow(glass, OUTSIDE, glass, running, book=returned)
        for preheat in preheats:
            plant.book(preheat, returned, -1.0)
    plant.watch(Watch(tuple(vapours), VAPOUR_SCALE, curves=True), FAINT_VAPOUR * still.area)
    plant.watch(Watch((*drains, *(preheats if wall else ())), 0.0, curves=True), 1.0)
    air, wind, sun = outdoors
    sunlit = Flow(source, "Still", "still_sun_kwh")
    stack = BasinStack(
        still=still,
        well=well,
        bottom=basins[0],
        air=plant.given(air),
        sky=plant.given(swinbank_sky_temp(air)),  # type: ignore[arg-type]
        wind=plant.given(wind_coefficient(wind)),  # type: ignore[arg-type]
        sun=plant.given(0.0 if sun is None else sun),
        running=running,
        vapour=vapours[0],
        up=ups[0],
        drain=drains[0],
        preheat=preheats[0],
        latent=min(plant.term() for _ in basins),
        base=plant.flow(basins[0], OUTSIDE, basins[0], book=Flow("Still", "Base loss", "base_loss_kwh")),
        outside=plant.flow(
            glass, OUTSIDE, glass, book=Flow("Still", "Glass to air and sky", "glass_loss_kwh")
        ),
        wall=wall,
        absorbed=OUTSIDE
        if sun is None
        else plant.flow(OUTSIDE, basins[-1], basins[-1], book=sunlit, low=0.0),
        wall_share=plant.term(),
        evaporation=plant.column("evaporation_kwh"),
        pumped=plant.column("well_pumped_kg"),
        frozen_hours=plant.column("frozen_basin_hours"),
        salt_out=plant.column("salt_out_kg"),
        salt_stored=plant.column("salt_stored_kg"),
        salinity=np.full(MOST_EFFECTS, still.well_salinity),
        activity=np.full(MOST_EFFECTS, brine_activity(still.well_salinity)),
        distilled=np.zeros(MOST_EFFECTS),
    )
    plant.book(basins[0], "basin_temp_c")
    plant.book(glass, "still_glass_temp_c")
    plant.peak(basins[0], "basin_temp_max_c")
    record = plant.add(stack, _evaluate, _book)
    plant.memory["salt in the basins"] = record["salinity"][: still.effects]
    plant.memory["activity of the brine"] = record["activity"][: still.effects]
    return basins


def _evaluate(stack: Any, net: Any) -> None:
    still, air = stack.still, net.given[stack.air]
    glass, feed = stack.bottom + still.effects, 0.0
    put(net, stack.base, still.base_conductance * (net.value[stack.bottom] - air), (still.base_conductance,))
    lost, slope = glass_loss(still, net.value[glass], air, net.given[stack.sky], net.given[stack.wind])
    put(net, stack.outside, lost, (slope,))
    if stack.absorbed:  # The model does not boil a basin, so there the sun is turned away.
        sun, (room, slope) = net.given[stack.sun], closing(net.value[glass - 1], stack.well.boiling_temp)
        put(net, stack.absorbed, sun * room, (sun * slope,))
        net.high[stack.absorbed] = sun
    # What does not need the vapour comes first, so that it is worked out while the vapour is awaited.
    rise, rise_slope = wall_rise(still, stack.well, net.value[glass])
    for number in range(still.effects):
        if not (net.fresh and stack.current):  # What passes up the stack does not depend on the weather.
            _pass_up(stack, net, number)
        feed += still.feed_ratio * net.value[stack.vapour + number]
    stack.current = True
    if stack.wall:
        _cool_the_glass(stack, net, rise, rise_slope, feed)


@hot_equation
def _pass_up(stack: BasinStack, net: Any, number: int) -> None:
    still = stack.still
    basin = stack.bottom + number
    up = effect(still, stack.well, net.value[basin], net.value[basin + 1], stack.activity[number])
    dry, vapour, capacity = up.dry, up.vapour.value, net.heat_capacity[basin]
    put(net, stack.vapour + number, vapour, (up.vapour.by_warm, up.vapour.by_cool))
    slopes = (dry.by_warm + VAPOUR_HEAT_CAPACITY * vapour, dry.by_cool - capacity * vapour, up.released)
    put(net, stack.up + number, dry.value + vapour * up.released, slopes)
    slopes = ((still.feed_ratio - 1.0) * capacity * vapour, capacity * vapour, up.carried)
    put(net, stack.drain + number, vapour * up.carried, slopes)
    net.value[stack.latent + number] = up.latent


@hot_equation
def _cool_the_glass(stack: BasinStack, net: Any, rise: float, slope: float, feed: float) -> None:
    """The feed is taken from the channel's outlet. The share of it that can be is held through a step."""
    still, running = stack.still, net.value[stack.running]
    put(
        net,
        stack.wall,
        running * still.wall_flow * rise,
        (running * still.wall_flow * slope, still.wall_flow * rise),
    )
    share = still.wall_flow / feed if feed > still.wall_flow else 1.0
    net.value[stack.wall_share] = running * share
    for number in range(still.effects):
        vapour, per_vapour = net.value[stack.vapour + number], share * still.feed_ratio
        warmed = per_vapour * vapour
        put(
            net,
            stack.preheat + number,
            running * warmed * rise,
            (running * warmed * slope, running * per_vapour * rise, warmed * rise),
        )


def _book(stack: Any, before: Any, after: Any, step: Any) -> None:
    still, distilling, coldest = stack.still, 0.0, ZERO_C
    for number in range(still.effects):
        vapour = mean(before, stack.vapour + number)
        add(step, stack.evaporation, vapour * before.value[stack.latent + number])
        stack.distilled[number] += vapour * step.seconds
        distilling, coldest = distilling + vapour, min(coldest, mean(before, stack.bottom + number))
    direct = (1.0 - before.value[stack.wall_share]) * still.feed_ratio * distilling
    add(step, stack.pumped, min(max(mean(before, stack.running), 0.0), 1.0) * still.wall_flow + direct)
    add(step, stack.frozen_hours, 1.0 if coldest < ZERO_C else 0.0)
    for number in range(still.effects if step.ends_row else 0):
        feed = stack.distilled[number] * still.feed_ratio
        brine, stack.distilled[number] = feed - stack.distilled[number], 0.0
        salinity = salinity_after(still, stack.salinity[number], feed, brine)
        step.ledger[stack.salt_out] += brine * salinity / 1000.0
        step.ledger[stack.salt_stored] += still.mass * (salinity - stack.salinity[number]) / 1000.0
        moved, stack.salinity[number] = abs(salinity - stack.salinity[number]), salinity
        activity = brine_activity(salinity) if moved > 1e-9 else stack.activity[number]  # Salt soon settles.
        if abs(activity - stack.activity[number]) > 1e-6:
            stack.activity[number], stack.current = activity, False
