import datetime
import json

import numpy as np
import pandas as pd
import pytest

from plantsim.base.errors import InputError
from plantsim.weather import Site, Weather, read_weather


@pytest.fixture(scope="module")
def year():
    return read_weather("greensboro")


@pytest.mark.parametrize("start", ["07-09", "7/9", "1990-07-09", "2024-07-09", datetime.date(2005, 7, 9)])
def test_a_period_of_a_typical_year(start, year):
    part = year.period(start, 2)
    pd.testing.assert_frame_equal(part.data, year.data["1990-07-09":"1990-07-10"])
    pd.testing.assert_frame_equal(part.sun, year.sun["1990-07-09":"1990-07-10"], atol=1e-9)
    assert part.whole is part.period(days=1).whole is year.whole is year.period() is year


def test_a_typical_year_runs_on_into_its_january(year):
    part = year.period("12-30", 4)
    np.testing.assert_array_equal(part.data, np.roll(year.data, 48, axis=0)[:96])
    assert part.data.index[-1].isoformat() == "1991-01-02T23:00:00-05:00"
    assert len(year.period("07-01", 365).data) == 8760
    assert len(year.period("12-30").data) == 48


@pytest.mark.parametrize(
    ("start", "days", "message"),
    [
        ("13-01", 1, "not a date"), ("02-30", 1, "not a date"), ("July", 1, "not a date"),
        ("08-01", 1, "not in .*2019-07-10 to 2019-07-16"), ("2020-07-11", 1, "not in"),
        ("07-15", 3, "past the end.*--days 2 or fewer"), (None, 10**30, "past the end"),
        (None, 0, "--days is 0"), (None, 1.5, "--days is 1.5"), (None, "two", "--days is two"),
    ],
)  # fmt: skip
def test_a_bad_period_is_named(start, days, message, week):
    with pytest.raises(InputError, match=message):
        read_weather(week).period(start, days)


def test_describe_is_flat_strict_json(week):
    facts = json.loads(json.dumps(read_weather(week[["dni"]]).describe(), allow_nan=False))
    assert facts["dni_kwh_m2"] == pytest.approx(week["dni"].sum() / 1000)
    assert (facts["rows"], facts["step_minutes"], facts["days"]) == (168, 60, 7)
    assert facts["ghi_kwh_m2"] is facts["temp_air_mean_c"] is facts["latitude"] is None
    assert not any(isinstance(value, dict) for value in facts.values())


def test_require_names_all_that_is_lacking(week):
    weather = read_weather(week[["dni", "temp_air"]])
    weather.require("dni", "temp_air")
    with pytest.raises(
        InputError, match=r"lacks the site and global.*a flat panel needs.*--site.*ghi column"
    ):
        weather.require("site", "dni", "ghi", purpose="a flat panel")
    with pytest.raises(InputError, match="--site"):
        _ = weather.sun


def test_the_constructor_keeps_extra_columns_and_refuses_a_ragged_frame(week):
    weather = Weather(week.assign(aoi=5), Site(10, 20, 1), warnings=["made up"])
    assert (weather.period("07-12", 1).data["aoi"] == 5).all()
    assert weather.data.index[0].isoformat() == "2019-07-10T00:00:00+01:00"
    assert weather.notes == ["made up"]
    for frame in (
        week.drop(week.index[5]),
        week[::-1],
        week.assign(dni=np.nan),
        week.reset_index(),
        week[:0],
    ):
        with pytest.raises(InputError, match="read_weather"):
            Weather(frame)


def test_users_text_stays_text(week):
    weather = Weather(week, Site(0, 0, 0, name="<b>"), name="<script>", notes=["<img>"])
    assert not any(tag in weather._repr_html_() for tag in ("<b>", "<script>", "<img>"))
    assert len(repr(weather)) < 100


def test_a_site_is_parsed_and_checked():
    assert Site.parse(" 33.45, −111.98, -7 ") == Site.parse("33,45;-111,98;-7") == Site(33.45, -111.98, -7)
    for text in ("33,-112", "a,b,c", "91,0,0", "0,181,0", "0,0,15", "nan,0,0"):
        with pytest.raises(InputError, match="site"):
            Site.parse(text)
