"""Commands as people really type them, which must not mislead."""

import subprocess
import sys
from pathlib import Path

import pytest

import plantsim

# The lift is beyond the default pump, so the file is legal only with a pump of more head.
DEEP_WELL = "[still]\nlift_m = 30\n[well_pump]\nmax_head_m = 3\n"


@pytest.mark.parametrize(
    "command",
    [
        "run well.toml --set well_pump.max_head_m=50",
        "point well.toml --set well_pump.max_head_m=50",
        "designs well.toml --set well_pump.max_head_m=50",
        "compare well.toml well.toml --set well_pump.max_head_m=50",
        "sweep well.toml --set well_pump.max_head_m=50 --vary array.rows=4,5",
        "sweep well.toml --vary well_pump.max_head_m=10,50,20",
        "sweep --set still.lift_m=30 --set well_pump.max_head_m=3 --vary well_pump.max_head_m=40,50",
        "optimize well.toml --set well_pump.max_head_m=50 --vary array.rows=4:5 --maximize distillate_l",
        "optimize well.toml --point --vary well_pump.max_head_m=10:50 --minimize pump_w",
    ],
)
def test_keys_are_checked_together_after_the_last_change(cli, command):
    Path("well.toml").write_text(DEEP_WELL)
    assert "well.toml: feed.lift_m = 30 is too high" in cli("run well.toml", code=2)[1]
    assert cli(command)[0]


def test_a_sweep_in_python_checks_each_row_and_not_the_value_that_it_replaces(tmp_path):
    (path := tmp_path / "well.toml").write_text(DEEP_WELL)
    table = plantsim.sweep(path, None, {"well_pump.max_head_m": [10, 50]})
    assert list(table["error"].isna()) == [False, True]
    with pytest.raises(plantsim.InputError, match=r"well_pump\.max_head_m = 10"):
        plantsim.sweep(path, None, {"well_pump.max_head_m": [10, 20]})


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ("costs.electricity_per_kwh=0,15,0,25", ["repeats 0", "decimal commas", "0.15,0.25"]),
        ("costs.electricity_per_kwh=0,15", ["decimal commas", "0.15"]),
        ("still.lift_m=1,05,2,5", ["1.05,2.5"]),
        ("array.rows=4,5,4,6", ["repeats 4"]),
        ("tank.volume_l=300,400,300.0", ["repeats 300"]),
        ("still.wall_flow_l_h=0,300", []),
        ("still.lift_m=0,1", []),
        ("tank.volume_l=400,200,900,100", []),
    ],
)
def test_a_repeated_value_or_a_decimal_comma_in_a_sweep_is_pointed_out(cli, values, said):
    err = cli(f"sweep --days 1 --vary {values}")[1]
    assert all(words in err for words in said)
    assert ("Warning: --vary" in err) == bool(said)
    assert ("decimal" in err) == any("." in words for words in said)


def test_a_sweep_gives_the_range_of_a_warning(cli):
    rows, err = cli("sweep --vary array.rows=14,50,20 --out s --json")
    shares = [int(text.split()[0]) for row in rows for text in row["warnings"] if "was defocused" in text]
    assert shares[0] < shares[2] < shares[1]
    for text in (err, Path("s/report.html").read_text(encoding="utf-8")):
        assert f"3 of 3 rows: {shares[0]} to {shares[1]} % of the sunlight was defocused" in text


@pytest.mark.parametrize(("name", "encoding"), [("予算表", "cp932"), ("成功", "big5")])
def test_a_design_that_its_code_page_breaks_asks_for_utf_8(cli, name, encoding):
    """The second byte of the last letter is a backslash."""
    Path("a.toml").write_bytes(f'name = "{name}"\n'.encode(encoding))
    err = cli("run a.toml", code=2)[1]
    assert "a.toml is not in UTF-8" in err and "Save it as UTF-8" in err


def test_text_in_a_guessed_code_page_is_shown_once(cli):
    Path("a.toml").write_bytes('name = "Клиника"\n'.encode("cp1251"))
    assert cli("point a.toml")[1].count("save it as UTF-8") == 1
    for encoding in ("utf-8", "utf-16"):
        Path("a.toml").write_bytes('name = "Клиника"\n'.encode(encoding))
        assert "UTF-8" not in cli("point a.toml")[1]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
@pytest.mark.parametrize("command", ["point pv-teg", "designs", "--help"])
def test_a_full_disk_under_standard_output_is_one_line(command):
    with Path("/dev/full").open("w") as full:
        words = [sys.executable, "-m", "plantsim", *command.split()]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    [line] = done.stderr.splitlines()
    assert done.returncode == 2
    assert "standard output: No space left" in line


@pytest.mark.slow
def test_a_comparison_says_whose_prices_are_assumed_and_that_the_tariffs_differ(cli):
    Path("inn.toml").write_text("[costs]\nelectricity_per_kwh = 0.3\nheat_per_kwh = 0.1")
    out, err = cli("compare inn.toml pv-module --weather miami --out c")
    for text in (" ".join(out.split()), Path("c/report.html").read_text(encoding="utf-8")):
        own = "electricity price (in inn) and "
        own += "heat price (in inn)"
        assert f"Your own: {own}. The other prices and rates are assumed" in text
    for text in (err, Path("c/report.html").read_text(encoding="utf-8")):
        assert "tariffs differ" in text and "0.3 in inn, 0.15 in pv-module" in text
    # The module sells no heat, so that tariff does not matter.
    alike = cli("compare inn.toml pv-module --weather miami --set costs.electricity_per_kwh=0.2")[1]
    assert "tariffs differ" not in alike


def test_a_comparison_says_that_exports_are_paid_differently(cli):
    Path("paid.toml").write_text('base = "pv-module"\n[costs]\nexport_per_kwh = 0.05')
    err = cli("compare paid.toml pv-module --with guesthouse --weather miami")[1]
    assert "Price paid for exports is 0.05 in paid, 0 in pv-module" in err
