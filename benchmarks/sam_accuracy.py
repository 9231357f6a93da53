"""A year of SAM's residential solar water heater (PySAM.Swh) beside the same plant here.

    python benchmarks/sam_accuracy.py [WEATHER_FILE ...]     # by default, pvlib's Greensboro year

Between the two stands a plain explicit model on SAM's own hourly light, draw and mains, with a mixed tank.
It splits the difference into what comes from SAM's tank and what from everything else.
"""

import math
import sys

import numpy as np
import PySAM.Swh

import plantsim
from plantsim.weather.sun import pvlib_file

GREENSBORO = pvlib_file("data/723170TYA.CSV")
TILT = 30.0
WATER, GLYCOL = 4182.0, 3400.0  # J/kg K, as SAM takes them


def run_sam(path):
    model = PySAM.Swh.default("SolarWaterHeatingResidential")
    model.SolarResource.solar_resource_file = str(path)
    model.SWH.tilt, model.SWH.azimuth = TILT, 180.0
    model.execute()
    return model


def removal_terms(swh):
    """F_R(τα) and F_R U_L at the tank: corrected for flow, pipes and exchanger (Duffie and Beckman)."""
    area, rate, test_rate = swh.area_coll * swh.ncoll, swh.mdot * GLYCOL, swh.test_flow * GLYCOL
    plate_loss = -test_rate / swh.area_coll * math.log1p(-swh.FRUL * swh.area_coll / test_rate)
    loss = -rate / area * math.expm1(-area * plate_loss / rate)
    gain = swh.FRta * loss / swh.FRUL
    pipe = 2 * math.pi * swh.pipe_k * swh.pipe_length / math.log1p(2 * swh.pipe_insul / swh.pipe_diam)
    gain, loss = gain / (1 + pipe / rate), (loss * (1 - pipe / rate) + 2 * pipe / area) / (1 + pipe / rate)
    exchanger = 1 / (1 + area * loss / rate * (1 / swh.hx_eff - 1))
    return gain * exchanger, loss * exchanger


def tank_conductance(swh):
    radius = (swh.V_tank / (2 * math.pi * swh.tank_h2d_ratio)) ** (1 / 3)
    return swh.U_tank * 2 * math.pi * radius**2 * (1 + 2 * swh.tank_h2d_ratio)


def like_sam(swh):
    """Our loop holds water and has no exchanger, so the datasheet is that of SAM's whole collector loop."""
    gain, loss = removal_terms(swh)
    rate = swh.mdot * GLYCOL / (swh.area_coll * swh.ncoll)
    c1 = -rate * math.log1p(-loss / rate)
    angles = np.arange(0.0, 61.0, 5.0)
    sky_angle = math.radians(59.7 - 0.1388 * TILT + 0.001497 * TILT**2)  # Brandemuehl and Beckman
    draw = np.reshape(swh.scaled_draw, (365, 24)).mean(axis=0)
    keys = {
        "array": {"panels": int(swh.ncoll), "tilt_deg": TILT, "sky_model": "isotropic", "albedo": swh.albedo},
        "datasheet": {
            "area_m2": swh.area_coll,
            "eta0": gain * c1 / loss,
            "c1": c1,
            **dict.fromkeys(("c3", "c4", "c6", "pv_w"), 0),
            "c5": 100,  # SAM's collector holds no heat, and takes no beam beyond 60°.
            "kb_angles_deg": [*angles.tolist(), 60.001],
            "kb": [*(1 - swh.iam * (1 / np.cos(np.radians(angles)) - 1)).tolist(), 0],
            "kd": 1 - swh.iam * (1 / math.cos(sky_angle) - 1),
        },
        "loop": {"flow_l_h": swh.mdot * GLYCOL / WATER * 3600 / 0.99},
        "control": {"start_k": 0, "full_k": 0.5},
        "tank": {
            "volume_l": swh.V_tank * 1000,
            "loss_w_k": tank_conductance(swh),
            "room_temp_c": swh.T_room,
            "max_temp_c": 95,
        },
        "demand": {
            "hot_water_l_day": draw.sum() / 0.9857,  # kg to litres at 55 °C
            "set_temp_c": swh.T_set,
            "profile": draw.tolist(),
        },
    }
    return plantsim.load_design("pvt-datasheet", keys)


def mixed_tank(model, valve, steps=20):
    """Solar heat in kWh from SAM's hourly inputs and a mixed tank. SAM has no mixing valve."""
    swh, out = model.SWH, model.Outputs
    (gain, loss), area, conductance = removal_terms(swh), swh.area_coll * swh.ncoll, tank_conductance(swh)
    capacity, room, target, seconds = swh.V_tank * 1000 * WATER, swh.T_room, swh.T_set, 3600 / steps
    temp, solar = 45.0, 0.0
    for light, air, mains, draw in zip(out.I_transmitted, out.T_amb, out.T_mains, out.draw, strict=True):
        for _ in range(steps):
            collected = area * max(gain * light - loss * (temp - air), 0.0) if temp < 95 else 0.0
            useful, drawn = (draw / 3600 * WATER * (level - mains) for level in (min(temp, target), temp))
            temp += (
                seconds * (collected - (useful if valve else drawn) - conductance * (temp - room)) / capacity
            )
            solar += useful * seconds / 3.6e6
    return solar


def compare(path):
    """kWh a year. Solar heat is the heater's work without the sun, less its work with it."""
    model = run_sam(path)
    out, ours = model.Outputs, plantsim.simulate(like_sam(model.SWH), plantsim.read_weather(path)).summary
    return {
        "sunlight, SAM": sum(out.I_incident) * ours["aperture_m2"] / 1000,
        "sunlight, plantsim": ours["incident_kwh"],
        "demand, SAM": out.annual_Q_auxonly,
        "demand, plantsim": ours["hot_water_kwh"] + ours["auxiliary_kwh"],
        "solar heat, SAM": out.annual_Q_auxonly - out.annual_Q_aux,
        "solar heat, mixed tank": mixed_tank(model, valve=False),
        "solar heat, mixed tank and valve": mixed_tank(model, valve=True),
        "solar heat, plantsim": ours["hot_water_kwh"],
    }


if __name__ == "__main__":
    for name in sys.argv[1:] or [GREENSBORO]:
        print(name)
        for label, kwh in compare(name).items():
            print(f"  {label:34}{kwh:8.0f} kWh")
