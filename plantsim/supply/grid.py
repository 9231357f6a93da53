"""The grid, where it is absent or takes only so much."""

from collections.abc import Iterator

from plantsim.base.schema import Section, setting
from plantsim.parts.idle_keys import Idle
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.trace import Trace
from plantsim.supply.part import Bus, SupplyPart


class GridKeys(Section):
    connected: bool = setting(True, "", "Without a grid, a deficit is unmet and a surplus curtailed")
    export_kw: float | None = setting(
        None, "kW", 'Most power that it takes; "auto" is no limit', ge=0, le=1e7
    )


class Allowance(Section):
    """What the grid reads of `[generator]`."""

    kw: float
    allowed: bool


class GridDesign(PartDesign):
    grid: GridKeys
    generator: Reads[Allowance]


class Grid(SupplyPart):
    design: GridDesign
    switches = ("grid.",)

    @property
    def present(self) -> bool:
        return not self.design.grid.connected or self.design.grid.export_kw is not None

    def idle(self) -> Iterator[Idle]:
        if not self.design.grid.connected:
            yield Idle("grid", "export_kw", "there is no grid (grid.connected = false)")

    def connect(self, bus: Bus) -> None:
        keys = self.design.grid
        most_export = (keys.export_kw or 0.0) * bus.setting.hours
        bus.rules = bus.rules._replace(connected=keys.connected, most_export=most_export)

    def report(self, bus: Bus) -> Trace:
        if not self.design.grid.connected and (lacking := float(bus.columns["own_unmet_kwh"].sum())) > 0:
            return Trace(
                {},
                warnings=[
                    f"The plant's own pumps and trackers lack {lacking:,.4g} kWh, so its heat and water are "
                    "overstated. Raise pv.kwp and battery.kwh, or give generator.kw."
                ],
            )
        if self.design.generator.allowed and not self.design.generator.kw and bus.columns["unmet_kwh"].any():
            return Trace({}, warnings=["No generator runs. Give generator.kw, or let size choose it."])
        if self.design.grid.export_kw is None or not self.design.uses_all("electricity"):
            return Trace({})
        idle = (
            "The limit on exports is idle, since all the electricity counts as used. Set "
            "demand.electricity_kwh_day, to 0 for a plant that only exports."
        )
        return Trace({}, warnings=[idle])
