"""The keys of the concentrator."""

from typing import Literal, Self

from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.heat.loop import LoopKeys
from plantsim.heat.still.keys import StillKeys
from plantsim.heat.tank_keys import TankKeys
from plantsim.light.field import CollectorField
from plantsim.parts.idle_keys import refuse_idle
from plantsim.parts.part import PartDesign, Reads


class Lenses(CollectorField):
    """Rows of lenses or mirrors that track the sun."""

    rows: int = setting(5, "", "Rows in parallel", "published", ge=1, le=10_000)
    length_m: float = setting(5.0, "m", "Length of a row", "published", ge=0.1, le=1000)
    cell_width_m: float = setting(0.01, "m", "Width of the strip of cells", "published", ge=0.001, le=0.05)
    concentration: float = setting(80.0, "suns", "Lens width over cell width", "published", ge=1, le=500)
    lens_transmittance: float = setting(
        0.85, "", "Share of the beam that reaches the cells", "published", ge=0.1, le=1
    )
    cell_efficiency: float = setting(0.365, "", "Cell efficiency at 20 °C", "published", ge=0.05, le=0.6)
    efficiency_drop_per_k: float = setting(
        0.0006, "1/K", "Its fall with temperature", "published", ge=0, le=0.002
    )
    cell_absorptance: float = setting(
        1.0, "", "Share of their light that the cells absorb; about 0.9 is usual", "published", ge=0.1, le=1
    )
    tracking: Literal["two-axis", "north-south", "east-west", "polar"] = setting(
        "two-axis", "", "Two axes, or the direction of the one axis along the rows", "published"
    )
    focal_length_m: float = setting(
        0.8, "m", "From the optics to the cells, for the loss at the rows' ends on one axis", ge=0, le=20
    )
    spectrum: Literal["none", "triple-junction"] = setting(
        "none",
        "",
        "Whether the cells' efficiency follows the air mass, as SolFocus's triple junctions do",
        "",
    )
    tracker_fraction: float = setting(
        0.0, "", "Trackers' power while the sun is up, over the rated power; SAM takes 0.02", ge=0, le=0.2
    )

    @model_validator(mode="after")
    def _makes_no_energy(self) -> Self:
        if self.cell_absorptance <= self.cell_efficiency:
            raise ValueError(
                f"array.cell_absorptance = {self.cell_absorptance:g} must be above array.cell_efficiency = "
                f"{self.cell_efficiency:g}, since both are shares of the light on the cells. Raise it"
            )
        return self

    @property
    def light_per_metre(self) -> float:
        """W on a metre of cells, for each W/m² that the optics aim at them."""
        return self.cell_width_m * self.concentration * self.lens_transmittance

    @property
    def aperture_m2(self) -> float:
        return self.rows * self.length_m * self.cell_width_m * self.concentration


class Receiver(Section):
    width_m: float = setting(0.04, "m", "Width of a rectangular channel", "published", ge=0.002, le=0.2)
    height_m: float = setting(0.02, "m", "Height of a rectangular channel", "published", ge=0.002, le=0.2)
    diameter_m: float | None = setting(
        None, "m", 'Bore of a round pipe in its place; "auto" keeps the rectangle', ge=0.002, le=0.2
    )
    segments: int = setting(20, "", "Segments along a row", ge=1, le=1000)
    correlation: Literal["gnielinski", "dittus-boelter"] = setting(
        "gnielinski", "", "Rule for turbulent flow"
    )
    transfer_width_m: float | None = setting(
        None, "m", 'Width of wall that passes the heat; "auto" follows from the wall', ge=0.001, le=10
    )
    loss_w_m2k: float = setting(0.5, "W/m²K", "Heat loss from the channel to the air", ge=0, le=50)
    bond_m2k_w: float = setting(
        0.0,
        "m²K/W",
        "Resistance from the cells to the wall; about 0.0001 is usual",
        "published",
        ge=0,
        le=0.01,
    )
    wall_thickness_m: float = setting(
        0.0,
        "m",
        "Thickness of the channel's wall; 0 is a wall with no resistance",
        "published",
        ge=0,
        le=0.02,
    )
    wall_w_mk: float = setting(
        200.0, "W/m K", "Conductivity of that wall; this is aluminium", ge=0.1, le=2000
    )
    subcooled_boiling: bool = setting(
        False,
        "",
        "Whether water boils on a hot wall before its bulk does, which cools the cells",
        "published",
    )

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.diameter_m:
            refuse_idle(
                self, "receiver", "receiver.diameter_m makes the channel round", ("width_m", "height_m")
            )
        return self


class CellControl(Section):
    cell_max_temp_c: float = setting(
        120.0, "°C", "The array defocuses to keep every cell below this", ge=60, le=400
    )


class ConcentratorPrices(Section):
    array_per_m2: float = setting(
        700.0, "money/m²", "Lenses, cells and tracker, per area of aperture", ge=0, le=1e9
    )


class ConcentratorDesign(PartDesign):
    array: Lenses
    receiver: Receiver
    control: CellControl
    costs: ConcentratorPrices
    loop: Reads[LoopKeys]
    tank: Reads[TankKeys]
    still: Reads[StillKeys]
