import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gaitdash
from gaitdash.analyses.growth.charts import built_in
from gaitdash.analyses.growth.variability import series_of, variability
from gaitdash.analyses.growth.wording import percentile_text
from gaitdash.export.report import report_html
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.export.reading import Page
from tests.growth.walks import contacts

CV, CADENCE = "stride_time_cv_pct", "cadence_steps_min"


def strides(*feet):
    rows = sorted(pair for own in feet for pair in pairwise(own))
    return pd.DataFrame(rows, columns=["start_s", "end_s"]).assign(excluded=False)


def measured(*trials):
    return variability(series for trial in trials for series in series_of(trial))


@pytest.fixture
def study(tmp_path):
    def analyse(*rows):
        listed = []
        for number, row in enumerate(rows):
            own = {"participant": "Ada", "age_years": 7, "file": f"walk{number}.csv"} | row
            times_s = own.pop("times_s", contacts(80, seed=number))
            events = pd.DataFrame({"event": "contact", "time_s": times_s})
            events.to_csv(tmp_path / own["file"], index=False)
            listed.append(own)
        pd.DataFrame(listed).to_csv(tmp_path / "trials.csv", index=False)
        return gaitdash.analyze(table=tmp_path / "trials.csv", only="growth")

    return analyse


def by_measure(results):
    return results.tables["growth"].set_index("measure")


def test_a_long_walk_loses_its_start_its_pause_and_a_stumble():
    durations_s = np.diff(contacts(400, cv_pct=3))
    durations_s[:40] *= 1.08
    durations_s[197:204] = 1.0, 1.0, 1.0, 6.0, 1.0, 1.0, 1.0
    durations_s[300] = 1.4
    found = measured(strides(np.cumsum([1, *durations_s])))
    assert found.cv_pct == pytest.approx(3, rel=0.04)
    assert 310 < found.strides < 325


def test_passes_are_never_one_series_even_in_one_file():
    passes = [20 * k + contacts(6, stride_s=0.8 + 0.02 * k, seed=k) for k in range(15)]
    apart, joined = measured(*map(strides, passes)), measured(strides(*passes))
    assert apart.cv_pct == pytest.approx(3.5 * np.sqrt(6 / 5), rel=0.03)
    assert (joined.cv_pct, joined.strides) == (pytest.approx(apart.cv_pct), 90)


def test_both_feet_count_without_sides_and_excluded_strides_do_not():
    one = contacts(40)
    both = strides(one, one + 0.46)
    assert (measured(both).strides, measured(both).series_strides) == (80, pytest.approx(40))
    assert measured(both.assign(excluded=both.index >= 50)).strides == 50


@given(st.lists(st.floats(0.3, 4), max_size=250), st.floats(20, 1e4))
def test_variability_is_sane_and_does_not_follow_the_clock(durations_s, later_s):
    times_s = np.cumsum([20, *durations_s]) + np.arange(len(durations_s) + 1) * 1e-4 * np.pi
    found, later = measured(strides(times_s)), measured(strides(times_s + later_s))
    assert found.strides <= len(durations_s)
    assert found.cv_pct >= 0 if found.strides else np.isnan(found.cv_pct)
    assert later.cv_pct == pytest.approx(found.cv_pct, rel=0.05, abs=1e-3, nan_ok=True)


@given(st.sampled_from(sorted(built_in().by_measure)), st.floats(0, 1), st.floats(2, 600))
def test_the_curves_are_positive_ordered_and_invertible(measure, share, series_strides):
    chart = built_in().of(measure, series_strides)
    age = np.interp(share, (0, 1), chart.ages_years)
    values = chart.value([-1.7, 0, 1.7], age)
    assert 0 < values[0] < values[1] < values[2]
    assert chart.z(values[2], age) == pytest.approx(1.7)


def test_a_percentile_outside_the_band_is_not_rounded_onto_it():
    told = [percentile_text(own).split()[0] for own in (0.4, 1.2, 4.9, 12, 22, 95.2, 99.5)]
    assert told == ["below", "1st", "4th", "12th", "22nd", "96th", "above"]


def test_the_values_are_those_of_the_walk(study):
    rows = by_measure(study({"speed_m_s": 1.2, "leg_length_m": 0.64}))
    time_s = np.sqrt(0.64 / 9.81)
    truth = 3.5, 120 / 0.92, 0.552, 1.2, 2 / 0.92 * time_s, 0.552 / 0.64, 1.2 * time_s / 0.64
    assert list(rows["value"]) == pytest.approx(truth, rel=0.01)
    assert rows["percentile"].between(25, 75).all()


@pytest.mark.parametrize(
    ("row", "lacking", "reason"),
    [
        ({"age_years": None}, 7, "age is not known"),
        ({"age_years": 35}, 7, "children under 18"),
        ({"age_years": 1.1}, 7, "outside the chart"),
        ({"age_years": 2}, 4, "from 3 to"),
        ({"age_years": 15}, 1, "to under 14"),
        ({"times_s": contacts(30)}, 1, "there are 30"),
        ({"times_s": contacts(80, cv_pct=0)}, 1, "exactly as long"),
        ({"times_s": np.round(contacts(80) * 15) / 15, "age_years": 12}, 1, "15 Hz"),
        ({"speed_m_s": None}, 4, "speed is not known"),
        ({"leg_length_m": None}, 3, "leg length is not known"),
        ({"condition": "Treadmill"}, 7, "treadmill"),
        ({"condition": "jogging"}, 7, "running"),
        ({"condition": "walkFast"}, 7, "self-selected"),
        ({"condition": "walk 0.8 m/s"}, 7, "self-selected"),
        ({"condition": "toe walking"}, 7, "another task"),
        ({"condition": "self-paced barefoot after breakfast"}, 0, ""),
    ],
)
def test_a_measure_without_a_percentile_keeps_its_row_and_says_why(study, row, lacking, reason):
    results = study({"speed_m_s": 1.2, "leg_length_m": 0.64} | row)
    rows = by_measure(results)
    without = rows[rows["percentile"].isna()]
    assert (len(rows), len(without)) == (7, lacking)
    assert without["reason"].str.contains(reason).all()
    assert rows.loc[[CV, CADENCE], "value"].notna().all()
    assert all(note["level"] == "info" for note in results.summary["notes"])


def test_only_the_usual_one_of_unnamed_speeds_is_placed(study):
    rows = study({"speed_m_s": 0.6}, {"speed_m_s": 1.2}).tables["growth"]
    placed = rows.query("measure == 'speed_m_s'").dropna(subset="percentile")
    assert list(placed["value"]) == pytest.approx([1.2])


def test_a_study_names_who_stands_out_and_counts_what_is_missing(study):
    uneven = {"participant": "Bo", "times_s": contacts(80, cv_pct=12)}
    summary = study({}, uneven, {"participant": "Cy", "age_years": 40}).summary
    assert "2 of 3 visits" in summary["findings"]["growth"]
    assert summary["findings"]["growth"].endswith("stands out in 1 visit: Bo.")
    assert any("no percentile in 2 visits" in note["text"] for note in summary["notes"])


def test_visits_in_one_session_are_not_averaged(study):
    rows = by_measure(study({"age_years": 4}, {"age_years": 8}))
    assert rows["reason"].str.contains("different ages").all()


def test_coarse_frames_are_said_to_raise_the_variability(study):
    exact_s = contacts(300, cv_pct=2, stride_s=1.0)
    exact, coarse = (
        by_measure(study({"times_s": own, "age_years": 11})).loc[CV]
        for own in (exact_s, np.round(exact_s * 30) / 30)
    )
    rounding_pct = 100 / 30 / np.sqrt(6)
    assert coarse["value"] == pytest.approx(np.hypot(exact["value"], rounding_pct), rel=0.05)
    corrected_pct = float(re.search(r"as little as ([\d.]+)%", coarse["caution"])[1])
    assert corrected_pct == pytest.approx(exact["value"], rel=0.1)
    assert not exact["caution"]


def test_markers_place_a_child_overground_but_not_on_a_treadmill(tmp_path):
    found = {}
    for treadmill in (False, True):
        path = tmp_path / f"{treadmill}.c3d"
        write_trial(path, Person(7, 23, 1.22), "walking", strides=4, overground=not treadmill)
        found[treadmill] = by_measure(gaitdash.analyze(path, age_years=7, only="growth"))
    assert found[False]["percentile"].notna().sum() == 6
    assert found[True]["reason"].str.contains("treadmill").all()


def test_the_report_joins_visits_and_says_nothing_of_an_adult(study):
    young = {"session": "first", "age_years": 4, "times_s": contacts(80, cv_pct=6)}
    uneven = {"session": "second", "age_years": 12, "times_s": contacts(80, 6, stride_s=1.0)}
    text = report_html(study(uneven, young)._run, anonymise=True)
    page = Page(text)
    assert "At 12.0 years, stride-time variability (6.0%, above the 99th" in page.summary
    assert page.row("Stride-time variability (%)")[:2] == ["6.0", "Above the 99th percentile"]
    assert '"x":[4.0,12.0,null]' in text
    assert "Ada" not in " ".join(page.words)
    assert "Growth" not in " ".join(Page(report_html(study({"age_years": 35})._run)).words)


def test_real_children_match_a_separate_script_and_lie_in_the_band(data):
    folder = data / "children" / "stride-times"
    rows = gaitdash.analyze(table=folder / "trials.csv", only="growth").tables["growth"]
    own = rows[rows["measure"] == CV].merge(pd.read_csv(folder / "trials.csv"), on="participant")
    assert list(own["value"]) == pytest.approx(list(own["expected_cv_pct"]), rel=0.03)
    assert 0.8 <= own["percentile"].between(5, 95).mean() <= 0.97
    older = gaitdash.analyze(folder / "child04_events.csv", age_years=13, only="growth")
    assert by_measure(older).loc[CV, "percentile"] > 99
