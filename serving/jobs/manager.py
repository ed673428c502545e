"""Dash's background-callback manager, with a queue in place of a new process for each job."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from typing import Any

from dash import DiskcacheManager
from dash._callback_context import context_value
from dash.background_callback.managers import BaseBackgroundCallbackManager

import gaitdash
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.cache import engine_fingerprint
from gaitdash.workspace import StorageError, Workspace
from gaitdash.workspace.erasure import Erased, erased_since, log_position
from serving.config import Config
from serving.context import JOB_USER, config, current_user_name, secret_path, workspace
from serving.jobs.local import LocalQueue
from serving.jobs.model import INTERRUPTED, KEEP_S, Job, Queue, Status
from serving.jobs.process import raise_if_cancelled

QUEUE_ID = "job-queue"
"""While a page's job waits, the children of the component with this id say what for."""

# Dash hands on a job's error only as text. This brackets a sentence meant for the user.
_MARK = "\x02"


class JobManager(DiskcacheManager):
    """A job's id is its result's key, which Dash makes unique to each call.

    No method may raise when the queue cannot be reached. Dash would submit again for ever, or
    drop the error handler's message. So `get_result` alone reports it, as the job's failure.
    """

    def __init__(self, jobs: Queue) -> None:
        self.handle: Any = jobs
        self.jobs = jobs
        self.expire = KEEP_S
        BaseBackgroundCallbackManager.__init__(self, cache_by=None)

    def make_job_fn(self, fn: Callable[..., Any], progress: bool, key: Any = None) -> Any:
        @wraps(fn)
        def guarded(*args: Any, **kwargs: Any) -> Any:
            if progress:
                args = (_cancellable(args[0]), *args[1:])
            try:
                return fn(*args, **kwargs)
            except GaitdashError as error:
                raise RuntimeError(f"{_MARK}{error}{_MARK}") from error

        job_fn = super().make_job_fn(guarded, progress, key)
        job_fn.key = key
        return job_fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        # The login cookie stays in the web server.
        context = {**context, "cookies": {}, "headers": {}}
        with suppress(StorageError):
            self.jobs.submit(Job(key, job_fn.key, args, context, current_user_name(), _setup()))
        return key

    def execute(self, job: Job) -> None:
        """Run a job in this process, which leaves its result in the queue's store."""
        if job.setup != _setup() or job.function not in self.func_registry:
            raise GaitdashError(
                "A worker has another version of gaitdash, or another workspace, than the server. "
                "Give them the same, and restart them both."
            )
        JOB_USER.set(job.user)
        opened, progress = workspace(), self._make_progress_key(job.id)
        position = log_position(opened.log)
        try:
            self.func_registry[job.function](
                job.id, progress, job.arguments, job.context, self.expire
            )
        finally:
            # The command line cannot stop this job, which may have written erased data back.
            if overtaken := erased_since(opened.log, position):
                opened.cache.clear()
                for key in (job.id, progress, self._make_set_props_key(job.id)):
                    self.jobs.pop(key)
        if overtaken:
            raise GaitdashError(INTERRUPTED)

    def job_running(self, job: str) -> bool:
        with suppress(StorageError):
            # An ended job counts until it is collected: Dash would take the gap for a cancellation.
            status = self.jobs.status(job)
            return status is not None and status.state != "closed"
        return False

    def terminate_job(self, job: str | None) -> None:
        if job:
            with suppress(StorageError):
                self.jobs.close(job)

    def get_progress(self, key: str) -> Any:
        with suppress(StorageError):
            return self.jobs.pop(self._make_progress_key(key))
        return None

    def get_result(self, key: str, job: str | None) -> Any:
        try:
            status = self.jobs.status(key)
            if status is not None and status.state != "ended":
                return self.UNDEFINED
            result = self.jobs.pop(key, self.UNDEFINED)
            self.jobs.close(key)
        except StorageError as error:
            return _failed(str(error))
        self.get_progress(key)
        if status is None or status.failure or result is self.UNDEFINED:
            return _failed((status and status.failure) or INTERRUPTED)
        return result

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        """Hand over a job's `set_props` with its result. Sooner, one could be lost or doubled."""
        with suppress(StorageError):
            if key and (status := self.jobs.status(key)):
                # Any update makes the browser visit every component, so most polls carry none.
                waiting = self._waiting_text(status)
                props = {QUEUE_ID: {"children": waiting}} if waiting else {}
                if status.state == "closed":
                    props |= self.jobs.pop(self._make_set_props_key(key), {})
                # Dash replaces what the error handler has set with this answer, so it goes in too.
                return props | dict(context_value.get()["updated_props"])
        return {}

    def _waiting_text(self, status: Status) -> str:
        if status.state != "waiting":
            return ""
        if not self.jobs.has_workers():
            return "Waiting: no worker is running. Ask whoever runs this server to start one."
        ahead = sum(other.since < status.since for other in self.jobs.active())
        return f"Waiting: {ahead} {'job is' if ahead == 1 else 'jobs are'} ahead." if ahead else ""


def _failed(sentence: str) -> dict[str, Any]:
    return {"background_callback_error": {"msg": f"{_MARK}{sentence}{_MARK}", "tb": ""}}


def _setup() -> str:
    """In another lab's workspace a session's id means another person, so jobs must not stray."""
    digest = hashlib.sha256(f"{gaitdash.__version__} {engine_fingerprint()}".encode())
    with suppress(OSError):
        digest.update(secret_path().read_bytes())
    return digest.hexdigest()


def _cancellable(report: Callable[[Any], None]) -> Callable[[Any], None]:
    def set_progress(value: Any) -> None:
        raise_if_cancelled()
        report(value)

    return set_progress


def manager() -> JobManager:
    return _manager(config())


@cache
def _manager(chosen: Config) -> JobManager:
    if not chosen.redis_url:
        return JobManager(LocalQueue(chosen))
    try:
        from serving.jobs.cluster import ClusterQueue
    except ImportError as error:
        raise GaitdashError(
            "GAITDASH_REDIS_URL needs the server extra: pip install 'gaitdash[server]'."
        ) from error
    return JobManager(ClusterQueue(chosen))


def user_error(error: BaseException) -> GaitdashError | None:
    """Return what a callback or a job raised for the user to read, or None if it was a bug."""
    if isinstance(error, GaitdashError):
        return error
    parts = str(error).split(_MARK)
    return GaitdashError(parts[1]) if len(parts) > 2 else None


def erase_participant(participant_id: int) -> Erased:
    """Delete a participant for good, with all that jobs hold of them."""
    with _without_jobs() as opened:
        return opened.erase_participant(participant_id)


def erase_session(session_id: int) -> Erased:
    """Delete a session for good, with all that jobs hold of it."""
    with _without_jobs() as opened:
        return opened.erase_session(session_id)


def erase_leftovers() -> Erased:
    """Delete all that `Workspace.possible_leftovers` names."""
    with _without_jobs() as opened:
        return opened.erase_leftovers(unproven_too=True)


@contextmanager
def _without_jobs() -> Iterator[Workspace]:
    """Stop all jobs, and afterwards any that began meanwhile, so that none writes data back."""
    jobs, opened = manager().jobs, workspace()
    jobs.clear()
    try:
        yield opened
    finally:
        jobs.clear()
        opened.cache.clear()
