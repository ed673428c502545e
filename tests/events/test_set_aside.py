"""Turns, impossible strides and missed steps, on walkers whose every value is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gaitdash
from gaitdash.analyses.spatiotemporal import ANALYSIS
from gaitdash.events.exclusions import TURN
from gaitdash.readers import read
from gaitdash.recording.corrections import Exclusion, Inclusion
from tests.events.walker import Walker, gait_of, plate, says, times_of
from tests.prepare.walker import RATE_HZ, STRIDE_S, markers, prepared, recording

WALK = markers(8)


def gait_from(tracks, **more):
    return gait_of(prepared(recording(tracks)), **more)


def measures(gait):
    result = ANALYSIS.run(gait, ANALYSIS.settings())
    return result.tables["strides"][~gait.strides["excluded"]], result


def round_a_bend(degrees, radius_m):
    """Lay the straight walk along a path that bends by this much after 5 m."""
    bent = {}
    for label, track in markers(11).items():
        angle = np.clip((track[:, 0] - 5) / radius_m, 0, np.radians(degrees))
        beyond = track[:, 0] - 5 - angle * radius_m
        local = np.column_stack((beyond, track[:, 1], track[:, 2] - radius_m))
        centre = np.array([5, 0, radius_m])
        bent[label] = centre + Rotation.from_euler("y", -angle[:, None]).apply(local)
    return bent


@pytest.mark.parametrize(("degrees", "radius_m"), [(180, 0.5), (60, 1.0)])
def test_a_turn_is_set_aside_and_the_straight_strides_give_the_truth(degrees, radius_m):
    gait = gait_from(round_a_bend(degrees, radius_m))
    kept, result = measures(gait)
    aside = gait.strides[gait.strides["excluded"]]
    assert f"not counting {len(aside)} strides in a turn" in result.finding
    assert set(aside["exclusion_reason"]) == {TURN} and says(gait, "part of a turn")
    assert len(kept) >= 11 and aside["start_s"].between(2.5, 6).all()
    assert gait.trial.speed_m_s.value == pytest.approx(1.2, rel=0.005)
    assert kept["step_length_asymmetry_pct"].abs().mean() < 1
    assert kept["step_width_m"].mean() == pytest.approx(0.18, abs=0.01)
    steps = gait.steps[gait.steps["contact_s"].isin(aside["start_s"])]
    assert steps["excluded"].all()
    assert not says(gait, "No stride is counted")


def test_a_turn_is_included_again_by_the_stride_or_by_a_setting():
    trial = prepared(recording(round_a_bend(60, 1.0)))
    first, *others = gait_of(trial).set_aside
    again = Inclusion(side=first.side, start_s=first.start_s + 0.03)
    strides = gait_of(trial, inclusions=[again]).strides.set_index("start_s")
    assert strides.index[strides["excluded"]].tolist() == [other.start_s for other in others]
    assert strides.loc[first.start_s, "flag"] == TURN
    own = Exclusion(side=first.side, start_s=first.start_s, reason="Mine")
    strides = gait_of(trial, inclusions=[again], exclusions=[own]).strides.set_index("start_s")
    assert strides.loc[first.start_s, "exclusion_reason"] == "Mine"
    assert not gait_of(trial, settings={"set_aside_turns": False}).strides["excluded"].any()


def test_no_distance_is_measured_across_passes_that_were_laid_end_to_end():
    trial = prepared(recording(round_a_bend(180, 0.2)))
    events = Walker(stride_s=STRIDE_S, first_s=0, duration_s=11).events()
    gait = gait_of(replace(trial, file_events=events), settings={"set_aside_turns": False})
    ((first_s, last_s),) = trial.turns_s
    across = (gait.strides["start_s"] < last_s) & (gait.strides["end_s"] > first_s)
    lengths = measures(gait)[0][["stride_length_m", "step_length_m"]]
    assert across.any() and lengths[across].isna().all(axis=None)


def _drifts(tracks):
    tracks["LKNE"][350:420, 1] -= 0.25 * np.hanning(70)


def _flips(tracks):
    """The foot turns over about the ankle, at its own length."""
    turn = Rotation.from_euler("z", 150 * np.hanning(70)[:, None], degrees=True)
    for label in ("LHEE", "LTOE"):
        ankle = tracks["LANK"][350:420]
        tracks[label][350:420] = ankle + turn.apply(tracks[label][350:420] - ankle)


@pytest.mark.parametrize(("fault", "words"), [(_drifts, "changes its length"), (_flips, "ankle")])
def test_an_impossible_stride_is_set_aside_with_its_reason(fault, words):
    tracks = {label: track.copy() for label, track in WALK.items()}
    fault(tracks)
    gait = gait_from(tracks)
    (row,) = gait.strides[gait.strides["excluded"]].itertuples()
    assert (row.side, round(row.start_s, 1)) == ("left", 3.3) and words in row.exclusion_reason
    assert any(words in note.text and note.level == "warning" for note in gait.notes)
    counted = gait_from(tracks, settings={"set_aside_impossible": False})
    assert not counted.strides["excluded"].any() and says(counted, words)


def test_feet_further_apart_than_legs_reach_enter_no_mean():
    gait = gait_of(Walker(width=0.9).trial())
    assert gait.strides["excluded"].all() and says(gait, "wider than legs")
    assert not gait_of(Walker(width=0.4).trial()).strides["excluded"].any()


def test_step_width_comes_from_the_midline_of_the_feet_or_is_empty():
    assert measures(gait_from(WALK))[0]["step_width_m"].mean() == pytest.approx(0.18)
    bare = {label: track for label, track in WALK.items() if "HEE" not in label}
    side_view = {label: track * [1, 1, 0] for label, track in WALK.items()}
    for tracks, words in ((bare, "both heels"), (side_view, "side view")):
        kept, result = measures(gait_from(tracks))
        assert kept["step_width_m"].isna().all() and says(result, words)
        assert kept["step_length_m"].mean() == pytest.approx(0.66, abs=0.005)
    medial = {"LMED": WALK["LANK"] + [0, 0, 0.08], "RMED": WALK["RANK"] - [0, 0, 0.08]}
    assert measures(gait_from(bare | medial))[0]["step_width_m"].mean() == pytest.approx(0.18)


@pytest.mark.parametrize("start", range(12, 60, 12))
def test_a_planted_foot_whose_markers_settle_in_the_first_frames_does_not_land(start):
    settling = np.outer(np.exp(-np.arange(800 - start) / 3), [0.015, 0, 0])
    gait = gait_from({label: track[start:] - settling for label, track in WALK.items()})
    assert times_of(gait, "left", "contact")[0] == pytest.approx(
        STRIDE_S - start / RATE_HZ, abs=0.04
    )


@pytest.mark.parametrize("sided", [True, False])
def test_a_slow_part_of_a_trial_keeps_its_contacts(sided):
    slow = Walker(stride_s=1.7, duty=0.68, duration_s=6 * 1.7, first_s=0.1 * 1.7)
    fast = Walker(stride_s=0.95, duration_s=25 * 0.95, first_s=0.1 * 0.95)
    sides = ("left", "right")
    plates = [
        plate(np.vstack([slow.force(side)[:-1], fast.force(side)]), side * sided) for side in sides
    ]
    trial = replace(fast.trial(markers=False, plates=plates), duration_s=33.95)
    gait = gait_of(trial)
    true_s = [
        np.r_[slow.times(side, "contact"), fast.times(side, "contact") + slow.duration_s]
        for side in sides
    ]
    found_s = [event.time_s for event in gait.events if event.kind == "contact"]
    assert found_s == pytest.approx(np.sort(np.concatenate(true_s)), abs=0.005)
    assert gait.strides["duration_s"][:8].tolist() == pytest.approx([1.7] * 8, abs=0.005)
    assert not np.isnan(gait.total_force.between(2, 30).values).any()


def test_steps_on_one_belt_that_give_no_event_are_not_dropped_in_silence():
    walk, run = Walker(duration_s=8.8), Walker(stride_s=0.72, duty=0.34, duration_s=14)
    force = np.vstack([each.force("left") + each.force("right") for each in (walk, run)])
    trial = replace(run.trial(markers=False, plates=[force]), duration_s=22.8)
    assert says(gait_of(trial), "The force shows steps from 0.0 to 9.1 s")
    assert not says(gait_of(trial, crop_s=(9.5, 22)), "events are missing")
    standing = np.tile([0, 687.0, 0], (8801, 1))
    quiet = run.trial(markers=False, plates=[np.vstack([standing, force[8801:]])])
    assert not says(gait_of(replace(quiet, duration_s=22.8)), "events are missing")


def test_feet_that_step_without_events_are_not_dropped_in_silence():
    walker = Walker(duration_s=12)
    trial = walker.trial(treadmill=False)
    assert not says(gait_of(trial), "events are missing")
    toe = trial.landmarks["right_toe"]
    lost = toe.with_values(np.where(toe.times_s[:, None] > 9.7, np.nan, toe.values))
    gait = gait_of(replace(trial, landmarks=trial.landmarks | {"right_toe": lost}))
    assert says(gait, "The feet step from 9.") and says(gait, "to 12.0 s, but events are missing")


@pytest.mark.parametrize(
    "name",
    [
        *(f"other-labs/{name}" for name in ("parkinson.c3d", "stroke.csv", "WBDS19walkT01.c3d")),
        "formats/c3d-parser_RCH.08.c3d",
    ],
)
def test_real_pathological_gait_passes(data, name):
    strides = gaitdash.analyze([data / name], only="events").tables["strides"]
    assert len(strides) >= 4 and not strides["excluded"].any()


@pytest.mark.parametrize("front", ["5TH", "none"])
def test_a_real_stumble_lasts_as_long_as_on_the_plate(data, front):
    file = read(data / "other-labs" / "stumble.c3d")
    points = tuple(p for p in file.points if front in p.label or "5TH" not in p.label)
    gait = gait_of(prepared(replace(file, points=points)))
    (step,) = gait.steps[gait.steps["contact_s"].between(55.7, 55.95)].itertuples()
    assert (step.side, step.contact_time_s) == ("right", pytest.approx(0.35, abs=0.04))
    assert not gait.strides["excluded"].any()


def test_a_real_turn_is_set_aside(data):
    turn = data / "gait-model" / "biomechzoo" / "HC002D25.c3d"
    assert gaitdash.analyze([turn], only="events").tables["strides"]["excluded"].all()
