"""The first two pages of a report stand alone, agree with themselves, and speak the client's words."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import plantsim
from plantsim.designs.design_file import to_toml
from plantsim.designs.loading import design_keys
from plantsim.money.appraisal import ECONOMICS
from plantsim.plants.registry import KINDS, kind_named
from plantsim.reports.as_json import to_json
from plantsim.reports.blocks import Charts, Notes, Panels, Table, Tiles
from plantsim.reports.drawing import supply as drawing
from plantsim.reports.drawing.energy_flow import flows_of
from plantsim.reports.glossary import Glossary
from plantsim.reports.page import to_html
from plantsim.reports.spreadsheets import to_csv
from plantsim.reports.subjects import bills, subject_of
from plantsim.reports.wording import change, share

NUMBER = re.compile(r"(?<![\w.,])\d+(?:,\d{3})*(?:\.\d+)?(?![\w-])")
RESULTS = {name for kind in KINDS for name in (*kind_named(kind).quantities, *ECONOMICS) if "_" in name}
KEYS = {key for kind in KINDS for key in design_keys(kind) if "." in key}
TO_SET = re.compile(r"(?i)\b(set|give|raise|lower|add|check|use|choose|--fit)\b|=")
ANSWERED = ["run", "year", "guesthouse", "clinic", "sized", "comparison", "kinds", "two sites", "stopped"]


def report(thing):
    return subject_of(thing).report(thing)


def first_blocks(page):
    return page._replace(appendix=()).blocks


def tables(blocks):
    every = [each for block in blocks for each in (block.tables if isinstance(block, Panels) else [block])]
    return [each for each in every if isinstance(each, Table)]


def tiles(page):
    return [tile for block in first_blocks(page) if isinstance(block, Tiles) for tile in block.tiles]


def texts_of(table):
    return [table.title, *(text for each in table.columns for text in (each.label, each.unit, *each.cells))]


def all_text(page):
    """But for the key under a label, which is there to be set."""
    found = [
        page.title,
        page.answer,
        *page.lead,
        *(t for table in tables(page.blocks) for t in texts_of(table)),
    ]
    for block in page.blocks:
        found += block.lines if isinstance(block, Notes) else []
        found += [chart.title for chart in block.charts] if isinstance(block, Charts) else []
        found += [text for tile in block.tiles for text in tile[:4]] if isinstance(block, Tiles) else []
    return found


def amount(text):
    return float(text.replace(",", ""))


@pytest.mark.parametrize("name", ANSWERED)
def test_each_number_of_the_opening_is_in_a_table_of_the_first_pages(made, name):
    page = report(made(name))
    said = set(NUMBER.findall(re.sub(r"--\w+ \S+", "", page.answer)))
    shown = " ".join(
        [*page.lead, *(text for table in tables(first_blocks(page)) for text in texts_of(table))]
    )
    assert said and said - set(NUMBER.findall(shown)) == set()
    assert page.answer == subject_of(made(name)).brief(made(name)).answer


@pytest.mark.parametrize("name", ["year", "guesthouse", "clinic", "sized"])
def test_a_figure_is_the_same_in_the_sentence_its_tile_and_its_row(made, name):
    page = report(made(name))
    result = next(iter(getattr(made(name), "results", {"": made(name)}).values()))
    rows = {row[0]: row for table in tables(first_blocks(page)) for row in table.rows}
    shown = {tile.name: tile for tile in tiles(page)}
    assert len(shown) <= 8 and {"rated_kw", "capital_cost", "yearly_saving", "payback_years"} <= set(shown)
    electricity = "electricity_kwh" if name == "year" else "ac_electricity_kwh"
    in_sentence = [
        "capital_cost",
        *[electricity] * (name != "sized"),
        *["payback_years"] * (name != "clinic"),
    ]
    for key in in_sentence:
        tile = shown[key]
        assert f" {tile.value} {tile.unit}" in page.answer and tile.value in rows[tile.label]
        assert amount(tile.value) == pytest.approx(result.summary[key], abs=0.05 if "payback" in key else 0.5)
    assert shown["yearly_saving"].value == rows["Yearly saving"][-1]


def test_each_difference_is_the_same_in_the_sentence_its_tile_and_its_row(made):
    comparison, page = made("two sites"), report(made("two sites"))
    rows = {row[:2]: row[2] for row in tables(first_blocks(page))[-1].rows}
    for (site, each), said in zip(comparison.sites.items(), page.answer.split("\n"), strict=True):
        old, new = each.table["distillate_l"]
        [tile] = [tile for tile in tiles(page) if tile.label == f"Drinking water at {site}"]
        assert rows["Drinking water", site] == f"{tile.value} %" and f" {tile.value[1:]} % " in said
        assert amount(tile.value) == pytest.approx(100 * (new / old - 1), abs=0.05)


@pytest.mark.parametrize("extra", [[], ANSWERED[2:]], ids=["studies", "sites"])
def test_no_result_name_is_shown_and_a_key_only_to_be_set(made, every_name, extra):
    faults = []
    for name in extra or [name for name in every_name if "weather" not in name]:
        thing = made(name)
        warnings = getattr(thing, "warnings", [])
        warnings = warnings if isinstance(warnings, list) else []
        for text in (*all_text(report(thing)), *all_text(subject_of(thing).brief(thing)), *warnings):
            words = set(re.findall(r"\w[\w.]*\w", re.sub(r'--\w+ "?\w+', "", text)))
            if words & RESULTS or (words & KEYS and not TO_SET.search(text)):
                faults.append((name, text))
    assert faults == []


def test_a_requirement_that_is_missed_is_named_in_words():
    held = {"heater.kind": "fuel", "battery.kwh": 0, "cistern.volume_l": 0, "ro.units": 0}
    sizing = plantsim.size(
        "pv-ro", overlays="guesthouse", overrides=held, require=["import_kwh<=1"], effort=0.05
    )
    assert any("cannot meet imported of at most 1 kWh" in text for text in sizing.warnings)
    assert "import_kwh" not in " ".join([*sizing.warnings, *all_text(report(sizing))])
    assert sizing.summaries[0]["missed"][0].startswith("import_kwh<=1")


def test_electricity_is_ac_behind_an_inverter_and_dc_is_called_dc(made):
    page, totals = report(made("guesthouse")), made("guesthouse").summary
    assert f"{totals['ac_electricity_kwh']:,.0f} kWh of AC electricity" in page.answer
    assert f"{totals['electricity_kwh']:,.0f}" not in " ".join(all_text(page._replace(appendix=())))
    titles = [chart.title for block in page.blocks if isinstance(block, Charts) for chart in block.charts]
    assert "AC electricity" in titles and not any("DC" in title for title in titles)
    assert "kWh of DC electricity" in report(made("year")).answer


@pytest.mark.parametrize("name", ["guesthouse", "clinic"])
def test_the_energy_diagram_goes_on_to_the_load_and_balances_at_every_node(made, name):
    flows, totals, net = flows_of(made(name)), made(name).summary, Counter()
    for flow in flows:
        net[flow.target] += flow.size
        net[flow.source] -= flow.size
    inner = {flow.source for flow in flows} & {flow.target for flow in flows}
    assert {"DC electricity", "AC electricity", "Switchboard"} <= inner
    assert [node for node in inner if abs(net[node]) > 1e-6] == []
    assert (net["Load"], net["Export"]) == pytest.approx((totals["load_kwh"], totals["export_kwh"]))


@pytest.mark.parametrize("name", ["year", "guesthouse", "clinic"])
def test_the_bills_before_less_those_after_are_the_yearly_saving(made, name):
    rows, totals = bills.rows_of(made(name)), made(name).summary
    saving = sum(row.before.amount - row.after.amount for row in rows)
    assert saving == pytest.approx(totals["annual_value"] - totals["annual_upkeep"], rel=1e-9)


def test_the_bills_are_quantity_times_price(made):
    rows = {row[0]: row[1:] for row in bills.blocks(made("guesthouse"))[0].rows}
    assert rows["Electricity bought"][:2] == ("21,900 kWh × 0.15", "3,285")  # 60 kWh a day
    assert rows["Drinking water bought"] == ("365 m³ × 10", "3,650", "–", "0")
    fuel = made("clinic").summary["fuel_l"]
    assert any(row.after.quantity == fuel and row.unit == "L" for row in bills.rows_of(made("clinic")))


def test_a_plant_that_loses_money_says_so_first_and_then_what_is_not_met(made):
    said, totals = report(made("clinic")).answer, made("clinic").summary
    assert said.startswith(
        f"The plant loses money: over 25 years it costs {-totals['net_present_value']:,.0f} USD"
    )
    assert "The generator runs for" in said and "of drinking water must be bought" in said


def test_a_sizing_opens_with_the_sizes(made):
    design = made("sized").results["pv-ro"].design
    said = report(made("sized")).answer
    assert said.startswith("Build ") and all(title.split()[0] in said for title in design.titles)


def test_with_no_grid_the_rival_is_the_generator_and_one_that_is_owned_is_not_built():
    owned = {"generator.kw": 5, "costs.generator_per_kw": 0, "heater.kind": "fuel"}
    sizing = plantsim.size("pv-ro", "miami", overlays=["clinic", "diesel"], overrides=owned, effort=0.05)
    said, (best, dark) = report(sizing).answer, sizing.table["lifetime_cost"]
    assert said.startswith("Build ") and "beside a 5 kW generator at no cost" in said
    assert f"no solar part costs {dark - best:,.0f} USD more" in said and "buying everything" not in said


def test_the_title_is_the_project_or_the_place_and_the_page_is_dated(made, made_weather):
    assert report(made("guesthouse")).title == "Solar plant at Miami FL"
    result = plantsim.simulate(
        plantsim.load_design("pv-ro", overlays={"project": "Casa <Sol>"}), made_weather(1)
    )
    assert re.search(r"<span>\d+ \w+ 20\d\d, plantsim.*\n<h1>Casa &lt;Sol&gt;</h1>", to_html(report(result)))


def test_units_and_noise(made):
    text, totals = " ".join(all_text(report(made("guesthouse")))), made("guesthouse").summary
    assert f"{1000 * totals['water_cost_per_l']:.2f}" in text and "USD/m³" in text
    assert not re.search(r"\de-\d\d|1990|Upkeep|Lifetime cost|at a slant", text)
    glossary = Glossary(made("guesthouse").quantities, made("guesthouse").design)
    assert [glossary.value("import_kwh", each) for each in (0.000114, 0.0123)] == ["0", "0.012"]
    cell = Glossary(
        glossary.quantities, plantsim.load_design("pv-module", {"module.area_m2": 0.09, "module.isc_a": 0.5})
    )
    assert amount(cell.value("electricity_kwh", 0.000114)) == 0.000114
    assert [change(90.379, 1), change(1.034, 1)] == [("90", "times"), ("+3.4", "%")]
    assert [share(each) for each in (0, 0.001, 0.996, 1)] == ["0", "under 1", "over 99", "100"]


def test_hot_water_beyond_what_was_collected_comes_from_the_store(made):
    day, shown = (
        made("dull day").table.iloc[-1],
        {tile.label: tile for tile in tiles(report(made("dull day")))},
    )
    assert day["hot_water_kwh"] > day["heat_collected_kwh"]
    assert amount(shown["Heat taken from store"].value) == pytest.approx(-day["tank_stored_kwh"], rel=5e-3)


def test_a_heat_pump_alone_is_not_said_to_give_nothing(made_weather):
    design = plantsim.load_design("pv-ro", {"array.panels": 0, "ro.units": 0})
    said = report(plantsim.simulate(design, made_weather(2))).answer
    assert said == "In 2 days the plant gives only hot water from the heat pump."


def test_a_design_with_no_collector_is_compared_without_its_yield_per_area(made_weather):
    bare = plantsim.load_design("pv-ro", {"array.panels": 0, "pv.kwp": 2})
    comparison = plantsim.compare(["pv-module", bare], made_weather(2))
    assert report(comparison).answer and "permeate_l_per_m2" not in comparison.table
    bars = plantsim.figures.totals(comparison, per_m2=True).patches
    assert not any(np.isinf(bar.get_height()) for bar in bars)


def test_no_difference_is_taken_between_two_currencies():
    designs = [plantsim.load_design("pv-ro", {"costs.currency": each}) for each in ("USD", "EUR")]
    rows = [row for table in tables(report(plantsim.compare(designs)).blocks) for row in table.rows]
    with_changes = [row for row in rows if row[1].startswith("own currency") and len(row) == 6]
    assert with_changes and all(row[4:] == ("–", "") for row in with_changes)


def test_a_leap_year_has_its_whole_sunlight(made_weather):
    weather = made_weather(366, start="2004-01-01")
    assert f"{weather.describe()['ghi_kwh_m2']:,.0f} kWh/m² global" in " ".join(
        all_text(report(plantsim.simulate("pv-module", weather)))
    )


def test_a_sweep_says_once_which_prices_are_assumed():
    table = plantsim.sweep("pv-module", "miami", {"costs.electricity_per_kwh": [0.1, 0.2]})
    notes = [each for each in subject_of(table).brief(table).blocks if isinstance(each, Notes)]
    said = " ".join(line for each in notes for line in each.lines)
    assert said.count("assumed defaults") == 1 and "Your own" in said


def stored_tables(result, folder):
    """A folder as `save` writes it, without the wait for its report."""
    export = subject_of(result).export(result)
    files = {f"{sheet.name}.csv": to_csv(sheet.frame) for sheet in export.sheets} | export.files
    for name, text in (
        files | {"design.toml": to_toml(export.design), "summary.json": to_json(result)}
    ).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def amounts_of(result):
    return [each.amount for row in bills.rows_of(result) for each in (row.before, row.after)]


def test_a_folder_of_half_hours_has_the_bills_of_its_run_and_its_stores(made_weather, tmp_path):
    keys = {"battery.kwh": 5, "tariff.per_kwh": [0.1] * 12 + [0.3] * 12}
    design = plantsim.load_design("pv-ro", keys, overlays="guesthouse")
    result = plantsim.simulate(design, made_weather(365, 30, "2001-01-01"))
    opened = plantsim.load_result(stored_tables(result, tmp_path))
    assert amounts_of(opened) == pytest.approx(amounts_of(result))
    drawing.store_level(opened, "battery_level_kwh", 5, Figure().add_subplot())


def test_a_year_of_the_first_release_has_its_bills_and_can_be_compared(made, tmp_path):
    first = pd.read_csv(Path(__file__).parents[1] / "stored" / "folder-0.1" / "hourly.csv").columns
    folder = stored_tables(made("year"), tmp_path)
    for name in ("hourly.csv", "daily.csv", "monthly.csv"):
        pd.read_csv(folder / name).filter(first).to_csv(folder / name, index=False)
    opened = plantsim.load_result(folder)
    del opened.summary["lifetime_cost"]
    assert amounts_of(opened) == pytest.approx(amounts_of(made("year")))
    assert "is worth as much as" in report(plantsim.compare([opened, made("year")])).answer
