"""What a page has been given: a design, needs, changed keys and files. Each step makes a new `Inputs`."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.text import exists, printable, read_bytes
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import flatten, read_keys
from plantsim.designs.loading import DEFAULT_DESIGN, Draft, design_keys, draft_of, overlaid
from plantsim.designs.overlays import Overlay, built_in_needs, overlay_of, read_overlays
from plantsim.designs.profiles import PROFILE_KEYS, ProfileFile
from plantsim.designs.year_files import YEAR_KEYS
from plantsim.explore.keys import (
    LOAD,
    LOAD_COLUMN,
    LOAD_OPTIONS,
    is_of_the_site,
    outlasts_a_design,
    values_of,
)
from plantsim.explore.uploads import LIMIT_BYTES, Files, confined, file_name, with_added
from plantsim.plants.design import WeatherChoice
from plantsim.weather.sources import BUILT_IN

OWN = "The design's own"
AS_IN_THE_NEEDS = "As in the needs"
YEARS = tuple(name for name in BUILT_IN if name != "thesis")


@dataclass(frozen=True)
class Inputs:
    """`design` and `needs` name the choices. Those that are not built in are in `designs` and `overlays`."""

    design: str
    needs: str = OWN
    changes: Mapping[str, Any] = field(default_factory=dict)
    files: Files = field(default_factory=dict)
    designs: Mapping[str, Draft] = field(default_factory=dict)
    overlays: Mapping[str, Sequence[Overlay]] = field(default_factory=dict)
    weathers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    loads: tuple[str, ...] = ()
    holds: Mapping[str, bool] = field(default_factory=dict)  # whether a search must leave a key as it is

    @property
    def weather(self) -> str:
        source = self.changes.get("weather.source", OWN)
        return printable(", ".join(map(str, source)) if isinstance(source, list | tuple) else source, 200)

    @property
    def load(self) -> str:
        profile = self.changes.get(LOAD, AS_IN_THE_NEEDS)
        profile = profile.path if isinstance(profile, ProfileFile) else profile
        return printable(profile, 200) if isinstance(profile, str) else "Typed values"

    @property
    def held(self) -> frozenset[str]:
        """As with `size`, a size that the needs give is held, unless it has been released."""
        given = {key: True for overlay in self._needs() for key in overlay.values}
        return frozenset(key for key, is_held in {**given, **self.holds}.items() if is_held)

    def start(self) -> Draft:
        """The chosen design, before the needs and the changes. Call it within `confined`."""
        return self.designs.get(self.design) or _built_in_design(self.design)

    def draft(self) -> Draft:
        """Call it within `confined`."""
        [draft] = overlaid([self.start()], self._needs())
        return draft._replace(where=self.design).changed(self.changes)

    def _needs(self) -> Sequence[Overlay]:
        if self.needs in self.overlays:
            return self.overlays[self.needs]
        return _built_in_needs(self.needs) if self.needs in built_in_needs() else ()

    def changed(self, key: str, value: Any) -> "Inputs":
        return replace(self, changes={**self.changes, key: value})

    def holding(self, key: str, is_held: bool) -> "Inputs":
        return replace(self, holds={**self.holds, key: is_held})

    def with_design(self, name: str) -> "Inputs":
        """The weather, the needs and the prices stay. Other changes were made to the last design, and go."""
        chosen = replace(self._with_site_apart(), design=name)
        with confined(self.files):
            known = design_keys(chosen.start().kind)
        changes = {key: new for key, new in chosen.changes.items() if key in known and outlasts_a_design(key)}
        return replace(chosen, changes=changes, holds={})

    def _with_site_apart(self) -> "Inputs":
        """A user's design holds a site. It becomes a choice of needs, which then holds for other designs."""
        if self.design in built_in_designs() or self.design not in self.designs:
            return self
        try:
            with confined(self.files):
                values = values_of(self.start().checked())
        except InputError:  # It is whole only with the command line's changes.
            return self
        weather = {} if self._gives("weather.source") else of_weather(values, True)
        name = f"As in {self.design}"
        if self.needs.startswith("As in "):
            return replace(self, changes=weather | {**self.changes})
        site = Overlay(
            name, {key: values[key] for key in values if is_of_the_site(key) or key == "project"}, True
        )
        name += f" + {self.needs}" * (self.needs != OWN)
        overlays = {**self.overlays, name: [site, *self._needs()]}
        return replace(self, needs=name, overlays=overlays, changes=weather | {**self.changes})

    def _gives(self, key: str) -> bool:
        return key in self.changes or any(key in overlay.values for overlay in self._needs())

    def with_needs(self, name: str) -> "Inputs":
        """The keys that the needs give replace those that were typed. An addition joins the present needs."""
        chosen = replace(self, needs=name)
        given = {key for overlay in chosen._needs() for key in overlay.values}
        if is_an_addition(name) and self.needs != OWN:
            both = self.needs if name in self.needs.split(" + ") else f"{self.needs} + {name}"
            overlays = {**self.overlays, both: [*self._needs(), *chosen._needs()]}
            chosen = replace(self, needs=both, overlays=overlays)
        chosen = chosen._without_load() if LOAD in given else chosen
        return replace(chosen, changes={key: new for key, new in chosen.changes.items() if key not in given})

    def with_weather(self, name: str) -> "Inputs":
        """As with `--weather`, the period and the options for reading the last weather go."""
        choice = WeatherChoice(source=self.weathers.get(name, (name,))).model_dump() if name != OWN else {}
        keys = {f"weather.{key}": value for key, value in choice.items()}
        return replace(self, changes=of_weather(self.changes, False) | keys)

    def with_load(self, name: str) -> "Inputs":
        """A built-in shape or an uploaded file. The options for reading the last file go."""
        plain = self._without_load()
        if name == AS_IN_THE_NEEDS:
            return plain
        return replace(plain, changes={**plain.changes, **dict.fromkeys(self._load_options()), LOAD: name})

    def _without_load(self) -> "Inputs":
        gone = (LOAD, *self._load_options())
        return replace(self, changes={key: new for key, new in self.changes.items() if key not in gone})

    def _load_options(self) -> tuple[str, ...]:
        """All but the column also hold for the files of the other needs."""
        others = (self.changes.get(key) for key in PROFILE_KEYS if key != LOAD)
        return (LOAD_COLUMN,) if any(isinstance(each, ProfileFile) for each in others) else LOAD_OPTIONS

    def with_uploaded_design(self, new: Files) -> "Inputs":
        """One TOML file, and any files that it names. One that describes a site opens with that site."""
        kept, name, own = self._with_site_apart()._with_keys(new)
        base = own.pop("base", None if "kind" in own else DEFAULT_DESIGN)
        with confined(kept.files):
            start = Draft({"kind": own["kind"]}, name) if base is None else _built_in_design(str(base))
            draft = start._replace(where=name).changed({"name": Path(name).stem, "description": ""} | own)
            draft.checked()
        chosen = replace(kept, design=DEFAULT_DESIGN, designs={**self.designs, name: draft}).with_design(name)
        changes = {key: value for key, value in chosen.changes.items() if key not in own}
        if any(map(is_of_the_site, own)):
            chosen, changes = replace(chosen, needs=OWN), of_weather(changes, True)
        return replace(chosen, changes=of_weather(changes, False) if "weather.source" in own else changes)

    def with_uploaded_needs(self, new: Files) -> "Inputs":
        kept, name, values = self._with_keys(new)
        with confined(kept.files):
            overlays = [overlay_of(name, flatten(values))]
        return replace(kept, overlays={**self.overlays, name: overlays}).with_needs(name)

    def with_uploaded_weather(self, new: Files) -> "Inputs":
        """Where the design names these very files, its period and its options for reading them stay."""
        names = tuple(new)
        kept = replace(self._with_files(new), weathers={**self.weathers, ", ".join(names): names})
        with confined(kept.files):
            named = self.draft().values.get("weather.source", ())
        named = named if isinstance(named, list | tuple) else [named]
        if {file_name(str(each)) for each in named} == {*new}:
            return kept.changed("weather.source", names)
        return kept.with_weather(", ".join(names))

    def with_uploaded_load(self, new: Files) -> "Inputs":
        name = next(iter(new))
        return replace(self._with_files(new), loads=(*self.loads, name)).with_load(name)

    def with_uploaded_value(self, key: str, new: Files) -> "Inputs":
        """For a key that names one file, such as a profile."""
        if key == LOAD:
            return self.with_uploaded_load(new)
        return self._with_files(new).changed(key, next(iter(new)))

    def _with_files(self, new: Files) -> "Inputs":
        return replace(self, files=with_added(self.files, new))

    def _with_keys(self, new: Files) -> tuple["Inputs", str, dict[str, Any]]:
        names = [name for name in new if len(new) == 1 or name.lower().endswith(".toml")]
        if len(names) != 1:
            raise InputError("Choose one TOML file, together with any profile or weather that it names.")
        kept = self._with_files(new)
        with confined(kept.files):
            values = read_keys(Path(names[0]))
        if not values:
            raise InputError(f"{names[0]} holds no keys.", "Download a design, and start from that.")
        return kept, names[0], values


def of_weather(changes: Mapping[str, Any], wanted: bool) -> dict[str, Any]:
    return {key: value for key, value in changes.items() if key.startswith("weather.") == wanted}


_built_in_needs = functools.cache(read_overlays)


def is_an_addition(name: str) -> bool:
    """Whether it is a built-in overlay that gives no needs, such as a tariff."""
    return name in built_in_needs() and not any(
        key.startswith("demand.") for key in _built_in_needs(name)[0].values
    )


def _built_in_design(name: str) -> Draft:
    """The loader would also look for a file of this name."""
    if name.strip().lower() not in built_in_designs():
        raise InputError(
            f"'{printable(name, 200)}' is not a built-in design, and the page reads no other base. "
            "`plantsim designs FILE` prints a design whole: upload that."
        )
    return draft_of(name)


def from_command(draft: Draft, needs: Sequence[Overlay], settings: Overlay) -> Inputs:
    """The command line may name any file. Each that it names is read now, and kept as an upload.

    A built-in year becomes the page's choice, so that the next design is at the same site.
    """
    [whole] = overlaid([draft], [*needs, settings])
    design = whole.checked()
    named = [*design.weather.source, design.weather.temp_air, *map(whole.values.get, YEAR_KEYS)]
    name = " + ".join(overlay.where.removeprefix("--with ") for overlay in needs) or OWN
    is_a_year = len(design.weather.source) == 1 and design.weather.source[0] in YEARS
    return Inputs(
        draft.where,
        name,
        (of_weather(values_of(design), True) if is_a_year else {}) | settings.values,
        with_added({}, _files_among(named)),
        {draft.where: draft},
        {name: needs},
        holds=dict.fromkeys(settings.values, True),
    )


def _files_among(values: Sequence[Any]) -> Files:
    names = [name for name in values if isinstance(name, str)]
    paths = {name: Path(name).expanduser() if name.startswith("~/") else name for name in names}
    return {
        name: read_bytes(path, LIMIT_BYTES)
        for name, path in paths.items()
        if name.lower() not in BUILT_IN and exists(path)
    }
