"""Drive a collector or a whole field with its log, and score it against what was measured."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import DAY, HOUR, KWH, Array
from plantsim.designs.loading import DesignSource, load_design
from plantsim.logs.collector import COLUMN_NAMES, MEASURED, CollectorLog, Logged, read_collector_log
from plantsim.parts.quantities import figure
from plantsim.parts.trace import Curve
from plantsim.plants.design import Design
from plantsim.plants.registry import KINDS, kind_named
from plantsim.studies.result import Figures
from plantsim.tables.fields import LogSource
from plantsim.weather import Site
from plantsim.weather.read import reading_options

MISMATCH = 1.7  # Outputs that differ by this factor are not of the same number of collectors.

SCORES = {
    name: quantity
    for output in ("heat", "electricity")
    for name, quantity in {
        f"{output}_rmse_w": figure(f"{output.title()}, root mean square error", "W", main=True),
        f"{output}_bias_w": figure(f"{output.title()}, modelled less measured", "W", main=True),
        f"{output}_kwh": figure(f"{output.title()}, modelled", "kWh", main=True),
        f"measured_{output}_kwh": figure(f"{output.title()}, measured", "kWh", main=True),
        f"{output}_error_fraction": figure(f"{output.title()}, error of the total", ""),
    }.items()
}
SAME = {"heat_model_kwh": "heat_kwh", "heat_measured_kwh": "measured_heat_kwh"}
QUANTITIES = {
    **SCORES,
    **{name: replace(SCORES[other], main=False) for name, other in SAME.items()},
    **{name: figure(f"{name[:-2].title()}, modelled", "W") for name in MEASURED},
    **{f"measured_{name}": figure(f"{name[:-2].title()}, measured", "W") for name in MEASURED},
    "rows": figure("Rows", ""),
    "rows_skipped": figure("Rows skipped", ""),
    "hours": figure("Duration", "h"),
    "series": figure("Modelled and measured, row by row", ""),
    "daily": figure("Day by day", ""),
    "monthly": figure("Month by month", ""),
    "time_s": figure("Time", "s"),
}

Outputs = Mapping[str, Array]


def replay(
    design: DesignSource,
    log: LogSource,
    *,
    array: bool = False,
    column: str | Sequence[str] | Mapping[str, str] | None = None,
    site: Site | Sequence[float] | str | None = None,
    time_zone: str | None = None,
    stamps: str | None = None,
    date_order: str | None = None,
    shift_minutes: float | None = None,
) -> Figures:
    """Run a design's collector through a measured log, and score it against the measurements.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    log: a CSV or xlsx file, or a DataFrame. It has the time, `poa_global`, `temp_air`, `inlet_temp_c` and a
        flow, and the measured `heat_w`, `outlet_temp_c` or `electricity_w`.
    array: whether the log is of the whole field, and not of one collector.
    column, site, time_zone, stamps, date_order, shift_minutes: as for `read_weather`.

    Returns a mapping of result names to values. A bias is modelled less measured. Scores and sums cover the
    rows that have a measurement.

    >>> scores = plantsim.replay("solar-heater", "log.csv", site=(47.05, 15.44, 1))
    """
    design = load_design(design)
    clock = {"time_zone": time_zone, "stamps": stamps, "date_order": date_order}
    read = log_for(design, log, array=array, column=column, site=site, shift_minutes=shift_minutes, **clock)
    ours = modelled(design, read, array)
    figures: dict[str, Any] = scores(ours, read.measured, read.seconds)
    figures |= {"rows": len(read.time), "rows_skipped": read.skipped}
    figures["hours"] = float(read.seconds.sum() / HOUR)
    table: dict[str, Any] = {"time_s": read.time}
    if read.has_stamps:
        moments = read.time.astype("datetime64[s]")
        table = {"time": moments.astype(str), "time_s": read.time - read.time[0]}
        figures["daily"] = _totals(ours, read, "day", moments.astype("datetime64[D]"))
        figures["monthly"] = _totals(ours, read, "month", moments.astype("datetime64[M]"))
    for name in MEASURED:
        table |= {name: ours[name], f"measured_{name}": read.measured[name]}
    figures["series"] = [
        {name: None if value != value else value for name, value in zip(table, row, strict=True)}
        for row in zip(*(values.tolist() for values in table.values()), strict=True)
    ]
    figures["warnings"] = [*mismatch(design, read, ours, array), *read.warnings]
    return Figures(design, figures, QUANTITIES, curves(read, {"Modelled": ours}))


def log_for(design: Design, source: LogSource, *, array: bool, **reading: Any) -> CollectorLog:
    """Read a log of this design. The site is the design's, unless one is given."""
    if kind_named(design.kind).replay is None:
        able = " or ".join(name for name in KINDS if kind_named(name).replay)
        raise InputError(
            f"{design.name} is a {design.kind} design, which cannot be driven by a log.",
            f"Use a {able} design; `plantsim designs` lists them.",
        )
    if reading.get("site") is None:
        reading["site"] = design.weather.site
    area = design.aperture_m2 / (1 if array else design.array.panels)
    subject = Logged(array, area, design.collector.fluid)
    return read_collector_log(source, subject, reading_options(known=COLUMN_NAMES, **reading))


def modelled(design: Design, log: CollectorLog, array: bool) -> Outputs:
    model = kind_named(design.kind).replay
    assert model is not None
    return dict(model(design, log.conditions, array))


def scores(ours: Outputs, measured: Outputs, seconds: Array) -> dict[str, float | None]:
    found: dict[str, float | None] = dict.fromkeys(SCORES)
    for name in MEASURED:
        output, scored = name.removesuffix("_w"), np.isfinite(measured[name])
        if not scored.any():
            found[f"{output}_kwh"] = float(ours[name] @ seconds / KWH)
            continue
        error = (ours[name] - measured[name])[scored]
        model, real = (float(each[name][scored] @ seconds[scored] / KWH) for each in (ours, measured))
        found[f"{output}_rmse_w"] = float(np.sqrt(np.mean(error**2)))
        found[f"{output}_bias_w"] = float(np.mean(error))
        found[f"{output}_kwh"], found[f"measured_{output}_kwh"] = model, real
        found[f"{output}_error_fraction"] = model / real - 1 if real > 0 else None
    return found | {name: found[other] for name, other in SAME.items()}


def _totals(ours: Outputs, log: CollectorLog, label: str, periods: Any) -> list[dict[str, Any]]:
    """The sums of each day or month, for the outputs that were measured."""
    outputs = [name[:-2] for name in MEASURED if np.isfinite(log.measured[name]).any()]
    names = [
        name for each in outputs for name in (f"{each}_kwh", f"measured_{each}_kwh", f"{each}_error_fraction")
    ]
    starts, first = np.unique(periods, return_index=True)
    rows = []
    for start, part in zip(starts, map(slice, first, [*first[1:], None]), strict=True):
        cut = ({name: values[part] for name, values in each.items()} for each in (ours, log.measured))
        found = scores(next(cut), next(cut), log.seconds[part])
        rows.append({label: str(start), **{name: found[name] for name in names}})
    return rows


def mismatch(design: Design, log: CollectorLog, ours: Outputs, array: bool) -> list[str]:
    """A warning where the log's output is of another size than the design's."""
    for name, measured in log.measured.items():
        scored = np.isfinite(measured)
        if not scored.any():
            continue
        real, model = (float(np.sqrt(np.mean(values[scored] ** 2))) for values in (measured, ours[name]))
        if real > MISMATCH * model > 0 or model > MISMATCH * real > 0:
            panels = design.array.panels
            remedy = "Check the units of the log's columns, and the design's collector."
            if array:
                remedy = (
                    f"Check array.panels = {panels} and the units, or leave out --array for one collector."
                )
            elif real > model:
                remedy = "If the log is of a whole field, add --array and set array.panels."
            whose = f"{panels} collector(s)" if array else "one collector"
            return [
                f"The measured {name[:-2]} is {real / model:.3g} times that modelled for {whose}. {remedy}"
            ]
    return []


def curves(log: CollectorLog, models: Mapping[str, Outputs], title: str = "{}") -> list[Curve]:
    """Each output against time. One that was neither measured nor made is left out."""
    elapsed = log.time - log.time[0]
    unit, length = ("days", DAY) if elapsed[-1] > 3 * DAY else ("h", HOUR)
    drawn = []
    for name, measured in log.measured.items():
        lines = {"Measured": measured} if np.isfinite(measured).any() else {}
        lines |= {label: ours[name] for label, ours in models.items()}
        if any(np.nan_to_num(values).any() for values in lines.values()):
            output, across = name[:-2].title(), f"Time from the start ({unit})"
            drawn.append(Curve(title.format(output), across, f"{output} (W)", elapsed / length, lines))
    return drawn
