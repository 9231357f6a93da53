"""plantsim sweep"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.cli.options import AtPoint, Changes, Conditions, DesignName, Output, Reading, Scheduler, Workers
from plantsim.cli.output import check, deliver, progress_bar, tell
from plantsim.cli.parsing import draft_from, number, on_weather, pairs, point_conditions, value_of

if TYPE_CHECKING:
    from plantsim.base.schema import Key

FORM = "KEY=a,b,c or KEY=low:high:count"


def sweep(
    design: DesignName = "lcpv-new",
    *,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=VALUES",
            help="a,b,c or low:high:count, for a key or a point's condition. Repeatable.",
        ),
    ] = None,
    weather: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="A weather file or built-in name. Repeat it for other sites."),
    ] = None,
    pareto: Annotated[
        str | None, Option(metavar="A,B", help="Mark the Pareto front of two results; prefix max: or min:.")
    ] = None,
    changes: Changes,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output,
    point: AtPoint = False,
    conditions: Conditions,
    reading: Reading,
) -> None:
    """Run every combination of some keys.

    Over a period, or at one operating point. With --out, the same command resumes an interrupted sweep.
    """
    from plantsim.studies import sweeping
    from plantsim.studies.trial import base_design
    from plantsim.studies.weather_choice import weather_for

    check(output, design, *weather or (), reading.temp_air)
    draft = draft_from(design, changes)
    grid = {key: _values(draft.kind, key, text) for key, text in pairs(vary, "--vary", FORM).items()}
    sweeping.checked_grid(grid, len(weather or [None]))
    chosen = base_design(draft, grid)
    at_point = point_conditions(point, list(grid), conditions, weather, reading)
    weathers: Any = None
    if weather and len(weather) > 1:
        weathers = [weather_for(on_weather(chosen, [file], reading)) for file in weather]
    elif at_point is None:
        chosen = on_weather(chosen, weather, reading)
    with _resumable(output), progress_bar("Sweep") as progress:
        table = sweeping.sweep(
            chosen,
            weathers,
            grid,
            point=False if at_point is None else at_point,
            pareto=pareto.split(",") if pareto else None,
            out=output.out,
            workers=workers,
            client=scheduler,
            progress=progress,
        )
    errors, journal = table["error"].dropna(), table.attrs["sweep"].journal
    if len(errors) == len(table):
        if journal:
            journal.unlink(missing_ok=True)
        raise InputError(f"No design of the sweep could be run. The first: {errors.iloc[0]}")
    deliver(table, output, _warnings(table))
    if journal:
        journal.unlink(missing_ok=True)


@contextmanager
def _resumable(output: Output) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        kept = f"The finished rows are kept in {output.out}: the same command resumes."
        tell(f"Interrupted. {kept if output.out else 'With --out DIR, a sweep can be resumed.'}")
        raise


def _values(kind: str, key: str, text: str) -> list[Any]:
    from plantsim.designs.loading import design_keys
    from plantsim.studies.sweeping import check_size

    declared = design_keys(kind).get(key)
    if ":" not in text or (declared and not declared.takes(float) and not declared.takes(int)):
        items = [item.strip() for item in text.split(",")]
        if "" in items or re.fullmatch(r"[\d.]+-[\d.]+", text):
            raise InputError(f"--vary {key}={text} cannot be read.", f"Write {FORM}.", key="--vary")
        listed = [value_of(kind, key, item) for item in items]
        if doubts := _doubts(declared, items, listed):
            tell(f"Warning: --vary {key}={printable(text)} runs {len(items)} values. {doubts}")
        return listed
    numbers = [number(part, f"--vary {key}") for part in text.split(":")]
    if len(numbers) != 3 or not numbers[2].is_integer() or numbers[2] < 2:
        raise InputError(
            f"--vary {key}={text} cannot be read.",
            "Write low:high:count, with a whole count of 2 or more.",
            key="--vary",
        )
    low, high, count = numbers[0], numbers[1], int(numbers[2])
    check_size(count)
    values = [float(f"{low + (high - low) * step / (count - 1):.12g}") for step in range(count)]
    if not (declared and declared.takes(int)):
        return values
    whole = list(dict.fromkeys(map(round, values)))
    if whole != values:
        tell(f"Warning: {key} is a whole number, so it takes {printable(', '.join(map(str, whole)))}.")
    return whole


def _doubts(declared: "Key | None", items: list[str], values: list[Any]) -> str:
    """What suggests that a list is not the one meant: a repeated value, or commas that look decimal."""
    counts = Counter(value if isinstance(value, int | float) else str(value) for value in values)
    repeated = printable(", ".join(str(value) for value, count in counts.items() if count > 1))
    doubts = [f"It repeats {repeated}."] if repeated else []
    digits = all(re.fullmatch(r"-?[0-9]{1,9}", item) for item in items)
    if digits and len(items) % 2 == 0 and (declared is None or declared.takes(float)):
        wholes, decimals = items[::2], items[1::2]
        usual = declared.field.default if declared else None
        out_of_scale = usual and max(map(int, decimals)) > 50 * abs(usual) > max(map(int, wholes))
        hints = out_of_scale or len(set(wholes)) < len(wholes) or any(re.match("0.", d) for d in decimals)
        if hints and not any(part.startswith("-") for part in decimals):
            meant = printable(",".join(map(".".join, zip(wholes, decimals, strict=True))))
            doubts.append(f"If those are decimal commas, write decimal points: {meant}.")
    return " ".join(doubts)


def _warnings(table: Any) -> list[str]:
    from plantsim.reports.subjects.sweep import warnings_of

    found, errors = warnings_of(table), table["error"].dropna()
    if "capital_cost" not in table and any(key.startswith("costs.") for key in table):
        found.append("The costs change nothing here: they are worked out only for a year or more.")
    if len(errors):
        found.append(f"{len(errors)} of {len(table)} designs failed. The first: {errors.iloc[0]}")
    return found
