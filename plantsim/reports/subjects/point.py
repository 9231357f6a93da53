"""An operating point, or a replayed log."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from plantsim.base.text import in_sentence
from plantsim.designs.labels import title_of
from plantsim.logs.rows import OUTPUTS, Measured
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Export,
    Notes,
    Page,
    PageSection,
    Panels,
    Table,
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing.points import curve
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, common
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.wording import listed
from plantsim.studies.replay import SAME
from plantsim.studies.result import Figures

_OF_CELLS = (
    "electricity_w",
    "net_electricity_w",
    "cell_temp_mean_c",
    "cell_light_w",
    "cell_efficiency",
    "electrical_efficiency",
)
_SHARES = ("net_", "pv_", "teg_")  # of the electricity
TERMINAL_ROWS, PAGE_ROWS = 26, 201


def summary(point: Figures) -> Any:
    return dict(point)


def _glossary(point: Figures) -> Glossary:
    """Here a result is idle only if the point is of a collector that has no cells."""
    glossary = Glossary(point.quantities, point.design)
    glossary.idle = frozenset(
        () if point.part != "collector" or point.design.collector.rated_kw else _OF_CELLS
    )
    return glossary


def _answer(point: Figures) -> str:
    glossary = _glossary(point)
    if _is_replay(point):
        return " ".join(
            _against_log(point, each) for each in OUTPUTS if point.get(each.error("rmse")) is not None
        )
    main = glossary.main(_known(point))
    flows = [name for name in main if glossary.unit(name) in ("W", "L/h") and not name.startswith(_SHARES)]
    amounts = {n: f"{glossary.spoken(n, point[n])} of {in_sentence(glossary.label(n))}" for n in flows}
    # A desalter takes energy to make water.
    desalts = any(name.endswith("_l_h") for name in flows)
    taken = [amounts.pop(name) for name in flows if desalts and name.endswith("_w")]
    who = "it" if point.part in ("collector", "still") else in_sentence(title_of(point.part))
    light = point.get("irradiance_w_m2")
    under = "At this point" if light is None else f"Under {glossary.spoken('irradiance_w_m2', light, 4)}"
    if "time" in point:
        under = f"At {point['time'][:16].replace('T', ' ')}, {in_sentence(under)},"
    return f"{under} {who} gives {listed(list(amounts.values()))}{f' from {listed(taken)}' * bool(taken)}."


def _against_log(point: Figures, output: Measured) -> str:
    glossary, what = _glossary(point), output.label.lower()
    rmse = glossary.spoken(output.error("rmse"), point[output.error("rmse")])
    if not output.total:
        bias = point[output.error("bias")]
        side = f"{glossary.spoken(output.error('bias'), abs(bias))} too {'high' if bias > 0 else 'low'}"
        return f"The model's {what} is {side} on average, with a root mean square error of {rmse}."
    model, real = (glossary.spoken(name, point[name]) for name in (output.total, f"measured_{output.total}"))
    error = point[output.total_error]
    off = "" if error is None else f" ({100 * error:+.1f} %)"
    return (
        f"The model gives {model} of {what} against {real} measured{off}, with a root mean square error "
        f"of {rmse}."
    )


def _is_replay(point: Figures) -> bool:
    return any("_rmse_" in name for name in point)


def _frames(point: Figures) -> dict[str, pd.DataFrame]:
    return {
        name: pd.DataFrame(rows)
        for name, rows in point.items()
        if isinstance(rows, list) and rows and isinstance(rows[0], Mapping)
    }


def _tables(point: Figures, most: int, only: str | None = None) -> list[Table]:
    """A table of more than `most` rows is thinned evenly."""
    glossary, tables = _glossary(point), []
    for name, frame in _frames(point).items():
        if only not in (None, name):
            continue
        shown = frame.iloc[common.spread(len(frame), most)]
        title = glossary.label(name) + (f" ({most} of {len(frame):,} rows)" if len(frame) > most else "")
        tables.append(Table(title, common.result_columns(glossary, shown, frame, apart=True)))
    return tables


def _known(point: Figures) -> list[str]:
    """A log that does not measure an output has no scores for it."""
    return [name for name in common.scalars(point) if point[name] is not None]


def _figures(point: Figures) -> Table:
    glossary = _glossary(point)
    names = [name for name in _known(point) if name not in {"time", *SAME, *glossary.idle}]
    return common.figures_table("", glossary, point, names)


def brief(point: Figures) -> Page:
    lead = "The model against a measured log" if _is_replay(point) else "One steady operating point"
    return Page("", point.design.name, [lead], [PageSection("", brief_blocks(point))], _answer(point))


def brief_blocks(point: Figures) -> list[Block]:
    if not _is_replay(point):
        return [_figures(point), *_tables(point, TERMINAL_ROWS)]
    return [
        _figures(point),
        *_tables(point, PAGE_ROWS, "monthly" if len(point.get("daily", ())) > 31 else "daily"),
    ]


def _charts(point: Figures) -> Charts:
    charts = [Chart(drawn.title, partial(curve, point, at), 3.1) for at, drawn in enumerate(point.curves)]
    return Charts(charts, wide=_is_replay(point))


def report(point: Figures) -> Page:
    kind = "Replay of a measured log" if _is_replay(point) else "Operating point"
    return Page(kind, point.design.name, [point.design.description], sections(point), _answer(point))


def sections(point: Figures, headline: str = "") -> list[PageSection]:
    glossary = _glossary(point)
    tiles = Tiles(common.tiles(glossary, point, glossary.main(_known(point))))
    tables = [replace(table, folded=len(table.rows) > TERMINAL_ROWS) for table in _tables(point, PAGE_ROWS)]
    return [
        PageSection(headline, [tiles, Notes(point.get("warnings", []), "Warnings"), _charts(point)]),
        basis.basis_section(basis.evidence_at(point), {}),
        PageSection("Every figure", [Panels(common.halves(_figures(point))), *tables]),
        PageSection("Design", design_blocks(point.design, costs=False)),
    ]


def export(point: Figures) -> Export:
    glossary = _glossary(point)
    sheets = [common.summary_sheet(glossary, point, design=point.design.name)]
    sheets += [Worksheet(name, frame, glossary) for name, frame in _frames(point).items()]
    return Export(sheets, point.design, {"replay.png" if _is_replay(point) else "point.png": _charts(point)})
