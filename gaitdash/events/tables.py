"""The tables of steps and strides."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gaitdash.events.feet import foot_points
from gaitdash.events.footfalls import Footfall
from gaitdash.events.marks import (
    OTHER_FOOT,
    SIDE_OF,
    Foot,
    Mark,
    Stance,
    distance_s,
    feet_of,
    first_after,
    times_s,
    usual,
)
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.runs import runs
from gaitdash.recording.events import Side
from gaitdash.recording.gait import GaitKind
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial
from gaitdash.wording import listed

SHORTEST_STRIDE_S = 0.25
LONGEST_RUNNING_STRIDE_S = 0.97
TOO_SLOW_TO_RUN = (
    "It shows flight but is too slow for running: contacts and foot-offs may be exchanged, as by "
    "a foot switch that reads low when closed."
)
LONG_GAP_S = 0.1
_IN_A_TURN = "lies in a turn"
Columns = dict[str, np.ndarray]


def step_table(
    trial: Trial,
    marks: Sequence[Mark],
    stances: Sequence[Stance],
    footfalls: Mapping[tuple[Foot, float], Footfall],
    foot_force: Mapping[Side, Signal],
) -> pd.DataFrame:
    """Return a row for each stance that has both its edges."""
    whole = [stance for stance in stances if np.isfinite(stance.off_s - stance.contact_s)]
    feet = np.array([stance.foot for stance in whole], dtype=object)
    contact_s, off_s = np.array([stance[1:] for stance in whole], dtype=float).reshape(-1, 2).T
    next_s = np.full(len(whole), np.nan)
    flags = np.full(len(whole), "", dtype=object)
    measured, peak_n = np.zeros(len(whole), dtype=bool), np.full(len(whole), np.nan)
    for foot in feet_of(marks):
        own = feet == foot
        start_s, end_s = contact_s[own], off_s[own]
        limit_s = end_s + np.maximum(0.35, 0.8 * (end_s - start_s))
        limit_s = np.fmin(limit_s, first_after(times_s(marks, foot, "contact"), start_s, limit_s))
        next_s[own] = first_after(times_s(marks, OTHER_FOOT[foot], "contact"), start_s, limit_s)
        flags[own] = _gap_flags(trial, SIDE_OF[foot], start_s, end_s)
    for row, stance in enumerate(whole):
        if footfall := footfalls.get((stance.foot, stance.contact_s)):
            flags[row] = f"{footfall.flag} {flags[row]}".strip()
            measured[row] = footfall.whole and all(load.complete for load in footfall.loads)
            if measured[row] and len(footfall.loads) == 1:
                peak_n[row] = footfall.loads[0].peak_n
            elif measured[row] and SIDE_OF[stance.foot] in foot_force:
                force = foot_force[SIDE_OF[stance.foot]].between(footfall.start_s, footfall.end_s)
                peak_n[row] = np.fmax.reduce(force.values[:, UP], initial=np.nan)
    return _frame(
        {
            "step": np.arange(1, len(whole) + 1),
            "side": np.array([SIDE_OF[stance.foot] for stance in whole], dtype=object),
            "contact_s": contact_s,
            "off_s": off_s,
            "contact_time_s": off_s - contact_s,
            "next_contact_s": next_s,
            "flight_time_s": np.where(next_s > off_s, next_s - off_s, np.nan),
            "peak_force_n": peak_n,
            "force_measured": measured,
            "flag": flags,
        }
    )


def stride_table(
    trial: Trial,
    marks: Sequence[Mark],
    footfalls: Mapping[tuple[Foot, float], Footfall],
    longest_s: float,
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each stride, and a note on the intervals that are not strides."""
    parts = [
        _strides_of(trial, marks, foot, footfalls, longest_s) for foot in feet_of(marks) or ["one"]
    ]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    order = np.argsort(columns["start_s"], kind="stable")
    columns = {name: values[order] for name, values in columns.items()}
    refusal = columns.pop("refusal")
    notes = [
        _refusal_note(reason, columns["start_s"][refusal == reason])
        for reason in dict.fromkeys(refusal)
        if reason and reason != _IN_A_TURN
    ]
    columns = {name: values[refusal == ""] for name, values in columns.items()}
    for side in set(columns["side"]):
        own = columns["side"] == side
        columns["stride"][own] = np.arange(1, own.sum() + 1)
    return _frame(columns), notes


def gait_kind(steps: pd.DataFrame, strides: pd.DataFrame) -> GaitKind:
    """Return the kind of four in five strides, or of the steps where there is no stride."""
    kinds = strides["gait"].to_numpy()[~strides["excluded"].to_numpy()]
    kinds = kinds[kinds != "unknown"]
    if not len(kinds):
        flights_s = (steps["next_contact_s"] - steps["off_s"]).dropna().to_numpy()
        kinds = np.where(flights_s > 0, "running", "walking")
    if not len(kinds):
        return "unknown"
    if np.mean(kinds == "walking") >= 0.8:
        return "walking"
    return "running" if np.mean(kinds == "running") >= 0.8 else "mixed"


def _strides_of(
    trial: Trial,
    marks: Sequence[Mark],
    foot: Foot,
    footfalls: Mapping[tuple[Foot, float], Footfall],
    longest_s: float,
) -> Columns:
    contacts, offs = times_s(marks, foot, "contact"), times_s(marks, foot, "off")
    opposite_contacts = times_s(marks, OTHER_FOOT[foot], "contact")
    opposite_offs = times_s(marks, OTHER_FOOT[foot], "off")
    start_s, end_s = contacts[:-1], contacts[1:]
    duration_s = end_s - start_s
    off_s, opposite_off_s, opposite_contact_s = (
        first_after(times, start_s, end_s) for times in (offs, opposite_offs, opposite_contacts)
    )
    own_offs, other_offs, other_contacts = (
        np.diff(np.searchsorted(times, contacts))
        for times in (offs, opposite_offs, opposite_contacts)
    )
    ratio = duration_s / _usual_stride_s(duration_s, np.diff(opposite_contacts))
    # A stride that starts in double support and ends in flight holds two offs of the other foot.
    other_offs -= (other_offs == 2) & (other_contacts == 1)
    repeats = (own_offs > 1).astype(int) + (other_offs > 1) + (other_contacts > 1)
    long_swing = (end_s - off_s > 1.5 * (off_s - start_s)) & (off_s - start_s > 0.45)
    together = np.minimum(*(distance_s(opposite_contacts, t) for t in (start_s, end_s)))
    refusal = np.select(
        [
            duration_s > longest_s,
            (ratio > 1.75) | (repeats > 1) | ((repeats > 0) & (ratio > 1.4)),
            duration_s < SHORTEST_STRIDE_S,
            together < 0.06 * duration_s,
        ],
        [
            "is a pause",
            "spans a pause or a missing contact",
            "is too short",
            "has both feet landing together, as in a jump",
        ],
        "",
    ).astype(object)
    turning = trial.turns_round(start_s, end_s)
    refusal[turning & (refusal != "")] = _IN_A_TURN
    kinds = _stride_kinds(start_s, end_s, off_s, opposite_off_s, opposite_contact_s)
    too_slow = (kinds == "running") & (duration_s > LONGEST_RUNNING_STRIDE_S)
    timing = np.select(
        [(ratio > 1.4) | (repeats > 0) | long_swing, ratio < 0.6, too_slow],
        [
            "A contact may be missing in this stride.",
            "A contact may be one too many.",
            TOO_SLOW_TO_RUN,
        ],
        "",
    )
    falls = [footfalls.get((foot, contact_s)) for contact_s in start_s]
    gaps = _gap_flags(trial, SIDE_OF[foot], start_s, end_s)
    flags = zip(timing, (fall.flag if fall else "" for fall in falls), gaps, strict=True)
    return {
        "side": np.full(len(start_s), SIDE_OF[foot], dtype=object),
        "stride": np.zeros(len(start_s), dtype=int),
        "start_s": start_s,
        "end_s": end_s,
        "duration_s": duration_s,
        "off_s": off_s,
        "opposite_off_s": opposite_off_s,
        "opposite_contact_s": opposite_contact_s,
        "speed_m_s": np.where(turning, np.nan, _speed_m_s(trial, SIDE_OF[foot], start_s, end_s)),
        "gait": kinds,
        "force_measured": np.array([bool(fall and fall.whole) for fall in falls], dtype=bool),
        "flag": np.array([" ".join(filter(None, texts)) for texts in flags], dtype=object),
        "refusal": refusal,
    }


def _usual_stride_s(own_s: FloatArray, opposite_s: FloatArray) -> FloatArray:
    """Return what a stride lasts around each one; a short trial needs the other foot's too."""
    if len(own_s) >= 7:
        return usual(own_s)
    return usual(np.concatenate((own_s, opposite_s)), len(own_s) + len(opposite_s))[: len(own_s)]


def _stride_kinds(
    start_s: FloatArray,
    end_s: FloatArray,
    off_s: FloatArray,
    opposite_off_s: FloatArray,
    opposite_contact_s: FloatArray,
) -> np.ndarray:
    """Running has a flight after each step. With one foot only, it has under half in stance."""
    first_flight = opposite_contact_s - off_s
    second_flight = opposite_off_s - opposite_contact_s
    alone = np.isnan(first_flight) & np.isnan(second_flight)
    first_flight = np.where(alone, (start_s + end_s) / 2 - off_s, first_flight)
    flights = (first_flight > 0).astype(int) + (second_flight > 0)
    known = np.isfinite(first_flight).astype(int) + np.isfinite(second_flight)
    conditions = [known == 0, flights == 0, flights == known]
    return np.select(conditions, ["unknown", "walking", "running"], "mixed").astype(object)


def _speed_m_s(trial: Trial, side: Side, start_s: FloatArray, end_s: FloatArray) -> FloatArray:
    """Return the travel of the pelvis over the ground, else of the foot, else the trial's speed."""
    speed = np.full(len(start_s), np.nan)
    belt_m = trial.belt_travel_m(end_s) - trial.belt_travel_m(start_s)
    foot = foot_points(trial, side)
    names = ["pelvis", "sacrum", *(foot.names if foot else ())]
    for name in () if trial.belt_unknown else names:
        if name in trial.landmarks:
            travel = trial.landmarks[name].at(end_s) - trial.landmarks[name].at(start_s)
            length_m = np.hypot(travel[:, FORWARD] + belt_m, np.nan_to_num(travel[:, LATERAL]))
            speed = np.where(np.isnan(speed), length_m / (end_s - start_s), speed)
    if trial.belt_speed is not None:
        return np.where(np.isnan(speed), belt_m / (end_s - start_s), speed)
    if trial.speed_m_s and np.isnan(speed).all():
        speed[:] = trial.speed_m_s.value
    return speed


def _gap_flags(trial: Trial, side: Side, start_s: FloatArray, end_s: FloatArray) -> np.ndarray:
    """Flag the intervals in which the pelvis or this foot is lost for long."""
    foot = foot_points(trial, side)
    lost: BoolArray = np.zeros(len(start_s), dtype=bool)
    for name in {"pelvis", *(foot.names if foot else ())} & trial.landmarks.keys():
        signal = trial.landmarks[name]
        gaps_s = signal.start_s + runs(np.isfinite(signal.values).sum(axis=1) == 0) / signal.rate_hz
        for first_s, last_s in gaps_s[np.diff(gaps_s)[:, 0] > LONG_GAP_S]:
            lost |= (first_s < end_s) & (last_s > start_s)
    lost &= ~trial.turns_round(start_s, end_s)
    return np.where(lost, "The pelvis or foot markers have a long gap here.", "").astype(object)


def _refusal_note(reason: str, starts_s: FloatArray) -> Note:
    times = listed((f"{start_s:.2f} s" for start_s in starts_s), 5)
    return Note(
        f"No stride is counted from the contact at {times}: the time to that foot's next "
        f"contact {reason}. Check the events there.",
        "warning",
    )


def _frame(columns: Columns) -> pd.DataFrame:
    rows = len(columns["side"])
    columns["excluded"] = np.zeros(rows, dtype=bool)
    columns["exclusion_reason"] = np.full(rows, "", dtype=object)
    return pd.DataFrame(
        {k: pd.array(v, dtype="str") if v.dtype == object else v for k, v in columns.items()}
    )
