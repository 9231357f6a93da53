"""The weather's columns: the names that people give them, their units and their possible values."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable
from plantsim.base.units import Array
from plantsim.tables.notes import Log
from plantsim.tables.table import simple_name, split_heading
from plantsim.tables.units import LIGHT, PRESSURE, SPEED, TEMPERATURE, Units, convert, is_no_unit, simple_unit
from plantsim.weather.record import WeatherRecord

IRRADIANCE = ("dni", "ghi", "dhi")
# The beam on the horizontal is turned into the first three. So is the light on a plane, if it is alone.
SUNLIGHT = (*IRRADIANCE, "bhi", "poa_global")
ESSENTIAL = (*SUNLIGHT, "temp_air")

_UNIT_STARTS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?i:(?=k?wh?m2$|deg[cf]$)|(?<=temp)(?=[cfk]$))")
# What files write for "missing". A code that is also a possible value, such as 999 W/m², is kept.
_NEVER_VALUES = (-99999, -9999.9, -9999, -9900, -7999, -6999, -999.9, -999, -99.9, 9999, 9999.9, 999999)
_CODES = (-99, 99, 99.9, 99.99, 999, 999.9, 99999)


@dataclass(frozen=True)
class WeatherQuantity:
    unit: str
    low: float
    high: float
    units: Units
    names: str  # a pattern for simple names


# Light on a plane and its parts, by pvlib's names and PVGIS's. They are read only where that plane is known.
ON_PLANE = {
    "poa_global": "poaglobal|gi",
    "poa_direct": "poadirect|gbi",
    "poa_sky_diffuse": "poa(sky)?diffuse|gdi",
}
ON_PLANE["poa_ground_diffuse"] = "poagrounddiffuse|gri"
_NO_NAME = "(?!)"
_RAD = "(solar)?(irradiance|irradiation|irrad|irr|radiation|rad|insolation)?"
_TEMP = "(temperature|temperatur|temp|t)"
QUANTITIES = {
    "dni": WeatherQuantity(
        "W/m²", -50, 1500, LIGHT,
        f"dni|dn|bni|gbn|bn|dirmod|direct|(direct|beam|dir)(normal|norm){_RAD}|(direct)?beam{_RAD}"
        f"|normal(direct|beam){_RAD}|allskysfcswdni|{_RAD}dni",
    ),
    "ghi": WeatherQuantity(
        "W/m²", -50, 2000, LIGHT,
        f"ghi|gh|glomod|(global|glob|total)(horizontal|horiz|hor){_RAD}|global{_RAD}|shortwave{_RAD}"
        f"|allskysfcswdwn|globalstrahlung|{_RAD}ghi",
    ),
    "dhi": WeatherQuantity(
        "W/m²", -50, 1500, LIGHT,
        f"dhi|df|dh|gdh|difmod|(diffuse|diff|dif)(horizontal|horiz|hor)?{_RAD}|allskysfcswdiff|{_RAD}dhi",
    ),
    "temp_air": WeatherQuantity(
        "°C", -90, 65, TEMPERATURE,
        f"(air|ambient|amb|ambientair|outdoor|outside|outdoorair|outsideair|drybulb|luft){_TEMP}(2m)?|drybulb"
        f"|{_TEMP}(air|ambient|amb|a|dry|drybulb|db|out|ext)(2m)?|{_TEMP}2m|temperatur[ea]?|temp|ambient|dbt"
        "|airtc",
    ),
    "wind_speed": WeatherQuantity(
        "m/s", 0, 90, SPEED, r"(wind(speed|spd|velocity|vel)|wspd|ws|wind|vwind)(at)?(\d\d?m)?"
    ),
    "temp_dew": WeatherQuantity(
        "°C", -100, 45, TEMPERATURE, f"(dewpoint{_TEMP}?|{_TEMP}dew(point)?|dew)(2m)?|t2mdew"
    ),
    "relative_humidity": WeatherQuantity(
        "%", 0, 110, {"percent": (1, 0), "fraction": (100, 0)},
        "((relative|rel)?humidity|rh|rhum|relhum)(2m)?",
    ),
    "pressure": WeatherQuantity(
        "Pa", 30_000, 115_000, PRESSURE,
        "(air|surface|station|atmospheric|barometric|atmosphericstation)?(pressure|press|pres)|sp|ps",
    ),
    "albedo": WeatherQuantity(
        "", 0, 1, {"fraction": (1, 0), "percent": (0.01, 0)}, "(surface|ground)?albedo|alb"
    ),
    "ghi_infrared": WeatherQuantity(
        "W/m²", 20, 700, LIGHT, f"ghiinfrared|irh|horizontalinfrared{_RAD}(intensity)?"
    ),
    "poa_global": WeatherQuantity("W/m²", -50, 2000, LIGHT, _NO_NAME),
}  # fmt: skip
_FLAT = "(horizontal|horiz|hor)"
READ = QUANTITIES | {
    "bhi": WeatherQuantity(
        "W/m²", -50, 1500, LIGHT,
        f"bhi|gbh|(direct|beam|dir)({_FLAT}{_RAD}|{_RAD}{_FLAT})|{_FLAT}(direct|beam){_RAD}",
    )
}  # fmt: skip
READ |= dict.fromkeys(ON_PLANE, QUANTITIES["poa_global"])
# Names of DNI that some use for the beam on the horizontal.
EITHER_BEAM = re.compile("(?!.*(norm|dni))(direct|beam).*")
# Names that are used only where no column has a surer one.
_VAGUE = {"dni": f"direct{_RAD}", "ghi": f"(?!(avg|mean)?$){_RAD}|g", "temp_air": "t|air"}
PLANE_OF_ARRAY = re.compile(r"(?!.*temp)(gti.*|g[bdr]?i(wm2)?|.*(poa|plane|tilted).*|globinc|pa)")


@lru_cache(maxsize=4096)
def recognise(heading: str, vague: bool = False) -> tuple[str, str] | None:
    """The quantity that a heading names, and the unit that it gives ("" if none)."""
    heading = re.sub(r"__\d+$", "", heading[:120])  # PVDAQ adds the sensor's number
    bare, brackets = split_heading(heading)
    splits = [(bare, " ".join(b for b in brackets if not is_no_unit(b)))]
    if brackets:  # PVGIS writes G(h) and Gb(n)
        splits.insert(0, (bare + simple_name(brackets[0]), " ".join(brackets[1:])))
    # The unit may follow the name without brackets: dni_w_m2, "Temp °F", "GHI in kW/m²".
    plain = re.sub(r"[(\[].*[)\]]", "", heading)
    cuts = [cut.start() for cut in _UNIT_STARTS.finditer(plain)]
    tails = [(simple_name(plain[:cut]), plain[cut:].strip(" _,/-:")) for cut in cuts]
    patterns = _VAGUE if vague else {name: quantity.names for name, quantity in READ.items()}
    for number, (name, unit) in enumerate(splits + tails):
        for quantity, pattern in patterns.items():
            if not re.fullmatch(f"(?:{pattern})(?:avg|mean)?", name):
                continue
            if number < len(splits) or simple_unit(unit) in READ[quantity].units:
                return quantity, unit
            if simple_unit(unit) in IRRADIANCE and simple_unit(unit) == quantity:
                return quantity, splits[-1][1]
    for quantity in IRRADIANCE:  # "Solar radiation (DNI)"
        if quantity in map(simple_name, brackets) and re.fullmatch(_VAGUE["ghi"], bare):
            return quantity, splits[-1][1]
    return None


def in_standard_units(record: WeatherRecord, step: int, most_wrong: float, log: Log) -> dict[str, Array]:
    """The columns that hold anything, in pvlib's units, with NaN where a value is missing.

    `most_wrong` is the share of impossible values that count as missing. More are refused.
    """
    written = {name: _without_codes(name, column.values) for name, column in record.columns.items()}
    peak = max((np.nanmax(written[name], initial=0) for name in SUNLIGHT if name in written), default=0)
    converted = {}
    for name, quantity in READ.items():
        if name not in written:
            continue
        column, values = record.columns[name], written[name]
        if np.isnan(values).all() or (
            name not in (*ESSENTIAL, "wind_speed") and not np.nan_to_num(values).any()
        ):
            (log.warn if name in ESSENTIAL else log.note)(f"The column {name} holds no data and is left out.")
            continue
        unit = simple_unit(column.unit)
        if is_no_unit(column.unit) or (name == "pressure" and unit in ("pa", "mbar")):
            unit = _likely_unit(name, values, peak, log)
        if unit not in quantity.units:
            problem = f"{record.name}: the unit '{printable(column.unit)}' of {name} is not known"
            if name in ESSENTIAL:
                raise InputError(
                    f"{problem}.",
                    f"Convert the column to {quantity.unit} and say so in its header, or give the right "
                    f"unit with --column {name}=HEADER:UNIT.",
                )
            log.warn(f"{problem}, so the column is left out.")
            continue
        if convert(np.ones(1), unit, quantity.units, step)[0] != 1:
            given = (
                printable(column.unit.strip("()[] ")) if unit == simple_unit(column.unit) else _shown(unit)
            )
            log.note(f"{name} was converted from {given} to {quantity.unit or 'a fraction'}.")
        values = convert(values, unit, quantity.units, step)
        values[np.isin(written[name], _CODES) & ((values < quantity.low) | (values > quantity.high))] = np.nan
        values[(written[name] == -99) & (unit == "f")] = np.nan
        converted[name] = values
    if {"dni", "ghi"} <= converted.keys():
        _drop_low_sun_spikes(converted["dni"], converted["ghi"], record, log)
    return {name: _in_range(name, values, record, most_wrong, log) for name, values in converted.items()}


def _drop_low_sun_spikes(dni: Array, ghi: Array, record: WeatherRecord, log: Log) -> None:
    """Converters divide the beam by the sine of a low sun, which gives a few impossible values of DNI."""
    too_high = dni > QUANTITIES["dni"].high
    spikes = np.flatnonzero(too_high & (ghi < 250))
    if 0 < len(spikes) == too_high.sum() <= max(2, len(dni) / 50):
        log.warn(
            f"{record.where(spikes[0])}: dni is {dni[spikes[0]]:g} W/m² beside a ghi of "
            f"{ghi[spikes[0]]:g}, which cannot be ({counted(len(spikes), 'such row')}). Such values count "
            "as missing."
        )
        dni[spikes] = np.nan


def _shown(unit: str) -> str:
    return {"k": "kelvin", "kwm2": "kW/m²", "kpa": "kPa", "inhg": "inHg", "fraction": "a fraction"}.get(
        unit, unit
    )


def _without_codes(name: str, values: Array) -> Array:
    missing = np.isin(values, _NEVER_VALUES) | np.isinf(values)
    if name == "albedo":
        missing |= (values == 0) | (values == 999)
    return np.where(missing, np.nan, values)


def _likely_unit(name: str, values: Array, peak: float, log: Log) -> str:
    """The unit of a column that states none, where the size of the values leaves no doubt."""
    middle, top = np.nanmedian(values), np.nanmax(values)
    if name in ("temp_air", "temp_dew"):
        if name == "temp_air" and 42 < middle < 170:
            log.warn(f"The air is typically {middle:g} °C. If these are °F, name the column 'temp_air (°F)'.")
        return "k" if 170 < middle < 400 else "c"
    if name in SUNLIGHT and 0.05 < peak < 1.6 and (values % 1 > 0).any():
        log.warn(
            f"Irradiance never passes {peak:g}, so it was read as kW/m². A unit in the header overrides this."
        )
        return "kwm2"
    if name in SUNLIGHT and top == peak and 1.6 <= peak < 40 and (values % 1 > 0).any():
        log.warn(
            f"Irradiance never passes {peak:g} W/m². If it has another unit, name it, as in '{name} (MJ/m2)'."
        )
    if name == "pressure":
        sizes = (("pa", 5000), ("mbar", 200), ("kpa", 40), ("inhg", 17), ("psi", 5))
        return next((unit for unit, least in sizes if middle > least), "bar")
    if name == "relative_humidity":
        return "fraction" if top <= 1.1 else "percent"
    if name == "albedo":
        return "percent" if middle > 1 else "fraction"
    return next(iter(READ[name].units))


def _in_range(name: str, values: Array, record: WeatherRecord, most_wrong: float, log: Log) -> Array:
    quantity, column = READ[name], record.columns[name]
    wrong = np.flatnonzero((values < quantity.low) | (values > quantity.high))
    if len(wrong):
        problem = (
            f"{record.where(wrong[0])}: {name} is {values[wrong[0]]:g} {quantity.unit}, outside "
            f"{quantity.low:g} to {quantity.high:g} ({counted(len(wrong), 'such row')})"
        )
        if name in ESSENTIAL and (not most_wrong or len(wrong) > max(1, len(values) * most_wrong)):
            example = "temp_air (°F)" if name == "temp_air" else f"{name} (kJ/m2)"
            raise InputError(
                f"{problem}. If '{printable(column.heading)}' has another unit, name it in the header, as in "
                f"'{example}'. Otherwise correct the value; --fill-gaps treats a few such values as missing."
            )
        (log.warn if name in ESSENTIAL else log.note)(f"{problem}. Such values count as missing.")
        values[wrong] = np.nan
    if name in SUNLIGHT and (negative := int((values < 0).sum())):
        log.note(f"{name} was slightly negative in {counted(negative, 'row')}, and is taken as 0 there.")
        values = np.where(values < 0, 0.0, values)
    return values.clip(max=100) if name == "relative_humidity" else values
