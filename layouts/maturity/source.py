"""Whose strides the Maturity page shows, and with which settings."""

from gaitdash.analyses.maturity import MaturityResult, MaturitySettings, of_trials
from gaitdash.analyses.maturity.settings import FEATURE_SETS, MOST_CLUSTERS
from gaitdash.pipeline.settings import Settings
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


def stored_settings(view: View) -> MaturitySettings:
    study_id = edited_study(view)
    settings = Settings(settings_across(view, study_id)) if study_id else view.run.settings
    found: MaturitySettings = settings["maturity"]
    return found


def shown_result(view: View) -> MaturityResult:
    """Return the condition or trial that is open, unless the whole session or a study is."""
    whole = whole_result(view)
    if whole.study or not shows_part(view):
        return whole
    if lack := view.shown.lacks("features"):
        raise lack
    return of_trials(whole, view.trials)


def has_parts(view: View) -> bool:
    """Say whether the trials that are open are other than all those that count in the session."""
    counted = {trial for condition in view.conditions for trial in condition.trials}
    return len(view.moving) > 1 and counted != set(view.trials)


def shows_part(view: View) -> bool:
    return not edited_study(view) and view.option("strides") != ALL and has_parts(view)


def whole_result(view: View) -> MaturityResult:
    chosen: dict[str, object] = {
        f"maturity.{name}": value
        for name, choices in CHOICES.items()
        if (value := view.option(name, "", choices))
    }
    if study_id := edited_study(view):
        sessions = view.workspace.studies.get(study_id).session_ids
        run = view.study(sessions, ["maturity"], settings_across(view, study_id) | chosen)
    else:
        run = view.study([view.session.id], ["maturity"], chosen)
    result: MaturityResult = run.result("maturity")
    return result
