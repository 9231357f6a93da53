"""The folder that keeps compiled kernels and property tables between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder(*parts: str) -> Path | None:
    """A folder of the cache, or None if it cannot be written: the caller then works in memory."""
    root = os.environ.get("PLANTSIM_CACHE_DIR") or user_cache_path("plantsim", appauthor=False)
    folder = Path(root, *parts)
    probe = folder / os.urandom(8).hex()  # On Windows, `tempfile` would try again without end if refused.
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return None
    return folder
