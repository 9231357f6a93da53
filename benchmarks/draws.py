"""A draw of `lcpv-new` against SAM's solar water heater, side by side, with the weather in memory for both.

    python benchmarks/draws.py [NSRDB_FILE]

The default file is the Phoenix year in ../shared. Exits 1 if a ratio is below its bound.
"""

import functools
import statistics
import sys

from PySAM import Swh
from timing import load_year, seconds

import plantsim

ROUNDS, DRAWS = 11, 200
BOUNDS = {1: 8, 2: 14}  # by the number of workers


def main() -> int:
    sam = Swh.default("SolarWaterHeatingResidential")
    weather, design = plantsim.read_weather(load_year(sam)), plantsim.load_design("lcpv-new")
    is_missed = False
    for workers, bound in BOUNDS.items():
        ours = functools.partial(plantsim.simulate, design, weather, draws=DRAWS, workers=workers)
        # The two take turns, so that a busy spell slows both alike. The first round compiles, and is dropped.
        rounds = [
            (seconds(ours) / DRAWS, sum(seconds(sam.execute) for _ in range(10)) / 10)
            for _ in range(ROUNDS + 1)
        ][1:]
        ratio = statistics.median(theirs / own for own, theirs in rounds)
        taken = 1e3 * statistics.median(own for own, _ in rounds)
        print(f"{workers} of the cores: {taken:5.1f} ms a draw, {ratio:5.1f} times as fast as SAM")
        is_missed |= ratio < bound
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
