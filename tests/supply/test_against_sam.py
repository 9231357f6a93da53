import numpy as np
import pvlib
import pytest
from support import assert_stated, shared_file

import plantsim
from plantsim.collectors.concentrator.tracking import spectrum_of
from plantsim.parts import accuracy

pytest.importorskip("PySAM")
from PySAM import Battwatts, Pvwattsv8

LOSSES = {"inverter.dc_loss_fraction": 0.1408, "inverter.efficiency": 0.96, "inverter.dc_ac_ratio": 1.15}


def weather_at(site):
    return plantsim.read_weather(shared_file("weather/psm3_tmy_phoenix.csv") if site == "phoenix" else site)


def for_sam(weather):
    data, site = weather.data, weather.site
    columns = {"dn": "dni", "df": "dhi", "gh": "ghi", "tdry": "temp_air", "wspd": "wind_speed"}
    stamps = {name: getattr(data.index, name).tolist() for name in ("year", "month", "day", "hour")}
    place = {"lat": site.latitude, "lon": site.longitude, "tz": site.utc_offset, "elev": site.elevation}
    return place | stamps | {"minute": [30] * 8760} | {k: data[v].tolist() for k, v in columns.items()}


@pytest.mark.parametrize("site", ["phoenix", "greensboro"])
def test_ac_per_kwp_is_within_three_per_cent_of_pvwatts(site):
    weather, sam = weather_at(site), Pvwattsv8.default("PVWattsNone")
    sam.SolarResource.assign({"solar_resource_data": for_sam(weather), "use_wf_albedo": 0})
    array = {"system_capacity": 4, "array_type": 0, "tilt": 20, "azimuth": 180}
    sam.SystemDesign.assign(array | {"losses": 14.08, "inv_eff": 96, "dc_ac_ratio": 1.15})
    sam.execute()
    ours = plantsim.simulate(plantsim.load_design("pv-ro", LOSSES | {"array.tilt_deg": 20}), weather)
    beside = plantsim.load_design("solar-still", LOSSES | {"pv.kwp": 4, "pv.tilt_deg": 20})
    per_kwp = ours.summary["ac_electricity_kwh"] / ours.summary["rated_kw"]
    assert_stated(accuracy.PVWATTS, **{site: 100 * (4 * per_kwp / sam.Outputs.ac_annual - 1)})
    assert per_kwp == pytest.approx(sam.Outputs.ac_annual / 4, rel=0.03)
    assert plantsim.simulate(beside, weather).summary["ac_electricity_kwh"] == pytest.approx(4 * per_kwp)
    assert ours.steps["ac_electricity_kwh"].max() <= ours.summary["rated_kw"] / 1.15 + 1e-12


def discharge_over_battwatts(site, panels):
    """In per cent more: a new battery, and one with SAM's mean capacity and round trip.

    SAM's 10 kWh work between 15 and 95 %, and fade by up to 7 % within the year.
    """
    sam, weather = Battwatts.default("PVWattsBatteryResidential"), weather_at(site)
    house = LOSSES | {"array.panels": panels, "demand.electricity_profile": list(sam.Battery.load)}

    def ours(kwh, round_trip):
        battery = {"battery.kwh": kwh, "battery.kw": 5, "battery.round_trip": round_trip}
        return plantsim.simulate(plantsim.load_design("pv-module", house | battery), weather).steps

    new = ours(8, 0.9)
    made, load = new["ac_electricity_kwh"], new["load_kwh"]
    np.testing.assert_allclose(load, sam.Battery.load)
    sam.Battery.assign(
        {"batt_simple_kwh": 10, "batt_simple_kw": 5, "batt_simple_dispatch": 2, "inverter_efficiency": 96}
        | {"ac": list(1000 * made), "dc": list(1000 * made / 0.96), "batt_custom_dispatch": list(load - made)}
    )
    sam.Lifetime.assign({"system_use_lifetime_output": 0, "analysis_period": 1})
    sam.execute()
    power = np.array(sam.Outputs.batt_power)
    theirs, charged = power.clip(min=0).sum(), -power.clip(max=0).sum()
    same = ours(0.08 * np.mean(sam.Outputs.batt_capacity_percent), theirs / charged)
    return [100 * (steps["battery_discharge_kwh"].sum() / theirs - 1) for steps in (new, same)]


def test_the_battery_discharges_as_that_of_battwatts():
    cases = [(site, panels) for site in ("phoenix", "greensboro") for panels in (20, 35, 50)]
    new, same = np.transpose([discharge_over_battwatts(*case) for case in cases])
    assert_stated(accuracy.BATTERY, least=new.min(), most=new.max())
    assert np.abs(same).max() <= accuracy.BATTERY["within"]


def test_the_spectrum_is_that_of_sandias_solfocus_entry():
    weather = weather_at("greensboro")
    module = pvlib.pvsystem.retrieve_sam("SandiaMod")["SolFocus_SF_1100S_CPV_28__315____2010_"]
    place = pvlib.location.Location(36.1, -79.95, altitude=weather.site.elevation)
    air_mass = place.get_airmass(solar_position=weather.sun)["airmass_absolute"]
    lit = (weather.data["dni"] > 0) & air_mass.notna()
    expected = pvlib.spectrum.spectral_factor_sapm(air_mass[lit], module)
    np.testing.assert_allclose(spectrum_of(weather)[lit], expected, atol=1e-9)


def test_the_concentrator_with_real_losses_is_near_sams_569_kwh_a_square_metre():
    built = plantsim.load_design("lcpv-still")
    light = {key: getattr(built.array, key) for key in ("soiling_fraction", "spectrum", "tracker_fraction")}
    design = plantsim.load_design("lcpv-new", {"array": light, "inverter": built.inverter.model_dump()})
    found = plantsim.simulate(design, weather_at("phoenix")).summary
    assert 550 < found["ac_electricity_kwh"] / found["aperture_m2"] < 620
    assert found["tracker_kwh"] == pytest.approx(0.02 * found["rated_kw"] * 4380, rel=0.1)
    assert abs(found["balance_error_kwh"]) < 1e-6 * found["incident_kwh"]
