import subprocess
import sys

import pytest

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable, read_text

TEXT = 'name = "Almería"  # 25 °C\nsize = 5\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, line_end, tmp_path):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 50, "not a text file"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"PK\x03\x04", "zip"),
        (b"\xff\xfea", "damaged"),
        (b"x" * 101, "limit of 100 bytes"),
    ],
)
def test_what_is_not_text_is_named(content, message, tmp_path):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"a.toml.*{message}"):
        read_text(tmp_path / "a.toml", limit_bytes=100)


def test_a_bad_path_is_named(tmp_path):
    for path, message in [(tmp_path, "is a folder"), (tmp_path / "b", "no file"), ("a\0b", "Cannot read")]:
        with pytest.raises(InputError, match=message):
            read_text(path)


def test_quoted_text_is_short_and_harmless():
    assert printable("a\x1b[2J\nb" + "c" * 100, 8) == "a [2J bc…"


def test_pandas_is_not_imported():
    code = "import sys, plantsim.base.text; print('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize(
    ("count", "text"), [(1, "1 row"), (0, "0 rows"), (2.5, "2.5 rows"), (1_051_200, "1,051,200 rows")]
)
def test_a_count_is_written_out(count, text):
    assert counted(count, "row") == text
