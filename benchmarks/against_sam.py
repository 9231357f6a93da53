"""plantsim against SAM's solar water heater, side by side, with one year of weather in memory for both.

    python benchmarks/against_sam.py [NSRDB_FILE]

The default file is the Phoenix year in ../shared. Exits 1 if a ratio is below its bound.
"""

import statistics
import sys

import numpy as np
from PySAM import Swh
from timing import load_year, seconds

import plantsim

ROUNDS = 15
SWEEP = "sweep of 500, per design, two cores"
BOUNDS = {"lcpv-new": 5, "solar-heater": 3, "lcpv-md": 3, SWEEP: 5}
GRID = {"loop.flow_l_h": np.linspace(300, 1100, 25), "tank.volume_l": np.linspace(150, 1000, 20)}


def main() -> int:
    sam = Swh.default("SolarWaterHeatingResidential")
    path = load_year(sam)
    weather = plantsim.read_weather(path)
    lcpv, pvt = plantsim.load_design("lcpv-new"), plantsim.load_design("pvt-home")
    heater, membranes = plantsim.load_design("solar-heater"), plantsim.load_design("lcpv-md")
    others = iter([plantsim.load_design(lcpv, {"loop.flow_l_h": 909 + at}) for at in range(ROUNDS + 1)])
    # Each is dropped once used. Kept, their suns' positions would grow the heap in the time of another run.
    fresh = [plantsim.read_weather(path) for _ in range(ROUNDS + 1)]
    runs = {
        "PySAM.Swh.execute": sam.execute,
        "lcpv-new": lambda: plantsim.simulate(lcpv, weather).summary,
        "lcpv-new, a receiver not run before": lambda: plantsim.simulate(next(others), weather).summary,
        "solar-heater": lambda: plantsim.simulate(heater, weather).summary,
        "lcpv-md": lambda: plantsim.simulate(membranes, weather).summary,
        "pvt-home": lambda: plantsim.simulate(pvt, weather).summary,
        "pvt-home, first run on this weather": lambda: plantsim.simulate(pvt, fresh.pop()).summary,
    }
    # The runs take turns, so that a busy spell slows all alike. The first round compiles, and is dropped.
    rounds = [{name: seconds(work) for name, work in runs.items()} for _ in range(ROUNDS + 1)][1:]
    pairs = {name: [(each[name], each["PySAM.Swh.execute"]) for each in rounds] for name in runs}
    pairs[SWEEP] = [
        (
            seconds(lambda: plantsim.sweep(lcpv, weather, GRID, workers=2)) / 500,
            statistics.median(seconds(sam.execute) for _ in range(5)),
        )
        for _ in range(5)
    ]
    ratios = {name: statistics.median(theirs / ours for ours, theirs in each) for name, each in pairs.items()}
    for name, each in pairs.items():
        taken = statistics.median(ours for ours, _ in each)
        print(f"{name:38}{1e3 * taken:7.1f} ms {ratios[name]:6.1f} times as fast as SAM")
    return int(any(ratios[name] < bound for name, bound in BOUNDS.items()))


if __name__ == "__main__":
    sys.exit(main())
