"""Designs side by side. The first is the baseline."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import pandas as pd

from plantsim.designs.design_file import to_toml
from plantsim.money.appraisal import ECONOMICS, shares_its_cost
from plantsim.parts.evidence import Evidence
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
    Worksheet,
)
from plantsim.reports.drawing.energy_flow import sankey, sankey_height
from plantsim.reports.drawing.plant import sketch, sketch_height
from plantsim.reports.drawing.supply import bars_side_by_side
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, common, money, prices, run, sure, verdict
from plantsim.reports.subjects.comparison_over_time import (
    baseline_of,
    differences_of,
    glossary_of,
    hour_blocks,
    share_their_hours,
    stacked,
    yield_blocks,
)
from plantsim.reports.subjects.designs import differing_keys
from plantsim.reports.wording import ABSENT, fixed, is_number
from plantsim.studies.comparison import Comparison
from plantsim.studies.desalination import DESALINATION
from plantsim.studies.folder import with_weather_saved
from plantsim.weather import saved

MOST_DIAGRAMS = 4  # With more designs, their sketches and energy flows are left to their own reports.


def summary(comparison: Comparison) -> Any:
    return comparison.summaries


def _table(comparison: Comparison) -> pd.DataFrame:
    """With no efficiency or temperature for a part that a design lacks."""
    table = comparison.table.copy()
    for design, result in comparison.results.items():
        idle = result.design.idle_results & set(table)
        table.loc[design, [name for name in idle if comparison.quantities[name].combine != "sum"]] = None
    return table


def _title(comparison: Comparison) -> str:
    first, *others = next(iter(comparison.sites.values()), comparison).results
    return f"{', '.join(others) if len(others) <= 3 else f'{len(others)} designs'} against {first}"


def _lead(comparison: Comparison) -> list[str]:
    return list(dict.fromkeys(common.weather_line(each.weather) for each in comparison.results.values()))


def _terms(comparison: Comparison) -> list[Block]:
    return [Notes(comparison.warnings, "What is unequal"), Notes(comparison.notes, "Notes")]


def _ranges(comparison: Comparison) -> list[Block]:
    return sure.side_by_side(comparison.results, glossary_of(comparison), verdict.PRODUCTS)


def brief(comparison: Comparison) -> Page:
    notes = basis.basis_in_brief(_evidence(comparison), _priced(comparison)) if _priced(comparison) else []
    if comparison.sites:
        sections = [
            PageSection(site, _totals(each) + _ranges(each)[:1]) for site, each in comparison.sites.items()
        ]
        sections.append(PageSection("", [*_ranges(comparison)[1:], Notes(notes)]))
    else:
        blocks = _totals(comparison) + _water(comparison, "Desalination") + _ranges(comparison)
        sections = [PageSection("", blocks + _costs(comparison, notes))]
    answer = verdict.of_comparison(comparison, glossary_of(comparison))
    return Page(
        "", _title(comparison), _lead(comparison), [PageSection("", _terms(comparison)), *sections], answer
    )


def _evidence(comparison: Comparison) -> list[Evidence]:
    return basis.evidence_of(*(result.design for result in comparison.results.values()))


def _priced(comparison: Comparison) -> prices.Priced:
    results = next(iter(comparison.sites.values()), comparison).results.items()
    return {name: (each.design, each.summary) for name, each in results if "capital_cost" in each.summary}


def _totals(comparison: Comparison) -> list[Block]:
    table = comparison.table
    main = [name for name in glossary_of(comparison).main(table) if name not in ECONOMICS]
    water = {each.makes for result in comparison.results.values() for each in result.design.desalters}
    if len(water) > 1:  # Desalters of two sorts make one product.
        main = list(dict.fromkeys("water_made_l" if name in water else name for name in main))
        main = [name for name in main if name.removesuffix("_per_m2") not in water]
    per_area = [name for name in main if name.endswith("_per_m2")]
    names = [name for name in main if name not in per_area]
    if table["aperture_m2"].nunique() == 1:
        return _side_by_side(comparison, "", names)
    return [
        *_side_by_side(comparison, "", ["aperture_m2", *names]),
        *_side_by_side(comparison, "Per m² of aperture", per_area, changes=len(table) == 2),
    ]


def _water(comparison: Comparison, title: str) -> list[Block]:
    is_much = comparison.table.get("water_made_l_day", pd.Series([0.0])).max() >= 1000
    names = [name for name in DESALINATION if name in comparison.table]
    names = [name for name in names if name != ("water_made_l_day" if is_much else "water_made_m3_day")]
    return _side_by_side(comparison, title, names, changes=len(comparison.table) == 2) if names else []


def _costs(comparison: Comparison, remarks: Sequence[str]) -> list[Block]:
    names = [name for name in ECONOMICS if name in comparison.table and name != "water_cost_per_l"]
    if not any(money.has_a_bill(result.design) for result in comparison.results.values()):
        names = [name for name in names if "electricity_bill" not in name]
    if any(shares_its_cost(result.summary) for result in comparison.results.values()):
        names = [name for name in names if not name.startswith("levelised")]
    if not names:
        return []
    designs = [result.design for result in comparison.results.values()]
    currencies = [f"{name} in {result.design.costs.currency}" for name, result in comparison.results.items()]
    mixed = len({design.costs.currency for design in designs}) > 1
    notes = [f"Money is not converted: {', '.join(currencies)}."] if mixed else []
    changes = len(designs) == 2 and not mixed
    return [
        *_side_by_side(comparison, "Costs and carbon", names, changes),
        Notes([*notes, *prices.assumed_prices(_priced(comparison)), *remarks]),
    ]


def _side_by_side(
    comparison: Comparison, title: str, names: Sequence[str], changes: bool = True
) -> list[Block]:
    """A row a figure. Two designs have their difference beside them, and more have a table of their own."""
    glossary, table = glossary_of(comparison), _table(comparison)
    first, *others = table.index

    def keys(names: Sequence[str]) -> list[Column]:
        return [
            Column("", [glossary.label(name).removesuffix(" per m²") for name in names], text=True),
            Column("", [glossary.unit(name) for name in names], text=True),
        ]

    def moved(names: Sequence[str]) -> Iterator[Column]:
        for design in others:
            pairs = [_change(glossary, table[name], design) for name in names]
            yield Column("Difference" if len(others) == 1 else design, [pair[0] for pair in pairs])
            yield Column("%", [pair[1] for pair in pairs], tied=True)

    rows = [glossary.cells(name, table[name]) for name in names]
    values = [Column(design, cells) for design, *cells in zip(table.index, *rows, strict=True)]
    if len(others) == 1 or not changes:
        return [Table(title, [*keys(names), *values, *(moved(names) if changes else ())], keys=2)]
    shared = [name for name in names if is_number(table.at[first, name]) and table[name].count() > 1]
    return [
        Table(title, keys(names) + values, keys=2),
        Table(f"Differences from {first}", [*keys(shared), *moved(shared)], keys=2),
    ]


def _change(glossary: Glossary, values: pd.Series, design: str) -> tuple[str, str]:
    """A design's difference from the baseline, and in per cent of it where that means something."""
    name, old, new = values.name, values.iloc[0], values[design]
    if not (is_number(old) and is_number(new)):
        return ABSENT, ""
    difference = glossary.cell(name, new - old, glossary.decimals(name, values), sign=True)
    relative = old > 0 and glossary.unit(name) not in ("°C", "K") and abs(new) < 1e4 * old
    return difference, fixed(100 * (new - old) / old, 1, sign=True) if relative else ""


def _own_warnings(comparison: Comparison) -> list[str]:
    first, results = baseline_of(comparison), comparison.results
    shared = [
        text
        for text in first.summary["warnings"]
        if all(text in r.summary["warnings"] for r in results.values())
    ]
    return shared + [
        f"{name}: {text}"
        for name, result in results.items()
        for text in result.summary["warnings"]
        if text not in shared
    ]


def _water_chart(comparison: Comparison) -> Charts:
    table, glossary = comparison.table, glossary_of(comparison)
    names = [
        name
        for name in ("water_made_m3_day", "heat_kwh_m3", "electricity_kwh_m3", "water_cost_per_m3")
        if name in table
    ]
    panels = {glossary.titled(name): table[name] for name in names if table[name].any()}
    draw = partial(bars_side_by_side, panels)
    return Charts(
        [Chart("Drinking water", draw, 0.34 * len(table) + 1.1, stem="drinking-water")] if panels else [],
        wide=True,
    )


def report(comparison: Comparison) -> Page:
    results, one = comparison.results, next(iter(comparison.sites.values()), comparison)
    note = "Differences of efficiencies and fractions are in percentage points; the % column is relative."
    inputs = [sure.inputs_table(results.values())]
    rest = [
        PageSection("Warnings", [Notes(_own_warnings(comparison))]),
        basis.basis_section(_evidence(comparison), _priced(comparison)),
    ]
    if comparison.sites:
        sections = [PageSection("", _terms(comparison))]
        sections += [
            PageSection(site, _totals(each) + _ranges(each)[:1]) for site, each in comparison.sites.items()
        ]
        sections += [
            PageSection(sure.TITLE, _ranges(comparison)[1:] + inputs),
            PageSection("Desalination", [_water_chart(comparison)]),
            *(PageSection(f"Costs at {site}", _costs(each, ())) for site, each in comparison.sites.items()),
            *rest,
            PageSection("The designs", _designs(one, diagrams=False)),
        ]
    else:
        is_aligned = share_their_hours(comparison)
        sections = [
            PageSection("", [*_terms(comparison), Tiles(_tiles(comparison))]),
            PageSection("Totals", [*_totals(comparison), Notes([note])]),
            PageSection(sure.TITLE, _ranges(comparison) + inputs),
            PageSection("Desalination", [*_water(comparison, ""), _water_chart(comparison)]),
            PageSection("Costs", _costs(comparison, ())),
            *rest,
            PageSection("Yield and its differences", yield_blocks(comparison) if is_aligned else []),
            PageSection("Hour by hour", hour_blocks(comparison) if is_aligned else []),
            PageSection("The designs", _designs(comparison)),
            run.weather_section(baseline_of(comparison)),
        ]
    answer = verdict.of_comparison(comparison, glossary_of(comparison))
    return Page("Comparison", _title(comparison), _lead(comparison), sections, answer)


def _tiles(comparison: Comparison) -> list[Tile]:
    """For two designs the second's change; for more, which gives most of each product."""
    glossary, table = glossary_of(comparison), _table(comparison)
    if comparison.unequal:
        return []
    names = [name.replace("electricity", "net_electricity") for name in glossary.outputs(table)]
    names = [name for name in names if name in table]
    if len(table) > 2:
        return [
            tile._replace(label=f"Most {tile.label.lower()}", remark=table[name].idxmax())
            for name, tile in zip(names, common.tiles(glossary, table.max(), names), strict=True)
        ]
    names = list(dict.fromkeys([*names, "cell_efficiency", "cell_temp_max_c", "pump_kwh", "electricity_kwh"]))
    names, found = [name for name in names if name in table and name not in glossary.idle], []
    for name in names[: len(names) // 4 * 4 or None]:
        difference, relative = _change(glossary, table[name], table.index[1])
        unit = glossary.unit(name)
        change = f"{difference} {'points' if unit == '%' else unit}" + (f", {relative} %" if relative else "")
        remark = change if difference != ABSENT else "in one design only"
        found.append(Tile(glossary.label(name), glossary.cells(name, table[name])[1], unit, remark))
    return found


def _designs(comparison: Comparison, diagrams: bool = True) -> list[Block]:
    results = comparison.results
    designs = {name: result.design for name, result in results.items()}
    about = {name: design.description or design.kind for name, design in designs.items()}
    blocks: list[Block] = [common.facts_table("", about), differing_keys(designs)]
    if len(results) > MOST_DIAGRAMS or not diagrams:
        return blocks
    charts = []
    for number, (name, result) in enumerate(results.items(), 1):
        plant = Chart(f"{name}: the plant", partial(sketch, result.design), sketch_height(result.design))
        flows = Chart(
            f"{name}: where the energy went, in kWh", partial(sankey, result), sankey_height(result)
        )
        charts.append(plant._replace(diagram=True, stem=f"plant-{number}"))
        if result.flows:
            charts.append(flows._replace(diagram=True, stem=f"energy-{number}"))
    return [*blocks, Charts(charts)]


def export(comparison: Comparison) -> Export:
    glossary, results = glossary_of(comparison), comparison.results
    totals = comparison.table.reset_index().assign(warnings=[r.summary["warnings"] for r in results.values()])
    sheets = [
        Worksheet("compare", totals, glossary),
    ]
    if pairs := {
        site: each for site, each in (comparison.sites or {"": comparison}).items() if share_their_hours(each)
    }:
        frames = [
            differences_of(each, "daily").assign(**({"site": site} if site else {}))
            for site, each in pairs.items()
        ]
        sheets.append(Worksheet("differences", pd.concat(frames), glossary))
    for table in ("daily", "hourly"):
        sheets.append(
            Worksheet(table, stacked({name: getattr(r, table) for name, r in results.items()}), glossary)
        )
    files: dict[str, str] = {}
    weathers = list({id(result.weather): result.weather for result in results.values()})
    for number, result in enumerate(results.values(), 1):
        place = weathers.index(id(result.weather))
        name = saved.FILE.replace(".json", f"-{place + 1}.json") if place else saved.FILE
        design, weather = with_weather_saved(result.design, result.weather, name)
        files = weather | files | {f"design-{number}.toml": to_toml(design)}
        if result.start:
            files[f"start-{number}.json"] = result.start.model_dump_json() + "\n"
    return Export(sheets, files=files)
