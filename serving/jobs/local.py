"""The queue of one machine. It lives in the server's memory, so no job outlasts a kill."""

import atexit
import shutil
import sqlite3
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import diskcache

from gaitdash.workspace.erasure import JOBS_FOLDER
from serving.config import Config
from serving.jobs.model import INTERRUPTED, KEEP_S, Job, Status
from serving.jobs.process import JobProcess

_FIRST_PAGE_S = 1.5
"""Unless a job comes, the first process starts this late, and leaves the cores to the page."""


class LocalQueue:
    """Progress and results pass through a `diskcache.Cache` in the workspace.

    Processes start as they are needed, with one to spare. The oldest idle one takes the next
    job, since it has imported the most and may hold the trial in memory.
    """

    def __init__(self, config: Config) -> None:
        self._config = config
        self._folder = config.folder / JOBS_FOLDER
        self._changed = threading.Condition()
        self._waiting: deque[Job] = deque()
        self._statuses: dict[str, Status] = {}
        self._processes: list[JobProcess] = []
        self._idle: set[int] = set()
        self._busy: set[str] = set()

    @cached_property
    def _cache(self) -> diskcache.Cache:
        # Each value is a file of its own, so that deleting it leaves no trace in SQLite.
        return diskcache.Cache(self._folder, disk_min_file_size=0)

    def get(self, key: str, default: Any = None) -> Any:
        return self._cache.get(key, default)

    def set(self, key: str, value: Any, expire: float | None = None) -> None:
        self._cache.set(key, value, expire)

    def pop(self, key: str, default: Any = None) -> Any:
        try:
            # Most polls find nothing, and only looking takes no lock.
            return self._cache.pop(key, default) if key in self._cache else default
        except (sqlite3.Error, OSError):
            # On a full disk the job could not write either, and its status says so.
            return default

    def start(self) -> None:
        with self._changed:
            if self._processes:
                return
            with suppress(sqlite3.Error, OSError):
                self._cache.expire()
            self._add_processes()
            atexit.register(self.stop)

    def stop(self) -> None:
        for process in self._processes:
            process.stop()

    def submit(self, job: Job) -> None:
        self.start()
        now = time.time()
        with self._changed:
            self._statuses = {
                key: status
                for key, status in self._statuses.items()
                if status.is_active or status.since > now - 24 * KEEP_S
            }
            self._statuses[job.id] = Status(job.id, job.user, now)
            self._waiting.append(job)
            self._add_processes()
            self._changed.notify_all()

    def status(self, job_id: str) -> Status | None:
        with self._changed:
            return self._statuses.get(job_id)

    def close(self, job_id: str) -> None:
        with self._changed:
            known = self._statuses.get(job_id) or Status(job_id, "", time.time())
            self._statuses[job_id] = replace(known, state="closed")

    def active(self) -> list[Status]:
        with self._changed:
            return [s for s in self._statuses.values() if s.is_active]

    def has_workers(self) -> bool:
        return True

    def clear(self) -> None:
        with self._changed:
            for key, status in self._statuses.items():
                if status.state != "closed":
                    self._statuses[key] = replace(status, state="ended", failure=INTERRUPTED)
            stopping = set(self._busy)
            self._changed.wait_for(lambda: not stopping & self._busy, timeout=15)
        with suppress(sqlite3.Error):
            self._cache.clear()
        # A killed job may have left a value that the cache does not know of.
        for values in self._folder.glob("??"):
            shutil.rmtree(values, ignore_errors=True)

    def _add_processes(self) -> None:
        wanted = min(len(self._busy) + len(self._waiting) + 1, self._config.jobs)
        for number in range(len(self._processes), wanted):
            self._processes.append(JobProcess())
            threading.Thread(target=self._drive, args=(number,), daemon=True).start()

    def _drive(self, number: int) -> None:
        process = self._processes[number]
        if number == 0:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting, timeout=_FIRST_PAGE_S)
        while True:
            with suppress(OSError, EOFError):  # `run` tries again, and reports it.
                process.warm()
            job = self._take(number)
            failure = process.run(job, partial(self._is, job, "running"))
            with self._changed:
                if self._is(job, "running"):
                    ended = replace(self._statuses[job.id], state="ended", failure=failure)
                    self._statuses[job.id] = ended
                self._busy.remove(job.id)
                self._changed.notify_all()

    def _take(self, number: int) -> Job:
        """Wait for a job that has not been cancelled, and for this process's turn."""
        with self._changed:
            self._idle.add(number)
            while True:
                self._changed.wait_for(lambda: self._waiting and number == min(self._idle))
                if self._is(job := self._waiting.popleft(), "waiting"):
                    break
            self._idle.remove(number)
            self._busy.add(job.id)
            self._statuses[job.id] = replace(self._statuses[job.id], state="running")
            self._changed.notify_all()
            return job

    def _is(self, job: Job, state: str) -> bool:
        status = self.status(job.id)
        return status is not None and status.state == state
