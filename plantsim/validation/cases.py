"""The list of validation cases."""

import importlib

import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.validation.check import Check, Checks

# Each case: its module here, which has `checks() -> list[Check]`, and what it compares with.
CASES = {
    "lcpv-old": (
        "lcpv_old",
        "Karimzadeh Kolamroudi (2016), tables 3, 5 and 6: receiver and tank, hour by hour, with five "
        "inputs fitted to those tables",
    ),
    "lcpv-new": (
        "lcpv_new",
        "The same thesis, tables 4, 7 and 8: claims for the new design, and their audit",
    ),
    "lcpv-plant": (
        "lcpv_plant",
        "Whole runs of the concentrator: the thesis's two days, a cooling tank and a steady still",
    ),
    "pv-module": ("pv_module", "A worksheet's Newton solution of the single diode, from a datasheet"),
    "pv-year": ("pv_year", "A year of two modules, against a chain of pvlib's functions"),
    "pvt-example": ("pvt_example", "MathWorks's hybrid solar panel example: its glass and its three days"),
    "pvt-datasheet": ("pvt_datasheet", "A steady run of a rated collector, against the equation of ISO 9806"),
    "pv-teg": ("pv_teg", "Dayaramani and Zhao: the cell, the thermoelectric module and their hybrid"),
    "solar-still": ("solar_still", "A passive still in steady light, against Dunkle's evaporation"),
}


def run_cases(case: str | None = None) -> list[Check]:
    """The checks of one case, of all whose names begin with it (`lcpv`), or of all."""
    names = [case] if case in CASES else [name for name in CASES if name.startswith(case or "")]
    if not names:
        raise InputError(
            f"'{case}' is not a validation case.{suggestion(str(case), CASES)} Cases: {', '.join(CASES)}."
        )
    modules = [importlib.import_module(f"plantsim.validation.{CASES[name][0]}") for name in names]
    return [check for module in modules for check in module.checks()]


def validate(case: str | None = None) -> pd.DataFrame:
    """Set published and measured values beside those of the models.

    case: one case, such as "lcpv-old", or several, as "lcpv". By default, all of them.

    Returns a DataFrame with one row for each check, and its `status`.

    >>> statuses = plantsim.validate("lcpv-old")["status"].value_counts()
    """
    checks = run_cases(case)
    table = pd.DataFrame([check.as_row() for check in checks])
    table.attrs["checks"] = Checks(checks)
    return table
