"""What stands in for a page or a panel that cannot be shown."""

import logging
from collections.abc import Callable
from contextlib import suppress

from dash.development.base_component import Component

from gaitdash.errors import GaitdashError, NotAvailable, ReadError
from gaitdash.pipeline.outcome import Failed
from gaitdash.recording.corrections import GIVEN_MEASURES
from gaitdash.workspace import Missing
from layouts.pages import HOME
from layouts.parts.controls import action_button, link_button, pick_files_button
from layouts.parts.structure import Child, empty_state, row, stack
from layouts.parts.values import value_form
from layouts.view import Pending, View

_log = logging.getLogger(__name__)

LATER = "shell-later"

_PLURAL = (
    "Joints",
    "Sessions",
    "Files",
    "Channels",
    "Events",
    "Synergies",
    "Strides",
    "Growth charts",
)
_PAGE_LINKS = {"events": "Check the events", "channels": "Check the channels"}


def guarded(view: View, build: Callable[[View], Child], title: str = "") -> Child:
    """Return `build(view)`, or a panel that says why it failed. The rest of the page stays."""
    try:
        return build(view)
    except GaitdashError as error:
        return not_available(view, error, title)
    except Exception as error:
        return not_available(view, unexpected(error), title)


def later(view: View, build: Callable[[View], Child], meanwhile: Callable[[View], Child]) -> Child:
    """Return a part that the page does not wait for. `build` must be the page's own `later`.

    If it needs more than is computed, `meanwhile` stands in until a job has built it.
    """
    try:
        with view.without_computing():
            content = guarded(view, build, "This part")
    except Pending:
        content, view.unfinished = guarded(view, meanwhile, "This part"), True
    return stack(content, id=LATER)


def unexpected(error: Exception) -> Failed:
    """Log a fault of the program, and return it as a sentence."""
    _log.error("The dashboard failed", exc_info=error)
    return Failed(
        f"This failed unexpectedly ({type(error).__name__}). Your data is safe, and the "
        "server's log has the details."
    )


def not_available(view: View, error: GaitdashError, title: str = "", *more: Child) -> Component:
    """Say what is missing, and offer the control that supplies it.

    `title` names a panel within a page, and makes the message compact. `more` are other offers.
    """
    needs = error.needs if isinstance(error, NotAvailable) else ()
    if isinstance(error, ReadError):
        needs = ("channels", "files") if error.asks else ("files",)
    if isinstance(error, Missing):
        needs = ("session",)
    if view.session_id is None:
        needs = tuple(need for need in needs if need == "session")
    # The pelvis's standing height cannot be typed in: it comes from a static trial.
    needs = tuple("files" if need == "pelvis_height_m" else need for need in needs)
    forms = [value_form(view, need) for need in needs if need in GIVEN_MEASURES]
    buttons = [
        *more,
        *(_offer(view, need) for need in dict.fromkeys(needs) if need not in GIVEN_MEASURES),
    ]
    if not title:
        buttons += _to_moving_trial(view)
    subject = title or view.page.title
    heading = f"{subject} {'are' if subject in _PLURAL else 'is'} not available"
    if view.session_id is None and needs:
        heading = "No session is open"
    symbol = "error" if isinstance(error, Failed | ReadError) else "info"
    offers = [row(forms) if forms else None, row(buttons) if buttons else None]
    return empty_state(heading, str(error), offers, symbol=symbol, compact=bool(title))


def _to_moving_trial(view: View) -> list[Child]:
    """Offer a way on from a static or unreadable trial."""
    with suppress(GaitdashError):
        if view.run.is_surveyed() and view.moving and view.trial not in view.moving:
            label = f"Open {view.moving[0]}" if len(view.moving) == 1 else "Open the other trials"
            return [link_button(label, view.href(trial=None), "primary")]
    return []


def _offer(view: View, need: str) -> Child:
    if need in _PAGE_LINKS and need != view.page.name:
        return link_button(_PAGE_LINKS[need], view.href(page=need))
    if need == "files":
        see = link_button("See the session's files", view.href(page="files"))
        return [pick_files_button("Add files", view.session_id), see]
    if need == "left_out":
        trial_id = view.trial_info.id
        return action_button("Use this trial", "values.use_trial", trial_id=trial_id, used=True)
    if need == "settings":
        return action_button("Open the settings", "settings.show", symbol="settings")
    if need == "session":
        choose = link_button("Go to Sessions", f"?page={HOME}", "primary")
        return [choose, pick_files_button("Choose files")]
    return None
