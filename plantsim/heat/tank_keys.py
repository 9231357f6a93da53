"""The keys of the tank, and of the cold water that fills it."""

from typing import Literal, Self

from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.parts.idle_keys import refuse_idle
from plantsim.site.clock import hours_between

MOST_LAYERS = 20
HEEL = 0.02  # The share of the tank that lies below its outlet.


class TankKeys(Section):
    volume_l: float = setting(378.0, "L", "Volume", "recovered", ge=1, le=1e7)
    loss_w_k: float | None = setting(
        None,
        "W/K",
        'Heat loss to the room; "auto" is 1.06 at 378 L, and follows the surface',
        "recovered",
        ge=0,
        le=1e4,
    )
    room_temp_c: float = setting(20.85, "°C", "Temperature around the tank", "recovered", ge=-40, le=45)
    start_temp_c: float = setting(44.9, "°C", "Temperature at the start", "recovered", ge=1, le=95)
    max_temp_c: float = setting(
        90.0, "°C", "Limit at which collecting stops; the pump bears 95", ge=50, le=95
    )
    layers: int = setting(
        1, "", "Equal layers of a stratified tank; 1 is a fully mixed one", ge=1, le=MOST_LAYERS
    )
    height_ratio: float = setting(2.0, "", "Height over diameter, with layers", ge=0.2, le=10)
    conductivity_w_mk: float = setting(
        1.2, "W/m K", "Effective conductivity between layers, wall included", "published", ge=0, le=100
    )
    return_height: float = setting(
        0.62, "", "Where the loop's water returns, as a share of the height", "published", ge=0, le=1
    )
    mains_height: float = setting(0.1, "", "Where cold water enters, likewise", "published", ge=0, le=1)

    @model_validator(mode="after")
    def _starts_below_its_limit(self) -> Self:
        if self.start_temp_c > self.max_temp_c:
            raise ValueError(
                f"tank.start_temp_c = {self.start_temp_c:g} is above tank.max_temp_c = "
                f"{self.max_temp_c:g}. Lower it"
            )
        return self

    @property
    def conductance(self) -> float:
        """W/K to the room."""
        return 1.06 * (self.volume_l / 378) ** (2 / 3) if self.loss_w_k is None else self.loss_w_k


class TankPrices(Section):
    tank_per_l: float = setting(4.0, "money/L", "Tank", ge=0, le=1e9)


class SupplyKeys(Section):
    """How cold water reaches the tank."""

    mode: Literal["mains", "timer"] = setting(
        "mains",
        "",
        '"mains" keeps the tank full; with "timer", pumps fill and drain it and its volume varies',
        "",
    )
    water_l_day: float | None = setting(None, "L/day", 'Pumped in; "auto" is the demand', ge=0, le=1e7)
    start_hour: float = setting(18.0, "h", "Time of day at which filling starts", "published", ge=0, le=24)
    end_hour: float = setting(6.0, "h", "Time of day at which it ends", "published", ge=0, le=24)
    start_fill: float = setting(
        0.4, "", "Share of the tank that is full at the start", "recovered", ge=HEEL, le=1
    )

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if self.mode == "mains":
            refuse_idle(self, "supply", 'supply.mode = "mains"')
        if self.daily_hours < 0.01:
            raise ValueError(
                "supply.start_hour and supply.end_hour leave no time. For all day, write 0 and 24"
            )
        return self

    @property
    def daily_hours(self) -> float:
        return hours_between(self.start_hour, self.end_hour)
