"""The contract of a part. A kind of plant is a list of parts, and `plants/registry.py` holds the lists."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from plantsim.base.schema import Section
from plantsim.parts.evidence import Evidence
from plantsim.parts.needs import Bounds, ForWater, Needs
from plantsim.parts.quantities import Quantity
from plantsim.parts.sketch import Sketch
from plantsim.parts.trace import Steady, Trace

if TYPE_CHECKING:
    from plantsim.physics.water import Water
    from plantsim.weather import Weather


class Part:
    """One part of one design. It is made anew for each use, so it may keep what a run works out.

    tables      Its keys, by table of the design file. Parts may share a table, as all do `costs`.
    quantities  The result names that it gives, in the order of display.
    points      The operating points that it can solve, by the name that `point --part` takes. Each is
                (design, **conditions) -> Steady, and names the conditions that apply, with their defaults.
    for_water   Set for a part that counts in the cost of drinking water.
    """

    tables: ClassVar[Mapping[str, type[Section]]] = {}
    quantities: ClassVar[Mapping[str, Quantity]] = {}
    points: ClassVar[Mapping[str, Callable[..., Steady]]] = {}
    for_water: ClassVar[ForWater | None] = None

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

    def prices(self) -> dict[str, float]:
        """The installed cost, by a label for each item."""
        return {}

    def lives(self) -> dict[str, int]:
        """In years, of the items that are replaced. The others last as long as the plant."""
        return {}

    @property
    def rated_kw(self) -> float:
        """DC power under 1000 W/m² on cells at 25 °C."""
        return 0.0

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        """The tilt and azimuth of each plane on which it takes sunlight.

        None is one that tracks, or lies level.
        """
        return []

    def sizes(self, needs: Needs) -> Bounds:
        """The keys that `size` chooses. Absent parts are asked too. A first key of 0 removes the part."""
        return {}

    def shown(self, quantities: dict[str, Quantity]) -> None:
        """Change, for this design, which results are main or how they are combined."""

    def sketch(self) -> Sketch:
        return Sketch((), ())

    def evidence(self) -> tuple[Evidence, ...]:
        """What its model has been checked against."""
        return ()


class Collector(Part):
    """The part that meets the sun, and gives a kind of plant its name. Its operating point is "collector".

    weathers    Weather that it makes itself, by name: (design) -> Weather.
    replay      (design, log, whole array?) -> modelled `heat_w` and `electricity_w`, one value a row.
    """

    weathers: ClassVar[Mapping[str, Callable[[Any], "Weather"]]] = {}
    replay: ClassVar[Callable[..., Any] | None] = None

    @property
    def aperture_m2(self) -> float:
        """The area that `incident_kwh` falls on."""
        raise NotImplementedError

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        return [None]

    @property
    def fluid(self) -> "Water":
        """What flows through a collector that has a `replay`."""
        raise NotImplementedError

    def finer_forms(self, fitted: Collection[str]) -> list[dict[str, float]]:
        """Changes to the form of its model that a calibration of these keys should try."""
        return []

    def run(self, weather: "Weather") -> Trace:
        """For a collector that holds no heat. One that does is a `HeatPart` too, and the engine runs it."""
        raise NotImplementedError
