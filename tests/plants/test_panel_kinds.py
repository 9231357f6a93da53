"""What must hold for every flat or hybrid design, whatever its keys."""

import collections
import functools
import json
import math
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import plantsim
from plantsim.designs.design_file import to_toml
from plantsim.designs.loading import design_keys

DESIGNS = ["pv-module", "pvt-example", "pvt-home", "pvt-datasheet", "solar-heater", "pv-teg", "teg-only"]
ARRAY = {"array.panels": 7, "array.tilt_deg": 10, "array.azimuth_deg": 100}
TANK = {"tank.volume_l": 60, "loop.flow_l_h": 30, "loop.pressure_kpa": 400, "demand.hot_water_l_day": 100}
FIXED_KEYS = {
    "pv": ARRAY,
    "pvt": ARRAY | TANK | {"solver.substeps_per_hour": 60},
    "pv-teg": {"cell.concentration": 12, "teg.pairs": 10},
}


@functools.cache
def days(name, start):
    return plantsim.read_weather(name).period(start, 2)


def legal_values(key):
    if key.choices or key.takes(bool):
        return st.sampled_from(key.choices) if key.choices else st.booleans()
    limits = {
        name: getattr(rule, name)
        for rule in key.field.metadata
        for name in ("ge", "le")
        if hasattr(rule, name)
    }
    if len(limits) < 2:
        return st.just(key.field.default)
    low, high = limits["ge"], limits["le"]
    spread = st.floats(0, 1).map(lambda x: min(low + (high - low) * x**6, high))
    return st.one_of(st.sampled_from([low, high]), spread).map(int if key.takes(int) else float)


@st.composite
def designs(draw):
    design = plantsim.load_design(draw(st.sampled_from(DESIGNS)))
    keys = design_keys(design.kind)
    # Each new pressure would be tabulated anew.
    names = [name for name in keys if "." in name and not name.startswith(("costs", "weather", "solver"))]
    for name in draw(
        st.lists(st.sampled_from([name for name in names if "pressure" not in name]), max_size=8)
    ):
        with suppress(plantsim.InputError):
            design = plantsim.load_design(design, {name: draw(legal_values(keys[name]))})
    return design


@settings(max_examples=250)
@given(designs(), st.sampled_from([("greensboro", "01-12"), ("miami", "05-10"), ("sand-point", "03-01")]))
def test_energy_closes_in_every_row_and_at_every_node(design, period):
    try:
        result = plantsim.simulate(design, days(*period))
    except plantsim.InputError as error:
        assert "No operating point" in str(error)
        reject()
    steps, allowed = result.steps, 1e-6 * result.summary["incident_kwh"]
    json.dumps(result.summary, allow_nan=False)
    assert np.isfinite(steps.to_numpy()).all()
    assert steps.balance_error_kwh.abs().sum() <= allowed
    own = steps.get("collector_electricity_kwh", steps.electricity_kwh)
    assert own.between(-allowed, steps.incident_kwh).all()
    into, out_of = collections.Counter(), collections.Counter()
    for flow in result.flows:
        into[flow.target] += result.summary[flow.column]
        out_of[flow.source] += result.summary[flow.column]
    into["Sunlight"] = result.summary["incident_kwh"]
    into["Sun on the still"] = result.summary.get("still_sun_kwh", 0)
    for node, leaving in out_of.items():
        assert leaving == pytest.approx(into[node], abs=allowed), node
    if design.kind == "pvt":
        assert result.summary["tank_temp_max_c"] <= design.tank.max_temp_c + 0.25
        assert 0 <= result.summary["solar_fraction"] <= 1 + 1e-12
    if "mass_error_kg" in steps:
        assert steps.mass_error_kg.abs().sum() <= 1e-9 * (design.tank.volume_l + result.summary["supply_kg"])
        assert steps.tank_volume_min_l.min() > 0
        assert steps.tank_volume_max_l.max() <= design.tank.volume_l * (1 + 1e-9)


@settings(max_examples=100)
@given(designs(), st.sampled_from([0, 1e-300, 1e-6, 1, 200, 1000, 2000]))
def test_a_point_is_strict_json_from_darkness_up(design, irradiance):
    try:
        point = plantsim.point(design, irradiance=irradiance)
    except plantsim.InputError as error:
        assert "No operating point" in str(error)
        reject()
    json.dumps(dict(point), allow_nan=False)
    assert set(point) - {"warnings"} <= set(point.quantities)
    assert 0 <= point["cell_efficiency"] < 1
    scale = irradiance * design.aperture_m2 + abs(point["heat_w"])
    assert abs(point.get("balance_error_w", 0)) <= 1e-6 * scale + 1e-5 * design.aperture_m2
    assert all(np.isfinite(line).all() for curve in point.curves for line in curve.lines.values())


@pytest.mark.parametrize("name", DESIGNS)
def test_every_fixed_key_acts_on_the_designs_own_weather(name):
    design = plantsim.load_design(name, {"weather.days": 3})
    if design.weather.source == ("greensboro",):
        design = plantsim.load_design(design, {"weather.start": "07-09"})
    result = "heat_collected_kwh" if name == "solar-heater" else "electricity_kwh"
    before = plantsim.simulate(design).summary[result]
    for key, value in FIXED_KEYS[design.kind].items():
        after = plantsim.simulate(plantsim.load_design(design, {key: value})).summary[result]
        assert not math.isclose(after, before, rel_tol=1e-10), key


@pytest.mark.parametrize("name", DESIGNS)
def test_minutes_give_what_hours_give(name):
    """The same light on a level plane, so that only the length of the rows differs."""
    hours = days("miami", "05-10")
    if "teg" not in name:
        hours = plantsim.Weather(hours.data.assign(dni=0.0, dhi=hours.data.ghi), hours.site)
    index = hours.data.index.repeat(60) + np.tile(np.arange(60), len(hours.data)) * np.timedelta64(1, "m")
    minutes = plantsim.Weather(hours.data.reindex(index, method="ffill"), hours.site)
    coarse, fine = (plantsim.simulate(name, weather).summary for weather in (hours, minutes))
    for key in coarse.keys() & {"electricity_kwh", "heat_collected_kwh", "hot_water_kwh", "oxygen_kg"}:
        assert coarse[key] == pytest.approx(fine[key], rel=0.005), key


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_survives_its_file_and_its_sketch_fits(name, tmp_path):
    design = plantsim.load_design(name)
    (tmp_path / "saved.toml").write_text(to_toml(design), encoding="utf-8")
    assert plantsim.load_design(tmp_path / "saved.toml") == design
    sketch = design.sketch
    places = {part.name: (part.column, part.row) for part in sketch.parts}
    assert len(set(places.values())) == len(sketch.parts)
    assert all(0 <= column < 4 and 0 <= row < 3 for column, row in places.values())
    assert all(math.dist(places[link.source], places[link.target]) < 1.5 for link in sketch.links)


def test_loading_imports_no_heavy_library():
    script = (
        f"import sys, plantsim; [plantsim.load_design(name) for name in {DESIGNS}]; "
        "print([name for name in ('pvlib', 'CoolProp', 'scipy.optimize', 'numba') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
