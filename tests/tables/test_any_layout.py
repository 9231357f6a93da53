"""Any layout gives the true series or a refusal, and no damage makes the reader crash."""

import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from meter_layouts import LAYOUTS

import plantsim

MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]  # decimal, thousands
AMOUNTS = {"kWh": 1, "Wh": 1e3, "kilowatt-hours": 1, "MJ": 3.6, "MWh": 1e-3}  # in one kWh
RATES = {"kW": 1, "W": 1e3, "watts": 1e3}
STAMPS = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%m/%d/%Y %I:%M %p",
    "%d/%m/%Y|%H:%M",
    "%d %b %Y %H:%M",
    "%Y%m%d%H%M",
]
# The true series is in this zone's standard time. Each start is near a change of its clocks, or in winter.
ZONES = {"Europe/Berlin": 1, "America/Denver": -7, "Australia/Sydney": 10}
STARTS = {"Europe/Berlin": ("03-22", "10-25", "01-18"), "America/Denver": ("03-08", "11-01", "12-13")}
STARTS["Australia/Sydney"] = ("03-29", "09-27", "06-14")

layouts = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "marks": st.sampled_from(MARKS),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "order": st.sampled_from(["oldest", "newest", "shuffled"]),
        "minutes": st.sampled_from([10, 15, 30, 60]),
        "kind": st.sampled_from(["amounts", "ends", "rates", "totals", "daily-totals"]),
        "unit": st.integers(0, 14),
        "unit_at": st.sampled_from(["heading", "row", "cell", "column", "above"]),
        "zone": st.sampled_from(list(ZONES)),
        "start": st.integers(0, 2),
        "clock": st.sampled_from(["standard", "local", "offsets", "utc", "unix"]),
        "stamp": st.sampled_from(STAMPS),
        "heading": st.sampled_from(["Time", "Zeitpunkt", "Calendar"]),
        "value_first": st.booleans(),
        "trimmed": st.booleans(),
        "size": st.sampled_from([1, 3, 400]),
        "seed": st.integers(0, 1000),
    }
)


def written(true, layout):
    """The file, from kWh in each row by its start in standard time."""
    kind, step, (decimal, thousands) = layout["kind"], true.index[1] - true.index[0], layout["marks"]
    units = RATES if kind == "rates" else AMOUNTS
    unit = list(units)[layout["unit"] % len(units)]
    values = true * units[unit] * (pd.Timedelta("1h") / step if kind == "rates" else 1)
    if kind.endswith("totals"):
        first = 4321 * min(units[unit], 1)  # A float of 4,321 MWh cannot hold 1e-9 kWh.
        sums = values.cumsum() + first if kind == "totals" else values.groupby(values.index.date).cumsum()
        values = pd.concat([pd.Series(1.0 * first * (kind == "totals"), true.index[:1]), sums.shift(1, step)])
    elif kind == "ends":
        values = values.shift(1, step)
    instants = (values.index - pd.Timedelta(hours=ZONES[layout["zone"]])).tz_localize("UTC")
    local = instants.tz_convert(layout["zone"])
    stamps = {
        "standard": lambda: values.index.strftime(layout["stamp"]),
        "local": lambda: local.strftime(layout["stamp"]),
        "offsets": lambda: [time.isoformat() for time in local],
        "utc": lambda: instants.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "unix": lambda: [str(int(time.timestamp())) for time in instants],
    }[layout["clock"]]()
    digits = 3 - round(np.log10(units[unit])) + (unit == "MJ") * 2

    def number(value):
        text = f"{value:,.{digits}f}"
        text = text.rstrip("0").rstrip(".") if layout["trimmed"] and digits else text
        return text.translate({ord("."): decimal, ord(","): thousands}) + f" {unit}" * (
            layout["unit_at"] == "cell"
        )

    def line(times, value, last):
        cells = [value, *times] if layout["value_first"] else [*times, value]
        cells += [last] * (layout["unit_at"] == "column")
        return layout["separator"].join(
            f'"{cell}"' if layout["separator"] in cell else cell for cell in cells
        )

    rows = [line(stamp.split("|"), number(value), unit) for stamp, value in zip(stamps, values, strict=True)]
    if layout["order"] == "shuffled":
        random.Random(layout["seed"]).shuffle(rows)
    times = [layout["heading"] + " end" * (kind == "ends"), *["Uhr"] * ("|" in stamps[0])]
    head = [line(times, "Énergie consommée" + f" ({unit})" * (layout["unit_at"] == "heading"), "Unit")]
    head += [line([""] * len(times), unit, "")] * (layout["unit_at"] == "row")
    head = [f"Unit: {unit}"] * (layout["unit_at"] == "above") + head
    return "\n".join(head + rows[:: -1 if layout["order"] == "newest" else 1]).encode(layout["encoding"])


@settings(max_examples=250)
@given(layout=layouts)
def test_one_true_series_comes_back_from_any_layout_or_is_refused(read, made, layout):
    if layout["order"] == "shuffled" and layout["clock"] == "local":
        layout["order"] = "newest"  # Nothing could tell the two runs of the autumn's hour apart.
    if (layout["separator"], layout["marks"][1]) == (",", "."):
        layout["separator"] = ";"  # Between commas, 1.250 is always read as 1.25. The manual says so.
    start = f"2023-{STARTS[layout['zone']][layout['start']]}"
    shape = made.load(7, layout["minutes"], start)
    true = (
        shape * layout["size"] * np.random.default_rng(layout["seed"]).uniform(0.5, 1.5, len(shape))
    ).round(3)
    try:
        found = read(written(true, layout))
    except plantsim.InputError as error:  # Only the marks can be in doubt, and the option settles them.
        mark = {".": "point", ",": "comma"}[layout["marks"][0]]
        assert f"--decimal {mark}" in str(error)
        found = read(written(true, layout), decimal=mark)
    hourly, offset = found.hourly, ZONES[layout["zone"]]
    if hourly.index.tz is not None:
        hourly = hourly.tz_convert("UTC").tz_localize(None).shift(offset, "h")
    expected = true.resample("h").sum()
    assert list(hourly.index) == list(expected.index)
    np.testing.assert_allclose(hourly, expected, rtol=1e-9, atol=1e-9)


PIECES = [
    *",;\t|\"'\n -:./()[]{}<>&%#=+eE0",
    "99999999999999999999", "1e400", "-1", "nan", "24:00", "00:00", "Z", "+14:00",
    "kWh", " kW", "L/0min", "2023-02-30", "9999-12-31", "1801-01-01", "29/02/2024",
    "\0", "é", "𝟗", "²", "٣", "300,",
    "<!DOCTYPE x [<!ENTITY a 'b'>]>", "&a;", "</entry>", "<value/>", "null", "[]", "{}",
    "Total", " + ", "1.234.567",
]  # fmt: skip
CHOICES = [
    {}, {}, {}, {"readings": "totals"}, {"readings": "daily-totals"},
    {"readings": "rates"}, {"stamps": "end"},
    {"stamps": "middle"}, {"time_zone": "Europe/Madrid"}, {"time_zone": "UTC-3"},
    {"column": ":Wh"}, {"column": "2 + 3"},
    {"decimal": "comma"}, {"date_order": "mdy"}, {"step_minutes": 15},
]  # fmt: skip


def damaged(text, chance):
    lines = text.split("\n")
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        at = chance.choice([chance.randrange(len(lines)), chance.randrange(min(len(lines), 8))])
        cut, how = chance.randrange(len(lines[at]) + 1), chance.randrange(8)
        if how < 4:
            lines[at] = (
                lines[at][:cut] + chance.choice(PIECES) + lines[at][cut + chance.choice([0, 1, 3, 12]) :]
            )
        elif how == 4:
            lines[at : at + chance.choice([1, 5, 1000])] = [lines[at][:cut]]
        elif how == 5:
            lines.insert(chance.randrange(len(lines)), lines[at])
        elif how == 6:
            lines = lines[:4] + lines[4 :: chance.choice([2, 7, 24, 50])]
        else:
            old, new = lines[at][cut : cut + 2] or "0", chance.choice(PIECES)
            lines = [line.replace(old, new) for line in lines]
    return "\n".join(lines)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_gives_a_result_or_an_input_error(layout, read, made, tmp_path, rounds=25):
    chance, text = random.Random(layout), LAYOUTS[layout](made.load(3, 30))
    for _ in range(rounds):
        content, choices = damaged(text, chance), chance.choice(CHOICES)
        (tmp_path / "use.csv").write_text(content, encoding="utf-8")
        keys = {
            f"demand.{key.replace('column', 'electricity_column')}": value for key, value in choices.items()
        }
        try:
            assert np.isfinite(read(content, **choices).describe()["total"])
            design = plantsim.load_design(
                "pv-module", {"demand.electricity_profile": tmp_path / "use.csv"} | keys
            )
        except plantsim.InputError:
            continue
        assert min(design.demand.electricity_profile) >= 0
