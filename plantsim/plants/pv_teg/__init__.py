"""A concentrated PV cell on a thermoelectric module, cooled by boiling oxygen or by the air."""

from plantsim.plants.kind import Kind
from plantsim.plants.pv_teg.design import PvTegDesign
from plantsim.plants.pv_teg.names import QUANTITIES
from plantsim.plants.pv_teg.point import point
from plantsim.plants.pv_teg.run import constant_sun, run
from plantsim.plants.pv_teg.sketch import sketch

KIND = Kind(
    design=PvTegDesign,
    run=run,
    point=point,
    sketch=sketch,
    quantities=QUANTITIES,
    weathers={"constant-sun": constant_sun},
)
