"""Light that was measured on a tilted plane, and the horizontal light that would give it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Array
from plantsim.physics.surroundings import DEFAULT_ALBEDO
from plantsim.tables.numbers import to_number

SAME_PLANE = 2.0  # degrees between two planes that count as one; assumed
_CLEAREST = 0.82  # of the light above the air. Above 0.8, Erbs's rule no longer changes.
_GRAZING = 0.1  # Under this cosine, the beam on a plane says little of the beam itself.
_LOWEST = 0.01745  # cos 89°, as in pvlib's Hay and Davies model

Facing = tuple[float, float]  # tilt, and azimuth from north, in degrees


class SensorPlane(NamedTuple):
    """The plane of `poa_global`. With `is_alone`, the weather's horizontal light was worked out from it."""

    tilt: float
    azimuth: float
    is_alone: bool = False

    def __str__(self) -> str:
        return f"tilt {self.tilt:g}°, azimuth {self.azimuth:g}°"

    def holds(self, facing: Facing | None) -> bool:
        """Whether a collector lies in it. None is one that tracks the sun."""
        if facing is None:
            return False
        from pvlib.irradiance import aoi

        return bool(aoi(self.tilt, self.azimuth, *facing) <= SAME_PLANE)


def as_facing(given: object) -> Facing | None:
    """From "TILT,AZIMUTH" or a pair of numbers."""
    if given is None:
        return None
    text = str(given).replace("°", "")
    parts = given if isinstance(given, list | tuple) else text.split(";" if ";" in text else ",")
    numbers = [to_number(str(part)) for part in parts]
    tilt, azimuth = numbers if len(numbers) == 2 else (None, None)
    if tilt is None or azimuth is None or not (0 <= tilt <= 90 and 0 <= azimuth <= 360):
        raise InputError(
            f"--plane '{printable(given)}' cannot be used.",
            "Write TILT,AZIMUTH in degrees: a tilt from 0 to 90, and an azimuth from 0 to 360, where north "
            "is 0 and south is 180. For example, --plane 30,180.",
            key="--plane",
        )
    return tilt, azimuth


def plane_warnings(plane: SensorPlane, facings: Iterable[Facing | None]) -> Iterator[str]:
    """For the collectors that do not lie in the plane of the sensor."""
    for facing in dict.fromkeys(each for each in facings if not plane.holds(each)):
        what = (
            "This collector is not in it" if facing is None else f"The panels are at {SensorPlane(*facing)}"
        )
        then = (
            "Its light was transposed back to the horizontal and on from there, which is an estimate: a "
            "year's direct light may be out by 20 %"
            if plane.is_alone
            else "So that sensor is not used, and the light comes from the weather's other columns"
        )
        remedy = " If they share a plane, give both the same tilt and azimuth." * (facing is not None)
        yield f"The weather's sensor is on a plane of {plane}. {what}. {then}.{remedy}"


def split_of(
    total: Array,
    cosine: Array,
    zenith: Array,
    top: Array,
    tilt: float,
    *,
    circumsolar: bool,
    clearest: float = 1.0,
) -> tuple[Array, Array]:
    """DNI and DHI of the global horizontal light that, split by Erbs's rule, gives a plane this `total`.

    Erbs, Klein and Duffie (1982), Solar Energy 28, 293–302. `cosine` is that of the angle of incidence, and
    `top` the DNI above the air. The search goes up to the `clearest` share of that light.
    """
    from pvlib.irradiance import erbs

    height = np.maximum(np.cos(np.radians(zenith)), 0.0)
    low, high = np.zeros(len(zenith)), clearest * top * height
    for _ in range(12):
        ghi = (low + high) / 2
        split = erbs(ghi, zenith, 91)  # the sun is at its mean distance on that day
        dni, dhi = np.asarray(split["dni"]), np.asarray(split["dhi"])
        of_dni, of_dhi = _shares(dni / top * circumsolar, cosine, height, tilt)
        too_much = of_dni * dni + of_dhi * dhi > total
        low, high = np.where(too_much, low, ghi), np.where(too_much, ghi, high)
    return dni, dhi


def horizontal_from(
    plane: SensorPlane, total: Array, sun: dict[str, Array], beam: Array | None, dni: Array | None
) -> dict[str, Array]:
    """ghi, dni and dhi from the `total` on a plane. The `beam` on that plane, or DNI, replaces the split.

    `sun` has the columns of `Weather.sun`, and each row's `day`, counted from 0.
    """
    from pvlib.irradiance import aoi_projection

    lit = np.flatnonzero(total > 0)
    zenith, bearing, top = (sun[name][lit] for name in ("apparent_zenith", "azimuth", "dni_extra"))
    cosine = np.maximum(aoi_projection(plane.tilt, plane.azimuth, zenith, bearing), 0.0)
    height = np.maximum(np.cos(np.radians(zenith)), 0.0)
    direct, _ = split_of(total[lit], cosine, zenith, top, plane.tilt, circumsolar=True, clearest=_CLEAREST)
    if dni is not None:
        direct = dni[lit]
    else:
        direct = direct if beam is None else (beam[lit] / np.maximum(cosine, _GRAZING)).clip(0, top)
        direct = _with_unseen(direct, cosine, zenith, top, sun["day"][lit].astype(np.intp))
        direct = np.minimum(
            direct, total[lit] / np.maximum(_shares(direct * 0, cosine, height, plane.tilt)[0], 1e-9)
        )
    # The diffuse light is the rest, so the plane gets back what it measured.
    of_dni, of_dhi = _shares(np.minimum(direct / top, 0.9), cosine, height, plane.tilt)
    found = np.zeros((3, len(total)))
    diffuse = np.maximum(total[lit] - of_dni * direct, 0.0) / of_dhi
    found[:, lit] = diffuse + direct * height, direct, diffuse
    return dict(zip(("ghi", "dni", "dhi"), found, strict=True))


def _with_unseen(dni: Array, cosine: Array, zenith: Array, top: Array, day: NDArray[np.intp]) -> Array:
    """Where the plane cannot see the beam, it is as near to a clear sky's as in the rest of that day.

    The clear sky is Meinel and Meinel's (1976): 0.7 to the power of the air mass to the power of 0.678.
    """
    from pvlib.atmosphere import get_relative_airmass

    clear = np.nan_to_num(top * 0.7 ** (get_relative_airmass(zenith) ** 0.678))
    seen = cosine > _GRAZING
    found, possible = (np.bincount(day, values * seen)[day] for values in (dni, clear))
    return np.where(seen, dni, clear * np.minimum(found / np.maximum(possible, 1.0), 1.3))


def _shares(around_sun: Array, cosine: Array, height: Array, tilt: float) -> tuple[Array, Array]:
    """What a plane gets of each W/m² of DNI and of DHI, with that share of the sky's light from around the
    sun."""
    from pvlib.irradiance import get_ground_diffuse, isotropic

    ground = get_ground_diffuse(tilt, 1.0, DEFAULT_ALBEDO)
    sky = (1 - around_sun) * isotropic(tilt, 1.0) + around_sun * cosine / np.maximum(height, _LOWEST)
    return cosine + ground * height, sky + ground
