"""A whole session as one ZIP archive, which another workspace imports with identical results."""

import json
import zipfile
from typing import IO, Annotated, Any

from pydantic import Field, ValidationError
from sqlalchemy import select
from sqlalchemy.orm import Session

import gaitdash
from gaitdash.errors import GaitdashError, ReadError
from gaitdash.pipeline.intake import SessionArchive
from gaitdash.pipeline.own_data import SESSION_MANIFEST
from gaitdash.pipeline.specs import SessionSpec, SourceFile, TrialSpec
from gaitdash.recording.corrections import Corrections, Given, Profile
from gaitdash.recording.frozen import Frozen, explain
from gaitdash.recording.notes import Note
from gaitdash.workspace.errors import disk_errors
from gaitdash.workspace.files import SHA256_PATTERN, Staged
from gaitdash.workspace.part import (
    Part,
    clean_covariates,
    clean_name,
    clean_text,
    find,
    index_for_search,
    limited_text,
    live_session,
    unused_name,
)
from gaitdash.workspace.placing import file_row
from gaitdash.workspace.resources import Kind, Resources
from gaitdash.workspace.schema import ResourceRow, SessionRow, TrialRow
from gaitdash.workspace.sessions import Sessions
from gaitdash.workspace.settings import (
    BUILT_IN,
    LAB_WIDE,
    RESOURCE,
    changed_settings,
    is_file_setting,
    lab_settings,
    resource_id,
)
from gaitdash.workspace.stored import check_version
from gaitdash.workspace.views import Receipt, SessionInfo

MANIFEST = SESSION_MANIFEST
VERSION = 4
"""The newest that is read. An archive is version 1 unless a trial's corrections need more, or it
holds norms or the GDI's basis."""
_WITH_NORMS = 4
_MAX_MANIFEST_BYTES = 20_000_000


class _File(Frozen):
    name: Annotated[str, Field(min_length=1, max_length=1000)]
    sha256: Annotated[str, Field(pattern=SHA256_PATTERN)]


class _Resource(_File):
    kind: Kind


class _Trial(Frozen):
    name: Annotated[str, Field(min_length=1, max_length=1000)]
    files: Annotated[tuple[_File, ...], Field(min_length=1)]
    condition: str
    given: Given
    covariates: dict[str, str | float]
    corrections: Corrections


class _Manifest(Frozen):
    """`resources` holds the settings that are files, by the setting's name."""

    version: int = VERSION
    written_by: str = gaitdash.__version__
    participant: str
    name: str
    created_at: Annotated[float, Field(ge=0, lt=2**34)]
    notes: str
    given: Given
    profile: Profile
    covariates: dict[str, str | float]
    settings: dict[str, Any]
    resources: dict[str, _Resource]
    trials: Annotated[tuple[_Trial, ...], Field(max_length=10_000)]

    def hashes(self) -> set[str]:
        files = [file for trial in self.trials for file in trial.files]
        return {file.sha256 for file in (*files, *self.resources.values())}


def archived_session(archive: SessionArchive) -> SessionSpec:
    """Return the session with its edits, to analyse it without a workspace."""
    manifest = _read_manifest(archive)
    trials = tuple(
        TrialSpec(
            trial.name,
            tuple(SourceFile(f.name, archive.files[f.sha256], f.sha256) for f in trial.files),
            trial.condition,
            trial.given,
            trial.corrections,
            trial.covariates,
        )
        for trial in manifest.trials
    )
    files = {setting: archive.files[file.sha256] for setting, file in manifest.resources.items()}
    return SessionSpec(
        manifest.participant,
        manifest.name,
        trials,
        given=manifest.given,
        profile=manifest.profile,
        covariates=manifest.covariates,
        settings=manifest.settings | files,
    )


class Archives(Part):
    def export(self, session_id: int, out: IO[bytes]) -> None:
        """Write the session's archive. It holds the original files unchanged."""
        with self.database.read() as db:
            manifest = _describe(db, live_session(db, session_id), lab_settings(db))
        if not manifest.trials:
            raise GaitdashError("This session has no files, so there is nothing to export.")
        with disk_errors(), zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as to:
            to.writestr(MANIFEST, manifest.model_dump_json(indent=2))
            for sha256 in sorted(manifest.hashes()):
                to.write(self.store.path(sha256), f"files/{sha256}")
        with self.database.write() as db:
            self.record(db, "exported", live_session(db, session_id), "session archive")

    def import_from(self, archive: SessionArchive) -> Receipt:
        """Add the archive's session, unless the workspace has exactly that session already."""
        name, manifest = archive.name, _read_manifest(archive)
        with self.store.scratch() as scratch:
            staged = {
                sha256: self.store.stage_path(name, archive.files[sha256], scratch)
                for sha256 in manifest.hashes()
            }
            with self.database.write() as db:
                if twin := _twin(db, manifest):
                    text = f"{name} is already in this workspace, so it was not added again."
                    return Receipt((twin.id,), notes=(Note(text),))
                session = self._add(db, manifest, staged)
                self.record(db, "imported", session, "session archive")
                session_id = session.id
        if manifest.written_by == gaitdash.__version__:
            return Receipt((session_id,))
        text = (
            f"{name} was written by gaitdash {manifest.written_by[:20]}. Its results are "
            f"computed anew by {gaitdash.__version__}, and may differ."
        )
        return Receipt((session_id,), notes=(Note(text, "warning"),))

    def _add(self, db: Session, manifest: _Manifest, staged: dict[str, Staged]) -> SessionRow:
        session = self.sibling(Sessions).add_row(db, manifest.participant, manifest.name)
        session.given, session.profile = manifest.given, manifest.profile
        session.created_at = manifest.created_at
        session.notes = limited_text(manifest.notes, "notes")
        session.covariates = clean_covariates(manifest.covariates)
        for each in manifest.trials:
            session.trials.append(
                TrialRow(
                    name=clean_text(each.name),
                    named=True,
                    condition=clean_text(each.condition),
                    given=each.given,
                    covariates=clean_covariates(each.covariates),
                    corrections=each.corrections,
                    files=[file_row(clean_text(f.name), staged[f.sha256]) for f in each.files],
                )
            )
        files = {
            setting: {RESOURCE: self._resource(db, resource, staged[resource.sha256]).id}
            for setting, resource in manifest.resources.items()
        }
        built_in = {name: BUILT_IN for name in manifest.settings if is_file_setting(name)}
        session.settings = changed_settings(
            db, self.store, {}, manifest.settings | built_in | files
        )
        for content in staged.values():
            self.store.keep(content)
        index_for_search(session)
        return session

    def _resource(self, db: Session, wanted: _Resource, staged: Staged) -> ResourceRow:
        rows = db.scalars(select(ResourceRow).filter_by(kind=wanted.kind)).all()
        for row in rows:
            if row.sha256 == wanted.sha256:
                return row
        name = unused_name(clean_name(wanted.name, wanted.kind), [r.name for r in rows].count)
        return self.sibling(Resources).add_row(db, wanted.kind, name, staged)


def _describe(db: Session, row: SessionRow, lab: dict[str, Any]) -> _Manifest:
    session = SessionInfo.of(row)
    settings, resources = {}, {}
    for setting, value in {**lab, **session.study_settings, **session.settings}.items():
        if (number := resource_id(value)) is None:
            settings[setting] = value
        else:
            used = find(db, ResourceRow, number, f"file for {setting}")
            resources[setting] = _Resource.model_validate(used, from_attributes=True)
    needed: list[int] = [trial.corrections.version for trial in session.trials]
    needed += [_WITH_NORMS for used in resources.values() if used.kind in LAB_WIDE]
    return _Manifest(
        version=max(needed, default=1),
        participant=session.participant,
        name=session.name,
        created_at=row.created_at,
        notes=session.notes,
        given=session.given,
        profile=session.profile,
        covariates=dict(session.covariates),
        settings=settings,
        resources=resources,
        trials=tuple(_Trial.model_validate(t, from_attributes=True) for t in session.trials),
    )


def _twin(db: Session, manifest: _Manifest) -> SessionRow | None:
    def content(described: _Manifest) -> object:
        ignored = {"written_by": True, "resources": {"__all__": {"name"}}}
        return described.model_dump(exclude=ignored)  # type: ignore[arg-type]

    def is_twin(row: SessionRow) -> bool:
        """A default that the lab has set since makes no difference: an import follows it too."""
        lab: dict[str, Any] = {
            setting: {RESOURCE: used.id}
            for setting, file in manifest.resources.items()
            for used in db.scalars(select(ResourceRow).filter_by(sha256=file.sha256))
            if used.active
        }
        return content(_describe(db, row, lab)) == content(manifest)

    candidates = db.scalars(
        select(SessionRow)
        .filter_by(name=manifest.name, deleted_at=None)
        .where(SessionRow.participant.has(name=manifest.participant))
    ).all()
    return next(filter(is_twin, candidates), None)


def _read_manifest(archive: SessionArchive) -> _Manifest:
    name = archive.name
    try:
        with archive.manifest.open("rb") as stream:
            document = json.loads(stream.read(_MAX_MANIFEST_BYTES))
        if isinstance(document, dict):
            check_version(document, VERSION, name)
        manifest = _Manifest.model_validate(document)
    except ValidationError as error:
        raise ReadError(f"{name} is not a valid session archive. {explain(error)[:500]}") from error
    except (ValueError, RecursionError) as e:
        raise ReadError(f"{name} is not a session archive, or it is damaged.") from e
    if len({trial.name for trial in manifest.trials}) < len(manifest.trials):
        raise ReadError(f"{name} is damaged: two of its trials have one name.")
    for setting, value in manifest.settings.items():
        if resource_id(value) is not None:
            raise ReadError(f"{name} is damaged: a setting names a file that it does not hold.")
        if value is not None and is_file_setting(setting):
            raise ReadError(f"{name} is damaged: {setting} takes a file that it holds, not a path.")
    if not archive.files:
        raise ReadError(
            f"{name} describes a session, but its files are missing. Give the whole session "
            'archive, with its folder "files".'
        )
    if not manifest.hashes() <= archive.files.keys():
        raise ReadError(f"{name} is damaged: a file in it is missing or altered.")
    return manifest
