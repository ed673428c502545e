"""The Maturity page's tabs on the clusters, on age and on the features."""

import pandas as pd

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.analysis import STUDY
from gaitdash.figures.maturity import clusters, development, features
from layouts import parts
from layouts.maturity.first_sight import growth_charts, is_charted
from layouts.maturity.options import choice, map_name
from layouts.maturity.source import Shown, stored_settings
from layouts.parts.structure import Child
from layouts.view import View


def clusters_tab(view: View, shown: Shown) -> Child:
    result = shown.result
    if result.study is None:
        text = "They need a study's own map, and these strides are on the reference's."
        return parts.empty_state("There are no clusters", text, compact=True)
    cut = choice(view, stored_settings(view), "clusters", "Cut into")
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


def age_tab(view: View, shown: Shown) -> Child:
    result = shown.result
    measures = {measure.column: measure for measure in development.measures(result)}
    if not measures:
        text = "No session could be compared with adults: see the notes above."
        return parts.empty_state("There is nothing to rank", text, compact=True)
    first = next(iter(measures))
    y = measures[view.option("measure", first, measures)]
    labels = {name: measure.label for name, measure in measures.items()}
    chooser = parts.option_segments(view, "measure", "Measure", labels, first)
    paths = [
        development.against_age(result, y, x, marked=shown.marked) for x in development.ages(result)
    ]
    hint = (
        "For the charts against age, give the study's table the columns age_years and "
        "walking_age_months (time since first steps)."
    )
    return [
        parts.row(chooser if len(measures) > 1 else None, parts.caption(y.description)),
        [parts.chart_card(figure, caption="A line joins one person's visits.") for figure in paths],
        parts.caption(hint) if len(paths) < 2 else None,
        growth_charts(view, wide=True) if view.session_id is None and is_charted(view) else None,
        parts.chart_card(
            development.by_session(result, y),
            caption="Adults are grey. Speed and body size count too, not only maturity.",
        ),
    ]


def features_tab(view: View, shown: Shown) -> Child:
    result = shown.result
    name, chooser = map_name(view, result)
    components = result.maps[name]
    caption = (
        "A loading says how closely a feature follows a principal component (PC). Each dot is a "
        f"feature; point at it for its name. Those outside the grey band (± {components.mark:.2f}) "
        "count as strong contributors."
    )
    if name == STUDY:
        stored = stored_settings(view)
        chooser = choice(view, stored, "rerun", "Map made from")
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
