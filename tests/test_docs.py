"""Runs the manual and the notebooks."""

import doctest
import json
import re
import runpy
import shlex
import shutil
import sys
import types
from pathlib import Path

import nbclient
import nbformat
import pytest
from support import ROOT

import plantsim
from plantsim.cli import main
from plantsim.parts import accuracy
from plantsim.plants.registry import KINDS
from plantsim.weather.sources import pvlib_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NUMBER = re.compile(r"[-+]?\d[\d,]*\.?\d*(?:e[-+]?\d+)?")


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"))


def command(line, capsys):
    words = shlex.split(line, comments=True)
    assert words[0] == "plantsim"
    target = words[-1] if ">" in words else None
    capsys.readouterr()
    with pytest.raises(SystemExit) as stop:
        main(words[1:-2] if target else words[1:])
    out, err = capsys.readouterr()
    assert stop.value.code == 0, f"{line}\n{err}"
    if target:
        Path(target).write_text(out, encoding="utf-8")
    return out


def assert_shown(shown, printed):
    """Each line shown was printed, in order, but for spacing and the last digit."""
    lines = iter(printed.splitlines())
    for line in shown.splitlines():
        if re.search(r"\w", line):
            words = NUMBER.sub("#", line).split()
            match = next((each for each in lines if NUMBER.sub("#", each).split() == words), None)
            assert match is not None, f"{line!r} is not in\n{printed}"
            for ours, theirs in zip(NUMBER.findall(match), NUMBER.findall(line), strict=True):
                digit = 10.0 ** -len(theirs.partition(".")[2])
                assert float(ours.replace(",", "")) == pytest.approx(
                    float(theirs.replace(",", "")), abs=1.5 * digit
                )


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
@pytest.mark.slow
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    shutil.copy(pvlib_file("data/723170TYA.CSV"), "my-site.csv")
    names = {}
    for language, text in blocks(page):
        if language == "sh":
            for line in text.splitlines():
                if not line.startswith("#"):
                    command(line, capsys)
        elif language == "console":
            line, _, shown = text.partition("\n")
            assert_shown(shown, command(line.removeprefix("$ "), capsys))
        elif language == "python":
            exec(text, names)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif language == "toml":
            name = re.match(r"# (\S+\.toml)\n|", text)[1] or "example.toml"
            Path(name).write_text(text, encoding="utf-8")
            command(f"plantsim run {name}", capsys)
        else:
            assert language == "text"


@pytest.mark.slow
def test_the_example_part_needs_one_line_of_registration(tmp_path, monkeypatch, capsys):
    [(_, source)] = blocks(ROOT / "docs" / "development.md")
    module = types.ModuleType("plantsim.heat.pool")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(source, vars(module))
    # Under another name, so that no other test meets the part.
    monkeypatch.setitem(
        KINDS, "spa", KINDS["lcpv"]._replace(parts=(*KINDS["lcpv"].parts, "plantsim.heat.pool:Pool"))
    )
    monkeypatch.chdir(tmp_path)
    Path("spa.toml").write_text('kind = "spa"\ntank.layers = 3\npool.coil_w_k = 10')
    summary = json.loads(command("plantsim run spa.toml --weather miami --out a --json", capsys))
    assert summary["pool_kwh"] == pytest.approx(10 * (summary["tank_top_temp_c"] - 28) * 8.76, rel=1e-3)
    assert abs(summary["balance_error_kwh"]) < 1e-6
    assert summary["capital_cost"] == plantsim.simulate("lcpv-new", "miami").summary["capital_cost"] + 20
    assert "Pool coil" in Path("a/report.html").read_text(encoding="utf-8")
    command("plantsim compare lcpv-new spa.toml --out b", capsys)
    command("plantsim sweep spa.toml --vary pool.temp_c=20:30:3 --out c", capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_commands_mean_the_same_in_any_shell(page):
    """The Command Prompt knows no single quotes or comments, and each shell has signs of its own."""
    for language, text in blocks(page):
        for line in {"sh": text, "console": text.partition("\n")[0][2:]}.get(language, "").splitlines():
            assert not re.search(r"[$%`!]", line), line
            assert not re.search(r"['#&|;<*?~\\()\[\]{}]", re.sub(r'"[^"]*"', "", line)), line


def test_the_manual_stays_short():
    words = {page: len(page.read_text(encoding="utf-8").split()) for page in PAGES}
    assert words[ROOT / "README.md"] < 1_000
    assert sum(words.values()) < 39_000


def test_the_manual_gives_every_figure_of_accuracy():
    text = " ".join(" ".join(page.read_text(encoding="utf-8").split()) for page in PAGES[1:])
    stated = [each for each in vars(accuracy).values() if isinstance(each, accuracy.Accuracy)]
    assert [each.model for each in stated if str(each) not in text] == []


def test_the_changelog_begins_with_this_release():
    releases = re.findall(r"(?m)^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"))
    assert releases[0] == plantsim.__version__


def test_the_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]():
        assert path.read_text(encoding="utf-8") == text, "Run: python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
@pytest.mark.slow
def test_the_notebooks_run_and_draw(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(path, as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="python3")
    assert any(
        "image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    )
