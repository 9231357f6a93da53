"""A report as one HTML file that needs no script and no network."""

import base64
import datetime
import functools
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from plantsim.base.text import plain
from plantsim.base.version import __version__
from plantsim.reports.blocks import Chart, Column, Page, Table
from plantsim.reports.drawing.output import to_svg

MOST_LETTERS = 146  # What a line of A4 or Letter holds; a wider table is split.


def to_html(page: Page) -> str:
    today = datetime.date.today()
    date = f"{today.day} {today:%B %Y}"
    return _environment().get_template("report.html").render(page=page, version=__version__, date=date)


@functools.cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_finished,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "parts": _parts, "picture": _picture}
    return environment


def _finished(value: Any) -> Any:
    return value if hasattr(value, "__html__") else plain(value)


def _parts(table: Table) -> list[Table]:
    def letters(column: Column) -> int:
        longest = max(map(len, [*column.label.split(), column.unit, *column.cells]))
        return min(longest, 20 if column.text else 30) + 1

    return table.split(lambda columns: sum(map(letters, columns)) <= MOST_LETTERS)


def _picture(chart: Chart, wide: bool) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(to_svg(chart, wide)).decode()
