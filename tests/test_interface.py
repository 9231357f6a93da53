"""What was released keeps working. The files under stored/ are never edited, only added to."""

import inspect
import json
import re
import tomllib

import pytest
import typer
from support import ROOT

import plantsim
from plantsim.cli import app_for
from plantsim.designs.design_file import flatten
from plantsim.plants.registry import KINDS, kind_named

STORED = ROOT / "tests" / "stored"
DESIGNS = sorted(STORED.glob("format-1/*.toml"))
RELEASES = [json.loads(path.read_text()) for path in sorted(STORED.glob("interface-*.json"))]
PAGE = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8")


def released(part):
    """The entries of every release."""
    return [entry for release in RELEASES for entry in release[part].items()]


def test_the_public_names_are_those_of_the_manual():
    assert set(plantsim.__all__) >= {name for release in RELEASES for name in release["python"]}
    for name in plantsim.__all__:
        assert getattr(plantsim, name) is not None
        assert re.search(rf"^\| `{name}[`(]", PAGE, re.MULTILINE), name


@pytest.mark.parametrize(("name", "released"), released("functions"))
def test_functions_keep_their_arguments(name, released):
    owner, _, name = name.rpartition(".")
    arguments = inspect.signature(getattr(plantsim.figures if owner else plantsim, name)).parameters.values()
    by_position = [each.name for each in arguments if each.kind is not each.KEYWORD_ONLY]
    assert by_position[: len(released["by_position"])] == released["by_position"]
    assert {each.name for each in arguments} >= set(released["by_keyword"])
    named = [each for each in arguments if each.kind is not each.VAR_KEYWORD]
    assert {each.name for each in named if each.default is each.empty} <= set(released["required"])


def test_objects_have_the_attributes_of_the_manual():
    best = plantsim.optimize("lcpv-new", None, {"array.rows": (1, 2)}, maximize="distillate_l")
    weather = best.result.weather
    sizing = plantsim.size(["pv-ro"], "miami", overlays=["guesthouse"], effort=0.1)
    for thing in (weather, weather.site, best.design, best.result, plantsim.compare(), best, sizing):
        name = next(each.__name__ for each in type(thing).__mro__ if each.__name__ in plantsim.__all__)
        pinned = {attribute for sort, names in released("attributes") if sort == name for attribute in names}
        listed = re.search(rf"^\| `{name}` \|(.*)", PAGE, re.MULTILINE)[1]
        assert set(re.findall(r"`(\w+)[`(]", listed)) >= pinned
        assert pinned and all(hasattr(thing, attribute) for attribute in pinned)


@pytest.mark.parametrize(("command", "flags"), released("commands"))
def test_commands_keep_their_flags(command, flags):
    options = typer.main.get_command(app_for([command])).commands[command].params
    assert {flag for option in options for flag in option.opts} >= set(flags)


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: path.stem)
def test_a_stored_design_opens_whole_and_gives_the_released_names(path):
    design, pinned = (
        plantsim.load_design(path),
        [each for name, each in released("results") if name == path.stem],
    )
    values = flatten(design.model_dump(mode="json"))
    for key, value in flatten(tomllib.loads(path.read_text(encoding="utf-8"))).items():
        assert values[key] == (None if value == "auto" else value), key
    result = plantsim.simulate(design, "miami")
    given = {"summary": result.summary, "tables": result.daily, "point": plantsim.point(design)}
    given |= {part: plantsim.point(design, part=part) for part in ("md", "ro") if part in pinned[-1]}
    for names in pinned:
        for where, text in names.items():
            assert set(given[where]) >= set(text.split()), where


def test_every_kind_has_a_stored_design():
    assert {plantsim.load_design(path).kind for path in DESIGNS} == set(KINDS)


def test_every_part_is_in_a_stored_design():
    stored = {type(part) for path in DESIGNS for part in plantsim.load_design(path).parts}
    assert stored == {part for kind in KINDS for part in kind_named(kind).design.part_types}
