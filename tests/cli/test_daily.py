import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import SITE, STORING, station

import plantsim
from plantsim.designs.design_file import to_toml
from plantsim.reports import page
from plantsim.studies.daily import feed

CALL = f"daily lcpv-still --weather w.csv --site {SITE} --out record"
LOG = station()


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    """Drawing takes most of a call's time. The calls in processes of their own do draw."""
    monkeypatch.setattr(page, "to_svg", lambda *_: b"")


@pytest.fixture
def call(cli):
    def run(weather, more="", **options):
        weather.to_csv("w.csv")
        return cli(f"{CALL} --json {more}", **options)

    return run


def days(count):
    return LOG.iloc[: round(24 * count)].copy()


def recorded(folder="record"):
    return pd.read_csv(Path(folder, "daily.csv"), index_col="time")


def continuous(weather, design="lcpv-still"):
    return plantsim.simulate(design, plantsim.read_weather(weather, site=SITE)).daily


def assert_continuous(weather, design="lcpv-still"):
    whole = continuous(weather, design)
    assert list(recorded().index) == [day.isoformat() for day in whole.index]
    np.testing.assert_allclose(recorded()[list(whole)], whole, rtol=1e-9, atol=1e-9)


def files():
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in Path("record").iterdir()}


@pytest.mark.parametrize("plant", STORING)
@pytest.mark.slow
def test_thirty_days_one_at_a_time_are_the_continuous_run(cli, plant):
    Path("plant.toml").write_text(to_toml(plantsim.load_design(*STORING[plant])), encoding="utf-8")
    for count in range(1, 31):
        days(count + 0.25).to_csv("w.csv")
        [added], _ = cli(CALL.replace("lcpv-still", "plant.toml") + " --json")
        assert added["time"].startswith(f"2023-05-{count:02}")
    assert_continuous(LOG, "plant.toml")


def test_with_nothing_new_it_changes_nothing(call, cli):
    assert call(days(0.5))[0] == []
    assert len(call(days(2))[0]) == 2
    before = files()
    assert call(days(2))[0] == call(days(2.9))[0] == []
    assert "no new whole day" in cli(CALL)[0]
    assert files() == before


def test_a_table_without_nights_has_whole_days(cli):
    assert [day["status"] for day in cli("daily lcpv-new --weather thesis --out a --json")[0]] == ["ok", "ok"]


def test_a_line_that_is_half_written_waits(cli):
    Path("w.csv").write_text(days(2).to_csv() + "2023-05-03 00:00:00,0")
    assert len(cli(CALL + " --json")[0]) == 2


def test_a_folder_of_files_with_a_day_and_a_season_missing(cli):
    Path("in").mkdir()
    command = CALL.replace("w.csv", "in") + " --json"
    for number in range(8):
        LOG.iloc[24 * number : 24 * number + 24].to_csv(f"in/{number}.csv")
        cli(command)
    assert_continuous(days(8))
    LOG.iloc[24 * 9 : 24 * 10].to_csv("in/9.csv")
    assert [day["status"] for day in cli(command)[0]] == ["no weather", "ok"]
    station("06-20", 1).to_csv("in/june.csv")
    assert [day["status"] for day in cli(command)[0]] == ["no weather"] * 40 + ["ok"]
    station("10-20", 1).to_csv("in/october.csv")
    assert "add --start 2023-10-20" in cli(command, code=2)[1]
    assert cli(command + " --start 2023-10-20")[0][-1]["status"] == "ok"


def test_a_late_call_parses_only_the_end_of_the_file(call, monkeypatch):
    log, rows, read = station("01-01", 101), [], feed.read_whole
    call(log.iloc[:-24])
    monkeypatch.setattr(
        feed, "read_whole", lambda *given: rows.append(len((got := read(*given))[0].data)) or got
    )
    assert len(call(log)[0]) == 1
    assert sum(rows) < 24 * 12
    assert_continuous(log)


@pytest.mark.parametrize(
    ("dead", "value", "status"),
    [
        (["dni", "ghi", "dhi"], np.nan, "no weather"),
        (["temp_air"], 850, "no weather"),
        (["dhi"], -9999, "estimated"),
        (["wind_speed"], np.nan, "ok"),
    ],
)
def test_a_dead_sensor_does_not_stop_the_record(call, dead, value, status):
    log = days(5)
    log.loc["2023-05-04", dead] = value
    call(log.iloc[:72])
    [day], _ = call(log.iloc[:96])
    assert (day["status"], day["electricity_kwh"] is None) == (status, status == "no weather")
    [day], said = call(log)
    assert day["electricity_kwh"] == pytest.approx(continuous(days(5))["electricity_kwh"].iloc[4], rel=0.03)
    assert (day["status"], "changed" in said) == ("ok", False)


def test_fill_gaps_runs_such_a_day_and_says_so(call):
    log = days(3).drop(LOG.index[28:44])
    assert [day["status"] for day in call(log, "--fill-gaps")[0]] == ["ok", "filled", "ok"]


def test_weather_that_changes_later_is_run_again_once(call):
    log = days(12)
    call(log)
    before = recorded()["distillate_l"]
    log.loc["2023-05-02 12:00", "dni"] /= 2
    assert "1 recorded day has changed, so the record is worked out again from 2023-05-02" in call(log)[1]
    after = recorded()["distillate_l"]
    assert after.iloc[0] == before.iloc[0] and after.iloc[1] < before.iloc[1]
    np.testing.assert_allclose(after, continuous(log)["distillate_l"], rtol=1e-6)
    assert "changed" not in call(log)[1]


def test_a_changed_design_takes_effect_from_that_day(call):
    call(days(2))
    [day], said = call(days(3), "--set array.soiling_fraction=0.5")
    assert "array.soiling_fraction from" in said and "to 0.5" in day["notes"][0]
    dirty = plantsim.load_design("lcpv-still", {"array.soiling_fraction": 0.5})
    weather = plantsim.read_weather(days(3), site=SITE)
    state = plantsim.simulate("lcpv-still", weather.period(days=2)).state
    expected = plantsim.simulate(dirty, weather.period("05-03"), state=state).summary
    assert day["distillate_l"] == pytest.approx(expected["distillate_l"])
    [day], _ = call(days(4), "--set array.soiling_fraction=0.5 --set tank.layers=3")
    assert "adds or resizes" in day["notes"][0]
    assert call(days(5), "--set array.soiling_fraction=0.5 --set tank.layers=3")[0][0]["notes"] == []


def test_a_resized_store_leaves_the_others_as_they_were(call):
    plant = "--set demand.water_l_day=1 --set cistern.volume_l=1e5 --set cistern.start_fill=0"
    before = call(days(6), plant)[0][-1]
    [day], _ = call(days(7), f"{plant} --set tank.layers=3")
    level = json.loads(Path("record/state.json").read_text())["end"]["stores"]["cistern"][0]
    made = recorded()[["distillate_l", "water_used_l"]].sum()
    assert "adds or resizes" in day["notes"][0] and before["cistern_level_l"] > 10
    assert level == pytest.approx(made["distillate_l"] - made["water_used_l"], rel=1e-4)


@pytest.mark.parametrize("start", ["--from first", "--start 05-03 --warm-up 2"])
def test_a_record_can_start_warm(call, cli, start):
    days(2).to_csv("w.csv")
    cli(f"run lcpv-still --weather w.csv --site {SITE} --out first")
    call(days(3), start)
    call(days(4), start)
    np.testing.assert_allclose(recorded()["distillate_l"], continuous(days(4))["distillate_l"].iloc[2:])


def test_a_record_and_a_run_do_not_overwrite_each_other(call, cli):
    call(days(1))
    assert "holds a record" in cli("run --out record", code=2)[1]
    cli("run --out other")
    assert "not a daily record" in call(days(1), "--out other", code=2)[1]


METERS = {
    "amounts": lambda each: each / 1000,
    "totals at the end of each date": lambda each: each.cumsum() + 5000,
    "totals at the start of each date": lambda each: (each.cumsum() + 5000).shift(1, "D"),
    "totals in the morning": lambda each: (each.cumsum() + 5000).shift(30, "h"),
    "hourly amounts": lambda each: (each / 24).repeat(24).set_axis(days(20).index),
}


@pytest.mark.parametrize("form", METERS)
def test_meters_flag_a_bad_day_and_a_drift(call, form):
    real = continuous(days(20))["electricity_kwh"].tz_localize(None)
    real *= [1, 1, 1, 0.3] + [1] * 6 + [0.86] * 10
    meter = METERS[form](real)
    name = "Electricity (MWh)" if form == "amounts" else "electricity_kwh"
    meter.rename(name).to_csv("m.csv")
    call(days(20), "--measured m.csv")
    table = recorded()
    np.testing.assert_allclose(table["measured_electricity_kwh"].iloc[1:], real.iloc[1:])
    flags = table["flags"].fillna("")
    assert list(flags.iloc[:12]) == [""] * 3 + ["electricity_kwh low"] + [""] * 8
    assert set(flags.iloc[16:]) == {"electricity_kwh drifts low"}
    assert "electricity drifts low" in Path("record/report.html").read_text(encoding="utf-8")


def test_late_readings_a_reset_and_a_band(call, cli):
    call(days(5))
    water = recorded()["distillate_l"].to_numpy() * 0.9
    totals = [100, 100 + water[1], 3, 3 + water[3], 3 + water[3] + water[4]]
    lines = [
        f"{day:02}.05.2023;{total / 1000:.6f}".replace("0.", "0,") for day, total in enumerate(totals, 1)
    ]
    Path("m.csv").write_text("\n".join(["Datum;Zähler", *lines]), encoding="utf-8")
    assert "--meter" in cli(CALL, "--measured", "m.csv", code=2)[1]
    cli(CALL + " --measured m.csv --meter water=Zähler:m3 --readings totals --band 5")
    expected = water * [np.nan, 1, np.nan, 1, 1]
    np.testing.assert_allclose(recorded()["measured_water_made_l"], expected, atol=0.002)
    assert recorded()["flags"].iloc[1] == "water_made_l low"


def test_a_meter_that_is_set_beside_dc_is_warned_of(call):
    Path("m.csv").write_text("date,electricity\n2023-05-01,20\n2023-05-02,21\n")
    err = call(days(2), "--measured m.csv")[1]
    lost = 1 - recorded()["ac_electricity_kwh"].sum() / recorded()["electricity_kwh"].sum()
    assert lost > 0.15 and f"the AC is {100 * lost:.0f} % less" in err
    assert "DC" not in call(days(3), "--measured m.csv --meter ac_electricity_kwh=electricity")[1]


def test_a_new_profile_of_a_year_makes_a_short_note(call):
    call(days(1))
    Path("load.csv").write_text("kW\n" + "1.25\n2.5\n" * 4380)
    call(days(2), "--set demand.electricity_profile=load.csv")
    note = recorded()["notes"].iloc[1]
    assert "demand.electricity_profile" in note and len(note) < 1000


def test_a_deleted_report_comes_back_and_a_damaged_record_is_left_alone(call):
    call(days(2))
    table = Path("record/daily.csv").read_bytes()
    Path("record/daily.csv").unlink()
    assert call(days(2))[0] == [] and Path("record/daily.csv").read_bytes() == table
    Path("record/record.json").write_text("{")
    assert "record.json is damaged" in call(days(3), code=2)[1]
    assert Path("record/daily.csv").read_bytes() == table


DYING = """
import os, pathlib, signal, sys
from plantsim.cli import main
from plantsim.reports import page
page.to_svg = lambda *_: b""
replace, left = pathlib.Path.replace, int(sys.argv[1])
def dying(path, target):
    global left
    if path.parent.name == "record" and (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(path, target)
pathlib.Path.replace = dying
main(sys.argv[2:])
"""


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="this system has no SIGKILL")
@pytest.mark.parametrize("renamed", range(5))
@pytest.mark.slow
def test_a_call_that_is_killed_between_any_two_files_loses_and_doubles_nothing(call, renamed):
    call(days(2))
    names = set(files())
    days(4).to_csv("w.csv")
    killed = subprocess.run([sys.executable, "-c", DYING, str(renamed), *CALL.split()], capture_output=True)
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert len(recorded()) in (2, 4)
    assert len(call(days(4))[0]) == (0 if renamed else 2)
    assert_continuous(days(4))
    assert "4 May 2023" in Path("record/report.html").read_text(encoding="utf-8")
    assert json.loads(Path("record/state.json").read_text())["end"]["time"].startswith("2023-05-05")
    assert set(files()) == names


@pytest.mark.slow
def test_calls_at_once_add_each_day_once(cli):
    LOG.to_csv("w.csv")
    command = [sys.executable, "-m", "plantsim", *CALL.split(), "--json"]
    calls = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) for _ in range(3)]
    assert sorted(len(json.loads(each.communicate()[0])) for each in calls) == [0, 0, 30]
    assert_continuous(LOG)
