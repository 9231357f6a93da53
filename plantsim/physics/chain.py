"""One implicit time step of a chain of bodies, each exchanging heat with its neighbours.

The heat flows are linearised at the start of the step. The step is Rosenbrock's (1963) one-stage method
with a complex coefficient: it is of second order, and a decay never overshoots, however long the step.
It yields each body's mean temperature over the step. The caller evaluates every flow there and books it
on both of its ends, so energy is conserved whatever the step's error.
"""

import math
from typing import Any

from plantsim.base.jit import hot_equation

# The fields that a body's record needs.
BODY = [
    ("temp", "f8"),  # K
    ("capacity", "f8"),  # J/K
    ("net", "f8"),  # W, into the body
    ("by_previous", "f8"),  # W/K: the slopes of `net` with the temperatures of the body and its neighbours
    ("by_own", "f8"),
    ("by_next", "f8"),
    ("shift", "f8"),  # K: the mean over the step, less `temp`
    ("pivot", "c16"),  # work space
    ("rate", "c16"),
]


@hot_equation
def solve_shifts(bodies: Any, seconds: float) -> None:
    """Solve (C − γ Δt J) k = net with γ = (1 + i)/2 by Thomas's method, and set each body's `shift`."""
    gamma = complex(0.5 * seconds, 0.5 * seconds)
    pivot, rate = 0j, 0j
    for i in range(len(bodies)):
        body = bodies[i]
        below = gamma * body.by_previous
        diagonal = body.capacity - gamma * body.by_own - below * pivot
        inverse = diagonal.conjugate() * (
            1.0 / (diagonal.real * diagonal.real + diagonal.imag * diagonal.imag)
        )
        pivot, rate = gamma * body.by_next * inverse, (body.net + below * rate) * inverse
        body.pivot, body.rate = pivot, rate
    rate = 0j
    for i in range(len(bodies) - 1, -1, -1):
        body = bodies[i]
        rate = body.rate + body.pivot * rate
        body.shift = 0.5 * seconds * (rate.real - rate.imag)


@hot_equation
def step_error(before: Any, after: Any, seconds: float) -> float:
    """The step's largest error in K, from how far the flows at its end are from their linear forecast."""
    worst, previous, last = 0.0, 0.0, len(before) - 1
    for i in range(last + 1):
        old, new = before[i], after[i]
        own = new.temp - old.temp
        following = after[i + 1].temp - before[i + 1].temp if i < last else 0.0
        miss = new.net - (old.net + old.by_previous * previous + old.by_own * own + old.by_next * following)
        damping = max(-max(old.by_own, new.by_own), 0.0)
        error = abs(miss) * seconds / (2.0 * old.capacity + damping * seconds)
        if miss * own < 0.0:  # The true flow pushes back, so the true end lies within the step.
            error = min(error, abs(own))
        if old.by_own * seconds > 0.5 * old.capacity:  # The method would damp a growth that is real.
            error = math.inf
        worst = worst if error <= worst else error
        previous = own
    return worst
