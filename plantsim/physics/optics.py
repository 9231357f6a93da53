"""Light through a sheet of glass, and the mean of an optical property over the sky and the ground."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array

_ANGLES = np.radians(np.arange(0.125, 90.0, 0.25))
_COSINES, _TANGENTS, _WEIGHTS = np.cos(_ANGLES), np.tan(_ANGLES), np.sin(2 * _ANGLES)


class Pane(NamedTuple):
    """What becomes of light on a sheet. Each is a number or an array, as the angle is."""

    cos_refracted: Any
    reflectance_s: Any  # of one face
    reflectance_p: Any
    passing: Any  # the share that survives one crossing
    transmittance: Any
    absorptance: Any
    reflectance: Any


def glass_face(cos_incidence: Any, index: float) -> tuple[Any, Any, Any]:
    """The cosine of the refracted ray, and the s and p reflectances of one face."""
    outer = np.maximum(cos_incidence, 1e-12)
    inner = np.sqrt(1.0 - (1.0 - outer * outer) / index**2)
    across, along = index * inner, index * outer
    return inner, ((outer - across) / (outer + across)) ** 2, ((along - inner) / (along + inner)) ** 2


def glass_sheet(cos_incidence: Any, index: float, optical_depth: float) -> Pane:
    """Snell's and Fresnel's laws, absorption, and the sum of all reflections between the two faces.

    With r the mean of the s and p reflectances and κ = exp(−optical depth / cos θ_refracted):
    τ = (1 − r)² κ / (1 − r² κ²), α = (1 − r)(1 − κ) / (1 − r κ) and ρ = r (1 + τ κ).
    """
    inner, s, p = glass_face(cos_incidence, index)
    face, passing = (s + p) / 2, np.exp(-optical_depth / inner)
    transmittance = (1 - face) ** 2 * passing / (1 - (face * passing) ** 2)
    absorptance = (1 - face) * (1 - passing) / (1 - face * passing)
    return Pane(inner, s, p, passing, transmittance, absorptance, face * (1 + transmittance * passing))


def diffuse_means(by_cosine: Callable[[Array], Array], tilt_deg: float) -> tuple[float, float]:
    """The means of a function of cos(incidence) over the even sky and the even ground that a plane sees.

    Of the cone of directions at an angle θ to the normal, the share arccos(−cot θ cot tilt)/π is sky.
    """
    tilt = np.radians(max(tilt_deg, 1e-9))
    in_sky = np.arccos(np.clip(-1.0 / (_TANGENTS * np.tan(tilt)), -1.0, 1.0)) / np.pi
    values, sky, ground = by_cosine(_COSINES), _WEIGHTS * in_sky, _WEIGHTS * (1.0 - in_sky)
    return float(values @ sky / sky.sum()), float(values @ ground / max(ground.sum(), 1e-300))
