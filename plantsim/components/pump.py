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
    """The model of every pump of the plant. The defaults are the D5 Solar's."""

    max_flow_l_h: float = setting(1500.0, "L/h", "Flow at full speed and no head", "published", ge=10, le=1e6)
    max_head_m: float = setting(3.0, "m", "Head at full speed and no flow", "published", ge=0.5, le=200)
    max_power_w: float = setting(22.0, "W", "Power at full speed and full flow", "published", ge=1, le=1e6)
    start_power_w: float = setting(
        1.0, "W", "Power that a running pump takes at least", "published", ge=0, le=1
    )
    shutoff_fraction: float = setting(0.6, "", "Power at no flow over power at full flow", ge=0.1, le=1)

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        shaft = self.max_power_w - self.start_power_w
        scale = 1000 * GRAVITY * self.max_head_m * self.max_flow_l_h * L_H
        flows = [step / 20 for step in range(1, 20)]
        least = scale * max(q * (1 - q * q) / self.load(1.0, q) for q in flows) / BEST_EFFICIENCY
        if shaft < least:
            raise ValueError(
                f"pump.max_power_w = {self.max_power_w:g} is too little for pump.max_head_m = "
                f"{self.max_head_m:g} and pump.max_flow_l_h = {self.max_flow_l_h:g}: the pump would be over "
                f"{100 * BEST_EFFICIENCY:.0f} % efficient. Take all three from one datasheet; it needs at "
                f"least {least + self.start_power_w:.3g} W"
            )
        return self

    def load(self, speed: float, flow: float) -> float:
        """The share of the full power, for a speed and a flow over their maxima."""
        return speed**2 * (self.shutoff_fraction * speed + (1 - self.shutoff_fraction) * flow)


class Loop(Section):
    """The collector loop. Pumps work in parallel, each on a pipe of its own."""

    flow_l_h: float = setting(908.0, "L/h", "Flow through the whole array", "recovered", ge=0.001, le=1e6)
    pressure_kpa: float = setting(101.325, "kPa", "Absolute pressure", "recovered", ge=90, le=1000)
    pumps: int = setting(1, "", "Number of loop pumps", "published", ge=1, le=1000)
    pipe_length_m: float = setting(20.0, "m", "Length of each pump's pipe, out and back", ge=0, le=1000)
    pipe_diameter_m: float = setting(0.02, "m", "Bore of that pipe", ge=0.005, le=0.5)
    fittings_k: float = setting(10.0, "", "Sum of the loss coefficients of its fittings", ge=0, le=1000)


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

    def speed_squared(flow: float) -> float:
        return system_head(flow) / pump.max_head_m + (flow / full_flow) ** 2

    limited = speed_squared(flow) > 1.0
    if limited:
        from scipy.optimize import brentq

        flow = float(brentq(lambda flow: speed_squared(flow) - 1.0, 0.0, flow, xtol=1e-15))
    speed = speed_squared(flow) ** 0.5
    load = pump.load(speed, flow / full_flow)
    power = count * (pump.start_power_w + (pump.max_power_w - pump.start_power_w) * load)
    return Duty(flow, system_head(flow), speed, power, limited)


def loop_duty(pump: Pump, loop: Loop, fluid: Fluid, collector_drop: Callable[[float], float]) -> Duty:
    """The loop's pumps against their pipes and the collector, whose drop is in Pa for a flow in m³/s."""
    pipe = round_duct(loop.pipe_diameter_m)

    def head(flow: float) -> float:
        piping = pressure_drop(pipe, fluid, flow / loop.pumps, loop.pipe_length_m, loop.fittings_k)
        return (piping + collector_drop(flow)) / (fluid.density * GRAVITY)

    return pump_duty(pump, loop.pumps, loop.flow_l_h * L_H, head)


def curve_warnings(key: str, asked_l_h: float, duty: Duty) -> list[str]:
    """For a flow that a design asks for under `key`, such as "loop.flow_l_h"."""
    if not duty.limited or asked_l_h * L_H <= duty.flow:
        return []
    table = key.partition(".")[0]
    return [
        f"{key} = {asked_l_h:g} is beyond the pump curve, so the flow is limited to "
        f"{duty.flow / L_H:.0f} L/h. Raise {table}.pumps or {table}.pipe_diameter_m for more."
    ]
