"""The checks on trials and strides: how often they cry wolf, and what they do with made faults."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses import kinematics
from gaitdash.errors import GaitdashError
from gaitdash.events import EventSettings, find_gait
from gaitdash.events.exclusions import TURN
from gaitdash.events.markers import marker_marks
from gaitdash.numerics import FloatArray
from gaitdash.prepare import prepare
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.recording.gait import Gait
from gaitdash.recording.raw import Channel, Recording
from gaitdash.recording.signal import UP
from validation.markdown import table

TURNS = ("HC002D25", "HC040A40")
GROUPS = {
    "Patients and a stumble": (
        *("other-labs/parkinson.c3d", "other-labs/stroke.csv", "other-labs/stumble.c3d"),
        "formats/c3d-parser_RCH.08.c3d",
    ),
    "Other walks": (
        *("other-labs/*.c3d", "other-labs/*.trc", "formats/*.[cC]3[dD]", "formats/*.trc"),
        *("gait-model/*/*.c3d", "walking-young/*.c3d", "walking-treadmill/*.c3d"),
        "walking-adults/*_C*.c3d",
    ),
    "Running": ("running/*run*.c3d",),
}
_LABELS = {
    "asis": "ASI", "psis": "PSI", "hip": "HJC", "trochanter": "GTR",
    "knee": "KNE", "ankle": "ANK", "heel": "HEE", "toe": "TOE",
}  # fmt: skip
_WRONG = {"duration_s": 0.1, "speed_m_s": 0.1, "knee_flexion_range_deg": 15}
_WRONG |= {"ankle_dorsiflexion_range_deg": 15}
"""How far a stride may be from the same stride of the untouched trial."""

Tracks = dict[str, FloatArray]
Fault = Callable[[Tracks, slice], None]


def _gait(recording: Recording) -> Gait:
    trial = prepare("trial", [recording], given=Given(), corrections=Corrections())
    return find_gait(trial, Corrections(), EventSettings())


def _gaits(patterns: tuple[str, ...], seen: set[Path]) -> Iterator[tuple[Path, Gait]]:
    for path in sorted({path for pattern in patterns for path in DATA.glob(pattern)} - seen):
        seen.add(path)
        try:
            gait = _gait(read(path))
        except GaitdashError:
            continue
        if len(gait.strides) and gait.trial.landmarks:
            yield path, gait


def _swap(*pairs: tuple[str, str], hidden: int = 0) -> Fault:
    def make(tracks: Tracks, part: slice) -> None:
        for first, second in pairs:
            one, other = tracks[first], tracks[second]
            one[part], other[part] = other[part].copy(), one[part].copy()
            for edge in (part.start, part.stop):
                one[edge - hidden : edge + hidden] = other[edge - hidden : edge + hidden] = np.nan

    return make


def _stuck(tracks: Tracks, part: slice) -> None:
    tracks["LKNE"][part] = tracks["LKNE"][part.start]


def _drifts(tracks: Tracks, part: slice) -> None:
    tracks["LTOE"][part, UP] += 0.3 * np.hanning(part.stop - part.start)


def _hands(tracks: Tracks, _part: slice) -> None:
    for side, other in ("LR", "RL"):
        hip, across = tracks[f"{side}ASI"], tracks[f"{side}ASI"] - tracks[f"{other}ASI"]
        tracks[f"{side}H"] = hip + 0.6 * across + 0.22 * (tracks[f"{other}ANK"] - hip)
    for label in ("LHEE", "RHEE", "LTOE", "RTOE"):
        del tracks[label]


_LEGS = [(f"L{part}", f"R{part}") for part in ("KNE", "ANK", "HEE", "TOE")]
FAULTS: Mapping[str, Fault] = {
    "Ankle and toe exchange labels": _swap(("LANK", "LTOE")),
    "Heel and toe exchange labels": _swap(("LHEE", "LTOE")),
    "Knee and ankle exchange labels": _swap(("LKNE", "LANK")),
    "Ankle and toe exchange labels behind gaps": _swap(("LANK", "LTOE"), hidden=2),
    "The feet exchange labels": _swap(*_LEGS[1:]),
    "The legs exchange labels": _swap(*_LEGS),
    "The legs exchange labels behind gaps": _swap(*_LEGS, hidden=2),
    "The knee marker stays behind": _stuck,
    "The toe marker drifts 0.3 m and back": _drifts,
    "Hands are labelled like heels, throughout": _hands,
}


def _tracks(gait: Gait) -> Tracks:
    landmarks = gait.trial.landmarks
    return {
        side[0].upper() + label: np.array(landmarks[f"{side}_{name}"].values)
        for side in ("left", "right")
        for name, label in _LABELS.items()
        if f"{side}_{name}" in landmarks
    }


def _strides(tracks: Tracks, like: Gait) -> tuple[pd.DataFrame, set[str]]:
    """Return the strides of these markers alone, and the warnings."""
    clock = like.trial.landmarks["pelvis"]
    points = tuple(Channel(label, clock.with_values(t), "m") for label, t in tracks.items())
    gait = _gait(Recording("made", "made", points))
    strides = gait.strides
    try:
        angles = kinematics.ANALYSIS.run(gait, kinematics.ANALYSIS.settings()).tables["strides"]
        strides = strides.assign(**angles.filter(like="_range_"))
    except GaitdashError:
        pass
    warnings = {note.text for note in (*gait.trial.notes, *gait.notes) if note.level != "info"}
    return strides.reindex(columns=["side", "start_s", "excluded", *_WRONG]), warnings


def _outcome(gait: Gait, clean: pd.DataFrame, said: set[str], fault: Fault) -> str:
    tracks, clock = _tracks(gait), gait.trial.landmarks["pelvis"]
    own = clean[clean["side"] == "left"]
    start_s, duration_s = own.iloc[len(own) // 2][["start_s", "duration_s"]]
    edges = np.searchsorted(clock.times_s, start_s + duration_s * np.array([0.3, 0.8]))
    fault(tracks, slice(*edges))
    strides, warnings = _strides(tracks, gait)
    kept = strides[~strides["excluded"]]
    paired = pd.merge_asof(kept, clean, on="start_s", by="side", direction="nearest")
    wrong = any((paired[f"{c}_x"] - paired[f"{c}_y"]).abs().max() > d for c, d in _WRONG.items())
    if wrong:
        return "warned" if warnings - said else "silent"
    return "mended" if len(kept) >= (~clean["excluded"]).sum() else "left out"


def _false_landings(gait: Gait, rng: np.random.Generator) -> Counter[str]:
    """Start the trial at ten moments, with 2 mm of jitter, and judge its first 0.3 s."""
    whole = marker_marks(gait.trial)
    counts: Counter[str] = Counter()
    for start_s in np.linspace(whole[0].time_s + 0.05, whole[4].time_s, 10):
        cut = {name: s.between(start_s, start_s + 5) for name, s in gait.trial.landmarks.items()}
        cut = {n: s.with_values(rng.normal(s.values, 0.002)) for n, s in cut.items()}
        counts["starts"] += 1
        for mark in marker_marks(replace(gait.trial, landmarks=cut)):
            if mark.kind == "contact" and mark.time_s < start_s + 0.3:
                near = (abs(m.time_s - mark.time_s) for m in whole if m[1:3] == mark[1:3])
                counts["false" if min(near, default=1) > 0.12 else "true"] += 1
    return counts


def section() -> str:
    rows, seen = [], set[Path]()
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    landings: Counter[str] = Counter()
    rng = np.random.default_rng(0)
    groups = {"Turns": tuple(f"gait-model/biomechzoo/{name}.c3d" for name in TURNS), **GROUPS}
    for title, patterns in groups.items():
        counts: Counter[str] = Counter()
        for path, gait in _gaits(patterns, seen):
            reasons = gait.strides["exclusion_reason"][gait.strides["excluded"]]
            counts.update(trials=1, strides=len(gait.strides), turns=int((reasons == TURN).sum()))
            counts["impossible"] += int((reasons != TURN).sum())
            counts["dropped"] += any("Its distances" in note.text for note in gait.trial.notes)
            counts["missed"] += any("events are missing" in note.text for note in gait.notes)
            needed = {side + part for side in "LR" for part in ("ASI", "KNE", "ANK", "HEE", "TOE")}
            if title == "Turns" or path.parent.name == "running" or len(gait.strides) < 3:
                continue
            if len(marker_marks(gait.trial)) > 7:
                landings += _false_landings(gait, rng)
            if needed <= _tracks(gait).keys():
                clean, said = _strides(_tracks(gait), gait)
                for name, fault in FAULTS.items() if (clean["side"] == "left").any() else ():
                    outcomes[name][_outcome(gait, clean, said, fault)] += 1
        keys = ("trials", "strides", "turns", "impossible", "dropped", "missed")
        rows.append((title, *(f"{counts[key]:,}" for key in keys)))
    kinds = ("mended", "left out", "warned", "silent")
    made = [(name, *(str(found[kind]) for kind in kinds)) for name, found in outcomes.items()]
    return (
        "## Checks on trials and strides\n\n"
        "These are the public recordings with markers, each without its static. Only the first "
        "row and `btk_mocap36.c3d` hold turns, so any other count is a false alarm. The limits "
        "come from anatomy, but were set with these recordings in view.\n\n"
        + table(
            (
                *("Recordings", "Trials", "Strides", "Set aside as a turn"),
                *("Set aside as impossible", "Trials that lose a marker to its proportions"),
                "Trials warned of missed steps",
            ),
            rows,
        )
        + "\n\nFaults were then made in the markers of each walk with three strides and whole "
        "legs, for half of one stride. A stride counts as wrong when it is included and differs "
        "from the untouched trial's by 0.1 s, 0.1 m/s or 15° of knee or ankle range.\n\n"
        + table(
            ("Fault", "Every stride right", "Wrong strides left out", "Wrong, with a warning",
             "Wrong in silence"),
            made,
        )
        + f"\n\nWith the walks cut to start at {landings['starts']:,} different moments, and 2 mm "
        f"of jitter added, the first 0.3 s gave {landings['true']:,} true contacts and "
        f"{landings['false']} false ones."
    )  # fmt: skip
