import pytest

import plantsim


def test_the_default_is_old_against_new():
    compared = plantsim.compare()
    old, new = (plantsim.simulate(name).summary for name in ("lcpv-old", "lcpv-new"))
    assert compared.differences.loc["lcpv-new", "distillate_l"] == new["distillate_l"] - old["distillate_l"]
    assert compared.table.loc["lcpv-old", "electricity_kwh_per_m2"] == old["electricity_kwh"] / 20


def test_designs_of_one_name_are_both_kept():
    changed = plantsim.load_design("lcpv-new", {"array.rows": 2})
    assert list(plantsim.compare(["lcpv-new", changed]).table["aperture_m2"].items()) == [
        ("lcpv-new", 20),
        ("lcpv-new (2)", 8),
    ]


@pytest.mark.parametrize("designs", ["lcpv-new", ["lcpv-new"], ["lcpv-new"] * 13])
def test_it_takes_two_to_twelve_designs(designs):
    with pytest.raises(plantsim.InputError, match="2 to 12"):
        plantsim.compare(designs)


def test_made_up_weather_follows_each_design():
    dimmer = plantsim.load_design("pv-teg", {"name": "dim", "cell.irradiance_w_m2": 720, "sink.kind": "air"})
    assert plantsim.compare(["pv-teg", dimmer]).results["dim"].summary == plantsim.simulate(dimmer).summary
