"""Flat panels at a fixed tilt, and the load on each."""

from collections.abc import Iterator, Sequence
from typing import Literal

from plantsim.base.schema import setting
from plantsim.light.field import CollectorField
from plantsim.parts.idle_keys import Idle
from plantsim.physics.diode import MAXIMUM_POWER

TILT_WITHOUT_SITE = 45.0  # degrees, as on a collector test rig


class FlatArray(CollectorField):
    panels: int = setting(1, "", "Number of panels, all alike", ge=1, le=1_000_000)
    rows: int | None = setting(
        None,
        "",
        'Rows, one behind another; the front one has no shade. "auto" shades them all',
        ge=1,
        le=100_000,
    )
    tilt_deg: float | None = setting(
        None, "°", 'From level; "auto" is the latitude, or 45 where there is no site', ge=0, le=90
    )
    azimuth_deg: float | None = setting(
        None, "°", 'Facing: 0 north, 90 east, 180 south; "auto" faces the equator', ge=0, le=360
    )
    sky_model: Literal["haydavies", "perez", "isotropic"] = setting(
        "haydavies", "", "pvlib's model of the diffuse light on a tilted plane"
    )
    albedo: float | None = setting(
        None, "", 'Reflectance of the ground; "auto" is the weather\'s, or else 0.2', ge=0, le=1
    )
    wind_fraction: float = setting(1.0, "", "Wind at the panels over the weather's", ge=0, le=2)
    load_ohm: float | None = setting(
        None, "Ω", 'A resistor on each panel; "auto" tracks the maximum power', ge=0, le=1e6
    )

    @property
    def load(self) -> float:
        """The load as `physics.diode.working_point` takes it."""
        return MAXIMUM_POWER if self.load_ohm is None else self.load_ohm

    def idle(self) -> Iterator[Idle]:
        if not self.is_shaded:
            yield Idle("array", "rows", "the rows cast no shade (array.ground_cover = 0)")
        elif self.rows == 1:
            yield Idle("array", "ground_cover", "one row has no shade (array.rows = 1)")
        if self.tilt_deg == 0:
            yield Idle("array", "azimuth_deg albedo", "the panels lie level (array.tilt_deg = 0)")

    def orientation(self, latitude: float | None) -> tuple[float, float]:
        """Tilt and azimuth in degrees."""
        tilt = TILT_WITHOUT_SITE if latitude is None else abs(latitude)
        azimuth = 0.0 if latitude is not None and latitude < 0 else 180.0
        return (
            tilt if self.tilt_deg is None else self.tilt_deg,
            azimuth if self.azimuth_deg is None else self.azimuth_deg,
        )


def facing_the_pole(facings: Sequence[tuple[float, float] | None], latitude: float | None) -> str:
    """A warning, where all of a part's planes lean away from the sun."""
    if latitude is None or abs(latitude) < 10 or not facings:
        return ""
    pole, away, right = (0, "north", 180) if latitude > 0 else (180, "south", 0)
    if not all(each and each[0] >= 10 and abs((each[1] - pole + 180) % 360 - 180) <= 45 for each in facings):
        return ""
    return (
        f"The panels face {away}, away from the sun at a latitude of {latitude:.0f}°. To face the equator, "
        f'set their azimuth_deg to {right} or "auto".'
    )
