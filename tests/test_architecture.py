import ast
import graphlib
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from plantsim.base.files import PACKAGE

MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
}


def test_no_module_imports_itself_through_others():
    """Imports inside functions, and those for type checks, count too."""
    graph = {name: set() for name in MODULES}
    for name, tree in MODULES.items():
        for node in (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)):
            inner = (f"{node.module}.{each.name}" for each in node.names)
            graph[name] |= {each if each in MODULES else node.module for each in inner}
    assert "plantsim.plants.kind" in graph["plantsim.plants.registry"]
    graphlib.TopologicalSorter(graph).prepare()


def test_one_class_name_means_one_thing():
    classes = (node for tree in MODULES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert [name for name, count in Counter(node.name for node in classes).items() if count > 1] == []


@pytest.mark.slow
def test_mypy_catches_a_misspelt_key_in_a_part(tmp_path):
    pytest.importorskip("mypy")
    shutil.copytree(PACKAGE, tmp_path / "plantsim")
    slips = {
        "supply/battery.py": ("design.battery.kwh", "design.battery.kwhs"),
        "heat/still/part.py": ("keys.basin_m2", "keys.basin_m"),
        "collectors/flat/point.py": ("design.loop.glycol", "design.lop.glycol"),
    }
    for name, (right, wrong) in slips.items():
        path = tmp_path / "plantsim" / name
        path.write_text(path.read_text(encoding="utf-8").replace(right, wrong, 1), encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--config-file", PACKAGE.parent / "pyproject.toml"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert all(f'has no attribute "{name}"' in said for name in ("kwhs", "basin_m", "lop")), said
