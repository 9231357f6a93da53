import itertools
from types import SimpleNamespace

import matplotlib
import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.figure import Figure

import plantsim
from plantsim import figures
from plantsim.designs.built_in import built_in_designs
from plantsim.reports.blocks import Chart, Charts
from plantsim.reports.drawing.energy_flow import sankey_height
from plantsim.reports.drawing.flow_layout import Arrow, arrows_of, place, staged
from plantsim.reports.drawing.maps import sunrise_and_sunset
from plantsim.reports.drawing.output import figure_of, house_style
from plantsim.reports.drawing.plant import sketch_height
from plantsim.reports.subjects import subject_of

CALLS = {
    "convergence": lambda made: [made("optimum")],
    "curve": lambda made: [made("diode")],
    "hour_map": lambda made: [made("year")],
    "hourly": lambda made: [made("comparison")],
    "pareto": lambda made: [made("sweep")],
    "sankey": lambda made: [made("run")],
    "sketch": lambda made: [made("run").design],
    "sweep": lambda made: [made("sweep")],
    "totals": lambda made: [made("year")],
    "validation": lambda made: [made("validation"), "rig", "heat"],
}


@pytest.fixture
def ax():
    return Figure().add_subplot()


def faults(chart, wide):
    """Labels that overlap or leave the figure, as it is drawn for a report."""
    with house_style():
        figure = figure_of(chart, wide)
        figure.draw_without_rendering()
        texts = []
        for ax in figure.axes:
            texts += [*ax.texts, *(ax.get_legend().get_texts() if ax.get_legend() else ())]
            for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
                low, high = sorted(axis.get_view_interval())
                ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
                texts += [axis.label, *(label for at, label in ticks if low <= at <= high)]
        boxes = [
            (text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts if text.get_text()
        ]
    page = figure.bbox.padded(1)
    outside = [text for text, box in boxes if not (page.contains(*box.min) and page.contains(*box.max))]
    return outside + [(a, b) for (a, one), (b, two) in itertools.combinations(boxes, 2) if one.overlaps(two)]


def test_a_collision_is_noticed():
    assert faults(Chart("", lambda ax: (ax.text(0.5, 0.5, "one"), ax.text(0.52, 0.5, "two"))), False) == [
        ("one", "two")
    ]


def test_sites_keep_their_own_curves_when_keys_are_folded(made_weather, ax):
    weathers = [made_weather(1, name="sunny"), made_weather(1, name="dull", sun=300.0)]
    vary = {"array.tilt_deg": [0, 20, 40, 60, 80], "array.azimuth_deg": [90, 150, 180, 270]}
    table = plantsim.sweep("pv-module", weathers, vary)
    dull = figures.sweep(table, "electricity_kwh", ax=ax).lines[1]
    assert dull.get_label() == "dull" and "over array azimuth" in " ".join(ax.get_ylabel().split())
    best = table[table["weather"] == "dull"].groupby("array.tilt_deg")["electricity_kwh"].max()
    np.testing.assert_allclose(dull.get_ydata(), best)


def test_the_public_figures_are_these():
    assert figures.__all__ == list(CALLS)


@pytest.mark.parametrize("function", CALLS)
def test_a_figure_uses_the_axes_given_or_makes_one_and_sets_nothing_global(made, function, ax):
    draw, arguments = getattr(figures, function), CALLS[function](made)
    before = (matplotlib.get_backend(), matplotlib.rcParams.copy(), pyplot.get_fignums())
    assert draw(*arguments, ax=ax) is ax and ax.has_data()
    own = draw(*arguments)
    assert pyplot.gcf() is own.figure
    pyplot.close(own.figure)
    assert (matplotlib.get_backend(), matplotlib.rcParams, pyplot.get_fignums()) == before


def test_no_labels_of_a_report_collide(made, name):
    page = subject_of(made(name)).report(made(name))
    groups = [block for block in page.blocks if isinstance(block, Charts)]
    drawn = [(chart, wide) for group in groups for chart, full in group.widths() for wide in {False, full}]
    assert drawn
    assert {chart.title: found for chart, wide in drawn if (found := faults(chart, wide))} == {}


@pytest.mark.parametrize("name", ["guesthouse", "clinic"])
def test_a_sankey_that_goes_on_to_the_load_is_clear(made, name):
    chart = Chart("", lambda ax: figures.sankey(made(name), ax=ax), sankey_height(made(name)), True)
    assert [faults(chart, wide) for wide in (False, True)] == [[], []]


@pytest.mark.parametrize("design", built_in_designs())
def test_every_built_in_design_has_a_clear_sketch_and_sankey(design, made_weather):
    result = plantsim.simulate(design, made_weather())
    charts = [
        Chart("", lambda ax: figures.sketch(result.design, ax=ax), sketch_height(result.design), True),
        Chart("", lambda ax: figures.sankey(result, ax=ax), sankey_height(result), True),
    ]
    assert [faults(chart, wide) for chart in charts for wide in (False, True)] == [[]] * 4


SIZES = st.sampled_from([0.0, 1e-12, 0.02, 1.0, 7.0, 30.0, -0.02, -5.0])


@settings(max_examples=25)
@given(data=st.data(), name=st.sampled_from(["run", "panel", "hybrid"]))
def test_sankey_labels_stay_clear_with_tiny_zero_and_negative_flows(made, data, name):
    real = made(name)
    summary = {flow.column: data.draw(SIZES) for flow in real.flows}
    result = SimpleNamespace(
        design=real.design, flows=real.flows, quantities=real.quantities, summary=summary
    )
    chart = Chart("", lambda ax: figures.sankey(result, ax=ax), sankey_height(result), True)
    assert faults(chart, False) == []


def test_sankey_turns_a_negative_flow_round_and_keeps_widths_in_proportion():
    flows = [Arrow("Sun", "Tank", 6, "a"), Arrow("Tank", "Use", 10, "b"), Arrow("Tank", "Store", -4, "c")]
    stages = staged(arrows_of(flows))
    scale = place(stages, 200, lambda node: 20, 5)
    assert [{node.name: node.size for node in stage} for stage in stages] == [
        {"Sun": 6, "Store": 4},
        {"Tank": 10},
        {"Use": 10},
    ]
    tank = stages[1][0]
    assert sorted(ribbon.end - tank.top for ribbon in tank.before) == pytest.approx(
        [0, stages[0][0].size * scale]
    )


def test_sankey_figures_are_the_summarys(made, ax):
    summary, texts = (
        made("year").summary,
        [text.get_text() for text in figures.sankey(made("year"), ax=ax).texts],
    )
    values = dict(zip(texts[::2], texts[1::2], strict=True))
    assert values["Sunlight"].startswith(f"{summary['incident_kwh']:,.0f}")
    share = 100 * summary["electricity_kwh"] / summary["incident_kwh"]
    assert values["DC electricity"] == f"{summary['electricity_kwh']:,.0f} kWh, {share:.1f} %"


def test_hourly_efficiency_is_in_per_cent_and_absent_at_night(made, ax):
    hourly = made("run").hourly
    drawn = figures.hourly(made("run"), "cell_efficiency", ax=ax).lines[0].get_ydata()
    np.testing.assert_allclose(drawn, (100 * hourly["cell_efficiency"]).where(hourly["cell_light_kwh"] > 0))
    assert ax.get_ylabel() == "Cell efficiency (%)"


def test_the_mean_day_adds_up_to_the_total(made, ax):
    drawn = figures.hourly(made("year"), "distillate_l", mean_day=True, ax=ax).lines[0].get_ydata()
    assert 365 * np.sum(drawn) == pytest.approx(made("year").summary["distillate_l"])


def test_bars_are_the_monthly_table(made, ax):
    figures.totals(made("year"), per_m2=True, ax=ax)
    expected = made("year").monthly["electricity_kwh"] / made("year").design.aperture_m2
    np.testing.assert_allclose([bar.get_height() for bar in ax.patches], expected)
    assert "(kWh/m² per month)" in ax.get_ylabel()


def test_a_heat_map_has_each_design_in_its_place(made, ax):
    table = made("grid")
    figures.sweep(table, "electricity_w", ax=ax)
    assert ax.get_xlabel() == "Cell concentration (suns)"
    expected = table.pivot(index="teg.pairs", columns="cell.concentration", values="electricity_w")
    np.testing.assert_allclose(ax.collections[0].get_array(), expected)


def test_a_map_puts_each_row_at_its_own_time(made_weather, ax):
    weather = made_weather(3, start="2001-06-01 05:30")
    image = figures.hour_map(weather, "dni", ax=ax).images[0]
    assert image.get_extent()[2:] == [0.5, 24.5]
    assert image.get_array()[11, 1] == weather.data["dni"]["2001-06-02 11:30"]
    assert image.get_array().mask[:5, 0].all()


@pytest.mark.parametrize("site", [plantsim.Site(33.45, -111.98, -7), plantsim.Site(-33.9, 151.2, 10)])
def test_sunrise_and_sunset_agree_with_pvlib(site):
    days = pd.date_range("2001-01-01 12:00", periods=365, tz=f"Etc/GMT{-site.utc_offset:+.0f}")
    theirs = pvlib.solarposition.sun_rise_set_transit_spa(days, site.latitude, site.longitude)
    for ours, event in zip(
        sunrise_and_sunset(site, pd.Timestamp("2001-01-01"), 365), ("sunrise", "sunset"), strict=True
    ):
        # Ours is the sun's centre and pvlib's its upper edge: up to two minutes apart here.
        np.testing.assert_allclose(ours, theirs[event].dt.hour + theirs[event].dt.minute / 60, atol=4 / 60)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda made: figures.hourly(made("run"), "electricty_kwh"), "Did you mean 'electricity_kwh'"),
        (lambda made: figures.hourly(made("run"), ["electricity_kwh", "tank_temp_c"]), "one unit"),
        (lambda made: figures.hourly(made("point")), "run or a comparison"),
        (lambda made: figures.totals(made("run"), by="week"), '"day", "month" or "year"'),
        (lambda made: figures.pareto(made("grid")), "no Pareto front"),
        (lambda made: figures.sweep(made("run").daily), "not the table of a sweep"),
        (lambda made: figures.curve(made("point"), 3), "no curve 3"),
        (lambda made: figures.validation(made("validation"), "rig", "cold"), "'rig', 'heat'"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(made, call, message):
    with pytest.raises(plantsim.InputError, match=message):
        call(made)


def test_a_difference_is_drawn_only_from_a_baseline_that_has_the_product(made_weather):
    comparison = plantsim.compare(["pv-ro", "lcpv-old"], made_weather())
    blocks = subject_of(comparison).report(comparison).blocks
    charts = {chart.stem: chart for block in blocks if isinstance(block, Charts) for chart in block.charts}
    assert {"distillate_l", "electricity_kwh"} <= set(charts) and "distillate_l-difference" not in charts
    ax = charts["water_made_l-difference"].draw(ax=Figure().add_subplot())
    old, new = (result.daily["water_made_l"] for result in comparison.results.values())
    np.testing.assert_allclose([bar.get_height() for bar in ax.patches], new - old)
