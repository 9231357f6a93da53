import json
import subprocess
import sys

import pandas as pd
import pytest
from support import shared_file

from plantsim.designs.built_in import built_in_designs
from plantsim.validation import lcpv_old

EVERY_RUN = {
    *(
        "incident_kwh",
        "electricity_kwh",
        "pump_kwh",
        "net_electricity_kwh",
        "cell_efficiency",
        "cell_temp_max_c",
    ),
    *("balance_error_kwh", "hours", "warnings"),
}
WEATHER = "time,dni,temp_air\n" + "".join(
    f"2021-06-{day} {hour:02d}:00,{800 * (6 < hour < 18)},25\n" for day in (20, 21) for hour in range(24)
)


@pytest.mark.parametrize("design", built_in_designs())
def test_every_design_runs_and_has_a_point(cli, design):
    summary, _ = cli(f"run {design} --json")
    has_no_panel = design == "solar-still"  # It has no cell, and no temperature can be made up for one.
    assert summary.keys() >= EVERY_RUN - ({"cell_efficiency", "cell_temp_max_c"} if has_no_panel else set())
    assert abs(summary["balance_error_kwh"]) < 1e-6 * summary["incident_kwh"]
    own = {"distillate_l_h"} if has_no_panel else {"electricity_w", "cell_temp_mean_c"}
    assert cli(f"point {design} --json")[0].keys() >= {"heat_w", *own}


def test_run_prints_days_and_keeps_warnings_off_standard_output(cli):
    assert "Warning" not in cli("run")[1]
    out, err = cli("run --set still.basin_m2=2")
    assert "Total" in out
    assert "above 85 °C" in err
    assert "above 85 °C" not in out


def test_a_year_gives_365_days_and_the_report(cli, tmp_path):
    cli("run --out year --weather", shared_file("weather/psm3_tmy_phoenix.csv"))
    assert len(pd.read_csv(tmp_path / "year" / "daily.csv")) == 365
    assert (tmp_path / "year" / "report.html").stat().st_size < 3e6


def test_the_written_design_repeats_the_run_from_anywhere(cli, tmp_path, monkeypatch):
    (tmp_path / "w.csv").write_text(WEATHER)
    (tmp_path / "use.csv").write_text("1\n2\n" * 12)
    first, _ = cli(
        "run --json --weather w.csv --start 06-21 --temp-air 5 --set demand.profile=use.csv --out a"
    )
    (tmp_path / "use.csv").unlink()
    monkeypatch.chdir(tmp_path / "a")
    assert (
        cli("run design.toml --json")[0] == first == json.loads((tmp_path / "a" / "summary.json").read_text())
    )
    assert (first["hours"], first["temp_air_c"]) == (24, 5)
    assert cli("run design.toml --json --weather thesis")[0]["hours"] == 48


def test_a_failed_run_leaves_earlier_results_whole(cli, tmp_path):
    cli("run --out a")
    before = {path: path.read_bytes() for path in (tmp_path / "a").iterdir()}
    assert {path.name for path in before} == {
        "hourly.csv",
        "daily.csv",
        "monthly.csv",
        "summary.json",
        "design.toml",
        "state.json",
        "weather-as-run.json",
        "report.html",
    }
    cli("run --out a --start 12-24", code=2)
    assert {path: path.read_bytes() for path in (tmp_path / "a").iterdir()} == before


def test_a_command_never_replaces_a_file_that_it_reads(cli, tmp_path):
    mine = {"weather.csv": WEATHER, "design.toml": "tank.volume_l = 500"}
    for name, text in mine.items():
        (tmp_path / name).write_text(text)
    assert "your file weather.csv" in cli("weather weather.csv --out .", code=2)[1]
    assert "your file design.toml" in cli("run design.toml --out .", code=2)[1]
    assert "--weather before each" in cli("run weather.csv", code=2)[1]
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == mine


def test_exported_weather_without_a_site_reads_back_the_same(cli, tmp_path):
    (tmp_path / "w.csv").write_text(WEATHER)
    cli("weather w.csv --out clean")
    first, again = (
        cli("run --json --site 25,-80,-5 --weather", name)[0] for name in ("w.csv", "clean/weather.csv")
    )
    assert first == again


def test_doubtful_weather_is_named(cli, tmp_path):
    (tmp_path / "mj.csv").write_text(WEATHER.replace(",800,", ",2.88,"))
    assert "MJ/m2" in cli("run --weather mj.csv")[1]
    by_day = [line for line in WEATHER.splitlines() if ",0," not in line]
    (tmp_path / "days.csv").write_text("\n".join(by_day))
    assert "No day has dni for 13 of its hours" in cli("run --weather days.csv --fill-gaps")[1]


def test_compare_shows_old_against_new(cli):
    out, _ = cli("compare")
    for word in (
        "lcpv-old",
        "lcpv-new",
        "Electricity",
        "Cell efficiency",
        "Heat",
        "hot water",
        "Distillate",
        "Pumps",
    ):
        assert word in out
    assert [row["design"] for row in cli("compare --json")[0]] == ["lcpv-old", "lcpv-new"]


def test_set_in_a_comparison_changes_the_designs_that_have_the_key(cli):
    rows, err = cli("compare lcpv-new pv-module --weather miami --days 2 --set array.length_m=2 --json")
    assert rows[0]["aperture_m2"] == 8
    assert "pv-module has no array.length_m" in err


def test_made_up_weather_takes_an_air_temperature(cli):
    assert [row["temp_air_c"] for row in cli("compare pv-teg lcpv-new --temp-air 7 --json")[0]] == [7, 7]


def test_a_printed_design_can_be_edited_and_run(cli, tmp_path):
    assert "lcpv-old" in cli("designs")[0]
    (tmp_path / "mine.toml").write_text(
        cli("designs lcpv-new")[0].replace("rows = 5", "rows = 3"), encoding="utf-8"
    )
    assert cli("run mine.toml")[0].startswith("mine\n")
    assert cli("run mine.toml --json")[0] == cli("run --set array.rows=3 --json")[0]


def test_sweep_takes_lists_and_ranges(cli, tmp_path):
    rows, err = cli(
        "sweep lcpv-new --vary tank.volume_l=-1,300 --vary still.effects=1:3:3 --json --out s --pareto "
        "distillate_l,still.effects"
    )
    assert [(row["tank.volume_l"], row["still.effects"], row["error"] is None) for row in rows] == [
        (volume, effects, volume > 0) for volume in (-1, 300) for effects in (1, 2, 3)
    ]
    assert "6 of 6" in err
    assert "3 of 6 designs failed" in err
    assert not list((tmp_path / "s").glob("*.jsonl"))


def test_sweep_at_a_point_and_across_weathers(cli):
    rows, _ = cli("sweep lcpv-new --vary irradiance=0:1000:3 --temp-air 5 --json")
    assert [(row["irradiance"], row["temp_air_c"]) for row in rows] == [(0, 5), (500, 5), (1000, 5)]
    rows, _ = cli("sweep lcpv-new --vary array.rows=5 --weather thesis --weather miami --days 1 --json")
    assert [(row["weather"], row["hours"]) for row in rows] == [("thesis", 24), ("miami", 24)]


@pytest.mark.slow
def test_the_optimisers_winner_repeats_in_a_plain_run(cli):
    best, _ = cli(
        "optimize lcpv-new --vary still.wall_flow_l_h=0:300 --maximize distillate_l --days 1 --out o --json"
    )
    assert 0 < best.pop("still.wall_flow_l_h") < 300
    assert cli("run o/design.toml --json")[0] == best


def test_validate_passes_and_exits_1_on_a_failure(cli, monkeypatch):
    rows, _ = cli("validate --json")
    assert {row["status"] for row in rows} == {"pass", "known-difference"}
    assert all(row.keys() >= {"case", "quantity", "reference", "value", "tolerance"} for row in rows)
    monkeypatch.setattr(lcpv_old, "MAINS", 290.0)
    cli("validate lcpv-old", code=1)


def test_weather_describes_and_draws(cli, tmp_path):
    described, _ = cli("weather thesis --json --out w")
    assert (described["rows"], described["ghi_kwh_m2"]) == (48, None)
    assert (tmp_path / "w" / "weather.png").exists()


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("run lcpv-nwe", "Did you mean 'lcpv-new'"),
        ("run .", "folder"),
        ("run --set tank.volume=5", "tank.volume_l"),
        ("run --set tank.volume_l", "KEY=VALUE"),
        ("run --set tank.volume_l=1,5", "decimal point"),
        ("run --set tank.volume_l=NaN", "tank.volume_l"),
        ("run --set tank.volume_l=1e999", "tank.volume_l"),
        ("run --set receiver.segments=100000", "1 to 1000"),
        ("run --weather absent.csv", "absent.csv"),
        ("run --start 13-45", "13-45"),
        ("run --days 0", "--days"),
        ("run --days 3", "--days 2"),
        ("run --site 95,0,0", "95"),
        ("run pv-teg --site 0,0,0", "--site does not apply"),
        ("run --set tank.volume_l 500", "KEY=VALUE"),
        ("run --set tank.volume_l=500 still.effects=2", "--set or --vary before each"),
        ("run --set costs.discount_rate=5", "write 0.05"),
        ("run --set array.panels=5", "key of pvt and pv designs"),
        ("run --set base=pvt-home", "belongs in a design file"),
        ("run --temp-air 68F", "in °C"),
        ("sweep --vary tank.volume_l=100-500", "low:high:count"),
        ("optimize --vary array.rows=1:2 --maximize pump_kwh --require solar_fraction>=80", "write 0.8"),
        ("run --xlsx", "--out"),
        (f"run --out {sys.executable}/x", "is a file"),
        ("compare lcpv-new", "2 to 12"),
        ("compare --set tank.volume=5", "tank.volume_l"),
        ("point lcpv-new --irradiance -5", "--irradiance"),
        ("point lcpv-new --irradiance nan", "--irradiance"),
        ("point lcpv-new --inlet 120", "boiling point"),
        ("point lcpv-new --aoi 5", "--aoi does not apply"),
        ("sweep lcpv-new", "--vary"),
        ("sweep lcpv-new --vary tank.volume_l=1:2", "low:high:count"),
        ("sweep lcpv-new --vary tank.volume_l=1:2:1e12", "100,000"),
        ("sweep lcpv-new --vary tank.volume_l=1:2:1000 --vary loop.flow_l_h=1:2:1000", "100,000"),
        ("sweep lcpv-new --vary tank.volume_l=1,2 --vary tank.volume_l=3", "twice"),
        ("sweep lcpv-new --vary tank.volume_l=-1,-2", "No design"),
        ("sweep lcpv-new --vary irradiance=1,2 --weather miami", "--weather does not apply"),
        ("optimize lcpv-new --vary tank.volume_l=1,2 --maximize pump_kwh", "low:high"),
        ("validate nothing", "lcpv-old"),
        ("replay pv-ro log.csv", "cannot be driven by a log"),
    ],
)
def test_bad_input_exits_2_and_is_named(cli, command, named):
    out, err = cli(command, code=2)
    assert named in err
    assert not out


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--help", {"pandas", "numpy", "numba"}),
        ("run", {"pvlib", "CoolProp", "matplotlib", "jinja2"}),
    ],
)
def test_quick_commands_leave_heavy_libraries_alone(cli, command, unwanted):
    cli("run")  # warms the caches
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "plantsim", command],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & unwanted
