"""Figures of results. Each draws on `ax`, or on a new pyplot figure, and returns the Axes.

They are ordinary matplotlib figures: restyle them, or save one with `ax.figure.savefig(...)`.
"""

from plantsim.reports.drawing.energy_flow import sankey
from plantsim.reports.drawing.maps import hour_map
from plantsim.reports.drawing.plant import sketch
from plantsim.reports.drawing.points import curve, validation
from plantsim.reports.drawing.search import convergence, pareto, sweep
from plantsim.reports.drawing.series import hourly, totals

__all__ = [
    "convergence",
    "curve",
    "hour_map",
    "hourly",
    "pareto",
    "sankey",
    "sketch",
    "sweep",
    "totals",
    "validation",
]
