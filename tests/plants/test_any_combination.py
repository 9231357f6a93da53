"""Any collector with any tank and any desalter: the balances close, the limits hold, and a run converges."""

import functools
import itertools
import math
from collections import Counter
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st
from support import shared_file

import plantsim
from plantsim.designs.loading import design_keys

COLLECTORS = {
    "concentrator": "lcpv-new",
    "glazed": "pvt-home",
    "datasheet": "pvt-datasheet",
    "plates": "solar-heater",
}
TANKS = {"mixed": {"tank.layers": 1}, "layered": {"tank.layers": 4}, "timer": {"supply.mode": "timer"}}
WARM = {"tank.start_temp_c": 62}
DESALTERS = {
    "none": {"still.effects": 0},
    "still": WARM | {"still.effects": 2, "still.sun_fraction": 0.7},
    "membranes": WARM | {"still.effects": 0, "md.modules": 1},
    "both": WARM | {"still.effects": 1, "md.modules": 1},
}
COMBINATIONS = {
    " ".join(names): (COLLECTORS[names[0]], TANKS[names[1]] | DESALTERS[names[2]])
    for names in itertools.product(COLLECTORS, TANKS, DESALTERS)
} | {"no collector": ("solar-still", {})}
# Each is measured at its own place, so that their sum is a check on the energy diagram too.
OUTFLOWS = """
    shading soiling off_sun defocused lens_loss uncaptured electricity receiver_loss air_loss sky_loss
    back_loss panel_stored pipe_loss hot_water surplus_heat tank_loss tank_stored md_heat glass_loss
    base_loss wall_return drain_heat still_stored end_loss cell_reflection
""".split()  # noqa: SIM905
TABLES = "array receiver panel datasheet loop pump tank demand supply still feed md control".split()  # noqa: SIM905
# Each new pressure or mixture would be tabulated anew.
FEW = {"loop.pressure_kpa": [90.0, 1000.0], "loop.glycol_fraction": [0.0, 0.4], "receiver.segments": [1, 40]}


def legal_values(key):
    if key.name in FEW or key.choices or key.takes(bool):
        return st.sampled_from(FEW.get(key.name) or key.choices or [False, True])
    low, high = key.range
    if not math.isfinite(high - low):
        return st.just(key.field.default)
    values = st.floats(low, high)
    if low > 0:
        values |= st.floats(math.log(low), math.log(high)).map(lambda x: min(max(math.exp(x), low), high))
    return values.map(int) if key.takes(int) else values


@st.composite
def designs(draw, name, fixed):
    design, changes = plantsim.load_design(name, fixed), {}
    keys = design_keys(design.kind)
    tables = set(TABLES) - set(design.idle_tables)
    free = sorted(key for key in keys if key.partition(".")[0] in tables and key not in fixed)
    for key in draw(st.lists(st.sampled_from(free), max_size=12, unique=True)):
        change = {key: draw(legal_values(keys[key]))}
        with suppress(plantsim.InputError):
            design, changes = plantsim.load_design(design, change), changes | change
    return design, changes


@st.composite
def weathers(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    minutes, air = draw(st.sampled_from([20, 30, 60])), draw(st.floats(-50, 45))
    index = pd.date_range("2021-06-01 06:00", periods=40, freq=f"{minutes}min", tz="UTC")
    dni, dhi = random.uniform(0, 1300, 40) * random.choice([0, 0.01, 1, 1], 40), random.uniform(0, 200, 40)
    data = {"dni": dni, "dhi": dhi, "ghi": dhi + 0.6 * dni}
    data |= {"temp_air": air + random.uniform(-10, 10, 40), "wind_speed": random.uniform(0, 30, 40)}
    return plantsim.Weather(pd.DataFrame(data, index), plantsim.Site(30, 0, 0))


def assert_sound(result):
    steps, total, design = result.steps, result.summary, result.design
    entering = total["incident_kwh"] + (total.get("still_sun_kwh", 0) if design.kind != "still" else 0)
    scale = 1e-6 * entering
    assert np.isfinite(steps.to_numpy()).all()
    assert steps["balance_error_kwh"].abs().sum() < scale
    leaving = sum(total.get(f"{name}_kwh", 0) for name in OUTFLOWS) - total.get("pv_beside_kwh", 0)
    assert leaving == pytest.approx(entering, abs=scale)
    net = Counter()
    for source, target, column in result.flows:
        net.update({source: -total[column], target: total[column]})
    inner = ("Cells", "Panels", "Loop", "Tank", "Still")
    assert [net[node] for node in inner] == pytest.approx([0] * len(inner), abs=scale)
    if "feed_l" in total:
        assert total["feed_l"] == pytest.approx(total["distillate_l"] + total["brine_l"])
        latent = total["evaporation_kwh"] * 3600  # kJ, which is 2,230 to 2,510 for each litre
        assert 2150 * total["distillate_l"] - 1e-6 <= latent <= 2550 * total["distillate_l"] + 1e-6
        salt = total["salt_out_kg"] + total.get("salt_stored_kg", 0)
        assert total["salt_in_kg"] == pytest.approx(salt, abs=1e-9 * design.still.basin_m2)
    for name in (
        "electricity_kwh",
        "defocused_kwh",
        "hot_water_kwh",
        "auxiliary_kwh",
        "pump_kwh",
        "md_heat_kwh",
    ):
        assert name not in steps or steps[name].min() > -1e-3 * scale, name
    assert all(steps[name].min() >= 0 for name in ("distillate_l", "brine_l") if name in steps)
    assert total.get("basin_temp_max_c", 0) < 100.25
    if design.kind == "lcpv":
        assert total["cell_temp_max_c"] < design.control.cell_max_temp_c + 2
    if design.kind != "still":
        assert total["tank_temp_max_c"] < max(design.tank.max_temp_c, steps["temp_air_c"].max()) + 0.5
        sky = 0 if design.kind == "lcpv" else 60  # A panel that is pumped at night sees the sky.
        assert (
            steps["tank_temp_c"].min() > min(steps["temp_air_c"].min() - sky, design.tank.room_temp_c, 0) - 1
        )
        assert total.get("md_inlet_temp_c", 0) < design.md.max_temp_c + 0.5


@pytest.mark.parametrize(("name", "fixed"), COMBINATIONS.values(), ids=COMBINATIONS)
@settings(max_examples=10)
@given(st.data(), weathers())
def test_any_legal_design_closes_and_keeps_its_limits(name, fixed, data, weather):
    design, changes = data.draw(designs(name, fixed))
    note(changes)
    assert_sound(plantsim.simulate(design, weather))


HARD = {
    "a draw larger than the tank": {"demand.hot_water_l_day": 1e5, "tank.volume_l": 20},
    "a trickle that boils dry": {"loop.flow_l_h": 2},
    "a huge array": {"array.rows": 2000, "array.length_m": 100, "loop.flow_l_h": 1e5, "loop.pumps": 100},
    "a huge array on a tiny tank": {"array.rows": 10_000, "tank.volume_l": 1, "demand.hot_water_l_day": 0},
    "a tiny layered tank that steers the still": {"tank.volume_l": 1, "tank.layers": 4},
    "no still": {"still.effects": 0},
    "no demand": {"demand.hot_water_l_day": 0},
    "a basin near boiling": {"loop.pressure_kpa": 1000, "loop.flow_l_h": 100, "still.basin_m2": 0.05},
    "the most of everything": {
        "still.effects": 20,
        "tank.layers": 20,
        "md.modules": 1,
        "loop.exchanger_w_k": 900,
    },
    "an exchanger that passes nothing": {"loop.exchanger_w_k": 0.001, "still.effects": 0},
}


@pytest.mark.parametrize("changes", HARD.values(), ids=HARD)
def test_hard_cases_close(changes):
    assert_sound(plantsim.simulate(plantsim.load_design("lcpv-new", changes), "thesis"))


@pytest.mark.parametrize("changes", [{}, *HARD.values()], ids=["default", *HARD])
def test_a_year_down_to_minus_35_closes(changes):
    design = plantsim.load_design("lcpv-new", changes)
    result = plantsim.simulate(design, shared_file("weather/sam_fargo.csv"))
    assert_sound(result)
    assert result.summary["freeze_risk_hours"] > 1000
    assert any("freeze" in warning for warning in result.summary["warnings"])


FINE = {"solver.substeps_per_hour": 30, "solver.tolerance_k": 0.003}
ENERGIES = {"electricity_kwh", "heat_collected_kwh", "hot_water_kwh", "pump_kwh"}
year = functools.cache(plantsim.read_weather)


def with_its_converged_run(name, changes, weather):
    return (plantsim.simulate(plantsim.load_design(name, changes | more), weather) for more in ({}, FINE))


@pytest.mark.parametrize("site", ["miami", "greensboro"])
@pytest.mark.parametrize("name", ["solar-heater", "solar-md", "lcpv-md", "lcpv-still", "solar-still"])
def test_a_year_at_default_settings_has_converged(name, site):
    usual, fine = (result.summary for result in with_its_converged_run(name, {}, year(site)))
    for key in usual.keys() & {*ENERGIES, "distillate_l"}:
        assert usual[key] == pytest.approx(fine[key], rel=0.005), key


@pytest.mark.slow
@pytest.mark.parametrize(("name", "fixed"), COMBINATIONS.values(), ids=COMBINATIONS)
def test_so_has_that_of_any_combination(name, fixed):
    """Membranes that only just start miss the 0.5 %, by up to 1.7 % here. docs/models/heat.md says why."""
    shaded = fixed | {"still.sun_fraction": 0} if fixed else {}  # The sun's own water would hide an error.
    usual, fine = (result.summary for result in with_its_converged_run(name, shaded, year("greensboro")))
    for key in usual.keys() & ENERGIES:
        assert usual[key] == pytest.approx(fine[key], rel=0.005), key
    bound = 0.02 if "md.modules" in fixed else 0.005
    assert usual.get("distillate_l", 0) == pytest.approx(fine.get("distillate_l", 0), rel=bound)


def test_a_cooling_tank_does_not_take_its_top_down_and_shut_the_stills_valve():
    usual, fine = with_its_converged_run("solar-heater", {"still.effects": 2}, year("greensboro"))
    assert usual.summary["distillate_l"] == pytest.approx(fine.summary["distillate_l"], rel=0.005)


def test_a_warm_layer_below_the_top_does_not_throw_the_stills_valve_open():
    changes = {"still.effects": 2, "still.basin_m2": 29, "still.depth_m": 0.018, "still.sun_fraction": 0}
    changes |= {"demand.hot_water_l_day": 60, "tank.volume_l": 410}
    runs = with_its_converged_run("lcpv-still", changes, year("sand-point"))
    usual, fine = (result.daily["distillate_l"] for result in runs)
    assert (usual - fine).abs().max() < 0.12 * fine.mean()
