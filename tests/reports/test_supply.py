import functools
import html

import numpy as np
import pytest

import plantsim
from plantsim.reports.drawing.supply import balance_of, worst_week
from plantsim.reports.terminal import show

KEYS = {"battery.kwh": 10, "cistern.volume_l": 300, "array.panels": 12}


@functools.cache
def clinic():
    return plantsim.simulate(plantsim.load_design("pv-ro", KEYS, overlays="clinic"), "greensboro")


def test_the_shares_that_are_drawn_add_up_to_each_need():
    table = clinic().monthly
    needs = {"Electricity": table[["load_kwh", "heater_kwh", "ro_kwh"]].sum(axis=1)}
    for product, need in (needs | {"Drinking water": 500 * table["hours"] / 24}).items():
        np.testing.assert_allclose(sum(balance_of(clinic().design, product, table).shares.values()), need)


@pytest.mark.parametrize(
    ("product", "name"), [("Electricity", "unmet_kwh"), ("Drinking water", "water_short_l")]
)
def test_the_worst_week_lacks_the_most(product, name):
    week = worst_week(clinic(), product)
    assert len(week) == 168
    assert week[name].sum() == pytest.approx(clinic().daily[name].rolling(7).sum().max())


def test_the_report_and_the_terminal_set_supply_against_need(tmp_path, capsys):
    plantsim.save(clinic(), tmp_path)
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    titles = ["Drinking water against the need", "Electricity in its worst week", "Water in the cistern"]
    for words in (*titles, "Days short of water", "Rated DC power", "Capital by part", "Cash flow by year"):
        assert words in page
    assert "Only what the site uses or exports has a value" in page
    assert "assumed to use" not in page
    show(clinic())
    text = " ".join(capsys.readouterr().out.split())
    assert f"bought, on {clinic().summary['days_short_of_water']:.0f} days" in text
    assert "Levelised cost of electricity" not in text
