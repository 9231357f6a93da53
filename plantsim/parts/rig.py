"""The contract of a part that a log can drive, as on a test rig."""

from collections.abc import Collection
from typing import Any, ClassVar

from plantsim.base.units import Array
from plantsim.logs.rows import Measured, RigLog
from plantsim.tables.fields import LogSource
from plantsim.weather.record import Options


class Rig:
    """One part of one design, alone. `whole` says that the log is of a whole field.

    columns     The names that its log's columns may be given.
    fits        Says which keys act on it, to one who fits another.
    """

    columns: ClassVar[Collection[str]] = ()
    fits: ClassVar[str] = ""

    def __init__(self, design: Any, whole: bool) -> None:
        self.design, self.whole = design, whole

    def claims(self, source: LogSource, options: Options) -> bool:
        """Whether this log is plainly its own, and not the collector's."""
        return False

    def read(self, source: LogSource, options: Options) -> RigLog:
        raise NotImplementedError

    def run(self, log: RigLog) -> dict[Measured, Array]:
        """The mean of each output over each row."""
        raise NotImplementedError

    def warnings(self, log: RigLog) -> list[str]:
        """Of the model, under this log's conditions."""
        return []

    def other_size(self, larger: bool) -> tuple[str, str]:
        """What is modelled, and what to check, where the measured output is far `larger` or smaller."""
        raise NotImplementedError

    def finer_forms(self, fitted: Collection[str]) -> list[dict[str, float]]:
        """Changes to the form of its model that a calibration of these keys should try."""
        return []
