"""Files of keys that are laid over designs of any kind: a site's needs, feed, weather and prices."""

import functools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from plantsim.base.errors import InputError, suggestion
from plantsim.designs.design_file import flatten, read_keys
from plantsim.designs.profiles import PROFILE_KEYS, with_profiles
from plantsim.designs.year_files import YEAR_KEYS

OverlaySource = str | os.PathLike[str] | Mapping[str, Any]
# Keys whose text may name a file. In a file of keys, it is looked for beside that file.
FILE_KEYS = (*PROFILE_KEYS, *YEAR_KEYS, "weather.source", "weather.temp_air")


class Overlay(NamedTuple):
    where: str
    values: dict[str, Any]
    is_built_in: bool = False


@functools.cache
def built_in_needs() -> dict[str, Path]:
    return {path.stem: path for path in sorted((Path(__file__).parent / "needs").glob("*.toml"))}


def read_overlays(sources: OverlaySource | Sequence[OverlaySource]) -> list[Overlay]:
    return [_read(each) for each in (sources if isinstance(sources, list | tuple) else [sources])]


def _read(source: Any) -> Overlay:
    if isinstance(source, Mapping):
        where, values = "--with", flatten(source)
    elif isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        path = built_in_needs().get(name.strip().lower()) or Path(os.path.expanduser(name))  # noqa: PTH111
        if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises on a name that is too long)
            raise InputError(
                f"--with '{name[:200]}' is neither a file nor built in.{suggestion(name, built_in_needs())}",
                f"Built in: {', '.join(built_in_needs())}.",
                key="--with",
            )
        where, values = f"--with {name}", beside(path.parent, read_keys(path))
        if not values:
            raise InputError(
                f"{where} holds no keys.", "Give some, such as water_l_day = 500 under [demand]."
            )
    else:
        raise InputError(f"A {type(source).__name__} is not an overlay.", "Give a name, a file or a mapping.")
    is_built_in = isinstance(source, str) and source.strip().lower() in built_in_needs()
    return overlay_of(where, values)._replace(is_built_in=is_built_in)


def overlay_of(where: str, values: dict[str, Any]) -> Overlay:
    for key in values.keys() & {"base", "kind"}:
        raise InputError(
            f"{where} has a `{key}`, so it is a design.", "Remove that, or name it as the design."
        )
    own = {key: value for key, value in values.items() if key not in ("format", "name", "description")}
    return Overlay(where, with_profiles(own))


def beside(folder: Path, values: dict[str, Any]) -> dict[str, Any]:
    """With the full path of each file that the keys name and the folder holds."""

    def found(value: Any) -> Any:
        if isinstance(value, list):
            return [found(item) for item in value]
        if isinstance(value, str) and os.path.isfile(folder / value):  # noqa: PTH113
            return str((folder / value).resolve())
        return value

    return values | {key: found(values[key]) for key in values.keys() & FILE_KEYS}
