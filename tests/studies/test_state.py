import pandas as pd
import pytest
from support import SITE, STORING, station

import plantsim

PLANTS = STORING | {"timer": ("pvt-example", {}), "nodes": ("solar-heater", {"datasheet.nodes": 3})}
YEAR = plantsim.read_weather("greensboro")


def cold_start_is_said(result):
    return any("--warm-up" in text for text in result.summary["warnings"])


@pytest.mark.parametrize("plant", PLANTS)
def test_two_runs_through_a_state_are_one_run(plant):
    design = plantsim.load_design(*PLANTS[plant])
    whole = plantsim.simulate(design, YEAR.period("05-01", 4))
    first = plantsim.simulate(design, YEAR.period("05-01", 2))
    second = plantsim.simulate(design, YEAR.period("05-03", 2), state=first.state)
    pd.testing.assert_frame_equal(second.hourly, whole.hourly.iloc[48:], rtol=1e-9, atol=1e-9)
    assert not cold_start_is_said(second)


def test_a_state_without_the_stills_usual_evaporation_keeps_the_rest():
    """Release 0.2 stored all but that last number."""
    state = plantsim.simulate("lcpv-new", YEAR.period("05-01", 2)).state
    *stored, usual = state.stores["stepper"]
    assert usual > 0

    def going_on(stepper):
        start = state.model_copy(update={"stores": state.stores | {"stepper": stepper}})
        return plantsim.simulate("lcpv-new", YEAR.period("05-03", 1), state=start).hourly

    assert going_on(stored).equals(going_on([*stored, 0.0]))
    assert not going_on(stored).equals(going_on([]))


def test_the_state_carries_the_years_mains_to_a_short_file():
    whole = plantsim.simulate("pvt-home", YEAR.period("01-10", 2))
    day = plantsim.read_weather(YEAR.period("01-11", 1).data, site=YEAR.site)
    state = plantsim.simulate("pvt-home", YEAR.period("01-10", 1)).state
    found = plantsim.simulate("pvt-home", day, state=state).summary["mains_temp_c"]
    assert found == pytest.approx(whole.daily["mains_temp_c"].iloc[1])
    assert plantsim.simulate("pvt-home", day).summary["mains_temp_c"] > found + 5


def test_a_typical_year_follows_itself():
    state = plantsim.simulate("pvt-home", YEAR.period("12-31", 1)).state
    found = plantsim.simulate("pvt-home", YEAR.period("01-01", 1), state=state).summary
    assert found["tank_temp_c"] == pytest.approx(
        plantsim.simulate("pvt-home", YEAR.period("12-31", 2)).daily["tank_temp_c"].iloc[1]
    )


@pytest.mark.parametrize(
    ("design", "changes", "start", "cause"),
    [
        ("lcpv-new", {}, "05-03", "of 1990-05-02 00:00, but the weather begins at 1990-05-03"),
        ("lcpv-new", {"tank.volume_l": 400}, "05-02", "tank layer 1 has another size"),
        ("lcpv-new", {"tank.layers": 2}, "05-02", "the state has no tank layer 2"),
        ("lcpv-new", {"still.effects": 0}, "05-02", "the design has no basin 1"),
        ("lcpv-new", {"battery.kwh": 5}, "05-02", "the state has no battery"),
        ("pvt-home", {}, "05-02", "that of a lcpv plant"),
    ],
)
def test_a_state_that_does_not_fit_is_refused_with_the_cause(design, changes, start, cause):
    state = plantsim.simulate("lcpv-new", YEAR.period("05-01", 1)).state
    with pytest.raises(plantsim.InputError, match=cause):
        plantsim.simulate(plantsim.load_design(design, changes), YEAR.period(start, 1), state=state)


@pytest.mark.parametrize(("first", "day"), [("05-01", "05-04"), ("12-29", "01-01")])
def test_a_warm_up_runs_the_days_before(first, day):
    state = plantsim.simulate("lcpv-still", YEAR.period(first, 3)).state
    whole = plantsim.simulate("lcpv-still", YEAR.period(day, 1), state=state).daily.iloc[0]
    warm = plantsim.simulate("lcpv-still", YEAR.period(day, 1), warm_up=3)
    assert list(warm.daily.iloc[0]) == pytest.approx(list(whole), abs=1e-9)


def test_a_warm_up_repeats_the_first_day_where_there_is_none_before():
    day = station(days=1)[["dni", "temp_air"]]
    thrice = pd.concat([day.set_axis(day.index + pd.Timedelta(days=n)) for n in range(3)])
    warm = plantsim.simulate("lcpv-new", day, warm_up=2).summary
    assert warm["tank_temp_c"] == pytest.approx(
        plantsim.simulate("lcpv-new", thrice).daily["tank_temp_c"].iloc[2]
    )


def test_a_warm_up_puts_the_repeated_days_before_those_that_it_has():
    log = station(days=3)[["dni", "temp_air"]]
    log.iloc[24:48, 0] = 0.0
    earlier = [log.iloc[:24].set_axis(log.index[:24] - pd.Timedelta(days=n)) for n in (2, 1)]
    warm = plantsim.simulate("lcpv-new", plantsim.read_weather(log, site=SITE).period("05-03"), warm_up=4)
    whole = plantsim.simulate("lcpv-new", plantsim.read_weather(pd.concat([*earlier, log]), site=SITE))
    assert list(warm.hourly["tank_temp_c"]) == pytest.approx(
        list(whole.hourly["tank_temp_c"].iloc[-24:]), abs=1e-3
    )


@pytest.mark.parametrize("plant", STORING)
def test_a_short_cold_run_names_the_warm_up(plant):
    design, weather = plantsim.load_design(*STORING[plant]), plantsim.read_weather(station(), site=SITE)
    design = plantsim.load_design(design, {"tank.start_temp_c": 10} if plant != "battery" else {})
    assert cold_start_is_said(plantsim.simulate(design, weather.period("05-02", 1)))
    assert not cold_start_is_said(plantsim.simulate(design, weather.period("05-02", 1), warm_up=1))
    assert not cold_start_is_said(plantsim.simulate(design, YEAR))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"warm_up": -1}, "from 1 to 365"),
        ({"state": {}}, "not a state"),
        ({"state": "x", "warm_up": 1}, "one of"),
    ],
)
def test_a_start_that_cannot_be_is_refused(options, message):
    with pytest.raises(plantsim.InputError, match=message):
        plantsim.simulate("lcpv-new", **options)
