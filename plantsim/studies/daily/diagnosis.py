"""A plant's events in its owner's terms: since when, what they cost, and what to check first."""

import datetime
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.units import Mask
from plantsim.plants.design import Design
from plantsim.studies.daily.events import OFFSET, Finder, Kind, MeterDays, usual_of

SNOW_C = 2.0  # a day's mean air; assumed
_ELECTRIC = (
    "ac_electricity_kwh",
    "dc_after_losses_kwh",
    "electricity_kwh",
    "net_electricity_kwh",
    "pv_beside_kwh",
)
_HEAT = ("heat_collected_kwh", "hot_water_kwh")
_CHECKS = {
    ("stopped", "electricity"): "the inverter, its breaker and the meter",
    ("stopped", "heat"): "the pump and its controller",
    ("stopped", "water"): "the desalter's pump and its feed",
    ("step", "electricity"): "each string, its fuse and its modules",
    ("step", "heat"): "the loop for air, and its valves",
    ("step", "water"): "the desalter's valves and its feed",
    ("drift", "electricity"): "the modules for dirt or new shade",
    ("drift", "heat"): "the collectors for dirt, and the exchanger for scale",
    ("drift", "water"): "the desalter for scale or fouling",
}


class Event(NamedTuple):
    """`end` is its last day, or None while it is on. `lost` is in the result's unit."""

    result: str
    kind: Kind
    start: datetime.date
    end: datetime.date | None
    lost: float
    worth: float
    days: int
    check: str  # what to check first: a suggestion

    def covers(self, day: datetime.date) -> bool:
        return self.start <= day and (self.end is None or day <= self.end)


class Diagnosis(NamedTuple):
    """`offsets` holds each healthy meter's ratio of measured to expected, where that is far from 1."""

    events: list[Event]
    offsets: dict[str, float]


def product_of(name: str, design: Design) -> str:
    """Of a result that is a yield, or else ""."""
    water = {"water_made_l", "distillate_l", *(each.makes for each in design.desalters)}
    return (
        "electricity" if name in _ELECTRIC else "heat" if name in _HEAT else "water" if name in water else ""
    )


def _price(product: str, design: Design) -> float:
    """Under a tariff, the mean from 09:00 to 17:00."""
    costs, tariff = design.costs, design.tariff.per_kwh
    if product != "electricity":
        return costs.heat_per_kwh if product == "heat" else costs.water_per_l
    if isinstance(tariff, tuple):
        return float(np.reshape(tariff, (-1, 24))[:, 9:17].mean())
    return costs.electricity_per_kwh if tariff is None else float(tariff)


def diagnosed(
    table: pd.DataFrame,
    meters: Mapping[str, Mask],
    design: Design,
    doubtful: Mask,
    widening: float,
) -> Diagnosis:
    """`table` has a row a day, with each of the `meters` and its `measured_NAME`.

    A meter's mask marks the days from which a changed design expects other amounts of it.
    """
    dates, events, offsets = table.index.date, [], {}
    air = table["temp_air_c"].to_numpy() if "temp_air_c" in table else np.full(len(table), np.nan)
    watched = [name for name in meters if name in table and product_of(name, design)]
    for name in watched:
        expected, product = table[name].clip(lower=0), product_of(name, design)
        usual = usual_of(expected)
        finder = Finder(
            MeterDays(
                expected.to_numpy(), table[f"measured_{name}"].to_numpy(), usual, doubtful, meters[name]
            ),
            widening,
        )
        if finder.level is not None and abs(finder.level - 1) > OFFSET * widening:
            offsets[name] = finder.level
        for run, lost in finder.lost():
            check = _CHECKS.get(
                (run.kind, product), "the light sensor, the meter's unit and the design's sizes"
            )
            if (
                run.kind in ("stopped", "step")
                and np.nanmin([*air[max(run.first - 1, 0) : run.first + 1], np.inf]) <= SNOW_C
            ):
                check = f"for snow, and then {check}"
            days = (len(dates) if run.last is None else run.last + 1) - run.first
            end = None if run.last is None else dates[run.last]
            events.append(
                Event(
                    name, run.kind, dates[run.first], end, lost, lost * _price(product, design), days, check
                )
            )
    products = {product_of(name, design) for name in watched}
    events = [_with_the_others(event, events, products, design) for event in events]
    return Diagnosis(sorted(events, key=lambda event: event.start), offsets)


def _with_the_others(event: Event, events: list[Event], products: set[str], design: Design) -> Event:
    """Where the meters of every product fall together, the cause is one that they share."""
    last = event.end or datetime.date.max
    falling = [
        each
        for each in events
        if each.kind in ("step", "drift") and each.start <= last and event.start <= (each.end or last)
    ]
    if (
        event not in falling
        or len(products) < 2
        or {product_of(each.result, design) for each in falling} != products
    ):
        return event
    snow = "for snow, and then " * event.check.startswith("for snow")
    return event._replace(
        check=f"{snow}the collectors for dirt, and the light sensor, since all the meters fall together"
    )
