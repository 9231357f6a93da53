"""The time of a call of `plantsim daily` that adds a day to a ten-year record, over that for a one-year one.

    python benchmarks/daily_cost.py

Exits 1 if it takes over twice as long.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import plantsim

CALL = "daily solar-heater --weather station.csv --site 36.1,-79.95,-5 --measured meter.csv --out record"

year = plantsim.read_weather("greensboro").data[["dni", "ghi", "dhi", "temp_air"]]
log = pd.concat([year] * 11)
times = pd.date_range("2011-01-01", periods=12 * 8760, freq="h", name="time")
log.index = times[~((times.month == 2) & (times.day == 29))][: len(log)]
heat = np.tile(plantsim.simulate("solar-heater").daily["heat_collected_kwh"], 11)
meter = pd.Series(heat, log.index[::24].rename("date"), name="heat_collected_kwh")


def seconds(folder, days):
    log.iloc[: 24 * days].to_csv(Path(folder, "station.csv"))
    meter.iloc[:days].to_csv(Path(folder, "meter.csv"))
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "plantsim", *CALL.split()], cwd=folder, capture_output=True, check=True
    )
    return time.perf_counter() - start


with tempfile.TemporaryDirectory() as folder:
    early, late = (
        min([seconds(folder, days) for days in range(first, first + 4)][1:]) for first in (366, 3650)
    )
print(
    f"A call takes {early:.2f} s after one year and {late:.2f} s after ten: {late / early:.2f} times as long."
)
sys.exit(int(late > 2 * early))
