"""The hot-water tank, fully mixed or stratified."""

from collections.abc import Iterator
from typing import ClassVar

from plantsim.base.units import HOUR, ZERO_C, Array
from plantsim.engine.wiring import Body
from plantsim.heat.layers import wire_layers
from plantsim.heat.loop import LoopKeys
from plantsim.heat.stage import FREEZING, HeatPart, Plant, SolverKeys, TankPorts, freezing
from plantsim.heat.tank_keys import SupplyKeys, TankKeys, TankPrices
from plantsim.parts import accuracy
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.sketch import Box, Sketch
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.water import kg_per_litre
from plantsim.physics.water_tables import water_at
from plantsim.site.needs import Bounds, Needs

SMALLEST_L, LITRES_KWH = 100.0, 100.0  # in a search: at most three days' heat, over 25 K
MIXED = Evidence("Hot-water tank", "another model", str(accuracy.MIXED_TANK))
STRATIFIED = Evidence("Stratified tank", "a measurement", str(accuracy.LAYERED_TANK))


class TankDesign(PartDesign):
    tank: TankKeys
    solver: SolverKeys
    costs: TankPrices
    loop: Reads[LoopKeys]
    supply: Reads[SupplyKeys]


class Tank(HeatPart):
    design: TankDesign
    details = ("tank_temp_c", "tank_top_temp_c", "tank_loss_kwh", "tank_stored_kwh", *FREEZING)
    quantities: ClassVar = {
        "heat_collected_kwh": energy("Heat collected", main=True),
        "tank_temp_max_c": Quantity("Peak tank temperature", "°C", "max", main=True),
        "tank_temp_c": Quantity("Tank temperature", "°C", "mean"),
        "tank_top_temp_c": Quantity("Top of the tank", "°C", "mean"),
        "tank_loss_kwh": energy("Tank loss"),
        "tank_stored_kwh": energy("Heat stored in the tank"),
        **FREEZING,
    }

    @property
    def layers(self) -> int:
        """A tank whose level varies stays mixed."""
        return 1 if self.design.supply.mode == "timer" else int(self.design.tank.layers)

    def idle(self) -> Iterator[Idle]:
        if self.layers == 1:
            since = (
                "is filled on a timer"
                if self.design.supply.mode == "timer"
                else "has one layer (tank.layers = 1)"
            )
            keys = "height_ratio conductivity_w_mk return_height mains_height"
            yield Idle("tank", keys, f"the tank {since}, and is fully mixed")

    def items(self) -> dict[str, Item]:
        return {"Tank": Item(self.design.costs.tank_per_l * self.design.tank.volume_l)}

    def title(self) -> str:
        return f"{self.design.tank.volume_l:,.0f} L tank"

    def sizes(self, needs: Needs) -> Bounds:
        return {"tank.volume_l": (SMALLEST_L, max(LITRES_KWH * needs.most_heat, 10 * SMALLEST_L))}

    def sketch(self) -> Sketch:
        layers = f", {self.layers} layers" if self.layers > 1 else ""
        return Sketch((Box("Tank", f"{self.design.tank.volume_l:,.0f} L{layers}", 1, 1),), ())

    def evidence(self) -> tuple[Evidence, ...]:
        return (STRATIFIED if self.layers > 1 else MIXED,)

    def wire(self, plant: Plant) -> None:
        keys, water = self.design.tank, water_at(self.design.loop.pressure_kpa * 1e3)
        mass, limit = keys.volume_l * kg_per_litre(water, keys.start_temp_c), keys.max_temp_c + ZERO_C
        bodies = [
            Body(f"tank layer {number + 1}", water, mass / self.layers, keys.start_temp_c + ZERO_C, limit)
            for number in range(self.layers)
        ]
        layers = plant.group(bodies, Flow("Tank", "Stored in tank", "tank_stored_kwh"))
        plant.tank = TankPorts(water, layers, limit)
        plant.book(layers[-1], "tank_top_temp_c")
        for layer in layers:
            plant.book(layer, "tank_temp_c", 1 / len(layers))
            plant.peak(layer, "tank_temp_max_c")

    def close(self, plant: Plant) -> None:
        wire_layers(plant, plant.tank, self.design.tank, Flow("Tank", "Tank loss", "tank_loss_kwh"))

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        if not plant.explains:
            return Trace({})
        is_frozen = columns["tank_temp_c"] < 0
        frozen = is_frozen.astype(float) * (plant.weather.step_seconds / HOUR)
        warnings = []
        spent, delivered = -columns["tank_stored_kwh"].sum(), columns["hot_water_kwh"].sum()
        if 0 < 0.02 * delivered < spent and not plant.goes_on:
            warnings.append(
                f"The tank ended with {spent:.3g} kWh less than it began with, so some of the "
                f"{delivered:.4g} kWh of hot water is not from this period's sun. Lower tank.start_temp_c."
            )
        if is_frozen.any():
            warnings.append(freezing("The tank", frozen, "Raise tank.room_temp_c, or insulate it"))
        if self.layers < self.design.tank.layers:
            warnings.append("A tank that is filled on a timer stays fully mixed, so tank.layers is not used.")
        return Trace({"freeze_risk_hours": frozen}, warnings=warnings)
