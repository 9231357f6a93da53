"""A real Dask cluster of two worker processes on the loopback address."""

import os
import shutil
import signal
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster

import plantsim
from plantsim.base.files import PACKAGE
from plantsim.base.source import SOURCE, source_hash
from plantsim.studies import workers

GRID = {"tank.volume_l": [-1, *np.linspace(100, 900, 39)], "still.effects": [1, 2, 3]}


@pytest.fixture(scope="module")
def local():
    return plantsim.sweep("lcpv-new", "miami", GRID)


@pytest.fixture
def client(local):
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def listening(pid):
    return {each.laddr.ip for each in psutil.Process(pid).net_connections() if each.status == "LISTEN"}


def test_the_cluster_listens_on_loopback_only(client):
    for pid in (os.getpid(), *client.run(os.getpid).values()):
        assert listening(pid) == {"127.0.0.1"}


@pytest.mark.slow
def test_a_cluster_gives_the_local_table(client, local):
    table = plantsim.sweep("lcpv-new", "miami", GRID, client=client.scheduler.address)
    pd.testing.assert_frame_equal(table, local, check_exact=True)


@pytest.mark.slow
def test_the_command_gives_the_same_rows_on_a_scheduler(client):
    command = [sys.executable, "-m", "plantsim", "sweep", "--vary", "tank.volume_l=100:900:5", "--json"]
    remote = subprocess.check_output([*command, "--scheduler", client.scheduler.address])
    assert remote == subprocess.check_output(command)


@pytest.mark.slow
def test_a_worker_may_be_lost_midway(client, local):
    processes, still_to_run = client.run(os.getpid), []

    def kill_one(done, total):
        if done >= 10 and not still_to_run:
            os.kill(next(iter(processes.values())), signal.SIGKILL)
            still_to_run.append(sum(map(len, client.processing().values())))

    table = plantsim.sweep("lcpv-new", "miami", GRID, client=client, progress=kill_one)
    assert still_to_run[0] > 0
    pd.testing.assert_frame_equal(table, local, check_exact=True)


def test_the_loss_of_the_last_worker_is_told_and_ends_the_sweep(client, monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(workers, "WORKER_SECONDS", 0.5)
    small = {"tank.volume_l": np.linspace(100, 900, 400)}

    def close_all(done, total):
        if client.cluster.workers:
            client.cluster.scale(0)
            client.cluster.sync(client.cluster._correct_state)

    with pytest.raises(plantsim.InputError, match=r"last Dask worker was lost, and none joined in 0\.5 s"):
        plantsim.sweep("lcpv-new", "miami", small, client=client, progress=close_all, out=tmp_path)
    assert "Waiting 0.5 seconds for another" in caplog.text
    assert list(tmp_path.glob("*.partial.jsonl"))


def test_one_worker_on_other_source_code_stops_the_sweep(client, tmp_path):
    """It has the same version and the same kernels, and differs only in its money."""
    copy = shutil.copytree(PACKAGE, tmp_path / "plantsim", ignore=shutil.ignore_patterns("__pycache__"))
    assert source_hash(copy) == SOURCE
    with (copy / "studies" / "economics.py").open("a") as file:
        file.write("YEAR_HOURS = 24.0\n")
    command = [sys.executable, "-m", "distributed.cli.dask_worker", client.scheduler.address, "--no-nanny"]
    command += [
        "--host",
        "127.0.0.1",
        "--dashboard-address",
        "127.0.0.1:0",
        "--no-dashboard",
        "--nthreads",
        "1",
    ]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as other:
        try:
            client.wait_for_workers(3, timeout=60)
            assert listening(other.pid) == {"127.0.0.1"}
            with pytest.raises(
                plantsim.InputError, match=f"other source code.*{source_hash(copy)}.*{SOURCE}"
            ):
                plantsim.sweep("lcpv-new", "miami", GRID, client=client)
        finally:
            other.kill()


def test_an_absent_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound but not listening, so nobody else can be there
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(plantsim.InputError, match=f"No Dask scheduler answers at {address}"):
            plantsim.sweep("lcpv-new", None, GRID, client=address)
