import numpy as np
import pandas as pd
import pytest

import plantsim
from plantsim.money import appraisal
from plantsim.money.account import Account, Priced, annuity_factor
from plantsim.money.appraisal import ECONOMICS
from plantsim.money.bill import Bill, Products
from plantsim.money.costs import Costs

YIELDS = {"net_electricity_kwh": 1000.0, "hot_water_kwh": 500.0, "distillate_l": 10_000.0}
COSTS = Costs(
    discount_rate=0.08,
    lifetime_years=10,
    upkeep_fraction=0.02,
    electricity_per_kwh=0.2,
    heat_per_kwh=0.1,
    water_per_l=0.015,
)


def appraise(costs, capital, yields):
    made = Products(*yields.values())
    bill = Bill(made, made, made.priced(costs), made.priced(costs))
    return appraisal.appraise(Account(costs, {"Plant": Priced(capital)}, bill, bill))


@pytest.mark.parametrize("rate", [0, 1e-12, 0.05, 1])
def test_the_annuity_is_the_sum_of_discounted_years(rate):
    assert annuity_factor(rate, 20) == pytest.approx(sum((1 + rate) ** -year for year in range(1, 21)))


def test_a_worked_appraisal():
    # Worth 200 + 50 + 150 a year, less 40 of upkeep. Tables give 6.71008 and 0.149029 for 8 % over 10 years.
    found = appraise(COSTS, 2000, YIELDS)
    assert found["net_present_value"] == pytest.approx(360 * 6.71008 - 2000, abs=0.01)
    assert found["payback_years"] == pytest.approx(2000 / 360)
    assert found["levelised_electricity_per_kwh"] == pytest.approx(
        (2000 * 0.149029 + 40) / 2 / 1000, rel=1e-5
    )
    assert found["co2_avoided_kg_year"] == pytest.approx(400 + 115 + 15)


@pytest.mark.parametrize("electricity", [1000.0, -100.0])
def test_selling_at_the_levelised_costs_just_breaks_even(electricity):
    yields = YIELDS | {"net_electricity_kwh": electricity}
    found = appraise(COSTS, 2000, yields)
    prices = {
        name.removeprefix("levelised_"): cost for name, cost in found.items() if "levelised" in name and cost
    }
    assert appraise(COSTS.model_copy(update=prices), 2000, yields)["net_present_value"] == pytest.approx(
        0, abs=1e-9
    )


def test_figures_that_do_not_exist_are_none():
    found = appraise(COSTS, 1e6, YIELDS | {"distillate_l": 0.0})
    assert found["payback_years"] is found["levelised_water_per_l"] is None


def test_a_short_period_gets_no_annual_figures():
    weather = plantsim.read_weather("miami")
    assert not ECONOMICS.keys() & plantsim.simulate("lcpv-new", weather.period(days=364)).summary.keys()
    year = plantsim.simulate("lcpv-new", weather).summary
    assert year["capital_cost"] == 20 * 700 + 378 * 4 + 8 * 150 + 12 * 15 + 2 * 250
    assert "p50_distillate_l" not in year
    assert (
        plantsim.simulate(plantsim.load_design("lcpv-new", {"costs.capital": 9}), weather).summary[
            "capital_cost"
        ]
        == 9
    )


def years(scales, start="2021-01-01"):
    data = plantsim.read_weather("miami").data[["dni", "temp_air"]]
    joined = pd.concat([data.assign(dni=data["dni"] * scale) for scale in scales])
    return plantsim.Weather(
        joined.set_axis(pd.date_range(start, periods=len(joined), freq="h", tz=data.index.tz))
    )


def test_several_years_give_each_yield_with_p50_and_p90():
    result = plantsim.simulate("lcpv-new", years([1.0, 0.8, 0.9]))
    total, (best, worst, middle) = result.summary, result.yearly["net_electricity_kwh"]
    assert [year["year"] for year in total["years"]] == [2021, 2022, 2023]
    assert total["p50_net_electricity_kwh"] == middle
    assert total["p90_net_electricity_kwh"] == worst  # Of four such years, one is worse than these three.
    assert worst < middle < best
    assert total["annual_value"] == pytest.approx(
        np.dot([total[name] / 3 for name in YIELDS], [0.15, 0.08, 0.01])
    )


def test_a_part_year_does_not_tilt_the_annual_figures():
    one = plantsim.simulate("lcpv-new", years([1.0])).summary["annual_value"]
    assert plantsim.simulate("lcpv-new", years([1, 1]).period(days=500)).summary[
        "annual_value"
    ] == pytest.approx(one, rel=0.01)
