"""Runs of days on one meter that have one explanation. They are found in the ratio of measured to expected.

Days are judged in order, against what the meter gave on earlier healthy days. So a steady offset is no event.
A day's weight is its expected yield over the usual one. The thresholds were chosen on one year of one PV
string; docs/operation.md gives the rates that they reach.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.units import Array, Mask

Kind = Literal["stopped", "step", "drift", "high"]
GOOD, FAINT = 0.3, 0.1  # weights: a day that can start an event, and one that counts at all
STOPPED, STILL_STOPPED, PARTLY = 0.1, 0.25, 0.7  # of the healthy ratio. A stop may end during a day.
# These are for a band of 15 % and healthy days that scatter by 5 %, and grow with either.
SCATTER = 0.05
STEP_DAY, STEP_MEAN, DRIFT, HIGH = 0.12, 0.17, 0.08, 0.25
STEP_WEIGHT, SHORTEST_STEP = 1.2, 3  # of the days that show one, and in days
RECENT, WINDOW, MEMORY, LEAST = 14, 11, 365, 3  # days: of the level before a step, of a drift's, and of all
OFFSET, OFFSET_DAYS = 0.08, 7


@dataclass
class Spell:
    """`first` and `last` are places among the days. `level` is the healthy ratio."""

    kind: Kind
    first: int
    level: float
    last: int | None = None  # while it is still on


class MeterDays(NamedTuple):
    """`measured` is NaN with no reading. `renewed` marks the days on which the design changed."""

    expected: Array
    measured: Array
    usual: Array
    doubtful: Mask
    renewed: Mask


def usual_of(expected: pd.Series) -> Array:
    """The mean of the last month, but at least a third of the year's, so that a dark winter counts less."""
    month, year = (expected.rolling(days, min_periods=1).mean().to_numpy() for days in (30, MEMORY))
    return np.maximum(month, year / 3)


def _median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(running, running[-1] / 2)])


class Finder:
    """`runs` are the events, and `level` is the last healthy ratio, where enough days show one."""

    def __init__(self, days: MeterDays, widening: float = 1.0) -> None:
        with np.errstate(all="ignore"):
            self.ratio = days.measured / days.expected
            weight = np.clip(days.expected / days.usual, 0.0, 1.0)
        self.weight = np.where(np.isfinite(self.ratio) & (weight >= FAINT), weight, 0.0)
        self.days, self.wide, self.runs = days, widening, list[Spell]()
        self.level: float | None = None
        self._healthy: list[int] = []
        self._seen: list[int] = []  # since the last event of a drop
        self._open: dict[str, Spell] = {}
        self._noticed, self._least_wide = -1, widening
        self._long: tuple[int, float] = (0, 1.0)
        for day in range(len(weight)):
            if days.renewed[day]:
                self._renew(day)
            if self.weight[day] and not self._is_stopped(day) and not days.doubtful[day]:
                self._judge(day)
        if len(self._healthy) >= OFFSET_DAYS:
            self.level = self._of(self._healthy[-MEMORY:])

    def _of(self, days: list[int]) -> float:
        return _median(self.ratio[days], self.weight[days])

    def _mean(self, days: list[int]) -> float:
        return float(self.ratio[days] @ self.weight[days] / self.weight[days].sum())

    def _begin(self, kind: Kind, first: int, level: float) -> None:
        self.runs.append(Spell(kind, first, level))
        slot = kind if kind not in ("step", "drift") else "further" if "drop" in self._open else "drop"
        self._open[slot] = self.runs[-1]
        if kind != "stopped":
            self._healthy = [day for day in self._healthy if day < first]

    def _end(self, slot: str, last: int) -> None:
        run = self._open.pop(slot)
        run.last = max(last, run.first)
        if run.kind == "step" and run.last - run.first + 1 < SHORTEST_STEP:
            self.runs.remove(run)

    def _renew(self, day: int) -> None:
        """Another design expects other amounts."""
        for slot in self._open.keys() - {"stopped"}:
            self._end(slot, day - 1)
        self._healthy, self._seen, self._long = [], [], (0, 1.0)

    def _is_stopped(self, day: int) -> bool:
        level = min(self._long[1], 1.0)
        if run := self._open.get("stopped"):
            if self.ratio[day] < STILL_STOPPED * level:
                return True
            is_partly = bool(self.ratio[day] < PARTLY * level) and "drop" not in self._open
            self._end(
                "stopped",
                day if is_partly else max(each for each in range(run.first, day) if self.weight[each]),
            )
            return is_partly
        if self.ratio[day] >= STOPPED * level or self.weight[day] < GOOD or self.days.doubtful[day]:
            return bool(self.ratio[day] < STOPPED * level)
        first = day
        while first and self.ratio[first - 1] < STILL_STOPPED * level:  # dull or doubtful days before it
            first -= 1
        first = max([first, *(run.last + 1 for run in self.runs[-3:] if run.kind == "stopped" and run.last)])
        self._begin("stopped", first, self._long[1])
        self._seen = [each for each in self._seen if each < first - 1]
        return True

    def _judge(self, day: int) -> None:
        self._seen.append(day)
        if len(self._healthy) < LEAST:
            self._healthy.append(day)
            return
        count = len(self._healthy)
        if count < 2 * WINDOW or abs(count - self._long[0]) >= 7:
            self._long = count, self._of(self._healthy[-MEMORY : max(count - WINDOW, min(count, WINDOW))])
            recent = self._healthy[-4 * RECENT :]
            scatter = 1.48 * _median(
                np.abs(self.ratio[recent] / (self._of(recent) or 1.0) - 1), self.weight[recent]
            )
            self.wide = min(max(self._least_wide, scatter / SCATTER), max(self._least_wide, 2.5))
        if not self._is_high(day) and not self._is_dropped(day):
            self._healthy.append(day)

    def _lately(self, weight: float) -> list[int]:
        """The last days, at least two, that together have this weight."""
        for count in range(2, min(len(self._seen), 6) + 1):
            if self.weight[self._seen[-count:]].sum() >= weight:
                return self._seen[-count:]
        return []

    def _is_high(self, day: int) -> bool:
        limit = max(self._long[1], 1.0) * (1 + HIGH * self.wide)
        if "high" in self._open:
            if self.ratio[day] <= (limit + max(self._long[1], 1.0)) / 2:
                self._end("high", self._seen[-2] if len(self._seen) > 1 else day - 1)
        elif (
            self.ratio[day] > limit and (days := self._lately(STEP_WEIGHT)) and self.ratio[days].min() > limit
        ):
            self._begin("high", days[0], self._long[1])
        return "high" in self._open

    def _back_since(self, run: Spell, day: int) -> list[int]:
        """The last days, if they show that this drop is over."""
        during = [each for each in self._seen[-2 * RECENT :] if each >= run.first]
        depth = run.level - self._of(during or [day])
        back = run.level - max(depth / 3, DRIFT * self.wide * run.level / 2)
        days = self._lately(STEP_WEIGHT) if self.ratio[day] > back else []
        return days if days and self.ratio[days].min() > back and days[0] > run.first else []

    def _steps_from(self, earlier: list[int], highest: float) -> bool:
        """Begin a step, if the last days lie that far below the `earlier` ones."""
        days = self._lately(STEP_WEIGHT)
        before = [each for each in earlier[-RECENT - len(days) :] if days and each < days[0]]
        if len(before) < LEAST:
            return False
        level = min(self._of(before), highest)
        low = (1 - STEP_MEAN * self.wide) * level
        if not (self.ratio[days].max() < (1 - STEP_DAY * self.wide) * level > 0 and self._mean(days) < low):
            return False
        first = len(self._seen) - len(days)
        while first and self.ratio[self._seen[first - 1]] < low:
            first -= 1
        self._begin("step", self._seen[first], level)
        return True

    def _follow(self, run: Spell, day: int) -> None:
        """A drop that is on may end, or a second fault may come on top of it."""
        further = self._open.get("further")
        if further and (days := self._back_since(further, day)):
            self._end("further", days[0] - 1)
        if run.kind == "drift" and not further and self._seen[-WINDOW:][0] == self._noticed:
            run.kind, run.first = self._shape_of(self._seen[-6 * WINDOW :], run.level)  # More days show it.
        if days := self._back_since(run, day):
            for slot in self._open.keys() & {"drop", "further"}:
                self._end(slot, days[0] - 1)
            self._seen = days
        elif (
            not further
            and len(during := [each for each in self._seen[-2 * RECENT :] if each >= run.first]) > RECENT // 2
        ):
            self._steps_from(during, run.level)

    def _is_dropped(self, day: int) -> bool:
        if run := self._open.get("drop"):
            self._follow(run, day)
            return "drop" in self._open
        long = self._long[1]
        if self.ratio[day] < (1 - STEP_DAY / 2) * long and self._steps_from(self._healthy, 1.1 * long):
            return True
        window = self._seen[-WINDOW:]
        is_low = self.ratio[day] < (1 - DRIFT * self.wide / 2) * long and len(window) == WINDOW
        if is_low and len(self._healthy) >= 2 * WINDOW and self._of(window) < (1 - DRIFT * self.wide) * long:
            self._begin(*self._shape_of(self._seen[-6 * WINDOW :], long), long)
            self._noticed = day
        return "drop" in self._open

    def _shape_of(self, days: list[int], level: float) -> tuple[Kind, int]:
        """A fall in a straight line from some day, or a small step on it, whichever fits much better."""
        at, weight = np.array(days), self.weight[days]
        fall = np.clip(1 - self.ratio[days] / level, -2 * DRIFT * self.wide, 3 * DRIFT * self.wide)
        since = at - at[: -WINDOW // 2, None]
        misses = []
        for shape in (np.maximum(since + 1, 0), since >= 0):
            gain = np.maximum(shape @ (weight * fall), 0) ** 2 / (shape**2 @ weight)
            misses.append((float(weight @ fall**2 - gain.max()), days[int(gain.argmax())]))
        (slope, begun), (step, dropped) = misses
        return ("step", dropped) if step < 0.7 * slope else ("drift", begun)

    def lost(self) -> Iterator[tuple[Spell, float]]:
        """Each event, and what the meter gave less than when healthy. No loss counts twice.

        A stop's days count for it alone. A drop does not count what a later one on top of it takes.
        """
        days = self.days
        given = days.measured.copy()  # as it would have been without the events counted so far
        for run in sorted(self.runs, key=lambda run: (run.kind != "stopped", -run.first)):
            span = slice(run.first, None if run.last is None else run.last + 1)
            healthy = run.level * days.expected[span]
            yield run, 0.0 if run.kind == "high" else max(float(np.nansum(healthy - given[span])), 0.0)
            if run.kind != "high":
                given[span] = np.nan if run.kind == "stopped" else healthy + 0 * given[span]
