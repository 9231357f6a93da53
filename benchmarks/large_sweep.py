"""A sweep of 10,000 design-years against one of 1,000: time and peak memory.

    python benchmarks/large_sweep.py

Exits 1 if ten times the designs take more than 12 times as long, or more than 1 GB.
"""

import resource
import sys
import time

import numpy as np

import plantsim


def seconds(weather: plantsim.Weather, tanks: int) -> float:
    grid = {"loop.flow_l_h": np.linspace(300, 1100, 100), "tank.volume_l": np.linspace(150, 1000, tanks)}
    start = time.perf_counter()
    table = plantsim.sweep("lcpv-new", weather, grid)
    assert table["error"].isna().all()
    return time.perf_counter() - start


def main() -> int:
    weather = plantsim.read_weather("miami")
    plantsim.simulate("lcpv-new", weather)  # compiles
    small, large = seconds(weather, 10), seconds(weather, 100)
    peak = (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    )
    print(f"1,000 designs {small:.1f} s, 10,000 designs {large:.1f} s: ratio {large / small:.1f}")
    print(f"peak memory of the whole process: {peak:.2f} GB")
    return int(large > 12 * small or peak > 1)


if __name__ == "__main__":
    sys.exit(main())
