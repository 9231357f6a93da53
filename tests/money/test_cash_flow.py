"""The summary's money against a cash flow that is worked out here, year by year."""

import functools

import pytest
from support import AS_RELEASED

import plantsim
from plantsim.money.appraisal import Appraisal

year = functools.cache(lambda: plantsim.read_weather("miami"))
SITE = {"array.panels": 90, "battery.kwh": 5, "cistern.volume_l": 2000, "costs.export_per_kwh": 0.04}
SITE |= {"grid.export_kw": 3, "costs.degradation_fraction": 0}
SITE |= AS_RELEASED["pv-ro"]


def summary(name, changes, needs="guesthouse"):
    return plantsim.simulate(plantsim.load_design(name, changes, overlays=needs), year()).summary


def bought(found, fuel=False):
    power = 0.15 * (found["import_kwh"] + found["unmet_kwh"]) - 0.04 * found["export_kwh"]
    return power + 0.01 * found["water_short_l"] + 0.08 * found["auxiliary_kwh"] * fuel


@pytest.mark.parametrize(("needs", "degradation"), [("guesthouse", 0), ("clinic", 0), ("guesthouse", 0.01)])
def test_the_lifetime_cost_is_the_sum_of_its_discounted_years(needs, degradation):
    changes = SITE | {"costs.lifetime_years": 23, "costs.degradation_fraction": degradation}
    design = plantsim.load_design("pv-ro", changes, overlays=needs)
    found, prices = summary("pv-ro", changes, needs), design.prices
    lives = {"Battery": 10, "Inverter": 15, "Heat pump": 15, "Reverse osmosis membranes": 5}
    capital = sum(prices.values())
    present = capital
    for number in range(1, 24):
        # Aged cells are a larger DC loss, on the same inverter.
        loss = 1 - (1 - 0.1408) * (1 - degradation) ** (number - 1)
        aged = summary("pv-ro", SITE | {"inverter.dc_loss_fraction": loss}, needs) if degradation else found
        paid = 0.015 * capital + bought(aged)
        paid += sum(prices[item] for item, life in lives.items() if number % life == 0)
        present += paid / 1.05**number
    left = {"Battery": 7 / 10, "Inverter": 7 / 15, "Heat pump": 7 / 15, "Reverse osmosis membranes": 2 / 5}
    present -= sum(prices[item] * share for item, share in left.items()) / 1.05**23
    needed = 365 * (0.15 * design.demand.electricity_kwh_day + 0.01 * design.demand.water_l_day)
    baseline = sum((needed + 0.08 * found["auxiliary_kwh"]) / 1.05**number for number in range(1, 24))
    assert found["lifetime_cost"] == pytest.approx(present, rel=1e-3 if degradation else 1e-9)
    assert found["baseline_cost"] == pytest.approx(baseline)
    assert found["net_present_value"] == pytest.approx(baseline - found["lifetime_cost"])
    cash = Appraisal(plantsim.simulate(design, year())).account.cash_flow()
    assert sum(each / 1.05**at for at, each in enumerate(cash)) == pytest.approx(found["net_present_value"])


def test_fuel_is_bought_and_what_is_not_used_is_worth_nothing():
    changes = {"array.rows": 30, "costs.export_per_kwh": 0.04, "grid.export_kw": 2}
    found = summary("lcpv-new", changes)
    assert found["curtailed_kwh"] > found["export_kwh"] > 0
    assert found["water_spilled_l"] > 0
    annuity = sum(1.05**-number for number in range(1, 26))
    upkeep = 0.015 * found["capital_cost"]
    assert found["lifetime_cost"] == pytest.approx(
        found["capital_cost"] + annuity * (upkeep + bought(found, fuel=True))
    )


def test_the_cost_of_water_is_the_difference_from_a_plant_without():
    free = SITE | {"costs.water_per_l": 0}
    wet, dry = summary("pv-ro", free), summary("pv-ro", free | {"ro.units": 0, "cistern.volume_l": 0})
    added = (wet["lifetime_cost"] - dry["lifetime_cost"]) / sum(1.05**-number for number in range(1, 26))
    assert wet["water_cost_per_l"] == pytest.approx(added / wet["water_used_l"])
    assert dry["water_cost_per_l"] is None


def test_a_still_pays_for_its_pump_and_for_the_heat_that_hot_water_lacked():
    result = plantsim.simulate("lcpv-new", year())
    found, days, price = result.summary, result.daily, result.design.prices["Still"]
    heat = days[["still_heat_kwh", "auxiliary_kwh"]].min(axis=1).clip(lower=0).sum()
    yearly = price / sum(1.05**-n for n in range(1, 26)) + 0.015 * price + 0.15 * found["well_pump_kwh"]
    assert heat > 0
    assert found["water_cost_per_l"] == pytest.approx((yearly + 0.08 * heat) / found["distillate_l"])
    worse = summary("lcpv-new", {"still.exchanger_w_k": 20}, ())
    assert worse["water_cost_per_l"] > 2 * found["water_cost_per_l"]
