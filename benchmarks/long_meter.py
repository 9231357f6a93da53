"""Ten years of 5-minute meter readings (a million rows) against one year: time to read, and peak memory.

    python benchmarks/long_meter.py

Exits 1 if ten years take more than 12 times as long as one, or more than 1.5 GB.
"""

import logging
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import peak_gb, seconds

import plantsim
from plantsim.studies.metered import read_metered
from plantsim.tables.readings import Choices

MAX_RATIO, MAX_GB = 12, 1.5
REPEATS = 5


def write(folder: Path, years: int) -> dict[str, Path]:
    """A load on a clock with summer time, and an inverter's total that is logged by day and has false
    zeros."""
    times = pd.date_range("2011", str(2011 + years), freq="5min", inclusive="left", tz="Europe/Rome")
    chance, hours = np.random.default_rng(1), np.arange(len(times)) / 12
    load = pd.DataFrame({"Consumption (kW)": chance.gamma(2, 0.3, len(times)), "Status": "read"})
    load.set_axis(times.strftime("%d.%m.%Y %H:%M").rename("Time")).to_csv(
        folder / f"load-{years}.csv", sep=";", decimal=",", float_format="%.3f"
    )
    sun = np.sin((hours % 24 - 6) * np.pi / 12).clip(0) * chance.uniform(0.1, 0.4, len(times))
    total = pd.Series(
        np.where(chance.random(len(times)) < 1e-3, 0, 5000 + sun.cumsum()), times, name="Yield (kWh)"
    )
    total[np.abs(hours % 24 - 12) < 6.5].to_csv(folder / f"total-{years}.csv", float_format="%.3f")
    return {name: folder / f"{name}-{years}.csv" for name in ("load", "total")}


WORK = {
    "meter, on the load": lambda files: read_metered(files["load"], None, Choices()).describe(),
    "meter, on the total": lambda files: read_metered(files["total"], None, Choices()).describe(),
    "a design, with the load": lambda files: plantsim.load_design(
        "pv-module", {"demand.electricity_profile": files["load"]}
    ),
}


def main() -> int:
    logging.getLogger("plantsim").setLevel(logging.ERROR)
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        files = [write(Path(folder), years) for years in (1, 10)]
        for name, work in WORK.items():
            work(files[0])  # imports
            rounds = [
                [seconds(partial(work, each), time.process_time) for each in files] for _ in range(REPEATS)
            ]
            one, ten = (statistics.median(times) for times in zip(*rounds, strict=True))
            worst = max(worst, ten / one)
            print(f"{name:24} one year {one:5.2f} s  ten years {ten:5.2f} s  ratio {ten / one:4.1f}")
    print(f"peak memory of the whole process: {peak_gb():.2f} GB")
    return int(worst > MAX_RATIO or peak_gb() > MAX_GB)


if __name__ == "__main__":
    sys.exit(main())
