"""The still alone, as on a test rig: in logged weather, with any heat given straight to its lowest basin."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, LITRE, ZERO_C, Array
from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.wiring import TooStiff, Wiring
from plantsim.heat.still.basins import basins_of
from plantsim.heat.still.flows import Outdoors, wire_stack, wire_switch
from plantsim.logs.rows import BASIN, DISTILLATE, GLASS, Measured, RigLog
from plantsim.logs.still import FIELDS, is_of_a_still, read_still_log
from plantsim.parts.rig import Rig
from plantsim.physics.ramps import closing
from plantsim.physics.water import liquid_enthalpy
from plantsim.physics.water_tables import water_at
from plantsim.tables.fields import LogSource
from plantsim.weather.record import Options

TOLERANCE = 0.01  # K: so fine that the choice of steps does not disturb a fit's slopes


class HeatInput(NamedTuple):
    power: int  # given: W
    basin: int
    boiling_temp: float
    heat: int


def _heat(heater: HeatInput, net: Any) -> None:
    power, (room, slope) = net.given[heater.power], closing(net.value[heater.basin], heater.boiling_temp)
    put(net, heater.heat, power * room, (power * slope,))


class StillRig(Rig):
    columns = tuple(FIELDS)
    fits = "Fit keys of [still] or [feed] that act on the basin, such as still.mass_transfer_factor."

    def claims(self, source: LogSource, options: Options) -> bool:
        return is_of_a_still(source, options)

    def read(self, source: LogSource, options: Options) -> RigLog:
        if not self.design.still.effects:
            raise InputError(f"{self.design.name} has no still.", "Add one with --set still.effects=1.")
        log = read_still_log(source, options, sunlit=self.design.still.sun_fraction > 0)
        if self.whole:
            log.warnings.append("--array has no effect on a still, whose log is always of the whole of it.")
        return log

    def run(self, log: RigLog) -> dict[Measured, Array]:
        edges = [*np.flatnonzero(log.conditions["starts"]), len(log.time)]
        found = [self._stretch(log, slice(*pair)) for pair in pairwise(edges)]
        return {each: np.concatenate([part[each] for part in found]) for each in found[0]}

    def _stretch(self, log: RigLog, chosen: slice) -> dict[Measured, Array]:
        """The wall channel, if there is one, has its flow while there is sun or heat."""
        keys, water, rig = self.design.still, water_at(), Wiring()
        rows = {name: values[chosen] for name, values in log.conditions.items()}
        seconds, air = rows["seconds"], rows["temp_air"] + ZERO_C
        sun, power = (rows.get(name, np.zeros(len(air))) for name in ("ghi", "heat_w"))
        still = basins_of(keys, self.design.feed, water, keys.wall_flow_l_h, 0.0)
        running = wire_switch(rig, np.sign(sun + power))
        outdoors = Outdoors(air, rows["wind_speed"], keys.sun_fraction * keys.basin_m2 * sun)
        bottom = wire_stack(rig, still, water, running, outdoors, "Sunlight")[0]
        rig.add(
            HeatInput(rig.given(power), bottom, water.boiling_temp, rig.flow(OUTSIDE, bottom, bottom)), _heat
        )
        first = [log.measured[each][chosen.start] + ZERO_C for each in (BASIN, GLASS)]
        basin = min(first[0], water.boiling_temp) if np.isfinite(first[0]) else air[0]
        *temps, glass = np.linspace(basin, first[1] if np.isfinite(first[1]) else air[0], still.effects + 1)
        starts = [*(liquid_enthalpy(water, temp) for temp in temps), glass]
        rig.start({body.name: [start, body.mass] for body, start in zip(rig.bodies, starts, strict=True)})
        solver = self.design.solver
        try:
            columns = rig.run(seconds, HOUR / solver.substeps_per_hour, min(solver.tolerance_k, TOLERANCE))
        except TooStiff as error:
            raise InputError(
                f"The still changes too fast to solve at row {chosen.start + error.row + 1} of {log.name}.",
                "Check still.basin_m2 and the unit of heat_w.",
            ) from None
        return {
            DISTILLATE: columns["still_kg"] / (LITRE * still.well_density) * HOUR / seconds,
            BASIN: columns["basin_temp_c"],
            GLASS: columns["still_glass_temp_c"],
        }

    def other_size(self, larger: bool) -> tuple[str, str]:
        remedy = "Check still.basin_m2, the units, and that heat_w gives any heat that it had."
        total = " If the column is a running total, name it with --column distillate_total_l=HEADER."
        return f"a basin of {self.design.still.basin_m2:g} m²", remedy + total * larger
