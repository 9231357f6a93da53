import pytest

from plantsim.physics.evaporation import brine_activity, dunkle
from plantsim.physics.water import vapour_pressure
from plantsim.physics.water_tables import water_at


def flows(water_temp, cover_temp):
    water = water_at()
    return dunkle(
        water_temp, cover_temp, vapour_pressure(water, water_temp), vapour_pressure(water, cover_temp)
    )


def test_a_worked_case():
    # Steam tables: 19946 Pa at 60 °C and 12352 Pa at 50 °C. Then ΔT' = 20.162 K and hc = 2.4060 W/m²K.
    convection, evaporation = flows(333.15, 323.15)
    assert convection.value == pytest.approx(24.060, rel=1e-3)
    assert evaporation.value == pytest.approx(297.33, rel=1e-3)


@pytest.mark.parametrize(("water_temp", "cover_temp"), [(300.0, 290.0), (355.0, 350.0)])
def test_the_slopes_are_the_derivatives(water_temp, cover_temp):
    here, warmer, cooler = (
        flows(water_temp, cover_temp),
        flows(water_temp + 1e-5, cover_temp),
        flows(water_temp, cover_temp + 1e-5),
    )
    for flow, by_warm, by_cool in zip(here, warmer, cooler, strict=True):
        assert flow.by_warm == pytest.approx((by_warm.value - flow.value) / 1e-5, rel=1e-4)
        assert flow.by_cool == pytest.approx((by_cool.value - flow.value) / 1e-5, rel=1e-4)


def test_nothing_rises_to_a_warmer_cover():
    assert [flow.value for flow in flows(300.0, 310.0)] == [0, 0]


def test_sea_water_has_two_percent_less_vapour_pressure():
    assert brine_activity(35.0) == pytest.approx(0.9812, abs=1e-3)  # 1 − 0.000537 S (Sverdrup)
