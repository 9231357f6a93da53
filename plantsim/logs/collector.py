"""The log of a collector or a field, put in the form that drives a model."""

from functools import partial
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, ZERO_C, Array
from plantsim.logs.rows import (
    ELECTRICITY,
    HEAT,
    OPTIONAL,
    SHARED_FIELDS,
    LogRows,
    RigLog,
    as_in_weather,
    without_empty,
)
from plantsim.physics.water import DENSITY, HEAT_CAPACITY, Water, liquid_column
from plantsim.tables.fields import Field, LogSource, LogTable, lacking
from plantsim.tables.units import LIGHT, MASS_FLOW, POWER, TEMPERATURE, VOLUME_FLOW
from plantsim.weather.record import Options
from plantsim.weather.sun import sun_position

# Assumed, for a plant's log. The flows are in kg/s for each m² of collector.
IDLE_SHARE, IDLE_FLOW = 0.02, 2e-5  # The pump is off below this share of its high flow, or below this flow.
WILD, USUAL_FLOW, FULL_SUN = 10.0, 0.02, 1000.0  # A value is wild at this many times what is usual.

_FLOW = MASS_FLOW | VOLUME_FLOW
_OWN = {
    "poa_global": Field("W/m²", LIGHT, -100, 2000),
    "poa_diffuse": Field("W/m²", LIGHT, -100, 2000),
    "dni": Field("W/m²", LIGHT, -100, 1500),
    "aoi": Field("degrees", {"": (1, 0), "grad": (1, 0), "rad": (180 / np.pi, 0)}, 0, 180),
    "inlet_temp_c": Field("°C", TEMPERATURE, -40, 180),
    "outlet_temp_c": Field("°C", TEMPERATURE, -40, 250),
    "flow_kg_s": Field("kg/s", _FLOW, -0.001, 10),
    "flow_l_h": Field("L/h", _FLOW),
    "relative_humidity": Field("%", {"percent": (1, 0), "fraction": (100, 0)}, 0, 110),
    "heat_w": Field("W", POWER, -1e6, 1e6, is_result=True),
    "electricity_w": Field("W", POWER, -1e6, 1e6, is_result=True),
}
FIELDS = SHARED_FIELDS | {
    name: field._replace(is_named=partial(as_in_weather, name)) for name, field in _OWN.items()
}
_MEASURED = (HEAT.name, ELECTRICITY.name)


class Logged(NamedTuple):
    """What was logged."""

    is_field: bool
    area_m2: float
    fluid: Water
    concentrates: bool = False  # It then takes the beam alone, and holds no heat.


def read_collector_log(source: LogSource, subject: Logged, options: Options) -> RigLog:
    rows = LogRows(source, FIELDS, options, subject.is_field)
    columns = rows.read(_needed(rows, subject.concentrates))
    needs_fluid = _flow_and_heat(rows.log, columns, subject.fluid)
    columns = without_empty(columns, (*OPTIONAL, *_MEASURED))
    if not columns.keys() & _MEASURED:
        raise lacking(
            rows.log, "no measured output to score: heat_w, outlet_temp_c or electricity_w", "heat_w"
        )
    if rows.is_rig:
        rows.refuse_bad(columns, may_be_empty=["outlet_temp_c"])
    else:
        for name, values in columns.items():
            rows.blank_bad(name, values, _limits(name, values, subject.area_m2))
    if "outlet_temp_c" in columns:
        columns.get("heat_w", np.empty(len(rows.log.table)))[np.isnan(columns.pop("outlet_temp_c"))] = np.nan
    restart = "" if subject.concentrates else "the collector starts again from a steady state"
    log = rows.finish(columns, (HEAT, ELECTRICITY), restart)
    log.needs_fluid, conditions = needs_fluid, log.conditions
    if not rows.is_rig:
        flow = conditions["flow_kg_s"]
        idle = flow < max(IDLE_SHARE * np.percentile(flow, 99), IDLE_FLOW * subject.area_m2)
        flow[idle], log.measured[HEAT][idle] = 0.0, np.nan
        if idle.all():
            rows.notes.warn("The pump never runs in this log, so no heat is scored. Check the flow's unit.")
    if subject.concentrates:
        rows.clip(conditions, "dni")
    else:
        _complete(rows, conditions)
    rows.clip(conditions, "flow_kg_s")
    if log.has_stamps and options.site:
        _add_the_sun(rows, log, conditions["dni" if subject.concentrates else "poa_global"])
    return log


def _needed(rows: LogRows, concentrates: bool) -> list[str]:
    """The columns to read. One that only stands in for another is left alone where the other is there."""
    log = rows.log
    flow = "flow_l_h" if "flow_l_h" in log and "flow_kg_s" not in log else "flow_kg_s"
    names = ["dni" if concentrates else "poa_global", "temp_air", "inlet_temp_c", flow]
    if not (concentrates or (log.has_stamps and rows.options.site)):
        if log.has_stamps and "aoi" not in log:
            raise InputError(
                f"{rows.name} has no angle of incidence (aoi).",
                "Give --site LAT,LON,UTC_OFFSET, so that it can be worked out from the stamps.",
                file=rows.name,
            )
        names += ["aoi", *([] if "dni" in log else ["poa_diffuse"])]
    rows.need(*names)
    spare = {"dni": "poa_diffuse", "outlet_temp_c": "heat_w"}
    names += [name for name, better in spare.items() if better not in log]
    return list(
        dict.fromkeys([*names, "aoi", *(() if concentrates else ("poa_diffuse", *OPTIONAL)), *_MEASURED])
    )


def _flow_and_heat(log: LogTable, columns: dict[str, Array], fluid: Water) -> bool:
    """Work out the mass flow from a volume at the inlet, and the heat from the outlet's temperature."""
    name, inlet = "flow_l_h" if "flow_l_h" in columns else "flow_kg_s", columns["inlet_temp_c"]
    by_volume, by_outlet = log.units[name] in VOLUME_FLOW, "outlet_temp_c" in columns
    flow = columns.pop(name) * (liquid_column(fluid, inlet + ZERO_C, DENSITY) if by_volume else 1.0)
    columns["flow_kg_s"] = flow
    if by_outlet:
        outlet = columns["outlet_temp_c"]
        capacity = liquid_column(fluid, (inlet + outlet) / 2 + ZERO_C, HEAT_CAPACITY)
        columns["heat_w"] = flow * capacity * (outlet - inlet)
    return by_volume or by_outlet


def _limits(name: str, values: Array, area: float) -> tuple[float, float] | None:
    """Of a plant's column, where they are not its field's."""
    if name == "poa_diffuse":  # It is often a difference of two sensors, and is clipped.
        return -FIELDS["dni"].high, FIELDS[name].high
    if name not in ("flow_kg_s", *_MEASURED):
        return None
    known, usual = values[np.isfinite(values)], area * (USUAL_FLOW if name == "flow_kg_s" else FULL_SUN / 2)
    high = WILD * max(np.percentile(np.abs(known), 95) if len(known) else 0.0, usual)
    return -high / (WILD**2 if name == "flow_kg_s" else 1.0), high


def _complete(rows: LogRows, columns: dict[str, Array]) -> None:
    """Assume what a flat collector's log lacks, and clip its light."""
    rows.assume_wind(columns)
    if "relative_humidity" not in columns:
        rows.notes.warn("The log has no relative_humidity, so the sky's temperature follows the air's alone.")
    if not columns.keys() & {"poa_diffuse", "dni"}:
        rows.notes.warn("The log has neither poa_diffuse nor dni, so the diffuse light is estimated.")
    rows.clip(columns, "poa_global")
    rows.clip(columns, "poa_diffuse", columns["poa_global"], " or above poa_global")


def _add_the_sun(rows: LogRows, log: RigLog, light: Array) -> None:
    site, count = rows.options.site, len(log.time)
    assert site is not None
    sun = sun_position(site, log.time + rows.step / 2 - site.utc_offset * HOUR, rows.step)
    log.conditions |= {"solar_zenith": sun["apparent_zenith"], "solar_azimuth": sun["azimuth"]}
    log.conditions |= {"dni_extra": sun["dni_extra"], "latitude": np.full(count, site.latitude)}
    log.conditions["elevation"] = np.full(count, site.elevation)
    if ((light > 50) & (sun["zenith"] > 92)).sum() > 0.01 * (light > 50).sum():
        rows.notes.warn(
            "The log has daylight while the sun is down, so the angles are wrong. Check --site, and name the "
            "stamps' clock with --time-zone."
        )
