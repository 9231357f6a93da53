"""The doubtful inputs of a design, and their values in each draw."""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.designs.labels import label_of
from plantsim.designs.loading import design_keys
from plantsim.designs.shipped import is_shipped
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.parts.doubt import SD, Doubt, times
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_keys
from plantsim.site.demand import NEEDS, daily_amount

SUN, NEED = "sun", "needs"  # These are factors, and no keys.
LONG_TERM, ONE_YEAR = 0.05, 0.04  # standard deviations of the sun; Thevenard and Pelland (2013)
PRICE_FACTORS, NEED_FACTORS = (2 / 3, 1.5), (0.8, 1.2)
LEAST_FACTOR = 0.01


class Input(NamedTuple):
    """Half of its values lie on each side of `middle`, on a normal curve through that side's percentile."""

    doubt: Doubt
    middle: float
    least: float
    most: float
    is_whole: bool = False
    stream: str = ""  # Inputs of one stream get the same draw in every design.

    @property
    def label(self) -> str:
        key = self.doubt.key
        return {SUN: "Sunlight", NEED: "The site's needs"}.get(key) or label_of(key)

    def values(self, count: int, seed: Sequence[int]) -> Array:
        """One from each of `count` equally likely slices, in an order that its stream alone decides."""
        from scipy import special
        from scipy.stats import qmc

        random = np.random.default_rng([*seed, zlib.crc32((self.stream or self.doubt.key).encode())])
        score = special.ndtri(qmc.LatinHypercube(1, scramble=False, rng=random).random(count)[:, 0]) / SD
        reach = np.where(score < 0, self.middle - self.doubt.low, self.doubt.high - self.middle)
        values = np.clip(self.middle + score * reach, self.least, self.most)
        return values.round() if self.is_whole else values


def inputs_for(design: Design, hours: float) -> list[Input]:
    """The user's ranges replace those of the parts, of the shipped prices, of the sun and of the needs."""
    own, found = design.uncertainty, dict[str, Doubt]()
    if own.defaults:
        found = {each.key: each for each in _defaults(design, hours)}
    given = [(SUN, own.sun), (NEED, own.needs), *((key, ends) for key, *ends in own.keys)]
    found |= {key: Doubt(key, ends[0], ends[1], "yours") for key, ends in given if ends}
    if not need_amounts(design):
        found.pop(NEED, None)
    return [_input(design, each) for each in found.values() if each.low < each.high or each.source == "yours"]


def need_amounts(design: Design) -> dict[str, float]:
    amounts = {f"demand.{need.amount}": daily_amount(design.demand, need) for need in NEEDS.values()}
    return {key: amount for key, amount in amounts.items() if amount}


def _value(design: Design, key: str) -> object:
    table, _, name = key.partition(".")
    return getattr(getattr(design, table), name)


def _defaults(design: Design, hours: float) -> Iterator[Doubt]:
    spread = SD * (LONG_TERM**2 + ONE_YEAR**2 / max(round(hours / YEAR_HOURS), 1)) ** 0.5
    yield Doubt(SUN, 1 - spread, 1 + spread, "published")
    yield Doubt(NEED, *NEED_FACTORS)
    for part in design.parts:
        yield from (
            each for each in part.doubts() if not design.fitted_to(each.key, _value(design, each.key))
        )
    if hours < YEAR_HOURS:
        return
    keys = design_keys(design.kind)
    prices = [f"costs.{name}" for name, value in design.costs if value and name != "capital"]
    prices = [key for key in prices if keys[key].unit.startswith("money") or key.endswith("_plant_factor")]
    idle = idle_keys(design, prices)
    for key in prices:
        if key not in idle and is_shipped(design, key):
            yield from times(key, getattr(design.costs, key.removeprefix("costs.")), *PRICE_FACTORS)


def _input(design: Design, doubt: Doubt) -> Input:
    now: object = 1.0
    least, most, is_whole, stream = LEAST_FACTOR, np.inf, False, ""
    if doubt.key not in (SUN, NEED):
        key, now = design_keys(design.kind)[doubt.key], doubt.now or _value(design, doubt.key)
        (least, most), is_whole = key.range, key.takes(int)
        least = max(least, 0.0) if doubt.low >= 0 else least
        least = max(least, LEAST_FACTOR * doubt.low) if doubt.low > 0 else least
        if doubt.key.startswith("costs.array"):  # Each sort of collector has a market of its own.
            stream = f"{doubt.key} of {design.kind}"
    is_inside = isinstance(now, int | float) and doubt.low <= now <= doubt.high
    middle = float(now) if is_inside else (doubt.low + doubt.high) / 2  # type: ignore[arg-type]
    return Input(doubt, middle, least, most, is_whole, stream)
