"""The light that a log measured on the plane of the collectors, as a `Plane`."""

from collections.abc import Mapping

import numpy as np

from plantsim.base.units import Array
from plantsim.light.flat_array import FlatArray
from plantsim.light.plane import Plane


def logged_plane(array: FlatArray, log: Mapping[str, Array]) -> Plane:
    """What a lone, clean plane gets. The log has `aoi`, or else the sun's position."""
    from plantsim.weather.plane_light import split_of

    tilt, azimuth = array.orientation(float(log["latitude"][0]) if "latitude" in log else None)
    total = log["poa_global"]
    if "aoi" in log:
        cosine, faces = np.maximum(np.cos(np.radians(log["aoi"])), 0.0), log["aoi"] <= 90
    else:
        from pvlib.irradiance import aoi_projection

        cosine = np.maximum(aoi_projection(tilt, azimuth, log["solar_zenith"], log["solar_azimuth"]), 0.0)
        faces = (cosine > 0) & (log["solar_zenith"] < 90)
    if "poa_diffuse" in log:
        beam = total - log["poa_diffuse"]
    else:
        if (dni := log.get("dni")) is None:
            dni, _ = split_of(total, cosine, log["solar_zenith"], log["dni_extra"], tilt, circumsolar=False)
        beam = np.clip(dni * cosine, 0.0, total)
    # No beam falls on the back of the plane, so what is measured then is diffuse.
    beam = np.where(faces, beam, 0.0)
    return Plane(tilt, azimuth, cosine, beam, total - beam, np.zeros(len(total)))
