"""Every feature of the catalogue that a session's trials allow, stride by stride."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field

from gaitdash.analyses.base import Result, value_or_nan
from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.analyses.coordination import elevation_angles_deg
from gaitdash.analyses.facing import faces_forward
from gaitdash.analyses.features import forces, motion
from gaitdash.analyses.features.catalogue import FEATURES, N_SYNERGIES, SYNERGY_COLUMNS
from gaitdash.analyses.features.frame import CUTOFF_HZ, POINTS, Points, SideFrame
from gaitdash.analyses.kinematics.angles import flat_foot_pitch_deg, measurable_joints
from gaitdash.analyses.sources import BACH_THESIS
from gaitdash.analyses.spatiotemporal.strides import stride_measures
from gaitdash.analyses.stride_summary import require_strides
from gaitdash.analyses.synergies import Synergies, SynergySettings, fixed_synergies, pool_trials
from gaitdash.analyses.synergies.settings import Names
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import STRIDE_KEYS, Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial

SOURCES = (BACH_THESIS,)


class FeatureSettings(Frozen):
    muscles: Names = Field(
        default=(),
        title="Muscles for the synergy features",
        description="Names separated by commas; empty takes all. Sessions can be compared on "
        "these features only if they use the same muscles.",
    )
    leave_out: Names = Field(
        default=(),
        title="Muscles left out",
        description="Unless given, those left out of the muscle synergies.",
    )


@dataclass(frozen=True, eq=False)
class LegWeights:
    """The synergies behind one side's features: `weights` is (muscles, synergies)."""

    muscles: tuple[str, ...]
    weights: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class FeaturesResult(Result):
    """`values` has a row per stride and a column per feature of the catalogue, NaN if unknown.

    Synergies are numbered by the time of their peak; `synergies` is keyed by the strides' side.
    `uncalibrated` are the features whose level in this trial says more of the lab than of the gait.
    """

    values: FloatArray
    synergies: Mapping[str, LegWeights]
    uncalibrated: frozenset[str] = frozenset()


def check(gait: Gait) -> None:
    require_strides(gait)
    if not faces_forward(gait.trial):
        raise NotAvailable(
            "The features describe forward walking and running, and this trial goes sideways or "
            "backward."
        )


def stride_features(gait: Gait) -> pd.DataFrame:
    """Return a column per feature and a row per stride. Synergies need a session: see `run`."""
    leg_m = value_or_nan(gait.trial.body.leg_length_m)
    timing = stride_measures(gait)
    elevation_deg = elevation_angles_deg(gait, POINTS)
    found = {str(name): column.to_numpy() for name, column in timing.items()}
    for name in ("stride_length", "step_length", "step_width"):
        found[f"{name}_legs"] = found[f"{name}_m"] / leg_m
    found["duration_s"] = gait.strides["duration_s"].to_numpy(dtype=float)
    found |= motion.gait_loop(elevation_deg) | forces.energies(gait)
    values = {name: np.array(found.get(name, np.full(len(timing), np.nan))) for name in FEATURES}
    points = Points(gait.trial)
    for side in gait.strides["side"].unique():
        frame = SideFrame(gait, side)
        own = forces.mean_forces(frame)
        if side:
            own["cycle_ratio"] = _cycle_ratio(frame)
        if side and gait.trial.landmarks:
            own |= motion.foot_path(frame, points, leg_m)
            own |= motion.hips_and_trunk(frame, points, leg_m)
            own |= motion.angles(frame, points, elevation_deg[frame.rows])
            own |= motion.between_limbs(frame, points)
        for name, column in own.items():
            values[name][frame.rows] = column
    table = np.column_stack(list(values.values())).astype(float)
    table[np.isinf(table)] = np.nan
    return pd.DataFrame(table, index=gait.strides.index, columns=list(FEATURES))


def angle_curves(gait: Gait, side: Side) -> dict[str, FloatArray]:
    """Return the curves behind the features of angles, with a row for each stride of this leg."""
    frame = SideFrame(gait, side)
    elevation_deg = elevation_angles_deg(gait, POINTS)[frame.rows]
    return motion.angle_curves(frame, Points(gait.trial), elevation_deg)


def run(
    gaits: Sequence[Gait], settings: FeatureSettings, conditions: Sequence[Condition] = ()
) -> dict[str, FeaturesResult]:
    chosen = SynergySettings(muscles=settings.muscles, leave_out=settings.leave_out)
    synergies: dict[str, Sequence[Synergies] | NotAvailable] = {}
    for pool in pool_trials([gait for gait in gaits if gait.trial.emg], chosen, conditions):
        legs: Sequence[Synergies] | NotAvailable
        try:
            legs = list(fixed_synergies(pool.gaits, N_SYNERGIES, chosen).values())
        except NotAvailable as error:
            legs = error
        synergies |= {gait.trial.name: legs for gait in pool.gaits}
    return {g.trial.name: _result(g, synergies.get(g.trial.name, ()), settings) for g in gaits}


def method(settings: FeatureSettings) -> str:
    without = f", without {', '.join(settings.leave_out)}" * bool(settings.leave_out)
    return (
        f"Each stride was described by up to {len(FEATURES)} features, the union of tables S2.1 "
        "and S4.1 of Bach (2023). Left strides were mirrored onto the right. Positions and joint "
        f"angles were low-pass filtered at {CUTOFF_HZ:g} Hz, and lengths divided by leg length "
        f"where the thesis does so. Synergy features come from {N_SYNERGIES} synergies{without}."
    )


def _result(
    gait: Gait, legs: Sequence[Synergies] | NotAvailable, settings: FeatureSettings
) -> FeaturesResult:
    values, notes, weights = stride_features(gait), [], {}
    if isinstance(legs, NotAvailable):
        notes.append(Note(f"There are no synergy features. {legs}"))
        legs = ()
    for leg in legs:
        own = (leg.cycles.strides["trial"] == gait.trial.name).to_numpy()
        if own.any():
            side = leg.cycles.strides["side"][own].iloc[0]
            timing = np.hstack((leg.main_peak_fwhm_pct[own], leg.coa_pct[own]))
            values.loc[gait.strides["side"] == side, list(SYNERGY_COLUMNS)] = timing
            weights[side] = LegWeights(leg.cycles.muscles, leg.weights)
    if gait.trial.landmarks and gait.trial.body.leg_length_m is None:
        notes.append(Note("Enter the leg length to get the features that are relative to it."))
    known = values.dropna(axis="columns", how="all")
    return FeaturesResult(
        finding=f"This trial gives {known.shape[1]} of the {len(FEATURES)} stride features.",
        settings=settings,
        tables={"strides": pd.concat([gait.strides[STRIDE_KEYS], known], axis=1)},
        notes=tuple(notes),
        values=values.to_numpy(),
        synergies=weights,
        uncalibrated=_uncalibrated(gait.trial),
    )


def _uncalibrated(trial: Trial) -> frozenset[str]:
    """Only a static trial shows where the sole is, and a treadmill's two belts widen the steps.

    A line from the trochanter slopes further inward than one from the hip's centre.
    """
    names = {"step_width_legs"} if trial.surface == "treadmill" else set()
    if not any(f"{side}_hip" in trial.landmarks for side in SIDES):
        names |= {"leg_abduction_min_deg", "leg_abduction_max_deg"}
    feet = (side for side in SIDES if "ankle" in measurable_joints(trial, side))
    if any(flat_foot_pitch_deg(trial, side) is None for side in feet):
        names |= {"ankle_dorsiflexion_min_deg", "ankle_dorsiflexion_max_deg"}
    return frozenset(names)


def _cycle_ratio(frame: SideFrame) -> FloatArray:
    """Average the other foot's strides that are under way at this stride's start and end."""
    others = frame.gait.strides[~frame.rows]
    starts_s, ends_s = (others[column].to_numpy(dtype=float) for column in ("start_s", "end_s"))
    edges_s = frame.stride_s[:, [0, -1]]
    if others.empty:
        return np.full(len(edges_s), np.nan)
    latest = np.maximum(np.searchsorted(starts_s, edges_s) - 1, 0)
    under_way = (starts_s[latest] < edges_s) & (edges_s <= ends_s[latest])
    count = np.where(under_way.any(axis=1), under_way.sum(axis=1), np.nan)
    mean_s = ((ends_s - starts_s)[latest] * under_way).sum(axis=1) / count
    return np.asarray(mean_s / np.ptp(edges_s, axis=1))
