import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, least_squares
from support import assert_stated, shared_file

import plantsim
from plantsim.heat.membrane.module import MODULES, Gap, ModuleDuty, steady_state
from plantsim.parts import accuracy
from plantsim.physics.seawater import seawater


def point(inlet=70, **keys):
    changes = {key.replace("_", ".", 1): value for key, value in keys.items()}
    return plantsim.point(plantsim.load_design("lcpv-md", changes), part="md", inlet=inlet)


def measured():
    rows = pd.read_csv(shared_file("desalination/md.csv")).query("salt_g_l < 106")
    rows["salt"] = [
        brentq(lambda s, g=g: s * seawater(298.15, s).density / 1000 - g, 0, 260) for g in rows.salt_g_l
    ]
    rows["litres"] = rows.flux_l_m2h * [MODULES[name][0] for name in rows.module]
    rates = [
        seawater(r.cold_in_c + 273.15, r.salt).density * seawater(r.hot_in_c + 271, r.salt).heat_capacity
        for r in rows.itertuples()
    ]
    rows["heat"] = rates * rows.flow_l_h / 3.6e6 * (rows.hot_in_c - rows.cold_out_c)
    return rows


def errors(rows, litres, heat):
    """Relative, in the distillate and in the heat per m³."""
    return np.array([litres / rows.litres - 1, heat / litres / (rows.heat / rows.litres) - 1])


def test_points_follow_the_measured_modules():
    rows = measured()
    found = pd.DataFrame(
        dict(
            point(
                r.hot_in_c,
                md_module=r.module,
                md_flow_l_h=r.flow_l_h,
                md_gap_kpa=r.gap_kpa,
                feed_temp_c=r.cold_in_c,
                feed_salt_g_kg=r.salt,
            )
        )
        for r in rows.itertuples()
    ).set_axis(rows.index)
    water, heat = np.abs(errors(rows, found.distillate_l_h, found.heat_w)).mean(axis=1)
    assert len(rows) == 108
    assert_stated(accuracy.MEMBRANE, water=100 * water, heat=100 * heat)
    assert water <= 0.045
    assert heat <= 0.10


def modelled(rows, gap):
    found = [
        steady_state(
            ModuleDuty(r.module, r.flow_l_h / 3.6e6, r.cold_in_c + 273.15, r.salt, 1e3 * r.gap_kpa, gap),
            r.hot_in_c + 273.15,
        )
        for r in rows.itertuples()
    ]
    return errors(
        rows,
        np.array([each.distillate for each in found]) * 3600 / 0.997,
        np.array([each.heat for each in found]),
    )


def held_out(seen, unseen):
    """The mean errors on `unseen`, of the three constants fitted anew to `seen` from a neutral start."""
    start = np.array([0.5e-3, 150.0, 1e-3])
    fit = least_squares(
        lambda x: modelled(seen, Gap(*start * np.exp(x))).ravel(),
        np.zeros(3),
        diff_step=1e-3,
        ftol=1e-3,
        x_scale=1.0,
    )
    return np.abs(modelled(unseen, Gap(*start * np.exp(fit.x)))).mean(axis=1)


@pytest.mark.slow
def test_a_fit_to_half_of_the_points_holds_on_the_other_half():
    rows = measured()
    water, heat = held_out(rows[::2], rows[1::2])
    assert_stated(accuracy.MEMBRANE_HELD_OUT, water=100 * water, heat=100 * heat)
    assert water <= 0.045
    assert heat <= 0.10


def test_a_run_that_is_held_steady_gives_the_figures_of_point():
    index = pd.date_range("2021-06-01", periods=6, freq="h", tz="UTC")
    dark = plantsim.Weather(pd.DataFrame({"dni": 0.0, "temp_air": 20.0}, index), plantsim.Site(30, 0, 0))
    for tank, most in ((85, 70), (66.3, 80)):
        keys = {"tank.volume_l": 1e7, "tank.start_temp_c": tank, "md.max_temp_c": most, "md.modules": 2}
        design = plantsim.load_design("lcpv-md", keys)
        hour = plantsim.simulate(design, dark).hourly.iloc[-1]
        inlet = min(hour["tank_top_temp_c"] - 1000 * hour["md_heat_kwh"] / (2 * 2000), most)
        steady = plantsim.point(design, part="md", inlet=inlet)
        assert hour["md_inlet_temp_c"] == pytest.approx(inlet, abs=0.01)
        ran = hour["distillate_l"], 1000 * hour["md_heat_kwh"], 1000 * hour["md_pump_kwh"]
        assert ran == pytest.approx((steady["distillate_l_h"], steady["heat_w"], steady["pump_w"]), rel=1e-3)


@pytest.mark.parametrize(
    ("inlet", "salt", "word"), [(15, 34, "no warmer"), (22, 34, "no warmer"), (35, 250, "brine")]
)
def test_a_cold_inlet_or_brine_gives_no_water_and_says_why(inlet, salt, word):
    found = point(inlet, feed_salt_g_kg=salt)
    json.dumps(dict(found), allow_nan=False)
    assert found["distillate_l_h"] == 0 <= found["heat_w"]
    assert word in found["warnings"][0]


def test_a_cold_tank_gives_no_water_and_keeps_its_heat_for_the_tap():
    weather = plantsim.read_weather("sand-point").period("12-01", 3)
    summary = plantsim.simulate(plantsim.load_design("solar-md"), weather).summary
    assert (
        summary["distillate_l"] == summary["md_heat_kwh"] == summary["feed_l"] == 0 < summary["hot_water_kwh"]
    )
    assert any("never reaches the 55 °C" in warning for warning in summary["warnings"])


def test_the_checked_range_is_named_and_so_is_a_part_that_a_design_lacks():
    assert point()["warnings"] == []
    assert "md.flow_l_h is 200 L/h" in point(md_flow_l_h=200)["warnings"][0]
    with pytest.raises(plantsim.InputError, match="--part md is not one"):
        plantsim.point("pv-module", part="md")
    with pytest.raises(plantsim.InputError, match="--aoi does not apply to --part md"):
        plantsim.point("lcpv-md", part="md", aoi=3)


def test_a_hotter_tank_makes_more_water_and_less_electricity():
    weather = plantsim.read_weather("miami").period("04-01", 30)
    table = plantsim.sweep("lcpv-md", weather, {"md.start_temp_c": [55, 70]})
    assert table.distillate_l.is_monotonic_increasing
    assert table.electricity_kwh.is_monotonic_decreasing


def test_a_passive_still_gives_the_usual_yield_of_a_sunny_day():
    daily = plantsim.simulate("solar-still").daily
    sunny = daily[daily.incident_kwh.between(8 * 6, 8 * 7)]
    assert (sunny.distillate_l / 8).between(3, 6).all()
    steady = plantsim.point("solar-still", irradiance=600)
    assert 0.4 * steady["heat_w"] < steady["distillate_l_h"] * 2350 / 3.6 < steady["heat_w"]


def test_a_comparison_gives_each_desalters_figures():
    still, membranes, none = plantsim.compare(["lcpv-new", "lcpv-md", "pv-module"], "miami").summaries
    assert membranes["water_made_l_day"] == pytest.approx(membranes["distillate_l"] / 365)
    assert membranes["water_made_l_m2_day"] == pytest.approx(membranes["distillate_l"] / 365 / 20)
    assert 49 < membranes["heat_kwh_m3"] < 136 < 650 < still["heat_kwh_m3"]  # measured; water's latent heat
    assert membranes["electricity_kwh_m3"] == pytest.approx(
        1000 * membranes["md_pump_kwh"] / membranes["distillate_l"]
    )
    assert (still["recovery_fraction"], still["brine_l_day"]) == pytest.approx(
        (0.5, still["water_made_l_day"])
    )
    assert "heat_kwh_m3" not in none
