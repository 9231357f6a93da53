"""The collector alone, as on a test rig: fed at a given temperature and flow, with no control."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.collectors.flat.control import PumpControl, PumpRules
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.panels import beside_the_heat, surroundings, wire_panels
from plantsim.engine.network import OUTSIDE
from plantsim.engine.wiring import TooStiff, Wiring
from plantsim.heat.loop import Loop
from plantsim.heat.stage import Stream
from plantsim.light.logged import logged_plane
from plantsim.light.plane import Plane, in_field
from plantsim.physics.water import DENSITY, ENTHALPY, HEAT_CAPACITY, liquid_column

# A steady state is reached through rows that are each far longer than a panel's time constant.
SETTLING_ROWS, SETTLING_SECONDS = 30, 1e6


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


def replay(design: FlatDesign, log: Mapping[str, Array], whole: bool) -> dict[str, Array]:
    """The means of one collector or the `whole` array over each row, which holds for its `seconds`."""
    if not whole:
        alone = design.array.model_copy(update={"panels": 1, "ground_cover": 0.0})
        design = design.model_copy(update={"array": alone})
    if design.array.ground_cover and "solar_zenith" not in log:
        raise InputError(
            "The rows' shade needs the sun's position.",
            "Give a log with dates and times, and --site LAT,LON,UTC_OFFSET; or leave the shade out with "
            "--set array.ground_cover=0.",
        )
    sun = (log.get(name, np.empty(0)) for name in ("solar_zenith", "solar_azimuth"))
    found = drive(design, log, log["seconds"], in_field(design.array, logged_plane(design.array, log), *sun))
    return {"heat_w": found["heat_collected_w"], "electricity_w": found["electricity_w"]}
