"""A new desalter, store or source is a module and a line: every study and report then knows it."""

import functools

import numpy as np
import pytest

import plantsim
from plantsim.plants import registry

year = functools.cache(lambda: plantsim.read_weather("miami"))
ANNUITY = sum(1.05**-number for number in range(1, 26))
NEEDS = {"demand.water_l_day": 300, "demand.electricity_kwh_day": 12}
THERMAL = {"still.effects": 0, "humidifier.size": 200, "name": "thermal"}
ELECTRIC = {"ro.units": 0, "dialysis.size": 60, "name": "electric"}


@pytest.fixture
def toy(monkeypatch, tmp_path):
    """Makes designs of kinds with the toys. They have other names, so that no other test meets them."""
    supply = ("toy_parts:Dialysis", "toy_parts:Flywheel", "toy_parts:FuelCell")
    lcpv, pv = registry.KINDS["lcpv"], registry.KINDS["pv"]
    kinds = {"lcpv": (*lcpv.parts, "toy_parts:Humidifier", *supply), "pv": (*pv.parts, *supply)}
    for kind, parts in kinds.items():
        monkeypatch.setitem(registry.KINDS, f"toy-{kind}", registry.KINDS[kind]._replace(parts=parts))

    def make(kind, keys):
        (tmp_path / "toy.toml").write_text(f'kind = "toy-{kind}"\n' + "array.panels = 40" * (kind == "pv"))
        return plantsim.load_design(tmp_path / "toy.toml", keys)

    return make


def report(thing, folder):
    plantsim.save(thing, folder)
    return (folder / "report.html").read_text(encoding="utf-8")


def test_compare_shows_their_water_and_cost(toy, tmp_path):
    comparison = plantsim.compare([toy("lcpv", THERMAL | NEEDS), toy("pv", ELECTRIC | NEEDS)], year())
    thermal, electric = comparison.summaries
    assert thermal["water_made_l"] == pytest.approx(4 * thermal["humidifier_heat_kwh"]) != 0
    assert (thermal["heat_kwh_m3"], thermal["electricity_kwh_m3"]) == pytest.approx((250, 2.5))
    assert electric["water_made_l"] == electric["diluate_l"] == pytest.approx(365 * 300)
    assert (electric["heat_kwh_m3"], electric["electricity_kwh_m3"]) == pytest.approx((0, 2))
    for row, running in ((thermal, 0.002), (electric, 0.001)):
        assert row["water_made_l_day"] == pytest.approx(row["water_made_l"] / 365)
        upkeep = 0.015 * row["capital_cost"] + running * row["water_made_l"]
        assert row["annual_upkeep"] == pytest.approx(upkeep)
        assert row["water_cost_per_l"] > running
    page = report(comparison, tmp_path / "out")
    assert all(words in page for words in ("Condensate", "Diluate", "109,500", "drinking water"))


def test_a_life_by_use_and_a_replacement_price_enter_the_cost_of_water(toy):
    keys = ELECTRIC | NEEDS | {"costs.export_per_kwh": 0.15}  # Every kWh is then worth the same.
    found = plantsim.simulate(toy("pv", keys), year()).summary
    life = 400 / (365 * 0.3)  # 3.65 years, so six replacements, the last with 0.57 years left
    replaced = sum(500 / 1.05 ** (n * life) for n in range(1, 7)) - 500 * (7 - 25 / life) / 1.05**25
    assert found["replacement_cost"] == pytest.approx(replaced)
    yearly = (1200 + replaced) / ANNUITY + 0.015 * 1200
    assert found["water_cost_per_l"] == pytest.approx(yearly / (365 * 300) + 0.001 + 0.002 * 0.15)


@pytest.mark.parametrize(
    ("kind", "keys", "size", "label"),
    [("lcpv", THERMAL, "humidifier.size", "Humidifier"), ("pv", ELECTRIC, "dialysis.size", "Dialysis")],
)
def test_size_chooses_their_size_and_the_reports_price_them(toy, tmp_path, kind, keys, size, label):
    held = NEEDS | {"battery.kwh": 0, "costs.water_per_l": 0.2}
    sizing = plantsim.size(toy(kind, keys), year(), overrides=held, effort=0.1)
    [row] = [row for row in sizing.summaries if row["design"] != "no-solar"]
    result = sizing.results[row["design"]]
    assert row["water_used_l"] > 0.8 * 365 * 300
    assert row[size] != keys[size]
    assert row["lifetime_cost"] < row["baseline_cost"]
    assert size in report(sizing, tmp_path / "sized")
    page = report(result, tmp_path / "run")
    assert label in page and "Levelised cost of the water used" in page


def test_two_desalters_two_stores_and_a_backup_share_one_bus(toy, tmp_path):
    keys = NEEDS | {"ro.units": 1, "dialysis.size": 5, "cistern.volume_l": 900, "grid.connected": False}
    keys |= {"battery.kwh": 2, "battery.start_fill": 0, "flywheel.size": 2, "fuel_cell.size": 0.6}
    result = plantsim.simulate(toy("pv", keys), year())
    steps, found = result.steps, result.summary
    given = "ac_electricity_kwh battery_discharge_kwh spin_down_kwh fuel_cell_kwh unmet_kwh".split()  # noqa: SIM905
    taken = "load_kwh ro_kwh dialysis_kwh battery_charge_kwh spin_up_kwh curtailed_kwh".split()  # noqa: SIM905
    assert all(found[name] > 1 for name in given + taken)
    np.testing.assert_allclose(steps[given].sum(axis=1), steps[taken].sum(axis=1), atol=1e-9)
    spun = 0.8 * steps["spin_up_kwh"] - steps["spin_down_kwh"] / 0.8
    np.testing.assert_allclose(spun.cumsum(), steps["spin_kwh"], atol=1e-7)
    made = steps["permeate_l"] + steps["diluate_l"]
    kept = steps[["water_used_l", "water_spilled_l", "cistern_stored_l"]].sum(axis=1)
    np.testing.assert_allclose(made, kept, atol=1e-7)
    assert (steps["fuel_cell_kwh"][steps["unmet_kwh"] > 0] == 0.6).all()
    running = 0.4 * found["fuel_cell_kwh"] + 0.001 * found["diluate_l"]
    assert found["annual_upkeep"] == pytest.approx(0.015 * found["capital_cost"] + running)
    page = report(result, tmp_path / "out")
    assert all(
        words in page for words in ("Flywheel discharge", "Electricity of the fuel cell", "Electrodialysis")
    )


def test_a_key_of_an_absent_toy_is_warned_of(toy):
    warnings = plantsim.simulate(toy("pv", {"flywheel.colour": 2}), year()).summary["warnings"]
    assert warnings == ["flywheel.colour has no effect, since the design has no flywheel."]
