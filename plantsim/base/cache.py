"""The folder that keeps compiled kernels and property tables between runs."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder(*parts: str) -> Path | None:
    """A folder of the cache, or None if it cannot be written: the caller then works in memory."""
    root = os.environ.get("PLANTSIM_CACHE_DIR") or user_cache_path("plantsim", appauthor=False)
    folder = Path(root, *parts)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
