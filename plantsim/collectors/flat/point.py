"""One steady operating point of flat collectors."""

import math
from typing import Any

import numpy as np

from plantsim.base.units import ZERO_C
from plantsim.collectors.flat.glazed_panel import film_conductance, layers_of, panel_diode
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.panels import is_glazed
from plantsim.collectors.flat.rig import SETTLING_SECONDS, drive
from plantsim.collectors.iv_curve import DIODE, diode_figures
from plantsim.collectors.rig_checks import given_flow_warnings, inlet_liquid
from plantsim.heat.loop import Loop
from plantsim.light.plane import surroundings_temp
from plantsim.parts.quantities import EVERY_POINT, figure
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.convection import reynolds
from plantsim.physics.surroundings import DEFAULT_WIND
from plantsim.physics.water import liquid_enthalpy, liquid_temp
from plantsim.physics.water_tables import freezing_temp

POINT = {
    **EVERY_POINT,
    "net_electricity_w": figure("Net electricity", "W", main=True),
    "pump_w": figure("Loop pump", "W"),
    "absorbed_w": figure("Sunlight captured", "W"),
    "air_loss_w": figure("Panel loss to the air", "W"),
    "sky_loss_w": figure("Panel loss to the sky", "W"),
    "back_loss_w": figure("Loss through the back", "W"),
    "radiant_temp_c": figure("Radiant temperature of sky and ground", "°C"),
    "wind_m_s": figure("Wind", "m/s"),
    "panel_flow_kg_s": figure("Flow in a panel", "kg/s"),
    "reynolds": figure("Reynolds number", ""),
    "effectiveness": figure("Effectiveness of the exchanger", ""),
    "aoi_deg": figure("Angle of incidence", "°"),
    "refraction_deg": figure("Angle of refraction", "°"),
    "reflectance_s": figure("Reflectance of a face, s", ""),
    "reflectance_p": figure("Reflectance of a face, p", ""),
    "transmittance": figure("Transmittance of the glass", "", main=True),
    "glass_absorptance": figure("Absorptance of the glass", ""),
    "incidence_modifier": figure("Incidence angle modifier", ""),
    **DIODE,
}


def point(
    design: FlatDesign,
    irradiance: float = 1000.0,
    temp_air: float = 25.0,
    inlet: float = 25.0,
    aoi: float = 0.0,
) -> Steady:
    """The array with a beam of `irradiance` on its plane, under a clear sky, in the default wind."""
    loop, panels, layers = Loop(design), design.array.panels, layers_of(design.panel)
    water = loop.fluid
    fluid, wind = inlet_liquid(water, inlet), DEFAULT_WIND * design.array.wind_fraction
    flow = loop.flow * fluid.density / panels
    given = {
        "poa_global": irradiance,
        "poa_diffuse": 0.0,
        "aoi": aoi,
        "wind_speed": wind,
        "temp_air": temp_air,
    }
    log = {
        name: np.array([value])
        for name, value in (given | {"inlet_temp_c": inlet, "flow_kg_s": panels * flow}).items()
    }
    found = drive(design, log, np.array([SETTLING_SECONDS]))
    whole = {name: float(values[0]) for name, values in found.items()}
    outlet = liquid_temp(
        water, liquid_enthalpy(water, fluid.temp) + whole["heat_collected_w"] / (panels * flow)
    )
    incident, pump = irradiance * design.aperture_m2, loop.duty
    electricity, heat, light = (whole[name] for name in ("electricity_w", "heat_collected_w", "cell_light_w"))
    losses: dict[str, float] = {
        name: whole[name] for name in ("air_loss_w", "sky_loss_w", "back_loss_w") if name in whole
    }
    figures: dict[str, Any] = {
        "irradiance_w_m2": irradiance,
        "aoi_deg": aoi,
        "temp_air_c": temp_air,
        "radiant_temp_c": surroundings_temp(log.get, design.array.orientation(None)[0])[0] - ZERO_C,
        "wind_m_s": wind,
        "inlet_temp_c": inlet,
        "panel_flow_kg_s": flow,
        "incident_w": incident,
        "cell_light_w": light,
        "absorbed_w": whole["absorbed_w"],
        "electricity_w": electricity,
        "heat_w": heat,
        **losses,
        "balance_error_w": whole["absorbed_w"] - electricity - heat - sum(losses.values()),
        "cell_efficiency": electricity / light if light else 0.0,
        "electrical_efficiency": electricity / incident if incident else 0.0,
        "thermal_efficiency": heat / incident if incident else 0.0,
        "total_efficiency": (electricity + heat) / incident if incident else 0.0,
        "cell_temp_mean_c": whole["cell_temp_c"],
        **{
            name: whole[name]
            for name in ("glass_temp_c", "exchanger_temp_c", "back_temp_c", "water_temp_c")
            if name in whole
        },
        "outlet_temp_c": outlet - ZERO_C,
        "pump_w": pump.power,
        "net_electricity_w": electricity - pump.power,
    }
    angles = np.linspace(0.0, 90.0, 91)
    cosine, cosines = math.cos(math.radians(aoi)), np.cos(np.radians(angles))
    if is_glazed(design):
        diode = panel_diode(layers, light / design.aperture_m2, whole["cell_temp_c"] + ZERO_C)
        steady, glass, by_angle = (
            diode_figures(diode, design.array.load, "one panel"),
            design.panel.glass(cosine),
            design.panel.glass(cosines),
        )
        figures |= {
            "refraction_deg": math.degrees(math.acos(glass.cos_refracted)),
            "reflectance_s": glass.reflectance_s,
            "reflectance_p": glass.reflectance_p,
            "transmittance": glass.transmittance,
            "glass_absorptance": glass.absorptance,
            "reynolds": reynolds(layers.duct, fluid, flow),
            "effectiveness": film_conductance(layers, fluid, flow) / (flow * fluid.heat_capacity),
        }
        lines = {
            "Transmitted": by_angle.transmittance,
            "Reflected": by_angle.reflectance,
        }
        marker = (aoi, float(glass.transmittance))
    else:
        steady, modifier = Steady({}), design.datasheet.beam_modifier
        figures["incidence_modifier"] = float(modifier(np.array([cosine]))[0])
        lines, marker = {"Incidence angle modifier": modifier(cosines)}, (aoi, figures["incidence_modifier"])
    optics = Curve(
        "The beam by angle of incidence",
        "Angle of incidence (°)",
        "Share of the light",
        angles,
        lines,
        marker,
    )
    warnings = [] if is_glazed(design) else design.datasheet.warnings()
    if outlet > water.boiling_temp:
        warnings.append(
            "The outlet is above the boiling point. The model keeps it liquid; raise loop.flow_l_h."
        )
    if outlet < freezing_temp(design.loop.glycol_fraction):
        warnings.append("The outlet is below the freezing point. The model keeps it liquid.")
    warnings += given_flow_warnings(pump)
    values = {name: float(value) for name, value in figures.items()} | steady.values
    return Steady(values, [*steady.curves, optics], warnings)
