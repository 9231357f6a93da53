"""Warnings for a channel that works outside the range of its correlations."""

from plantsim.base.units import GRAVITY, ZERO_C
from plantsim.collectors.concentrator.keys import Receiver
from plantsim.collectors.concentrator.receiver import Channel
from plantsim.physics.boiling import DRY_QUALITY, MASS_FLUX_RANGE, STRATIFIED_FROUDE
from plantsim.physics.convection import DITTUS_BOELTER_RANGE, GNIELINSKI_RANGE, LAMINAR_LIMIT, reynolds
from plantsim.physics.water import Water, liquid

THIN_WALL = 5e-5  # m²K/W across it: up to here that adds about a tenth to the film's resistance


def wall_warnings(receiver: Receiver) -> list[str]:
    """A fin has one temperature across its thickness."""
    across = receiver.wall_thickness_m / receiver.wall_w_mk
    if receiver.transfer_width_m or across <= max(THIN_WALL, receiver.bond_m2k_w):
        return []
    return [
        f"The wall has {across:.2g} m²K/W across its thickness, which the model leaves out. Add that to "
        "receiver.bond_m2k_w."
    ]


def channel_warnings(
    channel: Channel, water: Water, flow: float, temps: tuple[float, float], driest: float, peak: float
) -> list[str]:
    """For `flow` m³/s in a row, liquid between the two `temps`, an outlet quality up to `driest`, and a
    wall up to `peak` K.
    """
    cold, warm = liquid(water, temps[0]), liquid(water, temps[1])
    low, high = (reynolds(channel.duct, fluid, flow * fluid.density) for fluid in (cold, warm))
    name, valid = (
        ("Dittus–Boelter", DITTUS_BOELTER_RANGE)
        if channel.dittus_boelter
        else ("Gnielinski", GNIELINSKI_RANGE)
    )
    warnings = []
    if high > LAMINAR_LIMIT and not valid[0] <= max(low, LAMINAR_LIMIT) <= high <= valid[1]:
        limit = f"up to {valid[1]:.0f}" if high > valid[1] else f"from {valid[0]:.0f}"
        warnings.append(
            f"The {name} correlation is used outside its range: Re is {low:.0f} to {high:.0f}, "
            f"and it holds {limit}."
        )
    if peak > water.boiling_temp and not channel.subcooled:
        warnings.append(
            f"The channel's wall reaches {peak - ZERO_C:.0f} °C, above the boiling point. Subcooled boiling "
            "would cool it. Set receiver.subcooled_boiling = true to count that."
        )
    mass_flux = flow * warm.density / channel.duct.area
    if driest > 0 and not MASS_FLUX_RANGE[0] <= mass_flux <= MASS_FLUX_RANGE[1]:
        warnings.append(
            f"The channel boils at a mass flux of {mass_flux:.3g} kg/m²s, outside the range of Kandlikar's "
            f"correlation ({MASS_FLUX_RANGE[0]:g} to {MASS_FLUX_RANGE[1]:g})."
        )
    froude = (flow / channel.duct.area) ** 2 / (GRAVITY * channel.duct.diameter)
    if driest > 0 and froude < STRATIFIED_FROUDE:
        warnings.append(
            f"The channel boils at a Froude number of {froude:.2g}. Below {STRATIFIED_FROUDE:g}, vapour "
            "gathers at the top of a level channel, and cells there run hotter than the model says. Raise "
            "loop.flow_l_h or loop.pressure_kpa."
        )
    if driest >= DRY_QUALITY:
        warnings.append("The channel dries out, and steam barely cools the cells. Raise loop.flow_l_h.")
    return warnings
