"""Files as people save them give the clean file's result, and damaged ones only our own error."""

import csv
import gzip
import io
import random
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from plantsim.base.errors import InputError
from plantsim.weather import read_weather


def cells(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


def decimal_commas(text, delimiter):
    rows = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in cells(text)]
    return joined(rows, delimiter=delimiter)


def workbook(text):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in cells(text):
        book.active.append([float(cell) if re.fullmatch(r"-?\d+\.?\d*", cell) else cell for cell in row])
    book.save(out)
    return out.getvalue()


FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: joined(cells(text), delimiter="\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1 with a title": lambda text: f"Météo à 2 m, été 2019\n\n{text}".encode("latin-1"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": lambda text: decimal_commas(text, ";"),
    "tabs and decimal commas": lambda text: decimal_commas(text, "\t"),
    "quoted decimal commas": lambda text: decimal_commas(text, ","),
    "all quoted": lambda text: joined(cells(text), quoting=csv.QUOTE_ALL),
    "padded": lambda text: joined([f" {cell} " for cell in row] for row in cells(text)),
    "capitals": str.upper,
    "small letters": str.lower,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "trailing commas": lambda text: text.replace("\n", ",,,\n"),
    "totals": lambda text: text + "Total,1,2,3\n",
    "workbook": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("writer", ["nsrdb", "tmy3", "plain", "epw", "pvgis", "sam", "station"])
def test_a_saved_form_gives_the_clean_result(writer, form, make, save):
    text = getattr(make, writer)(make.weather(days=3))
    clean, other = read_weather(save(text)), read_weather(save(FORMS[form](text)))
    pd.testing.assert_frame_equal(other.data, clean.data)
    assert (other.format, other.warnings) == (clean.format, clean.warnings)
    if clean.site:
        pd.testing.assert_frame_equal(other.sun, clean.sun)


@pytest.mark.parametrize("start", ["2019-07-02", "2019-07-25", "2019-12-28"])
@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%m/%d/%y %I %p", "%d.%m.%Y %H:%M",
        "%d.%m.%y %H.%M", "%d-%b-%Y %H:%M", "%d-%b-%y %H:%M", "%B %d, %Y %I:%M %p", "%a %d %b %Y %H:%M:%S",
        "%Y/%m/%d %H:%M", "%y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.000", "%Y-%m-%dT%H:%M-07:00", "%Y%m%d%H%M",
        "%Y%m%d %H:%M", "%H:%M %d/%m/%Y", "%d/%m/%Y %Hh%M", "%Y-%m-%d %H", "%a %b %d %H:%M:%S MST %Y",
    ],
)  # fmt: skip
def test_date_spellings(spelling, start, make, save, same):
    data = make.weather(start)[["dni", "temp_air"]]
    same(read_weather(save(make.plain(data, spelling))), data)


@pytest.mark.parametrize(
    "columns",
    [
        {"Date": "%d/%m/%Y", "Time": "%H:%M"},
        {"Time": "%I:%M %p", "Date": "%m/%d/%Y"},
        {"Datum": "%d.%m.%Y", "Uhrzeit": "%H:%M:%S"},
        {"date": "%Y%m%d", "time": "%H%M"},
        {"date": "%Y-%m-%d", "hour": "%H"},
        {"date": "%Y-%m-%d 00:00:00", "hour": "%H", "minute": "%M"},
        {"day": "%d %b %Y", "hour": "%H:%M"},
        {"year": "%Y", "month": "%m", "day": "%d", "time": "%H:%M"},
        {"year": "%Y", "month": "%b", "day": "%d", "hour": "%H"},
        {"Year": "%Y", "DOY": "%j", "Hour": "%H"},
        {"when": "%Y-%m-%d %H:%M"},
    ],
)
def test_the_time_in_several_columns(columns, week, save, same):
    times = pd.DataFrame({name: week.index.strftime(spelling) for name, spelling in columns.items()})
    same(read_weather(save(times.join(week.reset_index(drop=True)).to_csv(index=False))), week)


@pytest.mark.parametrize(
    "time",
    [lambda hour: f"{hour / 24:.6f}", lambda hour: f"{hour:02}:00-{hour + 1:02}:00", lambda hour: hour + 0.5],
)
def test_fractions_and_spans_under_merged_dates(time, week, save, same):
    rows = [[f"{t:%d %B %Y}" * (t.hour == 0), time(t.hour), dni] for t, dni in week["dni"].items()]
    same(read_weather(save(joined([["date", "time", "dni"], *rows]))), week[["dni"]])


def test_spreadsheet_and_unix_numbers_as_stamps(make, week, save, same):
    serial = ((week.index - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).to_numpy().round(5)
    same(read_weather(save(week.set_axis(serial).to_csv(index_label="time"))), week)
    unix = (week.index - pd.Timestamp("1969-12-31 17:00")) // pd.Timedelta(seconds=1)
    same(read_weather(save(week.set_axis(unix).to_csv(index_label="timestamp")), site=make.site), week)


@pytest.mark.parametrize("date", ["%d/%m/%Y", "%Y-%m-%d", "%d.%m.%y"])
@pytest.mark.parametrize("midnight", ["24:00:00", "0:00", "12:00 AM", "next day"])
def test_tmy3_with_its_dates_respelled(date, midnight, make, save, same):
    data = make.weather("2019-07-02")
    rows = cells(make.tmy3(data))
    for row, start in zip(rows[2:], data.index, strict=True):
        end = start + pd.Timedelta(hours=1)
        row[0] = f"{end if midnight == 'next day' else start:{date}}"
        row[1] = f"{end:%I:%M %p}" if end.hour or midnight == "next day" else midnight
    same(read_weather(save(joined(rows))), data)


def test_day_and_month_that_cannot_be_told_apart(make, save, same):
    day = make.weather("2019-07-09", days=1)
    path = save(make.plain(day, "%d/%m/%Y %H:%M"))
    with pytest.raises(
        InputError, match=r"row 2: day and month cannot be told apart in '09/07/2019'.*--date-order"
    ):
        read_weather(path)
    same(read_weather(path, date_order="dmy"), day)
    assert read_weather(path, date_order="mdy").data.index[0].month == 9


def test_twelve_days_that_could_be_twelve_months_bring_a_warning(make, save):
    weather = read_weather(save(make.plain(make.weather("2019-01-01", days=12), "%d/%m/%Y %H:%M")))
    assert "day first" in weather.warnings[0]


def test_dates_in_two_orders_are_refused(save):
    with pytest.raises(InputError, match=r"row 3.*another order"):
        read_weather(save("time,dni\n13/07/2019 23:00,0\n07/14/2019 00:00,0\n"))


def test_a_row_that_lost_a_cell_is_refused(make, week, save):
    rows = cells(make.nsrdb(week))
    del rows[40][6]
    with pytest.raises(InputError, match="row 41 has 11 cells under a header of 12"):
        read_weather(save(joined(rows)))


def mutated(content, chance):
    content = bytearray(content)
    pieces = [
        b",",
        b"\n",
        b'"',
        b";",
        b"-",
        b".",
        b":",
        b" ",
        b"\t",
        b"\0",
        b"\xff",
        b"0",
        b"99",
        b"1e308",
        b"nan",
    ]
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(min(len(content), chance.choice([400, len(content)])) + 1)
        length = chance.choice([0, 1, 1, 3, 40, 10_000])
        content[at : at + length] = chance.choice([*pieces, b"", content[at // 2 : at], chance.randbytes(1)])
    return bytes(content)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_mutated_files_give_sound_weather_or_our_error(each_format, make, save):
    text = getattr(make, each_format)(make.weather(days=1))
    chance, outcomes = random.Random(each_format), set()
    for content in [text.encode()] * 120 + [workbook(text)] * 8:
        try:
            weather = read_weather(save(mutated(content, chance)), fill_gaps=chance.random() < 0.3)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert np.isfinite(weather.data.to_numpy()).all()
            assert weather.data.index.is_monotonic_increasing
    assert outcomes == {"read", "refused"}


def test_fields_are_counted_from_the_left(make, week, save, same):
    for place in ("Montaña", "Taos, Municipal"):
        text = make.epw(week).replace("Montaña", place).replace("-7.0,0\n", "-7.0,0,Csb\n", 1)
        assert read_weather(save(text)).site.longitude == make.site[1]
    station, header, *rows = make.tmy3(week).splitlines()
    text = "\n".join([f"{station},a remark", f"{header},", *(f"{row},281.2" for row in rows)])
    same(weather := read_weather(save(text)), week)
    assert weather.site.longitude == make.site[1]
    with pytest.raises(InputError, match="decimal commas"):
        read_weather(save("time,dni,temp_air,,\n2020-06-01 11:00,800,5,20,5\n2020-06-01 12:00,810,5,21,5"))


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_archives(make, week, save, same):
    same(read_weather(save(gzip.compress(make.epw(week).encode()), "a.epw.gz")), week)
    same(read_weather(save(zipped({"a.stat": "x", "a.csv": "x", "b/a.epw": make.epw(week)}))), week)
    halves = {"2.csv": make.nsrdb(week[72:]), "1.csv": make.nsrdb(week[:72]), "sources.csv": "a,b\n1,2"}
    same(read_weather(save(zipped(halves))), week)
    with pytest.raises(InputError, match=r"no table.*a\.nc"):
        read_weather(save(zipped({"a.nc": "x"})))
    for whole in (zipped(halves), gzip.compress(make.epw(week).encode())):
        with pytest.raises(InputError, match="damaged"):
            read_weather(save(whole[:-50]))
