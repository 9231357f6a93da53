"""Compared designs by month, by day and by hour."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Notes,
    Table,
)
from plantsim.reports.drawing import series
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import run
from plantsim.reports.wording import decimals_for
from plantsim.studies.comparison import Comparison
from plantsim.studies.result import Result

NOISE = 1e-9  # A smaller relative difference is only rounding.
MOST_LISTED = 1500  # rows of day-by-day differences, over all designs


def glossary_of(comparison: Comparison) -> Glossary:
    return Glossary(comparison.quantities, *(result.design for result in comparison.results.values()))


def baseline_of(comparison: Comparison) -> Result:
    return next(iter(comparison.results.values()))


def share_their_hours(comparison: Comparison) -> bool:
    """Stored results may be of other periods, or of other time zones."""
    first, *others = (result.hourly.index for result in comparison.results.values())
    return all(first.equals(each) for each in others)


def _outputs(comparison: Comparison) -> list[str]:
    """Desalters of two sorts also have their water as one product."""
    made = {each.makes for result in comparison.results.values() for each in result.design.desalters}
    return glossary_of(comparison).outputs(comparison.table) + ["water_made_l"] * (len(made) > 1)


def _stem(name: str) -> str:
    """A figure's file has one name, whether its electricity is AC or DC."""
    return name.removeprefix("ac_")


def _has(result: Result, name: str) -> bool:
    return name in result.summary and name not in result.design.idle_results


def yield_blocks(comparison: Comparison) -> list[Block]:
    """Beside each product stands its difference or, where apertures differ, its yield per m²."""
    glossary, first, totals = glossary_of(comparison), baseline_of(comparison), comparison.table
    period, finer = series.natural_period(first), series.finer_period(first)
    paired, single = [], []
    for name in _outputs(comparison):
        label, draw = glossary.label(name), partial(series.totals, comparison, name, by=period)
        chart = Chart(f"{label} by {period}", draw, 2.6, stem=_stem(name))
        has = [_has(result, name) for result in comparison.results.values()]
        if totals[name].count() > 1 and totals["aperture_m2"].nunique() > 1:
            paired += [
                chart,
                Chart(
                    f"{label} per m² of aperture",
                    partial(draw, per_m2=True),
                    2.6,
                    stem=f"{_stem(name)}_per_m2",
                ),
            ]
        elif has[0] and any(has[1:]) and totals[name].std() > NOISE * totals[name].abs().max():
            draw = partial(series.differences, comparison, name, finer)
            paired += [
                chart,
                Chart(
                    f"{label} less the baseline's, by {finer}", draw, 2.6, stem=f"{_stem(name)}-difference"
                ),
            ]
        else:
            single.append(chart)
    blocks: list[Block] = [Charts(paired), Charts(single), *_difference_tables(comparison, period)]
    if period == "day":
        return blocks
    if len(first.daily) * (len(totals) - 1) > MOST_LISTED:
        return [*blocks, Notes(["Each day's differences are in differences.csv."])]
    return [*blocks, *_difference_tables(comparison, "day", folded=True)]


def _difference_tables(comparison: Comparison, period: str, folded: bool = False) -> Iterator[Table]:
    """One a design, of the main results in which it differs from the baseline."""
    glossary, baseline = glossary_of(comparison), next(iter(comparison.results))
    typical = baseline_of(comparison).weather.describe()["typical_year"]
    for design, part in differences_of(comparison, series.TABLES[period]).groupby("design", sort=False):
        columns = [Column(period.capitalize(), run.period_labels(part.index, period, typical), text=True)]
        lacking = comparison.results[design].design.idle_results | baseline_of(comparison).design.idle_results
        for name in glossary.main(part):
            if name in lacking and glossary[name].combine != "sum":
                continue
            if part[name].abs().max() > NOISE * abs(comparison.table.at[baseline, name]):
                decimals = decimals_for(part[name] * glossary.scale(name), 3)
                cells = [glossary.cell(name, value, decimals, sign=True) for value in part[name]]
                columns.append(
                    Column(glossary.label(name), cells, glossary.unit(name).replace("%", "points"))
                )
        if len(columns) > 1:
            yield Table(f"{run.PERIOD_TITLES[period]}: {design} less {baseline}", columns, folded=folded)


def hour_blocks(comparison: Comparison) -> list[Block]:
    glossary, days = glossary_of(comparison), len(baseline_of(comparison).daily)
    long = days > run.HOURLY_DAYS
    states = [name.replace("_max", "") for name in glossary.main(comparison.table) if "_max" in name]
    names = ["cell_efficiency", *_outputs(comparison), "pump_kwh", *states]
    charts = [
        Chart(
            glossary.label(name) + (" on the mean day" if long else ""),
            partial(series.hourly, comparison, name, mean_day=long),
            2.6,
            stem=f"{_stem(name)}-hourly",
        )
        for name in names
        if name not in glossary.idle and any(name in each.hourly for each in comparison.results.values())
    ]
    return [Charts(charts, wide=3 < days <= run.HOURLY_DAYS)]


def stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One design after another, with `design` as the first column."""
    return pd.concat(tables, names=["design"], sort=False).reset_index("design")


def differences_of(comparison: Comparison, table: str) -> pd.DataFrame:
    (_, first), *others = ((name, getattr(result, table)) for name, result in comparison.results.items())
    return stacked({name: (frame - first)[[c for c in first if c in frame]] for name, frame in others})
