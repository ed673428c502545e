"""The Maturity page: the open condition against a reference, or the map of its study."""

from functools import partial

import pandas as pd
from dash import html

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.analysis import STUDY
from gaitdash.analyses.maturity.settings import MaturitySettings
from gaitdash.errors import NotAvailable
from gaitdash.figures.maturity import clusters, development, features
from gaitdash.figures.maturity.stride_map import PLANES, REGION_PCT, colourings, stride_map
from layouts import parts, people
from layouts.maturity import selection
from layouts.maturity.references import references
from layouts.maturity.source import (
    ALL,
    CHOICES,
    has_parts,
    shown_result,
    shows_part,
    stored_settings,
    whole_result,
)
from layouts.parts.structure import Child, attributes
from layouts.shell.settings import edited_study
from layouts.view import View

_TABS = {
    "map": "Map",
    "clusters": "Clusters",
    "age": "Age",
    "features": "Features",
    "references": "References",
}
_OF_STUDIES = ("clusters", "age")


def layout(view: View) -> Child:
    in_study = edited_study(view) is not None
    tabs = {name: title for name, title in _TABS.items() if in_study or name not in _OF_STUDIES}
    tab = view.option("tab", "map", tabs)
    head = [_scopes(view), parts.option_segments(view, "tab", "Part of the page", tabs, "map")]
    if tab == "references":
        return [parts.controls(head), references(view)]
    if in_study or view.session_id is not None:
        stored = stored_settings(view)
        head += [_choice(view, stored, "compare_with", "Compare with")]
        head += [_choice(view, stored, "features", "Feature set")]
    warning = None if in_study or view.session_id is None else parts.guarded(view, people.card)
    return [parts.controls(head), warning, parts.guarded(view, partial(_results, tab=tab))]


def _scopes(view: View) -> Child:
    """Link to the open session and to its study; with no session open, offer every study."""
    shown, studies = edited_study(view), view.workspace.studies.list()
    if view.session_id is None:
        names = {str(study.id): study.name for study in studies}
        choices = names if shown else {"": "Choose one", **names}
        return parts.option_select(view, "study", "Study", choices) if names else None
    links = []
    part = shows_part(view)
    if has_parts(view):
        title = "This condition" if view.condition else "This trial"
        links.append((title, view.href(scope=None, strides=None), part))
    whole = view.href(scope=None, strides=ALL if links else None)
    links.append(("Whole session" if links else "This session", whole, not shown and not part))
    for study in studies:
        if study.id in (shown, view.session.study_id):
            title = "Its study" if study.id == view.session.study_id else study.name
            links.append((title, view.href(scope="study", study=study.id), study.id == shown))
    if len(links) == 1:
        return None
    items = [
        html.A(text, href=href, **attributes(aria_current="true" if is_open else None))
        for text, href, is_open in links
    ]
    return html.Div(items, className="segments", role="group", **attributes(aria_label="Strides"))


def _choice(view: View, stored: MaturitySettings, name: str, label: str) -> Child:
    return parts.option_select(view, name, label, CHOICES[name], str(getattr(stored, name)))


def _results(view: View, tab: str) -> Child:
    whole = whole_result(view)
    conditions = selection.conditions(view, whole) if tab == "map" else None
    try:
        result = shown_result(view)
    except NotAvailable as reason:
        return [parts.not_available(view, reason), conditions]
    body = {"map": _map, "clusters": _clusters, "age": _age, "features": _features}[tab]
    export = parts.action_button(
        "Download these strides", "maturity.download_table", symbol="download"
    )
    return [
        parts.finding(result.finding, result.key_numbers, parts.notes(result.notes, shown=0)),
        body(view, result),
        conditions,
        parts.row(
            export, parts.caption("All of them, selected or not, with their places and deviations.")
        ),
        parts.method_panel("maturity", result.settings),
    ]


def _map_name(view: View, result: MaturityResult) -> tuple[str, Child]:
    """Return the map to show, the open trial's by default, and the control that changes it."""
    names = {name: name.capitalize() for name in result.maps}
    of_trial = result.strides.loc[result.strides["trial"] == view.option("trial"), "compared_with"]
    default = next((name for name in of_trial.mode() if name in names), next(iter(names)))
    control = parts.option_segments(view, "pattern", "Gait", names, default)
    return view.option("pattern", default, names), control if len(names) > 1 else None


def _map(view: View, result: MaturityResult) -> Child:
    name, chooser = _map_name(view, result)
    colours = colourings(result)
    default = next(iter(colours))
    plane = view.option("plane", "12", PLANES)
    figure = stride_map(result, name, plane, view.option("colour", default, colours))
    controls = parts.controls(
        chooser,
        parts.option_segments(view, "plane", "Components", PLANES, "12"),
        parts.option_select(view, "colour", "Colour", colours, default),
    )
    caption = (
        "Each point is a stride, on the principal components (PC) of its features. Grey holds "
        f"about {REGION_PCT}% of adults' strides. The adult range judges all features, so a "
        "stride in the grey can still be outside it."
    )
    chart = parts.chart_card(
        html.Div([controls, parts.graph(figure, 420 if result.study else 340)]),
        figure.layout.title.text,
        caption=caption,
    )
    nothing = selection.selected(result, None)
    drivers = parts.stack(selection.drivers(view, result, nothing), id=selection.DRIVERS)
    return [
        parts.columns(
            chart,
            parts.card("Furthest from adults", drivers, className="card numbers"),
            widths=(6, 5),
        ),
        html.Div(id=selection.CURVES, style={"display": "contents"}),
    ]


def _clusters(view: View, result: MaturityResult) -> Child:
    if result.study is None:
        text = "They need a study's own map, and these strides are on the reference's."
        return parts.empty_state("There are no clusters", text, compact=True)
    cut = _choice(view, stored_settings(view), "clusters", "Cut into")
    return [
        parts.columns(
            parts.chart_card(clusters.dendrogram(result.study), actions=cut),
            parts.chart_card(
                clusters.cluster_counts(result.study),
                caption="The index always has a best cut, even where there are no groups.",
            ),
            widths=(2, 1),
        ),
        parts.chart_card(clusters.cluster_shares(result)) if result.study.clusters > 1 else None,
    ]


def _age(view: View, result: MaturityResult) -> Child:
    measures = {measure.column: measure for measure in development.measures(result)}
    if not measures:
        text = "No session could be compared with adults: see the notes above."
        return parts.empty_state("There is nothing to rank", text, compact=True)
    first = next(iter(measures))
    y = measures[view.option("measure", first, measures)]
    labels = {name: measure.label for name, measure in measures.items()}
    chooser = parts.option_segments(view, "measure", "Measure", labels, first)
    paths = [development.against_age(result, y, x) for x in development.ages(result)]
    hint = (
        "For the charts against age, give the study's table the columns age_years and "
        "walking_age_months (time since first steps)."
    )
    return [
        parts.row(chooser if len(measures) > 1 else None, parts.caption(y.description)),
        [parts.chart_card(figure, caption="A line joins one person's visits.") for figure in paths],
        parts.caption(hint) if len(paths) < 2 else None,
        parts.chart_card(
            development.by_session(result, y),
            caption="Adults are grey. Speed and body size count too, not only maturity.",
        ),
    ]


def _features(view: View, result: MaturityResult) -> Child:
    name, chooser = _map_name(view, result)
    components = result.maps[name]
    caption = (
        "A loading says how closely a feature follows a principal component (PC). Each dot is a "
        f"feature; point at it for its name. Those outside the grey band (± {components.mark:.2f}) "
        "count as strong contributors."
    )
    if name == STUDY:
        stored = stored_settings(view)
        chooser = _choice(view, stored, "rerun", "Map made from")
        caption += f" The rerun keeps those with a loading above {stored.loading_threshold:g}."
    gone = result.tables["maturity_left_out"]
    gone = gone[gone["map"] == name]
    described = pd.DataFrame(
        [(FEATURES[f].label, FEATURES[f].theme, why) for _, f, why in gone.to_numpy()],
        columns=["feature", "theme", "reason"],
    )
    rows = [
        [theme, "; ".join(own["feature"]), reason]
        for (reason, theme), own in described.groupby(["reason", "theme"], sort=False)
    ]
    listed = parts.plain_table(["Theme", "Features", "Why"], rows)
    return [
        parts.chart_card(features.loadings(components), caption=caption, actions=chooser),
        parts.card(f"Features left out: {len(gone)}", listed) if rows else None,
    ]
