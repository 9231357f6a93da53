"""The files that a page hands out: a design, a report, and the tables of any study."""

import io
import re
import zipfile
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from plantsim.designs.design_file import to_toml
from plantsim.explore.faults import in_failure
from plantsim.explore.running import in_worker
from plantsim.explore.uploads import confined
from plantsim.explore.widgets import button
from plantsim.reports.page import to_html
from plantsim.reports.spreadsheets import to_csv
from plantsim.reports.subjects import subject_of
from plantsim.studies.result import Result

# Gives the name for its files and the study, or None if that is out of date.
Source = Callable[[], Awaitable[tuple[str, Any] | None]]


def report_of(study: object) -> str:
    with confined({}):
        return to_html(subject_of(study).report(study))


def tables_of(study: object) -> bytes:
    """A zip archive of CSV files."""
    content = io.BytesIO()
    with confined({}), zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in subject_of(study).export(study).sheets:
            archive.writestr(f"{sheet.name}.csv", to_csv(sheet.frame))
    return content.getvalue()


def _design_of(result: Result) -> str:
    return to_toml(result.design)


_FILES: dict[str, tuple[Callable[[Any], str | bytes], str, str]] = {
    "Design": (_design_of, ".toml", "application/toml"),
    "Report": (report_of, "-report.html", "text/html"),
    "Tables": (tables_of, "-tables.zip", "application/zip"),
}


def download_buttons(source: Source, what: str, with_design: bool = False) -> list[ui.button]:
    """`what` tells these buttons from the others, as in "the comparison"."""
    buttons = []
    for title in [*_FILES][not with_design :]:
        buttons.append(made := button(title, "download", partial(_download, source, title)))
        made.props["aria-label"] = f"{title}{' file' * (title == 'Design')} of {what}"
    return buttons


async def _download(source: Source, title: str) -> None:
    make, ending, media_type = _FILES[title]
    with ui.context.client.content:  # The button may be replaced meanwhile.
        if (found := await source()) is None:
            return
        name, study = found
        note = ui.notification(f"Preparing the {title.lower()}", spinner=True, timeout=None)
        try:
            content = await in_worker(make, study)
        except Exception:
            ui.notify(in_failure().sentence, type="negative")
            return
        finally:
            note.dismiss()
        stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "design"
        ui.download.content(content, stem + ending, media_type)
        if title == "Design" and (beside := _files_named(study)):
            ui.notify(f"To run this design, keep {' and '.join(beside)} in the same folder.")


def _files_named(result: Result) -> list[str]:
    """Uploaded weather. Its name has an ending, which a built-in name and a temperature lack."""
    weather = result.design.weather
    names = [name for name in (*weather.source, weather.temp_air) if isinstance(name, str)]
    return [name for name in names if Path(name).name == name and Path(name).suffix[1:2].isalpha()]
