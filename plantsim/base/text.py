"""The one place that opens and decodes users' files."""

import codecs
import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from plantsim.base.errors import InputError

LIMIT_BYTES = 1_000_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "is a zip archive or a workbook. Unpack it, or save it as text",
    b"\x1f\x8b": "is compressed with gzip. Unpack it first",
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Office file. Save it as CSV or xlsx",
    b"%PDF": "is a PDF. Copy its content into a text file",
}


class _Reach(NamedTuple):
    uploads: Mapping[str, bytes]
    built_in: Collection[Path]


_reach: ContextVar[_Reach | None] = ContextVar("reach", default=None)


@contextmanager
def only_uploads(uploads: Mapping[str, bytes], built_in: Collection[Path] = ()) -> Iterator[None]:
    """Within this, a file's name means one of `uploads`, and the disk is not asked about any other.

    `built_in` are the package's own files. They are read only as a Path, which typed text never is.
    """
    token = _reach.set(_Reach(uploads, built_in))
    try:
        yield
    finally:
        _reach.reset(token)


_inputs: list[set[str]] = []  # No context variable, since a command may read in threads of its own.


@contextmanager
def noting_inputs() -> Iterator[None]:
    """Within this, `was_read` knows the files that were read."""
    _inputs.append(set())
    try:
        yield
    finally:
        _inputs.pop()


def was_read(path: Path) -> bool:
    """Under this name or any other."""
    return (
        path.is_file()
        and any(
            os.path.isfile(read) and path.samefile(read)  # noqa: PTH113
            for noted in _inputs[-1:]
            for read in noted
        )
    )


def exists(path: str | os.PathLike[str]) -> bool:
    """Whether anything has this name. Ask this of a name that a user gave, and never the disk itself."""
    reach = _reach.get()
    return os.path.lexists(path) if reach is None else os.fspath(path) in reach.uploads


def first_bytes(path: str | os.PathLike[str], count: int) -> bytes:
    """Empty for what cannot be read, and for a pipe, which can be read only once."""
    if reach := _reach.get():
        return reach.uploads.get(os.fspath(path), b"")[:count]
    if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises on a name that is too long)
        return b""
    try:
        with Path(path).open("rb") as file:
            return file.read(count)
    except OSError:
        return b""


def read_text(path: str | os.PathLike[str], limit_bytes: int = LIMIT_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, Windows-1252 or Latin-1, with every line end as "\\n".

    A missing, unreadable, empty, binary or too large file raises an InputError that names it. This is for a
    result's own files, which the next result may replace.
    """
    return decode(read_bytes(path, limit_bytes, may_replace=True), os.fspath(path))


def read_bytes(
    path: str | os.PathLike[str], limit_bytes: int = LIMIT_BYTES, *, may_replace: bool = False
) -> bytes:
    """The bytes of a file or pipe. One that is too large is refused before it is read.

    Unless the command `may_replace` it, the file is noted as one of its inputs.
    """
    name = printable(os.fspath(path), 300)
    too_large = InputError(
        f"{name} is larger than the limit of {size_text(limit_bytes)}.", "Use a smaller file."
    )
    if (reach := _reach.get()) and path not in reach.built_in:
        if not exists(path):
            raise InputError(f"No file {name} has been uploaded.", "Upload it: the page reads no other file.")
        if len(upload := reach.uploads[os.fspath(path)]) > limit_bytes:
            raise too_large
        return upload
    content = bytearray()
    try:
        file = Path(path).expanduser()
        if file.is_dir():
            raise InputError(f"{name} is a folder.", "Name a file.")
        if file.stat().st_size > limit_bytes:
            raise too_large
        if _inputs and not may_replace:
            _inputs[-1].add(str(file.absolute()))
        with file.open("rb") as stream:
            while block := stream.read(1 << 22):
                content += block
                if len(content) > limit_bytes:
                    raise too_large
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {name}.", "Check the path.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {name}: {reason}.", "Check the path and its permissions.") from error
    return bytes(content)


def decode(content: bytes, name: str) -> str:
    """The text that `content` holds, as for `read_text`. `name` is for messages."""
    for signature, what in _NOT_TEXT.items():
        if content.startswith(signature):
            raise InputError(f"{name} {what}.")
    text = _decoded(content, name).rstrip("\0\x1a")
    if "\0" in text or len(re.findall("[\x01-\x08\x0e-\x1f]", text[:4096])) > 40:
        raise InputError(f"{name} is not a text file, or is damaged.", "Save it again as UTF-8 text.")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{name} is empty.", "Check that it was saved or downloaded whole.")
    return text


def plain(text: object) -> str:
    """The whole text on one line, with no character that could drive a terminal or break a file."""
    whole = str(text)
    return whole if whole.isprintable() else "".join(each if each.isprintable() else " " for each in whole)


def printable(text: object, limit: int = 60) -> str:
    """A user's text made fit to quote in a message: `plain`, and short."""
    whole = str(text)
    return plain(whole[:limit]) + "…" if len(whole) > limit else plain(whole)


def _decoded(content: bytes, name: str) -> str:
    wide = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if wide is None and start.count(0) > len(start) / 4:
        wide = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    if wide:
        try:
            return content.decode(wide)
        except UnicodeDecodeError:
            raise InputError(
                f"{name} is not a text file, or is damaged.", "Save it again as UTF-8."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return content.decode("latin-1")


def size_text(count: int) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= size:
            return f"{count / size:.3g} {unit}"
    return f"{count} bytes"


def rounded(value: float, digits: int = 3) -> str:
    """For a sentence: 30,098 is 30,100."""
    value = float(f"{value:.{digits}g}")
    return f"{value:,.12g}" if 1e-4 <= abs(value) < 1e12 else f"{value:g}"


def in_sentence(label: str) -> str:
    """A label without its capital, unless that is part of an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def rating_text(value: float) -> str:
    """The size of a part: three digits, but every digit from a thousand up."""
    return rounded(value) if value < 1000 else f"{value:,.0f}"


def counted(count: float, noun: str) -> str:
    """As in: 1 row, 1,051,200 rows, 2.5 days."""
    number = f"{count:,.6g}" if abs(count) < 1e5 else f"{count:,.0f}"
    return f"{number} {noun}{'' if count == 1 else 's'}"
