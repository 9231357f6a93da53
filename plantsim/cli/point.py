"""plantsim point"""

from typing import Annotated

from typer import Option

from plantsim.cli.options import Changes, Conditions, DesignName, Output, given
from plantsim.cli.output import check, deliver
from plantsim.cli.parsing import design_from


def point(
    design: DesignName = "lcpv-new",
    *,
    conditions: Conditions,
    temp_air: Annotated[float | None, Option(metavar="°C", help="Air temperature.")] = None,
    changes: Changes = None,
    output: Output,
) -> None:
    """Solve one steady operating point of the collector.

    No control acts, and the flow is taken as given. Each condition has a default, which the output shows.
    """
    from plantsim.studies import operating_point

    check(output, design)
    solved = operating_point.point(design_from(design, changes), temp_air=temp_air, **given(conditions))
    deliver(solved, output, solved["warnings"])
