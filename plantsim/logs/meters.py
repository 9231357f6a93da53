"""A plant's meters, as the amount of each day, checked for sense against the plant."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable
from plantsim.tables.amounts import Amounts, Days, amounts_of
from plantsim.tables.meaning import Candidate, Wanted, chosen
from plantsim.tables.meter import DatedTable, open_export
from plantsim.tables.named import NamedColumn, listed, named_columns
from plantsim.tables.notes import Log, as_flag, quoted
from plantsim.tables.readings import KINDS, Choices
from plantsim.tables.stamps import date_text
from plantsim.tables.table import simple_name, split_heading
from plantsim.tables.times import TIME_NAMES
from plantsim.tables.units import KILOWATT_HOURS, LITRES

# Plain words for a meter, and the results that they stand for: the first that the design has.
WORDS = {
    "electricity": ("electricity_kwh",),
    "ac": ("ac_electricity_kwh",),
    "dc": ("dc_after_losses_kwh",),
    "heat": ("heat_collected_kwh",),
    "heat_kwh": ("heat_collected_kwh",),
    "water": ("water_made_l", "distillate_l"),
    "water_l": ("water_made_l", "distillate_l"),
}
TOO_HIGH, TOO_LOW = 5.0, 0.01  # times what is expected, on most days; assumed


def read_meters(
    source: str | os.PathLike[str],
    expected: pd.DataFrame,
    labels: Mapping[str, str],
    most: Mapping[str, float],
    named: object,
    choices: Choices,
    notes: Log,
) -> dict[str, Days]:
    """`expected` has a row a day, and the results in kWh and L that a meter may be set beside.

    `most` is what the plant could give of some of them in a day, in any weather.
    """
    meant = {name: name for name in expected}
    meant |= {word: name for word, names in WORDS.items() for name in reversed(names) if name in expected}
    given = named_columns(named, [*meant, *TIME_NAMES], "--meter")
    offset = expected.index[0].utcoffset().total_seconds() / 3600
    times = tuple(each for each in given if each.name in TIME_NAMES)
    notes.option = partial(_as_option, "")
    export = open_export(source, replace(choices, times=times, utc_offset=offset), notes)
    if not isinstance(export, DatedTable):
        raise InputError(
            f"{export.name} has no dates.",
            'Put each reading\'s date beside it, or name that column with --meter "date=HEADER".',
            file=export.name,
        )
    columns = _named_after_results(
        export, meant, {each.name: each.text for each in given if each not in times}
    )
    by_day, found = expected.set_axis(expected.index.date), {}
    for word, column in columns.items():
        if (name := meant[word]) in found:
            raise InputError(
                f"{export.name} has two columns for {name}.",
                f"Leave one out with --meter {word}=none.",
                file=export.name,
            )
        notes.option, wanted = partial(_as_option, word), by_day[name].dropna().to_dict()
        readings = export.readings(column, Wanted("L" if name.endswith("_l") else "kWh", ("made",)), notes)
        if not np.isfinite(readings.values).any():
            notes.warn(f"The column '{printable(readings.heading)}' of {export.name} holds no reading yet.")
            continue
        amounts = amounts_of(readings, choices.readings, notes, partial(_misfit, wanted))
        unit = readings.measure.text if readings.measure else f"{readings.wanted.kind}, as it states no unit"
        notes.note(
            f"{labels[name]} is measured by the column '{readings.heading}', read as {KINDS[amounts.kind]}, "
            f"in {unit}."
        )
        found[name] = _sensible(amounts, amounts.days(offset), wanted, most.get(name, np.inf), notes)
    return {name: days for name, days in found.items() if days}


def _as_option(word: str, name: str, value: object = "") -> str:
    """The flags of `daily` for a clock are the weather's, so a meter has its own."""
    if name == "column":
        return f"--meter {quoted(f'{word}={value}')}" if value else "--meter"
    return as_flag("meter_time_zone" if name == "time_zone" else name, value)


def _named_after_results(
    export: DatedTable, meant: Mapping[str, str], given: Mapping[str, str]
) -> dict[str, str]:
    """The column of each meter, as `--meter` would name it."""
    columns = {word: text for word, text in given.items() if text.lower() != "none"}
    taken = {found[0] for text in columns.values() if (found := export.header.find(NamedColumn("", text)))}
    words = {simple_name(word): word for word in meant if word not in given}
    for channel in export.channels:
        word = words.get(simple_name(channel.heading)) or words.get(split_heading(channel.heading)[0])
        if word and (channel.at not in taken or channel.rows is not None):
            if word in columns:
                raise InputError(
                    f"{export.name}: two columns are named {word}.",
                    f"Remove one, or choose with --meter {word}=HEADER.",
                    file=export.name,
                )
            columns[word] = channel.heading
    if not columns:
        names = [
            name for name in ("ac_electricity_kwh", "heat_collected_kwh", "distillate_l") if name in meant
        ]
        likely = "HEADER"
        if channels := export.channels:
            candidates = [Candidate(each.meaning, each.measure) for each in channels]
            likely = channels[chosen(candidates, Wanted("kWh", ("made",)))[0][0]].heading
        raise InputError(
            f"{export.name} has no column named after a result, such as {' or '.join(names)}. Its columns "
            f"are {listed([each.heading for each in channels])}.",
            f"Say which result one of them measures, as in {_as_option(names[0], 'column', likely)}.",
            file=export.name,
        )
    return columns


def _misfit(expected: Days, days: Days) -> float:
    """A reading that gives no day yet is likelier than one that gives over three times the best day."""
    errors = [abs(amount - expected[day]) for day, amount in days.items() if day in expected]
    return float(np.median(errors)) if errors else 2 * max(map(abs, expected.values()), default=np.inf)


def _sensible(amounts: Amounts, days: Days, expected: Days, most: float, notes: Log) -> Days:
    """Without what cannot be this plant's. A file that leaves no day says why."""
    readings = amounts.readings
    meter = f"'{printable(readings.heading)}' in {readings.name}"
    both = np.array([(amount, expected[day]) for day, amount in days.items() if day in expected]).reshape(
        -1, 2
    )
    if not len(both):
        span = f"{date_text(amounts.first)} to {date_text(amounts.end)}"
        why = (
            f"its whole days are {min(days)} to {max(days)}, and none of them is recorded with figures"
            if days
            else f"its rows, from {span}, cover no day whole. Each has a gap, or no total near midnight"
        )
        notes.warn(f"{meter} gives no day to compare: {why}.")
    ratios = both[both[:, 1] > 0, 0] / both[both[:, 1] > 0, 1]
    ratio = float(np.median(ratios)) if 2 * len(ratios) > len(both) else 1.0
    if ratio < -1 / TOO_HIGH:
        notes.warn(
            f"{meter} is negative on most days, as a meter that counts the other way is. Its sign is turned."
        )
        days, ratio = {day: 0.0 - amount for day, amount in days.items()}, -ratio
    first, last = (min(days), max(days)) if days else (None, None)
    if gaps := [day for day in expected if first and last and first < day < last and day not in days]:
        (notes.warn if 4 * len(gaps) > len(expected) else notes.note)(
            f"{meter} has a gap on {counted(len(gaps), 'day')}, first on {gaps[0]}. Such a day has no "
            "measured value."
        )
    impossible = [day for day, amount in days.items() if amount > most]
    if ratio > TOO_HIGH or 2 * len(impossible) > len(days):
        size = (
            f"about {ratio:,.0f} times what is expected"
            if ratio > TOO_HIGH
            else f"over the {most:.4g} that the plant could give"
        )
        notes.warn(
            f"On most days {meter} is {size}, so it is not recorded. {_unit_remedy(amounts, ratio, notes)}"
        )
        return {}
    if 0 < ratio < TOO_LOW:
        notes.warn(
            f"On most days {meter} is under 1 % of what is expected. {_unit_remedy(amounts, ratio, notes)}"
        )
    for day in impossible[:1]:
        notes.warn(
            f"{meter} gives {days[day]:,.6g} on {day}, and the plant could not give over {most:.4g} "
            f"({counted(len(impossible), 'such day')}, not recorded). Check that day's readings and their "
            "unit."
        )
    return {day: amount for day, amount in days.items() if amount <= most}


def _unit_remedy(amounts: Amounts, ratio: float, notes: Log) -> str:
    readings = amounts.readings
    size, is_water = readings.measure.size if readings.measure else 1.0, readings.wanted.kind == "L"
    sizes = {
        name: (LITRES if is_water else KILOWATT_HOURS)[name.lower()]
        for name in (("L", "m3", "dL", "mL") if is_water else ("Wh", "kWh", "MWh"))
    }
    likely = min(sizes, key=lambda name: abs(np.log(sizes[name] * max(ratio, 1e-9) / size)))
    if amounts.kind == "rates":
        likely = f"{likely}/h" if is_water else likely.removesuffix("h")
    return (
        "Its unit is the likely cause: give the right one, as in "
        f"{notes.option('column', f'{readings.column}:{likely}')}. If the unit is right, check "
        f"{notes.option('readings')} and the size of the design."
    )
