"""The JSON that `--json` prints and `summary.json` holds."""

import json
import math
from collections.abc import Mapping
from typing import Any

from plantsim.reports.subjects import subject_of


def to_json(thing: object) -> str:
    """Strict JSON in ASCII, so that no terminal or encoding alters it. NaN becomes null."""
    value = _plain(subject_of(thing).summary(thing))
    if isinstance(value, list) and len(value) > 1000:  # A line a row is a third smaller and far quicker.
        return "[\n" + ",\n".join(json.dumps(row, allow_nan=False) for row in value) + "\n]"
    return json.dumps(value, indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value
