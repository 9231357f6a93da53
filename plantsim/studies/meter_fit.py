"""Fit keys of any design to its meters' daily values, and score the fit on days that it did not see."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import counted
from plantsim.base.units import Array, Mask
from plantsim.designs.design_file import flatten
from plantsim.designs.labels import label_of
from plantsim.designs.loading import design_keys, load_design
from plantsim.parts.quantities import figure
from plantsim.parts.trace import Curve
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.plants.runner import Runner
from plantsim.site.clock import clock_of
from plantsim.studies.daily.diagnosis import diagnosed
from plantsim.studies.daily.metering import Meters, meters_beside
from plantsim.studies.fitting import Unknown, doubts_of, fit_keys, marked
from plantsim.studies.result import Figures, Result
from plantsim.weather import Weather
from plantsim.weather.period import first_day

FEWEST_TESTED = 3  # days
SCORES = {"error_fraction": "error of the total", "daily_rmse_fraction": "daily RMSE"}
STAGES = {
    "before": "Fitted days, before",
    "after": "Fitted days, after",
    "test_before": "Held-out days, before",
    "test": "Held-out days, after",
}


class MeterFit(Figures):
    """The fitted keys and the scores of the first meter, read like a dictionary. `design` has the keys."""


def fit_to_meters(
    design: Design, weather: Weather, meters: Meters, unknowns: Sequence[Unknown], test_from: Any
) -> MeterFit:
    runner, starts = Runner(weather, keep=4), clock_of(weather).day_starts
    table = Result(design, weather, runner.run(design), kind_named(design.kind).quantities).daily
    amounts, notes = meters_beside(table, design, meters)
    if not amounts:
        raise InputError(f"{meters.file} has no day to fit to. {' '.join(notes.warnings)}", file=meters.file)
    dates = table.index.date
    measured = {name: np.array([own.get(day, np.nan) for day in dates]) for name, own in amounts.items()}
    is_short = table["hours"].to_numpy().round(6) < 24  # Rows of 10 minutes do not add up exactly.
    doubtful = np.array([day in weather._doubted for day in dates]) | is_short
    both = table.assign(**{f"measured_{name}": values for name, values in measured.items()})
    events = diagnosed(
        both, dict.fromkeys(measured, np.zeros(len(dates), bool)), design, doubtful, 1.0
    ).events
    sound = {
        name: np.isfinite(values)
        & ~doubtful
        & ~np.array([any(e.result == name and e.covers(day) for e in events) for day in dates])
        for name, values in measured.items()
    }
    first = next(iter(measured))

    def daily(tried: Design) -> dict[str, Array]:
        columns = runner.trace(tried, tried.parts).columns
        return {name: np.add.reduceat(columns[name], starts) for name in measured}

    def fit(days: Mask) -> Any:
        def errors(tried: Design) -> Array:
            """Each meter counts in shares of its own mean day."""
            ours, kept = daily(tried), {name: days & own for name, own in sound.items() if (days & own).any()}
            found = [
                (ours[name] - measured[name])[own] / (np.abs(measured[name][own]).mean() or 1.0)
                for name, own in kept.items()
            ]
            return np.concatenate([[], *found])

        return fit_keys(
            design, unknowns, {}, errors, "Fit a key that moves the result that the meter measures."
        )

    tested, held_out = _held_out(table.index, sound[first], test_from, weather)
    trial = fit(~tested)
    found = trial if test_from is not None else fit(np.ones(len(dates), bool))
    after = marked(design, found.values, meters.file.name)
    fitted = sound[first] & (~tested if test_from is not None else True)
    tested &= sound[first]
    before, now, tried = (daily(each)[first] for each in (design, after, load_design(design, trial.values)))
    figures: dict[str, Any] = dict(found.values)
    for stage, ours, days in zip(
        STAGES, (before, now, before, tried), (fitted, fitted, tested, tested), strict=True
    ):
        off, mean = (ours - measured[first])[days], measured[first][days].mean() or np.nan
        figures |= {f"{stage}_error_fraction": float(off.mean() / mean)}
        figures |= {f"{stage}_daily_rmse_fraction": float(np.sqrt(np.mean(off**2)) / abs(mean))}
    given, keys = flatten(design.model_dump()), design_keys(design.kind)
    figures["fitted"] = [
        {
            "key": each.key,
            "before": given[each.key],
            "after": found.values[each.key],
            "standard_error": float(error),
        }
        for each, error in zip(unknowns, found.errors, strict=True)
    ]
    figures |= {
        "meter": first,
        "fitted_days": int(fitted.sum()),
        "test_days": int(tested.sum()),
        "held_out": held_out,
    }
    warnings = [*weather.warnings, *notes.warnings, *doubts_of(unknowns, found)]
    if left_out := int((np.isfinite(measured[first]) & ~sound[first]).sum()):
        spans = [
            f"{each.kind} from {each.start} to {each.end or 'the end'}"
            for each in events
            if each.result == first
        ]
        warnings.append(
            f"The fit and its scores leave out {counted(left_out, 'day')} with doubtful weather or an "
            f"event{': ' * bool(spans)}{'; '.join(spans[:5])}."
        )
    quantities = {key: figure(label_of(key), keys[key].unit) for key in found.values} | {
        f"{stage}_{name}": figure(f"{label}: {score}", "", main=stage.startswith("test"))
        for stage, label in STAGES.items()
        for name, score in SCORES.items()
    }
    quantity = kind_named(design.kind).quantities[first]
    lines = {"Measured": np.where(sound[first], measured[first], np.nan), "Before": before, "After": now}
    curve = Curve(
        quantity.label,
        f"Days from {dates[0]}",
        f"{quantity.unit} per day",
        np.arange(len(dates), dtype=float),
        lines,
    )
    whole = after.with_values({"weather.start": None, "weather.days": None})
    return MeterFit(whole, figures | {"warnings": warnings}, quantities, [curve])


def _held_out(index: pd.DatetimeIndex, sound: Mask, test_from: Any, weather: Weather) -> tuple[Mask, str]:
    if test_from is None:
        tested = sound & (np.cumsum(sound) % 3 == 2)
        what = "every third day. A trial fit left these out; the keys come from all the days"
    else:
        year, month, day, _ = first_day(test_from, weather._date_order)
        named = [
            at
            for at, each in enumerate(index)
            if (each.month, each.day) == (month, day) and year in (None, each.year)
        ]
        if not named or not named[0]:
            raise InputError(
                f"--test-from {test_from} is not among the weather's days, after the first: "
                f"{index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}.",
                "Name a day between them.",
                key="--test-from",
            )
        tested, what = np.arange(len(index)) >= named[0], f"the days from {index[named[0]]:%Y-%m-%d} on"
    if (count := int((tested & sound).sum())) < FEWEST_TESTED:
        raise InputError(
            f"The meter leaves {counted(count, 'sound day')} to score the fit on.",
            "Give more days, or an earlier --test-from.",
        )
    return tested, what
