"""Designs that were sized for one site, beside buying everything."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from plantsim.base.text import counted, in_sentence, rating_text
from plantsim.designs.design_file import to_toml
from plantsim.designs.labels import label_of
from plantsim.designs.loading import find_key
from plantsim.designs.shipped import is_shipped
from plantsim.money.appraisal import LINES, Appraisal
from plantsim.plants.design import Design
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Export,
    Notes,
    Page,
    PageSection,
    Table,
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing.supply import stacked_bars
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import (
    answers,
    basis,
    bills,
    common,
    headline,
    money,
    overview,
    prices,
    run,
    supply,
    sure,
)
from plantsim.reports.subjects.verdict import CLOSE
from plantsim.reports.wording import ABSENT, as_given, fixed, is_number, listed, share
from plantsim.studies.folder import with_weather_saved
from plantsim.studies.offer import NO_SUN
from plantsim.studies.ranges import lead
from plantsim.studies.result import Result
from plantsim.studies.sized import NO_SOURCE, Sized
from plantsim.studies.sizing import BUYING, Sizing

LEADING = 3
_BEGINS_WITH_A_VOWEL = re.compile(r"8|1[18](?!\d)")


def summary(sizing: Sizing) -> Any:
    return sizing.summaries


def file_names(names: Sequence[str]) -> list[str]:
    """A file for each design, whatever signs its name holds."""
    found: list[str] = []
    for name in names:
        stem = re.sub(r"[^\w .()+-]", "_", name)[:60].strip(". ") or "design"
        while f"{stem}.toml".lower() in map(str.lower, found):
            stem += "_"
        found.append(f"{stem}.toml")
    return found


def _first(sizing: Sizing) -> Result:
    return next(iter(sizing.results.values()))


def _glossary(sizing: Sizing) -> Glossary:
    results = sizing.results.values()
    known = {name: each for result in results for name, each in result.quantities.items()}
    return Glossary(known, *(result.design for result in results))


def _ranked(sizing: Sizing) -> list[str]:
    """The designs, and buying everything at its place among those that meet the requirements."""
    names, baseline = list(sizing.sized), _first(sizing).summary["baseline_cost"]
    cheaper = sum(
        not x.missed and x.result.summary["lifetime_cost"] < baseline for x in sizing.sized.values()
    )
    return [*names[:cheaper], BUYING, *names[cheaper:]]


def _required(sizing: Sizing) -> list[str]:
    limits = [in_sentence(common.requirement_text(_glossary(sizing), need)) for need in sizing.requirements]
    return [f"Required: {listed(limits)}"] * bool(limits)


def _cannot_buy(design: Design) -> bool:
    """With no grid, buying everything is no choice, unless the user has said what electricity costs there."""
    return not design.grid.connected and is_shipped(design, "costs.electricity_per_kwh")


def _answer(sizing: Sizing) -> str:
    """What to build, what that costs and saves, and what is not met. Then how sure that is."""
    name, best = next(iter(sizing.sized.items()))
    result, glossary, dark = best.result, _glossary(sizing), _without_sun(sizing)
    totals, design = result.summary, result.design
    if best.missed:
        can_burn = not design.grid.connected and not design.generator.allowed
        more = " Add --with diesel to allow a generator." * can_burn
        return f"No design meets the requirements. Relax them, or try other designs.{more}"

    def spoken(amount: float) -> str:
        return glossary.spoken("lifetime_cost", amount)

    parts = [f"{'an' if _BEGINS_WITH_A_VOWEL.match(title) else 'a'} {title}" for title in design.titles]
    parts = [re.sub(r"^an? (.* kWp) PV$", r"\1 of PV", each) for each in parts]
    is_free = [
        not any(item.price for item in part.items().values())
        for part in design.main_parts_first
        if part.title()
    ]
    owned = [each for each, free in zip(parts, is_free, strict=True) if free and not all(is_free)]
    new = listed([each for each in parts if each not in owned])
    build = f"{new} ({name}), for {spoken(totals['capital_cost'])}"
    build += f", beside {listed(owned)} at no cost" * bool(owned)
    has_rival = bool(dark and not dark.missed)
    over, gain = f"over {counted(design.costs.lifetime_years, 'year')}", totals["net_present_value"]
    if not parts:
        cost = spoken(totals["lifetime_cost"])
        said = [f"At these prices no plant pays. Buying everything costs {cost} {over}."]
    elif has_rival and _cannot_buy(design):
        said = [f"Build {build}.", f"Its net present cost is {spoken(totals['lifetime_cost'])} {over}."]
    elif gain > 0:
        said = [
            f"Build {build}.",
            f"It {answers.pays(result)}, and saves {spoken(gain)} {over} against buying everything.",
        ]
    else:
        said = [f"Even the cheapest plant loses money: {money.loss(result)}."]
        said.append(
            f"It has {build}."
            if design.grid.connected
            else f"But the site has no grid to buy from, so build {build}."
        )
    if dark and has_rival and dark is not best:
        more = spoken(dark.result.summary["lifetime_cost"] - totals["lifetime_cost"])
        said.append(f"The best plant with no solar part costs {more} more.")
    said += [*supply.fuel_burnt(result), *supply.not_met(result)]
    return "\n".join(filter(None, [" ".join(said), " ".join(_how_surely(sizing))]))


def _without_sun(sizing: Sizing) -> Sized | None:
    return next((each for each in sizing.sized.values() if each.result.design.name == NO_SUN), None)


def _how_surely(sizing: Sizing) -> list[str]:
    (name, best), *others = [(name, each.result) for name, each in sizing.sized.items() if not each.missed]
    if not best.drawn:
        cost = best.summary["lifetime_cost"]
        close = [other for other, each in others if each.summary["lifetime_cost"] - cost < CLOSE * abs(cost)]
        return [f"It is too close to call against {listed(close)}."] * bool(close)
    chances, glossary = sizing.chances[name], _glossary(sizing)
    costs = sure.between(glossary, "lifetime_cost", best.summary["ranges"]["lifetime_cost"])
    said = [f"In eight draws of ten, its {in_sentence(glossary.label('lifetime_cost'))} is {costs}."]
    if others:
        said.append(f"It is the cheapest in {share(chances['chance_cheapest'])} % of the draws.")
        found = lead(best.drawn, others[0][1].drawn, "lifetime_cost")
        if found and not found.is_clear:
            decides = f", and {sure.input_name(found.drivers[0][0])} decides" if found.drivers else ""
            said.append(f"Against {others[0][0]} it is too close to call{decides}.")
    if sizing.requirements:
        advice = " For a margin, add --confidence 0.9." * (
            chances["chance_feasible"] < 0.85 and not sizing.confidence
        )
        said.append(
            f"It meets the requirements in {share(chances['chance_feasible'])} % of the draws.{advice}"
        )
    return said


def _earnings(sizing: Sizing) -> list[Block]:
    parts, currency = sizing.earnings, _glossary(sizing).currency
    columns = [
        Column("Part", [each.part for each in parts], text=True),
        Column("Adds to the capital", [fixed(each.capital, 0) for each in parts], currency),
        Column("Saves over the life", [fixed(each.saves, 0) for each in parts], currency),
    ]
    if any(each.is_needed for each in parts):
        columns.append(
            Column("", ["needed for the requirements" * each.is_needed for each in parts], text=True)
        )
    note = "Each row is the plant against the same plant without that part, after all that the part costs."
    return [Table("What each part earns", columns), Notes([note])] if parts else []


def _leading(sizing: Sizing) -> list[str]:
    """The rows that a first page has room for: the best plants, and the two without sun."""
    dark = [name for name, each in sizing.sized.items() if each is _without_sun(sizing)]
    return [name for name in _ranked(sizing) if name in (*list(sizing.sized)[:LEADING], *dark, BUYING)]


def _ranking(sizing: Sizing, names: Sequence[str], is_whole: bool = False) -> Table:
    """With what each row holds or, if it `is_whole`, with the results that are required."""
    glossary, first = _glossary(sizing), _first(sizing)
    buying = {"lifetime_cost": first.summary["baseline_cost"], "capital_cost": 0.0, "payback_years": ABSENT}
    rows = [buying if name == BUYING else sizing.results[name].summary for name in names]
    missed = {at: each for at, name in enumerate(names) if (each := sizing.sized.get(name)) and each.missed}
    columns = [Column("Design", names, text=True)]

    def result(name: str) -> Column:
        cells = glossary.cells(name, [row.get(name) for row in rows])
        return Column(glossary.label(name), cells, glossary.unit(name))

    def chance(key: str, label: str) -> list[Column]:
        cells = [share(sizing.chances[name][key]) if name in sizing.chances else "" for name in names]
        return [Column(label, cells, "% of draws")] * bool(sizing.chances)

    if is_whole:
        shown = ["lifetime_cost", "net_present_value", "internal_rate_of_return"]
        columns += map(result, dict.fromkeys([*shown, *(need.name for need in sizing.requirements)]))
    else:
        nothing = "This is no choice, since the site has no grid" * _cannot_buy(first.design)
        holds = [nothing if name == BUYING else sizing.results[name].design.title for name in names]
        for at, each in missed.items():
            holds[at] += (
                f". It cannot meet the limit on {listed([glossary.noun(name) for name in each.limits])}"
                * bool(each.limits)
            )
            holds[at] += f". It lacks {NO_SOURCE}" * (NO_SOURCE in each.missed)
        extra = [row["lifetime_cost"] - first.summary["lifetime_cost"] for row in rows]
        columns += [
            result("lifetime_cost"),
            Column(
                "Above the best",
                [glossary.value("lifetime_cost", each) for each in extra],
                glossary.currency,
            ),
            *map(result, ("capital_cost", "payback_years")),
            *chance("chance_cheapest", "Cheapest"),
            *chance("chance_feasible", "Feasible") * bool(sizing.requirements),
            Column("It holds", holds, text=True),
        ]
    return Table("" if is_whole else "Ranking", columns, tones=dict.fromkeys(missed, "bad"))


def _size(sized: Sized, key: str) -> str:
    size = next(size for size in sized.sizes if size.key == key)
    if size.needs is not None and not sized.best[size.needs]:
        return ABSENT
    return f"{value:,.7g}" if is_number(value := sized.values[key]) else as_given(value)


def _sizes(sizing: Sizing) -> list[Block]:
    sized = sizing.sized.values()
    keys = {key: find_key(each.result.design.kind, key) for each in sized for key in each.values}
    order = sorted(keys, key=lambda key: not key.startswith("array."))
    columns = [Column("Size", order, text=True), Column("Unit", [keys[key].unit for key in order], text=True)]
    for name, each in sizing.sized.items():
        marks = {key: {"lower": " ↓", "upper": " ↑"}[end] for key, end in each.at_bounds.items()}
        cells = [f"{_size(each, key)}{marks.get(key, '')}" if key in each.values else ABSENT for key in order]
        design = each.result.design
        columns.append(
            Column(name, [*cells, rating_text(each.result.summary["area_m2"]), rating_text(design.rated_kw)])
        )
    columns[0] = columns[0]._replace(
        cells=[*map(label_of, order), "Area of all collectors and PV", "Rated DC power"], names=order
    )
    columns[1] = columns[1]._replace(cells=[*columns[1].cells, "m²", "kW"])
    note = (
        "↓ is at the lower bound of the search: the part is left out, or is as small as it can be. "
        "↑ is at the upper bound: a larger one may be better."
    )
    return [Table("Sizes", columns, keys=2), Notes([note] * any(each.at_bounds for each in sized))]


def _sensitivity(sizing: Sizing) -> list[Block]:
    frame, currency = sizing.sensitivity, _glossary(sizing).currency
    if len(frame.columns) < 2:
        return []
    labels = [f"{line} × {as_given(factor)}" for line, factor in frame.index]
    plants = frame.drop(columns=BUYING)
    pays = ["yes" if each else "no" for each in plants.min(axis=1) < frame[BUYING]]
    columns = [
        Column("Price", labels, text=True),
        Column("Cheapest plant", list(plants.idxmin(axis=1)), text=True),
    ]
    columns.append(Column("Pays", pays, text=True))
    columns += [Column(name, [fixed(cost, 0) for cost in frame[name]], currency) for name in frame]
    note = (
        "Each row is the net present cost with one price halved or doubled. It takes the best of the sizes "
        "that the search tried, so a new search at that price may find a lower cost."
    )
    return [Table("", columns), Notes([note])]


def brief(sizing: Sizing) -> Page:
    best = next(iter(sizing.sized.values()))
    result, blocks = best.result, list[Block]([_ranking(sizing, _ranked(sizing))])
    if not best.missed:
        blocks += [supply.needs_table(result), *bills.blocks(result), *_earnings(sizing)]
    needs = [f"{label.lower()} {amount}" for label, amount in overview.needs_a_day(result).items()]
    grid = "on the grid" if result.design.grid.connected else "with no grid"
    lead = [f"Needs: {listed(needs)}, {grid}", *_required(sizing), common.weather_line(result.weather)]
    blocks += [*_sizes(sizing), Notes(prices.assumed_prices(prices.priced(sizing.results)))]
    return Page("", result.design.project or "Sizing", lead, [PageSection("", blocks)], _answer(sizing))


def _cost_chart(sizing: Sizing) -> Chart:
    rows = {name: Appraisal(result).lines for name, result in sizing.results.items()}
    rows[BUYING] = dict(zip(LINES, Appraisal(_first(sizing)).account.baseline, strict=False))
    met = {name: rows[name] for name in _ranked(sizing) if name == BUYING or not sizing.sized[name].missed}
    draw = partial(stacked_bars, met, f"Present cost ({_glossary(sizing).currency})")
    return Chart("What the net present cost pays for", draw, 0.42 * len(met) + 1.5)


def report(sizing: Sizing) -> Page:
    glossary, results = _glossary(sizing), sizing.results
    name, best = next(iter(sizing.sized.items()))
    result, shared = best.result, best.result.weather.warnings
    own = {
        each: [f"{each}: {text}" for text in one.summary["warnings"] if text not in shared]
        for each, one in results.items()
    }
    first = [*shared, *(text for text in sizing.warnings if text.startswith(f"{name} ")), *own.pop(name)]
    others = [text for text in sizing.warnings if text not in first]
    ranking = PageSection(
        "Which plant, and how large",
        [replace(_ranking(sizing, _ranked(sizing) if best.missed else _leading(sizing)), title="")],
    )
    if best.missed:
        sections = [ranking, PageSection("", [Notes([*first, *others], "Warnings")])]
    else:
        sections = [
            PageSection("", [Tiles(headline.tiles(result)), common.first_warnings(first)]),
            overview.section(result),
            PageSection("Supply", [supply.needs_table(result), supply.notes(result)]),
            ranking,
            money.section(result),
            sure.section(result),
        ]
    later = [] if best.missed else [*first[common.FIRST_WARNINGS :], *others]
    winner = [
        run.sketch_section(result.design),
        PageSection("Supply and need", [supply.by_period(result), *supply.details(result)]),
        PageSection("Where the energy went", run.energy(result)),
        PageSection("Costs and cash flow", [*_earnings(sizing), *money.details(result)]),
    ]
    ranges = sure.side_by_side(results, glossary, ["lifetime_cost", "capital_cost", "payback_years"])
    everyone = [_ranking(sizing, _ranked(sizing))] * (not best.missed and _leading(sizing) != _ranked(sizing))
    everyone.append(_ranking(sizing, _ranked(sizing), True))
    about = common.facts_table("", {each: one.design.description for each, one in results.items()})
    appendix = [
        PageSection(
            "Notes and warnings of the search", [Notes([*later, *(t for each in own.values() for t in each)])]
        ),
        PageSection("All the designs", [about, *everyone, Charts([_cost_chart(sizing)]), *_sizes(sizing)]),
        PageSection("If prices differ", _sensitivity(sizing)),
        *winner * (not best.missed),
        PageSection("Ranges", [*ranges, sure.inputs_table(results.values())]),
        basis.basis_section(
            basis.evidence_of(*(each.design for each in results.values())), prices.priced(results)
        ),
        run.weather_section(result),
    ]
    title = overview.title(result, is_named=False)
    return Page("Sizing report", title, _required(sizing), sections, _answer(sizing), appendix)


def export(sizing: Sizing) -> Export:
    glossary, first = _glossary(sizing), _first(sizing)
    saved, files = with_weather_saved(first.design, first.weather)
    for file, result in zip(file_names(list(sizing.results)), sizing.results.values(), strict=True):
        files[file] = to_toml(result.design.model_copy(update={"weather": saved.weather}))
    tables = {"sizing": sizing.table, "sensitivity": sizing.sensitivity}
    return Export(
        [Worksheet(name, frame.reset_index(), glossary) for name, frame in tables.items()], files=files
    )
