"""plantsim validate"""

from typing import Annotated

from typer import Argument, Exit

from plantsim.cli.options import Output
from plantsim.cli.output import check, deliver


def validate(
    case: Annotated[
        str | None,
        Argument(metavar="[CASE]", help="One case, such as lcpv-old, or several, as lcpv. Default: all."),
    ] = None,
    *,
    output: Output,
) -> None:
    """Show published values beside ours. Exits with 1 if one is out of tolerance."""
    from plantsim.validation import cases

    check(output)
    table = cases.validate(case)
    deliver(table, output)
    if (table["status"] == "fail").any():
        raise Exit(1)
