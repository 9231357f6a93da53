"""One steady operating point of a part of a design."""

import inspect
from collections.abc import Mapping
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.designs.loading import DEFAULT_DESIGN, DesignSource, load_design
from plantsim.parts.quantities import Quantity, figure
from plantsim.plants.idle import idle_warnings
from plantsim.plants.registry import kind_named
from plantsim.studies.result import Figures

# Each condition, with its lowest and highest value.
CONDITIONS: dict[str, tuple[Quantity, float, float]] = {
    "irradiance": (figure("Irradiance", "W/m²"), 0.0, 2000.0),
    "temp_air": (figure("Air temperature", "°C"), -90.0, 70.0),
    "inlet": (figure("Inlet temperature", "°C"), 0.0, 180.0),
    "temp_cell": (figure("Cell temperature", "°C"), -200.0, 200.0),
    "aoi": (figure("Angle of incidence", "°"), 0.0, 90.0),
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
) -> Figures:
    """Solve one part alone in a steady state, with no control and the flow as given.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    irradiance: the light on the collector, in W/m².
    temp_air: the air temperature, in °C.
    inlet: the inlet temperature, in °C.
    temp_cell: the cell temperature, in °C, for a module whose temperature can be given.
    aoi: the angle of incidence, in degrees.
    part: "collector", "md" for membrane distillation, or "ro" for reverse osmosis.

    Returns a mapping of result names to values. Each condition that is left out has a default.

    >>> outlet = plantsim.point("lcpv-new", irradiance=900, inlet=40)["outlet_temp_c"]
    """
    design, part = load_design(design), str(part).strip().lower()
    kind = kind_named(design.kind)
    given = {
        "irradiance": irradiance,
        "temp_air": temp_air,
        "inlet": inlet,
        "temp_cell": temp_cell,
        "aoi": aoi,
    }
    conditions = checked_conditions(
        design.kind, {name: value for name, value in given.items() if value is not None}, part
    )
    steady = kind.points[part].points[part](design, **conditions)
    quantities = {**kind.quantities, **kind.points[part].quantities}
    warnings = idle_warnings(design, besides=kind.points[part]) + steady.warnings
    return Figures(design, steady.values | {"warnings": warnings}, quantities, steady.curves, part)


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
