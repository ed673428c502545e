"""Collects the trials that a force model can learn from."""

from collections.abc import Callable, Sequence

from gaitdash.analyses.vgrf.examples import Example, examples_of
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.events.exclusions import LEFT_OUT
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import SessionSpec


def training_examples(
    sessions: Sequence[SessionSpec],
    cache: DiskCache,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> tuple[list[Example], dict[str, GaitdashError]]:
    """Return the examples, and for each trial that gave none, why."""
    examples: list[Example] = []
    left_out: dict[str, GaitdashError] = {}
    for done, spec in enumerate(sessions, 1):
        run = SessionRun(spec, cache)
        for trial in run.trials:
            try:
                if run.trials[trial].corrections.left_out:
                    raise NotAvailable(LEFT_OUT)
                if run.survey(trial).content != "static":
                    examples += examples_of(run.gait(trial), spec.participant)
            except GaitdashError as error:
                left_out[f"{spec.participant} / {trial}"] = error
        progress(done, len(sessions))
    if not examples:
        reasons = " ".join(f"{trial}: {why}" for trial, why in list(left_out.items())[:3])
        raise NotAvailable(
            f"No trial has both a shank accelerometer and that leg's force. {reasons}".strip()
        )
    return examples, left_out
