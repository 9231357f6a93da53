"""The keys of membrane distillation, and what follows from them alone."""

import math
from typing import Literal

from plantsim.base.schema import Section, setting
from plantsim.base.units import ATMOSPHERE, GRAVITY, L_H, ZERO_C
from plantsim.heat.loop import LoopPrices
from plantsim.heat.membrane.module import ModuleDuty
from plantsim.heat.tank_keys import TankKeys
from plantsim.parts.part import PartDesign, Reads
from plantsim.site.demand import Demand
from plantsim.site.feed import Feed

TANK_SIDE_DROP = 5e3  # Pa through the exchanger, assumed
RATED_FLOW_L_H, RATED_GAP_KPA = 600.0, 20.0


class MembraneKeys(Section):
    modules: int = setting(0, "", "Membrane distillation modules in parallel; 0 is none", ge=0, le=10_000)
    module: Literal["AS7", "AS13", "AS24", "AS26"] = setting(
        "AS26", "", "Aquastill module, by its m² of membrane", "published"
    )
    flow_l_h: float = setting(RATED_FLOW_L_H, "L/h", "Feed through one module", "published", ge=50, le=3000)
    gap_kpa: float = setting(
        RATED_GAP_KPA, "kPa", "Absolute pressure in its air gap", "published", ge=5, le=110
    )
    max_temp_c: float = setting(80.0, "°C", "A valve holds the hot inlet to this", "published", ge=40, le=95)
    start_temp_c: float = setting(
        55.0,
        "°C",
        "Top of the tank from which the modules start, if hot water leaves them heat",
        ge=30,
        le=90,
    )
    exchanger_w_k: float = setting(2000.0, "W/K", "From the tank to the feed of one module", ge=50, le=1e6)
    return_height: float = setting(
        0.5, "", "Where the tank's water returns, as a share of its height", ge=0, le=1
    )
    drop_kpa: float = setting(
        30.0,
        "kPa",
        f"Pressure drop of a module at {RATED_FLOW_L_H:g} L/h, in proportion to the flow",
        ge=0,
        le=500,
    )
    pump_efficiency: float = setting(0.5, "", "Of the feed pump and of the tank's", ge=0.05, le=1)
    vacuum_w: float = setting(
        20.0,
        "W",
        f"Vacuum pump of one module at {RATED_GAP_KPA:g} kPa, in proportion to ln(1 atm / gap)",
        ge=0,
        le=1e4,
    )


class MembranePrices(LoopPrices):
    """With their parts, the prices are WaterTAP-REFLO's, after Hitsov and others (2018), in USD."""

    md_membrane_per_m2: float = setting(90.0, "money/m²", "Distillation membrane", "published", ge=0, le=1e9)
    md_membrane_life_years: int = setting(5, "years", "Life of that membrane", ge=1, le=100)
    md_plant_factor: float = setting(
        1.0,
        "money/USD",
        "Multiplies the published USD price of the modules' housings, rack, tanks and controls",
        "published",
        ge=0,
        le=1e6,
    )


class MembraneDesign(PartDesign):
    md: MembraneKeys
    feed: Feed
    costs: MembranePrices
    demand: Reads[Demand]
    tank: Reads[TankKeys]


def plant_price(modules: int) -> float:
    """In USD, without membranes, exchangers and pumps."""
    size = modules / 3
    return float(7020 * size**0.8 + 6000 * size**0.6 + 6000 * size**0.5 + 18000 * size**0.3)


def duty_of(design: MembraneDesign) -> ModuleDuty:
    keys, feed = design.md, design.feed
    return ModuleDuty(
        keys.module, keys.flow_l_h * L_H, feed.temp_c + ZERO_C, feed.salt_g_kg, keys.gap_kpa * 1e3
    )


def pump_power(design: MembraneDesign) -> float:
    """W for one module while it runs: the feed pump, the tank's pump and the vacuum pump."""
    keys, duty = design.md, duty_of(design)
    drop = 1e3 * keys.drop_kpa * keys.flow_l_h / RATED_FLOW_L_H + TANK_SIDE_DROP
    hydraulic = duty.flow * drop + duty.mass_flow * GRAVITY * design.feed.lift_m
    vacuum = max(math.log(ATMOSPHERE / duty.pressure), 0.0) / math.log(ATMOSPHERE / (1e3 * RATED_GAP_KPA))
    return float(hydraulic / keys.pump_efficiency + keys.vacuum_w * vacuum)
