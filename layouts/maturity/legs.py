"""The Maturity page's verdict on each leg, with the features beyond their limits."""

from collections.abc import Sequence

import pandas as pd
from dash import html

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.features.catalogue import ANGLE_OF
from gaitdash.analyses.growth.placing import ADULT_YEARS
from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.legs import Beyond, Leg, Verdict, legs_of, worst_first
from gaitdash.analyses.maturity.tables import DEVIATION
from gaitdash.analyses.maturity.wording import VERDICTS, feature_text, leg_name, shares
from gaitdash.analyses.people import session_of
from gaitdash.figures.maturity.features import named_curve
from gaitdash.wording import capitalised, counted
from layouts import parts
from layouts.parts.structure import Child, Tone
from layouts.view import CONDITION, View

_TONES: dict[Verdict, Tone] = {"within": "good", "borderline": "", "outside": "warning", "": ""}
_MOST_CONDITIONS, _MOST_FEATURES = 5, 3
_CURVE = "curve"


def badge(verdict: Verdict) -> Child:
    return parts.badge(VERDICTS[verdict], _TONES[verdict])


def card(view: View, result: MaturityResult, chosen: pd.DataFrame) -> Child:
    """Judge the `chosen` strides, or without any, all of the result's."""
    strides = result.strides if chosen.empty else chosen
    title = "Each leg against adults"
    if not chosen.empty:
        title = f"{capitalised(counted(len(strides), 'selected stride'))} against adults"
    every = legs_of(strides, result.comparisons)
    if not every:
        text = "These strides could not be compared with adults: see the notes."
        return parts.card(title, parts.caption(text))
    ranked = list(dict.fromkeys(leg.condition for leg in worst_first(every)))
    legs = [leg for leg in every if leg.condition in ranked[:_MOST_CONDITIONS]]
    several = len({leg.session_key for leg in every}) > 1
    named = [
        (leg, found) for leg in legs for found in leg.beyond[: 1 if several else _MOST_FEATURES]
    ]
    pools = len({leg.condition for leg in legs}) > 1
    items = [
        html.Li(
            [
                f"{capitalised(_place(leg, several))}: " * pools,
                f"{feature_text(leg, found)} ",
                _link(view, strides, leg, found),
            ]
        )
        for leg, found in named
    ]
    opened = next((pair for pair in named if _key(*pair) == view.option(_CURVE)), None)
    return parts.card(
        title,
        _table(legs, several),
        html.Ul(items) if items else None,
        opened and parts.guarded(view, lambda _: _curve(view, strides, *opened), "The curve"),
        parts.caption(_caution(legs, strides)),
        parts.caption(_explanation(legs, len(ranked), result)),
    )


def _place(leg: Leg, several: bool) -> str:
    whose = " / ".join(filter(None, (leg.participant, leg.session)))
    return f"{whose}, {leg.pool}" if several else leg.pool


def _table(legs: Sequence[Leg], several: bool) -> Child:
    sides = sorted({leg.side for leg in legs})
    cells = {(leg.condition, leg.side): _cell(leg) for leg in legs}
    rows = [
        [capitalised(_place(leg, several)), *(cells.get((key, side), "") for side in sides)]
        for key, leg in {leg.condition: leg for leg in legs}.items()
    ]
    return parts.plain_table(["Condition", *(capitalised(leg_name(s)) for s in sides)], rows)


def _cell(leg: Leg) -> Child:
    deviation = f"Deviation {DEVIATION.number(leg.deviation)}"
    texts = [capitalised(shares([leg])), deviation * bool(leg.verdict)]
    return html.Div([badge(leg.verdict), *(parts.caption(text) for text in texts if text)])


def _caution(legs: Sequence[Leg], strides: pd.DataFrame) -> str:
    verdicts = {leg.verdict for leg in legs} - {""}
    if verdicts == {"within"}:
        return "A fault that both legs share, such as a crouch, can stay within the range."
    is_young = "outside" in verdicts and strides["age_years"].max() < ADULT_YEARS
    return "Age alone can put a young child outside the range of adults." if is_young else ""


def _explanation(legs: Sequence[Leg], count: int, result: MaturityResult) -> str:
    found = [result.comparisons[pattern] for pattern in dict.fromkeys(leg.pattern for leg in legs)]
    texts = [f"The range is from {' and '.join(dict.fromkeys(own.source for own in found))}."]
    if count > _MOST_CONDITIONS:
        texts.append(f"Of {count} conditions, these {_MOST_CONDITIONS} are least within it.")
    limits = {leg.pattern: DEVIATION.number(leg.limit) for leg in legs}
    texts.append(
        f"A stride is outside it when its deviation passes {' or '.join(limits.values())} SD"
    )
    if all(own.reference.matched for own in found):
        texts[-1] += ", or when one feature, or its difference from the other leg, passes its limit"
    return f"{' '.join(texts)}."


def _key(leg: Leg, found: Beyond) -> str:
    return "|".join((*leg.condition, leg.side, found.feature))


def _trials(strides: pd.DataFrame, leg: Leg) -> list[str]:
    own = (strides[["session_key", "compared_with", "pool"]] == leg.condition).all(axis=1)
    return list(strides.loc[own, "trial"].unique())


def _link(view: View, strides: pd.DataFrame, leg: Leg, found: Beyond) -> Child:
    """The spatiotemporal parameters have no curve, and the Overview has their strides."""
    if found.feature not in ANGLE_OF:
        place = {"session": session_of(leg.session_key), "trial": _trials(strides, leg)[0]}
        return html.A("Show its strides", href=view.href(page="overview", by=CONDITION, **place))
    if view.option(_CURVE) == _key(leg, found):
        return html.A("Hide its curve", href=view.href(curve=None))
    return html.A("Show its curve", href=view.href(curve=_key(leg, found)))


def _curve(view: View, strides: pd.DataFrame, leg: Leg, found: Beyond) -> Child:
    session_id = int(session_of(leg.session_key))
    gaits = [view.other(session_id, trial).gait for trial in _trials(strides, leg)]
    figure = named_curve(gaits, found)
    about = f"{FEATURES[found.feature].description} The angle is projected, not a joint model's."
    return [html.H3(figure.layout.title.text), parts.graph(figure, 260), parts.caption(about)]
