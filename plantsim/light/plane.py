"""The weather as a fixed, tilted plane meets it. pvlib does the geometry and the transposition."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plantsim.base.units import ZERO_C, Array
from plantsim.light.field import FIELD, FieldLight
from plantsim.light.flat_array import FlatArray
from plantsim.light.shading import row_shade, row_views
from plantsim.parts.evidence import Evidence
from plantsim.parts.quantities import Quantity, figure, ratio
from plantsim.physics.longwave import clear_sky_infrared, dew_point, radiant_temp
from plantsim.physics.optics import diffuse_means
from plantsim.physics.surroundings import DEFAULT_ALBEDO, DEFAULT_WIND
from plantsim.site.clock import column

if TYPE_CHECKING:
    from plantsim.weather import Weather

LOWEST_SUN = 0.01745  # The cosine of 89°, at which pvlib's `haydavies` holds the zenith.
SUNLIGHT = Evidence(
    "Sunlight on the panels",
    "another model",
    "It comes from the weather file by pvlib's standard methods, with only the shading and dirt that the "
    "design states.",
)

PLANE = {
    **FIELD,
    "electrical_efficiency": ratio("Electrical efficiency", ("electricity_kwh",), ("incident_kwh",)),
    "poa_global_w_m2": Quantity("Irradiance on the panels", "W/m²", "mean"),
    "tilt_deg": figure("Tilt", "°"),
    "azimuth_deg": figure("Azimuth", "°"),
}


class Plane(NamedTuple):
    """Sunlight that reaches a plane in W/m², by where it comes from."""

    tilt: float  # degrees
    azimuth: float
    cos_incidence: Array
    beam: Array  # with the bright sky around the sun
    sky: Array
    ground: Array
    shaded: Array | float = 0.0  # what the three above have lost
    soiled: Array | float = 0.0

    @property
    def light(self) -> FieldLight:
        total = self.total
        if isinstance(self.shaded, float) or isinstance(self.soiled, float):  # Nothing is lost.
            return FieldLight(total, *np.zeros((2, len(total))))
        return FieldLight(total + self.shaded + self.soiled, self.shaded, self.soiled)

    @property
    def total(self) -> Array:
        return self.beam + self.sky + self.ground

    def weighted(self, by_cosine: Callable[[Array], Array], diffuse: float | None = None) -> Array:
        """The light times a function of cos(incidence). Diffuse light takes its mean, unless one is given."""
        of_sky, of_ground = diffuse_means(by_cosine, self.tilt) if diffuse is None else (diffuse, diffuse)
        light, lit = of_sky * self.sky + of_ground * self.ground, np.flatnonzero(self.beam != 0)
        light[lit] += by_cosine(self.cos_incidence[lit]) * self.beam[lit]
        return light


def plane_of(array: FlatArray, weather: "Weather") -> Plane:
    """Made-up weather may place the sun itself, in `solar_zenith`, `solar_azimuth` and `dni_extra`."""
    own_sun = ("solar_zenith", "solar_azimuth", "dni_extra")
    has_sun = all(name in weather.data for name in own_sun)
    weather.require("ghi", purpose="a flat panel")  # First, since other weather is the remedy for all.
    weather.require("dhi", "dni", "temp_air", *(() if has_sun else ("site",)), purpose="a flat panel")
    from pvlib import atmosphere, irradiance

    tilt, azimuth = array.orientation(weather.site.latitude if weather.site else None)
    dni, ghi, dhi = (column(weather, name) for name in ("dni", "ghi", "dhi"))
    day = np.flatnonzero((dni > 0) | (ghi > 0) | (dhi > 0))
    source, names = (
        (weather.data, own_sun) if has_sun else (weather.sun, ("apparent_zenith", "azimuth", "dni_extra"))
    )
    sun = source.to_numpy()
    zenith, bearing, extra = (sun[:, source.columns.get_loc(name)][day] for name in names)
    albedo = column(weather, "albedo", DEFAULT_ALBEDO)[day] if array.albedo is None else array.albedo
    parts = np.zeros((4, len(dni)))
    dni, ghi, dhi = (np.maximum(values[day], 0.0) for values in (dni, ghi, dhi))

    cosine = np.maximum(irradiance.aoi_projection(tilt, azimuth, zenith, bearing), 0.0)
    around_sun: Array | float
    if array.sky_model == "isotropic":
        sky, around_sun = irradiance.isotropic(tilt, dhi), 0.0
    else:
        if array.sky_model == "perez":
            last = atmosphere.get_relative_airmass(zenith)
        else:  # The beam on the plane over that on the ground. Without it, pvlib finds `cosine` again.
            last = cosine / np.maximum(np.cos(np.radians(zenith)), LOWEST_SUN)
        model = getattr(irradiance, array.sky_model)
        found = model(tilt, azimuth, dhi, dni, extra, zenith, bearing, last, return_components=True)
        # Not every version of pvlib has the prefix.
        found = {name.removeprefix("poa_"): values for name, values in found.items()}
        sky, bright = (np.where(np.isnan(found[n]), 0.0, found[n]) for n in ("sky_diffuse", "circumsolar"))
        around_sun = np.minimum(bright, sky)
    ground = irradiance.get_ground_diffuse(tilt, ghi, albedo)
    for part, values in zip(
        parts, (cosine, dni * cosine + around_sun, sky - around_sun, ground), strict=True
    ):
        part[day] = values
    if weather._plane and weather._plane.holds((tilt, azimuth)):
        _as_measured(parts[1:], column(weather, "poa_global"))
    bearings = np.zeros((2, parts.shape[1]))
    if array.is_shaded:
        bearings[0][day], bearings[1][day] = zenith, bearing
    return in_field(array, Plane(tilt, azimuth, *parts), *bearings)


def _as_measured(parts: Array, total: Array) -> None:
    """Scale the beam, the sky and the ground to a sensor's total.

    Light that they do not explain is the sky's.
    """
    modelled = parts.sum(axis=0)
    parts *= total / np.where(modelled > 0, modelled, np.inf)
    parts[1] += np.where(modelled > 0, 0.0, total)


def in_field(array: FlatArray, plane: Plane, zenith: Array, bearing: Array) -> Plane:
    """The mean over the rows of what a lone, clean `plane` would get, with the sun at those angles."""
    behind = (1 - 1 / array.rows if array.rows else 1.0) if array.is_shaded else 0.0
    behind *= plane.tilt > 0.01  # Level rows hide nothing from each other.
    if not behind and not array.soiling_fraction:
        return plane
    beam, sky, ground, clean = plane.beam.copy(), plane.sky, plane.ground, 1 - array.soiling_fraction
    if behind:
        lit, views = np.flatnonzero(beam), row_views(plane.tilt, array.ground_cover)
        beam[lit] *= 1 - behind * row_shade(
            plane.tilt, plane.azimuth, array.ground_cover, zenith[lit], bearing[lit]
        )
        sky, ground = (
            light * (1 - behind * (1 - view)) for light, view in zip((sky, ground), views, strict=True)
        )
    left = beam + sky + ground
    return Plane(
        *plane[:3], clean * beam, clean * sky, clean * ground, plane.total - left, (1 - clean) * left
    )


def wind_at(array: FlatArray, weather: "Weather") -> Array:
    return array.wind_fraction * column(weather, "wind_speed", DEFAULT_WIND)


def surroundings_temp(columns: Callable[[str], Array | None], tilt: float) -> Array:
    """The radiant temperature in K that a plane sees, from the best that the weather's `columns` offer."""
    given, air, infrared = columns("temp_radiant"), columns("temp_air"), columns("ghi_infrared")
    if given is not None:
        return given + ZERO_C
    assert air is not None
    air = air + ZERO_C
    if infrared is None:
        dew, humidity = columns("temp_dew"), None
        if dew is not None:
            dew = dew + ZERO_C
        elif (humidity := columns("relative_humidity")) is not None:
            dew = dew_point(air, humidity)
        infrared = clear_sky_infrared(air, dew)
    return radiant_temp(infrared, air, tilt)
