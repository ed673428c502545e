"""From the rows of a study table to sessions."""

from collections.abc import Sequence

from gaitdash.errors import ReadError
from gaitdash.pipeline.grouping import group_files
from gaitdash.pipeline.named_files import MISDECODED, FindFile, Match, among, on_disk
from gaitdash.pipeline.specs import Problem, SessionSpec, SourceFile, TrialSpec
from gaitdash.readers.study.rows import StudyRow, file_key, folded
from gaitdash.readers.study_table import is_study_table
from gaitdash.recording.corrections import Given
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

__all__ = ["among", "on_disk", "sessions_from_rows", "study_tables"]


def study_tables(files: Sequence[SourceFile]) -> list[SourceFile]:
    """Return the study tables among some files.

    Beside one with the standard headings, a list with a "File" and an "ID" is something else.
    """
    tables = [file for file in files if is_study_table(file.path)]
    return [t for t in tables if tables[1:] and is_study_table(t.path, by_alias=False)] or tables


def sessions_from_rows(
    rows: Sequence[StudyRow], find: FindFile, table_name: str, notes: list[Note] | None = None
) -> tuple[list[SessionSpec], list[Problem]]:
    """Return the sessions in the table's order, and a problem for each file not found.

    Matches that the user should check are added to `notes`.
    """
    faults: dict[int, str] = {}
    matches: dict[int, Match] = {}
    claims: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        try:
            matches[index] = find(row.file.strip('"').replace("\\", "/"))
            claims.setdefault(matches[index].real, []).append(index)
        except ReadError as error:
            faults[index] = str(error)
    for index in _strays(rows, matches):
        faults[index] = f"{rows[index].file} is not in its folder."
        claims[matches.pop(index).real].remove(index)
    visits: dict[tuple[str, str], list[tuple[StudyRow, SourceFile]]] = {}
    for index, match in matches.items():
        row = rows[index]
        others = ((rows[other], matches[other]) for other in claims[match.real] if other != index)
        if rival := next((r for r, its in others if _gives_way(row, match, r, its)), None):
            faults[index] = (
                f"{row.file} has no file of its own: the one that matches it also matches "
                f"{rival.place}. Give each file's exact name and folder."
            )
        else:
            visits.setdefault((row.participant, row.session), []).append((row, match.file))
    misdecoded = [
        f"{match.real.rpartition('/')[2]} for {rows[index].file}"
        for index, match in matches.items()
        if match.looseness == MISDECODED and index not in faults
    ]
    if misdecoded and notes is not None:
        text = (
            f"Some names were saved in another code page than {table_name}. These files were taken"
        )
        notes.append(Note(f"{text}: {listed(misdecoded, 5)}.", "warning"))
    problems = [
        Problem(rows[index].file, f"{table_name}, {rows[index].place}: {faults[index]}")
        for index in sorted(faults)
    ]
    return [_session(*visit, entries) for visit, entries in visits.items()], problems


def _strays(rows: Sequence[StudyRow], matches: dict[int, Match]) -> list[int]:
    """Find paths that fell on a namesake higher up.

    Once C:/Lab/P01/walk.c3d is P01/walk.c3d here, C:/Lab/P02/walk.c3d cannot be walk.c3d.
    """
    roots = {}
    for index, match in matches.items():
        if match.shortened:
            parts = folded(file_key(rows[index].file)).split("/")
            roots[index] = (parts[-1], *parts[: -len(match.file.name.split("/"))])
    known = set(roots.values())
    return [i for i, root in roots.items() if any(root[:n] in known for n in range(2, len(root)))]


def _gives_way(row: StudyRow, match: Match, other: StudyRow, its: Match) -> bool:
    """Of two rows that fall on one file, only one that names it more closely may keep it.

    One person's static trial may serve several sessions.
    """
    shared = row.participant == other.participant and row.session != other.session
    if shared and folded(file_key(row.file)) == folded(file_key(other.file)):
        return False
    own, rival = ((each.shortened, each.looseness) for each in (match, its))
    return own >= rival and any(own)


def _session(
    participant: str, session: str, entries: list[tuple[StudyRow, SourceFile]]
) -> SessionSpec:
    by_file = {file.name: (row, file) for row, file in entries}
    groups = group_files(file.name for row, file in entries if not row.trial)
    for row, file in entries:
        if row.trial:
            groups.setdefault(row.trial, []).append(file.name)
    trials = []
    for name, files in sorted(groups.items(), key=lambda item: by_file[item[1][0]][0].row):
        rows = [by_file[file][0] for file in files]
        trials.append(
            TrialSpec(
                name,
                tuple(by_file[file][1] for file in files),
                condition=next((row.condition for row in rows if row.condition), ""),
                given=_first_given(rows),
                covariates={k: v for row in reversed(rows) for k, v in row.covariates.items()},
            )
        )
    rows = [row for row, _ in entries]
    covariates = {name: value for row in rows for name, value in row.covariates.items()}
    shared = {
        name: value
        for name, value in covariates.items()
        if all(row.covariates.get(name, value) == value for row in rows)
    }
    body = _first_given(rows).model_copy(update={"speed_m_s": None})
    return SessionSpec(
        participant,
        session,
        tuple(_without(trial, body, shared) for trial in trials),
        given=body,
        covariates=shared,
    )


def _first_given(rows: Sequence[StudyRow]) -> Given:
    given = Given()
    for row in rows:
        given = given.over(row.given)
    return given


def _without(trial: TrialSpec, body: Given, shared: dict[str, str | float]) -> TrialSpec:
    """Keep on a trial only what differs from its session, so that one edit reaches all trials."""
    own = {name: value for name, value in trial.given if value != getattr(body, name)}
    covariates = {name: value for name, value in trial.covariates.items() if name not in shared}
    return TrialSpec(trial.name, trial.files, trial.condition, Given(**own), covariates=covariates)
