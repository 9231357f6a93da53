import functools
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import AS_RELEASED, ROOT, SITE, shared_file, station

import plantsim
from plantsim.studies.daily.events import Finder, MeterDays, usual_of

FILES = f"--weather station.csv --site {SITE} --measured meters.csv"


def runs(expected, measured, doubtful=None, renewed=None):
    none, expected = np.zeros(len(expected), bool), np.asarray(expected, float)
    usual = usual_of(pd.Series(expected))
    marks = (none if each is None else each[: len(none)] for each in (doubtful, renewed))
    return Finder(MeterDays(expected, np.asarray(measured, float), usual, *marks))


def kinds(factors, **marks):
    expected = 10 + 3 * np.sin(np.arange(len(factors)))
    noise = 1 + 0.02 * np.random.default_rng(0).standard_normal(len(factors))
    return [
        (run.kind, run.first, run.last) for run in runs(expected, expected * factors * noise, **marks).runs
    ]


def test_each_pattern_is_one_event_with_its_dates():
    assert kinds([1] * 100) == kinds([0.7] * 100) == kinds([1.4] * 100) == []
    assert kinds([1] * 20 + [0] * 5 + [1] * 20) == [("stopped", 20, 24)]
    assert kinds([0] * 5) == [("stopped", 0, None)]
    assert kinds([0.8] * 20 + [0.6] * 30) == [("step", 20, None)]
    assert kinds([1] * 20 + [0.7] * 10 + [1] * 10) == [("step", 20, 29)]
    assert kinds([1] * 20 + [1.6] * 4 + [1] * 5) == [("high", 20, 23)]
    assert kinds([1] * 40 + [0.88] * 30) == [("step", 40, None)]
    [(kind, first, last)] = kinds([1] * 40 + [1 - 0.004 * day for day in range(60)] + [1] * 10)
    assert (kind, last) == ("drift", 99) and abs(first - 40) < 6


def test_a_bad_day_a_gap_a_repair_and_a_new_design_are_no_events():
    assert kinds([1] * 20 + [0.5] + [1] * 20 + [np.nan] * 9 + [2] + [1] * 9) == []
    assert kinds([0.8] * 30 + [1] * 30) == []
    assert kinds([1.3] * 30 + [1] * 30, renewed=np.arange(60) == 30) == []
    assert kinds([1] * 20 + [0] * 2 + [1] * 5, doubtful=np.isin(np.arange(27), [20, 21])) == []
    assert kinds([1] * 20 + [0, np.nan, 0] + [1] * 5) == [("stopped", 20, 22)]


def test_a_stop_within_a_drop_is_lost_once():
    found = runs([10] * 50, [10] * 20 + [7] * 10 + [0] * 5 + [7] * 15)
    assert {run.kind: lost for run, lost in found.lost()} == pytest.approx({"stopped": 50, "step": 75})


def test_a_second_fault_on_top_of_a_drop_is_an_event_of_its_own():
    found = runs([10] * 70, [10] * 20 + [8] * 20 + [4] * 10 + [8] * 20)
    assert {(run.first, run.last): lost for run, lost in found.lost()} == pytest.approx(
        {(20, None): 100, (40, 49): 40}
    )
    assert kinds([1] * 20 + [0.75] * 20 + [0.4] * 9 + [1] * 9) == [("step", 20, 48), ("step", 40, 48)]
    dirt = np.array([1] * 40 + [1 - 0.003 * day for day in range(90)])
    drift, step = kinds(dirt * np.where(np.arange(130) >= 110, 0.75, 1))
    assert drift[0] == "drift" and step == ("step", 110, None)


@functools.cache
def albuquerque():
    """Calibrated on March to May."""
    design, file = (
        shared_file("plants-measured/pv-albuquerque/s1.toml"),
        shared_file("plants-measured/pv-albuquerque/s1.csv"),
    )
    fit = plantsim.calibrate(
        design,
        fit="inverter.dc_loss_fraction",
        measured=file,
        meter="dc=measured_dc_w",
        start="03-01",
        days=92,
    )
    result, rows = plantsim.simulate(fit.design), pd.read_csv(file)
    doubtful = np.array([day in result.weather._doubted for day in result.daily.index.date])
    measured = rows["measured_dc_w"].to_numpy().reshape(-1, 24).sum(axis=1) / 1000
    return result, rows, result.daily["dc_after_losses_kwh"].to_numpy(), measured, doubtful


def test_calibrated_on_spring_albuquerques_other_months_hold():
    result, rows, *_ = albuquerque()
    both = pd.DataFrame(
        {"ours": result.hourly["dc_after_losses_kwh"], "real": rows["measured_dc_w"].to_numpy() / 1000}
    )
    both = both[(rows["scored"] == 1).to_numpy() & ~both.index.month.isin([3, 4, 5])]
    days = both.groupby(both.index.date).sum()
    error, rmse = (
        days["ours"].sum() / days["real"].sum() - 1,
        ((days["ours"] - days["real"]) ** 2).mean() ** 0.5,
    )
    assert abs(error) < 0.025 and rmse / days["real"].mean() < 0.055
    assert "leaps to 50.88 °C for one row, on 2020-01-29" in str(result.weather.warnings)


def test_albuquerques_outage_is_its_only_event():
    *_, expected, measured, doubtful = albuquerque()
    assert [(run.kind, run.first, run.last) for run in runs(expected, measured, doubtful).runs] == [
        ("stopped", 15, 26)
    ]


def delay(kind, first, factor, within):
    """The days after `first` on which a daily call first shows the event, with the start that it gives."""
    *_, expected, measured, doubtful = albuquerque()
    laid = measured * factor(np.arange(365) - first)
    for last in range(first, first + within + 1):
        for run in runs(expected[: last + 1], laid[: last + 1], doubtful).runs:
            if run.kind == kind and run.last is None:
                return last - first, run.first - first
    return None


@pytest.mark.slow
def test_steps_and_dirt_laid_over_albuquerque_are_found():
    steps = [delay("step", first, lambda day: np.where(day >= 0, 0.75, 1), 2) for first in range(30, 360)]
    dirt = [delay("drift", first, lambda day: 1 - 0.003 * day.clip(0), 45) for first in range(30, 320, 3)]
    assert np.mean([bool(each and abs(each[1]) <= 2) for each in steps]) >= 0.9
    assert np.mean([bool(each) for each in dirt]) >= 0.9


@pytest.mark.slow
def test_snow_in_aarhus_is_suggested_as_snow(cli):
    rows = pd.read_csv(shared_file("plants-measured/pv-aarhus/roof1.csv")).fillna({"ac_kw": 0})
    rows.assign(poa_global=(rows["poa_west"] + rows["poa_east"]) / 2)[
        ["time", "poa_global", "temp_air", "ac_kw"]
    ].to_csv("a.csv", index=False)
    keys = "--set array.panels=90 --set array.tilt_deg=0 --plane 0,180 --site 56.173,10.206,1"
    cli(
        f"daily {shared_file('plants-measured/pv-aarhus/roof1.toml')} {keys} --weather a.csv --measured "
        "a.csv --meter ac=ac_kw --out r"
    )
    events = pd.read_csv("r/events.csv")
    stops = events[events["kind"].isin(["stopped", "step"]) & (events["start"] > "2026")]
    assert stops["days"].max() >= 10 and stops["check"].str.startswith("for snow").all()
    assert not events[events["start"] < "2025-11-01"]["check"].str.contains("snow").any()


def heater(days, dead):
    """A solar heater's weather and heat meter from 1 June, with its pump off for the last days."""
    station("06-01", days).to_csv("station.csv")
    design = plantsim.load_design("solar-heater", {"costs.currency": "EUR"})
    heat = plantsim.simulate(design, plantsim.read_weather("station.csv", site=SITE)).daily[
        "heat_collected_kwh"
    ]
    heat.where(np.arange(days) < days - dead, 0).set_axis(heat.index.date).rename_axis("date").to_csv(
        "meters.csv"
    )
    return heat


def test_a_pump_that_is_off_opens_the_report_and_fails_the_call(cli):
    heat = heater(30, 11)
    call = f"daily solar-heater --set costs.currency=EUR {FILES} --out r"
    cli(f"{call} --days 19 --fail-on-event")
    out, _ = cli(f"{call} --fail-on-event", code=3)
    lost = heat.iloc[-11:].sum()
    opening = f"No solar heat since 20 June (11 days): {lost:.4g} kWh lost, worth {0.08 * lost:.2g} EUR. "
    opening += "Check the pump and its controller."
    assert opening in " ".join(out.split()) and opening in Path("r/report.html").read_text(encoding="utf-8")
    [event] = pd.read_csv("r/events.csv").to_dict("records")
    assert (event["result"], event["kind"], event["start"]) == ("heat_collected_kwh", "stopped", "2023-06-20")
    assert np.isnan(event["end"]) and (event["lost"], event["worth"]) == pytest.approx(
        (lost, 0.08 * lost), rel=1e-3
    )
    cli(f"{call} --fail-on-event", code=3)
    cli(call)


@pytest.mark.parametrize("silent", [2, 8])
def test_a_meter_that_falls_silent_is_warned_of_at_each_call(cli, silent):
    heater(20, 0)
    pd.read_csv("meters.csv")[:-silent].to_csv("meters.csv", index=False)
    for _ in range(2):
        shown, said = cli(f"daily solar-heater {FILES} --out r --fail-on-event")
        assert shown.split("\n")[1].startswith("The meter of heat collected has no reading") == (silent == 8)
        assert ("no reading after 2023-06-12. In the 8 days since" in said) == (silent == 8)
        assert ("no reading after" in said) == (silent == 8)


@pytest.mark.parametrize("minutes", [1, 5, 10, 20])
def test_days_of_short_rows_are_whole_days_to_a_fit(cli, minutes):
    hours = station("06-01", 11)
    hours.resample(f"{minutes}min").ffill()[: 10 * 1440 // minutes].to_csv("station.csv")
    true = plantsim.load_design("pv-ro", {"inverter.dc_loss_fraction": 0.2})
    made = plantsim.simulate(true, plantsim.read_weather("station.csv", site=SITE)).daily[
        "ac_electricity_kwh"
    ]
    made.set_axis(made.index.date).rename_axis("date").to_csv("meters.csv")
    fit, _ = cli(f"calibrate pv-ro {FILES} --fit inverter.dc_loss_fraction --json")
    assert (fit["fitted_days"], fit["inverter.dc_loss_fraction"]) == (10, pytest.approx(0.2, abs=1e-4))


@pytest.mark.parametrize(("change", "code"), [("cistern.volume_l=900", 3), ("array.panels=15", 0)])
def test_only_a_change_that_bears_on_its_meter_ends_an_event(cli, change, code):
    station("06-01", 20).to_csv("station.csv")
    design = plantsim.load_design("pv-ro", {"array.panels": 20})
    made = plantsim.simulate(design, plantsim.read_weather("station.csv", site=SITE)).daily[
        "ac_electricity_kwh"
    ]
    made *= np.where(np.arange(20) >= 10, 0.75, 1)
    made.set_axis(made.index.date).rename_axis("date").to_csv("meters.csv")
    call = f"daily pv-ro --set array.panels=20 {FILES} --out r --fail-on-event"
    cli(f"{call} --days 15", code=3)
    cli(f"{call} --set {change}", code=code)


def test_the_week_after_an_outage_is_not_warned_of_as_a_drift(cli):
    heater(20, 0)
    meters = pd.read_csv("meters.csv", index_col="date")
    meters.iloc[8:13] = 0
    meters.to_csv("meters.csv")
    assert "drifts" not in cli(f"daily solar-heater {FILES} --out r")[1]
    assert "drifts low" in pd.read_csv("r/daily.csv")["flags"].iloc[14]


@pytest.mark.parametrize(
    ("dead", "silent", "mail"),
    [(4, 0, "No solar heat since 9 June (4 days)"), (0, 4, "no reading"), (0, 0, "")],
)
@pytest.mark.slow
def test_the_manuals_crontab_line_prints_only_for_an_alarm(tmp_path, monkeypatch, dead, silent, mail):
    monkeypatch.chdir(tmp_path)
    heater(12, dead)
    pd.read_csv("meters.csv")[: 12 - silent].to_csv("meters.csv", index=False)
    Path("plant.toml").write_text(f'base = "solar-heater"\n[weather]\nsite = "{SITE}"')
    [line] = re.findall(
        r"(?m)^0 6 \* \* \* (.*)", (ROOT / "docs" / "operation.md").read_text(encoding="utf-8")
    )
    line = line.replace("/srv/plant/.venv/bin/plantsim", f"{shlex.quote(sys.executable)} -m plantsim")
    done = subprocess.run(
        line.replace("/srv/plant", shlex.quote(str(tmp_path))), shell=True, capture_output=True, text=True
    )
    log = Path("daily.log").read_text(encoding="utf-8")
    assert "Added 12 days" in log and mail in log and done.stdout == log * bool(mail)


def test_a_steady_offset_gives_the_command_that_mends_it(cli):
    station("06-01", 20).to_csv("w.csv")
    true = plantsim.load_design("pv-ro", {"inverter.dc_loss_fraction": 0.3})
    made = plantsim.simulate(true, plantsim.read_weather("w.csv", site=SITE)).daily["ac_electricity_kwh"]
    made.set_axis(made.index.date).rename_axis("date").mask(np.arange(20) == 8, 0).to_csv("m.csv")
    out, _ = cli(f"daily pv-ro --weather w.csv --site {SITE} --measured m.csv --out r --fail-on-event")
    assert "steadily 19 % below" in out
    words = shlex.split(re.search(r"plantsim (calibrate .* --out fitted)", " ".join(out.split()))[1])
    fit, said = cli(" ".join(words) + " --test-from 06-15 --json")
    assert (
        fit["inverter.dc_loss_fraction"] == pytest.approx(0.3, abs=1e-4) and "stopped from 2023-06-09" in said
    )
    assert abs(fit["test_error_fraction"]) < 1e-4 and fit["test_daily_rmse_fraction"] < 1e-4
    assert (fit["fitted_days"], fit["test_days"]) == (13, 6)
    assert (
        plantsim.load_design("fitted").fitted_to(
            "inverter.dc_loss_fraction", fit["inverter.dc_loss_fraction"]
        )
        == "m.csv"
    )


def test_days_that_are_scored_do_not_move_the_fit(cli):
    heat = heater(21, 0)
    (heat * np.where(np.arange(21) >= 14, 1.05, 1)).set_axis(heat.index.date).rename_axis("date").to_csv(
        "meters.csv"
    )
    call = f"calibrate solar-heater --set datasheet.eta0=0.65 {FILES} --fit datasheet.eta0"
    fit, _ = cli(f"{call} --test-from 2023-06-15 --json")
    assert fit["datasheet.eta0"] == pytest.approx(0.739, abs=0.002)
    assert fit["test_error_fraction"] == pytest.approx(1 / 1.05 - 1, abs=0.003)
    for more, words in (
        ("--test-from 09-01", "not among"),
        ("--test-from 06-21", "1 sound day"),
        ("log.csv", "one collector"),
    ):
        assert words in cli(f"{call} {more}", code=2)[1]


def figures(folder):
    return pd.read_csv(f"{folder}/daily.csv").select_dtypes("number").dropna(axis=1, how="all")


@pytest.mark.parametrize("day", [0, 3, 7])
def test_corrected_weather_gives_the_record_that_it_would_have_given(cli, day):
    good = station(days=9)
    bad = good.copy()
    bad.iloc[24 * day : 24 * day + 24, :3] *= 0.5
    for folder, first in (("mended", bad), ("right", good)):
        call = f"daily solar-heater --weather w.csv --site {SITE} --out {folder}"
        first.to_csv("w.csv")
        cli(f"{call} --days 5")
        cli(f"{call} --days 8 --set array.panels=5")
        good.to_csv("w.csv")
        said = cli(f"{call} --set array.panels=5")[1]
        assert ("worked out again from" in said) == (folder == "mended")
    pd.testing.assert_frame_equal(figures("mended"), figures("right"), rtol=1e-9)
    assert pd.read_csv("mended/daily.csv")["notes"].str.contains("The design changed").sum() == 1


def test_a_record_of_release_0_2_gains_events_and_takes_corrections(cli):
    shutil.copytree(ROOT / "tests" / "stored" / "record-0.2", "stored")
    before, weather = pd.read_csv("stored/daily.csv"), station(days=5)
    weather.to_csv("w.csv")
    keys = " ".join(f"--set {key}={json.dumps(value)}" for key, value in AS_RELEASED["lcpv-still"].items())
    Path("m.csv").write_text("date,distillate_l\n" + "".join(f"2023-05-0{day},0\n" for day in range(1, 6)))
    call = f"daily lcpv-still {keys} --weather w.csv --site {SITE} --measured m.csv --out stored"
    cli(f"{call} --fail-on-event", code=3)
    assert pd.read_csv("stored/events.csv")["start"].tolist() == ["2023-05-01"]
    numbers = before.select_dtypes("number").dropna(axis=1).columns
    pd.testing.assert_frame_equal(
        pd.read_csv("stored/daily.csv")[numbers][: len(before)], before[numbers], check_dtype=False
    )
    weather.iloc[24:48, :3] *= 0.5
    weather.to_csv("w.csv")
    cli(call)
    light = pd.read_csv("stored/daily.csv")["incident_kwh"]
    assert len(light) == 5 and light[:2].tolist() == pytest.approx(
        [before["incident_kwh"][0], before["incident_kwh"][1] / 2]
    )
