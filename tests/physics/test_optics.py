import numpy as np
import pytest
from pvlib import iam

from plantsim.physics.longwave import clear_sky_infrared, dew_point, radiant_temp
from plantsim.physics.optics import diffuse_means, glass_sheet


def test_a_face_reflects_as_fresnel_and_brewster_say():
    assert glass_sheet(1.0, 1.5, 0.0).reflectance_s == pytest.approx(0.04)
    assert glass_sheet(np.cos(np.arctan(1.5)), 1.5, 0.0).reflectance_p == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize("angle", [0, 30, 60, 85])
def test_the_sheet_is_the_sum_of_its_rays(angle):
    sheet = glass_sheet(np.cos(np.radians(angle)), 1.52, 0.3)
    face = (sheet.reflectance_s + sheet.reflectance_p) / 2
    assert np.sqrt(1 - sheet.cos_refracted**2) == pytest.approx(np.sin(np.radians(angle)) / 1.52)
    inside, through, absorbed = 1 - face, 0.0, 0.0
    for crossing in range(200):
        absorbed, inside = absorbed + inside * (1 - sheet.passing), inside * sheet.passing
        through += inside * (1 - face) if crossing % 2 == 0 else 0.0
        inside *= face
    assert (sheet.transmittance, sheet.absorptance) == pytest.approx((through, absorbed))


def test_grazing_light_does_not_enter():
    assert glass_sheet(0.0, 1.52, 0.0).transmittance == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("tilt", [10, 45, 90])
def test_diffuse_means_agree_with_pvlibs_integration(tilt):
    theirs = iam.marion_diffuse("physical", tilt)
    ours = diffuse_means(lambda cosine: iam.physical(np.degrees(np.arccos(cosine))), tilt)
    assert ours == pytest.approx((theirs["sky"], theirs["ground"]), abs=2e-3)


def test_dew_point_agrees_with_coolprop():
    from CoolProp.HumidAirProp import HAPropsSI

    assert dew_point(303.15, 40.0) == pytest.approx(
        HAPropsSI("D", "T", 303.15, "P", 101325, "R", 0.4), abs=0.1
    )


def test_a_level_plane_sees_only_sky_and_a_wall_half():
    air = np.array([300.0])
    sky = clear_sky_infrared(air, np.array([283.15]))
    assert radiant_temp(sky, air, 0) == pytest.approx(300 * 0.7743**0.25)
    assert radiant_temp(sky, air, 90) == pytest.approx(300 * ((0.7743 + 0.95) / 2) ** 0.25)
