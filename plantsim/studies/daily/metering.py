"""A file of meter readings, set beside a design's days."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from plantsim.logs.meters import read_meters
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.tables.amounts import Days
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices

FULL_HOURS = 24  # No day brings more than this many hours of 1000 W/m², or of the rated power.


class Meters(NamedTuple):
    file: Path
    named: Sequence[str] | None = None
    choices: Choices = Choices()


def meters_beside(table: pd.DataFrame, design: Design, meters: Meters) -> tuple[dict[str, Days], Log]:
    """`table` has a row a day. Returns the amounts by result, and what there is to say of their reading."""
    quantities = kind_named(design.kind).quantities
    names = [name for name in table if name in quantities and quantities[name].combine == "sum"]
    expected = table[[name for name in names if name.endswith(("_kwh", "_l"))]]
    notes, weather = Log(), design.weather
    choices = replace(meters.choices, date_order=weather.date_order)
    if any(Path(source).resolve() == meters.file.resolve() for source in weather.source):  # one log for both
        choices = replace(choices, time_zone=choices.time_zone or weather.time_zone, stamps=weather.stamps)
    electric = ("electricity_kwh", "dc_after_losses_kwh", "ac_electricity_kwh")
    most = dict.fromkeys(electric, FULL_HOURS * design.rated_kw or np.inf)
    most["heat_collected_kwh"] = FULL_HOURS * design.aperture_m2
    labels = {name: quantities[name].label for name in expected}
    return read_meters(meters.file, expected, labels, most, meters.named, choices, notes), notes
