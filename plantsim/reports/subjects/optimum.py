"""The best design of a search."""

from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

from plantsim.base.text import counted, in_sentence
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Export,
    Page,
    PageSection,
    Table,
    Tile,
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing.search import convergence
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common, point, run
from plantsim.reports.wording import as_given, listed
from plantsim.studies.optimization import Optimum
from plantsim.studies.result import Result


def summary(optimum: Optimum) -> Any:
    return optimum.summary


def _glossary(optimum: Optimum) -> Glossary:
    return Glossary(optimum.quantities, optimum.design)


def _winner(optimum: Optimum) -> ModuleType:
    return run if isinstance(optimum.result, Result) else point


def _answer(optimum: Optimum) -> str:
    glossary, name = _glossary(optimum), optimum.objective
    where = [glossary.setting(key, value, 4) for key, value in optimum.values.items()]
    bounded = [in_sentence(glossary.label(key)) for key in optimum.values if _at_bound(optimum, key)]
    return (
        f"The {'highest' if optimum.sense == 'max' else 'lowest'} {in_sentence(glossary.label(name))} found"
        f"{' within the requirements' * bool(optimum.requirements)} is "
        f"{glossary.spoken(name, optimum.summary[name])}, with {listed(where)}."
    ) + f" The search ended on a bound of {listed(bounded)}, so a wider range may do better." * bool(bounded)


def _lead(optimum: Optimum) -> list[str]:
    history = optimum.history
    failed = int(history["error"].notna().sum())
    missed = int((~history["feasible"]).sum()) - failed
    tried = f"{counted(len(history), 'design')} tried with seed {optimum.seed}"
    tried += (f"; {missed:,} missed a requirement" if missed else "") + (
        f"; {failed:,} failed" if failed else ""
    )
    where = (
        common.weather_line(optimum.result.weather)
        if isinstance(optimum.result, Result)
        else "One steady operating point"
    )
    verb = "Maximised" if optimum.sense == "max" else "Minimised"
    return [where, f"{verb} the {in_sentence(_glossary(optimum).label(optimum.objective))}: {tried}"]


def _at_bound(optimum: Optimum, key: str) -> str:
    low, high = optimum.bounds[key]
    return {low: "at the lower bound", high: "at the upper bound"}.get(optimum.values[key], "")


def _search(optimum: Optimum) -> list[Block]:
    glossary, keys, needs = _glossary(optimum), list(optimum.values), optimum.requirements
    varied = [
        Column("Varied", [glossary.label(key) for key in keys], text=True, names=keys),
        Column("Best", [as_given(optimum.values[key]) for key in keys]),
        Column("Unit", [glossary.unit(key) for key in keys], text=True),
        Column("From", [as_given(optimum.bounds[key][0]) for key in keys]),
        Column("To", [as_given(optimum.bounds[key][1]) for key in keys]),
        Column("", [_at_bound(optimum, key) for key in keys], text=True),
    ]
    required = [
        Column(
            "Requirement",
            [common.requirement_text(glossary, need) for need in needs],
            text=True,
        ),
        Column("Best", [glossary.spoken(need.name, optimum.summary[need.name], 5) for need in needs]),
    ]
    return [Table("", varied), Table("", required)]


def brief(optimum: Optimum) -> Page:
    winner = PageSection("The best design", _winner(optimum).brief_blocks(optimum.result))
    return Page(
        "", optimum.design.name, _lead(optimum), [PageSection("", _search(optimum)), winner], _answer(optimum)
    )


def report(optimum: Optimum) -> Page:
    glossary = _glossary(optimum)
    best = common.tiles(glossary, optimum.summary, [optimum.objective])[0]
    tiles = [best._replace(remark="highest found" if optimum.sense == "max" else "lowest found")]
    tiles += [
        Tile(glossary.label(key), glossary.value(key, value), glossary.unit(key), _at_bound(optimum, key))
        for key, value in optimum.values.items()
    ]
    charts = [Chart("The course of the search", partial(convergence, optimum))]
    charts += [
        Chart(f"Every try, by {in_sentence(glossary.label(key))}", partial(convergence, optimum, key))
        for key in optimum.values
    ]
    sections = [
        PageSection("", [Tiles(tiles)]),
        PageSection("The search", [*_search(optimum), Charts(charts)]),
        *_winner(optimum).sections(optimum.result, "The best design"),
    ]
    appendix = run.appendix(optimum.result) if isinstance(optimum.result, Result) else []
    title = optimum.design.project or optimum.design.name
    return Page("Optimisation", title, _lead(optimum), sections, _answer(optimum), appendix)


def export(optimum: Optimum) -> Export:
    glossary, winner = _glossary(optimum), _winner(optimum).export(optimum.result)
    about = common.summary_sheet(
        glossary, optimum.summary, design=optimum.design.name, objective=optimum.objective
    )
    tables = [sheet for sheet in winner.sheets if sheet.name != about.name]
    return replace(winner, sheets=[about, *tables, Worksheet("history", optimum.history, glossary)])
