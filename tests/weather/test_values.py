"""Names, units, gaps and derived irradiance."""

import numpy as np
import pytest

from plantsim.base.errors import InputError
from plantsim.weather import read_weather
from plantsim.weather.quantities import recognise


@pytest.mark.parametrize(
    ("name", "heading", "factor", "offset"),
    [
        ("dni", "DNI (kW/m²)", 1e-3, 0), ("dni", "dni_kw_m2", 1e-3, 0), ("dni", "DNI [W m-2]", 1, 0),
        ("dni", "Direct (beam) normal irradiance", 1, 0), ("dni", "DNI, MJ/m2", 3.6e-3, 0),
        ("dni", "Direct Normal Radiation {Wh/m2}", 1, 0), ("dni", "DNI W/m²", 1, 0),
        ("dni", "Irradiance (DNI)", 1, 0), ("dni", "Direct Normal Irradiance (DNI) [kW/m2]", 1e-3, 0),
        ("ghi", "Global horizontal (J/cm2)", 0.36, 0), ("temp_air", "Air Temperature [K]", 1, 273.15),
        ("temp_air", "temp_air", 1, 273.15), ("temp_air", "Temp °F", 1.8, 32),
        ("temp_air", "temp_air_f", 1.8, 32), ("temp_air", "TempF", 1.8, 32),
        ("temp_air", "Ambient temperature (deg F)", 1.8, 32), ("temp_air", "T_amb (ºC)", 1, 0),
        ("temp_air", "Temperature (2 m)", 1, 0), ("temp_air", "Air temp (Â°C)", 1, 0),
        ("temp_air", "T", 1, 0), ("temp_air", "Temperature in Fahrenheit", 1.8, 32),
        ("temp_air", "Dry bulb (degrees Celsius)", 1, 0), ("wind_speed", "Wind speed (km/h)", 3.6, 0),
        ("wind_speed", "wind_mph", 1 / 0.44704, 0), ("wind_speed", "Wind [knots]", 3600 / 1852, 0),
        ("wind_speed", "wind_speed_10m (m/s)", 1, 0),
    ],
)  # fmt: skip
def test_names_and_units_from_the_header(name, heading, factor, offset, make, week, save, same):
    data = week.assign(**{name: week[name] * factor + offset}).rename(columns={name: heading})
    same(read_weather(save(make.plain(data))), week)
    same(read_weather(save(make.plain(data).upper())), week)


@pytest.mark.parametrize(
    "heading",
    [
        "Clearsky DNI", "DNI uncert (%)", "Wind Direction", "Dir (deg)", "Module temperature", "temp_cell",
        "GHI Flag", "Wet bulb temperature", "Global Horizontal UV Irradiance (280-400nm)",
        "Meas Dir (Wh/m^2)", "ETR (W/m^2)",
    ],
)  # fmt: skip
def test_other_columns_are_not_taken_for_weather(heading):
    assert recognise(heading) is None
    assert recognise(heading, vague=True) is None


def test_a_row_of_units(save):
    text = "time,dni,temp_air,pressure,rh\n,kW/m2,°F,mbar,%\n"
    text += "2020-06-01 11:00,0.8,68,990,50\n2020-06-01 12:00,0.9,77,991,51"
    np.testing.assert_allclose(read_weather(save(text)).data.iloc[0], [800, 20, 50, 99_000])


def test_energy_per_interval_becomes_power(make, same):
    data = make.weather(minutes=15)[["dni"]]
    same(read_weather((data / 4).rename(columns={"dni": "DNI (Wh/m2)"})), data)


def test_guesses_that_could_be_wrong_are_warnings(week, same):
    kilowatts = read_weather(week[["dni"]] / 1000)
    same(kilowatts, week[["dni"]])
    assert "kW/m²" in kilowatts.warnings[0]
    assert "taken to be ghi" in read_weather(week["ghi"].rename("Solar Radiation")).warnings[0]
    assert "°F" in read_weather(week.assign(temp_air=week["temp_air"] + 30)).warnings[0]


def test_values_out_of_range_and_unknown_units_are_named(make, week, save):
    with pytest.raises(InputError, match=r"row \d+: temp_air is .* outside -90 to 65.*°F"):
        read_weather(save(make.plain(week.assign(temp_air=week["temp_air"] * 1.8 + 32))), fill_gaps=True)
    with pytest.raises(InputError, match="unit 'lux' of dni is not known"):
        read_weather(week.rename(columns={"dni": "dni (lux)"}))
    week.loc["2019-07-10 12:00", "dni"] = 5000
    with pytest.raises(InputError, match="row 14: dni is 5000 W/m², outside"):
        read_weather(save(make.plain(week)))
    assert read_weather(week, fill_gaps=True).data["dni"].max() < 1000


def test_a_sensors_night_offset_becomes_zero(week, same):
    weather = read_weather(week.assign(dni=week["dni"].replace(0, -2.5)))
    same(weather, week)
    assert any("negative" in note for note in weather.notes)


@pytest.mark.parametrize("code", ["", "NaN", "n/a", "-9900", "-999", "-99", "9999", "absent row"])
@pytest.mark.parametrize("column", ["dni", "temp_air"])
def test_gaps_up_to_three_hours_are_filled_and_longer_ones_refused(code, column, make, week, save):
    def with_gap(hours):
        data = week[[column, "wind_speed"]].astype(object)
        data.iloc[10 : 10 + hours, 0] = code
        return save(make.plain(data[data[column] != "absent row"]))

    weather = read_weather(with_gap(3))
    np.testing.assert_allclose(
        weather.data[column][9:14], np.linspace(week[column].iloc[9], week[column].iloc[13], 5)
    )
    assert any(f"{column} was interpolated over 1 gap" in note for note in weather.notes)
    rows = "between rows 11 and 12" if code == "absent row" else "rows 12 to 15"
    with pytest.raises(
        InputError, match=f"{rows}: {column} is missing for 4 hours from 2019-07-10 10:00.*--fill-gaps"
    ):
        read_weather(with_gap(4))


def test_long_gaps_are_filled_on_request_from_the_same_hours_of_other_days(week):
    weather = read_weather(week.drop(week.index[48:72]), fill_gaps=True)
    np.testing.assert_allclose(weather.data[48:72], (week[24:48].to_numpy() + week[72:96].to_numpy()) / 2)
    assert "dni is missing for 24 hours" in weather.warnings[0]


def test_a_long_gap_in_the_wind_leaves_it_out_with_a_warning(week):
    week.loc["2019-07-12", "wind_speed"] = np.nan
    weather = read_weather(week)
    assert "wind_speed" not in weather.data
    assert "wind_speed is missing for 24 hours" in weather.warnings[0]


def test_a_value_that_looks_like_a_code_but_can_be_is_kept(week, same):
    week.loc["2019-07-12", "dni"] = 999
    week = week.assign(pressure=99_999.0, relative_humidity=99.0)
    same(read_weather(week), week)


@pytest.mark.parametrize("column", ["dni", "ghi", "dhi"])
def test_the_third_part_of_sunlight_follows_from_the_other_two(column, make, week):
    weather = read_weather(week.drop(columns=column), site=make.site)
    high_sun = weather.sun["zenith"].to_numpy() < 75
    np.testing.assert_allclose(weather.data[column][high_sun], week[column][high_sun], atol=4)
    assert bool(weather.warnings) == (column == "dni")


@pytest.mark.parametrize("zeros", [[], ["dni"], ["dni", "dhi"]])
def test_absent_or_zero_dni_is_derived_from_ghi_with_a_warning(zeros):
    truth = read_weather("greensboro")
    data = truth.data[["ghi"]].assign(**dict.fromkeys(zeros, 0.0))
    weather = read_weather(data, site=truth.site)
    assert weather.data["dni"].sum() == pytest.approx(truth.data["dni"].sum(), rel=0.1)
    assert "DNI is absent" in weather.warnings[0]


def test_dni_cannot_be_derived_without_a_site(week):
    with pytest.raises(InputError, match=r"lacks direct normal.*--site"):
        read_weather(week.assign(dni=0.0)).require("dni")


def test_zero_dni_is_never_silent(make, week):
    overcast = read_weather(week.assign(dni=0.0, ghi=week["dhi"]), site=make.site)
    assert not overcast.data["dni"].any()
    assert "dni is zero in every row" in overcast.warnings[0]
