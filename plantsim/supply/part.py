"""The contract of a part on the electricity or the drinking water."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

import numpy as np

from plantsim.base.units import HOUR, Array
from plantsim.parts.part import Part
from plantsim.parts.roles import Throughput
from plantsim.parts.trace import Trace
from plantsim.supply.dispatch import Rules

if TYPE_CHECKING:
    from plantsim.weather import Weather

T = TypeVar("T")
AS_AC = "pv_profile_kwh"  # the part of `electricity_kwh` that is AC already, and passes no inverter


class Setting:
    """The weather, and what parts work out from it. Many runs on one weather may share one."""

    def __init__(self, weather: "Weather") -> None:
        self.weather = weather
        self.hours = weather.step_seconds / HOUR  # of a row
        self.zeros = np.zeros(len(weather.data))  # Many columns share it, so it is never changed.
        self._kept: dict[str, tuple[Any, Any]] = {}

    def kept(self, name: str, inputs: Any, make: Callable[[], T]) -> T:
        """What `make` gave last, if the `inputs`, which are all the keys that it reads, are the same."""
        before, found = self._kept.get(name, (self, None))
        if before is not inputs and before != inputs:
            self._kept[name] = inputs, (found := make())
        return cast(T, found)


class GridBill(NamedTuple):
    """Money a year."""

    paid: float
    earned: float  # by exports


Billing = Callable[[Array, Array], GridBill]  # from the imports and exports of each row


@dataclass
class Bus:
    """What the parts share. Once it is dispatched, `starts` holds the first level of each store."""

    setting: Setting
    columns: dict[str, Array]
    rules: Rules = field(default_factory=Rules)
    has_load: bool = False  # Without one, all the electricity counts as used.
    has_inverter: bool = False
    cop: Array | None = None  # of a heater that the rules steer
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

    def billing(self, setting: Setting, rows: slice, years: int) -> Billing | None:
        """What the grid charges in a mean year of these rows, if that is not the flat prices of `[costs]`."""
        return None
