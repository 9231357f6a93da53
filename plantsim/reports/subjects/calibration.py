"""Keys that were fitted to logs."""

from functools import partial
from typing import Any

import pandas as pd

from plantsim.base.text import in_sentence, rounded
from plantsim.logs.rows import OUTPUTS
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
from plantsim.reports.drawing.points import curve
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, common
from plantsim.reports.subjects.designs import design_blocks, key_column
from plantsim.reports.wording import as_given, fixed, listed, number
from plantsim.studies import meter_fit
from plantsim.studies.calibration import STAGES
from plantsim.studies.meter_fit import MeterFit
from plantsim.studies.replay import SCORES, score_names
from plantsim.studies.result import Figures


def summary(found: Figures) -> Any:
    return dict(found)


def _keys(found: Figures) -> Table:
    rows = found["fitted"]
    columns = [
        key_column("", (row["key"] for row in rows)),
        Column("Before", [as_given(row["before"]) for row in rows]),
        Column("After", [as_given(row["after"]) for row in rows]),
        Column("Standard error", [number(row["standard_error"], 2) for row in rows]),
        Column("Unit", [found.quantities[row["key"]].unit for row in rows], text=True),
    ]
    return Table("Fitted keys", columns)


def _scores(found: Figures) -> Table:
    if isinstance(found, MeterFit):
        columns = [
            Column(
                "", [f"{label[0].upper()}{label[1:]} (%)" for label in meter_fit.SCORES.values()], text=True
            )
        ]
        for stage, label in meter_fit.STAGES.items():
            own = [
                fixed(100 * found[f"{stage}_{name}"], 1, sign="rmse" not in name) for name in meter_fit.SCORES
            ]
            columns.append(Column(label, own))
        return Table(f"Scores of the {in_sentence(found.curves[0].title)}", columns)
    glossary = Glossary(SCORES)
    outputs = [each for each in OUTPUTS if found.get(f"after_{each.error('rmse')}") is not None]
    names = [name for each in outputs for name in score_names(each)]
    cells = [glossary.cells(name, [found[f"{stage}_{name}"] for stage in STAGES]) for name in names]
    columns = [Column("", [glossary.titled(name) for name in names], text=True)]
    columns += [Column(label, [row[at] for row in cells]) for at, label in enumerate(STAGES.values())]
    return Table("Scores", columns)


def _blocks(found: Figures) -> list[Block]:
    notes = [
        f"Held out: {found['held_out']}.",
        "A standard error takes the rows' errors as independent, so the true doubt is larger. Judge the fit "
        "by the held-out data.",
    ]
    if chosen := [row["key"] for row in found["fitted"] if row["standard_error"] is None]:
        notes.append(
            f"A finer form of the model fitted clearly better, so it was chosen: {', '.join(chosen)}."
        )
    return [_keys(found), _scores(found), Notes(notes)]


def _answer(found: Figures) -> str:
    if isinstance(found, MeterFit):
        new, old = (
            [100 * found[f"{stage}_{name}"] for name in meter_fit.SCORES] for stage in ("test", "test_before")
        )
        return (
            f"On {found['test_days']:,} days that it did not see, the fitted design is {new[0]:+.1f} % off "
            f"in total, with a daily RMSE of {new[1]:.1f} %. "
            f"Before the fit, these were {old[0]:+.1f} and {old[1]:.1f} %."
        )
    said = []
    for each in OUTPUTS:
        before, after = (found.get(f"{stage}_{each.error('rmse')}") for stage in ("test_before", "test"))
        output, unit = each.label.lower(), each.error_unit
        if before is not None and after is not None:
            was, now = rounded(before), rounded(after)
            verb = "lowers" if after < before else "raises"
            said.append(
                f"leaves the error in {output} at {now} {unit}"
                if was == now
                else f"{verb} the error in {output} from {was} to {now} {unit}"
            )
    if not said:
        return "The keys are fitted, but the held-out data hold nothing to check them against."
    return f"On data that it did not see, the fit {listed(said)} (root mean square)."


def brief(found: Figures) -> Page:
    return Page(
        "",
        found.design.name,
        ["Keys fitted to measurements"],
        [PageSection("", _blocks(found))],
        _answer(found),
    )


def _charts(found: Figures) -> Charts:
    charts = [Chart(drawn.title, partial(curve, found, at), 2.8) for at, drawn in enumerate(found.curves)]
    return Charts(charts, wide=True)


def report(found: Figures) -> Page:
    glossary = Glossary(found.quantities, found.design)
    tiles = Tiles(common.tiles(glossary, found, glossary.main(found)))
    sections = [
        PageSection("", [tiles, *_blocks(found), Notes(found["warnings"], "Warnings")]),
        PageSection("The model and the measurements", [_charts(found)]),
        basis.basis_section(
            found.design.evidence if isinstance(found, MeterFit) else basis.evidence_at(found), {}
        ),
        PageSection("Design", design_blocks(found.design, costs=False)),
    ]
    return Page("Calibration", found.design.name, [found.design.description], sections, _answer(found))


def export(found: Figures) -> Export:
    glossary = Glossary(found.quantities, found.design)
    about = common.summary_sheet(glossary, found, design=found.design.name)
    return Export([about, Worksheet("fitted", pd.DataFrame(found["fitted"]), glossary)], found.design)
