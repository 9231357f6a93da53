"""`--column NAME=HEADER[:UNIT]`: the user says which column of a table holds what.

    named = named_columns(["dni=Radiación directa:W/m2"], known=["time", "dni", "ghi"])
    named[0].find(["Fecha", "Radiación directa"])    # (1, "W/m2")

Nothing here knows of weather, so any reader of tables can offer the option with its own names.
"""

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from plantsim.base.errors import InputError, suggestion
from plantsim.base.text import printable
from plantsim.tables.table import simple_name, split_heading

FORM = "NAME=HEADER[:UNIT]"


@dataclass(frozen=True)
class NamedColumn:
    name: str
    text: str  # HEADER or HEADER:UNIT. Only the table can tell which, since a heading may hold a colon.

    def __str__(self) -> str:
        return f"{self.name}={self.text}"

    @property
    def is_none(self) -> bool:
        """Whether the user asks that no column be read under this name."""
        return self.text.lower() == "none"

    @property
    def number(self) -> int:
        """The column's number from 1, if the user gave one in place of a heading; otherwise 0."""
        header = self._readings()[-1][0]
        return int(header) if header.isdecimal() and len(header) < 6 else 0

    def places(self, headings: Sequence[str]) -> tuple[list[int], str]:
        """The positions of the headings that fit best, and the unit that the user gave ("" if none)."""
        for of_header, of_heading in ((_folded, _folded), (_letters, _letters), (_letters, _bare)):
            for header, unit in self._readings():
                key = of_header(header)
                if key and (found := [i for i, each in enumerate(headings) if of_heading(each) == key]):
                    return found, unit
        return [], ""

    def find(self, headings: Sequence[str]) -> tuple[int, str] | None:
        """The column's position and the unit given. A number that is no heading counts columns from 1."""
        places, unit = self.places(headings)
        if len(places) > 1:
            raise InputError(
                f"--column {printable(self)} fits columns {places[0] + 1} and {places[1] + 1}.",
                "Give the whole heading, or the column's number, as in --column "
                f"{self.name}={places[0] + 1}.",
                key="--column",
            )
        if places:
            return places[0], unit
        return (self.number - 1, self._readings()[-1][1]) if 0 < self.number <= len(headings) else None

    def absent(self, file: str, headings: Sequence[str], flag: str = "--column") -> InputError:
        """The error for a table in which `find` found nothing."""
        known = [printable(heading) for heading in headings if heading]
        held = f"Its columns are {listed(known)}." if known else "Its format fixes its columns."
        near = suggestion(self._readings()[-1][0], known)
        return InputError(f"{flag} {printable(self)}: {file} has no such column.{near} {held}", key=flag)

    def _readings(self) -> list[tuple[str, str]]:
        header, _, unit = (part.strip() for part in self.text.rpartition(":"))
        return [(self.text, ""), *([(header.strip("\"'"), unit)] if header else [])]


def named_columns(given: object, known: Collection[str], flag: str = "--column") -> tuple[NamedColumn, ...]:
    """Read one text "NAME=HEADER[:UNIT]", a list of them, or a mapping from NAME to "HEADER[:UNIT]"."""
    if isinstance(given, Mapping):
        given = [f"{name}={text}" for name, text in given.items()]
    texts = [] if given is None else given if isinstance(given, list | tuple) else [given]
    names = {simple_name(name): name for name in known}
    found: dict[str, NamedColumn] = {}
    for text in texts:
        word, _, header = (part.strip() for part in str(text).partition("="))
        if not (word and header):
            raise InputError(f"The column '{printable(text)}' cannot be read.", f"Write {flag} {FORM}.")
        if (name := names.get(simple_name(word))) is None:
            raise InputError(
                f"'{printable(word)}' is not a name that {flag} {FORM} takes.{suggestion(word, known)} "
                f"The names are {', '.join(known)}."
            )
        if name in found:
            raise InputError(f"{flag} names {name} twice.", "Give it once.", key=flag)
        is_quoted = len(header) > 2 and header[0] == header[-1] and header[0] in "\"'"
        found[name] = NamedColumn(name, header[1:-1] if is_quoted else header)
    return tuple(found.values())


def listed(headings: Sequence[str]) -> str:
    return printable(", ".join(f"'{heading}'" for heading in headings), 400)


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:200]).casefold().split())


def _letters(text: str) -> str:
    """Letters and digits of any script, without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:200]).casefold()))


def _bare(heading: str) -> str:
    for inside in split_heading(heading)[1]:
        heading = heading.replace(f"({inside})", "").replace(f"[{inside}]", "")
    return _letters(heading)
