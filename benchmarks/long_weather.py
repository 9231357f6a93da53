"""Ten years of 5-minute weather (a million rows) against one year: time to read and run, and peak memory.

    python benchmarks/long_weather.py

Exits 1 if ten years take more than 12 times as long as one, or more than 1.5 GB.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from timing import peak_gb

import plantsim

YEARS = range(2011, 2021)
MAX_RATIO, MAX_GB = 12, 1.5
REPEATS = 3
NAMES = {
    "dni": "DNI",
    "ghi": "GHI",
    "dhi": "DHI",
    "temp_air": "Temperature",
    "temp_dew": "Dew Point",
    "relative_humidity": "Relative Humidity",
    "wind_speed": "Wind Speed",
    "pressure": "Pressure",
}
UNUSED_COLUMNS = 15  # which brings the width to that of a full download, 28 columns


def write_years(folder: Path) -> list[Path]:
    """Greensboro's typical year, interpolated to 5 minutes, as NSRDB downloads without 29 February."""
    hourly = plantsim.read_weather("greensboro").data
    hourly = hourly.assign(pressure=hourly["pressure"] / 100)
    times = pd.date_range("2011", "2012", freq="5min", inclusive="left")
    hours = np.arange(len(times)) / 12
    table = pd.DataFrame({"Month": times.month, "Day": times.day, "Hour": times.hour, "Minute": times.minute})
    for name, heading in NAMES.items():
        table[heading] = np.interp(hours, np.arange(len(hourly)) + 0.5, hourly[name]).round(1)
    table[[f"Other {number}" for number in range(UNUSED_COLUMNS)]] = 0.25
    header, *rows = table.to_csv(index=False).splitlines()
    site = "Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\nNSRDB,36.1,-79.95,-5,273,-5\n"
    for year in YEARS:
        text = "".join(f"{year},{row}\n" for row in rows)
        (folder / f"{year}.csv").write_text(f"{site}Year,{header}\n{text}")
        with (folder / "all.csv").open("a") as file:
            file.write((f"{site}Year,{header}\n" if year == YEARS[0] else "") + text)
    return [folder / f"{year}.csv" for year in YEARS]


def read_and_run(source: Path | list[Path]) -> tuple[float, float, int]:
    """Processor seconds to read and to run, and the number of rows."""
    start = time.process_time()
    weather = plantsim.read_weather(source)
    read = time.process_time()
    plantsim.simulate(plantsim.load_design("lcpv-new"), weather).summary  # noqa: B018
    return read - start, time.process_time() - read, len(weather.data)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        files = write_years(Path(folder))
        cases = {"one year": files[0], "ten files": files, "one file of ten years": Path(folder) / "all.csv"}
        read_and_run(files[0])  # imports and compiles
        rounds = [{name: read_and_run(source) for name, source in cases.items()} for _ in range(REPEATS)]
    middle = {
        name: sorted((each[name] for each in rounds), key=lambda r: r[0] + r[1])[REPEATS // 2]
        for name in cases
    }
    ratios = {name: sum(result[:2]) / sum(middle["one year"][:2]) for name, result in middle.items()}
    for name, (read, run, rows) in middle.items():
        print(f"{name:22} {rows:9,} rows  read {read:5.2f} s  run {run:5.2f} s  ratio {ratios[name]:4.1f}")
    peak = peak_gb()
    print(f"peak memory of the whole process: {peak:.2f} GB")
    return int(max(ratios.values()) > MAX_RATIO or peak > MAX_GB)


if __name__ == "__main__":
    sys.exit(main())
