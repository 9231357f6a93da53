"""Losses on the DC side, and one inverter for all of the plant's cells."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from plantsim.base.schema import Section, setting
from plantsim.parts import accuracy
from plantsim.parts.doubt import SD, Doubt
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.sketch import Sketch
from plantsim.parts.trace import Trace
from plantsim.supply.loads import AC_BUS
from plantsim.supply.part import Bus, SupplyPart
from plantsim.supply.side_pv import SidePvKeys

USUAL_RATIO, PVWATTS_LOSS = 1.15, 0.1408  # PVWatts 8's
INVERTER = Evidence("Inverter and DC losses", "another model", str(accuracy.PVWATTS))


class InverterKeys(Section):
    dc_loss_fraction: float = setting(
        0.0, "", "Wiring, mismatch and other losses before the inverter; PVWatts takes 0.1408", ge=0, le=0.9
    )
    efficiency: float = setting(
        1.0, "", "Nominal efficiency, on PVWatts's curve for part load; 1 loses nothing", ge=0.5, le=1
    )
    dc_ac_ratio: float | None = setting(
        None,
        "",
        f'Rated DC over the most AC power; "auto" is {USUAL_RATIO:g}, or no limit at an efficiency of 1',
        ge=0.2,
        le=10,
    )


class InverterPrices(Section):
    inverter_per_kw: float = setting(
        300.0, "money/kW", "Inverter, per AC kW, if it has a loss or a limit", ge=0, le=1e9
    )
    inverter_life_years: int = setting(15, "years", "Life of the inverter", ge=1, le=100)


class InverterDesign(PartDesign):
    inverter: InverterKeys
    costs: InverterPrices
    pv: Reads[SidePvKeys]


class Inverter(SupplyPart):
    design: InverterDesign
    switches = ("inverter.",)
    absence = "no inverter (inverter.efficiency = 1)"

    @property
    def present(self) -> bool:
        keys = self.design.inverter
        return bool(keys.dc_loss_fraction or keys.efficiency < 1 or keys.dc_ac_ratio)

    @functools.cached_property
    def all_kw(self) -> float:
        return self.design.rated_kw

    @property
    def dc_kw(self) -> float:
        """Of the cells behind it. PV with a profile has its own."""
        keys = self.design.pv
        return max(self.all_kw - (keys.total_kwp if keys.profile else 0.0), 0.0)

    @functools.cached_property
    def ac_kw(self) -> float | None:
        """None where only the DC losses are set."""
        keys = self.design.inverter
        if keys.efficiency == 1 and not keys.dc_ac_ratio:
            return None
        return float(self.dc_kw / (keys.dc_ac_ratio or USUAL_RATIO))

    def idle(self) -> Iterator[Idle]:
        if not self.dc_kw:
            since = "pv.profile is AC already" if self.design.rated_kw else "the design has no cells"
            yield Idle("inverter", " ".join(InverterKeys.model_fields), since)

    def items(self) -> dict[str, Item]:
        costs, kw = self.design.costs, self.ac_kw
        return {"Inverter": Item(costs.inverter_per_kw * kw, costs.inverter_life_years)} if kw else {}

    def sketch(self) -> Sketch:
        kw = self.ac_kw
        return Sketch((AC_BUS._replace(detail=f"{kw:,.3g} kW AC"),) if kw else (), ())

    def doubts(self) -> list[Doubt]:
        """The cells' rating is 3 % out (Thevenard and Pelland 2013). PVWatts's own loss may be 5 to 15 %."""
        loss = self.design.inverter.dc_loss_fraction
        rating = 0.03 * SD * (1 - loss)
        less, more = (loss - 0.05, 0.15 - loss) if loss == PVWATTS_LOSS else (0.0, 0.0)
        low, high = loss - math.hypot(rating, less), loss + math.hypot(rating, more)
        return [Doubt("inverter.dc_loss_fraction", low, high, "published")] if self.dc_kw else []

    def evidence(self) -> tuple[Evidence, ...]:
        return (INVERTER,) if self.dc_kw else ()

    def connect(self, bus: Bus) -> None:
        keys, kw, bus.has_inverter = self.design.inverter, self.ac_kw, True
        power = (1 - keys.dc_loss_fraction) * bus.columns["dc_after_losses_kwh"]
        bus.columns["dc_after_losses_kwh"] = power
        if kw and keys.efficiency == 1:
            power = np.minimum(power, kw * bus.setting.hours)
        elif kw:
            from pvlib.inverter import pvwatts

            # Far past its limit the curve's parabola would turn down, where a real inverter stays clipped.
            limit = kw * bus.setting.hours / keys.efficiency
            lit = np.flatnonzero(power > 0)
            made, power = power[lit], np.zeros(len(power))
            power[lit] = np.minimum(pvwatts(np.minimum(made, 2 * limit), limit, keys.efficiency), made)
        bus.columns["ac_electricity_kwh"] = power

    def report(self, bus: Bus) -> Trace:
        return Trace({}, figures={"rated_kw": self.all_kw})
