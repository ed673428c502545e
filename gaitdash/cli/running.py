"""What the commands that analyse recordings do alike."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gaitdash.errors import UsageError
from gaitdash.startup import importing


def start() -> int:
    """Load the engine, and return how many trials to analyse at once unless the user says."""
    with importing():
        from gaitdash.pipeline import registry
        from gaitdash.pipeline.workers import default_jobs

        registry.measures()  # It imports every analysis.
    gc.freeze()
    return default_jobs()


def check_report(report: bool, anonymise: bool, notes: str) -> None:
    if (anonymise or notes) and not report:
        raise UsageError("--anonymise and --notes apply to the report alone. Add --report.")


def chosen_settings(assignments: list[str] | None, events: str | None) -> dict[str, object]:
    settings: dict[str, object] = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals or "." not in name:
            raise UsageError(f"--set takes SECTION.KEY=VALUE, not {assignment!r}.")
        settings[name.strip()] = value.strip()
    return settings | ({"events.source": events} if events else {})


def cache_folder() -> Path | None:
    """Return the user's cache folder, or None where it cannot be written."""
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("GAITDASH_CACHE") or user_cache_path("gaitdash") / "results")
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


@contextmanager
def shown_progress() -> Iterator[Callable[[str, int, int], object] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    # No refresh thread: worker processes are forked while the bar is shown.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total, refresh=True
        )
