import numpy as np
import pytest

from plantsim.physics.roots import cube_root


def test_the_cube_root_is_numpys():
    numbers = np.concatenate([np.geomspace(1, 8, 2001), np.geomspace(1e-60, 1e60, 121)])
    assert [cube_root(x) for x in numbers] == pytest.approx(np.cbrt(numbers), rel=1e-14, abs=0)
