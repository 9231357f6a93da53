"""Where the package's files are, and writing files so that a failure leaves the old ones whole."""

import os
import signal
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from plantsim.base.errors import InputError

PACKAGE = Path(__file__).resolve().parent.parent


def data_file(name: str) -> Path:
    """A file of `data/`, which lies inside an installed package and beside a checked-out one."""
    installed = PACKAGE / "data"
    return (installed if installed.is_dir() else PACKAGE.parent / "data") / name


def write_files(
    folder: str | os.PathLike[str], files: Mapping[str, str | bytes], meanwhile: tuple[str, str] | None = None
) -> None:
    """Write all the files under temporary names, then rename them. Nothing else in the folder is touched.

    `meanwhile` is the name and text of a file that stands there from the first rename to the last.
    """
    folder = Path(folder)
    staged: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            target = folder / name
            if target.is_dir():
                raise InputError(
                    f"Cannot write {target}: it is a folder.",
                    "Move it, or choose another --out.",
                    file=target,
                )
            staged[target] = folder / f".{name}.{uuid.uuid4().hex}.tmp"
            with staged[target].open("wb") as file:
                file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        with _uninterrupted():
            _rename(staged, meanwhile and (folder / meanwhile[0], meanwhile[1]))
    except OSError as error:
        raise InputError(
            f"Cannot write to the folder {folder}: {error.strerror}.",
            "Choose a folder that can be written.",
            file=folder,
        ) from error
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def remove_leftovers(folder: Path) -> None:
    """The temporary files of a process that was killed. No other may be writing there now."""
    for left in folder.glob(f".*.{'[0-9a-f]' * 32}.tmp"):
        with suppress(OSError):
            left.unlink()


def _rename(staged: Mapping[Path, Path], mark: tuple[Path, str] | None) -> None:
    is_whole = not (mark and mark[0].exists())
    try:
        if mark:
            mark[0].write_text(mark[1], encoding="utf-8")
        for target, temporary in staged.items():
            try:
                temporary.replace(target)
            except OSError as error:
                raise InputError(
                    f"Cannot replace {target}: {error.strerror}.",
                    "Close it in any program that has it open, and repeat the command."
                    + ("" if is_whole else " Until then the folder is incomplete."),
                    file=target,
                ) from error
            is_whole = False
        is_whole = True
    finally:
        if mark and is_whole:
            mark[0].unlink(missing_ok=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination, so that a folder never mixes the files of two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda received, _: caught.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for received in caught:
            signal.raise_signal(received)
