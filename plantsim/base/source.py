"""A hash that tells whether two installations run the same code."""

import hashlib
from pathlib import Path

from plantsim.base.files import PACKAGE


def source_hash(package: Path = PACKAGE) -> str:
    """Of every module and built-in design. It does not depend on the folder, or on a system's line ends."""
    digest = hashlib.sha256()
    paths = [path for ending in ("py", "toml") for path in package.rglob(f"*.{ending}")]
    for name in sorted(path.relative_to(package).as_posix() for path in paths):
        digest.update(name.encode() + b"\0" + (package / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:12]


# Taken at import, since an upgrade may change the files under a running process.
SOURCE = source_hash()
