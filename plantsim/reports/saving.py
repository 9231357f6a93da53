"""Write everything about a result into a folder."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from plantsim.base.files import write_files
from plantsim.base.out_folder import refuse_inputs, write_result
from plantsim.reports.as_json import to_json
from plantsim.reports.blocks import Charts
from plantsim.reports.spreadsheets import to_csv, to_xlsx
from plantsim.reports.subjects import subject_of

if TYPE_CHECKING:
    from plantsim.studies.daily.record import DailyRecord


def save(thing: object, folder: str | os.PathLike[str], *, xlsx: bool = False) -> list[Path]:
    """Write the tables, `summary.json` and `report.html` of a study.

    thing: what `simulate`, `compare`, `point`, `replay`, `calibrate`, `sweep`, `optimize`, `size`, `validate`
        or `read_weather` returned.
    folder: where to write. Only files that plantsim wrote are replaced: any other in the way is an error.
    xlsx: also write the tables as `results.xlsx`.

    Returns the paths that were written.

    >>> paths = plantsim.save(plantsim.point("lcpv-new"), "point")
    """
    files = _files(thing, {"summary.json": to_json(thing) + "\n"}, xlsx)
    write_result(Path(folder), files)
    return [Path(folder) / name for name in files]


def save_record(record: "DailyRecord", folder: Path) -> list[str]:
    """Write a daily record, unless the folder shows it already. Returns the names of the files.

    The record itself is replaced first and its report last. So a call that is killed between them leaves a
    report without the record's stamp, and the next call writes them all again.
    """
    from plantsim.studies.daily.record import RECORD_FILE

    with suppress(OSError):
        is_shown = record.stamp.encode() in (folder / "report.html").read_bytes()
        if (
            is_shown
            and (folder / "events.csv").is_file()
            and (folder / "daily.csv").read_bytes() == to_csv(record.table).encode()
        ):
            return []
    files = {RECORD_FILE: record.text, **_files(record, {}, False)}
    refuse_inputs(folder, files)
    write_files(folder, files)
    return list(files)


def _files(thing: object, summary: dict[str, str], xlsx: bool) -> dict[str, str | bytes]:
    from plantsim.reports.drawing.output import for_paper, to_png
    from plantsim.reports.page import to_html

    subject = subject_of(thing)
    export, page = subject.export(thing), subject.report(thing)
    files: dict[str, str | bytes] = {
        f"{sheet.name}.csv": to_csv(sheet.frame) for sheet in export.sheets if sheet.csv
    }
    files |= summary
    if export.design:
        from plantsim.designs.design_file import to_toml

        files["design.toml"] = to_toml(export.design)
    files |= export.files
    files["report.html"] = to_html(page)
    files |= {name: to_png(page.title, charts) for name, charts in export.pictures.items() if charts.charts}
    blocks = [block for block in page.blocks if isinstance(block, Charts)]
    for chart in (chart for block in blocks for chart in block.charts if chart.stem):
        files |= {f"figure-{chart.stem}.{ending}": content for ending, content in for_paper(chart).items()}
    if xlsx:
        files["results.xlsx"] = to_xlsx(export.sheets)
    return files
