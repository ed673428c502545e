"""Runs independent tasks in worker processes."""

import gc
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from importlib import import_module
from typing import Self, TypeVar

from threadpoolctl import threadpool_limits

from gaitdash.errors import GaitdashError
from gaitdash.startup import importing

T = TypeVar("T")
R = TypeVar("R")


def default_jobs() -> int:
    """Return the cores that this process may use, but at most 8, to bound memory."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


def start_at_once() -> bool:
    """Say whether workers are forked. Spawned ones first import the engine, which takes seconds."""
    return multiprocessing.get_start_method(allow_none=True) == "fork"


class Workers:
    """A pool that starts only when there is more than one task for it."""

    def __init__(self, jobs: int) -> None:
        # A daemon, such as a Celery worker, may not have children.
        self._jobs = 1 if multiprocessing.current_process().daemon else jobs
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Return the work's result for each item, in their order."""
        ended = dict(self.run([partial(work, item) for item in items]))
        return [ended[index] for index in sorted(ended)]

    def run(self, tasks: Sequence[Callable[[], R]]) -> Iterator[tuple[int, R]]:
        """Yield each task's index and result as it ends."""
        if self._jobs == 1 or len(tasks) < 2:
            for index, task in enumerate(tasks):
                yield index, task()
            return
        self._pool = self._pool or _new_pool(self._jobs)
        try:
            futures = {self._pool.submit(task): index for index, task in enumerate(tasks)}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenProcessPool:
            raise GaitdashError(
                "A worker process was stopped, probably for lack of memory. "
                "Run it again with fewer jobs; finished trials are kept."
            ) from None


def _new_pool(jobs: int) -> ProcessPoolExecutor:
    """Forked workers inherit what is imported, so the slowest import is made once for all."""
    if multiprocessing.get_start_method() == "fork":
        with importing():
            import_module("scipy.signal")
    return ProcessPoolExecutor(jobs, initializer=_start_worker)


def _start_worker() -> None:
    gc.freeze()  # Searching the inherited objects for garbage would copy their pages.
    threadpool_limits(1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # SciPy loads its own copy later.
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A cancelled job is killed without warning, and its workers must not outlive it."""
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)
