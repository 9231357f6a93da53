"""What was read from a weather file."""

from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from plantsim.base.text import in_sentence
from plantsim.base.units import KWH
from plantsim.parts.quantities import figure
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
from plantsim.reports.drawing import series, style
from plantsim.reports.drawing.maps import WEATHER, hour_map
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common
from plantsim.reports.wording import listed
from plantsim.weather import Weather
from plantsim.weather.quantities import IRRADIANCE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LINE_DAYS = 14  # A period no longer than this is also drawn as lines.
_LIGHT = ("poa_global", *IRRADIANCE)
_SUMS = Glossary(
    {
        **{
            f"{name}_kwh_m2": figure(WEATHER.label(name).removesuffix(" irradiance"), "kWh/m²")
            for name in _LIGHT
        },
        "temp_air_mean_c": figure("Mean air temperature", "°C"),
        "temp_air_min_c": figure("Lowest air temperature", "°C"),
        "temp_air_max_c": figure("Highest air temperature", "°C"),
    }
)


def summary(weather: Weather) -> Any:
    return weather.describe()


def _title(weather: Weather) -> str:
    return weather.name or "Weather"


def _answer(weather: Weather) -> str:
    found = weather.describe()
    sums = [
        f"{_SUMS.spoken(name, found[name])} of {in_sentence(_SUMS.label(name))}"
        for name in ("ghi_kwh_m2", "dni_kwh_m2")
        if found[name] is not None
    ]
    said = [f"The period has {listed(sums)} sunlight."] if sums else ["The weather has no sunlight to sum."]
    if found["temp_air_mean_c"] is not None:
        said.append(f"The air's mean is {found['temp_air_mean_c']:.1f} °C.")
    if count := len(weather.warnings):
        said.append(f"Read the warning{'s' * (count > 1)} below before you use it.")
    return " ".join(said)


def brief(weather: Weather) -> Page:
    facts = {label: text for label, text in common.weather_facts(weather).items() if label != "Source"}
    notes = [f"Warning: {note}" if note in weather.warnings else note for note in weather.notes]
    return Page(
        "",
        _title(weather),
        [],
        [PageSection("", [common.facts_table("", facts), Notes(notes, "Notes")])],
        _answer(weather),
    )


def _lines(weather: Weather, names: list[str], ax: "Axes") -> "Axes":
    lines = [
        series.Line(
            WEATHER.label(name).removesuffix(" irradiance"),
            weather.data[name],
            style.PALETTE[at],
            style.DASHES[at],
        )
        for at, name in enumerate(names)
    ]
    label = WEATHER.titled(names[0]) if len(names) == 1 else "Irradiance (W/m²)"
    found = series.Lines(lines, label, weather.describe()["typical_year"], len(names) > 1)
    return series.over_time(style.axes(ax), found, pd.Timedelta(seconds=weather.step_seconds))


def _charts(weather: Weather) -> Charts:
    data = weather.data
    names = [name for name in (*_LIGHT, "temp_air") if name in data] or list(data)[:4]
    key = ", with sunrise and sunset" if weather.site else ""
    charts = [Chart(WEATHER.label(name) + key, partial(hour_map, weather, name), 2.4) for name in names]
    if weather.describe()["days"] > LINE_DAYS:
        return Charts(charts, wide=True)
    groups = [
        [name for name in names if name in _LIGHT],
        *([name] for name in names if name not in _LIGHT),
    ]
    lines = [
        Chart(
            "Irradiance" if group[0] in _LIGHT else WEATHER.label(group[0]),
            partial(_lines, weather, group),
            2.4,
        )
        for group in groups
        if group
    ]
    return Charts(lines + charts, wide=weather.describe()["days"] > 3)


def _by_period(weather: Weather) -> Table:
    data, described = weather.data.tz_localize(None), weather.describe()
    days = described["days"]
    period, code, form = (
        ("Day", "D", "%Y-%m-%d")
        if days <= 31
        else ("Month", "M", "%b %Y")
        if days <= 1100
        else ("Year", "Y", "%Y")
    )
    groups = data.groupby(data.index.to_period(code))
    sums = {
        f"{name}_kwh_m2": groups[name].sum() * weather.step_seconds / KWH for name in _LIGHT if name in data
    }
    if "temp_air" in data:
        sums |= {f"temp_air_{how}_c": groups["temp_air"].agg(how) for how in ("mean", "min", "max")}
    if not sums:
        return Table("", [])
    frame = pd.DataFrame(sums)
    labels = list(frame.index.strftime(form.removesuffix(" %Y") if described["typical_year"] else form))
    return Table(
        f"By {period.lower()}",
        [Column(period, labels, text=True), *common.result_columns(_SUMS, frame, frame)],
    )


def report(weather: Weather) -> Page:
    described = weather.describe()
    tiles = Tiles(
        common.tiles(_SUMS, described, [name for name in _SUMS.quantities if described.get(name) is not None])
    )
    notes = [note for note in weather.notes if note not in weather.warnings]
    drawn: list[Block] = [_charts(weather)]
    if weather.site:
        hint = (
            "Sunshine should lie between the white lines. Where it spills over one, the file's clock is off."
        )
        drawn.append(Notes([hint + " A filled gap shows as a band of days that look alike."]))
    sections = [
        PageSection("", [tiles, Notes(weather.warnings, "Warnings")]),
        PageSection(
            "What was read",
            [common.facts_table("", common.weather_facts(weather)), Notes(notes, "Repairs and assumptions")],
        ),
        PageSection("Hour by hour", drawn),
        PageSection("Sums and means", [_by_period(weather)]),
    ]
    return Page(
        "Weather",
        _title(weather),
        [str(weather.site or ""), common.period_text(described)],
        sections,
        _answer(weather),
    )


def export(weather: Weather) -> Export:
    data = weather.data if weather.has_zone else weather.data.tz_localize(None)
    sheets = [common.summary_sheet(_SUMS, weather.describe()), Worksheet("weather", data, WEATHER)]
    return Export(sheets, pictures={"weather.png": _charts(weather)})
