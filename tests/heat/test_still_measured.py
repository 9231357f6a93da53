"""The still against two measured passive ones, with nothing fitted, and at given temperatures."""

import numpy as np
import pandas as pd
import pytest
from support import assert_stated, shared_file

import plantsim
from plantsim.parts import accuracy

ONE_DAY = plantsim.load_design(
    "solar-still", {"still": {"basin_m2": 1, "depth_m": 0.05}, "feed.salt_g_kg": 15}
)


def by_the_hour(days):
    """Each day's light is spread as cos(zenith)^1.15, and its air is a cosine that peaks at 14:00."""
    index, site = (
        pd.date_range("2020-09-01", periods=24 * len(days), freq="h", tz="+08:00"),
        (30.27, 120.1, 8),
    )
    daily = days.loc[days.index.repeat(24)].set_axis(index)
    sun = plantsim.Weather(daily[[]].assign(ghi=0.0, temp_air=20.0), plantsim.Site(*site)).sun
    shape = np.cos(np.radians(sun["zenith"])).clip(lower=0) ** 1.15
    swing = (daily["air_max_c"] - daily["air_min_c"]) / 2 * np.cos((index.hour + 0.5 - 14) * np.pi / 12)
    data = {
        "ghi": 1000 * daily["ghi_kwh_m2"] * shape / shape.groupby(index.date).transform("sum"),
        "temp_air": daily["air_mean_c"] + swing,
        "wind_speed": daily["wind_m_s"],
    }
    return plantsim.Weather(pd.DataFrame(data), plantsim.Site(*site))


def test_eighteen_days_in_hangzhou():
    days = pd.read_csv(shared_file("stills-measured/hangzhou.csv"))
    design = plantsim.load_design("solar-still", {"still.depth_m": 0.03})
    ours = plantsim.simulate(design, by_the_hour(days)).daily["distillate_l"].to_numpy() / design.aperture_m2
    error = (ours - days["plain_l_m2"]).dropna()
    total, rmse = error.sum() / days["plain_l_m2"].sum(), np.sqrt((error**2).mean())
    assert len(error) == 18 and abs(total) < 0.1 and rmse <= 0.3
    assert round(rmse, 2) == 0.23, "The manual gives this."
    assert_stated(accuracy.PASSIVE_STILL, days=100 * total)


def test_one_day_by_the_hour():
    scored = plantsim.replay(ONE_DAY, shared_file("stills-measured/one-day.csv"))
    series = pd.DataFrame(scored["series"])
    assert scored["measured_distillate_l"] == pytest.approx(2.20)
    assert abs(scored["distillate_error_fraction"]) < 0.15
    cooler = series["measured_basin_temp_c"].max() - series["basin_temp_c"].max()
    assert_stated(accuracy.PASSIVE_STILL, one_day=100 * scored["distillate_error_fraction"], basin=cooler)


def test_dunkles_relation_at_that_days_measured_temperatures():
    day = pd.read_csv(shared_file("stills-measured/one-day.csv"))
    fresh = plantsim.load_design(ONE_DAY, {"feed.salt_g_kg": 0})
    rates = [
        plantsim.point(fresh, part="still", basin=basin, glass=glass)["distillate_l_h"]
        for basin, glass in zip(day["water_c"], day["glass_c"], strict=True)
    ]
    assert sum(rates) == pytest.approx(2.64, rel=0.01)  # from a separate calculation, with fresh water


def test_the_point_is_dunkles_relation():
    warm, cool, latent = 19946, 9595, 2357.7e3  # steam tables at 60 and 45 °C
    film = 0.884 * (15 + (warm - cool) * 333.15 / (268900 - warm)) ** (1 / 3)
    design = plantsim.load_design("lcpv-new", {"feed.salt_g_kg": 0})
    found = plantsim.point(design, part="still", basin=60, glass=45)
    litres = 8 * 0.016273 * film * (warm - cool) / latent * 3600 / 0.9982
    assert found["distillate_l_h"] == pytest.approx(litres, rel=1e-3)


@pytest.mark.parametrize("effects", [1, 4, 12])
def test_the_point_is_where_a_steadily_heated_still_settles(effects):
    keys = {"still": {"effects": effects, "wall_flow_l_h": 0, "base_loss_w_m2k": 0}, "feed.salt_g_kg": 0}
    design = plantsim.load_design("lcpv-new", keys)
    log = pd.DataFrame(
        {"time_s": 3600.0 * np.arange(300), "temp_air": 20, "heat_w": 2500, "basin_temp_c": 50}
    )
    last = plantsim.replay(design, log)["series"][-1]
    found = plantsim.point(design, part="still", basin=last["basin_temp_c"], glass=last["glass_temp_c"])
    assert found["distillate_l_h"] == pytest.approx(last["distillate_l_h"], rel=1e-3)
    assert found["still_heat_w"] == pytest.approx(2500, rel=1e-3)


@pytest.mark.parametrize("name", ["lcpv-new", "lcpv-still"])
@pytest.mark.parametrize("basin", [30, 50, 50.01])
def test_a_basin_no_warmer_than_the_glass_makes_nothing(name, basin):
    found = plantsim.point(name, part="still", basin=basin, glass=50)
    assert found["distillate_l_h"] == 0 and "no water" in found["warnings"][0]


def test_only_a_still_that_works_near_boiling_is_warned_of():
    assert plantsim.simulate().summary["warnings"] == []
    [warning] = [
        text
        for text in plantsim.simulate(plantsim.load_design("lcpv-new", {"still.basin_m2": 2})).summary[
            "warnings"
        ]
        if "above 85 °C" in text
    ]
    assert "still.basin_m2" in warning


@pytest.mark.parametrize("name", ["lcpv-old", "lcpv-new", "lcpv-still", "solar-still"])
def test_less_mass_transfer_stays_in_the_band_of_the_evidence(name):
    usual, less = (
        plantsim.simulate(plantsim.load_design(name, {"still.mass_transfer_factor": factor}), "miami").summary
        for factor in (1, 0.7)
    )
    assert -0.14 < less["distillate_l"] / usual["distillate_l"] - 1 < -0.05
