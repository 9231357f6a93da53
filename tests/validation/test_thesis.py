import pytest

import plantsim
from plantsim.validation import lcpv_new, lcpv_old


def test_all_thirty_rows_and_three_means_are_within_the_stated_tolerances():
    table = plantsim.validate("lcpv-old")
    assert list(table["status"]) == ["pass"] * (30 * 6 + 3)
    assert list(table["tolerance"][:180:30]) == [0.02, 0.003, 0.03, 0.3, 0.3, 0.3]
    assert list(table["reference"].tail(3)) == [34.115, 3.675, 7.118]


def test_the_case_fails_when_the_model_is_wrong(monkeypatch):
    monkeypatch.setitem(lcpv_old.HABITS, "array.lens_transmittance", 0.84)
    assert (plantsim.validate("lcpv-old")["status"] == "fail").sum() > 30


def test_the_audit_finds_more_energy_out_than_in():
    audit = lcpv_new.audit()
    # 9 July, 06:00: (0.381 + 0.8363) kWh from 0.063 kW/m² on 17 m².
    assert audit["output_over_light"].iloc[0] == pytest.approx(1.2173 / 1.071)
    assert list(audit["output_over_light"].agg(["min", "max"])) == pytest.approx([1.01, 1.15], abs=0.005)
    assert list(audit["evaporation_over_heat"].agg(["min", "max"])) == pytest.approx([2.3, 2.7], abs=0.05)


def test_every_claim_for_the_new_design_is_a_known_difference_with_a_reason():
    table = plantsim.validate("lcpv-new")
    assert set(table["status"]) == {"known-difference"}
    assert table["reason"].str.len().min() > 40
