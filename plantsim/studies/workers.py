"""Runs batches of cases on this machine's cores, or on a Dask cluster."""

import functools
import itertools
import logging
import math
import os
import pickle
import signal
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Protocol

from plantsim.base.errors import InputError
from plantsim.base.source import SOURCE
from plantsim.base.version import __version__

Case = tuple[int, dict[str, Any]]  # which weather or design, and the keys to change
# Each case under its row number, and likewise the rows that come back.
Batch = dict[int, Case]
Rows = dict[int, dict[str, Any]]
CONNECT_SECONDS = 10
WORKER_SECONDS = 30  # How long a scheduler may be without a worker.
MOST_WORKERS, MOST_PROCESSES = 1024, 60  # Windows can wait on no more processes than that.
MOST_THREADS = 3
THREAD_SECONDS = 2.0  # about what it takes to start the processes
_log = logging.getLogger("plantsim")


class Job(Protocol):
    """It must bear pickling."""

    def rows(self, cases: Iterable[Case]) -> list[dict[str, Any]]: ...


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count(workers: int | None) -> int:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
        raise InputError(
            f"--workers {workers} cannot be used.",
            f"Give a whole number from 1 to {MOST_WORKERS}.",
            key="--workers",
        )
    return workers or core_count()


def run_batch(job: Job, batch: Batch) -> Rows:
    return dict(zip(batch, job.rows(batch.values()), strict=True))


def run_locally(job: Job, batches: Iterable[Batch], workers: int | None) -> Iterator[Rows]:
    """Threads share the weather and start at once, but over a third of a run holds the GIL.

    So with more than MOST_THREADS workers, work that lasts goes on in processes.
    """
    waiting, count = iter(batches), worker_count(workers)
    until = time.monotonic() + THREAD_SECONDS if count > MOST_THREADS else math.inf
    threads = ThreadPoolExecutor(min(count, MOST_THREADS + 1))
    try:
        yield from _as_finished(
            lambda batch: threads.submit(run_batch, job, batch),
            _until(until, waiting),
            min(count, MOST_THREADS + 1),
        )
        if following := list(itertools.islice(waiting, 1)):
            yield from _in_processes(job, itertools.chain(following, waiting), min(count, MOST_PROCESSES))
    finally:
        threads.shutdown(cancel_futures=True)


def _until(deadline: float, batches: Iterator[Batch]) -> Iterator[Batch]:
    while time.monotonic() < deadline and (batch := next(batches, None)) is not None:
        yield batch


def _as_finished(
    submit: Callable[[Batch], Future[Rows]], batches: Iterator[Batch], count: int
) -> Iterator[Rows]:
    running: set[Future[Rows]] = set()
    while True:
        running |= set(map(submit, itertools.islice(batches, 2 * count - len(running))))
        if not running:
            return
        done, running = wait(running, return_when=FIRST_COMPLETED)
        for future in done:
            yield future.result()


def _in_processes(job: Job, batches: Iterator[Batch], count: int) -> Iterator[Rows]:
    """loky's processes do not import the user's script again, so it needs no `if __name__` guard."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, initializer=_keep, initargs=(job,))
    try:
        yield from _as_finished(functools.partial(pool.submit, _run_kept), batches, count)
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process ended, perhaps for lack of memory.",
            f"Use --workers {MOST_THREADS} or fewer, which run as threads; with --out, the same sweep "
            "resumes.",
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


_KEPT: list[Job] = []  # in a worker process


def _keep(job: Job) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    _KEPT.append(job)


def _run_kept(batch: Batch) -> Rows:
    return run_batch(_KEPT[0], batch)


def _check_source(version: str, source: str) -> None:
    """Runs on a worker, before each task: workers may differ from each other, and may join late."""
    if source != SOURCE:
        from distributed import get_worker

        raise InputError(
            f"The Dask worker at {get_worker().address} runs other source code, so its results could "
            f"differ: it has plantsim {__version__} ({SOURCE}), and this is {version} ({source}).",
            "Install the same plantsim on every machine, and restart the workers.",
        )


def _unpack(packed: bytes, version: str, source: str) -> Job:
    _check_source(version, source)
    job: Job = pickle.loads(packed)
    return job


def _run_checked(job: Job, batch: Batch, version: str, source: str) -> Rows:
    _check_source(version, source)
    return run_batch(job, batch)


def run_on_cluster(job: Job, batches: Iterable[Batch], client: Any) -> Iterator[Rows]:
    """`client` is a `distributed.Client`, or a scheduler's address."""
    with _connected(client) as (client, as_completed):
        # Sent as a task, not scattered: the scheduler can then make it again when a worker is lost.
        shared = client.submit(_unpack, pickle.dumps(job), __version__, SOURCE, pure=False)
        tasks = [
            client.submit(_run_checked, shared, each, __version__, SOURCE, pure=False) for each in batches
        ]
        futures = as_completed(tasks, loop=client.loop)
        try:
            for future in _while_staffed(client, futures):
                yield future.result()
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The Dask cluster failed: {type(error).__name__}: {error}.",
                "Check that every worker has the same plantsim; with --out, the same sweep resumes.",
            ) from error
        finally:
            futures.clear()
            for task in (*tasks, shared):
                task.release()


def _while_staffed(client: Any, futures: Any) -> Iterator[Any]:
    """The futures as they finish. Dask itself would wait for ever once the last worker is lost.

    A cluster that starts its workers on demand is given as long as it needs for the first.
    """
    had_workers, deadline = bool(client.nthreads()), None
    if not had_workers:
        _log.warning("Waiting for the Dask cluster's first worker.")
    while not futures.is_empty():
        if done := futures.next_batch(block=False):
            had_workers, deadline = True, None
            yield from done
            continue
        time.sleep(0.1)
        if client.nthreads():
            had_workers, deadline = True, None
        elif had_workers and deadline is None:
            deadline = time.monotonic() + WORKER_SECONDS
            _log.warning("The last Dask worker was lost. Waiting %g seconds for another.", WORKER_SECONDS)
        elif deadline is not None and time.monotonic() > deadline:
            raise InputError(
                f"The last Dask worker was lost, and none joined in {WORKER_SECONDS:g} seconds.",
                f"Start one with `dask worker {client.scheduler.address}`; with --out, the same sweep "
                "resumes.",
            )


@contextmanager
def _connected(client: Any) -> Iterator[tuple[Any, Any]]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask.",
            'Install the extra, in the checkout: pip install ".[dask]"',
            key="--scheduler",
        ) from None
    if not isinstance(client, str):
        yield client, distributed.as_completed
        return
    try:
        own = distributed.Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {client}: {error}.", "Start one with `dask scheduler`."
        ) from None
    with own:
        if not own.nthreads():
            _log.warning(
                "Waiting %g seconds for a worker to join the scheduler at %s.", WORKER_SECONDS, client
            )
        try:
            own.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {client} has no workers.", f"Start one with `dask worker {client}`."
            ) from None
        yield own, distributed.as_completed
