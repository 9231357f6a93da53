"""Drive a part of a design with its log, and score it against what was measured."""

import pkgutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import DAY, HOUR, Array
from plantsim.designs.loading import DesignSource, load_design
from plantsim.logs.rows import OUTPUTS, Measured, RigLog
from plantsim.parts.quantities import Quantity, figure
from plantsim.parts.rig import Rig
from plantsim.parts.trace import Curve
from plantsim.plants.design import Design
from plantsim.plants.registry import KINDS, kind_named
from plantsim.studies.result import Figures
from plantsim.tables.fields import LogSource
from plantsim.tables.times import TIME_NAMES
from plantsim.weather import Site
from plantsim.weather.read import reading_options
from plantsim.weather.record import Options

MISMATCH = 1.7  # Outputs that differ by this factor are not of the same number of collectors.


def score_names(output: Measured) -> dict[str, Quantity]:
    label, unit = output.label, output.error_unit
    names = {
        output.error("rmse"): figure(f"{label}, root mean square error", unit, main=True),
        output.error("bias"): figure(f"{label}, modelled less measured", unit, main=True),
    }
    if output.total:
        names[output.total] = figure(f"{label}, modelled", output.total_unit, main=True)
        names[f"measured_{output.total}"] = figure(f"{label}, measured", output.total_unit, main=True)
        names[output.total_error] = figure(f"{label}, error of the total", "")
    return names


SCORES = {name: quantity for output in OUTPUTS for name, quantity in score_names(output).items()}
SAME = {"heat_model_kwh": "heat_kwh", "heat_measured_kwh": "measured_heat_kwh"}
QUANTITIES = {
    **SCORES,
    **{name: replace(SCORES[other], main=False) for name, other in SAME.items()},
    **{each.name: figure(f"{each.label}, modelled", each.unit) for each in OUTPUTS},
    **{f"measured_{each.name}": figure(f"{each.label}, measured", each.unit) for each in OUTPUTS},
    "rows": figure("Rows", ""),
    "rows_skipped": figure("Rows skipped", ""),
    "hours": figure("Duration", "h"),
    "series": figure("Modelled and measured, row by row", ""),
    "daily": figure("Day by day", ""),
    "monthly": figure("Month by month", ""),
    "time_s": figure("Time", "s"),
}

Outputs = Mapping[Measured, Array]


def replay(
    design: DesignSource,
    log: LogSource,
    *,
    array: bool = False,
    part: str | None = None,
    column: str | Sequence[str] | Mapping[str, str] | None = None,
    site: Site | Sequence[float] | str | None = None,
    time_zone: str | None = None,
    stamps: str | None = None,
    date_order: str | None = None,
    shift_minutes: float | None = None,
) -> Figures:
    """Run a design's collector or still through a measured log, and score it against the measurements.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    log: a CSV or xlsx file, or a DataFrame. It has the time, the weather and what was measured, under the
        names in docs/logs.md.
    array: whether the log is of the whole field, and not of one collector.
    part: "collector" or "still". By default the log's columns tell.
    column, site, time_zone, stamps, date_order, shift_minutes: as for `read_weather`.

    Returns a mapping of result names to values. A bias is modelled less measured. Scores and sums cover the
    rows that have a measurement.

    >>> scores = plantsim.replay("solar-heater", "log.csv", site=(47.05, 15.44, 1))
    """
    design = load_design(design)
    clock = {"time_zone": time_zone, "stamps": stamps, "date_order": date_order}
    reading = {"column": column, "site": site, "shift_minutes": shift_minutes, **clock}
    part = part_of(design, log, part, reading)
    rig = rig_of(design, part, array)
    read = log_for(rig, log, reading)
    ours = rig.run(read)
    figures: dict[str, Any] = scores(ours, read.measured, read.seconds)
    figures |= {"rows": len(read.time), "rows_skipped": read.skipped}
    figures["hours"] = float(read.seconds.sum() / HOUR)
    table: dict[str, Any] = {"time_s": read.time}
    if read.has_stamps:
        moments = read.time.astype("datetime64[s]")
        table = {"time": moments.astype(str), "time_s": read.time - read.time[0]}
        figures["daily"] = _totals(ours, read, "day", moments.astype("datetime64[D]"))
        figures["monthly"] = _totals(ours, read, "month", moments.astype("datetime64[M]"))
    for each, measured in read.measured.items():
        table |= {each.name: ours[each], f"measured_{each.name}": measured}
    figures["series"] = [
        {name: None if value != value else value for name, value in zip(table, row, strict=True)}
        for row in zip(*(values.tolist() for values in table.values()), strict=True)
    ]
    figures["warnings"] = [*mismatch(rig, read, ours), *read.warnings, *rig.warnings(read)]
    return Figures(design, figures, QUANTITIES, curves(read, {"Modelled": ours}), part)


def rig_of(design: Design, part: str, whole: bool) -> Rig:
    rig: Rig = pkgutil.resolve_name(kind_named(design.kind).rigs[part])(design, whole)
    return rig


def part_of(design: Design, source: LogSource, asked: str | None, reading: Mapping[str, Any]) -> str:
    """The name of the part that a log is of: the first that can have one, unless another claims it."""
    names = list(kind_named(design.kind).rigs)
    if not names:
        able = ", ".join(name for name in KINDS if kind_named(name).rigs)
        raise InputError(
            f"{design.name} is a {design.kind} design, which cannot be driven by a log.",
            f"Use a design of one of the kinds {able}; `plantsim designs` lists them.",
        )
    if asked is not None:
        if (name := str(asked).strip().lower()) not in names:
            raise InputError(
                f"--part {printable(asked)} is not one that a log can drive in a {design.kind} design.",
                f"Use {' or '.join(names)}.",
                key="--part",
            )
        return name
    rigs = {name: rig_of(design, name, False) for name in names}
    options = _options(design, reading, [column for rig in rigs.values() for column in rig.columns])
    return next((name for name in names[1:] if rigs[name].claims(source, options)), names[0])


def log_for(rig: Rig, source: LogSource, reading: Mapping[str, Any]) -> RigLog:
    return rig.read(source, _options(rig.design, reading, rig.columns))


def _options(design: Design, reading: Mapping[str, Any], columns: Collection[str]) -> Options:
    """The site is the design's, unless one is given."""
    site = design.weather.site if reading.get("site") is None else reading["site"]
    return reading_options(**{**reading, "site": site}, known=[*dict.fromkeys(columns), *TIME_NAMES])


def scores(ours: Outputs, measured: Outputs, seconds: Array) -> dict[str, float | None]:
    found: dict[str, float | None] = {name: None for each in measured for name in score_names(each)}
    for each, values in measured.items():
        if (scored := np.isfinite(values)).any():
            error = (ours[each] - values)[scored]
            found[each.error("rmse")] = float(np.sqrt(np.mean(error**2)))
            found[each.error("bias")] = float(np.mean(error))
        if each.total and not scored.any():
            found[each.total] = float(ours[each] @ seconds / each.per_total)
        elif each.total:
            model, real = (float(x[scored] @ seconds[scored] / each.per_total) for x in (ours[each], values))
            found[each.total], found[f"measured_{each.total}"] = model, real
            found[each.total_error] = model / real - 1 if real > 0 else None
    return found | {name: found[other] for name, other in SAME.items() if other in found}


def _totals(ours: Outputs, log: RigLog, label: str, periods: Any) -> list[dict[str, Any]]:
    """The sums of each day or month, or the bias of what has no sum, for the outputs that were measured."""
    names = [
        name
        for each, values in log.measured.items()
        if np.isfinite(values).any()
        for name in (
            (each.total, f"measured_{each.total}", each.total_error) if each.total else [each.error("bias")]
        )
    ]
    starts, first = np.unique(periods, return_index=True)
    rows = []
    for start, part in zip(starts, map(slice, first, [*first[1:], None]), strict=True):
        cut = ({name: values[part] for name, values in each.items()} for each in (ours, log.measured))
        found = scores(next(cut), next(cut), log.seconds[part])
        rows.append({label: str(start), **{name: found[name] for name in names}})
    return rows


def mismatch(rig: Rig, log: RigLog, ours: Outputs) -> list[str]:
    """A warning where the log's output is of another size than the design's."""
    for each, measured in log.measured.items():
        scored = np.isfinite(measured)
        if not (each.total and scored.any()):
            continue
        real, model = (float(np.sqrt(np.mean(values[scored] ** 2))) for values in (measured, ours[each]))
        if real > MISMATCH * model > 0 or model > MISMATCH * real > 0:
            whose, remedy = rig.other_size(real > model)
            return [
                f"The measured {each.stem} is {real / model:.3g} times that modelled for {whose}. {remedy}"
            ]
    return []


def curves(log: RigLog, models: Mapping[str, Outputs], title: str = "{}") -> list[Curve]:
    """Each output against time. One that was neither measured nor made is left out."""
    elapsed = log.time - log.time[0]
    unit, length = ("days", DAY) if elapsed[-1] > 3 * DAY else ("h", HOUR)
    drawn = []
    for each, measured in log.measured.items():
        lines = {"Measured": measured} if np.isfinite(measured).any() else {}
        lines |= {label: ours[each] for label, ours in models.items()}
        if any(np.nan_to_num(values).any() for values in lines.values()):
            across, up = f"Time from the start ({unit})", f"{each.label} ({each.unit})"
            drawn.append(Curve(title.format(each.label), across, up, elapsed / length, lines))
    return drawn
