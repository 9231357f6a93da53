"""Simulate one design on weather."""

import os
from collections.abc import Callable, Iterator
from typing import Any

from plantsim.base.errors import InputError
from plantsim.designs.loading import DEFAULT_DESIGN, DesignSource, load_design
from plantsim.money.appraisal import ECONOMICS
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_warnings
from plantsim.plants.registry import kind_named
from plantsim.plants.runner import Runner
from plantsim.plants.uncertainty import NO_DRAWS
from plantsim.studies.draws import Drawing
from plantsim.studies.economics import annual_figures
from plantsim.studies.folder import end_state, first_state
from plantsim.studies.ranges import add_ranges
from plantsim.studies.result import Result
from plantsim.studies.state import State, continued, warmed
from plantsim.studies.weather_choice import WeatherSource, weather_for

SHORT_HOURS = 62 * 24
MUCH = 0.1  # of the yield
_STORED = {
    "electricity": ("the {}'s charge", "electricity_kwh", "kWh"),
    "water": ("the {}'s water", "water_made_l", "L"),
    "heat": ("the heat in the {}", "auxiliary_kwh", "kWh"),
}


def simulate(
    design: DesignSource = DEFAULT_DESIGN,
    weather: WeatherSource | None = None,
    *,
    state: State | str | os.PathLike[str] | None = None,
    warm_up: int | None = None,
    draws: int = 0,
    seed: int = 0,
    workers: int | None = None,
    client: Any = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Run a design through its weather, step by step.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    weather: a `Weather`, anything that `read_weather` takes, or None for the design's own.
    state: an earlier result's `state`, or its folder, to go on from. The weather must begin where it ended.
    warm_up: days to run first, so that the stores settle.
    draws: runs with the doubtful inputs drawn anew, which add `ranges` and `drivers` to the summary.
    seed: the same seed gives the same draws.
    workers, client, progress: for the draws, as for `sweep`.

    Returns a `Result`, with a `summary` and the tables `hourly`, `daily`, `monthly` and `yearly`.

    >>> result = plantsim.simulate("lcpv-still", "miami")
    >>> litres = result.monthly["distillate_l"]
    """
    drawing = Drawing(draws, seed, workers, client, progress)
    if state is not None and warm_up is not None:
        raise InputError(
            "--from and --warm-up both say how the run starts.", "Give one of them.", key="--from"
        )
    if isinstance(state, str | os.PathLike):
        state = end_state(state)
    elif not isinstance(state, State | None):
        raise InputError(
            f"A {type(state).__name__} is not a state.", "Give a result's `state`, or its folder."
        )
    elif state is None and warm_up is None and weather is None:
        state = first_state(design)
    design = load_design(design)
    weather = weather_for(design, weather)
    if warm_up is not None and warm_up != 0:
        state = warmed(design, weather, warm_up)
    elif state is not None:
        weather = continued(design, weather, state)
    result = result_of(design, Runner(weather, state.stores if state else None), state)
    if draws:
        add_ranges([result], drawing)
    elif design.uncertainty.is_given:
        result.summary["warnings"].append(NO_DRAWS)
    return result


def result_of(design: Design, runner: Runner, state: State | None = None) -> Result:
    """A whole run, with its warnings and its money."""
    quantities = {**kind_named(design.kind).quantities, **ECONOMICS}
    result = Result(design, runner.weather, runner.run(design), quantities, state)
    warnings = idle_warnings(design) + result.summary.pop("warnings")
    if (state is None or state.cold) and (changes := list(_changes(result))):
        warnings.append(
            f"In this short run {' and '.join(changes)}, so the result depends on how it starts. Use "
            "`run --warm-up DAYS`, or go on from an earlier run with --from."
        )
    result.summary |= annual_figures(result, runner.setting) | {"warnings": warnings}
    return result


def _changes(result: Result) -> Iterator[str]:
    """The stores that changed by much of the yield."""
    totals = result.summary
    if totals["hours"] > SHORT_HOURS:
        return
    heat = sum(value for name, value in totals.items() if name.endswith("_stored_kwh"))
    changes = [("the stored heat", heat, totals.get("heat_collected_kwh", totals["incident_kwh"] / 2), "kWh")]
    for each in result.design.stores:
        what, source, unit = _STORED[each.product]
        change = result.ended[each.name][0] - result.began[each.name][0]
        changes.append((what.format(each.name), change, totals.get(source, 0.0), unit))
    for store, change, made, unit in changes:
        if abs(change) > MUCH * abs(made) + 1e-6:
            yield f"{store} {'rose' if change > 0 else 'fell'} by {float(f'{abs(change):.3g}'):,g} {unit}"
