"""The log of a collector or a field, put in the form that drives a model.

A rig's log has `time_s` and one collector, and is expected to be tidy: a bad row is refused. A plant's log
has stamps, or is of a whole field: its bad rows are skipped and counted.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import DAY, HOUR, ZERO_C, Array, Mask, Whole
from plantsim.physics.surroundings import DEFAULT_WIND
from plantsim.physics.water import DENSITY, HEAT_CAPACITY, Water, liquid_column
from plantsim.tables.fields import Field, LogSource, LogTable, lacking, read_log
from plantsim.tables.notes import Log
from plantsim.tables.numbers import is_error, to_number
from plantsim.tables.stamps import MARKS
from plantsim.tables.times import TIME_NAMES
from plantsim.tables.units import LIGHT, MASS_FLOW, POWER, SPEED, TEMPERATURE, VOLUME_FLOW
from plantsim.weather.quantities import recognise
from plantsim.weather.record import Options
from plantsim.weather.sun import sun_position

MOST_ROWS = 1_000_000
GAP_STEPS = 5  # A pause of more than this many usual steps starts a new stretch.
# Assumed, for a plant's log. The flows are in kg/s for each m² of collector.
IDLE_SHARE, IDLE_FLOW = 0.02, 2e-5  # The pump is off below this share of its high flow, or below this flow.
WILD, USUAL_FLOW, FULL_SUN = 10.0, 0.02, 1000.0  # A value is wild at this many times what is usual.

_FLOW = MASS_FLOW | VOLUME_FLOW


def _as_in_weather(name: str, heading: str) -> bool:
    """In a collector's log, "T_out" and "temp" are not the air's."""
    is_clear = name != "temp_air" or any(word in heading.lower() for word in ("air", "amb"))
    return is_clear and (recognise(heading) or ("",))[0] == name


FIELDS = {
    "time_s": Field("s", {"s": (1, 0)}, -1e12, 1e12),
    "poa_global": Field("W/m²", LIGHT, -100, 2000),
    "poa_diffuse": Field("W/m²", LIGHT, -100, 2000),
    "dni": Field("W/m²", LIGHT, -100, 1500),
    "aoi": Field("degrees", {"": (1, 0), "grad": (1, 0), "rad": (180 / np.pi, 0)}, 0, 180),
    "temp_air": Field("°C", TEMPERATURE, -90, 70),
    "inlet_temp_c": Field("°C", TEMPERATURE, -40, 180),
    "outlet_temp_c": Field("°C", TEMPERATURE, -40, 250),
    "flow_kg_s": Field("kg/s", _FLOW, -0.001, 10),
    "flow_l_h": Field("L/h", _FLOW),
    "wind_speed": Field("m/s", SPEED, 0, 90),
    "relative_humidity": Field("%", {"percent": (1, 0), "fraction": (100, 0)}, 0, 110),
    "heat_w": Field("W", POWER, -1e6, 1e6),
    "electricity_w": Field("W", POWER, -1e6, 1e6),
}
FIELDS = {name: field._replace(is_named=partial(_as_in_weather, name)) for name, field in FIELDS.items()}
COLUMN_NAMES = (*FIELDS, *TIME_NAMES)
MEASURED = ("heat_w", "electricity_w")
_OPTIONAL = ("wind_speed", "relative_humidity")


class Logged(NamedTuple):
    """What was logged."""

    is_field: bool
    area_m2: float
    fluid: Water


@dataclass
class CollectorLog:
    """The rows that can be used, in order of time."""

    name: str
    time: Array  # s; for stamps, since 1970 on the site's standard time
    has_stamps: bool
    conditions: dict[str, Array]  # as `Collector.replay` takes them
    measured: dict[str, Array]  # W; NaN in the rows that are not scored
    seconds: Array  # that each row counts for in a sum
    skipped: int
    needs_fluid: bool  # whether a flow or the heat was worked out with the fluid's properties
    warnings: list[str]

    @property
    def days(self) -> Whole:
        return ((self.time if self.has_stamps else self.time - self.time[0]) // DAY).astype(np.int64)


def read_collector_log(source: LogSource, subject: Logged, options: Options) -> CollectorLog:
    notes = Log()
    log = read_log(source, FIELDS, options.column, notes)
    names, is_rig = _needed(log, options), not (subject.is_field or log.has_stamps)
    name, count = log.table.name, len(log.table)
    if not 2 <= count <= MOST_ROWS:
        raise InputError(f"{name} has {count:,} row(s).", f"Give a log of 2 to {MOST_ROWS:,}.", file=name)
    if log.table.left_out:
        notes.warn(f"{len(log.table.left_out)} row(s) of {name} hold no data and were passed over.")
    time, order, step = _times(log, options, is_rig, notes)
    columns = {key: _values(log, key, step, is_rig, notes) for key in names}
    needs_fluid = _flow_and_heat(log, columns, subject.fluid)
    columns = {
        key: values
        for key, values in columns.items()
        if key not in (*_OPTIONAL, *MEASURED) or not np.isnan(values).all()
    }
    if not columns.keys() & MEASURED:
        raise lacking(log, "no measured output to score: heat_w, outlet_temp_c or electricity_w", "heat_w")
    if is_rig:
        _refuse_bad_rows(log, columns)
    else:
        _blank_bad_values(log, columns, subject.area_m2)
    columns = {key: values[order] for key, values in columns.items()}
    measured = {key: columns.pop(key, np.full(len(time), np.nan)) for key in MEASURED}
    kept = _usable(log, columns, order, time, notes)
    seconds, time = _intervals(time, step)[0][kept], time[kept]
    columns, measured = ({key: values[kept] for key, values in each.items()} for each in (columns, measured))
    for key, values in measured.items():
        if 0 < (empty := np.isnan(values).sum()) < len(values):
            notes.warn(f"{key} is empty or wild in {empty} row(s), which are left out of its score.")
    if not is_rig:
        flow = columns["flow_kg_s"]
        idle = flow < max(IDLE_SHARE * np.percentile(flow, 99), IDLE_FLOW * subject.area_m2)
        flow[idle], measured["heat_w"][idle] = 0.0, np.nan
        if idle.all():
            notes.warn("The pump never runs in this log, so no heat is scored. Check the flow's unit.")
    columns["seconds"], pauses = _intervals(time, step)
    columns["starts"] = np.concatenate(([1.0], pauses))
    if pauses.any():
        first = log.table.where(order[kept][pauses.argmax() + 1])
        notes.warn(
            f"The log pauses {pauses.sum()} time(s), first before {first}. "
            "After each pause the collector starts again from a steady state."
        )
    _complete(columns, notes)
    if log.has_stamps and options.site:
        _add_the_sun(columns, time + step / 2, step, options, notes)
    skipped = count - len(time)
    return CollectorLog(
        name, time, log.has_stamps, columns, measured, seconds, skipped, needs_fluid, notes.warnings
    )


def _needed(log: LogTable, options: Options) -> list[str]:
    """The columns to read. One that only stands in for another is left alone where the other is there."""
    if "time_s" not in log and not log.has_stamps:
        raise lacking(log, "no time: neither time_s in seconds, nor dates and times", "time")
    flow = "flow_l_h" if "flow_l_h" in log and "flow_kg_s" not in log else "flow_kg_s"
    names = ["poa_global", "temp_air", "inlet_temp_c", flow]
    if not (log.has_stamps and options.site):
        if log.has_stamps and "aoi" not in log:
            raise InputError(
                f"{log.table.name} has no angle of incidence (aoi).",
                "Give --site LAT,LON,UTC_OFFSET, so that it can be worked out from the stamps.",
                file=log.table.name,
            )
        names += ["aoi", *([] if "dni" in log else ["poa_diffuse"])]
    for name in (name for name in names if name not in log):
        raise lacking(log, f"0 columns named {name}", name)
    spare = {"dni": "poa_diffuse", "outlet_temp_c": "heat_w"}
    names += [name for name, better in spare.items() if better not in log]
    return [
        name for name in dict.fromkeys([*names, "poa_diffuse", "aoi", *_OPTIONAL, *MEASURED]) if name in log
    ]


def _times(log: LogTable, options: Options, is_rig: bool, notes: Log) -> tuple[Array, Whole, float]:
    """The times in order, the rows that they belong to, and the usual step. A stamp is its row's start."""
    where, marks = log.table.where, None
    if log.has_stamps:
        seconds, zone, marks = log.stamps(options.time_zone, options.date_order, notes)
        lead = options.site.utc_offset - zone if options.site and zone is not None else 0.0
        time, order = np.unique(seconds + lead * HOUR + options.shift_minutes * 60, return_index=True)
    else:
        time = _values(log, "time_s", 1.0, True, notes)
        _refuse_bad_rows(log, {"time_s": time})
        order = np.arange(len(time))
        for row in np.flatnonzero(np.diff(time) < 1e-3)[:1]:
            raise InputError(
                f"time_s goes from {time[row]:g} to {time[row + 1]:g}. It must rise; sort the log, or "
                "replay each day by itself.",
                at=where(row + 1),
            )
    if repeats := len(log.table) - len(time):
        notes.warn(f"{repeats} row(s) repeat an earlier row's time, and were skipped.")
    step = float(np.median(np.diff(time))) if len(time) > 1 else np.inf
    if step > HOUR:
        remedy = "Give each row its time of day" if log.has_stamps else "Give time_s in seconds"
        raise InputError(f"rows are {step:g} s apart. {remedy}, at most an hour apart.", at=where(1))
    if log.has_stamps:
        time = time + (MARKS[options.stamps or marks or "start"] - 0.5) * step
    return time, order, step


def _values(log: LogTable, name: str, step: float, is_rig: bool, notes: Log) -> Array:
    table = log.table
    if is_rig:
        for cell in dict.fromkeys(cells := table.texts(name)):
            if not is_error(cell) and all(to_number(cell, mark) is None for mark in ".,"):
                raise InputError(
                    f"{name} holds '{printable(cell)}', which is not a number.",
                    "Correct it, or remove the row.",
                    at=table.where(cells.index(cell)),
                )
        values = table.numbers(name) if name in MEASURED else table.numbers(name, "remove the row")
        for row in [] if name in MEASURED else table.errors(name)[:1]:
            raise InputError(
                f"{name} is the error value '{printable(table.texts(name)[row])}'.",
                "Correct it, or remove the row.",
                at=table.where(row),
            )
    else:
        values = table.readings(name, notes)
        middle = np.nanmedian(values) if np.isfinite(values).any() else np.nan
        if FIELDS[name].units is TEMPERATURE and log.units[name] in ("", "c") and 200 < middle < 500:
            log.units[name] = "k"
            notes.warn(f"{name} is typically {middle:.0f}, so it was read as kelvin.")
        if name == "relative_humidity" and not log.units[name] and middle <= 1.1:
            log.units[name] = "fraction"
    if name == "flow_l_h":
        log.units[name] = log.units[name] or "lh"
    return log.converted(name, values, step)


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


def _refuse_bad_rows(log: LogTable, columns: dict[str, Array]) -> None:
    for name, values in columns.items():
        unit, _, low, high, _ = FIELDS[name]
        for row in np.flatnonzero((values < low) | (values > high))[:1]:
            field = " If this is the log of a whole field, add --array." if name == "flow_kg_s" else ""
            raise InputError(
                f"{name} is {values[row]:g}. It must be from {low:g} to {high:g} {unit}.{field}",
                at=log.table.where(row),
            )
        for row in np.flatnonzero(np.isnan(values) & (name not in (*MEASURED, "outlet_temp_c")))[:1]:
            raise InputError(f"{name} is empty.", "Fill it in, or remove the row.", at=log.table.where(row))
    columns.pop("outlet_temp_c", None)


def _blank_bad_values(log: LogTable, columns: dict[str, Array], area: float) -> None:
    """Make NaN of what cannot be right. A column that is mostly so has the wrong unit, and is refused."""
    for name, values in columns.items():
        unit, _, low, high, _ = FIELDS[name]
        known = values[np.isfinite(values)]
        if name in ("flow_kg_s", *MEASURED):
            usual = area * (USUAL_FLOW if name == "flow_kg_s" else FULL_SUN / 2)
            high = WILD * max(np.percentile(np.abs(known), 95) if len(known) else 0.0, usual)
            low = -high / (WILD**2 if name == "flow_kg_s" else 1.0)
        elif name == "poa_diffuse":  # It is often a difference of two sensors, and is clipped.
            low = -FIELDS["dni"].high
        wrong = (values < low) | (values > high)
        if 2 * wrong.sum() > len(known):
            raise InputError(
                f"{name} is {values[wrong][0]:g}, and in most rows it is outside {low:g} to {high:g} {unit}.",
                f"Give its unit with --column {name}=HEADER:UNIT.",
                at=log.table.where(int(wrong.argmax())),
            )
        values[wrong] = np.nan
    if "outlet_temp_c" in columns:
        columns["heat_w"][np.isnan(columns.pop("outlet_temp_c"))] = np.nan


def _usable(log: LogTable, columns: dict[str, Array], order: Whole, time: Array, notes: Log) -> Mask:
    """The rows that have every condition. The wind and the humidity matter little, and are interpolated."""
    missing = {name: np.isnan(values) for name, values in columns.items()}
    bad = np.any([rows for name, rows in missing.items() if name not in _OPTIONAL], axis=0)
    for name in (name for name in _OPTIONAL if name in columns):
        if (count := (missing[name] & ~bad).sum()) and not missing[name].all():
            columns[name] = np.interp(time, time[~missing[name]], columns[name][~missing[name]])
            notes.warn(f"{name} is empty or out of range in {count} row(s), and was interpolated.")
    if bad.any():
        worst = max(missing.keys() - _OPTIONAL, key=lambda name: (missing[name].sum(), name))
        problem = f"{worst} is empty or out of range in {missing[worst].sum():,} row(s)"
        first = log.table.where(order[missing[worst].argmax()])
        if (~bad).sum() < 2:
            raise InputError(f"{first}: {problem}, which leaves nothing to replay.", "Check that column.")
        notes.warn(f"{bad.sum():,} of {len(bad):,} rows were skipped. For one, {problem}, first at {first}.")
    return ~bad


def _complete(columns: dict[str, Array], notes: Log) -> None:
    """Assume what is absent, and clip what sensors commonly get a little wrong."""
    if "wind_speed" not in columns:
        columns["wind_speed"] = np.full(len(columns["seconds"]), DEFAULT_WIND)
        notes.warn(f"The log has no wind_speed, so {DEFAULT_WIND:g} m/s is assumed.")
    if "relative_humidity" not in columns:
        notes.warn("The log has no relative_humidity, so the sky's temperature follows the air's alone.")
    if not columns.keys() & {"poa_diffuse", "dni"}:
        notes.warn("The log has neither poa_diffuse nor dni, so the diffuse light is estimated.")
    for name, high, fault in (
        ("poa_global", np.inf, "below zero"),
        ("poa_diffuse", np.maximum(columns["poa_global"], 0.0), "below zero or above poa_global"),
        ("flow_kg_s", np.inf, "below zero"),
    ):
        if name in columns:
            clipped = np.clip(columns[name], 0.0, high)
            if count := int((clipped != columns[name]).sum()):
                notes.warn(f"{name} is {fault} in {count} row(s), and was clipped.")
            columns[name] = clipped


def _add_the_sun(
    columns: dict[str, Array], middles: Array, step: float, options: Options, notes: Log
) -> None:
    site = options.site
    assert site is not None
    sun = sun_position(site, middles - site.utc_offset * HOUR, step)
    columns |= {"solar_zenith": sun["apparent_zenith"], "solar_azimuth": sun["azimuth"]}
    columns |= {"dni_extra": sun["dni_extra"], "latitude": np.full(len(middles), site.latitude)}
    light = columns["poa_global"]
    if ((light > 50) & (sun["zenith"] > 92)).sum() > 0.01 * (light > 50).sum():
        notes.warn(
            "The log has daylight while the sun is down, so the angles are wrong. Check --site, and name the "
            "stamps' clock with --time-zone."
        )


def _intervals(time: Array, usual: float) -> tuple[Array, Mask]:
    """How long each row holds (halfway to each neighbour), and which steps are pauses."""
    steps = np.diff(time)
    pauses = steps > GAP_STEPS * usual
    steps = np.concatenate(([usual], np.where(pauses, usual, steps), [usual]))
    return (steps[:-1] + steps[1:]) / 2, pauses
