import pytest
from scipy.integrate import solve_ivp

from plantsim.heat.still.basins import basins_of, exchanged
from plantsim.heat.still.keys import StillKeys
from plantsim.physics.water import liquid_enthalpy, temperature
from plantsim.physics.water_tables import water_at
from plantsim.site.feed import Feed


@pytest.mark.parametrize(("flow", "enthalpy"), [(0.25, 350e3), (0.25, 450e3), (0.02, 1500e3), (0.25, 2000e3)])
def test_the_exchanger_agrees_with_an_integration_along_it(flow, enthalpy):
    water = water_at()
    along = solve_ivp(
        lambda _, h: [-(temperature(water, h[0]) - 330) / flow], (0, 1500), [enthalpy], rtol=1e-9
    )
    heat = exchanged(basins_of(StillKeys(), Feed(), water, 0, 1500), water, flow, enthalpy, 330.0).value
    assert heat == pytest.approx(flow * (enthalpy - along.y[0, -1]), rel=2e-3)


def test_a_cooler_loop_bypasses_the_basin():
    water = water_at()
    assert (
        exchanged(
            basins_of(StillKeys(), Feed(), water, 0, 1500), water, 0.25, liquid_enthalpy(water, 320.0), 330.0
        ).value
        == 0
    )
