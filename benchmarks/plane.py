"""A year from the light on the array's plane alone, against the same year from GHI, DNI and DHI.

    python benchmarks/plane.py

Each is read from a file and run. Exits 1 if the first takes twice as long as the second, or longer.
"""

import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from timing import seconds

import plantsim

REPEATS = 15


def main() -> int:
    design = plantsim.load_design("pv-ro", {"array.tilt_deg": 30, "array.azimuth_deg": 180})
    year = plantsim.read_weather("greensboro")
    air = year.data[["temp_air", "wind_speed"]]
    on_plane = plantsim.simulate(design, year).hourly["poa_global_w_m2"].round(1)

    def run(path: Path, plane: str | None) -> None:
        plantsim.simulate(design, plantsim.read_weather(path, site=year.site, plane=plane))

    with tempfile.TemporaryDirectory() as folder:
        cases = [(Path(folder, "plane.csv"), "30,180"), (Path(folder, "level.csv"), None)]
        air.assign(poa_global=on_plane).to_csv(cases[0][0])
        air.join(year.data[["ghi", "dni", "dhi"]]).to_csv(cases[1][0])
        rounds = [[seconds(partial(run, *case), time.process_time) for case in cases] for _ in range(REPEATS)]
    plane, level = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"from the plane {plane:.3f} s  from GHI, DNI and DHI {level:.3f} s  ratio {plane / level:.2f}")
    return int(plane >= 2 * level)


if __name__ == "__main__":
    sys.exit(main())
