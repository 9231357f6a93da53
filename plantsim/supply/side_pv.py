"""Plain PV beside the collector: the modules and the open rack of `pv-ro`, unshaded."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, ClassVar

from plantsim.base.schema import Section, setting
from plantsim.base.units import Array
from plantsim.light.flat_array import FlatArray
from plantsim.parts.evidence import Evidence
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign
from plantsim.parts.quantities import energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.needs import DULL_KWH_KWP, Bounds, Needs
from plantsim.supply.loads import AC_BUS
from plantsim.supply.part import Setting, SupplyPart

OPEN_RACK: dict[str, Any] = {"loss_w_m2k": 17.5, "wind_loss_w_s_m3k": 4.8}


class SidePvKeys(Section):
    kwp: float = setting(0.0, "kW", "Rated power of plain PV beside the collector", ge=0, le=1e6)
    tilt_deg: float | None = setting(None, "°", 'Its tilt; "auto" is the latitude', ge=0, le=90)
    azimuth_deg: float | None = setting(
        None, "°", 'Its facing: 0 north, 90 east; "auto" faces the equator', ge=0, le=360
    )


class SidePvPrices(Section):
    pv_per_kw: float = setting(
        2900.0,
        "money/kW",
        "PV beside the collector, installed, without its inverter",
        "published",
        ge=0,
        le=1e9,
    )


class SidePvDesign(PartDesign):
    pv: SidePvKeys
    costs: SidePvPrices


class SidePv(SupplyPart):
    design: SidePvDesign
    switches = ("pv.kwp",)
    absence = "no additional PV (pv.kwp = 0)"
    quantities: ClassVar = {
        "pv_beside_kwh": energy("Electricity of the PV beside"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.pv.kwp)

    @property
    def rated_kw(self) -> float:
        return float(self.design.pv.kwp)

    def items(self) -> dict[str, Item]:
        return {"PV beside": Item(self.design.costs.pv_per_kw * self.rated_kw)}

    def sizes(self, needs: Needs) -> Bounds:
        return {"pv.kwp": (0.0, needs.most_electricity / DULL_KWH_KWP)} if self.present else {}

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        return [self._array.orientation(latitude)]

    @property
    def _array(self) -> FlatArray:
        keys = self.design.pv
        return FlatArray(tilt_deg=keys.tilt_deg, azimuth_deg=keys.azimuth_deg, sky_model="perez")

    def sketch(self) -> Sketch:
        box = Box("PV", f"{self.rated_kw:,.4g} kWp", 1, -1)
        return Sketch((box, AC_BUS), (Link(box.name, AC_BUS.name, "electricity"),))

    def evidence(self) -> tuple[Evidence, ...]:
        from plantsim.collectors.plain_pv.part import MODULE, SUNLIGHT

        return (SUNLIGHT, MODULE._replace(at_point=False))

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        def per_kwp() -> Array:
            from plantsim.collectors.plain_pv import part as plain

            setting.weather.require("ghi", purpose="the PV beside the collector (pv.kwp)")
            one = plain.PlainPv(SimpleNamespace(array=self._array, module=plain.Module(**OPEN_RACK)))
            return one.run(setting.weather).columns["electricity_kwh"] / one.rated_kw

        made = self.rated_kw * setting.kept("pv", per_kwp)
        return Trace({"electricity_kwh": made, "pv_beside_kwh": made})
