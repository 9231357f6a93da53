"""The help says where to start, and its examples work."""

import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
import typer

import plantsim
from plantsim.cli import COMMANDS, app_for, main
from plantsim.weather.sources import pvlib_file

HELPS = ["", *(command.__name__ for command in COMMANDS)]


def printed(words, capsys):
    with pytest.raises(SystemExit) as stop:
        main(words)
    out, err = capsys.readouterr()
    assert stop.value.code == 0, f"{words}\n{err}"
    return out


def examples(name, capsys):
    lines = re.findall(r"(?m)^ {4}plantsim (.*)", printed([*name.split(), "--help"], capsys))
    return [shlex.split(line.partition(" > ")[0]) for line in lines]


def test_the_first_help_says_where_to_start_and_cuts_no_line(capsys):
    text = printed(["--help"], capsys)
    assert "Where to start" in text and not re.search(r"(?m)^  \w+ .*\w\.\.\.$", text)


@pytest.mark.parametrize("name", HELPS)
def test_every_help_has_examples_that_parse(name, capsys):
    found = examples(name, capsys)
    assert found
    for first, *words in found:
        assert first == name or not name
        typer.main.get_command(app_for([first])).commands[first].make_context(first, words)


@pytest.fixture
def users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(pvlib_file("data/723170TYA.CSV"), "my-site.csv")
    made = plantsim.simulate("pv-ro", "my-site.csv").daily["ac_electricity_kwh"]
    made.tz_localize(None).to_csv("meters.csv")
    hours = pd.date_range("2025-01-13", periods=14 * 24, freq="h", name="time")
    pd.DataFrame({"Consumption (kWh)": 1 + hours.hour % 5}, hours).to_csv("load.csv")
    light = 600 + 300 * np.sin(np.arange(120) / 10)
    steady = {"poa_diffuse": 100, "aoi": 10, "temp_air": 20, "inlet_temp_c": 25, "flow_kg_s": 0.03}
    log = {"time_s": 60 * np.arange(120), "poa_global": light, "heat_w": 0.7 * light - 100, **steady}
    pd.DataFrame(log).to_csv("log.csv", index=False)


@pytest.mark.slow
@pytest.mark.usefixtures("users_files")
@pytest.mark.parametrize("name", HELPS)
def test_the_examples_of_the_help_run(name, capsys):
    for words in examples(name, capsys):
        is_repeat = not name and words in examples(words[0], capsys)
        if words[0] != "explore" and not is_repeat:  # explore serves its page until it is stopped.
            printed(words, capsys)
