from dataclasses import replace

import pytest

from gaitdash.analyses.vgrf import ANALYSIS, wording
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.figures import vgrf as figures
from gaitdash.recording.passes import Passes
from validation.gaits import file_gait


@pytest.fixture(scope="module")
def condition(data):
    passes = Passes(tuple(map(file_gait, sorted((data / "accelerometer").glob("*S1_walking*")))))
    alone = [ANALYSIS.run(gait, VgrfSettings()) for gait in passes.gaits]
    return passes, alone, ANALYSIS.pool(passes, alone, VgrfSettings())


def test_accuracy_is_the_mean_of_the_trials_own(condition):
    _, alone, result = condition
    first, second = (own.tables["vgrf_accuracy"].iloc[0] for own in alone)
    shown = {number.label: number.text for number in result.key_numbers}
    assert shown["R²"] == f"{(first.r2 + second.r2) / 2:.3f}"
    assert shown["Foot-off error"] == f"{500 * (first.off_error_s + second.off_error_s):.0f} ms"
    assert f"{sum(own.legs[0].contacts for own in alone)} contacts in 2 trials" in result.finding


def test_every_trials_strides_are_drawn_and_the_trace_names_its_own(condition):
    passes, alone, result = condition
    trace, average = figures.report_figures(result, passes)
    longest = max((own.legs[0] for own in alone), key=lambda leg: leg.contacts).trial
    assert trace.layout.title.text.endswith(longest)
    assert {key.split("|")[1] for key, *_ in trace.layout.meta["spans"]} == {longest}
    each = [figures.stride_average(r.legs, g) for r, g in zip(alone, passes.gaits, strict=True)]
    keys = average.data[0].meta["keys"]
    assert len(keys) == sum(len(figure.data[0].meta["keys"]) for figure in each)
    assert {key.split("|")[1] for key in keys} == set(passes.names)


def test_two_legs_make_the_finding_no_longer(condition):
    *_, result = condition
    sides = ["left", "right"]
    legs = [replace(leg, side=side) for leg, side in zip(result.legs, sides, strict=True)]
    accuracy = result.tables["vgrf_accuracy"].assign(side=sides)
    finding = wording.finding(legs, accuracy, result.settings)
    assert "if both legs carry the same load" in finding
    assert finding.count(". ") == 1
    assert finding.count("on the left") == finding.count("on the right") == 2
