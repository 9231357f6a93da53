"""Runs batches of cases on this machine's cores, or on a Dask cluster."""

import itertools
import logging
import os
import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.version import __version__
from plantsim.studies.trial import Case, Trial

# Each case under its row number, and likewise the rows that come back.
Batch = dict[int, Case]
Rows = dict[int, dict[str, Any]]
CONNECT_SECONDS = 10
MOST_WORKERS = 1024
_log = logging.getLogger("plantsim")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batch(trial: Trial, batch: Batch) -> Rows:
    return dict(zip(batch, trial.rows(batch.values()), strict=True))


def run_locally(trial: Trial, batches: Iterable[Batch], workers: int | None) -> Iterator[Rows]:
    """Threads are enough, since the kernels release the GIL; they share the weather and start at once."""
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
        raise InputError(f"--workers {workers} cannot be used. Give a whole number from 1 to {MOST_WORKERS}.")
    waiting, count = iter(batches), workers or core_count()
    running: set[Future[Rows]] = set()
    pool = ThreadPoolExecutor(count)
    try:
        while True:
            running |= {
                pool.submit(run_batch, trial, batch)
                for batch in itertools.islice(waiting, 2 * count - len(running))
            }
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _unpack(packed: bytes, version: str) -> Trial:
    if version != __version__:
        raise InputError(
            f"A Dask worker has plantsim {__version__}, and this is {version}. Install the same on all."
        )
    trial: Trial = pickle.loads(packed)
    return trial


def run_on_cluster(trial: Trial, batches: Iterable[Batch], client: Any) -> Iterator[Rows]:
    """`client` is a `distributed.Client`, or a scheduler's address."""
    with _connected(client) as (client, as_completed):
        # Sent as a task, not scattered: the scheduler can then make it again when a worker is lost.
        shared = client.submit(_unpack, pickle.dumps(trial), __version__, pure=False)
        tasks = [client.submit(run_batch, shared, batch, pure=False) for batch in batches]
        futures = as_completed(tasks, loop=client.loop)
        try:
            for future in futures:
                yield future.result()
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The Dask cluster failed: {type(error).__name__}: {error}. Check that every worker has "
                "plantsim; with --out, the same command resumes."
            ) from error
        finally:
            futures.clear()


@contextmanager
def _connected(client: Any) -> Iterator[tuple[Any, Any]]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install the extra, in the checkout: pip install ".[dask]"'
        ) from None
    if not isinstance(client, str):
        yield client, distributed.as_completed
        return
    try:
        own = distributed.Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {client}: {error}. Start one with `dask scheduler`."
        ) from None
    with own:
        if not own.nthreads():
            _log.warning("Waiting for a worker to join the scheduler at %s.", client)
        try:
            own.wait_for_workers(1, timeout=3 * CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {client} has no workers. Start one with `dask worker {client}`."
            ) from None
        yield own, distributed.as_completed
