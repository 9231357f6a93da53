"""How long the time steps of a plant with heat capacity are."""

from plantsim.base.jit import hot_equation
from plantsim.base.schema import Section, setting

OVERSHOOT = 0.2  # K past the tank's limit, at which a step is taken again
STEP_BUDGET = 100_000  # tries in one row beyond the least number, before a design counts as too stiff


class Solver(Section):
    substeps_per_hour: int = setting(
        2, "", "Least number of steps an hour; more are taken as needed", ge=1, le=3600
    )
    tolerance_k: float = setting(0.3, "K", "Error allowed in one step", ge=0.001, le=0.4)


@hot_equation
def next_step(seconds: float, error: float, tolerance: float) -> float:
    """The length of step that should just meet the tolerance."""
    if error * 20.0 <= tolerance:
        return 4.0 * seconds
    factor = 0.9 * (tolerance / error) ** 0.5
    return max(seconds * (factor if factor > 0.1 else 0.1), 1e-9)


@hot_equation
def tolerance_after(tolerance: float, extra_tries: int) -> float:
    """Many tries in one row may be steps hopping to and fro across a control's edge: shorter ones settle.

    If that does not help, the row just needs many steps, and the tolerance is the user's again.
    """
    return tolerance * 0.5 ** (extra_tries // 64) if 64 <= extra_tries < 1024 else tolerance
