"""How a year's time grows with layers and effects, and the share of a sweep that holds the GIL.

    python benchmarks/engine.py

Exits 1 if doubling either from 10 to 20 takes more than 2.5 times as long.
"""

import statistics
import sys
import time

from timing import seconds

import plantsim
from plantsim.engine import wiring

ROUNDS, COUNTS = 9, (1, 5, 10, 20)


def growth(name: str, key: str, weather) -> float:
    designs = [plantsim.load_design(name, {key: count}) for count in COUNTS]
    rounds = [
        [seconds(lambda d=d: plantsim.simulate(d, weather)) for d in designs] for _ in range(ROUNDS + 1)
    ]
    ratios = [statistics.median(row[at] / row[0] for row in rounds[1:]) for at in range(len(COUNTS))]
    print(
        f"{name}, {key} = {COUNTS}: {', '.join(f'{ratio:.1f}' for ratio in ratios)} times as long as with 1"
    )
    return ratios[-1] / ratios[-2]


def held_share(weather) -> float:
    """All but the stepper holds the GIL."""
    stepper, free = wiring.run_rows, []

    def timed(*arguments):
        start, failed = time.perf_counter(), stepper(*arguments)
        free.append(time.perf_counter() - start)
        return failed

    wiring.run_rows = timed
    whole = seconds(
        lambda: plantsim.sweep("lcpv-new", weather, {"tank.volume_l": range(200, 400)}, workers=1)
    )
    return 1 - sum(free) / whole


def main() -> int:
    weather = plantsim.read_weather("miami")
    doubled = [growth("solar-heater", "tank.layers", weather), growth("lcpv-new", "still.effects", weather)]
    share = held_share(weather)
    print(
        f"A sweep holds the GIL {100 * share:.0f} % of the time: threads gain at most {1 / share:.1f} times."
    )
    return int(max(doubled) > 2.5)


if __name__ == "__main__":
    sys.exit(main())
