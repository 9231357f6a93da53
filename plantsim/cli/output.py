"""What commands print and write. Only results go to standard output."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.out_folder import REPORT, refuse_others
from plantsim.base.text import plain
from plantsim.cli.options import Output

_TABLES = (
    "hourly|daily|monthly|yearly|weather|series|segments|iv_curve|compare|differences|sizing|sensitivity|"
    "sweep|history|events|fitted|validation"
)
# What a later command may read from a folder of ours, and write there again.
_REUSED = r"design(-\d+)?\.toml|weather-as-run(-\d+)?\.json|start-\d+\.json"
_FIGURE = r"figure-.+\.(pdf|png)"
# Every name that --out writes, but for those that `size` takes from its designs.
WRITTEN = re.compile(
    rf"({_TABLES})\.csv|(summary|state|record)\.json|report\.html|results\.xlsx"
    rf"|(meter|point|replay|sweep|weather)\.png|{_FIGURE}|{_REUSED}",
    re.IGNORECASE,
)


def tell(message: str) -> None:
    """Print to standard error. Control characters from users' text cannot drive the terminal."""
    print(plain(message), file=sys.stderr)


def check(output: Output, *inputs: str | None, is_record: bool = False) -> None:
    """Before the work is done, refuse a folder that cannot be written, or whose files are inputs.

    This saves the wait in the common cases. `write_result` knows every file that was read, and decides.
    """
    if output.out is None:
        if output.xlsx:
            raise InputError("--xlsx needs a folder to write to.", "Add --out DIR.", key="--xlsx")
        return
    folder = output.out.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"--out {output.out}: {nearest} is a file.", "Name a folder.", key="--out")
    if not os.access(nearest, os.W_OK):
        raise InputError(
            f"--out {output.out}: {nearest} cannot be written.", "Choose another folder.", key="--out"
        )
    if not is_record and (folder / "record.json").is_file():
        raise InputError(
            f"--out {output.out} holds a record of `plantsim daily`.", "Choose another folder.", key="--out"
        )
    for path in (Path(name) for name in inputs if name and os.path.isfile(name)):  # noqa: PTH113
        has_result = (folder / ("record.json" if is_record else "summary.json")).exists()
        is_ours = has_result and re.fullmatch(_REUSED, path.name)
        if WRITTEN.fullmatch(path.name) and path.parent.resolve() == folder.resolve() and not is_ours:
            raise InputError(
                f"--out {output.out} could replace your file {path}.", "Choose another folder.", key="--out"
            )
    if not is_record:
        refuse_others(output.out, (REPORT, "summary.json"))


def deliver(thing: Any, output: Output, warnings: Iterable[str] = ()) -> None:
    written = []
    if output.out is not None:
        from plantsim.reports.saving import save

        if output.xlsx:
            tell("Writing the workbook, which takes about ten seconds for each year of hours.")
        written = save(thing, output.out, xlsx=output.xlsx)
    if output.json:
        from plantsim.reports.as_json import to_json

        print(to_json(thing))
    else:
        from plantsim.reports.terminal import show

        show(thing)
    sys.stdout.flush()
    for warning in warnings:
        tell(f"Warning: {warning}")
    if written:
        names = [path.name for path in written if not re.fullmatch(_FIGURE, path.name)]
        if figures := (len(written) - len(names)) // 2:
            names.append(f"{figures} figures as figure-*.pdf and figure-*.png")
        tell(f"Wrote {', '.join(names)} to {output.out}")


@contextmanager
def progress_bar(label: str, is_shown: bool = True, lines: bool = True) -> Iterator[Callable[..., None]]:
    """A bar on a terminal; elsewhere a line at every tenth of the work, or every 500 designs."""
    if not is_shown or not (lines or sys.stderr.isatty()):
        yield lambda done, total=None: None
        return
    if sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        columns = (progress.TextColumn(label), progress.BarColumn(), progress.MofNCompleteColumn())
        with progress.Progress(
            *columns, progress.TimeRemainingColumn(), console=Console(stderr=True), transient=True
        ) as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total=None: bar.update(task, completed=done, total=total)
        return
    said = 0

    def line(done: int, total: int | None = None) -> None:
        nonlocal said
        if done == total or done - said >= (max(total // 10, 20) if total else 500):
            said = done
            tell(f"{label}: {done} of {total}" if total else f"{label}: {done} designs tried")

    yield line
