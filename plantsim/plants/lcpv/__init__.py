"""The linear concentrator with its tank, pumps and still."""

from plantsim.plants.kind import Kind
from plantsim.plants.lcpv.design import LcpvDesign
from plantsim.plants.lcpv.names import QUANTITIES
from plantsim.plants.lcpv.point import point
from plantsim.plants.lcpv.run import run
from plantsim.plants.lcpv.sketch import sketch

KIND = Kind(design=LcpvDesign, run=run, point=point, sketch=sketch, quantities=QUANTITIES)
