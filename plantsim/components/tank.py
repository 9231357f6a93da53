"""A mixed hot-water tank, with a mixing valve and an in-line heater at its outlet."""

from typing import Self

from pydantic import model_validator

from plantsim.base.jit import hot_equation
from plantsim.base.schema import Section, setting


class Tank(Section):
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


@hot_equation
def tank_loss(conductance: float, temp: float, room_temp: float) -> float:
    """Heat lost to the room, in W."""
    return conductance * (temp - room_temp)


@hot_equation
def drawn_heat(mass_flow: float, enthalpy: float, mains_enthalpy: float) -> float:
    """Heat that leaves, in W, when a draw in kg/s is replaced by mains water."""
    return mass_flow * (enthalpy - mains_enthalpy)


@hot_equation
def tap(
    mass_flow: float, tank_enthalpy: float, mains_enthalpy: float, set_enthalpy: float
) -> tuple[float, float]:
    """The solar heat and the heater's heat, in W, in a demand of `mass_flow` kg/s at the set point.

    The valve tempers water above the set point, so that heat stays in the tank and earns no credit.
    It passes mains water alone while the tank is colder than the mains.
    """
    target = max(set_enthalpy, mains_enthalpy)
    mixed = min(max(tank_enthalpy, mains_enthalpy), target)
    return drawn_heat(mass_flow, mixed, mains_enthalpy), mass_flow * (target - mixed)
