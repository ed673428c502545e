"""From the paths that a caller gives to the sessions to analyse."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from gaitdash.errors import GaitdashError, ReadError
from gaitdash.export.summary import tables_written
from gaitdash.pipeline.companions import passed_over_notes
from gaitdash.pipeline.grouping import group_files
from gaitdash.pipeline.intake import SessionArchive, collect, source_file
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import UNNAMED_PARTICIPANT, Problem, SessionSpec, SourceFile, TrialSpec
from gaitdash.pipeline.study_table import among, on_disk, sessions_from_rows, study_tables
from gaitdash.pipeline.zips import is_archive
from gaitdash.readers.study_table import is_study_table, read_study_table
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

COMPARISON_FILE = "comparison.csv"


@dataclass
class Inputs:
    sessions: list[SessionSpec] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def gather(paths: Sequence[Path], table: Path | None, scratch: Path) -> Inputs:
    """Return the sessions of the table and of session archives, and one for the other files."""
    inputs = _study(table, scratch) if table else Inputs()
    inputs.notes += _shared_recordings(inputs.sessions)
    in_table = {f.sha256 for session in inputs.sessions for t in session.trials for f in t.files}
    intake = collect(paths, scratch)
    inputs.problems += intake.problems
    for archive in intake.sessions:
        _add_archived(inputs, archive)
    inputs.notes += passed_over_notes(intake.passed_over, [file.name for file in intake.files])
    if earlier := _earlier_results(intake.files, paths):
        names = ", ".join(file.name for file in earlier)
        inputs.notes.append(Note(f"Not recordings, so not read: {names}."))
    files: dict[str, SourceFile] = {}
    first_with_content: dict[str, str] = {}
    for file in (file for file in intake.files if file not in earlier):
        if is_study_table(file.path):
            text = f"{file.name} is a study table. It is used only when given as the table."
            inputs.notes.append(Note(text, "info" if table else "warning"))
        elif file.sha256 not in in_table:
            files[file.name] = file
            twin = first_with_content.setdefault(file.sha256, file.name)
            if twin != file.name and file.path.stat().st_size:
                inputs.notes.append(Note(f"{file.name} is a copy of {twin}.", "warning"))
    if files:
        trials = tuple(
            TrialSpec(trial, tuple(files[name] for name in names))
            for trial, names in group_files(files).items()
        )
        inputs.sessions.append(SessionSpec(UNNAMED_PARTICIPANT, "", trials))
    if not inputs.sessions and not inputs.problems:
        reasons = " ".join(note.text for note in inputs.notes)
        raise GaitdashError(
            f"There are no recordings in {', '.join(map(str, paths))}. {reasons}".strip()
        )
    return inputs


def gather_people(paths: Sequence[Path], table: Path | None, scratch: Path) -> Inputs:
    """As `gather`, but several folders or archives are a person each."""
    if len(paths) < 2 or not all(path.is_dir() or is_archive(path) for path in paths):
        return gather(paths, table, scratch)
    inputs = Inputs()
    for path in dict.fromkeys(paths):
        own = gather([path], None, scratch)
        inputs.problems += own.problems
        inputs.sessions += [
            replace(spec, participant=str(path))
            if spec.participant == UNNAMED_PARTICIPANT
            else spec
            for spec in own.sessions
        ]
    return inputs


def _add_archived(inputs: Inputs, archive: SessionArchive) -> None:
    # The workspace's libraries are slow to import, and nothing else here needs them.
    from gaitdash.workspace.archive import archived_session
    from gaitdash.workspace.part import unused_name

    try:
        spec = archived_session(archive)
        Settings(spec.settings)
    except GaitdashError as error:
        inputs.problems.append(Problem(archive.name, str(error)))
        return
    taken = {other.name for other in inputs.sessions if other.participant == spec.participant}
    inputs.sessions.append(replace(spec, name=unused_name(spec.name, taken.__contains__)))


def _earlier_results(files: Sequence[SourceFile], named: Sequence[Path]) -> list[SourceFile]:
    """Find what a run wrote inside a folder that is now given. A file named by itself is read."""
    written = cache(tables_written)

    def is_result(path: Path) -> bool:
        if path.name == COMPARISON_FILE:
            with path.open("rb") as stream:
                return stream.readline(100).startswith(b"reference,compared,")
        return bool(tables := written(path.parent)) and path.name in {*tables, "results.xlsx"}

    return [file for file in files if file.path not in named and is_result(file.path)]


def _shared_recordings(sessions: Sequence[SessionSpec]) -> list[Note]:
    """Warn of one recording under two participants, which the statistics would count twice."""
    owners: dict[str, dict[str, str]] = defaultdict(dict)
    for session in sessions:
        for file in (file for trial in session.trials for file in trial.files):
            owners[file.sha256].setdefault(session.participant, file.name)
    shared = [next(iter(names.values())) for names in owners.values() if len(names) > 1]
    text = f"The table gives the same recording to several participants: {listed(shared, 3)}."
    return [Note(text, "warning")] if shared else []


def _study(table: Path, scratch: Path) -> Inputs:
    """Read a study table, or the one table in a folder or archive."""
    notes: list[Note] = []
    if not table.is_dir() and not is_archive(table):
        rows = read_study_table(source_file(table, table.name).path, name=table.name, notes=notes)
        return Inputs(*sessions_from_rows(rows, on_disk(table.parent), table.name, notes), notes)
    intake = collect([table], scratch)
    tables = study_tables(intake.files)
    if len(tables) != 1:
        found = ", ".join(file.name for file in tables) or "none"
        why = " ".join(problem.message for problem in intake.problems)
        raise ReadError(why or f"{table.name} must hold one study table; it has: {found}.")
    name = tables[0].name
    rows = read_study_table(tables[0].path, name=name, notes=notes)
    return Inputs(*sessions_from_rows(rows, among(intake.files, name), name, notes), notes)
