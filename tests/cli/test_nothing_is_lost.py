"""What `--out` may replace, and folders whose writing was cut short."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, SITE, station

import plantsim
from plantsim.reports import page

RUN = "run pv-ro --days 2"


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(page, "to_svg", lambda *_: b"")


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def refused(cli, command):
    before = contents()
    said = cli(command, code=2)[1]
    assert contents() == before
    return said


@pytest.mark.parametrize("is_a_result", [False, True])
@pytest.mark.parametrize("use", ["load", "weather", "base", "overlay", "link"])
def test_no_file_that_was_read_is_replaced(cli, use, is_a_result):
    cli(f"{RUN} --out a") if is_a_result else Path("a").mkdir()
    name, text, design, more = {
        "load": ("hourly.csv", "kW\n" + "1\n" * 24, "", "--set demand.electricity_profile=a/hourly.csv"),
        "link": ("hourly.csv", "kW\n" + "1\n" * 24, "", "--set demand.electricity_profile=link.csv"),
        "weather": (
            "daily.csv",
            station(days=2).to_csv(),
            '[weather]\nsource = "a/daily.csv"',
            f"--site {SITE}",
        ),
        "base": ("design.toml", 'base = "pv-ro"', 'base = "a/design.toml"', ""),
        "overlay": ("design.toml", "pv.kwp = 1", "", "--with a/design.toml"),
    }[use]
    Path("a", name).write_text(text)
    Path("link.csv").hardlink_to(Path("a", name))
    Path("mine.toml").write_text(design if use == "base" else f'base = "pv-ro"\n{design}')
    assert f"would replace your file {Path('a', name)}" in refused(
        cli, f"run mine.toml --days 2 --out a {more}"
    )


def test_a_record_does_not_replace_its_base(cli):
    station(days=2).to_csv("w.csv")
    options = f"--weather w.csv --site {SITE} --out record"
    cli(f"daily pv-module --days 1 {options}")
    Path("mine.toml").write_text('base = "record/design.toml"\nweather.days = 2')
    assert "would replace your file" in refused(cli, f"daily mine.toml {options}")


@pytest.mark.parametrize("name", ["design.toml", "report.html", "summary.json", "monthly.csv"])
def test_a_file_of_the_users_own_is_not_replaced(cli, name):
    Path(name).write_text("mine")
    assert f"{name} would be replaced" in refused(cli, f"{RUN} --out .")
    with pytest.raises(plantsim.InputError, match=name):
        plantsim.save(plantsim.simulate("pv-module"), ".")


def test_one_study_in_a_folder_does_not_make_its_other_files_ours(cli):
    Path("design.toml").write_text("mine")
    cli("weather miami --days 2 --out .")
    assert "design.toml would be replaced" in refused(cli, f"{RUN} --out .")


def test_a_result_is_replaced_by_the_next_and_can_be_repeated_in_its_folder(cli):
    for command in (RUN, "point", "run pv-ro --days 3", "run a"):
        cli(f"{command} --out a")
    assert plantsim.load_result("a").summary["hours"] == 72
    assert not list(Path("a").glob(".*"))


@pytest.mark.parametrize("report", [None, '<head>\n<meta name="generator" content="plantsim 0.1.0">'])
def test_a_folder_of_an_earlier_release_is_ours(cli, report):
    shutil.copytree(ROOT / "tests" / "stored" / "folder-0.1", "a")
    if report:
        Path("a/report.html").write_text(report)
    cli(f"{RUN} --out a")
    assert plantsim.load_result("a").summary["hours"] == 48


@pytest.mark.parametrize("has_report", [True, False])
def test_a_point_written_onto_a_run_does_not_open_as_a_run(cli, has_report):
    cli("run lcpv-new --days 2 --out a")
    cli("point lcpv-new --out a")
    if not has_report:
        Path("a/report.html").unlink()
    with pytest.raises(plantsim.InputError, match="mixes the files of several studies"):
        plantsim.load_result("a")


@pytest.mark.parametrize(("held", "is_whole"), [("hourly.csv", True), ("monthly.csv", False)])
def test_a_file_that_another_program_holds_open(cli, monkeypatch, held, is_whole):
    cli(f"{RUN} --out a")
    replace = Path.replace

    def as_on_windows(path, target):
        if target.name == held:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert f"{held}: Access is denied. Close it" in cli("run pv-ro --days 3 --out a", code=2)[1]
    if is_whole:
        assert plantsim.load_result("a").summary["hours"] == 48
    else:
        for command in ("run a", "run a/design.toml", "run pv-ro --from a"):
            assert "is incomplete" in refused(cli, command)


KILLED = """
import os, pathlib, sys
from plantsim.cli import main
replace = pathlib.Path.replace
pathlib.Path.replace = lambda path, to: os._exit(9) if to.name == "summary.json" else replace(path, to)
main(sys.argv[1:])
"""


@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.slow
def test_a_kill_between_two_renames(cli, is_new):
    if not is_new:
        cli("run pv-ro --days 3 --out a")
    assert (
        subprocess.run([sys.executable, "-c", KILLED, *RUN.split(), "--out", "a"], check=False).returncode
        == 9
    )
    assert list(Path("a").glob(".*.tmp"))
    with pytest.raises(plantsim.InputError, match="is incomplete"):
        plantsim.load_result("a")
    cli(f"{RUN} --out a")
    assert plantsim.load_result("a").summary["hours"] == 48
    assert not list(Path("a").glob(".*"))


@pytest.mark.parametrize(
    "form", ["{} = 1", "[{}]", "[[ {} ]]", "x = {{ y = 1, {} = 1 }}", "```\n{} = 1\n```"]
)
@pytest.mark.parametrize("part", ["a", '"a\\"" ', " 'a.b'"])
def test_a_key_of_too_many_parts_is_refused_before_it_is_parsed(cli, form, part):
    Path("d.toml").write_text('base = "pv-ro"\n' + form.format(".".join([part] * 40_000)))
    assert "has more than 50 parts" in refused(cli, "run d.toml")
