"""The still's keys and prices, and its well pump's."""

from plantsim.base.schema import Section, same_as, setting
from plantsim.heat.pump import Pump, PumpPrices
from plantsim.parts.part import PartDesign, Reads
from plantsim.site.demand import Demand
from plantsim.site.feed import Feed

MOST_LIFT = 0.95  # of a pump's head
EXCHANGER_W_M2K = 75.0  # assumed: the default still's 1500 W/K on the default 20 m²


class StillKeys(Section):
    effects: int = setting(
        1, "", "Stacked basins, each heated by condensation below it; 0 is no still", ge=0, le=20
    )
    basin_m2: float = setting(8.0, "m²", "Area of each basin", ge=0.01, le=10_000)
    depth_m: float = setting(0.02, "m", "Depth of water in each basin", ge=0.002, le=1)
    glass_per_basin: float = setting(1.5, "m²/m²", "Area of glass over area of basin", ge=1, le=10)
    glass_thickness_m: float = setting(0.004, "m", "Thickness of the glass", ge=0.001, le=0.05)
    emissivity: float = setting(
        0.9, "", "For radiation from water to cover, and from glass to sky", ge=0, le=1
    )
    base_loss_w_m2k: float = setting(1.0, "W/m²K", "Heat loss through the base", ge=0, le=50)
    exchanger_w_k: float | None = setting(
        1500.0,
        "W/K",
        f'From the loop to the lowest basin; "auto" is {EXCHANGER_W_M2K:g} for each m² of aperture',
        ge=0,
        le=1e7,
    )
    mass_transfer_factor: float = setting(1.0, "", "Multiplies Dunkle's evaporation", ge=0.1, le=2)
    wall_flow_l_h: float = setting(
        300.0,
        "L/h",
        "Well water through the channel on the glass; 0 is the old design",
        "published",
        ge=0,
        le=1e6,
    )
    wall_w_k: float = setting(100.0, "W/K", "Conductance from the glass to that channel", ge=0, le=1e6)
    recovery: float = setting(0.5, "", "Share of the feed that becomes distillate", ge=0.05, le=0.95)
    sun_fraction: float = setting(
        0.0, "", "Share of the global horizontal light that the top basin absorbs", ge=0, le=1
    )
    pumps: int = setting(1, "", "Number of well pumps, in parallel", "published", ge=1, le=1000)
    pipe_length_m: float = setting(
        10.0, "m", "Length of each one's pipe, wall channel included", ge=0, le=1000
    )
    pipe_diameter_m: float = setting(0.02, "m", "Bore of that pipe", ge=0.005, le=0.5)
    well_salt_g_kg: float = same_as("feed.salt_g_kg", 5.0)
    well_temp_c: float = same_as("feed.temp_c", 19.85)
    lift_m: float = same_as("feed.lift_m", 0.4)


class WellPump(Section):
    """By default the loop's pump, or for a higher lift a stronger one of the same efficiency."""

    max_flow_l_h: float | None = setting(
        None, "L/h", 'Flow at full speed and no head; "auto" is pump.max_flow_l_h', ge=10, le=1e6
    )
    max_head_m: float | None = setting(
        None,
        "m",
        'Head at no flow; "auto" is pump.max_head_m, or if that is too little, 4/3 of the lift',
        ge=0.5,
        le=200,
    )
    max_power_w: float | None = setting(
        None, "W", """Power at full flow; "auto" keeps the efficiency of the loop's pump""", ge=1, le=1e6
    )

    def model(self, like: Pump, lift: float) -> Pump:
        flow = self.max_flow_l_h or like.max_flow_l_h
        head = self.max_head_m or (like.max_head_m if lift <= MOST_LIFT * like.max_head_m else lift * 4 / 3)
        if (flow, head, self.max_power_w) == (like.max_flow_l_h, like.max_head_m, None):
            return like
        size = flow * head / (like.max_flow_l_h * like.max_head_m)
        power = self.max_power_w or like.start_power_w + size * (like.max_power_w - like.start_power_w)
        return like.model_copy(update={"max_flow_l_h": flow, "max_head_m": head, "max_power_w": power})


class StillControl(Section):
    still_margin_k: float = setting(
        3.0, "K", "The still gets heat once the tank is this far above the set point", ge=-70, le=50
    )


class StillPrices(PumpPrices):
    still_per_m2: float = setting(150.0, "money/m²", "Still, per area of each basin", ge=0, le=1e9)
    wall_per_m2: float = setting(
        15.0, "money/m²", "Wall channel, if it has a flow, per area of glass", ge=0, le=1e9
    )
    still_exchanger_per_w_k: float = setting(0.0, "money/(W/K)", "Exchanger in the basin", ge=0, le=1e9)


class BasinDesign(PartDesign):
    still: StillKeys
    feed: Feed
    pump: Pump
    well_pump: WellPump
    costs: StillPrices


class StillDesign(BasinDesign):
    control: StillControl
    demand: Reads[Demand]
