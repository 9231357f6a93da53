"""Checking a file's clock against the sun."""

import numpy as np

from plantsim.base.units import DAY, HOUR, Array, Whole
from plantsim.tables.notes import Log
from plantsim.weather.site import Site
from plantsim.weather.sun import DEGREES_PER_SECOND, SunPath

TOLERANCE_MINUTES = 15.0
_LIT = 2.0  # W/m²: more than a sensor reads at night
_SAMPLE = 1500  # rows of daylight used in the fit


def check_clock(
    site: Site, instants: Array, step: float, columns: dict[str, Array], applied: float, log: Log
) -> float | None:
    """The minutes to add to the stamps so that they agree with the sun, or None if the data cannot tell.

    `columns` must hold only irradiance that the file gave. `applied` is the shift that the user has made.
    """
    fit = _from_closure(site, instants, step, columns, log) or _from_daylight(site, instants, step, columns)
    if fit is None:
        return None
    minutes, tolerance = fit
    if abs(minutes) > tolerance:
        remedy = 30 * round((minutes + applied) / 30)
        if abs(remedy - minutes - applied) > 7:
            remedy = round(minutes + applied)
        log.warn(
            f"The stamps disagree with the sun: the light fits a clock shift of {minutes:+.0f} minutes. "
            f"Check --site, --time-zone and --stamps, or apply the shift with --shift-minutes {remedy}."
        )
    return round(minutes, 1) + 0.0


def check_noon(middles: Whole, columns: dict[str, Array], log: Log) -> None:
    """Without a site, check only that the light falls by day. `middles` are on the local clock."""
    if not columns or np.ptp(middles) < 0.9 * DAY:
        return
    lit = np.max(list(columns.values()), axis=0) > _LIT
    direction = np.exp(2j * np.pi * (middles[lit] % DAY) / DAY).sum()
    hour = np.angle(direction) % (2 * np.pi) * 12 / np.pi
    if abs(direction) > 0.15 * len(lit) and abs(hour - 12) > 3.5:
        log.warn(
            f"The daylight is centred on {hour:.0f}:00, so the stamps may not be local time. "
            "If they are in UTC, give --site and --time-zone UTC."
        )


def _from_closure(
    site: Site, instants: Array, step: float, columns: dict[str, Array], log: Log
) -> tuple[float, float] | None:
    """Fit ghi = dhi + dni cos(zenith), which holds under any sky."""
    if (
        not {"dni", "ghi", "dhi"} <= columns.keys()
        or len(rows := np.flatnonzero(columns["dni"] > 50)) * step < 5 * HOUR
    ):
        return None
    rows = np.sort(np.random.default_rng(0).permutation(rows)[:_SAMPLE])
    dni, beam = columns["dni"][rows], columns["ghi"][rows] - columns["dhi"][rows]
    path = SunPath(site, instants[rows])

    def error(minutes: float) -> float:
        height = np.sin(np.radians(path.elevation(path.sunlit(step, minutes * 60)[0]))).clip(min=0)
        return float(np.sqrt(np.mean((beam - dni * height) ** 2)))

    best = 0.0
    for reach, spacing in ((720, 60), (50, 10), (8, 1)):
        best = min(
            best + np.arange(-reach, reach + 1, spacing), key=lambda minutes: (error(minutes), abs(minutes))
        )
    if error(best) > 0.1 * dni.mean():
        if error(best) > 0.2 * dni.mean():
            log.warn(
                f"ghi differs from dhi + dni × cos(zenith) by {error(best):.0f} W/m² (RMS in sunshine) at "
                "any clock shift. Check the site's latitude, and that the columns are what their names say."
            )
        return None
    clearly_better = error(best) < 0.8 * error(0)
    return float(best), TOLERANCE_MINUTES if clearly_better else np.inf


def _from_daylight(
    site: Site, instants: Array, step: float, columns: dict[str, Array]
) -> tuple[float, float] | None:
    """Take the middle of the hours of light for solar noon."""
    per_day = round(DAY / step)
    count = len(instants) // per_day * per_day
    if not columns or not count:
        return None
    lit = np.max([values[:count] for values in columns.values()], axis=0) > _LIT
    path = SunPath(site, instants[:count])
    direction = np.exp(1j * np.radians(path.hour_angle[lit])).sum()
    if abs(direction) < 0.03 * count:  # light or dark around the clock
        return None
    minutes = -np.degrees(np.angle(direction)) / DEGREES_PER_SECOND / 60
    # Rows fix sunrise and sunset only to within a step; the seasons move them through it.
    tolerance = TOLERANCE_MINUTES + step / 120 * min(1, 30 * per_day / count)
    if columns.keys() <= {"dni", "bhi"}:
        # Fog or cloud moves the middle of the beam's hours, but cannot put a beam in the night.
        in_the_dark = [(lit & (path.sunlit(step, shift)[1] == 0)).sum() for shift in (0, minutes * 60)]
        if in_the_dark[0] <= 2 * in_the_dark[1] + 0.05 * count / per_day:
            return None if abs(minutes) > tolerance else (float(minutes), tolerance)
    return float(minutes), tolerance
