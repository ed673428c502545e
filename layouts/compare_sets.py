"""The Compare page's sets: what the URL chooses, and what is chosen where it is silent.

Set "a" is the reference. Its URL options are `a_session` and `a_trials`, and so on. Trials are
`all`, `trial:NAME`, `like:NAME` for that trial's condition, or `condition:NAME|NAME`, which lists
a whole condition so that a later change of it is noticed.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from gaitdash.analyses.compare.matching import matching_condition, speed_gap_m_s
from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.comparison import Selection
from gaitdash.stats.dependence import MIN_VALUES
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
    """One set. `offer` is None while the session has nothing left to choose.

    `stale` says why the set is not what the URL asks for.
    """

    letter: str
    view: View
    offers: Sequence[Offer]
    offer: Offer | None
    stale: str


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


def open_condition(view: View) -> Condition | None:
    """Return the header's condition, or the nearest if the open trial is in none."""
    return view.condition_near(view.trial) if view.conditions else None


def chosen_sets(view: View, sessions: dict[int, SessionSummary]) -> list[Chosen]:
    """By default, the header's condition against the previous visit or another condition."""
    views = cache(lambda number: view if number == view.session.id else view.other(number))
    sets: dict[str, Chosen] = {}
    for letter in LETTERS:
        asked, key, stale = view.number(f"{letter}_session"), view.option(f"{letter}_trials"), ""
        if asked and asked not in sessions:
            asked, key = None, ""
            stale = f"The session that was chosen for {letter.upper()} is deleted or empty."
        if not asked and letter not in "ab":
            if stale:
                sets[letter] = Chosen(letter, view, _offers(view), None, stale)
            break
        own = views(asked or _default_session(view, sessions, letter, views))
        offers = _offers(own)
        offer, changed = _asked_for(own, offers, key)
        if changed:
            stale = f"The trials that were chosen for {letter.upper()} {changed}."
        sets[letter] = Chosen(letter, own, offers, offer, stale)
    # The open session chooses first, and the other visits follow it.
    for chosen in sorted(sets.values(), key=lambda own: own.view is not view):
        chosen = replace(chosen, offer=chosen.offer or _default_offer(view, chosen, sets.values()))
        if chosen.stale and chosen.offer:
            where = f"{chosen.view.session.name}: {chosen.offer.label}"
            chosen = replace(
                chosen, stale=f"{chosen.stale} {chosen.letter.upper()} is now {where}."
            )
        sets[chosen.letter] = chosen
    return list(sets.values())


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


def _default_session(
    view: View, sessions: dict[int, SessionSummary], letter: str, views: Callable[[int], View]
) -> int:
    """A is the latest earlier visit that has the condition. A first visit may look ahead."""
    here, model = view.session, open_condition(view)
    visits = [s.id for s in sessions.values() if s.participant_id == here.participant_id]
    place, alone = visits.index(here.id), len(view.conditions) < 2
    if letter == "b":
        return visits[1] if place == 0 and visits[1:] and alone else here.id
    earlier = visits[:place][::-1]
    # A link that names trials and no session means those of the previous visit.
    if model and not view.option("a_trials"):
        for number in earlier:
            with suppress(GaitdashError):
                if matching_condition(model, views(number).conditions):
                    return number
        return earlier[0] if earlier and alone else here.id
    return earlier[0] if earlier else here.id


def _offers(view: View) -> list[Offer]:
    found = view.conditions
    offers = [Offer(f"condition:{'|'.join(c.trials)}", c.label, c.trials, c) for c in found]
    if len(found) > 1:
        offers.append(Offer("all", "all trials", tuple(t for c in found for t in c.trials), None))
    singles = [Offer(f"trial:{t}", t, (t,), c) for c in found if c.trials[1:] for t in c.trials]
    return offers + sorted(singles, key=lambda offer: natural_order(offer.name))


def _asked_for(view: View, offers: Sequence[Offer], key: str) -> tuple[Offer | None, str]:
    """Return what the URL names or what has become of it, and in that case what happened."""
    exact = next((offer for offer in offers if offer.key == key), None)
    if exact or not key:
        return exact, ""
    kind, _, text = key.partition(":")
    trials = set(text.split("|")) if kind == "condition" else {text}
    whole = [offer for offer in offers if offer.key.startswith("condition:")]
    if kind == "all" and whole:
        return whole[0], ""
    most = max(whole, key=lambda offer: len(trials & set(offer.trials)), default=None)
    if most and trials & set(most.trials):
        return most, "have changed" * (kind == "condition")
    known = sorted(trials & set(view.moving))
    near = view.condition_near(known[0]) if known else None
    return next((o for o in whole if o.condition == near), None), "are left out or gone"


def _default_offer(view: View, chosen: Chosen, sets: Collection[Chosen]) -> Offer | None:
    """Return the free condition most like the first chosen, or a trial where there is but one."""
    beside = [own for own in sets if own.view is chosen.view and own.letter != chosen.letter]
    taken = {trial for own in beside if own.offer for trial in own.offer.trials}
    free = [offer for offer in chosen.offers if offer.condition and not taken & set(offer.trials)]
    if beside and len(chosen.view.conditions) == 1:
        free = [offer for offer in free if len(offer.trials) == 1]
    picked = ((own.view, own.offer.condition) for own in sets if own.offer and own.offer.condition)
    source, model = next(picked, (view, open_condition(view)))
    same = model
    if model and source is not chosen.view:
        same = matching_condition(model, chosen.view.conditions)

    def distance(offer: Offer) -> tuple[float, ...]:
        own = offer.condition
        assert own is not None
        like = model or own
        return (
            offer.key.startswith("trial:"),
            own != same,
            own.person != like.person,
            own.kind != like.kind,
            len(own.trials) < MIN_TRIALS and own.strides < MIN_VALUES,
            speed_gap_m_s(own, like),
        )

    return min(free, key=distance, default=None)
