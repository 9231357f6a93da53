import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from support import assert_stated, shared_file

import plantsim
from plantsim.parts import accuracy
from plantsim.supply.osmosis.element import WaterStream, osmotic_pressure, separate, temperature_factor
from plantsim.supply.osmosis.keys import MEASURED


def point(**changes):
    """Measurements and datasheets are for NaCl."""
    keys = {name.replace("_", ".", 1): value for name, value in ({"ro_salt": "nacl"} | changes).items()}
    return plantsim.point(plantsim.load_design("pv-ro", keys), part="ro")


def test_the_measured_points_through_point():
    errors = []
    for row in pd.read_csv(shared_file("desalination/ro.csv")).itertuples():
        found = point(
            ro_elements=1,
            ro_feed_l_h=60 * row.feed_l_per_min,
            ro_pressure_bar=row.feed_bar,
            feed_temp_c=row.water_c,
        )
        errors.append(
            (
                found["permeate_l_h"] / 60 / row.permeate_l_per_min,
                found["permeate_salt_mg_l"] / row.permeate_ppm,
            )
        )
    flow, salinity = np.abs(np.array(errors) - 1).mean(axis=0)
    assert_stated(accuracy.OSMOSIS, flow=100 * flow, salinity=100 * salinity)
    assert flow <= 0.08
    assert salinity <= 0.15


def test_a_fit_to_every_other_point_holds_on_the_rest():
    table = pd.read_csv(shared_file("desalination/ro.csv"))

    def errors(constants, rows):
        element = MEASURED._replace(water=constants[0], salt=constants[1])
        found = [
            separate(element, WaterStream(60 * row.feed_l_per_min, 35.0, row.feed_bar), row.water_c + 273.15)[
                0
            ]
            for row in rows.itertuples()
        ]
        flows, salts, _ = np.array(found).T
        return np.array([flows / 60 / rows["permeate_l_per_min"], 1000 * salts / rows["permeate_ppm"]]) - 1

    fitted = least_squares(lambda each: errors(each, table[::2]).ravel(), [1.0, 0.1], bounds=(0.01, 5)).x
    flow, salinity = np.abs(errors(fitted, table[1::2])).mean(axis=1)
    assert_stated(accuracy.OSMOSIS_HELD_OUT, flow=100 * flow, salinity=100 * salinity)
    assert fitted == pytest.approx([MEASURED.water, MEASURED.salt], rel=0.05)
    assert flow <= 0.08
    assert salinity <= 0.15


def test_osmotic_pressure_and_temperature_factor_are_the_tabulated_ones():
    # 1 mol/kg of NaCl (57.2 g/L) has an osmotic coefficient of 0.936, and so 46.3 bar at 25 °C.
    assert osmotic_pressure(57.2, 298.15) == pytest.approx(46.3, rel=0.01)
    assert temperature_factor(288.15) == pytest.approx(np.exp(3020 * (1 / 298 - 1 / 288)), rel=1e-3)
    assert temperature_factor(308.15) == pytest.approx(np.exp(2640 * (1 / 298 - 1 / 308)), rel=1e-3)


OWN = {"ro_area_m2": 37, "ro_test_m3_day": 28, "ro_test_rejection": 0.998}


@pytest.mark.parametrize(
    ("element", "keys", "m3_day", "recovery", "salt", "bar", "mg_l"),
    [
        ("SW30HR LE-4040", {}, 6.1, 0.08, 31.35, 55, 80),
        ("BW30-4040", {}, 9.1, 0.15, 2.003, 15.5, 10),
        ("datasheet", OWN, 28, 0.08, 31.35, 55, 64),
    ],
)
def test_an_element_repeats_its_datasheet(element, keys, m3_day, recovery, salt, bar, mg_l):
    flow = m3_day / 0.024
    keys = keys | {"ro_feed_l_h": flow / recovery, "ro_pressure_bar": bar, "feed_salt_g_kg": salt}
    found = point(ro_element=element, ro_elements=1, feed_temp_c=25, **keys)
    assert (found["permeate_l_h"], found["permeate_salt_mg_l"]) == pytest.approx((flow, mg_l), rel=0.005)


def test_a_seawater_unit_takes_what_small_units_are_measured_to():
    for elements in (1, 3):
        assert 2.5 <= point(ro_elements=elements, ro_salt="sea")["electricity_kwh_m3"] <= 5.5
    assert 10 <= point(ro_elements=1, ro_energy_recovery=0, ro_salt="sea")["electricity_kwh_m3"] <= 23


def test_the_electricity_is_the_hydraulic_work():
    found = point(ro_feed_l_h=720, ro_pressure_bar=50, ro_energy_recovery=0, feed_lift_m=30)
    assert found["electricity_w"] == pytest.approx(2e-4 * (50e5 + 1024 * 9.807 * 30) / 0.7, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"ro_pressure_bar": 25}, "makes no water.*osmotic pressure"),
        ({"feed_salt_g_kg": 150}, "makes no water"),
        ({"ro_pressure_bar": 30}, "above the 500"),
        ({"ro_pressure_bar": 75}, "limit of 69 bar"),
        ({"ro_feed_l_h": 100, "ro_pressure_bar": 60}, "would foul"),
        ({"feed_salt_g_kg": 4}, "checked only"),
    ],
)
def test_a_unit_out_of_its_range_says_so(changes, word):
    assert not point()["warnings"]
    found = point(**changes)
    assert pd.Series(found["warnings"]).str.contains(word).any()
    assert (found["permeate_l_h"] == 0) == ("no water" in word)


@settings(max_examples=60)
@given(
    ro_element=st.sampled_from(["SW30-2540", "SW30HR LE-4040", "BW30-4040"]),
    ro_elements=st.integers(1, 12),
    ro_feed_l_h=st.one_of(st.just("auto"), st.floats(1, 1e4), st.floats(1, 1e6)),
    ro_pressure_bar=st.one_of(st.just("auto"), st.floats(0, 150)),
    feed_salt_g_kg=st.one_of(st.floats(0, 50), st.floats(0, 260)),
    feed_temp_c=st.floats(1, 45),
)
def test_any_legal_unit_closes_and_gives_nothing_negative(**changes):
    from plantsim.supply.osmosis.unit import unit_of

    design = plantsim.load_design("pv-ro", {k.replace("_", ".", 1): v for k, v in changes.items()})
    feed, permeate, brine, power, _ = unit_of(design)
    assert min(*permeate, *brine, power) >= 0
    assert permeate.flow + brine.flow == pytest.approx(feed.flow)
    assert permeate.flow * permeate.salt + brine.flow * brine.salt == pytest.approx(feed.flow * feed.salt)
    assert power >= 0.1 * permeate.flow * feed.pressure / 3.6  # the least work, in W


def test_a_run_that_is_held_steady_gives_the_points_figures():
    changes = {"ro.units": 2, "demand.water_l_day": 1e5, "demand.water_profile": "constant"}
    design = plantsim.load_design("pv-ro", changes)
    found = plantsim.point(design, part="ro")
    steps = plantsim.simulate(design, plantsim.read_weather("miami").period(days=1)).steps
    np.testing.assert_allclose(steps["permeate_l"], found["permeate_l_h"])
    np.testing.assert_allclose(1000 * steps["ro_kwh"], found["electricity_w"])
    np.testing.assert_allclose(
        1e6 * steps["product_salt_kg"] / steps["permeate_l"], found["permeate_salt_mg_l"]
    )
