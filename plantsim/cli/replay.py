"""plantsim replay, and plantsim calibrate"""

from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from plantsim.cli.options import Changes, DesignName, Output, given
from plantsim.cli.output import check, deliver
from plantsim.cli.parsing import design_from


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
    date_order: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help="For dates such as 01/02/2024.")] = (
        None
    )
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
    logs: Annotated[list[str], Argument(metavar="LOG...", help="The logs to fit to.")],
    *,
    fit: Annotated[
        list[str], Option(metavar="KEY", help="A key to fit, such as datasheet.eta0. Repeatable.")
    ],
    test: Annotated[
        list[str] | None,
        Option(metavar="LOG", help="A log to score the fit on. Repeatable. Default: days that are held out."),
    ] = None,
    changes: Changes,
    reading: LogReading,
    output: Output,
) -> None:
    """Fit keys of a design to logs.

    --out writes the fitted design as design.toml.
    """
    from plantsim.studies.calibration import calibrate

    check(output, design, *logs, *test or ())
    keys = [key for text in fit for key in text.split(",")]
    found = calibrate(design_from(design, changes), logs, keys, test=test, **given(reading))
    deliver(found, output, found["warnings"])
