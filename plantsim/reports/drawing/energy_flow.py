"""Where the energy went: a Sankey diagram of a run's flows."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from plantsim.reports.drawing import style
from plantsim.reports.drawing.flow_layout import Arrow, Node, Ribbon, arrows_of, place, staged
from plantsim.reports.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.plants.result import Result

BAR, GAP = 5.0, 5.0  # points
_LOSS = "#9AA5B1"


def flows_of(result: "Result") -> list[Arrow]:
    return [
        Arrow(flow.source, flow.target, result.summary[flow.column], flow.column) for flow in result.flows
    ]


def sankey_height(result: "Result") -> float:
    """Inches."""
    arrows = arrows_of(flows_of(result))
    return 1.9 + 0.27 * len(staged(arrows)[-1]) if arrows else 0.6


def sankey(result: "Result", *, ax: "Axes | None" = None) -> "Axes":
    """Energy flows in kWh. A negative one is turned round; any under 0.05 % of the largest is left out."""
    ax, width, height = style.canvas(ax, (8.0, sankey_height(result)))
    arrows = arrows_of(flows_of(result))
    if not arrows:
        ax.text(width / 2, height / 2, "No energy flowed.", ha="center", va="center", size=style.FONT)
        return ax
    products = {name for name, quantity in result.quantities.items() if quantity.main}
    _draw(ax, width, height, arrows, products)
    return ax


def _draw(ax: "Axes", width: float, height: float, arrows: Sequence[Arrow], products: set[str]) -> None:
    from matplotlib.patches import Rectangle

    stages = staged(arrows)
    narrow = width < 450
    font = style.FONT - narrow
    font *= min(1.0, height / (len(stages[-1]) * (2.5 * font + GAP)))
    total = sum(node.size for stage in stages for node in stage if not node.before)
    values = {node: _value(node, total, narrow) for stage in stages for node in stage if node.name}
    margin = max(max(len(node.name), len(values[node])) for node in stages[-1]) * font * style.LETTER
    margin = min(margin, 0.36 * width) + BAR + 5
    pitch = (width - margin) / (len(stages) - 1)
    inner = [node for node in values if node.after]
    longest = max(len(word) for node in inner for word in [*node.name.split(), values[node]])
    inner_font = min(font, (pitch - 2) / (longest * 0.65))
    names = {node: style.wrapped(node.name, (pitch - 2) / (inner_font * 0.65) + 0.01) for node in inner}
    names |= {node: style.wrapped(node.name, (margin - BAR - 4) / (font * 0.57)) for node in stages[-1]}
    scale = place(stages, height, lambda node: (names[node].count("\n") + 2) * 1.22 * font + 1, GAP)
    for node in (node for stage in stages for node in stage):
        x, bar = node.stage * pitch, max(node.size * scale, 0.8)
        for ribbon in node.after:
            _ribbon(ax, ribbon, pitch, scale, _colour(ribbon, products))
        if not node.name:
            continue
        colour = style.INK if node.after else _colour(node.before[0], products)
        ax.add_patch(Rectangle((x, node.top), BAR, bar, facecolor=colour, linewidth=0, zorder=3))
        if node.after:
            size, split, weight = inner_font, node.top - 1.22 * inner_font - 1, "bold"
        else:
            size, x, split = font, x + BAR + 4, node.top + bar / 2 + names[node].count("\n") * 0.61 * font
            weight = "normal" if colour == _LOSS else "bold"
        ax.text(x, split, names[node], va="bottom", size=size, weight=weight)
        ax.text(x, split + 0.12 * size, values[node], va="top", size=size)


def _value(node: Node, total: float, narrow: bool) -> str:
    size = sum(ribbon.arrow.size for ribbon in node.before or node.after)
    if not node.after:
        return f"{number(size)} kWh, {100 * size / total:.1f} %"
    return number(size) + ("" if narrow else " kWh")


def _colour(ribbon: Ribbon, products: set[str]) -> str:
    """Products and what is still on its way are coloured; losses are grey."""
    end = ribbon.target
    while not end.name:
        end = end.after[0].target
    column = ribbon.arrow.column
    if not end.after and column not in products:
        return _LOSS
    return style.colour_of(column) or (style.VERMILLION if end.after else style.SKY)


def _ribbon(ax: "Axes", ribbon: Ribbon, pitch: float, scale: float, colour: str) -> None:
    """A whole arrow is one shape, drawn from its first stage."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if not ribbon.source.name:
        return
    edge = [(ribbon.source.stage * pitch + BAR, ribbon.start)]
    while True:
        (x, y), right = edge[-1], ribbon.target.stage * pitch
        edge += [((x + right) / 2, y), ((x + right) / 2, ribbon.end), (right, ribbon.end)]
        if ribbon.target.name:
            break
        ribbon = ribbon.target.after[0]
    top = np.array(edge)
    bottom = top[::-1] + np.array([0.0, abs(ribbon.arrow.size) * scale])
    curve = [Path.CURVE4] * (len(top) - 1)
    path = Path([*top, *bottom, top[0]], [Path.MOVETO, *curve, Path.LINETO, *curve, Path.CLOSEPOLY])
    hatch = "////" if ribbon.arrow.size < 0 else None
    ax.add_patch(PathPatch(path, color=colour, alpha=0.45, linewidth=0.5, hatch=hatch))
