"""The entries of the page's menus, each with a description, and the step that each menu takes."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import read_keys
from plantsim.designs.loading import draft_of
from plantsim.designs.overlays import built_in_needs
from plantsim.explore.inputs import AS_IN_THE_NEEDS, OWN, YEARS, Inputs, is_an_addition
from plantsim.explore.uploads import Files
from plantsim.weather.sources import BUILT_IN

YOURS, PLANTS, RESEARCH = "Your own", "Plants", "Research examples"
_SHAPES = {
    "household": "Peaks in the morning and, higher, in the evening",
    "daytime": "Highest in working hours",
    "constant": "The same in every hour",
    "even": "The same from 07:00 to 24:00, and none at night",
    "morning-evening": "Two sharp peaks, and none at night",
}


class Entry(NamedTuple):
    name: str
    about: str = ""
    group: str = ""


def _yours(names: Iterable[str], *known: str) -> list[Entry]:
    return [Entry(name, "", YOURS) for name in dict.fromkeys(names) if name not in known]


@functools.cache
def _built_in_designs() -> list[Entry]:
    """A research example repeats the conditions of a publication, so its own weather is not a year."""
    found = []
    for name in built_in_designs():
        values = draft_of(name).values
        group = PLANTS if values.get("weather.source") in YEARS else RESEARCH
        found.append(Entry(name, values["description"], group))
    return sorted(found, key=lambda entry: entry.group == RESEARCH)


@functools.cache
def _built_in_needs() -> list[Entry]:
    found = [
        Entry(
            name, read_keys(path)["description"], "Add to these needs" if is_an_addition(name) else "Examples"
        )
        for name, path in built_in_needs().items()
    ]
    return sorted(found, key=lambda entry: is_an_addition(entry.name))


def _designs(inputs: Inputs) -> Iterator[Entry]:
    for entry in _yours(inputs.designs, *built_in_designs()):
        yield entry._replace(about=str(inputs.designs[entry.name].values.get("description", "")))
    yield from _built_in_designs()


def _needs(inputs: Inputs) -> Iterator[Entry]:
    yield Entry(OWN, "Only what the design's file gives")
    yield from _yours(inputs.overlays, OWN, *built_in_needs())
    yield from _built_in_needs()


def _weathers(inputs: Inputs) -> Iterator[Entry]:
    yield Entry(OWN, "What the design's file names")
    yield from _yours([*inputs.weathers, inputs.weather], OWN, *BUILT_IN)
    yield from (Entry(name, BUILT_IN[name], "Built in") for name in dict.fromkeys([*YEARS, *BUILT_IN]))


def _loads(inputs: Inputs) -> Iterator[Entry]:
    yield Entry(AS_IN_THE_NEEDS)
    yield from _yours([*inputs.loads, inputs.load], AS_IN_THE_NEEDS, *_SHAPES)
    yield from (Entry(name, about, "Shapes of a day") for name, about in _SHAPES.items())


class MenuChoice(NamedTuple):
    label: str
    what: str  # that is uploaded
    entries: Callable[[Inputs], Iterable[Entry]]
    choose: Callable[[Inputs, str], Inputs]
    upload: Callable[[Inputs, Files], Inputs]


# Each is named as the attribute of `Inputs` that holds the chosen entry.
CHOICES = {
    "weather": MenuChoice("Weather", "weather", _weathers, Inputs.with_weather, Inputs.with_uploaded_weather),
    "needs": MenuChoice("Needs", "needs", _needs, Inputs.with_needs, Inputs.with_uploaded_needs),
    "load": MenuChoice("Electrical load", "a load", _loads, Inputs.with_load, Inputs.with_uploaded_load),
    "design": MenuChoice("Design", "a design", _designs, Inputs.with_design, Inputs.with_uploaded_design),
}
