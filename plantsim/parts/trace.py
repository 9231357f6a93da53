"""What a plant did through the weather, or at one operating point."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from plantsim.base.units import Array

SIZE_OF = "size of "  # In a state, this before a store's name gives the size that its design gave it.
STEPPER = "stepper"  # In a state: the next step's length, and what its control of errors remembers.


class Flow(NamedTuple):
    """An arrow of the energy diagram. Its size is the total of a `_kwh` column; a negative one runs back."""

    source: str
    target: str
    column: str


@dataclass
class Trace:
    """What a plant did, one value a weather row, in the units of the column names.

    `hours`, `temp_air_c` and the ratios are added by `Result`.
    `figures` are single values for the summary. At every inner node of `flows`, in equals out.
    `state` is what the plant holds at the end, from which another run can go on. `start` is what the
    stores held at the beginning.
    """

    columns: dict[str, Array]
    flows: tuple[Flow, ...] = ()
    warnings: list[str] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)
    state: dict[str, list[float]] = field(default_factory=dict)
    start: dict[str, list[float]] = field(default_factory=dict)


def balance_error(columns: dict[str, Array], flows: tuple[Flow, ...]) -> Array:
    """What enters the energy diagram less what leaves it. "Sunlight" is `incident_kwh`."""
    sources, targets = {flow.source for flow in flows}, {flow.target for flow in flows}
    error = columns["incident_kwh"].copy()
    for source, target, column in flows:
        if source not in targets and source != "Sunlight":
            error += columns[column]
        if target not in sources:
            error -= columns[column]
    return error


@dataclass(frozen=True)
class Curve:
    """Lines that picture an operating point. Axis labels carry their units."""

    title: str
    x_label: str
    y_label: str
    x: Array
    lines: dict[str, Array]
    marker: tuple[float, float] | None = None


@dataclass
class Steady:
    """One steady operating point: numbers, and tables as lists of rows, under their result names."""

    values: dict[str, Any]
    curves: list[Curve] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
