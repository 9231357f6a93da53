"""plantsim explore"""

from importlib.util import find_spec
from typing import Annotated

from typer import Option

from plantsim.base.errors import InputError
from plantsim.cli.options import Changes, DesignName
from plantsim.cli.parsing import overlays_from, plain_drafts


def explore(
    design: DesignName = "lcpv-new",
    *,
    changes: Changes,
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, show_default=False, help="Default: any free port.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Change a design in the browser, with live results.

    Only this computer can open the page. Ctrl-C stops it.
    """
    if find_spec("nicegui") is None:
        raise InputError(
            "explore needs an optional extra.",
            'Install it with: pip install "plantsim[explore]", or in a clone: pip install ".[explore]".',
        )
    [draft] = plain_drafts([design], changes)
    *needs, settings = overlays_from(changes, [draft.kind])

    from plantsim.explore.inputs import from_command
    from plantsim.explore.server import serve

    serve(from_command(draft, needs, settings), port, open_browser=not no_browser)
