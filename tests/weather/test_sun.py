import numpy as np
import pandas as pd
import pvlib
import pytest

from plantsim.weather import Site, Weather, read_weather


@pytest.mark.parametrize(
    "site", [Site(33.45, -111.98, -7, 358), Site(-34, 151, 10), Site(78, 15, 1), Site(1, -179, 12)]
)
def test_the_sun_agrees_with_pvlibs_full_algorithm(site):
    weather = Weather(pd.DataFrame({"dni": 0.0}, pd.date_range("2021", periods=8760, freq="h")), site)
    middles = weather.data.index + pd.Timedelta(minutes=30)
    theirs = pvlib.solarposition.get_solarposition(middles, site.latitude, site.longitude, site.elevation)
    whole_hours = (np.abs(theirs["zenith"] - 90) > 9).to_numpy() & (theirs["zenith"] > 10).to_numpy()
    for column in ("zenith", "apparent_zenith", "azimuth"):
        error = (weather.sun[column].to_numpy() - theirs[column].to_numpy() + 180) % 360 - 180
        assert np.abs(error[whole_hours]).max() < (0.01 if column == "azimuth" else 0.001)
    np.testing.assert_allclose(
        weather.sun["dni_extra"], pvlib.irradiance.get_extra_radiation(middles, method="nrel"), rtol=1e-5
    )


@pytest.mark.parametrize("hour", [4, 19])
def test_at_sunrise_and_sunset_the_sun_is_in_the_middle_of_the_sunlit_part(hour, make, week):
    weather = read_weather(week, site=make.site)
    seconds = pd.date_range(weather.data.index[hour], periods=3600, freq="s")
    path = pvlib.solarposition.get_solarposition(seconds, *make.site[:2])
    lit = path[path["apparent_elevation"] > 0]
    assert 0 < len(lit) < 1800  # so the middle of the hour is in the dark
    assert weather.sun["zenith"].iloc[hour] == pytest.approx(lit["zenith"].iloc[len(lit) // 2], abs=0.02)


@pytest.mark.parametrize("minutes", [-420, -60, 30, 120])
@pytest.mark.parametrize("columns", [["dni", "ghi", "dhi"], ["ghi"], ["dni"]])
def test_a_shifted_clock_is_found_and_can_be_corrected(minutes, columns, make, same):
    data = make.weather(days=10, minutes=10)[columns]
    late = data.shift(-minutes, "min")
    weather = read_weather(late, site=make.site)
    assert weather.describe()["clock_shift_minutes"] == pytest.approx(
        minutes, abs=1 if len(columns) == 3 else 5
    )
    assert f"--shift-minutes {minutes}." in weather.warnings[0]
    corrected = read_weather(late, site=make.site, shift_minutes=minutes)
    same(corrected, data)
    assert not any("disagree" in warning for warning in corrected.warnings)


@pytest.mark.parametrize("name", ["miami", "greensboro", "sand-point"])
@pytest.mark.parametrize("columns", [["dni", "ghi", "dhi"], ["ghi", "dhi"], ["dni"]])
def test_the_check_is_quiet_on_short_stretches_of_sound_data(name, columns):
    year = read_weather(name)
    for days in (1, 7):
        for first in range(0, 358, 17):
            part = read_weather(year.data[columns][first * 24 : (first + days) * 24], site=year.site)
            assert not [warning for warning in part.warnings if "disagree" in warning or "differs" in warning]


def test_a_wrong_site_or_swapped_columns_bring_a_warning(make, week):
    assert "Check the signs" in read_weather(week, site=(36.5, 105.25, -7)).warnings[0]
    assert "ghi differs" in read_weather(week, site=(-36.5, -105.25, -7)).warnings[0]
    assert (
        "ghi differs"
        in read_weather(week.rename(columns={"dhi": "ghi", "ghi": "dhi"}), site=make.site).warnings[0]
    )
