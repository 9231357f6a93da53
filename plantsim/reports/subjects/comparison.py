"""Designs side by side. The first is the baseline."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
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
    Panels,
    Table,
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing.energy_flow import sankey, sankey_height
from plantsim.reports.drawing.plant import sketch, sketch_height
from plantsim.reports.drawing.supply import bars_side_by_side
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, common, prices, run, sure, verdict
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
from plantsim.reports.wording import ABSENT, change, is_number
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


def _first_site(comparison: Comparison) -> Comparison:
    return next(iter(comparison.sites.values()), comparison)


def _title(comparison: Comparison) -> str:
    first, *others = _first_site(comparison).results
    project = baseline_of(comparison).design.project
    which = ", ".join(others) if len(others) <= 3 else f"{len(others)} designs"
    return f"{project}: " * bool(project) + f"{which} against {first}"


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
    return prices.priced(_first_site(comparison).results)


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
        return [*_side_by_side(comparison, "", names)]
    return [
        *_side_by_side(comparison, "", ["aperture_m2", *names]),
        *_side_by_side(comparison, "Per m² of aperture", per_area, changes=len(table) == 2),
    ]


def _water(comparison: Comparison, title: str) -> list[Block]:
    is_much = comparison.table.get("water_made_l_day", pd.Series([0.0])).max() >= 1000
    names = [name for name in DESALINATION if name in comparison.table]
    names = [name for name in names if name != ("water_made_l_day" if is_much else "water_made_m3_day")]
    return [*_side_by_side(comparison, title, names, changes=len(comparison.table) == 2)] if names else []


def _costs(comparison: Comparison, remarks: Sequence[str]) -> list[Block]:
    names = [name for name in ECONOMICS if name in comparison.table and name != "water_cost_per_l"]
    designs = [result.design for result in comparison.results.values()]
    if not any(design.grid.connected and not design.uses_all("electricity") for design in designs):
        names = [name for name in names if "electricity_bill" not in name]
    if any(shares_its_cost(result.summary) for result in comparison.results.values()):
        names = [name for name in names if not name.startswith("levelised")]
    if not names:
        return []
    currencies = [f"{name} in {result.design.costs.currency}" for name, result in comparison.results.items()]
    mixed = glossary_of(comparison).has_mixed_money
    notes = [f"Money is not converted: {', '.join(currencies)}."] if mixed else []
    changes = len(designs) == 2 and not mixed
    return [
        *_side_by_side(comparison, "Costs and carbon", names, changes),
        Notes([*notes, *remarks]),
    ]


def _side_by_side(
    comparison: Comparison, title: str, names: Sequence[str], changes: bool = True
) -> list[Table]:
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
            yield Column("Change", [pair[1] for pair in pairs], tied=True)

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
    """A design's difference from the baseline, and relative to it where that means something."""
    name, old, new = values.name, values.iloc[0], values[design]
    is_unconverted = glossary.has_mixed_money and "money" in glossary[name].unit
    if is_unconverted or not (is_number(old) and is_number(new)):
        return ABSENT, ""
    difference = glossary.cell(name, new - old, glossary.decimals(name, values), sign=True)
    relative = old > 0 and glossary.unit(name) not in ("°C", "K") and 0 <= new < 1e4 * old
    return difference, " ".join(change(new, old)) if relative else ""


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


def _key_figures(comparison: Comparison, title: str) -> Table:
    """What a client asks of each design. Money that is not of one currency stays in the appendix."""
    glossary, table = glossary_of(comparison), _table(comparison)
    water = "water_made_l" if "water_made_l" in table else "distillate_l"
    names = ["aperture_m2", glossary.electricity, "net_electricity_kwh", "hot_water_kwh", water]
    if not glossary.has_mixed_money:
        names += ["capital_cost", "net_present_value", "payback_years", "water_cost_per_m3"]
    names = [name for name in names if name in table and name not in glossary.idle and table[name].any()]
    return _side_by_side(comparison, title, names, changes=False)[0]


def report(comparison: Comparison) -> Page:
    results, glossary = comparison.results, glossary_of(comparison)
    sites, one = verdict.sites_of(comparison), _first_site(comparison)
    holds = common.facts_table(
        "",
        {
            name: ". ".join(
                filter(None, [each.design.description.rstrip("."), f"It holds: {each.design.title}"])
            )
            for name, each in one.results.items()
        },
    )
    key_figures = [_key_figures(each, site) for site, each in sites.items()]
    drawn = [result for result in results.values() if result.drawn]
    in_brief = basis.basis_in_brief(_evidence(comparison), _priced(comparison))
    warnings = _own_warnings(comparison)
    changed = ["Some designs were changed for equal terms. The appendix says how."] * bool(comparison.notes)
    sections = [
        PageSection("", [Tiles(verdict.tiles(comparison, glossary)), _terms(comparison)[0]]),
        PageSection("The designs", [holds, Notes(changed)]),
        PageSection(
            "Yield and money",
            [Panels(key_figures)] if len(sites) > 1 and len(one.results) < 3 else key_figures,
        ),
        PageSection(
            sure.TITLE,
            [
                verdict.table(comparison, glossary),
                *([] if comparison.sites else _ranges(comparison)[:1]),
                Notes([*(f"{verdict.MEANING} {sure.caveat(each)}" for each in drawn[:1]), *in_brief]),
                common.first_warnings(warnings),
            ],
        ),
    ]
    note = "Differences of efficiencies and fractions are in percentage points. The change is relative."
    is_aligned = not comparison.sites and share_their_hours(comparison)

    def each_site(title: str, blocks: Callable[[Comparison], list[Block]]) -> list[PageSection]:
        return [PageSection(title + f" at {site}" * bool(site), blocks(each)) for site, each in sites.items()]

    appendix = [
        common.later_warnings(warnings),
        PageSection("Changes for equal terms", [Notes(comparison.notes)]),
        *each_site(
            "Totals",
            lambda each: [*_totals(each), Notes([note]), *_ranges(each)[: len(comparison.sites) > 0]],
        ),
        PageSection(
            "Desalination", [*([] if comparison.sites else _water(comparison, "")), _water_chart(comparison)]
        ),
        *each_site("Costs", lambda each: _costs(each, ())),
        PageSection("Yield and its differences", yield_blocks(comparison) if is_aligned else []),
        PageSection("Hour by hour", hour_blocks(comparison) if is_aligned else []),
        PageSection("The designs in detail", _designs(one, diagrams=not comparison.sites)),
        PageSection("The doubtful inputs", [replace(sure.inputs_table(drawn), title="")]),
        basis.basis_section(_evidence(comparison), _priced(comparison)),
        *[run.weather_section(baseline_of(comparison))] * (not comparison.sites),
    ]
    answer = verdict.of_comparison(comparison, glossary)
    return Page("Comparison", _title(comparison), _lead(comparison), sections, answer, appendix)


def _designs(comparison: Comparison, diagrams: bool) -> list[Block]:
    results = comparison.results
    designs = {name: result.design for name, result in results.items()}
    blocks: list[Block] = [differing_keys(designs)]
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
    sheets = [Worksheet("compare", totals, glossary)]
    if pairs := {
        site: each for site, each in verdict.sites_of(comparison).items() if share_their_hours(each)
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
