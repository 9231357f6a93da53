"""One steady operating point of a part of a design."""

import datetime
import inspect
from collections.abc import Mapping
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.designs.loading import DEFAULT_DESIGN, DesignSource, load_design
from plantsim.parts.quantities import Quantity, figure
from plantsim.parts.trace import Steady
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_warnings
from plantsim.plants.registry import kind_named
from plantsim.studies.folder import first_state
from plantsim.studies.result import Figures
from plantsim.studies.state import State
from plantsim.studies.weather_choice import WeatherSource, weather_for
from plantsim.weather import Weather
from plantsim.weather.period import row_at

# Each condition, with its lowest and highest value.
CONDITIONS: dict[str, tuple[Quantity, float, float]] = {
    "irradiance": (figure("Irradiance", "W/m²"), 0.0, 2000.0),
    "temp_air": (figure("Air temperature", "°C"), -90.0, 70.0),
    "inlet": (figure("Inlet temperature", "°C"), 0.0, 180.0),
    "temp_cell": (figure("Cell temperature", "°C"), -200.0, 200.0),
    "aoi": (figure("Angle of incidence", "°"), 0.0, 90.0),
    "basin": (figure("Basin temperature", "°C"), 0.0, 100.0),
    "glass": (figure("Glass temperature", "°C"), 0.0, 100.0),
}


def point(
    design: DesignSource = DEFAULT_DESIGN,
    *,
    irradiance: float | None = None,
    temp_air: float | None = None,
    inlet: float | None = None,
    temp_cell: float | None = None,
    aoi: float | None = None,
    part: str = "collector",
    basin: float | None = None,
    glass: float | None = None,
    weather: WeatherSource | None = None,
    at: str | datetime.datetime | None = None,
) -> Figures:
    """Solve one part alone in a steady state, with no control and the flow as given.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    irradiance: the light on the collector, in W/m².
    temp_air: the air temperature, in °C.
    inlet: the inlet temperature, in °C.
    temp_cell: the cell temperature, in °C, for a module whose temperature can be given.
    aoi: the angle of incidence, in degrees.
    part: "collector", "still", "md" for membrane distillation, or "ro" for reverse osmosis.
    basin, glass: the temperatures of the still's lowest basin and of its glass, in °C.
    at: a time such as "07-09 12:00". The concentrator's conditions are then those of a run at that time.
    weather: that run's weather, as for `simulate`.

    Returns a mapping of result names to values. Each condition that is left out has a default.

    >>> outlet = plantsim.point("lcpv-new", irradiance=900, inlet=40)["outlet_temp_c"]
    """
    state = first_state(design) if at is not None and weather is None else None
    design, part = load_design(design), str(part).strip().lower()
    kind = kind_named(design.kind)
    given = {
        "irradiance": irradiance,
        "temp_air": temp_air,
        "inlet": inlet,
        "temp_cell": temp_cell,
        "aoi": aoi,
        "basin": basin,
        "glass": glass,
    }
    conditions = checked_conditions(
        design.kind, {name: value for name, value in given.items() if value is not None}, part
    )
    if at is not None:
        for name in [*map(_flag, conditions), *([f"--part {part}"] if part != "collector" else [])]:
            raise InputError(
                f"{name} does not go with --at, which takes the collector's conditions from a run.",
                "Leave out one of them.",
                key="--at",
            )
        steady = _in_run(design, weather_for(design, weather), at, state)
    elif weather is not None:
        raise InputError("Weather needs the time to show.", 'Add --at, as in --at "07-09 12:00".', key="--at")
    else:
        steady = kind.points[part].points[part](design, **conditions)
    quantities = {**kind.quantities, **kind.points[part].quantities, "time": figure("Time", "")}
    warnings = idle_warnings(design, besides=kind.points[part]) + steady.warnings
    return Figures(design, steady.values | {"warnings": warnings}, quantities, steady.curves, part)


def _in_run(design: Design, weather: Weather, at: object, state: State | None) -> Steady:
    row = row_at(
        weather.data.index, weather.step_seconds, at, weather.name, weather._typical, weather._date_order
    )
    steady = design.collector.point_in_run(weather.rows(slice(row + 1)), state.stores if state else None)
    if steady is None:
        raise InputError(
            f"--at shows the segments of a concentrator, and {design.name} is a {design.kind} design.",
            "Read that hour in the hourly table of `plantsim run --out DIR`.",
            key="--at",
        )
    steady.values = {"time": weather.data.index[row].isoformat()} | steady.values
    steady.warnings += weather.warnings
    return steady


def checked_conditions(kind: str, given: Mapping[str, Any], part: str = "collector") -> dict[str, float]:
    solvers = kind_named(kind).points
    if part not in solvers:
        raise InputError(
            f"--part {printable(part)} is not one that a {kind} design has.",
            f"Use {' or '.join(solvers)}.",
            key="--part",
        )
    applying = [
        name for name in inspect.signature(solvers[part].points[part]).parameters if name in CONDITIONS
    ]
    what = f"a {kind} design" if part == "collector" else f"--part {part}"
    for name, value in given.items():
        if name not in applying:
            raise InputError(
                f"{_flag(name)} does not apply to {what}. It takes "
                f"{', '.join(map(_flag, applying)) or 'only keys of the design, with --set'}.",
                key=_flag(name),
            )
        quantity, low, high = CONDITIONS[name]
        if isinstance(value, str | bool) or not low <= value <= high:
            raise InputError(
                f"{_flag(name)} {value} cannot be used.",
                f"Give {low:g} to {high:g} {quantity.unit}.",
                key=_flag(name),
            )
    return {name: float(value) for name, value in given.items()}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
