"""A year of lcpv-new with every key of a real receiver and one axis, against the ideal one.

    python benchmarks/receiver.py [FILE]

Exits 1 if it takes over a tenth longer.
"""

import statistics
import sys
from functools import partial

from timing import PHOENIX, seconds

import plantsim

REPEATS = 200
BUILT = {
    "array": {"cell_absorptance": 0.9, "tracking": "polar", "focal_length_m": 0.8},
    "receiver": {"bond_m2k_w": 1e-4, "wall_thickness_m": 0.002, "wall_w_mk": 200, "subcooled_boiling": True},
}


def main() -> int:
    weather = plantsim.read_weather((sys.argv[1:] or [PHOENIX if PHOENIX.is_file() else "miami"])[0])

    def ratio(title: str, is_new: bool) -> float:
        rounds = []
        for number in range(REPEATS + 1):
            own = {"receiver.loss_w_m2k": 0.5 + 1e-9 * number * is_new}
            designs = [plantsim.load_design("lcpv-new", keys | own) for keys in ({}, BUILT)]
            rounds.append([seconds(partial(plantsim.simulate, design, weather)) for design in designs])
        found = statistics.median(built / ideal for ideal, built in rounds[1:])
        print(f"{title:36} ratio {found:.2f}")
        return found

    return int(max(ratio("A receiver that has run before", False), ratio("One that has not", True)) > 1.1)


if __name__ == "__main__":
    sys.exit(main())
