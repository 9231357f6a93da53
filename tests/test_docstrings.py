"""`help()` is enough for every public function."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import plantsim

FUNCTIONS = [
    pytest.param(function, id=f"{module.__name__}.{name}")
    for module in (plantsim, plantsim.figures)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name))
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_it_names_its_parameters_and_its_result(function):
    text = inspect.getdoc(function)
    named = [name for names in re.findall(r"(?m)^(\w+(?:, \w+)*): ", text) for name in names.split(", ")]
    assert sorted(named) == sorted(inspect.signature(function).parameters)
    assert "\nReturns " in text and f"{function.__name__}(" in text.partition(">>> ")[2]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.slow
def test_its_example_runs(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    times = pd.date_range("2023-06-01", periods=4 * 144, freq="10min", name="time")
    light = 900 * np.sin(np.pi * (times.hour + times.minute / 60 - 6) / 12).to_numpy().clip(0)
    log = {"poa_global": light, "temp_air": 25, "inlet_temp_c": 30, "flow_kg_s": 0.04, "heat_w": 1.3 * light}
    pd.DataFrame(log, times).to_csv("log.csv")
    example = doctest.DocTestParser().get_doctest(function.__doc__, {"plantsim": plantsim}, "", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
    plt.close("all")
