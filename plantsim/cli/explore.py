"""plantsim explore"""

from dataclasses import replace
from importlib.util import find_spec
from typing import Annotated

from typer import Argument, Option

from plantsim.base.errors import InputError
from plantsim.cli.options import Changes
from plantsim.cli.parsing import overlays_from, pairs, plain_drafts

_DESIGN, _NEEDS = "pv-ro", "guesthouse"


def explore(
    design: Annotated[
        str | None,
        Argument(
            metavar="DESIGN", help=f"A built-in design or a TOML file. Default: {_DESIGN} --with {_NEEDS}."
        ),
    ] = None,
    *,
    changes: Changes,
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, show_default=False, help="Default: any free port.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Size a plant for your site in the browser, with live results.

    Upload the site's weather and load there, and download the report. Only this computer can open the page.
    Ctrl-C stops it.
    """
    if find_spec("nicegui") is None:
        raise InputError(
            "explore needs an optional extra.",
            'Install it with: pip install "plantsim[explore]", or in a clone: pip install ".[explore]".',
        )
    if design is None:
        design, changes = _opening(changes)
    [draft] = plain_drafts([design], changes)
    *needs, settings = overlays_from(changes, [draft.kind])

    from plantsim.explore.inputs import from_command
    from plantsim.explore.server import serve

    serve(from_command(draft, needs, settings), port, open_browser=not no_browser)


def _opening(changes: Changes) -> tuple[str, Changes]:
    """A year at a site with needs. Changes to keys of the concentrator open that, as `run` would."""
    from plantsim.designs.loading import DEFAULT_DESIGN, design_keys, draft_of
    from plantsim.designs.overlays import read_overlays

    given = {key for overlay in read_overlays(changes.overlays or []) for key in overlay.values}
    changed = given | {*pairs(changes.settings, "--set", "KEY=VALUE")}
    lacking = changed - {*design_keys(draft_of(_DESIGN).kind)}
    if lacking and lacking & {*design_keys(draft_of(DEFAULT_DESIGN).kind)}:
        return DEFAULT_DESIGN, changes
    if any(key.startswith("demand.") for key in given):
        return _DESIGN, changes
    return _DESIGN, replace(changes, overlays=[_NEEDS, *(changes.overlays or [])])
