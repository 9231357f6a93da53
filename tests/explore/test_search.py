"""The search for the best sizes, without a browser."""

import pytest

import plantsim
from plantsim import InputError
from plantsim.explore.inputs import Inputs
from plantsim.explore.running import run
from plantsim.explore.search import Search, Stopped, at_best

# A house with no need for hot water, whose need for drinking water is not given
HOUSE = {"demand.electricity_kwh_day": 20, "costs.electricity_per_kwh": 0.4, "battery.kwh": 3}


def test_it_finds_what_size_finds_and_the_page_then_gives_those_figures(monkeypatch):
    monkeypatch.setattr("plantsim.explore.search.CHECK_DRAWS", 0)
    inputs = Inputs("pv-module", changes=HOUSE | {"array.panels": 2}).holding("battery.kwh", True)
    first = run(inputs).result
    search = Search(first, inputs.held, ["import_kwh<=3500"])
    found = search.find()
    sized = plantsim.size("pv-module", overrides=HOUSE, require=["import_kwh<=3500"]).results["pv-module"]
    assert found.design == sized.design
    assert (found.design.battery.kwh, found.design.array.panels > 2, search.share) == (3, True, 1)
    assert run(at_best(inputs, first.design, found.design)).result.summary == sized.summary


def test_a_search_ends_at_its_next_step_once_it_is_stopped():
    class Cancelled(Search):
        def _progress(self, done, total):
            super()._progress(done, total)
            if done:
                self.stop()

    search = Cancelled(run(Inputs("pv-module", changes=HOUSE)).result, ())
    with pytest.raises(Stopped):
        search.find()
    assert 0 < search.share < 0.5


@pytest.mark.parametrize(
    ("changes", "message"), [({}, "so enter one"), (HOUSE | {"weather.days": 9}, "so choose or upload one")]
)
def test_what_a_search_lacks_is_told_in_the_pages_terms(changes, message):
    with pytest.raises(InputError, match=message):
        Search(run(Inputs("pv-module", changes=changes)).result, ()).find()


def test_a_size_that_the_needs_give_is_held_until_it_is_released():
    inputs = Inputs("pv-ro").with_uploaded_needs({"site.toml": b"generator.kw = 8"})
    assert "generator.kw" in inputs.with_design("pvt-home").held
    assert "generator.kw" not in inputs.holding("generator.kw", False).held
