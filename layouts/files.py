"""The Files page: what each of a session's files was taken for, or why it was not read."""

from collections import Counter

from dash import html
from dash.development.base_component import Component

from gaitdash.pipeline.surveys import Survey
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed
from gaitdash.workspace.views import FileInfo, TrialInfo
from layouts import parts, people
from layouts.pages import FIRST_RESULTS
from layouts.parts.structure import Child, Tone, flat
from layouts.view import View

_CONTENTS: dict[str, tuple[str, Tone, str]] = {
    "moving": ("Walking or running", "good", "of walking or running"),
    "static": ("Static: for standing measures", "", "static"),
    "no_gait": ("No gait found", "warning", "without gait"),
    "unreadable": ("Cannot be read", "error", "that cannot be read"),
}


def layout(view: View) -> Child:
    session, _ = view.session, view.moving
    surveys = {trial.name: view.run.survey(trial.name) for trial in session.trials}
    adding = parts.row(
        parts.pick_files_button("Add files", session.id),
        parts.pick_files_button("Add a folder", session.id, folder=True),
        parts.caption("Or drop them anywhere. Files are stored unchanged."),
    )
    ordered = sorted(session.trials, key=lambda trial: not surveys[trial.name].problems)
    rows = [_cells(view, trial, surveys[trial.name]) for trial in ordered]
    table = parts.plain_table(["Trial", "Holds", "Files"], rows)
    return [
        people.card(view),
        parts.finding(_summary(list(surveys.values())), (), adding),
        parts.card("", table, className="card file-list") if rows else None,
        _removed(session.removed_files),
    ]


def trial_name_form(trial: TrialInfo) -> Component:
    field = parts.text_field("name", "Trial", trial.name)
    return parts.form("files.rename", field, trial_id=trial.id, revision=trial.revision)


def _summary(surveys: list[Survey]) -> str:
    if not surveys:
        return "This session has no files yet."
    counts: Counter[str] = Counter(survey.content for survey in surveys)
    kinds = [f"{counts[kind]} {words[2]}" for kind, words in _CONTENTS.items() if kind in counts]
    return f"This session has {counted(len(surveys), 'trial')}: {listed(kinds)}."


def _cells(view: View, trial: TrialInfo, survey: Survey) -> list[Child]:
    name: Child = trial.name
    if survey.content == "moving":
        name = html.A(trial.name, href=view.href(page=FIRST_RESULTS, trial=trial.name))
    rename = parts.action_button(
        "",
        "files.ask_name",
        look="quiet",
        symbol="edit",
        hint=f"Rename {trial.name}",
        trial_id=trial.id,
    )
    label, tone, _ = _CONTENTS[survey.content]
    asks = survey.content == "no_gait" or any(problem.asks for problem in survey.problems)
    explain = view.href(page="channels", trial=trial.name)
    files = [
        [_file(file, survey) for file in trial.files],
        parts.caption(survey.reason) if survey.content == "no_gait" else None,
        parts.notes(survey.notes, shown=0),
        parts.row(parts.link_button("Explain it in Channels", explain)) if asks else None,
    ]
    holds = parts.row(parts.badge(label, tone), parts.caption(trial.condition))
    return [parts.row(name, rename), holds, parts.stack(files)]


def _file(file: FileInfo, survey: Survey) -> Child:
    about = ", ".join(filter(None, [survey.formats.get(file.name), _size(file.size_bytes)]))
    remove = parts.action_button(
        "",
        "files.remove",
        look="quiet",
        symbol="delete",
        hint=f"Remove {file.name}",
        file_id=file.id,
    )
    line = flat([file.name, parts.caption(about), remove])
    problems = [Note(each.message, "error") for each in survey.problems if each.file == file.name]
    return [html.Div(line, className="file-row"), parts.notes(problems)]


def _removed(files: tuple[FileInfo, ...]) -> Component | None:
    rows = [
        parts.row(
            file.name,
            parts.action_button("Put back", "files.restore", look="quiet", file_ids=[file.id]),
        )
        for file in files
    ]
    return parts.folded_card(f"Removed files ({len(files)})", rows) if files else None


def _size(size_bytes: int) -> str:
    if size_bytes < 1_000:
        return f"{size_bytes} bytes"
    return f"{size_bytes / 1e3:.0f} kB" if size_bytes < 1e6 else f"{size_bytes / 1e6:.1f} MB"
