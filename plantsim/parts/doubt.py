"""The keys whose true values are not known, and between which values they probably lie."""

from typing import Literal, NamedTuple

SD = 1.2816  # standard deviations from the median to the 90th percentile
Source = Literal["published", "measured", "assumed", "yours"]


class Doubt(NamedTuple):
    """The 10th and the 90th percentile of a key. "measured" ones follow our errors against measurements."""

    key: str
    low: float
    high: float
    source: Source = "assumed"
    now: float | None = None  # what "auto" stands for


def times(key: str, value: float | None, low: float, high: float, source: Source = "assumed") -> list[Doubt]:
    """Between two multiples of its value. A key that is 0 or "auto" has none."""
    return [Doubt(key, low * value, high * value, source, value)] if value else []
