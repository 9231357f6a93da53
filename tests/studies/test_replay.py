import json

import numpy as np
import pandas as pd
import pytest
from support import assert_stated, shared_file

import plantsim
from plantsim.parts import accuracy


def made_up_log(**changes):
    columns = {
        "time_s": np.arange(60) * 30.0,
        "poa_global": 800.0,
        "poa_diffuse": 0.0,
        "aoi": 20.0,
        "wind_speed": 2.0,
        "temp_air": 20.0,
        "inlet_temp_c": 30.0,
        "flow_kg_s": 0.02,
        "heat_w": 300.0,
        "electricity_w": 200.0,
    }
    return pd.DataFrame(columns | changes)


@pytest.mark.parametrize(("day", "heat_rmse"), [(1, 31), (3, 26), (4, 41)])
def test_measured_days(day, heat_rmse):
    scored = plantsim.replay("pvt-datasheet", shared_file(f"pvt-measured/day{day}.csv"))
    assert scored["heat_rmse_w"] <= heat_rmse
    assert scored["electricity_rmse_w"] <= 7.5


@pytest.mark.parametrize("name", ["pvt-datasheet", "pvt-home", "pvt-example"])
def test_a_steady_log_gives_the_operating_point_of_one_panel(name):
    design = plantsim.load_design(name)
    point = plantsim.point(design, irradiance=800, aoi=20, temp_air=20, inlet=30)
    scored = plantsim.replay(design, made_up_log(flow_kg_s=point["panel_flow_kg_s"]))
    heat, electricity = (point[key] / design.array.panels for key in ("heat_w", "electricity_w"))
    assert scored["heat_bias_w"] == pytest.approx(heat - 300, abs=1e-3)
    assert scored["electricity_rmse_w"] == pytest.approx(abs(electricity - 200), abs=1e-3)
    assert scored["measured_heat_kwh"] == pytest.approx(0.15)


def test_a_cloud_is_followed_with_the_collectors_time_constant():
    log = made_up_log(poa_global=[800.0] * 10 + [200.0] * 50, flow_kg_s=0.1)
    heat = np.array([row["heat_w"] for row in plantsim.replay("pvt-datasheet", log)["series"]])
    seconds = 1.66 * 42200 / (2 * 0.1 * 4180 + 1.66 * (7.411 + 1.7 * 2))
    assert (heat[13] - heat[-1]) / (heat[10] - heat[-1]) == pytest.approx(np.exp(-90 / seconds), rel=0.03)


def test_the_stated_errors_are_those_of_the_measured_days():
    days = [plantsim.replay("pvt-datasheet", shared_file(f"pvt-measured/day{day}.csv")) for day in (1, 3, 4)]
    heat, power = ([day[name] for day in days] for name in ("heat_rmse_w", "electricity_rmse_w"))
    assert_stated(
        accuracy.UNCOVERED_PVT,
        day_1=100 * days[0]["heat_error_fraction"],
        day_3=100 * days[1]["heat_error_fraction"],
        day_4=days[2]["heat_bias_w"],
        least_heat=min(heat),
        most_heat=max(heat),
        least_power=min(power),
        most_power=max(power),
    )


def test_the_measurements_do_not_reach_the_model():
    one, other = (plantsim.replay("pvt-datasheet", made_up_log(heat_w=value)) for value in (0.0, 900.0))
    assert one["heat_kwh"] == other["heat_kwh"]


def test_a_file_gives_what_its_frame_gives(tmp_path):
    log = made_up_log(poa_global=np.linspace(-2.5, 900, 60), flow_kg_s=[0.0] * 30 + [0.02] * 30)
    log.rename(columns=str.upper).to_csv(tmp_path / "log.csv", sep=";", decimal=",", index=False)
    from_file = plantsim.replay("pvt-datasheet", tmp_path / "log.csv")
    assert from_file["heat_rmse_w"] == pytest.approx(plantsim.replay("pvt-datasheet", log)["heat_rmse_w"])
    assert from_file["series"][29]["heat_w"] == 0
    assert any("poa_global is below zero in 1 row" in text for text in from_file["warnings"])


def test_what_is_missing_or_paused_is_said_and_not_scored():
    log = made_up_log(time_s=np.arange(60) * 30.0 + 86400 * (np.arange(60) >= 30)).drop(
        columns="electricity_w"
    )
    log.loc[3, "heat_w"] = np.nan
    scored = plantsim.replay("pvt-datasheet", log)
    json.dumps(dict(scored), allow_nan=False)
    assert scored["electricity_rmse_w"] is None
    assert scored["hours"] == pytest.approx(0.5)
    assert scored["measured_heat_kwh"] == pytest.approx(0.15 * 59 / 60)
    assert all(any(word in text for text in scored["warnings"]) for word in ("pauses 1", "heat_w is empty"))


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (made_up_log().drop(columns="aoi"), "0 columns named aoi"),
        (made_up_log().drop(columns=["heat_w", "electricity_w"]), "no measured output"),
        (made_up_log().iloc[:1], "has 1 row"),
        (made_up_log().iloc[::-1], "row 2: time_s goes from"),
        (made_up_log(time_s=np.arange(60) * 120_000.0), "Give time_s in seconds"),
        (made_up_log(temp_air=293.15), "row 1: temp_air is 293.15"),
        (made_up_log(aoi=[20.0] * 59 + [None]), "row 60: aoi is empty"),
        (made_up_log(aoi="steep"), "aoi holds 'steep'"),
    ],
)
def test_a_bad_log_is_refused_by_row_and_column(log, message):
    with pytest.raises(plantsim.InputError, match=message):
        plantsim.replay("pvt-datasheet", log)


def test_a_kind_without_a_collector_to_drive_says_so():
    with pytest.raises(plantsim.InputError, match="kinds lcpv, pvt, still"):
        plantsim.replay("pv-teg", made_up_log())


@pytest.mark.parametrize("cell", ["#DIV/0!", "fault"])
def test_the_advice_for_a_bad_cell_works(cell, tmp_path):
    log = made_up_log().astype({"poa_global": object})
    log.loc[5, "poa_global"] = cell
    log.to_csv(tmp_path / "log.csv", index=False)
    with pytest.raises(plantsim.InputError, match=r"row 7.*Correct it, or remove the row\.$"):
        plantsim.replay("pvt-datasheet", tmp_path / "log.csv")
    log.drop(5).to_csv(tmp_path / "log.csv", index=False)
    assert plantsim.replay("pvt-datasheet", tmp_path / "log.csv")["rows"] == len(log) - 1
