"""The growth charts of the open visit, with the participant's earlier ones."""

import math
from dataclasses import replace

import pandas as pd
from dash import html

from gaitdash.analyses.growth import GrowthResult, wording
from gaitdash.analyses.growth.measures import RAW, SCALED, VARIABILITY
from gaitdash.errors import NotAvailable
from gaitdash.figures.growth import SCALES, band_caption, growth_figure
from gaitdash.recording.notes import Note
from gaitdash.wording import counted
from gaitdash.workspace.views import SessionInfo
from layouts import parts
from layouts.parts.structure import Child
from layouts.parts.values import sourced_value
from layouts.shell.settings import edited_study
from layouts.view import View
from layouts.visit_dates import visits_of

TITLE = "Growth charts"


def result(view: View) -> GrowthResult:
    """Return the result for the open condition or, if that has no percentile, for the main one.

    With no session open, it is that of the whole study.
    """
    if view.session_id is None and (study_id := edited_study(view)):
        sessions = view.workspace.studies.get(study_id).session_ids
        study: GrowthResult = view.study(sessions, ["growth"]).result("growth")
        return study
    whole: GrowthResult = view.study([view.session.id], ["growth"]).result("growth")
    condition = view.condition_near(view.trial)
    rows = whole.rows
    if condition and condition.person:
        rows = rows[rows["session_key"].str.endswith(condition.person)]
    shown = rows[rows["condition"] == (condition and condition.name)]
    if shown["percentile"].isna().all():
        shown = rows[rows["main"]]
    return GrowthResult.of(shown.assign(main=True), whole.settings)


def earlier_ids(view: View) -> list[int]:
    """Return the participant's sessions before the open one: by age, or else by date."""
    visits = [visit.session for visit in visits_of(view.workspace, view.session.participant_id)]
    order, age = [visit.id for visit in visits], _given_age(view.session)
    before = order[: order.index(view.session.id)] if view.session.id in order else []

    def is_earlier(session_id: int) -> bool:
        younger_by = age - _given_age(view.workspace.sessions.get(session_id))
        return younger_by > 0 or (session_id in before and not younger_by < 0)

    return [own for own in order if own != view.session.id and is_earlier(own)]


def earlier_visits(view: View, own: pd.DataFrame) -> pd.DataFrame:
    """Return each earlier visit's rows for the condition of `own`, or else for its main one."""
    if own["percentile"].isna().all() or not (ids := earlier_ids(view)):
        return own[:0]
    outcome = view.study(ids, ["growth"]).outcome("growth")
    if not isinstance(outcome, GrowthResult):
        return own[:0]
    rows = outcome.rows[outcome.rows["participant"] == own["participant"].iloc[0]]
    alike = rows["condition"].str.casefold() == own["condition"].iloc[0].casefold()
    usable = rows["percentile"].notna().groupby([rows["session_key"], rows["condition"]])
    alike &= usable.transform("any")
    return rows[alike | (rows["main"] & ~alike.groupby(rows["session_key"]).transform("any"))]


def charts(view: View, found: GrowthResult, wide: bool = False) -> Child:
    """Return the card of the open visit or, with no session open, of the whole study."""
    own = found.visits
    if view.session_id is None:
        return _card(view, found, own, wide)
    if own["percentile"].isna().all():
        needs = tuple(need for need in own["need"].unique() if need)
        return parts.not_available(view, NotAvailable(wording.why_none(own), needs), TITLE)
    earlier = earlier_visits(view, own)
    drawn = earlier.dropna(subset="percentile")["session_key"].nunique()
    if undrawn := earlier[~earlier["session_key"].duplicated()].shape[0] - drawn:
        text = (
            f"Not on the charts: {counted(undrawn, 'earlier visit')}, without an age that they "
            "cover or without a comparable walk."
        )
        found = replace(found, notes=(*found.notes, Note(text)))
    return _card(view, found, pd.concat([earlier, own]), wide)


def _card(view: View, found: GrowthResult, visits: pd.DataFrame, wide: bool) -> Child:
    if visits["percentile"].isna().all():
        return parts.not_available(view, NotAvailable(found.finding), TITLE)
    own = found.latest
    scaled = view.option("growth", "raw", SCALES) == "leg"
    measures = (VARIABILITY, *SCALED) if scaled else RAW
    figure = growth_figure(visits, own, measures, 4 if wide else 2)
    caption, supply = band_caption(visits), []
    if own is not None and view.session_id is not None:
        caption = f"Condition: {own['condition'].iloc[0]}. {caption}"
        shown = own[own["measure"].isin([measure.column for measure in measures])]
        trials = [gait.trial for gait in view.passes.gaits]
        supply = [sourced_value(trials, need) for need in shown["need"].unique() if need]
    chooser = parts.option_segments(view, "growth", "Scale of the growth charts", SCALES, "raw")
    content = [
        None if wide else html.P(found.finding),
        parts.graph(figure, figure.layout.height),
        None if wide else parts.row(chooser),
        parts.notes(found.notes, shown=1),
        html.Div(supply, className="values") if supply else None,
    ]
    card = parts.chart_card(
        parts.stack(content), TITLE, caption=caption, actions=chooser if wide else None
    )
    return [parts.finding(found.finding), card] if wide else card


def _given_age(session: SessionInfo) -> float:
    ages = [*(trial.given.age_years for trial in session.trials), session.given.age_years]
    return next((age for age in ages if age is not None), math.nan)
