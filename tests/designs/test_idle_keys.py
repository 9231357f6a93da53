"""A key that a user sets has an effect, or a warning says why it has none."""

import functools
import pickle
from pathlib import Path

import numpy as np
import pytest

import plantsim
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.design_file import flatten, to_toml
from plantsim.designs.loading import design_keys
from plantsim.plants.idle import idle_warnings

year = functools.cache(lambda: plantsim.read_weather("greensboro"))
STORED = sorted((Path(__file__).parents[1] / "stored").rglob("*.toml"))


def warned(*arguments, **options):
    return idle_warnings(plantsim.load_design(*arguments, **options))


def test_keys_of_an_absent_part_share_one_warning_in_the_summary():
    design = plantsim.load_design(
        "lcpv-new", {"battery.kw": 3, "costs.battery_per_kwh": 200, "tank.volume_l": 400}
    )
    expected = (
        "battery.kw and costs.battery_per_kwh have no effect, since the design has no battery "
        "(battery.kwh = 0)."
    )
    assert plantsim.simulate(design).summary["warnings"][0] == expected
    assert idle_warnings(pickle.loads(pickle.dumps(design))) == [expected]
    assert warned(design, {"battery.kwh": 5}) == []


def test_a_key_that_takes_its_part_out_or_changes_nothing_is_quiet():
    assert warned("lcpv-new", {"still.effects": 0, "battery.round_trip": 0.9, "battery.kw": "auto"}) == []


def test_a_users_file_counts_and_so_does_its_base(tmp_path):
    (tmp_path / "a.toml").write_text('base = "pv-module"\n[ro]\nelements = 2')
    (tmp_path / "b.toml").write_text('base = "a.toml"\n[array]\npanels = 2')
    (tmp_path / "site.toml").write_text("[feed]\nsalt_g_kg = 20")
    [warning] = warned(tmp_path / "b.toml", overlays=tmp_path / "site.toml")
    assert warning.startswith("feed.salt_g_kg and ro.elements have no effect")


@pytest.mark.parametrize("name", built_in_designs())
def test_built_in_and_stored_designs_are_quiet(name, tmp_path):
    assert warned(name, overlays="guesthouse") == warned(name, overlays="clinic") == []
    changed = plantsim.load_design(name, {"battery.round_trip": 0.8})
    (tmp_path / "design.toml").write_text(to_toml(changed), encoding="utf-8")
    assert plantsim.load_design(tmp_path / "design.toml") == changed
    assert warned(tmp_path / "design.toml") == [] != idle_warnings(changed)


def test_designs_that_earlier_releases_stored_are_quiet():
    assert len(STORED) > 5
    assert [warning for path in STORED for warning in warned(path)] == []


def test_a_point_of_a_part_uses_its_keys_although_the_design_lacks_it():
    design = plantsim.load_design("lcpv-new", {"md.flow_l_h": 500})
    assert "no effect" not in str(plantsim.point(design, part="md")["warnings"])
    assert "md.flow_l_h has no effect" in str(plantsim.point(design)["warnings"])


def test_size_does_not_warn_of_a_part_that_it_tried_and_left_out():
    keys = {"battery.round_trip": 0.5, "costs.fuel_per_l": 2}
    sizing = plantsim.size("pv-ro", year(), overlays="guesthouse", overrides=keys, effort=0.05)
    [row] = [row for row in sizing.summaries if row["design"] == "pv-ro"]
    assert row["battery.kwh"] == 0
    assert [text.split()[0] for text in row["warnings"] if "no effect" in text] == ["costs.fuel_per_l"]


# A limit, or boiling, has an effect only where a run or a search reaches it. For a3 and a6, the only legal
# value that is tried here is the one that "auto" stands for.
MAY_BE_SILENT = {
    "receiver.subcooled_boiling",
    "ro.max_salt_mg_l",
    "pv.max_kwp",
    "control.cell_max_temp_c",
    "tank.max_temp_c",
    "grid.connected",
    "datasheet.a3",
    "datasheet.a6",
}


def figures(design):
    """Those that are not 0, with a sum of each column that tells the hours apart; and the warnings."""
    result, weights = plantsim.simulate(design, year()), np.linspace(1, 2, 8760)
    warnings = set(result.summary.pop("warnings"))
    found = result.summary | {(name,): values @ weights for name, values in result.columns.items()}
    return {name: value for name, value in found.items() if value}, warnings


def other_values(key, value):
    low, high = key.range
    if key.takes(bool):
        return [not value]
    if key.takes(float) or key.takes(int):
        here = min(max(1.0, low), high) if value is None else value
        tried = (1.3 * here, 0.7 * here, here + 1, here - 1, (low + high) / 2, 3 * here, low, high)
        whole = [round(each) if key.takes(int) else each for each in tried]
        return [each for each in whole if low <= each <= high and each != value]
    return [each for each in key.choices if each != value]


@pytest.mark.slow
@pytest.mark.parametrize("needs", [(), "clinic"])
@pytest.mark.parametrize("name", built_in_designs())
def test_every_key_has_an_effect_or_a_warning_and_never_both(name, needs):
    design = plantsim.load_design(name, overlays=needs)
    values, wrong = flatten(design.model_dump()), []
    before, known = figures(design)
    for key in design_keys(design.kind).values():
        if "." not in key.name or key.name.startswith("weather.") or key.takes(str):
            continue
        outcomes = set()
        for value in other_values(key, values[key.name]):
            try:
                after, warnings = figures(plantsim.load_design(design, {key.name: value}))
            except plantsim.InputError:
                continue
            new = " ".join(warnings - known)
            outcomes.add((after == pytest.approx(before, rel=1e-12), "no effect" in new, bool(new)))
            if outcomes != {(True, False, False)}:
                break
        if outcomes == {(True, False, False)} and key.name not in MAY_BE_SILENT:
            wrong.append(f"{key.name} is silent")
        wrong += [
            f"{key.name} has an effect" for is_same, is_warned, _ in outcomes if is_warned and not is_same
        ]
    assert not wrong, "; ".join(wrong)
