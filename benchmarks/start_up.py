"""How long the command takes to start, against importing the libraries that it stands on.

    python benchmarks/start_up.py

Exits 1 if `plantsim --help` takes longer than importing pandas, or `plantsim run` over 1.2 times as long
as importing pandas and numba. Once its code is cached, a run does without numba.
"""

import statistics
import subprocess
import sys

from timing import seconds

COMMANDS = {
    "import pandas": ["-c", "import pandas"],
    "plantsim --help": ["-m", "plantsim", "--help"],
    "import pandas, numba": ["-c", "import pandas, numba"],
    "plantsim run": ["-m", "plantsim", "run"],
}


def time_of(arguments: list[str]) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def main() -> int:
    # The first round warms the caches, and is dropped.
    rounds = [{name: time_of(arguments) for name, arguments in COMMANDS.items()} for _ in range(8)][1:]
    times = {name: statistics.median(each[name] for each in rounds) for name in COMMANDS}
    for name, taken in times.items():
        print(f"{name:22}{taken:5.2f} s")
    help_ratio = times["plantsim --help"] / times["import pandas"]
    run_ratio = times["plantsim run"] / times["import pandas, numba"]
    print(f"--help over pandas: {help_ratio:.2f}; run over pandas and numba: {run_ratio:.2f}")
    return int(help_ratio >= 1 or run_ratio > 1.2)


if __name__ == "__main__":
    sys.exit(main())
