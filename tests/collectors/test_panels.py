import math

import numpy as np
import pytest
from pvlib import pvsystem

import plantsim
from plantsim.collectors.flat.glazed_panel import GlazedPanel, layers_of, panel_power
from plantsim.collectors.flat.rated_collector import outlet_factor
from plantsim.collectors.plain_pv.module import Module, generator_of, module_diode
from plantsim.physics.diode import MAXIMUM_POWER, maximum_power_point

NAME = "Canadian Solar Inc. CS5P-220M"


def test_library_modules_agree_with_pvlib():
    library = pvsystem.retrieve_sam("CECMod")
    keys = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]
    for name in library.columns[::2500]:
        generator = generator_of(Module(name=name))
        for light, temp in ((5.0, -40.0), (1000.0, 25.0), (1500.0, 120.0)):
            theirs = pvsystem.singlediode(*pvsystem.calcparams_cec(light, temp, *library[name][keys]))
            ours = math.prod(maximum_power_point(module_diode(generator, light, temp + 273.15)))
            assert ours == pytest.approx(theirs["p_mp"], rel=1e-6)


@pytest.mark.parametrize("spelling", [NAME, "Canadian_Solar_Inc__CS5P_220M", "canadian solar inc cs5p 220m"])
def test_a_library_module_gives_its_rating(spelling):
    design = plantsim.load_design("pv-module", {"module.name": spelling})
    assert design.module.name == (NAME if spelling == NAME else "Canadian_Solar_Inc__CS5P_220M")
    assert plantsim.point(design)["electricity_w"] == pytest.approx(220, rel=1e-3)


@pytest.mark.parametrize("spelling", ["Canadian Solr CS5P-220M", "CS5P-220M"])
def test_a_misspelt_module_gets_a_suggestion(spelling):
    with pytest.raises(plantsim.InputError, match="Did you mean 'Canadian_Solar_Inc__CS5P_220M'"):
        plantsim.load_design("pv-module", {"module.name": spelling})


@pytest.mark.parametrize("load", [MAXIMUM_POWER, 2.0, 9.0])
@pytest.mark.parametrize("series", [0.0, 0.5])
def test_the_slope_of_the_panels_power(load, series):
    layers = layers_of(GlazedPanel(series_ohm=series))
    cool, warm = (panel_power(layers, 800.0, temp, load)[0] for temp in (329.99, 330.01))
    assert panel_power(layers, 800.0, 330.0, load)[1] == pytest.approx((warm - cool) / 0.02, rel=1e-5)


@pytest.mark.parametrize("rate", [0.01, 1.0, 20.0, 3000.0, 1e6])
def test_one_node_gives_hottel_and_whilliers_removal_factor_at_any_flow(rate):
    loss = 12.0
    to_fluid = rate * outlet_factor(loss, rate)
    assert to_fluid / (to_fluid + loss) == pytest.approx(-rate / loss * math.expm1(-loss / rate))


@pytest.mark.parametrize(
    ("design", "changes", "message"),
    [
        ("pv-module", {"module.name": NAME, "module.isc_a": 5}, "module.isc_a has no effect"),
        ("pv-module", {"module.isc_a": 50}, "Set its area too"),
        ("pv-module", {"module.cells": 300}, "cells in series"),
        ("pvt-home", {"datasheet.c1": 4}, "datasheet.c1 has no effect"),
        ("pvt-home", {"supply.start_fill": 0.5}, "supply.start_fill has no effect"),
        ("pvt-home", {"control.start_k": 4}, "control.full_k"),
        ("pvt-example", {"supply.end_hour": 18}, "leave no time"),
        ("pvt-datasheet", {"array.load_ohm": 4}, "array.load_ohm has no effect"),
        ("pvt-datasheet", {"datasheet.kb": [1, 0.9]}, "needs 9 values"),
        ("pvt-datasheet", {"datasheet.eta0": 0.9}, "more than all the light"),
        ("teg-only", {"cell.load_ohm": 1}, "cell.load_ohm has no effect"),
        ("pv-teg", {"sink.temp_c": 0}, "sink.temp_c has no effect"),
    ],
)
def test_keys_that_do_not_fit_are_named(design, changes, message):
    with pytest.raises(plantsim.InputError, match=message):
        plantsim.load_design(design, changes)


@pytest.mark.parametrize(("light", "conductance"), [(1000, 29), (1000, 15), (200, 50), (1100, 10)])
def test_an_uncooled_modules_power_is_that_of_its_temperature(light, conductance):
    from plantsim.collectors.plain_pv.module import Module, generator_of, module_power, uncooled
    from plantsim.physics.diode import MAXIMUM_POWER

    generator = generator_of(Module())
    temp, power = uncooled(generator, MAXIMUM_POWER, light, 0.9 * light, conductance, 300.0)
    assert conductance * (temp - 300) + power == pytest.approx(0.9 * light)
    assert power == pytest.approx(module_power(generator, light, temp, MAXIMUM_POWER), rel=1e-5)


def test_a_modules_glass_is_pvlibs():
    from pvlib import iam

    from plantsim.collectors.plain_pv.part import _slant_factor

    angles = np.linspace(0, 90, 91)
    assert _slant_factor(np.cos(np.radians(angles))) == pytest.approx(iam.physical(angles), abs=1e-10)
