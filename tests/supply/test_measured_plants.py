"""The heat pump and the PV against measurements. Nothing is fitted."""

import pandas as pd
from support import assert_stated, shared_file

import plantsim
from plantsim.parts import accuracy


def test_the_heat_pump_on_six_laboratory_days():
    day, errors = plantsim.read_weather("miami", days=1), []
    for test in pd.read_csv(shared_file("plants-measured/heat-pump/days.csv")).itertuples():
        need = {"hot_water_l_day": test.draw_l, "mains_temp_c": test.inlet_c, "set_temp_c": test.outlet_c}
        weather = plantsim.Weather(day.data.assign(temp_air=test.air_c), day.site)
        found = plantsim.simulate(plantsim.load_design("pv-ro", {"demand": need}), weather).summary
        errors.append(found["heater_kwh"] / test.electricity_kwh - 1)
    assert_stated(accuracy.HEAT_PUMP, least=100 * min(errors), most=100 * max(errors))


def test_a_year_of_dc_in_albuquerque():
    rows = pd.read_csv(shared_file("plants-measured/pv-albuquerque/s1.csv"))
    hourly, scored = (
        plantsim.simulate(shared_file("plants-measured/pv-albuquerque/s1.toml")).hourly,
        rows["scored"] == 1,
    )
    measured = rows["measured_dc_w"][scored].sum() / 1000
    errors = [
        hourly[name].to_numpy()[scored].sum() / measured - 1
        for name in ("electricity_kwh", "dc_after_losses_kwh")
    ]
    assert_stated(accuracy.MEASURED_PV, before=100 * errors[0], after=100 * errors[1])


def test_the_ac_of_two_roofs_in_reunion():
    measured = (
        pd.read_csv(shared_file("plants-measured/pv-reunion/log.csv")).filter(like="_ac_w").sum(axis=1) / 6000
    )
    faces = {"array.panels": 0, "pv.kwp": [18.9, 30.24], "pv.tilt_deg": 9, "pv.azimuth_deg": [14, 194]}
    design = plantsim.load_design(shared_file("plants-measured/pv-reunion/roof.toml"), faces)
    ours = plantsim.simulate(plantsim.load_design(design, {"inverter.dc_ac_ratio": 49.14 / 50})).steps[
        "ac_electricity_kwh"
    ]
    assert_stated(accuracy.MEASURED_PV, roofs=100 * (ours.sum() / measured.sum() - 1))
