"""A variable-speed centrifugal pump on the curve of its pipework."""

from collections.abc import Callable
from typing import NamedTuple, Self

from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import GRAVITY, L_H
from plantsim.physics.convection import pressure_drop, round_duct
from plantsim.physics.water import Fluid

BEST_EFFICIENCY = 0.9


class Pump(Section):
    """The model of the loop's pumps. The defaults are the D5 Solar's."""

    max_flow_l_h: float = setting(1500.0, "L/h", "Flow at full speed and no head", "published", ge=10, le=1e6)
    max_head_m: float = setting(3.0, "m", "Head at full speed and no flow", "published", ge=0.5, le=200)
    max_power_w: float = setting(22.0, "W", "Power at full speed and full flow", "published", ge=1, le=1e6)
    start_power_w: float = setting(
        1.0, "W", "Power that a running pump takes at least", "published", ge=0, le=1
    )
    shutoff_fraction: float = setting(0.6, "", "Power at no flow over power at full flow", ge=0.1, le=1)

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        self.check_power("pump")
        return self

    def check_power(self, table: str) -> None:
        shaft = self.max_power_w - self.start_power_w
        scale = 1000 * GRAVITY * self.max_head_m * self.max_flow_l_h * L_H
        flows = [step / 20 for step in range(1, 20)]
        least = scale * max(q * (1 - q * q) / self.load(1.0, q) for q in flows) / BEST_EFFICIENCY
        if shaft < least:
            raise ValueError(
                f"{table}.max_power_w = {self.max_power_w:g} is too little for {table}.max_head_m = "
                f"{self.max_head_m:g} and {table}.max_flow_l_h = {self.max_flow_l_h:g}: the pump would "
                f"be over {100 * BEST_EFFICIENCY:.0f} % efficient. Take all three from one datasheet; it "
                f"needs at least {least + self.start_power_w:.3g} W"
            )

    def load(self, speed: float, flow: float) -> float:
        """The share of the full power, for a speed and a flow over their maxima."""
        return speed**2 * (self.shutoff_fraction * speed + (1 - self.shutoff_fraction) * flow)


class PumpPrices(Section):
    pump_each: float = setting(250.0, "money", "A pump with its pipe", ge=0, le=1e9)


class Pipe(NamedTuple):
    """Of one pump, or of all."""

    length: float  # m
    diameter: float
    fittings: float = 0.0  # sum of loss coefficients
    lift: float = 0.0  # m
    shared: bool = False  # It is one main for all the pumps.


class Duty(NamedTuple):
    """Where a set of pumps works."""

    flow: float  # m³/s, of all the pumps
    head: float  # m
    speed: float  # over full speed
    power: float  # W, of all the pumps
    limited: bool  # the pumps cannot deliver the flow that was asked for


def pump_duty(pump: Pump, count: int, flow: float, system_head: Callable[[float], float]) -> Duty:
    """Slow the pumps to the flow that is asked for, or run them flat out if it is beyond their curve.

    With n the speed and q the flow, both over their maxima, the affinity laws give the head
    H = H_max (n² − q²) and the power P = P_start + (P_max − P_start) (s n³ + (1 − s) n² q).
    """
    full_flow = count * pump.max_flow_l_h * L_H

    def speed_squared(flow: float, head: float) -> float:
        return head / pump.max_head_m + (flow / full_flow) ** 2

    head = system_head(flow)
    if limited := speed_squared(flow, head) > 1.0:
        from scipy.optimize import brentq

        flow = float(brentq(lambda flow: speed_squared(flow, system_head(flow)) - 1.0, 0.0, flow, xtol=1e-15))
        head = system_head(flow)
    speed = speed_squared(flow, head) ** 0.5
    load = pump.load(speed, flow / full_flow)
    power = count * (pump.start_power_w + (pump.max_power_w - pump.start_power_w) * load)
    return Duty(flow, head, speed, power, limited)


def pipe_duty(
    pump: Pump,
    count: int,
    flow: float,
    pipe: Pipe,
    fluid: Fluid,
    shared_drop: Callable[[float], float] | None = None,
) -> Duty:
    """Pumps in parallel. All push through `shared_drop`, in Pa for a flow in m³/s."""
    duct = round_duct(pipe.diameter)

    def head(flow: float) -> float:
        drop = pressure_drop(duct, fluid, flow if pipe.shared else flow / count, pipe.length, pipe.fittings)
        return pipe.lift + (drop + (shared_drop(flow) if shared_drop else 0.0)) / (fluid.density * GRAVITY)

    return pump_duty(pump, count, flow, head)


def curve_warnings(key: str, asked_l_h: float, duty: Duty) -> list[str]:
    """For a flow that a design asks for under `key`, such as "loop.flow_l_h"."""
    if not duty.limited or asked_l_h * L_H <= duty.flow:
        return []
    table = key.partition(".")[0]
    return [
        f"A flow of {asked_l_h:g} L/h is beyond the pump curve, so it is limited to "
        f"{duty.flow / L_H:.0f} L/h. Lower {key}, or raise {table}.pumps or {table}.pipe_diameter_m."
    ]
