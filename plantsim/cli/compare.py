"""plantsim compare"""

import sys
from typing import Annotated, Any

from typer import Argument, Option

from plantsim.cli.options import (
    Changes,
    Draws,
    Output,
    Reading,
    Scheduler,
    Seed,
    WeatherFiles,
    Workers,
    given,
)
from plantsim.cli.output import check, deliver, progress_bar
from plantsim.cli.parsing import drafts_from, on_weather, plain_drafts


def compare(
    designs: Annotated[
        list[str] | None,
        Argument(metavar="DESIGN", help="The first is the baseline. Default: lcpv-old lcpv-new."),
    ] = None,
    *,
    weather: WeatherFiles = None,
    changes: Changes,
    equal: Annotated[
        bool, Option("--equal", help="Give every design the first one's feed, losses, needs and tariff.")
    ] = False,
    draws: Draws = 100,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output,
    reading: Reading,
) -> None:
    """Run designs side by side on the same weather.

    --with and --set change every design that has the key. The default weather is the first design's.
    --weather for several sites gives a comparison at each. Result folders are taken as they are stored,
    unless --weather, --with, --set or --equal is given.
    """
    from plantsim.designs.loading import load_design
    from plantsim.studies import comparing

    check(output, *designs or (), *weather or (), reading.temp_air)
    names: list[Any] = list(designs or comparing.DEFAULT_PAIR)
    if weather or given(changes) or given(reading) or equal:
        names = list(comparing.files_of(folder)) if (folder := comparing.comparison_folder(names)) else names
        drafts = zip(drafts_from(names, changes), map(comparing.name_of, names), strict=True)
        names = [load_design(draft.checked(), {"name": name} if name else None) for draft, name in drafts]
        names[0] = on_weather(names[0], weather, reading)
    elif not comparing.comparison_folder(names):
        plain_drafts(names, changes)  # for its errors
    with progress_bar("Drawing", bool(draws), lines=draws > 200) as progress:
        compared = comparing.compare(
            names, equal=equal, draws=draws, seed=seed, workers=workers, client=scheduler, progress=progress
        )
    whose: dict[str, list[str]] = {}
    for name, result in compared.results.items():
        for warning in result.summary["warnings"]:
            whose.setdefault(warning, []).append(name)
    own = [f"{', '.join(names)}: {warning}" for warning, names in whose.items()]
    deliver(
        compared,
        output,
        own + compared.notes * output.json + compared.warnings * (output.json or not sys.stdout.isatty()),
    )
