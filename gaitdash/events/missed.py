"""Stretches in which the plates are loaded or the feet step, and yet no event was found."""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from gaitdash.events.feet import foot_points
from gaitdash.events.loads import Loading
from gaitdash.events.marks import Mark
from gaitdash.numerics import FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.prepare.forces import coarse
from gaitdash.prepare.markers import typical
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import FORWARD, UP, Signal
from gaitdash.recording.trial import Trial
from gaitdash.wording import listed

SHORTEST_STRETCH_S = 1.5
NEAR_S = 0.1
SHORTEST_STEP_M = 0.1
STEPS_MISSED = 3
"""Fewer steps than this may be the start, the stop or the edge of the recording."""
STEP_IN_FORCE = 0.08
"""A step raises the force of both feet by this share of the weight; swaying does not."""

_Stretch = tuple[float, float]


def missed_gait_notes(
    trial: Trial, marks: Sequence[Mark], loading: Loading | None, crop_s: _Stretch | None
) -> list[Note]:
    """Warn of each stretch that looks like gait and has no event."""
    span_s = crop_s or (0.0, trial.duration_s)
    found = {
        "The feet step": [s for side in SIDES for s in _stepping(trial, marks, side, span_s)],
        "The force shows steps": list(_loaded(trial, marks, loading, span_s)) if loading else [],
    }
    return [
        Note(
            f"{what} from {listed((f'{a:.1f} to {b:.1f} s' for a, b in _joined(stretches)), 3)}, "
            "but events are missing there, so those steps are in no result. Check them on the "
            "Events page.",
            "warning",
        )
        for what, stretches in found.items()
        if stretches
    ]


def _without_events(trial: Trial, times_s: Sequence[float], span_s: _Stretch) -> FloatArray:
    edges_s = np.unique(np.clip([*span_s, *times_s, *trial.turns_s.ravel()], *span_s))
    starts_s, ends_s = edges_s[:-1], edges_s[1:]
    chosen = (ends_s - starts_s > SHORTEST_STRETCH_S) & ~trial.turns_round(starts_s, ends_s)
    return np.column_stack((starts_s, ends_s))[chosen]


def _stepping(
    trial: Trial, marks: Sequence[Mark], side: str, span_s: _Stretch
) -> Iterator[_Stretch]:
    """The feet pass each other at every step, on a treadmill as overground."""
    left, right = (foot_points(trial, each) for each in SIDES)
    if left is None or right is None:
        return
    apart = left.rear.with_values((left.rear.values - right.rear.values)[:, FORWARD])
    own_s = [mark.time_s for mark in marks if mark.foot == side]
    for start_s, end_s in _without_events(trial, own_s, span_s):
        part = apart.between(start_s, end_s)
        if sum(_peaks(part, sign, SHORTEST_STEP_M) for sign in (-1, 1)) >= STEPS_MISSED:
            yield start_s, end_s


def _loaded(
    trial: Trial, marks: Sequence[Mark], loading: Loading, span_s: _Stretch
) -> Iterator[_Stretch]:
    """Yield whole loads without an event, and long ones that rise and fall as steps do."""
    peak_n = np.percentile([load.peak_n for load in loading.loads], 75)
    times_s = np.array([mark.time_s for mark in marks])
    for load in loading.loads:
        whole = span_s[0] < load.contact_s and load.off_s < span_s[1]
        if whole and load.peak_n > peak_n / 2 and load.duration_s < 2 * SHORTEST_STRETCH_S:
            first, last = np.searchsorted(times_s, (load.start_s - NEAR_S, load.end_s + NEAR_S))
            if first == last and not trial.turns_round(*np.c_[[load.start_s, load.end_s]])[0]:
                yield load.start_s, load.end_s
    for start_s, end_s in _without_events(trial, times_s.tolist(), span_s):
        force = coarse(loading.total.between(start_s, end_s).axis(UP))
        weight_n = float(typical(force.values))
        if weight_n > peak_n / 5 and _peaks(force, 1, STEP_IN_FORCE * weight_n) >= STEPS_MISSED:
            yield start_s, end_s


def _peaks(signal: Signal, sign: int, prominence: float) -> int:
    smooth = lowpass(sign * signal.values, signal.rate_hz, 4.0)
    return len(scipy.signal.find_peaks(smooth[np.isfinite(smooth)], prominence=prominence)[0])


def _joined(stretches: Sequence[_Stretch]) -> list[_Stretch]:
    joined: list[_Stretch] = []
    for start_s, end_s in sorted(stretches):
        if joined and start_s <= joined[-1][1]:
            start_s, end_s = joined[-1][0], max(end_s, joined.pop()[1])
        joined.append((start_s, end_s))
    return joined
