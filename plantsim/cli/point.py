"""plantsim point"""

from typing import Annotated, Any

from typer import Option

from plantsim.base.errors import InputError
from plantsim.cli.options import Changes, Conditions, DesignName, Output, Reading, WeatherFiles, given
from plantsim.cli.output import check, deliver
from plantsim.cli.parsing import design_from, on_weather, point_conditions


def point(
    design: DesignName = "lcpv-new",
    *,
    part: Annotated[
        str,
        Option(metavar="NAME", help="collector, still, md (membrane distillation) or ro (reverse osmosis)."),
    ] = "collector",
    conditions: Conditions,
    basin: Annotated[float | None, Option(metavar="°C", help="The still's lowest basin.")] = None,
    glass: Annotated[float | None, Option(metavar="°C", help="The still's glass.")] = None,
    at: Annotated[
        str | None, Option(metavar="TIME", help='Show the concentrator in a run, as at "07-09 12:00".')
    ] = None,
    weather: WeatherFiles = None,
    changes: Changes,
    output: Output,
    reading: Reading,
) -> None:
    """Solve one operating point of a collector or a desalter.

    The point is a steady state at the given flow, with no control. The output shows each default.
    For --part md, --inlet is the hot inlet. With --at, the conditions are those of a run at that time.
    """
    from plantsim.studies import operating_point

    check(output, design, *weather or (), reading.temp_air)
    chosen: Any = design_from(design, changes)
    if at is None:
        if weather:
            raise InputError(
                "--weather needs the time to show.", 'Add --at, as in --at "07-09 12:00".', key="--at"
            )
        found: dict[str, Any] = point_conditions(True, [], conditions, None, reading) or {}
    else:
        is_plain = not (changes or weather or given(reading))  # A folder then keeps its starting state.
        chosen, found = design if is_plain else on_weather(chosen, weather, reading), given(conditions)
    solved = operating_point.point(chosen, part=part, basin=basin, glass=glass, at=at, **found)
    deliver(solved, output, solved["warnings"])
