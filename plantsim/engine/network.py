"""The network at one instant, as a part's compiled functions see it.

A *body* holds heat, and its value is its temperature in K. A *term* is worked out from up to four bodies or
earlier terms, and has a slope with each. A *flow* is a term in W that leaves one body and enters another.
Bodies and terms are known by the numbers that `Wiring` gave them.

A part brings one or two functions, whose first argument is its own constants and memory:

    evaluate(part, net)               `put` each of its terms, from `net.value` and `net.given`.
    book(part, before, after, step)   After a step, `add` to the ledger what is not the mean of a term.
"""

import typing
from typing import Any, NamedTuple

import numpy as np

from plantsim.compiling.marks import hot_equation

OUTSIDE = 0  # the body that stands for all that is not in the plant
SLOPES = 4
MOST_BODIES, MOST_TERMS, MOST_GIVEN, MOST_COLUMNS = 72, 320, 48, 128
MOST_VALUES = MOST_BODIES + MOST_TERMS
UNREAD = MOST_COLUMNS  # the place in the ledger of every column that is left out

NET = np.dtype(
    [
        ("fresh", "i8"),  # 1 where a row begins or a part asked for it; 0 at the end of a trial step
        ("horizon", "f8"),  # s that the coming step is likely to last
        ("lasts", "f8"),  # s until a part's flows switch. A part may lower it when `fresh`
        ("given", "f8", MOST_GIVEN),  # this row's weather and schedules
        ("value", "f8", MOST_VALUES),
        ("shift", "f8", MOST_VALUES),  # the mean over the step, less `value`
        ("low", "f8", MOST_VALUES),  # the bounds of a term's mean
        ("high", "f8", MOST_VALUES),
        ("enthalpy", "f8", MOST_BODIES),  # J/kg. A solid has a heat capacity of 1, so this is its temperature
        ("heat_capacity", "f8", MOST_BODIES),  # J/kg K
        ("mass", "f8", MOST_BODIES),
        ("inflow", "f8", MOST_BODIES),  # kg/s by which the mass grows. A flow must bring its enthalpy
        ("room", "f8", MOST_BODIES),  # K, to which a body's `Wiring.loss` goes
        ("slope", "f8", SLOPES * MOST_VALUES),
    ]
)
STEP = np.dtype(
    [
        ("seconds", "f8"),
        ("ends_row", "i8"),
        ("switched", "i8"),  # A part sets this to have the network evaluated afresh.
        ("ledger", "f8", UNREAD + 1),
        # The rest is the solver's.
        *((name, "f8") for name in ("tolerance", "error", "last_seconds", "wanted")),
        *(
            (name, "f8", MOST_BODIES)
            for name in ("limit", "faint", "usual", "capacity", "forecast", "astray", "slope")
        ),
        ("arrears", "f8", MOST_VALUES),
        ("tries", "i8"),
    ]
)


@hot_equation
def put(net: Any, term: int, value: float, slopes: tuple[float, ...]) -> None:
    """Set a term, and its slopes in the order in which it named what it depends on."""
    net.value[term] = value
    for number in range(len(slopes)):
        net.slope[SLOPES * term + number] = slopes[number]


@hot_equation
def mean(before: Any, variable: int) -> float:
    """Of a body or a term, over the step that began at `before`."""
    return before.value[variable] + before.shift[variable]


@hot_equation
def add(step: Any, column: int, rate: float) -> None:
    step.ledger[column] += rate * step.seconds


@hot_equation
def share_above(before: Any, after: Any, variable: int, limit: float) -> float:
    """The share of a step that a value spends above a limit, if it moves at an even rate."""
    start, end = before.value[variable], after.value[variable]
    low, high = min(start, end), max(start, end)
    return 0.0 if high <= limit else 1.0 if low >= limit else (high - limit) / (high - low)


_RECORDS: dict[type, Any] = {}


def as_record(values: NamedTuple) -> Any:
    """A named tuple as a numpy record, which compiled code reads in the same way, and can also change.

    It may hold floats, whole numbers from 0, named tuples, and arrays of one shape for every design.
    """
    if type(values) not in _RECORDS:
        _RECORDS[type(values)] = _layout(values)
    return np.array([values], _RECORDS[type(values)])


def _layout(values: Any) -> Any:
    fields: list[tuple[Any, ...]] = []
    sorts = {float: "f8", int: "u4", bool: "u4"}
    declared = typing.get_type_hints(type(values))
    for name, value in values._asdict().items():
        if isinstance(value, tuple):
            fields.append((name, _layout(value)))
        elif isinstance(value, np.ndarray):
            fields.append((name, value.dtype, value.shape))
        elif declared[name] in sorts:
            fields.append((name, sorts[declared[name]]))
        else:
            raise TypeError(f"{type(values).__name__}.{name} must be declared as float, int or bool.")
    return np.dtype(fields, align=True)
