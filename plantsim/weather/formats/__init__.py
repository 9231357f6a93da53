"""The readers. Each gives a WeatherRecord of what a file says, and repairs nothing."""

import os

from plantsim.tables.cells import Sheet, files_in, sheets_of
from plantsim.tables.notes import Log
from plantsim.weather.formats.columns import find_header, no_header
from plantsim.weather.formats.epw import read_epw
from plantsim.weather.formats.headed import read_headed
from plantsim.weather.formats.json_answers import as_table
from plantsim.weather.formats.tmy2 import read_tmy2
from plantsim.weather.record import Options, WeatherRecord


def read_file(path: str | os.PathLike[str], options: Options) -> list[tuple[WeatherRecord, Log]]:
    """Read a file in the format that its content shows. An archive gives each of its files with weather."""
    found, others = [], []
    for name, content in files_in(path):
        log, sheets = Log(), sheets_of(name, content)
        if record := first_with_weather(sheets, options, log):
            found.append((record, log))
        else:
            others.append(sheets)
    if not found:
        raise no_header(others[0], options.column)
    for sheets in others:
        found[0][1].note(f"{sheets[0].name} holds no weather, and is passed over.")
    return found


def first_with_weather(sheets: list[Sheet], options: Options, log: Log) -> WeatherRecord | None:
    for place, sheet in enumerate(map(as_table, sheets)):
        record = read_tmy2(sheet, options, log) or read_epw(sheet, options, log)
        if record := record or read_headed(sheet, options, log):
            for other in sheets[place + 1 :]:
                if find_header(other):
                    log.warn(f"Only {sheet.name} was read, though {other.name} holds weather too.")
            return record
    return None
