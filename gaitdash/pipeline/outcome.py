"""Caches a step's result or its refusal, so that one failure costs only that step."""

import copy
import logging
from collections.abc import Callable
from typing import TypeVar

from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.pipeline.cache import DiskCache

T = TypeVar("T")

FAILED = "failed unexpectedly"

_PASSING = (OSError, MemoryError, ImportError)

_log = logging.getLogger("gaitdash")
_log.addHandler(logging.NullHandler())


class Failed(NotAvailable):
    """A step broke in a way that no check foresaw: a fault of the program, not of the data."""


def attempt(what: str, work: Callable[[], T]) -> T | GaitdashError:
    """Return the work's result or its error. A fault of the machine may pass, so it is raised."""
    try:
        return work()
    except MemoryError as error:
        raise GaitdashError(f"{what} ran out of memory.") from error
    except GaitdashError as error:
        if _is_passing(error):
            raise
        return copy.copy(error)
    except _PASSING as error:
        cause = getattr(error, "strerror", None) or error
        raise GaitdashError(f"{what} failed on this machine: {cause}. Try again.") from error
    except Exception as error:
        _log.exception("A step of the pipeline failed")
        return Failed(f"{what} {FAILED} ({type(error).__name__}: {error}).")


def _is_passing(error: BaseException) -> bool:
    while isinstance(error, GaitdashError) and error.__cause__:
        error = error.__cause__
    return isinstance(error, _PASSING)


def cached(cache: DiskCache, key: str, what: str, work: Callable[[], T]) -> T:
    """Return the stored result, computing it if need be; a stored refusal is raised again."""
    outcome: T | GaitdashError | None = cache.get(key)
    if outcome is None:
        outcome = attempt(what, work)
        cache.put(key, outcome)
    if isinstance(outcome, GaitdashError):
        raise copy.copy(outcome)
    return outcome
