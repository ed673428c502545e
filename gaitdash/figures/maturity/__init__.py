"""Figures of a maturity map."""

import plotly.graph_objects as go

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.figures.maturity import clusters, development, features
from gaitdash.figures.maturity.stride_map import stride_map


def report_figures(result: MaturityResult) -> list[go.Figure]:
    figures = [stride_map(result, name) for name in result.maps]
    if among := development.among_children(result):
        figures.append(among)
    if result.study:
        figures.append(clusters.dendrogram(result.study))
        if result.study.clusters > 1:
            figures.append(clusters.cluster_shares(result))
        figures.append(features.loadings(result.study.components))
    if result.strides["session_key"].nunique() == 1:
        pools = result.tables["maturity_features"].groupby(["compared_with", "pool"])
        figures += [features.drivers(own) for _, own in pools]
    else:
        for measure in development.measures(result)[:1]:
            figures += [
                development.against_age(result, measure, x) for x in development.ages(result)
            ]
            figures.append(development.by_session(result, measure))
    return figures
