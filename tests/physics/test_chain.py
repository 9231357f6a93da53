import numpy as np
import pytest
from scipy.linalg import expm

from plantsim.physics.chain import BODY, solve_shifts

CAPACITY = np.array([5.0, 2.0, 1.0])
SLOPES = np.array([[-1.5, 1.0, 0.0], [1.0, -3.0, 2.0], [0.0, 2.0, -2.5]])
START = np.array([10.0, -4.0, 3.0])


def stepped(seconds, steps):
    temps, bodies = START, np.zeros(3, BODY).view(np.recarray)
    bodies.capacity, bodies.by_own = CAPACITY, np.diag(SLOPES)
    bodies.by_previous[1:], bodies.by_next[:-1] = np.diag(SLOPES, -1), np.diag(SLOPES, 1)
    for _ in range(steps):
        bodies.net = SLOPES @ temps
        solve_shifts(bodies, seconds / steps)
        temps = temps + seconds / steps * SLOPES @ (temps + bodies.shift) / CAPACITY
    return temps


def test_the_step_is_of_second_order():
    exact = expm(2 * SLOPES / CAPACITY[:, None]) @ START
    coarse, fine = (np.abs(stepped(2, steps) - exact).max() for steps in (50, 100))
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_a_very_long_step_lands_on_the_steady_state():
    assert stepped(1e5, 1) == pytest.approx(0, abs=1e-6)
