"""The Compare page's second tab: one measure over all of a participant's visits."""

from collections import defaultdict

from dash import html

from gaitdash.analyses.compare import NOT_COVERED
from gaitdash.analyses.conditions.remarks import cause_of
from gaitdash.figures.over_time import VisitPoint, count_text, mean_text, over_time_figure
from gaitdash.figures.theme import SIDE_NAMES
from gaitdash.pipeline import registry
from gaitdash.pipeline.visit_means import measures_by_analysis
from gaitdash.readers.study.dates import date_text
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed
from layouts import parts
from layouts.compare_sets import own_visits
from layouts.pages import FIRST_RESULTS
from layouts.parts.structure import Child
from layouts.view import CONDITION, View
from layouts.visit_dates import Visit
from layouts.visit_series import Entry, Series, visit_series

TAB = "visits"

_MOST_NAMED = 4
_METHOD = (
    "Each visit gives the condition that was entered under the same name as the chosen one, or "
    "else its condition of the same gait that is nearest in speed. A point is the mean of that "
    "condition's trial means, without excluded strides, as in conditions.csv. Nothing is fitted "
    "or tested: to test a change between two visits, set them side by side. A visit's date is the "
    "one in its details, its study table or its name, never one from inside a recording."
)


def layout(view: View) -> Child:
    if len(own_visits(view)) < 2:
        return _one_visit(view)
    series = visit_series(view)
    return [
        parts.card("", _choices(view, series), className="card compare-sets"),
        _results(series, series.measure) if series.measure and series.drawn else _lacking(series),
        _table(view, series),
        parts.folded_card("Method: Visits over time", html.P(_METHOD)),
    ]


def _one_visit(view: View) -> Child:
    return parts.empty_state(
        f"{view.session.participant} has one visit so far",
        "Drop another visit's files and give it the same participant, and any measure can be "
        "followed against the date. If an earlier visit is here under another name, give this one "
        "that name.",
        parts.row(
            parts.pick_files_button("Add another visit", look="primary"),
            parts.action_button("Visit details…", "sessions.ask_name", session_id=view.session_id),
        ),
        symbol="compare",
    )


def _choices(view: View, series: Series) -> Child:
    conditions = {own.typical: own.title for own in view.conditions}
    groups = {name: registry.analysis(name).title for name in measures_by_analysis()}
    measures = {measure.column: measure.title for measure in series.measures}
    return parts.row(
        parts.option_select(view, "trial", "Condition", conditions, series.model.typical),
        parts.option_select(view, "group", "Analysis", groups, series.analysis),
        series.measure
        and parts.option_select(view, "measure", "Measure", measures, series.measure.column),
        className="row over-time-choices",
    )


def _lacking(series: Series) -> Child:
    what = series.measure.label if series.measure else registry.analysis(series.analysis).title
    reason = next((e.reason for e in series.entries if e.is_open), "")
    reason = reason or "No included stride or step of this condition has a value, at any visit."
    return parts.empty_state(f"{what}: nothing to show", reason, compact=True)


def _results(series: Series, measure: Measure) -> Child:
    points = [
        VisitPoint(
            entry.visit.moment if entry.visit.dated else None,
            (entry.name, _when(entry.visit), f"{_condition(entry)}, {_speed(entry, ' m/s')}"),
            entry.sides(measure),
        )
        for entry in series.drawn
    ]
    # A line would say that two visits have the same synergy, or take the long way round a cycle.
    figure = over_time_figure(points, measure, joined=not (series.of_synergies or measure.period))
    simulated = any(entry.found and entry.found.simulated for entry in series.drawn)
    return [
        parts.finding(
            _finding(series, measure),
            (),
            parts.row(parts.badge("Simulated data", "warning")) if simulated else None,
            parts.notes([*_undated(series), *series.cautions(), *_absent(series)]),
        ),
        parts.chart_card(figure, caption=f"Means with their 95% intervals. {NOT_COVERED}"),
    ]


def _finding(series: Series, measure: Measure) -> str:
    drawn, total = series.drawn, len(series.entries)
    count = counted(total, "visit") if len(drawn) == total else f"{len(drawn)} of {total} visits"
    days = [date_text(entry.visit.moment) for entry in drawn if entry.visit.dated]
    span = f", from {days[0]} to {days[-1]}" if len(days) == len(drawn) > 1 else ""
    opening = f"{measure.label} is known for {count}{span * (len(set(days)) > 1)}."
    if not (sides := next(e for e in series.entries if e.is_open).sides(measure)):
        return opening
    values = (
        measure.text(mean.mean) + f" on the {side}" * bool(side) for side, mean in sides.items()
    )
    return f"{opening} At this visit it is {listed(values)}."


def _undated(series: Series) -> list[Note]:
    if not (names := [entry.name for entry in series.drawn if not entry.visit.dated]):
        return []
    text = (
        f"There is no clear date for {listed(names, _MOST_NAMED)}, so the chart sets "
        f"{'them' if names[1:] else 'it'} apart. Enter the date in the table below."
    )
    return [Note(text, "warning")]


def _absent(series: Series) -> list[Note]:
    by_cause: dict[str, list[Entry]] = defaultdict(list)
    for entry in series.entries:
        if not entry.sides(series.measure):
            by_cause[cause_of(entry.reason)].append(entry)
    return [
        Note(
            f"Without {listed((entry.name for entry in entries), _MOST_NAMED)}: "
            + (entries[0].reason or "No included stride has this measure.")
        )
        for entries in by_cause.values()
    ]


def _table(view: View, series: Series) -> Child:
    measure = series.measure
    sides = [side for side in SIDE_NAMES if any(side in e.sides(measure) for e in series.entries)]
    header = ["Visit", "Date", "Condition", "Speed (m/s)"]
    for side in sides:
        header += [f"{SIDE_NAMES[side]} (95% CI)", "Strides or steps"]
    rows = []
    for entry in series.entries:
        number, condition = entry.visit.session.id, entry.condition
        href = view.href(
            page=FIRST_RESULTS,
            session=number,
            trial=condition and condition.typical,
            by=CONDITION,
        )
        enter = parts.action_button("Enter…", "sessions.ask_name", look="quiet", session_id=number)
        when = _when(entry.visit) if entry.visit.dated else [_when(entry.visit), enter]
        cells = [html.A(entry.name, href=href), when, _condition(entry), _speed(entry)]
        for mean in map(entry.sides(measure).get, sides):
            if mean and measure:
                cells += [mean_text(mean, measure), count_text(mean)]
            else:
                cells += ["–", "–"]
        rows.append(cells)
    download = parts.action_button("Download CSV", "compare.visits", symbol="download")
    return parts.card(
        measure.title if measure else "Visits",
        html.Div(parts.plain_table(header, rows), className="visit-table"),
        actions=download if sides else None,
    )


def _when(visit: Visit) -> str:
    if visit.dated:
        return date_text(visit.moment)
    return f"Not clear: {visit.unclear}" if visit.unclear else "No date"


def _condition(entry: Entry) -> str:
    return entry.condition.title if entry.condition else "None that matches"


def _speed(entry: Entry, unit: str = "") -> str:
    speed_m_s = entry.condition.speed_m_s if entry.condition else None
    if speed_m_s is None:
        return "speed unknown" if unit else "–"
    return f"{speed_m_s:.2f}{unit}"
