"""Puts a page, its header and its strip together from what is computed so far."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from gaitdash.errors import GaitdashError
from gaitdash.recording.gait import Gait
from gaitdash.wording import counted
from layouts.ids import ANALYSIS
from layouts.pages import FIRST_RESULTS, HOME
from layouts.parts import empty_state, guarded, notes
from layouts.parts.controls import button
from layouts.parts.structure import Child, attributes, flat
from layouts.parts.unavailable import unexpected
from layouts.parts.values import values_bar
from layouts.shell.frame import progress
from layouts.shell.header import header
from layouts.shell.strip import marks, strip_key
from layouts.view import Pending, View


@dataclass(frozen=True)
class Screen:
    """`page` is None while the page waits for a job, and `strip_key` without a strip.

    `strip` is None as well if the browser has it already. `trials` are those that are shown.
    """

    page: Component | None
    header: list[Child]
    revision: int | None
    strip_key: str | None = None
    strip: dict[str, Any] | None = None
    trials: tuple[str, ...] = ()


def screen(view: View, *, with_strip: bool = False, shown_strip: str | None = None) -> Screen:
    """The Sessions page does not wait for the open trial's strides, unless `with_strip`."""
    try:
        with suppress(Pending, GaitdashError):
            view.place["trial"] = view.trial
        if with_strip or view.page.name != HOME:
            with suppress(GaitdashError):
                _ = view.passes
        page = _page(view)
    except Pending:
        page = None
    try:
        gait = _gait(view)
        top = header(view, gait, has_session=_has_session(view))
        key = strip_key(view) if gait else None
        strip = marks(view) if key and key != shown_strip else None
        return Screen(page, top, _revision(view), key, strip, view.trials if gait else ())
    except GaitdashError:
        pass  # Settings that are no longer valid stop the pipeline; the page says so.
    except Exception as error:
        unexpected(error)
    return Screen(page, header(view, None, has_session=False), _revision(view))


def waiting() -> Component:
    cancel = button("Cancel", **attributes(data_cancel=ANALYSIS.name))
    text = "This page appears as soon as its part is done."
    return empty_state(
        "Analysing", text, progress(ANALYSIS.name, "Analysing"), cancel, symbol="activity"
    )


def stopped() -> Component:
    again = button("Analyse", "primary", **attributes(data_refresh=True))
    return empty_state("The analysis was stopped", "What it had finished is kept.", again)


def _page(view: View) -> Component:
    body = guarded(view, lambda _: view.page.module.layout(view))
    above = [values_bar(view), _doubts(view)] if view.page.of_trials and _gait(view) else None
    shown = attributes(data_session=view.option("session"), data_trial=view.option("trial"))
    return html.Div(flat([above, body]), className="page stack", **shown)


def _doubts(view: View) -> Component | None:
    """Warn on every page of what may make the numbers wrong, in one line."""
    said = view.run.people.notes if view.page.name == FIRST_RESULTS else ()
    if not (doubts := [note for note in view.shown.warnings if note not in said]):
        return None
    about = "these trials" if view.pooled else "this trial"
    summary = f"{counted(len(doubts), 'warning')} about {about}: {doubts[0].text}"
    return html.Details([html.Summary(summary), notes(doubts, len(doubts))], className="doubts")


def _gait(view: View) -> Gait | None:
    """Return the open trial's gait if all that are shown are at hand, without computing any."""
    with suppress(Pending, GaitdashError), view.without_computing():
        if view.option("trial") and view.shown.is_ready():
            return view.gait
    return None


def _has_session(view: View) -> bool:
    return _revision(view) is not None


def _revision(view: View) -> int | None:
    try:
        return view.session.revision
    except GaitdashError:
        return None
