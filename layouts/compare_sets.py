"""The Compare page's sets: what the URL chooses, and what is chosen where it is silent.

Set "a" is the reference. Its URL options are `a_session` and `a_trials`, and so on.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.comparison import Selection
from gaitdash.stats.pooled import MIN_TRIALS
from gaitdash.wording import capitalised, natural_order
from gaitdash.workspace.views import SessionSummary
from layouts.view import View
from layouts.visit_dates import Visit, visits_of

LETTERS = "abcd"
_OTHER_SESSIONS = 60


@dataclass(frozen=True)
class Offer:
    """Trials that can be chosen together. `condition` is None for all of a session's."""

    key: str
    name: str
    trials: tuple[str, ...]
    condition: Condition | None

    @property
    def label(self) -> str:
        if self.key.startswith("trial:"):
            return self.name
        count = f"{len(self.trials)} trials" if len(self.trials) > 1 else self.trials[0]
        return capitalised(self.name) + ("" if count == self.name else f" ({count})")


@dataclass(frozen=True)
class Chosen:
    """One set. `offer` is None while the session has nothing left to choose."""

    letter: str
    view: View
    offers: Sequence[Offer]
    offer: Offer | None


def own_visits(view: View) -> list[Visit]:
    """Return the participant's visits that can be compared, the earliest first."""
    visits = visits_of(view.workspace, view.session.participant_id)
    return [v for v in visits if v.session.trial_names or v.session.id == view.session.id]


def session_choices(view: View) -> dict[int, SessionSummary]:
    """Return this participant's sessions, the earliest visit first, then the latest of others."""
    sessions = view.workspace.sessions
    found = [visit.session for visit in own_visits(view)]
    found += sessions.list(limit=_OTHER_SESSIONS).sessions
    for letter in LETTERS:
        if number := view.number(f"{letter}_session"):
            with suppress(GaitdashError):
                found.append(sessions.get(number))
    return {s.id: s for s in found if s.trial_names or s.id == view.session.id}


def chosen_sets(view: View, sessions: dict[int, SessionSummary]) -> list[Chosen]:
    """By default, the open trial's condition against the previous visit or another condition."""
    here = view.session
    visits = [s.id for s in sessions.values() if s.participant_id == here.participant_id]
    place = visits.index(here.id)
    defaults = {"a": visits[max(place - 1, 0)], "b": here.id}
    if place == 0 and len(visits) > 1 and len(view.conditions) < 2:
        defaults["b"] = visits[1]
    ids = {}
    for letter in LETTERS:
        number = view.number(f"{letter}_session")
        if not (found := number if number in sessions else defaults.get(letter)):
            break
        ids[letter] = found
    views = {number: view if number == here.id else view.other(number) for number in ids.values()}
    offers = {letter: _offers(views[number]) for letter, number in ids.items()}
    picked = {
        letter: offer
        for letter in ids
        for offer in offers[letter]
        if offer.key == view.option(f"{letter}_trials")
    }
    like = next((c for c in view.conditions if view.trial in c.trials), None)
    for letter in ids:
        if letter not in picked:
            taken = {
                t for other, o in picked.items() if ids[other] == ids[letter] for t in o.trials
            }
            shared = list(ids.values()).count(ids[letter]) > 1
            model = next((offer.condition for offer in picked.values()), None) or like
            if offer := _nearest(offers[letter], taken, model, shared):
                picked[letter] = offer
    return [Chosen(k, views[number], offers[k], picked.get(k)) for k, number in ids.items()]


def selections(sets: Sequence[Chosen]) -> list[Selection]:
    """Name each set by what tells it from the others."""
    sessions = [chosen.view.session for chosen in sets]
    offers = [chosen.offer for chosen in sets if chosen.offer]
    several = len({session.id for session in sessions}) > 1
    people = len({session.participant_id for session in sessions}) > 1
    found = []
    for chosen, session, offer in zip(sets, sessions, offers, strict=True):
        visit = f"{session.participant} / {session.name}" if people else session.name
        name = f"{visit} ({offer.name})" if several else offer.name
        found.append(Selection(name, chosen.view.run, offer.trials))
    return found


def _offers(view: View) -> list[Offer]:
    found = view.conditions
    offers = [Offer(f"like:{c.trials[0]}", c.label, c.trials, c) for c in found]
    if len(found) > 1:
        offers.append(Offer("all", "all trials", tuple(t for c in found for t in c.trials), None))
    singles = [Offer(f"trial:{t}", t, (t,), c) for c in found if c.trials[1:] for t in c.trials]
    return offers + sorted(singles, key=lambda offer: natural_order(offer.name))


def _nearest(
    offers: Sequence[Offer], taken: set[str], model: Condition | None, shared: bool
) -> Offer | None:
    """Return the free condition most like the model, or a trial where there is but one."""
    free = [offer for offer in offers if offer.condition and not taken & set(offer.trials)]
    if shared and len({offer.condition for offer in offers}) == 1:
        free = [offer for offer in free if len(offer.trials) == 1]

    def distance(offer: Offer) -> tuple[float, ...]:
        own = offer.condition
        assert own is not None
        like = model or own
        return (
            offer.key.startswith("trial:"),
            own.name.casefold() != like.name.casefold(),
            bool(taken) and len(offer.trials) < MIN_TRIALS,
            own.kind != like.kind,
            abs((own.speed_m_s or 0) - (like.speed_m_s or 0)),
        )

    return min(free, key=distance, default=None)
