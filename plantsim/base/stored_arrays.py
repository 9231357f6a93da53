"""Arrays that are slow to make, such as machine code and property tables, kept in the cache folder."""

import io
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from plantsim.base.errors import InputError
from plantsim.base.files import write_files
from plantsim.base.units import Array

_KEPT = 64  # names on each shelf, the last used, so that upgrades and sweeps do not fill the disk


def cache_folder() -> Path:
    """It may be absent, or closed to writing: what it lacks is then made in every process."""
    return Path(os.environ.get("PLANTSIM_CACHE_DIR") or user_cache_path("plantsim", appauthor=False))


def stored_arrays(
    name: str, count: int, make: Callable[[], tuple[Array, ...]], shelf: str = "tables"
) -> tuple[Array, ...]:
    """Load the `count` arrays stored as `name`, or make and store them. The name holds all they depend on."""
    folder = cache_folder() / shelf
    path = folder / f"{name}.npz"
    with suppress(OSError):
        os.utime(path)
    # The archive has a checksum for each array, so damage of any sort raises, in many ways.
    with suppress(Exception), np.load(io.BytesIO(path.read_bytes())) as stored:
        return tuple(stored[f"arr_{number}"] for number in range(count))
    arrays = make()
    archive = io.BytesIO()
    np.savez(archive, *arrays)
    with suppress(InputError):
        write_files(folder, {path.name: archive.getvalue()})
    drop_least_used(folder)
    return arrays


def drop_least_used(shelf: Path) -> None:
    with suppress(OSError):
        for old in sorted(shelf.glob("[!.]*"), key=lambda each: each.stat().st_mtime)[:-_KEPT]:
            shutil.rmtree(old) if old.is_dir() else old.unlink()
