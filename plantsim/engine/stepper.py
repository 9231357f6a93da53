"""Advances a network through the weather, in steps whose length follows their error."""

import math
from typing import Any

import numpy as np

from plantsim.base.units import Array
from plantsim.compiling.jit import kernel
from plantsim.compiling.marks import call, float_at, hot_equation, prefetch
from plantsim.engine.network import MOST_BODIES, MOST_COLUMNS, MOST_GIVEN
from plantsim.physics.water import between, locate
from plantsim.physics.water_tables import LIQUID_ROWS

STEP_BUDGET = 100_000  # tries in one row beyond the least number, before a design counts as too stiff
MOST_LIQUIDS, MOST_PARTS = 3, 16
AHEAD = 8  # rows. The processor does not foresee so many series at once by itself.


def _listing(length: int, **fields: str) -> Any:
    return np.dtype([("count", "u4"), ("rows", list(fields.items()), length)], align=True)


# What `Wiring` declared. Functions, parts and the values of a series are given by their addresses.
SETUP = np.dtype(
    [
        *((name, "i8") for name in ("advance", "judge", "book", "first_net", "second_net", "step")),
        ("evaluators", _listing(MOST_PARTS, function="i8", part="i8")),
        ("bookers", _listing(MOST_PARTS, function="i8", part="i8")),
        ("bodies", _listing(MOST_BODIES, liquid="i8")),  # −1 for a solid
        ("liquids", [("start", "f8"), ("per_step", "f8"), ("rows", "f8", (LIQUID_ROWS, 2))], MOST_LIQUIDS),
        ("series", _listing(MOST_GIVEN, given="u8", values="i8")),
        # A row's figure is its ledger × (scale + per_second / the row's length) + offset.
        ("columns", _listing(MOST_COLUMNS, start="f8", scale="f8", per_second="f8", offset="f8")),
    ]
)


@kernel
def run_rows(setup: Any, nets: Any, step: Any, lengths: Array, longests: Array, out: Array) -> int:
    """Fill `out`, and leave the end in `nets[0]`. Returns the row that could not be solved, or −1.

    `lengths` and `longests` hold the length of each row of the weather, and its longest step.
    """
    now, trial, wanted, swapped = nets[0], nets[1], step.wanted, False
    at_now, at_trial = setup.first_net, setup.second_net
    at_out = np.int64(out.ctypes.data)
    _set_temperatures(setup, now)
    for row in range(len(lengths)):
        left, longest = lengths[row], longests[row]
        _fetch_ahead(at_out, out.shape, row)
        for number in range(setup.series.count):
            series = setup.series.rows[number]
            now.given[series.given] = trial.given[series.given] = float_at(series.values + 8 * row)
            prefetch(series.values + 8 * (row + AHEAD))
        step.switched, extra_tries = 1, -int(left / longest)
        while left > 0.0:
            if step.switched:
                step.switched, now.lasts = 0, math.inf
                _evaluate(setup, now, at_now, 1, min(wanted, longest, left))
            seconds = _even_step(left, longest)
            if wanted < seconds:  # A branch lets the processor start on the step before `wanted` is known.
                seconds = _even_step(left, wanted)
            step.seconds = seconds = min(seconds, now.lasts)
            call(setup.advance, (at_now, at_trial, setup.step))
            _set_temperatures(setup, trial)
            _evaluate(setup, trial, at_trial, 0, seconds)
            call(setup.judge, (at_now, at_trial, setup.step))
            tolerance = _tolerance_after(step.tolerance, extra_tries)
            suggested = _next_step(seconds, step.error, tolerance)
            wanted = max(suggested, wanted) if suggested > 3.0 * seconds else suggested
            if step.error <= tolerance:
                left, trial.lasts = left - seconds, now.lasts - seconds
                step.ends_row, step.switched = left <= 0.0, trial.lasts <= 0.0
                call(setup.book, (at_now, at_trial, setup.step))
                for number in range(setup.bookers.count):
                    each = setup.bookers.rows[number]
                    _run(each.function, (each.part, at_now, at_trial, setup.step))
                now, trial, swapped = trial, now, not swapped
                at_now, at_trial = at_trial, at_now
            extra_tries += 1
            step.tries += 1
            if extra_tries > STEP_BUDGET:
                return row
        per_second = 1.0 / lengths[row]
        for column in range(setup.columns.count):
            unit = setup.columns.rows[column]
            out[column, row] = step.ledger[column] * (unit.scale + unit.per_second * per_second) + unit.offset
            step.ledger[column] = unit.start
    step.wanted = wanted
    if swapped:
        nets[0] = now
    return -1


@hot_equation
def _fetch_ahead(table: Any, shape: tuple[int, ...], row: int) -> None:
    """The processor fetches eight values at once, so the columns take turns.

    `table` is an address, since numba would count the references to an array at every call.
    """
    for number in range(row % 8, shape[0], 8):
        prefetch(table + 8 * (number * shape[1] + row + AHEAD))


@hot_equation
def _set_temperatures(setup: Any, net: Any) -> None:
    for number in range(setup.bodies.count):
        body, liquid = number + 1, setup.bodies.rows[number].liquid
        if liquid < 0:
            net.value[body] = net.enthalpy[body]
        else:
            table = setup.liquids[liquid]
            row, fraction = locate(table, net.enthalpy[body])
            net.value[body], net.heat_capacity[body] = between(table, row, fraction, 0), table.rows[row, 1]


@hot_equation
def _evaluate(setup: Any, net: Any, at_net: int, fresh: int, horizon: float) -> None:
    net.fresh, net.horizon = fresh, horizon
    for number in range(setup.evaluators.count):
        each = setup.evaluators.rows[number]
        _run(each.function, (each.part, at_net))


@hot_equation
def _run(function: int, records: tuple[int, ...]) -> None:
    if not call(function, records):
        raise RuntimeError("A part's compiled function failed. Its own error is printed above.")


@hot_equation
def _even_step(left: float, longest: float) -> float:
    """The longest step that divides the time left evenly."""
    return float(left / max(np.ceil(left / longest - 1e-9), 1.0))


@hot_equation
def _next_step(seconds: float, error: float, tolerance: float) -> float:
    """The length of step that should just meet the tolerance."""
    if error * 20.0 <= tolerance:
        return 4.0 * seconds
    factor = 0.9 * math.sqrt(tolerance / error)
    return max(seconds * (factor if factor > 0.1 else 0.1), 1e-9)


@hot_equation
def _tolerance_after(tolerance: float, extra_tries: int) -> float:
    """Many tries in one row may be steps hopping to and fro across a control's edge: shorter ones settle.

    If that does not help, the row just needs many steps, and the tolerance is the user's again.
    """
    return tolerance / (1 << (extra_tries >> 6)) if 64 <= extra_tries < 1024 else tolerance
