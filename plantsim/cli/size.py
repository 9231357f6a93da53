"""plantsim size"""

from typing import Annotated, Any

from typer import Argument, Option

from plantsim.base.out_folder import refuse_inputs, refuse_others
from plantsim.cli.options import (
    Changes,
    Draws,
    Output,
    Reading,
    Requirements,
    Scheduler,
    Seed,
    WeatherFiles,
    Workers,
)
from plantsim.cli.output import check, deliver, progress_bar, tell
from plantsim.cli.parsing import on_weather, overlays_from, plain_drafts


def size(
    designs: Annotated[
        list[str] | None,
        Argument(metavar="DESIGN", help="Default: lcpv-still lcpv-md solar-md solar-heater pv-ro."),
    ] = None,
    *,
    changes: Changes,
    weather: WeatherFiles = None,
    require: Requirements = None,
    confidence: Annotated[
        float | None, Option(metavar="P", help="The share of draws in which the requirements must hold.")
    ] = None,
    draws: Draws = 100,
    seed: Seed = 0,
    effort: Annotated[float, Option(metavar="TIMES", help="Multiplies the length of the search.")] = 1.0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output,
    reading: Reading,
) -> None:
    """Find the best sizes for a site, and rank the designs.

    Give the site's needs with --with. The best sizes have the lowest net present cost. A size that --with or
    --set gives stays fixed. With --out, each sized design is written as NAME.toml.
    """
    from plantsim.reports.subjects.sizing import file_names
    from plantsim.studies import sizing
    from plantsim.studies.draws import Drawing
    from plantsim.studies.offer import NO_SUN
    from plantsim.studies.weather_choice import weather_for

    check(output, *weather or (), reading.temp_air)
    names = designs or list(sizing.DEFAULT_DESIGNS)
    drafts = plain_drafts(names, changes)
    layers = overlays_from(changes, [draft.kind for draft in drafts])
    if output.out is not None:
        files = file_names([*(str(draft.values["name"]) for draft in drafts), NO_SUN])
        refuse_inputs(output.out, files)
        refuse_others(output.out, files)

    def year(first: Any) -> Any:
        return weather_for(on_weather(first, weather, reading))

    with progress_bar("Sizing") as progress:
        drawing = Drawing(draws, seed, workers, scheduler, progress)
        sized = sizing.size_drafts(drafts, layers, year, require or (), effort, drawing, confidence)
    deliver(sized, output, [*next(iter(sized.results.values())).summary["warnings"], *sized.warnings])
    if output.out is None:
        tell("Add --out DIR for the report, and to keep each winner as DIR/NAME.toml.")
