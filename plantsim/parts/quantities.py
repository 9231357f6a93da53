"""The glossary of results: each name's label, unit, and how rows combine into hours, days and totals."""

from dataclasses import dataclass
from typing import Literal

Combine = Literal["sum", "mean", "max", "min", "ratio", "none"]


@dataclass(frozen=True)
class Quantity:
    """One result name.

    A "ratio" is worked out anew for every table, as the sum of the columns `of` over the sum of the
    columns `over` (those that the plant has), and is 0 where that is 0.
    "none" marks a figure that is not a column of the tables.
    `main` quantities are those that the terminal, comparisons and the top of a report show.
    """

    label: str
    unit: str
    combine: Combine = "sum"
    main: bool = False
    of: tuple[str, ...] = ()
    over: tuple[str, ...] = ()


def is_share(name: str) -> bool:
    """Whether a result is a fraction that people read in per cent."""
    return "." not in name and ("efficiency" in name or name.endswith(("fraction", "_of_return")))


def energy(label: str, main: bool = False) -> Quantity:
    return Quantity(label, "kWh", "sum", main)


def ratio(
    label: str, of: tuple[str, ...], over: tuple[str, ...], main: bool = False, unit: str = ""
) -> Quantity:
    return Quantity(label, unit, "ratio", main, of, over)


def figure(label: str, unit: str, main: bool = False) -> Quantity:
    """A single figure of a summary or an operating point."""
    return Quantity(label, unit, "none", main)


EVERY_RUN = {
    "incident_kwh": energy("Incident sunlight", main=True),
    "electricity_kwh": energy("DC electricity", main=True),
    "pump_kwh": energy("Pumps", main=True),
    "net_electricity_kwh": energy("Net electricity", main=True),
    "cell_efficiency": ratio("Cell efficiency", ("electricity_kwh",), ("cell_light_kwh",), main=True),
    "cell_temp_max_c": Quantity("Peak cell temperature", "°C", "max", main=True),
    "cell_temp_c": Quantity("Cell temperature", "°C", "mean"),
    "cell_light_kwh": energy("Light on the cells"),
    "temp_air_c": Quantity("Air temperature", "°C", "mean"),
    "balance_error_kwh": energy("Energy balance error"),
    "hours": Quantity("Duration", "h"),
    "aperture_m2": figure("Aperture", "m²"),
    "area_m2": figure("Area of all collectors and PV", "m²"),
}

EVERY_POINT = {
    "electricity_w": figure("Electricity", "W", main=True),
    "heat_w": figure("Heat", "W", main=True),
    "cell_temp_mean_c": figure("Mean cell temperature", "°C", main=True),
    "irradiance_w_m2": figure("Irradiance", "W/m²"),
    "incident_w": figure("Incident sunlight", "W"),
    "cell_light_w": figure("Light on the cells", "W"),
    "inlet_temp_c": figure("Inlet temperature", "°C"),
    "outlet_temp_c": figure("Outlet temperature", "°C", main=True),
    "balance_error_w": figure("Energy balance error", "W"),
}
