"""The time of `size` for each design, and its answer against a search that is ten times as long.

    python benchmarks/sizing.py [--long] [--weather FILE] [--needs NAME] [DESIGN ...]

The default file is the Almería year in ../shared. --long also searches with ten times the effort, and with
new seeds until that has taken ten times as long. It exits 1 if that gains more than 1 %.
"""

import argparse
import sys
import time
from functools import partial
from pathlib import Path

import plantsim
from plantsim.studies.sizing import DEFAULT_DESIGNS

ALMERIA = Path(__file__).resolve().parents[2] / "shared" / "data" / "weather" / "sam_almeria_bom.csv"
REQUIRED = {"guesthouse": (), "clinic": ("days_short_of_water<=0", "unmet_kwh<=50")}


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    return work(), time.perf_counter() - wall, time.process_time() - cpu


def cost_of(name, weather, needs, **options):
    """The least cost, or None if the requirements are not met."""
    sizing = plantsim.size(name, weather, overlays=needs, require=REQUIRED[needs], workers=1, **options)
    [row] = [row for row in sizing.summaries if row["design"] == name]
    return row["lifetime_cost"] if row["feasible"] else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=DEFAULT_DESIGNS)
    parser.add_argument("--long", action="store_true")
    parser.add_argument("--weather", default=ALMERIA)
    parser.add_argument("--needs", choices=REQUIRED)
    given, failed = parser.parse_args(), False
    weather = plantsim.read_weather(given.weather)
    for needs in [given.needs] if given.needs else REQUIRED:
        for name in given.designs:
            plantsim.size(name, weather, overlays=needs, effort=0.01)  # It compiles.
            cost, wall, cpu = timed(partial(cost_of, name, weather, needs))
            line = f"{needs:11}{name:13}{cost or 0:9,.0f}{wall:7.1f} s"
            if given.long:
                found, longer = [], 0.0
                while longer < 10 * cpu:
                    each, _, taken = timed(
                        partial(cost_of, name, weather, needs, effort=10, seed=len(found) + 1)
                    )
                    found, longer = [*found, each], longer + taken
                best = min(filter(None, found), default=None)
                gain = cost / best - 1 if cost and best else float((cost is None) != (best is None))
                line += f"; {longer / cpu:4.1f} times as long gives {best or 0:9,.0f}, {100 * gain:+.2f} %"
                failed |= gain > 0.01
            print(line + ("" if cost else " (misses a requirement)"), flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
