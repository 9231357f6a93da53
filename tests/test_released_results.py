"""Released designs give the figures that their release gave, on the built-in years."""

import functools
import json

import pytest
from support import AS_RELEASED, ROOT

import plantsim
from plantsim.designs.built_in import built_in_designs

STORED = ROOT / "tests" / "stored"
RUNS = [run for path in sorted(STORED.glob("results-*.json")) for run in json.loads(path.read_text())]
# With four effects the release's steps were 0.7 and 3 % out in two small flows. These are its own figures at
# 120 steps an hour.
CONVERGED = {"drain_heat_kwh": 2102.99, "wall_return_kwh": -257.54}
# The changelog lists corrections to the heat pump and to reverse osmosis. They leave these as they were.
UNCORRECTED = "electricity_kwh ac_electricity_kwh auxiliary_kwh capital_cost replacement_cost"
year = functools.cache(plantsim.read_weather)


def margin(name, released):
    """What counts as nothing, for a figure that may be near zero or is a difference of large ones."""
    if name.endswith("_c"):
        return 0.3 if "max" in name else 0.1
    if name.endswith("_hours") and name != "pump_hours":  # These count steps across a threshold.
        return 0.002 * released["hours"]
    if name == "net_present_value":
        return 0.002 * released["capital_cost"]
    if name in ("auxiliary_kwh", "surplus_heat_kwh"):
        return 0.002 * released["hot_water_kwh"]
    return 1e-4 * released["incident_kwh"] if name.endswith("_kwh") else 1e-3 if "stored" in name else 0


@pytest.mark.parametrize(
    "run", RUNS, ids=lambda run: "-".join([run["design"], run["weather"], *run["changes"]])
)
def test_stored_designs_are_within_a_fifth_of_a_per_cent(run):
    assert_as_released(
        plantsim.load_design(STORED / "format-1" / f"{run['design']}.toml", run["changes"]), run
    )


@pytest.mark.parametrize(
    "run",
    [run for run in RUNS if not run["changes"] and run["design"] in built_in_designs()],
    ids=lambda run: f"{run['design']}-{run['weather']}",
)
def test_so_are_the_built_in_ones(run):
    assert_as_released(plantsim.load_design(run["design"], AS_RELEASED.get(run["design"], {})), run)


def assert_as_released(design, run):
    released, now = run["summary"], plantsim.simulate(design, year(run["weather"])).summary
    if run["changes"].get("still.effects") == 4:
        released = released | CONVERGED
    expected = {
        name: pytest.approx(value, rel=0.002, abs=margin(name, released))
        for name, value in released.items()
        if not design.ro.units or name in UNCORRECTED.split()
    }
    assert {name: now[name] for name in expected} == expected


def test_without_its_corrections_a_stored_plant_with_reverse_osmosis_is_as_released(monkeypatch):
    monkeypatch.setattr("plantsim.supply.heater.USUAL_SHARE", 1e-3)  # Staffell's curve is then no limit.
    monkeypatch.setattr("plantsim.supply.osmosis.unit.most_feed", lambda area: 1e9)
    for run in (run for run in RUNS if run["design"].startswith("pv-ro")):
        # No other test has this limit, so none shares the unit that is worked out here.
        keys = {"ro.salt": "nacl", "ro.max_salt_mg_l": 501}
        design = plantsim.load_design(STORED / "format-1" / f"{run['design']}.toml", keys)
        now = plantsim.simulate(design, year(run["weather"])).summary
        assert {name: now[name] for name in run["summary"]} == pytest.approx(
            run["summary"], rel=1e-6, abs=1e-6
        )
