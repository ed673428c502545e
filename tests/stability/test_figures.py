import numpy as np

from gaitdash.analyses.stability import ANALYSIS, StabilitySettings
from gaitdash.figures import stability as figures
from tests.constructed import gait_of, moved, walker


def test_sideways_the_feet_are_drawn_on_their_own_side_and_named_lead_and_lag():
    gait = moved(gait_of(walker(22)), lambda _, v: v[:, ::-1] * [-1, 1, 1], facing_deg=90)
    feet, bars, curves = figures.report_figures(ANALYSIS.run(gait, StabilitySettings()), gait)
    rightward_cm = {trace.name: np.mean(trace.x) for trace in feet.data}
    assert -13 < rightward_cm["Lead (left), initial contact"] < -7
    assert 7 < rightward_cm["Lag (right), initial contact"] < 13
    assert {trace.name for trace in bars.data} == {"Lead (left)", "Lag (right)"}
    assert list(curves.data[1].x) == [0, 0.5]
