"""One made-up household and one made-up solar plant, and reading a file as `plantsim meter` does."""

import numpy as np
import pandas as pd
import pytest

from plantsim.studies.metered import read_metered
from plantsim.tables.readings import Choices


class Made:
    DAY = (3, 2, 2, 2, 3, 4, 9, 11, 6, 5, 4, 5, 7, 5, 4, 4, 6, 10, 16, 21, 14, 9, 6, 4)  # tenths of a kWh
    YIELDS = (12.0, 30.0, 7.0, 25.0, 18.0, 27.0)  # kWh a day

    def load(self, days=8, minutes=60, start="2023-02-13"):
        """kWh in each row, by its start. No two days are alike."""
        times = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min", name="time")
        tenths = np.array(self.DAY)[times.hour] + times.day % 4 + (times.hour * times.day) % 3
        return pd.Series(tenths / 10 * minutes / 60, times)

    def solar(self, minutes=15, start="2023-05-08"):
        """Likewise, from 05:00 to 19:00."""
        rows = 1440 // minutes
        times = pd.date_range(start, periods=len(self.YIELDS) * rows, freq=f"{minutes}min", name="time")
        so_far = (1 - np.cos(np.pi * np.clip((np.arange(rows + 1) * minutes / 60 - 5) / 14, 0, 1))) / 2
        return pd.Series(np.outer(self.YIELDS, np.diff(so_far)).ravel(), times)

    @staticmethod
    def total(amounts, first=7000.0):
        """The running total at each row's start, and at the end."""
        end = amounts.index[-1] + (amounts.index[1] - amounts.index[0])
        times = amounts.index.append(pd.DatetimeIndex([end], name="time"))
        return pd.Series(first + np.concatenate(([0], amounts.cumsum())), times)


@pytest.fixture(scope="session")
def made():
    return Made()


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Takes text, bytes, or a Series with its heading."""
    path = tmp_path_factory.mktemp("meter") / "meter.csv"

    def read(content, heading="use (kWh)", column=None, **choices):
        if isinstance(content, pd.Series):
            content = content.rename(heading).to_csv(float_format="%.10g")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_metered(path, column, Choices(**choices))

    return read
