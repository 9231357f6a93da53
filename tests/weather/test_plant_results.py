"""The same weather gives the same plant result, and real files give their known sums."""

import pandas as pd
import pvlib
import pytest
from support import shared_file

import plantsim
from plantsim.base.errors import InputError
from plantsim.weather import read_weather

TOTALS = ["incident_kwh", "electricity_kwh", "heat_collected_kwh", "hot_water_kwh", "distillate_l"]
REAL_FILES = [
    "psm3_tmy_phoenix.csv", "psm3_2017_30min_colorado.csv", "psm4_2012_utc_texas.csv",
    "psm4_tmy_utc_fairbanks_ghi_only.csv", "psm4_5min_oneday_pandas_dump.csv", "sam_phoenix_tmy2.csv",
    "sam_fargo.csv", "sam_los_angeles_15min.csv", "sam_almeria_bom.csv", "724915_2005_solar.csv",
    "pvgis_tmy_45_8.epw", "pvgis_tmy_45_8.csv",
]  # fmt: skip


def totals(weather):
    summary = plantsim.simulate(plantsim.load_design("lcpv-new"), weather).summary
    return [summary[name] for name in TOTALS]


def real(name, **options):
    return read_weather(shared_file(f"weather/{name}"), **options)


def test_one_week_gives_the_same_plant_result_in_every_format(each_format, make, week, save):
    air = week[["temp_air", "wind_speed"]]
    path = save(getattr(make, each_format)(week))
    weather = read_weather([path, air] if each_format == "station" else path, site=make.site)
    assert totals(weather) == pytest.approx(totals(read_weather(week, site=make.site)), rel=1e-9)


def test_a_table_without_a_site_runs(make, week, save):
    assert min(totals(read_weather(save(make.plain(week[["dni", "temp_air"]]))))) > 0


def test_hourly_data_agrees_with_itself_repeated_at_five_minutes():
    hourly = read_weather("greensboro").period("04-01", 60)
    index = pd.date_range(hourly.data.index[0], periods=12 * len(hourly.data), freq="5min")
    fine = read_weather(hourly.data.reindex(index, method="ffill"), site=hourly.site)
    assert totals(fine) == pytest.approx(totals(read_weather(hourly.data, site=hourly.site)), rel=0.005)


@pytest.mark.parametrize("name", REAL_FILES)
def test_a_real_file_gives_its_sums_and_runs_or_says_what_it_lacks(name):
    known = pd.read_csv(shared_file("weather/index.csv"), index_col="file").loc[name]
    weather = real(name)
    facts = weather.describe()
    assert (facts["rows"], facts["step_minutes"]) == (known["rows"], known["step_minutes"])
    assert facts["ghi_kwh_m2"] == pytest.approx(known["ghi_kwh_m2"], abs=0.051)
    if known["dni_kwh_m2"] > 0:
        assert facts["dni_kwh_m2"] == pytest.approx(known["dni_kwh_m2"], abs=0.051)
        assert weather.warnings == []
    else:
        assert "DNI is absent" in weather.warnings[-1]
    if pd.isna(known["mean_air_c"]):
        with pytest.raises(InputError, match=r"air temperature.*--temp-air"):
            totals(weather)
        weather = real(name, temp_air=15)
    else:
        assert facts["temp_air_mean_c"] == pytest.approx(known["mean_air_c"], abs=0.0051)
    assert totals(weather)[0] > 0


def test_the_real_shifted_clocks_are_found_or_corrected():
    fairbanks = "psm4_tmy_utc_fairbanks_ghi_only.csv"
    assert "--shift-minutes -30" in real(fairbanks).warnings[0]
    assert real(fairbanks, shift_minutes=-30).describe()["clock_shift_minutes"] == pytest.approx(0, abs=2)
    for name, note in [("sam_los_angeles_15min.csv", "60 minutes"), ("pvgis_tmy_45_8.epw", "+41 minutes")]:
        assert note in " ".join(real(name).notes)
        assert real(name).describe()["clock_shift_minutes"] == pytest.approx(0, abs=2)
    assert real("724915_2005_solar.csv", site="36.6,-121.867,-8").warnings == []


def test_pvgis_gives_one_year_as_csv_epw_and_from_pvlib():
    csv = real("pvgis_tmy_45_8.csv")
    from_pvlib = read_weather(pvlib.iotools.read_pvgis_tmy(shared_file("weather/pvgis_tmy_45_8.csv")))
    for other in (real("pvgis_tmy_45_8.epw"), from_pvlib):
        pd.testing.assert_frame_equal(other.data[["dni", "temp_air"]], csv.data[["dni", "temp_air"]])
        pd.testing.assert_frame_equal(other.sun, csv.sun)
