"""Whose visit a session is, when it took place, and their age on that day."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from gaitdash.readers.study.headings import VISIT_DATE, date_heading
from gaitdash.workspace.part import conflict
from gaitdash.workspace.sessions import is_unnamed
from gaitdash.workspace.suggestions import suggested_participant
from gaitdash.workspace.views import SessionInfo, SessionSummary
from gaitdash.workspace.workspace import Workspace


@dataclass(frozen=True)
class Details:
    """`date` is the session's own, as it is written, and empty without one."""

    participant: str
    name: str
    date: str
    age_years: float | None

    @classmethod
    def of(cls, session: SessionInfo) -> "Details":
        written = session.covariates.get(date_heading(session.covariates) or VISIT_DATE, "")
        return cls(session.participant, session.name, str(written), session.given.age_years)


def upload_day(session: SessionSummary) -> str:
    """Return the name that a session gets when it is given none."""
    return session.created.date().isoformat()


def suggestion(session: SessionInfo) -> str:
    """Return who a new drop may be of. Its name is still that of its folder, if it had one."""
    files = (file.name for trial in session.trials for file in trial.files)
    return suggested_participant(session.name, files)


def save_details(
    workspace: Workspace,
    session_id: int,
    seen: Details,
    wanted: Details,
    *,
    all_sessions: bool = False,
) -> None:
    """Store what differs from the details that the editor has `seen`, all or nothing.

    `Conflict` is raised if one of those has changed since. With `all_sessions`, a new name of the
    participant holds for their other sessions too.
    """
    sessions = workspace.sessions
    changes = {k: value for k, value in asdict(wanted).items() if value != getattr(seen, k)}
    with workspace.database.write():
        session = sessions.get(session_id)
        stored = Details.of(session)
        if any(getattr(stored, k) not in (getattr(seen, k), new) for k, new in changes.items()):
            raise conflict("elsewhere")
        now = replace(stored, **changes)
        name, covariates = now.name, None
        if "date" in changes:
            covariates = {**session.covariates, _heading(workspace, session): now.date}
            # A study table may have dated each trial, and those dates would overrule this one.
            for trial in session.trials:
                workspace.trials.edit(trial.id, None, covariates=_undated(trial.covariates))
            if "name" not in changes and _is_default_name(session, stored, now):
                name = now.date or upload_day(session)
        if all_sessions:
            sessions.refile(session.participant_id, now.participant)
        sessions.edit(
            session_id,
            None,
            participant=now.participant,
            name=name,
            given=session.given.model_copy(update={"age_years": now.age_years}),
            covariates=covariates,
        )


def _is_default_name(session: SessionInfo, stored: Details, now: Details) -> bool:
    """Such a name says nothing of the visit: it is a date, or a folder named for the person."""
    folders = (now.participant, suggestion(session)) if now.date and not session.study_id else ()
    named_by_drop = session.name in folders[: 1 + is_unnamed(stored.participant)]
    return named_by_drop or session.name in (upload_day(session), stored.date)


def _heading(workspace: Workspace, session: SessionInfo) -> str:
    """Keep to the heading that the session or its study has, so that its table has one column."""
    own = (session.covariates, *(trial.covariates for trial in session.trials))
    if found := date_heading(session.covariates) or date_heading(n for c in own for n in c):
        return found
    if session.study_id is None:
        return VISIT_DATE
    peers = workspace.sessions.list(study_id=session.study_id, limit=None).sessions
    return date_heading(name for peer in peers for name in peer.covariates) or VISIT_DATE


def _undated(covariates: Mapping[str, str | float]) -> dict[str, str | float]:
    return {name: value for name, value in covariates.items() if name != date_heading(covariates)}
