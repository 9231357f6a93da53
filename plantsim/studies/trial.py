"""What sweeps and optimisers share: one design, tried with changed keys over a period or at a point."""

import functools
import hashlib
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plantsim.base.errors import InputError, suggestion
from plantsim.base.source import SOURCE
from plantsim.designs.labels import label_of
from plantsim.designs.loading import DesignSource, Draft, draft_of, find_key, load_design
from plantsim.money.appraisal import ECONOMICS
from plantsim.parts.quantities import Quantity, figure
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.plants.runner import Runner
from plantsim.studies.operating_point import CONDITIONS, checked_conditions, point
from plantsim.studies.result import Figures, Result
from plantsim.studies.simulation import result_of
from plantsim.studies.weather_choice import WeatherSource, makes_its_weather, weather_for
from plantsim.studies.workers import Case
from plantsim.weather import Weather

MOST_STARTS = 500
KEPT_RUNS = 8  # years of light and heat, for cases that differ only in the supply or the prices


@dataclass(frozen=True)
class Trial:
    """`conditions` is None over a period. A weather of None is one that each design makes itself."""

    design: Design
    weathers: tuple[Weather | None, ...]
    conditions: dict[str, float] | None

    @functools.cached_property
    def _runners(self) -> list[Runner | None]:
        keep = KEPT_RUNS // len(self.weathers)
        return [
            Runner(each, keep=keep * 8784 // max(len(each.data), 8784)) if each else None
            for each in self.weathers
        ]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_runners"}

    def changed(self, values: Mapping[str, Any]) -> Design:
        return load_design(
            self.design, {key: value for key, value in values.items() if key not in CONDITIONS}
        )

    def solve(self, values: Mapping[str, Any], weather: int = 0) -> Result | Figures:
        if self.conditions is None:
            runner, design = self._runners[weather], self.changed(values)
            return result_of(design, runner or Runner(weather_for(design)))
        varied: Any = {key: value for key, value in values.items() if key in CONDITIONS}
        return point(self.changed(values), part="collector", **(self.conditions | varied))

    def rows(self, cases: Iterable[Case]) -> list[dict[str, Any]]:
        """Each case's figures, without their tables, and its `error` or None."""
        return [self._row(*case) for case in cases]

    def _row(self, weather: int, values: dict[str, Any]) -> dict[str, Any]:
        try:
            solved = self.solve(values, weather)
        except InputError as error:
            return {"error": str(error)}
        except (ArithmeticError, ValueError, RuntimeError) as error:
            return {"error": f"{type(error).__name__}: {error}"}
        figures = solved.summary if isinstance(solved, Result) else solved
        kept = {
            name: value
            for name, value in figures.items()
            if name == "warnings" or not isinstance(value, list)
        }
        return kept | {"error": None}

    def quantities(self, keys: Iterable[str]) -> dict[str, Quantity]:
        """The labels and units of the varied keys and of every result."""
        kind = self.design.kind
        varied = {
            key: CONDITIONS[key][0] if key in CONDITIONS else figure(label_of(key), find_key(kind, key).unit)
            for key in keys
        }
        return {**kind_named(kind).quantities, **ECONOMICS, **varied}

    def check_names(self, names: Iterable[str], rows: Iterable[Mapping[str, Any]] = ()) -> None:
        """Refuse a name that none of the solved `rows` has or, without any, that the kind does not have."""
        given = {name for row in rows for name in row} - {"error", "warnings"}
        known = sorted(given or self.quantities(()))
        for name in names:
            if name not in known:
                needs_year = (
                    " Costs need a whole year of weather, and P50 and P90 several."
                    if name in ECONOMICS
                    else ""
                )
                raise InputError(
                    f"'{name[:100]}' is not a result of this study.{needs_year or suggestion(name, known)} "
                    f"`plantsim {'run' if self.conditions is None else 'point'} --json` lists the names."
                )

    def fingerprint(self) -> str:
        """Changes whenever the rows could."""
        digest = hashlib.sha256(f"{SOURCE}{self.conditions}".encode())
        digest.update(repr(self.design.model_dump()).encode("utf-8", "replace"))
        for weather in filter(None, self.weathers):
            digest.update(
                f"{weather.site}{weather.data.index[0]}{weather.step_seconds}".encode("utf-8", "replace")
            )
            digest.update(ascii(weather.recipe).encode())  # A small shift of the clock moves only the sun.
            for data in (weather.data, weather.whole.data):
                digest.update(str(list(data)).encode() + data.to_numpy().tobytes())
        return digest.hexdigest()


def base_design(draft: Draft, vary: Mapping[str, Any]) -> Design:
    """The design that a study changes. One that is legal only with a varied value takes such a value.

    Every row replaces all the varied keys, so which one it takes changes no result.
    """
    lists = {
        key: values
        for key, values in vary.items()
        if key not in CONDITIONS and isinstance(values, Sequence) and values
    }
    ends = [(values[0], values[-1]) for values in lists.values()]
    starts = itertools.chain(itertools.product(*ends), itertools.product(*lists.values()))
    errors = []
    for values in ((), *itertools.islice(starts, MOST_STARTS)):
        try:
            return draft.changed(dict(zip(lists, values, strict=False))).checked()
        except InputError as error:
            errors.append(error)
    raise errors[1]  # The first may be about a value that the study replaces.


def make_trial(
    design: DesignSource,
    weathers: Iterable[WeatherSource | None],
    vary: Mapping[str, Any],
    at_point: bool | Mapping[str, float],
) -> Trial:
    """Check the keys and read the weather. Varying a condition, such as `irradiance`, asks for a point."""
    design, keys, weathers = base_design(draft_of(design), vary), list(vary), list(weathers)
    for key in keys:
        if key not in CONDITIONS:
            find_key(design.kind, key)
        if key in ("format", "kind") or key.startswith("weather."):
            raise InputError(
                f"{key} cannot be varied.", "Give --weather once for each weather, or use compare.", key=key
            )
    varied = {key: CONDITIONS[key][1] for key in keys if key in CONDITIONS}
    if at_point is not False or varied:
        if any(weather is not None for weather in weathers):
            raise InputError(
                "An operating point takes no weather.",
                "Leave out either the weather or the point's conditions.",
            )
        checked_conditions(design.kind, varied)
        return Trial(
            design,
            (None,),
            checked_conditions(design.kind, at_point if isinstance(at_point, Mapping) else {}),
        )
    made_by_design = makes_its_weather(design)
    read = tuple(
        None if source is None and made_by_design else weather_for(design, source) for source in weathers
    )
    return Trial(design, read, None)
