"""Every key of every kind moves a result the way that physics says, and every price adds what it should.

A new key needs a row in one of the tables here, or `test_every_key_has_a_row` fails. Only the public
interface is used, so these tests hold whatever the models look like inside.
"""

import functools
import math
from typing import NamedTuple

import pytest
from CoolProp.CoolProp import PropsSI

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.loading import design_keys

UP, DOWN = 1, -1
LEAST = 1e-5  # A smaller relative change may be only the solver's noise.


class Move(NamedTuple):
    """From the design with `given`, setting the key to `value` moves `result` in this `direction`."""

    value: object
    result: str
    direction: int
    given: dict = {}  # noqa: RUF012


def hours(*used):
    return [float(hour in used) for hour in range(24)]


SMALL_TANK = {"tank.volume_l": 60, "demand.hot_water_l_day": 20}
BUSY = {"demand.hot_water_l_day": 900}
LAYERED = BUSY | {"tank.layers": 10}
TANK_AND_LOOP = {
    "loop.flow_l_h": Move(100, "cell_temp_max_c", UP),
    "loop.pumps": Move(2, "loop_flow_l_h", UP, {"loop.flow_l_h": 3000}),
    "loop.pipe_length_m": Move(40, "pump_kwh", UP),
    "loop.pipe_diameter_m": Move(0.03, "pump_kwh", DOWN),
    "loop.fittings_k": Move(20, "pump_kwh", UP),
    "pump.max_flow_l_h": Move(2500, "loop_flow_l_h", UP, {"loop.flow_l_h": 3000}),
    "pump.max_head_m": Move(6, "loop_flow_l_h", UP, {"loop.flow_l_h": 3000}),
    "pump.max_power_w": Move(40, "pump_kwh", UP),
    "pump.start_power_w": Move(0.2, "pump_kwh", DOWN),
    "pump.shutoff_fraction": Move(0.9, "pump_kwh", UP),
    "tank.volume_l": Move(1500, "tank_loss_kwh", UP),
    "tank.loss_w_k": Move(5, "tank_loss_kwh", UP),
    "tank.room_temp_c": Move(5, "tank_loss_kwh", UP),
    "tank.start_temp_c": Move(20, "hot_water_kwh", DOWN),
    "tank.max_temp_c": Move(50, "tank_temp_max_c", DOWN, SMALL_TANK),
    "demand.hot_water_l_day": Move(600, "hot_water_kwh", UP),
    "demand.set_temp_c": Move(70, "auxiliary_kwh", UP),
    # Water that is drawn at dawn has lost the night's heat, and the first day's has had no sun.
    "demand.profile": Move(hours(5), "hot_water_kwh", DOWN, {"demand.profile": hours(15)}),
    "demand.mains_temp_c": Move(8, "auxiliary_kwh", UP, {"demand.mains_temp_c": 20}),
    "loop.pipe_loss_w_mk": Move(0.3, "tank_heat_kwh", DOWN),
    "loop.exchanger_w_k": Move(200, "cell_temp_max_c", UP),
    "loop.tank_flow_l_h": Move(50, "cell_temp_max_c", UP, {"loop.exchanger_w_k": "auto"}),
    "tank.layers": Move(5, "hot_water_kwh", UP, BUSY),
    # A tall tank has less face between its layers, and so keeps them apart.
    "tank.height_ratio": Move(8, "hot_water_kwh", UP, LAYERED | {"tank.conductivity_w_mk": 20}),
    "tank.conductivity_w_mk": Move(50, "hot_water_kwh", DOWN, LAYERED),
    "tank.return_height": Move(0.1, "hot_water_kwh", DOWN, LAYERED | {"loop.flow_l_h": 100}),
    "tank.mains_height": Move(0.9, "hot_water_kwh", DOWN, LAYERED),
    "array.soiling_fraction": Move(0.1, "heat_collected_kwh", DOWN),
    "array.ground_cover": Move(0.45, "heat_collected_kwh", DOWN),
}
PLANE = {
    "array.soiling_fraction": Move(0.1, "electricity_kwh", DOWN),
    "array.ground_cover": Move(0.7, "electricity_kwh", DOWN),
    "array.rows": Move(2, "electricity_kwh", UP, {"array.ground_cover": 0.7}),
    "array.panels": Move(6, "electricity_kwh", UP),
    "array.tilt_deg": Move(80, "incident_kwh", DOWN),
    "array.azimuth_deg": Move(0, "incident_kwh", DOWN),
    # In spring the bright sky around the sun favours a plane that faces it.
    "array.sky_model": Move("isotropic", "incident_kwh", DOWN),
    "array.albedo": Move(0.7, "incident_kwh", UP),
    "array.load_ohm": Move(1, "electricity_kwh", DOWN),
}
CONCENTRATOR = {
    "array.rows": Move(6, "electricity_kwh", UP),
    "array.length_m": Move(6, "electricity_kwh", UP),
    "array.cell_width_m": Move(0.012, "electricity_kwh", UP),
    "array.concentration": Move(100, "electricity_kwh", UP),
    "array.lens_transmittance": Move(0.7, "electricity_kwh", DOWN),
    "array.cell_efficiency": Move(0.4, "electricity_kwh", UP),
    "array.efficiency_drop_per_k": Move(0.001, "electricity_kwh", DOWN),
    "array.spectrum": Move("triple-junction", "electricity_kwh", DOWN),
    "array.tracker_fraction": Move(0.02, "net_electricity_kwh", DOWN),
    "array.cell_absorptance": Move(0.9, "heat_collected_kwh", DOWN),
    "array.tracking": Move("east-west", "incident_kwh", DOWN),
    "array.focal_length_m": Move(2, "electricity_kwh", DOWN, {"array.tracking": "north-south"}),
    "receiver.bond_m2k_w": Move(3e-4, "cell_temp_max_c", UP),
    "receiver.wall_thickness_m": Move(0.004, "cell_temp_max_c", DOWN, {"receiver.wall_thickness_m": 0.001}),
    "receiver.wall_w_mk": Move(50, "cell_temp_max_c", UP, {"receiver.wall_thickness_m": 0.002}),
    "receiver.subcooled_boiling": Move(True, "electricity_kwh", UP, {"loop.flow_l_h": 150}),
    "receiver.width_m": Move(0.06, "receiver_loss_kwh", UP),
    "receiver.height_m": Move(0.04, "receiver_loss_kwh", UP),
    "receiver.diameter_m": Move(0.015, "receiver_loss_kwh", DOWN),
    # The rule overstates the heat transfer just above Re 2300, where the default flow is.
    "receiver.correlation": Move("dittus-boelter", "electricity_kwh", UP),
    "receiver.transfer_width_m": Move(0.05, "cell_temp_max_c", UP),
    "receiver.loss_w_m2k": Move(5, "heat_collected_kwh", DOWN),
    "loop.pressure_kpa": Move(
        500, "boiling_hours", DOWN, {"loop.flow_l_h": 100, "control.cell_max_temp_c": 300}
    ),
    "control.still_margin_k": Move(20, "distillate_l", DOWN),
    "control.cell_max_temp_c": Move(65, "defocused_kwh", UP, {"tank.max_temp_c": 60}),
}
STILL = {
    "still.effects": Move(2, "distillate_l", UP),
    "still.basin_m2": Move(3, "basin_temp_max_c", UP),
    "still.depth_m": Move(0.2, "distillate_l", DOWN),
    "still.glass_per_basin": Move(4, "glass_loss_kwh", UP),
    # Thicker glass warms more slowly, and so keeps the basin cooler at noon.
    "still.glass_thickness_m": Move(0.05, "basin_temp_max_c", DOWN),
    "still.emissivity": Move(0.1, "basin_temp_max_c", UP),
    "still.base_loss_w_m2k": Move(10, "distillate_l", DOWN),
    "still.exchanger_w_k": Move(200, "still_heat_kwh", DOWN),
    "still.mass_transfer_factor": Move(0.5, "distillate_l", DOWN),
    "still.wall_flow_l_h": Move(30, "wall_return_kwh", DOWN),
    "still.wall_w_k": Move(400, "wall_return_kwh", UP),
    "still.recovery": Move(0.8, "brine_l", DOWN),
    "still.well_temp_c": Move(35, "basin_temp_max_c", UP),
    "still.well_salt_g_kg": Move(70, "distillate_l", DOWN),
    "feed.temp_c": Move(35, "basin_temp_max_c", UP),
    "feed.salt_g_kg": Move(70, "distillate_l", DOWN),
    "feed.lift_m": Move(30, "well_pump_kwh", UP),
    "still.sun_fraction": Move(0.7, "distillate_l", UP),
    "well_pump.max_flow_l_h": Move(200, "wall_return_kwh", DOWN),
    "well_pump.max_head_m": Move(
        0.6, "wall_return_kwh", UP, {"well_pump.max_head_m": 0.5, "still.wall_flow_l_h": 900}
    ),
    "well_pump.max_power_w": Move(60, "well_pump_kwh", UP),
    "still.pumps": Move(3, "well_pump_kwh", UP, {"still.wall_flow_l_h": 5000}),  # more than one can give
    "still.lift_m": Move(2, "well_pump_kwh", UP),
    "still.pipe_length_m": Move(100, "well_pump_kwh", UP),
    "still.pipe_diameter_m": Move(0.01, "well_pump_kwh", UP),
}
MEMBRANES = {
    "md.modules": Move(2, "md_hours", DOWN),
    "md.module": Move("AS7", "gain_output_ratio", DOWN),
    "md.flow_l_h": Move(1000, "gain_output_ratio", DOWN),
    "md.gap_kpa": Move(100, "distillate_l", DOWN),
    "md.max_temp_c": Move(58, "md_inlet_temp_c", DOWN),
    "md.start_temp_c": Move(70, "md_inlet_temp_c", UP),
    "md.exchanger_w_k": Move(200, "distillate_l", DOWN),
    # Water that the membranes have cooled then goes straight to the cells.
    "md.return_height": Move(0, "cell_temp_c", DOWN, {"md.return_height": 1}),
    "md.drop_kpa": Move(80, "md_pump_kwh", UP),
    "md.pump_efficiency": Move(0.8, "md_pump_kwh", DOWN),
    "md.vacuum_w": Move(50, "md_pump_kwh", UP),
}
STAGNANT = {"demand.hot_water_l_day": 0, "tank.volume_l": 20, "tank.max_temp_c": 50, "array.wind_fraction": 0}
GLAZED = {
    "array.wind_fraction": Move(0.2, "heat_collected_kwh", UP),
    # The uncovered collector loses more to the wind than the glazed one.
    "array.collector": Move("datasheet", "heat_collected_kwh", DOWN),
    "loop.pressure_kpa": Move(500, "boiling_hours", DOWN, STAGNANT | {"panel.glass_emissivity": 0.1}),
    "panel.cells": Move(80, "electricity_kwh", UP),
    "panel.cell_area_m2": Move(0.03, "heat_collected_kwh", UP),
    "panel.isc_a": Move(7, "electricity_kwh", DOWN),
    "panel.cell_voc_v": Move(0.7, "electricity_kwh", UP),
    "panel.ideality": Move(2, "electricity_kwh", DOWN),  # a rounder curve
    "panel.band_gap_ev": Move(1.4, "electricity_kwh", DOWN),  # at one Voc, a steeper fall with heat
    "panel.series_ohm": Move(0.5, "electricity_kwh", DOWN),
    "panel.cell_absorptance": Move(0.95, "heat_collected_kwh", UP),
    "panel.glass_index": Move(2, "electricity_kwh", DOWN),
    "panel.glass_absorption_per_m": Move(10, "electricity_kwh", DOWN),
    "panel.glass_thickness_m": Move(0.04, "electricity_kwh", DOWN),
    "panel.glass_emissivity": Move(0.2, "sky_loss_kwh", DOWN),
    "panel.cell_emissivity": Move(0.1, "heat_collected_kwh", UP),
    # What a panel holds when the pump stops is lost overnight.
    "panel.glass_j_k": Move(1e5, "cell_temp_max_c", DOWN, STAGNANT),
    "panel.cells_j_k": Move(1e5, "heat_collected_kwh", DOWN),
    "panel.exchanger_j_k": Move(1e5, "heat_collected_kwh", DOWN),
    "panel.back_j_k": Move(1e5, "cell_temp_max_c", DOWN, STAGNANT),
    "panel.air_w_m2k": Move(30, "heat_collected_kwh", DOWN, {"panel.air_w_m2k": 10}),
    "panel.gap_w_m2k": Move(5, "heat_collected_kwh", UP),
    "panel.bond_w_m2k": Move(30, "cell_temp_max_c", UP),
    "panel.insulation_w_m2k": Move(20, "back_loss_kwh", UP),
    # The wetted area is 4 × cross-section × length / diameter.
    "panel.pipe_length_m": Move(10, "cell_temp_max_c", DOWN),
    "panel.pipe_area_m2": Move(0.0014, "cell_temp_max_c", DOWN),
    "panel.pipe_diameter_m": Move(0.05, "cell_temp_max_c", UP),
    "control.start_hour": Move(12, "heat_collected_kwh", DOWN),
    "control.end_hour": Move(12, "heat_collected_kwh", DOWN),
    "control.differential": Move(False, "pump_kwh", UP),
    "control.start_k": Move(3, "pump_kwh", DOWN),
    "control.full_k": Move(20, "pump_kwh", DOWN),
    "supply.mode": Move("timer", "tank_loss_kwh", DOWN),  # It starts part full, and fills with cold water.
}
TIMER = {
    "supply.water_l_day": Move(150, "supply_kg", DOWN),
    # The same water, pumped in later in the day, leaves less in the tank on average.
    "supply.start_hour": Move(23, "tank_volume_l", DOWN, {"tank.volume_l": 1000, "supply.end_hour": 24}),
    "supply.end_hour": Move(20, "tank_volume_l", DOWN, {"tank.volume_l": 1000, "supply.start_hour": 0}),
    "supply.start_fill": Move(0.5, "tank_volume_l", UP),
}
CALM = {"datasheet.a1": 12, "array.wind_fraction": 0}
DATASHEET = {
    "datasheet.area_m2": Move(2, "heat_collected_kwh", UP),
    "datasheet.eta0": Move(0.6, "heat_collected_kwh", UP),
    "datasheet.c1": Move(10, "heat_collected_kwh", DOWN),
    "datasheet.c2": Move(0.1, "heat_collected_kwh", DOWN),
    "datasheet.c3": Move(3, "heat_collected_kwh", DOWN),
    "datasheet.c4": Move(0.9, "heat_collected_kwh", DOWN),  # The sky is colder than the air.
    "datasheet.c5": Move(150_000, "heat_collected_kwh", DOWN),
    "datasheet.c6": Move(0.03, "heat_collected_kwh", DOWN),
    "datasheet.a1": Move(10, "heat_collected_kwh", DOWN),
    "datasheet.a2": Move(0.1, "heat_collected_kwh", DOWN),
    # The wind counts from 3 m/s, so in a calm these terms are gains.
    "datasheet.a3": Move(2, "heat_collected_kwh", UP, CALM | {"datasheet.a3": 1}),
    "datasheet.a4": Move(0.9, "heat_collected_kwh", DOWN),
    "datasheet.a5": Move(150_000, "heat_collected_kwh", DOWN),
    "datasheet.a6": Move(0.03, "heat_collected_kwh", UP, CALM),
    "datasheet.a7": Move(0.1, "heat_collected_kwh", DOWN, CALM),
    "datasheet.a8": Move(1e-4, "heat_collected_kwh", DOWN),
    "loop.glycol_fraction": Move(
        0.4,
        "freeze_risk_hours",
        DOWN,
        {
            "loop.exchanger_w_k": 1000,
            "datasheet.c4": 1,
            "datasheet.c1": 1,
            "datasheet.c3": 0,
            "datasheet.c5": 500,
        },
    ),
    "datasheet.kd": Move(0.7, "heat_collected_kwh", DOWN),
    "datasheet.kb_angles_deg": Move([0, 5, 10, 15, 20, 25, 30, 35, 90], "electricity_kwh", DOWN),
    "datasheet.kb": Move([1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0], "electricity_kwh", DOWN),
    # The sensor and the cells of the last node are at the outlet, which is warmer than the mean.
    "datasheet.nodes": Move(4, "cell_temp_max_c", UP),
    # Cells with a heat capacity of their own follow the sun late, and miss its peak.
    "datasheet.absorber_fraction": Move(0.9, "cell_temp_max_c", DOWN, {"datasheet.nodes": 2}),
    "datasheet.pv_w": Move(320, "electricity_kwh", UP),
    "datasheet.pv_percent_k": Move(-0.8, "electricity_kwh", DOWN),
    "datasheet.pv_loss_fraction": Move(0.2, "electricity_kwh", DOWN),
    "datasheet.cell_to_fluid_w_m2k": Move(100, "cell_temp_max_c", DOWN),
}
RATED = {"module.imp_a": 9.3, "module.vmp_v": 20.3}
MODULE = {
    "array.wind_fraction": Move(0.2, "cell_temp_max_c", UP, {"module.wind_loss_w_s_m3k": 3}),
    "module.name": Move("SunPower SPR-X21-345", "electricity_kwh", UP),  # 345 W for 195 W
    "module.area_m2": Move(1.5, "incident_kwh", UP),
    "module.cells": Move(60, "electricity_kwh", DOWN),  # at one Voc, a rounder curve
    "module.isc_a": Move(11, "electricity_kwh", UP),
    "module.voc_v": Move(27, "electricity_kwh", UP),
    "module.imp_a": Move(9.0, "electricity_kwh", DOWN, RATED),
    "module.vmp_v": Move(19.5, "electricity_kwh", DOWN, RATED),
    "module.ideality": Move(1.5, "electricity_kwh", DOWN),
    "module.isc_percent_k": Move(0.15, "electricity_kwh", UP),  # In the sun the cells are above 25 °C.
    "module.voc_percent_k": Move(-0.5, "electricity_kwh", DOWN),
    "module.series_ohm": Move(0.3, "electricity_kwh", DOWN),
    "module.shunt_ohm": Move(50, "electricity_kwh", DOWN),
    "module.absorptance": Move(1, "cell_temp_max_c", UP),
    "module.loss_w_m2k": Move(15, "cell_temp_max_c", UP),
    "module.wind_loss_w_s_m3k": Move(3, "cell_temp_max_c", DOWN),
}
HYBRID = {
    "cell.present": Move(False, "electricity_kwh", DOWN),
    "cell.concentration": Move(17, "electricity_kwh", UP),
    "cell.area_m2": Move(0.012, "electricity_kwh", UP),
    "cell.irradiance_w_m2": Move(900, "electricity_kwh", DOWN),
    "cell.band_gap_v": Move(1.5, "pv_kwh", DOWN),
    "cell.load_ohm": Move(0.02, "pv_kwh", DOWN),
    "cell.contact_w_k": Move(10, "cell_temp_max_c", UP),
    # Legs that are matched to one load are shorter in a longer string, and so pass more heat.
    "teg.pairs": Move(16, "cell_temp_max_c", DOWN),
    "teg.seebeck_v_k": Move(0.001, "teg_efficiency", DOWN),
    "teg.conductivity_a_w_mk": Move(6, "teg_kwh", DOWN),
    "teg.conductivity_b_w_mk": Move(6, "teg_kwh", DOWN),
    "teg.resistivity_a_ohm_m": Move(6e-5, "teg_kwh", DOWN),
    "teg.resistivity_b_ohm_m": Move(6e-5, "teg_kwh", DOWN),
    "teg.load_ohm": Move(0.15, "cell_temp_max_c", UP),
    "teg.absorptance": Move(0.7, "electricity_kwh", DOWN, {"cell.present": False}),
    "sink.kind": Move("air", "electricity_kwh", DOWN),
    "sink.conductance_w_k": Move(5, "cold_temp_k", UP),
    "sink.pressure_kpa": Move(500, "cold_temp_k", UP),
    "sink.temp_c": Move(-20, "electricity_kwh", UP, {"sink.kind": "fixed"}),
}
LOADED = {"demand.electricity_kwh_day": 12, "battery.kwh": 5, "battery.start_fill": 0.5}
THIRSTY = {"demand.water_l_day": 900, "cistern.volume_l": 2000, "cistern.start_fill": 0.1}
DRIVEN = {"ro.feed_l_h": 2500, "ro.pressure_bar": 50, "ro.element": "datasheet"}
ISLAND = LOADED | {"grid.connected": False, "generator.kw": 3}
STORING = {"demand.electricity_kwh_day": 0, "heater.store_l": 300, "ro.units": 0, "heater.kw": 3}
PROFILED = {"pv.kwp": 2, "pv.profile": [0.0] * 2500 + [0.5] * 6260}
SUPPLY = {
    "generator.kw": Move(0.5, "unmet_kwh", UP, ISLAND),
    "generator.strategy": Move("load-following", "generator_hours", UP, ISLAND),
    "generator.min_load_fraction": Move(
        1, "generator_hours", DOWN, ISLAND | {"generator.strategy": "load-following"}
    ),
    "generator.idle_l_h_kw": Move(0.5, "fuel_l", UP, ISLAND),
    "generator.fuel_l_kwh": Move(1, "fuel_l", UP, ISLAND),
    "heater.kw": Move(0.2, "heater_kwh", UP),
    "heater.store_l": Move(10, "import_kwh", UP, STORING),
    "battery.standby_w": Move(50, "import_kwh", UP, LOADED),
    "pv.profile": Move([0.9] * 8760, "electricity_kwh", UP, PROFILED),
    "pv.profile_kwp": Move(2, "electricity_kwh", DOWN, PROFILED),
    "pv.utc_offset": Move(0, "electricity_kwh", UP, PROFILED),
    "ro.salt": Move("nacl", "permeate_l", DOWN, {"ro.pressure_bar": 45}),
    "demand.electricity_kwh_day": Move(20, "import_kwh", UP, LOADED),
    "demand.electricity_profile": Move("daytime", "import_kwh", DOWN, {"demand.electricity_kwh_day": 12}),
    "demand.water_l_day": Move(500, "permeate_l", DOWN),
    "demand.water_profile": Move(hours(2), "water_short_l", UP, {"demand.water_l_day": 900}),
    "demand.months": Move([1, 1, 1, 2, *[1] * 8], "load_kwh", UP, LOADED),
    "inverter.dc_loss_fraction": Move(0.2, "ac_electricity_kwh", DOWN),
    "inverter.efficiency": Move(0.9, "ac_electricity_kwh", DOWN),
    "inverter.dc_ac_ratio": Move(2, "ac_electricity_kwh", DOWN),
    "pv.kwp": Move(2, "electricity_kwh", UP),
    "pv.tilt_deg": Move(85, "electricity_kwh", DOWN, {"pv.kwp": 2}),
    "pv.azimuth_deg": Move(0, "electricity_kwh", DOWN, {"pv.kwp": 2}),
    "heater.kind": Move("electric", "heater_kwh", UP),
    "heater.carnot_fraction": Move(0.5, "heater_kwh", DOWN),
    "battery.kwh": Move(2, "import_kwh", UP, LOADED),
    "battery.kw": Move(0.2, "import_kwh", UP, LOADED),
    "battery.round_trip": Move(0.5, "import_kwh", UP, LOADED),
    "battery.start_fill": Move(0, "import_kwh", UP, LOADED),
    "cistern.volume_l": Move(100, "import_kwh", UP, THIRSTY),
    "cistern.reserve_fraction": Move(0.9, "import_kwh", UP, THIRSTY),
    "cistern.start_fill": Move(1, "permeate_l", DOWN, THIRSTY),
    "grid.connected": Move(False, "unmet_kwh", UP),
    "grid.export_kw": Move(0.1, "curtailed_kwh", UP, LOADED),
    "ro.units": Move(2, "permeate_l", UP),
    "ro.elements": Move(1, "permeate_l", DOWN),
    "ro.element": Move("SW30HR LE-4040", "permeate_l", UP),
    "ro.feed_l_h": Move(1500, "brine_l", UP),
    "ro.pressure_bar": Move(40, "permeate_l", DOWN),
    "ro.energy_recovery": Move(0, "ro_kwh", UP),
    "ro.pump_efficiency": Move(0.5, "ro_kwh", UP),
    # The test point's own flow passes a larger element with less drop in pressure.
    "ro.area_m2": Move(3, "permeate_l", DOWN, DRIVEN),
    "ro.test_m3_day": Move(4, "permeate_l", DOWN, DRIVEN),
    "ro.test_rejection": Move(0.99, "product_salt_kg", UP, DRIVEN),
    "ro.test_salt_g_l": Move(20, "permeate_l", DOWN, DRIVEN),
    "ro.test_bar": Move(65, "permeate_l", DOWN, DRIVEN),
    "ro.test_recovery": Move(0.15, "permeate_l", UP, DRIVEN),
    "ro.max_pressure_bar": Move(38, "permeate_l", DOWN, {"ro.element": "datasheet"}),
}
MOVES = {
    "pv-ro": SUPPLY,
    "lcpv-new": TANK_AND_LOOP | CONCENTRATOR | STILL,
    "pvt-home": TANK_AND_LOOP | PLANE | GLAZED,
    "lcpv-md": MEMBRANES,
    "pvt-example": TIMER,
    "pvt-datasheet": DATASHEET,
    "pv-module": PLANE | MODULE,
    "pv-teg": HYBRID,
}

# Keys of the numerical method: a coarse value, a finer one, and the finest, which the finer one is nearer to.
STEPS = {"solver.substeps_per_hour": (1, 8, 120), "solver.tolerance_k": (0.4, 0.01, 0.001)}
REFINEMENTS = {"lcpv-new": STEPS | {"receiver.segments": (1, 5, 100)}, "pvt-home": STEPS}

RATED_KW = 3 + 20 * plantsim.point("pv-module")["electricity_w"] / 1000
_WATER = [
    PropsSI(name, "T", 273.15 + temp, "P", 101325, "Water")
    for name, temp in (("D", 48.9), ("H", 48.9), ("H", 19.85))
]
PEAK_HEAT_KW = 0.3785 / 17 * _WATER[0] * (_WATER[1] - _WATER[2]) / 3.6e6
# A design with no count of 1, and how much of each priced thing it has, worked out by hand.
BILLS = [
    (
        "pv-ro",
        {"pv.kwp": 3, "battery.kwh": 7, "battery.kw": 2, "cistern.volume_l": 900, "ro.units": 2}
        | {"generator.kw": 4, "heater.store_l": 200, "heater.kw": 0.3},
        {"costs.array_per_m2": 20, "costs.pv_per_kw": 3, "costs.inverter_per_kw": RATED_KW / 1.15}
        | {"costs.battery_per_kwh": 7, "costs.battery_per_kw": 2, "costs.cistern_per_l": 900}
        | {"costs.ro_each": 2, "costs.ro_per_m2": 6 * 2.8, "costs.ro_membrane_per_m2": 6 * 2.8}
        | {"costs.heat_pump_per_kw": 0.3, "costs.heater_per_kw": PEAK_HEAT_KW - 0.3, "costs.tank_per_l": 200}
        | {"costs.generator_per_kw": 4},
    ),
    (
        "pv-module",
        {"heater.kind": "electric", "demand.hot_water_l_day": 378.5},
        {"costs.array_per_m2": 1, "costs.heater_per_kw": PEAK_HEAT_KW},
    ),
    (
        "lcpv-new",
        {"array.rows": 7, "tank.volume_l": 500, "loop.pumps": 2}
        | {"still.effects": 3, "still.basin_m2": 6, "still.pumps": 4},
        {
            "costs.array_per_m2": 7 * 5 * 0.01 * 80,
            "costs.tank_per_l": 500,
            "costs.still_per_m2": 3 * 6,
            "costs.wall_per_m2": 6 * 1.5,
            "costs.pump_each": 2 + 4,
            "costs.still_exchanger_per_w_k": 1500,
        },
    ),
    (
        "lcpv-old",
        {},
        {
            "costs.array_per_m2": 20,
            "costs.tank_per_l": 378,
            "costs.still_per_m2": 8,
            "costs.pump_each": 2,
            "costs.still_exchanger_per_w_k": 1500,
        },
    ),
    (
        "lcpv-new",
        {"still.effects": 0},
        {"costs.array_per_m2": 20, "costs.tank_per_l": 378, "costs.pump_each": 1},
    ),
    (
        "pvt-home",
        {"array.panels": 5, "tank.volume_l": 300, "loop.pumps": 2},
        {"costs.array_per_m2": 5 * 72 * 0.0225, "costs.tank_per_l": 300, "costs.pump_each": 2},
    ),
    ("pvt-datasheet", {}, {"costs.array_per_m2": 4 * 1.66, "costs.tank_per_l": 378, "costs.pump_each": 1}),
    ("pvt-example", {}, {"costs.array_per_m2": 1.62, "costs.tank_per_l": 250, "costs.pump_each": 3}),
    (
        "solar-heater",
        {"array.panels": 50},  # 101 m² take 4,545 L/h, which six pumps give, and six more on the tank's side
        {"costs.array_per_m2": 101, "costs.tank_per_l": 378, "costs.pump_each": 12}
        | {"costs.pipe_per_m": 10 + 2 * 101**0.5, "costs.exchanger_per_w_k": 150 * 101},
    ),
    (
        "lcpv-new",
        {"still.effects": 0, "md.modules": 3, "md.module": "AS7"},
        {"costs.array_per_m2": 20, "costs.tank_per_l": 378, "costs.pump_each": 1 + 2 * 3 + 1}
        | {"costs.md_membrane_per_m2": 3 * 7.2, "costs.exchanger_per_w_k": 3 * 2000}
        | {"costs.md_plant_factor": 7020 + 6000 + 6000 + 18000},
    ),
    ("solar-still", {"still.basin_m2": 5}, {"costs.still_per_m2": 5, "costs.pump_each": 1}),
    ("pv-module", {"array.panels": 12, "module.area_m2": 1.3}, {"costs.array_per_m2": 12 * 1.3}),
    (
        "pv-teg",
        {},
        {
            "costs.concentrator_per_m2": 15 * 0.01,
            "costs.cell_per_m2": 0.01,
            "costs.pair_each": 12,
            "costs.sink_per_w_k": 16.5,
        },
    ),
    ("teg-only", {}, {"costs.concentrator_per_m2": 0.15, "costs.pair_each": 12, "costs.sink_per_w_k": 16.5}),
]

# What a unit more of each key adds to which figure: so much of this result.
TARIFFS = {
    "costs.electricity_per_kwh": ("annual_value", "net_electricity_kwh"),
    "costs.heat_per_kwh": ("annual_value", "hot_water_kwh"),
    "costs.water_per_l": ("annual_value", "distillate_l"),
    "costs.electricity_co2_kg_kwh": ("co2_avoided_kg_year", "net_electricity_kwh"),
    "costs.heat_co2_kg_kwh": ("co2_avoided_kg_year", "hot_water_kwh"),
    "costs.water_co2_kg_l": ("co2_avoided_kg_year", "distillate_l"),
}
FINANCE = {
    "costs.capital": 1234.0,
    "costs.upkeep_fraction": 0.02,
    "costs.discount_rate": 0.08,
    "costs.lifetime_years": 12,
}
# Keys that move the lifetime cost of `STORED`, and which way.
STORED = {"battery.kwh": 5, "demand.electricity_kwh_day": 5}
LIFETIME = {
    "costs.export_per_kwh": ("pv-ro", 0.05, DOWN),
    "costs.degradation_fraction": ("pv-ro", 0.03, UP),
    "costs.inverter_life_years": ("pv-ro", 8, UP),
    "costs.heater_life_years": ("pv-ro", 8, UP),
    "costs.battery_life_years": ("pv-ro", 8, UP),
    "costs.ro_membrane_life_years": ("pv-ro", 8, DOWN),
    "costs.md_membrane_life_years": ("lcpv-md", 8, DOWN),
    "costs.battery_replacement_fraction": ("pv-ro", 0.3, DOWN),
    "costs.ro_per_m3": ("pv-ro", 2, UP),
    "costs.brine_per_m3": ("lcpv-md", 2, UP),
    "battery.life_cycles": ("pv-ro", 100, UP),
    "battery.end_fraction": ("pv-ro", 0.1, UP),
    "tariff.per_kwh": ("pv-ro", 0.3, UP),
    "tariff.weekend_per_kwh": ("pv-ro", 0.3, UP),
    "tariff.export_per_kwh": ("pv-ro", 0.1, DOWN),
    "tariff.demand_per_kw_month": ("pv-ro", 5, UP),
    "tariff.fixed_per_month": ("pv-ro", 5, UP),
    "tariff.net_metering": ("pv-ro", True, DOWN),
    "costs.unmet_per_kwh": ("island", 2, UP),
    "costs.fuel_per_l": ("island", 2, UP),
    "costs.generator_upkeep_per_kw_h": ("island", 0.1, UP),
    "generator.life_hours": ("island", 500, UP),
}
LABELS = {"format", "kind", "name", "description", "project", "fitted", "costs.currency"}
# tests/supply/test_nothing_for_free.py has these, and tests/studies/test_equal_terms.py the last two.
LABELS |= {"demand.northern_months", "tariff.utc_offset", "pv.profile_column", "ro.max_salt_mg_l"}
LABELS |= {"costs.fuel_co2_kg_l", "generator.allowed", "pv.max_kwp"}
# These say how a profile's file is read, and tests/site/test_profile_file.py has them.
LABELS |= {
    f"demand.{need}_{key}" for need in ("electricity", "water", "hot_water") for key in ("column", "period")
}
LABELS |= {
    f"demand.{key}" for key in ("readings", "time_zone", "stamps", "date_order", "decimal", "step_minutes")
}


@functools.cache
def year():
    return plantsim.read_weather("greensboro")


@functools.cache
def spring_days():
    return year().period("04-15", 5)


def summary(name, changes, weather):
    return plantsim.simulate(plantsim.load_design(name, changes), weather).summary


def over_days(name, changes):
    return summary(name, changes, None if name == "pv-teg" else spring_days())


def values_of(name):
    """Every key of a design but those of `[weather]` and `[uncertainty]`, which have their own tests."""
    found = {}
    for table, keys in plantsim.load_design(name).model_dump().items():
        if table not in ("weather", "uncertainty"):
            found |= {f"{table}.{k}": v for k, v in keys.items()} if isinstance(keys, dict) else {table: keys}
    return found


def meaning(name, key):
    """A part that several kinds share needs its rows once."""
    return key, design_keys(plantsim.load_design(name).kind)[key].description


def rows_of(tables):
    return [pytest.param(name, key, id=f"{name} {key}") for name, table in tables.items() for key in table]


@pytest.mark.parametrize("name", built_in_designs())
def test_every_key_has_a_row(name):
    tables = [*MOVES.items(), *REFINEMENTS.items(), *((design, bill) for design, _, bill in BILLS)]
    listed = {meaning(design, key) for design, table in tables for key in table}
    keys = values_of(name).keys() - TARIFFS.keys() - FINANCE.keys() - LIFETIME.keys() - LABELS
    assert sorted(key for key in keys if meaning(name, key) not in listed) == []


@pytest.mark.parametrize(("name", "key"), rows_of(MOVES))
def test_a_key_moves_its_result_the_right_way(name, key):
    value, result, direction, given = MOVES[name][key]
    before, after = (over_days(name, changes)[result] for changes in (given, given | {key: value}))
    assert direction * (after - before) > LEAST * abs(before), f"{result} went from {before} to {after}"


@pytest.mark.parametrize("key", LIFETIME)
def test_a_key_moves_the_lifetime_cost_the_right_way(key):
    name, value, direction = LIFETIME[key]
    name, given = ("pv-ro", ISLAND | {"generator.kw": 0.8}) if name == "island" else (name, STORED)
    before, after = (summary(name, given | more, year())["lifetime_cost"] for more in ({}, {key: value}))
    assert direction * (after - before) > LEAST * before


@pytest.mark.parametrize(("name", "key"), rows_of(REFINEMENTS))
def test_a_finer_setting_comes_nearer_to_the_finest(name, key):
    coarse, finer, finest = (
        over_days(name, {key: value})["heat_collected_kwh"] for value in REFINEMENTS[name][key]
    )
    assert abs(finer - finest) < 0.5 * abs(coarse - finest)


@pytest.mark.parametrize(("name", "changes", "bill"), BILLS, ids=[row[0] for row in BILLS])
def test_the_capital_is_each_price_times_its_amount(name, changes, bill):
    """Each price is the root of another prime, so no wrong amount can make up for another."""
    keys = [key for key in values_of(name) if key.startswith("costs.")]
    keys = [key for key in keys if key not in {*TARIFFS, *FINANCE, *LIFETIME, *LABELS}]
    primes = (n for n in range(2, 1000) if all(n % factor for factor in range(2, n)))
    prices = {key: math.sqrt(next(primes)) for key in keys}
    capital = summary(name, changes | prices, year())["capital_cost"]
    if name != "solar-heater" and "costs.pipe_per_m" in prices:
        bill = bill | {"costs.pipe_per_m": 20 * changes.get("loop.pumps", 1)}
    assert capital == pytest.approx(sum(prices[key] * amount for key, amount in bill.items()), rel=1e-6)


@pytest.mark.parametrize("name", ["lcpv-new", "pvt-home", "pv-module", "pv-teg"])
def test_tariffs_and_finance_give_the_figures_of_a_plain_cash_flow(name):
    rates = {key: 0.1 * math.sqrt(at + 2) for at, key in enumerate(TARIFFS)}
    found = summary(name, rates | FINANCE, year())
    for figure in ("annual_value", "co2_avoided_kg_year"):
        terms = [rates[key] * found.get(of, 0) for key, (to, of) in TARIFFS.items() if to == figure]
        assert found[figure] == pytest.approx(sum(terms))
    income = found["annual_value"] - 0.02 * 1234
    assert found["capital_cost"] == 1234
    assert found["net_present_value"] == pytest.approx(sum(income / 1.08**n for n in range(1, 13)) - 1234)
    assert found["payback_years"] == (pytest.approx(1234 / income) if income > 0 else None)
