"""Straight-line transitions, for correlations and for controls that must not chatter."""

from plantsim.compiling.marks import hot_equation

LIMIT_BAND = 1.0  # K


@hot_equation
def ramp(x: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    return min(max((x - low) / (high - low), 0.0), 1.0)


@hot_equation
def closing(temp: float, limit: float) -> tuple[float, float]:
    """A control that closes across the band below `limit`: its opening, and the slope of that.

    The slope reaches just past the limit, so that a state held at the very edge is still seen as held.
    """
    room = ramp(limit - temp, 0.0, LIMIT_BAND)
    return room, -1.0 / LIMIT_BAND if limit - LIMIT_BAND < temp <= limit + 0.01 else 0.0


@hot_equation
def opening(x: float, low: float, high: float) -> tuple[float, float]:
    """A control that opens from `low` to `high`: its opening, and the slope of that."""
    share = ramp(x, low, high)
    return share, 1.0 / (high - low) if 0.0 < share < 1.0 else 0.0
