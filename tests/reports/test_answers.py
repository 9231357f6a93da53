"""A report opens with its answer, speaks in labels, and leaves out what the plant does not have."""

import html
import re

import pytest

import plantsim
from plantsim.designs.labels import label_of
from plantsim.designs.loading import design_keys
from plantsim.money.appraisal import PRODUCTS
from plantsim.plants.registry import KINDS
from plantsim.reports.blocks import Chart
from plantsim.reports.drawing import energy_flow
from plantsim.reports.drawing.output import figure_of
from plantsim.reports.subjects import subject_of
from plantsim.reports.subjects.prices import assumed_prices
from plantsim.reports.terminal import show


def answer(thing):
    return subject_of(thing).brief(thing).answer


def before(words, text):
    return float(re.search(rf"([\d,.]+) {words}", text)[1].replace(",", ""))


@pytest.mark.slow
def test_the_page_and_the_terminal_open_with_the_same_answer(made, saved, name, capsys):
    said = answer(made(name))
    assert said.endswith(".") and not re.search(r"_|\bnan\b|None|  ", said)
    page = html.unescape((saved(name) / "report.html").read_text(encoding="utf-8"))
    assert "</h1>" + "".join(f'\n<p class="answer">{line}</p>' for line in said.splitlines()) in page
    show(made(name))
    assert " ".join(capsys.readouterr().out.partition("\n")[2].split()).startswith(" ".join(said.split()))


def test_a_run_says_what_it_gives_and_when_it_pays_back(made):
    said, totals = answer(made("year")), made("year").summary
    for words, name in {
        "kWh of DC electricity": "electricity_kwh",
        "L of drinking water": "distillate_l",
        "USD and": "capital_cost",
        "years[.,]": "payback_years",
    }.items():
        assert before(words, said) == pytest.approx(totals[name], rel=5e-3)
    assert "At assumed prices" in said and answer(made("dark")) == "In 1 day the plant gives nothing."


def test_a_comparison_says_which_gives_more(made):
    old, new = made("comparison").table["distillate_l"]
    said = answer(made("comparison"))
    assert before("% more drinking water", said) == pytest.approx(100 * (new / old - 1), abs=0.051)
    assert "% less drinking water" in answer(plantsim.compare(["lcpv-new", "lcpv-old"]))
    assert answer(made("kinds")).startswith("The designs are not on equal terms")


def test_a_search_says_where_the_best_is(made):
    table = made("sweep")
    flow = table["still.wall_flow_l_h"][table["distillate_l"].idxmax()]
    assert answer(table).endswith(f"highest with still wall flow at {flow:g} L/h and 2 still effects.")
    assert f"with {made('optimum').values['still.effects']} still effects" in answer(made("optimum"))
    assert plantsim.figures.sweep(table).get_xlabel() == "Still wall flow (L/h)"


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_has_a_label_of_its_own(kind):
    labels = [label_of(name) for name, key in design_keys(kind).items() if not key.same_as]
    assert len(set(labels)) == len(labels) and not re.search("[_.]", "".join(labels))


def test_a_plant_is_not_shown_the_results_of_parts_that_it_lacks(made_weather, tmp_path):
    result = plantsim.simulate("solar-heater", made_weather(2))
    plantsim.save(result, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<h2>Design</h2>")[0]
    lacking = "Cell efficiency|cell temperature|Electrical eff|Net electricity|Distillate|Gain output"
    assert not re.search(lacking, page + result._repr_html_()) and "Solar hot water" in page
    assert "electricity_kwh" in (tmp_path / "daily.csv").read_text()


def test_a_sweep_shows_a_part_that_only_its_rows_have():
    design = plantsim.load_design("lcpv-new", {"still.effects": 0})
    assert "distillate" not in answer(plantsim.simulate(design))
    assert "Distillate runs from 0 to" in answer(plantsim.sweep(design, None, {"still.effects": [0, 1]}))


def test_heat_for_the_membranes_is_not_drawn_as_a_loss(made_weather):
    result = plantsim.simulate("solar-md", made_weather(3))
    [ax] = figure_of(Chart("", lambda ax: energy_flow.sankey(result, ax=ax), 4, True), True).axes
    weights = {" ".join(text.get_text().split()): text.get_fontweight() for text in ax.texts}
    assert (weights["Membrane distillation"], weights["Tank loss"]) == ("bold", "normal")


def test_only_a_price_that_the_user_set_and_that_counts_is_their_own():
    def said(**designs):
        loaded = {name: plantsim.load_design("solar-md", changes) for name, changes in designs.items()}
        return assumed_prices({name: (design, PRODUCTS) for name, design in loaded.items()})

    [sentence] = said(a={}, b={"name": "copy"}, c={"costs.battery_per_kwh": 1})
    assert sentence.startswith("All prices and rates are assumed")
    [sentence] = said(a={}, b={"costs.tank_per_l": 7})
    assert sentence.startswith("Your own: tank price (in b). The other")
    borrowed = {"costs.array_per_m2": plantsim.load_design("solar-heater").costs.array_per_m2}
    for name, start in (("pvt-home", "Your own"), ("copy", "All prices")):
        design = plantsim.load_design("pvt-home", borrowed | {"name": name}).with_chosen(())  # as when stored
        assert assumed_prices({name: (design, PRODUCTS)})[0].startswith(start)


def test_no_price_is_called_assumed_once_all_that_count_are_set():
    rates = {"upkeep_fraction": 0.02, "discount_rate": 0.04, "lifetime_years": 20, "array_per_m2": 1}
    rates |= {"electricity_per_kwh": 0.2, "electricity_co2_kg_kwh": 0.1}
    design = plantsim.load_design("pv-module", {f"costs.{key}": value for key, value in rates.items()})
    assert assumed_prices({"mine": (design, ["net_electricity_kwh"])}) == []
