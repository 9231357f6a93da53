"""What every water-cooled collector checks at an operating point."""

from plantsim.base.errors import InputError
from plantsim.base.units import L_H, ZERO_C
from plantsim.heat.pump import Duty
from plantsim.physics.water import Fluid, Water, liquid


def inlet_liquid(water: Water, inlet_c: float) -> Fluid:
    if inlet_c + ZERO_C > water.boiling_temp:
        raise InputError(
            f"--inlet {inlet_c:g} °C is above the boiling point of {water.boiling_temp - ZERO_C:.2f} °C.",
            "Lower it, or raise loop.pressure_kpa.",
            key="--inlet",
        )
    return liquid(water, inlet_c + ZERO_C)


def given_flow_warnings(pump: Duty) -> list[str]:
    if not pump.limited:
        return []
    return [
        "The flow is taken as given, but it is beyond the pump curve: "
        f"the pumps' power is for {pump.flow / L_H:.0f} L/h."
    ]
