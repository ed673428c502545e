"""A study's tree, and how its sessions fall into the clusters."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.study import StudyMap
from gaitdash.analyses.maturity.tables import SHARE
from gaitdash.figures.maturity.parts import category_marker, cluster_label, session_names
from gaitdash.figures.theme import ACCENT, INK, MUTED, PAPER, escape, new_figure, new_subplots

BRANCHES = 40
"""The tree is drawn down to this many branches."""


def dendrogram(study: StudyMap) -> go.Figure:
    tree = study.tree
    n, heights = len(tree.leaves), tree.linkage[:, 2]
    tips = tree.tops(BRANCHES)
    sizes = [tree.size(node) for node in tips]
    clusters = tree.cut(study.clusters)[tree.leaves][np.cumsum(sizes) - 1]
    # Each node's place, height and cluster; a link above the cut is of cluster 0.
    nodes = {node: (float(k), 0.0, int(clusters[k])) for k, node in enumerate(tips)}
    lines: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for link in range(n - len(tips), n - 1):
        (x1, y1, c1), (x2, y2, c2) = (nodes[int(child)] for child in tree.linkage[link, :2])
        top, cluster = heights[link], c1 if c1 == c2 else 0
        nodes[n + link] = ((x1 + x2) / 2, top, cluster)
        lines[cluster] += [(x1, y1), (x1, top), (x2, top), (x2, y2), (np.nan, np.nan)]
    figure = new_figure(
        "Tree of the strides", "Branches of similar strides", "Correlation distance"
    )
    for cluster, path in sorted(lines.items()):
        x, y = np.array(path).T
        line = {"color": category_marker(cluster - 1)["color"] if cluster else MUTED, "width": 1.5}
        figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    for cluster in range(1, study.clusters + 1):
        places = np.flatnonzero(clusters == cluster)
        figure.add_scatter(
            x=places,
            y=0 * places,
            mode="markers",
            marker=category_marker(cluster - 1),
            name=cluster_label(cluster, study.names[cluster - 1]),
            text=[f"{sizes[k]:,}" for k in places],
            hovertemplate="Strides on this branch: %{text}",
        )
    if 1 < study.clusters < n:
        cut = heights[n - study.clusters - 1 : n - study.clusters + 1].mean()
        figure.add_hline(cut, line={"dash": "dash", "color": INK}, annotation_text="Cut")
    return figure.update_xaxes(showticklabels=False, ticks="")


def cluster_counts(study: StudyMap) -> go.Figure:
    figure = new_figure(
        "How well each cut separates", "Number of clusters", "Calinski-Harabasz index"
    )
    figure.add_bar(
        x=list(study.indices),
        y=list(study.indices.values()),
        marker_color=[ACCENT if count == study.clusters else MUTED for count in study.indices],
        hovertemplate="%{x} clusters: %{y:,.0f}<extra></extra>",
    )
    return figure.update_xaxes(dtick=1)


def cluster_shares(result: MaturityResult) -> go.Figure:
    """Draw each session's share of strides per cluster, from the youngest down."""
    sessions = result.tables["maturity_sessions"].sort_values(["age_years", "participant"])
    sessions = sessions.assign(name=session_names(sessions)).drop_duplicates("session_key")
    places = {key: k for k, key in enumerate(sessions["session_key"])}
    shares = result.tables["maturity_clusters"]
    patterns = list(shares.groupby("compared_with"))[::-1]
    titles = [str(pattern).capitalize() for pattern, _ in patterns]
    figure = new_subplots(
        "Clusters by session", cols=len(titles), subplot_titles=titles, shared_yaxes=True,
        horizontal_spacing=0.03,
    )  # fmt: skip
    for cluster, name in (
        result.strides.groupby("cluster")["cluster_name"].first().to_dict().items()
    ):
        for col, (_, table) in enumerate(patterns, 1):
            own = table[table["cluster"] == cluster]
            bar = go.Bar(
                x=own[SHARE.column],
                y=own["session_key"].map(places),
                orientation="h",
                width=0.8,
                marker={"color": category_marker(cluster - 1)["color"], "line": {"color": PAPER}},
                name=cluster_label(cluster, name),
                legendgroup=str(cluster),
                showlegend=len(own) > 0
                and not any(t.legendgroup == str(cluster) and t.showlegend for t in figure.data),
                texttemplate=str(cluster),
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                hovertemplate="%{x:.0f}% of the strides",
            )
            figure.add_trace(bar, row=1, col=col)
    labels = [
        escape(name) + (f" ({round(age, 1):g} y)" if age >= 0 else "")
        for name, age in zip(sessions["name"], sessions["age_years"], strict=True)
    ]
    figure.update_xaxes(title=SHARE.title, range=[0, 100])
    figure.update_yaxes(
        tickvals=list(places.values()),
        ticktext=labels,
        range=[len(labels) - 0.5, -0.5],
        showgrid=False,
    )
    return figure.update_layout(barmode="stack", height=150 + 20 * len(labels), margin_b=76)
