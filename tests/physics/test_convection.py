import fluids
import ht
import pytest

from plantsim.physics import convection as c
from plantsim.physics.water import Fluid

WATER = Fluid(320.0, 989.0, 4180.0, 5.8e-4, 0.637)
DUCT = c.rectangular_duct(0.04, 0.02)


@pytest.mark.parametrize("re", [2300, 4000, 3e4, 1e6])
@pytest.mark.parametrize("pr", [0.9, 3.0, 12.0])
def test_turbulent_correlations_agree_with_ht(re, pr):
    darcy = 4 * c.turbulent_friction(re)
    assert c.gnielinski(re, pr) == pytest.approx(ht.turbulent_Gnielinski(re, pr, darcy), rel=1e-12)
    assert c.dittus_boelter(re, pr) == pytest.approx(ht.turbulent_Dittus_Boelter(re, pr), rel=1e-12)


@pytest.mark.parametrize(("re", "rel"), [(500, 1e-12), (4000, 0.04), (3e4, 0.01), (1e6, 0.01)])
def test_friction_agrees_with_fluids(re, rel):
    # In turbulent flow fluids solves Colebrook's equation, of which Filonenko's is an explicit fit.
    assert 4 * c.friction(c.round_duct(0.02), re) == pytest.approx(fluids.friction_factor(re), rel=rel)


def test_pressure_drop_agrees_with_fluids():
    flow = 2.5e-4
    expected = fluids.one_phase_dP(flow * WATER.density, WATER.density, WATER.viscosity, 0.02, L=20)
    expected += fluids.dP_from_K(10, WATER.density, flow / c.round_duct(0.02).area)
    assert c.pressure_drop(c.round_duct(0.02), WATER, flow, 20, 10) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("aspect", [0.1, 0.25, 0.5, 1.0])
def test_laminar_nusselt_follows_the_aspect_ratio(aspect):
    expected = ht.Nu_laminar_rectangular_Shan_London(aspect)
    assert c.rectangular_duct(0.04, 0.04 * aspect).laminar_nusselt == pytest.approx(expected)
    assert c.rectangular_duct(0.04 * aspect, 0.04).laminar_nusselt == pytest.approx(expected)


def test_published_laminar_values():
    assert DUCT.laminar_nusselt == pytest.approx(4.12, abs=0.01)
    assert 4 * DUCT.laminar_friction == pytest.approx(62.2, abs=0.1)  # Shah and London
    assert c.round_duct(0.02).laminar_nusselt == pytest.approx(ht.laminar_Q_const())


def nusselt(re, dittus_boelter=False):
    flow = re * DUCT.area * WATER.viscosity / DUCT.diameter
    return c.film_coefficient(DUCT, WATER, flow, dittus_boelter) * DUCT.diameter / WATER.conductivity


def test_the_transition_is_a_straight_line_but_for_the_thesis_rule():
    turbulent = c.gnielinski(4000, c.prandtl(WATER))
    assert nusselt(2299) == nusselt(2299, True) == pytest.approx(DUCT.laminar_nusselt)
    assert nusselt(3150) == pytest.approx((DUCT.laminar_nusselt + turbulent) / 2)
    assert nusselt(2301, True) == pytest.approx(ht.turbulent_Dittus_Boelter(2301, c.prandtl(WATER)))


def test_effectiveness_agrees_with_ht():
    assert c.effectiveness(1500, 1000) == pytest.approx(ht.effectiveness_from_NTU(1.5, 0, "boiler"))
