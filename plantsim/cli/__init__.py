"""The `plantsim` command. Each command's module imports the heavy layers only when it runs."""

import errno
import logging
import os
import sys
from typing import Annotated

import typer

from plantsim.base.errors import InputError
from plantsim.base.text import noting_inputs
from plantsim.base.version import __version__
from plantsim.cli import (
    compare,
    daily,
    designs,
    explore,
    meter,
    optimize,
    point,
    replay,
    run,
    size,
    sweep,
    validate,
    weather,
)
from plantsim.cli.examples import examples_of, where_to_start
from plantsim.cli.options import with_groups
from plantsim.cli.output import tell

COMMANDS = (
    run.run,
    daily.daily,
    compare.compare,
    point.point,
    sweep.sweep,
    optimize.optimize,
    size.size,
    replay.replay,
    replay.calibrate,
    explore.explore,
    weather.weather,
    meter.meter,
    designs.designs,
    validate.validate,
)


def app_for(arguments: list[str]) -> typer.Typer:
    """With no more than these arguments need, since every option takes time to build."""
    app = typer.Typer(
        callback=_plantsim,
        epilog=where_to_start(),
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    only_lists = set(arguments) <= {"-h", "--help", "--version"}
    for command in [each for each in COMMANDS if [each.__name__] == arguments[:1]] or COMMANDS:
        app.command(command.__name__, help=command.__doc__, epilog=examples_of(command.__name__))(
            (lambda: None) if only_lists else with_groups(command)
        )
    return app


def _version(asked: bool) -> None:
    if asked:
        print(f"plantsim {__version__}")
        raise typer.Exit


def _plantsim(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Simulate solar plants that make electricity, hot water and drinking water, hour by hour."""


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


_HANDLER = _ToStandardError()
_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def _run(arguments: list[str] | None) -> None:
    if sys.stdout is None:
        raise InputError("Standard output is closed. To discard the results, send them to the null device.")
    try:
        with noting_inputs():
            app_for(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="plantsim")
    finally:
        sys.stdout.flush()  # A full disk may show only now.


def _drop_output() -> None:
    """Python would otherwise try to write what is left once more, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 on success, 1 if a validation fails, 2 on bad input, and 3 for an open event."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A terminal that lacks ² or ° must not stop a run.
    logging.getLogger("plantsim").addHandler(_HANDLER)
    try:
        _run(arguments)
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except BrokenPipeError:
        _drop_output()
        sys.exit(141)
    except OSError as error:
        # The files that we open have names, and their errors are InputErrors by now.
        if error.filename or error.errno not in _CANNOT_WRITE:
            raise
        _drop_output()
        tell(f"Error: Cannot write to standard output: {error.strerror}. Send it to another file or disk.")
        sys.exit(2)
    finally:
        logging.getLogger("plantsim").removeHandler(_HANDLER)
