import pytest
from support import shared_file

import plantsim
from plantsim.heat.hot_water import solar_heat
from plantsim.site.demand import HOT_WATER, yearly_use

WEIGHTS = [0.5 + hour % 5 + 0.25 * hour for hour in range(24)]
ROWS = [(hour, f"{weight}") for hour, weight in enumerate(WEIGHTS)]
COLUMN = "\n".join(text for _, text in ROWS)
TABLE = "hour,litres\n" + "\n".join(f"{hour},{text}" for hour, text in ROWS)


@pytest.mark.parametrize(("tank", "solar"), [(300, 240), (150, 140), (50, 0)])
def test_the_valve_tempers_and_passes_a_cold_tank_by(tank, solar):
    assert solar_heat(2.0, tank, 80, 200) == solar


def test_the_default_demand_is_even_from_seven():
    assert list(yearly_use(plantsim.load_design().demand, HOT_WATER)[0]) == pytest.approx(
        [0] * 7 + [378.5 / 17] * 17
    )


@pytest.mark.parametrize(
    "content",
    [
        COLUMN.encode(),
        COLUMN.replace("\n", ",").encode(),
        COLUMN.replace(".", ",").encode(),
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        ("Café demand\r\n\r\n" + TABLE.upper().replace(",", ";").replace(".", ",")).encode("cp1252"),
        ("hour,litres\n" + "\n".join(f"{hour + 1},{text}" for hour, text in ROWS[::-1])).encode(),
        ("litres,hour\n" + "\n".join(f"{text},{hour}" for hour, text in ROWS)).encode(),
        ("time,use\n" + "\n".join(f"{hour:02d}:00,{text}" for hour, text in ROWS)).encode(),
    ],
)
def test_a_profile_file_gives_its_weights_however_it_was_saved(tmp_path, content):
    (tmp_path / "use.csv").write_bytes(content)
    (tmp_path / "mine.toml").write_text('[demand]\nprofile = "use.csv"')
    assert list(plantsim.load_design(tmp_path / "mine.toml").demand.profile) == WEIGHTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n2\n3\n4", "4 values, not 24"),
        ("\n".join(map(str, range(24))), "only the hours"),
        ("0\n" * 24, "not all zero"),
        ("-1\n" + "1\n" * 23, "negative"),
        ("5,6,7\n" * 24, "which of the 3 columns"),
    ],
)
def test_a_bad_profile_is_named(tmp_path, text, cause):
    (tmp_path / "use.csv").write_text(text)
    with pytest.raises(plantsim.InputError, match=rf"demand\.profile.*{cause}"):
        plantsim.load_design("lcpv-new", {"demand.profile": tmp_path / "use.csv"})


def test_seasonal_mains_are_sams_in_phoenix():
    weather = plantsim.read_weather(shared_file("weather/psm3_tmy_phoenix.csv"))
    mains = plantsim.simulate("lcpv-new", weather).hourly["mains_temp_c"]
    assert (mains.mean(), mains.min(), mains.max()) == pytest.approx((25.27, 17.96, 32.59), abs=0.01)


def test_mains_follow_the_hemisphere_and_the_whole_file():
    north = plantsim.read_weather("greensboro")
    south = plantsim.Weather(north.data, plantsim.Site(-36.1, -79.95, -5))
    warmest = [
        plantsim.simulate("lcpv-new", site).daily["mains_temp_c"].idxmax().month for site in (north, south)
    ]
    assert warmest == [8, 2]
    year, week = (
        plantsim.simulate("lcpv-new", part).daily["mains_temp_c"]
        for part in (north, north.period("03-01", 7))
    )
    assert week.equals(year.loc[week.index])


def test_a_mains_temperature_that_is_set_holds_all_year():
    result = plantsim.simulate(plantsim.load_design("lcpv-new", {"demand.mains_temp_c": 0}), "miami")
    assert set(result.hourly["mains_temp_c"]) == {0}
