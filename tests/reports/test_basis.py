"""Every report says what its figures rest on."""

import html

import pytest

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.reports.messages import merged
from plantsim.reports.terminal import show


def basis_of(folder):
    page = html.unescape((folder / "report.html").read_text(encoding="utf-8"))
    return page.partition("<h2>What these figures rest on</h2>")[2].partition("</section>")[0]


@pytest.mark.parametrize(
    ("thing", "said", "unsaid"),
    [
        (
            "run",
            ["Concentrator", "five inputs fitted", "Heated still", "12 K too cool", "−14 to +5 %"],
            ["payback"],
        ),
        (
            "year",
            ["Heated still", "What the payback assumes", "water at 10 USD/m³", "1.5 % of the capital"],
            [],
        ),
        ("years", ["Solar module", "electricity at 0.15 USD/kWh"], ["heat at", "Heated still"]),
        ("kinds", ["Glazed PV/T panel", "Concentrator", "Solar module"], ["datasheet</td>"]),
        ("sweep", ["Concentrator", "Heated still"], []),
        ("grid", ["Thermoelectric module"], []),
        ("optimum", ["Concentrator", "Heated still"], []),
        ("point", ["Concentrator"], ["Heated still", "tank"]),
        ("replay", ["a measurement", "chosen to fit those same days"], ["None of the models", "tank"]),
    ],
)
def test_a_report_names_the_models_that_it_used(saved, thing, said, unsaid):
    text = basis_of(saved(thing))
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


@pytest.mark.parametrize("design", built_in_designs())
def test_every_design_has_evidence_of_its_own(design):
    design = plantsim.load_design(design)
    assert any(each.at_point for each in design.collector.evidence())


def test_a_sweep_covers_the_parts_and_prices_of_all_its_rows(tmp_path):
    design = plantsim.load_design("lcpv-new", {"still.effects": 0})
    assert "Heated still" not in [each.model for each in design.evidence]
    grid = {"still.effects": [0, 1], "costs.heat_per_kwh": [0.1]}
    plantsim.save(plantsim.sweep(design, "miami", grid), tmp_path)
    text = basis_of(tmp_path)
    assert "Heated still" in text and "heat at each row's value" in text
    assert "Your own: heat price." in text


def test_the_terminal_says_it_briefly_under_the_costs(made, capsys):
    for thing, has_costs in (("year", True), ("run", False)):
        show(made(thing))
        text = " ".join(capsys.readouterr().out.split())
        assert ("The payback assumes" in text) == has_costs
        assert ("Not checked: pumps and pipes, heated still." in text) == has_costs


def test_only_numbers_that_stand_alone_become_ranges():
    texts = [f"{low} K on 2005-07-09 in a1.csv (limit 90)." for low in ("9", "-2.5", "1,200")]
    assert merged([*texts, "9 K on 2005-07-10 in a1.csv (limit 90)."]) == [
        (3, "-2.5 to 1,200 K on 2005-07-09 in a1.csv (limit 90)."),
        (1, "9 K on 2005-07-10 in a1.csv (limit 90)."),
    ]
