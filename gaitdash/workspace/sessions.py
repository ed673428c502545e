"""Participants and their sessions: listing, editing, and deletion that can be undone."""

import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session, selectinload

from gaitdash.recording.corrections import Given, Profile
from gaitdash.workspace.part import (
    Part,
    clean_covariates,
    clean_name,
    find,
    fold,
    index_for_search,
    limited_text,
    live_session,
    participant_named,
)
from gaitdash.workspace.resources import active_profile
from gaitdash.workspace.schema import ParticipantRow, SessionRow, StudyRow
from gaitdash.workspace.settings import changed_settings
from gaitdash.workspace.views import (
    SessionInfo,
    SessionPage,
    SessionSummary,
    natural_order,
)


@dataclass(frozen=True)
class Participant:
    id: int
    name: str
    n_sessions: int


class Sessions(Part):
    def create(self, participant: str = "", name: str = "") -> int:
        """Add an empty session with the active lab profile, and return its id."""
        with self.database.write() as db:
            session = self.add_row(db, participant, name)
            self.record(db, "created", session)
            return session.id

    def add_row(self, db: Session, participant: str, name: str) -> SessionRow:
        """Add a session inside a transaction.

        With no participant it gets a new one: a guess from file names could file one
        person's visit under another. With no name it is called by today's date.
        """
        session = SessionRow(
            participant=participant_named(db, participant or _unnamed(db)),
            name=clean_name(name or date.today().isoformat(), "session"),
            profile=active_profile(db, self.store),
        )
        db.add(session)
        db.flush()
        index_for_search(session)
        return session

    def get(self, session_id: int, *, deleted_too: bool = False) -> SessionInfo:
        with self.database.read() as db:
            if deleted_too:
                return SessionInfo.of(find(db, SessionRow, session_id, "session"))
            return SessionInfo.of(live_session(db, session_id))

    def list(
        self,
        search: str = "",
        *,
        offset: int = 0,
        limit: int | None = 50,
        participant_id: int | None = None,
        study_id: int | None = None,
        deleted: bool = False,
    ) -> SessionPage:
        """Return sessions, newest first.

        Each word of `search` must occur in the participant, session, study, group, or a
        trial's name or condition.
        """
        wanted = [
            SessionRow.deleted_at.is_not(None) if deleted else SessionRow.deleted_at.is_(None),
            *(SessionRow.search.contains(w, autoescape=True) for w in fold(search[:500]).split()),
        ]
        if participant_id is not None:
            wanted.append(SessionRow.participant_id == participant_id)
        if study_id is not None:
            wanted.append(SessionRow.study_id == study_id)
        with self.database.read() as db:
            rows = db.scalars(
                select(SessionRow)
                .where(*wanted)
                .order_by(SessionRow.id.desc())
                .offset(max(offset, 0))
                .limit(limit)
                .options(selectinload(SessionRow.trials))
            )
            sessions = tuple(map(SessionSummary.of, rows))
            total = db.execute(select(func.count(SessionRow.id)).where(*wanted)).scalar_one()
        return SessionPage(sessions, total)

    def titles(self, limit: int, participant_id: int | None = None) -> dict[int, str]:
        """Return "participant / session" by id, newest first. Unlike `list`, it reads no trials."""
        query = (
            select(SessionRow.id, ParticipantRow.name, SessionRow.name)
            .join(SessionRow.participant)
            .where(SessionRow.deleted_at.is_(None))
            .order_by(SessionRow.id.desc())
            .limit(limit)
        )
        if participant_id is not None:
            query = query.where(SessionRow.participant_id == participant_id)
        with self.database.read() as db:
            return {number: f"{who} / {name}" for number, who, name in db.execute(query)}

    def participants(self) -> tuple[Participant, ...]:
        """Return everyone who has a session, deleted sessions included."""
        with self.database.read() as db:
            rows = db.execute(
                select(ParticipantRow.id, ParticipantRow.name, func.count(SessionRow.id))
                .join(SessionRow)
                .group_by(ParticipantRow.id)
            )
            found = [Participant(*row) for row in rows]
        return tuple(sorted(found, key=lambda participant: natural_order(participant.name)))

    def edit(
        self,
        session_id: int,
        revision: int | None,
        *,
        participant: str | None = None,
        name: str | None = None,
        given: Given | None = None,
        profile: Profile | None = None,
        covariates: Mapping[str, str | float | None] | None = None,
        notes: str | None = None,
    ) -> int:
        """Replace the fields that are passed, and return the new revision.

        `revision` is the one that the editor saw: `Conflict` is raised if one of these fields
        has changed since. None skips that check. `participant` files this session under the
        participant of that name, new or existing.
        """
        values: dict[str, object] = {
            "name": None if name is None else clean_name(name, "session"),
            "given": given,
            "profile": profile,
            "covariates": None if covariates is None else clean_covariates(covariates),
            "notes": None if notes is None else limited_text(notes, "notes"),
        }
        with self.database.write() as db:
            session = live_session(db, session_id)
            before = session.participant
            if participant is not None:
                values["participant"] = participant_named(db, participant)
            changed = {k: v for k, v in values.items() if v not in (None, getattr(session, k))}
            if changed:
                self.claim(session, revision, changed)
                for field, value in changed.items():
                    setattr(session, field, value)
                index_for_search(session)
                self.record(db, "edited", session, describe(changed))
                if not db.scalar(select(SessionRow.id).filter_by(participant_id=before.id)):
                    db.delete(before)
            return session.revision

    def refile(self, participant_id: int, participant: str) -> None:
        """File all of someone's sessions under this name, so that no deleted one keeps the old."""
        with self.database.write() as db:
            before = db.get(ParticipantRow, participant_id)
            after = participant_named(db, participant)
            if before is None or before is after:
                return
            for session in db.scalars(select(SessionRow).filter_by(participant=before)).all():
                session.participant = after
                self.claim(session, None, ["participant"])
                index_for_search(session)
                self.record(db, "edited", session, "participant")
            db.flush()
            db.delete(before)

    def set_settings(
        self, session_id: int, changes: Mapping[str, Any], revision: int | None = None
    ) -> int:
        """Change some "section.key" settings, and return the new revision.

        None puts a setting back to the study's value or its default. A setting that is a file
        takes the id of a resource.
        """
        with self.database.write() as db:
            session = live_session(db, session_id)
            inherited = session.study.settings if session.study else {}
            settings = changed_settings(db, self.store, session.settings, changes, inherited)
            # A stored None is a choice, and differs from none at all.
            if keys := [k for k in changes if settings.get(k, ...) != session.settings.get(k, ...)]:
                self.claim(session, revision, (f"settings.{key}" for key in keys))
                session.settings = settings
                self.record(db, "edited", session, "settings " + ", ".join(keys))
            return session.revision

    def set_study(self, session_id: int, study_id: int | None) -> None:
        """Put a session into a study, or with None take it out."""
        with self.database.write() as db:
            session = live_session(db, session_id)
            session.study = None if study_id is None else find(db, StudyRow, study_id, "study")
            self.claim(session, None, ())
            index_for_search(session)
            self.record(db, "edited", session, "study")

    def delete(self, session_id: int) -> None:
        """Hide a session. Nothing is lost until it is erased."""
        self._set_deleted(session_id, time.time(), "deleted")

    def undelete(self, session_id: int) -> None:
        self._set_deleted(session_id, None, "restored")

    def _set_deleted(self, session_id: int, at: float | None, action: str) -> None:
        with self.database.write() as db:
            session = find(db, SessionRow, session_id, "session")
            session.deleted_at = at
            self.claim(session, None, ())
            self.record(db, action, session)


def describe(fields: Mapping[str, object]) -> str:
    """Name edited fields for the log, which holds no values."""
    return ", ".join("entered values" if field == "given" else field for field in fields)


def is_unnamed(participant: str) -> bool:
    """Say whether this is the name that a drop gets when nobody was named for it."""
    return bool(re.fullmatch(r"Unnamed \d+", participant))


def _unnamed(db: Session) -> str:
    number = (db.scalar(select(func.max(SessionRow.id))) or 0) + 1
    while db.scalar(select(ParticipantRow.id).filter_by(name=f"Unnamed {number}")):
        number += 1
    return f"Unnamed {number}"
