import os

import numpy as np
import pytest

from plantsim.base.errors import InputError
from plantsim.base.files import write_files
from plantsim.base.stored_arrays import stored_arrays


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_midway_leaves_the_old_files_whole(tmp_path, monkeypatch, fault, raised):
    old = {"a": "old", "b": "old", "mine": "kept"}
    write_files(tmp_path, old)
    outcomes = iter([None, fault])

    def second_fails(_):
        if (outcome := next(outcomes)) is not None:
            raise outcome

    monkeypatch.setattr(os, "fsync", second_fails)
    with pytest.raises(raised):
        write_files(tmp_path, {"a": "new", "b": "new"})
    assert contents(tmp_path) == old


def test_a_folder_in_the_way_is_named_and_nothing_changes(tmp_path):
    write_files(tmp_path, {"a": "old"})
    (tmp_path / "b").mkdir()
    with pytest.raises(InputError, match="b: it is a folder"):
        write_files(tmp_path, {"a": "new", "b": "new"})
    assert contents(tmp_path) == {"a": "old"}


def test_tables_are_made_once_and_again_if_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(tmp_path))
    made = []

    def load():
        return stored_arrays("x", 1, lambda: made.append(1) or (np.arange(500.0),))[0]

    assert load().sum() == load().sum() == 124750
    assert len(made) == 1
    path = tmp_path / "tables" / "x.npz"
    whole = path.read_bytes()
    for count, damaged in enumerate((b"", whole[:2000], whole[:2000] + b"\xff" + whole[2001:]), 2):
        path.write_bytes(damaged)
        assert load().sum() == 124750
        assert len(made) == count


def test_a_shelf_keeps_only_those_last_used(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(tmp_path))
    for number in range(66):
        stored_arrays(str(number), 1, lambda: (np.ones(1),))
        os.utime(tmp_path / "tables" / f"{number}.npz", (number, number))
        stored_arrays("0", 1, lambda: pytest.fail("It was dropped."))
    assert sorted(int(path.stem) for path in (tmp_path / "tables").iterdir()) == [0, *range(3, 66)]


def test_a_cache_that_cannot_be_written_is_still_read(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(tmp_path))
    stored_arrays("kept", 1, lambda: (np.ones(1),))
    monkeypatch.setattr(os, "utime", refuse)
    monkeypatch.setattr(os, "mkdir", refuse)
    monkeypatch.setattr(os, "fsync", refuse)
    assert stored_arrays("kept", 1, lambda: (np.zeros(1),)) == (1,)
    assert stored_arrays("new", 1, lambda: (np.zeros(1),)) == (0,)
    assert [path.name for path in (tmp_path / "tables").iterdir()] == ["kept.npz"]
