"""Wires a design's heat parts into one network, runs it, and gathers what they report."""

import math
from collections.abc import Container
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.schema import Section, setting
from plantsim.base.units import HOUR, ZERO_C, Array
from plantsim.engine.network import OUTSIDE
from plantsim.engine.wiring import TooStiff, Wiring
from plantsim.parts.part import Part, PartDesign
from plantsim.parts.quantities import Quantity
from plantsim.parts.trace import Trace, balance_error
from plantsim.physics.water import Water
from plantsim.site.clock import column

if TYPE_CHECKING:
    from plantsim.weather import Weather


FREEZING = {"freeze_risk_hours": Quantity("Risk of freezing", "h")}


def freezing(what: str, hours: Array, remedy: str) -> str:
    whole = math.ceil(hours.sum())
    return f"{what} was cold enough to freeze for {whole} hours. The model keeps it liquid. {remedy}."


class SolverKeys(Section):
    substeps_per_hour: int = setting(
        2, "", "Least number of steps an hour; more are taken as needed", ge=1, le=3600
    )
    tolerance_k: float = setting(0.3, "K", "Error allowed in one step", ge=0.001, le=0.4)


class SolvedDesign(PartDesign):
    solver: SolverKeys


class Circuit(NamedTuple):
    """Water that leaves the tank from one layer and enters another: `scale` × `term` kg/s.

    Its heat is not its business. Whoever heats or cools it gives or takes that heat at `enters`.
    """

    term: int
    scale: float
    leaves: int
    enters: int


@dataclass
class TankPorts:
    """The tank, as other parts see it."""

    water: Water
    layers: range  # bodies, from the bottom up
    limit: float  # K
    circuits: list[Circuit] = field(default_factory=list)
    steers_loop: bool = False  # A valve senses the top, and turns the loop's heat away from the tank.

    def layer_at(self, height: float) -> int:
        """For a height from 0 to 1. One on a face between two layers belongs to the lower."""
        return self.layers[max(int(np.ceil(height * len(self.layers) - 1e-9)) - 1, 0)]


@dataclass
class Stream:
    """The collector loop, which holds no heat. The collector sets the last three, which are terms.

    A part that takes heat from the stream takes it from `sink`, and puts a new `enthalpy` in place.
    """

    fluid: Water
    inlet: int  # the body at the temperature of the collector's inlet
    sink: int  # the body that gets the loop's heat
    volume_flow: Any  # m³/s while the pump runs
    pump_power: float = 0.0  # W
    running: int = OUTSIDE  # share of the time
    mass_flow: int = OUTSIDE  # kg/s while it runs
    enthalpy: int = OUTSIDE  # J/kg, after the parts that were wired so far


class Plant(Wiring):
    """The network of one run, and what its parts share. A plant with no collector has no tank or loop.

    Unless it `explains`, nobody reads the warnings, the energy diagram or the parts' `details`.
    """

    tank: TankPorts
    loop: Stream

    def __init__(self, weather: "Weather", explains: bool = True, left_out: Container[str] = ()) -> None:
        super().__init__(left_out)
        self.weather, self.explains = weather, explains
        self.air = column(weather, "temp_air") + ZERO_C


class HeatPart(Part):
    """A part on the engine. `engine/network.py` says how its equations are written.

    Its `details` are columns that draws and searches seldom read. Unless the plant `explains`, the ledger
    lacks them, so no `report` may then read them, and none need give them.
    """

    details: ClassVar[tuple[str, ...]] = ()

    def require(self, weather: "Weather") -> None:
        """Refuse weather that lacks what this part needs."""

    def wire(self, plant: Plant) -> None:
        """Declare bodies, flows and results, and add the functions that work them out."""
        raise NotImplementedError

    def close(self, plant: Plant) -> None:
        """Likewise, for what depends on parts that are wired later. The last part closes first."""

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        """What the part adds to the ledger's `columns`. Where two parts give one name, they are added.

        The last part reports first. A column that no part lists in its `quantities` stays out of the result.
        """
        return Trace({})


def run_heat(
    design: SolvedDesign,
    parts: list[HeatPart],
    weather: "Weather",
    state: Any = None,
    read: Container[str] | None = None,
) -> Trace:
    """With `read`, the trace may lack all other columns, the warnings and the state."""
    for part in parts:
        part.require(weather)
    details = {"balance_error_kwh"}.union(*(part.details for part in parts))
    explains = read is None or any(name in read for name in details)
    plant = Plant(weather, explains, () if explains else details)
    for part in parts:
        part.wire(plant)
    for part in reversed(parts):
        part.close(plant)
    plant.start(state)
    seconds = np.full(len(plant.air), float(weather.step_seconds))
    try:
        columns = plant.run(seconds, HOUR / design.solver.substeps_per_hour, design.solver.tolerance_k)
    except TooStiff as error:
        raise InputError(
            f"{design.name} changes too fast to be solved at {weather.data.index[error.row]}.",
            "Raise solver.tolerance_k, or the smallest store, such as tank.volume_l or still.basin_m2.",
        ) from None
    whole = Trace(columns, tuple(plant.arrows.values()))
    for part in reversed(parts):
        own = part.report(plant, columns)
        for name, values in own.columns.items():
            combine = np.maximum if name == "freeze_risk_hours" else np.add
            columns[name] = combine(columns[name], values) if name in columns else values
        whole.flows = (*own.flows, *whole.flows)
        whole.warnings = own.warnings + whole.warnings
        whole.figures |= own.figures
    if explains:
        whole.state = plant.state() | plant.beside_the_state()
        columns["balance_error_kwh"] = balance_error(columns, whole.flows)
    return whole
