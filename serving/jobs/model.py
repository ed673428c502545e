"""What the manager and the two queues say to each other."""

from dataclasses import dataclass
from typing import Any, Literal, Protocol

KEEP_S = 3600
"""How long a result waits for its page. What a job has cached stays in any case."""

INTERRUPTED = (
    "The analysis was interrupted, by a restart or for lack of memory. Your files and edits are "
    "safe, and what was finished is kept. Start it again to go on."
)

State = Literal["waiting", "running", "ended", "closed"]
"""An ended job has an outcome to collect. A closed one was collected or cancelled."""


@dataclass(frozen=True)
class Job:
    """One call of the background callback that Dash registered as `function`.

    `setup` identifies the server's engine and workspace, which a worker must share.
    """

    id: str
    function: str
    arguments: Any
    context: dict[str, Any]
    user: str
    setup: str


@dataclass(frozen=True)
class Status:
    """`since` is when the job was submitted. `failure` says why an ended job has no result."""

    id: str
    user: str
    since: float
    state: State = "waiting"
    failure: str = ""

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")


class Store(Protocol):
    """Where jobs leave progress and results: the part of `diskcache.Cache` that Dash uses."""

    def get(self, key: str, default: Any = None) -> Any: ...
    def set(self, key: str, value: Any, expire: float | None = None) -> object: ...
    def pop(self, key: str, default: Any = None) -> Any: ...


class Queue(Store, Protocol):
    def start(self) -> None: ...
    def stop(self) -> None: ...
    def submit(self, job: Job) -> None: ...

    def status(self, job_id: str) -> Status | None:
        """Return None for a job that was lost in a restart."""

    def close(self, job_id: str) -> None:
        """Forget a job, and stop it if it is still running."""

    def active(self) -> list[Status]:
        """Return the running and waiting jobs, oldest first."""

    def has_workers(self) -> bool: ...

    def clear(self) -> None:
        """Interrupt every job, wait for that, and delete all that jobs have left."""
