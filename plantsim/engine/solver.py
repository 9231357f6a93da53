"""One implicit time step of the network, its error, and its entries in the ledger.

The flows are linearised at the start of the step. The step is Rosenbrock's (1963) one-stage method with a
complex coefficient: it is of second order, and a decay never overshoots, however long the step. With C the
heat capacities and J the slopes of the bodies' gains, it solves

    (C (1 − i)/Δt − J) x = gain

The real part of x is each body's mean over the step, less its start. Every flow is taken at those means and
booked on both of its ends, so energy is conserved whatever the step's error.

These functions are traced (`compiling/tracing.py`) once for each shape of network. No entry that is always
zero is worked on, so for bodies that are nearly a chain a step's cost grows in proportion to their number.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from plantsim.base.units import DAY
from plantsim.compiling.machine_code import MachineCode
from plantsim.compiling.tracing import compiled, if_less, larger, ready, smaller, total
from plantsim.engine.network import MOST_BODIES, NET, OUTSIDE, SLOPES, STEP

OVERSHOOT = 0.2  # K past a body's limit, at which a step is taken again
CREEP = 0.002  # K by which a body beyond that may still rise in a step, as where the air is hotter yet

ASTRAY = 0.1  # A bound mostly mends the solution, so only this share of its effect counts as an error.
FOLLOWER = 0.2  # Likewise for a body that holds no heat, and so forgets its error.
LOOSE_GROUP = 0.2  # Of the damping of a group, since its bodies do not quite move as one.
USUAL = 0.5  # Of watched terms' mean over the last day or so. Less than this adds little to their total.

Slopes = dict[int, Any]  # by body
Complex = tuple[Any, Any]


class Term(NamedTuple):
    by: tuple[int, ...]  # what it depends on
    source: int
    target: int
    bounded: bool


class Watch(NamedTuple):
    """Terms whose own error must be small, though it would not show in the temperatures.

    A miss as large as the terms themselves counts as `weight` K. A term that `curves` always the same way
    would add up its misses over a year, so each step makes good the one before. It is that total which
    counts, so while such terms are far below their usual size, their miss is judged against the latter.
    """

    terms: tuple[int, ...]
    weight: float
    curves: bool

    @property
    def keeps_usual(self) -> bool:
        return self.curves and self.weight > 0.0


class Shape(NamedTuple):
    """All that the solver's code depends on. Bodies are numbered from 1, and terms from MOST_BODIES."""

    groups: tuple[range, ...]
    followers: tuple[int, ...]
    limited: tuple[int, ...]
    filling: tuple[int, ...]  # bodies whose mass changes
    terms: tuple[Term, ...]
    watched: tuple[Watch, ...]
    booked: tuple[tuple[int, int, float], ...]  # body or term, column and weight
    peaks: tuple[tuple[int, int], ...]
    stores: tuple[tuple[int, int], ...]
    losses: tuple[int, ...]  # flows through a constant conductance, which no part evaluates

    @property
    def numbered(self) -> dict[int, Term]:
        return dict(enumerate(self.terms, MOST_BODIES))


@functools.lru_cache(maxsize=256)
def solver_for(shape: Shape) -> MachineCode:
    return compiled([functools.partial(each, shape) for each in (advance, judge, book)], (NET, NET, STEP))


def advance(shape: Shape, before: Any, after: Any, step: Any) -> None:
    """Set the `shift` of everything `before` the step, and the bodies' masses and enthalpies `after` it."""
    _set_losses(shape, before)
    seconds, slopes = step.seconds[0], _slopes(shape, before)
    bodies, per_second = [body for group in shape.groups for body in group], 1.0 / seconds
    mass = {body: before.mass[body] + _inflow(shape, before, body) * seconds for body in bodies}
    capacity = {body: mass[body] * before.heat_capacity[body] for body in bodies}
    made_good = _arrears(shape, step)
    starts, extras = {}, dict(made_good)
    for number, term in shape.numbered.items():
        extras[number] = _line(before, number, term, extras, extras.get(number, 0.0))
        starts[number] = before.value[number] + extras[number]
    rows: dict[int, dict[int, Complex]] = {}
    for body in bodies:
        inertia, row = capacity[body] * per_second, _gain_slopes(shape, slopes, [body])
        rows[body] = {other: (-slope, 0.0) for other, slope in row.items()}
        rows[body][body] = (inertia - row.get(body, 0.0), -inertia)
        rows[body][OUTSIDE] = (_gain(shape, before, starts, [body]), 0.0)
    x = _solved(rows)

    shift, means = {body: x[body][0] for body in bodies}, {}
    for number, term in shape.numbered.items():
        value, moved = before.value[number], _line(before, number, term, shift, made_good.get(number, 0.0))
        if term.bounded:
            moved = smaller(larger(moved, before.low[number] - value), before.high[number] - value)
        if slopes[number]:
            shift[number] = moved
        means[number] = value + shift.get(number, 0.0)
    for number, moved in shift.items():
        before.shift[number] = moved
    astray = {}  # J by which the bounds on the flows took each body off the solution
    for body in bodies:
        change = solved = (x[body][0] + x[body][1]) * before.heat_capacity[body]
        if body not in shape.followers:
            change = _gain(shape, before, means, [body]) * (seconds / mass[body])
        astray[body] = 0.0 if change is solved else (change - solved) * mass[body]
        after.mass[body], after.enthalpy[body] = mass[body], before.enthalpy[body] + change
    for number, group in enumerate(shape.groups):
        step.capacity[number] = total(capacity[body] for body in group)
        forecast = 2.0 * per_second * total(capacity[body] * x[body][1] for body in group)
        step.forecast[number] = forecast - _flows_into(shape, extras, group)
        step.astray[number] = total(abs(astray[body]) for body in group)
        step.slope[number] = _own_slope(shape, slopes, group)


def judge(shape: Shape, before: Any, after: Any, step: Any) -> None:
    """Set the step's largest error in K, from how far the gains at its end are from their linear forecast."""
    _set_losses(shape, after)
    seconds, slopes, worst, check = step.seconds[0], _slopes(shape, after), 0.0, 0.0
    rise = {body: after.value[body] - before.value[body] for group in shape.groups for body in group}
    for number, group in enumerate(shape.groups):
        capacity, slope, own = step.capacity[number], step.slope[number], total(rise[body] for body in group)
        miss = _gain(shape, after, after.value, group) - step.forecast[number]
        damping = larger(-larger(slope, _own_slope(shape, slopes, group)), 0.0)
        damping *= 1.0 if len(group) == 1 else LOOSE_GROUP
        error = abs(miss) * seconds / (2.0 * capacity + damping * seconds)
        # Where the true flow pushes back, the true end lies within the step.
        error = if_less(miss * own, 0.0, smaller(error, abs(own)), error)
        error = larger(error, ASTRAY * step.astray[number] / capacity)
        error = FOLLOWER * error if group[0] in shape.followers else error
        # The method would damp a growth that is real.
        error = if_less(0.5 * capacity, slope * seconds, math.inf, error)
        if group[0] in shape.limited:
            start, end = (larger(*(net.value[body] for body in group)) for net in (before, after))
            highest = larger(step.limit[group[0]] + OVERSHOOT, start + CREEP)
            error = if_less(highest, end, larger(error, 4.0 * step.tolerance[0]), error)
        worst, check = larger(worst, error), check + miss + own
    for at, watch in enumerate(shape.watched):
        miss = total(abs(_miss(shape, before, after, term)) for term in watch.terms)
        size = total(larger(before.value[term], after.value[term]) for term in watch.terms)
        floor = step.faint[at] + (USUAL * step.usual[at] if watch.keeps_usual else 0.0)
        worst = larger(worst, watch.weight * miss / (size + floor))
    step.error[0] = if_less(abs(check), math.inf, worst, math.inf)


def book(shape: Shape, before: Any, after: Any, step: Any) -> None:
    slopes, rates = _slopes(shape, before), defaultdict[int, Any](float)
    for number, column, weight in shape.booked:
        rates[column] += weight * (before.value[number] + (before.shift[number] if slopes[number] else 0.0))
    changes = defaultdict[int, Any](float, {column: rate * step.seconds[0] for column, rate in rates.items()})
    for body, column in shape.stores:
        changes[column] += after.mass[body] * after.enthalpy[body] - before.mass[body] * before.enthalpy[body]
    for column, change in changes.items():
        step.ledger[column] += change
    for number, extra in _arrears(shape, step).items():
        # The miss grows as the square of the time, so its mean is a third of that at the end.
        step.arrears[number] += step.seconds[0] * (_miss(shape, before, after, number) / 3.0 - extra)
    for at, watch in enumerate(shape.watched):
        if watch.keeps_usual:
            size = total(after.value[term] for term in watch.terms)
            step.usual[at] += (size - step.usual[at]) * (step.seconds[0] * (1.0 / DAY))
    step.last_seconds[0] = step.seconds[0]
    for number, column in shape.peaks:
        step.ledger[column] = larger(step.ledger[column], before.value[number], after.value[number])


def _set_losses(shape: Shape, net: Any) -> None:
    for number in shape.losses:
        body = shape.numbered[number].source
        net.value[number] = net.slope[SLOPES * number] * (net.value[body] - net.room[body])


def _arrears(shape: Shape, step: Any) -> dict[int, Any]:
    """What this step adds to each term that curves. It is spread over no less time than it arose in."""
    spread = smaller(1.0 / step.seconds[0], 1.0 / step.last_seconds[0])
    return {
        term: step.arrears[term] * spread for watch in shape.watched if watch.curves for term in watch.terms
    }


def _miss(shape: Shape, before: Any, after: Any, number: int) -> Any:
    """By how much a term ends above its straight line."""
    term = shape.terms[number - MOST_BODIES]
    changes = {by: after.value[by] - before.value[by] for by in term.by}
    line = _line(before, number, term, changes, before.value[number])
    return after.value[number] - (larger(line, before.low[number]) if term.bounded else line)


def _inflow(shape: Shape, net: Any, body: int) -> Any:
    return net.inflow[body] if body in shape.filling else 0.0


def _line(net: Any, number: int, term: Term, changes: Mapping[int, Any], start: Any = 0.0) -> Any:
    """Where a term gets to from `start`, along its slopes."""
    moves = [(changes[by], net.slope[SLOPES * number + at]) for at, by in enumerate(term.by) if by in changes]
    for change, slope in sorted(moves, key=lambda move: ready(move[0])):
        start = start + slope * change
    return start


def _slopes(shape: Shape, net: Any) -> dict[int, Slopes]:
    """Each term's slopes with the bodies, by the chain rule."""
    slopes: dict[int, Slopes] = {body: {body: 1.0} for group in shape.groups for body in group}
    for number, term in shape.numbered.items():
        slopes[number] = defaultdict(float)
        for at, by in enumerate(term.by):
            for body, slope in slopes.get(by, {}).items():
                slopes[number][body] += net.slope[SLOPES * number + at] * slope
    return slopes


def _crossing(shape: Shape, bodies: Collection[int]) -> list[tuple[int, bool]]:
    """The flows that enter or leave these bodies, and whether each enters."""
    return [
        (number, term.target in bodies)
        for number, term in enumerate(shape.terms, MOST_BODIES)
        if (term.source in bodies) != (term.target in bodies)
    ]


def _flows_into(shape: Shape, values: Any, bodies: Collection[int]) -> Any:
    return total(values[number] if enters else -values[number] for number, enters in _crossing(shape, bodies))


def _gain(shape: Shape, net: Any, values: Any, bodies: Collection[int]) -> Any:
    """In W. Mass that a body gains must first be brought to its enthalpy."""
    return _flows_into(shape, values, bodies) - total(
        _inflow(shape, net, body) * net.enthalpy[body] for body in bodies
    )


def _gain_slopes(shape: Shape, slopes: dict[int, Slopes], bodies: Collection[int]) -> Slopes:
    found = defaultdict(list)
    for number, enters in _crossing(shape, bodies):
        for body, slope in slopes[number].items():
            found[body].append(slope if enters else -slope)
    return {body: total(each) for body, each in found.items()}


def _own_slope(shape: Shape, slopes: dict[int, Slopes], group: range) -> Any:
    """Of a group's gain, as all its bodies warm alike."""
    return total(slope for body, slope in _gain_slopes(shape, slopes, group).items() if body in group)


def _times(first: Complex, second: Complex) -> Complex:
    return first[0] * second[0] - first[1] * second[1], first[0] * second[1] + first[1] * second[0]


def _less_product(start: Complex, first: Complex, second: Complex) -> Complex:
    real = start[0] - first[0] * second[0] + first[1] * second[1]
    return real, start[1] - first[0] * second[1] - first[1] * second[0]


def _solved(rows: dict[int, dict[int, Complex]]) -> dict[int, Complex]:
    """Gauss's elimination, taking next the body that fills the fewest entries (Markowitz 1957).

    Of equals it takes the one that waits least, so a chain is worked from both ends at once.
    The right-hand side is the column OUTSIDE.
    """

    def cost(body: int) -> tuple[int, int]:
        filling = (len(rows[body]) - 2) * (sum(body in row for row in rows.values()) - 1)
        return filling, ready(*rows[body][body])

    done = []
    while rows:
        body = min(rows, key=cost)
        row = rows.pop(body)
        real, imaginary = row.pop(body)
        size = 1.0 / (real * real + imaginary * imaginary)
        row = {
            column: tuple(part * size for part in _times(entry, (real, -imaginary)))
            for column, entry in row.items()
        }
        for other in rows.values():
            if (factor := other.pop(body, None)) is not None:
                for column, entry in row.items():
                    other[column] = _less_product(other.get(column, (0.0, 0.0)), factor, entry)
        done.append((body, row))
    x: dict[int, Complex] = {}
    for body, row in reversed(done):
        x[body] = row.pop(OUTSIDE)
        for column in sorted(row, key=lambda column: ready(*x[column])):
            x[body] = _less_product(x[body], row[column], x[column])
    return x
