"""Options that several commands share. A command takes a whole group as one argument."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

DesignName = Annotated[
    str, Argument(metavar="DESIGN", help="A built-in design (see `designs`) or a TOML file.")
]
Workers = Annotated[int | None, Option(metavar="N", help="Runs at a time. Default: one a core.")]


def _text(metavar: str, description: str) -> Any:
    return Option(metavar=metavar, help=description)


DateOrder = Annotated[str | None, _text("dmy|mdy|ymd", "For dates such as 01/02/2024.")]
Stamps = Annotated[str | None, _text("start|middle|end", "What a time stamp marks in its interval.")]
TimeZone = Annotated[str | None, _text("ZONE", "Clock of the stamps: UTC, UTC-7, Europe/Madrid.")]
KindOfReadings = Annotated[
    str | None,
    _text("KIND", "A meter's readings: amounts, rates, totals or daily-totals. Default: what fits."),
]
DecimalMark = Annotated[
    str | None, _text("point|comma", "A meter's decimal mark, for numbers such as 1,250.")
]


@dataclass
class Changes:
    """What is laid over a design, in this order."""

    overlays: Annotated[
        list[str] | None,
        Option(
            "--with",
            metavar="FILE",
            help="A site's needs and prices: a TOML file, guesthouse, clinic, diesel or time-of-use. "
            "Repeatable.",
        ),
    ] = None
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the design. Repeatable.")
    ] = None

    def __bool__(self) -> bool:
        return bool(self.overlays or self.settings)


@dataclass
class Reading:
    """How to read weather, and which days. The names are those of a design's `[weather]` table."""

    start: Annotated[str | None, _text("DATE", "First day: 07-09 for 9 July, or a full date.")] = None
    days: Annotated[int | None, _text("N", "Number of days. Default: to the end.")] = None
    site: Annotated[str | None, _text("LAT,LON,UTC_OFFSET", "The site, if the file has none.")] = None
    temp_air: Annotated[
        str | None, _text("°C|FILE", "Air temperature: a constant, or a second weather file.")
    ] = None
    shift_minutes: Annotated[float | None, _text("MINUTES", "Add this to a clock that is off the sun.")] = (
        None
    )
    fill_gaps: Annotated[bool, Option("--fill-gaps", help="Also fill gaps of over 3 hours.")] = False
    date_order: DateOrder = None
    stamps: Stamps = None
    time_zone: TimeZone = None
    solar_model: Annotated[str | None, _text("metstat|suny", "Columns of an NSRDB 1991-2010 file.")] = None
    column: Annotated[
        list[str] | None,
        _text("NAME=HEADER[:UNIT]", "Which column holds dni, ghi, time and so on. Repeatable."),
    ] = None
    plane: Annotated[
        str | None, _text("TILT,AZIMUTH", "The weather's light is on this plane; south is 180.")
    ] = None


WeatherFiles = Annotated[
    list[str] | None,
    Option(
        "--weather",
        metavar="FILE",
        help="A weather file; thesis, miami, greensboro or sand-point; or, with --site and the network, "
        "pvgis or open-meteo. Repeat it for consecutive years of one site. Default: the design's own.",
    ),
]


@dataclass
class Conditions:
    """The conditions of an operating point, but for the air temperature, which `Reading` also has."""

    irradiance: Annotated[float | None, _text("W/m²", "Irradiance at an operating point.")] = None
    inlet: Annotated[float | None, _text("°C", "Inlet temperature at an operating point.")] = None
    temp_cell: Annotated[float | None, _text("°C", "Cell temperature at an operating point.")] = None
    aoi: Annotated[float | None, _text("DEGREES", "Angle of incidence at an operating point.")] = None


AtPoint = Annotated[bool, Option("--point", help="Solve one operating point instead of a period.")]


@dataclass
class Start:
    earlier: Annotated[
        Path | None, Option("--from", metavar="DIR", help="Go on from where the run in this folder ended.")
    ] = None
    warm_up: Annotated[int | None, _text("DAYS", "Run this many days first, so that the stores settle.")] = (
        None
    )


@dataclass
class Output:
    out: Annotated[Path | None, _text("DIR", "Write the tables and report.html to this folder.")] = None
    xlsx: Annotated[bool, Option("--xlsx", help="With --out, also write the tables as a workbook.")] = False
    json: Annotated[bool, Option("--json", help="Print JSON instead of tables.")] = False


def given(group: Any) -> dict[str, Any]:
    """The options of a group that the user gave."""
    return {name: value for name, value in vars(group).items() if value is not None and value is not False}


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass argument as options, and gather them again for the call."""
    own = inspect.signature(command).parameters
    groups = {
        name: item.annotation for name, item in own.items() if dataclasses.is_dataclass(item.annotation)
    }
    flat = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, item in own.items()
        for each in (inspect.signature(groups[name]).parameters.values() if name in groups else [item])  # type: ignore[arg-type]
    ]

    @functools.wraps(command)
    def call(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )  # type: ignore[operator]
        command(**values)

    call.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    call.__annotations__ = {item.name: item.annotation for item in flat}
    return call


Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same answer.")]
Requirements = Annotated[
    list[str] | None, Option(metavar='"NAME<=VALUE"', help="A limit on a result, <= or >=. Repeatable.")
]
Draws = Annotated[
    int, Option(metavar="N", help="Monte Carlo runs over the uncertain inputs, for ranges; 0 is none.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
MeterFile = Annotated[
    str | None, Option(metavar="FILE", help="The export of a meter or an inverter; see `meter`.")
]
MeterColumns = Annotated[
    list[str] | None,
    Option(metavar="NAME=HEADER[:UNIT]", help="Which column of --measured holds which result. Repeatable."),
]
MeterTimeZone = Annotated[
    str | None, Option(metavar="ZONE", help="Clock of the stamps of --measured. Default: the site's.")
]
