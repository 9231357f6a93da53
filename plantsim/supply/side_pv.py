"""Plain PV beside the collector: the modules and the open rack of `pv-ro`, unshaded."""

from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, ClassVar

from plantsim.base.schema import Section, setting
from plantsim.base.units import Array
from plantsim.light.flat_array import FlatArray
from plantsim.parts.evidence import Evidence
from plantsim.parts.needs import DULL_KWH_KWP, Bounds, Needs
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.supply.site import AC_BUS
from plantsim.supply.stage import Setting, SupplyPart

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


class SidePv(SupplyPart):
    tables: ClassVar = {"pv": SidePvKeys, "costs": SidePvPrices}
    quantities: ClassVar = {
        "pv_beside_kwh": energy("Electricity of the PV beside"),
        "collector_electricity_kwh": energy("Electricity of the collector"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.pv.kwp)

    @property
    def rated_kw(self) -> float:
        return float(self.design.pv.kwp)

    def prices(self) -> dict[str, float]:
        return {"PV beside": self.design.costs.pv_per_kw * self.rated_kw}

    def sizes(self, needs: Needs) -> Bounds:
        return {"pv.kwp": (0.0, needs.most_electricity / DULL_KWH_KWP)} if self.present else {}

    def shown(self, quantities: dict[str, Quantity]) -> None:
        """The efficiencies stay the collector's own."""
        for name, quantity in quantities.items():
            if "electricity_kwh" in quantity.of:
                of = tuple(f"collector_{each}" if each == "electricity_kwh" else each for each in quantity.of)
                quantities[name] = replace(quantity, of=of)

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
