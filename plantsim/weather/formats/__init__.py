"""The readers. Each gives a Record of what a file says, and repairs nothing."""

import os

from plantsim.base.table_cells import open_sheets
from plantsim.weather.formats.columns import find_header, no_header
from plantsim.weather.formats.epw import read_epw
from plantsim.weather.formats.frame import read_pvgis_json
from plantsim.weather.formats.headed import read_headed
from plantsim.weather.formats.tmy2 import read_tmy2
from plantsim.weather.record import Log, Options, Record


def read_file(path: str | os.PathLike[str], options: Options, log: Log) -> Record:
    """Read a file in the format that its content shows. Of a workbook, the first sheet with weather."""
    sheets = open_sheets(path)
    for sheet in sheets:
        record = read_pvgis_json(sheet, options, log) or read_tmy2(sheet, options, log)
        record = record or read_epw(sheet, options, log)
        if record is None and (header := find_header(sheet)):
            record = read_headed(sheet, header, options, log)
        if record:
            for other in sheets[sheets.index(sheet) + 1 :]:
                if find_header(other):
                    log.warn(f"Only {sheet.name} was read, though {other.name} holds weather too.")
            return record
    raise no_header(sheets)
