import functools

import numpy as np
import pytest

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import to_toml
from plantsim.plants.runner import Runner
from plantsim.studies.draws import Drawable
from plantsim.studies.quick import Quick

year = functools.cache(lambda: plantsim.read_weather("miami"))
ANNUITY = sum(1.05**-number for number in range(1, 26))
PRICE = "costs.electricity_per_kwh"


def drawn(name, ranges, keys=None, weather=None, **options):
    design = plantsim.load_design(name, {"uncertainty": {"defaults": False} | ranges} | (keys or {}))
    return plantsim.simulate(design, weather or year(), **{"draws": 100} | options)


def assert_within(found, low, high):
    assert (found[0], found[2]) == pytest.approx((low, high), abs=0.01 * (high - low))


def test_a_price_that_acts_linearly_gives_its_closed_form():
    found = drawn("pv-module", {PRICE: [0.1, 0.25]}).summary
    worth = [ANNUITY * (price * found["electricity_kwh"] - 4.5) - 300 for price in (0.1, 0.25)]
    assert_within(found["ranges"]["net_present_value"], *worth)
    assert found["ranges"]["net_present_value"][1] == pytest.approx(found["net_present_value"], rel=0.01)
    assert found["drivers"]["net_present_value"] == [[PRICE, pytest.approx(1)]]
    assert found["ranges"]["electricity_kwh"] == pytest.approx([found["electricity_kwh"]] * 3)
    assert found["drivers"]["electricity_kwh"] == []


def test_the_sun_and_the_needs_are_factors():
    found = drawn("lcpv-new", {"sun": [0.9, 1.05]}, weather=year().period("04-01", 5)).summary
    assert_within(found["ranges"]["incident_kwh"], *(found["incident_kwh"] * each for each in (0.9, 1.05)))
    keys = {"array.panels": 0, "demand.electricity_profile": [2] * 24}
    assert_within(
        drawn("pv-module", {"needs": [0.5, 1.5]}, keys).summary["ranges"]["import_kwh"], 8760, 26280
    )


def test_two_inputs_share_the_variance_as_their_squares():
    ranges = {"costs.array_per_m2": [200, 400], "costs.pv_per_kw": [2850, 2950]}
    keys = {"pv.kwp": 1, "costs.array_per_m2": 300}
    found = drawn("pv-module", ranges, keys, draws=400).summary
    assert dict(found["drivers"]["capital_cost"]) == pytest.approx(
        dict(zip(ranges, (0.8, 0.2), strict=True)), abs=0.01
    )
    low, _, high = found["ranges"]["capital_cost"]
    assert high - low == pytest.approx(2 * np.hypot(100, 50), rel=0.08)


@pytest.mark.parametrize("name", built_in_designs())
def test_a_draw_with_nothing_changed_is_the_run(name):
    """Within what its longer steps cost, and exactly where only prices are drawn."""
    design = plantsim.load_design(name, {"battery.kwh": 3, "battery.start_fill": 1}, overlays="guesthouse")
    whole = plantsim.simulate(design, year(), draws=10).summary
    quick = Drawable(design, year(), tuple(whole["ranges"])).run({}).figures
    names = [name for name in whole["ranges"] if name.endswith(("_kwh", "_l", "_cost")) and whole[name]]
    assert {n: quick[n] for n in names} == pytest.approx({n: whole[n] for n in names}, rel=0.02)
    prices = plantsim.load_design(design, {"uncertainty.defaults": False, f"uncertainty.{PRICE}": [0.1, 0.2]})
    exact = Drawable(prices, year(), tuple(whole["ranges"])).run({PRICE: 0.15}).figures
    for name in whole["ranges"]:
        assert exact[name] == (None if whole[name] is None else pytest.approx(whole[name], rel=1e-9)), name


def test_a_drawn_plant_still_balances():
    result = plantsim.simulate("lcpv-still", year().period("03-01", 10), draws=10)
    subject = Drawable(result.design, result.weather, ("balance_error_kwh", "incident_kwh"))
    for draw in range(10):
        found = subject.run(result.drawn.of(draw)).figures
        assert abs(found["balance_error_kwh"]) < 1e-6 * found["incident_kwh"]


def test_the_seed_alone_decides():
    from distributed import Client

    def ranges(**options):
        return plantsim.simulate("lcpv-new", year().period("03-01", 20), draws=30, **options).summary[
            "ranges"
        ]

    with Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        assert ranges(workers=1) == ranges(workers=2) == ranges(client=client) != ranges(seed=1)


def test_a_price_that_the_user_sets_is_certain():
    def drivers(keys):
        found = plantsim.simulate(plantsim.load_design("pv-module", keys), year(), draws=30).summary
        return dict(found["drivers"]["net_present_value"])

    assert PRICE in drivers({})
    assert PRICE not in drivers({PRICE: 0.15}) | drivers({PRICE: 0.2})
    assert PRICE in drivers({PRICE: 0.2, f"uncertainty.{PRICE}": [0.1, 0.3]})


def test_ranges_are_written_as_keys_in_quotes_and_are_stored(tmp_path):
    (tmp_path / "a.toml").write_text(
        f'[uncertainty]\nsun = [0.93, 1.07]\n"{PRICE}" = [0.1, 0.25]\n"array.rows" = [3, 6]'
    )
    design = plantsim.load_design("lcpv-new", overlays=tmp_path / "a.toml")
    (tmp_path / "b.toml").write_text(to_toml(design), encoding="utf-8")
    assert plantsim.load_design(tmp_path / "b.toml").uncertainty == design.uncertainty
    assert design.uncertainty.keys == ((PRICE, 0.1, 0.25), ("array.rows", 3, 6))
    assert len(plantsim.load_design(design, {f"uncertainty.{PRICE}": "auto"}).uncertainty.keys) == 1
    assert "no draws" in str(plantsim.simulate(design).summary["warnings"])
    assert set(plantsim.simulate(design, draws=20).drawn.values[-1]) >= {3, 4, 5, 6}


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ({"costs.electricty_per_kwh": [1, 2]}, "Did you mean"),
        ({PRICE: [2, 1]}, "10th and 90th"),
        ({PRICE: 0.2}, "10th and 90th"),
        ({"battery.round_trip": [0.5, 2]}, "0.3 to 1"),
        ({"heater.kind": [0, 1]}, "only a number"),
        ({"sun": [90, 110]}, "two factors"),
        ({"keys": 3}, "keys"),
    ],
)
def test_a_bad_range_is_refused(ranges, words):
    with pytest.raises(plantsim.InputError, match=words):
        plantsim.load_design("pv-ro", {"uncertainty": ranges})


@pytest.mark.parametrize(("key", "count"), [("tariff.per_kwh", 24), ("pv.kwp", 2)])
def test_a_list_has_no_range(key, count):
    keys = {"pv.kwp": [3, 4], "pv.azimuth_deg": [90, 270], "uncertainty": {key: [0.1, 0.3]}}
    with pytest.raises(plantsim.InputError, match=f"holds {count} values"):
        plantsim.load_design("pv-ro", keys, overlays="time-of-use")


@pytest.mark.parametrize("draws", [-1, 3, 10**6, 2.5])
def test_a_bad_number_of_draws_is_refused(draws):
    with pytest.raises(plantsim.InputError, match="--draws"):
        plantsim.simulate("pv-module", draws=draws)


def test_an_idle_range_and_draws_that_cannot_run_are_named():
    days = year().period(days=2)
    assert "has no effect" in str(
        drawn("pv-module", {"battery.round_trip": [0.7, 0.9]}, weather=days).summary["warnings"]
    )
    found = drawn("lcpv-new", {"tank.start_temp_c": [40, 88]}, weather=days).summary
    assert "draws could not be run" in str(found["warnings"])


def test_no_price_drives_a_yield():
    """With few draws, some price would follow it by chance."""
    drivers = plantsim.simulate("pv-ro", "miami", draws=10).summary["drivers"]
    assert not any(key.startswith("costs.") for key, _ in drivers["ac_electricity_kwh"])
    assert any(key.startswith("costs.") for key, _ in drivers["capital_cost"])


@pytest.mark.parametrize("name", built_in_designs())
def test_a_figure_is_the_same_whichever_others_are_asked_for(name):
    """A run that reads none of the parts' details leaves them out."""
    design, days = plantsim.load_design(name), year().period("03-01", 3)
    whole = plantsim.simulate(design, days).summary
    for asked in (each for each, value in whole.items() if isinstance(value, float)):
        quick = Quick(design, [asked])
        found = quick.run(design, Runner(days, read=quick.read)).figures
        assert found[asked] == pytest.approx(whole[asked], rel=1e-9, abs=1e-9), asked
