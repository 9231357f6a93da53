"""The columns of readings that a meter's table offers, and the choice among them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.base.text import printable
from plantsim.base.units import Mask, Whole
from plantsim.tables.header import Header
from plantsim.tables.meaning import Candidate, Wanted, chosen, meaning_of, says_price
from plantsim.tables.measures import (
    EXAMPLES,
    PRICE,
    YIELD,
    Measure,
    is_unit,
    known_in,
    measure_in,
    measure_of,
    price_in,
    yield_in,
)
from plantsim.tables.named import NamedColumn, listed
from plantsim.tables.notes import Log
from plantsim.tables.table import simple_name

MOST_LABELS = 50
UNIT_HEADING = re.compile(
    r"(\w*[ _])?(units?|uom|unite|einheit|eenheid|unidade?|unita|enhet|yksikko|jednostka)(of\w*|de\w*)?"
)
_STATED = re.compile(
    r"(?i)(?:^|\W)(?:units?|uom|unit[eé]|einheit|eenheid|unidad)(?: of \w+)? ?[:=] ?([^;,|]+)"
)


class MeterChannel(NamedTuple):
    """A column.

    Where a text column tells rows of one time apart, it is that column in the `rows` of one label.
    """

    heading: str
    at: int  # its position in the file
    measure: Measure | None
    meaning: str  # the words that say what it holds
    rows: Mask | None = None
    is_empty: bool = False


class Pick(NamedTuple):
    """The channels to add up, each with the unit that the user gave, and how the option names them."""

    channels: list[tuple[MeterChannel, Measure | None]]
    column: str

    @property
    def heading(self) -> str:
        return " + ".join(channel.heading for channel, _ in self.channels)


def picked(
    name: str, header: Header, channels: Sequence[MeterChannel], text: str | None, wanted: Wanted, log: Log
) -> Pick:
    """`text` is the user's HEADER[:UNIT], with " + " between several.

    With no header, the headings must tell.
    """
    if text and not text.startswith(":") and channels:
        return _named(name, header, channels, text, log)
    if not (channels := [each for each in channels if not each.is_empty]):
        raise InputError(
            f"{name} has no column of numbers beside its times.", "Check that it was saved whole.", file=name
        )
    if wanted.kind == PRICE:
        return _prices(name, channels, wanted)
    places, is_settled = chosen([Candidate(each.meaning, each.measure) for each in channels], wanted)
    column = " + ".join(_option_for(channels[at], channels) for at in places)
    if not is_settled:
        headings = listed([each.heading for each in channels])
        which = (
            f"its column, {headings}, is"
            if len(channels) == 1
            else f"which of the {len(channels)} columns is"
        )
        raise InputError(
            f"The headings of {name} do not say {'that ' * (len(channels) == 1)}{which} the "
            f"{'use' if wanted.kind else 'use or the yield'}{f': {headings}' * (len(channels) > 1)}.",
            f"Name the one to read, as in {log.option('column', column + (text or ''))}. Join several with "
            "' + ' to add them.",
        )
    unit = measure_of(text[1:]) if text else None
    return Pick([(channels[at], unit) for at in places], column)


def _prices(name: str, channels: Sequence[MeterChannel], wanted: Wanted) -> Pick:
    found = [each for each in channels if says_price(each.heading)] or channels
    found = [each for each in found if re.search(wanted.words, each.heading.lower())] or found
    if len(found) > 1:
        raise InputError(
            f"{name} has several columns that may hold the price: "
            f"{listed([each.heading for each in found])}.",
            "Keep one, or head them as: buy price, sell price.",
            file=name,
        )
    return Pick([(found[0], None)], found[0].heading)


def measure_for(pick: Pick, stated: Measure | None, kind: str, where: str, log: Log) -> Measure | None:
    """Refuse a unit that is not known, or is not of that `kind`."""
    if stated and kind in (PRICE, YIELD):
        stated = price_in(stated.text) if kind == PRICE else yield_in(stated)
        kind = PRICE if kind == PRICE else "kWh"
    if stated is None or (stated.kind and kind in ("", stated.kind)):
        return stated
    if kind == PRICE:
        raise InputError(
            f"{where}: the unit '{printable(stated.text)}' of '{printable(pick.heading)}' is not known as a "
            "price.",
            "Head the column as in: price (EUR/kWh). It may be per kWh or MWh, and in cents.",
        )
    what = {"kWh": "energy or power", "L": "water", "": "energy, power or water"}[kind]
    example = log.option("column", f"{pick.column}:UNIT")
    raise InputError(
        f"{where}: the unit '{printable(stated.text)}' of '{printable(pick.heading)}' is not known as one "
        f"of {what}.",
        f"Convert the column, or give its right unit, as in {example}. Units are "
        f"{EXAMPLES.get(kind) or ', '.join(EXAMPLES.values())} and others.",
    )


def stated_for(heading: str) -> Measure | None:
    """What a heading states. Words in its brackets that say what it holds are no unit."""
    found = measure_in(heading)
    is_remark = (
        found and not found.kind and meaning_of(found.text) not in ("", "other") and not known_in(found.text)
    )
    return None if is_remark else found


def stated_above(lines: Sequence[Sequence[str]]) -> Measure | None:
    """The unit that lines above the header give: beside or under the word for it, or else as the only one
    there."""
    for place, cells in list(enumerate(lines))[::-1]:
        for at, cell in enumerate(cells):
            if UNIT_HEADING.fullmatch(simple_name(cell)):
                under = lines[place + 1][at : at + 1] if place + 1 < len(lines) and len(cells) > 2 else []
                values = [each for each in (*under, *cells[at + 1 : at + 2]) if each]
                if values:
                    return next(filter(None, map(known_in, values)), None) or measure_of(values[0])
            elif found := _STATED.search(cell):
                return measure_of(found[1])
    # "Contract: 6 kW" and "Total,93.8,kWh" are figures, and say nothing of the rows.
    titles = [cells for cells in lines if not any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)]
    plain = [cell for cells in titles for cell in cells if not re.search(r"\d ?[kMG]?[WL]", cell)]
    known = {
        each
        for cell in plain
        if (each := known_in(cell)) and each.kind and (len(each.text) > 1 or _ends_in(cell))
    }
    if len({each[:3] for each in known}) == 1:
        return known.pop()
    stated = (
        found[1]
        for cell in plain
        if (found := re.search(r"(?i)\b(?:values|readings|data)(?: are)? in (\S+)$", cell))
    )
    return next((measure_of(unit) for unit in stated if not re.match("(?i)utc|gmt|local", unit)), None)


def labels_of(texts: dict[int, list[str]], instants: Whole) -> tuple[Whole, list[str]] | None:
    """Where the text columns tell rows apart that are of different things: each row's label, and the
    labels."""

    def repeats(codes: Whole) -> float:
        return float(pd.Index(instants * (MOST_LABELS**2) + codes).duplicated().mean())

    columns = [pd.factorize(np.array(cells, dtype=object)) for cells in texts.values()]
    columns = [
        (codes, [str(label) for label in labels])
        for codes, labels in columns
        if 1 < len(labels) <= MOST_LABELS
    ]
    if not columns:
        return None
    if (before := repeats(np.zeros(len(instants), np.int64))) < 0.2:
        return next((column for column in columns if _are_apart(column[0], column[1], instants)), None)
    columns.sort(key=lambda column: (round(repeats(column[0]), 2), -len(set(map(meaning_of, column[1])))))
    codes, labels = columns[0]
    # Two columns may be needed: a meter's number, and its register.
    for other, names in columns[1:] if repeats(codes) > before / 10 else ():
        both, pairs = pd.factorize(codes * MOST_LABELS + other)
        if len(pairs) <= MOST_LABELS and repeats(both) < before / 10:
            return both, [f"{labels[pair // MOST_LABELS]} {names[pair % MOST_LABELS]}" for pair in pairs]
    return (codes, labels) if repeats(codes) < before / 2 else None


def holds_units(heading: str, cells: Sequence[str]) -> bool:
    common = Counter(filter(None, cells[:500])).most_common(1)
    return bool(common) and (bool(UNIT_HEADING.fullmatch(simple_name(heading))) or is_unit(common[0][0]))


def _are_apart(codes: Whole, labels: list[str], instants: Whole) -> bool:
    """Labels of rows that never share a stamp are of different things if they say so, or by their order."""
    if len(set(map(meaning_of, labels)) - {"", "other"}) > 1:
        return True
    ordered, count = codes[np.argsort(instants)], len(labels)
    take_turns = len(codes) > 20 + count and (ordered[count:] == ordered[:-count]).mean() > 0.5
    if take_turns and (np.diff(ordered) == 0).mean() < 0.05:
        # So do the days of a week and the hours of a day.
        return count < 7 or bool(np.median(np.diff(np.sort(instants))) < 60)
    spans = pd.Series(instants).groupby(codes).agg(["min", "max"]).sort_values("min").to_numpy()
    return bool((np.diff(codes) != 0).sum() == len(labels) - 1 and (spans[1:, 0] < spans[:-1, 1]).any())


def _ends_in(cell: str) -> bool:
    """A lone W or L is a unit only where it is set apart as one."""
    return re.search(r"(?i)^\w$|(in |\(|\[)\w[)\]]?$|watt|lit(re|er)", cell) is not None


def _option_for(channel: MeterChannel, channels: Sequence[MeterChannel]) -> str:
    is_clear = [each.heading for each in channels].count(channel.heading) == 1
    is_typed = not re.search(r'^column \d+$|["$`\\]| \+ ', channel.heading) and len(channel.heading) <= 60
    return channel.heading if channel.rows is not None or (is_clear and is_typed) else str(channel.at + 1)


def _named(name: str, header: Header, channels: Sequence[MeterChannel], text: str, log: Log) -> Pick:
    def find(part: str) -> tuple[MeterChannel, str] | None:
        column = NamedColumn("", part.strip())
        places, unit = column.places([each.heading for each in channels])
        if not places and (found := header.find(column)):
            places, unit = [at for at, each in enumerate(channels) if each.at == found[0]], found[1]
            if len(places) > 1:  # The column of values, in rows of several things.
                likely, is_settled = chosen(
                    [Candidate(channels[at].meaning, None) for at in places], Wanted("", ("use", "import"))
                )
                places = [places[likely[0]]] if is_settled and len(likely) == 1 else places
        if len(places) > 1:
            one = _option_for(channels[places[0]], channels) + f":{unit}" * bool(unit)
            raise InputError(
                f"{log.option('column', text)} fits {listed([channels[at].heading for at in places])} in "
                f"{name}.",
                f"Give one, as in {log.option('column', one)}. Join several with ' + ' to add them.",
            )
        return (channels[places[0]], unit) if places else None

    parts = (
        [text]
        if " + " not in text or any(each.heading in (text, text.rpartition(":")[0]) for each in channels)
        else text.split(" + ")
    )
    found = []
    for part in parts:
        if (one := find(part)) is None:
            headings = [printable(each.heading) for each in channels]
            raise InputError(
                f"{log.option('column', text)}: {name} has no such column of numbers."
                f"{suggestion(part, headings)} Its columns are {listed(headings)}."
            )
        found.append(one)
    if len({each.heading + str(each.at) for each, _ in found}) < len(found):
        raise InputError(f"{log.option('column', text)} names a column twice.", "Name each once.")
    return Pick(
        [(channel, measure_of(unit or found[-1][1])) for channel, unit in found],
        " + ".join(_option_for(channel, channels) for channel, _ in found),
    )
