"""The rules of a result folder: what may be replaced there, and whether it holds one whole result.

Its report names the files that plantsim wrote there, so the folder needs no index file. Reports of releases
0.1 and 0.2 name none, and all of such a folder counts as plantsim's.
"""

import os
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from plantsim.base.errors import InputError
from plantsim.base.files import remove_leftovers, write_files
from plantsim.base.text import first_bytes, was_read

REPORT = "report.html"
UNFINISHED = ".plantsim-incomplete"  # It stands in the folder while the files are being replaced.
_GENERATOR = '<meta name="generator" content="plantsim '
_LIST = re.compile(r'<meta name="plantsim-files" content="([^"|]*)\|([^"]*)">')
_HEAD_BYTES = 200_000
_A_RUN_BEGINS = {"summary.json": b"{", "design.toml": b"# Version of", "hourly.csv": b"time,"}


class Written(NamedTuple):
    """The files of the last study in a folder, and those that earlier studies left."""

    last: frozenset[str] = frozenset()
    earlier: frozenset[str] = frozenset()

    def tag(self) -> str:
        last, earlier = (" ".join(quote(name, errors="replace") for name in sorted(names)) for names in self)
        return f'<meta name="plantsim-files" content="{last}|{earlier}">\n'


def write_result(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write a study's files. One of them is its report."""
    with _alone_in(folder):
        refuse_inputs(folder, files)
        refuse_others(folder, files)
        before, names = _written_in(folder), frozenset(files)
        tag = "" if before is None else Written(names, (before.last | before.earlier) - names).tag()
        report = str(files[REPORT]).replace(_GENERATOR, tag + _GENERATOR, 1)
        remove_leftovers(folder)
        write_files(folder, {**files, REPORT: report}, meanwhile=(UNFINISHED, tag + _GENERATOR))


def refuse_inputs(folder: Path, names: Iterable[str]) -> None:
    for name in (name for name in names if was_read(folder / name)):
        raise InputError(
            f"--out {folder} would replace your file {folder / name}, which this command reads.",
            "Choose another folder.",
            key="--out",
        )


def refuse_others(folder: Path, names: Iterable[str]) -> None:
    """Refuse to replace a file that plantsim did not write."""
    if (written := _written_in(folder)) is None:
        return
    for name in sorted(set(names) - written.last - written.earlier):
        if os.path.lexists(folder / name) and not (folder / name).is_dir():
            raise InputError(
                f"{folder / name} would be replaced, and nothing shows that plantsim wrote it.",
                "Move it, or choose another folder.",
            )


def require_finished(folder: Path) -> None:
    if first_bytes(folder / UNFINISHED, 1):
        raise InputError(
            f"{folder} is incomplete: writing it was cut short, so it may mix two results.",
            "Repeat the command that wrote it.",
            file=folder,
        )


def left_by_earlier(folder: Path, names: Collection[str]) -> list[str]:
    """Those of the `names` that are not of the last study in the folder."""
    written = _written_in(folder)
    return [name for name in names if written and name in written.earlier]


def _written_in(folder: Path) -> Written | None:
    """None for a folder of plantsim's that does not list its files."""
    for name in (UNFINISHED, REPORT):
        if _GENERATOR in (head := first_bytes(folder / name, _HEAD_BYTES).decode("utf-8", "replace")):
            found = _LIST.search(head, 0, head.index(_GENERATOR))
            return found and Written(*(frozenset(map(unquote, each.split())) for each in found.groups()))
    # A folder may be passed on without its report.
    is_run = all(first_bytes(folder / name, len(start)) == start for name, start in _A_RUN_BEGINS.items())
    return None if is_run and not os.path.lexists(folder / REPORT) else Written()


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Wait for another process that writes there. Windows, and some network drives, cannot lock a folder."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
