"""A year of `pv-ro` with all its supply against PVWatts alone, with the weather in memory for both.

    python benchmarks/supply.py [NSRDB_FILE]

The default file is the Phoenix year in ../shared. Exits 1 if plantsim is not 5 times as fast, in CPU time.
"""

import functools
import statistics
import sys
import time

from PySAM import Pvwattsv8
from timing import load_year, seconds

import plantsim

ROUNDS = 15


def main() -> int:
    sam = Pvwattsv8.default("PVWattsNone")
    weather = plantsim.read_weather(load_year(sam))
    parts = {
        "battery.kwh": 20,
        "cistern.volume_l": 2000,
        "heater.store_l": 300,
        "generator.kw": 3,
        "array.panels": 40,
    }
    # A generator runs only with no grid, and a tariff is paid only with one.
    sites = {"clinic": ["clinic", "diesel", "time-of-use"], "guesthouse": ["guesthouse", "time-of-use"]}
    ratios = []
    for site, overlays in sites.items():
        design = plantsim.load_design("pv-ro", parts, overlays=overlays)
        runs = (functools.partial(plantsim.simulate, design, weather), sam.execute)
        # The two take turns, so that a busy spell slows both alike. The first round is dropped.
        rounds = [[seconds(work, time.process_time) for work in runs] for _ in range(ROUNDS + 1)][1:]
        ratios.append(statistics.median(theirs / ours for ours, theirs in rounds))
        ours, theirs = (1e3 * statistics.median(side) for side in zip(*rounds, strict=True))
        print(f"{site:11} pv-ro {ours:6.1f} ms, PVWatts {theirs:6.1f} ms: {ratios[-1]:5.1f} times as fast")
    return int(min(ratios) < 5)


if __name__ == "__main__":
    sys.exit(main())
