"""Weather that a kind of plant makes for itself."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import DAY, Array

if TYPE_CHECKING:
    from plantsim.weather import Weather

MOST_DAYS = 3660


def repeated_day(day: Mapping[str, Array | float], step: float, days: int, name: str, note: str) -> "Weather":
    """The same day over and over from 1 January 2001, at no site. A number holds all day."""
    import pandas as pd

    from plantsim.weather import Weather

    if days > MOST_DAYS:
        raise InputError(
            f"{name} repeats one day, at most {MOST_DAYS} times.",
            f"Use --days {MOST_DAYS} or fewer.",
            file=name,
        )
    rows = days * round(DAY / step)
    index = pd.date_range("2001-01-01", periods=rows, freq=pd.Timedelta(seconds=step))
    data = pd.DataFrame({column: np.resize(values, rows) for column, values in day.items()}, index=index)
    return Weather(data, name=name, format="built-in", notes=[note], step_seconds=step)
