"""Which strides have a force that inverse dynamics can rest on, and why the others have none.

The events only ask whether a load is one foot's. A centre of pressure that is a centimetre off
moves every moment by 0.1 N m/kg, so more is asked here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gaitdash.analyses.gait_model.geometry import dot, unit
from gaitdash.events.feet import foot_points
from gaitdash.events.footfalls import HORIZONTAL, PARTLY_OFF, TWO_FEET, outside_m
from gaitdash.numerics import GRAVITY_M_S2, BoolArray, FloatArray
from gaitdash.prepare.markers import length, typical
from gaitdash.recording.events import OTHER_SIDE, SIDES, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial

NO_FORCE = "No force was measured."
NO_SIDE = "The side of this foot is not known."
NO_PLATE = "The foot is not on a force plate."
FORCE_GAP = "The force was not recorded throughout this stance."
NO_SHEAR = "The file has no horizontal force."
NO_CENTRE = "The force has no centre of pressure in the markers' axes."
OUT_OF_STEP = "The force is out of step with the markers. Set a time offset in Channels."
FOOT_UNSEEN = "The foot's markers are not seen throughout this stance."
OVERHANG = "Part of the foot is beside the plate."
OTHER_FOOT = "The other foot touches the same plate."
ASTRAY = "The centre of pressure is not under the foot."
TOO_LIGHT = (
    "The plate carries too little of the body's weight, so part of the foot may be beside it."
)
OUTWARD = "Both feet push the body outward, so the sideways force seems to have the wrong sign."

LONGEST_LAG_S = 0.035
LOADED = 0.3
"""The centre of pressure is judged where the force is above this share of its peak."""
SOLE = np.array([(0.1, 0.0), (1.3, 0.0), (0.9, -0.2), (0.9, 0.2)])
"""Heel, toes and both sides of the ball: ahead of and beside the heel marker, in foot lengths.
A foot length is from that marker to the toe's."""
NEAR_EDGE_M = 0.03
"""A part of the sole beside a plate bore weight if the centre of pressure came this near it."""
SMALLEST_FOOT = 0.18
"""In heights of the pelvis. Markers that lie closer do not span the foot."""
BEHIND, AHEAD, BESIDE = 0.2, 0.6, 0.55
"""How far behind the heel marker, ahead of the toe's and beside them pressure can lie."""
HEEL_RAISED, FOREFOOT = 0.35, 0.65
"""Once the heel has risen by the first, pressure lies ahead of it by the second."""
WHOLE_WEIGHT = (0.85, 1.18)
"""The share of the body's weight that a foot carries in single support, within error."""
_POINTS = 25


@dataclass(frozen=True, eq=False)
class Footing:
    """Each array has a value for each stride.

    `reasons` are empty for a clean stride. `force_known` says that the force at least is the whole
    foot's. `weight_share` is how much of the body's weight it carries in single support, or NaN.
    """

    reasons: np.ndarray
    force_known: BoolArray
    weight_share: FloatArray


def judge_footing(gait: Gait) -> Footing:
    strides, flags = gait.strides, gait.strides["flag"].str
    measured = strides["force_measured"].to_numpy(bool) & strides["side"].isin(gait.foot_force)
    reasons = np.select(
        [
            np.full(len(strides), not gait.trial.plates),
            ~strides["side"].isin(SIDES),
            flags.contains(TWO_FEET, regex=False),
            flags.contains(PARTLY_OFF, regex=False),
            ~measured,
        ],
        [NO_FORCE, NO_SIDE, TWO_FEET, PARTLY_OFF, NO_PLATE],
        "",
    ).astype(object)
    shares, outward = np.full(len(strides), np.nan), []
    for side in SIDES:
        if (own := (reasons == "") & (strides["side"] == side).to_numpy()).any():
            stances = _Stances(gait, side, strides[own])
            reasons[own], shares[own] = stances.reasons(), stances.weight_share
            outward.append(stances.pushes_outward())
    if outward == [True, True]:
        reasons[reasons == ""] = OUTWARD
    known = np.isin(reasons, ("", NO_SHEAR, NO_CENTRE, FOOT_UNSEEN, OUTWARD))
    return Footing(reasons, known, shares)


@dataclass(frozen=True, eq=False)
class _Foot:
    """A foot's markers at some times (stances, points), and its length and direction."""

    heel: FloatArray
    toe: FloatArray
    length_m: float

    @classmethod
    def at(cls, trial: Trial, side: Side, times_s: FloatArray) -> "_Foot":
        tracks, found = trial.lower_body.tracks, foot_points(trial, side)
        nowhere = Signal(np.empty((0, 3)), 1.0)
        heel = tracks.get(f"{side}_heel", found.rear if found else nowhere).at(times_s)
        toe = tracks.get(f"{side}_toe", found.front if found else nowhere).at(times_s)
        length_m = float(typical(length(toe - heel).ravel()))
        if not (found and found.names[0].endswith("heel")):
            heel = heel + 0.4 * (heel - toe) * (1, 0, 1)
        pelvis_m = trial.body.pelvis_height_m
        return cls(
            heel, toe, float(np.fmax(length_m, SMALLEST_FOOT * pelvis_m.value if pelvis_m else 0))
        )

    @cached_property
    def axes(self) -> FloatArray:
        """Along and across each footprint, (stances, 2, 2), from when the foot lies flattest."""
        level = (self.toe - self.heel)[..., HORIZONTAL]
        flattest = np.nan_to_num(length(level)).argmax(axis=1)
        along = unit(level[np.arange(len(level)), flattest])
        return np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)

    def sole(self, point: int) -> FloatArray:
        """Return the points of `SOLE` on the floor at one of the times: (stances, 4, 2)."""
        heel, toe = (marker[:, point][:, None, HORIZONTAL] for marker in (self.heel, self.toe))
        offsets = (SOLE - np.outer(SOLE[:, 0] > 0.5, (1, 0))) * self.length_m
        return np.where(SOLE[:, :1] > 0.5, toe, heel) + offsets @ self.axes


class _Stances:
    """One side's measured stances, each at the same few points in time."""

    def __init__(self, gait: Gait, side: Side, strides: pd.DataFrame) -> None:
        self.gait, self.side, self.strides = gait, side, strides
        start_s, end_s = strides["start_s"].to_numpy(), strides["end_s"].to_numpy()
        off_s = np.where(strides["off_s"].isna(), 0.4 * start_s + 0.6 * end_s, strides["off_s"])
        self.times_s = np.linspace(start_s, off_s, _POINTS, axis=-1)
        self.plates = [gait.foot_plates.get((side, time_s), ()) for time_s in start_s]
        self.foot = _Foot.at(gait.trial, side, self.times_s)
        self.force = gait.foot_force[side].at(self.times_s)
        moment = (
            gait.foot_moment[side].at(self.times_s) if gait.foot_moment else self.force * np.nan
        )
        load = self.force[..., UP]
        self.loaded = load > LOADED * np.fmax.reduce(load, axis=1, keepdims=True)
        turned = np.stack([moment[..., LATERAL], -moment[..., FORWARD]], axis=-1)
        self.centre = turned / np.where(self.loaded, load, np.nan)[..., None]
        # A converter may put the force at one point, such as the middle of the plate.
        moves = np.fmax.reduce(length(np.diff(self.centre, axis=1)), axis=1) > 1e-4
        self.has_centre = np.isfinite(moment[:, 1:-1]).all(axis=(1, 2)) & moves

    def reasons(self) -> np.ndarray:
        beside_m, inner = self._sole_outside_m(), self.force[:, 1:-1]
        centre_m = np.fmax.reduce(self._outside_m(self.centre), axis=1)
        faults = {
            FORCE_GAP: np.isnan(inner[..., UP]).any(axis=1),
            OVERHANG: (beside_m > 0) & (centre_m > -NEAR_EDGE_M) & (centre_m < NEAR_EDGE_M),
            OTHER_FOOT: self._other_foot_touches(),
            TOO_LIGHT: (self.weight_share < WHOLE_WEIGHT[0]) & ~(beside_m < -NEAR_EDGE_M),
            NO_SHEAR: ~(np.ptp(inner[..., HORIZONTAL], axis=1) > 0).all(axis=1),
            NO_CENTRE: ~self.has_centre,
            OUT_OF_STEP: np.full(len(inner), abs(self.gait.force_lag_s) > LONGEST_LAG_S),
            FOOT_UNSEEN: np.isnan(self.foot.toe[:, 2:-2]).any(axis=(1, 2)),
            ASTRAY: self._strays(),
        }
        return np.select(list(faults.values()), list(faults), "")

    def pushes_outward(self) -> bool:
        force = np.where(self.loaded[..., None], self.force, 0).sum(axis=1)
        rightward = typical(force[:, LATERAL] / np.maximum(force[:, UP], 1))
        return bool(rightward * (1 if self.side == "right" else -1) > 0.02)

    @cached_property
    def weight_share(self) -> FloatArray:
        """In walking, the force in single support over what the pelvis's motion asks for."""
        trial, strides = self.gait.trial, self.strides
        if not trial.body.mass_kg or "pelvis" not in trial.landmarks:
            return np.full(len(strides), np.nan)
        edges_s = strides[["opposite_off_s", "opposite_contact_s"]].to_numpy().T
        edges_s = np.where(
            (strides["gait"] == "walking").to_numpy() & (np.diff(edges_s, axis=0) > 0.1),
            edges_s,
            np.nan,
        )
        height = trial.landmarks["pelvis"].axis(UP)
        rise_m_s = (height.at(edges_s + 0.02) - height.at(edges_s - 0.02)) / 0.04
        needed = GRAVITY_M_S2 + (rise_m_s[1] - rise_m_s[0]) / (edges_s[1] - edges_s[0])
        mean_n = (
            self.gait.foot_force[self.side]
            .axis(UP)
            .at(np.linspace(edges_s[0], edges_s[1], _POINTS).T)
            .mean(axis=1)
        )
        return np.asarray(mean_n / trial.body.mass_kg.value / needed)

    def _outside_m(self, points: FloatArray) -> FloatArray:
        """Return how far points (stances, n, 2) lie outside their stance's plates, or NaN."""
        found = np.full(points.shape[:2], np.nan)
        for plates in set(self.plates) - {()}:
            own = np.array([each == plates for each in self.plates])
            found[own] = np.min([_outside_m(points[own], plate) for plate in plates], axis=0)
        return found

    def _sole_outside_m(self) -> FloatArray:
        """A belt reaches beyond its corners, so on a treadmill only another belt is beside it."""
        sole = self.foot.sole(_POINTS // 3)
        beside_m = self._outside_m(sole) - 0.003
        if self.gait.trial.surface == "treadmill":
            on_any = np.min([_outside_m(sole, p) for p in self.gait.trial.plates], axis=0) < 0
            beside_m = np.where(on_any, beside_m, np.minimum(beside_m, 0))
        return np.asarray(np.fmax.reduce(beside_m, axis=1))

    def _other_foot_touches(self) -> BoolArray:
        """In double support, look at the trailing foot's ball and the leading foot's heel."""
        strides = self.strides
        other = _Foot.at(self.gait.trial, OTHER_SIDE[self.side], self.times_s[:, [0, -1]])
        heel_m, toe_m = (self._outside_m(x[..., HORIZONTAL]) for x in (other.heel, other.toe))
        lands = (strides["opposite_contact_s"] < strides["off_s"] - 0.03).to_numpy()
        leaves = (strides["opposite_off_s"] < strides["opposite_contact_s"]).to_numpy()
        heel_down = other.heel[:, 1, UP] < other.toe[:, 1, UP] + HEEL_RAISED * other.length_m / 2
        leading_m = np.fmin(np.where(heel_down, heel_m[:, 1] + NEAR_EDGE_M, np.nan), toe_m[:, 1])
        return np.asarray((leaves & (toe_m[:, 0] < 0)) | (lands & (leading_m < 0)))

    def _strays(self) -> BoolArray:
        """Say where the centre of pressure lies off the sole for more than a tenth of the load."""
        foot = self.foot
        along, across = foot.axes[:, None, 0], foot.axes[:, None, 1]
        from_heel, from_toe = (
            (self.centre - x[..., HORIZONTAL]) / foot.length_m for x in (foot.heel, foot.toe)
        )
        height = foot.heel[..., UP] / foot.length_m
        raised = height - np.fmin.reduce(height, axis=1, keepdims=True) > HEEL_RAISED
        past_toe = dot(from_toe, along)
        astray = (
            (dot(from_heel, along) < -BEHIND)
            | (past_toe > AHEAD)
            | (raised & (past_toe < FOREFOOT - 1))
            | (np.abs(dot(from_toe, across)) > BESIDE)
        )
        load = np.where(self.loaded, self.force[..., UP], 0)
        return np.asarray((load * astray).sum(axis=1) > 0.1 * load.sum(axis=1))


def _outside_m(points: FloatArray, plate: Plate) -> FloatArray:
    if plate.corners is None:
        return np.full(points.shape[:-1], np.nan)
    return outside_m(points, plate.corners[:, HORIZONTAL])
