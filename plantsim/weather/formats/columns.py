"""Which row of a table is its header, and which columns hold the weather."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.tables.cells import Row, Sheet, is_value
from plantsim.tables.header import header_rows, is_upper_line
from plantsim.tables.named import FORM, NamedColumn
from plantsim.tables.notes import Log, quoted
from plantsim.tables.table import simple_name, split_heading
from plantsim.tables.times import TIME_NAMES, time_columns, time_role
from plantsim.tables.units import stated_in
from plantsim.weather.formats.providers import OWN, SOLAR_MODEL, Format
from plantsim.weather.quantities import (
    EITHER_BEAM,
    ESSENTIAL,
    IRRADIANCE,
    ON_PLANE,
    PLANE_OF_ARRAY,
    READ,
    SUNLIGHT,
    recognise,
)
from plantsim.weather.record import Options

COLUMN_NAMES = (*READ, *TIME_NAMES)  # what --column can name
_NAME_THEM = f"name the columns dni, ghi, dhi, temp_air or wind_speed, in the file or with --column {FORM}"


class Choice(NamedTuple):
    position: int
    unit: str = ""
    doubt: str = ""  # as in `WeatherColumn`


def find_header(sheet: Sheet, format: Format = OWN, named: Sequence[NamedColumn] = ()) -> Row | None:
    """The row that names the most weather columns and stands above rows with a time."""
    if format.headings:
        return sheet.head[1][0], list(format.headings)
    best, most = None, 0
    for place, (number, cells) in header_rows(sheet):
        if len(cells) < 2 or is_upper_line(sheet, place):
            continue
        given = {name: found[0].position for name, found in _by_provider(cells, format).items()}
        given |= {each.name: places[0] for each in named if (places := each.places(cells)[0])}
        known = {found[0] for cell in cells if (found := _quantity(cell, "metstat") or recognise(cell, True))}
        count = len(given.keys() - TIME_NAMES.keys()) + len(known)
        count += any(PLANE_OF_ARRAY.fullmatch(simple_name(cell)) for cell in cells)
        if numbered := {each.name: each.number - 1 for each in named if 0 < each.number <= len(cells)}:
            given, count = numbered | given, count + (not any(map(is_value, cells)))
        times = times_beside_weather(cells, sheet.head[place + 1 :], given) if count else {}
        if times and count + len(times) > most:
            best, most = (number, cells), count + len(times)
    return best


def times_beside_weather(
    headings: Sequence[str], below: Sequence[Row], given: Mapping[str, int]
) -> dict[str, int]:
    """A first column that is named as weather holds no stamps, however its numbers look."""
    is_weather = bool(headings) and recognise(headings[0]) and 0 not in given.values()
    return time_columns(headings, below, {**given, "weather": 0} if is_weather else given)


def no_header(sheets: Sequence[Sheet], named: Sequence[NamedColumn] = ()) -> InputError:
    """The error for a file in which `find_header` found none."""
    name = sheets[0].name
    rows = [(sheet, place) for sheet in sheets for place in range(len(sheet.head))]
    for sheet, place in rows:
        number, cells = sheet.head[place]
        if len(cells) > 1 and sum(map(is_value, cells)) <= len(cells) / 2:
            is_timed = times_beside_weather(cells, sheet.head[place + 1 : place + 2], {})
            if is_timed and not any(map(is_value, cells)):
                for column in named:
                    if not column.is_none and not column.find(cells):
                        return column.absent(sheet.name, cells)
                return _lacking(sheet, number, cells, f"no weather column: {_NAME_THEM}")
    for sheet, place in rows:
        number, cells = sheet.head[place]
        has_time = len(cells) > 1 and any(map(time_role, cells))
        known = sum(recognise(cell) is not None for cell in cells) + any(
            each.places(cells)[0] for each in named
        )
        if place < 30 and (has_time or known > (len(cells) > 8)):
            lack = (
                "no dates and times: give time, or date and time, or year, month, day and hour. "
                "--column time=HEADER names such a column"
            )
            if times_beside_weather(cells, sheet.head[place + 1 :], {}):
                lack = f"no weather column: {_NAME_THEM}"
            if place + 1 == len(sheet.head):
                lack = "no rows of data under it. Check that the file was saved whole"
            return _lacking(sheet, number, cells, lack)
    return InputError(
        f"{name} is not weather in a known format (NSRDB, SAM CSV, TMY3, TMY2, EPW, PVGIS and others). A "
        f"table of your own needs a header such as time,dni,temp_air, or --column {FORM} for each column.",
        file=name,
    )


def given_columns(headings: Sequence[str], format: Format, named: Sequence[NamedColumn]) -> dict[str, int]:
    """The positions of the columns that the provider or the user names."""
    given = {name: found[0].position for name, found in _by_provider(headings, format).items()}
    return given | {name: choice.position for name, choice in _by_user(headings, named, Log()).items()}


def weather_columns(
    name: str, headings: Sequence[str], format: Format, options: Options, has_plane: bool, log: Log
) -> dict[str, Choice]:
    """The column of each quantity. `name` is the file's. Light on a plane is read only if that is known."""
    by_user = _by_user(headings, options.column, log)
    settled = by_user.keys() | {each.name for each in options.column if each.is_none}
    taken = {choice.position for choice in by_user.values()}
    candidates: dict[str, list[tuple[int, Choice]]] = {}
    for quantity, choices in _by_provider(headings, format).items():
        candidates[quantity] = [(1, choice) for choice in choices if choice.position not in taken]
        taken |= {choice.position for choice in choices}
    for position, heading in enumerate(headings):
        if position not in taken and (found := _quantity(heading, options.solar_model or "metstat")):
            bare = split_heading(heading)[0]
            is_exact = bare == simple_name(found[0]) or (bool(format.names) and bare == f"{found[0]}avg")
            rank = 0 if is_exact else 3 if bare in ("temp", "temperature", "wind") else 2
            doubt = "slight" if found[0] == "dni" and EITHER_BEAM.fullmatch(simple_name(heading)) else ""
            candidates.setdefault(found[0], []).append((rank, Choice(position, found[1], doubt)))
    chosen = {
        quantity: _surest(name, quantity, ranked, headings, log)
        for quantity, ranked in candidates.items()
        if quantity in READ and quantity not in settled and ranked
    } | {quantity: choice for quantity, choice in by_user.items() if quantity in READ}
    tilted = [heading for heading in headings if PLANE_OF_ARRAY.fullmatch(simple_name(heading))]
    if has_plane and "poa_global" not in settled:
        chosen = _on_the_plane(name, headings, chosen, log) | chosen
    elif not has_plane and (named := by_user.keys() & ON_PLANE):
        raise InputError(
            f"--column {min(named)} is light on a plane.",
            "Say which, with --plane TILT,AZIMUTH.",
            key="--column",
        )
    taken |= {choice.position for choice in chosen.values()}
    for position, heading in enumerate(headings):
        found = recognise(heading, vague=True)
        if not found or position in taken or heading in tilted or found[0] in (*chosen, *settled):
            continue
        if found[0] == "temp_air":
            log.note(f"The column '{printable(heading)}' is taken to be the air temperature.")
            chosen[found[0]] = Choice(position, found[1])
        elif len(chosen.keys() & {*IRRADIANCE, "bhi"}) < 2 and not (found[0] == "dni" and "bhi" in chosen):
            chosen[found[0]] = Choice(position, found[1], "strong")
    if "bhi" in by_user and "dni" not in by_user:
        chosen.pop("dni", None)
    if "dni" in chosen or {"ghi", "dhi"} <= chosen.keys():
        chosen.pop("bhi", None)
    if tilted and not chosen.keys() & {*SUNLIGHT, *ON_PLANE}:
        raise InputError(
            f"{name} has only plane-of-array irradiance ('{printable(tilted[0])}'), and does not say of "
            "which plane.",
            "Give its tilt and azimuth, as in --plane 30,180, or use data with ghi or dni. If a column does "
            f"hold one of these, name it with --column {FORM}. The columns are "
            f"{printable(', '.join(headings), 200)}.",
            file=name,
        )
    if not chosen:
        raise InputError(
            f"{name} has no weather column among '{printable(', '.join(headings), 200)}': {_NAME_THEM}.",
            file=name,
        )
    return chosen


def _on_the_plane(
    name: str, headings: Sequence[str], chosen: Mapping[str, Choice], log: Log
) -> dict[str, Choice]:
    """The total on the plane, or its parts.

    With no other light in the file, a plain "irradiance" is that total.
    """
    free = [at for at in range(len(headings)) if at not in (each.position for each in chosen.values())]
    found = {
        quantity: [at for at in free if re.fullmatch(names, simple_name(headings[at]))]
        for quantity, names in ON_PLANE.items()
    }
    parts = {at for places in found.values() for at in places}
    tilted = [at for at in free if PLANE_OF_ARRAY.fullmatch(simple_name(headings[at])) and at not in parts]
    vague = [
        at
        for at in free
        if (recognise(headings[at], True) or "-")[0] == "ghi" and not chosen.keys() & SUNLIGHT
    ]
    has_parts = found["poa_direct"] and found["poa_sky_diffuse"]
    found["poa_global"] = found["poa_global"] or ([] if has_parts else tilted or vague)
    if len(places := found["poa_global"]) > 1:
        raise InputError(
            f"{name}: the columns '{printable(headings[places[0]])}' and '{printable(headings[places[1]])}' "
            "could both be the light on that plane.",
            f"Choose one, as in --column {quoted(f'poa_global={headings[places[0]]}')}.",
            file=name,
        )
    return {
        quantity: Choice(
            places[0],
            stated_in(re.sub(r"(?i)^(g[bdr]?)\(i\)", r"\1", headings[places[0]]), READ[quantity].units, log),
        )
        for quantity, places in found.items()
        if places
    }


def _lacking(sheet: Sheet, number: int, cells: list[str], lack: str) -> InputError:
    return InputError(
        f"the header '{printable(', '.join(cells), 200)}' has {lack}.", at=Place(sheet.name, number)
    )


def _by_user(headings: Sequence[str], named: Sequence[NamedColumn], log: Log) -> dict[str, Choice]:
    """The columns that --column names. One that is absent may be in another of the files."""
    chosen = {}
    for each in named:
        if not each.is_none and (found := each.find(headings)):
            heading, units = headings[found[0]], READ[each.name].units if each.name in READ else {}
            chosen[each.name] = Choice(
                found[0], found[1] or (stated_in(heading, units, log) if units else "")
            )
    return chosen


def _by_provider(headings: Sequence[str], format: Format) -> dict[str, list[Choice]]:
    found: dict[str, list[Choice]] = {}
    for position, heading in enumerate(headings if format.names else ()):
        parts = re.fullmatch(r"(.*)[(\[]([^()\[\]]*)[)\]]\s*", heading[:120])
        for text, unit in [(heading, ""), *([parts.groups()] if parts else [])]:
            if name := next(
                (n for n, names in format.names.items() if re.fullmatch(names, simple_name(text))), None
            ):
                found.setdefault(name, []).append(Choice(position, unit))
                break
    return found


def _quantity(heading: str, solar_model: str) -> tuple[str, str] | None:
    if modelled := SOLAR_MODEL.fullmatch(heading[:120]):
        return (
            recognise(f"{modelled[2]} Mod {modelled[3] or ''}")
            if modelled[1].lower() == solar_model
            else None
        )
    return recognise(heading)


def _surest(
    name: str, quantity: str, ranked: list[tuple[int, Choice]], headings: Sequence[str], log: Log
) -> Choice:
    """The column whose name is surest. Of a provider's several sensors, the first."""
    (rank, first), *others = sorted(ranked)
    if others:
        both = f"'{printable(headings[first.position])}' and '{printable(headings[others[0][1].position])}'"
        if quantity in ESSENTIAL and quantity != "bhi" and rank == others[0][0] != 1:
            raise InputError(
                f"{name}: the columns {both} could both be {quantity}.",
                f"Remove or rename one, or choose with --column {quantity}=HEADER.",
                file=name,
            )
        log.note(f"Of the columns {both}, the first is taken as {quantity}.")
    return first
