"""plantsim daily"""

from pathlib import Path
from typing import Annotated

from typer import Option

from plantsim.base.errors import InputError
from plantsim.cli.options import Changes, DecimalMark, DesignName, KindOfReadings, Output, Reading, Start
from plantsim.cli.output import check, deliver, tell
from plantsim.cli.parsing import design_from, on_weather


def daily(
    design: DesignName,
    *,
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder of the record, with daily.csv and report.html.")
    ],
    weather: Annotated[
        list[str] | None,
        Option(
            metavar="FILE|FOLDER", help="A file that grows, or a folder of files. Default: the design's own."
        ),
    ] = None,
    measured: Annotated[
        str | None, Option(metavar="FILE", help="The export of a meter or an inverter; see `meter`.")
    ] = None,
    meter: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=HEADER[:UNIT]", help="Which column of --measured holds which result. Repeatable."
        ),
    ] = None,
    readings: KindOfReadings = None,
    decimal: DecimalMark = None,
    meter_time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="Clock of the stamps of --measured. Default: the site's.")
    ] = None,
    band: Annotated[
        float | None,
        Option(metavar="PERCENT", help="Flag a day beyond this, and a week beyond half. Default: 15."),
    ] = None,
    changes: Changes,
    begin: Start,
    as_json: Annotated[bool, Option("--json", help="Print the days that were added, as JSON.")] = False,
    reading: Reading,
) -> None:
    """Add the new whole days to a running record.

    It is made for cron. --from and --warm-up count only when the record is begun.
    """
    from plantsim.reports.saving import save_record
    from plantsim.studies.daily.extending import Meters, extended
    from plantsim.studies.daily.record import locked, record_in
    from plantsim.studies.folder import end_state
    from plantsim.tables.readings import Choices

    if band is not None and not 1 <= band <= 100:
        raise InputError(
            f"--band {band:g} cannot be used.", "Give a per cent from 1 to 100, such as 15.", key="--band"
        )
    if measured is None and (meter or readings or decimal or meter_time_zone):
        raise InputError(
            "--meter, --readings, --decimal and --meter-time-zone describe a file of meter readings.",
            "Add --measured FILE.",
        )
    choices = Choices(readings, meter_time_zone, decimal=decimal)
    check(Output(out), design, *weather or (), reading.temp_air, measured, is_record=True)
    chosen = on_weather(design_from(design, changes), weather, reading)
    if any(Path(source).resolve() == out.resolve() for source in chosen.weather.source):
        raise InputError(
            f"--out {out} is the weather's folder.", "Give the record a folder of its own.", key="--out"
        )
    with locked(out):
        stored = record_in(out)
        record = extended(
            stored,
            chosen,
            state=end_state(begin.earlier) if begin.earlier and not stored.days else None,
            warm_up=begin.warm_up,
            meters=Meters(Path(measured), meter, choices) if measured else None,
            band=band and band / 100,
        )
        written = save_record(record, out) if stored.days else []
    deliver(record, Output(json=as_json), record.warnings)
    if written:
        tell(f"Wrote {', '.join(written)} to {out}")
