"""What the benchmarks share."""

import sys
import time
from pathlib import Path

PHOENIX = Path(__file__).resolve().parents[2] / "shared" / "data" / "weather" / "psm3_tmy_phoenix.csv"


def seconds(work, clock=time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def peak_gb() -> float:
    """The most memory that this process has held."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e9 / 1024
    )


def load_year(sam) -> Path:
    """Give one of SAM's models the year named on the command line, and return its file."""
    from PySAM.ResourceTools import SAM_CSV_to_solar_data

    path = Path(sys.argv[1]) if len(sys.argv) > 1 else PHOENIX
    if not path.is_file():
        sys.exit(f"{path} is absent. Name an hourly NSRDB year: python {sys.argv[0]} FILE")
    sam.SolarResource.solar_resource_data = SAM_CSV_to_solar_data(str(path))
    return path
