import gzip
import math
import zipfile

import numpy as np
import openpyxl
import pytest

from plantsim.base.errors import InputError
from plantsim.tables.fields import Field, read_log
from plantsim.tables.meaning import Wanted
from plantsim.tables.meter import open_export
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number
from plantsim.tables.readings import Choices

HOURS = range(24)
VALUES = [hour * 1.25 % 7 for hour in HOURS]


def read_table(path, names):
    return read_log(path, {name: Field("", {"w": (1, 0), "s": (1, 0)}) for name in names}, (), Log()).table


def read_use(path, limit_bytes=10**6):
    """The values of a table with no dates. Its rows are taken as hours, or as days if there are few."""
    export = open_export(path, Choices(), Log(), limit_bytes)
    if len(export.table) != 24:
        export = open_export(path, Choices(step_minutes=1440), Log(), limit_bytes)
    return export.readings(None, Wanted("L", ("use",)), Log()).values.tolist()


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return tmp_path / "log.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "time_s,heat_w\n0,1234.5\n60,-2\n",
        "Rig 4, day 1\n\nnote;Heat W;Time_S (s)\n;W;s\nok;1.234,5;0\n\n;-2;60\nTotal;1232,5;\n",
        '# logger\ntime_s,heat_w,\n0,"1,234.5",\n60,−2,\nEnd of log\n',
        "time_s\theat_w\n0\t1 234,5\n60\t-2\n",
        "time_s   heat_w\n  0   1234.5\n 60   -2e0\n",
        "sep=|\ntime_s|heat_w\n0|1234.5\ntime_s|heat_w\n60|-2\n",
    ],
)
def test_named_columns_in_many_forms(text, save):
    table = read_table(save(text), ["time_s", "heat_w", "wind_speed"])
    assert table.numbers("time_s").tolist() == [0, 60]
    assert table.numbers("heat_w").tolist() == [1234.5, -2]
    assert "wind_speed" not in table


def test_rows_are_numbered_as_in_the_file(save):
    table = read_table(save("Title\n\na,b\n1,2\n\n# stop\n3,\n"), ["a", "b"])
    assert table.where(1) == "log.csv, row 7"
    assert table.left_out == [6]
    np.testing.assert_array_equal(table.numbers("b"), [2, np.nan])


def test_other_columns_settle_whether_a_mark_is_for_thousands(save):
    assert read_table(save("a;b\n1.013;2,5\n998;3\n"), ["a", "b"]).numbers("a").tolist() == [1013, 998]
    assert read_table(save("a;b\n1.013;2.5\n998;3\n"), ["a", "b"]).numbers("a").tolist() == [1.013, 998]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,B\n1,2,3\n", "two columns are named b"),
        ("a,b\n", "no rows of data"),
        ("a,b\n1,2\n3,x\n", "row 3: 'x' under 'b'"),
        ("a,b\n1,2\n3,1_0\n", "row 3: '1_0'"),
        ("a,b\n1,2\n3,1e999\n", "row 3: '1e999'"),
        ("a;b\n1;2,5\n2;3,5\n3;4.5\n", "row 4: '4.5'.*decimal comma"),
        ('a,b\n1,"1,234"\n', "row 2.*decimals or thousands"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "row 3 has 3 cells"),
        ("a,b\n1,2\nb,a\n3,4\n", "row 3: a second, different header"),
        ('a,b\n1,"2\n' + "3,4\n" * 30, "row 2: a quotation mark"),
    ],
)
def test_a_fault_is_named_with_its_row(text, message, save):
    with pytest.raises(InputError, match=f"log.csv.*{message}"):
        read_table(save(text), ["a", "b"]).numbers("b")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this log"])
    sheet = book.create_sheet("Day 1")
    for row in (["Title"], [], ["a", "b"], [1.234, "2,5"], [2, None]):
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    table = read_table(tmp_path / "log.xlsx", ["a", "b"])
    assert (table.numbers("a").tolist(), table.numbers("b")[0]) == ([1.234, 2], 2.5)
    assert table.where(1) == "log.xlsx (sheet Day 1), row 5"


@pytest.mark.parametrize("header", ["", "litres\n", "Profile 2024\n\nLitres, per hour\nl\n"])
@pytest.mark.parametrize("mark", ".,")
def test_a_lone_column_of_numbers(header, mark, save):
    text = "".join(f"{value:g}\n".replace(".", mark) for value in VALUES)
    assert read_use(save(header + text)) == VALUES


@pytest.mark.parametrize(
    "line",
    [
        lambda hour, value: f"{hour},{value:g}",
        lambda hour, value: f"{hour};{value:g}".replace(".", ","),
        lambda hour, value: f"{hour:02}:00-{hour + 1:02}:00,{value:g}%,a remark",
        lambda hour, value: f"{hour % 12 or 12} {'AM' if hour < 12 else 'PM'}\t{value:g}",
        lambda hour, value: f"{hour} {value:g}",
    ],
)
@pytest.mark.parametrize("header", [False, True])
def test_hours_and_values(line, header, save):
    text = "Hourly use\n" * header + "".join(line(hour, VALUES[hour]) + "\n" for hour in HOURS)
    assert read_use(save(text)) == VALUES


def test_whole_numbers_beside_hours_are_not_decimal_commas(save):
    assert read_use(save("".join(f"{hour},{hour % 5}\n" for hour in HOURS))) == [hour % 5 for hour in HOURS]
    assert read_use(save("0,5\n0,7\n2,4\n")) == [0.5, 0.7, 2.4]


def test_one_row_of_numbers(save):
    assert read_use(save("litres," + ",".join(map(str, VALUES)))) == VALUES


@pytest.mark.parametrize("text", ["1\n2\nx\n4\n", "0,1.5\n1,2\n2,\n3,4\n", "\n\n1,2,x,4\n", "1\n2\nn/a\n"])
def test_a_hole_among_the_numbers_is_named(text, save):
    with pytest.raises(InputError, match="row 3"):
        read_use(save(text))


def test_single_numbers():
    assert [to_number(cell) for cell in ("1.234,5", "1'234.5", ",5", "１２", "1.2.3", "inf")] == [
        1234.5, 1234.5, 0.5, 12, None, None,
    ]  # fmt: skip
    assert math.isnan(to_number(" N/A "))


@pytest.mark.parametrize("packing", ["zip", "gzip"])
def test_the_size_limit_holds_for_what_an_archive_unpacks_to(packing, tmp_path):
    text, file = "1\n" * 300, tmp_path / "packed"
    if packing == "gzip":
        file.write_bytes(gzip.compress(text.encode()))
    else:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.csv", text)
    assert read_use(file, limit_bytes=600) == [1] * 300
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_use(file, limit_bytes=599)
