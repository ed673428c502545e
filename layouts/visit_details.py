"""The form for a visit's participant, date and age: above the page after a drop, or in a dialog."""

from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from gaitdash.readers.study.dates import date_text
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed, natural_order
from gaitdash.workspace import Workspace
from gaitdash.workspace.part import clean_name, fold
from gaitdash.workspace.sessions import Participant, is_unnamed
from gaitdash.workspace.views import SessionInfo
from gaitdash.workspace.visit_details import Details, suggestion
from layouts import parts
from layouts.parts.controls import button, select
from layouts.parts.structure import Child, attributes, flat
from layouts.visit_dates import Visit, visits_of

_LISTED = 60
_MATCHES = 10


def part_id(part: str, place: Any) -> dict[str, Any]:
    """The panel and the dialog each have a `place`, which ends with their session's id."""
    return {"type": f"visit-{part}", "place": place}


def panel(workspace: Workspace, session: SessionInfo) -> Component:
    """It lies outside the page, so that what is typed outlasts the page's refreshes."""
    name = suggestion(session) if is_unnamed(session.participant) else session.participant
    place = f"panel-{session.id}"
    form = _form(
        workspace,
        session,
        place,
        name,
        beside=button("Skip", "quiet", **attributes(data_skip_visit=True)),
    )
    return html.Section(
        [html.H2("Whose visit is this?"), form],
        className="card visit-panel",
        **attributes(data_visit=session.id, aria_label="Visit details"),
    )


def dialog_form(workspace: Workspace, session: SessionInfo) -> Component:
    people = workspace.sessions.participants()
    count = next(person.n_sessions for person in people if person.id == session.participant_id)
    scopes = {
        "one": "Only this session",
        "all": f"All {count} of their sessions",
        "join": f"All {count}, joining someone who is already here",
    }
    return _form(
        workspace,
        session,
        f"dialog-{session.id}",
        session.participant,
        parts.text_field("name", "Session", session.name, "Such as “Before surgery”."),
        scope=parts.select_field("scope", "A new participant name applies to", scopes, "all")
        if count > 1
        else None,
    )


def who_is(workspace: Workspace, session: SessionInfo, typed: str, place: str) -> list[Child]:
    """Say whom a name files the visit under, and offer the known names that hold it."""
    name, others = (
        clean_name(typed, "participant") if typed.strip() else "",
        _others(workspace, session),
    )
    matches = [person.name for person in others if _letters(name) in _letters(person.name)]
    options = [html.Option(value=match) for match in matches[:_MATCHES]]
    note = None
    if known := next((person for person in others if person.name == name), None):
        text = f"{name} is already here, with {_visits_text(workspace, known)}. Saving files this "
        note = Note(f"{text}visit under that person. For someone else, change the name.", "warning")
    elif name and name != session.participant:
        if alike := [match for match in matches if _letters(match) == _letters(name)]:
            text = f"This makes a new participant, beside {listed(alike, 3)}. "
            note = Note(f"{text}For the same person, choose that name.", "warning")
        else:
            note = Note(f"{name} is a new participant.")
    return flat([html.Datalist(options, id=f"known-{place}"), note and parts.notes([note])])


def visit_of(workspace: Workspace, session: SessionInfo) -> Visit:
    visits = visits_of(workspace, session.participant_id)
    return next(visit for visit in visits if visit.session.id == session.id)


def _form(
    workspace: Workspace,
    session: SessionInfo,
    place: str,
    participant: str,
    *more: Child,
    scope: Child = None,
    beside: Child = None,
) -> Component:
    visit, seen = visit_of(workspace, session), Details.of(session)
    day = visit.moment.date().isoformat() if visit.dated else ""
    unclear = f"The stored date is not clear: {doubt}." if (doubt := visit.unclear) else ""
    age = "" if seen.age_years is None else f"{seen.age_years:.12g}"
    field = _bare_field if beside else parts.text_field
    name = field(
        "participant",
        "Participant",
        participant,
        id=part_id("name", place),
        debounce=100,
        inputProps={"list": f"known-{place}"},
    )
    said = who_is(workspace, session, participant, place)
    return parts.form(
        "visit_details.save",
        name,
        _known(workspace, session),
        html.Div(said, id=part_id("who", place), className="visit-who", role="status"),
        scope,
        field("date", "Visit date", day, unclear, inputProps={"type": "date"}),
        field("age", "Age (years)", age, inputProps={"inputMode": "decimal"}),
        more,
        beside=beside,
        session_id=session.id,
        seen=asdict(seen),
        # A written date that is left as it is shown keeps its spelling and its time of day.
        kept_date=day if visit.written else "",
    )


def _bare_field(*arguments: Any, **props: Any) -> Component:
    """The panel's fields are too narrow for an error, which then goes below the whole row."""
    box, _error = parts.text_field(*arguments, **props).children
    return html.Div(box, className="field")


def _known(workspace: Workspace, session: SessionInfo) -> Component | None:
    """List the latest participants. Typing finds the rest."""
    latest = sorted(_others(workspace, session), key=lambda person: -person.id)
    names = sorted((p.name for p in latest if not is_unnamed(p.name)), key=natural_order)
    if not names:
        return None
    shown = {person.name for person in latest[:_LISTED]}
    first = "Choose…" if len(latest) <= _LISTED else "Choose, or type to find more…"
    choices = {"": first} | {name: name for name in names if name in shown}
    box = select(choices, "", **attributes(data_fills="participant"))
    return html.Label(["Or someone seen before", box], className="labelled")


def _others(workspace: Workspace, session: SessionInfo) -> list[Participant]:
    return [p for p in workspace.sessions.participants() if p.id != session.participant_id]


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def _visits_text(workspace: Workspace, person: Participant) -> str:
    if not (visits := visits_of(workspace, person.id)):
        return counted(person.n_sessions, "deleted visit")
    last = visits[-1]
    age = workspace.sessions.get(last.session.id).given.age_years
    told = f"{'on' if last.dated else 'uploaded'} {date_text(last.moment)}"
    told += "" if age is None else f", aged {age:g}"
    return f"{counted(len(visits), 'visit')} ({'the last ' * (len(visits) > 1)}{told})"
