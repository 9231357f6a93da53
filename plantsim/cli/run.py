"""plantsim run"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from plantsim.base.errors import InputError
from plantsim.base.version import __version__
from plantsim.cli.options import (
    Changes,
    Draws,
    Output,
    Reading,
    Scheduler,
    Seed,
    Start,
    WeatherFiles,
    Workers,
    given,
)
from plantsim.cli.output import check, deliver, progress_bar, tell
from plantsim.cli.parsing import design_from, on_weather


def run(
    design: Annotated[
        str | None,
        Argument(
            metavar="[DESIGN]",
            help="A built-in design (see `designs`), a TOML file, or a result folder to repeat. "
            "Default: lcpv-new, or the design of --from.",
        ),
    ] = None,
    *,
    weather: WeatherFiles = None,
    changes: Changes,
    begin: Start,
    draws: Draws = 0,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output,
    reading: Reading,
) -> None:
    """Simulate a design, hour by hour.

    Prints the daily table with totals, or the monthly one beyond 31 days.
    """
    from plantsim.designs.loading import DEFAULT_DESIGN, result_folder
    from plantsim.studies.folder import end_state, run_file
    from plantsim.studies.simulation import simulate
    from plantsim.weather.saved import FILE

    check(output, design, *weather or (), reading.temp_air)
    state = None if begin.earlier is None else end_state(begin.earlier)
    design = design or (DEFAULT_DESIGN if begin.earlier is None else str(begin.earlier / "design.toml"))
    chosen, folder = design_from(design, changes), result_folder(design)
    if state is not None:  # The design's own period is the earlier run's.
        if not weather and Path(chosen.weather.source[0]).name == FILE:
            raise InputError(
                "A result folder holds only the weather that was run.",
                f"Give the days that follow, with --weather FILE --start {state.time:%Y-%m-%d}.",
            )
        reading.start = reading.start or ("auto" if weather else f"{state.time:%Y-%m-%d}")
        chosen = chosen.model_copy(update={"weather": chosen.weather.model_copy(update={"days": None})})
    elif folder == Path(design) and weather and reading.start is None and reading.days is None:
        reading.start, reading.days = chosen.weather.start, chosen.weather.days
        if reading.start or reading.days:
            tell(f"The period stays that of {folder}. For all of the new weather, add --start auto.")
    saved = run_file(folder) if folder and not given(begin) else None
    if saved and saved.version != __version__:
        tell(f"Warning: {folder} is from plantsim {saved.version}. Results of {__version__} may differ.")
    if saved and saved.start:
        if not (weather or reading.start or (changes and saved.start.cold)):
            state = saved.start
        elif not saved.start.cold:
            tell(
                f"Warning: The run in {folder} began from a state, and this one does not. Add --warm-up DAYS."
            )
    chosen = on_weather(chosen, weather, reading)
    with progress_bar("Drawing", bool(draws), lines=draws > 200) as progress:
        result = simulate(
            chosen,
            state=state,
            warm_up=begin.warm_up,
            draws=draws,
            seed=seed,
            workers=workers,
            client=scheduler,
            progress=progress,
        )
    deliver(result, output, result.summary["warnings"])
