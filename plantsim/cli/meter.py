"""plantsim meter"""

from typing import Annotated

from typer import Argument, Option

from plantsim.cli.options import DateOrder, DecimalMark, KindOfReadings, Output, Stamps, TimeZone
from plantsim.cli.output import check, deliver


def meter(
    file: Annotated[str, Argument(metavar="FILE", help="A load, or the export of a meter or an inverter.")],
    *,
    column: Annotated[
        str | None,
        Option(metavar="HEADER[:UNIT]", help="The column to read. Join several with ' + ' to add them."),
    ] = None,
    readings: KindOfReadings = None,
    time_zone: TimeZone = None,
    stamps: Stamps = None,
    date_order: DateOrder = None,
    decimal: DecimalMark = None,
    step_minutes: Annotated[
        float | None, Option(metavar="MINUTES", help="The step of a file that has no stamps.")
    ] = None,
    output: Output,
) -> None:
    """Show what is read from a load or a meter.

    Lists every repair and assumption. With --out, it also draws the mean day and the year.
    """
    from plantsim.studies.metered import read_metered
    from plantsim.tables.readings import Choices

    check(output, file)
    choices = Choices(readings, time_zone, stamps, date_order, decimal, step_minutes)
    read = read_metered(file, column, choices)
    deliver(read, output, read.warnings if output.json else ())  # The printed notes hold them.
