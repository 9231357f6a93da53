"""What a page has been given: a design, needs, changed keys and files. Each step makes a new `Inputs`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.text import exists, printable, read_bytes
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import flatten, read_keys
from plantsim.designs.loading import DEFAULT_DESIGN, Draft, draft_of, overlaid
from plantsim.designs.overlays import Overlay, built_in_needs, overlay_of, read_overlays
from plantsim.explore.uploads import LIMIT_BYTES, Files, confined, file_name, with_added
from plantsim.plants.design import Design, WeatherChoice
from plantsim.weather.sources import BUILT_IN

OWN = "The design's own"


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

    @property
    def design_choices(self) -> list[str]:
        return list(dict.fromkeys([*self.designs, *built_in_designs()]))

    @property
    def needs_choices(self) -> list[str]:
        return list(dict.fromkeys([OWN, *self.overlays, *built_in_needs()]))

    @property
    def weather_choices(self) -> list[str]:
        return list(dict.fromkeys([OWN, self.weather, *self.weathers, *BUILT_IN]))

    @property
    def weather(self) -> str:
        source = self.changes.get("weather.source", OWN)
        return printable(", ".join(map(str, source)) if isinstance(source, list | tuple) else source, 200)

    def draft(self) -> Draft:
        """Call it within `confined`."""
        start = self.designs.get(self.design) or _built_in_design(self.design)
        [draft] = overlaid([start], self._needs())
        return draft._replace(where=self.design).changed(self.changes)

    def _needs(self) -> Sequence[Overlay]:
        if self.needs in self.overlays:
            return self.overlays[self.needs]
        return read_overlays(self.needs) if self.needs in built_in_needs() else ()

    def changed(self, key: str, value: Any) -> "Inputs":
        return replace(self, changes={**self.changes, key: value})

    def with_design(self, name: str) -> "Inputs":
        """The needs and the weather stay. Other changes were made to the last design, and go."""
        return replace(self, design=name, changes=_of_weather(self.changes, True))

    def with_needs(self, name: str) -> "Inputs":
        """The keys that the needs give replace those that were typed."""
        chosen = replace(self, needs=name)
        given = {key for overlay in chosen._needs() for key in overlay.values}
        return replace(chosen, changes={key: new for key, new in self.changes.items() if key not in given})

    def with_weather(self, name: str) -> "Inputs":
        """As with `--weather`, the period and the options for reading the last weather go."""
        choice = WeatherChoice(source=self.weathers.get(name, (name,))).model_dump() if name != OWN else {}
        keys = {f"weather.{key}": value for key, value in choice.items()}
        return replace(self, changes=_of_weather(self.changes, False) | keys)

    def with_uploaded_design(self, new: Files) -> "Inputs":
        """One TOML file, and any files that it names. It opens as it is, so the chosen needs go."""
        kept, name, values = self._with_keys(new)
        base = values.pop("base", None if "kind" in values else DEFAULT_DESIGN)
        values = {"name": Path(name).stem, "description": ""} | values
        with confined(kept.files):
            start = Draft({"kind": values["kind"]}, name) if base is None else _built_in_design(str(base))
            draft = start._replace(where=name).changed(values)
            draft.checked()
        changes = {} if "weather.source" in values else _of_weather(self.changes, True)
        return replace(kept, design=name, needs=OWN, changes=changes, designs={**self.designs, name: draft})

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
        if {file_name(str(each)) for each in (named if isinstance(named, list | tuple) else [named])} == {
            *new
        }:
            return kept.changed("weather.source", names)
        return kept.with_weather(", ".join(names))

    def with_uploaded_value(self, key: str, new: Files) -> "Inputs":
        """For a key that names one file, such as a profile."""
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


def _of_weather(changes: Mapping[str, Any], wanted: bool) -> dict[str, Any]:
    return {key: value for key, value in changes.items() if key.startswith("weather.") == wanted}


def _built_in_design(name: str) -> Draft:
    """The loader would also look for a file of this name."""
    if name.strip().lower() not in built_in_designs():
        raise InputError(
            f"'{printable(name, 200)}' is not a built-in design, and the page reads no other base. "
            "`plantsim designs FILE` prints a design whole: upload that."
        )
    return draft_of(name)


def from_command(draft: Draft, needs: Sequence[Overlay], settings: Overlay) -> Inputs:
    """The command line may name any file. The weather that it names is read now, and kept as an upload."""
    [whole] = overlaid([draft], [*needs, settings])
    name = " + ".join(overlay.where.removeprefix("--with ") for overlay in needs) or OWN
    return Inputs(
        draft.where,
        name,
        settings.values,
        with_added({}, _weather_files(whole.checked())),
        {draft.where: draft},
        {name: needs},
    )


def _weather_files(design: Design) -> Files:
    names = [name for name in (*design.weather.source, design.weather.temp_air) if isinstance(name, str)]
    paths = {name: Path(name).expanduser() if name.startswith("~/") else name for name in names}
    return {
        name: read_bytes(path, LIMIT_BYTES)
        for name, path in paths.items()
        if name.lower() not in BUILT_IN and exists(path)
    }
