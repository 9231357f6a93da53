"""The JSON that `--json` prints and `summary.json` holds."""

import json
import math
from collections.abc import Callable, Mapping
from typing import Any

from plantsim.reports.subjects import subject_name

_SHAPES: dict[str, Callable[[Any], Any]] = {
    "run": lambda r: r.summary,
    "comparison": lambda r: r.summaries,
    "optimum": lambda r: r.summary,
    "point": dict,
    "weather": lambda r: r.describe(),
    "sweep": lambda r: r.to_dict("records"),
    "validation": lambda r: [check.as_row() for check in r.attrs["checks"]],
}


def to_json(thing: object) -> str:
    """Strict JSON in ASCII, so that no terminal or encoding alters it. NaN becomes null."""
    return json.dumps(_plain(_SHAPES[subject_name(thing)](thing)), indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value
