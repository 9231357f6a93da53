import pickle

import pandas as pd
import pytest

import plantsim


@pytest.fixture(scope="module")
def quarter_hours():
    data = plantsim.read_weather("thesis").data
    index = pd.date_range(data.index[0], periods=4 * len(data), freq="15min")
    return plantsim.simulate("lcpv-new", plantsim.Weather(data.reindex(index, method="ffill")))


@pytest.mark.parametrize(
    ("table", "rule"), [("hourly", "h"), ("daily", "D"), ("monthly", "MS"), ("yearly", "YS")]
)
def test_tables_combine_steps_as_pandas_would(quarter_hours, table, rule):
    ours, grouped = getattr(quarter_hours, table), quarter_hours.steps.resample(rule)
    assert ours.index.name == "time"
    assert str(ours.index[0]).endswith("-07:00")
    assert list(ours.index) == list(grouped.sum().index)
    for name, how in {
        "distillate_l": "sum",
        "hours": "sum",
        "tank_temp_c": "mean",
        "cell_temp_max_c": "max",
    }.items():
        assert list(ours[name]) == pytest.approx(list(grouped[name].agg(how)))
    efficiency = (grouped["electricity_kwh"].sum() / grouped["cell_light_kwh"].sum()).fillna(0)
    assert list(ours["cell_efficiency"]) == pytest.approx(list(efficiency))


def test_the_summary_is_the_whole_period_and_survives_edits_to_a_table():
    result = plantsim.simulate()
    result.steps["electricity_kwh"] *= 0
    assert result.monthly.iloc[0].to_dict() == pytest.approx(
        {name: result.summary[name] for name in result.monthly}
    )
    assert pickle.loads(pickle.dumps(result)).summary == result.summary


def test_weather_edited_in_place_is_what_is_run():
    weather = plantsim.read_weather("thesis")
    before = plantsim.simulate("lcpv-new", weather).summary["incident_kwh"]
    weather.data["dni"] *= 0.5
    assert plantsim.simulate("lcpv-new", weather).summary["incident_kwh"] == pytest.approx(before / 2)


def test_a_users_own_columns_in_the_weather_change_nothing():
    weather = plantsim.read_weather("thesis")
    before = plantsim.simulate("lcpv-new", weather).summary
    weather.data.insert(0, "label", "a day")
    weather.data["sunny"] = weather.data["dni"] > 500
    assert plantsim.simulate("lcpv-new", weather).summary == before


def test_jupyter_shows_users_text_as_text():
    design = plantsim.load_design("lcpv-new", {"name": "<script>x</script>"})
    for thing in (plantsim.simulate(design), plantsim.point(design), plantsim.compare([design, design])):
        assert "&lt;script&gt;" in thing._repr_html_()
        assert "<script>" not in thing._repr_html_()


def test_a_saved_design_names_the_weather_that_it_ran_on(tmp_path):
    days = plantsim.read_weather("miami", temp_air=30).period("12-30", 4).period("01-01", 2)
    result = plantsim.simulate("lcpv-new", days)
    plantsim.save(result, tmp_path)
    assert plantsim.simulate(tmp_path / "design.toml").summary == result.summary
    plantsim.save(plantsim.simulate("lcpv-new", days.whole.period("03-01", 1)), tmp_path)
    assert plantsim.load_design(tmp_path).weather.source == ("miami",)
