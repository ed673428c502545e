"""An erased person's name in the records that remain."""

import json
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.recording.corrections import Corrections
from gaitdash.wording import listed
from gaitdash.workspace.part import unused_name
from gaitdash.workspace.resources import NOUNS
from gaitdash.workspace.schema import (
    FileRow,
    HistoryRow,
    LogRow,
    ResourceRow,
    SessionRow,
    StudyRow,
    TrialRow,
)
from gaitdash.workspace.sessions import is_unnamed
from gaitdash.workspace.traces.names import Names
from gaitdash.workspace.traces.sweep import Sweep, files_of, title

_MOST_SESSIONS = 5


def clear_mentions(sweep: Sweep, likely: Names, certain: Names, studies: Collection[int]) -> None:
    """Take the name out where it is `certain`, and report where it is only `likely`.

    `studies` are those that the person was in. A session of nobody in particular keeps the name:
    it may be another visit of theirs, and the name is all that says so.
    """
    db = sweep.db
    for study in db.scalars(select(StudyRow)).all():
        if (likely if study.id in studies else certain).occur_in(study.name):
            sweep.rename_study(study)
        elif likely.occur_in(study.name):
            sweep.stays.append(f"The study “{study.name}”, which they were not in, has their name.")
    _clear_resources(sweep, likely, certain)
    _clear_bookkeeping(db, likely)
    cleared, left = [], []
    for session in _sessions_naming(db, likely):
        if not is_unnamed(session.participant.name):
            places = _places(db, session, certain)
            if places:
                _rewrite(sweep, session, certain)
                cleared.append(f"{title(session)} ({listed(places)})")
        if places := _places(db, session, likely):
            left.append(f"{title(session)} ({listed(places)})")
    if cleared:
        sweep.also.append(f"Their name was taken out of {listed(cleared, _MOST_SESSIONS)}.")
    if left:
        sweep.stays.append(
            f"What may be their name stays in {listed(left, _MOST_SESSIONS)}. Erase a session "
            "that is theirs, and edit one that is not."
        )


def _clear_resources(sweep: Sweep, likely: Names, certain: Names) -> None:
    rows = sweep.db.scalars(select(ResourceRow)).all()
    for row in rows:
        if row.kind == "profile" and certain.occur_in(row.name):
            row.name = unused_name(certain.taken_from(row.name), [r.name for r in rows].count)
            sweep.also.append(f"A lab profile carried their name, and is now “{row.name}”.")
        elif likely.occur_in(row.name):
            # Other resources have their name in their file too, and results depend on that file.
            sweep.stays.append(
                f"The {NOUNS[row.kind]} “{row.name}” has their name. You can delete it."
            )


def _clear_bookkeeping(db: Session, names: Names) -> None:
    """Clear the log, and the name that a table gave a session which is someone else's by now."""
    lines = select(LogRow.id, LogRow.detail).where(LogRow.session_id.is_not(None))
    for number, detail in db.execute(lines).all():
        if names.occur_in(detail):
            db.get_one(LogRow, number).detail = names.taken_from(detail)
    keys = select(SessionRow.id, SessionRow.imported_as).where(SessionRow.imported_as != "")
    for number, key in db.execute(keys).all():
        participant, name = json.loads(key)
        if names.start(participant):
            session = db.get_one(SessionRow, number)
            session.imported_as = json.dumps([session.participant.name, name])


def _sessions_naming(db: Session, names: Names) -> list[SessionRow]:
    session, trial = SessionRow, TrialRow
    queries = (
        select(session.id, session.name, session.notes, session.covariates, session.profile),
        select(trial.session_id, trial.name, trial.imported_as, trial.condition, trial.covariates),
        select(trial.session_id, trial.corrections),
        select(trial.session_id, FileRow.name).join(FileRow),
        select(trial.session_id, HistoryRow.description, HistoryRow.before).join(HistoryRow),
    )
    found = {
        number
        for query in queries
        for number, *values in db.execute(query)
        if any(map(names.occur_in, _texts(values)))
    }
    return [db.get_one(SessionRow, number) for number in sorted(found)]


def _places(db: Session, session: SessionRow, names: Names) -> list[str]:
    trials = session.trials
    values = {
        "its name": session.name,
        "notes": session.notes,
        "covariates": [session.covariates, *(trial.covariates for trial in trials)],
        "trial names": [[trial.name, trial.imported_as] for trial in trials],
        "conditions": [trial.condition for trial in trials],
        "file names": [file.name for file in files_of(session)],
        "channel labels": [session.profile, *(trial.corrections.profile for trial in trials)],
        "corrections": [
            [trial.corrections.exclusions for trial in trials],
            [[edit.description, edit.before.exclusions] for edit in _history(db, session)],
        ],
    }
    return [place for place, value in values.items() if any(map(names.occur_in, _texts(value)))]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        if value:
            yield value
    elif isinstance(value, dict):
        yield from _texts(list(value.items()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts(item)
    elif chosen := getattr(value, "model_fields_set", None):
        yield from _texts([getattr(value, name) for name in chosen])


def _history(db: Session, session: SessionRow) -> list[HistoryRow]:
    return list(db.scalars(select(HistoryRow).join(TrialRow).filter_by(session_id=session.id)))


def _rewrite(sweep: Sweep, session: SessionRow, names: Names) -> None:
    """Channel labels are left, since they must match those in the file."""
    clean = names.taken_from
    session.name, session.notes = clean(session.name), clean(session.notes)
    if session.imported_as:
        session.imported_as = json.dumps(list(map(clean, json.loads(session.imported_as))))
    rows: list[SessionRow | TrialRow] = [session, *session.trials]
    for row in rows:
        row.covariates = {
            clean(name): clean(value) if isinstance(value, str) else value
            for name, value in row.covariates.items()
        }
    for trial in session.trials:
        if names.occur_in(trial.name):
            trial.name = unused_name(clean(trial.name), [t.name for t in session.trials].count)
        trial.imported_as, trial.condition = clean(trial.imported_as), clean(trial.condition)
        trial.corrections = _with_clean_reasons(trial.corrections, names)
    for edit in _history(sweep.db, session):
        edit.description = clean(edit.description)
        edit.before = _with_clean_reasons(edit.before, names)
    files = files_of(session)
    for file in files:
        if names.occur_in(file.name):
            suffix = PurePosixPath(name := clean(file.name)).suffix
            name = unused_name(name.removesuffix(suffix), [f.name for f in files].count, suffix)
            sweep.rekey(file.trial, file.name, name)
            file.name = name
    sweep.changed(session)


def _with_clean_reasons(corrections: Corrections, names: Names) -> Corrections:
    exclusions = tuple(
        each.model_copy(update={"reason": names.taken_from(each.reason)})
        for each in corrections.exclusions
    )
    return corrections.model_copy(update={"exclusions": exclusions})
