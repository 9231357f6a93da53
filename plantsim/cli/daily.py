"""plantsim daily"""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from plantsim.base.errors import InputError
from plantsim.cli.options import (
    Changes,
    DecimalMark,
    DesignName,
    KindOfReadings,
    MeterColumns,
    MeterFile,
    MeterTimeZone,
    Output,
    Reading,
    Start,
    given,
)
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
            metavar="FILE|FOLDER",
            help="A file that grows, a folder of files, or open-meteo. Default: the design's own.",
        ),
    ] = None,
    measured: MeterFile = None,
    meter: MeterColumns = None,
    readings: KindOfReadings = None,
    decimal: DecimalMark = None,
    meter_time_zone: MeterTimeZone = None,
    band: Annotated[
        float | None,
        Option(metavar="PERCENT", help="Flag a day this far off, or a week half as far. Default: 15."),
    ] = None,
    fail_on_event: Annotated[
        bool, Option("--fail-on-event", help="Exit with 3 while an event is open.")
    ] = False,
    changes: Changes,
    begin: Start,
    as_json: Annotated[bool, Option("--json", help="Print the days that were added, as JSON.")] = False,
    reading: Reading,
) -> None:
    """Update a plant's daily report, and find faults.

    Adds the new whole days of the weather to the record in --out. With --measured, it compares the plant's
    meters with the expected production. --from and --warm-up apply only to a new record.
    """
    from plantsim.reports.saving import save_record
    from plantsim.studies.daily.extending import extended
    from plantsim.studies.daily.metering import Meters
    from plantsim.studies.daily.record import locked, record_in
    from plantsim.studies.folder import end_state
    from plantsim.tables.notes import quoted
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
        words = [
            design,
            *(word for each in weather or () for word in ("--weather", each)),
            "--measured",
            measured or "FILE",
        ]
        words += [word for each in meter or () for word in ("--meter", each)]
        of_meter = {"--readings": readings, "--decimal": decimal, "--meter-time-zone": meter_time_zone}
        words += [word for flag, value in of_meter.items() if value for word in (flag, value)]
        words += [word for each in changes.overlays or () for word in ("--with", each)]
        words += [word for each in changes.settings or () for word in ("--set", each)]
        for name, value in given(reading).items():
            values = [] if name in ("start", "days") else value if isinstance(value, list) else [value]
            words += [
                word
                for each in values
                for word in (f"--{name.replace('_', '-')}", *[str(each)] * (each is not True))
            ]
        record.inputs = " ".join(map(quoted, words))
        if fail_on_event and not stored.measured:
            record.warnings.append(
                "--fail-on-event has no effect, since the record has no meter. Add --measured FILE."
            )
        written = save_record(record, out) if stored.days else []
    deliver(record, Output(json=as_json), record.warnings)
    if written:
        tell(f"Wrote {', '.join(written)} to {out}")
    if fail_on_event and record.open_events:
        raise Exit(3)
