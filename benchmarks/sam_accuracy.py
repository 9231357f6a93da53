"""A year of SAM's residential solar water heater (PySAM.Swh) beside the same plant here.

    python benchmarks/sam_accuracy.py [WEATHER_FILE ...]     # by default, pvlib's Greensboro year

SAM's collector, pipes, glycol, exchanger and tank are each given to the part of `solar-heater` that stands
for it. Nothing is fitted.
"""

import math
import sys

import numpy as np
import PySAM.Swh

import plantsim
from plantsim.physics.water import liquid
from plantsim.physics.water_tables import glycol_at
from plantsim.weather.sources import pvlib_file

GREENSBORO = pvlib_file("data/723170TYA.CSV")
TILT = 30.0
GLYCOL = 3400.0  # J/kg K, as SAM takes it


def run_sam(path):
    model = PySAM.Swh.default("SolarWaterHeatingResidential")
    model.SolarResource.solar_resource_file = str(path)
    model.SWH.tilt, model.SWH.azimuth = TILT, 180.0
    model.execute()
    return model


def pipe_loss(swh):
    """W/m K through the insulation."""
    return 2 * math.pi * swh.pipe_k / math.log1p(2 * swh.pipe_insul / swh.pipe_diam)


def tank_conductance(swh):
    radius = (swh.V_tank / (2 * math.pi * swh.tank_h2d_ratio)) ** (1 / 3)
    return swh.U_tank * 2 * math.pi * radius**2 * (1 + 2 * swh.tank_h2d_ratio)


def like_sam(swh, layers=5):
    """SAM gives F_R(τα) and F_R U_L at the test flow; a datasheet refers to the fluid's mean temperature."""
    test_rate, rate = swh.test_flow * GLYCOL / swh.area_coll, swh.mdot * GLYCOL
    c1 = -test_rate * math.log1p(-swh.FRUL / test_rate)
    glycol = liquid(glycol_at(0.4, 300e3), swh.T_set + 273.15)
    angles = np.arange(0.0, 61.0, 5.0)
    sky_angle = math.radians(59.7 - 0.1388 * TILT + 0.001497 * TILT**2)  # Brandemuehl and Beckman
    draw = np.reshape(swh.scaled_draw, (365, 24)).mean(axis=0)
    keys = {
        "array": {
            "panels": int(swh.ncoll),
            "tilt_deg": TILT,
            "sky_model": "isotropic",
            "albedo": swh.albedo,
            "soiling_fraction": 0,
        },
        "datasheet": {
            "area_m2": swh.area_coll,
            "eta0": swh.FRta * c1 / swh.FRUL,
            "c1": c1,
            **dict.fromkeys(("c2", "c3", "c4", "c6", "pv_w"), 0),
            "c5": 100,  # SAM's collector holds no heat, and takes no beam beyond 60°.
            "kb_angles_deg": [*angles.tolist(), 60.001],
            "kb": [*(1 - swh.iam * (1 / np.cos(np.radians(angles)) - 1)).tolist(), 0],
            "kd": 1 - swh.iam * (1 / math.cos(sky_angle) - 1),
        },
        "loop": {
            "flow_l_h": rate / (glycol.density * glycol.heat_capacity) * 3.6e6,
            "pipe_length_m": 2 * swh.pipe_length,  # SAM loses heat from this length each way.
            "pipe_loss_w_mk": pipe_loss(swh),
            "exchanger_w_k": rate * swh.hx_eff / (1 - swh.hx_eff),
        },
        "control": {"start_k": 0, "full_k": 0.5},
        "tank": {
            "volume_l": swh.V_tank * 1000,
            "loss_w_k": tank_conductance(swh),
            "room_temp_c": swh.T_room,
            "max_temp_c": 95,
            "layers": layers,
            "height_ratio": swh.tank_h2d_ratio,
        },
        "demand": {
            "hot_water_l_day": draw.sum() / 0.9857,  # kg to litres at 55 °C
            "set_temp_c": swh.T_set,
            "profile": draw.tolist(),
        },
    }
    return plantsim.load_design("solar-heater", keys)


def compare(path):
    """kWh a year. Solar heat is the heater's work without the sun, less its work with it."""
    model = run_sam(path)
    out, weather = model.Outputs, plantsim.read_weather(path)
    ours, mixed = (plantsim.simulate(like_sam(model.SWH, layers), weather).summary for layers in (5, 1))
    return {
        "sunlight, SAM": sum(out.I_incident) * ours["aperture_m2"] / 1000,
        "sunlight, plantsim": ours["incident_kwh"],
        "demand, SAM": out.annual_Q_auxonly,
        "demand, plantsim": ours["hot_water_kwh"] + ours["auxiliary_kwh"],
        "solar heat, SAM": out.annual_Q_auxonly - out.annual_Q_aux,
        "solar heat, plantsim with one layer": mixed["hot_water_kwh"],
        "solar heat, plantsim": ours["hot_water_kwh"],
    }


if __name__ == "__main__":
    for name in sys.argv[1:] or [GREENSBORO]:
        print(name)
        for label, kwh in compare(name).items():
            print(f"  {label:38}{kwh:8.0f} kWh")
