"""Compiled code is kept on disk: it is used again, is never stale, and survives a bad cache."""

import ctypes
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import plantsim
from plantsim.base import jit, tracing
from plantsim.base.cache import cache_folder
from plantsim.base.files import PACKAGE

LAW = "from plantsim.base.jit import equation\n@equation\ndef law(x):\n    return {} * x\n"
PART = """
import math
from plantsim.physics.law import law
def part(record):
    if record.x < 0.0:
        raise ValueError("below nought")
    record.x = law(math.log10(record.x)) + {}
"""
STEP = """
import numpy as np
from plantsim.base.jit import address_of, call, kernel
from plantsim.physics.law import law
from plantsim.{}.part import part
@kernel
def step(address, record):
    call(address, (record,))
    return law(record.x)
def run(x):
    record = np.array([(x,)], [("x", "f8")])[0]
    try:
        return step(address_of(part, record), record)
    except ValueError as error:
        return error
print(run(10.0), run(-1.0))
"""


@pytest.fixture
def package(tmp_path):
    shutil.copytree(PACKAGE / "base", tmp_path / "plantsim" / "base")
    (tmp_path / "plantsim" / "__init__.py").touch()
    return tmp_path / "plantsim"


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)


def run(package, cache="cache"):
    """What the package's kernel gives in a new process, and whether it compiled."""
    environment = os.environ | {"PLANTSIM_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", "import plantsim.physics.step"]
    done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, text=True)
    assert done.stdout.endswith(" below nought\n"), done.stderr
    return float(done.stdout.split()[0]), "Compiling" in done.stderr


@pytest.mark.slow
def test_a_kernel_and_its_part_are_never_stale_and_survive_a_bad_cache(package):
    write(package / "physics" / "step.py", STEP.format("heat"))
    write(package / "heat" / "part.py", PART.format(1))
    write(package / "physics" / "law.py", LAW.format(2))
    assert [run(package), run(package)] == [(6, True), (6, False)]
    write(package / "physics" / "law.py", LAW.format(3))
    assert run(package) == (12, True)
    for pattern in ("kernels/**/*.nbc", "parts/*.npz"):
        for path in (package.parent / "cache").glob(pattern):
            path.write_bytes(path.read_bytes()[:100])
        assert [run(package), run(package)] == [(12, True), (12, False)]
    assert run(package, "plantsim/__init__.py/unwritable") == (12, True)


@pytest.mark.slow
def test_a_part_outside_the_watched_folders_is_never_stale(package):
    write(package / "physics" / "step.py", STEP.format("elsewhere"))
    write(package / "physics" / "law.py", LAW.format(2))
    for added in (1, 2):
        write(package / "elsewhere" / "part.py", PART.format(added))
        assert run(package) == (4 + 2 * added, True)


def test_a_solver_is_assembled_once_for_its_sums(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(tmp_path))
    texts, assembled = [], tracing.assembled
    monkeypatch.setattr(tracing, "assembled", lambda text: texts.append(text) or assembled(text))

    def times(factor):
        def function(record):
            record.x[0] = factor * record.x[0]

        record = np.array([([7.0],)], [("x", "f8", 1)])
        code = tracing.compiled([function], [record.dtype])
        ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3)(code.addresses[0])(0, 0, record.ctypes.data)
        return record["x"].item(), len(texts)

    assert [times(2.0), times(3.0), times(2.0)] == [(14.0, 1), (21.0, 2), (14.0, 2)]


@pytest.mark.skipif(cache_folder() is None, reason="the cache folder cannot be written")
def test_no_kept_code_calls_numbas_runtime():
    """It is not started when the code is loaded, so such a call would end the second run, not the first."""
    for name in ("lcpv-new", "pv-ro", "pv-module", "pv-teg"):
        plantsim.simulate(name)
    kernels = [path.read_bytes() for path in cache_folder("kernels").glob(f"{jit.FINGERPRINT}*/**/*.nbc")]
    parts = [path.read_bytes() for path in cache_folder("parts").glob("*.npz")]
    assert len(kernels) >= 4
    assert all(b"PyErr_" in code for code in kernels)  # The names that it calls can be read.
    assert any(b"evaluate" in code for code in parts)
    assert not any(b"\0NRT_" in code for code in kernels + parts)
