"""Where an error stands and what it offers, and what the page says of a file that it has read."""

import pandas as pd
import pytest

from plantsim.explore.faults import in_keys, placed
from plantsim.explore.inputs import Inputs
from plantsim.explore.keys import LOAD_CLOCK, LOAD_COLUMN
from plantsim.explore.running import run

START = Inputs("pv-ro", "guesthouse").with_weather("miami").changed("weather.days", 2)
HOURS = pd.date_range("2025-03-17", periods=24 * 14, freq="h")
SUN = [0] * 6 + [100, 250, 400, 550, 650, 700, 700, 650, 550, 400, 250, 100] + [0] * 6


def table(hours=HOURS, **columns):
    return pd.DataFrame(columns, hours.rename("time")).to_csv().encode()


BARE_WEATHER = {"roof.csv": table(ghi=SUN * 14)}
TWO_METERS = {"meters.csv": table(**{"A (kWh)": 1.0, "B (kWh)": [2.0, 3.0] * 168})}


def test_weather_that_lacks_something_offers_a_box_for_each_even_beside_a_wrong_key():
    inputs = START.with_uploaded_weather(BARE_WEATHER)
    [fault] = run(inputs).faults
    assert fault.sentence.endswith("the air temperature (temp_air) and the site, which a flat panel needs.")
    assert (fault.place, {*fault.boxes}) == ("weather", {"weather.site", "weather.temp_air"})
    assert "“Site”" in fault.advice
    assert "--" not in fault.sentence + fault.advice
    assert placed(fault, ["array.panels", "weather"]).place == "weather"
    assert [each.place for each in run(inputs.changed("array.panels", -1)).faults] == [
        "array.panels",
        "weather",
    ]
    mended = run(inputs.changed("weather.site", "25.8,-80.3,-5").changed("weather.temp_air", 20))
    assert dict(mended.weather.facts)["Global horizontal"] == f"{14 * sum(SUN) / 1000:.2f} kWh/m²"
    assert mended.result.summary["hours"] == len(HOURS)


def test_weather_that_cannot_be_read_is_told_at_the_weather():
    outcome = run(START.with_uploaded_weather({"a.csv": b"\x00\x01" * 99}), run(START))
    assert ([fault.place for fault in outcome.faults], outcome.weather.facts) == (["weather"], ())


def test_each_wrong_value_has_one_sentence_at_its_own_key():
    outcome = run(START.changed("battery.kwh", -1).changed("costs.water_per_l", "No. A lot"))
    said = {fault.place: fault.sentence for fault in outcome.faults}
    assert said.pop("battery.kwh") == "-1 cannot be used: it should be greater than or equal to 0."
    assert said.pop("costs.water_per_l").startswith("'No. A lot' cannot be used: it should be a valid number")
    assert not said
    assert (outcome.values["battery.kwh"], outcome.values["demand.water_l_day"]) == (-1, 1000)


def test_an_error_across_keys_stands_at_the_one_that_was_changed():
    [fault] = run(START.changed("module.vmp_v", 30)).faults
    assert "“Voltage at maximum power”" in fault.sentence
    assert placed(fault, ["array.panels", "module.vmp_v", "battery.kwh"]).place == "module.vmp_v"


def test_a_refused_load_offers_its_columns_and_its_clock_and_is_then_described():
    refused = run(START.with_uploaded_load(TWO_METERS))
    [fault] = refused.faults
    assert (fault.place, fault.boxes) == ("load", (LOAD_COLUMN, LOAD_CLOCK))
    assert fault.sentence.startswith("The headings of meters.csv do not say")
    assert refused.load.columns == ("A (kWh)", "B (kWh)")
    read = run(refused.inputs.changed(LOAD_COLUMN, "B (kWh)"))
    assert dict(read.load.facts) == {
        "Column": "B (kWh)",
        "Period": "14 days from 17 Mar 2025",
        "Clock": "as written",
        "Mean day": "60 kWh",
        "Peak hour": "3 kWh",
        "Seasons": "from the monthly weights of the needs",
    }
    assert "14 days, which are repeated" in read.load.warnings[0]
    scaled = run(read.inputs.changed("demand.electricity_kwh_day", 30), read)
    assert dict(scaled.load.facts)["Scaled to"] == "30 kWh a day"
    [fault] = run(read.inputs.changed(LOAD_CLOCK, "Mars"), read).faults
    assert (fault.place, fault.sentence) == ("load", "“Time zone” 'Mars' is not known.")


def test_dates_that_can_be_read_in_two_orders_offer_the_order():
    rows = "".join(f"03/04/2025 {hour:02}:00,1\n" for hour in range(24))
    [fault] = run(START.with_uploaded_load({"a.csv": f"time,use (kWh)\n{rows}".encode()})).faults
    assert "demand.date_order" in fault.boxes


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("It has no site. Give --site.", "It has no site. Give weather.site."),
        ("Give --set demand.time_zone=UTC.", "Give demand.time_zone=UTC."),
        ("It is at its bound. Try one with --set. It costs 2.5.", "It is at its bound. It costs 2.5."),
        (
            'Load is unmet. Add --with diesel or a limit such as --require "unmet_kwh<=50".',
            "Load is unmet. Allow diesel or set a limit.",
        ),
    ],
)
def test_a_warning_sends_nobody_to_the_command_line(message, shown):
    assert in_keys(message) == shown
