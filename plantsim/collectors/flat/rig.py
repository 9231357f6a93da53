"""The collector alone, as on a test rig: fed at a given temperature and flow, with no control."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.collectors.flat.control import PumpControl, PumpRules
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.panels import beside_the_heat, is_glazed, surroundings, wire_panels
from plantsim.engine.network import OUTSIDE
from plantsim.engine.wiring import TooStiff, Wiring
from plantsim.heat.loop import Loop
from plantsim.heat.stage import Stream
from plantsim.light.logged import logged_plane
from plantsim.light.plane import Plane, in_field
from plantsim.logs.collector import FIELDS, Logged, read_collector_log
from plantsim.logs.rows import ELECTRICITY, HEAT, Measured, RigLog
from plantsim.parts.rig import Rig
from plantsim.physics.water import DENSITY, ENTHALPY, HEAT_CAPACITY, liquid_column
from plantsim.tables.fields import LogSource
from plantsim.weather.record import Options

# A steady state is reached through rows that are each far longer than a panel's time constant.
SETTLING_ROWS, SETTLING_SECONDS = 30, 1e6
LAG_FORMS = ((2, 0.0), (4, 0.0), (4, 0.1))  # nodes, and the absorber's share, that a calibration tries


class Inlet(NamedTuple):
    body: int
    temp: int  # given
    enthalpy: int
    heat_capacity: int


def _hold(inlet: Inlet, net: Any) -> None:
    net.value[inlet.body], net.enthalpy[inlet.body] = net.given[inlet.temp], net.given[inlet.enthalpy]
    net.heat_capacity[inlet.body] = net.given[inlet.heat_capacity]


def drive(
    design: FlatDesign, log: Mapping[str, Array], seconds: Array, plane: Plane | None = None
) -> dict[str, Array]:
    """The array through rows of constant conditions. Flows are in W.

    It starts from the steady state of the first row, and of each row that the log's `starts` marks.
    """
    starts = log["starts"] > 0 if "starts" in log else np.arange(len(seconds)) == 0
    order = np.repeat(np.arange(len(seconds)), 1 + SETTLING_ROWS * starts)
    real = np.diff(order, append=len(seconds)) > 0
    rows = {name: values[order] for name, values in log.items()}
    seconds = np.where(real, seconds[order], SETTLING_SECONDS)
    plane = plane or logged_plane(design.array, log)
    plane = Plane(*plane[:2], *(values[order] for values in plane[2:6]))
    around = surroundings(design, plane, rows["wind_speed"], rows.get)
    rig, fluid, temp = Wiring(), Loop(design).fluid, rows["inlet_temp_c"] + ZERO_C
    inlet = rig.held_body()
    held = (temp, liquid_column(fluid, temp, ENTHALPY), liquid_column(fluid, temp, HEAT_CAPACITY))
    rig.add(Inlet(inlet, *map(rig.given, held)), _hold)
    loop = Stream(fluid, inlet, OUTSIDE, rows["flow_kg_s"] / liquid_column(fluid, temp, DENSITY))
    rules = PumpRules(PumpControl(differential=False), np.sign(rows["flow_kg_s"]), inlet, inlet, 1e6, ZERO_C)
    wire_panels(rig, design, loop, rules, around)
    rig.start()
    longest = np.where(seconds < SETTLING_SECONDS, HOUR / design.solver.substeps_per_hour, seconds)
    try:
        columns = rig.run(seconds, longest, design.solver.tolerance_k)
    except TooStiff as error:
        raise InputError(
            f"{design.name} changes too fast to be solved at row {order[error.row] + 1}.",
            "Raise solver.tolerance_k.",
        ) from None
    for name, values in beside_the_heat(design, around, columns["cell_temp_c"], seconds).items():
        columns[name] = columns.get(name, 0.0) + values
    return {
        name.replace("_kwh", "_w"): (values * KWH / seconds if name.endswith("_kwh") else values)[real]
        for name, values in columns.items()
    }


class FlatRig(Rig):
    """One collector, or the `whole` array."""

    design: FlatDesign
    columns = tuple(FIELDS)
    fits = (
        "Fit keys that the collector uses: a1 to a6 replace c1 to c6 where they are set, and shade needs "
        "--array."
    )

    def read(self, source: LogSource, options: Options) -> RigLog:
        area = self.design.aperture_m2 / (1 if self.whole else self.design.array.panels)
        return read_collector_log(source, Logged(self.whole, area, Loop(self.design).fluid), options)

    def run(self, log: RigLog) -> dict[Measured, Array]:
        design, rows = self.design, log.conditions
        if not self.whole:
            alone = design.array.model_copy(update={"panels": 1, "ground_cover": 0.0})
            design = design.model_copy(update={"array": alone})
        if design.array.ground_cover and "solar_zenith" not in rows:
            raise InputError(
                "The rows' shade needs the sun's position.",
                "Give a log with dates and times, and --site LAT,LON,UTC_OFFSET; or leave the shade out with "
                "--set array.ground_cover=0.",
            )
        sun = (rows.get(name, np.empty(0)) for name in ("solar_zenith", "solar_azimuth"))
        found = drive(
            design, rows, rows["seconds"], in_field(design.array, logged_plane(design.array, rows), *sun)
        )
        return {HEAT: found["heat_collected_w"], ELECTRICITY: found["electricity_w"]}

    def other_size(self, larger: bool) -> tuple[str, str]:
        panels = self.design.array.panels
        if self.whole:
            remedy = f"Check array.panels = {panels} and the units, or leave out --array for one collector."
            return f"{panels} collector(s)", remedy
        if larger:
            return "one collector", "If the log is of a whole field, add --array and set array.panels."
        return "one collector", "Check the units of the log's columns, and the design's collector."

    def finer_forms(self, fitted: Collection[str]) -> list[dict[str, float]]:
        """A heat capacity means something only together with how it is spread."""
        if (
            is_glazed(self.design)
            or self.design.datasheet.nodes
            or not {"datasheet.c5", "datasheet.a5"} & {*fitted}
        ):
            return []
        return [
            {"datasheet.nodes": nodes, "datasheet.absorber_fraction": share} for nodes, share in LAG_FORMS
        ]
