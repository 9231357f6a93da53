"""Logs of a concentrator and of a still. The logs are made from known keys, so these test the fit alone."""

import numpy as np
import pandas as pd
import pytest

import plantsim


def noisy(log, seed, *names):
    random = np.random.default_rng(seed)
    return log.assign(**{name: log[name] * random.normal(1, 0.01, len(log)) for name in names})


def concentrator_log(changes=None, name="lcpv-new"):
    """From operating points, which do not pass through the rig."""
    rows = []
    for at, (dni, air, inlet, flow) in enumerate(
        np.random.default_rng(5).uniform((300, 10, 20, 500), (1000, 40, 60, 1200), (60, 4))
    ):
        design = plantsim.load_design(name, {**(changes or {}), "loop.flow_l_h": flow})
        found = plantsim.point(design, irradiance=dni, temp_air=air, inlet=inlet)
        given = {"time_s": 600 * at, "dni": dni, "temp_air": air, "inlet_temp_c": inlet, "flow_l_h": flow}
        rows.append(given | {name: found[name] for name in ("outlet_temp_c", "electricity_w")})
    return pd.DataFrame(rows)


def still_log(design, days=4):
    """From a run of the whole plant."""
    weather = plantsim.read_weather("miami", start="05-01", days=days)
    steps = plantsim.simulate(design, weather).steps
    log = weather.data[["ghi", "temp_air", "wind_speed"]].join(steps[["basin_temp_c", "distillate_l"]])
    log["glass_temp_c"] = steps["still_glass_temp_c"]
    if "still_heat_kwh" in steps and design.kind != "still":
        log["heat_w"] = 1000 * steps["still_heat_kwh"]
    return log.rename_axis("time")


def test_a_concentrators_replay_is_its_operating_points():
    keys = {"array.cell_absorptance": 0.9, "receiver.wall_thickness_m": 0.002, "receiver.bond_m2k_w": 1e-4}
    scored = plantsim.replay(plantsim.load_design("lcpv-new", keys), concentrator_log(keys))
    assert scored["electricity_rmse_w"] < 0.01 and abs(scored["heat_error_fraction"]) < 1e-3


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_calibration_recovers_the_absorptance(seed):
    log = concentrator_log({"array.cell_absorptance": 0.88})
    log = noisy(log, seed, "dni", "flow_l_h", "outlet_temp_c", "electricity_w")
    found = plantsim.calibrate("lcpv-new", log, "array.cell_absorptance")
    assert found["array.cell_absorptance"] == pytest.approx(0.88, rel=0.02)
    assert found["test_heat_rmse_w"] < found["test_before_heat_rmse_w"] / 2


def test_a_plants_log_gives_the_run_with_its_slant_shade_and_spectrum():
    design = plantsim.load_design("lcpv-still", {"array.tracking": "north-south", "array.ground_cover": 0.5})
    weather = plantsim.read_weather("miami", start="03-10", days=1)
    run = plantsim.simulate(design, weather).steps
    sunny = run.index[run["pump_hours"] > 0.999]
    points = [plantsim.point(design, weather=weather, at=time) for time in sunny]
    log = weather.data.loc[sunny, ["dni", "temp_air"]].rename_axis("time")
    log["inlet_temp_c"] = [each["inlet_temp_c"] for each in points]
    log["flow_kg_s"] = [5 * each["row_flow_kg_s"] for each in points]
    log["electricity_w"] = 1000 * run["electricity_kwh"]
    assert (
        abs(plantsim.replay(design, log, site=weather.site, array=True)["electricity_error_fraction"]) < 0.003
    )
    assert plantsim.replay(design, log, site=weather.site)["electricity_error_fraction"] > 0.02  # no shade
    with pytest.raises(plantsim.InputError, match="one axis needs the beam's slant"):
        plantsim.replay(design, log)


def test_a_concentrators_log_needs_its_beam_and_its_pressure():
    log = concentrator_log()
    with pytest.raises(plantsim.InputError, match="0 columns named dni"):
        plantsim.replay("lcpv-new", log.rename(columns={"dni": "poa_global"}))
    with pytest.raises(plantsim.InputError, match="pressure_kpa"):
        plantsim.replay("lcpv-new", log.assign(inlet_temp_c=120))
    assert (
        "check array.rows"
        in plantsim.replay(plantsim.load_design("lcpv-new", {"array.rows": 1}), log)["warnings"][0]
    )


@pytest.mark.parametrize("name", ["solar-still", "lcpv-old", "lcpv-still"])
@pytest.mark.parametrize("truth", [0.7, 1.3])
def test_calibration_recovers_the_stills_mass_transfer(name, truth):
    log = still_log(plantsim.load_design(name, {"still.mass_transfer_factor": truth}))
    log = noisy(log, 4, "ghi", "basin_temp_c", "glass_temp_c", "distillate_l")
    found = plantsim.calibrate(name, log, "still.mass_transfer_factor")
    assert found["still.mass_transfer_factor"] == pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize(
    "form",
    [
        lambda litres: {"distillate_l": litres},
        lambda litres: {"Distillate (mL)": 1000 * litres},
        lambda litres: {"Distillate rate (g/min)": 1000 * litres / 60},
        lambda litres: {"Cumulative yield (kg)": litres.cumsum() - litres},
        lambda litres: {"distillate_l": litres.cumsum() - litres},
        lambda litres: {"distillate_total_l": litres.groupby(litres.index.date).cumsum() - litres},
    ],
    ids=["amounts", "mL", "a rate", "a total", "a total that is not named so", "a jar that is emptied"],
)
def test_the_distillate_is_read_in_any_form(form):
    log = still_log(plantsim.load_design("solar-still"))
    scored = plantsim.replay(
        "solar-still", log.drop(columns="distillate_l").assign(**form(log["distillate_l"])), stamps="start"
    )
    assert scored["measured_distillate_l"] == pytest.approx(log["distillate_l"].sum(), rel=0.015)
    assert abs(scored["distillate_error_fraction"]) < 0.015 and scored["distillate_rmse_l_h"] < 0.05


def test_times_of_day_need_no_date_and_pass_midnight():
    log = still_log(plantsim.load_design("solar-still"), days=2)
    dated = plantsim.replay("solar-still", log)
    for form in ("%H:%M", "%I:%M %p"):
        bare = log.set_axis(log.index.strftime(form).rename("Time"))
        assert plantsim.replay("solar-still", bare)["distillate_l"] == pytest.approx(dated["distillate_l"])


def test_after_a_pause_the_still_starts_from_what_was_measured():
    log = still_log(plantsim.load_design("solar-still"))
    scored = plantsim.replay("solar-still", pd.concat([log.iloc[:30], log.iloc[70:]]))
    assert scored["basin_temp_rmse_k"] < 0.5 and "pauses 1 time" in scored["warnings"][0]


@pytest.mark.parametrize(
    ("name", "without", "options", "message"),
    [
        ("solar-still", ["ghi"], {}, "0 columns named ghi"),
        ("lcpv-new", [], {}, "0 columns named heat_w"),
        ("lcpv-md", [], {}, "has no still"),
        ("solar-still", ["basin_temp_c", "glass_temp_c", "distillate_l"], {}, "no measured output"),
        ("solar-still", [], {"part": "md"}, "Use still"),
    ],
)
def test_a_stills_log_that_cannot_be_used_is_refused(name, without, options, message):
    log = still_log(plantsim.load_design("solar-still"), days=1).drop(columns=without)
    with pytest.raises(plantsim.InputError, match=message):
        plantsim.replay(name, log, **options)


def test_a_stills_replay_and_fit_have_reports(tmp_path):
    log = still_log(plantsim.load_design("solar-still", {"still.sun_fraction": 0.6}))
    plantsim.save(plantsim.replay("solar-still", log), tmp_path / "replay")
    plantsim.save(plantsim.calibrate("solar-still", log, "still.sun_fraction"), tmp_path / "fit")
    for folder in ("replay", "fit"):
        page = (tmp_path / folder / "report.html").read_text(encoding="utf-8")
        assert "basin temperature" in page and "Passive still" in page and "Heated still" not in page
    assert plantsim.load_design(tmp_path / "fit" / "design.toml").still.sun_fraction == pytest.approx(
        0.6, rel=0.01
    )
