"""Where the bars and ribbons of a Sankey diagram go. Every label has room of its own, so none can overlap."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

SMALLEST = 5e-4  # Flows below this share of the largest are left out.


class Arrow(NamedTuple):
    source: str
    target: str
    size: float
    column: str


@dataclass(eq=False)
class Node:
    """A bar or, with no name, a place that a long ribbon passes through."""

    name: str
    stage: int
    size: float = 0.0
    top: float = 0.0
    before: list["Ribbon"] = field(default_factory=list)
    after: list["Ribbon"] = field(default_factory=list)


@dataclass(eq=False)
class Ribbon:
    """One stage of an arrow, with the top of each of its ends."""

    arrow: Arrow
    source: Node
    target: Node
    start: float = 0.0
    end: float = 0.0


def arrows_of(flows: Iterable[Arrow]) -> list[Arrow]:
    """The flows that can be seen. A negative one is turned round, unless that would close a loop."""
    flows = list(flows)
    least = SMALLEST * max((abs(flow.size) for flow in flows), default=0.0)
    arrows = [flow for flow in flows if abs(flow.size) > least]
    for _ in range(2):  # Turning one can free another.
        for at, arrow in enumerate(arrows):
            if arrow.size < 0 and not _reaches(arrows[:at] + arrows[at + 1 :], arrow.source, arrow.target):
                arrows[at] = Arrow(arrow.target, arrow.source, -arrow.size, arrow.column)
    for at, arrow in reversed(list(enumerate(arrows))):  # A declared loop is drawn as a negative flow.
        if _reaches(arrows, arrow.target, arrow.source):
            arrows[at] = Arrow(arrow.target, arrow.source, -arrow.size, arrow.column)
    return arrows


def _reaches(arrows: Sequence[Arrow], start: str, goal: str) -> bool:
    reached = {start}
    while more := {arrow.target for arrow in arrows if arrow.source in reached} - reached:
        reached |= more
    return goal in reached


def staged(arrows: Sequence[Arrow]) -> list[list[Node]]:
    """The nodes of each stage. Ends are in the last, in the order of a walk along the arrows."""
    names = list(dict.fromkeys(name for arrow in arrows for name in arrow[:2]))
    stage = dict.fromkeys(names, 0)
    for _ in names:
        for arrow in arrows:
            stage[arrow.target] = min(max(stage[arrow.target], stage[arrow.source] + 1), len(names))
    last, targets = max(stage.values()), {arrow.target for arrow in arrows}
    onward = {name: [arrow.target for arrow in arrows if arrow.source == name] for name in names}
    stage |= {name: last for name in names if not onward[name]}
    starts = [name for name in names if name not in targets]
    stage |= {name: min(stage[target] for target in onward[name]) - 1 for name in starts}
    nodes: dict[str, Node] = {}

    def walk(name: str) -> None:
        if name not in nodes:
            nodes[name] = Node(name, stage[name])
            for target in onward[name]:
                walk(target)

    for name in starts + names:
        walk(name)
    every = list(nodes.values())
    for arrow in arrows:
        between = [Node("", at) for at in range(stage[arrow.source] + 1, stage[arrow.target])]
        path = [nodes[arrow.source], *between, nodes[arrow.target]]
        every += between
        for source, target in pairwise(path):
            source.after.append(Ribbon(arrow, source, target))
            target.before.append(source.after[-1])
    for node in every:
        node.size = max(sum(abs(ribbon.arrow.size) for ribbon in side) for side in (node.before, node.after))
    return [[node for node in every if node.stage == at] for at in range(last + 1)]


def place(
    stages: list[list[Node]], height: float, label_height: Callable[[Node], float], gap: float
) -> float:
    """Set every `top`, `start` and `end`, and return the height of one unit of flow.

    An end has its label beside it, and any other node above it.
    """

    def room(node: Node, scale: float) -> tuple[float, float]:
        """What a node needs above its bar, and in all."""
        bar, label = node.size * scale, label_height(node) if node.name else 0.0
        if node.after:
            return label + gap / 2, bar + label + gap
        return (max(label - bar, 0.0) + gap) / 2, max(bar, label) + gap

    scale = 0.8 * height / max(node.size for stage in stages for node in stage)
    for _ in range(100):
        if all(sum(room(node, scale)[1] for node in stage) <= height for stage in stages):
            break
        scale *= 0.97
    for stage in reversed(stages):
        if stage is stages[-1]:
            spare = (height - sum(room(node, scale)[1] for node in stage)) / len(stage)
            wanted = np.cumsum([0.0] + [room(node, scale)[1] + spare for node in stage[:-1]]) + spare / 2
        else:
            middles = {node: _middle(node, scale) for node in stage}
            stage.sort(key=middles.__getitem__)
            wanted = np.array([middles[n] - n.size * scale / 2 - room(n, scale)[0] for n in stage])
        tops = _apart(wanted, [room(node, scale)[1] for node in stage], height)
        for node, top in zip(stage, tops, strict=True):
            node.top = top + room(node, scale)[0]
    for node in (node for stage in stages for node in stage):
        top = node.top
        for ribbon in sorted(node.after, key=lambda ribbon: ribbon.target.top):
            ribbon.start, top = top, top + abs(ribbon.arrow.size) * scale
        top = node.top
        for ribbon in sorted(node.before, key=lambda ribbon: ribbon.source.top):
            ribbon.end, top = top, top + abs(ribbon.arrow.size) * scale
    return scale


def _middle(node: Node, scale: float) -> float:
    """Level with where the node's flow goes. A side source comes in from below."""
    middles = [ribbon.target.top + ribbon.target.size * scale / 2 for ribbon in node.after]
    middle = float(np.average(middles, weights=[abs(ribbon.arrow.size) for ribbon in node.after]))
    return middle + (0.0 if node.before else 1e-3)


def _apart(wanted: Sequence[float] | np.ndarray, heights: Sequence[float], limit: float) -> list[float]:
    """Tops near those wanted, at which the boxes keep their order, stay clear and lie within `limit`."""
    stacked = np.cumsum([0.0, *heights[:-1]])
    slack = np.asarray(wanted) - stacked
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return list(np.clip(slack, 0.0, max(limit - sum(heights), 0.0)) + stacked)
