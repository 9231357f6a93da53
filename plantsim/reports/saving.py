"""Write the files of a result."""

import html
import os
from pathlib import Path
from typing import Any

from plantsim.base.files import write_files
from plantsim.plants.design_file import to_toml
from plantsim.reports.as_json import to_json


def save(thing: Any, folder: str | os.PathLike[str], *, xlsx: bool = False) -> list[Path]:
    files = {"summary.json": to_json(thing)}
    files["report.html"] = f"<pre>{html.escape(files['summary.json'])}</pre>"
    for name in ("hourly", "daily", "monthly"):
        if hasattr(thing, name):
            files[f"{name}.csv"] = getattr(thing, name).to_csv()
    if hasattr(thing, "design"):
        files["design.toml"] = to_toml(thing.design)
    write_files(folder, files)
    return [Path(folder) / name for name in files]
