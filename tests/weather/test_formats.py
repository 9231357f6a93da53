import datetime
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pvlib
import pytest

from plantsim.base.errors import InputError
from plantsim.base.files import data_file
from plantsim.weather import BUILT_IN, Site, read_weather
from plantsim.weather.sources import pvlib_file


def test_one_week_reads_alike_in_every_format(each_format, make, week, save, same):
    has_site = each_format not in ("plain", "station")
    weather = read_weather(save(getattr(make, each_format)(week)), site=None if has_site else make.site)
    same(weather, week[["dni", "ghi", "dhi"]] if each_format == "station" else week)
    assert (weather.site.latitude, weather.site.longitude, weather.site.utc_offset) == make.site
    pd.testing.assert_frame_equal(weather.sun, read_weather(week, site=make.site).sun)
    assert weather.warnings == []
    assert abs(weather.describe()["clock_shift_minutes"]) <= 1


@pytest.mark.parametrize(
    ("writer", "name"),
    [("nsrdb", "NSRDB PSM v4"), ("station", "NSRDB 1991-2010"), ("sam", "SAM CSV"), ("tmy3", "TMY3"),
     ("tmy2", "TMY2"), ("epw", "EPW"), ("pvgis", "PVGIS"), ("pvgis_json", "PVGIS"), ("plain", "table")],
)  # fmt: skip
def test_the_content_decides_the_format(writer, name, make, week, save):
    assert read_weather(save(getattr(make, writer)(week), "weather.xlsx")).format == name


def test_the_thesis_gives_two_whole_days_with_nights_added():
    weather = read_weather("thesis")
    printed = pd.read_csv(data_file("thesis/weather-as-printed.tsv"), sep="\t")
    assert len(weather.data) == 48
    assert weather.data.index[0].isoformat() == "2005-07-09T00:00:00-07:00"
    assert weather.data["dni"].sum() == pytest.approx(1000 * printed.iloc[:, 2].sum())
    assert weather.data.iloc[5].tolist() == pytest.approx([63, 302.6 - 273.15])  # the hour that ends at 6:00
    assert weather.data.iloc[24].tolist() == pytest.approx([0, (312.1 + 301.5) / 2 - 273.15])
    assert weather.warnings == []
    assert any("no nights" in note for note in weather.notes)
    pd.testing.assert_frame_equal(read_weather(data_file("thesis/weather-as-printed.tsv")).data, weather.data)


def test_reading_again_imports_no_heavy_library():
    assert len(read_weather("miami").sun) == 8760
    code = (
        "import sys; from plantsim.weather import read_weather; read_weather('thesis'); "
        "read_weather('miami').sun; print({'pvlib', 'scipy', 'numba', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("name", "file"),
    [("miami", "12839.tm2"), ("greensboro", "723170TYA.CSV"), ("sand-point", "703165TY.csv")],
)
def test_the_built_in_years_agree_with_pvlibs_readers(name, file):
    reader = pvlib.iotools.read_tmy2 if name == "miami" else pvlib.iotools.read_tmy3
    theirs, metadata = reader(pvlib_file(f"data/{file}"))
    ours = read_weather(name)
    assert name in BUILT_IN
    assert ours.data.index[0].isoformat().startswith("1990-01-01T00:00")
    np.testing.assert_array_equal(ours.data["dni"], theirs["DNI" if name == "miami" else "dni"])
    np.testing.assert_allclose(
        ours.data["temp_air"], theirs["DryBulb"] / 10 if name == "miami" else theirs["temp_air"]
    )
    assert ours.site.longitude == pytest.approx(metadata["longitude"])
    from_frame = read_weather((theirs, metadata))
    np.testing.assert_allclose(from_frame.data, ours.data)
    if name != "miami":  # a part of the frame no longer shows its format, but its stamps still end the hour
        np.testing.assert_array_equal(read_weather(theirs[["dni"]]).data["dni"], ours.data["dni"])
    assert from_frame.warnings == ours.warnings == []


@pytest.mark.parametrize("writer", ["nsrdb", "nsrdb_utc", "epw"])
def test_a_pair_from_a_pvlib_reader(writer, make, week, save, same):
    reader = pvlib.iotools.read_epw if writer == "epw" else pvlib.iotools.read_nsrdb_psm4
    weather = read_weather(reader(save(getattr(make, writer)(week).replace("ñ", "n"))))
    same(weather, week)
    assert weather.site.utc_offset == -7
    assert weather.warnings == []


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data,
        lambda data: data.reset_index(),
        lambda data: data.to_period("h"),
        lambda data: data.astype(str),
        lambda data: data.set_axis(data.index.astype(str)),
        lambda data: data.tz_localize("Etc/GMT+7").tz_convert("America/Denver"),
        lambda data: data.tz_localize("Etc/GMT+7").convert_dtypes(),
    ],
)
def test_a_dataframe_is_read_and_left_unchanged(change, week, same):
    frame = change(week)
    before = frame.copy()
    same(read_weather(frame), week)
    pd.testing.assert_frame_equal(frame, before)


def test_a_station_file_says_what_it_lacks_and_takes_it(make, week, save, same):
    path = save(make.station(week))
    with pytest.raises(InputError, match=r"lacks the air temperature.*a pump needs.*--temp-air"):
        read_weather(path).require("dni", "temp_air", purpose="a pump")
    assert (read_weather(path, temp_air="21.5").data["temp_air"] == 21.5).all()
    same(
        read_weather(path, temp_air=save(make.plain(week[["temp_air"]]), "air.csv")),
        week[["dni", "temp_air"]],
    )
    same(read_weather(path, solar_model="SUNY"), week[["dni", "ghi"]] / 2)


def test_the_other_station_layout(make, week, save, same):
    text = make.station(week).replace("METSTAT Glo", "Glo Mod").replace("METSTAT Dir", "Dir Mod")
    text = text.replace("METSTAT Dif", "Dif Mod ").replace("SUNY", "Other")
    same(read_weather(save(text)), week[["dni", "ghi", "dhi"]])


def test_frost_in_tenths_is_not_taken_for_a_missing_code(make, week, save, same):
    week.loc[week.index[:8], "temp_air"] = [-9.9] * 4 + [9.9] * 4
    same(read_weather(save(make.tmy2(week))), week)


@pytest.mark.parametrize("slip", ["O", ".", "é"])
def test_a_slip_in_a_tmy2_number_is_named(slip, make, week, save):
    lines = make.tmy2(week).split("\n")
    lines[12] = lines[12][:19] + slip + lines[12][20:]
    with pytest.raises(InputError, match=r"row 13: the ghi .* in characters 18 to 21 is not a number"):
        read_weather(save("\n".join(lines)))


@pytest.mark.parametrize("writer", ["epw", "nsrdb", "sam", "plain"])
def test_steps_under_an_hour(writer, make, save, same):
    """The SAM file has no minute column, so its rows are spread through their hour."""
    data = make.weather(days=2, minutes=10)
    weather = read_weather(save(getattr(make, writer)(data)))
    same(weather, data)
    assert weather.step_seconds == 600


def test_a_workbook_with_a_cover_sheet_titles_and_its_own_dates(week, tmp_path, same):
    table = week.reset_index()
    table.insert(0, "Date", table["time"].dt.date)
    table["time"] = [datetime.time(hour) for hour in table["time"].dt.hour]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"About": ["Roof station"]}).to_excel(book, sheet_name="About")
        table.to_excel(book, sheet_name="Data", startrow=3, startcol=1, index=False)
    same(read_weather(tmp_path / "book.xlsx"), week)


def test_open_meteo_rows_end_their_hour(week, save, same):
    data = week[["temp_air", "dni"]].shift(8, "h")
    data.columns = ["temperature_2m (°C)", "direct_normal_irradiance (W/m²)"]
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone\n36.5,-105.25,2100,0,GMT\n\n"
    weather = read_weather(save(head + data.to_csv(date_format="%Y-%m-%dT%H:%M")))
    same(weather, week[["temp_air", "dni"]])
    assert weather.site == Site(36.5, -105.25, -7, 2100)


def test_weather_survives_pickling():
    weather = read_weather("greensboro").period("07-09", 2)
    copy = pickle.loads(pickle.dumps(weather))
    assert copy.describe() == weather.describe()
    assert len(copy.whole.data) == 8760


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Dear Sir,\nthe weather was fine.\n", "not weather in a known format"),
        ("<html><body>403</body></html>", "not weather in a known format"),
        ("time,dni,temp_air\n", "no rows of data"),
        ("dni,temp_air\n1,2\n3,4\n", "no dates and times"),
        ("time,a,b\n2020-01-01 00:00,1,2\n2020-01-01 01:00,1,2\n", "no weather column"),
        ("time,dni\n2020-01-01 00:00,1\n", "only one row"),
        ("date,dni\n2020-01-01,1\n2020-01-02,1\n", "daily and monthly values"),
        (
            "time,poa_global,temp_air\n2020-01-01 00:00,1,2\n2020-01-01 01:00,1,2\n",
            "plane-of-array.*ghi or dni",
        ),
        ("time,G(i),T2m\n20200101:0010,1,2\n20200101:0110,1,2\n", "plane-of-array"),
        ("time,dni,DNI\n2020-01-01 00:00,1,2\n2020-01-01 01:00,1,2\n", "could both be dni"),
        ("time,dni\n2020-01-01 00:00,1,5\n2020-01-01 01:00,2,5\n", "row 2 has 3 cells.*decimal commas"),
        ("time,dni\n2020-01-01 00:00,1\n\n2020-01-01 01:00,sunny\n", "row 4: 'sunny' under 'dni'"),
        ("time,dni\n2020-02-28 00:00,1\n2020-02-30 01:00,1\n", "row 3: '2020-02-30' is not a date"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_with_the_cause(content, message, save):
    with pytest.raises(InputError, match=f"weather.csv.*{message}"):
        read_weather(save(content))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("greensbro", {}, "Did you mean 'greensboro'"),
        ("no-such.csv", {}, "no file no-such.csv"),
        ([], {}, "empty"),
        (5, {}, "Cannot read weather from int"),
        (pd.DataFrame(), {}, "empty"),
        ("thesis", {"stamps": "top"}, "--stamps is 'top'"),
        ("thesis", {"date_order": "x"}, "--date-order"),
        ("thesis", {"solar_model": "x"}, "--solar-model"),
        ("thesis", {"time_zone": "Mars/Olympus"}, "--time-zone"),
        ("thesis", {"shift_minutes": float("nan")}, "--shift-minutes"),
        ("thesis", {"temp_air": 300}, "--temp-air is 300"),
        ("thesis", {"site": "33,-112"}, "LAT,LON,UTC_OFFSET"),
        ("thesis", {"site": (112, 33, -7)}, "latitude is 112"),
    ],
)
def test_a_bad_argument_is_named(source, options, message):
    with pytest.raises(InputError, match=message):
        read_weather(source, **options)


def test_a_typical_year_that_was_cut_short_brings_a_warning(save):
    lines = pvlib_file("data/723170TYA.CSV").read_text().splitlines()
    assert "stops at 17 June" in read_weather(save("\n".join(lines[:4020]))).warnings[0]


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    with pytest.raises(InputError, match="limit of 1 GB"):
        read_weather(tmp_path / "huge.csv")


def test_a_file_over_the_row_limit_is_refused(save):
    with pytest.raises(InputError, match="limit of 20,000,000 rows"):
        read_weather(save(b"time,dni\n" + b"1\n" * 20_001_000))
