"""plantsim replay"""

from typing import Annotated

from typer import Argument

from plantsim.cli.options import Changes, DesignName, Output
from plantsim.cli.output import check, deliver
from plantsim.cli.parsing import design_from


def replay(
    design: DesignName,
    log: Annotated[str, Argument(metavar="LOG", help="A test rig's log, as CSV or xlsx.")],
    *,
    changes: Changes = None,
    output: Output,
) -> None:
    """Score a collector against a test rig's log."""
    from plantsim.studies.replay import replay

    check(output, design, log)
    scored = replay(design_from(design, changes), log)
    deliver(scored, output, scored["warnings"])
