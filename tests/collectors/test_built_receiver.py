"""The receiver as it is built: reflection, bond, wall, subcooled boiling and one-axis tracking."""

import ht
import numpy as np
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_banded
from support import shared_file

import plantsim
from plantsim.collectors.concentrator.receiver import Lenses, Receiver, channel_of, transfer_width
from plantsim.light.one_axis import turned
from plantsim.physics.boiling import cooper, subcooled_coefficient, suppression
from plantsim.physics.convection import reynolds, round_duct
from plantsim.physics.water import liquid
from plantsim.physics.water_tables import water_at

WALL = {"receiver.bond_m2k_w": 1e-4, "receiver.wall_thickness_m": 0.002}
BOILS = {"receiver.subcooled_boiling": True}


def point(changes, **conditions):
    return plantsim.point(plantsim.load_design("lcpv-new", changes), **conditions)


def column(found, name):
    return np.array([row[name] for row in found["segments"]])


@pytest.mark.parametrize(
    ("film", "conductivity", "thickness"), [(100, 400, 0.003), (800, 200, 0.002), (8000, 15, 0.001)]
)
def test_the_fin_agrees_with_finite_differences_round_the_wall(film, conductivity, thickness):
    nodes, beside, conducts = 4000, 0.11, conductivity * thickness
    step = beside / (nodes + 1)
    bands = np.outer([-1, 2 + film * step**2 / conducts, -1], np.ones(nodes))
    held = np.r_[1.0, np.zeros(nodes - 2), 1.0]  # Both ends meet the wall under the cells, at 1 K.
    width = 0.01 + step * (solve_banded((1, 1), bands, held).sum() + 1)
    channel = channel_of(Lenses(), Receiver(wall_thickness_m=thickness, wall_w_mk=conductivity))
    assert transfer_width(channel, film) == pytest.approx(width, rel=1e-4)


def test_each_segment_obeys_the_law_of_bond_and_fin():
    found = point(WALL | {"array.cell_absorptance": 0.9}, irradiance=900)
    film, heat = column(found, "film_w_m2k"), column(found, "heat_w") / (5 * 0.25)
    z = 0.055 * np.sqrt(film / 0.4)
    rise = heat * (1 / (film * (0.01 + 0.11 * np.tanh(z) / z)) + 1e-4 / 0.01)
    assert column(found, "cell_temp_c") - column(found, "bulk_temp_c") == pytest.approx(rise, rel=1e-5)
    assert column(found, "cell_temp_c") - column(found, "wall_temp_c") == pytest.approx(heat * 0.01)
    assert found["electricity_w"] + found["heat_w"] + found["loss_w"] == pytest.approx(0.9 * 900 * 17)


def test_a_transfer_width_wins_over_the_wall_and_says_so():
    given = {"receiver.transfer_width_m": 0.05}
    found = point(given | {"receiver.wall_thickness_m": 0.001})
    assert found["cell_temp_max_c"] == point(given)["cell_temp_max_c"]
    assert "receiver.wall_thickness_m has no effect" in found["warnings"][0]


def test_a_wall_that_insulates_is_to_be_added_to_the_bond():
    steel = {"receiver.wall_thickness_m": 0.003, "receiver.wall_w_mk": 15}
    assert "0.0002 m²K/W across" in point(steel, irradiance=300)["warnings"][0]
    assert not point(steel | {"receiver.bond_m2k_w": 3e-4}, irradiance=300)["warnings"]


def test_cells_cannot_give_more_than_they_absorb():
    with pytest.raises(plantsim.InputError, match="must be above array"):
        point({"array.cell_absorptance": 0.3})


@pytest.mark.parametrize("pressure", [9e4, 101325, 1e6])
@pytest.mark.parametrize("flux", [1e3, 3e4, 4e5])
def test_coopers_coefficient_is_that_of_ht(pressure, flux):
    assert cooper(pressure, flux) == pytest.approx(ht.Cooper(pressure, 22.064e6, 18.015, q=flux), rel=1e-9)


def test_the_suppression_is_that_of_ht():
    plain = ht.turbulent_Dittus_Boelter(2e4, 4200 * 3e-4 / 0.68) * 0.68 / 0.02
    flow, state = 2e4 * 3e-4 * np.pi * 0.02 / 4, {"MW": 18.015, "P": 1e5, "Pc": 22.064e6, "Te": 15}
    theirs = ht.Liu_Winterton(flow, 0, 0.02, 958, 0.6, 3e-4, 0.68, 4200, **state)
    assert np.hypot(plain, suppression(2e4) * ht.Cooper(**state)) == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("below", [0, 5, 40])
def test_the_subcooled_wall_solves_liu_and_wintertons_equation(below):
    water, duct, film, flux = water_at(), round_duct(0.02), 600.0, 5e4
    bulk = liquid(water, water.boiling_temp - below)
    lead = flux / subcooled_coefficient(duct, water, bulk, 0.05, film, flux)
    boiling = suppression(reynolds(duct, bulk, 0.05)) * ht.Cooper(101325, 22.064e6, 18.015, q=flux)
    assert lead > below
    assert np.hypot(film * lead, boiling * (lead - below)) == pytest.approx(flux, rel=1e-4)


@pytest.mark.parametrize("more", [{}, WALL], ids=["ideal", "built"])
def test_the_cells_temperature_has_no_step_from_liquid_to_saturated_boiling(more):
    keys = more | {"loop.flow_l_h": 70, "receiver.segments": 1000}
    found, without = point(keys | BOILS, inlet=20), point(keys, inlet=20)
    assert column(found, "cell_temp_c")[0] < 100 and found["outlet_quality"] > 0.05
    assert np.abs(np.diff(column(found, "cell_temp_c"))).max() < 0.2
    assert np.abs(np.diff(column(without, "cell_temp_c"))).max() > 5
    assert any("Froude number" in text for text in found["warnings"])
    assert not any("Subcooled" in text for text in found["warnings"])


def test_only_a_wall_above_the_boiling_point_is_warned_of():
    found = point({"receiver.bond_m2k_w": 1.2e-3})
    assert 120 > found["cell_temp_max_c"] > 100 and not found["warnings"]


@settings(max_examples=150)
@given(
    absorptance=st.floats(0.4, 1),
    bonds=st.lists(st.floats(0, 0.002), min_size=2, max_size=2).map(sorted),
    conductivities=st.lists(st.floats(0.1, 2000), min_size=2, max_size=2).map(sorted),
    thickness=st.sampled_from([0, 1e-4, 0.002, 0.02]),
    boils=st.booleans(),
    flow=st.floats(1.5, 4).map(lambda power: 10**power),
    irradiance=st.floats(0, 1200),
    inlet=st.floats(1, 96),
)
def test_energy_closes_and_a_worse_bond_or_wall_never_cools_the_cells(
    absorptance, bonds, conductivities, thickness, boils, flow, irradiance, inlet
):
    def run(bond, conductivity):
        receiver = {"bond_m2k_w": bond, "wall_w_mk": conductivity, "wall_thickness_m": thickness}
        keys = {"receiver": receiver | {"subcooled_boiling": boils}, "loop.flow_l_h": flow}
        found = point(keys | {"array.cell_absorptance": absorptance}, irradiance=irradiance, inlet=inlet)
        given_off = found["electricity_w"] + found["heat_w"] + found["loss_w"]
        assert given_off == pytest.approx(17 * irradiance * absorptance, abs=1e-4)
        return found

    good = run(bonds[0], conductivities[1])
    for worse in (run(bonds[1], conductivities[1]), run(bonds[0], conductivities[0])):
        assert worse["cell_temp_mean_c"] >= good["cell_temp_mean_c"] - 1e-3
        assert worse["cell_temp_max_c"] >= good["cell_temp_max_c"] - 1e-3


@pytest.mark.parametrize("latitude", [33.4, 0, -45, 65])
@pytest.mark.parametrize("axis", ["north-south", "east-west", "polar"])
def test_the_trackers_angle_and_shade_are_those_of_pvlib(axis, latitude):
    zenith, bearing = np.random.default_rng(3).uniform((0, 0), (89.5, 360), (2000, 2)).T
    tilt = abs(latitude) if axis == "polar" else 0
    azimuth = 90 if axis == "east-west" else 180 if latitude >= 0 else 0
    theirs = pvlib.tracking.singleaxis(zenith, bearing, tilt, azimuth, max_angle=180, backtrack=False)
    ours = turned(axis, latitude, zenith, bearing)
    assert np.degrees(np.arccos(ours.cosine)) == pytest.approx(theirs["aoi"], abs=1e-4)
    shade = pvlib.shading.shaded_fraction1d(
        zenith, bearing, azimuth, theirs["tracker_theta"], collector_width=1, pitch=2.5, axis_tilt=tilt
    )
    faces_up = np.abs(theirs["tracker_theta"]) < 90
    assert ours.shade(0.4, 5)[faces_up] == pytest.approx(0.8 * shade[faces_up], abs=1e-6)


def test_one_axis_loses_the_slant_and_the_rows_ends():
    weather = plantsim.read_weather("miami", start="12-20", days=3)
    keys = {"array.tracking": "north-south", "array.focal_length_m": 1.5}
    steps = plantsim.simulate(plantsim.load_design("lcpv-new", keys), weather).steps
    sun, up = weather.sun, weather.sun["apparent_zenith"] < 90
    slant = np.radians(
        pvlib.tracking.singleaxis(sun["apparent_zenith"], sun["azimuth"], backtrack=False)["aoi"]
    )
    incident = 0.02 * weather.data["dni"] * np.cos(slant)
    assert steps["incident_kwh"][up].to_numpy() == pytest.approx(incident[up].to_numpy())
    assert steps["end_loss_kwh"].sum() == pytest.approx((incident * 0.3 * np.tan(slant)).sum(), rel=1e-3)


# From an independent prototype, which marched the receiver with these equations.
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {"electricity_kwh": 15149, "distillate_l": 26020, "cell_temp_max_c": 96.6}),
        ({"array.cell_absorptance": 0.9}, {"electricity_kwh": 15275, "distillate_l": 20780}),
        (WALL, {"electricity_kwh": 14908, "cell_temp_max_c": 107.3}),
        (WALL | {"array.concentration": 500, "array.cell_width_m": 0.0016}, {"electricity_kwh": 14172}),
        ({"loop.flow_l_h": 300}, {"electricity_kwh": 13655}),
        ({"loop.flow_l_h": 300} | BOILS, {"electricity_kwh": 14523}),
        ({"array.tracking": "north-south"}, {"electricity_kwh": 12536}),
        ({"array.tracking": "east-west"}, {"electricity_kwh": 10356}),
        ({"array.tracking": "polar"}, {"electricity_kwh": 13979}),
    ],
)
def test_a_year_in_phoenix(changes, expected):
    design = plantsim.load_design("lcpv-new", changes)
    summary = plantsim.simulate(design, shared_file("weather/psm3_tmy_phoenix.csv")).summary
    assert {name: summary[name] for name in expected} == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "changes"),
    [("lcpv-new", {}), ("lcpv-still", {"array.tracking": "polar"}), ("lcpv-new", {"loop.flow_l_h": 120})],
    ids=["ideal", "built", "defocused"],
)
def test_the_point_at_a_time_is_that_hour_of_the_run(name, changes):
    design = plantsim.load_design(name, changes)
    hour = plantsim.simulate(design, "thesis").hourly.loc["2005-07-10 13:00"]
    found = plantsim.point(design, weather="thesis", at="07-10 13:40")
    assert found["time"].startswith("2005-07-10T13:00")
    for name in ("electricity", "cell_light", "incident"):
        assert found[f"{name}_w"] == pytest.approx(1000 * hour[f"{name}_kwh"], rel=0.003)
    assert found["outlet_temp_c"] == pytest.approx(hour["outlet_temp_c"], abs=0.3)
    assert any("defocuses" in text for text in found["warnings"]) == ("loop.flow_l_h" in changes)
    assert plantsim.point(design, weather="thesis", at="2005-07-10T20:00Z")["time"] == found["time"]


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ("lcpv-new", {"at": "noon"}, "not a date and a time"),
        ("lcpv-new", {"at": "07-09"}, "not a date and a time"),
        ("lcpv-new", {"at": "08-09 12:00"}, "is not in thesis"),
        ("lcpv-new", {"at": "07-09 02:00"}, "off sun"),
        ("lcpv-new", {"at": "07-09 12:00", "inlet": 40}, "--inlet does not go with --at"),
        ("lcpv-new", {"weather": "miami"}, "Add --at"),
        ("solar-still", {"at": "07-09 12:00"}, "segments of a concentrator"),
    ],
)
def test_a_time_that_cannot_be_shown_is_refused(design, options, message):
    with pytest.raises(plantsim.InputError, match=message):
        plantsim.point(design, **options)
