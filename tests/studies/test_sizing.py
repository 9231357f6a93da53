import functools
import html
import itertools
import json

import pandas as pd
import pytest

import plantsim
from plantsim.cli import main

REQUIRED = ["days_short_of_water<=0", "unmet_kwh<=50"]
HELD = {"ro.units": 1, "ro.elements": 1, "battery.kw": 3, "cistern.volume_l": 3000, "heater.kind": "fuel"}
AGELESS = {"costs.degradation_fraction": 0, "battery.end_fraction": 1}
year = functools.cache(lambda: plantsim.read_weather("miami"))


def command(*words, code=0):
    with pytest.raises(SystemExit) as stop:
        main(["size", *map(str, words)])
    assert stop.value.code == code


def test_no_point_of_a_fine_grid_of_plain_runs_beats_the_search():
    sizing = plantsim.size("pv-ro", year(), overlays="clinic", overrides=HELD | AGELESS, require=REQUIRED)
    best = sizing.summaries[0]
    assert best["feasible"] and HELD.keys().isdisjoint(best)
    costs = []
    for panels, kwh in itertools.product(range(22, 54, 3), range(8, 26)):
        changes = HELD | AGELESS | {"array.panels": panels, "battery.kwh": kwh}
        found = plantsim.simulate(plantsim.load_design("pv-ro", changes, overlays="clinic"), year()).summary
        if found["days_short_of_water"] == 0 and found["unmet_kwh"] <= 50:
            costs.append(found["lifetime_cost"])
    assert 0.97 * min(costs) < best["lifetime_cost"] <= 1.001 * min(costs)


def test_the_search_sees_the_costs_of_a_plain_run_and_repeats_with_its_seed():
    options = {"overlays": "guesthouse", "overrides": {"costs.export_per_kwh": 0.05}, "effort": 0.03}
    first, again = (plantsim.size("lcpv-md", year(), workers=count, **options) for count in (1, 2))
    assert first.summaries == again.summaries
    cost = first.results["lcpv-md"].summary["lifetime_cost"]
    # The cost is linear in a price, so the winner's own cost lies between those at half and at twice it.
    for price, costs in first.sensitivity["lcpv-md"].groupby("price"):
        assert costs[price, 0.5] <= cost <= costs[price, 2.0], price
    halved = plantsim.load_design(first.results["lcpv-md"].design, {"costs.heat_per_kwh": 0.04})
    plain = plantsim.simulate(halved, year()).summary
    assert first.sensitivity.loc["Fuel", 0.5]["lcpv-md"] <= plain["lifetime_cost"] * (1 + 1e-9)
    assert first.sensitivity.loc["Fuel", 0.5]["Buy everything"] == pytest.approx(plain["baseline_cost"])


def test_the_command_ranks_and_writes_winners_that_a_run_repeats(tmp_path, capsys):
    required = [word for each in REQUIRED for word in ("--require", each)]
    options = [
        "--with",
        "clinic",
        "--weather",
        "miami",
        "--effort",
        0.05,
        "--draws",
        10,
        "--json",
        "--out",
        tmp_path,
    ]
    command("solar-still", "pv-ro", *required, *options)
    out, err = capsys.readouterr()
    best, *_, other = json.loads(out)
    assert (best["design"], best["feasible"], other["feasible"]) == ("pv-ro", True, False)
    assert "Sizing: 350 of 350" in err and "unmet_kwh<=50" in str(other["missed"])
    assert 0 < best["chance_feasible"] < 1
    again = plantsim.simulate(tmp_path / "pv-ro.toml")
    assert again.summary["lifetime_cost"] == best["lifetime_cost"]
    assert again.design.battery.kwh == best["battery.kwh"]
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    for words in (
        "Buy everything",
        "cannot meet the limit on",
        "If prices differ",
        "worst week",
        "Capital by part",
    ):
        assert words in page
    assert f"(pv-ro), for {best['capital_cost']:,.0f} USD" in page

    command(tmp_path / "pv-ro.toml", *options, code=2)
    assert "would replace your file" in capsys.readouterr().err


def test_a_size_that_ends_on_its_upper_bound_is_flagged():
    sizing = plantsim.size(
        "pv-module",
        year(),
        overlays={"demand.electricity_kwh_day": 10, "costs.export_per_kwh": 5},
        effort=0.1,
    )
    assert "may cost less. To try one, set array.panels and pv.kwp" in " ".join(sizing.warnings)
    assert "No need for water is given, so it is taken as 0. Set demand.water_l_day." in sizing.warnings


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("pv-ro", "has no needs"),
        ("clinic", "Write --with clinic"),
        ("pv-ro --with clinic --days 30", "30 days of miami"),
        ("lcpv-new --with clinic", "lcpv-new would run on 2 days of thesis. Give a year with --weather"),
        ("pv-ro --with clinic --require unmet_kw<=1", "unmet_kwh"),
        ("pv-ro --with clinic --set costs.capital=9", "costs.capital"),
        ("pv-ro --with clinic --effort 0", "--effort"),
    ],
)
def test_bad_input_is_named(words, cause, capsys):
    command(*words.split(), code=2)
    assert cause in capsys.readouterr().err


def test_a_study_that_ranks_by_a_shared_levelised_cost_is_warned():
    def warnings(design, key, name):
        best = plantsim.optimize(design, year(), {key: (1, 2)}, minimize=name)
        return " ".join(best.summary["warnings"])

    assert "poor guide" in warnings("lcpv-new", "still.effects", "levelised_water_per_l")
    assert "poor guide" not in warnings("pv-module", "array.panels", "levelised_electricity_per_kwh")


def test_over_several_years_the_search_fills_the_stores_as_a_plain_run_does():
    """The first year begins and ends dull, so it ends with less water than the second."""
    one = year().data[["ghi", "dni", "dhi", "temp_air", "wind_speed"]]
    two = pd.concat([one, one]).set_axis(pd.date_range("2021", periods=17520, freq="h", tz=one.index.tz))
    for dull in (slice("2021-01-01", "2021-01-20"), slice("2021-12-12", "2021-12-31")):
        two.loc[dull, ["ghi", "dni", "dhi"]] *= 0.1
    held = {"ro.units": 1, "ro.elements": 3, "battery.kwh": 0, "battery.kw": 0, "array.panels": 30}
    weather = plantsim.read_weather(two, site=year().site)
    sizing = plantsim.size(
        "pv-ro", weather, overlays="clinic", overrides=held, require=REQUIRED[:1], effort=0.05
    )
    assert sizing.summaries[0]["missed"] == []


def test_a_winner_that_leaves_a_site_with_no_grid_in_the_dark_is_warned_of():
    options = {"overlays": "clinic", "overrides": HELD, "effort": 0.02}
    free = plantsim.size("pv-ro", year(), **options)
    unmet = free.summaries[0]["unmet_kwh"]
    assert unmet > 1000 and f"pv-ro leaves {unmet:,.0f} kWh unmet" in " ".join(free.warnings)
    assert "unmet" not in " ".join(plantsim.size("pv-ro", year(), require=REQUIRED[1:], **options).warnings)


def test_a_desalter_that_no_need_calls_for_is_warned_of():
    options = {"overlays": {"demand.electricity_kwh_day": 30}, "effort": 0.01}
    sizing = plantsim.size(["solar-md", "pv-ro"], year(), **options)
    assert "solar-md pays for a desalter" in " ".join(sizing.warnings)
    assert sizing.results["pv-ro"].design.ro.units == 0 and "pv-ro pays" not in " ".join(sizing.warnings)
