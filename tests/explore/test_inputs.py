"""From what a page is given to its results, without a browser."""

import asyncio
import sys

import pytest

import plantsim
from plantsim.cli import main
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import to_toml
from plantsim.designs.loading import design_keys
from plantsim.explore import charts, keys
from plantsim.explore.choices import CHOICES, RESEARCH
from plantsim.explore.inputs import AS_IN_THE_NEEDS, OWN, Inputs
from plantsim.explore.keys import LOAD
from plantsim.explore.running import Newest, run
from plantsim.weather.sources import built_in_file


@pytest.mark.parametrize("name", built_in_designs())
def test_a_design_is_the_same_after_its_form_and_after_its_upload(name):
    design = plantsim.load_design(name, overlays="guesthouse")
    values, declared = keys.values_of(design), design_keys(design.kind)
    shown = [key for table in keys.tables_of(design.kind).values() for key in table]
    assert {*values} - {key.name for key in shown} == {"format", "kind", "fitted"}
    typed = {key.name: keys.from_text(key, keys.as_text(values[key.name])) for key in shown}
    assert plantsim.load_design(name, typed) == design
    uploaded = Inputs("pv-module", "clinic").with_uploaded_design({"a.toml": to_toml(design).encode()})
    assert uploaded.draft().checked() == design
    for key, span in keys.sliders_of(design).items():
        low, high = declared[key].range
        assert low <= span.low <= values[key] < span.high <= high, key
        assert 3 <= (span.high - span.low) / span.step <= 400, key


def test_the_sliders_are_the_parts_sizes():
    design = plantsim.load_design("pv-ro", overlays="guesthouse")
    sliders = keys.sliders_of(design)
    assert [*sliders] == [
        "array.panels",
        "heater.store_l",
        "battery.kwh",
        "ro.units",
        "ro.elements",
        "cistern.volume_l",
    ]
    assert sliders["array.panels"] == (1, 80, 1)
    assert keys.label_of(design_keys("pv")["cistern.volume_l"], design) == "Cistern volume (L)"


@pytest.mark.parametrize("text", ["1,5", "", "nan", "1e999", "true", "[3]", '{"a": 1}', "9" * 5000, "3 m"])
def test_what_is_no_number_is_refused_by_its_key(text):
    value = keys.from_text(design_keys("pv")["battery.kwh"], text)
    assert run(Inputs("pv-module").changed("battery.kwh", value)).error.startswith("battery.kwh = ")


def test_each_choice_keeps_what_still_applies():
    inputs = Inputs("pv-ro").with_weather("greensboro").changed("weather.days", 3)
    inputs = inputs.changed("array.panels", 7).changed("demand.water_l_day", 1).with_needs("clinic")
    design = inputs.draft().checked()
    assert (design.array.panels, design.demand.water_l_day, design.weather.days) == (7, 500, 3)
    design = inputs.with_design("pvt-home").draft().checked()
    assert design.array.panels == plantsim.load_design("pvt-home").array.panels
    assert (design.demand.water_l_day, design.weather.source) == (500, ("greensboro",))
    assert inputs.with_weather(OWN).draft().checked().weather == plantsim.load_design("pv-ro").weather


def test_the_site_and_its_prices_outlast_every_design():
    site = {
        "project": "Inn",
        "demand.water_l_day": 77,
        "feed.salt_g_kg": 9,
        "grid.connected": False,
        "generator.allowed": True,
        "tariff.fixed_per_month": 4,
        "costs.electricity_per_kwh": 0.31,
        "costs.battery_per_kwh": 123,
        "weather.source": ("sand-point",),
    }
    inputs = Inputs("pv-ro", "guesthouse", site | {"battery.kwh": 7, "costs.array_per_m2": 1})
    inputs = run(inputs.with_uploaded_load({"use.csv": b"2\n4\n" * 4380})).inputs
    for name in built_in_designs():
        inputs = inputs.with_design(name)
        values = keys.values_of(inputs.draft().checked())
        assert values.items() >= {**site, "demand.electricity_kwh_day": 72, "battery.kwh": 0}.items(), name
        assert (values[LOAD][:2], values["demand.hot_water_l_day"]) == ((2, 4), 2000)
        assert values.get("costs.array_per_m2") != 1


@pytest.mark.parametrize("needs", [OWN, "time-of-use"])
def test_the_site_in_an_uploaded_design_holds_for_the_next_design(needs):
    own = {
        "demand.water_l_day": 77,
        "costs.water_per_l": 0.5,
        "weather.source": "sand-point",
        "project": "Inn",
    }
    design = plantsim.load_design("pv-ro", own, overlays="guesthouse")
    inputs = Inputs("pv-module", "clinic", {"costs.water_per_l": 9}).with_weather("miami")
    inputs = inputs.with_uploaded_design({"a.toml": to_toml(design).encode()})
    assert inputs.draft().checked() == design
    inputs = inputs.with_needs(needs)
    for name in ("solar-heater", "a.toml", "pvt-home"):
        inputs = inputs.with_design(name)
        now = inputs.draft().checked()
        site = {"demand", "feed", "weather", "project"}
        assert now.model_dump(include=site) == design.model_dump(include=site)
        assert (now.costs.water_per_l, now.tariff.fixed_per_month) == (0.5, 0 if needs == OWN else 15)


def test_an_uploaded_design_with_no_site_takes_the_pages():
    inputs = Inputs("pv-ro", "clinic", {"costs.water_per_l": 9, "costs.battery_per_kwh": 5, "battery.kwh": 1})
    inputs = inputs.with_uploaded_design({"a.toml": b'base = "pvt-home"\ncosts.battery_per_kwh = 6'})
    design = inputs.draft().checked()
    assert (design.demand.water_l_day, design.costs.water_per_l) == (500, 9)
    assert (design.costs.battery_per_kwh, design.battery.kwh) == (6, 0)


def test_a_tariff_or_diesel_is_added_to_the_needs():
    inputs = Inputs("pv-ro", "clinic").changed("demand.water_l_day", 3).with_needs("diesel")
    design = inputs.draft().checked()
    assert (inputs.needs, inputs.with_needs("diesel").needs) == ("clinic + diesel",) * 2
    assert (design.generator.allowed, design.grid.connected, design.demand.water_l_day) == (True, False, 3)
    assert not inputs.with_needs("clinic").draft().checked().generator.allowed


def test_the_options_of_a_load_go_with_it():
    inputs = Inputs("pv-ro", "guesthouse").with_uploaded_load({"a.csv": b"1\n" * 8760})
    inputs = inputs.changed("demand.time_zone", "UTC").changed("demand.electricity_column", "1")
    for other in (
        inputs.with_load("daytime"),
        inputs.with_load(AS_IN_THE_NEEDS),
        inputs.with_needs("clinic"),
        inputs.with_uploaded_load({"b.csv": b"2\n" * 8760}),
    ):
        demand = run(other).design.demand
        assert (demand.time_zone, demand.electricity_column) == (None, None)


def test_the_menu_describes_each_design_with_the_research_examples_last():
    entries = list(CHOICES["design"].entries(Inputs("pv-ro")))
    assert {entry.name: entry.about for entry in entries} == {
        name: plantsim.load_design(name).description for name in built_in_designs()
    }
    research = ["lcpv-new", "lcpv-old", "pv-teg", "pvt-example", "teg-only"]
    assert [entry.name for entry in entries if entry.group == RESEARCH] == research
    assert [entry.name for entry in entries[-5:]] == research


@pytest.mark.parametrize(
    ("arguments", "opened"),
    [
        ([], ("pv-ro", "guesthouse", "miami")),
        (["--with", "clinic"], ("pv-ro", "clinic", "miami")),
        (["--with", "time-of-use"], ("pv-ro", "guesthouse + time-of-use", "miami")),
        (["pvt-home"], ("pvt-home", OWN, "greensboro")),
        (["--set", "still.basin_m2=3"], ("lcpv-new", OWN, OWN)),
    ],
)
def test_the_command_opens_on_a_year_at_a_site_with_needs(arguments, opened, monkeypatch):
    served = []
    monkeypatch.setattr("plantsim.explore.server.serve", lambda inputs, *_, **__: served.append(inputs))
    with pytest.raises(SystemExit, match="0"):
        main(["explore", *arguments])
    assert [(each.design, each.needs, each.weather) for each in served] == [opened]


def test_weather_is_read_again_only_when_it_changes():
    design = b'base = "pv-module"\nweather = {source = "/far/site.csv", days = 2}'
    inputs = Inputs("pv-module").with_uploaded_design({"a.toml": design})
    assert "No file /far/site.csv has been uploaded" in run(inputs).error
    first = run(inputs.with_uploaded_weather({"site.csv": built_in_file("miami").read_bytes()}))
    assert first.result.summary["hours"] == 48
    assert run(first.inputs.changed("array.panels", 2), first).result.weather is first.result.weather
    assert run(first.inputs.changed("weather.days", 1), first).result.summary["hours"] == 24
    again = first.inputs.with_uploaded_weather({"site.csv": built_in_file("sand-point").read_bytes()})
    assert run(again, first).result.weather.site.latitude > 50
    assert run(first.inputs.changed("weather.stamps", "x"), first).faults[0].boxes == ("weather.stamps",)


def test_each_uploaded_year_of_use_sets_the_days_amount():
    inputs = Inputs("pv-module", "guesthouse").with_weather("miami").changed("weather.days", 1)
    for kwh in (1, 2):
        outcome = run(
            inputs.with_uploaded_value("demand.electricity_profile", {"a.csv": b"%d\n" % kwh * 8760})
        )
        assert outcome.design.demand.electricity_kwh_day == 24 * kwh
        inputs = outcome.inputs


def test_the_charts_hold_the_result():
    result = run(Inputs("pv-ro", "guesthouse")).result
    pinned = run(Inputs("pv-ro", "guesthouse", {"array.panels": 10})).result
    now, before = next(charts.by_period(result, pinned)).options["series"]
    assert now["data"] == pytest.approx(list(result.monthly["ac_electricity_kwh"]), abs=0.051)
    assert before["data"] == pytest.approx([value / 2 for value in now["data"]], abs=0.1)
    *_, water = charts.against_need(result)
    met = [each["data"] for each in water.options["series"] if each["type"] == "bar"]
    assert sum(map(sum, met)) == pytest.approx(365 * 1000, abs=12)
    week = charts.week(result, 31)
    hours = [value for _, value in week.options["series"][0]["data"]]
    assert (week.title, len(hours)) == ("1 Feb to 7 Feb", 168)
    assert sum(hours) == pytest.approx(result.daily["ac_electricity_kwh"].iloc[31:38].sum(), rel=1e-2)


def test_changes_during_a_run_lead_to_one_more_run():
    async def drag():
        async def work():
            seen.append(place)
            await released.wait()

        place, released, runs, asks = 0, asyncio.Event(), Newest(work), []
        for place in range(50):  # noqa: B007
            asks.append(asyncio.create_task(runs.ask()))
            await asyncio.sleep(0)
        released.set()
        await asyncio.gather(*asks)

    seen = []
    asyncio.run(drag())
    assert seen == [0, 49]


def test_without_the_extra_the_command_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    with pytest.raises(SystemExit, match="2"):
        main(["explore"])
    assert 'pip install "plantsim[explore]"' in capsys.readouterr().err
