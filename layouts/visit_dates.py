"""When a visit took place. Dates inside recordings are never read, since they identify people."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cache

from gaitdash.readers.study.dates import Cell, DateColumn, both_readings, date_text, order_is_open
from gaitdash.readers.study.headings import date_cells
from gaitdash.recording.notes import Note
from gaitdash.wording import listed
from gaitdash.workspace.views import SessionInfo, SessionSummary
from gaitdash.workspace.visit_details import upload_day
from gaitdash.workspace.workspace import Workspace

_UPLOAD = "no date"
_WRITTEN, _NAMED = "as entered", "from its name"
_EITHER = "the order is the same either way"


@dataclass(frozen=True)
class Visit:
    """`source` says what gave the `moment`, and `doubt` why a written date was not used.

    `either` holds the two readings of an ambiguous date.
    """

    session: SessionSummary
    moment: datetime
    source: str
    doubt: str = ""
    either: tuple[datetime, ...] = ()

    @property
    def dated(self) -> bool:
        """Whether `moment` is when it took place, and not that of its upload."""
        return self.source in (_WRITTEN, _NAMED)

    @property
    def label(self) -> str:
        """The session's name, unless that would pass the day of its upload for its date."""
        is_default = not self.dated and self.session.name == upload_day(self.session)
        return f"upload {self.session.created:%Y-%m-%d %H:%M}" if is_default else self.session.name

    @property
    def written(self) -> bool:
        return self.source == _WRITTEN

    @property
    def unclear(self) -> str:
        """Why a date that it has cannot be used, even if it serves to order the visits."""
        either = " or ".join(map(date_text, sorted(self.either)))
        return self.doubt or (either and f"it could be {either}")


def visits_of(workspace: Workspace, participant_id: int) -> list[Visit]:
    """Return a participant's visits, the earliest first.

    A visit's date is that in its details or its study table, or else in its name. Without one,
    its upload orders it.
    """

    @cache
    def columns(study_id: int | None) -> tuple[DateColumn, DateColumn]:
        """The other sessions of a study may settle whether the day or the month comes first."""
        if study_id is None:
            return _columns([])
        peers = workspace.sessions.list(study_id=study_id, limit=None).sessions
        # The list leaves out the trials, which hold the dates that differ within a session.
        whole = [s if _cells(s) else workspace.sessions.get(s.id) for s in peers]
        return _columns(whole)

    summaries = workspace.sessions.list(participant_id=participant_id, limit=None).sessions
    visits = []
    for session in (workspace.sessions.get(summary.id) for summary in summaries):
        is_open = any(map(order_is_open, (*_cells(session), session.name)))
        visits.append(_visit(session, *columns(session.study_id if is_open else None)))
    day_first, month_first = (
        sorted(visits, key=lambda v: (v.either[n] if v.either else v.moment, v.session.id))
        for n in (0, 1)
    )
    # An ambiguous date still orders the visits where both its readings agree.
    if day_first == month_first:
        return [replace(v, source=_EITHER, doubt="") if v.either else v for v in day_first]
    return sorted(visits, key=lambda visit: (visit.moment, visit.session.id))


def order_text(visits: Sequence[Visit]) -> str:
    days = [visit.moment.date() for visit in visits]
    parts = []
    for visit in visits:
        when = date_text(visit.moment)
        if visit.source == _UPLOAD:
            told = _UPLOAD + f", uploaded {when}" * (visit.label == visit.session.name)
        elif visit.source == _EITHER:
            told = f"{' or '.join(map(date_text, sorted(visit.either)))}; {_EITHER}"
        else:
            timed = days.count(visit.moment.date()) > 1 and visit.moment.time() != time()
            told = when + f" at {visit.moment:%H:%M}" * timed + f", {_NAMED}" * (not visit.written)
        is_date = visit.dated and visit.session.name == visit.moment.date().isoformat()
        parts.append(told.removesuffix(f", {_NAMED}") if is_date else f"{visit.label} ({told})")
    return f"Visits in order: {', then '.join(parts)}."


def order_notes(visits: Sequence[Visit]) -> list[Note]:
    """Warn where the order may be wrong, since that turns every change round."""
    if doubts := [f"in {v.session.name}, {v.doubt}" for v in visits if v.doubt]:
        text = (
            f"Check which visit came first: {listed(doubts, 3)}. Enter the dates under Visit "
            "details, in the session menu."
        )
        return [Note(text, "warning")]
    undated = [visit.label for visit in visits if visit.source == _UPLOAD]
    if 0 < len(undated) < len(visits):
        text = f"Check which visit came first: there is no date for {listed(undated, 3)}."
        return [Note(text, "warning")]
    return []


def _columns(sessions: Sequence[SessionSummary]) -> tuple[DateColumn, DateColumn]:
    """Return the sessions' written dates, and their names."""
    cells = (cell for session in sessions for cell in _cells(session))
    return DateColumn(cells), DateColumn((session.name for session in sessions), in_names=True)


def _cells(session: SessionSummary) -> list[Cell]:
    trials = session.trials if isinstance(session, SessionInfo) else ()
    return date_cells((session.covariates, *(trial.covariates for trial in trials)))


def _visit(session: SessionSummary, dates: DateColumn, names: DateColumn) -> Visit:
    cells = _cells(session)
    if written := [found[0] for found in map(dates.readings, cells) if len(found) == 1]:
        return Visit(session, min(written), _WRITTEN)
    named = [] if session.name == upload_day(session) else names.readings(session.name)
    if len(named) == 1:
        return Visit(session, named[0], _NAMED)
    doubt = dates.doubt(cells[0]) if cells else names.doubt(session.name) if named else ""
    either = both_readings(cells[0] if cells else session.name) if doubt else ()
    return Visit(session, session.created.replace(tzinfo=None), _UPLOAD, doubt, either)
