"""The Study page's statistics: each test with its sentence and its plot."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.statistics import Outcome, StatisticsSettings, Study, examine
from gaitdash.analyses.statistics.analysis import headline, notes_on
from gaitdash.analyses.statistics.choice import STIFFNESS, main_measures, named
from gaitdash.analyses.statistics.correlations import agreement
from gaitdash.analyses.statistics.outcome import NOT_TESTED
from gaitdash.analyses.statistics.study import Sample
from gaitdash.errors import NotAvailable
from gaitdash.figures import group_synergies
from gaitdash.figures import statistics as figures
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.emg_timing import why_no_synergies
from gaitdash.pipeline.outcome import cached
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.notes import Note
from gaitdash.stats.wording import amount, p_text
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

T = TypeVar("T")

TABS = {
    "dependence": "Dependence",
    "mixed": "Mixed models",
    "correlation": "Correlations",
    "groups": "Groups",
    "curves": "Speed and age",
    "agreement": "Agreement",
}
GAITS = {"all": "All", "walking": "Walking", "running": "Running"}


def statistics(view: View, run: StudyRun, tab: str) -> Child:
    records = run.records_for("statistics")
    stored: StatisticsSettings = run.settings["statistics"]
    settings = stored.model_copy(update=filters(view))
    narrowing = []
    if {"walking", "running"} <= {record.kind for record in records} or settings.gait != "all":
        narrowing.append(parts.option_segments(view, "gait", "Gait", GAITS, stored.gait))
    conditions = {record.condition: record.condition for record in records if record.condition}
    if len(conditions) > 1 or settings.conditions:
        choices = {"": "All", **conditions}
        narrowing.append(parts.option_select(view, "condition", "Condition", choices))

    def body(_: View) -> Child:
        view.wait_for(run.emg_key() in run.cache, "Timing the EMG")
        study = Study(records, registry.measures(), settings, run.emg())
        study.variables = kept(run, lambda: study.variables, "measures", settings)
        main = main_measures(study)
        if not main:
            raise NotAvailable("No two participants have a measure in common.")
        labels = {name: variable.measure.label for name, variable in study.variables.items()}
        choices = {name: labels[name] for name in (*main, *sorted(labels, key=labels.__getitem__))}
        # A burst that was chosen in one gait stays chosen in the other.
        asked = view.option("measure")
        measure = ((asked and named(study, asked)) or main)[0]
        narrowing.insert(0, parts.option_select(view, "measure", "Measure", choices, measure))
        draw = partial(_results, view, study, measure, tab)
        return kept(run, draw, tab, settings, measure, view.option("versus"))

    shown = parts.guarded(view, body, "Testing")
    return [parts.controls(narrowing), shown]


def kept(run: StudyRun, derive: Callable[[], T], *choices: object) -> T:
    """Keep what the page derives from a study's trials. It must hold no link: those vary."""
    return cached(run.cache, key_of("study page", run.key("statistics"), choices), "This", derive)


def _results(view: View, study: Study, measure: str, tab: str) -> Child:
    sample = study.sample(measure)
    sentence, numbers = headline(sample)
    lead, *rest = _tab(view, study, sample, tab)
    return [
        parts.finding(
            f"{sentence} {lead}".strip(), numbers, parts.notes(notes_on(study, [sample]))
        ),
        rest,
        parts.method_panel("statistics", study.settings),
    ]


def filters(view: View) -> dict[str, object]:
    """Return the statistics settings that the page's gait and condition controls set."""
    chosen: dict[str, object] = {}
    if gait := view.option("gait", "", GAITS):
        chosen["gait"] = gait
    if condition := view.option("condition"):
        chosen["conditions"] = (condition,)
    return chosen


def _tab(view: View, study: Study, sample: Sample, tab: str) -> list[Child]:
    """Return a sentence for the finding, then the tab's cards."""
    if tab == "correlation":
        return ["", _matrix(study, sample), _cards(examine(study, sample, "correlation"))]
    if tab == "groups":
        outcomes = examine(study, sample, "groups", "two_way")
        text = "Nothing divides these trials. Give them conditions or groups in the Table tab."
        return ["", _cards(outcomes) if outcomes else _nothing(text)]
    if tab == "curves":
        return ["", _cards(examine(study, sample, "curves"))]
    if not sample.counter:
        return ["", _nothing("This needs a measure that has a value for every step or stride.")]
    if tab == "agreement":
        return ["", _agreement(view, study, sample)]
    if tab == "mixed":
        outcomes = examine(study, sample, "mixed")
        return ["", _cards(outcomes), _coefficients(outcomes, sample)]
    overview, *others = examine(study, sample, "dependence")
    series = parts.chart_card(
        figures.series_overview(sample),
        caption="A line per trial, coloured by participant. Point at one for the name.",
        height=300,
    )
    if not overview.rows:
        return ["", series, _cards([overview])]
    charts = figures.dependence_figures(overview, study.settings.alpha)
    return [
        overview.sentence,
        series,
        parts.columns(*map(parts.chart_card, charts)),
        parts.caption(overview.detail),
        _cards(others),
    ]


def _nothing(text: str) -> Component:
    return parts.empty_state("Nothing to test", text, compact=True)


def _cards(outcomes: Sequence[Outcome], actions: Child = None) -> Child:
    cards = [
        parts.chart_card(
            parts.stack(html.P(_unbroken(outcome.sentence)), parts.graph(figure, 240)),
            outcome.title,
            actions=actions,
            caption=_unbroken(outcome.detail),
        )
        for outcome in outcomes
        if (figure := figures.outcome_figure(outcome)) is not None
    ]
    refused = [
        Note(f"{outcome.title}: {outcome.sentence.removeprefix(NOT_TESTED)}")
        for outcome in outcomes
        if not outcome.rows
    ]
    why = parts.notes(refused, len(refused))
    return [
        parts.tiles(cards) if cards else None,
        parts.card("Not tested", why, actions=actions) if refused else None,
    ]


def _unbroken(text: str) -> str:
    """Keep each "p = 0.28" on one line."""
    return re.sub(r" ([=<]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def _matrix(study: Study, sample: Sample) -> Component | None:
    samples = {sample.measure.column: sample}
    for name in main_measures(study):
        if name not in samples and name not in STIFFNESS[1:]:
            with suppress(NotAvailable):
                samples[name] = study.sample(name)
    outcomes = {name: examine(study, each, "correlation") for name, each in samples.items()}
    measures = {name: each.measure for name, each in samples.items()}
    figure = figures.correlation_matrix(outcomes, measures, study.settings.alpha)
    caption = (
        "The chosen measure, then the main ones. A star marks a correlation that stays clear "
        "after correcting its row for multiple tests (Benjamini-Hochberg)."
    )
    return (
        None if figure is None else parts.chart_card(figure, "Correlation matrix", caption=caption)
    )


def _coefficients(outcomes: Sequence[Outcome], sample: Sample) -> Component | None:
    measure, counter = sample.measure, sample.counter
    terms = {"intercept": "Intercept", counter: f"Per {counter}", "speed_m_s": "Per m/s of speed"}
    bare = replace(measure, unit="", shown_unit="")
    rows = [
        [
            "All speeds" if row["model"] == "pooled" else f"{row['model']} m/s",
            terms[row["term"]],
            *(amount(bare, row[name], 3) for name in ("estimate", "se")),
            f"{row['df']:.1f}",
            p_text(row["p"]),
            p_text(row["p_adjusted"]) if "p_adjusted" in row else "–",
        ]
        for outcome in outcomes
        for row in outcome.rows.get("mixed_models", ())
    ]
    estimate = replace(measure, label="Estimate").title
    header = ["Model", "Term", estimate, "Standard error", "Degrees of freedom", "Test", "Adjusted"]
    title = "The paper's mixed models, with a random intercept per participant"
    caption = parts.caption(
        f"These models count every {counter} as independent evidence, so their p-values are often "
        "too small, even when adjusted for multiple tests (Benjamini-Hochberg). The sentences "
        "above rest on one slope per participant."
    )
    return parts.card(title, parts.plain_table(header, rows), caption) if rows else None


def _agreement(view: View, study: Study, sample: Sample) -> Child:
    own = sample.variable
    others = {
        name: variable.measure.label
        for name, variable in study.variables.items()
        if (variable.table, variable.measure.unit) == (own.table, own.measure.unit)
        and variable.measure.period == own.measure.period
        and variable != own
    }
    if not others:
        return _nothing("No other measure of the same steps has this unit.")
    default = next(iter(others))
    other = study.sample(view.option("versus", default, others))
    chooser = parts.option_select(view, "versus", "Minus", others, default)
    return _cards([agreement(sample, other)], chooser)


def synergies(view: View, run: StudyRun) -> Child:
    try:
        result = run.result("group_synergies")
    except NotAvailable as error:
        raise NotAvailable(why_no_synergies(error, (own for *_, own in run.digests()))) from error

    tests = [
        parts.link_button(title, view.href(tab="groups", measure=f"synergy_{k}_fwhm_pct"))
        for k, title in enumerate(result.titles, 1)
    ]

    def charts() -> Child:
        return [parts.chart_card(figure) for figure in group_synergies.report_figures(result)]

    return [
        parts.finding(result),
        parts.row(parts.caption("Test by group, visit and age:"), tests),
        kept(run, charts, run.key("group_synergies")),
        parts.method_panel("group_synergies", result.settings),
    ]
