"""One implicit time step of bodies joined by heat flows in any pattern.

It is the method of `chain`, with a full matrix: every flow is linearised at the start of the step, taken at
the step's mean temperatures, and booked on both of its ends. Body 0 is the outside, which never changes.
"""

from typing import Any

import numpy as np

from plantsim.base.jit import hot_equation

OUTSIDE = 0

# Heat is held as mass × enthalpy. A solid counts as a mass of 1. `shift` is the step's mean less `temp`.
BODY = np.dtype(
    [("rate", "c16"), *((name, "f8") for name in ("mass", "enthalpy", "temp", "capacity", "shift"))],
    align=True,
)
# A flow in W, with its slopes with the temperatures of its two ends and of one more body.
FLOW = np.dtype(
    [
        *((name, "u8") for name in ("source", "target", "third")),
        *((name, "f8") for name in ("value", "by_source", "by_target", "by_third", "mean")),
    ],
    align=True,
)


@hot_equation
def set_flow(flow: Any, value: float, by_source: float, by_target: float, by_third: float) -> None:
    flow.value, flow.by_source, flow.by_target, flow.by_third = value, by_source, by_target, by_third


@hot_equation
def solve_means(bodies: Any, flows: Any, matrix: Any, seconds: float) -> None:
    """Set each body's `shift`, the real part of (C (1 − i)/Δt − J)⁻¹ net, and each flow's `mean`."""
    count = len(bodies)
    for i in range(count):
        for j in range(count):
            matrix[i, j] = 0.0
        inertia = bodies[i].capacity / seconds
        matrix[i, i], bodies[i].rate = complex(inertia, -inertia), 0.0
    for k in range(len(flows)):
        flow = flows[k]
        source, target, third = flow.source, flow.target, flow.third
        bodies[source].rate -= flow.value
        bodies[target].rate += flow.value
        matrix[source, source] += flow.by_source
        matrix[source, target] += flow.by_target
        matrix[source, third] += flow.by_third
        matrix[target, source] -= flow.by_source
        matrix[target, target] -= flow.by_target
        matrix[target, third] -= flow.by_third
    # Gauss, from the last body: number the outer ones last, and most entries stay zero.
    for i in range(count - 1, 0, -1):
        pivot = matrix[i, i]
        matrix[i, i] = pivot.conjugate() * (1.0 / (pivot.real * pivot.real + pivot.imag * pivot.imag))
        for above in range(1, i):
            if matrix[above, i].real != 0.0:
                factor = matrix[above, i] * matrix[i, i]
                bodies[above].rate -= factor * bodies[i].rate
                for j in range(1, i):
                    matrix[above, j] -= factor * matrix[i, j]
    for i in range(1, count):
        rate = bodies[i].rate
        for j in range(1, i):
            rate -= matrix[i, j] * bodies[j].rate
        bodies[i].rate = rate * matrix[i, i]
        bodies[i].shift = bodies[i].rate.real
    for k in range(len(flows)):
        flow = flows[k]
        flow.mean = flow.value + flow.by_source * bodies[flow.source].shift
        flow.mean += flow.by_target * bodies[flow.target].shift + flow.by_third * bodies[flow.third].shift


@hot_equation
def move_heat(before: Any, after: Any, flows: Any, seconds: float) -> None:
    """Set the enthalpies `after` a step in which each flow had its `mean`."""
    for i in range(len(before)):
        after[i].mass, after[i].enthalpy = before[i].mass, 0.0
    for k in range(len(flows)):
        flow = flows[k]
        after[flow.source].enthalpy -= flow.mean
        after[flow.target].enthalpy += flow.mean
    for i in range(1, len(before)):
        after[i].enthalpy = before[i].enthalpy + after[i].enthalpy * seconds / before[i].mass


@hot_equation
def forecast_miss(before: Any, after: Any, old: Any, new: Any) -> float:
    """By how many W a flow at the end of a step differs from the straight line that the step took it for."""
    forecast = old.value + old.by_source * (after[old.source].temp - before[old.source].temp)
    forecast += old.by_target * (after[old.target].temp - before[old.target].temp)
    return abs(new.value - forecast - old.by_third * (after[old.third].temp - before[old.third].temp))
