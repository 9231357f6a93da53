"""Result folders that travel. Those under `stored` are as their releases wrote them, less the report."""

import json
import shutil

import pandas as pd
import pytest
from support import AS_RELEASED, ROOT, SITE, station

import plantsim
from plantsim import figures
from plantsim.plants.kind import Kind

RELEASED = ROOT / "tests" / "stored" / "folder-0.1"


def moved(folder):
    assert not any(str(folder.parent).encode() in path.read_bytes() for path in folder.iterdir())
    return shutil.move(folder, folder.parent / "far away")


@pytest.mark.parametrize("start", ["", "--warm-up 2"])
def test_a_moved_folder_repeats_its_run(cli, tmp_path, start):
    """The mains and the battery's first charge come from the whole year, and the folder has two days."""
    station("01-01", 365).to_csv(tmp_path / "w.csv")
    first, _ = cli(
        f"run solar-heater --json --weather {tmp_path / 'w.csv'} --site {SITE} --shift-minutes 7 --out a "
        f"--start 03-05 --days 2 --set pv.kwp=4 --set battery.kwh=40 --set demand.electricity_kwh_day=5 "
        + start
    )
    (tmp_path / "w.csv").unlink()
    assert cli("run --json --out b", moved(tmp_path / "a"))[0] == first
    assert cli("run b/design.toml --json")[0] == first == plantsim.simulate(tmp_path / "b").summary


@pytest.mark.parametrize("source", ["frame", "built in"])
def test_weather_that_was_edited_is_kept_as_it_was_run(cli, tmp_path, source):
    weather = plantsim.read_weather(station(days=2).resample("20min").ffill(), site=SITE)
    weather = weather if source == "frame" else plantsim.read_weather("miami", days=2)
    weather.data = weather.data.assign(dni=weather.data["dni"] / 3)
    result = plantsim.simulate("pvt-home", weather)
    plantsim.save(result, tmp_path / "a")
    folder = moved(tmp_path / "a")
    assert cli("run --json", folder)[0] == result.summary
    pd.testing.assert_frame_equal(plantsim.load_result(folder).weather.data, weather.data, check_freq=False)


def test_a_run_goes_on_from_a_folder(cli, tmp_path):
    station(days=3).to_csv(tmp_path / "w.csv")
    weather = f"--weather w.csv --site {SITE}"
    cli(f"run lcpv-still {weather} --out whole")
    cli(f"run lcpv-still {weather} --days 2 --out a")
    third, _ = cli(f"run --from a {weather} --start 05-03 --json --out b")
    assert third["distillate_l"] == pytest.approx(pd.read_csv("whole/daily.csv")["distillate_l"].iloc[2])
    assert cli("run b --json")[0] == third
    assert "--start 2023-05-03" in cli(f"run --from a {weather}", code=2)[1]
    assert "--weather FILE --start 2023-05-03" in cli("run --from a", code=2)[1]
    assert "began from a state" in cli("run b --weather miami")[1]


def test_saved_weather_takes_options(cli):
    station(days=2).to_csv("w.csv")
    cli("run --weather w.csv --out a")
    assert cli("run a --temp-air 3 --json")[0] == cli("run --weather w.csv --temp-air 3 --json")[0]


def test_other_weather_does_not_drop_the_period_in_silence(cli):
    cli("run --weather miami --start 03-05 --days 2 --out a")
    kept, said = cli("run a --weather greensboro --json")
    assert (kept["hours"], "The period stays" in said) == (48, True)
    assert cli("run a --weather greensboro --start auto --json")[0]["hours"] == 8760
    assert "add --start 1990-03-05 --days 2" in cli("run a/design.toml --weather thesis")[1]


@pytest.mark.slow
def test_a_folder_opens_without_running(tmp_path, monkeypatch):
    result = plantsim.simulate("solar-md", plantsim.read_weather("miami", days=40))
    plantsim.save(result, tmp_path / "a")
    monkeypatch.setattr(Kind, "run", pytest.fail)
    opened = plantsim.load_result(tmp_path / "a")
    assert (opened.summary, opened.state, opened.flows) == (result.summary, result.state, result.flows)
    for table in ("steps", "hourly", "daily", "monthly", "yearly"):
        pd.testing.assert_frame_equal(
            getattr(opened, table), getattr(result, table), rtol=1e-9, check_freq=False
        )
    plantsim.save(opened, tmp_path / "b")
    assert (tmp_path / "b/state.json").read_text() == (tmp_path / "a/state.json").read_text()


def test_a_released_folder_opens_whole(cli, tmp_path):
    opened = plantsim.load_result(RELEASED)
    assert opened.summary == json.loads((RELEASED / "summary.json").read_text())
    for table in ("hourly", "daily", "monthly"):
        stored = pd.read_csv(RELEASED / f"{table}.csv", index_col="time")
        assert getattr(opened, table).to_dict("list") == stored.to_dict("list")
    assert (opened.design.tank.volume_l, opened.state, opened.weather.name) == (500, None, "station.csv")
    assert figures.sankey(opened).texts
    plantsim.save(opened, tmp_path / "again")
    assert "station.csv" in cli("run", RELEASED, code=2)[1]
    assert "holds no state.json" in cli("run --from", RELEASED, code=2)[1]
    again, _ = cli("run --json --weather thesis", RELEASED)
    assert again["distillate_l"] == pytest.approx(opened.summary["distillate_l"], rel=0.005)


def test_a_folder_of_release_0_2_opens_and_repeats(cli):
    folder = RELEASED.with_name("folder-0.2")
    stored, opened = json.loads((folder / "summary.json").read_text()), plantsim.load_result(folder)
    assert opened.summary == stored and opened.state is not None
    again, _ = cli("run --json", folder)
    numbers = {name: value for name, value in stored.items() if isinstance(value, float)}
    assert {name: again[name] for name in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)


def test_a_record_of_release_0_2_goes_on(cli):
    shutil.copytree(RELEASED.with_name("record-0.2"), "stored")
    station(days=3).to_csv("w.csv")
    keys = " ".join(f"--set {key}={json.dumps(value)}" for key, value in AS_RELEASED["lcpv-still"].items())
    command = f"daily lcpv-still {keys} --weather w.csv --site {SITE} --json --out"
    [day], said = cli(command, "stored")
    assert day["notes"] == [] and "changed" not in said
    cli(command, "new")
    # The stored days keep the warnings that their release gave.
    stored, new = (
        pd.read_csv(f"{folder}/daily.csv").drop(columns="warnings") for folder in ("stored", "new")
    )
    added = [name for name in new if stored[name][:2].isna().all() and new[name].notna().any()]
    assert "generator_kwh" in added and "distillate_l" not in added  # Their release did not give these.
    stored.loc[:1, added] = new.loc[:1, added]
    pd.testing.assert_frame_equal(stored, new, check_like=True, rtol=1e-9, atol=1e-9)


@pytest.mark.slow
def test_compare_and_sweep_hold_their_designs(cli, tmp_path):
    station(days=1).to_csv(tmp_path / "w.csv")
    compared, _ = cli("compare --weather w.csv --json --out c")
    swept, _ = cli("sweep --weather w.csv --vary array.rows=2,3 --json --out s")
    (tmp_path / "w.csv").unlink()
    for number, row in enumerate(compared, 1):
        assert cli(f"run c/design-{number}.toml --json")[0]["electricity_kwh"] == row["electricity_kwh"]
    assert cli("run s --set array.rows=3 --json")[0]["electricity_kwh"] == swept[1]["electricity_kwh"]
    with pytest.raises(plantsim.InputError, match="not the folder of one run"):
        plantsim.load_result(tmp_path / "c")


def test_a_folder_is_plain_data_and_damage_is_named(tmp_path):
    plantsim.save(plantsim.simulate("lcpv-new", station(days=1)), tmp_path / "a")
    names = {path.name for path in (tmp_path / "a").iterdir()} - {"report.html"}
    assert {name.rpartition(".")[2] for name in names} == {"csv", "json", "toml"}
    for name in names:
        folder = shutil.copytree(tmp_path / "a", tmp_path / f"bad {name}")
        code = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
        (folder / name).write_text((folder / name).read_text(encoding="utf-8")[:40] + code)
        with pytest.raises(plantsim.InputError, match="bad "):
            plantsim.load_result(folder)
    assert not (tmp_path / "ran").exists()
