"""A card for each analysis, with its headline and a link, and what the others lack."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.base import Result, TrialAnalysis
from gaitdash.errors import GaitdashError
from gaitdash.pipeline import registry
from gaitdash.pipeline.outcome import attempt
from gaitdash.wording import counted, listed, uncapitalised
from layouts import parts
from layouts.joints.model import model_outcome
from layouts.maturity.first_sight import headline
from layouts.parts.structure import Child
from layouts.shell.settings import usual_study
from layouts.view import Pending, View

_PLACES = {
    "gait_model": {"page": "joints"},
    "kinematics": {"page": "joints"},
    "stiffness": {"page": "stiffness"},
    "energetics": {"show": "energetics"},
    "synergies": {"page": "synergies"},
    "coordination": {"page": "coordination"},
    "stability": {"page": "stability"},
    "vgrf": {"page": "force"},
    "maturity": {"page": "maturity"},
}
_WAITING = "This is still being analysed."


def cards(view: View, *, wait: bool = True) -> Child:
    """Without `wait`, an analysis that is not computed yet gets a card that says so."""
    modelled = isinstance(model_outcome(view), Result)
    names = [n for n in _PLACES if n != "maturity" and (n != "kinematics" or not modelled)]
    # A study takes longer than all the rest, so its card follows in a second round.
    first_round = wait and usual_study(view) and any(not _outcome(view, n, False) for n in names)
    outcomes = {name: _outcome(view, name, wait) for name in names}
    outcomes["maturity"] = _maturity(view, wait and not first_round)
    view.unfinished |= outcomes["maturity"] is None
    lacking = {name: own for name, own in outcomes.items() if isinstance(own, GaitdashError)}
    shown = [
        _card(view, name, own)
        for name, own in outcomes.items()
        if not isinstance(own, GaitdashError)
    ]
    return [
        html.Div(shown, className="analysis-cards") if shown else None,
        _lacking(view, lacking) if lacking else None,
    ]


def check(view: View) -> None:
    """Find out which analyses cannot run, so that the page need not."""
    for name in _PLACES:
        view.shown.lacks("features" if name == "maturity" else name)


def _outcome(view: View, name: str, wait: bool) -> Result | GaitdashError | None:
    if not view.shown.is_ready(name) and ((lack := view.shown.lacks(name)) or not wait):
        return lack
    view.analyse(view.shown, name)
    return view.shown.outcome(name)


def _maturity(view: View, wait: bool) -> Result | GaitdashError | None:
    if wait:
        return attempt("Maturity", lambda: headline(view))
    with suppress(Pending), view.without_computing():
        return _maturity(view, wait=True)
    return None


def _card(view: View, name: str, result: Result | None) -> Component:
    doubts = [note.text for note in result.notes if note.level != "info"] if result else []
    badge = html.Span(
        counted(len(doubts), "warning"), className="badge warning", title=" ".join(doubts)
    )
    head = html.Div([html.H2(_link(view, name)), *[badge] * bool(doubts)], className="card-head")
    text = html.P(result.finding) if result else parts.caption(_WAITING)
    return parts.card("", head, text, parts.caption(_limitation(view, name)) if result else None)


def _limitation(view: View, name: str) -> str:
    """Say which main result no trial can give, although the analysis ran."""
    analysis = registry.analysis(name)
    if not isinstance(analysis, TrialAnalysis):
        return ""
    able = (gait for gait in view.passes.gaits if not view.run.lacks(gait.trial.name, name))
    texts = (analysis.limitation(gait, view.run.settings[name]) for gait in able)
    first = next(texts, "")
    return first.partition(". ")[0] + "." if first and all(texts) else ""


def _lacking(view: View, reasons: dict[str, GaitdashError]) -> Component:
    titles = listed(uncapitalised(registry.analysis(name).title) for name in reasons)
    rows = [(_link(view, name), parts.caption(str(reason))) for name, reason in reasons.items()]
    table = html.Div(parts.plain_table(("Analysis", "Why not"), rows), className="analyses")
    return html.Details([html.Summary(f"Not available: {titles}"), table], className="lacking")


def _link(view: View, name: str) -> Component:
    return html.A(registry.analysis(name).title, href=view.href(**_PLACES[name]))
