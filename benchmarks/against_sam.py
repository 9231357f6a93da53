"""plantsim against SAM's solar water heater, side by side, with one year of weather in memory for both.

    python benchmarks/against_sam.py [NSRDB_FILE]

The default file is the Phoenix year in ../shared. Exits 1 if `lcpv-new` is not 3 times as fast as SAM on
one core, or a sweep of 500 designs not 5 times as fast per design on two.
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
from PySAM import Swh
from PySAM.ResourceTools import SAM_CSV_to_solar_data

import plantsim

PHOENIX = Path(__file__).resolve().parents[2] / "shared" / "data" / "weather" / "psm3_tmy_phoenix.csv"
ROUNDS = 15
GRID = {"loop.flow_l_h": np.linspace(300, 1100, 25), "tank.volume_l": np.linspace(150, 1000, 20)}


def seconds(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> int:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else PHOENIX
    if not path.is_file():
        sys.exit(f"{path} is absent. Name an hourly NSRDB year: python benchmarks/against_sam.py FILE")
    sam = Swh.default("SolarWaterHeatingResidential")
    sam.SolarResource.solar_resource_data = SAM_CSV_to_solar_data(str(path))
    weather = plantsim.read_weather(path)
    lcpv, pvt = plantsim.load_design("lcpv-new"), plantsim.load_design("pvt-home")
    fresh = iter([plantsim.read_weather(path) for _ in range(ROUNDS + 1)])
    runs = {
        "PySAM.Swh.execute": sam.execute,
        "lcpv-new": lambda: plantsim.simulate(lcpv, weather).summary,
        "pvt-home": lambda: plantsim.simulate(pvt, weather).summary,
        "pvt-home, first run on this weather": lambda: plantsim.simulate(pvt, next(fresh)).summary,
    }
    # The runs take turns, so that a busy spell slows all alike. The first round compiles, and is dropped.
    rounds = [{name: seconds(work) for name, work in runs.items()} for _ in range(ROUNDS + 1)][1:]
    pairs = {name: [(each[name], each["PySAM.Swh.execute"]) for each in rounds] for name in runs}
    pairs["sweep of 500, per design, two cores"] = [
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
    return int(ratios["lcpv-new"] < 3 or ratios["sweep of 500, per design, two cores"] < 5)


if __name__ == "__main__":
    sys.exit(main())
