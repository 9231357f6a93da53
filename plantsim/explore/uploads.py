"""The files that a page may read. They are held in memory, and their names never reach the disk."""

import functools
import io
import re
import zipfile
from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from plantsim.base.errors import InputError
from plantsim.base.text import only_uploads, plain, size_text
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.overlays import built_in_needs
from plantsim.tables.archive import ZIP, too_large, unpacked
from plantsim.weather.sources import BUILT_IN, built_in_file

LIMIT_BYTES = 50_000_000  # of one upload, and of what each of its files unpacks to
PAGE_LIMIT_BYTES = 200_000_000
LIMIT = size_text(LIMIT_BYTES)
TOO_LARGE = f"The upload is larger than the limit of {LIMIT}."

Files = Mapping[str, bytes]


def keep_in_memory() -> None:
    """The server would otherwise write each upload of over 1 MB to a temporary file."""
    from starlette.formparsers import MultiPartParser

    MultiPartParser.spool_max_size = 2 * LIMIT_BYTES  # more than the gate lets in


def confined(files: Files) -> AbstractContextManager[None]:
    """All work on what a page was given is done within this."""
    return only_uploads(files, _built_in())


@functools.cache
def _built_in() -> frozenset[Path]:
    return frozenset(
        (*built_in_designs().values(), *built_in_needs().values(), *map(built_in_file, BUILT_IN))
    )


def file_name(given: str) -> str:
    """Without folders. One with no ending gets one, so that it is never taken for a built-in name."""
    name = re.split(r"[/\\]", plain(given))[-1][-150:].strip().lstrip("~") or "upload"
    return name if Path(name).suffix else f"{name}.txt"


def with_added(files: Files, new: Files) -> Files:
    """`files` and the `new` ones, once it is sure that they keep to the limits."""
    for name, content in new.items():
        if len(content) > LIMIT_BYTES:
            raise InputError(f"{name} is larger than the limit of {LIMIT}.", "Use a part of it.")
        if sum(_opened_size(table) for _, table in unpacked(content, name, LIMIT_BYTES)) > LIMIT_BYTES:
            raise too_large(name, LIMIT_BYTES)
    files = {**files, **new}
    if sum(map(len, files.values())) > PAGE_LIMIT_BYTES:
        raise InputError(
            f"A page holds uploads of {size_text(PAGE_LIMIT_BYTES)} in all.",
            "Download the design, and reload.",
        )
    return files


def _opened_size(content: bytes) -> int:
    """A workbook is an archive, too. The reader of tables says what is wrong with a damaged one."""
    if content.startswith(ZIP):
        with (
            suppress(zipfile.BadZipFile, ValueError, RuntimeError),
            zipfile.ZipFile(io.BytesIO(content)) as book,
        ):
            return sum(member.file_size for member in book.infolist())
    return len(content)
