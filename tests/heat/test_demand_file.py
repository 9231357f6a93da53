"""One year of use, saved in many ways, is one profile."""

import numpy as np
import pandas as pd
import pytest
from support import shared_file

import plantsim

KEY = "demand.electricity_profile"


def use(times):
    """kW, by the date and the hour of standard time."""
    return (1 + times.hour % 7 * 0.5 + times.month * 0.25 + times.day % 3).to_numpy(float)


def times_of(year=2023, step="h"):
    return pd.date_range(str(year), str(year + 1), freq=step, inclusive="left")


EXPECTED = use(times_of())


def meter(year=2023, step="h", heading="Load (kW)", scale=1.0, stamps=lambda times: times):
    times = times_of(year, step)
    return pd.DataFrame({"Time": stamps(times), heading: scale * use(times)})


def madrid(times):
    return times.tz_localize("Etc/GMT-1").tz_convert("Europe/Madrid")


def csv(frame, encoding="utf-8", **options):
    return frame.to_csv(index=False, **options).encode(encoding)


FORMS = {
    "bare": lambda: csv(meter().iloc[:, 1:], header=False),
    "as SAM writes it": lambda: csv(meter(heading="Electric load (kW)").iloc[:, 1:]),
    "decimal commas": lambda: csv(meter().iloc[:, 1:], sep=";", decimal=","),
    "numbered hours": lambda: csv(meter(stamps=lambda times: np.arange(1, 8761))),
    "bare quarters": lambda: csv(meter(step="15min").iloc[:, 1:], header=False),
    "quarters in kWh": lambda: csv(meter(step="15min", heading="kWh", scale=0.25).iloc[:, 1:]),
    "a bare leap year": lambda: csv(meter(2024).iloc[:, 1:]),
    "stamped": lambda: csv(meter(), "utf-8-sig"),
    "stamped, no header": lambda: csv(meter(), header=False),
    "tabs in UTF-16": lambda: csv(meter(heading="Power [W]", scale=1000), "utf-16", sep="\t"),
    "European": lambda: csv(
        meter(heading="Énergie (kWh)"), "cp1252", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
    ),
    "quarters in kW": lambda: csv(meter(step="15min")),
    "ends of quarters": lambda: csv(
        meter(step="15min", heading="use_kwh", scale=0.25, stamps=lambda times: times + pd.Timedelta("15min"))
    ),
    "a leap year": lambda: csv(meter(2024)),
    "summer time": lambda: csv(meter(stamps=lambda times: madrid(times).tz_localize(None))),
    "summer time in quarters": lambda: csv(meter(step="15min", stamps=lambda t: madrid(t).tz_localize(None))),
    "offsets": lambda: csv(meter(stamps=madrid)),
    "newest first": lambda: csv(meter()[::-1]),
    "July to June": lambda: csv(pd.concat([meter(2022)[4344:], meter()[:4344]])),
    "two years": lambda: csv(pd.concat([meter(2022, scale=0.5), meter(scale=1.5)])),
    "under a title": lambda: b"Meter 12345\n\n" + csv(meter().assign(Volts=230)),
}


def demand_of(tmp_path, content, key=KEY, **more):
    (tmp_path / "use.csv").write_bytes(content)
    return plantsim.load_design("pv-module", {key: tmp_path / "use.csv", **more}).demand


@pytest.mark.parametrize("form", FORMS)
def test_a_year_is_the_same_however_it_was_saved(tmp_path, form):
    demand = demand_of(tmp_path, FORMS[form]())
    np.testing.assert_allclose(demand.electricity_profile, EXPECTED, rtol=1e-9)
    assert demand.electricity_kwh_day == pytest.approx(EXPECTED.sum() / 365)


REFUSED = {
    "Add its unit": lambda: csv(meter(step="15min", heading="value")),
    "only rise": lambda: csv(meter().assign(**{"Load (kW)": EXPECTED.cumsum()})),
    "row 2: the use is negative": lambda: csv(meter(scale=-1)),
    "which of the 2 columns": lambda: csv(meter(heading="A (kW)").assign(**{"B (kW)": 1.0})),
    "comes twice": lambda: csv(pd.concat([meter(), meter(scale=2)])),
    "lacks more than 10 %": lambda: csv(meter().drop(range(1000, 3000))),
    "could be 4 days": lambda: b"1\n2\n" * 48,
    "8759 values": lambda: csv(meter().iloc[1:, 1:]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_is_unclear_is_refused_with_its_cause(tmp_path, cause):
    with pytest.raises(plantsim.InputError, match=f"electricity_profile.*{cause}"):
        demand_of(tmp_path, REFUSED[cause]())


def test_a_gap_is_filled_with_a_warning(tmp_path, caplog):
    found = np.array(demand_of(tmp_path, csv(meter().drop([30, 31]))).electricity_profile)
    assert found[30] == pytest.approx(np.delete(EXPECTED[6::24], 1).mean())
    assert "2 hours have no reading" in caplog.text


def test_some_weeks_keep_their_dates_and_repeat(tmp_path, caplog):
    found = demand_of(tmp_path, csv(meter()[2400:2736])).electricity_profile
    np.testing.assert_allclose(found[2400:3072], np.tile(EXPECTED[2400:2736], 2))
    assert "14 days, which are repeated" in caplog.text


def test_a_day_of_quarters_with_their_times(tmp_path):
    day = meter(step="15min", stamps=lambda times: times.strftime("%H:%M"))[:96]
    np.testing.assert_allclose(demand_of(tmp_path, csv(day)).electricity_profile, EXPECTED[:24])


def test_a_daily_amount_that_is_given_scales_the_file(tmp_path):
    (tmp_path / "use.csv").write_bytes(FORMS["bare"]())
    design = plantsim.load_design("pv-module", {KEY: tmp_path / "use.csv", "demand.electricity_kwh_day": 10})
    load = plantsim.simulate(design, "miami").steps["load_kwh"]
    np.testing.assert_allclose(load, 3650 * EXPECTED / EXPECTED.sum())


@pytest.mark.parametrize("own", [True, False])
def test_days_of_litres_as_dhwcalc_writes_them(tmp_path, own):
    path = tmp_path / "draws.txt" if own else shared_file("cases/use/dhwcalc_hourly.txt")
    if own:
        path.write_text("".join(f"{ {7: 90, 12: 30, 19: 40}.get(hour % 24, 0):6}\n" for hour in range(72)))
    drawn = plantsim.simulate(plantsim.load_design("lcpv-new", {"demand.profile": path})).hourly[
        "hot_water_l"
    ]
    assert drawn.resample("D").sum().to_numpy() == pytest.approx(160)
    assert set(drawn[drawn > 0].index.hour) == {7, 12, 19}


def test_the_seasons_keep_the_years_totals():
    result = plantsim.simulate(plantsim.load_design("pv-ro", overlays="guesthouse"), "miami")
    daily = result.daily[["load_kwh", "hot_water_l", "water_need_l"]]
    assert list(daily.mean()) == pytest.approx([60, 2000, 1000])
    assert list(daily.iloc[200] / daily.iloc[10]) == pytest.approx([1.5 / 0.7] * 3)
