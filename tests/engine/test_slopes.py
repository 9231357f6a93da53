"""Every slope of every part against finite differences. A wrong one would only make runs a little off."""

import ctypes
from collections import defaultdict

import numpy as np
import pytest

import plantsim
from plantsim.engine.network import MOST_BODIES, SLOPES
from plantsim.engine.wiring import Wiring

NUDGE = 1e-4  # K
# The slopes leave out how water's properties change with temperature, which is worth a few per cent.
ALLOWED = 0.03
EVERYTHING = {"tank.layers": 4, "still.effects": 2, "still.sun_fraction": 0.7, "md.modules": 1}
EVERYTHING |= {"loop.pipe_loss_w_mk": 0.5, "loop.exchanger_w_k": "auto", "tank.volume_l": 200}
SMALL = {"tank.volume_l": 40, "demand.hot_water_l_day": 30, "tank.max_temp_c": 60, "still.effects": 0}
DESIGNS = {
    "concentrator": ("lcpv-new", {}),
    "concentrator at the tank's limit": ("lcpv-new", SMALL),
    "concentrator at the cells' limit, boiling": ("lcpv-new", {"loop.flow_l_h": 80}),
    "concentrator with everything": ("lcpv-new", EVERYTHING),
    "glazed": ("pvt-home", {"loop.flow_l_h": 750, "array.load_ohm": 4}),
    "glazed at the tank's limit": ("pvt-home", SMALL),
    "glazed on a timer": ("pvt-example", {"array.load_ohm": "auto"}),
    "glazed with everything": ("pvt-home", EVERYTHING | {"array.panels": 30, "loop.flow_l_h": 900}),
    "datasheet": ("pvt-datasheet", {"datasheet.a8": 1e-5}),
    "datasheet in nodes": ("pvt-datasheet", {"datasheet.nodes": 4, "datasheet.absorber_fraction": 0.4}),
    "datasheet with everything": ("solar-heater", EVERYTHING | {"array.panels": 14}),
    "still alone": ("solar-still", {"still.wall_flow_l_h": 100}),
}


def evaluated(wiring, nets):
    signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3)
    for function, part in wiring._lists["evaluators"]:
        finished = np.zeros(1, np.int64)
        signature(function)(part, nets.ctypes.data, finished.ctypes.data)
        assert finished[0] == 1
    return nets[0]


def misses(wiring):
    """For each term, by body: how far its slopes are from its true change, and that change."""
    base = evaluated(wiring, wiring.nets[:1].copy())
    found = defaultdict(list)
    for body in range(1, len(wiring.bodies) + 1):
        nudged = []
        for nudge in (NUDGE, -NUDGE):  # At a control's edge, one side is enough.
            nets = wiring.nets[:1].copy()
            nets["value"][0, body] += nudge
            nets["enthalpy"][0, body] += nudge * base["heat_capacity"][body]
            nudged.append(evaluated(wiring, nets))
        for number, term in enumerate(wiring.terms, MOST_BODIES):
            if number in wiring.shape().losses:  # These are the solver's own.
                continue
            slopes, *sides = (net["slope"][SLOPES * number :][: len(term.by)] for net in (base, *nudged))
            # Layers at one temperature may be tied or freed by any nudge, and then there is no slope to find.
            changes = [
                net["value"] - base["value"]
                for net, side in zip(nudged, sides, strict=True)
                if abs(side - slopes).sum() <= 0.5 * min(abs(side).sum(), abs(slopes).sum())
            ]
            if changes and (term.by or term.source != term.target):
                miss = min(abs(change[number] - slopes @ change[list(term.by)]) for change in changes)
                found[number].append((miss, max(abs(change[number]) for change in changes)))
    return found


@pytest.mark.parametrize(("name", "changes"), DESIGNS.values(), ids=DESIGNS)
def test_slopes_match_finite_differences(name, changes, monkeypatch):
    runs, run = [], Wiring.run
    monkeypatch.setattr(Wiring, "run", lambda self, *given: (runs.append(self), run(self, *given))[1])
    days, design = plantsim.read_weather("miami").period("05-10", 2), plantsim.load_design(name, changes)
    moved = set()
    for hours in range(9, 48):
        plantsim.simulate(design, plantsim.Weather(days.data[:hours], days.site))
        wiring = runs[-1]
        for number, found in misses(wiring).items():
            worst, size = map(max, zip(*found, strict=True))
            floor = 1e-11 * (1 + abs(wiring.nets[0]["value"][number]))
            assert worst <= ALLOWED * size + floor, (hours, number, wiring.terms[number - MOST_BODIES])
            moved |= {number} if size else set()
    # The check saw nearly every term that can move do so.
    assert len(moved) >= 0.8 * (sum(bool(term.by) for term in wiring.terms) - len(wiring.shape().losses))
