import ht
import pytest

from plantsim.physics.boiling import boiling_coefficient, kandlikar_factor
from plantsim.physics.convection import film_coefficient, round_duct
from plantsim.physics.water import liquid, steam
from plantsim.physics.water_tables import water_at

PIPE = round_duct(0.02)


@pytest.mark.parametrize(("x", "bo"), [(0.002, 5e-3), (0.1, 1e-4), (0.5, 1e-4), (0.9, 1e-3)])
def test_the_factor_is_the_larger_of_the_thesis_equations(x, bo):
    co = 6.2e-4**0.5 * ((1 - x) / x) ** 0.8
    convective = 1.136 * co**-0.9 * (1 - x) ** 0.8 + 667.2 * bo**0.7 * (1 - x) ** 0.8
    nucleate = 0.6683 * co**-0.2 * (1 - x) ** 0.8 + 1058 * bo**0.7 * (1 - x) ** 0.8
    assert kandlikar_factor(x, bo, 6.2e-4) == pytest.approx(max(convective, nucleate))


def test_boiling_is_near_another_correlation():
    # ht has no Kandlikar. His mean deviation from data is 16 %, and Liu and Winterton's 21 %.
    water, flow, flux = water_at(1e6), 0.1, 1e5
    wet, dry = liquid(water, water.boiling_temp), steam(water, water.vapour_enthalpy)
    ours = boiling_coefficient(PIPE, water, flow, 0.3, flux)
    theirs = ht.Liu_Winterton(
        flow, 0.3, 0.02, wet.density, dry.density, wet.viscosity, wet.conductivity, wet.heat_capacity,
        18.015, 1e6, 22.064e6, flux / ours,
    )  # fmt: skip
    assert ours == pytest.approx(theirs, rel=0.37)


def test_boiling_never_falls_below_the_single_phases():
    water, flow = water_at(), 0.05
    wet, dry = liquid(water, water.boiling_temp), steam(water, water.vapour_enthalpy)
    assert boiling_coefficient(PIPE, water, flow, 0.0, 1.0) == pytest.approx(
        film_coefficient(PIPE, wet, flow, False)
    )
    assert boiling_coefficient(PIPE, water, flow, 1.0, 1e4) == pytest.approx(
        film_coefficient(PIPE, dry, flow, False)
    )
