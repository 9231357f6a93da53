import pickle

import pytest

import plantsim


def caught(work, *arguments, **options):
    with pytest.raises(plantsim.InputError) as raised:
        work(*arguments, **options)
    error = raised.value
    assert str(error).endswith(f"{error.problem} {error.remedy}")
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), vars(again)) == (str(error), vars(error))
    return error


def test_a_wrong_key_gives_its_file_and_its_name(tmp_path):
    path = tmp_path / "plant.toml"
    path.write_text("tank.volume_l = -1")
    error = caught(plantsim.load_design, path)
    assert (error.file, error.row, error.key) == (str(path), None, "tank.volume_l")
    assert error.remedy == "Allowed: 1 to 10000000 (L)."


def test_a_wrong_row_keeps_its_place_inside_a_design(tmp_path):
    rows = [f"2024-03-01 {hour:02}:00,{-1 if hour == 5 else 1}" for hour in range(24)]
    (tmp_path / "load.csv").write_text("\n".join(["time,Load (kWh)", *rows]))
    error = caught(plantsim.load_design, "pv-ro", {"demand.electricity_profile": str(tmp_path / "load.csv")})
    assert (error.file, error.row, error.key) == ("load.csv", 7, "demand.electricity_profile")
    assert (error.problem, error.remedy) == ("the use is negative.", "Give the use alone, without exports.")


def test_a_wrong_option_gives_its_flag():
    error = caught(plantsim.simulate, "lcpv-new", warm_up=-3)
    assert (error.file, error.key) == (None, "--warm-up")


def test_it_is_still_made_from_a_message_alone():
    assert plantsim.InputError("No.").args == ("No.",)
