"""The unit of a load or a meter, as a heading or a cell states it.

measure_in("Usage (Real energy in kilowatt-hours)")   # Measure("kWh", 1.0, False, "kWh")
measure_in("water_l_min")                             # Measure("L", 60.0, True, "L/min")
measure_in("Load (kVA)")                              # Measure("", …, "kVA"): stated, and not known
measure_in("Load")                                    # None
"""

import re
from functools import lru_cache
from typing import NamedTuple

from plantsim.base.units import HOUR
from plantsim.tables.table import split_heading
from plantsim.tables.units import (
    KILOWATT_HOURS,
    KILOWATTS,
    LITRES,
    SECONDS,
    foreign_unit,
    in_symbols,
    is_no_unit,
)


class Measure(NamedTuple):
    """`size` is in `kind`, which is "kWh" or "L", and for a rate in that an hour.

    An unknown unit has no kind.
    """

    kind: str
    size: float
    is_rate: bool
    text: str


PRICE, YIELD = "price", "yield"  # Kinds that a reader may want: money a kWh, and kWh that may be per kWp.
EXAMPLES = {"kWh": "kWh, Wh, kW, W, MJ", "L": "L, m3, gal, L/h, L/min"}
_AMOUNTS = {name: ("kWh", size) for name, size in (KILOWATT_HOURS | KILOWATTS).items()}
_AMOUNTS |= {name: ("L", size) for name, size in (LITRES | {"kg": 1.0}).items()}
_PHRASE = re.compile(
    r"(?:(?<![\w.,])(?P<factor>\d[\d.,]*) ?|(?<![a-z0-9]))"
    rf"(?P<name>{'|'.join(sorted(_AMOUNTS, key=len, reverse=True))})"
    r"(?:_?(?:ac|dc|el|th)|(?<=[km]w)e|(?<=wh)e)?(?![a-z0-9'’])"
    r"(?:(?P<per> ?/ ?|[ _]per[ _]|_| (?=\w+[-−]1))(?P<count>\d+)?[ _]?(?P<over>[a-z]+2?))?"
)
_EACH_ROW = {"interval", "row", "step", "period", "reading", "hh"}
_SCALED = re.compile(
    r"(?<![a-z])[x×*/] ?10+(?![\w.])|10 ?\^|\b1e-?\d|'000|\b000s|thousand|million|hundred|tenth"
)
_PRICE = re.compile(r"([€$£¥]|\b(eur|usd|gbp|chf|aud|cents?|ct|[cp]|kr|ore|co2\w*|price|cost))\W*(/|per) ?$")
# Milli or mega: the letter case is too often wrong to tell.
_DOUBTFUL = re.compile(r"(?<![A-Za-z])(mWh?|ML)(?![A-Za-z])")
_OTHER_SCRIPT = re.compile(r"[^\W\d_\0-\u024f]")  # a letter that is not Latin
_SHOWN = {
    "kw": "kW",
    "mw": "MW",
    "gw": "GW",
    "w": "W",
    "j": "J",
    "kj": "kJ",
    "mj": "MJ",
    "gj": "GJ",
    "m3": "m³",
}


@lru_cache(maxsize=4096)
def measure_in(heading: str) -> Measure | None:
    """The unit in the heading's brackets, or else among its words.

    Other words in brackets are an unknown unit.
    """
    heading = heading[:200]
    brackets = split_heading(heading)[1]
    words = re.sub(r"[(\[{].*[)\]}]", " ", heading)
    inside = next(filter(None, map(known_in, brackets[::-1])), None)
    found = inside or known_in(words)
    if found and found.kind and _SCALED.search(heading.lower()):
        return unknown(heading)
    foreign = next((each for each in brackets if foreign_unit(each)), "")
    if found and (inside or not foreign):
        return found
    tail = re.search(r"(?i)[ _]in[ _](?!total|grid|the)(\w+)\s*$", words)
    others = [
        each
        for each in brackets
        if (not is_no_unit(each) or _OTHER_SCRIPT.search(each)) and not re.fullmatch(r"\d+(\.\d+){2}", each)
    ]
    stated = foreign or foreign_unit(words) or next(iter(others), "") or (tail[1] if tail else "")
    return unknown(stated) if stated else None


def known_in(text: str) -> Measure | None:
    """The last unit of energy or water that the words hold, or an unknown one that is built on such a
    unit."""
    if doubtful := _DOUBTFUL.search(text):
        return unknown(doubtful[0])
    spaced = re.sub(
        r"(?<=[a-z]{3})(?=(?:[kMG]|(?<!k))Wh?(?![a-z]))|(?<=[kMG]Wh)(?=[A-Z])|(?<=[a-z]{3})(?=Kwh?$)",
        " ",
        text,
    )
    symbols = in_symbols(spaced).strip()
    phrases = list(_PHRASE.finditer(symbols))
    if not phrases:
        return None
    phrase = max(phrases, key=lambda each: (not each["factor"], len(each["name"]) > 1, each.start()))
    name, over, factor = phrase["name"], phrase["over"], 1.0
    (kind, size), is_rate = _AMOUNTS[name], name in KILOWATTS
    shown = _SHOWN.get(name) or (
        _SHOWN[name[:-1]] + "h" if name.endswith("wh") else re.sub(r"^(.?)l$", r"\1L", name)
    )
    if _PRICE.search(symbols[: phrase.start()]):
        return unknown(text)
    # "0.1 kWh" is a unit, and "Inverter 2 kWh" has one. "5 kW roof" has none.
    if written := phrase["factor"]:
        if re.fullmatch(r"0[.,]0*1", written):
            factor, shown = float(written.replace(",", ".")), f"{written} {shown}"
        elif phrase.end() < len(symbols) or not phrase.start() or re.fullmatch(r"1[0,.]+", written):
            return unknown(text)
    if over in SECONDS and not is_rate and int(phrase["count"] or 1):
        count = phrase["count"] or ""
        size, is_rate, shown = size * HOUR / SECONDS[over] / int(count or 1), True, f"{shown}/{count}{over}"
    elif over and over not in _EACH_ROW and (phrase["per"] != "_" or over in ("m2", "kwp")):
        return unknown(text)
    return Measure(kind, factor * size, is_rate, shown)


def price_in(unit: str) -> Measure:
    """Like a rate, a price is averaged over time. A bare currency is per kWh."""
    words = unit.lower()
    per = re.search(r"(?<![a-z])([km]?)wh(?![a-z])", words)
    if not per and re.search(r"/|(?<![a-z])per(?![a-z])|kw|mw", words):
        return unknown(unit)
    is_cents = re.search(
        r"¢|(?<![a-z])((eur|euro|us|[€$])? ?c(ts?|ents?)?|p|pence|rp|[oøö]re)(?![a-z])", words
    )
    size = {"": 1e3, "k": 1.0, "m": 1e-3}[per[1] if per else "k"]
    return Measure(PRICE, size * (0.01 if is_cents else 1.0), True, unit)


def yield_in(stated: Measure) -> Measure:
    """Without its "per kWp"."""
    return (
        stated
        if stated.kind
        else known_in(re.sub(r"(?i) ?(/|[ _]per[ _]) ?kwp?\b", "", stated.text)) or stated
    )


def measure_of(unit: str) -> Measure | None:
    """What stands where only a unit can: in the user's option, a row of units or a column of them."""
    unit = unit.strip().strip("()[]")
    return None if not unit.strip("-") else known_in(unit) or unknown(unit)


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit of energy or water, and nothing else."""
    return (
        _PHRASE.fullmatch(re.sub(r"^\W*(in )?|\W*$", "", in_symbols(cell))) is not None
        and not cell[0].isdigit()
    )


def unknown(text: str) -> Measure:
    return Measure("", 1.0, False, text.strip())
