"""Plain PV modules: the uncooled baseline."""

from plantsim.plants.kind import Kind
from plantsim.plants.pv.design import PvDesign
from plantsim.plants.pv.plant import QUANTITIES, point, run, sketch

KIND = Kind(design=PvDesign, run=run, point=point, sketch=sketch, quantities=QUANTITIES)
