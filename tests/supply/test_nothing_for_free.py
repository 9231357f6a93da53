"""Results that must not flatter a plant, or ignore what its user has given."""

import functools

import numpy as np
import pandas as pd
import pytest

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.money.appraisal import Appraisal
from plantsim.reports.subjects.answers import of_run

year = functools.cache(plantsim.read_weather)
ANNUITY = sum(1.05**-number for number in range(1, 26))
AGELESS = {"costs.degradation_fraction": 0, "battery.end_fraction": 1}


def run(name, keys, needs=(), weather=None):
    return plantsim.simulate(plantsim.load_design(name, keys, overlays=needs), weather or year("greensboro"))


def ro(keys, needs=()):
    return plantsim.point(plantsim.load_design("pv-ro", keys, overlays=needs), part="ro")


def test_pumps_with_no_electricity_open_the_answer():
    dark, lit = (run("solar-md", keys, "clinic") for keys in ({"pv.kwp": 0}, {"generator.kw": 0.8}))
    assert dark.summary["own_unmet_kwh"] == pytest.approx(dark.summary["pump_kwh"])
    assert of_run(dark).startswith("The plant cannot run")
    assert "own pumps" in str(dark.summary["warnings"])
    assert lit.summary["unmet_kwh"] > 10 and lit.summary["own_unmet_kwh"] == 0
    assert "cannot run" not in of_run(lit)


@pytest.mark.parametrize("store", ["cistern", "battery"])
def test_a_first_filling_earns_nothing(store):
    sizes = {"cistern.volume_l": 45_000, "battery.kwh": 500, "array.panels": 10, "generator.kw": 0.5}
    full, settled = (
        run("pv-ro", sizes | {f"{store}.start_fill": fill}, "clinic").summary for fill in (1, "auto")
    )
    assert (full["fuel_l"], full["water_short_l"]) != (settled["fuel_l"], settled["water_short_l"])
    for name in ("lifetime_cost", "annual_value", "annual_upkeep", "water_cost_per_l"):
        assert full[name] == pytest.approx(settled[name], rel=1e-9)


@pytest.mark.parametrize(("salt", "temp"), [(35, 25), (20, 10), (42, 35)])
def test_seawater_has_the_osmotic_pressure_of_teos_10(salt, temp):
    import gsw
    from scipy.optimize import brentq

    pure = gsw.chem_potential_water_t_exact(0, temp, 0)
    bar = brentq(lambda dbar: gsw.chem_potential_water_t_exact(salt, temp, dbar) - pure, 0, 1000) / 10
    assert ro({"feed.salt_g_kg": salt, "feed.temp_c": temp})["osmotic_bar"] == pytest.approx(bar, rel=0.01)


def test_a_test_feed_is_still_sodium_chloride():
    keys = {"feed.salt_g_kg": 35, "feed.temp_c": 25}
    assert ro(keys)["osmotic_bar"] == pytest.approx(25.9, abs=0.05)
    assert ro(keys | {"ro.salt": "nacl"})["osmotic_bar"] == pytest.approx(28.5, abs=0.05)


@pytest.mark.parametrize("salt", [1, 4, 34.2, 50, 70])
@pytest.mark.parametrize("element", ["SW30-2540", "SW30HR LE-4040"])
def test_an_element_loses_a_bar_at_most(salt, element):
    found = ro({"feed.salt_g_kg": salt, "ro.elements": 1, "ro.element": element})
    assert found["pressure_bar"] - found["brine_bar"] <= 1
    assert "allows 1.0" not in str(found["warnings"])
    assert "loses 7.9 bar, and FilmTec allows 1.0" in str(ro({"ro.feed_l_h": 3000})["warnings"])


def test_a_very_salty_feed_wastes_no_power_and_is_not_told_to_pass_the_limit():
    by_hand = ro({"feed.salt_g_kg": 70, "ro.feed_l_h": 500})["electricity_kwh_m3"]
    assert ro({"feed.salt_g_kg": 70})["electricity_kwh_m3"] == pytest.approx(by_hand, rel=0.05)
    for salt in (80, 100):
        found = ro({"feed.salt_g_kg": salt})
        assert found["pressure_bar"] == 69 and "aise ro.pressure_bar" not in str(found["warnings"])


@pytest.mark.parametrize("price", [0, 0.15])
def test_the_levelised_cost_of_pv_is_its_cost_over_its_output(price):
    keys = {"array.panels": 30, "demand.electricity_kwh_day": 15, "costs.export_per_kwh": price}
    found = run("pv-module", keys).summary
    cost = 9000 * (1 / ANNUITY + 0.015) / found["electricity_kwh"]
    assert found["levelised_electricity_per_kwh"] == pytest.approx(cost) == pytest.approx(0.081, abs=5e-4)


@pytest.mark.parametrize(("air", "cop"), [(35, 4.6), (45, 4.6), (7, 2.4)])
def test_a_heat_pump_is_no_better_than_staffells(air, cop):
    days = year("greensboro").period(days=1)
    found = run(
        "pv-ro", {"demand.set_temp_c": 55}, (), plantsim.Weather(days.data.assign(temp_air=air), days.site)
    )
    assert found.summary["auxiliary_kwh"] / found.summary["heater_kwh"] == pytest.approx(cop, abs=0.05)


def test_the_south_has_its_own_seasons_and_its_own_sun():
    south = plantsim.Weather(year("miami").data, plantsim.Site(-33.9, -80.3, -5))
    facing = run("pv-ro", {"array.azimuth_deg": 180}, "guesthouse", south)
    assert "The panels face south, away from the sun" in str(facing.summary["warnings"])
    assert facing.monthly["load_kwh"].idxmax().month == 1
    own = run("pv-ro", {"demand.months": [1] * 6 + [2] + [1] * 5}, "guesthouse", south)
    assert own.monthly["load_kwh"].idxmax().month == 7 and "away from" not in str(own.summary["warnings"])
    assert run("pv-ro", {}, "guesthouse").monthly["load_kwh"].idxmax().month == 7


def test_water_pays_for_its_treatment_and_its_brine():
    free, paid = (
        run("pv-ro", AGELESS | {"costs.ro_per_m3": water, "costs.brine_per_m3": brine}, "guesthouse").summary
        for water, brine in ((0, 0), (2, 0.5))
    )
    added = (2 * paid["permeate_l"] + 0.5 * paid["brine_l"]) / 1000
    assert paid["lifetime_cost"] - free["lifetime_cost"] == pytest.approx(ANNUITY * added)
    assert paid["water_cost_per_l"] - free["water_cost_per_l"] == pytest.approx(added / paid["water_used_l"])
    assert paid["permeate_salt_mg_l"] == pytest.approx(1e6 * paid["product_salt_kg"] / paid["permeate_l"])
    assert "above the 100 of drinking water" in str(ro({"ro.max_salt_mg_l": 100})["warnings"])


def test_the_brine_of_two_desalters_counts_once_in_a_settled_year():
    keys = {"ro.units": 1, "cistern.volume_l": 500, "costs.brine_per_m3": 5}
    given, settled = (
        run("solar-md", keys | {"cistern.start_fill": fill}, "guesthouse") for fill in (0.5, "auto")
    )
    assert given.summary["annual_upkeep"] == pytest.approx(settled.summary["annual_upkeep"], rel=1e-9)


@pytest.mark.parametrize("name", ["pv-ro", "pv-module"])
def test_a_quotation_for_pv_prices_all_of_it(name):
    low, high = (run(name, {"pv.kwp": 2, "costs.pv_per_kw": price}) for price in (1000, 1100))
    assert high.summary["capital_cost"] - low.summary["capital_cost"] == pytest.approx(
        100 * low.design.rated_kw
    )
    own = plantsim.load_design(name, {"costs.pv_per_kw": 1000, "costs.array_per_m2": 7})
    assert own.prices["Modules"] == pytest.approx(7 * own.aperture_m2)


@pytest.mark.parametrize("name", built_in_designs())
def test_added_pv_has_its_losses_or_a_warning(name):
    found = run(name, {"pv.kwp": 50}, (), year("greensboro").period("05-01", 2)).summary
    is_warned = "has no losses" in str(found["warnings"])
    assert is_warned != (found["ac_electricity_kwh"] < 0.85 * found["electricity_kwh"])
    assert not (is_warned and name.startswith(("solar-", "pv-ro", "lcpv-still", "lcpv-md")))


def test_faces_add_up_and_keep_to_their_limits():
    faces = {"array.panels": 0, "pv.kwp": [2, 3], "pv.tilt_deg": 20, "pv.azimuth_deg": [90, 270]}
    both = run("pv-ro", faces).summary
    alone = [
        run("pv-ro", faces | {"pv.kwp": kwp, "pv.azimuth_deg": to}).summary for kwp, to in ((2, 90), (3, 270))
    ]
    for name in ("electricity_kwh", "area_m2", "rated_kw", "dc_after_losses_kwh"):
        assert both[name] == pytest.approx(sum(each[name] for each in alone))
    assert both["dc_after_losses_kwh"] == pytest.approx(0.8592 * both["electricity_kwh"])
    for keys, words in (
        ({"pv.max_kwp": 2.5}, "above pv.max_kwp"),
        ({"pv.kwp": 5}, "numbers of faces differ"),
    ):
        with pytest.raises(plantsim.InputError, match=words):
            run("pv-ro", faces | keys)


def test_a_battery_wears_by_its_cycles_and_fades():
    keys = AGELESS | {"battery.kwh": 10, "array.panels": 60, "battery.life_cycles": 1500}
    worn = run("pv-ro", keys | {"costs.battery_replacement_fraction": 0.5}, "clinic")
    item = Appraisal(worn).account.items["Battery"]
    cycles = (worn.summary["battery_charge_kwh"] + worn.summary["battery_discharge_kwh"]) / 20
    assert (item.lifetime, item.replacement) == pytest.approx((1500 / cycles, 0.5 * (5700 + 5 * 910)))
    assert 3 < item.lifetime < 10
    faded = Appraisal(run("pv-ro", keys | {"battery.end_fraction": 0.6}, "clinic")).account
    small = Appraisal(run("pv-ro", keys | {"battery.kwh": 6, "battery.kw": 5}, "clinic")).account
    assert faded.last.value == pytest.approx(small.first.value) != pytest.approx(faded.first.value)


def test_a_full_store_loses_what_a_tank_does():
    keys = {"heater.store_l": 378, "demand.hot_water_l_day": 1e-3, "heater.kw": 99, "heater.kind": "electric"}
    keys |= {"pv.kwp": 99, "pv.profile": [0.5] * 8760, "demand.electricity_kwh_day": 0}
    assert run("pv-ro", keys).summary["heater_loss_kwh"] == pytest.approx(
        1.06 * (48.9 - 20.85) * 8.76, rel=0.002
    )


def test_beyond_its_rating_an_element_heats():
    steps = run("pv-ro", {"heater.kw": 2}, "guesthouse", year("greensboro").period("01-05", 2)).steps
    beyond, cop = np.maximum(steps["auxiliary_kwh"] - 2, 0), 0.35 * 328.15 / (55 - steps["temp_air_c"])
    assert beyond.any()
    np.testing.assert_allclose(steps["heater_kwh"], beyond + (steps["auxiliary_kwh"] - beyond) / cop)


def test_fuel_is_paid_for_and_emits():
    keys = AGELESS | {"generator.kw": 50, "array.panels": 0, "ro.units": 0, "demand.hot_water_l_day": 0}
    found = run("pv-ro", keys | {"demand.water_l_day": 0}, ["clinic", "diesel"]).summary
    fuel = 8760 * (0.033 * 50 + 0.273 * 12.5)  # HOMER's line, at the least load
    assert (found["fuel_l"], found["unmet_kwh"]) == pytest.approx((fuel, 0))
    assert found["annual_upkeep"] == pytest.approx(1.2 * fuel + 0.02 * 50 * 8760 + 0.015 * 880 * 50)
    assert found["co2_avoided_kg_year"] == pytest.approx(0.4 * 15 * 365 - 2.69 * fuel)


def test_at_its_internal_rate_a_plant_breaks_even():
    keys = {"array.panels": 60, "battery.kwh": 5, "battery.life_cycles": 900}
    rate = run("pv-ro", keys, "guesthouse").summary["internal_rate_of_return"]
    again = run("pv-ro", keys | {"costs.discount_rate": rate}, "guesthouse").summary
    assert 0.01 < rate < 0.5 and again["net_present_value"] == pytest.approx(0, abs=1e-6)
    assert run("pv-module", {"costs.electricity_per_kwh": 0}).summary["internal_rate_of_return"] is None


HOURS = pd.date_range("2023", periods=8760, freq="h")
SUN = np.maximum(-np.cos((HOURS.hour + 0.5) * np.pi / 12), 0).to_numpy().round(4) * 0.8
PV_FILES = {
    "bare": ("\n".join(map(str, SUN)), {}),
    "per kWp": ("pv_kw_per_kwp\n" + "\n".join(map(str, SUN)), {}),
    "meter": (
        "Time;Consumption (kWh);PV production (Wh)\n"
        + "\n".join(
            f"{at:%d.%m.%Y %H:%M};1,5;{5000 * each:.1f}".replace(".0;", ";")
            for at, each in zip(HOURS, SUN, strict=True)
        ).replace(";1,5;", ";2;"),
        {"pv.profile_kwp": 5},
    ),
    "pvsyst": (
        "PVSYST V7.4.0\n;File;File date;Description\nProject;a.PRJ;01/02/24 10h00;Roof\n\n"
        "Simulation date;;01/02/24 10h05\n\nSimulation:;Hourly values;from 01/01/90;to 31/12/90\n\n"
        "date;GlobInc;EArray;E_Grid\n;W/m²;kW;kW\n\n"
        + "\n".join(
            f"{at:%d/%m}/90 {at:%H:%M};{1200 * each:.1f};{21 * each:.4f};{20 * each or -0.01:.4f}"
            for at, each in zip(HOURS, SUN, strict=True)
        ),
        {"pv.profile_kwp": 20},
    ),
    "pvgis": (
        "Latitude (decimal degrees):\t36.100\nLongitude (decimal degrees):\t-79.950\nElevation (m):\t270\n"
        "Radiation database:\tPVGIS-ERA5\n\n\nSlope: 30 deg. \nAzimuth: 0 deg. \n"
        "Nominal power of the PV system (c-Si) (kWp):\t2.0\nSystem losses "
        "(%):\t14.0\ntime,P,G(i),H_sun,T2m,WS10m,Int\n"
        + "\n".join(
            f"{at:%Y%m%d:%H}10,{2000 * each:.2f},{each * 1100:.1f},20.0,10.5,2.1,0.0"
            for at, each in zip(HOURS, np.roll(SUN, 5), strict=True)
        )
        + "\n\nP: PV system power (W)\n\nPVGIS (c) European Union, 2001-2024\n",
        {},
    ),
}


@pytest.mark.parametrize("layout", PV_FILES)
def test_a_pv_profile_is_the_ac_whatever_its_layout(layout, tmp_path):
    text, keys = PV_FILES[layout]
    (tmp_path / "pv.csv").write_text(text, encoding="utf-8")
    result = run("pv-ro", keys | {"array.panels": 0, "pv.kwp": 3, "pv.profile": tmp_path / "pv.csv"})
    np.testing.assert_allclose(result.hourly["ac_electricity_kwh"], 3 * SUN, atol=1e-3)
    assert "Inverter" not in result.design.prices


def test_a_profile_of_a_whole_plant_or_of_part_of_a_year_is_refused(tmp_path):
    for text, words in (
        (PV_FILES["meter"][0], "pv.profile_kwp"),
        (PV_FILES["meter"][0][:50_000].rpartition("\n")[0], "whole year"),
    ):
        (tmp_path / "pv.csv").write_text(text)
        with pytest.raises(plantsim.InputError, match=words):
            plantsim.load_design("pv-ro", {"pv.kwp": 3, "pv.profile": tmp_path / "pv.csv"})


PRICES = (0.1 + 0.2 * np.sin(np.arange(8760) / 7)).round(4)  # some are negative


@pytest.mark.parametrize(
    ("heading", "scale", "stamps", "ahead"),
    [
        ("", 1, None, 0),
        ("price", 1, None, 0),
        ("Day-ahead Price [EUR/MWh]", 1000, "%Y-%m-%d %H:%M", 0),
        ("Preis (ct/kWh)", 100, "%d.%m.%Y %H:%M", 0),
        ("price_per_kwh", 1, "%Y-%m-%dT%H:%MZ", 5),
    ],
)
def test_a_year_of_prices_is_read_and_stored(heading, scale, stamps, ahead, tmp_path):
    cells = [f"{scale * price:.6g}" for price in np.roll(PRICES, ahead)]
    lines = [f"{at:{stamps}},{cell}" for at, cell in zip(HOURS, cells, strict=True)] if stamps else cells
    (tmp_path / "p.csv").write_text("\n".join(["time," * bool(stamps) + heading, *lines]))
    (tmp_path / "site.toml").write_text('tariff.per_kwh = "p.csv"')
    result = run("pv-module", {"demand.electricity_kwh_day": 10}, tmp_path / "site.toml")
    assert result.summary["electricity_bill"] == pytest.approx(PRICES @ result.hourly["import_kwh"])
    assert plantsim.load_design(result.design, {"name": "copy"}).tariff == result.design.tariff


@pytest.mark.parametrize(
    ("price", "words"),
    [([0.1] * 23, "23 values"), ("absent.csv", "absent.csv"), ([0.1] * 23 + ["x"], "numbers")],
)
def test_bad_prices_are_refused(price, words):
    with pytest.raises(plantsim.InputError, match=words) as error:
        plantsim.load_design("pv-ro", {"tariff.per_kwh": price})
    assert error.value.key == "tariff.per_kwh"
