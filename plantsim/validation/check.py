"""One figure of ours beside one from outside."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Check:
    """`tolerance` is absolute, in `unit`. A check with a `reason` is a known difference and has none.

    Checks of one `series`, such as an hourly column of a table, are drawn as a line against `position`.
    """

    case: str
    quantity: str
    reference: float
    value: float
    tolerance: float | None
    unit: str = ""
    reason: str = ""
    series: str = ""
    position: str = ""

    @property
    def status(self) -> str:
        if self.reason:
            return "known-difference"
        return (
            "pass"
            if self.tolerance is not None and abs(self.value - self.reference) <= self.tolerance
            else "fail"
        )

    def as_row(self) -> dict[str, Any]:
        row = {
            "case": self.case,
            "quantity": self.quantity,
            "reference": float(self.reference),
            "value": float(self.value),
            "tolerance": self.tolerance,
            "status": self.status,
            "unit": self.unit,
        }
        return row | ({"reason": self.reason} if self.reason else {})


class Checks(tuple[Check, ...]):
    """The checks behind a table of `validate`. They are kept in `table.attrs["checks"]`, for its report."""

    def __deepcopy__(self, _: Any) -> "Checks":
        return self  # pandas copies `attrs` deeply at every operation.
