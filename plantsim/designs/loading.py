"""From a name, a file or changed keys to a checked design."""

import functools
import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from plantsim.base.errors import InputError, suggestion
from plantsim.base.out_folder import require_finished
from plantsim.base.schema import AUTO, Key, keys_of
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import flatten, read_keys
from plantsim.designs.overlays import (
    FILE_KEYS,
    Overlay,
    OverlaySource,
    beside,
    built_in_needs,
    read_overlays,
)
from plantsim.designs.profiles import under, with_files_read, with_profiles
from plantsim.designs.year_files import with_years_read
from plantsim.plants.design import Design
from plantsim.plants.registry import KINDS, kind_named
from plantsim.plants.uncertainty import TABLE, is_range, ranged_key, ranges_in

DesignSource = str | os.PathLike[str] | Design
DEFAULT_DESIGN = "lcpv-new"
_OF_EVERY_STORED = {
    "format",
    "kind",
    "weather.source",
    "weather.fill_gaps",
    "costs.currency",
    "costs.capital",
}


def load_design(
    source: DesignSource = DEFAULT_DESIGN,
    overrides: Mapping[str, Any] | None = None,
    *,
    overlays: OverlaySource | Sequence[OverlaySource] = (),
) -> Design:
    """Read a design, apply changes to it, and check it.

    source: a built-in name, a TOML file, a result folder or a `Design`.
    overrides: dotted keys with their values. They are applied last.
    overlays: a name such as "clinic", a TOML file of keys or a mapping, or a list of these to apply in turn.

    Returns a `Design`, which cannot be changed.

    >>> plantsim.load_design("lcpv-new", {"tank.volume_l": 500}).tank.volume_l
    500.0
    """
    if not isinstance(overrides, Mapping | None):
        raise InputError('The keys to change must be a mapping, such as {"tank.volume_l": 500}.')
    if isinstance(source, Design) and not overrides and not overlays:
        return source
    [draft] = overlaid([draft_of(source)], read_overlays(overlays))
    return draft.changed(overrides or {}).checked()


class Draft(NamedTuple):
    """A design's keys before they are checked. They are checked once, together, after the last change."""

    values: dict[str, Any]
    where: str  # names the design in messages
    chosen: frozenset[str] = frozenset()  # the keys that a user has set

    @property
    def kind(self) -> str:
        with _named(self.where):
            kind_named(_kind_of(self.values))
        return _kind_of(self.values)

    def changed(self, overrides: Mapping[str, Any]) -> "Draft":
        with _named(self.where):
            changes = flatten(overrides)
            values = _overlay(self.values, with_profiles(changes))
            return Draft(values, self.where, self.chosen | _new_in(changes, self.values))

    def checked(self) -> Design:
        with _named(self.where):
            return _check(self.values).with_chosen(self.chosen)


def draft_of(source: DesignSource) -> Draft:
    if isinstance(source, Design):
        return Draft(flatten(source.model_dump()), source.name, source.chosen)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A {type(source).__name__} is not a design.", "Give a built-in name, a file or a design, first."
        )
    return _resolve(os.fspath(source), Path(), ())._replace(where=os.fspath(source))


def _new_in(changes: Mapping[str, Any], values: Mapping[str, Any]) -> frozenset[str]:
    """The keys that `changes` give another value than they have, under their present names.

    A price counts even at the value that it has, since it is then the user's own.
    """
    if (kind := _kind_of(values)) not in KINDS:
        return frozenset()
    keys, found = design_keys(kind), set()
    for name in changes.keys() & keys.keys():
        key = keys[keys[name].same_as or name]
        before, value = values.get(key.name, key.field.default), changes[name]
        texts = {str(AUTO if each is None else _plain(each)).lower() for each in (before, value)}
        if len(texts) > 1 or (key.unit.startswith("money") and texts.isdisjoint((AUTO, "0.0"))):
            found.add(key.name)
    return frozenset(found)


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return hash(tuple(map(str, map(_plain, value))))
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else value


def overlaid(drafts: Sequence[Draft], overlays: Sequence[Overlay]) -> list[Draft]:
    """A key that some of the designs lack is skipped for them. One that all lack is an error."""
    drafts = list(drafts)
    for where, values, is_built_in in overlays:
        known = [design_keys(draft.kind) for draft in drafts]
        for key in values:
            if not any(_meant(key) in keys for keys in known):
                with _named(drafts[0].where if where == "--set" else where):
                    find_key(drafts[0].kind, _meant(key))
        for at, (draft, keys) in enumerate(zip(drafts, known, strict=True)):
            drafts[at] = draft.changed({key: value for key, value in values.items() if _meant(key) in keys})
            if is_built_in:
                drafts[at] = drafts[at]._replace(chosen=draft.chosen)
            for key in sorted(key for key in values if _meant(key) not in keys):
                name = draft.values.get("name", draft.where)
                logging.getLogger("plantsim").warning(
                    "Warning: %s has no %s, so %s leaves it as it is.", name, key, where
                )
            drafts[at] = drafts[at]._replace(
                where=f"{draft.where} {where}" if where != "--set" else draft.where
            )
    return drafts


def _meant(key: str) -> str:
    return ranged_key(key) or key


@contextmanager
def _named(where: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(str(where), file=where if str(where).lower().endswith(".toml") else None) from None


@functools.cache
def design_keys(kind: str) -> dict[str, Key]:
    return {key.name: key for key in keys_of(kind_named(kind).design)}


def find_key(kind: str, name: str) -> Key:
    """The key of that name, or an error that suggests the nearest."""
    keys = design_keys(kind)
    if name in keys:
        return keys[name]
    if name.rpartition(".")[2] == "base":
        raise InputError(
            f"'{name}' is out of place. `base` belongs in a design file, above its first [table]."
        )
    if others := [other for other in KINDS if name in design_keys(other)]:
        raise InputError(
            f"'{name}' is a key of {' and '.join(others)} designs, and this is a {kind} design.",
            'Start from one of those, in a file with base = "NAME"; `plantsim designs` lists them.',
        )
    same_end = [key for key in keys if key.rpartition(".")[2] == name.rpartition(".")[2]]
    raise InputError(
        f"'{name[:100]}' is not a key of a {kind} design."
        f"{suggestion(name, same_end) or suggestion(name, keys)} `plantsim designs NAME` prints every key."
    )


def result_folder(source: object) -> Path | None:
    """The folder, where `source` names one or its `design.toml`."""
    if not isinstance(source, str | os.PathLike) or os.fspath(source).strip().lower() in built_in_designs():
        return None
    path = Path(source)
    folder = path.parent if path.name == "design.toml" else path
    return folder if os.path.isfile(folder / "summary.json") else None  # noqa: PTH113


def _resolve(source: str, folder: Path, seen: tuple[Path, ...]) -> Draft:
    """The keys of a design and of the designs that it is based on."""
    path = built_in_designs().get(source.strip().lower()) or folder / os.path.expanduser(source)  # noqa: PTH111
    if not os.path.exists(path):  # noqa: PTH110 (pathlib raises on a name that is too long)
        if source.strip().lower() in built_in_needs():
            raise InputError(f"'{source}' is a site's needs, and not a design.", f"Write --with {source}.")
        named_by = f"{seen[-1]}: base " if seen else ""
        raise InputError(
            f"{named_by}'{source[:200]}' is neither a file nor a built-in design."
            f"{suggestion(source, built_in_designs())}",
            f"Built in: {', '.join(built_in_designs())}.",
        )
    if path.is_dir():
        if not (path / "design.toml").is_file():
            held = ", ".join(map(str, sorted(path.glob("*.toml"))[:12]))
            raise InputError(
                f"{path} is a folder with no design.toml. Name a design file or a result folder."
                + (f" It holds {held}." if held else "")
            )
        path /= "design.toml"
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".epw", ".tm2"):
        raise InputError(
            f"{path} is a table, but stands where the design goes.",
            "Name the design first, and put --weather before each weather file.",
            file=path,
        )
    if path.resolve() in seen or len(seen) > 20:
        raise InputError(
            f"{path}: its base leads back to itself.", "Base it on a built-in design.", file=path
        )
    is_a_results = re.fullmatch(r"design(-\d+)?\.toml", path.name) is not None
    if is_a_results:
        require_finished(path.parent)
    values = read_keys(path, may_replace=is_a_results and not seen)  # A result may be repeated in its folder.
    if str(values.get("format", 1)).strip() not in ("1", "1.0"):
        raise InputError(
            f"{path}: format = {values['format']!r} is not one that this plantsim reads.",
            "Write format = 1, or upgrade plantsim if a later release made the file.",
            file=path,
        )
    if not values:
        raise InputError(
            f"{path} holds no keys.", f"Start from `plantsim designs {DEFAULT_DESIGN}`.", file=path
        )
    # A stored design has every key, whether it has an effect or not.
    is_users = path not in built_in_designs().values() and not values.keys() >= _OF_EVERY_STORED
    own = values if is_users else {}
    values = with_profiles(beside(path.parent, {"name": path.stem[:200], **values, "format": 1}))
    base = values.pop("base", None if "kind" in values else DEFAULT_DESIGN)
    if base is None:
        return Draft(values, "", _new_in(own, {"kind": values["kind"]}))
    inherited = _resolve(str(base), path.parent, (*seen, path.resolve()))
    with _named(path):
        values = _overlay(inherited.values | {"description": ""}, values)
        return Draft(values, "", inherited.chosen | _new_in(own, inherited.values))


def _kind_of(values: Mapping[str, Any]) -> str:
    return str(values["kind"]).strip().lower()


def _overlay(values: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    if "kind" in changes and _kind_of(changes) != _kind_of(values):
        raise InputError(
            f"kind = {changes['kind']!r} differs from its base's, '{_kind_of(values)}'.",
            "Start from a design of that kind.",
        )
    return _under_one_name(_kind_of(values), under(values, changes)) | _under_one_name(
        _kind_of(values), changes
    )


def _under_one_name(kind: str, values: dict[str, Any]) -> dict[str, Any]:
    """With each key that has two names under its present one."""
    values = dict(values)
    for earlier, name in _renamed(kind).items():
        if earlier in values and values.setdefault(name, values[earlier]) != values.pop(earlier):
            raise InputError(f"{earlier} and {name} are one key, and are given two values.", f"Keep {name}.")
    return values


@functools.cache
def _renamed(kind: str) -> dict[str, str]:
    return {name: key.same_as for name, key in design_keys(kind).items() if key.same_as}


def _with_ranges(kind: str, values: dict[str, Any]) -> dict[str, Any]:
    """With the ranges that are written one a key gathered in `uncertainty.keys`."""
    rows = []
    for name, ends in ranges_in(values).items():
        key = find_key(kind, name)
        key, (least, most) = find_key(kind, key.same_as or name), key.range
        if not (key.takes(float) or key.takes(int)) or name.startswith("weather."):
            raise InputError(
                f"{TABLE}{name}: only a number of the plant or the site can have a range.", key=name
            )
        if isinstance(own := values.get(key.name), list | tuple) and len(own) > 1:
            raise InputError(
                f"{TABLE}{name}: that key holds {len(own):,} values, and a draw would give it just one.",
                "Leave its range out, or give the key one number.",
                key=name,
            )
        if not is_range(ends) or not least <= ends[0] <= ends[1] <= most:
            raise InputError(
                f"{TABLE}{name} = {repr(ends)[:80]} cannot be used.",
                "Give its 10th and 90th percentile, as [0.1, 0.25]."
                + f" Allowed: {key.allowed}." * bool(key.allowed),
                key=name,
            )
        rows.append((key.name, *ends))
    return {name: value for name, value in values.items() if not ranged_key(name)} | {TABLE + "keys": rows}


def _check(values: dict[str, Any]) -> Design:
    kind = _kind_of(values)
    nested: dict[str, Any] = {}
    values = with_years_read(with_files_read(_under_one_name(kind, values)))
    values = _with_ranges(kind, values)
    earlier = {old: values[name] for old, name in _renamed(kind).items() if name in values}
    for name, value in (values | earlier | {"kind": kind}).items():
        table, _, leaf = find_key(kind, name).name.rpartition(".")
        (nested.setdefault(table, {}) if table else nested)[leaf] = value
    try:
        return kind_named(kind).design.model_validate(nested)
    except ValidationError as error:
        faults: dict[str, tuple[str, str]] = {}
        for fault in error.errors():
            name = ".".join(str(part) for part in fault["loc"][:2] if isinstance(part, str))
            if name not in earlier:
                faults.setdefault(name, _explain(design_keys(kind).get(name), values.get(name), fault["msg"]))
        # The fields are those of the last fault. The problem holds any others, each with its remedy.
        *others, (problem, remedy) = faults.values()
        named = re.match(r"\w+\.\w+", problem)
        problem = " ".join([*(" ".join(filter(None, each)) for each in others), problem])
        raise InputError(problem, remedy, key=named[0] if named else list(faults)[-1] or None) from None


def _explain(key: Key | None, value: Any, message: str) -> tuple[str, str]:
    """The problem and the remedy."""
    message = message.removeprefix("Value error, ").replace("Input should", "it should").rstrip(".")
    if key is None:  # A check across keys names them itself.
        problem, stop, remedy = message.partition(". ")
        return problem + ".", remedy + "." * bool(stop)
    unit = f" ({key.unit})" if key.unit else ""
    allowed = f" Allowed: {key.allowed}{unit}." if key.allowed and key.name not in FILE_KEYS else ""
    if not key.unit and key.range[1] <= 1 and re.fullmatch(r"[\d.]+ ?%?", str(value)):
        allowed += " It is a fraction: for 5 %, write 0.05."
    elif isinstance(value, str) and (key.takes(float) or key.takes(int)):
        allowed += " Write a bare number, with a decimal point."
    stop = "" if message.endswith("?") else "."
    return f"{key.name} = {repr(value)[:80]} cannot be used: {message}{stop}", allowed.strip()
