"""Fit keys of a design to logs, and score the fit on data that it did not see."""

import datetime
import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array, Mask
from plantsim.designs.design_file import flatten
from plantsim.designs.labels import label_of
from plantsim.designs.loading import DesignSource, design_keys, load_design
from plantsim.logs.rows import OUTPUTS, Measured, RigLog
from plantsim.parts.quantities import figure
from plantsim.parts.rig import Rig
from plantsim.plants.design import Design
from plantsim.studies.daily.metering import Meters
from plantsim.studies.fitting import Fit, Unknown, doubts_of, fit_keys, marked, unknowns_of
from plantsim.studies.meter_fit import fit_to_meters
from plantsim.studies.replay import QUANTITIES, curves, log_for, mismatch, part_of, rig_of, scores
from plantsim.studies.result import Figures
from plantsim.studies.weather_choice import WeatherSource, weather_for
from plantsim.tables.fields import LogSource
from plantsim.tables.readings import Choices
from plantsim.weather import Weather, read_weather

WORTH = 0.95  # A finer form of the model must bring the error below this share of the plain one's.
STAGES = {
    "before": "Fitted data, before",
    "after": "Fitted data, after",
    "test_before": "Held-out data, before",
    "test": "Held-out data, after",
}
RigOf = Callable[[Design], Rig]


class Calibration(Figures):
    """The fitted keys and the scores, read like a dictionary. `design` has the fitted values."""


class KeptRows(NamedTuple):
    """A log is always run whole, and only these of its rows count."""

    log: RigLog
    chosen: Mask


def calibrate(
    design: DesignSource,
    logs: LogSource | Sequence[LogSource] = (),
    fit: str | Sequence[str] = (),
    *,
    test: LogSource | Sequence[LogSource] | None = None,
    array: bool = False,
    part: str | None = None,
    weather: WeatherSource | None = None,
    measured: str | os.PathLike[str] | None = None,
    meter: str | Sequence[str] | Mapping[str, str] | None = None,
    test_from: str | datetime.date | None = None,
    **reading: Any,
) -> Figures:
    """Fit keys of a design to a rig's logs, or to a whole plant's meters, by least squares.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    logs: one log or several, as for `replay`.
    fit: the dotted keys to fit.
    test: logs on which to score the fit. Without any, the `test_…` scores are those of a trial fit that
        leaves some days out, and the keys that are returned come from all the days.
    array, part, reading: as for `replay`, where `reading` stands for its other options.
    weather, measured: in place of logs, the plant's weather and the file of its meters. `reading` then stands
        for the options of `read_weather`, and for `readings`, `decimal` and `meter_time_zone`.
    meter: which column holds which result, as "NAME=HEADER[:UNIT]".
    test_from: the first day on which to score the fit to meters. The keys then come from the days before it.

    Returns a mapping of the fitted keys and the scores. Its `design` is the fitted design.

    >>> fit = plantsim.calibrate("solar-heater", "log.csv", "datasheet.eta0", site=(47.05, 15.44, 1))
    """
    design = load_design(design)
    unknowns = unknowns_of(design, [fit] if isinstance(fit, str) else list(fit))
    if measured is not None:
        if _listed(logs) or _listed(test) or array or part:
            raise InputError(
                "--measured fits a whole plant, and a log, --test, --array and --part are for one collector "
                "or still.",
                "Leave those out. To score from a day on, give --test-from.",
                key="--measured",
            )
        choices = Choices(
            reading.pop("readings", None),
            reading.pop("meter_time_zone", None),
            decimal=reading.pop("decimal", None),
        )
        if reading and not isinstance(weather, Weather):
            if weather is None:
                design = load_design(design, {"weather": reading})
            else:
                weather = read_weather(weather, **reading)
        year = weather_for(design, weather)
        if year.recipe:
            design = load_design(design, {"weather": year.recipe})
        named: Any = meter
        return fit_to_meters(design, year, Meters(Path(measured), named, choices), unknowns, test_from)
    if weather is not None or meter or test_from or not _listed(logs):
        raise InputError(
            "There is nothing to fit to."
            if not _listed(logs)
            else "--weather, --meter and --test-from go with --measured.",
            "Name a rig's log, or give a whole plant's meters with --measured FILE and --weather FILE.",
        )
    part = part_of(design, _listed(logs)[0], part, reading)
    rig = partial(rig_of, part=part, whole=array)
    fitted, tested = (
        [_whole(log_for(rig(design), source, reading)) for source in _listed(sources)]
        for sources in (logs, test)
    )
    _check(rig(design), unknowns, fitted, tested)
    found = _best(design, unknowns, fitted, rig)
    after = tried = marked(design, found.values, _names(fitted))
    held_out = f"{_names(tested)}, which the fit did not see"
    if not tested:
        kept, tested, held_out = _split(fitted)
        tried = load_design(design, _best(design, unknowns, kept, rig).values)
    figures = dict(found.values)
    pairs = ((design, fitted), (after, fitted), (design, tested), (tried, tested))
    for stage, (scored, rows) in zip(STAGES, pairs, strict=True):
        figures |= {f"{stage}_{name}": value for name, value in scores(*_joined(rig(scored), rows)).items()}
    before = flatten(design.model_dump())
    errors = {each.key: float(error) for each, error in zip(unknowns, found.errors, strict=True)}
    figures["fitted"] = [
        {"key": key, "before": before[key], "after": value, "standard_error": errors.get(key)}
        for key, value in found.values.items()
    ]
    read = list({id(rows.log): rows.log for rows in (*fitted, *tested)}.values())
    figures |= {"held_out": held_out, "warnings": list(_doubts(unknowns, found, figures))}
    figures["warnings"] += [
        f"{log.name}: {text}" for log in read for text in (*log.warnings, *rig(after).warnings(log))
    ]
    drawn = [
        curve
        for log in read[:2] + read[2:][-2:]
        for curve in curves(
            log,
            {"Before": rig(design).run(log), "After": rig(after).run(log)},
            "{}, " + log.name.replace("{", "(").replace("}", ")"),
        )
    ]
    keys = design_keys(design.kind)
    quantities = {key: figure(label_of(key), keys[key].unit) for key in found.values} | {
        f"{stage}_{name}": replace(quantity, label=f"{label}: {quantity.label}", main=False)
        for stage, label in STAGES.items()
        for name, quantity in QUANTITIES.items()
    }
    for each in read[0].measured:
        for stage in ("test_before", "test"):
            score = f"{stage}_{each.error('rmse')}"
            quantities[score] = replace(quantities[score], main=figures[score] is not None)
    return Calibration(after, figures, quantities, drawn, part)


def _listed(sources: Any) -> list[LogSource]:
    return [] if sources is None else list(sources) if isinstance(sources, list | tuple) else [sources]


def _whole(log: RigLog) -> KeptRows:
    return KeptRows(log, np.ones(len(log.time), bool))


def _names(parts: Sequence[KeptRows]) -> str:
    return ", ".join(dict.fromkeys(rows.log.name.replace("The log", "a table") for rows in parts))


def _check(rig: Rig, unknowns: list[Unknown], fitted: list[KeptRows], tested: list[KeptRows]) -> None:
    for log, _ in (*fitted, *tested):
        log.warnings[:0] = mismatch(rig, log, rig.run(log))
        if not any(np.isfinite(values).any() for values in log.measured.values()):
            raise InputError(
                f"{log.name} has no row to score: the pump never runs.", "Check the flow's unit."
            )
        if log.needs_fluid and any(each.key.startswith("loop.") for each in unknowns):
            raise InputError(
                f"The heat or the flow of {log.name} is worked out with the fluid of [loop], so those keys "
                "cannot be fitted to it.",
                "Set them instead.",
            )
    for (seen, _), (unseen, _) in itertools.product(fitted, tested):
        light = [_drive(each) for each in (seen, unseen)]
        marks, lit = [seen.time + 1j * light[0], unseen.time + 1j * light[1]], light[1] > 0
        if np.isin(marks[1][lit], marks[0]).sum() > 0.5 * lit.sum() and all(
            np.isin(values[np.isfinite(values)], seen.measured[name]).any() or np.isnan(values).all()
            for name, values in unseen.measured.items()
        ):
            raise InputError(
                f"--test {unseen.name} repeats rows of {seen.name}, which is fitted.",
                "Use other days.",
                key="--test",
            )


def _drive(log: RigLog) -> Array:
    """The light, or else the heat, that the rig was given."""
    return next(
        log.conditions[name] for name in ("poa_global", "dni", "ghi", "heat_w") if name in log.conditions
    )


def _joined(
    rig: Rig, parts: Sequence[KeptRows]
) -> tuple[dict[Measured, Array], dict[Measured, Array], Array]:
    """The modelled and measured outputs of the chosen rows, and the rows' lengths."""
    models = [rig.run(log) for log, _ in parts]

    def join(columns: Sequence[Array]) -> Array:
        return np.concatenate([values[rows.chosen] for values, rows in zip(columns, parts, strict=True)])

    ours = {name: join([model[name] for model in models]) for name in models[0]}
    measured = {name: join([log.measured[name] for log, _ in parts]) for name in parts[0].log.measured}
    return ours, measured, join([log.seconds for log, _ in parts])


def _best(design: Design, unknowns: list[Unknown], parts: Sequence[KeptRows], rig: RigOf) -> Fit:
    """The fit of the design as it is, or of a finer form of its model where that fits clearly better."""
    scales = _scales(_joined(rig(design), parts)[1])

    def errors(tried: Design) -> Array:
        ours, measured, _ = _joined(rig(tried), parts)
        return np.concatenate(
            [((ours[each] - found) / scales[each])[np.isfinite(found)] for each, found in measured.items()]
        )

    plain = fit_keys(design, unknowns, {}, errors, rig(design).fits)
    forms = rig(design).finer_forms([each.key for each in unknowns])
    nearer = [each._replace(start=plain.values[each.key]) for each in unknowns]
    finer = min(
        (fit_keys(design, nearer, form, errors, "") for form in forms), key=lambda f: f.rmse, default=plain
    )
    return finer if finer.rmse < WORTH * plain.rmse else plain


def _scales(measured: Mapping[Measured, Array]) -> dict[Measured, float]:
    """Outputs of one unit count alike. Others count in shares of their own spread, at least a twentieth."""
    scales = dict.fromkeys(measured, 1.0)
    if len({each.unit for each in measured}) > 1:
        for each, values in measured.items():
            if len(known := values[np.isfinite(values)]):
                scales[each] = max(float(known.std()), float(np.abs(known).max()) / 20) or 1.0
    return scales


def _split(parts: Sequence[KeptRows]) -> tuple[list[KeptRows], list[KeptRows], str]:
    """Hold out every third of the days that have measurements; of one day, every third of nine parts."""
    scored = [np.any(np.isfinite([*log.measured.values()]), axis=0) for log, _ in parts]
    # A day that has only a few rows, as at the end of a log, is always fitted.
    counts = [
        np.unique(log.days[rows], return_counts=True) for (log, _), rows in zip(parts, scored, strict=True)
    ]
    least = max(sizes.max() for _, sizes in counts) / 10
    days = [(at, day) for at, (found, sizes) in enumerate(counts) for day in found[sizes >= least]]
    if len(days) > 1:
        out = days[1::3]
        masks = [np.isin(log.days, [day for of, day in out if of == at]) for at, (log, _) in enumerate(parts)]
        what = f"{len(out)} of the {len(days)} days"
    else:
        masks = [np.cumsum(rows) * 9 // (rows.sum() + 1) % 3 == 1 for rows in scored]
        what = "a third of the only day, which says little about other days"
    kept, left = (
        [KeptRows(rows.log, mask == side) for rows, mask in zip(parts, masks, strict=True)] for side in (0, 1)
    )
    return kept, left, f"{what}. A trial fit left these out; the keys come from all the data"


def _doubts(unknowns: list[Unknown], found: Fit, figures: Mapping[str, Any]) -> Iterator[str]:
    yield from doubts_of(unknowns, found)
    for output in OUTPUTS:
        before, after = (figures.get(f"{stage}_{output.error('rmse')}") for stage in ("test_before", "test"))
        if before is not None and after is not None and after > before / WORTH:
            yield (
                f"The fit makes the held-out {output.label.lower()} worse: its error rose from {before:.4g} "
                f"to {after:.4g} {output.error_unit}. Fit fewer keys, or use logs that cover more conditions."
            )
