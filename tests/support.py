"""What many tests share."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

import plantsim

ROOT = Path(__file__).resolve().parent.parent


def shared_file(name):
    """A public data file kept outside the repository; the test is skipped where it is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip("other people's data, read from ../shared/data, is absent")
    return path


def assert_stated(entry, **measured):
    """The figures of an entry of plantsim/parts/accuracy.py are the measured ones, to their last digit."""
    for name, value in measured.items():
        digit = 10.0 ** -len(entry.figures[name].partition(".")[2])
        assert value == pytest.approx(entry[name], abs=digit / 2), f"{entry.model}: {name}"


# These undo what the changelog lists for the built-in designs.
_IDEAL = {"array.cell_absorptance": 1, "receiver.bond_m2k_w": 0, "receiver.wall_thickness_m": 0}
_IDEAL |= {"receiver.subcooled_boiling": False}
_OLD_PRICES = {"costs.pv_per_kw": 2900, "costs.battery_replacement_fraction": 1, "costs.ro_per_m3": 0}
_OLD_PRICES |= {"costs.brine_per_m3": 0, "battery.life_cycles": "auto", "battery.end_fraction": 1}
AS_RELEASED = dict.fromkeys(("lcpv-still", "lcpv-md"), _IDEAL | _OLD_PRICES) | {"solar-md": _OLD_PRICES}
AS_RELEASED["pv-ro"] = _OLD_PRICES | {"costs.array_per_m2": 580}

# The field of data/field-measured, from its certificate.
GRAZ_SITE = "47.047,15.436,1"
GRAZ = plantsim.load_design(
    "solar-heater",
    {
        "array": {"panels": 38, "rows": 4, "tilt_deg": 30, "ground_cover": 0.733, "soiling_fraction": 0},
        "datasheet": {"area_m2": 13.57, "eta0": 0.745, "kd": 0.93, "c1": 2.067, "c2": 0.009, "c5": 7313},
        "datasheet.kb": [1, 0.99, 0.97, 0.94, 0.90, 0.82, 0.65, 0.32],
    },
)

# Plants whose stores carry much from one day to the next.
STORING = {
    "still": ("lcpv-still", {}),
    "membranes": ("solar-md", {"tank.layers": 8}),
    "battery": (
        "pv-ro",
        {
            "demand": {"electricity_kwh_day": 8, "water_l_day": 600},
            "battery": {"kwh": 20, "start_fill": 0.5},
            "cistern": {"volume_l": 5000, "start_fill": 0.5},
            "grid.connected": False,
        },
    ),
}
SITE = "36.1,-79.95,-5"


def station(start="05-01", days=30):
    """A weather station's log: days of the Greensboro year, as those of 2023."""
    data = plantsim.read_weather("greensboro", start=start, days=days).data
    times = data.index.tz_localize(None).map(lambda time: time.replace(year=time.year + 33))
    return data[["dni", "ghi", "dhi", "temp_air", "wind_speed"]].set_axis(times.rename("time"))


_BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    """The system's browser. Without it a test skips, but in CI it fails."""
    missing = pytest.fail if os.environ.get("CI") else pytest.skip
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        missing("Chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_BROWSER_FLAGS)
