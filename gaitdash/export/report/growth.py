"""The growth charts, with the table of their percentiles."""

import math
from functools import partial

import pandas as pd

from gaitdash.analyses.growth import GrowthResult
from gaitdash.analyses.growth.measures import CHARTED
from gaitdash.analyses.growth.wording import BAND, percentile_text
from gaitdash.export.report.contents import Contents
from gaitdash.export.report.figures import Figures
from gaitdash.export.report.markup import Content, caption, table
from gaitdash.figures.growth import band_caption, report_figures
from gaitdash.wording import capitalised


def blocks(contents: Contents, figures: Figures, result: GrowthResult) -> list[Content]:
    own, earlier = result.latest, contents.earlier_growth
    if own is None or earlier is None:
        earlier = result.rows[:0]
    else:
        earlier = earlier.assign(participant=own["participant"].iloc[0])  # It may have a code.
    drawn = figures.attempt("growth", partial(report_figures, result, earlier))
    text = band_caption(pd.concat([earlier, result.visits]))
    if own is None:
        return [*figures.charts.rows(drawn), caption(text)]
    of = ", ".join(filter(None, own[["session", "condition"]].iloc[0]))
    return [
        *figures.charts.rows(drawn),
        [caption(figures.charts.say(f"{text} This visit: {of}.")), _table(own)],
    ]


def _table(own: pd.DataFrame) -> Content:
    rows = []
    for row in own.to_dict("records"):
        measure, placed = CHARTED[row["measure"]], not math.isnan(row["percentile"])
        rows.append(
            [
                measure.title,
                measure.number(row["value"]),
                capitalised(percentile_text(row["percentile"])) if placed else row["reason"],
                f"{measure.number(row['p5'])} to {measure.number(row['p95'])}" * placed,
                str(row["n_strides"]),
            ]
        )
    return table(["Measure", "Value", "Among healthy children", BAND, "Strides"], rows)
