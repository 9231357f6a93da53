"""Units as tables write them, and their conversion.

    convert(values, simple_unit("deg F"), TEMPERATURE)       # in °C
    convert(values, simple_unit("Wh/m²"), LIGHT, step=900)   # in W/m²

Each table gives a unit's factor and offset to its first unit, under the spelling that `simple_unit` gives.
`measures.py` reads the units of a meter from these same tables.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from plantsim.base.text import printable
from plantsim.base.units import ATMOSPHERE, DAY, HOUR, KWH, LITRE, ZERO_C, Array
from plantsim.tables.notes import Log
from plantsim.tables.table import simple_name, split_heading

Units = dict[str, tuple[float, float]]

_POWER: Units = {
    "wm2": (1, 0),
    "w": (1, 0),
    "kwm2": (1e3, 0),
    "kw": (1e3, 0),
    "mwcm2": (10, 0),
    "btuhft2": (3.15459, 0),
}
_POWER |= {"mjm2h": (1e6 / HOUR, 0), "kjm2h": (1e3 / HOUR, 0)}
_PER_ROW: Units = {"whm2": (HOUR, 0), "kwhm2": (1e3 * HOUR, 0), "jm2": (1, 0), "kjm2": (1e3, 0)}
_PER_ROW |= {"mjm2": (1e6, 0), "jcm2": (1e4, 0)}  # energy in an interval, so divided by the step
LIGHT = _POWER | _PER_ROW
TEMPERATURE: Units = {"c": (1, 0), "k": (1, -ZERO_C), "f": (5 / 9, -160 / 9), "01c": (0.1, 0)}
SPEED: Units = {"ms": (1, 0), "kmh": (1 / 3.6, 0), "mph": (0.44704, 0), "knots": (1852 / HOUR, 0)}
SPEED |= {"01ms": (0.1, 0), "fts": (0.3048, 0)}
PRESSURE: Units = {"pa": (1, 0), "mbar": (100, 0), "kpa": (1e3, 0), "bar": (1e5, 0), "atm": (ATMOSPHERE, 0)}
PRESSURE |= {"inhg": (3386.39, 0), "mmhg": (133.322, 0), "psi": (6894.76, 0)}

_BTU, _CALORIE, _GALLON, _CUBIC_FOOT = 1055.05585262, 4.1868, 3.785412, 28.316846592  # J, J, L, L
_JOULES = {"j": 1, "kj": 1e3, "mj": 1e6, "gj": 1e9, "btu": _BTU, "kbtu": 1e3 * _BTU, "mmbtu": 1e6 * _BTU}
_JOULES |= {"therm": 1e5 * _BTU, "kcal": 1e3 * _CALORIE, "mcal": 1e6 * _CALORIE, "gcal": 1e9 * _CALORIE}
KILOWATTS = {"kw": 1.0, "w": 1e-3, "mw": 1e3, "gw": 1e6}
KILOWATT_HOURS = {f"{name}h": size for name, size in KILOWATTS.items()}
KILOWATT_HOURS |= {name: joules / KWH for name, joules in _JOULES.items()}
LITRES = {"l": 1.0, "ml": 1e-3, "cl": 0.01, "dl": 0.1, "hl": 100.0, "kl": 1e3, "dm3": 1.0, "m3": 1e3}
LITRES |= {
    "gal": _GALLON,
    "kgal": 1e3 * _GALLON,
    "impgal": 4.54609,
    "ft3": _CUBIC_FOOT,
    "ccf": 100 * _CUBIC_FOOT,
}
SECONDS = {"s": 1.0, "min": 60.0, "h": HOUR, "d": DAY}


def _flows(amounts: Mapping[str, float], factor: float) -> Units:
    return {
        name + time: (factor * size / seconds, 0)
        for name, size in amounts.items()
        for time, seconds in SECONDS.items()
    }


POWER: Units = {name: (1e3 * KILOWATTS[name], 0) for name in ("w", "kw", "mw")} | _flows(KILOWATT_HOURS, KWH)
MASS_FLOW = _flows({"kg": 1.0, "g": 1e-3, "t": 1e3}, 1.0)
VOLUME_FLOW = _flows(LITRES, LITRE)  # in m³/s

# Units that are spelt out, and their symbols. Each rule works on what those above it left.
_SPELT_OUT = [
    (re.compile(rf"(?<![a-z]){words}(?![a-z])"), symbol)
    for words, symbol in (
        (r"(?:([kmg])(?:ilo|ega|iga)?[ -]?)?(?:watts(?!tund)|watt|vatios?)([a-z]*)", r"\1w\2"),
        (r"(?<![а-я])квт[ ·⋅.*-]?ч(?![а-я])|千瓦[时時]", "kwh"),
        (r"(?<![а-я])вт[ ·⋅.*-]?ч(?![а-я])", "wh"),
        (r"(?<![а-я])квт(?![а-я])|千瓦", "kw"),
        (r"(?<![а-я])вт(?![а-я])", "w"),
        (r"([kmg]?w)[ ·⋅.*_-]?(?:hours?|hrs?|hs?|stunden?|heures?|horas?|or[ae]|uur|uren)", r"\1h"),
        (r"(?:([kmg])(?:ilo|ega|iga)[ -]?)?joules?", r"\1j"),
        (r"(?:([kmcdh])(?:ilo|illi|enti|e[cz]i|e[ck]to)[ -]?)?(?:lit(?:re|er|ro)s?|litri|ltrs?)", r"\1l"),
        (r"(?:cubic[ _]?met(?:re|er)s?|kubikmeter|metres? cubes?|metros? cubicos?|cbm|m\^3)", "m3"),
        (r"(?:cubic[ _]?f(?:ee|oo)t|cu\.? ?ft|ft\^3|cf)", "ft3"),
        (r"hcf", "ccf"),
        (r"1,?000 ?(?:us )?gal(?:lon)?s?", "kgal"),
        (r"(?:imp|imperial|uk)[ ._]*gal(?:lon)?s?", "impgal"),
        (r"(?:us[ ._]*)?gal(?:lon)?s?", "gal"),
        (r"(therm|btu)s", r"\1"),
        (r"(?:kilograms?)", "kg"),
        (r"gp([mhd])", r"gal/\1"),
        (r"lp([smhd])", r"l/\1"),
        (r"(gal|l)/m", r"\1/min"),
        (r"(?:hours?|hrs?)", "h"),
        (r"(?:minutes?|mins)", "min"),
        (r"(?:seconds?|secs?)", "s"),
        (r"(?<=[/ _])(?:days?)", "d"),
    )
]
# Units that no table here converts.
_FOREIGN = re.compile(
    r"(?<![a-z0-9])(?:[kmg]?va(?:rh?|h)?|[kmg]?wp|[a-z]{1,2}wh|amps?|amperes?|volts?|[km]?ah|hp|horsepower|tons?"
    r"|tonnes?|lbs?|bbl|barrels?|acre.?f\w+|oz|pints?|quarts?|mcf|pulses?|percent|p\.u\.|k?lux|megalit\w+"
    r"|milliwatt\w*|euros?|eur|usd|gbp|chf|aud|cad|dollars?|cents?|pence)(?![a-z0-9])|[%€$£¥]"
)
# What stands in brackets, and is no unit.
_REMARK = re.compile(
    r"|\d+m|avg|average|mean|na|unitless|none|instant|measured|modell?ed|dni|ghi|dhi|air|beam|[1-9]|(19|20)\d\d"
    r"|total|sum|ac|dc|net|gross|actual|estimated|hourly|daily|today|cumulative|lifetime|[lt][1-3]"
    r"|(site|meter|building|phase|channel)(\d+|[a-z])|\d+(min|h)"
)

_OTHER_SPELLINGS = {
    "c": "celsius oc gradc",
    "k": "kelvin",
    "f": "fahrenheit of",
    "mbar": "hpa mb millibar millibars mbars",
    "ms": "mps ms1 msec meterssecond metressecond metersecond",
    "kmh": "kph kmhr kilometershour",
    "mph": "mh mileshour",
    "knots": "kn kt kts",
    "percent": "pct prozent",
    "wm2": "wattsm2 wattm2 wm wmeter2 wattsmeter2",
    "kwm2": "kwm",
    "btuhft2": "btuhrft2",
    "whm2": "whm whrm2",
    "kwhm2": "kwhrm2",
    "mjm2h": "mjhr mjh mjm2hr mjm2hour",  # NASA POWER leaves out the square metre
    "kjm2h": "kjm2hr kjhm2 kjhrm2",
}
_SPELLINGS = {other: unit for unit, others in _OTHER_SPELLINGS.items() for other in others.split()}
_KNOWN = LIGHT | TEMPERATURE | SPEED | PRESSURE | POWER | MASS_FLOW | VOLUME_FLOW
_KNOWN |= dict.fromkeys((*KILOWATT_HOURS, *LITRES), (1, 0))


def in_symbols(text: str) -> str:
    """In small letters with no accents, and with "kilowatt-hours per day" as "kwh per d"."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:400].replace("Â", ""))).lower()
    for words, symbol in _SPELT_OUT:
        text = words.sub(symbol, text)
    return text


@lru_cache(maxsize=4096)
def simple_unit(unit: str) -> str:
    def simple(text: str) -> str:
        text = re.sub(r"^\W*in\s|\bper\b|_per_|deg(rees?)?", "", text.replace("%", "percent"))
        return simple_name(text).replace("sqm", "m2")

    written = simple(unicodedata.normalize("NFKD", unit.replace("Â", "")).lower())
    symbols = simple(in_symbols(unit))
    return _SPELLINGS.get(written) or _SPELLINGS.get(symbols, symbols)


def is_no_unit(text: str) -> bool:
    """Whether what stands in a unit's place is only a remark, such as "avg"."""
    return _REMARK.fullmatch(simple_unit(text)) is not None and not foreign_unit(text)


def foreign_unit(text: str) -> str:
    """A unit in the text that cannot be converted to any here, such as kVA or a currency; or ""."""
    return next((unit for unit in _FOREIGN.findall(in_symbols(text)) if unit not in KILOWATT_HOURS), "")


def stated_in(heading: str, units: Units, log: Log) -> str:
    """The unit that a heading states, be it one of `units` or not; or "". A word in brackets is warned of."""
    if known := unit_in(heading, units):
        return known
    for inside in (each for each in split_heading(heading)[1] if not is_no_unit(each)):
        if not re.fullmatch(r"[^\W\d_]{4,}( \w+)*", inside) or unit_in(f"({inside})", _KNOWN):
            return inside
        log.warn(
            f"In '{printable(heading)}', '{printable(inside)}' is no unit that is known, and is not used."
        )
    other = unit_in(heading, _KNOWN)
    return foreign_unit(heading) or (other if len(other) > 2 else "")


def unit_in(text: str, units: Units) -> str:
    """The last of `units` that a heading or a line of a legend shows, in brackets or at its end; or ""."""
    text = text[:400]
    tails = [text[cut.end() :] for cut in re.finditer(r"[\s_,]+", text)]
    return next(
        (each for each in (*split_heading(text[-200:])[1][::-1], *tails) if simple_unit(each) in units), ""
    )


def convert(values: Array, unit: str, units: Units, step: float = HOUR) -> Array:
    """The values in the first of `units`. `step` is the seconds that a row of energy covers."""
    factor, offset = units[unit]
    return values.clip(-1e30, 1e30) * (factor / step if unit in _PER_ROW else factor) + offset + 0.0
