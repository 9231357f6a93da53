"""Flat PV/T panels with a tank: a glazed panel from its layers, or any collector from its datasheet."""

from plantsim.plants.kind import Kind
from plantsim.plants.pvt.design import PvtDesign
from plantsim.plants.pvt.example_weather import example_weather
from plantsim.plants.pvt.names import QUANTITIES
from plantsim.plants.pvt.rig import point, replay
from plantsim.plants.pvt.run import run
from plantsim.plants.pvt.sketch import sketch

KIND = Kind(
    design=PvtDesign,
    run=run,
    point=point,
    sketch=sketch,
    quantities=QUANTITIES,
    weathers={"example-days": example_weather},
    replay=replay,
)
