"""The contract of a part on the electricity or the drinking water."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from plantsim.base.units import HOUR, Array
from plantsim.parts.part import Part
from plantsim.parts.roles import Throughput
from plantsim.parts.trace import Trace
from plantsim.supply.dispatch import Rules

if TYPE_CHECKING:
    from plantsim.weather import Weather

T = TypeVar("T")


class Setting:
    """The weather, and what parts work out from it. A search over sizes alone keeps one for all its tries."""

    def __init__(self, weather: "Weather") -> None:
        self.weather = weather
        self.hours = weather.step_seconds / HOUR  # of a row
        self._kept: dict[str, Any] = {}

    def kept(self, name: str, make: Callable[[], T]) -> T:
        """For what depends on no key that a part lists in its `sizes`."""
        if name not in self._kept:
            self._kept[name] = make()
        found: T = self._kept[name]
        return found


@dataclass
class Bus:
    """What the parts share. Once it is dispatched, `starts` holds the first level of each store."""

    setting: Setting
    columns: dict[str, Array]
    rules: Rules = field(default_factory=Rules)
    has_load: bool = False  # Without one, all the electricity counts as used.
    starts: dict[str, float] = field(default_factory=dict)


class SupplyPart(Part):
    """A store or a backup needs only its declaration. A desalter here runs on electricity."""

    @property
    def throughput(self) -> Throughput:
        """Of a desalter. The stage then gives its `makes` and `electricity` columns."""
        raise NotImplementedError

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        """What it makes or needs whatever the stores hold. The columns are added to those of that name.

        So a source of DC that cannot be steered gives `electricity_kwh`.
        """
        return Trace({})

    def connect(self, bus: Bus) -> None:
        """Set the bus's rules, or convert its `ac_electricity_kwh`."""

    def report(self, bus: Bus) -> Trace:
        """What follows from the dispatched columns. It is added likewise."""
        return Trace({})
