"""Tables that several subjects share."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from plantsim.base.text import counted
from plantsim.reports.blocks import Column, Notes, PageSection, Table, Tile, Worksheet
from plantsim.reports.glossary import Glossary
from plantsim.reports.wording import as_given, number

if TYPE_CHECKING:
    from plantsim.studies.requirement import Requirement
    from plantsim.weather import Weather

FIRST_WARNINGS = 3


def scalars(values: Mapping[str, Any]) -> list[str]:
    return [name for name, value in values.items() if not isinstance(value, list | dict)]


def figures_table(title: str, glossary: Glossary, values: Mapping[str, Any], names: Iterable[str]) -> Table:
    """A row a figure: label, value and unit."""
    names = list(names)
    return Table(
        title,
        [
            Column("", [glossary.label(name) for name in names], text=True),
            Column("", [glossary.value(name, values[name]) for name in names]),
            Column("", ["" if values[name] is None else glossary.unit(name) for name in names], text=True),
        ],
        keys=3,
    )


def halves(table: Table) -> list[Table]:
    """A long list of figures as two, to be set side by side."""
    middle = (len(table.rows) + 1) // 2
    return [
        Table("", [column._replace(cells=column.cells[part]) for column in table.columns], table.keys)
        for part in (slice(middle), slice(middle, None))
    ]


def facts_table(title: str, facts: Mapping[str, str]) -> Table:
    return Table(title, [Column("", list(facts), text=True), Column("", list(facts.values()), text=True)], 2)


def first_warnings(warnings: Sequence[str]) -> Notes:
    """As many as a first page has room for."""
    more = [f"The appendix has {counted(len(warnings) - FIRST_WARNINGS, 'more warning')}."]
    return Notes([*warnings[:FIRST_WARNINGS], *more * (len(warnings) > FIRST_WARNINGS)], "Warnings")


def later_warnings(warnings: Sequence[str]) -> PageSection:
    return PageSection("More warnings", [Notes(warnings[FIRST_WARNINGS:])])


def tiles(glossary: Glossary, values: Mapping[str, Any], names: Iterable[str]) -> list[Tile]:
    return [
        Tile(
            glossary.label(name),
            glossary.value(name, value),
            glossary.unit(name) * (value is not None),
            "",
            name,
            value,
        )
        for name, value in ((name, values[name]) for name in names)
    ]


def requirement_text(glossary: Glossary, need: "Requirement") -> str:
    limit = glossary.spoken(need.name, need.limit, 7)
    return f"{glossary.label(need.name)} at {'most' if need.at_most else 'least'} {limit}"


def result_columns(
    glossary: Glossary, frame: pd.DataFrame, names: Iterable[str], apart: bool = False
) -> list[Column]:
    return [
        Column(glossary.label(name), glossary.cells(name, frame[name], apart=apart), glossary.unit(name))
        for name in names
    ]


def spread(count: int, most: int) -> Any:
    """The numbers of at most so many of `count` rows, evenly spaced, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(most, count)).round().astype(int))


def summary_sheet(glossary: Glossary, values: Mapping[str, Any], **about: str) -> Worksheet:
    """What was run, every single figure, and the notes or warnings."""
    rows = [(name.capitalize(), text, "", name) for name, text in about.items()]
    rows += [
        (glossary.label(name), values[name], glossary.stored_unit(name), name) for name in scalars(values)
    ]
    kind = "notes" if "notes" in values else "warnings"
    rows += [(kind[:-1].capitalize(), text, "", kind) for text in values.get(kind, ())]
    frame = pd.DataFrame(rows, columns=["quantity", "value", "unit", "name"], dtype=object)
    return Worksheet("summary", frame, Glossary({}), csv=False)


def period_text(described: Mapping[str, Any]) -> str:
    first = datetime.fromisoformat(described["start"])
    last = datetime.fromisoformat(described["end"]) - timedelta(seconds=1)
    ends = [
        f"{day.day} {day:%b}" + ("" if described["typical_year"] else f" {day.year}") for day in (first, last)
    ]
    days = described["days"]
    length = counted(round(days, 2), "day") if days >= 1 else counted(round(24 * days, 2), "hour")
    span = ends[1] if first.date() == last.date() else " to ".join(ends).replace(f" {last.year} to", " to")
    return f"{span}{' of a typical year' if described['typical_year'] else ''} ({length})"


def day_text(day: date, typical: bool) -> str:
    """A typical year has no number."""
    return f"{day.day} {day:%b}" if typical else f"{day:%Y-%m-%d}"


def weather_line(weather: "Weather") -> str:
    place, named = weather.site.name if weather.site else "", weather.name
    if place and place.lower() != named.lower():
        named = f"{named} ({place})" if named else place
    return f"Weather: {named + ', ' if named else ''}{period_text(weather.describe())}"


def weather_facts(weather: "Weather") -> dict[str, str]:
    found, site = weather.describe(), weather.site
    facts = {
        "Source": found["name"],
        "Format": found["format"],
        "Site": str(site) if site else "not given",
        "Elevation": f"{site.elevation:,.0f} m" if site else "",
        "Period": period_text(found),
        "Rows": f"{found['rows']:,} of {as_given(found['step_minutes'])} min",
        "Columns": ", ".join(found["columns"]),
    }
    for name, label in {
        "dni": "Direct normal",
        "ghi": "Global horizontal",
        "dhi": "Diffuse horizontal",
    }.items():
        if found[f"{name}_kwh_m2"] is not None:
            facts[label] = f"{number(found[f'{name}_kwh_m2'])} kWh/m²"
    if weather._plane:
        facts["Plane of array"] = f"{number(found['poa_global_kwh_m2'])} kWh/m², at {weather._plane}"
    if found["temp_air_mean_c"] is not None:
        air = weather.data["temp_air"]
        facts["Air temperature"] = f"mean {air.mean():.1f} °C, from {air.min():.1f} to {air.max():.1f} °C"
    if found["clock_shift_minutes"] is not None:
        facts["Clock against the sun"] = f"{round(found['clock_shift_minutes']):+d} min"
    return {label: text for label, text in facts.items() if text}
