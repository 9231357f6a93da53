"""The worksheet "PV generator model": Newton's solution for the AE195SMM6-36 at 25 °C and 200 W/m²."""

from plantsim.studies.operating_point import point
from plantsim.validation.check import Check

CASE = "pv-module"
TOLERANCE = 1e-7  # relative: the worksheet computes with ten digits
PRINTED = (
    ("v_oc", "Open-circuit voltage", 22.7813780047, "V"),
    ("saturation_current_a", "Saturation current", 3.93556604e-11, "A"),
)


def checks() -> list[Check]:
    ours = point(CASE, irradiance=200, temp_cell=25)
    return [
        Check(CASE, label, value, ours[name], TOLERANCE * value, unit) for name, label, value, unit in PRINTED
    ]
