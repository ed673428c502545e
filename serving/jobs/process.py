"""A process that has the app and the engine loaded, and runs one job after another.

Dash's own manager starts a process for each job, which under spawn spends seconds on imports.
"""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from gaitdash.errors import GaitdashError
from gaitdash.pipeline.cache import engine_fingerprint
from gaitdash.prepare.recognise import guess_channel, guess_point
from gaitdash.startup import importing
from gaitdash.workspace.errors import DISK_FULL, is_disk_full
from serving.config import app_module, log_to_standard_error
from serving.context import config, shared_workspace
from serving.jobs.model import INTERRUPTED, Job
from serving.jobs.template import Template

# The engine imports these only when it first needs them.
_SCIPY = ("integrate", "interpolate", "ndimage", "optimize", "signal", "spatial", "stats")
_TICK_S = 0.05
# A cancelled job stops at its next progress report. One that makes none is killed after this.
_GRACE_S = 1.5
# A process that has grown by this is replaced, which gives the memory back.
_RECYCLE_BYTES = 150_000_000

_starting = threading.Lock()
_template: Template | None = None
_parent: Any = None


class Cancelled(BaseException):
    """Unwinds a job. It is no `Exception`, so that no analysis mistakes it for its own failure."""


def raise_if_cancelled() -> None:
    # While a job runs, the only message that the parent sends is to cancel it.
    if _parent is not None and _parent.poll():
        raise Cancelled


def prepare_for_jobs() -> None:
    """Let job processes be forked, where that is chosen. Without this call they are spawned.

    Call it once the app is built, and before any thread starts or any port is opened.
    """
    global _template
    engine_fingerprint()
    if config().start_method == "fork":
        # SQLite's locks do not survive a fork. The workspace connects again when it is used.
        shared_workspace().close()
        _template = Template(_load_engine, _serve_forked)


class JobProcess:
    """The parent's end. One thread drives it; `stop` may come from any."""

    def __init__(self) -> None:
        self._process: Any = None
        self._pipe: Any = None
        self.is_stopped = False

    def warm(self) -> None:
        """Start the process, unless it is running, and wait until it has loaded the app."""
        with _starting:
            if self.is_stopped or (self._process is not None and self._process.is_alive()):
                return
            self._pipe, theirs = multiprocessing.Pipe()
            with theirs:
                self._process = (_template and _template.fork(theirs)) or _spawn(theirs)
        self._pipe.recv()

    def run(self, job: Job, is_wanted: Callable[[], bool]) -> str:
        """Run a job for as long as it is wanted. Return why it failed, or ""."""
        try:
            self.warm()
            if self.is_stopped:
                return INTERRUPTED
            self._pipe.send(job)
            deadline = None
            while not self._pipe.poll(_TICK_S):
                if deadline is None and not is_wanted():
                    self._pipe.send(None)
                    deadline = time.monotonic() + _GRACE_S
                if not self._process.is_alive() or (deadline and time.monotonic() > deadline):
                    raise EOFError
            failure, grown_bytes = self._pipe.recv()
        except (EOFError, OSError):
            self._kill()
            return INTERRUPTED
        if grown_bytes > _RECYCLE_BYTES:
            self._kill()
        return str(failure)

    def stop(self) -> None:
        self.is_stopped = True
        with _starting:
            self._kill()

    def _kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join(5)


def _load_engine() -> None:
    with importing():
        for name in ("gaitdash.pipeline.study", *(f"scipy.{part}" for part in _SCIPY)):
            import_module(name)
    # An unknown label meets every alias, so their patterns are compiled once for all jobs.
    guess_point("L_UNKNOWN")
    guess_channel("unknown", "V", "")
    gc.freeze()


def _spawn(pipe: Any) -> Any:
    # It is no daemon, because a study starts processes of its own.
    process = multiprocessing.get_context("spawn").Process(target=_serve_spawned, args=(pipe,))
    process.start()
    return process


def _serve_spawned(parent: Any) -> None:
    # Ctrl+C reaches the whole process group; the parent decides what stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    spawner = multiprocessing.parent_process()
    assert spawner is not None
    _exit_after(spawner.join)
    with importing():
        import_module(app_module()).create_app()
    _load_engine()
    _serve(parent)


def _serve_forked(parent: Any, wait_for_server: Callable[[], object]) -> None:
    _exit_after(wait_for_server)
    # This process is quiet, so a study's workers may fork from it and skip their imports.
    multiprocessing.set_start_method("fork", force=True)
    # They take every core, and must give way to other people's pages.
    os.register_at_fork(after_in_child=lambda: os.nice(10))
    _serve(parent)


def _serve(parent: Any) -> None:
    global _parent
    log_to_standard_error()
    threadpool_limits(1)
    _parent = parent
    own = psutil.Process()
    idle_bytes = own.memory_info().rss
    with suppress(EOFError, OSError):
        parent.send("ready")
        while True:
            if job := parent.recv():
                parent.send((_execute(job), own.memory_info().rss - idle_bytes))


def _execute(job: Job) -> str:
    from serving.jobs.manager import manager

    try:
        manager().execute(job)
    except Cancelled:
        return INTERRUPTED
    except GaitdashError as error:
        return str(error)
    except Exception as error:
        if is_disk_full(error):
            return DISK_FULL
        logging.getLogger(__name__).exception("A job's result could not be handed over")
        return "The analysis could not hand over its result. The server's log has the cause."
    return ""


def _exit_after(wait: Callable[[], object]) -> None:
    def watch() -> None:
        wait()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
