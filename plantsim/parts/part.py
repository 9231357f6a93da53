"""The contract of a part. A kind of plant is a list of parts, and `plants/registry.py` holds the lists."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar, get_origin

from plantsim.base.schema import Section
from plantsim.base.text import rating_text
from plantsim.parts.doubt import Doubt
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.quantities import Quantity
from plantsim.parts.roles import Backup, Desalter, Product, Store
from plantsim.parts.sketch import Sketch
from plantsim.parts.trace import Steady, Trace
from plantsim.site.needs import Bounds, Needs

if TYPE_CHECKING:
    from plantsim.weather import Weather


T = TypeVar("T")
Reads = Annotated[T, "another part's table"]


class PartDesign:
    """A design as one part sees it, so that mypy knows its keys. It is never made.

    A part's subclass of it names the tables that the part brings to the design file, each with its class.
    Parts may share a table, as all do `costs`. One that the part only reads is marked `Reads[…]`.
    """

    name: str
    aperture_m2: float
    rated_kw: float
    weather_days: int | None
    part_types: tuple[type["Part"], ...]
    model_copy: Callable[..., Any]
    with_values: Callable[[Mapping[str, Any]], Any]
    uses_all: Callable[[Product], bool]


class Part:
    """One part of one design. It is made anew for each use, so it may keep what a run works out.

    design      Its type, a subclass of `PartDesign`, declares the part's keys.
    quantities  The result names that it gives, in the order of display.
    points      The operating points that it can solve, by the name that `point --part` takes. Each is
                (design, **conditions) -> Steady, and names the conditions that apply, with their defaults.
    rigs        Likewise the `Rig` that a log drives, as module:class, by the name that `replay --part` takes.
    desalter    Set for a part that makes drinking water.
    switches    The keys, or the starts of keys, that bring it into a design.
    absence     Ends the sentence "the design has …", for a key that is set without it.
    heats       Whether it has a tank, whose controls follow the hot water's set point.
    """

    design: PartDesign
    quantities: ClassVar[Mapping[str, Quantity]] = {}
    points: ClassVar[Mapping[str, Callable[..., Steady]]] = {}
    rigs: ClassVar[Mapping[str, str]] = {}
    desalter: ClassVar[Desalter | None] = None
    switches: ClassVar[tuple[str, ...]] = ()
    absence: ClassVar[str] = "no part that uses it"
    heats: ClassVar[bool] = False
    tables: ClassVar[Mapping[str, type[Section]]] = {}  # from the type of `design`
    read_tables: ClassVar[tuple[str, ...]] = ()  # those, and the ones that it only reads

    def __init_subclass__(cls) -> None:
        if view := inspect.get_annotations(cls).get("design"):
            named = {
                name: sort
                for base in reversed(view.__mro__)
                for name, sort in inspect.get_annotations(base).items()
            }
            cls.tables = {
                name: sort
                for name, sort in named.items()
                if inspect.isclass(sort) and issubclass(sort, Section)
            }
            cls.read_tables = (
                *cls.tables,
                *(name for name, sort in named.items() if get_origin(sort) is Annotated),
            )

    def __init__(self, design: Any) -> None:
        self.design = design

    @property
    def present(self) -> bool:
        """Whether the design has this part. Nothing below is asked of one that is absent."""
        return True

    @property
    def used_tables(self) -> tuple[str, ...]:
        """The tables that matter to this design, for reports."""
        return tuple(self.tables)

    def check(self) -> None:
        """Raise a ValueError, naming the keys and the remedy, if keys of different tables do not fit."""

    def idle(self) -> Iterable[Idle]:
        """The keys that have no effect in this design, although the part is there."""
        return ()

    def items(self) -> dict[str, Item]:
        """What it costs, by a label for each item."""
        return {}

    @property
    def store(self) -> Store | None:
        return None

    @property
    def backup(self) -> Backup | None:
        return None

    @property
    def is_for_water(self) -> bool:
        """Whether it counts in the cost of drinking water."""
        return bool(self.desalter or (self.store and self.store.product == "water"))

    @property
    def rated_kw(self) -> float:
        """DC power under 1000 W/m² on cells at 25 °C."""
        return 0.0

    @property
    def area_m2(self) -> float:
        """Of its collectors or modules."""
        return 0.0

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        """The tilt and azimuth of each plane on which it takes sunlight.

        None is one that tracks, or lies level.
        """
        return []

    def sizes(self, needs: Needs) -> Bounds:
        """The keys that `size` chooses. Absent parts are asked too. A first key of 0 removes the part.

        One value of a list is named as in "pv.kwp[1]".
        """
        return {}

    def shown(self, quantities: dict[str, Quantity]) -> None:
        """Change, for this design, which results are main or how they are combined."""

    def faded(self) -> dict[str, float]:
        """The keys that differ at the end of its own life. The cells' ageing is not among them."""
        return {}

    def title(self) -> str:
        """What it is and how large, in a few words, as in "8 kWh battery". A minor part has none."""
        return ""

    def sketch(self) -> Sketch:
        return Sketch((), ())

    def doubts(self) -> Iterable[Doubt]:
        """The ranges of its doubtful keys, for draws. Prices get theirs from the study."""
        return ()

    def evidence(self) -> tuple[Evidence, ...]:
        """What its model has been checked against."""
        return ()


class Collector(Part):
    """The part that meets the sun, and gives a kind of plant its name. Its operating point is "collector".

    weathers    Weather that it makes itself, by name: (design) -> Weather.
    """

    weathers: ClassVar[Mapping[str, Callable[[Any], "Weather"]]] = {}

    @property
    def aperture_m2(self) -> float:
        """The area that `incident_kwh` falls on."""
        raise NotImplementedError

    @property
    def area_m2(self) -> float:
        return self.aperture_m2

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        return [None]

    @property
    def is_plain_pv(self) -> bool:
        """And at the price of additional PV, so that a search need not offer that too."""
        return False

    def title(self) -> str:
        return f"{rating_text(self.aperture_m2)} m² collector"

    def point_in_run(self, weather: "Weather", state: Any) -> Steady | None:
        """Its operating point in the last row of a run, if it can give that."""
        return None

    def run(self, weather: "Weather") -> Trace:
        """For a collector that holds no heat. One that does is a `HeatPart` too, and the engine runs it."""
        raise NotImplementedError
