"""The concentrator alone, as on a test rig: each row of a log is one steady state, with no control."""

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import ZERO_C, Array
from plantsim.collectors.concentrator.keys import ConcentratorDesign
from plantsim.collectors.concentrator.ranges import channel_warnings, wall_warnings
from plantsim.collectors.concentrator.receiver import Channel, channel_of, in_spectrum, march, wall_temp
from plantsim.collectors.concentrator.tracking import SunSeen, beam_of, spectral_factor
from plantsim.compiling.jit import kernel
from plantsim.heat.loop import Loop
from plantsim.logs.collector import FIELDS, Logged, read_collector_log
from plantsim.logs.rows import ELECTRICITY, HEAT, Measured, RigLog
from plantsim.parts.rig import Rig
from plantsim.physics.water import DENSITY, Water, liquid_enthalpy, liquid_property, quality
from plantsim.tables.fields import LogSource
from plantsim.weather.record import Options

_SUN = "Give a log with dates and times, and --site LAT,LON,UTC_OFFSET"


@kernel
def _march_rows(channel: Channel, water: Water, given: Array, no_profile: Array, found: Array) -> None:
    """For each row of `given`, whose pump runs: the electricity, heat, hottest cell and outlet."""
    for at in range(given.shape[0]):
        flow, inlet, light, air, spectrum = (
            given[at, 0],
            given[at, 1],
            given[at, 2],
            given[at, 3],
            given[at, 4],
        )
        if flow > 0.0:
            cells, enthalpy = in_spectrum(channel, spectrum), liquid_enthalpy(water, inlet)
            row = march(cells, water, flow, enthalpy, light, air, no_profile)
            found[at, 0], found[at, 1] = row.electricity, row.heat
            found[at, 2], found[at, 3] = row.peak, row.outlet_enthalpy


class ConcentratorRig(Rig):
    """The log is of all the design's rows. Only in a `whole` field do they have shade."""

    design: ConcentratorDesign
    columns = tuple(FIELDS)
    fits = "Fit keys of [array] or [receiver], such as array.cell_absorptance. Shade needs --array."

    def read(self, source: LogSource, options: Options) -> RigLog:
        array, water = self.design.array, Loop(self.design).fluid
        log = read_collector_log(source, Logged(self.whole, array.aperture_m2, water, True), options)
        rows = log.conditions
        if (hottest := rows["inlet_temp_c"].max()) + ZERO_C >= water.boiling_temp:
            raise InputError(
                f"{log.name} has an inlet of {hottest:g} °C, and the loop boils at "
                f"{water.boiling_temp - ZERO_C:.1f} °C.",
                "Set loop.pressure_kpa to the rig's absolute pressure.",
                file=log.name,
            )
        if "solar_zenith" not in rows:
            if array.tracking != "two-axis" and "aoi" not in rows:
                raise InputError("Tracking on one axis needs the beam's slant.", f"{_SUN}; or a column aoi.")
            if self.whole and array.is_shaded:
                remedy = f"{_SUN}; or leave the shade out with --set array.ground_cover=0."
                raise InputError("The rows' shade needs the sun's position.", remedy)
            if array.spectrum != "none":
                log.warnings.append(f"array.spectrum is left out, since it needs the sun's position. {_SUN}.")
        if array.tracking == "two-axis" and "aoi" in rows:
            log.warnings.append('The column aoi is left out, since array.tracking = "two-axis".')
        return log

    def _marched(self, log: RigLog) -> Array:
        array, rows = self.design.array, log.conditions
        array = array if self.whole else array.model_copy(update={"ground_cover": 0.0})
        sun, spectrum = None, np.ones(len(log.time))
        if "solar_zenith" in rows:
            sun = SunSeen(float(rows["latitude"][0]), rows["solar_zenith"], rows["solar_azimuth"])
            if array.spectrum != "none":
                spectrum = spectral_factor(sun.zenith, float(rows["elevation"][0]))
        cosine = np.cos(np.radians(rows["aoi"])).clip(min=0) if "aoi" in rows else None
        light = beam_of(array, rows["dni"], sun, cosine).arriving * array.light_per_metre
        inlet, air = rows["inlet_temp_c"] + ZERO_C, rows["temp_air"] + ZERO_C
        given = np.column_stack([rows["flow_kg_s"] / array.rows, inlet, light, air, spectrum])
        found, channel = np.zeros((len(given), 4)), channel_of(array, self.design.receiver)
        _march_rows(channel, Loop(self.design).fluid, given, np.empty((0, 1)), found)
        return found.T

    def run(self, log: RigLog) -> dict[Measured, Array]:
        electricity, heat, _, _ = self._marched(log) * self.design.array.rows
        return {HEAT: heat, ELECTRICITY: electricity}

    def warnings(self, log: RigLog) -> list[str]:
        design, running = self.design, log.conditions["flow_kg_s"] > 0
        if not running.any():
            return []
        water, channel = Loop(design).fluid, channel_of(design.array, design.receiver)
        _, heat, peak, outlet = self._marched(log)[:, running]
        inlets, flows = (log.conditions[name][running] for name in ("inlet_temp_c", "flow_kg_s"))
        temps = (float(inlets.min() + ZERO_C), float(inlets.max() + ZERO_C))
        flow = float(np.median(flows)) / design.array.rows / liquid_property(water, temps[1], DENSITY)
        wall = float(wall_temp(channel, peak, heat / channel.length).max())
        found = channel_warnings(channel, water, flow, temps, quality(water, outlet.max()), wall)
        if boiling := int((outlet > water.liquid_enthalpy).sum()):
            found.append(
                f"The model boils in {boiling} row(s). There an outlet's temperature understates the heat, "
                "so remove those rows, or give heat_w."
            )
        return wall_warnings(design.receiver) + found

    def other_size(self, larger: bool) -> tuple[str, str]:
        array = self.design.array
        remedy = "The log must be of all of them: check array.rows, array.length_m and the units."
        return f"{array.rows} row(s) of {array.length_m:g} m", remedy
