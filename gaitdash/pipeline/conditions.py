"""Sorts a session's trials into those that repeat one another, and caches the answer."""

from dataclasses import replace
from functools import partial

from gaitdash.analyses.like_trials import LikeTrials, Pace, like_trials
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.session import SessionRun


def conditions_key(run: SessionRun) -> str:
    return key_of("conditions", [run.key(trial) for trial in run.moving()])


def conditions(run: SessionRun) -> list[LikeTrials]:
    """Return the session's trials that have steps, by condition, and by person if several."""
    return cached(run.cache, conditions_key(run), "Sorting trials", partial(_conditions, run))


def _conditions(run: SessionRun) -> list[LikeTrials]:
    return [
        replace(like, name=f"{part.person}: {like.name}") if part.person else like
        for part in run.apart()
        for like in like_trials(_paces(part))
    ]


def _paces(run: SessionRun) -> list[Pace]:
    gaits = (attempt(name, partial(run.gait, name)) for name in run.moving())
    return [
        Pace.of_gait(gait)
        for gait in gaits
        if not isinstance(gait, GaitdashError) and (len(gait.strides) or len(gait.steps))
    ]
