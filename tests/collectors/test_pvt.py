import runpy

import numpy as np
import pytest
from support import ROOT, assert_stated, shared_file

import plantsim
from plantsim.parts import accuracy

FINE = {"solver.substeps_per_hour": 60, "solver.tolerance_k": 0.005}


def run(name, changes=None, weather=None):
    return plantsim.simulate(plantsim.load_design(name, changes), weather)


@pytest.mark.parametrize("name", ["pvt-home", "pvt-datasheet", "pvt-example"])
@pytest.mark.parametrize("place", ["greensboro", "miami"])
def test_a_year_has_converged(name, place):
    weather = plantsim.read_weather(place)
    usual, fine = (run(name, changes, weather).summary for changes in (None, FINE))
    for key in ("electricity_kwh", "heat_collected_kwh", "hot_water_kwh", "auxiliary_kwh", "pump_kwh"):
        assert usual[key] == pytest.approx(fine[key], rel=0.005), key
    assert usual["cell_temp_max_c"] == pytest.approx(fine["cell_temp_max_c"], abs=0.2)


def test_an_empty_and_a_full_tank_limit_the_flows_and_say_so():
    """Each night offers 216 kg to a tank of 100 L, and each day from 10:00 to 18:00 asks it for 144."""
    result = run("pvt-example", {"tank.volume_l": 100})
    summary, usable = result.summary, 0.98 * 99.78
    assert (summary["tank_volume_min_l"], summary["tank_volume_max_l"]) == pytest.approx((2, 100))
    assert summary["shortfall_kg"] == pytest.approx(3 * (144 - usable), abs=0.1)
    assert summary["supply_kg"] + summary["refused_kg"] == pytest.approx(648, abs=0.1)
    assert [text[:17] for text in summary["warnings"]] == ["The tank ran dry,", "The tank was full"]


def test_without_demand_the_panels_stagnate_and_pressure_keeps_them_from_boiling():
    weather = plantsim.read_weather("miami").period("05-01", 10)
    idle = {"demand.hot_water_l_day": 0, "tank.volume_l": 50, "tank.max_temp_c": 60, "array.wind_fraction": 0}
    summary = run("pvt-home", idle, weather).summary
    assert summary["tank_temp_max_c"] == pytest.approx(60, abs=0.25)
    assert summary["stagnation_hours"] > 20
    assert summary["boiling_hours"] > 0
    assert summary["cell_temp_max_c"] > 100
    assert any("pump stopped" in text for text in summary["warnings"])
    assert run("pvt-home", idle | {"loop.pressure_kpa": 300}, weather).summary["boiling_hours"] == 0


def test_frost_is_reported_and_the_pump_rests_at_night():
    result = run("pvt-home", weather=plantsim.read_weather("greensboro").period("01-10", 5))
    assert result.summary["freeze_risk_hours"] > 10
    assert any("freeze" in text for text in result.summary["warnings"])
    assert result.steps.between_time("22:00", "05:00").pump_hours.sum() == 0


def test_a_timer_may_span_midnight_and_part_of_a_row():
    timer = {"control.start_hour": 22.5, "control.end_hour": 1.25}
    steps = run("pvt-example", timer, plantsim.read_weather("miami").period(days=1)).steps
    assert steps.pump_hours.tolist() == pytest.approx([1, 0.25] + [0] * 20 + [0.5, 1])


@pytest.mark.parametrize("name", ["pvt-home", "pvt-datasheet"])
def test_results_do_not_jump_with_the_design(name):
    weather, volumes = plantsim.read_weather("miami").period("05-01", 5), np.linspace(100, 101, 21)
    limited = {"demand.hot_water_l_day": 60, "tank.max_temp_c": 50}
    heat = [
        run(name, limited | {"tank.volume_l": size}, weather).summary["heat_collected_kwh"]
        for size in volumes
    ]
    assert np.abs(np.diff(heat)).max() < 1e-3 * heat[0]


def test_the_datasheets_point_is_the_standards_equation():
    point = plantsim.point("pvt-datasheet", irradiance=900, temp_air=20, inlet=40, aoi=50)
    mean = (point["inlet_temp_c"] + point["outlet_temp_c"]) / 2 - 20
    longwave = 5.670374e-8 * ((point["radiant_temp_c"] + 273.15) ** 4 - 293.15**4)
    expected = 0.475 * 0.98 * 900 - 0.003 * 2 * 900 - (7.411 + 1.7 * 2) * mean + 0.437 * longwave
    assert point["heat_w"] == pytest.approx(4 * 1.66 * expected, rel=0.005)
    power = 280 * 0.98 * 0.9 * 0.91 * (1 - 0.0041 * (point["cell_temp_mean_c"] - 25))
    assert point["electricity_w"] == pytest.approx(4 * power)


def test_a_boiling_inlet_is_refused():
    with pytest.raises(plantsim.InputError, match=r"loop\.pressure_kpa"):
        plantsim.point("pvt-home", inlet=110)


@pytest.mark.parametrize("place", ["greensboro", "phoenix"])
def test_a_year_agrees_with_sams_water_heater(place):
    pytest.importorskip("PySAM")
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "sam_accuracy.py"))
    path = shared_file("weather/psm3_tmy_phoenix.csv") if place == "phoenix" else benchmark["GREENSBORO"]
    kwh = benchmark["compare"](path)
    for name in ("sunlight", "demand"):
        assert kwh[f"{name}, plantsim"] == pytest.approx(kwh[f"{name}, SAM"], rel=0.005)
    assert kwh["solar heat, plantsim"] == pytest.approx(kwh["solar heat, SAM"], rel=0.03)
    layered, mixed = (
        100 * (kwh[f"solar heat, plantsim{tank}"] / kwh["solar heat, SAM"] - 1)
        for tank in ("", " with one layer")
    )
    assert_stated(accuracy.WATER_HEATER, **{place: layered})
    assert_stated(accuracy.MIXED_TANK, **{place: -mixed})
