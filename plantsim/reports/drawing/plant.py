"""A plant as boxes and arrows."""

import math
from typing import TYPE_CHECKING

from plantsim.reports.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.plants.design import Design

ROW, KEY = 74.0, 20.0  # points: a row of boxes, and the key beneath
NARROWEST_COLUMN = 76.0


def sketch_height(design: "Design") -> float:
    """Inches."""
    rows = {part.row for part in design.sketch.parts}
    return (ROW * len(rows) + KEY) / 72


def sketch(design: "Design", *, ax: "Axes | None" = None) -> "Axes":
    """The parts of a design with their sizes, and what passes between them.

    design: a `Design`.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.sketch(plantsim.load_design("lcpv-new"))
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

    plan = design.sketch
    ax, width, height = style.canvas(ax, (7.0, sketch_height(design)))
    columns, rows = (sorted({getattr(part, way) for part in plan.parts}) for way in ("column", "row"))
    across, down = min(width / len(columns), 200.0), (height - KEY) / len(rows)
    gap = min(max(0.26 * across, 18.0), 60.0)
    across += gap / len(columns) - 2 if across * len(columns) > width - 1 else 0
    half = ((across - gap) / 2, min(down / 2 - 10, 26.0))
    font = style.FONT * min(1.0, (across / NARROWEST_COLUMN / 1.3) ** 0.7, down / ROW)
    centres = {}
    for part in plan.parts:
        x = width / 2 + (columns.index(part.column) - (len(columns) - 1) / 2) * across
        y = (rows.index(part.row) + 0.5) * down
        centres[part.name] = (x, y)
        box = (x - half[0], y - half[1]), 2 * half[0], 2 * half[1]
        ax.add_patch(FancyBboxPatch(*box, "round,pad=0,rounding_size=5", fc="#F3F6F9", ec=style.GREY, lw=0.8))
        name = style.wrapped(part.name, 2 * half[0] / (font * 0.62))
        detail = style.wrapped(part.detail, 2 * half[0] / ((font - 1) * 0.58))
        above, below = name.count("\n") + 1, detail.count("\n") + 1 if detail else 0
        split = y + (above - below) * font * 0.57
        ax.text(x, split, name, ha="center", va="bottom", size=font, weight="bold", color=style.INK)
        ax.text(x, split + 1.5, detail, ha="center", va="top", size=font - 1, color=style.INK)
    pairs = [frozenset(link[:2]) for link in plan.links]
    for at, link in enumerate(plan.links):
        # Arrows between the same two parts run side by side.
        place = pairs[:at].count(pairs[at]) - (pairs.count(pairs[at]) - 1) / 2
        ends = _ends(centres[link.source], centres[link.target], half, 11 * place)
        ax.add_patch(
            FancyArrowPatch(*ends, arrowstyle="-|>", mutation_scale=11, shrinkA=2, shrinkB=1,
                            color=style.MEDIA[link.medium], linewidth=1.7)
        )  # fmt: skip
    media = [medium for medium in style.MEDIA if any(link.medium == medium for link in plan.links)]
    handles = [
        Line2D([], [], color=style.MEDIA[medium], lw=2.5, label=medium.capitalize()) for medium in media
    ]
    ax.legend(handles=handles, loc="lower center", ncols=4, frameon=False, fontsize=style.FONT - 1,
              borderaxespad=0, handlelength=1.4, columnspacing=1.4)  # fmt: skip
    return ax


def _ends(
    start: tuple[float, float], end: tuple[float, float], half: tuple[float, float], aside: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """From side to side of two boxes, or from corner to corner where they lie diagonally."""
    x, y = (math.copysign(1, b - a) if abs(b - a) > 1e-6 else 0.0 for a, b in zip(start, end, strict=True))
    inset = 10.0 if x and y else 0.0
    reach = (x * (half[0] - inset), y * half[1])
    shift = (aside * (2 if x else 1), 0.0) if y else (0.0, aside)
    return (
        (start[0] + reach[0] + shift[0], start[1] + reach[1] + shift[1]),
        (end[0] - reach[0] + shift[0], end[1] - reach[1] + shift[1]),
    )
