"""From the words of a command line to designs, values and ranges."""

import json
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plantsim.base.errors import InputError
from plantsim.cli.options import Changes, Conditions, Reading, given
from plantsim.cli.output import tell

if TYPE_CHECKING:
    from plantsim.designs.loading import Draft
    from plantsim.designs.overlays import Overlay
    from plantsim.plants.design import Design

_LISTS = ("uncertainty.", "tariff.", "pv.")  # Their lists may be written with no brackets.


def pairs(texts: list[str] | None, flag: str, form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals and value):
            raise InputError(f"{flag} '{text}' cannot be read.", f"Write {flag} {form}.", key=flag)
        if key.lower() in found and flag != "--set":
            raise InputError(f"{flag} names {key} twice.", "Give it once.", key=flag)
        found[key.lower()] = value
    return found


def value_of(kind: str, key: str, text: str) -> Any:
    """A list in brackets, a number or true/false where the key takes one, or else the text itself."""
    from plantsim.designs.loading import design_keys

    declared = design_keys(kind).get(key)
    if declared is not None and declared.takes(str):
        return text
    for attempt in (
        text,
        f"[{text}]" if key.endswith(("profile", ".months")) or key.startswith(_LISTS) else "",
    ):
        try:
            value = json.loads(attempt, parse_constant=str)
        except (ValueError, RecursionError):
            continue
        if isinstance(value, int | list | str) or (isinstance(value, float) and math.isfinite(value)):
            return value
    return text


def overlays_from(changes: Changes, kinds: Sequence[str]) -> list["Overlay"]:
    """Those of `--with`, and then one for `--set`."""
    from plantsim.designs.loading import design_keys
    from plantsim.designs.overlays import Overlay, read_overlays
    from plantsim.designs.profiles import with_profiles

    values = {
        key: value_of(next((kind for kind in kinds if key in design_keys(kind)), kinds[0]), key, text)
        for key, text in pairs(changes.settings, "--set", "KEY=VALUE").items()
    }
    return [*read_overlays(changes.overlays or []), Overlay("--set", with_profiles(values))]


def plain_drafts(names: Sequence[str], changes: Changes) -> list["Draft"]:
    from plantsim.designs.loading import draft_of

    pairs(changes.settings, "--set", "KEY=VALUE")  # A slip there leaves its value where the design goes.
    for name in names:
        if "=" in name and not os.path.lexists(name):
            raise InputError(
                f"'{name}' stands where the design goes.", "Put --set or --vary before each KEY=VALUE."
            )
    return [draft_of(name) for name in names]


def drafts_from(names: Sequence[str], changes: Changes) -> list["Draft"]:
    from plantsim.designs.loading import overlaid

    drafts = plain_drafts(names, changes)
    return overlaid(drafts, overlays_from(changes, [draft.kind for draft in drafts]))


def draft_from(name: str, changes: Changes) -> "Draft":
    return drafts_from([name], changes)[0]


def design_from(name: str, changes: Changes) -> "Design":
    return draft_from(name, changes).checked()


def on_weather(design: "Design", files: list[str] | None, reading: Reading) -> "Design":
    """The design with the weather options in its `[weather]` table."""
    from plantsim.designs.loading import load_design
    from plantsim.plants.design import WeatherChoice

    choice = (
        WeatherChoice(source=tuple(files)).model_dump() | _carried(design, files, reading) if files else {}
    )
    if reading.days is not None and not 1 <= reading.days <= 100_000:
        raise InputError(f"--days {reading.days} cannot be used.", "Give 1 to 100000.", key="--days")
    _check_flags(reading)
    if files and (design.weather.start or design.weather.days) and not (reading.start or reading.days):
        own = [f"--{key} {value}" for key in ("start", "days") if (value := getattr(design.weather, key))]
        tell(f"Warning: --weather also drops the design's period. To keep it, add {' '.join(own)}.")
    return load_design(design, {"weather": choice | given(reading)})


def _carried(design: "Design", files: list[str], reading: Reading) -> dict[str, Any]:
    """What the design's `[weather]` says of how to read a file holds for these too, where they do not say."""
    from plantsim.plants.registry import kind_named

    own = design.weather.model_dump(exclude={"source", "start", "days"})
    if (
        not any(value is not None and value is not False and value != () for value in own.values())
        or files[0] in kind_named(design.kind).weathers
    ):
        return {}
    if os.path.lexists(files[0]) and [Path(file).resolve() for file in files] == [
        Path(file).resolve() for file in design.weather.source
    ]:
        return own
    from plantsim.studies.daily.feed import weather_files
    from plantsim.weather.carried import carried_to

    kept = carried_to(weather_files(files, [])[0], own)
    if reading.column:  # A flag replaces only the column of its own name.
        typed = {text.partition("=")[0].strip().lower() for text in reading.column}
        reading.column = [
            *reading.column,
            *(text for text in kept.get("column", ()) if text.partition("=")[0] not in typed),
        ]
    return kept


def _check_flags(reading: Reading) -> None:
    """Name a fault by its flag, before the design's checks would name it by its key."""
    if reading.start or reading.site or reading.column or reading.plane:
        from plantsim.weather.read import check_choices

        typed = {key: value for key, value in given(reading).items() if str(value).strip().lower() != "auto"}
        check_choices(typed.get("start"), typed.get("site"), reading.column, typed.get("plane"))


def number(text: str, what: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what}: '{text}' is not a number.", "Write it bare, with a decimal point.")
    return value


def point_conditions(
    asked: bool, keys: list[str], conditions: Conditions, files: list[str] | None, reading: Reading
) -> dict[str, float] | None:
    """The conditions of a study at an operating point, or None for one over a period."""
    from plantsim.studies.operating_point import CONDITIONS

    found = given(conditions)
    if not (asked or found or CONDITIONS.keys() & keys):
        return None
    for name in given(reading).keys() - {"temp_air"} | ({"weather"} if files else set()):
        raise InputError(
            f"--{name.replace('_', '-')} does not apply to an operating point.",
            "Leave out either it or the point's options.",
        )
    if reading.temp_air is not None:
        found["temp_air"] = number(reading.temp_air, "--temp-air")
    return found
