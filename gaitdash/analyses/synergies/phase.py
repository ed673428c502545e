"""The phase shift between two conditions (Bach 2023, chapter 3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies import shape
from gaitdash.analyses.synergies.legs import require_muscles
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.synergy import Synergies, extract
from gaitdash.analyses.synergies.wording import WEAK_MATCH

LEAST_SHIFT_PCT = 5
"""Strides of one steady walk, taken five at a time, seldom differ by more."""

_LEAST_CORRELATION = 0.7


@dataclass(frozen=True, eq=False)
class PhaseShift:
    """Two conditions of one leg over the same muscles, with matched synergies.

    `table` has a row per synergy, then per muscle: `side`, `synergy` or `muscle`,
    `phase_shift_pct` (positive when `own` comes later than `reference`), `correlation` at
    that lag and, for a synergy, the `similarity` of the two sets of weights.
    """

    own: Synergies
    reference: Synergies
    table: pd.DataFrame


def phase_shift(own: Synergies, reference: Synergies, settings: SynergySettings) -> PhaseShift:
    """Compare two conditions at `own`'s number of synergies, and in `own`'s order."""
    side = own.cycles.side
    muscles = [name for name in own.cycles.muscles if name in reference.cycles.muscles]
    require_muscles(len(muscles), side, " in both conditions")
    number = min(own.number, len(muscles))
    if len(muscles) < len(own.cycles.muscles):
        refitted = extract(own.cycles.only(muscles), number, settings)
        own = refitted.matched_to(own.weights[:, :number], own.cycles.muscles)[0]
    if reference.number != number or reference.cycles.muscles != own.cycles.muscles:
        reference = extract(reference.cycles.only(muscles), number, settings)
    reference, cosines = reference.matched_to(own.weights, muscles)
    curves = [
        np.vstack((each.mean_waveforms, shape.mean_cycle(each.cycles.envelopes[each.cycles.used])))
        for each in (own, reference)
    ]
    shifts = np.array([shape.phase_shift_pct(*pair) for pair in zip(*curves, strict=True)])
    table = pd.DataFrame(
        {
            "side": side,
            "synergy": pd.array([*range(1, number + 1), *[None] * len(muscles)], dtype="Int64"),
            "muscle": [""] * number + muscles,
            "phase_shift_pct": shifts[:, 0],
            "correlation": shifts[:, 1],
            "similarity": np.append(cosines, np.full(len(muscles), np.nan)),
        }
    )
    return PhaseShift(own, reference, table)


def shift_text(shift_pct: float, correlation: float, similarity: float) -> str:
    """Call a synergy earlier or later only if it is the same one, and has clearly moved."""
    if not np.isfinite(shift_pct):
        return "no waveform"
    if similarity < WEAK_MATCH:
        return "no matching synergy"
    if correlation < _LEAST_CORRELATION:
        return "another waveform"
    if abs(shift_pct) < LEAST_SHIFT_PCT:
        return f"no clear shift ({shift_pct:+.1f}%)" if shift_pct else "no shift"
    return f"{abs(shift_pct):.1f}% {'later' if shift_pct > 0 else 'earlier'}"
