"""The finished rows of a sweep, appended to a file so that an interrupted sweep can resume."""

import json
from contextlib import suppress
from pathlib import Path

from plantsim.base.errors import InputError
from plantsim.studies.workers import Rows


class Journal:
    """One line a batch. The file is named after the sweep, so another sweep in the folder leaves it alone."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.path = folder / f"sweep-{fingerprint[:16]}.partial.jsonl"

    def read(self) -> Rows:
        rows: Rows = {}
        with suppress(OSError), self.path.open("rb") as file:
            for line in file:
                with suppress(ValueError, AttributeError):  # A line that was cut short is simply run again.
                    rows |= {int(number): row for number, row in json.loads(line).items() if "error" in row}
        return rows

    def append(self, rows: Rows) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="ascii") as file:
                file.write("\n" + json.dumps(rows))
        except OSError as error:
            raise InputError(
                f"Cannot write to the folder {self.path.parent}: {error.strerror}.",
                "Choose a folder that can be written.",
            ) from error
