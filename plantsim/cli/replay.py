"""plantsim replay, and plantsim calibrate"""

from dataclasses import dataclass, replace
from typing import Annotated

from typer import Argument, Option

from plantsim.base.errors import InputError
from plantsim.cli.options import (
    Changes,
    DateOrder,
    DecimalMark,
    DesignName,
    KindOfReadings,
    MeterColumns,
    MeterFile,
    MeterTimeZone,
    Output,
    Reading,
    WeatherFiles,
    given,
)
from plantsim.cli.output import check, deliver
from plantsim.cli.parsing import design_from, on_weather


@dataclass
class LogReading:
    """How to read a log. The names are `replay`'s."""

    array: Annotated[bool, Option("--array", help="The log is of the whole field, not one collector.")] = (
        False
    )
    part: Annotated[
        str | None, Option(metavar="collector|still", help="What the log is of. Default: its columns tell.")
    ] = None
    column: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=HEADER[:UNIT]",
            help="Which column holds poa_global, flow_kg_s and so on. Repeatable.",
        ),
    ] = None
    site: Annotated[
        str | None, Option(metavar="LAT,LON,UTC_OFFSET", help="For the sun's angles. Default: the design's.")
    ] = None
    time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="Clock of the stamps: UTC, Europe/Madrid.")
    ] = None
    stamps: Annotated[
        str | None, Option(metavar="start|middle|end", help="What a stamp marks in its row. Default: start.")
    ] = None
    date_order: DateOrder = None
    shift_minutes: Annotated[float | None, Option(metavar="MINUTES", help="Add this to every stamp.")] = None


def replay(
    design: DesignName,
    log: Annotated[str, Argument(metavar="LOG", help="The log of a test rig or a plant, as CSV or xlsx.")],
    *,
    changes: Changes,
    reading: LogReading,
    output: Output,
) -> None:
    """Score a collector, a field or a still against its log."""
    from plantsim.studies.replay import replay

    check(output, design, log)
    scored = replay(design_from(design, changes), log, **given(reading))
    deliver(scored, output, scored["warnings"])


def calibrate(
    design: DesignName,
    logs: Annotated[
        list[str] | None, Argument(metavar="[LOG...]", help="The logs of a rig to fit to.")
    ] = None,
    *,
    fit: Annotated[
        list[str], Option(metavar="KEY", help="A key to fit, such as datasheet.eta0. Repeatable.")
    ],
    test: Annotated[
        list[str] | None,
        Option(metavar="LOG", help="A log to score the fit on. Repeatable. Default: days that are held out."),
    ] = None,
    weather: WeatherFiles = None,
    measured: MeterFile = None,
    meter: MeterColumns = None,
    test_from: Annotated[
        str | None, Option(metavar="DATE", help="Fit to the meters' days before this, and score from it on.")
    ] = None,
    start: Annotated[str | None, Option(metavar="DATE", help="First day of the weather to use.")] = None,
    days: Annotated[int | None, Option(metavar="N", help="How many of its days to use.")] = None,
    plane: Annotated[
        str | None, Option(metavar="TILT,AZIMUTH", help="Of the weather's light sensor.")
    ] = None,
    temp_air: Annotated[
        str | None, Option(metavar="°C|FILE", help="The air, where the weather has none.")
    ] = None,
    fill_gaps: Annotated[bool, Option("--fill-gaps", help="Fill the weather's long gaps.")] = False,
    readings: KindOfReadings = None,
    decimal: DecimalMark = None,
    meter_time_zone: MeterTimeZone = None,
    changes: Changes,
    reading: LogReading,
    output: Output,
) -> None:
    """Fit a design to measurements.

    Give the logs of a collector or a still, or with --measured the meters of a whole plant. --out writes the
    fitted design as design.toml.
    """
    from plantsim.studies.calibration import calibrate

    check(output, design, *logs or (), *test or (), *weather or (), measured, temp_air)
    keys, chosen, options = (
        [key for text in fit for key in text.split(",")],
        design_from(design, changes),
        given(reading),
    )
    own = Reading(start=start, days=days, plane=plane, temp_air=temp_air, fill_gaps=fill_gaps)
    meters = {"readings": readings, "decimal": decimal, "meter_time_zone": meter_time_zone}
    if measured is not None:
        shared = {name: options.pop(name) for name in list(options) if hasattr(own, name)}
        chosen, options = on_weather(chosen, weather, replace(own, **shared)), options | meters
    elif weather or given(own) or any(meters.values()):
        raise InputError("The options for weather and meters go with --measured.", "Add --measured FILE.")
    found = calibrate(
        chosen, logs or (), keys, test=test, measured=measured, meter=meter, test_from=test_from, **options
    )
    deliver(found, output, found["warnings"])
