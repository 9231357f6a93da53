import json
import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
BLANK = b'<svg xmlns="http://www.w3.org/2000/svg"/>'

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_terminal_summary(terminalreporter):
    """A line for each reason to skip, where pytest would give one for each place. `-rs` lists those."""
    skipped = terminalreporter.stats.get("skipped", [])
    for reason, count in Counter(each.longrepr[2].removeprefix("Skipped: ") for each in skipped).items():
        terminalreporter.write_line(f"{count} skipped: {reason}")


@pytest.fixture(autouse=True)
def _blank_figures(request, monkeypatch):
    """Drawing takes most of a report's time. So the quick tests draw only where reports are their subject.

    With PLANTSIM_TEST_FIGURES set, as in the last pass of .ci/run, every test draws.
    """
    is_of_reports = request.path.parent.name == "reports"
    if not (
        is_of_reports or request.node.get_closest_marker("slow") or os.environ.get("PLANTSIM_TEST_FIGURES")
    ):
        monkeypatch.setattr("plantsim.reports.page.to_svg", lambda chart, wide: BLANK)
        monkeypatch.setattr(
            "plantsim.reports.drawing.output.for_paper", lambda chart: {"pdf": b"", "png": b""}
        )


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns its output (parsed, with --json) and its errors."""
    from plantsim.cli import main

    monkeypatch.chdir(tmp_path)

    def run(command, *more, code=0):
        with pytest.raises(SystemExit) as stop:
            main([*command.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert stop.value.code == code, err
        return json.loads(out, parse_constant=pytest.fail) if "--json" in command and code < 2 else out, err

    return run
