"""Figures of sweeps and optimisations."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import in_sentence
from plantsim.reports.drawing import style
from plantsim.reports.glossary import Glossary
from plantsim.reports.wording import as_given

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from plantsim.studies.optimization import Optimum

MOST_CURVES = 6
MOST_VECTOR_POINTS = 300  # More are drawn as an image, which keeps a report small.
_MARKERS = "osD^vP"


def _info(table: pd.DataFrame) -> Any:
    if "sweep" not in getattr(table, "attrs", ()):
        raise InputError("This is not the table of a sweep.", "Pass what sweep returned.")
    return table.attrs["sweep"]


def glossary_of(table: pd.DataFrame) -> Glossary:
    """A varied key may add a part that the design lacks, and then that part's results count."""
    info = _info(table)
    glossary = Glossary(info.design.shown(info.quantities), info.design)
    signs = dict.fromkeys(("cell_temp_c", "cell_temp_max_c"), "cell_efficiency")
    signs["net_electricity_kwh"] = "electricity_kwh"
    glossary.idle = frozenset(
        name for name in glossary.idle if not ((sign := signs.get(name, name)) in table and table[sign].any())
    )
    return glossary


def keys_of(table: pd.DataFrame) -> list[str]:
    """The columns that say which design a row is."""
    return [key for key in ("weather", *_info(table).keys) if key in table]


def sense_of(table: pd.DataFrame, name: str) -> str:
    """Whether "max" or "min" is the better end of a result."""
    from plantsim.studies.pareto import natural_sense

    return _info(table).pareto.get(name) or natural_sense(name)


_ELECTRIC = ("ac_electricity", "electricity", "net_electricity")


def telling_results(table: pd.DataFrame) -> list[str]:
    """The Pareto pair, then the main results that the sweep changes (or all), products first."""
    glossary = glossary_of(table)
    main = [name for name in glossary.main(table) if table[name].notna().any()]
    changed = [name for name in main if table[name].std() > 1e-9 * table[name].abs().max()] or main
    first = sorted(name for name in changed if name.startswith(_ELECTRIC))[-1:]
    first += [name for name in glossary.outputs(changed)[::-1] if not name.startswith(_ELECTRIC)]
    changed.sort(key=lambda name: name.startswith(("incident", *_ELECTRIC[:2])))
    goals = [name for name in _info(table).pareto if name in table and name not in keys_of(table)]
    return list(dict.fromkeys([*goals, *first, *changed]))


def sweep(table: pd.DataFrame, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """One result against the varied keys: curves, or a heat map where two keys both have many values.

    Where more keys vary than can be shown, each place has the best value over the others.

    table: what `sweep` returned.
    name: the result to draw.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> table = plantsim.sweep("lcpv-new", None, {"tank.volume_l": [300, 600]})
    >>> ax = plantsim.figures.sweep(table, "distillate_l")
    """
    glossary, keys = glossary_of(table), keys_of(table)
    results = [column for column in table if column in glossary.quantities and column not in keys]
    name = glossary.checked(name or telling_results(table)[:1], results)[0]
    places = pd.DataFrame({key: _levels(table[key]) for key in keys})
    count = places.nunique()
    varied = [key for key in keys if count[key] > 1] or keys[-1:]
    across, *others = sorted(varied, key=lambda key: (places[key].dtype.kind not in "fi", -count[key]))
    label, sense = glossary.titled(name), sense_of(table, name)
    if len(others) > 1 and math.prod(count[key] for key in others) > MOST_CURVES:
        kept = "weather" if "weather" in others else others[0]  # No one can choose the best weather.
        hidden = [key for key in others if key != kept]
        over = in_sentence(glossary.label(hidden[0])) if len(hidden) == 1 else "the other keys"
        others, label = [kept], f"{label}, {'highest' if sense == 'max' else 'lowest'} over {over}"
    values = table[name].astype(float) * glossary.scale(name)
    best = values.groupby([places[key] for key in (across, *others)], observed=True).agg(sense)
    ax = style.axes(ax)
    if others and math.prod(count[key] for key in others) > MOST_CURVES:
        return _heat_map(ax, best.unstack(0), glossary, label)
    curves = best.unstack(others).dropna(axis=1, how="all") if others else best.to_frame()
    x = _scale(ax, "x", curves.index)
    numeric = curves.index.dtype.kind in "fi"
    for at, (level, line) in enumerate(curves.items()):
        look: dict[str, Any] = {"color": style.PALETTE[at], "label": style.shortened(as_given(level))}
        if numeric:
            ax.plot(x, line, marker=_MARKERS[at] if len(x) <= 30 else None, markersize=4, lw=1.5, **look)
        else:
            width = 0.7 / curves.shape[1]
            ax.bar(x + (at - (curves.shape[1] - 1) / 2) * width, line, 0.92 * width, **look)
    style.label_axes(ax, glossary.titled(across), label)
    style.plain_ticks(ax.yaxis)
    if others and curves.shape[1]:
        style.legend(ax, ", ".join(map(glossary.titled, others)))
    return ax


def _levels(values: pd.Series) -> pd.Series:
    """Numbers as they are; anything else as names, in the order given."""
    if values.dtype.kind in "fi" and np.isfinite(values).all():
        return values
    names = values.map(lambda value: "auto" if value != value else as_given(value))
    return names.astype(pd.CategoricalDtype(names.unique()))


def _scale(ax: "Axes", which: str, levels: pd.Index) -> Any:
    """Set up an axis for a key's values, and return their places on it."""
    from matplotlib.ticker import MaxNLocator, NullFormatter

    axis = ax.xaxis if which == "x" else ax.yaxis
    if levels.dtype.kind not in "fi":
        letters = style.size_of(ax)[0] / len(levels) / (style.FONT * style.LETTER) - 1.5
        if which == "x":
            style.named_ticks(ax, [style.wrapped(level, max(letters, 6), 30) for level in levels])
        else:
            step = -(-len(levels) // 12)
            ax.set_yticks(
                range(0, len(levels), step), [style.shortened(level, 18) for level in levels[::step]]
            )
        return np.arange(len(levels))
    if (
        len(levels) > 2
        and levels[0] > 0
        and levels[-1] > 30 * levels[0]
        and np.median(levels) < levels[-1] / 4
    ):
        ax.set(**{f"{which}scale": "log"})
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=levels.dtype.kind == "i"))
    style.plain_ticks(axis)
    return levels.to_numpy()


def _heat_map(ax: "Axes", grid: pd.DataFrame, glossary: Glossary, label: str) -> "Axes":
    """Designs that failed are left blank."""
    edges = []
    for which, levels in (("x", grid.columns), ("y", grid.index)):
        places = _scale(ax, which, levels).astype(float)
        logarithmic = getattr(ax, f"get_{which}scale")() == "log"
        places = np.log(places) if logarithmic else places
        padded = np.pad(places, 1, "reflect", reflect_type="odd")
        edges.append((np.exp if logarithmic else np.asarray)((padded[1:] + padded[:-1]) / 2))
    ax.grid(False)
    image = ax.pcolormesh(*edges, grid.to_numpy(), cmap="viridis", rasterized=True)
    style.label_axes(ax, glossary.titled(grid.columns.name), glossary.titled(grid.index.name))
    style.colour_bar(ax, image, label)
    return ax


def pareto(table: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """Every design of a sweep by the two results given as its `pareto`, with the front that none beats.

    table: what `sweep` returned.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> table = plantsim.sweep("lcpv-new", None, {"tank.volume_l": [300, 600]},
    ...                        pareto=["electricity_kwh", "distillate_l"])
    >>> ax = plantsim.figures.pareto(table)
    """
    goals, glossary = _info(table).pareto, glossary_of(table)
    if not goals or not goals.keys() <= set(table):
        raise InputError("This sweep has no Pareto front.", "Name two results in sweep(..., pareto=(A, B)).")
    ax = style.axes(ax)
    x, y = (table[name] * glossary.scale(name) for name in goals)
    _cloud(ax, x[~table["pareto"]], y[~table["pareto"]], "Other designs", style.GREY)
    front = table[table["pareto"]]
    fronts = front.groupby("weather", sort=False) if "weather" in front else [("Pareto front", front)]
    for at, (label, rows) in enumerate(fronts):
        part = rows.sort_values(next(iter(goals)))
        marker = _MARKERS[at % 6] if len(part) <= MOST_VECTOR_POINTS else None
        ax.plot(x[part.index], y[part.index], marker=marker, markersize=4.5, linewidth=1.2,
                color=style.PALETTE[at % 7], label=style.shortened(label) if at < 7 else None)  # fmt: skip
    words = {"max": "more", "min": "less"}
    style.label_axes(ax, *(f"{glossary.titled(name)}, {words[way]} is better" for name, way in goals.items()))
    _finish(ax)
    return ax


def convergence(optimum: "Optimum", key: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """The objective of every design tried: in order with the best so far, or against one varied `key`.

    optimum: what `optimize` returned.
    key: a key that was varied.
    ax: the matplotlib Axes to draw on; by default those of a new figure.

    Returns the Axes.

    >>> best = plantsim.optimize("lcpv-new", None, {"tank.volume_l": (200, 900)}, maximize="distillate_l")
    >>> ax = plantsim.figures.convergence(best)
    """
    glossary, history = Glossary(optimum.quantities, optimum.design), optimum.history
    y, allowed = history[optimum.objective] * glossary.scale(optimum.objective), history["feasible"]
    x = history[glossary.checked(key, optimum.values)[0]] if key else pd.Series(history.index + 1)
    ax = style.axes(ax)
    _cloud(ax, x[~allowed], y[~allowed], "Misses a requirement", style.GREY, "x")
    _cloud(ax, x[allowed], y[allowed], "Tried", style.SKY)
    if key:
        best = optimum.summary[optimum.objective] * glossary.scale(optimum.objective)
        ax.plot(optimum.values[key], best, "*", color=style.VERMILLION, markersize=12, label="Best", zorder=3)
    else:
        so_far = getattr(y.where(allowed), f"cum{optimum.sense}")().ffill()
        ax.plot(x, so_far, drawstyle="steps-post", color=style.VERMILLION, linewidth=1.5, label="Best so far")
    style.label_axes(ax, glossary.titled(key) if key else "Designs tried", glossary.titled(optimum.objective))
    if x.dtype.kind == "i":
        ax.locator_params(axis="x", integer=True)
    _finish(ax)
    return ax


def _cloud(ax: "Axes", x: pd.Series, y: pd.Series, label: str, colour: str, marker: str = "o") -> None:
    if y.notna().any():
        many = len(x) > MOST_VECTOR_POINTS
        ax.plot(x, y, marker, color=colour, markersize=2.5 if many else 3.5, markeredgewidth=0.7, alpha=0.7,
                label=label, rasterized=many)  # fmt: skip


def _finish(ax: "Axes") -> None:
    ax.locator_params(axis="x", nbins=max(int(style.size_of(ax)[0] / 44), 3))
    style.plain_ticks(ax.xaxis, ax.yaxis)
    if ax.get_legend_handles_labels()[0]:
        style.legend(ax)
