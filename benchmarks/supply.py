"""A year of `pv-ro` with a battery against PVWatts alone, side by side, with the weather in memory for both.

    python benchmarks/supply.py [NSRDB_FILE]

The default file is the Phoenix year in ../shared. Exits 1 if plantsim is not 5 times as fast, in CPU time.
"""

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
    design = plantsim.load_design("pv-ro", {"battery.kwh": 20, "cistern.volume_l": 2000}, overlays="clinic")
    runs = (lambda: plantsim.simulate(design, weather).summary, sam.execute)
    for name, clock in (("wall", time.perf_counter), ("CPU", time.process_time)):
        # The two take turns, so that a busy spell slows both alike. The first round is dropped.
        rounds = [[seconds(work, clock) for work in runs] for _ in range(ROUNDS + 1)][1:]
        ratio = statistics.median(theirs / ours for ours, theirs in rounds)
        ours, theirs = (1e3 * statistics.median(side) for side in zip(*rounds, strict=True))
        print(f"{name:5} pv-ro {ours:6.1f} ms, PVWatts {theirs:6.1f} ms: {ratio:5.1f} times as fast")
    return int(ratio < 5)


if __name__ == "__main__":
    sys.exit(main())
