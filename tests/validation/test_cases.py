import pytest
from support import assert_stated

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.parts import accuracy
from plantsim.validation.cases import CASES, run_cases


@pytest.mark.parametrize(
    ("case", "passing", "known"),
    [
        ("lcpv-plant", 10, 0),
        ("pv-module", 2, 0),
        ("pv-year", 4, 0),
        ("pvt-example", 11, 1),
        ("pvt-datasheet", 3, 0),
        ("pv-teg", 39, 7),
    ],
)
def test_published_figures_are_met_or_explained(case, passing, known):
    checks = run_cases(case)
    assert [check.quantity for check in checks if check.status == "fail"] == []
    assert [sum(check.status == status for check in checks) for status in ("pass", "known-difference")] == [
        passing,
        known,
    ]
    assert len({check.quantity for check in checks}) == len(checks)


def test_the_stated_agreements_are_those_of_the_cases():
    def off(check):
        return 100 * (check.value / check.reference - 1)

    temperatures = [
        abs(check.value - check.reference) for check in run_cases("lcpv-old") if check.unit == "K"
    ]
    assert max(temperatures) <= accuracy.CONCENTRATOR["within"]
    powers = [abs(off(check)) for check in run_cases("pv-teg") if check.unit == "W" and not check.reason]
    assert max(powers) <= accuracy.HYBRID["within"]
    example = {check.quantity: -off(check) for check in run_cases("pvt-example")}
    heat, electricity = example["Net heat, published"], example["Electricity, published"]
    assert_stated(accuracy.GLAZED_PVT, heat=heat, electricity=electricity)


def test_every_kind_has_a_case_that_fails_when_its_runs_are_wrong(monkeypatch):
    """Every run loses 3 % of its main product, and the checks that then fail are traced to its kind."""
    build, kinds = plantsim.Result.__init__, set()

    def lossy(result, design, weather, trace, *others, **named):
        kinds.add(design.kind)
        product = "distillate_l" if design.kind == "still" else "electricity_kwh"
        trace.columns[product] = 0.97 * trace.columns[product]
        build(result, design, weather, trace, *others, **named)

    monkeypatch.setattr(plantsim.Result, "__init__", lossy)
    caught = set()
    for case in CASES:
        kinds.clear()
        if any(check.status == "fail" for check in run_cases(case)):
            caught |= kinds
    assert caught == {plantsim.load_design(name).kind for name in built_in_designs()}
