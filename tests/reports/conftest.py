import functools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import SITE, station

import plantsim
from plantsim.studies.daily.extending import extended
from plantsim.studies.daily.metering import Meters
from plantsim.studies.daily.record import Record
from plantsim.tables.readings import Choices
from plantsim.validation.check import Check, Checks

PHOENIX = plantsim.Site(33.45, -111.98, -7)


def made_weather(days=2, minutes=60, start="2001-06-01", site=PHOENIX, name="made", sun=900.0):
    """Sine-shaped days with cloud that differs from day to day."""
    index = pd.date_range(start, periods=round(days * 1440 / minutes), freq=f"{minutes}min")
    hour = (index.hour + (index.minute + minutes / 2) / 60).to_numpy()
    light = np.maximum(np.sin((hour - 6.5) / 12 * np.pi), 0) * (0.8 + 0.2 * np.cos(index.day.to_numpy()))
    light *= 1 - 0.02 * (index.year.to_numpy() % 4)
    columns = {"dni": sun * light, "ghi": sun * light, "dhi": 0.1 * sun * light, "temp_air": 20 + 10 * light}
    return plantsim.Weather(pd.DataFrame(columns, index), site, name)


def checks_table(*checks):
    table = pd.DataFrame([check.as_row() for check in checks])
    table.attrs["checks"] = Checks(checks)
    return table


def _validation():
    hours = [
        Check("rig", f"heat, hour {h}", 5.0 + h, 5.0 + h + h / 100, 0.035, "kWh", "", "heat", f"hour {h}")
        for h in range(5)
    ]
    return checks_table(
        *hours,
        Check("rig", "photon flux", 7.5e22, 7.501e22, 3.7e20, "1/m²s"),
        Check("rig", "water, 1 effect", 900.0, 200.0, None, "L", "The claim breaks the first law."),
        Check("rig", "water, 2 effects", 900.0, 350.0, None, "L", "The claim breaks the first law."),
    )


def _replay():
    time = np.arange(0, 7200, 120.0)
    log = {"time_s": time, "poa_global": 800.0, "poa_diffuse": 100.0, "aoi": 20.0, "temp_air": 20.0}
    log |= {"inlet_temp_c": 25.0, "flow_kg_s": 0.03, "heat_w": 500 + time / 100}
    return plantsim.replay("pvt-datasheet", pd.DataFrame(log))


MAKERS = {
    "run": lambda: plantsim.simulate("lcpv-new"),
    "year": lambda: plantsim.simulate("lcpv-new", "miami"),
    "years": lambda: plantsim.simulate("pv-module", made_weather(1461, start="2001-01-01")),
    "dark": lambda: plantsim.simulate("pv-module", made_weather(1, sun=0.0)),
    "panel": lambda: plantsim.simulate("pvt-example"),
    "hybrid": lambda: plantsim.simulate("pv-teg"),
    "comparison": plantsim.compare,
    "kinds": lambda: plantsim.compare(["pvt-home", "lcpv-new", "pv-module"], made_weather(40)),
    "point": lambda: plantsim.point("lcpv-new"),
    "diode": lambda: plantsim.point("pv-module"),
    "replay": _replay,
    "sweep": lambda: plantsim.sweep(
        "lcpv-new",
        None,
        {"still.wall_flow_l_h": [0, 50.5, 100], "still.effects": [1, 2, -1]},
        pareto=("net_electricity_kwh", "distillate_l"),
    ),
    "grid": lambda: plantsim.sweep(
        "pv-teg", None, {"cell.concentration": range(10, 19), "teg.pairs": range(8, 17)}, point=True
    ),
    "optimum": lambda: plantsim.optimize(
        "lcpv-new",
        None,
        {"still.effects": (1, 5)},
        maximize="distillate_l",
        require=["cell_efficiency>=0.327"],
    ),
    "validation": _validation,
    "weather": lambda: made_weather(40, minutes=30),
    "bare weather": lambda: plantsim.Weather(made_weather(1).data[["dni"]].tz_localize(None)),
}


def _record(dead=0, last_sun=1.0):
    """Three weeks of a solar heater, whose pump is off for the last `dead` days."""
    weather = station(days=21)
    weather.loc[weather.index[-24:], ["dni", "ghi", "dhi"]] *= last_sun
    with tempfile.TemporaryDirectory() as folder:
        source, meter = Path(folder, "station.csv"), Path(folder, "meter.csv")
        weather.to_csv(source)
        design = plantsim.load_design("solar-heater", {"weather.source": str(source), "weather.site": SITE})
        heat = plantsim.simulate(design).daily["heat_collected_kwh"].tz_localize(None)
        heat.where(np.arange(21) < 21 - dead, 0.0).rename("heat_kwh").to_csv(meter)
        return extended(Record(), design, warm_up=2, meters=Meters(meter, None, Choices()))


_CLINIC = {
    "array.panels": 40,
    "battery.kwh": 20,
    "generator.kw": 5,
    "ro.elements": 1,
    "demand.water_l_day": 1500,
}
# Answers for a site, which take longer to make.
FOR_A_SITE = {
    "guesthouse": lambda: plantsim.simulate(plantsim.load_design("pv-ro", overlays="guesthouse"), "miami"),
    "clinic": lambda: plantsim.simulate(
        plantsim.load_design("pv-ro", _CLINIC, overlays=["clinic", "diesel"]), "greensboro", draws=12
    ),
    "sized": lambda: plantsim.size("pv-ro", "miami", overlays="guesthouse", effort=0.05, draws=12),
    "two sites": lambda: plantsim.compare(
        ["lcpv-old", "lcpv-new"], [plantsim.read_weather(each) for each in ("miami", "greensboro")], draws=12
    ),
    "stopped": lambda: _record(dead=5),
    "dull day": lambda: _record(last_sun=0.2),
}


@pytest.fixture(scope="session")
def every_name():
    return list(MAKERS)


@pytest.fixture(scope="session")
def made():
    """One of each thing that can be reported on, by name. Each is made once."""
    return functools.cache(lambda name: (MAKERS | FOR_A_SITE)[name]())


@pytest.fixture(params=MAKERS)
def name(request):
    return request.param


@pytest.fixture(scope="session")
def saved(made, tmp_path_factory):
    """The folder that a thing was saved to."""

    @functools.cache
    def folder_of(name):
        folder = tmp_path_factory.mktemp("saved")
        plantsim.save(made(name), folder)
        return folder

    return folder_of


@pytest.fixture(scope="session", name="made_weather")
def _made_weather():
    return made_weather


@pytest.fixture(scope="session", name="checks_table")
def _checks_table():
    return checks_table
