import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantsim
from plantsim.plants.registry import kind_named
from plantsim.supply.dispatch import (
    BACKUP,
    DESALTER,
    STORE,
    First,
    Heated,
    Offer,
    Rules,
    Shares,
    Work,
    dispatch,
)

GIVEN = ("ac_electricity_kwh", "generator_kwh", "import_kwh", "battery_discharge_kwh", "unmet_kwh")
TAKEN = (
    "load_kwh heater_kwh pump_kwh tracker_kwh ro_kwh standby_kwh battery_charge_kwh export_kwh curtailed_kwh"
)
OF_PARTS = "permeate_l battery_charge_kwh battery_discharge_kwh battery_level_kwh cistern_level_l"
OUTPUTS = (*Shares._fields, *OF_PARTS.split())
STORES = {"battery.kwh": 20, "cistern.volume_l": 3000}


@functools.cache
def year(minutes=60):
    if minutes == 60:
        return plantsim.read_weather("greensboro")
    rows = year().data.loc[year().data.index.repeat(60 // minutes)]
    index = pd.date_range(rows.index[0], periods=len(rows), freq=f"{minutes}min")
    return plantsim.Weather(rows.set_axis(index), year().site)


@functools.cache
def days(start, count, minutes):
    """Each hour's weather stands in every row of that hour."""
    hours = year().period(start, count + 1)
    if minutes == 60:
        return hours.period(days=count)
    return plantsim.Weather(
        hours.data.resample(f"{minutes}min").ffill().iloc[: count * 1440 // minutes], hours.site
    )


each_step = pytest.mark.parametrize("minutes", [60, 15])


def row(spare, need=0.0, distillate=0.0, levels=(0.0, 0.0), backup=None, **changes):
    """One row, with a battery of 10 kWh and 4 kW, and 100 L of permeate for 1 kWh into 1,000 L."""
    rules = Rules(most_export=2.0, cistern=1000.0, reserve=250.0, takes_all_water=False)._replace(**changes)
    desalters, stores = np.array([(100.0, 0.01)], DESALTER), np.array([(10.0, 4.0, 0.8, levels[0])], STORE)
    offer = Offer(*(np.array([float(x)]) for x in (spare, distillate, need, 0, 1)), np.zeros(1, np.intp))
    backups = np.array([backup or (0, 0, False)], BACKUP)
    out, work = Shares(*np.empty((8, 1))), Work(*np.empty((5, 1, 1)), np.empty(1))
    dispatch(
        rules,
        desalters,
        stores,
        backups,
        First(float(levels[1]), 0.0),
        offer,
        out,
        work,
        Heated(*np.empty((6, 0))),
    )
    found = zip((*OUTPUTS, "generator_kwh"), (*out, *work[:4], work.water_level, work.backed), strict=True)
    return {name: round(values.item(), 9) for name, values in found if round(values.item(), 9)}


def test_a_surplus_makes_water_then_charges_then_is_exported_then_curtailed():
    assert row(10, levels=(0, 500)) == {
        "permeate_l": 100,
        "cistern_level_l": 600,
        "battery_charge_kwh": 4,
        "battery_level_kwh": 3.2,
        "export_kwh": 2,
        "curtailed_kwh": 3,
    }
    assert row(0.3, levels=(0, 500)) == {"permeate_l": 30, "cistern_level_l": 530}
    assert row(10, need=15, levels=(10, 990))["permeate_l"] == 25


def test_a_deficit_comes_from_the_battery_and_then_the_grid_or_is_unmet():
    kept = {"battery_discharge_kwh": 2, "cistern_level_l": 500}
    assert row(-5, levels=(2.5, 500)) == kept | {"import_kwh": 3}
    assert row(-5, levels=(2.5, 500), connected=False) == kept | {"unmet_kwh": 3}


def test_below_the_reserve_it_uses_the_grid_or_what_the_load_leaves():
    assert row(0, need=10, levels=(0, 220)) == {
        "permeate_l": 40,
        "import_kwh": 0.4,
        "water_used_l": 10,
        "cistern_level_l": 250,
    }
    assert row(-1.5, levels=(2.5, 0), connected=False) == {
        "permeate_l": 50,
        "cistern_level_l": 50,
        "battery_discharge_kwh": 2,
    }
    assert row(-3, need=5, levels=(2.5, 0), connected=False) == {
        "battery_discharge_kwh": 2,
        "unmet_kwh": 1,
        "water_short_l": 5,
        "days_short_of_water": 1,
    }


def test_water_goes_to_the_need_then_the_cistern_and_is_then_spilled():
    assert row(0, need=10, distillate=50, levels=(0, 985)) == {
        "water_used_l": 10,
        "cistern_level_l": 1000,
        "water_spilled_l": 25,
    }


def test_a_generator_runs_only_for_what_the_battery_cannot_give():
    def island(spare, backup, levels=(2.5, 1000)):
        found = row(spare, levels=levels, backup=backup, connected=False)
        return {name: value for name, value in found.items() if "level" not in name}

    following, charging = (8, 2, False), (8, 2, True)
    assert island(-2, following) == island(-2, charging) == {"battery_discharge_kwh": 2}
    assert island(-5, following) == {"generator_kwh": 3, "battery_discharge_kwh": 2}
    assert island(-2.5, following) == {"generator_kwh": 2, "battery_discharge_kwh": 0.5}
    assert island(-3, charging) == {"generator_kwh": 7, "battery_charge_kwh": 4}
    assert island(-11, charging) == {"generator_kwh": 8, "battery_discharge_kwh": 2, "unmet_kwh": 1}
    assert "generator_kwh" not in row(-11, backup=charging)
    # Its least load goes to the battery, then to the cistern's room, and is then dumped.
    assert island(-1, (8, 6, False), (0, 970)) == {
        "generator_kwh": 6,
        "battery_charge_kwh": 4,
        "permeate_l": 30,
        "curtailed_kwh": 0.7,
    }
    # Below the reserve, reverse osmosis starts it.
    assert island(0, (8, 0, False), (0, 200)) == {"generator_kwh": 0.5, "permeate_l": 50}


def amount(most):
    return st.one_of(st.just(0), st.floats(1e-3 * most, most))


SITES = st.fixed_dictionaries(
    {
        "demand.electricity_kwh_day": st.one_of(st.just("auto"), amount(80)),
        "demand.water_l_day": st.one_of(st.just("auto"), amount(3000)),
        "demand.hot_water_l_day": amount(600),
        "heater.kind": st.sampled_from(["fuel", "electric", "heat-pump"]),
        "inverter.efficiency": st.floats(0.8, 1),
        "heater.kw": st.one_of(st.just("auto"), st.floats(0.1, 5)),
        "heater.store_l": amount(1000),
        "generator.kw": amount(8),
        "generator.strategy": st.sampled_from(["cycle-charging", "load-following"]),
        "generator.min_load_fraction": st.floats(0, 1),
        "battery.standby_w": amount(100),
        "pv.kwp": st.lists(amount(5), min_size=2, max_size=2),
        "pv.azimuth_deg": st.just([100, 250]),
        "pv.profile": st.sampled_from(["auto", ([0.0] * 8 + [0.7] * 8 + [0.0] * 8) * 365]),
        "battery.kwh": amount(60),
        "battery.kw": st.one_of(st.just("auto"), amount(10)),
        "battery.round_trip": st.floats(0.5, 1),
        "battery.start_fill": st.floats(0, 1),
        "cistern.volume_l": amount(5000),
        "cistern.reserve_fraction": st.floats(0, 1),
        "cistern.start_fill": st.floats(0, 1),
        "ro.units": st.integers(0, 3),
        "ro.pressure_bar": st.sampled_from(["auto", 2, 60]),
        "grid.connected": st.booleans(),
        "grid.export_kw": st.one_of(st.just("auto"), amount(3)),
    }
)


@each_step
@settings(max_examples=80)
@given(st.sampled_from(["pv-ro", "lcpv-md", "pv-teg"]), SITES)
def test_electricity_water_and_salt_balance_in_every_row(minutes, name, changes):
    design = plantsim.load_design(name, changes)
    steps = plantsim.simulate(design, days("03-10", 6, minutes)).steps
    battery, cistern = design.battery, design.cistern

    def column(*names):
        return sum(steps[each].to_numpy() if each in steps else np.zeros(len(steps)) for each in names)

    def close(left, right):
        np.testing.assert_allclose(left, right, rtol=1e-9, atol=1e-8)

    close(column(*GIVEN), column(*TAKEN.split()))
    close(column("net_electricity_kwh"), column(GIVEN[0]) - column("pump_kwh", "tracker_kwh", "ro_kwh"))
    for each in (*GIVEN, *TAKEN.split(), *OUTPUTS):
        assert column(each).min() >= 0, each
    assert not (column("import_kwh", "unmet_kwh") * column("export_kwh", "curtailed_kwh")).any()
    assert not (column("battery_charge_kwh") * column("battery_discharge_kwh")).any()
    assert not (column("unmet_kwh") * column("ro_kwh")).any()
    assert not column(*(["unmet_kwh"] if design.grid.connected else ["import_kwh", "export_kwh"])).any()

    made, generator = column("generator_kwh") * 60 / minutes, design.generator
    assert made.max() <= generator.kw * (not design.grid.connected) + 1e-9
    assert (made[made > 0] >= generator.min_load_fraction * generator.kw - 1e-9).all()
    assert (
        column("own_unmet_kwh") <= np.minimum(column("unmet_kwh"), column("pump_kwh", "tracker_kwh"))
    ).all()
    if "heater_level_kwh" in steps:
        heat = column("heater_level_kwh")
        gain = column("heater_charge_kwh") - column("heater_discharge_kwh", "heater_loss_kwh")
        close(np.diff(heat), gain[1:])
        assert 0 <= heat.min() <= heat.max() <= 0.8 * design.heater.store_l * 4.2 * (48.9 - 19.85) / 3600
        rated = column("auxiliary_kwh", "heater_charge_kwh") - column("heater_discharge_kwh", "element_kwh")
        assert rated.min() > -1e-9 and rated.max() <= (design.heater.kw or 2) * minutes / 60 + 1e-9
        assert not (
            column("heater_charge_kwh") * column("import_kwh", "unmet_kwh", "battery_discharge_kwh")
        ).any()

    for limit, names in (
        (design.grid.export_kw, ["export_kwh"]),
        (battery.kw, ["battery_charge_kwh", "battery_discharge_kwh"]),
    ):
        assert limit is None or column(*names).max() <= limit * minutes / 60 + 1e-9, names

    level, one_way = column("battery_level_kwh"), battery.round_trip**0.5
    gained = one_way * column("battery_charge_kwh") - column("battery_discharge_kwh") / one_way
    close(np.diff(level, prepend=battery.start_fill * battery.kwh), gained)
    assert level.max() <= battery.kwh
    assert column("cistern_level_l").max() <= cistern.volume_l

    stored = np.diff(column("cistern_level_l"), prepend=cistern.start_fill * cistern.volume_l)
    close(column("distillate_l", "permeate_l"), column("water_used_l", "water_spilled_l") + stored)
    close(column("feed_l"), column("water_made_l", "brine_l"))
    close(column("salt_in_kg"), column("salt_out_kg", "product_salt_kg"))
    if design.demand.water_l_day is not None:
        close(column("water_used_l", "water_short_l").sum(), 6 * design.demand.water_l_day)
        short_days = (column("water_short_l").reshape(6, -1) > 1e-6).any(axis=1).sum()
        assert column("days_short_of_water").sum() == short_days


@each_step
def test_a_limit_in_kw_is_reached_whatever_the_step(minutes):
    changes = {
        "pv.kwp": 20,
        "demand.electricity_kwh_day": 24,
        "grid.export_kw": 2,
        "battery.kwh": 50,
        "battery.kw": 3,
        "battery.start_fill": 0,
    }
    steps = plantsim.simulate(plantsim.load_design("pv-module", changes), days("06-01", 2, minutes)).steps
    assert steps["export_kwh"].max() == pytest.approx(2 * minutes / 60)
    assert steps["battery_charge_kwh"].max() == pytest.approx(3 * minutes / 60)


@each_step
def test_the_shortcut_for_a_plain_grid_gives_what_the_kernel_does(minutes):
    weather = year() if minutes == 60 else days("03-10", 30, minutes)
    plain, limited = (
        plantsim.simulate(
            plantsim.load_design("lcpv-new", {"demand.electricity_kwh_day": 9} | more), weather
        ).steps
        for more in ({}, {"grid.export_kw": 1e6})
    )
    assert plain["import_kwh"].sum() > 0
    np.testing.assert_allclose(plain, limited[plain.columns], atol=1e-12)


@each_step
def test_the_supply_stage_leaves_the_heat_as_it_is(minutes):
    weather = days("03-10", 6, minutes)
    plain = plantsim.simulate("lcpv-new", weather).summary
    more = STORES | {"pv.kwp": 3, "ro.units": 1, "demand.water_l_day": 300, "heater.kind": "electric"}
    supplied = plantsim.simulate(plantsim.load_design("lcpv-new", more), weather).summary
    for name in ("heat_collected_kwh", "distillate_l", "auxiliary_kwh", "cell_efficiency", "pump_kwh"):
        assert supplied[name] == plain[name]
    assert supplied["electricity_kwh"] == pytest.approx(plain["electricity_kwh"] + supplied["pv_beside_kwh"])


@each_step
@pytest.mark.parametrize("cistern", [500, 20_000, 1e7])
@pytest.mark.parametrize("panels", [3, 40])
def test_a_year_gains_nothing_from_the_first_filling(minutes, cistern, panels):
    changes = {"cistern.volume_l": cistern, "battery.kwh": cistern / 100, "array.panels": panels}
    found = plantsim.simulate(
        plantsim.load_design("pv-ro", changes, overlays="clinic"), year(minutes)
    ).summary
    assert found["water_used_l"] <= found["water_made_l"] + 1e-6
    assert found["battery_discharge_kwh"] <= 0.9 * found["battery_charge_kwh"] + 1e-6
    if (cistern, panels) == (20_000, 40):  # The stores do not start empty, so the first night is served.
        assert found["days_short_of_water"] == found["unmet_kwh"] == 0


@each_step
@pytest.mark.parametrize("name", ["pv-ro", "lcpv-md"])
def test_days_that_go_on_from_a_state_repeat_the_year(minutes, name):
    design = plantsim.load_design(
        name, STORES | {"pv.kwp": 20, "ro.units": 1, "battery.kwh": 90}, overlays="clinic"
    )
    kind, state, levels = kind_named(design.kind), None, []
    whole = kind.run(design, year(minutes)).columns
    for day in range(1, 5):
        trace = kind.run(design, year(minutes).period(f"01-0{day}", 1), state)
        state = trace.state
        levels.append([trace.columns[each] for each in ("battery_level_kwh", "cistern_level_l")])
    expected = [whole[each][: 96 * 60 // minutes] for each in ("battery_level_kwh", "cistern_level_l")]
    np.testing.assert_allclose(np.hstack(levels), expected, rtol=2e-3, atol=1e-3)
    assert expected[1][0] > 0 < expected[0][0]


@each_step
def test_thirty_days_that_each_go_on_from_the_last_equal_one_run(minutes):
    keys = {
        "battery.kwh": 8,
        "cistern.volume_l": 900,
        "generator.kw": 2,
        "heater.store_l": 600,
        "heater.kw": 3,
        "array.panels": 50,
    }
    design = plantsim.load_design("pv-ro", keys | {"battery.standby_w": 20}, overlays="clinic")
    whole, state, parts = plantsim.simulate(design, year(minutes).period("03-01", 30)).steps, None, []
    for day in range(1, 31):
        result = plantsim.simulate(design, year(minutes).period(f"03-{day:02}", 1), state=state)
        state = result.state
        parts.append(result.steps)
    assert whole["fuel_l"].any() and whole["heater_level_kwh"].iloc[:: 1440 // minutes].any()
    np.testing.assert_allclose(pd.concat(parts), whole, rtol=1e-9, atol=1e-9)


def test_a_settled_year_is_the_year_that_starts_with_its_levels():
    keys = {"battery.kwh": 60, "cistern.volume_l": 5000, "array.panels": 70}
    settled = plantsim.simulate(plantsim.load_design("pv-ro", keys, overlays="clinic"), year())
    fills = {
        "battery.start_fill": settled.began["battery"][0] / 60,
        "cistern.start_fill": settled.began["cistern"][0] / 5000,
    }
    assert min(fills.values()) > 0
    given = plantsim.simulate(plantsim.load_design(settled.design, fills), year())
    np.testing.assert_allclose(settled.steps, given.steps, rtol=1e-9, atol=1e-9)


def test_shorter_rows_give_the_same_totals():
    changes = STORES | {"battery.start_fill": 0.5, "cistern.start_fill": 0.5, "battery.kw": 0.4}
    design = plantsim.load_design("pv-ro", changes, overlays="clinic")
    hourly, finer = (
        plantsim.simulate(design, weather).summary for weather in (days("06-01", 2, 60), days("06-01", 2, 15))
    )
    for name in ("load_kwh", "heater_kwh", "ac_electricity_kwh", "battery_discharge_kwh", "permeate_l"):
        assert finer[name] == pytest.approx(hourly[name], rel=0.03), name


@each_step
def test_a_heat_pump_takes_the_heat_over_its_share_of_carnots_cop(minutes):
    steps = plantsim.simulate("pv-ro", days("01-10", 2, minutes)).steps
    cop = 0.35 * (48.9 + 273.15) / (48.9 - steps["temp_air_c"])
    np.testing.assert_allclose(steps["heater_kwh"], steps["auxiliary_kwh"] / cop)
    heat = steps["hot_water_l"] * 0.9885 * 4.183 * (48.9 - steps["mains_temp_c"]) / 3600
    np.testing.assert_allclose(steps["auxiliary_kwh"], heat, rtol=2e-3)


@pytest.mark.parametrize("changes", [{"grid.export_kw": 0.1}, {"battery.kwh": 1}])
def test_a_key_that_does_nothing_without_a_load_says_so(changes):
    for load, is_idle in ((None, True), (0.5, False)):
        design = plantsim.load_design("pv-module", changes | {"demand.electricity_kwh_day": load})
        warnings = plantsim.simulate(design, year()).summary["warnings"]
        assert any("is idle" in text for text in warnings) == is_idle


def test_months_that_multiply_a_profiles_own_seasons_are_warned_of():
    def is_warned(winter, months):
        keys = {"demand.electricity_profile": [winter] * 2160 + [2.0] * 6600, "demand.months": months}
        design = plantsim.load_design("pv-module", keys)
        return "count twice" in " ".join(plantsim.simulate(design, year()).summary["warnings"])

    assert is_warned(3.0, [1, 2] * 6)
    assert not is_warned(2.0, [1, 2] * 6) and not is_warned(3.0, "auto")
