"""The contract between a kind of plant and everything above it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from plantsim.base.units import Array
from plantsim.plants.design import Design
from plantsim.plants.quantities import Quantity

if TYPE_CHECKING:
    from plantsim.weather import Weather


class Flow(NamedTuple):
    """An arrow of the energy diagram. Its size is the total of a `_kwh` column; a negative one runs back."""

    source: str
    target: str
    column: str


@dataclass
class Trace:
    """What a plant did, one value a weather row, in the units of the column names.

    `hours`, `temp_air_c`, `net_electricity_kwh` and the ratios are added by `Result`.
    `figures` are single values for the summary. At every inner node of `flows`, in equals out.
    """

    columns: dict[str, Array]
    flows: tuple[Flow, ...]
    warnings: list[str] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)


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


class Part(NamedTuple):
    """A box of the plant's sketch, on a grid of at most 4 columns and 3 rows, counted from the top left."""

    name: str
    detail: str
    column: int
    row: int


class Link(NamedTuple):
    """An arrow between two parts that are neighbours on the grid (diagonals included)."""

    source: str
    target: str
    medium: Literal["light", "electricity", "heat", "water"]


@dataclass(frozen=True)
class Sketch:
    parts: tuple[Part, ...]
    links: tuple[Link, ...]


@dataclass(frozen=True)
class Kind:
    """A kind of plant. Its package exports one, as `KIND`, and holds its built-in designs as TOML files.

    run         (design, weather) -> Trace. The weather's step is an hour or less.
    point       (design, **conditions) -> Steady. Its keyword arguments, among irradiance, temp_air, inlet,
                temp_cell and aoi, are the conditions that apply to this kind; each has a default.
    quantities  Every name that `run` and `point` give, in the order of display.
    weathers    Weather that this kind makes itself, by name: (design) -> Weather.
    replay      (design, log) -> modelled `heat_w` and `electricity_w`, one value a row of the log.
    """

    design: type[Design]
    run: Callable[[Any, "Weather"], Trace]
    point: Callable[..., Steady]
    sketch: Callable[[Any], Sketch]
    quantities: Mapping[str, Quantity]
    weathers: Mapping[str, Callable[[Any], "Weather"]] = field(default_factory=dict)
    replay: Callable[[Any, Mapping[str, Array]], dict[str, Array]] | None = None
