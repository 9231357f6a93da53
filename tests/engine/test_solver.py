"""The stepper on a small linear network, against the matrix exponential, and its control of errors."""

import functools
from typing import NamedTuple

import numpy as np
import pytest
from scipy.linalg import expm

import plantsim
from plantsim.engine import solver
from plantsim.engine.network import OUTSIDE, as_record, put
from plantsim.engine.wiring import Body, Wiring

CAPACITY, START = np.array([5.0, 2.0, 1.0]), np.array([10.0, -4.0, 3.0])
RATES = {(1, 2): 1.0, (2, 3): 2.0, (3, 1): 0.7, (2, OUTSIDE): 0.5}  # W for each K of the source


class Carrier(NamedTuple):
    source: int
    flow: int
    rate: float


def carry(part, net):
    put(net, part.flow, part.rate * net.value[part.source], (part.rate,))


def stepped(seconds, steps):
    wiring = Wiring()
    for number, (capacity, start) in enumerate(zip(CAPACITY, START, strict=True)):
        wiring.body(Body(str(number), None, capacity, start))
    for (source, target), rate in RATES.items():
        flow = wiring.flow(source, target, source, book="lost" if target == OUTSIDE else "")
        wiring.add(Carrier(source, flow, rate), carry)
    wiring.start()
    lost = wiring.run(np.array([seconds]), seconds / steps, 1e-3)["lost"][0]
    assert wiring.tries == steps  # Linear flows never miss their forecast.
    return np.array([enthalpy for enthalpy, _ in wiring.state().values()]), lost


def test_the_step_is_of_second_order():
    slopes = np.zeros((4, 4))
    for (source, target), rate in RATES.items():
        slopes[[source, target], source] += -rate, rate
    exact = expm(2 * slopes[1:, 1:] / CAPACITY[:, None]) @ START
    coarse, fine = (np.abs(stepped(2.0, steps)[0] - exact).max() for steps in (50, 100))
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_one_very_long_step_lands_on_the_steady_state_and_books_all_the_heat():
    temps, lost = stepped(1e6, 1)
    assert temps == pytest.approx(0, abs=1e-6)
    assert lost == pytest.approx(CAPACITY @ START)


def test_a_record_keeps_its_fractions_and_refuses_what_it_would_cut():
    late = NamedTuple("late", [("rate", "float")])  # noqa: UP014
    assert as_record(late(0.9))["rate"] == 0.9
    with pytest.raises(TypeError, match="rate must be declared"):
        as_record(NamedTuple("loose", [("rate", object)])(0.9))


def test_a_network_beyond_the_engines_room_is_refused():
    wiring = Wiring()
    wiring.term(1, 2, 3, 4, 5)
    with pytest.raises(OverflowError, match="5 slopes"):
        wiring.run(np.ones(1), 1.0, 1.0)


def refuse(part, net):
    if net.value[part.source] > 0.0:
        raise ValueError("too warm")


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_error_in_a_part_stops_the_run():
    wiring = Wiring()
    body = wiring.body(Body("block", None, 1.0, 300.0))
    wiring.add(Carrier(body, wiring.flow(body, OUTSIDE, body), 1.0), refuse)
    wiring.start()
    with pytest.raises(RuntimeError, match="compiled function failed"):
        wiring.run(np.ones(1), 1.0, 1.0)


def test_a_stills_cold_mornings_take_fewer_steps_for_the_same_water(monkeypatch):
    tries, run = [], Wiring.run

    def counted(wiring, *arguments):
        columns = run(wiring, *arguments)
        tries.append(wiring.tries)
        return columns

    monkeypatch.setattr(Wiring, "run", counted)
    month = plantsim.read_weather("greensboro").period("05-01", 30)
    litres = plantsim.simulate("lcpv-new", month).summary["distillate_l"]
    monkeypatch.setattr(solver, "USUAL", 0.0)
    monkeypatch.setattr("plantsim.engine.wiring.solver_for", functools.cache(solver.solver_for.__wrapped__))
    assert plantsim.simulate("lcpv-new", month).summary["distillate_l"] == pytest.approx(litres, rel=1e-4)
    assert tries[0] < 0.97 * tries[1]
