import io
import re
import subprocess
import sys

import pytest

import plantsim
from plantsim.reports.blocks import Column, Table
from plantsim.reports.subjects import subject_of
from plantsim.reports.terminal import show
from plantsim.reports.wording import decimals_for, fixed, number


@pytest.fixture
def shown(capsys, monkeypatch):
    def text(thing, columns=80):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.delenv("FORCE_COLOR", raising=False)
        show(thing)
        out, err = capsys.readouterr()
        assert not err
        return out

    return text


def row(text, start):
    return next(line[len(start) :].split() for line in text.splitlines() if line.startswith(start))


def value(cell):
    return float(cell.replace(",", ""))


def test_everything_fits_80_columns(made, name, shown):
    text = shown(made(name))
    assert 0 < max(map(len, text.splitlines())) <= 80
    assert not re.search(r"\x1b|\bnan\b|\bNone\b|money", text)


@pytest.mark.parametrize("columns", [20, 80])
def test_no_number_is_cut_or_lost(made, name, shown, columns):
    text = " ".join(["", *shown(made(name), columns).split(), ""])
    blocks = [
        block for section in subject_of(made(name)).brief(made(name)).sections for block in section.blocks
    ]
    cells = [
        cell
        for table in blocks
        if isinstance(table, Table)
        for c in table.columns
        if not c.text
        for cell in c.cells
    ]
    assert cells or "weather" in name
    assert [cell for cell in cells if cell and f" {cell} " not in text] == []


def test_a_run_shows_each_day_and_the_totals(made, shown):
    result = made("run")
    text = shown(result)
    names = [
        "incident_kwh",
        "electricity_kwh",
        "pump_kwh",
        "heat_collected_kwh",
        "hot_water_kwh",
        "distillate_l",
    ]
    assert list(map(value, row(text, "2005-07-10"))) == pytest.approx(
        list(result.daily[names].iloc[1]), rel=3e-3
    )
    assert list(map(value, row(text, "Total"))) == pytest.approx([result.summary[n] for n in names], rel=3e-3)
    assert row(text, "Cell efficiency") == [f"{100 * result.summary['cell_efficiency']:.2f}", "%"]
    assert "Capital" not in text


def test_years_show_months_costs_and_yields(made, shown):
    result = made("years")
    text = shown(result)
    assert "Feb 2003" in text and "2003-02-01" not in text
    assert row(text, "Capital cost")[1] == "USD" and "assumed defaults" in text
    assert value(row(text, "P90")[0]) == pytest.approx(result.summary["p90_net_electricity_kwh"], rel=1e-3)


def test_money_is_in_the_designs_currency_and_only_defaults_are_called_assumed(shown, made_weather):
    changes = {"costs.currency": "EUR", "costs.capital": 1e6, "costs.electricity_per_kwh": 0.3}
    text = shown(plantsim.simulate(plantsim.load_design("pv-module", changes), made_weather(365)), 200)
    assert row(text, "Capital cost") == ["1,000,000", "EUR"] and row(text, "Simple payback") == ["never"]
    own = ": price of the whole plant and electricity price."
    assert own in " ".join(text.split()) and "assumed defaults" in " ".join(text.split())


def test_a_comparison_shows_differences(made, shown):
    old, new = made("comparison").table["distillate_l"]
    text = shown(made("comparison"))
    expected = [old, new, new - old, 100 * (new / old - 1)]
    assert list(map(value, row(text, "Distillate")[1:-1])) == pytest.approx(expected, abs=0.051)
    assert len(row(text, "Peak cell temperature")) == 4  # No per cent of a temperature.
    assert "Per m² of aperture" not in text


def test_unlike_apertures_are_also_compared_per_m2(made, shown):
    per_area = shown(made("kinds")).split("Per m² of aperture")[1]
    expected = list(made("kinds").table["electricity_kwh_per_m2"])
    assert list(map(value, row(per_area, "DC electricity")[1:])) == pytest.approx(expected, rel=2e-3)


def test_a_sweep_marks_failures_and_the_front(made, shown):
    table, lines = made("sweep"), shown(made("sweep")).splitlines()
    assert sum(line.endswith("  failed") for line in lines) == 3
    assert sum(line.endswith("  Pareto") for line in lines) == table["pareto"].sum() > 0
    assert any("highest net DC electricity and highest distillate" in line for line in lines)


def test_a_long_sweep_is_shortened(made, shown):
    text = shown(made("grid"))
    assert "of the 81 rows" in text and "…" in text and len(text.splitlines()) < 70


def test_validation_sums_up_a_series_and_gives_failures_in_full(made, shown):
    text = shown(made("validation"))
    assert row(text, "heat  ") == ["FAIL", "4", "of", "5", "+0.04", "0.035", "kWh"]
    assert "heat, hour 4" in text and "heat, hour 3" not in text
    assert text.count("breaks the first law") == 1
    assert "8 checks: 5 passed, 1 failed, 2 known differences" in text


def test_weather_shows_every_note(shown):
    weather = plantsim.read_weather("thesis")
    text = " ".join(shown(weather).split())
    assert weather.notes and all(note in text for note in weather.notes)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_an_output_without_unicode_still_works(made, monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    show(made("year"))
    sys.stdout.seek(0)
    text = sys.stdout.read()
    assert "CO2 avoided" in text and "?" not in text


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (30098.44, "30,098"),
        (107.34, "107.3"),
        (0.4553, "0.455"),
        (20.0, "20"),
        (-3.21e-13, "-3.21e-13"),
        (None, "–"),
    ],
)
def test_digits(given, text):
    assert number(given) == text


def test_a_split_table_keeps_its_keys_and_tied_columns():
    columns = [Column(label, [], tied=label == "%") for label in ("key", "a", "%", "b", "%", "c", "%")]
    parts = Table("Title", columns).split(lambda some: len(some) <= 6)
    assert [[column.label for column in part.columns] for part in parts] == [
        ["key", "a", "%", "b", "%"],
        ["key", "c", "%"],
    ]


def test_close_values_stay_apart_and_zero_has_no_sign():
    assert decimals_for([107.671, 107.677], apart=True) == 4
    assert fixed(-0.001, 1, sign=True) == "0.0"


@pytest.mark.parametrize(
    ("call", "unwanted"),
    [
        ("read_weather('thesis')", "numba pydantic plantsim.studies"),
        ("simulate()", "plantsim.studies.sweeping plantsim.studies.comparison plantsim.validation"),
    ],
)
def test_printing_loads_nothing_heavy(call, unwanted):
    """What the reports add is counted, since numba imports a part of scipy if the run compiles."""
    script = (
        f"import sys, plantsim; thing = plantsim.{call}; before = set(sys.modules)\n"
        "from plantsim.reports import as_json, terminal\n"
        "terminal.show(thing); as_json.to_json(thing); print(*set(sys.modules) - before, file=sys.stderr)"
    )
    added = (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
        .stderr.decode()
        .split()
    )
    assert "plantsim.reports.terminal" in added
    heavy = ("matplotlib", "jinja2", "scipy", "pvlib", "openpyxl", *unwanted.split())
    assert [module for module in added if module.startswith(heavy)] == []
