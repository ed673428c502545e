"""The usual function of a synergy, where both its muscles and its timing clearly match one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.numerics import BoolArray, FloatArray

_OFF_PCT = 60
"""Windows are given on a cycle whose stance is stretched or shrunk to end here."""

_USUAL_OFF_PCT = {False: 62.0, True: 36.0}
_OWN_SHARE = 0.55
_RIVAL_WEIGHT = 0.65
_WITHIN_SHARE = 0.7

_Window = tuple[float, float]


@dataclass(frozen=True)
class _Function:
    """`leading` muscles mark the function, and `helping` ones may share in it.

    The waveform peaks within `peak`, and most of it lies within `active`. Each has a window for
    walking and one for running.
    """

    name: str
    leading: str
    helping: str
    peak: tuple[_Window, _Window]
    active: tuple[_Window, _Window]


_FUNCTIONS = (
    _Function(
        "weight acceptance",
        "vastus_.*|quadriceps",
        "rectus_femoris|gluteus_.*|tensor_fasciae_latae|adductor_magnus",
        peak=((96, 22), (96, 30)),
        active=((86, 32), (86, 45)),
    ),
    _Function(
        "push-off",
        "soleus|gastrocnemius.*|triceps_surae",
        "peroneus_(longus|brevis)|tibialis_posterior|flexor_(digitorum|hallucis)_longus",
        peak=((30, 58), (18, 55)),
        active=((15, 62), (3, 62)),
    ),
    # The dorsiflexors have a second burst at initial contact.
    _Function(
        "early swing",
        "tibialis_anterior|extensor_(digitorum|hallucis)_longus|iliopsoas",
        "rectus_femoris|tensor_fasciae_latae|sartorius|gracilis|adductor(s|_longus)|"
        "peroneus_tertius|erector_spinae",
        peak=((55, 82), (55, 82)),
        active=((50, 10), (50, 10)),
    ),
    _Function(
        "late swing",
        "biceps_femoris|semi(tendinosus|membranosus)|(medial_)?hamstrings",
        "gracilis",
        peak=((82, 2), (82, 2)),
        active=((72, 12), (72, 12)),
    ),
)
FUNCTIONS = tuple(function.name for function in _FUNCTIONS)


def name_functions(
    weights: FloatArray,
    waveforms: FloatArray,
    muscles: Sequence[str],
    off_pct: float,
    running: bool | None = None,
) -> tuple[str, ...]:
    """Return each synergy's function, or "" where it is unclear or two synergies match one.

    `weights` is (muscles, synergies) and `waveforms` is (synergies, points), over one cycle from
    initial contact. A foot-off before half of the cycle means running, unless `running` says
    otherwise. Where `off_pct` is NaN, the timing may be that of either gait.
    """
    if 0 < off_pct < 100:
        gaits = {off_pct < 50 if running is None else running: off_pct}
    else:
        gaits = {runs: off for runs, off in _USUAL_OFF_PCT.items() if running in (None, runs)}
    names = []
    for own, waveform in zip(weights.T, waveforms, strict=True):
        matches = [
            function.name
            for function in _FUNCTIONS
            if _has_muscles(function, own, muscles)
            and any(_has_timing(function, waveform, off, runs) for runs, off in gaits.items())
        ]
        names.append(matches[0] if len(matches) == 1 else "")
    return tuple(name if names.count(name) == 1 else "" for name in names)


def synergy_title(number: int, function: str) -> str:
    """Return "Synergy 2 (push-off)", or "Synergy 2" without a function."""
    return f"Synergy {number} ({function})" if function else f"Synergy {number}"


def _has_muscles(function: _Function, weights: FloatArray, muscles: Sequence[str]) -> bool:
    """The function's muscles carry the synergy, and those of no other function come near."""
    own = _among(f"{function.leading}|{function.helping}", muscles)
    if not own.any() or not np.sum(weights[own] ** 2) > _OWN_SHARE * np.sum(weights**2):
        return False
    leading = _among(function.leading, muscles)
    # Many labs record the rectus femoris or a gluteus, and no vastus.
    if not leading.any() and function is _FUNCTIONS[0]:
        leading = own
    if not leading.any() or weights[leading].max() < weights.max() / 2:
        return False
    rivals = [_among(other.leading, muscles) for other in _FUNCTIONS if other is not function]
    limit = _RIVAL_WEIGHT * weights[leading].mean()
    return all(weights[rival].mean() < limit for rival in rivals if rival.any())


def _has_timing(function: _Function, waveform: FloatArray, off_pct: float, running: bool) -> bool:
    if not np.isfinite(waveform).all() or not np.ptp(waveform) > 0:
        return False
    cycle_pct = np.linspace(0, 100, len(waveform), endpoint=False)
    phase_pct = np.interp(cycle_pct, (0, off_pct, 100), (0, _OFF_PCT, 100))
    burst = waveform - waveform.min()
    return bool(
        _within(phase_pct, function.peak[int(running)])[burst.argmax()]
        and burst[_within(phase_pct, function.active[int(running)])].sum()
        >= _WITHIN_SHARE * burst.sum()
    )


def _among(pattern: str, muscles: Sequence[str]) -> BoolArray:
    """A second channel of a muscle ends in a number."""
    return np.array([bool(re.fullmatch(rf"({pattern})(_\d+)?", name)) for name in muscles])


def _within(phase_pct: FloatArray, window: _Window) -> BoolArray:
    start, end = window
    return np.asarray((phase_pct - start) % 100 <= (end - start) % 100)
