"""Figures of a maturity map."""

from itertools import groupby

import plotly.graph_objects as go

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.legs import legs_of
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
        named = (leg for leg in legs_of(result.strides, result.comparisons) if leg.beyond)
        conditions = groupby(named, lambda leg: leg.condition)
        figures += [features.beyond_limits(list(own)) for _, own in conditions]
    else:
        for measure in development.measures(result)[:1]:
            figures += [
                development.against_age(result, measure, x) for x in development.ages(result)
            ]
            figures.append(development.by_session(result, measure))
    return figures
