import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from plantsim.physics import water as w
from plantsim.physics import water_tables
from plantsim.physics.water_tables import water_at

PRESSURES = [90e3, 101325.0, 333e3, 1e6]
PROPERTIES = {"density": "D", "heat_capacity": "C", "viscosity": "V", "conductivity": "L"}


@pytest.mark.parametrize("pressure", PRESSURES)
def test_liquid_is_within_a_tenth_of_a_percent_of_coolprop(pressure):
    water = water_at(pressure)
    for temp in np.linspace(273.3, water.boiling_temp - 0.01, 53):
        for name, code in PROPERTIES.items():
            expected = PropsSI(code, "T", temp, "P", pressure, "Water")
            assert getattr(w.liquid(water, temp), name) == pytest.approx(expected, rel=1e-3)
        enthalpy = PropsSI("H", "T", temp, "P", pressure, "Water")
        assert w.liquid_enthalpy(water, temp) == pytest.approx(enthalpy, rel=1e-3)
        assert w.temperature(water, enthalpy) == pytest.approx(temp, abs=1e-3)
        saturated = [PropsSI(code, "T", temp, "Q", x, "Water") for code, x in (("P", 0), ("H", 0), ("H", 1))]
        assert w.vapour_pressure(water, temp)[0] == pytest.approx(saturated[0], rel=1e-3)
        latent = w.liquid_property(water, temp, w.LATENT_HEAT)
        assert latent == pytest.approx(saturated[2] - saturated[1], rel=1e-3)


@pytest.mark.parametrize("pressure", PRESSURES)
def test_steam_is_within_a_tenth_of_a_percent_of_coolprop(pressure):
    water = water_at(pressure)
    for temp in water.boiling_temp + np.geomspace(0.05, 800, 41):
        steam = w.steam(water, PropsSI("H", "T", temp, "P", pressure, "Water"))
        assert steam.temp == pytest.approx(temp, abs=0.02)
        for name, code in PROPERTIES.items():
            assert getattr(steam, name) == pytest.approx(
                PropsSI(code, "T", temp, "P", pressure, "Water"), rel=1e-3
            )


def test_boiling_water_has_coolprops_quality_and_temperature():
    water, enthalpy = water_at(5e5), PropsSI("H", "P", 5e5, "Q", 0.3, "Water")
    assert w.quality(water, enthalpy) == pytest.approx(0.3)
    assert w.temperature(water, enthalpy) == pytest.approx(PropsSI("T", "P", 5e5, "Q", 0.3, "Water"))


def test_water_below_freezing_stays_liquid():
    water = water_at()
    for temp in (150.0, 238.15, 272.0):
        assert w.liquid_temp(water, w.liquid_enthalpy(water, temp)) == pytest.approx(temp, abs=1e-3)
    # Over supercooled water at −20 °C: 125.5 Pa (Murphy and Koop 2005).
    assert w.vapour_pressure(water, 253.15)[0] == pytest.approx(125.5, rel=0.03)


def test_the_shipped_tables_are_coolprops():
    """To renew them: np.savez_compressed(SHIPPED, liquid=liquid, steam=steam)."""
    liquid, steam = water_tables._tabulate(101325.0)
    with np.load(water_tables.SHIPPED) as shipped:
        np.testing.assert_allclose(shipped["liquid"], liquid, rtol=1e-6)
        np.testing.assert_allclose(shipped["steam"], steam, rtol=1e-6)
