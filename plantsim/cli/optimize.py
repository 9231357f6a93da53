"""plantsim optimize"""

from typing import Annotated

from typer import Option

from plantsim.base.errors import InputError
from plantsim.cli.options import (
    AtPoint,
    Changes,
    Conditions,
    DesignName,
    Output,
    Reading,
    Requirements,
    Seed,
    WeatherFiles,
    Workers,
)
from plantsim.cli.output import check, deliver, progress_bar, tell
from plantsim.cli.parsing import draft_from, number, on_weather, pairs, point_conditions


def optimize(
    design: DesignName = "lcpv-new",
    *,
    vary: Annotated[
        list[str] | None, Option(metavar="KEY=LOW:HIGH", help="A key and its bounds. Repeatable.")
    ] = None,
    maximize: Annotated[str | None, Option(metavar="NAME", help="The result to make largest.")] = None,
    minimize: Annotated[str | None, Option(metavar="NAME", help="The result to make smallest.")] = None,
    require: Requirements = None,
    seed: Seed = 0,
    weather: WeatherFiles = None,
    changes: Changes,
    workers: Workers = None,
    output: Output,
    point: AtPoint = False,
    conditions: Conditions,
    reading: Reading,
) -> None:
    """Find the best design within bounds and requirements.

    With --out, the winner is written as design.toml.
    """
    from plantsim.studies import optimization
    from plantsim.studies.trial import base_design

    check(output, design, *weather or (), reading.temp_air)
    bounds = {key: _bounds(key, text) for key, text in pairs(vary, "--vary", "KEY=low:high").items()}
    chosen = base_design(draft_from(design, changes), bounds)
    at_point = point_conditions(point, list(bounds), conditions, weather, reading)
    with progress_bar("Search") as progress:
        best = optimization.optimize(
            on_weather(chosen, weather, reading) if at_point is None else chosen,
            None,
            bounds,
            maximize=maximize,
            minimize=minimize,
            require=require or (),
            point=False if at_point is None else at_point,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    deliver(best, output, best.summary["warnings"])
    if output.out is None:
        tell("Add --out DIR to keep the winner as DIR/design.toml.")


def _bounds(key: str, text: str) -> tuple[float, float]:
    if text.count(":") != 1:
        raise InputError(
            f"--vary {key}={text} cannot be read. optimize takes two bounds: {key}=low:high.", key="--vary"
        )
    low, high = (number(part, f"--vary {key}") for part in text.split(":"))
    return low, high
