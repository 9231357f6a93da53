"""Profiles that name a file. One is read after the last change, since a later key may name its column.

The design then holds its numbers, so it stands alone.
"""

import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from plantsim.base.errors import InputError, suggestion
from plantsim.base.text import exists, printable, read_bytes
from plantsim.site.demand import NEEDS, PROFILES, READING_KEYS, Demand, Need, daily_mean, is_profile_name
from plantsim.site.profile_period import YEAR, ProfilePeriod
from plantsim.tables.notes import Log, quoted

if TYPE_CHECKING:
    from plantsim.site.profile_file import FileProfile

LIMIT_BYTES = 50_000_000
PROFILE_KEYS = {f"demand.{profile}": need for profile, need in NEEDS.items()}
_log = logging.getLogger("plantsim")


@dataclass(frozen=True)
class ProfileFile:
    """A file of more than a day `sets_amount` for the mean day, unless its own layer or a later one does."""

    path: str
    content: bytes | InputError = field(repr=False)
    sets_amount: bool = True
    _read: dict[tuple[Any, ...], "FileProfile"] = field(default_factory=dict, repr=False, compare=False)

    def read(self, need: Need, values: Mapping[str, Any]) -> "FileProfile":
        """With the options that `values` hold. Its warnings are given once."""
        from plantsim.site.profile_file import read_profile
        from plantsim.tables.cells import sheets_in
        from plantsim.tables.readings import Choices

        if isinstance(self.content, InputError):
            raise self.content
        names = [name for name in (need.column, *READING_KEYS) if f"demand.{name}" in values]
        demand = Demand(**{name: values[f"demand.{name}"] for name in names})
        column, choices = (
            getattr(demand, need.column),
            Choices(**{key: getattr(demand, key) for key in READING_KEYS}),
        )
        if (column, choices) not in self._read:
            log = Log(option=partial(as_key, f"demand.{need.column}"))
            name = printable(Path(self.path).name, 200)
            found = read_profile(sheets_in(name, self.content, LIMIT_BYTES), need, column, choices, log)
            warn_of(name, log)
            if found.heading:
                _log.warning("Note: %s is read from its column '%s'.", name, printable(found.heading, 200))
            if self.sets_amount and found.gives_amount:
                _log.warning("Note: %s gives demand.%s = %.6g.", name, need.amount, daily_mean(found.hours))
            self._read[column, choices] = found
        return self._read[column, choices]


def warn_of(name: str, log: Log) -> None:
    """Give the warnings from reading a file, each under its name."""
    for warning in log.warnings:
        _log.warning("Warning: %s", warning if warning.startswith(name) else f"{name}: {warning}")


def as_key(column_key: str, name: str, value: object = "") -> str:
    """A reader's option as a key of the design. All but the column are in `[demand]`."""
    key = column_key if name == "column" else f"demand.{name}"
    return f"--set {quoted(f'{key}={value}')}" if value != "" else key


def with_profiles(values: dict[str, Any]) -> dict[str, Any]:
    """One layer of keys, with its profiles' files at hand. A new profile drops the period of the last.

    New months are the site's own, and a new year of PV is on the site's clock.
    """
    if "demand.months" in values:
        values = {"demand.northern_months": False} | values
    if "pv.profile" in values:
        values = {"pv.utc_offset": None} | values
    for key in sorted(values.keys() & PROFILE_KEYS):
        profile, need = values[key], PROFILE_KEYS[key]
        if isinstance(profile, str) and not is_profile_name(profile):
            profile = ProfileFile(profile, _content(profile))
        if isinstance(profile, ProfileFile) and f"demand.{need.amount}" in values:
            profile = replace(profile, sets_amount=False)
        # Beside months of their own layer, a year's numbers are shaped by them, as in a stored design.
        has_months = str(values.get("demand.months")).strip().lower() not in ("none", "auto")
        is_year = isinstance(profile, list | tuple) and len(profile) == 24 * YEAR and not has_months
        values = (
            {f"demand.{need.period}": str(ProfilePeriod(YEAR)) if is_year else None} | values | {key: profile}
        )
    return values


def with_new_files(changes: Mapping[str, Any]) -> dict[str, Any]:
    """For changes that are made one at a time: a file that is named now sets the amount, over one typed
    before."""
    changes = dict(changes)
    for key in sorted(changes.keys() & PROFILE_KEYS):
        need = PROFILE_KEYS[key]
        if isinstance(changes[key], str) and not is_profile_name(changes[key]):
            profile = changes[key] = ProfileFile(changes[key], _content(changes[key]))
            gives_amount = isinstance(profile.content, bytes)  # also if it still waits for an option
            with suppress(InputError, ValidationError):
                gives_amount = profile.read(need, changes).gives_amount
            for name in (need.period, *[need.amount] * gives_amount):
                changes.pop(f"demand.{name}", None)
    return changes


def _content(path: str) -> bytes | InputError:
    """The design's check gives the error, unless a later change replaces the file."""
    try:
        if not exists(path) and not path.startswith("~"):
            return InputError(f"there is no such file.{suggestion(path, PROFILES)}")
        return read_bytes(path, LIMIT_BYTES)
    except InputError as error:
        return error


def under(values: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that `changes` are about to be laid over."""
    for key, need in PROFILE_KEYS.items():
        profile, amount = values.get(key), f"demand.{need.amount}"
        if isinstance(profile, ProfileFile) and amount in changes:
            values = values | {key: replace(profile, sets_amount=False)}
        elif isinstance(profile, ProfileFile) and key in changes:  # The amount outlasts the file's shape.
            with suppress(InputError, ValidationError):
                values = values | _keys_from(profile, need, values)
        elif isinstance(profile, list | tuple) and key not in changes and values.get(f"demand.{need.period}"):
            for name in (f"demand.{name}" for name in (need.column, *READING_KEYS)):
                if (
                    changes.get(name) not in (None, "auto", values.get(name))
                    and not changes.keys() & PROFILE_KEYS
                ):
                    _log.warning(
                        "Warning: %s does not change %s, which holds numbers now. Name its file again.",
                        name,
                        key,
                    )
    return values


def with_files_read(values: dict[str, Any]) -> dict[str, Any]:
    for key, need in PROFILE_KEYS.items():
        if isinstance(profile := values.get(key), ProfileFile):
            try:
                values = values | _keys_from(profile, need, values)
            except ValidationError:  # The design's check names the option that is wrong.
                values = values | {key: "constant"}
            except InputError as error:
                raise error.within(
                    f"{key} = '{printable(profile.path, 200)}' cannot be used", file=profile.path, key=key
                ) from None
    return values


def _keys_from(profile: ProfileFile, need: Need, values: Mapping[str, Any]) -> dict[str, Any]:
    found = profile.read(need, values)
    keys: dict[str, Any] = {f"demand.{need.profile}": found.hours, f"demand.{need.period}": str(found.period)}
    if profile.sets_amount and found.gives_amount:
        keys[f"demand.{need.amount}"] = float(f"{daily_mean(found.hours):.10g}")
    return keys
