"""The look that all figures share. It is set on each Axes, never in matplotlib's global settings."""

import re
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from plantsim.base.text import printable
from plantsim.reports.wording import fixed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, VERMILLION, GREEN, AMBER = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, INK, GREY = "#CC79A7", "#56B4E9", "#1C2733", "#8A949E"
PALETTE = (BLUE, VERMILLION, GREEN, AMBER, PURPLE, SKY, INK, GREY)
DASHES: tuple[Any, ...] = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.5, 1.2, 1.5)))
MEDIA = {"light": AMBER, "electricity": BLUE, "heat": VERMILLION, "water": GREEN}
_COLOURS = {"incident_kwh": AMBER, "hot_water_kwh": PURPLE, "auxiliary_kwh": GREY, "temp_air_c": GREY}
FONT = 9.0  # points
LETTER = 0.6  # A letter's mean width, in font sizes.
SIZE = (7.0, 3.8)  # inches


def axes(ax: "Axes | None", size: tuple[float, float] = SIZE) -> "Axes":
    """`ax`, or a new pyplot figure's, with a light frame and grid."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize=FONT, length=3)
    ax.grid(True, axis="y", color=GREY, alpha=0.25, linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def canvas(ax: "Axes | None", size: tuple[float, float]) -> tuple["Axes", float, float]:
    """An Axes without scales for a diagram, with its width and height. It counts points from the top left."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size).add_axes((0.01, 0.01, 0.98, 0.98))
    width, height = size_of(ax)
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    return ax, width, height


def size_of(ax: "Axes") -> tuple[float, float]:
    """Width and height in points."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def literal(text: object, limit: int = 80) -> str:
    """Text that matplotlib shows as it is: no formula, and no label hidden by a leading underscore."""
    shown = printable(text, limit).replace("$", r"\$")
    return " " + shown if shown.startswith("_") else shown


def wrapped(text: object, letters: float, limit: int = 80) -> str:
    """In lines of so many letters. A number keeps its unit, and a short bracket stays whole."""
    width = max(int(letters), 4)

    def tied(found: re.Match[str]) -> str:
        return found[0].replace(" ", "\0") if len(found[0]) <= width else found[0]

    lines = textwrap.wrap(re.sub(r"\([^()]*\)|\S*\d \S+", tied, printable(text, limit)), width)
    return "\n".join(literal(line, limit + 1) for line in lines)


def shortened(text: object, letters: int = 30) -> str:
    """Cut in the middle, since names that are alike mostly differ at the end."""
    whole = str(text)
    return literal(whole if len(whole) <= letters else f"{whole[: letters - 11]}…{whole[-10:]}")


def colour_of(name: str) -> str | None:
    """The colour that a result keeps in every figure, if it has one."""
    if name in _COLOURS:
        return _COLOURS[name]
    words = {"electricity": BLUE, "light": AMBER, "heat": VERMILLION, "distillate": GREEN}
    words |= {"permeate": GREEN, "water_made": GREEN}
    return next((colour for word, colour in words.items() if word in name), None)


def colours_of(names: Sequence[str]) -> list[str]:
    """A different colour for each result, its own where that is free."""
    chosen: dict[str, str] = {}
    for name in names:
        if (own := colour_of(name)) and own not in chosen.values():
            chosen[name] = own
    free = [colour for colour in PALETTE if colour not in chosen.values()] + [*PALETTE] * len(names)
    return [chosen.get(name) or free.pop(0) for name in names]


def label_axes(ax: "Axes", x: str, y: str) -> None:
    width, height = size_of(ax)
    ax.set_xlabel(wrapped(x, width / (FONT * LETTER), 120), fontsize=FONT)
    ax.set_ylabel(wrapped(y, 0.95 * height / (FONT * LETTER), 120), fontsize=FONT)


def plain_ticks(*scales: Any) -> None:
    """Each tick shows its whole number, with no offset or power in a corner."""
    for scale in scales:
        scale.set_major_formatter(partial(_tick, scale))


def _tick(scale: Any, value: float, _: Any) -> str:
    ticks = scale.get_majorticklocs()
    step = abs(ticks[1] - ticks[0]) if len(ticks) > 1 else 0.0
    if scale.get_scale() == "log" or not 1e-6 < step < 1e12:
        return f"{value + 0.0:,.8g}".replace("-", "−")
    decimals = next((at for at in range(8) if abs(round(step, at) - step) < 1e-6 * step), 8)
    return fixed(value, decimals).replace("-", "−")


def legend(ax: "Axes", title: str = "") -> None:
    """Above the plot, where it hides nothing, in as many columns as fit."""
    handles = ax.get_legend_handles_labels()[0]
    font = FONT - 0.5
    widths = [(len(str(handle.get_label())) * 0.56 + 3.2) * font for handle in handles]
    for rows in range(1, len(handles) + 1):
        columns = -(-len(handles) // rows)
        if sum(max(column) for column in np.array_split(widths, columns)) <= 1.08 * size_of(ax)[0]:
            break
    ax.legend(
        handles=handles,
        title=literal(title) or None,
        loc="lower left",
        bbox_to_anchor=(0, 1.01),
        ncols=columns,
        alignment="left",
        frameon=False,
        fontsize=font,
        title_fontsize=font,
        borderaxespad=0,
        borderpad=0.1,
        columnspacing=1.1,
        handlelength=1.6,
        handletextpad=0.5,
        labelspacing=0.25,
    )


def colour_bar(ax: "Axes", image: Any, label: str) -> None:
    bar = ax.figure.colorbar(image, ax=ax, pad=0.02, aspect=18)
    bar.set_label(wrapped(label, 1.05 * size_of(ax)[1] / (FONT * LETTER), 120), fontsize=FONT)
    bar.ax.tick_params(color=GREY, labelsize=FONT, length=3)
    bar.ax.spines[:].set_visible(False)
    plain_ticks(bar.ax.yaxis)


def named_ticks(ax: "Axes", labels: Sequence[str]) -> None:
    """Names at 0, 1, 2... along the bottom, thinned until they are clear of each other."""
    longest = max((len(line) for label in labels for line in label.split("\n")), default=1)
    fit = max(int(size_of(ax)[0] / ((longest * LETTER + 0.6) * FONT)), 1)
    step = -(-len(labels) // fit)
    ax.set_xticks(range(0, len(labels), step), labels[::step])


def date_axis(ax: "Axes", start: Any, end: Any, typical: bool, hours: bool = True) -> str:
    """Date ticks from `start` to `end`, and the axis's label. A typical year's number is not shown."""
    from matplotlib import dates

    days, room = (end - start).total_seconds() / 86400, max(int(size_of(ax)[0] / 44), 3)
    locator: Any
    if hours and days <= room / 2:
        step = next(step for step in (1, 2, 3, 6, 12) if days * 24 / step <= room)
        locator = dates.HourLocator(range(0, 24, step), tz="UTC")
    elif days <= 100:
        locator = dates.DayLocator(interval=max(-int(-days // room), 1), tz="UTC")
    elif days <= 1100:
        step = next(step for step in (1, 2, 3, 6, 12) if days / 30.5 / step <= room * 1.2 or step == 12)
        locator = dates.MonthLocator(range(1, 13, step), tz="UTC")
    else:
        locator = dates.YearLocator(-int(-days / 366 // room), tz="UTC")
    last = end - (end - start) / 1e6
    one_year = typical or start.year == last.year

    def text(value: float, _: Any) -> str:
        when = dates.num2date(value, tz="UTC")
        if days <= 100:
            return f"{when:%H:%M}" if when.hour else f"{when.day} {when:%b}"
        return f"{when:%b}" if one_year or when.month > 1 else str(when.year)

    ax.set_xlim(dates.date2num(start), dates.date2num(last))
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(text)
    years = "typical year" if typical else str(start.year) if one_year else f"{start.year} to {last.year}"
    return f"{'Local standard time' if hours and days <= 31 else 'Date'}, {years}"
