"""Where the energy went: a Sankey diagram of a run's flows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from plantsim.reports.drawing import style
from plantsim.reports.drawing.flow_layout import Arrow, Node, Ribbon, arrows_of, place, staged
from plantsim.reports.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.result import Result

BAR, GAP = 5.0, 5.0  # points
_LOSS = "#9AA5B1"
DC, AC, BOARD = "DC electricity", "AC electricity", "Switchboard"
_USED = (
    "ac_electricity_kwh",
    "collector_electricity_kwh",
    "pv_beside_kwh",
    "load_kwh",
    "heater_kwh",
    "export_kwh",
)


def flows_of(result: "Result") -> list[Arrow]:
    """The collector's and the heat stage's, and then on from the cells to the load and the exports."""
    found = [
        Arrow(
            flow.source,
            DC if flow.target == "Electricity" else flow.target,
            result.summary[flow.column],
            flow.column,
        )
        for flow in result.flows
    ]
    return found + [arrow for arrow in _electric(result) if arrow.size]


def _electric(result: "Result") -> list[Arrow]:
    design, totals = result.design, defaultdict(float, result.summary)
    if "ac_electricity_kwh" not in totals:  # A folder of release 0.1
        return []
    profile, added = totals["pv_profile_kwh"], totals["pv_beside_kwh"]
    arrows, last = [Arrow("Additional PV", DC, added - profile, "pv_beside_kwh")], DC
    if design.gives_ac:
        dc, ac, last = totals["electricity_kwh"] - profile, totals["ac_electricity_kwh"] - profile, AC
        after = totals.get("dc_after_losses_kwh", dc)
        arrows += [
            Arrow(DC, AC, ac, "ac_electricity_kwh"),
            Arrow(DC, "DC losses", dc - after, ""),
            Arrow(DC, "Inverter loss", after - ac, ""),
            Arrow("Additional PV", AC, profile, "pv_beside_kwh"),
        ]
    if design.uses_all("electricity"):
        return arrows
    sources = {"Grid": "import_kwh", "Unmet load": "unmet_kwh"}
    sources |= {each.name.capitalize(): each.makes for each in design.backups}
    if any(totals[name] for name in sources.values()):
        arrows.append(Arrow(last, BOARD, totals["ac_electricity_kwh"], "ac_electricity_kwh"))
        arrows += [Arrow(source, BOARD, totals[name], name) for source, name in sources.items()]
        last = BOARD
    ends = {"Load": ["load_kwh"], "Water heater": ["heater_kwh"]}
    ends["Desalter"] = [each.electricity for each in design.desalters if not (each.heat or each.sun)]
    ends |= {"Pumps and standby": ["pump_kwh", "tracker_kwh", "standby_kwh"], "Export": ["export_kwh"]}
    ends["Curtailed"] = ["curtailed_kwh"]
    arrows += [
        Arrow(last, end, sum(totals[name] for name in names), names[0])
        for end, names in ends.items()
        if names
    ]
    return arrows + [
        Arrow(last, f"Lost or left in the {each.name}", totals[each.charge] - totals[each.discharge], "")
        for each in design.stores
        if each.product == "electricity"
    ]


def sankey_height(result: "Result") -> float:
    """Inches."""
    arrows = arrows_of(flows_of(result))
    ends = len(staged(arrows)[-1]) if arrows else 0
    return max(1.9 + 0.27 * ends, 0.5 + 0.42 * ends) if ends else 0.6


def sankey(result: "Result", *, ax: "Axes | None" = None) -> "Axes":
    """Energy flows in kWh. A negative one is turned round; any under 0.05 % of the largest is left out.

    result: what `simulate` returned.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> ax = plantsim.figures.sankey(plantsim.simulate("lcpv-new"))
    """
    from matplotlib.patches import Rectangle

    ax, width, height = style.canvas(ax, (8.0, sankey_height(result)))
    flows = flows_of(result)
    if not (arrows := arrows_of(flows)):
        ax.text(width / 2, height / 2, "No energy flowed.", ha="center", va="center", size=style.FONT)
        return ax
    products = {name for name, quantity in result.quantities.items() if quantity.main}
    products |= {
        *_USED,
        *(each.electricity for each in result.design.desalters if not (each.heat or each.sun)),
    }
    if desalted := result.quantities.get("gain_output_ratio"):
        products |= set(desalted.over)  # Heat that a desalter takes is put to use.
    stages, narrow = staged(arrows), width < 450
    font = style.FONT - narrow
    font *= min(1.0, height / (len(stages[-1]) * (2.5 * font + GAP)))
    values = _values([node for stage in stages for node in stage if node.name], flows, narrow)
    # The names of products are bold, and so wider.
    letter = {node: 0.63 if node.before[0].arrow.column in products else 0.58 for node in stages[-1]}
    right = max(max(len(node.name) * letter[node], len(values[node]) * 0.58) for node in letter) * font
    right = min(right, 0.34 * width) + BAR + 4
    left = max(max(len(node.name), len(values[node])) for node in stages[0]) * font * 0.33
    left = min(left, (width - right) / (2 * len(stages) - 1))
    pitch = (width - left - right) / (len(stages) - 1)
    ax.set_xlim(-left, width - left)
    inner = [node for node in values if node.after]
    longest = max(len(word) for node in inner for word in [*node.name.split(), values[node]])
    inner_font = min(font, (pitch - 1) / (longest * 0.64))
    names = {node: style.wrapped(node.name, (pitch - 1) / (inner_font * 0.64) + 0.01) for node in inner}
    names |= {
        node: style.wrapped(node.name, (right - BAR - 4) / (font * (letter[node] - 0.01))) for node in letter
    }
    scale = place(stages, height, lambda node: (names[node].count("\n") + 2) * 1.22 * font + 2, GAP)
    for node in values:
        x, bar = node.stage * pitch, max(node.size * scale, 0.8)
        for ribbon in node.after:
            _ribbon(ax, ribbon, pitch, scale, _colour(ribbon, products))
        colour = style.INK if node.after else _colour(node.before[0], products)
        ax.add_patch(Rectangle((x, node.top), BAR, bar, facecolor=colour, linewidth=0, zorder=3))
        if node.after:
            x, split, size, side = x + BAR / 2, node.top - 1.22 * inner_font - 2, inner_font, "center"
        else:
            x, size, side = x + BAR + 4, font, "left"
            split = node.top + bar / 2 + names[node].count("\n") * 0.61 * font
        weight = "normal" if colour == _LOSS else "bold"
        ax.text(x, split, names[node], ha=side, va="bottom", size=size, weight=weight)
        ax.text(x, split + 0.12 * size, values[node], ha=side, va="top", size=size)
    return ax


def _values(nodes: Sequence[Node], flows: Sequence[Arrow], narrow: bool) -> dict[Node, str]:
    """What passes each node, counting also the flows that are too small to draw."""
    sizes = {}
    for node in nodes:
        inward = [
            flow.size if flow.target == node.name else -flow.size for flow in flows if node.name in flow[:2]
        ]
        sizes[node] = max(sum(size for size in inward if size > 0), -sum(size for size in inward if size < 0))
    total = sum(size for node, size in sizes.items() if not node.before)
    return {
        node: number(size) + (" kWh" * (not narrow) if node.after else f" kWh, {100 * size / total:.1f} %")
        for node, size in sizes.items()
    }


def _colour(ribbon: Ribbon, products: set[str]) -> str:
    """Light, heat on its way and products are coloured; losses are grey."""
    end = ribbon.target
    while not end.name:
        end = end.after[0].target
    is_electric = end.name in (DC, AC, BOARD) or ribbon.arrow.source in (DC, AC, BOARD)
    if is_electric and (end.after or ribbon.arrow.column in products):
        return style.BLUE
    if end.after:
        return style.AMBER if ribbon.arrow.source == "Sunlight" else style.VERMILLION
    if ribbon.arrow.column not in products:
        return _LOSS
    return style.colour_of(ribbon.arrow.column) or style.colour_of(end.name.lower()) or style.SKY


def _ribbon(ax: "Axes", ribbon: Ribbon, pitch: float, scale: float, colour: str) -> None:
    """The whole arrow that begins with `ribbon`, as one shape."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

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
