"""A long series as a map of hour against day."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.units import DAY, HOUR, Array
from plantsim.parts.quantities import figure
from plantsim.reports.drawing import style
from plantsim.reports.glossary import Glossary
from plantsim.weather import Site, Weather
from plantsim.weather.quantities import IRRADIANCE, QUANTITIES
from plantsim.weather.sun import SunPath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.result import Result

MOST_SLOTS = 144  # in a day
_WEATHER_LABELS = {
    "dni": "Direct normal irradiance",
    "ghi": "Global horizontal irradiance",
    "dhi": "Diffuse horizontal irradiance",
    "poa_global": "Plane-of-array irradiance",
    "temp_air": "Air temperature",
    "temp_dew": "Dew point",
    "ghi_infrared": "Infrared from the sky",
}
WEATHER = Glossary(
    {
        name: figure(_WEATHER_LABELS.get(name, name.replace("_", " ").capitalize()), quantity.unit)
        for name, quantity in QUANTITIES.items()
    }
)


def hour_map(thing: "Result | Weather", name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """One column of a run or of weather, by day and hour. Weather also shows sunrise and sunset.

    thing: a `Result` or a `Weather`.
    name: the column.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.hour_map(plantsim.read_weather("miami"), "dni")
    """
    from matplotlib import dates

    if isinstance(thing, Weather):
        weather, table, glossary, step = thing, thing.data, WEATHER, thing.step_seconds
    elif hasattr(thing, "hourly"):
        weather, table, glossary, step = thing.weather, thing.hourly, Glossary(thing.quantities), HOUR
    else:
        raise InputError(f"hour_map draws a run or weather, not a {type(thing).__name__}.")
    name = glossary.checked(
        name or ("electricity_kwh" if "electricity_kwh" in table else table.columns[0]), table
    )[0]
    first, offset, grid = _by_day(table[name] * glossary.scale(name), step)
    ax, left, days = style.axes(ax), dates.date2num(first), grid.shape[1]
    ax.grid(False)
    image = ax.imshow(
        grid,
        origin="lower",
        aspect="auto",
        extent=(left, left + days, offset, offset + 24),
        cmap="magma" if glossary.unit(name) in ("°C", "K") else "viridis",
        interpolation="nearest" if days <= 400 else "antialiased",
        vmin=0 if np.nanmin(grid) == 0 else None,
        vmax=1 if not np.nanmax(np.abs(grid)) else None,
    )
    if thing is weather and weather.site:
        for hours in sunrise_and_sunset(weather.site, first, days):
            edges = left + np.arange(days + 1)
            ax.plot(edges, np.append(hours, hours[-1]), drawstyle="steps-post" if days < 40 else "default",
                    color="white", linewidth=1.1 if name in IRRADIANCE else 0.6)  # fmt: skip
    ax.set(ylim=(0, 24), yticks=range(0, 25, 6))
    end = first + pd.Timedelta(days=days)
    x_label = style.date_axis(ax, first, end, weather.describe()["typical_year"], hours=False)
    style.label_axes(ax, x_label, "Standard time (h)")
    unit = glossary.unit(name) + (" per hour" if glossary[name].combine == "sum" else "")
    style.colour_bar(ax, image, f"{glossary.label(name)} ({unit})" if unit else glossary.label(name))
    return ax


def _by_day(values: pd.Series, step: float) -> tuple[Any, float, Array]:
    """The first day, the hour at which a day's first slot starts, and the means by slot and day."""
    local = values.index.tz_localize(None)
    first = local[0].normalize()
    seconds = (local - first).total_seconds().to_numpy()
    slots = int(np.clip(DAY // step, 1, MOST_SLOTS))
    offset = seconds[0] % step
    slot = ((seconds - offset + step / 2) // (DAY / slots)).astype(np.intp)
    size = (slot[-1] // slots + 1) * slots
    counts = np.bincount(slot, minlength=size)
    means = np.bincount(slot, values.to_numpy(), size) / np.where(counts, counts, np.nan)
    return first, offset / HOUR, means.reshape(-1, slots).T


def sunrise_and_sunset(site: Site, first: Any, days: int) -> tuple[Array, Array]:
    """In hours of standard time, for each day from `first`; NaN where the sun stays up or down."""
    midnight = (first - pd.Timestamp(0)).total_seconds() - site.utc_offset * HOUR
    path = SunPath(site, midnight + (np.arange(days) + 0.5) * DAY)
    half = np.where((path.sunset_angle > 0) & (path.sunset_angle < 180), path.sunset_angle, np.nan)
    return 12 - (path.hour_angle + half) / 15, 12 - (path.hour_angle - half) / 15
