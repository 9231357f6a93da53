"""The kinds of plant and their built-in designs. A kind is imported only when it is used."""

import functools
import importlib
from pathlib import Path
from typing import TYPE_CHECKING

from plantsim.base.errors import InputError, suggestion

if TYPE_CHECKING:
    from plantsim.plants.kind import Kind

# The `kind` of a design file, and its package under plantsim.plants.
KINDS = {
    "lcpv": "lcpv",
    "pvt": "pvt",
    "pv": "pv",
    "pv-teg": "pv_teg",
}


def kind_named(name: str) -> "Kind":
    if name not in KINDS:
        raise InputError(
            f"kind = '{name}' is not known.{suggestion(name, KINDS)} Use one of: {', '.join(KINDS)}."
        )
    kind: Kind = importlib.import_module(f"plantsim.plants.{KINDS[name]}").KIND
    return kind


@functools.cache
def built_in_designs() -> dict[str, Path]:
    """The file of each built-in design, by name."""
    here = Path(__file__).parent
    return {path.stem: path for package in KINDS.values() for path in sorted((here / package).glob("*.toml"))}
