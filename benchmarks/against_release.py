"""This checkout against an earlier release, in turns: a year, a warm command, a first run and a sizing.

    python benchmarks/against_release.py [COMMIT]

The default is release 0.2.0. Exits 1 if a year takes over 1.03 times as long, which is about the noise of
the measurement, a warm `plantsim run` over a second longer, a first one over a fifth longer, or the
default `size` for the guesthouse over twice as long.
"""

import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from timing import seconds

ROOT = Path(__file__).resolve().parents[1]
DESIGNS = ("lcpv-new", "solar-heater", "pv-ro")
SIZE = ("size", "--with", "guesthouse", "--weather", "miami")
YEARS = """
import sys, time, plantsim
weather = plantsim.read_weather("miami")
for name in sys.stdin:
    design, start = plantsim.load_design(name.strip()), time.perf_counter()
    plantsim.simulate(design, weather)
    print(time.perf_counter() - start, flush=True)
"""


def place(folder: Path, cache: Path) -> dict:
    """Both versions keep their bytecode, as an installed package does."""
    own = {"PLANTSIM_CACHE_DIR": str(cache), "PYTHONPYCACHEPREFIX": str(cache.parent / "bytecode")}
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return {"cwd": folder, "env": environment | own}


def command(where: dict, *words: str, cold: bool = False) -> float:
    if cold:
        shutil.rmtree(where["env"]["PLANTSIM_CACHE_DIR"], ignore_errors=True)
    line = [sys.executable, "-m", "plantsim", *(words or ["run"])]
    return seconds(lambda: subprocess.run(line, check=True, capture_output=True, **where))


def year(process: subprocess.Popen, name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def in_turns(title: str, measure, sides, rounds: int) -> tuple[float, float]:
    """The median ratio and difference. The first round warms up, and is dropped."""
    pairs = [[measure(side) for side in sides] for _ in range(rounds + 1)][1:]
    old, new = map(statistics.median, zip(*pairs, strict=True))
    ratio = statistics.median(now / then for then, now in pairs)
    print(f"{title:28}{old:9.4f} s then{new:9.4f} s now   ratio {ratio:.2f}", flush=True)
    return ratio, new - old


def main(scratch: Path) -> int:
    archive = subprocess.check_output(["git", "archive", (sys.argv[1:] or ["5f942ea"])[0]], cwd=ROOT)
    tarfile.open(fileobj=io.BytesIO(archive)).extractall(scratch / "release", filter="data")  # noqa: SIM115
    sides = [place(scratch / "release", scratch / "then"), place(ROOT, scratch / "now")]
    first, _ = in_turns("First run", lambda side: command(side, cold=True), sides, 3)
    _, warm = in_turns("Warm run", command, sides, 9)
    in_turns("Warm run, a year in Miami", lambda side: command(side, "run", "--weather", "miami"), sides, 9)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    running = [subprocess.Popen([sys.executable, "-c", YEARS], **pipes, **side) for side in sides]
    years = [
        in_turns(f"A year of {name}", lambda each, n=name: year(each, n), running, 200) for name in DESIGNS
    ]
    for process in running:
        process.communicate()
    for side in sides:
        command(side, *SIZE, "--effort", "0.01")  # It compiles.
    then, now = (command(side, *SIZE) for side in sides)
    print(f"{'Sizing':28}{then:9.1f} s then{now:9.1f} s now   ratio {now / then:.2f}")
    return int(now > 2 * then or first > 1.2 or warm > 1 or max(ratio for ratio, _ in years) > 1.03)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder)))
