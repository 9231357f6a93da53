"""The controller of a flat collector's pump, and the hours that it and the panels spend in each state."""

from typing import Any, NamedTuple, Self

from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import Array
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import add, mean, put, share_above
from plantsim.engine.solver import Watch
from plantsim.engine.wiring import Wiring
from plantsim.heat.stage import Stream
from plantsim.parts.idle_keys import refuse_idle
from plantsim.physics.ramps import closing, opening, ramp

PUMP_SCALE = 1.0  # K of error that a miss of all the pump's time counts for


class PumpControl(Section):
    """The loop's pump. From `start_k` to `full_k` it runs a share of the time, so it cannot chatter."""

    start_hour: float = setting(0.0, "h", "Time of day from which the pump may run", ge=0, le=24)
    end_hour: float = setting(24.0, "h", "Time of day until which it may run", ge=0, le=24)
    differential: bool = setting(
        True, "", "In those hours, run only while the panels are warmer than the tank"
    )
    start_k: float = setting(1.0, "K", "The pump starts with the panels this far above the tank", ge=0, le=30)
    full_k: float = setting(4.0, "K", "It runs all the time from this difference", ge=0.5, le=50)

    @model_validator(mode="after")
    def _has_a_band(self) -> Self:
        if not self.differential:
            refuse_idle(self, "control", "control.differential = false", ["start_k", "full_k"])
        if self.full_k < self.start_k + 0.5:
            raise ValueError(
                f"control.full_k = {self.full_k:g} must be at least 0.5 K above "
                f"control.start_k = {self.start_k:g}"
            )
        return self


class Surroundings(NamedTuple):
    """What a flat collector meets in each row. Gains are those of the whole array."""

    light: Array  # W/m² on the cells
    gain: Array  # W absorbed by the cells, or by a collector from a datasheet
    glass_gain: Array
    air: Array  # K
    radiant: Array
    wind: Array


class PumpRules(NamedTuple):
    """When the pump runs. `cold` and `hot` are the bodies that the controller senses in the tank."""

    keys: PumpControl
    allowed: Array  # share of each row, by the timer
    cold: int
    hot: int
    limit: float  # K
    freezing_temp: float


class Controller(NamedTuple):
    differential: bool
    start: float  # K
    full: float
    limit: float
    sensor: int
    cold: int
    hot: int
    allowed: int  # given
    volume_flow: int  # given: m³/s
    running: int  # share of the time
    mass_flow: int
    called_for: int  # the share that the panels' warmth alone would ask for


class Hours(NamedTuple):
    running: int
    called_for: int
    liquid: int  # in the panels
    light: int  # given
    boiling_temp: float
    freezing_temp: float
    pump: int  # columns
    stagnation: int
    boiling: int
    freezing: int


def wire_controller(
    plant: Wiring, loop: Stream, rules: PumpRules, sensor: int, liquid: int, light: Array
) -> Controller:
    loop.running, loop.mass_flow = plant.term(sensor, rules.cold, rules.hot), plant.term()
    plant.watch(Watch((loop.running,), PUMP_SCALE, curves=False), 1.0)
    called_for, keys = plant.term(), rules.keys
    columns = (plant.column(f"{name}_hours") for name in ("pump", "stagnation", "boiling", "frozen_panel"))
    limits = (loop.fluid.boiling_temp, rules.freezing_temp)
    plant.add(Hours(loop.running, called_for, liquid, plant.given(light), *limits, *columns), None, _book)
    return Controller(
        differential=keys.differential,
        start=keys.start_k,
        full=keys.full_k,
        limit=rules.limit,
        sensor=sensor,
        cold=rules.cold,
        hot=rules.hot,
        allowed=plant.given(rules.allowed),
        volume_flow=plant.given(loop.volume_flow),
        running=loop.running,
        mass_flow=loop.mass_flow,
        called_for=called_for,
    )


@hot_equation
def run_pump(control: Controller, net: Any, gain: float) -> float:
    """The share of the time that the pump runs. The sensor reads `gain` times its body's lead on the tank."""
    lead = gain * (net.value[control.sensor] - net.value[control.cold])
    warm, slope = opening(lead, control.start, control.full)
    net.value[control.called_for] = warm
    if not control.differential:
        warm, slope = 1.0, 0.0
    room, room_slope = closing(net.value[control.hot], control.limit)
    allowed = net.given[control.allowed]
    by_lead = allowed * room * slope * gain
    put(net, control.running, allowed * warm * room, (by_lead, -by_lead, allowed * warm * room_slope))
    return allowed * warm * room


def _book(hours: Hours, before: Any, after: Any, step: Any) -> None:
    add(step, hours.pump, ramp(mean(before, hours.running), 0.0, 1.0))
    if before.given[hours.light] > 0.0:
        add(step, hours.stagnation, max(before.value[hours.called_for] - before.value[hours.running], 0.0))
    add(step, hours.boiling, share_above(before, after, hours.liquid, hours.boiling_temp))
    add(step, hours.freezing, 1.0 - share_above(before, after, hours.liquid, hours.freezing_temp))
