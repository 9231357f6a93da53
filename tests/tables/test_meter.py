"""Each rule for a load's or a meter's file, on a series whose true values are known."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from meter_layouts import LAYOUTS, lines

from plantsim import InputError

HOUR = pd.Timedelta(hours=1)


def assert_hours(found, true):
    expected = true.resample("h").sum()
    assert list(found.hourly.index.tz_localize(None)) == list(expected.index)
    np.testing.assert_allclose(found.hourly, expected, rtol=1e-9, atol=1e-9)


def offered(error, flag):
    """The first value that a refusal prints for that option."""
    found = re.search(rf'{flag} (?:"([^"]*)"|([\w:/-]+))', str(error.value))
    return found[1] or found[2]


@pytest.mark.parametrize("layout", sorted(LAYOUTS.keys() - {"no dates"}))
def test_a_load_in_the_layouts_of_utilities_and_portals(layout, read, made):
    use = made.load(minutes=30)
    assert_hours(read(LAYOUTS[layout](use)), use)


# Time


@pytest.mark.parametrize(
    "form",
    [
        "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
        "%d%b%Y:%H:%M:%S",
        "%d-%b-%y %I.%M.%S.000000 %p",
        "%d.%m.%Y %H:%M MEZ",
    ],
)
def test_stamps_as_programs_write_them(form, read, made):
    use = made.load()
    assert_hours(read(use.set_axis(use.index.strftime(form))), use)


@pytest.mark.parametrize("form", ["%G-W%V-%u h%H", "%Y day %j hour %H", "%b %d hour %H"])
def test_dates_that_are_not_read_are_not_taken_for_bare_hours(form, read, made):
    use = made.load()
    with pytest.raises(InputError, match=r"has a date|is not a"):
        read(use.set_axis(use.index.strftime(form)))


@pytest.mark.parametrize("names", [("1", "2"), ("1BY6WEcLGh8j5v7", "1IF53ai7Xc0U56Y")])
def test_inverters_whose_names_look_like_numbers_are_columns(names, read, made):
    solar = made.solar()
    text = "time,source,yield (kWh)\n" + lines(
        solar, lambda t, kwh: f"{t},{names[0]},{0.4 * kwh:.12f}\n{t},{names[1]},{0.6 * kwh:.12f}"
    )
    with pytest.raises(InputError, match="which of the 2 columns"):
        read(text)
    with pytest.raises(InputError, match=f"{names[0]}:Wh"):
        read(text, column="yield:Wh")
    assert_hours(read(text, column="source 1 + source 2" if names[0] == "1" else " + ".join(names)), solar)


@pytest.mark.parametrize(("unit", "size"), [("Вт", 1000), ("кВт·ч", 1), ("(千瓦时)", 1)])
def test_units_in_other_scripts(unit, size, read, made):
    use = made.load(minutes=30)
    assert_hours(read(use * size * (2 if size > 1 else 1), f"load {unit}"), use)


@pytest.mark.parametrize("kind", ["amounts", "rates"])
@pytest.mark.parametrize("steps", [(60, 15), (10, 30)])
def test_the_step_may_change(kind, steps, read, made):
    parts = [made.load(3, steps[0]), made.load(3, steps[1], "2023-02-16")]
    values = pd.concat(
        [part * (60 / step if kind == "rates" else 1) for part, step in zip(parts, steps, strict=True)]
    )
    assert_hours(read(values, "use (kW)" if kind == "rates" else "use (kWh)"), pd.concat(parts))


def test_a_rows_own_end_tells_a_long_row_from_a_gap(read, made):
    use = made.load(2, 15)
    rows = pd.DataFrame({"end": use.index + HOUR / 4, "use (kWh)": use})
    rows.iloc[40] = [use.index[44], use.iloc[40:44].sum()]
    assert_hours(read(rows.drop(use.index[41:44]).to_csv(index_label="start")), use)


def test_bills_of_uneven_months(read):
    found = read(
        "From,To,Usage "
        "(kWh)\n2023-01-05,2023-02-03,300\n2023-02-04,2023-05-04,450\n2023-05-05,2023-06-03,60\n"
    )
    assert [found.daily[day] for day in ("2023-02-03", "2023-02-04", "2023-06-03")] == pytest.approx(
        [10, 5, 2]
    )


@pytest.mark.parametrize("form", ["%Y-%m", "%b %Y", "%m/%Y", "%Y-%m-%d"])
def test_months(form, read):
    found = read(pd.Series([310, 140, 620], pd.date_range("2023-01", periods=3, freq="MS").strftime(form)))
    assert list(found.daily) == pytest.approx([10] * 31 + [5] * 28 + [20] * 31)


def test_bills_that_rise_from_winter_to_summer_are_not_taken_for_a_total(read):
    bills = pd.Series(
        [300, 340, 410, 480, 600, 790, 900, 950], pd.date_range("2023-01", periods=8, freq="MS")
    )
    with pytest.raises(InputError, match="--readings amounts"):
        read(bills)
    assert read(bills, readings="amounts").describe()["total"] == pytest.approx(bills.sum())


@pytest.mark.parametrize(("time", "first"), [(" 00:00", "2023-06-19"), ("", "2023-06-20")])
def test_days_under_their_ends(time, first, read):
    found = read(f"End,Use (kWh)\n2023-06-20{time},7\n2023-06-21{time},3\n2023-06-22{time},5\n")
    assert (found.daily.index[0], list(found.daily)) == (pd.Timestamp(first), [7, 3, 5])


def test_months_under_their_last_days_or_in_two_columns(read):
    for text in ("day,kWh\n2023-01-31,310\n2023-02-28,140\n", "Year,Month,kWh\n2023,1,310\n2023,2,140\n"):
        assert list(read(text).daily) == pytest.approx([10] * 31 + [5] * 28)


def test_readings_by_hand_are_in_the_order_that_sorts_them(read):
    found = read("Date,Meter reading (kWh)\n02/01/2025,100\n08/02/2025,137\n08/03/2025,165\n05/04/2025,193\n")
    assert (found.describe()["total"], found.describe()["days"]) == (93, 93)


def test_a_rate_holds_through_a_long_pause_between_changes(read):
    hours = np.array([0, 7, 7.1, 7.25, 7.5, 19, 19.2, 20, 24])
    watts = np.array([100, 2000, 1500, 900, 120, 3000, 2500, 150, 100])
    found = read(
        pd.Series(watts, pd.Timestamp("2023-02-13") + pd.to_timedelta(hours * 60, "min").round("s")),
        "load (W)",
    )
    assert found.daily.iloc[0] == pytest.approx((watts[:-1] * np.diff(hours)).sum() / 1000)


def test_a_rate_is_interpolated_over_a_row_that_is_lost(read, made):
    power = 12 * made.solar(5)
    np.testing.assert_allclose(
        read(power.drop(power.index[100::131]), "power (kW)").daily, made.YIELDS, rtol=1e-5
    )


def test_short_draws_beside_a_drip_are_no_new_meter(read, made):
    litres = made.load(4, 5) * 0 + 0.01
    litres.iloc[90::140] = 45
    assert_hours(read(made.total(litres), "water (L)"), litres)


def test_a_daily_total_with_a_tall_peak_that_shows_0_at_midnight(read, made):
    use = made.load(5, 5) * 0 + 0.02
    use[(use.index.hour == 19) & (use.index.minute < 30)] = 0.4
    found = read(use.groupby(use.index.date).cumsum() - use, "Consumption today (kWh)")
    np.testing.assert_allclose(found.daily.iloc[:4], use.resample("D").sum().iloc[:4])


def test_two_meters_that_take_turns_in_one_column(read, made):
    rows = lines(
        made.solar(), lambda t, kwh: f"{t},A,{4 * kwh:.6f}\n{t + pd.Timedelta('7s')},B,{2 * kwh:.6f}"
    )
    found = read(f"Time,Inverter,Power (kW)\n{rows}", column="A + B")
    np.testing.assert_allclose(found.daily, 1.5 * np.array(made.YIELDS), rtol=1e-5)


@pytest.mark.parametrize(
    ("step", "heading", "cell"),
    [
        ("h", "Cost", lambda row, t: row * row % 41 / 100),
        ("h", "Voltage", lambda row, t: 220 + row * 7 % 23),
        ("h", "Slot", lambda row, t: f"H{t.hour}"),
        ("D", "Note", lambda row, t: t.day_name()),
    ],
)
def test_a_column_that_changes_in_every_row_does_not_split_the_rows(step, heading, cell, read):
    times = pd.date_range("2023-01-02", periods=96, freq=step)
    rows = [f"{t},{1 + row % 5},{cell(row, t)}" for row, t in enumerate(times)]
    found = read("\n".join([f"Time,Consumption (kWh),{heading}", *rows]))
    assert found.describe()["total"] == pytest.approx(19 * 15 + 1)


def test_a_day_in_each_row_under_the_hours_that_end(read, made):
    use, hours = made.load(), pd.date_range("2023-01-01 01:00", periods=24, freq="h").strftime("%I %p kWh")
    assert_hours(read(pd.DataFrame(use.to_numpy().reshape(-1, 24), use.index[::24], hours).to_csv()), use)


def test_power_that_is_logged_on_each_change_holds_until_the_next(read):
    chance = np.random.default_rng(3)
    seconds = np.unique([0, *chance.integers(0, 2 * 86400, 900), 2 * 86400])
    watts = chance.integers(100, 3000, len(seconds))
    found = read(pd.Series(watts, pd.Timestamp("2023-02-13") + pd.to_timedelta(seconds, "s")), "load (W)")
    assert found.daily.iloc[:2].sum() == pytest.approx((watts[:-1] * np.diff(seconds)).sum() / 3.6e6)


@pytest.mark.parametrize("form", ["%d-%m", "%d.%m.%Y Uhr?", "%Y年%m月%d日 x", "31/02/%Y"])
def test_a_file_with_dates_is_never_read_as_bare_hours(form, read, made):
    with pytest.raises(InputError, match=r"date|day|comes twice"):
        read("a,b\n" + lines(made.load(3), lambda time, kwh: f"{time.strftime(form)},{kwh:.1f}"))


# Clock


def local(use, zone="Europe/Rome", offset=1):
    return use.shift(-offset, "h").tz_localize("UTC").tz_convert(zone).tz_localize(None)


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("zone", [None, "Europe/Rome"])
def test_the_autumn_hour_may_be_sorted(minutes, zone, read, made):
    use = made.load(6, minutes, "2023-10-26")
    assert_hours(read(local(use).sort_index(kind="stable"), time_zone=zone), use)


@pytest.mark.parametrize(("how", "heading"), [("sum", "use (kWh)"), ("mean", "use (kW)")])
def test_the_autumn_hour_may_be_merged(how, heading, read, made):
    use = made.load(280, start="2023-03-01")
    use["2023-10-29 01:00":"2023-10-29 02:00"] = 0.3
    found = read(local(use).groupby("time").agg(how), heading)
    assert_hours(found, use)


def test_hours_that_are_numbered_to_23_and_to_25(read, made):
    use = made.load(280, start="2023-03-01")
    wall = local(use)
    numbers = wall.groupby(wall.index.date).cumcount() + 1
    rows = "".join(
        f"ES1;{t:%d/%m/%Y};{n};{kwh:.1f}\n" for (t, kwh), n in zip(wall.items(), numbers, strict=True)
    )
    assert_hours(read("CUPS;Fecha;Hora;AE_kWh\n" + rows), use)


def test_a_blank_row_for_the_hour_that_clocks_skip(read, made):
    use = made.load(6, start="2023-03-23")
    assert_hours(read(local(use).asfreq("h"), time_zone="Europe/Rome"), use)


def test_an_hour_that_is_missing_on_another_sunday_is_no_summer_time(read, made):
    use = made.load(8, start="2023-04-12")
    found = read(use.drop(pd.Timestamp("2023-04-16 02:00")))
    assert found.hourly["2023-04-18 19:00"] == pytest.approx(use["2023-04-18 19:00"])


@pytest.mark.parametrize("top", ["time (UTC),use (kWh)", "Time zone: UTC\ntime,use (kWh)"])
def test_utc_in_a_heading_or_above_it(top, read, made):
    assert (
        read(f"{top}\n" + lines(made.load(2), lambda t, kwh: f"{t},{kwh:.1f}")).describe()["utc_offset"] == 0
    )


@pytest.mark.parametrize("hours", [2, -5, 9.5])
def test_days_whose_midnights_are_given_in_utc(hours, read):
    days = pd.date_range("2023-06-05", periods=4)
    stamps = (days - hours * HOUR).strftime("%Y-%m-%dT%H:%MZ")
    assert read(pd.Series([9, 4, 7, 5], stamps)).daily.to_dict() == dict(zip(days, [9, 4, 7, 5], strict=True))


# Numbers


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["700", "1.000", "2.500"], 4.2),
        (["700", "1,013", "980"], 2.693),
        (["1.250", "1200", "3"], 1.20425),
        (["1.250", "1.234.567", "2.000"], 1237.817),
        (["1,250", "2,5", "1,125"], 0.004875),
    ],
)
def test_the_whole_column_settles_a_thousands_mark(cells, total, read):
    text = "day;use (Wh)\n" + "".join(f"2023-06-0{day};{cell}\n" for day, cell in enumerate(cells, 1))
    assert read(text, readings="amounts").describe()["total"] == pytest.approx(total)


@pytest.mark.parametrize(
    "text", ['2023-06-01,"12,500"\n2023-06-02,"9,000"', "2023-06-01;12.500\n2023-06-02;9.000"]
)
def test_a_thousands_mark_that_nothing_settles_is_refused_with_its_option(text, read):
    text = f"day{text[10]}yield (Wh)\n{text}"
    with pytest.raises(InputError, match=r"row 2.*thousands or decimals") as error:
        read(text)
    assert read(text, decimal=offered(error, "--decimal")).describe()["total"] == 21.5


def test_cells_that_are_no_numbers_are_counted_and_named(read, made):
    use = made.load(2).astype(object)
    use.iloc[[5, 9, 30]] = ["offline", "#VALUE!", -9999]
    found = read(use)
    assert "row 7: 'offline'" in found.warnings[0] and "3 such cells" in found.warnings[0]
    assert list(np.flatnonzero(found.hourly.isna())) == [5, 9, 30]


# Column and unit


@pytest.mark.parametrize(
    ("headings", "column"),
    [
        ("Price (EUR/kWh),Consumption", "Consumption"),
        ("Produced (kWh),Consumed (kWh),Imported (kWh)", "Consumed (kWh)"),
        ("Self-consumption (kWh),Export (kWh),Import (kWh)", "Import (kWh)"),
        ("Meter number,Power (kW),Voltage (V)", "Power (kW)"),
        ("Usage (kWh),Demand (kW)", "Usage (kWh)"),
        ("Low tariff,Normal tariff,Returned low", "Low tariff + Normal tariff"),
        ("Import peak (kWh),Import off-peak (kWh),Import total (kWh)", "Import total (kWh)"),
        ("Value (kWh),Export (kWh)", None),
        ("House (kWh),Garage (kWh)", None),
        ("Load house (kWh),Load garage (kWh)", None),
        ("Billed kWh,Billed Demand (kW)", "Billed kWh"),
        ("Usage,Demand (kW)", "Usage"),
        ("kWh,Demand (kVA)", "kWh"),
        ("Consumption (kWh),EV consumption (kWh)", "Consumption (kWh)"),
        ("On-Peak (kWh),Off-Peak (kWh),Total (kWh)", "Total (kWh)"),
        ("Peak usage,Super off-peak usage", "Peak usage + Super off-peak usage"),
        ("Gas boiler pump (kWh)", "Gas boiler pump (kWh)"),
        ("Controlled load (kWh),General supply (kWh)", None),
        ("EV charger usage (kWh),Grid import (kWh)", None),
        ("Similar homes usage (kWh),You (kWh)", None),
        ("Cost", None),
        ("Export (kWh)", None),
    ],
)
def test_a_column_is_chosen_only_where_the_headings_settle_it(headings, column, read, made):
    count = headings.count(",") + 1
    text = f"time,{headings}\n" + lines(made.load(2), lambda t, kwh: f"{t}" + f",{kwh:.1f}" * count)
    if column:
        assert read(text).describe()["column"] == column
    else:
        with pytest.raises(InputError, match=re.escape(headings.split(",")[-1])) as error:
            read(text)
        assert_hours(read(text, column=offered(error, "--column")), made.load(2))


def test_named_columns_add_up_each_in_its_unit(read, made):
    text = "time,House,Garage\n" + lines(made.load(2), lambda t, kwh: f"{t},{kwh:.1f},{kwh * 500:.0f}")
    assert_hours(read(text, column="House:kWh + Garage:Wh"), 1.5 * made.load(2))
    with pytest.raises(InputError, match="Did you mean 'Garage'"):
        read(text, column="Garag")


# What one in each of 48 half hours comes to. The sizes are those of NIST Special Publication 811.
DAY_OF_ONES = {
    "Load (watts)": 0.024, "load_kw": 24, "LoadkW": 24, "Use in kilowatt hours": 48, "Energie / Wh": 0.048,
    "Verbrauch [Kilowattstunden]": 48, "use (0.1 kWh)": 4.8, "Use (MJ)": 48 / 3.6,
    "Use (therms)": 48 * 29.3071,
    "Load (BTU/h)": 24 * 2.930711e-4, "Load (kWh/day)": 1, "use (kWh/30min)": 48, "Inverter 2 kWh": 48,
    "water (kL)": 48_000, "water meter dl": 4.8, "Wasser m³": 48_000, "Water (cubic feet)": 48 * 28.31685,
    "water_l_min": 1440, "Flow (gpm)": 1440 * 3.785412, "Water (imperial gallons)": 48 * 4.54609,
    "Litres per second": 86400, "Water (CCF)": 48 * 2831.685, "Water (HCF)": 48 * 2831.685,
    "Water (1000 gal)": 48 * 3785.412, "Load [kWe]": 24,
}  # fmt: skip


@pytest.mark.parametrize("heading", DAY_OF_ONES)
def test_units_as_symbols_and_spelt_out(heading, read, made):
    assert read(made.load(1, 30) * 0 + 1, heading).describe()["total"] == pytest.approx(
        DAY_OF_ONES[heading], rel=1e-6
    )


@pytest.mark.parametrize(
    "heading",
    [
        "Load (kVA)", "load_kvarh", "Load (A)", "Use (EUR)", "Load (hp)", "Load (furlongs)", "Use in buckets",
        "Load (W/m2)", "Use (kWh/kWp)", "Load kW (x1000)", "Use (100 Wh)", "Water (ML)",
        "Use (%)", "use (TWh)", "功率(瓦)", "Расход (тонн)",
    ],
)  # fmt: skip
@pytest.mark.parametrize("dated", [True, False])
def test_a_unit_that_is_not_known_is_refused(heading, dated, read, made):
    use = made.load(1)
    use = use if dated else use.set_axis(pd.RangeIndex(24, name="hour"))
    if heading == "Use (%)" and not dated:
        return  # A day's weights.
    with pytest.raises(InputError, match=r"unit|do not say") as error:
        read(use, heading)
    column = offered(error, "--column").removesuffix(":UNIT")
    assert read(use, heading, column=f"{column}:kWh").describe()["total"] == pytest.approx(use.sum())


@pytest.mark.parametrize(
    ("top", "end"),
    [
        ("time,use\n,kVAh", ""),
        ("Unit: kVAh\ntime,use", ""),
        ("time,use,Unit", ",kVAh"),
        ("time,use", " kVAh"),
    ],
)
def test_a_unit_that_is_not_known_is_refused_wherever_it_stands(top, end, read, made):
    with pytest.raises(InputError, match=r"(?i)unit 'kVAh'"):
        read(f"{top}\n" + lines(made.load(1), lambda t, kwh: f"{t},{kwh:.1f}{end}"))


def test_short_rows_with_no_unit_are_refused_with_the_option(read, made):
    use = made.load(2, 15)
    with pytest.raises(InputError, match="could be a rate") as error:
        read(use, "use")
    assert_hours(read(use, "use", column=offered(error, "--column")), use)


def test_minutes_with_no_stamps_ask_for_their_step_and_unit(read, made):
    use = made.load(3, 1)
    text = pd.DataFrame((60_000 * use).round().to_numpy()).to_csv()
    with pytest.raises(InputError, match="--step-minutes 1") as error:
        read(text)
    found = read(text, step_minutes=1, column=offered(error, "--column"))
    np.testing.assert_allclose(found.hourly, use.resample("h").sum())


# Totals


@pytest.mark.parametrize("hour", [0, 4, 12])
def test_a_total_that_restarts_each_day_at_any_hour(hour, read, made):
    use = made.load(minutes=15)
    since = use.groupby((use.index - hour * HOUR).date).cumsum().shift(1, "15min")
    found = read(pd.concat([pd.Series(0.0, use.index[:1]), since]), "counter (kWh)")
    assert found.describe()["readings"] == "daily-totals"
    assert_hours(found, use)


def test_a_daily_total_that_has_counted_its_own_row(read, made):
    use = made.load()
    assert_hours(read(use.groupby(use.index.date).cumsum()), use)


def spoilt(total, rows, value):
    total = total.copy()
    total.iloc[rows] = value(total.iloc[rows])
    return total


FAULTS = {
    "a zero at noon": lambda total: spoilt(total, [144], lambda true: 0),
    "a zero at midnight": lambda total: spoilt(total, [192], lambda true: 0),
    "zeros all night": lambda total: total.where((total.index.hour >= 4) & (total.index.hour < 21), 0),
    "a low stretch": lambda total: spoilt(total, slice(130, 150), lambda true: true - 5000),
    "a jump at midnight": lambda total: spoilt(total, [288], lambda true: true + 20),
    "a high stretch": lambda total: spoilt(total, slice(330, 334), lambda true: true * 100),
    "a small step back": lambda total: spoilt(total, [96], lambda true: true - 0.01),
    "a new meter at night": lambda total: spoilt(total, slice(200, None), lambda true: true - true.iloc[0]),
    "only by day": lambda total: total.between_time("05:00", "19:00"),
    "only on a change": lambda total: total[total.diff() != 0],
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_solar_total_gives_its_days_through_false_and_missing_readings(fault, read, made):
    found = read(FAULTS[fault](made.total(made.solar())), "yield (kWh)")
    np.testing.assert_allclose(found.daily.iloc[:6], made.YIELDS, atol=1e-6)
    assert bool(found.warnings) != fault.startswith("only")


def test_a_meter_that_is_reset_by_day_loses_only_that_day(read, made):
    total = spoilt(made.total(made.solar()), slice(240, None), lambda true: true - true.iloc[0])
    found = read(total, "yield (kWh)")
    np.testing.assert_allclose(found.daily, [12, 30, np.nan, 25, 18, 27])
    assert "row 242" in found.warnings[0] and "reset" in found.warnings[0]


def test_a_few_rising_days_could_be_either_kind(read):
    days = pd.Series([10, 21, 30, 44], pd.date_range("2023-06-01", periods=4))
    with pytest.raises(InputError, match="--readings totals or --readings amounts"):
        read(days)
    assert list(read(days, readings="totals").daily) == [11, 9, 14]
    assert list(read(days, readings="amounts").daily) == [10, 21, 30, 44]


# Missing rows


@pytest.mark.parametrize("heading", ["yield (kWh)", "power (kW)"])
@pytest.mark.parametrize("night", ["absent", "blank"])
def test_a_solar_meter_that_logs_only_by_day_gives_whole_days_but_for_gaps_in_daylight(
    heading, night, read, made
):
    rows = made.solar() * (4 if "kW)" in heading else 1)
    rows = rows.where(rows > 0)
    rows["2023-05-09 11:00":"2023-05-09 11:10"] = rows["2023-05-11 16:00":"2023-05-11 23:00"] = np.nan
    found = read(rows if night == "blank" else rows.dropna(), heading)
    np.testing.assert_allclose(found.daily, [12, np.nan, 7, np.nan, 18, 27])


def test_a_log_of_office_hours_gives_no_day_and_says_so(read, made):
    found = read(made.solar().between_time("09:00", "16:00"), "yield (kWh)")
    assert found.daily.isna().all() and "No day is whole" in found.warnings[0]


def test_a_loads_missing_nights_are_not_taken_as_nothing(read, made):
    assert read(made.solar()[lambda rows: rows > 0], "use (kWh)").daily.isna().all()


def test_an_hour_that_dwarfs_the_rest_is_named(read, made):
    [warning] = read(spoilt(made.load(), [40], lambda true: 900)).warnings
    assert "row 42: the hour from 2023-02-14 16:00 holds 900" in warning


# Other formats


def test_xml_with_entities_is_refused_before_it_is_parsed(read, made, tmp_path):
    (tmp_path / "secret.txt").write_text("7")
    doctype = f'<!DOCTYPE feed [<!ENTITY x SYSTEM "{(tmp_path / "secret.txt").as_uri()}">]>\n<feed'
    text = LAYOUTS["green button"](made.load(1, 30)).replace("<feed", doctype).replace(">-3<", ">&x;<")
    with pytest.raises(InputError, match="entities"):
        read(text)


def test_green_button_in_a_unit_that_is_not_known(read, made):
    with pytest.raises(InputError, match="unit 'VAh'"):
        read(LAYOUTS["green button"](made.load(1, 30)).replace(">72<", ">71<"))


def test_json_with_no_stamps_is_refused_as_such(read):
    with pytest.raises(InputError, match="JSON, but holds no list of stamped values"):
        read(json.dumps({"values": list(range(24))}))
