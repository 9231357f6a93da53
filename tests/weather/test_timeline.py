import numpy as np
import pandas as pd
import pytest

from plantsim.base.errors import InputError
from plantsim.weather import read_weather

HOUR = pd.Timedelta(hours=1)


def counted(start, end):
    """Hourly weather whose wind tells the rows apart."""
    index = pd.date_range(start, end, freq="h", inclusive="left", name="time")
    wind = np.arange(len(index)) / 1000
    return pd.DataFrame(
        {"dni": 0.0, "ghi": 0.0, "dhi": 0.0, "temp_air": 10.0, "wind_speed": wind}, index=index
    )


def without_leap_day(data):
    return data[(data.index.month != 2) | (data.index.day != 29)]


@pytest.mark.parametrize(("minutes", "stamps"), [(0, "start"), (30, "middle"), (60, "end")])
def test_stamps_at_the_start_middle_or_end_give_one_result(minutes, stamps, make, week, save, same):
    path = save(make.plain(week.shift(minutes, "min")))
    same(read_weather(path), week)
    same(read_weather(path, stamps=stamps), week)
    assert any(f"mark the {stamps}" in note for note in read_weather(path).notes)


def test_the_user_or_the_header_can_say_that_stamps_end_the_interval(make, week, save, same):
    part = week.iloc[5:50]
    same(read_weather(save(make.plain(part.shift(1, "h"))), stamps="end"), part)
    same(read_weather(save(make.plain(part.shift(1, "h").rename_axis("PeriodEnd")))), part)


def test_instants_on_the_hour_keep_whole_days_and_the_true_sun(make, save, same):
    instants = make.weather("2019-07-09 23:30").shift(30, "min")
    weather = read_weather(save(make.nsrdb(instants, minute=0)))
    same(weather, instants)
    assert weather.describe()["clock_shift_minutes"] == pytest.approx(0, abs=1)
    assert weather.sun["zenith"].iloc[:24].argmin() == 12  # noon is at 12:06


@pytest.mark.parametrize(("year", "hours"), [(2019, 8760), (2020, 8760), (2020, 8784)])
def test_a_year_in_utc_is_rolled_so_that_no_row_is_lost(year, hours, make, save):
    data = counted(f"{year}-01-01", f"{year + 1}-01-01")
    data = data if hours == 8784 else without_leap_day(data)
    weather = read_weather(save(make.nsrdb_utc(data.shift(-7, "h"))))
    assert list(weather.data.index.tz_localize(None)) == list(data.index)
    np.testing.assert_array_equal(weather.data["wind_speed"], np.roll(data["wind_speed"], -7))


def test_utc_stamps_follow_the_sites_standard_time(make, week, save, same):
    utc = week.shift(7, "h")
    same(read_weather(save(make.plain(utc, "%Y-%m-%dT%H:%MZ")), site=make.site), week)
    same(read_weather(save(make.plain(utc.rename_axis("time_utc"))), site=make.site), week)
    same(read_weather(save(make.plain(utc)), site=make.site, time_zone="UTC"), week)
    assert "--site" in read_weather(save(make.plain(utc, "%Y-%m-%dT%H:%MZ"))).warnings[0]
    assert "centred on 19:00" in read_weather(save(make.plain(utc))).warnings[0]


def test_a_zone_on_the_half_hour_keeps_whole_hours(make, save):
    site = (28.6, 77.2, 5.5)
    utc = make.weather(site=(28.6, 77.2, 0)).tz_localize("UTC")
    weather = read_weather(utc, site=site)
    assert weather.data.index[0].isoformat() == "2019-07-10T06:00:00+05:30"
    assert weather.describe()["clock_shift_minutes"] == pytest.approx(0, abs=1)


@pytest.mark.parametrize(
    ("zone", "offset"), [("America/Denver", -7), ("Europe/London", 0), ("Australia/Sydney", 10)]
)
@pytest.mark.parametrize("told", ["not at all", "by option", "by offsets"])
def test_daylight_saving_is_converted(zone, offset, told, make, save, same):
    data = counted("2019-01-01", "2020-01-01")
    local = data.shift(-offset, "h").tz_localize("UTC").tz_convert(zone)
    text = make.plain(local, "%Y-%m-%d %H:%M%z" if told == "by offsets" else "%Y-%m-%d %H:%M")
    weather = read_weather(save(text), time_zone=zone if told == "by option" else None)
    same(weather, data)
    assert any("daylight saving" in note for note in weather.notes)


@pytest.mark.parametrize("start", ["2019-03-08", "2019-11-01"])
def test_a_week_with_one_clock_change_is_converted_with_a_warning(start, make, save, same):
    data = make.weather(start, minutes=15)
    weather = read_weather(save(make.plain(data.tz_localize("Etc/GMT+7").tz_convert("America/Denver"))))
    same(weather, data)
    assert "daylight saving" in weather.warnings[0]


def test_a_summer_on_daylight_saving_is_found_by_the_sun(make, week, save, same):
    path = save(make.plain(week.shift(1, "h")))
    assert "--shift-minutes -60" in read_weather(path, site=make.site, stamps="start").warnings[0]
    same(read_weather(path, site=make.site, time_zone="America/Denver"), week)


def test_standard_time_stamps_are_not_forced_into_a_zone(make, save):
    with pytest.raises(InputError, match="skipped 2019-03-10 02:00"):
        read_weather(save(make.plain(make.weather("2019-03-08"))), time_zone="America/Denver")


@pytest.mark.parametrize("writer", ["tmy3", "tmy2", "epw", "nsrdb", "sam", "plain"])
@pytest.mark.parametrize("leap_day", [False, True])
def test_a_typical_year_of_mixed_years_keeps_every_row_in_order(writer, leap_day, make, save):
    data = counted("2000-01-01", "2001-01-01")
    data = (data if leap_day else without_leap_day(data)).assign(
        dhi=lambda frame: np.arange(len(frame)) % 997
    )
    years = [2001, 1996, 1997, 1984, 1985, 1985, 2003, 1979, 1999, 1988, 1987, 1986]
    data.index = pd.DatetimeIndex(
        [time.replace(year=years[time.month - 1]) for time in data.index], name="time"
    )
    weather = read_weather(save(getattr(make, writer)(data)))
    year = 1992 if leap_day else 1990
    assert list(weather.data.index.tz_localize(None)) == list(counted(str(year), str(year + 1)).index)
    np.testing.assert_array_equal(weather.data["dhi"], data["dhi"])


@pytest.mark.parametrize(
    "clock",
    [
        lambda t: f"{t.hour + 1},{t.minute + 7.5}",  # hours 1 to 24, middles
        lambda t: f"{t.hour + 1},{t.minute + 15}",  # hours 1 to 24, minute 60
        lambda t: f"{t.hour},{t.minute + 15}",  # minute 60
        lambda t: f"{t.hour + (t.minute == 45)},{(t.minute + 15) % 60}",  # up to 24:00
    ],
)
def test_hours_to_24_and_minutes_to_60(clock, make, save, same):
    data = make.weather(days=2, minutes=15)[["dni"]]
    rows = [f"{t.year},{t.month},{t.day},{clock(t)},{dni}" for t, dni in data["dni"].items()]
    same(read_weather(save("\n".join(["year,month,day,hour,minute,dni", *rows]))), data)


@pytest.mark.parametrize("first", [0, 1])
def test_hours_counted_through_a_year(first, save):
    rows = "".join(f"{hour + first},{hour % 700}\n" for hour in range(8760))
    weather = read_weather(save(f"hour,dni\n{rows}"))
    assert weather.data.index[0].isoformat().startswith("1990-01-01T00:00")
    np.testing.assert_array_equal(weather.data["dni"], np.arange(8760) % 700)


def test_rows_out_of_order_repeated_or_seconds_late(make, week, save, same):
    late = week.set_axis(week.index + pd.to_timedelta(np.arange(len(week)) % 5 - 2, "s"))
    for data in (week[::-1], week.sample(frac=1, random_state=0), pd.concat([week, week[10:20]]), late):
        weather = read_weather(save(make.plain(data, "%Y-%m-%d %H:%M:%S")))
        same(weather, week)
        assert len(weather.notes) > len(read_weather(save(make.plain(week))).notes)


def test_a_repeated_time_with_other_values_is_refused(make, week, save):
    with pytest.raises(InputError, match="row 170 repeats the time 2019-07-10 12:00 of row 14"):
        read_weather(save(make.plain(pd.concat([week, week[12:13] + 1]))))


def test_a_stamp_off_the_step_is_refused(make, week, save):
    with pytest.raises(InputError, match="row 14: 2019-07-10 12:20 is off the step of 60 minutes"):
        read_weather(save(make.plain(week).replace("10 12:00", "10 12:20")))


def test_three_hour_rows_are_repeated_hourly(week):
    weather = read_weather(week.resample("3h").mean())
    assert list(weather.data.index.tz_localize(None)) == list(week.index)
    assert weather.data["dni"].sum() == pytest.approx(week["dni"].sum())
    assert "3 hours" in weather.warnings[0]


def test_years_are_joined_in_any_order(make, save):
    years = [without_leap_day(counted(str(year), str(year + 1))) for year in (2019, 2020, 2021)]
    paths = [save(make.nsrdb_utc(data.shift(-7, "h")), f"{i}.csv") for i, data in enumerate(years)]
    weather, whole = read_weather([paths[2], paths[0], paths[1]]), pd.concat(years)
    assert list(weather.data.index.tz_localize(None)) == list(whole.index)
    np.testing.assert_array_equal(weather.data["wind_speed"], np.roll(whole["wind_speed"], -7))
    with pytest.raises(InputError, match=r"0.csv and 2.csv do not follow one another"):
        read_weather([paths[0], paths[2]])


def test_files_that_do_not_belong_together_are_refused(make, week, save):
    first, following = save(make.nsrdb(week), "a.csv"), make.weather("2019-07-17")
    for text, message in [
        (make.nsrdb(following).replace("36.5", "40.5"), "one site"),
        (make.nsrdb(week), "neither follows a.csv nor adds a column"),
        (make.nsrdb(make.weather("2019-07-17", minutes=30)), "different steps"),
    ]:
        with pytest.raises(InputError, match=message):
            read_weather([first, save(text, "b.csv")])
    with pytest.raises(InputError, match="one at a time"):
        read_weather(["miami", "miami"])


def test_a_second_file_supplies_columns_and_the_site(make, week, save, same):
    solar = save(make.station(week), "solar.csv")
    finer = week[["temp_air"]].reindex(
        pd.date_range(week.index[0], periods=336, freq="30min"), method="ffill"
    )
    same(read_weather([save(make.plain(finer), "air.csv"), solar]), week.drop(columns="wind_speed"))
    both = read_weather([solar, save(make.nsrdb_utc(week), "psm.csv")])
    same(both, week)
    assert both.site.latitude == 36.5
    with pytest.raises(InputError, match=r"air.csv does not cover"):
        read_weather(solar, temp_air=save(make.plain(week[:100]), "air.csv"))


def test_a_typical_year_supplies_air_by_date_with_a_warning(make, week, save):
    weather = read_weather(save(make.station(week)), temp_air="greensboro")
    expected = read_weather("greensboro").period("07-10", 7).data["temp_air"]
    np.testing.assert_allclose(weather.data["temp_air"], expected)
    assert any("matched by date" in warning for warning in weather.warnings)
