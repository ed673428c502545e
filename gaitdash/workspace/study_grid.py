"""A study table that is filled in on the page. It is checked exactly as a dropped one is."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gaitdash.errors import GaitdashError
from gaitdash.pipeline.specs import SessionSpec, SourceFile
from gaitdash.pipeline.study_table import among, sessions_from_rows
from gaitdash.readers.study_table import read_study_table
from gaitdash.recording.corrections import PLAUSIBLE, Corrections
from gaitdash.recording.notes import Note
from gaitdash.workspace.part import live_session
from gaitdash.workspace.traces.copies import SORTED
from gaitdash.workspace.traces.names import guess_participant
from gaitdash.workspace.views import Receipt, SessionInfo, TrialInfo
from gaitdash.workspace.workspace import Workspace

Row = Mapping[str, object]

COLUMNS = ("file", "participant", "session", "trial", "condition", "group", "sex", *PLAUSIBLE)
FIRST_ROW = 2
"""Rows are numbered as in a spreadsheet, whose first row is the header."""

_NAME = "The table"


def _values(session: SessionInfo, trial: TrialInfo) -> dict[str, object]:
    given = trial.given.over(session.given).model_dump(exclude_none=True)
    return {**session.covariates, **trial.covariates, **given, "condition": trial.condition}


def rows_of_files(session: SessionInfo) -> list[Row]:
    """Return a row per file of a session that holds a whole study's files."""
    return [
        {**_values(session, trial), "file": file.name, "participant": guess_participant(file.name)}
        for trial in session.trials
        for file in trial.files
    ]


def rows_of_study(sessions: Sequence[SessionInfo]) -> list[Row]:
    """Return a row per trial. Its `file` is the trial's id."""
    return [
        {
            **_values(session, trial),
            "file": str(trial.id),
            "participant": session.participant,
            "session": session.name,
            "trial": trial.name,
        }
        for session in sessions
        for trial in session.trials
    ]


def _specs(workspace: Workspace, rows: Sequence[Row], files: list[SourceFile]) -> list[SessionSpec]:
    names = list(dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]))
    with workspace.store.scratch() as folder:
        path = folder / "table.csv"
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, names)
            writer.writeheader()
            writer.writerows(
                {k: " ".join(cell_text(v).split()) for k, v in row.items()} for row in rows
            )
        specs, problems = sessions_from_rows(
            read_study_table(path, name=_NAME), among(files), _NAME
        )
    if problems:
        raise GaitdashError("\n".join(problem.message for problem in problems))
    return specs


def cell_text(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def import_rows(workspace: Workspace, session_id: int, name: str, rows: Sequence[Row]) -> Receipt:
    """Sort one session's files into a study. That session goes, unless it holds any work."""
    source, session = workspace.session_spec(session_id), workspace.sessions.get(session_id)
    files = [file for trial in source.trials for file in trial.files]
    specs = [replace(spec, profile=session.profile) for spec in _specs(workspace, rows, files)]
    receipt = workspace.study_import.import_specs(name, specs)
    with workspace.database.write() as db:
        # By this line an erasure finds the drop, whatever it is called by then.
        workspace.log.record(db, SORTED, live_session(db, session_id), "into a study")
    corrected = any(trial.corrections != Corrections() for trial in source.trials)
    if corrected or session.notes or session.settings or len(rows) < len(files):
        text = (
            f"{session.participant} / {session.name} is kept, since it has corrections, notes, "
            "settings or files that did not come along."
        )
        return replace(receipt, notes=(*receipt.notes, Note(text)))
    workspace.sessions.delete(session_id)
    return receipt


def save_rows(
    workspace: Workspace,
    study_id: int,
    rows: Sequence[Row],
    shown: Sequence[Row],
    revisions: Mapping[str, int],
) -> None:
    """Store the sessions whose rows differ from those `shown`, which `rows_of_study` gave.

    `revisions` are those seen then, by session id. If one session is refused, none is stored.
    """
    sessions = map(workspace.sessions.get, workspace.studies.get(study_id).session_ids)
    owner = {str(trial.id): str(session.id) for session in sessions for trial in session.trials}
    if any(row["file"] not in owner for row in rows):
        raise GaitdashError("The study's trials have changed meanwhile. Reload the page.")
    # Ids stand in for the names of files, trials and sessions, which need not be unique.
    keyed = [{**row, "session": owner[str(row["file"])], "trial": row["file"]} for row in rows]
    stand_ins = [SourceFile(trial_id, Path(), "") for trial_id in owner]
    pairs = zip(rows, shown, strict=True)
    edited = {owner[str(row["file"])] for row, before in pairs if _differs(row, before)}
    specs = [spec for spec in _specs(workspace, keyed, stand_ins) if spec.name in edited]
    with workspace.database.write():
        for spec in specs:
            _save(workspace, spec, revisions.get(spec.name))


def _save(workspace: Workspace, spec: SessionSpec, revision: int | None) -> None:
    workspace.sessions.edit(int(spec.name), revision, given=spec.given, covariates=spec.covariates)
    for trial in spec.trials:
        workspace.trials.edit(
            int(trial.name),
            revision,
            condition=trial.condition,
            given=trial.given,
            covariates=trial.covariates,
        )


def _differs(typed: Row, stored: Row) -> bool:
    return any(
        cell_text(typed.get(name)) != cell_text(stored.get(name)) for name in {*typed, *stored}
    )
