"""One year of use, saved in many ways, is one profile."""

import numpy as np
import pandas as pd
import pytest
from support import shared_file

import plantsim
from plantsim.designs.design_file import to_toml
from plantsim.site.demand import PROFILES

KEY = "demand.electricity_profile"


def use(times):
    """kW, by the date and the hour of standard time."""
    return (1 + times.hour % 7 * 0.5 + times.month * 0.25 + times.day % 3).to_numpy(float)


def times_of(year=2023, step="h"):
    return pd.date_range(str(year), str(year + 1), freq=step, inclusive="left")


EXPECTED = use(times_of())


def meter(year=2023, step="h", heading="Load (kW)", scale=1.0, stamps=lambda times: times):
    times = times_of(year, step)
    return pd.DataFrame({"Time": stamps(times), heading: scale * use(times)})


def madrid(times):
    return times.tz_localize("Etc/GMT-1").tz_convert("Europe/Madrid")


def csv(frame, encoding="utf-8", **options):
    return frame.to_csv(index=False, **options).encode(encoding)


FORMS = {
    "bare": lambda: csv(meter().iloc[:, 1:], header=False),
    "as SAM writes it": lambda: csv(meter(heading="Electric load (kW)").iloc[:, 1:]),
    "decimal commas": lambda: csv(meter().iloc[:, 1:], sep=";", decimal=","),
    "numbered hours": lambda: csv(meter(stamps=lambda times: np.arange(1, 8761))),
    "bare quarters": lambda: csv(meter(step="15min").iloc[:, 1:], header=False),
    "quarters in kWh": lambda: csv(meter(step="15min", heading="kWh", scale=0.25).iloc[:, 1:]),
    "a bare leap year": lambda: csv(meter(2024).iloc[:, 1:]),
    "stamped": lambda: csv(meter(), "utf-8-sig"),
    "stamped, no header": lambda: csv(meter(), header=False),
    "tabs in UTF-16": lambda: csv(meter(heading="Power [W]", scale=1000), "utf-16", sep="\t"),
    "European": lambda: csv(
        meter(heading="Énergie (kWh)"), "cp1252", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
    ),
    "quarters in kW": lambda: csv(meter(step="15min")),
    "ends of quarters": lambda: csv(
        meter(step="15min", heading="use_kwh", scale=0.25, stamps=lambda times: times + pd.Timedelta("15min"))
    ),
    "a leap year": lambda: csv(meter(2024)),
    "summer time": lambda: csv(meter(stamps=lambda times: madrid(times).tz_localize(None))),
    "summer time in quarters": lambda: csv(meter(step="15min", stamps=lambda t: madrid(t).tz_localize(None))),
    "offsets": lambda: csv(meter(stamps=madrid)),
    "newest first": lambda: csv(meter()[::-1]),
    "July to June": lambda: csv(pd.concat([meter(2022)[4344:], meter()[:4344]])),
    "two years": lambda: csv(pd.concat([meter(2022, scale=0.5), meter(scale=1.5)])),
    "under a title": lambda: b"Meter 12345\n\n" + csv(meter().assign(Volts=230)),
}


def demand_of(tmp_path, content, key=KEY, **more):
    (tmp_path / "use.csv").write_bytes(content)
    return plantsim.load_design("pv-module", {key: tmp_path / "use.csv", **more}).demand


@pytest.mark.parametrize("form", FORMS)
def test_a_year_is_the_same_however_it_was_saved(tmp_path, form):
    demand = demand_of(tmp_path, FORMS[form]())
    np.testing.assert_allclose(demand.electricity_profile, EXPECTED, rtol=1e-9)
    assert demand.electricity_kwh_day == pytest.approx(EXPECTED.sum() / 365)


REFUSED = {
    "Add its unit": lambda: csv(meter(step="15min", heading="value")),
    "only rise": lambda: csv(meter().assign(**{"Load (kW)": EXPECTED.cumsum()})),
    "row 2: the use is negative": lambda: csv(meter(scale=-1)),
    "which of the 2 columns": lambda: csv(meter(heading="A (kW)").assign(**{"B (kW)": 1.0})),
    "comes twice": lambda: csv(pd.concat([meter(), meter(scale=2)])),
    "lacks more than 10 %": lambda: csv(meter().drop(range(1000, 3000))),
    "could be 4 days": lambda: b"1\n2\n" * 48,
    "8759 values": lambda: csv(meter().iloc[1:, 1:]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_is_unclear_is_refused_with_its_cause(tmp_path, cause):
    with pytest.raises(plantsim.InputError, match=f"electricity_profile.*{cause}"):
        demand_of(tmp_path, REFUSED[cause]())


def test_a_gap_is_filled_with_a_warning(tmp_path, caplog):
    found = np.array(demand_of(tmp_path, csv(meter().drop([30, 31]))).electricity_profile)
    assert found[30] == pytest.approx(np.delete(EXPECTED[6::24], 1).mean())
    assert "2 hours have no reading" in caplog.text


def test_some_weeks_keep_their_dates_and_repeat(tmp_path, caplog):
    found = demand_of(tmp_path, csv(meter()[2400:2736])).electricity_profile
    np.testing.assert_allclose(found[2400:3072], np.tile(EXPECTED[2400:2736], 2))
    assert "14 days, which are repeated" in caplog.text


def test_a_day_of_quarters_with_their_times(tmp_path):
    day = meter(step="15min", stamps=lambda times: times.strftime("%H:%M"))[:96]
    np.testing.assert_allclose(demand_of(tmp_path, csv(day)).electricity_profile, EXPECTED[:24])


def test_a_daily_amount_that_is_given_scales_the_file(tmp_path):
    (tmp_path / "use.csv").write_bytes(FORMS["bare"]())
    design = plantsim.load_design("pv-module", {KEY: tmp_path / "use.csv", "demand.electricity_kwh_day": 10})
    load = plantsim.simulate(design, "miami").steps["load_kwh"]
    np.testing.assert_allclose(load, 3650 * EXPECTED / EXPECTED.sum())


@pytest.mark.parametrize("own", [True, False])
def test_days_of_litres_as_dhwcalc_writes_them(tmp_path, own):
    path = tmp_path / "draws.txt" if own else shared_file("cases/use/dhwcalc_hourly.txt")
    if own:
        path.write_text("".join(f"{ {7: 90, 12: 30, 19: 40}.get(hour % 24, 0):6}\n" for hour in range(72)))
    drawn = plantsim.simulate(plantsim.load_design("lcpv-new", {"demand.profile": path})).hourly[
        "hot_water_l"
    ]
    assert drawn.resample("D").sum().to_numpy() == pytest.approx(160)
    assert set(drawn[drawn > 0].index.hour) == {7, 12, 19}


def test_the_seasons_keep_the_years_totals():
    result = plantsim.simulate(plantsim.load_design("pv-ro", overlays="guesthouse"), "miami")
    daily = result.daily[["load_kwh", "hot_water_l", "water_need_l"]]
    assert list(daily.mean()) == pytest.approx([60, 2000, 1000])
    assert list(daily.iloc[200] / daily.iloc[10]) == pytest.approx([1.5 / 0.7] * 3)


# The keys that say how a file is read


def test_a_later_layer_may_name_the_column_of_an_earlier_ones_file(tmp_path):
    (tmp_path / "use.csv").write_bytes(csv(meter(heading="House").assign(Garage=500)))
    (tmp_path / "a.toml").write_text('base = "pv-module"\ndemand.electricity_profile = "use.csv"')
    with pytest.raises(
        plantsim.InputError, match=r"'House', 'Garage'.*--set demand.electricity_column=House"
    ):
        plantsim.load_design(tmp_path / "a.toml")
    demand = plantsim.load_design(tmp_path / "a.toml", {"demand.electricity_column": "House:kW + 3:W"}).demand
    np.testing.assert_allclose(demand.electricity_profile, EXPECTED + 0.5)
    assert demand.electricity_kwh_day == pytest.approx(EXPECTED.sum() / 365 + 12)


def test_each_need_finds_its_column_in_one_file(tmp_path):
    path = tmp_path / "use.csv"
    path.write_bytes(csv(meter()[:48].assign(**{"Hot water (L)": 5, "Drinking (m3)": 0.002, "Pool (L)": 1})))
    keys = {f"demand.{key}": path for key in ("electricity_profile", "profile", "water_profile")}
    demand = plantsim.load_design("pv-ro", keys).demand
    assert (demand.hot_water_l_day, demand.water_l_day) == pytest.approx((120, 48))
    demand = plantsim.load_design(
        "pv-ro", keys | {"demand.water_column": 5, "demand.hot_water_column": 4}
    ).demand
    assert (demand.hot_water_l_day, demand.water_l_day) == pytest.approx((48, 24))


def test_the_keys_for_the_stamps(tmp_path):
    text = csv(meter()[2880:2904], date_format="%d/%m/%Y %H:%M")
    with pytest.raises(plantsim.InputError, match=r"--set demand.date_order=dmy"):
        demand_of(tmp_path, text)
    keys = {"demand.date_order": "dmy", "demand.stamps": "end", "demand.time_zone": "Europe/Madrid"}
    assert demand_of(tmp_path, text, **keys).electricity_period == "2023-04-30T22:00+01:00/P1D"


@pytest.mark.parametrize(
    ("key", "value"), [("electricity_column", "2"), ("time_zone", "UTC"), ("decimal", "comma")]
)
def test_a_key_for_a_file_warns_where_there_is_none(key, value):
    result = plantsim.simulate(plantsim.load_design("lcpv-new", {f"demand.{key}": value}))
    assert any(f"demand.{key} has no effect" in text for text in result.summary["warnings"])


def test_a_column_that_comes_too_late_is_warned_of(tmp_path, caplog):
    (tmp_path / "use.csv").write_bytes(FORMS["stamped"]())
    plantsim.load_design(
        plantsim.load_design("pv-module", {KEY: tmp_path / "use.csv"}), {"demand.electricity_column": "2:W"}
    )
    assert "demand.electricity_column does not change" in caplog.text


def test_days_take_the_default_shape(tmp_path):
    days = pd.DataFrame({"Day": ["2023-03-01", "2023-03-02"], "Use (kWh)": [19.7, 9.85]})
    hours = np.reshape(demand_of(tmp_path, csv(days)).electricity_profile, (365, 24))
    assert hours[59:61].sum(axis=1) == pytest.approx([19.7, 9.85])
    assert hours[59] / hours[59, 0] == pytest.approx(np.array(PROFILES["household"]) / 5)


# Where it meets the weather


def weather_of(year):
    """None is a typical year."""
    typical = plantsim.read_weather("greensboro")
    if year is None:
        return typical
    times = times_of(year)
    return plantsim.Weather(
        pd.DataFrame(
            np.resize(typical.data, (len(times), typical.data.shape[1])), times, typical.data.columns
        ),
        typical.site,
    )


def load_on(weather, tmp_path, frame, **more):
    (tmp_path / "use.csv").write_bytes(csv(frame))
    return plantsim.simulate(plantsim.load_design("pv-module", {KEY: tmp_path / "use.csv", **more}), weather)


def by_weekday(first, days):
    """The whole part of each value is its weekday from 1, and the rest its date."""
    times = pd.date_range(first, periods=24 * days, freq="h")
    return pd.DataFrame(
        {"Time": times, "Load (kW)": times.day_of_week + 1 + times.day_of_year / 1000 + times.hour % 2 / 1e4}
    )


@pytest.mark.parametrize("year", [None, 2021, 2024])
@pytest.mark.parametrize(
    ("first", "days"),
    [("2025-01-01", 365), ("2023-07-05", 366), ("2025-01-13", 7), ("2024-02-20", 19), ("2022-01-01", 730)],
)
def test_a_dated_load_keeps_its_weekdays(year, first, days, tmp_path):
    frame = by_weekday(first, days)
    load = load_on(weather_of(year), tmp_path, frame).hourly["load_kwh"][::24]
    weekdays = np.arange(365) % 7 if year is None else load.index.day_of_week
    assert (np.floor(load) != weekdays + 1).sum() <= (2 if days >= 365 else 0)
    if days == 365:
        moved = (np.round(load % 1 * 1000) - np.minimum(load.index.day_of_year, 365))[10:-10].drop(
            "2024-02-29 00:00-05:00", errors="ignore"
        )
        assert moved.abs().max() <= 3 + (year == 2024)
        assert year == 2024 or load.sum() == pytest.approx(frame["Load (kW)"][::24].sum(), rel=1e-9)


def test_a_load_on_its_own_years_weather_does_not_move(tmp_path):
    np.testing.assert_allclose(load_on(weather_of(2023), tmp_path, meter()).hourly["load_kwh"], EXPECTED)


def evenings(stamp, start="2025-01-13"):
    times = pd.date_range(start, periods=24 * 7, freq="h")
    return pd.DataFrame(
        {"Time": times.strftime(stamp), "Load (kW)": 0.1 + 0.5 * (times.hour > 6) + 2 * (times.hour == 19)}
    )


@pytest.mark.parametrize(
    ("offset", "zone", "peak"),
    [
        ("", None, 19), ("Z", None, 14), ("-04:00", None, 18), ("-06:00", None, 20), ("+01:00", None, 19),
        ("+01:00", "UTC+1", 13), ("", "America/Chicago", 20), ("", "UTC", 14),
        ("+00:00", "UTC-5", 19), ("+00:00", "UTC", 14),
    ],
)  # fmt: skip
def test_a_load_is_put_on_the_sites_clock(offset, zone, peak, tmp_path):
    result = load_on(
        weather_of(None).period("03-03", 1),
        tmp_path,
        evenings(f"%Y-%m-%dT%H:%M{offset}"),
        **{"demand.time_zone": zone},
    )
    assert result.hourly["load_kwh"].argmax() == peak
    assert any("another place" in text for text in result.summary["warnings"]) == (
        offset == "+01:00" and not zone
    )


def test_a_winter_at_no_offset_is_utc_unless_its_nights_say_otherwise(tmp_path):
    day, frame = weather_of(None).period("03-03", 1), evenings("%Y-%m-%dT%H:%M+00:00")
    with pytest.raises(plantsim.InputError, match=r"--set demand.time_zone=UTC-5"):
        load_on(day, tmp_path, frame)
    frame["Load (kW)"] = np.roll(frame["Load (kW)"], 5)
    assert load_on(day, tmp_path, frame).hourly["load_kwh"].argmax() == 19


def test_hours_in_utc_at_a_site_on_the_half_hour(tmp_path):
    frame = evenings("%Y-%m-%d %H:%M")
    frame["Time"] = (pd.to_datetime(frame["Time"]) - pd.Timedelta("330min")).dt.strftime("%Y-%m-%dT%H:%MZ")
    weather = plantsim.Weather(weather_of(2021).data[:24].tz_localize(None), (20, 80, 5.5))
    np.testing.assert_allclose(load_on(weather, tmp_path, frame).hourly["load_kwh"], frame["Load (kW)"][:24])


def test_a_saved_design_keeps_the_loads_dates_and_clock(tmp_path):
    result = load_on(
        weather_of(None).period("03-03", 7),
        tmp_path,
        by_weekday("2025-01-13", 7).assign(Time=lambda f: f["Time"].dt.strftime("%Y-%m-%dT%H:%MZ")),
    )
    (tmp_path / "use.csv").unlink()
    (tmp_path / "a.toml").write_text(to_toml(result.design), encoding="utf-8")
    again = plantsim.simulate(tmp_path / "a.toml", result.weather)
    pd.testing.assert_series_equal(again.hourly["load_kwh"], result.hourly["load_kwh"])
    assert plantsim.load_design(tmp_path / "a.toml", {KEY: "daytime"}).demand.electricity_period is None


@pytest.mark.parametrize("form", ["bare", "stamped"])
def test_an_overlays_seasons_leave_a_full_year_as_it_is(form, tmp_path):
    (tmp_path / "use.csv").write_bytes(FORMS[form]())
    result = plantsim.simulate(
        plantsim.load_design("pv-ro", {KEY: tmp_path / "use.csv"}, overlays="guesthouse"), weather_of(2023)
    )
    np.testing.assert_allclose(result.hourly["load_kwh"], EXPECTED)
    assert result.daily["hot_water_l"].iloc[200] / result.daily["hot_water_l"].iloc[10] == pytest.approx(
        1.5 / 0.7
    )
