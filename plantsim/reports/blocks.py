"""What a subject says, before it is laid out for the terminal, a page or a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

    from plantsim.plants.design import Design
    from plantsim.reports.glossary import Glossary

Tone = Literal["", "total", "good", "bad"]


class Column(NamedTuple):
    """Numbers are set to the right and never broken; `text` is set to the left and may wrap.

    A `tied` column stays beside the one before it when a table is split. `names` are the keys that the cells
    label: a page sets them below, and the terminal after.
    """

    label: str
    cells: Sequence[str]
    unit: str = ""
    text: bool = False
    tied: bool = False
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name the row, and `tones` marks rows. A `folded` table opens on a click."""

    title: str
    columns: Sequence[Column]
    keys: int = 1
    tones: dict[int, Tone] = field(default_factory=dict)
    folded: bool = False

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def headed(self) -> bool:
        return any(column.label for column in self.columns)

    def split(self, fits: Callable[[Sequence[Column]], bool]) -> list["Table"]:
        """The fewest tables that fit, as even as can be. Each has the keys; the first has the title.

        A column of text that is all empty is left out.
        """
        keys = list(self.columns[: self.keys])
        groups: list[list[Column]] = []
        for column in self.columns[self.keys :]:
            if column.text and not any(column.cells):
                continue
            groups.append([*groups.pop(), column] if column.tied and groups else [column])

        def parts(most: int) -> list[list[Column]]:
            found: list[list[Column]] = [[]]
            for group in groups:
                if found[-1] and (len(found[-1]) >= most or not fits([*keys, *found[-1], *group])):
                    found.append([])
                found[-1] += group
            return found

        fewest = parts(len(self.columns))
        even = parts(-(-(len(self.columns) - self.keys) // len(fewest)))
        return [
            replace(self, title="" if at else self.title, columns=keys + part)
            for at, part in enumerate(even if len(even) == len(fewest) else fewest)
        ]


class Panels(NamedTuple):
    """Small tables that a page sets side by side."""

    tables: Sequence[Table]


class Notes(NamedTuple):
    """Paragraphs. With a title they are a list, which a page sets in a box."""

    lines: Sequence[str]
    title: str = ""


class Tile(NamedTuple):
    """`name` says which figure it is, and `amount` is that figure unrounded, in the unit of the results."""

    label: str
    value: str
    unit: str = ""
    remark: str = ""
    name: str = ""
    amount: float | None = None


class Tiles(NamedTuple):
    """The headline figures of a page."""

    tiles: Sequence[Tile]


class Chart(NamedTuple):
    """`draw(ax=...)` fills an Axes. `height` is in inches. A `diagram` has no scales or margins.

    One with a `stem` is also written to files for a paper, under that name.
    """

    title: str
    draw: Callable[..., Any]
    height: float = 2.9
    diagram: bool = False
    stem: str = ""


class Charts(NamedTuple):
    """Two to a row, unless they are `wide`. Of an odd number, the first has a row to itself."""

    charts: Sequence[Chart]
    wide: bool = False

    def widths(self) -> list[tuple[Chart, bool]]:
        odd = len(self.charts) % 2 == 1
        return [(chart, self.wide or (odd and at == 0)) for at, chart in enumerate(self.charts)]


class Beside(NamedTuple):
    """Two columns of a page. A chart in one has half the page's width."""

    left: Sequence["Block"]
    right: Sequence["Block"]


Block = Table | Panels | Notes | Tiles | Charts | Beside


class PageSection(NamedTuple):
    title: str
    blocks: Sequence[Block]

    @property
    def is_empty(self) -> bool:
        return all(map(_is_empty, self.blocks))


def _is_empty(block: Block) -> bool:
    if isinstance(block, Beside):
        return all(map(_is_empty, (*block.left, *block.right)))
    return not (block.rows if isinstance(block, Table) else block[0])


class Page(NamedTuple):
    """`kind` says what sort of report this is, `lead` what it is of, and `answer` what it found.

    The `sections` stand alone. The `appendix` begins on a new sheet, with a list of its contents.
    """

    kind: str
    title: str
    lead: Sequence[str]
    sections: Sequence[PageSection]
    answer: str = ""
    appendix: Sequence[PageSection] = ()

    @property
    def blocks(self) -> list[Block]:
        """All of them, with none inside another."""
        found = [block for section in (*self.sections, *self.appendix) for block in section.blocks]
        return [
            each
            for block in found
            for each in ([*block.left, *block.right] if isinstance(block, Beside) else [block])
        ]


class Worksheet(NamedTuple):
    """A table of the workbook and, if `csv`, a file of that name. A `time` index is written as a column."""

    name: str
    frame: "pd.DataFrame"
    glossary: "Glossary"
    csv: bool = True


@dataclass(frozen=True)
class Export:
    """`pictures` are PNG files by name, and `files` any others."""

    sheets: Sequence[Worksheet]
    design: "Design | None" = None
    pictures: dict[str, Charts] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
