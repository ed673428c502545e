"""The Study page: choosing or importing a study, and its trials."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.statistics.columns import SPEED
from gaitdash.pipeline.digest import Digest
from gaitdash.pipeline.session import session_analyses
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.measures import Measure
from gaitdash.wording import counted
from gaitdash.workspace.studies import Study
from layouts import parts, study_results, study_table
from layouts.pages import FIRST_RESULTS
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {**study_results.TABS, "synergies": "Synergies", "trials": "Trials", "table": "Table"}
_MOST_REMARKS = 30
_CONTENT = {"static": "Static trial", "no_gait": "Holds no gait", "unreadable": "Cannot be read"}


def layout(view: View) -> Child:
    studies = {study.id: study for study in view.workspace.studies.list()}
    if upload := view.number("files"):
        return study_table.import_form(view, upload)
    if (study := studies.get(view.number("study") or 0)) is None:
        return [_study_list(view, list(studies.values())), _import_card(view)]
    tab = view.option("tab", "dependence", _TABS)
    tabs = parts.row(parts.option_segments(view, "tab", "Part of the study", _TABS, "dependence"))
    if tab == "table" or not study.session_ids:
        return [_head(view, study), tabs, study_table.edit_form(view, study)]
    run = study_run(view, study, *session_analyses(), "maturity")
    trials = _trials(run)
    if tab == "trials":
        body = _trials_card(view, trials)
    elif tab == "synergies":
        body = parts.guarded(
            view, lambda _: study_results.synergies(view, run), "The comparison of synergies"
        )
    else:
        body = study_results.statistics(view, run, tab)
    return [_head(view, study, trials), tabs, body]


def study_run(view: View, study: Study, *names: str, **settings: object) -> StudyRun:
    """Run these analyses, or all. The study's own settings rule those across its sessions."""
    across = settings_across(view, study.id)
    across |= {f"statistics.{name}": value for name, value in settings.items()}
    return view.study(study.session_ids, names or None, across)


def settings_across(view: View, study_id: int) -> dict[str, object]:
    """Return the study's settings of the analyses across its sessions."""
    return {
        name: value
        for name, value in view.workspace.study_settings(study_id).items()
        if name.partition(".")[0] not in ("events", *session_analyses())
    }


def _import_card(view: View) -> Component:
    text = (
        "Drop a folder or ZIP archive that holds the recordings and their table, anywhere on this "
        "page. The table has a row per file, with the columns “file” and “participant”; it may add "
        "session, condition, group, sex, body measures and speed. Without a table, drop the "
        "recordings alone and fill one in here."
    )
    buttons = parts.row(
        parts.pick_files_button("Choose a folder", folder=True, look="primary"),
        parts.pick_files_button("Choose files or a ZIP archive"),
        parts.action_button("Start from stored sessions", "study.ask_new"),
    )
    loose = {
        str(
            session.id
        ): f"{session.participant} / {session.name} ({len(session.trial_names)} trials)"
        for session in view.workspace.sessions.list().sessions
        if session.study_id is None and len(session.trial_names) > 3
    }
    label = "Or fill in a table for the files of"
    chooser = parts.option_select(view, "files", label, {"": "Choose an upload", **loose})
    return parts.empty_state(
        "Import a study", text, buttons, chooser if loose else None, symbol="study"
    )


def _study_list(view: View, studies: list[Study]) -> Component | None:
    rows = [
        [
            html.A(study.name, href=view.href(study=study.id)),
            str(len(study.session_ids)),
            f"{study.created:%Y-%m-%d}",
        ]
        for study in studies
    ]
    table = parts.plain_table(["Study", "Sessions", "Added"], rows)
    return parts.card("Studies", table) if rows else None


def _head(view: View, study: Study, trials: pd.DataFrame | None = None) -> Component:
    sessions = len(study.session_ids)
    summary, badges = counted(sessions, "session"), []
    if trials is not None and len(trials):
        summary += f", {counted(trials['analysed'].sum(), 'trial')} analysed"
        if trials["simulated"].any():
            badges.append(parts.badge("Simulated data", "warning"))
        for column, words in (("failed", "not analysed"), ("doubted", "with warnings")):
            if count := trials[column].sum():
                badge = parts.badge(
                    f"{count} {words}", "error" if column == "failed" else "warning"
                )
                badges.append(html.A(badge, href=view.href(tab="trials")))
    exports = [
        parts.action_button(label, "study.export", job="Exporting", kind=kind)
        for kind, label in (
            ("tables", "Export tables"),
            ("workbook", "Export to Excel"),
        )
    ]
    actions = parts.row(
        [parts.action_button("Report…", "report.ask_study"), exports]
        if study.session_ids
        else None,
        parts.action_button("Settings", "settings.show", symbol="settings"),
        parts.action_button("Manage", "study.ask_manage"),
        parts.link_button("All studies", view.href(study=None, tab=None, measure=None), "quiet"),
    )
    about = parts.row(parts.caption(summary), badges, className="row about")
    return parts.card(study.name, actions=[about, actions], className="card study-head")


def _trials(run: StudyRun) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "participant": session.spec.participant,
            "session": session.spec.name,
            "key": session.spec.key,
            "trial": trial,
            "condition": session.trials[trial].condition,
            **_state(found),
        }
        for session, trial, found in run.digests()
    )


def _state(found: Digest) -> dict[str, object]:
    """A trial is `doubted` for faults of its data, and not for what one analysis remarks."""
    steps = len(found.tables.get("steps", ())) or len(found.tables.get("strides", ()))
    failed = found.content != "static" and not steps
    faults = [*(problem.message for problem in found.problems), *found.failures]
    faults += [n.text for n in found.notes.get("trial", ()) if n.level != "info" or failed]
    remarks = [n.text for notes in found.notes.values() for n in notes if n.level == "warning"]
    gait = "Analysed" if found.kind == "unknown" else found.kind.capitalize()
    return {
        "state": _CONTENT.get(found.content, gait if steps else "No steps found"),
        "analysed": bool(steps),
        "failed": failed,
        "doubted": bool(faults and steps),
        "simulated": found.simulated,
        "steps": steps or None,
        "speed_m_s": found.speed_m_s.value if found.speed_m_s else None,
        "remark": list(dict.fromkeys(faults + remarks)),
    }


def _trials_card(view: View, trials: pd.DataFrame) -> Child:
    """List each fault once, the gravest first, with links to its trials; then all trials."""
    if trials.empty:
        return parts.empty_state("No trials", "This study's sessions have no files yet.")
    remarks = trials.sort_values(["failed", "doubted"], ascending=False, kind="stable")
    rows = []
    for text, sharing in remarks.explode("remark").groupby("remark", sort=False):
        links = [
            html.A(
                f"{row.participant} / {row.trial}",
                href=view.href(
                    page="files" if row.failed else FIRST_RESULTS, session=row.key, trial=row.trial
                ),
            )
            for row in sharing.head(3).itertuples()
        ]
        more = f"and {len(sharing) - 3} more" if len(sharing) > 3 else ""
        rows.append([str(text), parts.row(links, parts.caption(more))])
    texts = ("participant", "session", "trial", "condition", "state")
    columns: list[Measure | tuple[str, str]] = [(name, name.capitalize()) for name in texts]
    columns += [Measure("steps", "Steps", digits=0), SPEED]
    faults = parts.plain_table(["What", "Trials"], rows[:_MOST_REMARKS])
    rest = f"{len(rows) - _MOST_REMARKS} more are in summary.json of the exported tables."
    return [
        parts.card("To look at", faults, parts.caption(rest * (len(rows) > _MOST_REMARKS)))
        if rows
        else None,
        parts.card("All trials", parts.data_grid(trials, columns, height=520)),
    ]
