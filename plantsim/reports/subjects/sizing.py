"""Designs that were sized for one site, beside buying everything."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from plantsim.designs.design_file import to_toml
from plantsim.designs.labels import label_of
from plantsim.designs.loading import find_key
from plantsim.money.appraisal import LINES, Appraisal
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
    Tile,
    Tiles,
    Tone,
    Worksheet,
)
from plantsim.reports.drawing.plant import sketch, sketch_height
from plantsim.reports.drawing.supply import stacked_bars
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, common, money, run, supply, sure
from plantsim.reports.subjects.verdict import CLOSE
from plantsim.reports.wording import ABSENT, as_given, fixed, in_sentence, is_number, listed
from plantsim.studies.folder import with_weather_saved
from plantsim.studies.offer import NO_SUN
from plantsim.studies.ranges import lead
from plantsim.studies.result import Result
from plantsim.studies.sized import Sized
from plantsim.studies.sizing import BUYING, Sizing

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


def _lead(sizing: Sizing) -> list[str]:
    result = _first(sizing)
    totals, demand, days = result.summary, result.design.demand, result.summary["hours"] / 24
    needs = [
        f"{totals['load_kwh'] / days:,.4g} kWh of electricity",
        f"{demand.hot_water_l_day:,.0f} L of hot water at {demand.set_temp_c:.3g} °C",
        f"{totals['water_need_l'] / days:,.0f} L of drinking water",
    ]
    grid = "on the grid" if result.design.grid.connected else "with no grid"
    limits = [in_sentence(common.requirement_text(_glossary(sizing), need)) for need in sizing.requirements]
    required = [f"Required: {listed(limits)}"] * bool(limits)
    return [f"Needs a day: {listed(needs)}, {grid}", *required, common.weather_line(result.weather)]


def _verdict(sizing: Sizing) -> list[str]:
    """The answer, and then any caveat."""
    name, best = next(iter(sizing.sized.items()))
    if best.missed:
        more = " Add --with diesel to allow a generator." * (
            not best.result.design.grid.connected and not best.result.design.generator.allowed
        )
        return [f"No design meets the requirements. Relax them, or try other designs.{more}"]
    result, glossary = best.result, _glossary(sizing)
    totals, design, costs = result.summary, result.design, result.design.costs

    def money(amount: float) -> str:
        return glossary.spoken("lifetime_cost", abs(amount))

    gain, years, dark = totals["net_present_value"], totals["payback_years"], _without_sun(sizing)
    parts = [f"{'an' if _BEGINS_WITH_A_VOWEL.match(title) else 'a'} {title}" for title in design.titles]
    parts = [re.sub(r"^an? (.* kWp) PV$", r"\1 of PV", each) for each in parts]
    build = f"{listed(parts)} ({name}), for {money(totals['capital_cost'])}"
    over = f"over {costs.lifetime_years} years"
    if not parts:
        said = [
            f"At these prices no plant pays. Buying everything costs {money(totals['lifetime_cost'])} {over}."
        ]
    elif not design.grid.connected and gain <= 0:
        said = [
            f"Build {build}.",
            f"It costs {money(totals['lifetime_cost'])} {over}, with all that it still buys.",
        ]
    elif gain <= 0:
        said = [
            f"No plant pays: the cheapest costs {money(gain)} more {over} than buying everything.",
            f"It has {build}.",
        ]
    else:
        pays = f"pays back in {glossary.spoken('payback_years', years)}, and " if years else ""
        said = [f"Build {build}.", f"It {pays}saves {money(gain)} {over} against buying everything."]
    if dark and dark is not best and not dark.missed:
        said.append(
            "With no sun, the best plant costs "
            f"{money(dark.result.summary['lifetime_cost'] - totals['lifetime_cost'])} more."
        )
    said += supply.not_met(result)
    found = ["\n".join(filter(None, [" ".join(said), " ".join(_how_surely(sizing))]))]
    if not design.grid.connected:
        found.append(
            "The site has no grid, but the row for buying everything prices its electricity at "
            f"{costs.electricity_per_kwh:g} {costs.currency}/kWh (costs.electricity_per_kwh), and so do the "
            "saving and the payback."
        )
    return found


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
        said.append(f"It is the cheapest in {100 * chances['chance_cheapest']:.0f} % of the draws.")
        found = lead(best.drawn, others[0][1].drawn, "lifetime_cost")
        if found and not found.is_clear:
            decides = f", and {sure.input_name(found.drivers[0][0])} decides" if found.drivers else ""
            said.append(f"Against {others[0][0]} it is too close to call{decides}.")
    if sizing.requirements:
        advice = " For a margin, add --confidence 0.9." * (
            chances["chance_feasible"] < 0.85 and not sizing.confidence
        )
        said.append(
            f"It meets the requirements in {100 * chances['chance_feasible']:.0f} % of the draws.{advice}"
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


def _ranking(sizing: Sizing, shares: bool = True) -> Table:
    glossary, names, first = _glossary(sizing), _ranked(sizing), _first(sizing)
    buying: dict[str, Any] = {
        "lifetime_cost": first.summary["baseline_cost"],
        "capital_cost": 0.0,
        "net_present_value": 0.0,
    }
    rows = [buying if name == BUYING else sizing.results[name].summary for name in names]
    columns = [Column("Design", names, text=True)]
    columns.append(
        Column(
            "It holds",
            ["" if name == BUYING else sizing.results[name].design.title for name in names],
            text=True,
        )
    )
    shown = ["lifetime_cost", "capital_cost", "payback_years", *["internal_rate_of_return"] * shares]
    buying["payback_years"] = ABSENT
    for name in dict.fromkeys([*shown, *(need.name for need in sizing.requirements if shares)]):
        columns.append(
            Column(
                glossary.label(name),
                glossary.cells(name, [row.get(name) for row in rows]),
                glossary.unit(name),
            )
        )
    chances = {
        "chance_cheapest": "Chance of being cheapest",
        "chance_feasible": "Chance of meeting the requirements",
    }
    for key in list(chances)[: 1 + bool(sizing.requirements)] if sizing.chances and shares else ():
        cells = ["" if name == BUYING else fixed(100 * sizing.chances[name][key], 0) for name in names]
        columns.append(Column(chances[key], cells, "%"))
    missed = {
        at: each.missed for at, name in enumerate(names) if (each := sizing.sized.get(name)) and each.missed
    }
    if missed:
        cells = [
            ", ".join(
                glossary.label(re.split("[<>]", text)[0]) if "=" in text else text
                for text in missed.get(at, ())
            )
            for at in range(len(names))
        ]
        columns.append(Column("Cannot meet", cells, text=True))
    tones: dict[int, Tone] = dict.fromkeys(missed, "bad")
    return Table("Ranking", columns, tones=tones)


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
            Column(name, [*cells, f"{each.result.summary['area_m2']:,.4g}", f"{design.rated_kw:,.3g}"])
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
        "Each row is the lifetime cost with one price halved or doubled. It takes the best of the sizes "
        "that the search tried, so a new search at that price may find a lower cost."
    )
    return [Table("", columns), Notes([note])]


def brief(sizing: Sizing) -> Page:
    answer, *caveats = _verdict(sizing)
    blocks = [Notes(caveats), _ranking(sizing, shares=False), *_earnings(sizing), *_sizes(sizing)]
    return Page("", "Sizing", _lead(sizing), [PageSection("", blocks)], answer)


def _cost_chart(sizing: Sizing) -> Chart:
    rows = {name: Appraisal(result).lines for name, result in sizing.results.items()}
    rows[BUYING] = dict(zip(LINES, Appraisal(_first(sizing)).account.baseline, strict=False))
    met = {name: rows[name] for name in _ranked(sizing) if name == BUYING or not sizing.sized[name].missed}
    draw = partial(stacked_bars, met, f"Present cost ({_glossary(sizing).currency})")
    return Chart("What the lifetime cost pays for", draw, 0.42 * len(met) + 1.5)


def report(sizing: Sizing) -> Page:
    glossary, (name, best) = _glossary(sizing), next(iter(sizing.sized.items()))
    result, design = best.result, best.result.design
    tiles = common.tiles(glossary, result.summary, ["lifetime_cost", "baseline_cost", "capital_cost"])
    priced = {name: (each.design, each.summary) for name, each in sizing.results.items()}
    shared = result.weather.warnings
    own = [
        f"{name}: {text}"
        for name, each in sizing.results.items()
        for text in each.summary["warnings"]
        if text not in shared
    ]
    plan = Chart("Parts and what passes between them", partial(sketch, design), sketch_height(design), True)
    meaning = (
        "The lifetime cost is the net present cost of the site's needs: the plant's capital, upkeep and "
        "replacements, and all that is still bought, less exports and salvage."
    )
    winner = [
        Notes([design.description]),
        Charts([plan]),
        *supply.supply_blocks(result),
        money.charts(result),
    ]
    answer, *caveats = _verdict(sizing)
    sections = [
        PageSection(
            "",
            [Tiles([] if best.missed else [Tile("Cheapest plant", name), *tiles]), Notes(caveats)],
        ),
        PageSection(
            "Which plant, and how large",
            [
                _ranking(sizing),
                Notes([meaning]),
                Charts([_cost_chart(sizing)]),
                *_earnings(sizing),
                *_sizes(sizing),
            ],
        ),
        PageSection(
            sure.TITLE,
            [
                *sure.side_by_side(
                    sizing.results, glossary, ["lifetime_cost", "capital_cost", "payback_years"]
                ),
                sure.inputs_table(sizing.results.values()),
            ],
        ),
        PageSection(
            "The designs",
            [common.facts_table("", {n: each.design.description for n, each in sizing.results.items()})],
        ),
        PageSection("If prices differ", _sensitivity(sizing)),
        PageSection(f"The cheapest plant: {name}", [] if best.missed else winner),
        PageSection(
            "Warnings",
            [Notes([*sizing.warnings, *shared, *own], "Of the search, and of each design at its sizes")],
        ),
        basis.basis_section(basis.evidence_of(*(each.design for each in sizing.results.values())), priced),
        run.weather_section(result),
    ]
    return Page("Sizing report", "Which plant for this site?", _lead(sizing), sections, answer)


def export(sizing: Sizing) -> Export:
    glossary, first = _glossary(sizing), _first(sizing)
    saved, files = with_weather_saved(first.design, first.weather)
    for file, result in zip(file_names(list(sizing.results)), sizing.results.values(), strict=True):
        files[file] = to_toml(result.design.model_copy(update={"weather": saved.weather}))
    tables = {"sizing": sizing.table, "sensitivity": sizing.sensitivity}
    return Export(
        [Worksheet(name, frame.reset_index(), glossary) for name, frame in tables.items()], files=files
    )
