"""Takes what a user dropped: recordings, folders, ZIP archives, study tables, session archives."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from gaitdash.errors import GaitdashError
from gaitdash.pipeline import intake, zips
from gaitdash.pipeline.companions import passed_over_notes
from gaitdash.pipeline.specs import SourceFile
from gaitdash.recording.notes import Note
from gaitdash.wording import listed
from gaitdash.workspace.archive import Archives
from gaitdash.workspace.part import MAX_NAME, Part, clean_text, index_for_search, live_session
from gaitdash.workspace.placing import place, sessions_holding
from gaitdash.workspace.sessions import Sessions
from gaitdash.workspace.studies import Studies
from gaitdash.workspace.study_import import StudyImport
from gaitdash.workspace.views import Receipt

DEMO_STUDY = "Demo: from first steps to adults"


@dataclass
class _Drop:
    """A drop once it is unpacked. `label` is the folder or archive that held all of it."""

    files: list[SourceFile] = field(default_factory=list)
    archives: list[intake.SessionArchive] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    label: str = ""


class Uploads(Part):
    def add(
        self,
        files: Sequence[Path | tuple[str, Path]],
        *,
        session_id: int | None = None,
        participant: str = "",
        study: str = "",
    ) -> Receipt:
        """Store files, each a path or (name, path). Everything is on disk when this returns.

        Recordings go into `session_id`, or into a new session of `participant`. If a study
        table is among them, they become the study named `study` instead. A file that cannot be
        read is stored all the same; the pipeline says what is wrong with it.
        """
        named = [(file.name, file) if isinstance(file, Path) else file for file in files]
        with self.store.scratch() as scratch:
            drop = _unpack([(_relative(name), path) for name, path in named], scratch)
            receipts = []
            for archive in drop.archives:
                try:
                    receipts.append(self.sibling(Archives).import_from(archive))
                except GaitdashError as error:
                    drop.notes.append(Note(str(error), "error"))
            if tables := _study_tables(drop.files):
                receipts.append(self._add_study(drop, tables, study))
            elif drop.files:
                receipts.append(self._add_session(drop, session_id, participant, scratch))
        if not receipts:
            reasons = " ".join(note.text for note in drop.notes)
            if all(note.level == "info" for note in drop.notes):
                reasons = f"There were no recordings in what was dropped. {reasons}".strip()
            raise GaitdashError(reasons)
        return Receipt(
            tuple(number for receipt in receipts for number in receipt.session_ids),
            receipts[-1].study_id,
            (*drop.notes, *(note for receipt in receipts for note in receipt.notes)),
            receipts[0].is_new,
        )

    def add_demo(self) -> Receipt:
        """Store the simulated study, or find it there. Its last session is the one to open."""
        from gaitdash.simulate.demo import SETTINGS, write_demo

        with self.store.scratch() as folder:
            write_demo(folder)
            paths = sorted(path for path in folder.rglob("*") if path.is_file())
            files = [(f"Demo/{path.relative_to(folder)}", path) for path in paths]
            receipt = self.add(files, study=DEMO_STUDY)
        studies = self.sibling(Studies)
        if receipt.study_id and not studies.get(receipt.study_id).settings:
            studies.set_settings(receipt.study_id, SETTINGS)
        return receipt

    def _add_session(
        self, drop: _Drop, session_id: int | None, participant: str, scratch: Path
    ) -> Receipt:
        staged = {f.name: self.store.stage_path(f.name, f.path, scratch) for f in drop.files}
        hashes = {content.sha256 for content in staged.values() if content.size_bytes}
        with self.database.write() as db:
            for content in staged.values():
                self.store.keep(content)
            holders = sessions_holding(db, staged.values())
            for holder, held in holders.items():
                owner = live_session(db, holder).participant.name
                if session_id is None and held == hashes and participant in ("", owner):
                    text = "These files were uploaded before. This is the session that has them."
                    return Receipt((holder,), notes=(Note(text),))
            if session_id is None:
                name = drop.label[:MAX_NAME].strip()
                session = self.sibling(Sessions).add_row(db, participant, name)
            else:
                session = live_session(db, session_id)
            notes = place(db, session, staged)
            for holder in [holder for holder in holders if holder != session.id][:3]:
                other = live_session(db, holder)
                names = [n for n, file in staged.items() if file.sha256 in holders[holder]]
                text = f"{other.participant.name}, {other.name} also has {listed(names, 5)}."
                notes.append(Note(text))
            self.claim(session, None, ())
            index_for_search(session)
            self.record(db, "uploaded", session, listed(staged, 50))
            return Receipt((session.id,), notes=tuple(notes), is_new=session_id is None)

    def _add_study(self, drop: _Drop, tables: list[SourceFile], name: str) -> Receipt:
        from gaitdash.pipeline.study_table import among, sessions_from_rows
        from gaitdash.readers.study_table import read_study_table

        if len(tables) > 1:
            names = listed((table.name for table in tables), 5)
            raise GaitdashError(f"There is more than one study table: {names}. Drop one at a time.")
        [table] = tables
        told: list[Note] = []
        rows = read_study_table(table.path, name=table.name, notes=told)
        specs, problems = sessions_from_rows(rows, among(drop.files, table.name), table.name, told)
        if not specs:
            raise GaitdashError(
                f"None of the files that {table.name} names came with it. Drop the table "
                "together with its files, or the folder or ZIP archive that holds them all."
            )
        importer = self.sibling(StudyImport)
        suggestion = (drop.label or PurePosixPath(table.name).stem)[: MAX_NAME - 10]
        receipt = importer.import_specs(name or importer.name_for(suggestion, specs), specs)
        notes = [Note(problem.message, "error") for problem in problems] + told
        used = {file.path for spec in specs for trial in spec.trials for file in trial.files}
        if left := [f.name for f in drop.files if f.path not in used and f is not table]:
            text = f"Not imported, because {table.name} has no row for them: {listed(left, 5)}."
            notes.append(Note(text, "warning"))
        return replace(receipt, notes=(*notes, *receipt.notes))


def _study_tables(files: list[SourceFile]) -> list[SourceFile]:
    # The readers are imported late here: backups and accounts should not wait for them.
    from gaitdash.pipeline.study_table import study_tables

    return study_tables(files)


def wanted(names: Sequence[str]) -> list[bool]:
    """Say which of a drop's files need to be sent. Of the others, only the names matter."""
    return intake.wanted_files([intake.Offered.dropped(_relative(n), Path()) for n in names])


def _relative(name: str) -> str:
    """Return a name as a tidy relative path. It is only ever a label, never a place on disk."""
    parts = unicodedata.normalize("NFC", clean_text(name)).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", ".", "..")) or "unnamed"


def _unpack(files: list[tuple[str, Path]], scratch: Path) -> _Drop:
    found = intake.take([intake.Offered.dropped(name, path) for name, path in files], scratch)
    # Beside other files, an archive's contents lie as if it had been unpacked there.
    is_alone = len(files) == 1 and zips.is_archive(files[0][1])
    folder = PurePosixPath(files[0][0]).with_suffix("") if is_alone else ""
    drop = _Drop(
        [replace(file, name=_relative(f"{folder}/{file.name}")) for file in found.files],
        found.sessions,
        [Note(problem.message, "error") for problem in found.problems],
    )
    drop.notes += passed_over_notes(found.passed_over, [file.name for file in found.files])
    drop.label, drop.files = _without_common_folder(drop.files)
    drop.files = _with_distinct_names(drop.files)
    return drop


def _without_common_folder(files: list[SourceFile]) -> tuple[str, list[SourceFile]]:
    """Take off the one folder that was dropped, and return its name."""
    tops = {file.name.partition("/")[0] if "/" in file.name else "" for file in files}
    if len(tops) != 1 or "" in tops:
        return "", files
    return tops.pop(), [replace(file, name=file.name.partition("/")[2]) for file in files]


def _with_distinct_names(files: list[SourceFile]) -> list[SourceFile]:
    """Number a second file of one name, as from a second archive."""
    distinct: dict[str, SourceFile] = {}
    for file in files:
        name, path, number = file.name, PurePosixPath(file.name), 1
        while name in distinct:
            number += 1
            name = str(path.with_stem(f"{path.stem} ({number})"))
        distinct[name] = replace(file, name=name)
    return list(distinct.values())
