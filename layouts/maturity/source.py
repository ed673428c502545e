"""Whose strides the Maturity page shows, and with which settings."""

from contextlib import suppress
from dataclasses import dataclass, replace

from gaitdash.analyses.maturity import MaturityResult, MaturitySettings, of_session, of_trials
from gaitdash.analyses.maturity.settings import FEATURE_SETS, MOST_CLUSTERS
from gaitdash.analyses.people import session_of
from gaitdash.errors import NotAvailable
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.study import StudyRun
from layouts.shell.settings import edited_study
from layouts.study import settings_across
from layouts.view import View

CHOICES: dict[str, dict[str, str]] = {
    "compare_with": {"auto": "Automatic", "walking": "Walking", "running": "Running"},
    "features": {
        **FEATURE_SETS,
        "S2.1": "With forces",
        "S4.1": "With trunk and EMG",
    },
    "clusters": {"None": "Automatic", **{str(k): str(k) for k in range(1, MOST_CLUSTERS + 1)}},
    "rerun": {"False": "All features", "True": "Strong features only"},
}
"""The settings that the URL can override, as text."""

ALL = "all"
"""The option `strides` that shows the whole session."""

_MOST_WAITED_FOR = 20
"""The sessions of a study that the page waits for. A larger one follows when it is computed."""


@dataclass(frozen=True)
class Shown:
    """`result` is `whole` with the finding that the page gives, and `own` holds only the open
    session's strides. `marked` is that session's key on a study's map.

    Where the session stands in for its study, `instead` says why, or it `awaits_study`.
    """

    whole: MaturityResult
    result: MaturityResult
    own: MaturityResult | None = None
    marked: str | None = None
    instead: str = ""
    awaits_study: bool = False


def stored_settings(view: View) -> MaturitySettings:
    study_id = edited_study(view)
    settings = Settings(settings_across(view, study_id)) if study_id else view.run.settings
    found: MaturitySettings = settings["maturity"]
    return found


def has_parts(view: View) -> bool:
    """Say whether the trials that are open are other than all those that count in the session."""
    counted = {trial for condition in view.conditions for trial in condition.trials}
    return len(view.moving) > 1 and counted != set(view.trials)


def shows_part(view: View) -> bool:
    return view.option("strides") != ALL and has_parts(view)


def shown(view: View, study_id: int | None, *, wait: bool = False) -> Shown:
    """Return the study with the open session in it, or else the session. Raises `NotAvailable`.

    Where the URL asks for no study, the session stands in for one that has no place for it, and
    without `wait` also for a large one that is not computed yet.
    """
    if study_id is None:
        return _alone(view)
    run = _study_run(view, study_id)
    asked = asks_for_study(view)
    if not run.is_ready():
        if len(run.sessions) > _MOST_WAITED_FOR and not (wait or asked or _chosen(view)):
            return replace(_alone(view), awaits_study=True)
        view.finished(run)
    try:
        return _in_study(view, run.result("maturity"))
    except NotAvailable as reason:
        if not asked:
            return replace(_alone(view), instead=str(reason))
    whole = run.result("maturity")
    return Shown(whole, whole)


def asks_for_study(view: View) -> bool:
    return view.session_id is None or view.option("scope") == "study"


def _study_run(view: View, study_id: int) -> StudyRun:
    settings = settings_across(view, study_id) | _chosen(view)
    specs = view.workspace.study_specs(study_id)
    return StudyRun(specs, view.workspace.cache, settings, ["maturity"])


def session_result(view: View) -> MaturityResult:
    run = view.study([view.session.id], ["maturity"], _chosen(view))
    result: MaturityResult = run.result("maturity")
    return result


def _alone(view: View) -> Shown:
    result = whole = session_result(view)
    if not whole.study and shows_part(view):
        if lack := view.shown.lacks("features"):
            raise lack
        result = of_trials(whole, view.trials)
    return Shown(whole, result, own=None if whole.study else result)


def _in_study(view: View, whole: MaturityResult) -> Shown:
    if not whole.study:
        raise NotAvailable("Its study has no map of its own.")
    strides = whole.strides
    keys = [
        key for key in strides["session_key"].unique() if session_of(key) == view.option("session")
    ]
    if not keys:
        raise NotAvailable("It has no strides with the features that its study's map is made of.")
    strides = strides[strides["session_key"].isin(keys)]
    is_open = strides["trial"].isin(view.trials)
    strides = strides[is_open] if is_open.any() else strides
    key, own = strides["session_key"].iloc[0], None
    with suppress(NotAvailable):
        of_person = strides[strides["session_key"] == key]
        own = of_trials(replace(whole, strides=of_person), of_person["trial"].unique())
    result = of_session(whole, key)
    # Where distance to adults means little, the verdict on the legs says more than the map.
    said = [result.finding, own.finding if own else ""][:: 1 if whole.study.ranked else -1]
    return Shown(whole, replace(result, finding=" ".join(said).strip()), own, key)


def _chosen(view: View) -> dict[str, object]:
    return {
        f"maturity.{name}": value
        for name, choices in CHOICES.items()
        if (value := view.option(name, "", choices))
    }
