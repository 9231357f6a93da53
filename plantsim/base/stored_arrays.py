"""Arrays that are slow to make, kept in the cache folder."""

import io
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from plantsim.base.cache import cache_folder
from plantsim.base.errors import InputError
from plantsim.base.files import write_files
from plantsim.base.units import Array

_KEPT = 64  # names on each shelf, the newest, so that upgrades and sweeps do not fill the disk


def stored_arrays(
    name: str, count: int, make: Callable[[], tuple[Array, ...]], shelf: str = "tables"
) -> tuple[Array, ...]:
    """Load the `count` arrays stored as `name`, or make and store them. The name holds all they depend on."""
    folder = cache_folder(shelf)
    if folder is None:
        return make()
    # The archive has a checksum for each array, so damage of any sort raises, in many ways.
    with suppress(Exception), np.load(io.BytesIO((folder / f"{name}.npz").read_bytes())) as stored:
        return tuple(stored[f"arr_{number}"] for number in range(count))
    arrays = make()
    archive = io.BytesIO()
    np.savez(archive, *arrays)
    with suppress(InputError):
        write_files(folder, {f"{name}.npz": archive.getvalue()})
    with suppress(OSError):
        for old in sorted(folder.glob("*.npz"), key=lambda path: path.stat().st_mtime)[:-_KEPT]:
            old.unlink()
    return arrays
