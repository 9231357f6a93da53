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
from plantsim.reports.subjects import basis, common, money, run, supply
from plantsim.reports.wording import ABSENT, as_given, fixed, in_sentence, listed, rounded
from plantsim.studies.folder import with_weather_saved
from plantsim.studies.result import Result
from plantsim.studies.sizing import BUYING, Sizing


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
        return ["No design meets the requirements. Relax them, or try other designs."]
    totals, costs = best.result.summary, best.result.design.costs
    gain = totals["net_present_value"]
    found = [
        f"The cheapest plant is {name}, at {rounded(totals['lifetime_cost'])} {costs.currency} over "
        f"{costs.lifetime_years} years. That is {rounded(abs(gain))} {costs.currency} "
        f"{'less' if gain > 0 else 'more'} than buying everything"
        + ("." if gain > 0 else ", so at these prices no plant pays.")
    ]
    if not best.result.design.grid.connected:
        found.append(
            "The site has no grid, but buying everything and any unmet load are priced at "
            f"{costs.electricity_per_kwh:g} {costs.currency}/kWh. That price (costs.electricity_per_kwh) "
            "should be what a generator would cost."
        )
    return found


def _ranking(sizing: Sizing, shares: bool = True) -> Table:
    glossary, names, first = _glossary(sizing), _ranked(sizing), _first(sizing)
    buying = {"lifetime_cost": first.summary["baseline_cost"], "capital_cost": 0.0, "net_present_value": 0.0}
    buying["water_cost_per_l"] = first.design.costs.water_per_l
    rows = [buying if name == BUYING else sizing.results[name].summary for name in names]
    columns = [Column("Design", names, text=True)]
    shown = ["lifetime_cost", "capital_cost", "net_present_value", "water_cost_per_l"]
    for name in dict.fromkeys([*shown, *(need.name for need in sizing.requirements)]):
        columns.append(
            Column(
                glossary.label(name),
                glossary.cells(name, [row.get(name) for row in rows]),
                glossary.unit(name),
            )
        )
    for product in supply.needed(first) if shares else ():
        met = [
            0.0 if name == BUYING else 100 * supply.met_share(sizing.results[name], product) for name in names
        ]
        columns.append(Column(f"{product} from the plant", [fixed(each, 0) for each in met], "%"))
    missed = {
        at: each.missed for at, name in enumerate(names) if (each := sizing.sized.get(name)) and each.missed
    }
    if missed:
        cells = [
            ", ".join(glossary.label(re.split("[<>]", text)[0]) for text in missed.get(at, ()))
            for at in range(len(names))
        ]
        columns.append(Column("Cannot meet", cells, text=True))
    tones: dict[int, Tone] = dict.fromkeys(missed, "bad")
    return Table("Ranking", columns, tones=tones)


def _sizes(sizing: Sizing) -> list[Block]:
    sized = sizing.sized.values()
    keys = {key: find_key(each.result.design.kind, key) for each in sized for key in each.values}
    order = sorted(keys, key=lambda key: not key.startswith("array."))
    columns = [Column("Size", order, text=True), Column("Unit", [keys[key].unit for key in order], text=True)]
    for name, each in sizing.sized.items():
        marks = {key: {"lower": " ↓", "upper": " ↑"}[end] for key, end in each.at_bounds.items()}
        cells = [
            f"{each.values[key]:,.7g}{marks.get(key, '')}" if key in each.values else ABSENT for key in order
        ]
        design = each.result.design
        columns.append(Column(name, [*cells, f"{design.aperture_m2:,.4g}", f"{design.rated_kw:,.3g}"]))
    columns[0] = columns[0]._replace(cells=[*map(label_of, order), "Aperture", "Rated DC power"], names=order)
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
    blocks = [Notes(caveats), _ranking(sizing, shares=False), *_sizes(sizing)]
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
            [_ranking(sizing), Notes([meaning]), Charts([_cost_chart(sizing)]), *_sizes(sizing)],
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
