"""`meter`, and a plant's meters in `daily`."""

import csv
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, SITE, shared_file, station

import plantsim
from plantsim.reports import page
from plantsim.reports.drawing import output

DAILY = f"daily pv-module --set array.panels=20 --weather w.csv --site {SITE} --out record --measured m.csv"


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr(page, "to_svg", lambda *_: b"")
    monkeypatch.setattr(output, "for_paper", lambda _: {})


@pytest.fixture
def made(cli, no_pictures):
    """What the plant makes in each hour of six days, whose weather is in w.csv."""
    station(days=6).to_csv("w.csv")
    design = plantsim.load_design("pv-module", {"array.panels": 20})
    return plantsim.simulate(design, plantsim.read_weather("w.csv", site=SITE)).hourly["electricity_kwh"]


def measured(folder="record"):
    return pd.read_csv(Path(folder, "daily.csv")).filter(like="measured_").squeeze(axis=1)


def test_meter_shows_what_was_read_and_draws_it(cli):
    times = pd.date_range("2025-01-13", periods=96 * 8, freq="15min", name="Time")
    pd.DataFrame({"Tank": 9, "<b>Flow</b>": 1.0 + 2 * (times.hour == 7)}, times).to_csv("m.csv")
    assert "--column Tank" in cli("meter m.csv", code=2)[1]
    found, _ = cli("meter m.csv --column 3:L/min --json --out a")
    assert (found["unit"], found["start"], found["days"], found["warnings"]) == (
        "L",
        "2025-01-13T00:00:00",
        8,
        [],
    )
    assert (found["total"], found["mean_day"], found["peak_hour"]) == pytest.approx((8 * 1560, 1560, 180))
    assert pd.read_csv("a/hourly.csv")["amount_l"].sum() == pytest.approx(8 * 1560)
    assert Path("a/meter.png").stat().st_size and "&lt;b&gt;Flow" in Path("a/report.html").read_text(
        encoding="utf-8"
    )
    assert "in the hour from 07:00" in cli("meter m.csv --column 3:L/min")[0]
    assert "could replace your file" in cli("meter a/hourly.csv --out a", code=2)[1]


@pytest.mark.parametrize("zone", ["UTC", "Asia/Tokyo", "America/New_York"])
def test_power_on_another_clock_gives_the_sites_days(cli, made, zone):
    watts = (1000 * made).rename("Pac (W)").tz_convert(zone)
    watts.to_csv("m.csv")
    cli(DAILY, "--meter", "electricity=Pac")
    np.testing.assert_allclose(measured(), made.resample("D").sum())
    (2 * watts).tz_localize(None).to_csv("m.csv")
    cli(DAILY, "--meter", "electricity=Pac", "--meter-time-zone", zone)
    np.testing.assert_allclose(measured(), 2 * made.resample("D").sum())


def test_a_meter_in_the_wrong_unit_is_not_recorded_and_its_warning_mends_it(cli, made):
    (1000 * made).rename("electricity").to_csv("m.csv")
    said = cli(DAILY)[1]
    assert "about 1,000 times" in said and "Measured against" not in said and measured().empty
    cli(DAILY, "--meter", re.search(r"unit is the likely cause.*?--meter (\S+)\.", said)[1])
    np.testing.assert_allclose(measured(), made.resample("D").sum())


def test_a_meter_that_counts_the_other_way(cli, made):
    (-made).to_csv("m.csv")
    assert "sign is turned" in cli(DAILY)[1]
    np.testing.assert_allclose(measured(), made.resample("D").sum())


def test_an_impossible_day_is_left_out_and_a_dead_plant_is_kept(cli, made):
    days = made.resample("D").sum().tz_localize(None) * [1, 0, 0, 0, 50, 0]
    days.to_csv("m.csv")
    assert "on 2023-05-05, and the plant could not give" in cli(DAILY)[1]
    np.testing.assert_allclose(measured(), days * [1, 1, 1, 1, np.nan, 1])


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (lambda made: made.between_time("10:00", "14:00"), "cover no day whole"),
        (lambda made: made.shift(30, "D"), "whole days are 2023-05-31"),
    ],
)
def test_a_meter_that_gives_no_day_says_why(cli, made, rows, why):
    rows(made).to_csv("m.csv")
    assert why in cli(DAILY)[1]


def test_the_manuals_crontab_line_keeps_the_designs_site_columns_and_clock(cli, no_pictures):
    log = station(days=3)
    log.shift(6, "h").rename(columns={"ghi": "Sensor 1"}).to_csv("station.csv")
    Path("meters.csv").write_text("date,electricity\n2023-05-01,1.1\n2023-05-02,0.9\n")
    keys = f'site = "{SITE}"\ntime_zone = "UTC"\nstamps = "end"\ncolumn = ["ghi=Sensor 1", "albedo=Gone"]'
    Path("plant.toml").write_text(f'base = "pv-module"\n[weather]\n{keys}')
    line = re.search(
        r"plantsim (daily plant\.toml .*?) >", (ROOT / "docs" / "operation.md").read_text(encoding="utf-8")
    )
    days, _ = cli(line[1] + " --json")
    expected = plantsim.simulate("pv-module", plantsim.read_weather(log, site=SITE)).daily["electricity_kwh"]
    assert [day["electricity_kwh"] for day in days] == pytest.approx(list(expected))
    # A file that states its own takes none of them.
    miami = "run {} --weather miami --days 1 --json"
    assert (
        cli(miami.format("plant.toml"))[0]["electricity_kwh"]
        == cli(miami.format("pv-module"))[0]["electricity_kwh"]
    )
    Path("own.csv").write_text("Latitude: 10\nLongitude: -70\nTime zone: UTC-5\n" + log.to_csv())
    cli("run plant.toml --weather own.csv --out a")
    assert plantsim.load_result("a").weather.site.latitude == 10


def cases():
    index = ROOT.parent / "shared" / "data" / "cases" / "meters" / "index.csv"
    rows = (
        list(csv.DictReader(index.read_text(encoding="utf-8").splitlines()))
        if index.exists()
        else [{"file": "absent"}]
    )
    return [pytest.param(row, id=row["file"]) for row in rows]


# The files that do not settle something, and the options that their refusals must print.
OPTIONS = {
    "load_british_winter.csv": ["--set demand.time_zone=UTC-5"],
    "load_minutes_with_index.csv": ["--set demand.step_minutes=1", "--set demand.electricity_column=2:W"],
    "daily_thousands.csv": ["--decimal point"],
}


@pytest.mark.parametrize("case", cases())
def test_each_public_case_gives_its_right_result(case, cli, no_pictures, monkeypatch, tmp_path):
    monkeypatch.chdir(shared_file("cases/meters"))
    _, command, *words = (str(tmp_path) if word == "OUT" else word for word in shlex.split(case["command"]))
    right, options = case["right"], OPTIONS.get(case["file"], [])
    if options:
        refusal = cli(command, *words, code=2)[1]
        assert all(option in refusal for option in options)
    found, _ = cli(f"{command} --json", *words, *" ".join(options).split())
    if command == "daily":
        days, true = (
            measured(tmp_path),
            [float(each) for each in re.search(r"(\d+ ){6}\d+", right)[0].split()],
        )
        may_lack = [int(each) - 1 for each in re.findall(r"(\d)(?:nd|rd|th)", right)]
        np.testing.assert_allclose(days.fillna({at: true[at] for at in may_lack}), true, atol=0.01)
    elif command == "run":
        assert found["load_kwh"] == pytest.approx(float(re.search(r"load_kwh ([\d.]+\d)", right)[1]))
        if peak := re.search(r"(?:from|at) (\d\d):00", right):
            load = pd.read_csv(tmp_path / "hourly.csv")["load_kwh"]
            assert (load.argmax(), load.max()) == (int(peak[1]), pytest.approx(2))
    else:
        for name, label in (
            ("ghi_kwh_m2", "GHI"),
            ("dni_kwh_m2", "DNI"),
            ("temp_air_mean_c", "mean air"),
            ("latitude", "site"),
        ):
            if stated := re.search(rf"{label} (-?[\d.]+\d)", right):
                assert found[name] == pytest.approx(float(stated[1]), abs=0.05)


def test_the_suggested_calibration_reads_the_meter_as_the_record_does(cli, made, monkeypatch):
    records = []
    monkeypatch.setattr("plantsim.cli.daily.deliver", lambda record, *_: records.append(record))
    made.rename("electricity").tz_convert("UTC").tz_localize(None).to_csv("m.csv")
    options = "--readings amounts --decimal point --meter-time-zone UTC"
    cli(f"{DAILY} {options}")
    assert f"--measured m.csv {options}" in records[0].inputs
