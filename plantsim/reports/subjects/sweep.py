"""Every combination of some keys."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.text import counted, in_sentence, rounded
from plantsim.money.appraisal import ECONOMICS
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
    Tone,
    Worksheet,
)
from plantsim.reports.drawing.search import glossary_of, keys_of, pareto, sense_of, sweep, telling_results
from plantsim.reports.messages import by_rows
from plantsim.reports.subjects import basis, common, prices
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.wording import ABSENT, as_given, listed
from plantsim.studies.economics import ranking_warnings
from plantsim.studies.folder import with_weather_saved
from plantsim.studies.operating_point import CONDITIONS

TERMINAL_ROWS, PAGE_ROWS = 40, 300
TERMINAL_RESULTS, PAGE_RESULTS = 5, 10
MOST_FAILURES, MOST_WARNINGS = 5, 12
_SENSES = {"max": "highest", "min": "lowest"}


def summary(table: pd.DataFrame) -> Any:
    """Integers stay integers, also in a column that a failed row has turned into floats."""
    from plantsim.designs.loading import design_keys

    declared = design_keys(table.attrs["sweep"].design.kind)
    whole = [key for key in keys_of(table) if key in declared and declared[key].takes(int)]
    rows = table.to_dict("records")
    for row, key in ((row, key) for row in rows for key in whole):
        if isinstance(row[key], float) and row[key].is_integer():
            row[key] = int(row[key])
    return rows


def _failed(table: pd.DataFrame) -> Any:
    return table["error"].notna().to_numpy() if "error" in table else np.zeros(len(table), bool)


def _front(table: pd.DataFrame) -> Any:
    return table["pareto"].to_numpy(bool) if "pareto" in table else np.zeros(len(table), bool)


def _lead(table: pd.DataFrame) -> list[str]:
    info, glossary, failed = table.attrs["sweep"], glossary_of(table), int(_failed(table).sum())
    if info.conditions is None:
        days = table["hours"].dropna().unique() / 24 if "hours" in table else []
        length = f" ({counted(round(days[0], 2), 'day')})" if len(days) == 1 else ""
        where = f"Weather: {', '.join(info.weathers)}{length}"
    else:
        given = "".join(
            f", {in_sentence(CONDITIONS[name][0].label)} {as_given(value)} {CONDITIONS[name][0].unit}"
            for name, value in info.conditions.items()
        )
        where = f"Steady operating points{given}"
    lines = [
        where,
        f"{counted(len(table), 'design')} over "
        + listed([in_sentence(glossary.label(key)) for key in info.keys])
        + f"; {failed:,} failed" * bool(failed),
    ]
    if info.pareto:
        goals = " and ".join(
            f"{_SENSES[sense]} {in_sentence(glossary.label(name))}" for name, sense in info.pareto.items()
        )
        lines.append(f"Pareto front of {goals}: {counted(int(_front(table).sum()), 'design')}")
    return lines


def _where(table: pd.DataFrame, row: int) -> list[str]:
    """Which design a row is."""
    glossary = glossary_of(table)
    return [glossary.setting(key, table[key].iloc[[row]].tolist()[0]) for key in keys_of(table)]


def _answer(table: pd.DataFrame) -> str:
    """Where the two most telling results are best."""
    glossary, said = glossary_of(table), []
    names = telling_results(table)
    chosen = [
        *table.attrs["sweep"].pareto,
        *glossary.products(table),
        "net_electricity_kwh",
        "net_present_value",
    ]
    for name, row in _best_rows(table, ([name for name in names if name in chosen] or names)[:2]).items():
        values, label = table[name], glossary.label(name)
        low, high, best = values.min(), values.max(), values.iloc[row]
        if high - low <= 1e-9 * values.abs().max():
            said.append(f"{label} is {glossary.spoken(name, best)} in every design that has a value.")
            continue
        digits = next((n for n in range(3, 9) if rounded(low, n) != rounded(high, n)), 9)
        said.append(
            f"{label} runs from {rounded(low * glossary.scale(name), digits)} to "
            f"{glossary.spoken(name, high, digits)}, and is {_SENSES[sense_of(table, name)]} with "
            f"{listed(_where(table, row))}."
        )
    return " ".join(said) or "No design gave a result."


def _key_columns(table: pd.DataFrame) -> list[Column]:
    glossary, columns = glossary_of(table), []
    for key in keys_of(table):
        cells = [as_given(value) for value in table[key].tolist()]
        columns.append(
            Column(glossary.label(key), cells, glossary.unit(key), table[key].dtype.kind not in "fi")
        )
    return columns


def _shortened(table: pd.DataFrame, most: int) -> list[int | None]:
    """The first and last rows, and between them some of the front and the failures. None marks a gap."""
    if len(table) <= most:
        return list(range(len(table)))
    failed, front = np.flatnonzero(_failed(table)), np.flatnonzero(_front(table))
    kept = {*front[common.spread(len(front), most // 2)], *failed[common.spread(len(failed), most // 10)]}
    ends = (most - len(kept)) // 2 - 1
    between = sorted(row for row in kept if ends <= row < len(table) - ends)
    return [*range(ends), None, *between, *[None] * bool(between), *range(len(table) - ends, len(table))]


def _rows(table: pd.DataFrame, names: Sequence[str], most: int, folded: bool = False) -> Table:
    order = _shortened(table, most)
    part = table.iloc[[row or 0 for row in order]]
    gaps, failed = np.array([row is None for row in order], bool), _failed(part)
    marks = np.select([gaps, failed, _front(part)], ["", "failed", "Pareto"], "").tolist()
    keys = [
        column._replace(cells=np.where(gaps, "…", column.cells).tolist()) for column in _key_columns(part)
    ]
    results = [
        column._replace(cells=np.select([gaps, failed], ["", ABSENT], column.cells).tolist())
        for column in common.result_columns(glossary_of(table), part, names, apart=True)
    ]
    columns = keys + results + [Column("", marks, text=True, tied=True)] * any(marks)
    tones: dict[int, Tone] = {
        at: "bad" if mark == "failed" else "good" for at, mark in enumerate(marks) if mark
    }
    title = (
        f"{(~gaps).sum()} of the {len(table):,} rows (--out puts them all in sweep.csv)" if gaps.any() else ""
    )
    return Table(title or "Every row" * folded, columns, len(keys), tones, folded)


def _best_rows(table: pd.DataFrame, names: Sequence[str]) -> dict[str, int]:
    return {
        name: getattr(table[name], f"arg{sense_of(table, name)}")()
        for name in names
        if table[name].notna().any()
    }


def _best(table: pd.DataFrame, names: Sequence[str]) -> Table:
    glossary, rows = glossary_of(table), _best_rows(table, names)
    labels = [
        f"{_SENSES[sense_of(table, name)].capitalize()} {glossary.label(name).lower()}" for name in rows
    ]
    columns = [
        Column("", labels, text=True),
        Column("", [glossary.value(name, table[name].iloc[row]) for name, row in rows.items()]),
        Column("", [glossary.unit(name) for name in rows], text=True),
    ]
    return Table("Highest and lowest", columns + _key_columns(table.iloc[list(rows.values())]), keys=3)


def warnings_of(table: pd.DataFrame) -> list[str]:
    """Each kind of warning once, with the range of its figures over the rows."""
    texts = (text for texts in table.get("warnings", []) for text in texts)
    ranked = ranking_warnings(table.attrs["sweep"].pareto, table.filter(like="levelised_").max())
    return ranked + by_rows(texts, len(table), MOST_WARNINGS)


def _failures(table: pd.DataFrame) -> Notes:
    errors = table["error"].dropna() if "error" in table else []
    return Notes(by_rows(errors, len(table), MOST_FAILURES), "Failures")


def _priced(table: pd.DataFrame) -> prices.Priced:
    design = table.attrs["sweep"].design
    return {design.name: (design, table.columns)} if "capital_cost" in table else {}


def _prices(table: pd.DataFrame, names: Sequence[str]) -> list[str]:
    shown = ECONOMICS.keys() & set(names)
    return prices.assumed_prices(_priced(table), table.attrs["sweep"].keys) if shown else []


def brief(table: pd.DataFrame) -> Page:
    names = telling_results(table)
    shown = names[: max(TERMINAL_RESULTS + 1 - len(keys_of(table)) - ("pareto" in table), 2)]
    info, has_money = table.attrs["sweep"], ECONOMICS.keys() & set(shown)
    notes = basis.basis_in_brief(info.evidence, _priced(table), info.keys) if has_money else []
    blocks: list[Block] = [
        _rows(table, shown, TERMINAL_ROWS),
        _best(table, shown),
        _failures(table),
        Notes(notes),
    ]
    return Page("", info.design.name, _lead(table), [PageSection("", blocks)], _answer(table))


def _charts(table: pd.DataFrame, most: int) -> Charts:
    glossary = glossary_of(table)
    charts = [Chart("Pareto front", partial(pareto, table))] if _front(table).any() else []
    charts += [Chart(glossary.label(name), partial(sweep, table, name)) for name in telling_results(table)]
    return Charts(charts[:most] if len(table) else [])


def report(table: pd.DataFrame) -> Page:
    info, glossary, names = table.attrs["sweep"], glossary_of(table), telling_results(table)
    tiles = []
    for name, row in _best_rows(table, names[:4]).items():
        tile = common.tiles(glossary, {name: table[name].iloc[row]}, [name])[0]
        where = ", ".join(_where(table, row))
        label = f"{_SENSES[sense_of(table, name)].capitalize()} {tile.label.lower()}"
        tiles.append(tile._replace(label=label, remark=where))
    rows = _rows(table, names[:PAGE_RESULTS], PAGE_ROWS, folded=len(table) > 60)
    sections = [
        PageSection("", [Tiles(tiles), _failures(table), Notes(warnings_of(table), "Warnings")]),
        PageSection("How the results change", [_charts(table, PAGE_RESULTS)]),
        PageSection("The designs", [_best(table, names), rows, Notes(_prices(table, names))]),
        basis.basis_section(info.evidence, _priced(table), info.keys),
        PageSection("What stayed the same", design_blocks(info.design, "capital_cost" in table, info.keys)),
    ]
    return Page("Sweep", info.design.name, _lead(table), sections, _answer(table))


def export(table: pd.DataFrame) -> Export:
    info = table.attrs["sweep"]
    design, files = with_weather_saved(info.design, info.weather) if info.weather else (info.design, {})
    return Export(
        [Worksheet("sweep", table, glossary_of(table))], design, {"sweep.png": _charts(table, 4)}, files
    )
