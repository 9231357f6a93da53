"""The generator against Microgrids.py, and the tariff against SAM's Utilityrate5."""

import functools
import json

import numpy as np
import pandas as pd
import pytest
from support import shared_file

import plantsim
from plantsim.parts import accuracy

year = functools.cache(lambda: plantsim.read_weather("greensboro"))


def site(load, per_kwp, keys):
    given = {"array.panels": 0, "demand.electricity_profile": list(load), "pv.profile": list(per_kwp)}
    return plantsim.simulate(plantsim.load_design("pv-module", given | keys), year()).summary


def made_up(seed):
    random, hour = np.random.default_rng(seed), np.arange(8760)
    load = (2 + np.cos(hour * np.pi / 4380)) * random.uniform(0.5, 1.5, 8760)
    sun = np.maximum(-np.cos(hour * np.pi / 12), 0) * np.repeat(random.uniform(0.2, 0.9, 365), 24)
    return load.tolist(), (sun * (1 - 0.3 * np.cos(hour * np.pi / 4380))).tolist()


def island(load, per_kwp, kwp, kwh, kw, idle=0.0, cycles=3000):
    """Microgrids.py's example. It loses 5 % each way, and has an upkeep for each part."""
    capital, usable = 1200 * kwp + 350 * kwh + 400 * kw, kwh / 0.9975**0.5
    keys = {
        "pv.kwp": kwp,
        "grid.connected": False,
        "battery": {
            "kwh": usable,
            "kw": kwh,
            "round_trip": 0.95 / 1.05,
            "start_fill": 0,
            "life_cycles": cycles,
        },
        "generator": {"kw": kw, "strategy": "load-following", "min_load_fraction": 0},
        "generator.idle_l_h_kw": idle,
        "generator.fuel_l_kwh": 0.24,
        "costs": {"pv_per_kw": 1200, "battery_per_kwh": 350 * kwh / usable, "battery_per_kw": 0},
        "costs.battery_life_years": 15,
        "costs.generator_per_kw": 400,
        "costs.fuel_per_l": 1,
        "costs.unmet_per_kwh": 0,
        "costs.upkeep_fraction": (20 * kwp + 10 * kwh) / capital,
    }
    return site(load, per_kwp, keys)


def assert_as_microgrids(found, operation, cost):
    names = {"fuel_l": "gen_fuel", "generator_hours": "gen_hours", "unmet_kwh": "shed_energy"}
    names |= {
        "unmet_hours": "shed_hours",
        "curtailed_kwh": "spilled_energy",
        "battery_cycles": "storage_cycles",
    }
    expected = {ours: operation[theirs] for ours, theirs in names.items()} | {"lifetime_cost": cost}
    assert {name: found[name] for name in expected} == pytest.approx(
        expected, rel=accuracy.GENERATOR["within"] / 100
    )


def test_ouessant_is_as_microgrids_gives_it():
    rows = pd.read_csv(shared_file("peers/microgrid/hourly.csv"))
    case = json.loads(shared_file("peers/microgrid/expected.json").read_text())["cases"][
        "pv_battery_generator"
    ]
    found = island(rows["load_kw"].tolist(), rows["pv_kw_per_kwp"].tolist(), 3000, 5000, 1800)
    assert_as_microgrids(found, case["operation"], case["npc"])
    assert found["levelised_electricity_per_kwh"] == pytest.approx(case["lcoe"], rel=0.002)


@pytest.mark.parametrize("sizes", [(10, 20, 5, 0.0, 3000), (12, 10, 2, 0.05, 1500), (80, 400, 3, 0.03, 3000)])
def test_other_islands_are_as_microgrids_gives_them(sizes):
    import microgrids as peer

    (load, per_kwp), (kwp, kwh, kw, idle, cycles) = made_up(1), sizes
    grid = peer.Microgrid(
        peer.Project(25, 0.05, 1.0),
        np.array(load),
        peer.DispatchableGenerator(kw, idle, 0.24, 1.0, 400, 0.02, 15000),
        peer.Battery(kwh, 350, 10, 15, cycles, 1.0, 1.0, 0.05),
        {"PV": peer.Photovoltaic(kwp, np.array(per_kwp), 1200, 20, 25, 1.0)},
    )
    operation, costs = peer.simulate(grid)
    found = island(load, per_kwp, *sizes)
    if kwh < 400:
        assert_as_microgrids(found, vars(operation), costs.npc)
    else:  # The peer pays for the first night's fuel in every year, and our money has a settled battery.
        assert found["fuel_l"] == pytest.approx(operation.gen_fuel, rel=0.002)
        assert found["lifetime_cost"] == pytest.approx(costs.npc, rel=0.002)


def bills(load, per_kwp, kwp, tariff):
    found = site(load, per_kwp, {"pv.kwp": kwp, "tariff": tariff})
    return found["baseline_electricity_bill"], found["electricity_bill"]


def test_the_guesthouses_bills_are_sams():
    rows = pd.read_csv(shared_file("peers/tariff/hourly.csv"))
    given, peak = (
        json.loads(shared_file("peers/tariff/expected.json").read_text()),
        rows["generation_kw"].max(),
    )
    prices = [given["buy_per_kwh"][str(period)] for period in given["period_by_hour"]]
    for case in given["cases"].values():
        changes = case["changes"]
        tariff = {"per_kwh": 0.15 if changes.get("flat") else prices, "export_per_kwh": 0.05}
        tariff |= {"demand_per_kw_month": changes.get("dc", 10), "fixed_per_month": changes.get("fixed", 15)}
        found = bills(
            rows["load_kw"], rows["generation_kw"] / peak, peak, tariff | {"net_metering": "opt" in changes}
        )
        assert found == pytest.approx(
            (case["bill_without"], case["bill_with"]), abs=accuracy.TARIFF["within"]
        )


def sams_bills(load, made, weekday, weekend, prices, nets):
    from PySAM import Utilityrate5

    sam = Utilityrate5.new()
    sam.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    sam.SystemOutput.assign({"gen": made, "degradation": [0]})
    sam.Load.load = load
    rates = {
        "ur_metering_option": 0 if nets else 2,
        "ur_nm_yearend_sell_rate": 0.04,
        "ur_monthly_fixed_charge": 7,
        "ur_ec_sched_weekday": [weekday] * 12,
        "ur_ec_sched_weekend": [weekend] * 12,
        "ur_ec_tou_mat": [[at, 1, 1e38, 0, price, 0.04] for at, price in enumerate(prices, 1)],
        "ur_dc_enable": 1,
        "ur_dc_flat_mat": [[month, 1, 1e38, 12] for month in range(12)],
        "ur_dc_tou_mat": [[1, 1, 1e38, 0]],
        "ur_dc_sched_weekday": [[1] * 24] * 12,
        "ur_dc_sched_weekend": [[1] * 24] * 12,
    }
    sam.ElectricityRates.assign(rates)
    sam.execute()
    return sam.Outputs.utility_bill_wo_sys_year1, sam.Outputs.utility_bill_w_sys_year1


@pytest.mark.parametrize("kwp", [4, 10, 25])
@pytest.mark.parametrize("nets", [False, True])
@pytest.mark.parametrize("weekday", [[1] * 24, [1] * 8 + [2] * 9 + [3] * 5 + [1] * 2], ids=["flat", "timed"])
def test_other_bills_are_sams(kwp, nets, weekday):
    (load, per_kwp), prices, weekend = made_up(2), [0.08, 0.16, 0.3], [1] * 24
    tariff = {"per_kwh": [prices[period - 1] for period in weekday], "weekend_per_kwh": prices[0]}
    tariff |= {"export_per_kwh": 0.04, "demand_per_kw_month": 12, "fixed_per_month": 7, "net_metering": nets}
    expected = sams_bills(load, [kwp * each for each in per_kwp], weekday, weekend, prices, nets)
    assert bills(load, per_kwp, kwp, tariff) == pytest.approx(expected, abs=accuracy.TARIFF["within"])


def test_real_years_keep_their_own_weekends_and_months():
    data = year().data
    frames = [data.set_axis(data.index.map(lambda time, n=n: time.replace(year=n))) for n in (2021, 2022)]
    weather = plantsim.Weather(pd.concat(frames), year().site)
    keys = {"array.panels": 0, "demand.electricity_kwh_day": 24, "demand.electricity_profile": "constant"}
    tariff = {"per_kwh": 0, "weekend_per_kwh": 1, "demand_per_kw_month": 3, "fixed_per_month": 2}
    found = plantsim.simulate(plantsim.load_design("pv-module", keys | {"tariff": tariff}), weather).summary
    assert found["electricity_bill"] == pytest.approx(24 * (104 + 105) / 2 + 12 * 5)
    assert found["peak_import_kw"] == pytest.approx(1)
