import functools
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import shared_file

import plantsim
from plantsim.reports.subjects import subject_of
from plantsim.studies.draws import EXCESS, Drawable, Drawing, drawn
from plantsim.studies.requirement import Requirement
from plantsim.studies.size_search import SizeSearch
from plantsim.studies.sizes import sizes_of

year = functools.cache(plantsim.read_weather)


def answer(thing):
    return subject_of(thing).brief(thing).answer


def days():
    return year("miami").period("05-01", 6)


def test_a_design_is_never_clear_against_itself():
    compared = plantsim.compare(["lcpv-new", "lcpv-new"], year("miami"), draws=20)
    assert set(compared.summaries[1]["chance_higher"].values()) == {0.5}
    assert "is clear" not in answer(compared) and "too close to call" in answer(compared)


def test_paired_draws_show_a_difference_far_inside_the_range():
    more = plantsim.load_design(
        "pv-module", {"array.soiling_fraction": 0, "module.loss_w_m2k": 31, "name": "cool"}
    )
    compared = plantsim.compare(
        [plantsim.load_design(more, {"module.loss_w_m2k": 30, "name": "warm"}), more], days(), draws=50
    )
    low, _, high = compared.summaries[1]["ranges"]["net_electricity_kwh"]
    assert 20 * compared.differences["net_electricity_kwh"].item() < high - low
    assert compared.summaries[1]["chance_higher"]["net_electricity_kwh"] == 1
    assert "more net DC electricity than warm, which is clear: more in all 50 draws" in answer(compared)
    assert "too close to call" in answer(
        plantsim.compare([each.design for each in compared.results.values()], days())
    )


def test_what_is_unequal_comes_first_and_equal_mends_it():
    names = ["pv-ro", "lcpv-old", "lcpv-md"]
    unequal, equal = (plantsim.compare(names, year("miami"), equal=each) for each in (False, True))
    assert answer(unequal).startswith(
        "The designs are not on equal terms: they differ in feed water, losses and prices."
    )
    assert " more " not in answer(unequal) and "times" not in answer(unequal)
    assert {each.what for each in equal.unequal} == {"prices"}
    assert "is assumed in lcpv-old, and published in pv-ro and lcpv-md" in " ".join(equal.warnings)
    assert "no winner is named for money" in answer(equal) and "pv-ro makes" in answer(equal)
    assert "lcpv-old is changed: feed salt from 5 to 34.2 g/kg" in equal.notes[0]
    by_hand = {"feed.salt_g_kg": 34.2, "feed.temp_c": 22, "costs.degradation_fraction": 0.005}
    by_hand |= {"inverter": {"dc_loss_fraction": 0.1408, "efficiency": 0.96, "dc_ac_ratio": 1.15}}
    expected = plantsim.simulate(plantsim.load_design("lcpv-old", by_hand), year("miami")).summary
    assert equal.results["lcpv-old"].summary == expected


@pytest.mark.parametrize(
    ("keys", "what"),
    [
        ({"demand.hot_water_l_day": 100}, ["needs"]),
        ({"costs.water_per_l": 0.5}, ["tariffs"]),
        ({"costs.discount_rate": 0.1}, ["financial terms"]),
        ({"costs.array_per_m2": 500, "tank.volume_l": 900, "demand.water_profile": "constant"}, []),
    ],
)
def test_only_terms_that_have_an_effect_are_unequal(keys, what):
    compared = plantsim.compare(["lcpv-new", plantsim.load_design("lcpv-new", keys)], year("miami"))
    assert [each.what for each in compared.unequal] == what


def test_stored_results_are_compared_as_they_are(cli):
    wet, _ = cli("run lcpv-new --weather miami --start 07-09 --days 2 --warm-up 3 --json --out wet")
    dry, _ = cli("run lcpv-new --weather greensboro --start 01-09 --days 2 --json --out dry")
    rows, said = cli("compare wet dry --draws 10 --json --out both")
    assert [(row["design"], row["distillate_l"]) for row in rows] == [
        ("wet", wet["distillate_l"]),
        ("dry", dry["distillate_l"]),
    ]
    assert "weather differs" in said and "no winner is named" in Path("both/report.html").read_text(
        encoding="utf-8"
    )
    again, _ = cli("compare both --draws 10 --json")
    for name in ("design", "distillate_l", "ranges"):
        assert [row[name] for row in again] == [row[name] for row in rows]
    rerun, _ = cli("compare wet dry --weather miami --days 2 --draws 0 --json")
    assert rerun[0]["distillate_l"] == rerun[1]["distillate_l"] and rerun[1]["design"] == "dry"
    result = plantsim.load_result("wet")
    assert plantsim.compare([result, "dry"]).table["distillate_l"].tolist() == [
        wet["distillate_l"],
        dry["distillate_l"],
    ]


def test_each_site_gets_its_comparison_and_files_of_one_site_join(cli):
    rows, _ = cli("compare --weather miami --weather greensboro --days 3 --draws 10 --json --out sites")
    assert [(row["site"], row["design"]) for row in rows] == [
        (site, name) for site in ("Miami", "Greensboro") for name in ("lcpv-old", "lcpv-new")
    ]
    alone, _ = cli("compare --weather greensboro --days 3 --draws 10 --json")
    assert rows[3] == alone[1] | {"site": "Greensboro"}
    assert cli("compare sites --draws 10 --json")[0][3]["ranges"] == alone[1]["ranges"]
    data = days().data[["dni", "ghi", "dhi", "temp_air"]].tz_localize(None)
    data[:72].to_csv("a.csv"), data[72:].to_csv("b.csv")
    joined, _ = cli("compare --weather a.csv --weather b.csv --site 25.8,-80.3,-5 --draws 0 --json")
    assert [row["hours"] for row in joined] == [144, 144]


@pytest.mark.slow
def test_old_against_new_at_three_sites():
    files = [shared_file("weather/psm3_tmy_phoenix.csv"), "miami", shared_file("weather/sam_almeria_bom.csv")]
    phoenix, miami, almeria = answer(plantsim.compare(weather=files, draws=100)).split("\n")
    assert (
        "0.7 % more drinking water" in phoenix and "0.8 % more net DC electricity, which is clear" in phoenix
    )
    assert "0.2 % less drinking water than lcpv-old, which is too close to call" in miami
    assert "too close to call" in almeria and "decides" in almeria


def size(names, needs, **options):
    return plantsim.size(
        names, options.pop("weather", year("miami")), overlays=needs, **{"effort": 0.15} | options
    )


def test_every_design_is_offered_the_same_and_one_has_no_sun():
    sizing = size(["solar-heater", "pv-ro"], "guesthouse", draws=20)
    rows = {row["design"]: row for row in json.loads(json.dumps(sizing.summaries))}
    assert set(rows) == {"solar-heater", "pv-ro", "no-solar"}
    for row in rows.values():
        assert {"heater.kind", "heater.store_l", "battery.kwh", "cistern.volume_l"} <= set(row)
        assert row["ro.units"] == 1 and "reverse osmosis" in row["holds"]
        assert row["lifetime_cost"] < 1.01 * rows["no-solar"]["lifetime_cost"]
        assert row["ranges"]["lifetime_cost"][0] < row["lifetime_cost"] < row["ranges"]["lifetime_cost"][2]
    assert rows["no-solar"]["area_m2"] == rows["no-solar"]["electricity_kwh"] == 0
    assert sum(row["chance_cheapest"] for row in rows.values()) == pytest.approx(1)
    best = next(iter(sizing.results.values()))
    assert (best.design.battery.kwh, best.design.battery.kw) == (0, None)
    dry = plantsim.simulate(plantsim.load_design(best.design, {"ro.units": 0}), year("miami")).summary
    [unit] = [each for each in sizing.summaries[0]["earnings"] if "osmosis" in each["part"]]
    assert unit["saves"] == pytest.approx(dry["lifetime_cost"] - best.summary["lifetime_cost"])


@pytest.mark.slow
def test_faces_and_a_roof_limit_the_pv():
    roof = {"array.panels": 0, "pv.azimuth_deg": [0, 180], "pv.max_kwp": [3, 1.25], "costs.pv_per_kw": 1100}
    assert size("pv-ro", "guesthouse", overrides=roof | {"pv.tilt_deg": 70}).results[
        "pv-ro"
    ].design.pv.kwp == (0, 1.25)
    found = size("pv-ro", "guesthouse", require=["area_m2<=12"]).results["pv-ro"].summary
    assert found["area_m2"] == 12


@pytest.mark.slow
def test_the_clinic_gets_a_generator_where_one_is_allowed():
    sizing = size("pv-ro", ["clinic", "diesel"], effort=0.3)
    best = sizing.summaries[0]
    assert best["design"] == "pv-ro" and best["generator.kw"] > 0 and best["unmet_kwh"] == 0
    assert sizing.summaries[1]["feasible"] and sizing.summaries[1]["fuel_l"] > 3 * best["fuel_l"]
    plain = size("pv-ro", "clinic").summaries
    assert "generator.kw" not in plain[0] and plain[1]["missed"] == ["a source of electricity"]


def test_a_plant_that_cannot_run_its_pumps_is_not_feasible():
    held = {"pv.kwp": 0, "array.panels": 16, "tank.volume_l": 1500, "md.modules": 1}
    rows = size("solar-md", "clinic", overrides=held, effort=0.02).summaries
    assert next(row for row in rows if row["design"] == "solar-md")["missed"][0].startswith(
        "own_unmet_kwh<=0"
    )


@pytest.mark.slow
def test_requirements_hold_at_the_end_of_life_and_in_every_year():
    import pandas as pd

    data = year("miami").data
    frames = [data.set_axis(data.index.map(lambda time, n=n: time.replace(year=n))) for n in (2021, 2022)]
    frames[1] = frames[1].assign(**{name: 0.8 * frames[1][name] for name in ("ghi", "dni", "dhi")})
    both, dull = (plantsim.Weather(each, year("miami").site) for each in (pd.concat(frames), frames[1]))
    design = size("pv-ro", "clinic", weather=both, require=["unmet_kwh<=100"]).results["pv-ro"].design
    aged = {"inverter.dc_loss_fraction": 1 - 0.8592 * 0.995**24, "battery.kwh": 0.8 * design.battery.kwh}
    assert 70 < plantsim.simulate(plantsim.load_design(design, aged), dull).summary["unmet_kwh"] <= 105
    assert plantsim.simulate(design, dull).summary["unmet_kwh"] < 70


@pytest.mark.slow
def test_sized_with_confidence_it_holds_in_fresh_draws():
    weather, limits = year(shared_file("weather/psm3_tmy_phoenix.csv")), ["days_short_of_water<=0"]
    shares = []
    for confidence in (None, 0.9):
        sizing = size(
            "pv-ro", ["clinic", "diesel"], weather=weather, require=limits, confidence=confidence, effort=0.5
        )
        subject = Drawable(sizing.results["pv-ro"].design, weather, (), tuple(sizing.requirements))
        shares.append((drawn([subject], Drawing(100, seed=77))[0].figures[EXCESS] == 0).mean())
    assert shares[0] < 0.8 and 0.85 <= shares[1] < 1


def test_a_margin_goes_to_the_size_that_falls_short():
    """In a draw with more load, this plant lacks only some generator."""
    weather, limits = year(shared_file("weather/psm3_tmy_phoenix.csv")), [Requirement.parse("unmet_kwh<=0")]
    design = plantsim.load_design("pv-ro", {"heater.kind": "fuel"}, overlays=["clinic", "diesel"])
    sizes = sizes_of(design, {"heater.kind", "ro.elements"})
    start = {"array.panels": 21, "battery.kwh": 6.3, "battery.kw": 1, "generator.kw": 1, "ro.units": 1}
    with ThreadPoolExecutor(1) as pool:
        search = SizeSearch(design, weather, sizes, limits, pool)
        search.run(0, 0.01, lambda share: None)
        search.tried.clear()
        [before] = search.scores([tuple(start.get(size.key, 0) for size in sizes)])
        search.also_in(Drawable(design, weather, (), tuple(limits)), {"needs": 1.6}, 0.02)
    found = dict(zip((size.key for size in sizes), search.best, strict=True))
    assert not search.tried[search.best].excess and search.tried[search.best].cost < 1.05 * before < 1e6
    assert found["generator.kw"] > 1 and found["array.panels"] < 25


@pytest.mark.parametrize(
    ("options", "words"), [({"confidence": 90}, "0.5 to 0.99"), ({"confidence": 0.9}, "there are none")]
)
def test_a_confidence_needs_a_share_and_a_requirement(options, words):
    with pytest.raises(plantsim.InputError, match=words):
        size("pv-ro", "guesthouse", **options)
