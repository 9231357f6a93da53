"""Results on standard output. A table that is too wide is split; a number is never cut or wrapped."""

import sys
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from textwrap import wrap

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from plantsim.base.text import plain
from plantsim.reports.blocks import Block, Column, Notes, Table
from plantsim.reports.subjects import subject_of

GAP = 2
LONGEST_WORD = 26  # A longer word of a heading or a text is folded.
NARROWEST_TEXT = 18
WIDEST_PROSE = 110
_STYLES = {"": "", "total": "bold", "good": "bold cyan", "bad": "bold red"}
_IN_ASCII = {"–": "-", "−": "-", "°": "deg", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "Ω": "ohm"}


def show(thing: object) -> None:
    """Print the main tables and figures of a result. Its warnings are left to the caller."""
    page = subject_of(thing).brief(thing)
    console = Console(highlight=False, markup=False, emoji=False, force_jupyter=False)
    with console.capture() as captured:
        for at, line in enumerate(filter(None, [page.title, *page.answer.split("\n"), *page.lead])):
            _paragraph(console, line, "" if at else "bold")
        for section in page.sections:
            if section.title:
                console.print()
                _paragraph(console, section.title, "bold underline")
            for block in section.blocks:
                _block(console, block)
    sys.stdout.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def _block(console: Console, block: Block) -> None:
    if isinstance(block, Notes) and block.lines:
        console.print()
        if block.title:
            _paragraph(console, block.title, "bold")
        for line in block.lines:
            _paragraph(console, line, bullet="- " if block.title else "")
    elif isinstance(block, Table) and block.rows:
        columns = [
            Column(_safe(each.label), list(map(_safe, _named(each))), _safe(each.unit), each.text)
            for each in block.columns
        ]
        table = Table(block.title, columns, block.keys, block.tones)
        for part in table.split(lambda some: _total(_widths(some, console.width)) <= console.width):
            console.print()
            if part.title:
                _paragraph(console, part.title, "bold")
            _table(console, part)


def _named(column: Column) -> list[str]:
    return [f"{cell} ({name})" if name else cell for cell, name in zip_longest(column.cells, column.names)]


def _paragraph(console: Console, text: str, style: str = "", bullet: str = "") -> None:
    width = max(min(console.width, WIDEST_PROSE), LONGEST_WORD) - len(bullet)
    for at, line in enumerate(Text(_safe(text), style).wrap(console, width)):
        line.rstrip()
        console.print(Text(" " * len(bullet) if at else bullet) + line, soft_wrap=True)


def _table(console: Console, table: Table) -> None:
    """Laid out here, because rich's own tables give way by cutting or folding any cell."""
    widths = _widths(table.columns, console.width)
    rule = Text(("─" if console.encoding.startswith("utf") else "-") * _total(widths), "dim")

    def row(cells: Sequence[str], style: str, heading: bool = False) -> Iterator[Text]:
        parts = [
            [cell]
            if cell_len(cell) <= width
            else [line.plain.strip() for line in Text(cell).wrap(console, width)]
            for cell, width in zip(cells, widths, strict=True)
        ]
        height = max(map(len, parts))
        parts = [[""] * (height - len(part)) * heading + part for part in parts]
        for line in zip_longest(*parts, fillvalue=""):
            padded = (
                cell + " " * (width - cell_len(cell))
                if column.text
                else " " * (width - cell_len(cell)) + cell
                for cell, width, column in zip(line, widths, table.columns, strict=True)
            )
            yield Text((" " * GAP).join(padded).rstrip(), style)

    lines: list[Text] = []
    if table.headed:
        lines += row([column.label for column in table.columns], "bold", heading=True)
        if any(column.unit for column in table.columns):
            lines += row([column.unit for column in table.columns], "dim")
        lines.append(rule)
    for at, cells in enumerate(table.rows):
        tone = table.tones.get(at, "")
        lines += [rule] * (tone == "total" != table.tones.get(at - 1)) + list(row(cells, _STYLES[tone]))
    console.print(Text("\n").join(lines), soft_wrap=True)


def _widths(columns: Sequence[Column], room: int) -> list[int]:
    """Numbers get all that they need. The widest text gives way until the table fits, or can give no more."""
    widths, least = [], []
    for column in columns:
        words = " ".join([column.label, *(column.cells if column.text else ())]).split()
        longest = max(min(max(map(cell_len, words), default=1), LONGEST_WORD), cell_len(column.unit))
        widths.append(max([longest, *map(cell_len, column.cells)]))
        least.append(min(widths[-1], max(longest, NARROWEST_TEXT)) if column.text else widths[-1])
    for _ in range(_total(widths) - room):
        giving = [at for at, width in enumerate(widths) if width > least[at]]
        if not giving:
            break
        widths[max(giving, key=widths.__getitem__)] -= 1
    for at, column in enumerate(columns):  # Room that is left keeps headings to two lines.
        wanted = min(cell_len(column.label), LONGEST_WORD)
        wanted = next(w for w in range(wanted + 1) if w == wanted or (w and len(wrap(column.label, w)) <= 2))
        if 0 < wanted - widths[at] <= room - _total(widths):
            widths[at] = wanted
    return widths


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _safe(text: str) -> str:
    """Without control characters, and in letters that standard output's encoding has."""
    text, encoding = plain(text), getattr(sys.stdout, "encoding", None) or "utf-8"
    if text.isascii() or encoding.lower().startswith("utf"):
        return text
    letters = (
        letter
        if letter.encode(encoding, "ignore")
        else _IN_ASCII.get(letter) or unicodedata.normalize("NFKC", letter)
        for letter in text
    )
    return "".join(letters).encode(encoding, "replace").decode(encoding)
