"""The files inside a zip or gzip archive. The size limit holds for what they unpack to."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from plantsim.base.errors import InputError
from plantsim.base.text import printable, size_text

MAX_MEMBERS = 1000
ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
# Only the first of these groups that an archive has is read: an EPW file comes with side files.
_SUFFIXES = ({".epw"}, {".csv", ".tsv", ".xlsx", ".dat", ".tm2", ".tm3"}, {".txt", ".json", ".xml", ""})
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)


def unpacked(content: bytes, name: str, limit_bytes: int) -> list[tuple[str, bytes]]:
    """The name and content of each table in an archive. Any other file is returned as it is."""
    try:
        if content.startswith(GZIP):
            return [(name, _from_gzip(content, name, limit_bytes))]
        if content.startswith(ZIP):
            return _from_zip(content, name, limit_bytes)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name} is a damaged or encrypted archive or xlsx workbook.",
            "Download it again, unpack it, or save it as CSV.",
            file=name,
        ) from error
    return [(name, content)]


def too_large(name: str, limit_bytes: int) -> InputError:
    return InputError(
        f"{name} unpacks to more than the limit of {size_text(limit_bytes)}.", "Use a part of it.", file=name
    )


def _from_gzip(content: bytes, name: str, limit_bytes: int) -> bytes:
    size = 0
    with gzip.open(io.BytesIO(content)) as stream:  # measured first, so that a refused file takes no memory
        while block := stream.read(1 << 22):
            if (size := size + len(block)) > limit_bytes:
                raise too_large(name, limit_bytes)
        stream.seek(0)
        return stream.read()


def _from_zip(content: bytes, name: str, limit_bytes: int) -> list[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" in archive.namelist():
            return [(name, content)]
        paths = {member: PurePosixPath(member.filename) for member in archive.infolist() if member.file_size}
        paths = {member: path for member, path in paths.items() if not path.name.startswith(".")}
        groups = ([member for member in paths if paths[member].suffix.lower() in each] for each in _SUFFIXES)
        members = next(filter(None, groups), [])
        if not members:
            held = ", ".join(path.name for path in paths.values())
            raise InputError(
                f"{name} holds no table that can be read, only '{printable(held, 120)}'.",
                "Give a CSV, EPW or xlsx file.",
                file=name,
            )
        if len(members) > MAX_MEMBERS:
            raise InputError(
                f"{name} holds more than the limit of {MAX_MEMBERS:,} files.", "Use a part of it.", file=name
            )
        if sum(member.file_size for member in members) > limit_bytes:
            raise too_large(name, limit_bytes)
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InputError(
                f"{name} is packed by a method other than zip's usual one.", "Unpack it first.", file=name
            )
        files = []
        for member in members:
            with archive.open(member) as stream:  # never more than the size that was checked
                files.append(
                    (f"{printable(paths[member].name, 100)} in {name}", stream.read(member.file_size))
                )
        return files
