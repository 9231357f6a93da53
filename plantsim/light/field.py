"""What any field of collectors loses before the light reaches them: shade and dirt."""

from typing import NamedTuple

from plantsim.base.schema import Section, setting
from plantsim.base.units import Array
from plantsim.parts.doubt import Doubt
from plantsim.parts.quantities import energy
from plantsim.parts.trace import Flow

FIELD = {"shading_kwh": energy("Shading"), "soiling_kwh": energy("Soiling")}
FIELD_FLOWS = (Flow("Sunlight", "Shading", "shading_kwh"), Flow("Sunlight", "Soiling", "soiling_kwh"))


class CollectorField(Section):
    soiling_fraction: float = setting(0.0, "", "Share of the light that dirt takes", ge=0, le=0.9)
    ground_cover: float = setting(
        0.0, "", "Area of the collectors over that of their ground; 0 is no shading", ge=0, le=1
    )

    @property
    def is_shaded(self) -> bool:
        return self.ground_cover > 1e-6

    def doubts(self) -> list[Doubt]:
        dirt = self.soiling_fraction
        return [Doubt("array.soiling_fraction", 0.4 * dirt, dirt + 0.04)]


class FieldLight(NamedTuple):
    """In W/m² of aperture."""

    incident: Array  # on a clean collector that stands alone
    shaded: Array  # lost
    soiled: Array

    @property
    def arriving(self) -> Array:
        return self.incident - self.shaded - self.soiled

    def columns(self, kwh_per_irradiance: float) -> dict[str, Array]:
        names = ("incident_kwh", "shading_kwh", "soiling_kwh")
        return {name: kwh_per_irradiance * light for name, light in zip(names, self, strict=True)}
