"""Nothing that a page is given makes it look at a file of the machine."""

import builtins
import gzip
import io
import os
import shutil
import zipfile
from pathlib import Path

import pytest

import plantsim
from plantsim import InputError
from plantsim.base.stored_arrays import cache_folder
from plantsim.base.text import read_bytes
from plantsim.designs.design_file import toml_value
from plantsim.designs.loading import design_keys, draft_of
from plantsim.designs.overlays import Overlay
from plantsim.explore import uploads
from plantsim.explore.inputs import Inputs, from_command
from plantsim.explore.running import run
from plantsim.plants.registry import KINDS
from plantsim.weather import saved
from plantsim.weather.sources import built_in_file

PROFILE = "\n".join(["1"] * 12 + ["3"] * 12).encode()
START = Inputs("pv-module", changes={"weather.source": "miami", "weather.days": 1})


@pytest.fixture
def looked(tmp_path, monkeypatch):
    """Lists each file in the working folder that is opened or asked about."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLANTSIM_CACHE_DIR", str(cache_folder()))
    monkeypatch.setenv("HOME", str(tmp_path))
    paths = []

    def watch(owner, name):
        real = getattr(owner, name)

        def watched(path=".", *args, **options):
            full = Path(os.path.abspath(path) if isinstance(path, str | Path) else "/")  # noqa: PTH100
            is_elsewhere = options.get("dir_fd") is not None  # as when an old cache is cleared
            if tmp_path in full.parents and full.name != ".numba_config.yaml" and not is_elsewhere:
                paths.append(path)
            return real(path, *args, **options)

        monkeypatch.setattr(owner, name, watched)

    for owner, names in ((os, "stat lstat open access scandir listdir"), (io, "open"), (builtins, "open")):
        for name in names.split():
            watch(owner, name)
    return paths


def said(step):
    try:
        return run(step()).error
    except InputError as error:
        return str(error)


def keys_for_text():
    """Each key of any kind that takes text, with a kind that has it."""
    found = {name: (kind, key) for kind in (*KINDS, "pv") for name, key in design_keys(kind).items()}
    plain = (float, int, bool, float | None, int | None)
    return {name: kind for name, (kind, key) in found.items() if key.field.annotation not in plain}


@pytest.mark.slow
def test_no_key_reaches_the_disk_whether_typed_or_uploaded(tmp_path, looked):
    for name in ("own.csv", "own", "20C"):
        Path(name).write_bytes(PROFILE)
    keys = keys_for_text()
    assert keys.keys() >= {"weather.source", "weather.temp_air", "demand.profile", "demand.water_profile"}
    del looked[:]
    for key, kind in [*keys.items(), ("base", "pv")]:
        head = "" if key == "kind" else f'kind = "{kind}"\n'
        start = Inputs("").with_uploaded_design({"start.toml": f'kind = "{kind}"'.encode()})
        start = start.with_weather("thesis")  # the quickest to read
        for name in ("own.csv", "own", "20C", "~/own.csv", str(tmp_path / "own.csv"), ["own.csv"]):
            line = f"{key} = {toml_value(name)}"
            said(lambda: start.changed(key, name))  # noqa: B023
            said(lambda: start.with_uploaded_design({"a.toml": (head + line).encode()}))  # noqa: B023
            said(lambda: start.with_uploaded_needs({"a.toml": line.encode()}))  # noqa: B023
            assert looked == [], line
    plantsim.load_design("pv-module", {"demand.profile": "own.csv"})
    assert looked  # Outside the page the file is read, and the watch sees that.


@pytest.mark.parametrize("key", ["weather.source", "weather.temp_air", "demand.profile", "base"])
@pytest.mark.parametrize("name", ["own.csv", "own", "20C"])
def test_a_message_is_the_same_whether_or_not_the_file_exists(key, name, looked):
    def message():
        return said(lambda: START.with_uploaded_design({"a.toml": f'{key} = "{name}"'.encode()}))

    without = message()
    Path(name).write_bytes(PROFILE)
    assert name in without
    assert message() == without


def test_a_built_in_name_never_means_a_file_of_that_name(looked):
    for name in ("miami", "pv-module", "guesthouse", "even"):
        Path(name).write_text("not this")
    del looked[:]
    inputs = START.with_uploaded_design({"a.toml": b'base = "pv-module"\ndemand.profile = "even"'})
    assert run(inputs.with_needs("guesthouse")).result.weather.name == "miami"
    assert looked == []
    assert [uploads.file_name(name) for name in ("miami", "../a/b.csv", "C:\\a\\~b.csv")] == [
        "miami.txt",
        "b.csv",
        "b.csv",
    ]


def test_the_path_of_a_built_in_file_cannot_be_typed():
    assert "has been uploaded" in run(START.changed("weather.source", str(built_in_file("miami")))).error


def test_the_guard_ends_with_its_block(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"disk")
    with pytest.raises(InputError, match="has been uploaded"), uploads.confined({}):
        read_bytes(tmp_path / "a.csv")
    assert read_bytes(tmp_path / "a.csv") == b"disk"


def test_a_design_takes_the_profile_that_is_uploaded_with_it():
    design = b'base = "pv-module"\ndemand.electricity_profile = "use.csv"'
    outcome = run(START.with_uploaded_design({"a.toml": design, "use.csv": PROFILE}))
    assert outcome.result.summary["load_kwh"] == pytest.approx(12 * 1 + 12 * 3)


def test_the_weather_of_a_result_folder_can_be_uploaded():
    result = run(START).result
    text = saved.to_text(result.weather, None)
    again = run(START.with_uploaded_weather({saved.FILE: text.encode()})).result
    assert (again.weather.name, again.summary) == ("miami", result.summary)


def test_the_weather_that_the_command_names_is_read_once_and_its_neighbours_never(tmp_path):
    for name in ("site.csv", "other.csv"):
        shutil.copy(built_in_file("greensboro"), tmp_path / name)
    settings = Overlay("--set", {"weather.source": str(tmp_path / "site.csv"), "weather.days": 1})
    inputs = from_command(draft_of("pv-module"), [], settings)
    (tmp_path / "site.csv").unlink()
    assert run(inputs).result.weather.site.latitude == pytest.approx(36.1)
    assert "has been uploaded" in run(inputs.changed("weather.source", str(tmp_path / "other.csv"))).error


def test_a_tariff_that_the_command_names_is_read_too(tmp_path):
    (tmp_path / "prices.csv").write_bytes(PROFILE)
    settings = Overlay("--set", {"tariff.per_kwh": str(tmp_path / "prices.csv"), "weather.days": 1})
    assert run(from_command(draft_of("pv-module"), [], settings)).design.tariff.per_kwh[11:13] == (1, 3)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_the_limit_holds_for_what_a_file_unpacks_to(monkeypatch):
    monkeypatch.setattr(uploads, "LIMIT_BYTES", 10_000)
    monkeypatch.setattr(uploads, "PAGE_LIMIT_BYTES", 15_000)
    large, half = b"0" * 10_001, zipped({"[Content_Types].xml": b"0" * 6000})
    book = zipped({"[Content_Types].xml": large})
    packed = [gzip.compress(large), zipped({"a.csv": large}), book, gzip.compress(book)]
    for content in (large, *packed, zipped({"a.xlsx": half, "b.xlsx": half})):
        with pytest.raises(InputError, match="limit of"):
            START.with_uploaded_weather({"a.csv": content})
    files = uploads.with_added({}, {"a.csv": large[1:]})
    with pytest.raises(InputError, match="15 kB in all"):
        uploads.with_added(files, {"b.csv": large[1:]})
