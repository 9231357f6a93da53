import pytest

from plantsim.validation.cases import run_cases


@pytest.mark.parametrize(
    ("case", "passing", "known"), [("pv-module", 2, 0), ("pvt-example", 11, 1), ("pv-teg", 37, 7)]
)
def test_published_figures_are_met_or_explained(case, passing, known):
    checks = run_cases(case)
    assert [check.quantity for check in checks if check.status == "fail"] == []
    assert [sum(check.status == status for check in checks) for status in ("pass", "known-difference")] == [
        passing,
        known,
    ]
    assert len({check.quantity for check in checks}) == len(checks)
