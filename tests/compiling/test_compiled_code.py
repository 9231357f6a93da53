"""Compiled code gets its arguments whole, is kept on disk, is never stale, and survives a bad cache."""

import ast
import ctypes
import os
import shutil
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from plantsim.base.files import PACKAGE
from plantsim.compiling import machine_code, tracing
from plantsim.compiling.jit import kernel

LAW = "from plantsim.compiling.marks import equation\n@equation\ndef law(x):\n    return {} * x\n"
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
from plantsim.compiling.jit import address_of, kernel
from plantsim.compiling.marks import call
from plantsim.physics.law import law
from plantsim.{}.part import part
@kernel
def step(address, records):
    if not call(address, (np.int64(records.ctypes.data),)):
        raise ValueError("below nought")
    return int(law(records[0].x))
def run(x):
    records = np.array([(x,)], [("x", "f8")])
    try:
        return step(address_of(part, records[0]), records)
    except ValueError as error:
        return error
print(run(10.0), run(-1.0))
"""


@pytest.fixture
def package(tmp_path):
    for folder in ("base", "compiling"):
        shutil.copytree(PACKAGE / folder, tmp_path / "plantsim" / folder)
    (tmp_path / "plantsim" / "__init__.py").touch()
    return tmp_path / "plantsim"


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)


def run(package, cache="cache", first=""):
    """What the package's kernel gives in a new process, and whether it compiled."""
    environment = os.environ | {"PLANTSIM_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", f"{first}\nimport plantsim.physics.step"]
    done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, text=True)
    assert done.stdout.endswith(" below nought\n"), done.stderr
    return int(done.stdout.split()[0]), "Compiling" in done.stderr


@pytest.mark.slow
def test_a_kernel_and_its_part_are_never_stale_and_survive_a_bad_cache(package):
    write(package / "physics" / "step.py", STEP.format("heat"))
    write(package / "heat" / "part.py", PART.format(1))
    write(package / "physics" / "law.py", LAW.format(2))
    assert [run(package), run(package)] == [(6, True), (6, False)]
    write(package / "physics" / "law.py", LAW.format(3))
    assert run(package) == (12, True)
    for path in (package.parent / "cache").rglob("*.nb[ci]"):
        path.write_bytes(path.read_bytes()[:-100])
    assert [run(package), run(package)] == [(12, True), (12, False)]
    assert run(package, "plantsim/__init__.py/unwritable") == (12, True)


@pytest.mark.slow
def test_a_part_outside_the_watched_folders_is_never_stale(package):
    write(package / "physics" / "step.py", STEP.format("elsewhere"))
    write(package / "physics" / "law.py", LAW.format(2))
    for added in (1, 2):
        write(package / "elsewhere" / "part.py", PART.format(added))
        assert run(package) == (4 + 2 * added, True)


@pytest.mark.slow
def test_a_source_that_changes_under_a_running_process_leaves_no_wrong_code(package):
    write(package / "physics" / "step.py", STEP.format("heat"))
    write(package / "heat" / "part.py", PART.format(1))
    edit = f"import plantsim.compiling.jit; open('plantsim/physics/law.py', 'w').write({LAW.format(3)!r})"
    for _ in range(2):  # with an empty cache, and then a full one
        write(package / "physics" / "law.py", LAW.format(2))
        assert run(package, first=edit) == (12, True)
        write(package / "physics" / "law.py", LAW.format(2))
        assert run(package)[0] == 6


@pytest.mark.slow
def test_kept_code_may_call_what_only_numba_has(package):
    write(package / "physics" / "step.py", STEP.format("heat"))
    write(package / "physics" / "law.py", LAW.format(2))
    write(package / "heat" / "part.py", PART.format("math.gamma(record.x - 6.0)"))
    assert [run(package), run(package)] == [(16, True), (16, False)]


def test_a_solver_is_assembled_once_for_its_sums(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(tmp_path))
    texts, assembled = [], machine_code.assembled
    monkeypatch.setattr(machine_code, "assembled", lambda text: texts.append(text) or assembled(text))

    def times(factor):
        def function(record):
            record.x[0] = factor * record.x[0]

        record = np.array([([7.0],)], [("x", "f8", 1)])
        code = tracing.compiled([function], [record.dtype])
        finished = np.zeros(1, np.int64)
        function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(code.addresses[0])
        function(record.ctypes.data, finished.ctypes.data)
        assert finished[0] == 1
        return record["x"].item(), len(texts)

    assert [times(2.0), times(3.0), times(2.0)] == [(14.0, 1), (21.0, 2), (14.0, 2)]


class Inner(NamedTuple):
    table: np.ndarray
    on: bool


class Outer(NamedTuple):
    scale: float
    inner: Inner
    offset: int


def weigh(outer, record, out):
    table = outer.inner.table
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            out[row] += outer.scale * table[row, column] * (column + 1) if outer.inner.on else -1.0
    record.total = out[0] + outer.offset
    return table.size - outer.offset


def test_a_kernel_gives_what_plain_python_does_for_arrays_of_any_layout():
    compiled, table = kernel(weigh), np.arange(24.0).reshape(4, 6) ** 2
    for view in (table, table.T, table[::-2, 1::2], table.astype(np.int32)):
        for on in (True, False):
            found = []
            for function in (compiled, weigh):
                records, out = np.rec.array(np.zeros(2, [("total", "f8")])), np.zeros(len(view))
                returned = function(Outer(0.5, Inner(view, on), 2**40), records[1], out)
                found.append((returned, records.tolist(), out.tolist()))
            assert found[0] == found[1]


def test_a_kernel_does_not_write_to_an_array_that_is_read_only():
    @kernel
    def fill(out):
        out[0] = 1.0

    fill(np.zeros(1))
    with pytest.raises(Exception, match="readonly"):
        fill(np.frombuffer(bytes(8)))


def test_with_numba_switched_off_the_command_says_what_to_do():
    command, environment = [sys.executable, "-m", "plantsim", "run"], os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "NUMBA_DISABLE_JIT is set" in done.stderr


def test_a_users_own_numba_code_keeps_its_cache_beside_it(tmp_path):
    (tmp_path / "own.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef twice(x):\n    return 2 * x\n"
    )
    code = "import plantsim; plantsim.simulate('pv-teg'); import own; own.twice(1)"
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert list(tmp_path.glob("__pycache__/own.twice*.nbi"))


# Each is in the manual of numba or llvmlite. A new one is added only after it has been found there.
DOCUMENTED = {
    "numba": "__version__ carray cfunc float64 int64 njit typeof types.CPointer void",
    "numba.extending": "intrinsic overload register_jitable",
    "llvmlite": "__version__",
    "llvmlite.ir": "DoubleType Function FunctionType IntType PointerType VoidType",
    "llvmlite.binding": """ObjectFileRef.from_data Target.from_triple create_mcjit_compiler parse_assembly
        get_host_cpu_features get_host_cpu_name get_process_triple initialize_native_asmprinter
        initialize_native_target""",
}


def test_only_documented_names_of_numba_and_llvmlite_are_used():
    used = set()
    for path in PACKAGE.rglob("*.py"):
        nodes, names = list(ast.walk(ast.parse(path.read_text(encoding="utf-8")))), {}
        for node in (node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names |= {each.asname or each.name: prefix + each.name for each in node.names}
        inner = {id(node.value) for node in nodes if isinstance(node, ast.Attribute)}
        for node in nodes:
            if isinstance(node, ast.Attribute | ast.Name) and id(node) not in inner:
                first, dot, rest = ast.unparse(node).partition("(")[0].partition(".")
                if names.get(first, "").startswith(("numba", "llvmlite")):
                    used.add(names[first] + dot + rest)
    assert used == {f"{module}.{name}" for module, names in DOCUMENTED.items() for name in names.split()}
