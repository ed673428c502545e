"""Decides how each leg is modelled, from what the trial, its static and its file hold."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, fields, replace

import numpy as np

from gaitdash.analyses.gait_model.build import STORED, Build, Points, measure_build
from gaitdash.analyses.gait_model.geometry import Y, Z, dot
from gaitdash.analyses.gait_model.segments import Limb, Offsets, hip_in_pelvis, marker, place_limb
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.gait_model.static import foot_offsets, wand_offsets, with_knee_axis
from gaitdash.numerics import FloatArray
from gaitdash.prepare.body import GIVEN
from gaitdash.prepare.markers import length, typical
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.lower_body import DEVICE, PELVIS, LowerBody
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial

HEEL_RAISED_RAD = np.radians(5)
"""A heel marker that stands this steeply above the toe's is taken for a heel off the floor."""
SAME_OFFSET_RAD = np.radians(0.75)
STALE_OFFSET_RAD = np.radians(2)
WAND_RAD, STAND_IN_RAD = np.radians(60), np.radians(35)
"""How far from the side a wand may lie that nothing calibrates, and any other marker in its place.

Some marker sets give a wand's label to a marker on the front of the thigh.
"""
CALIBRATED_RAD = np.radians(85)
"""No thigh or shank is turned further from the pelvis: the wand is another marker in this trial."""
AS_PLACED = "wand, as it was placed"
_JOINT_OF = {"thigh": "knee", "shank": "ankle"}


@dataclass(frozen=True, eq=False)
class Leg:
    """A leg as modelled. `axes` says what gave the knee's and the ankle's axis, by joint.

    `foot_flat` is None where the foot was not calibrated here, and `foot_source` says why it is
    what it is. It is empty if nothing shows how the foot's axis slopes.
    """

    limb: Limb
    offsets: Offsets
    axes: Mapping[str, str]
    wands: frozenset[str]
    foot_flat: bool | None
    foot_source: str
    foot_length_m: float
    has_static: bool


@dataclass(frozen=True, eq=False)
class Model:
    """The legs, in the model's axes and on the markers' clock, with the static that was used."""

    build: Build
    legs: Mapping[Side, Leg]
    static_name: str
    notes: tuple[Note, ...]


def has_pelvis(body: LowerBody) -> bool:
    return set(PELVIS) <= body.tracks.keys()


def fit_model(trial: Trial, settings: GaitModelSettings) -> Model:
    body, notes = trial.lower_body, list[Note]()
    moving = {name: body.in_model_axes(track.values) for name, track in body.tracks.items()}
    static: Points = {}
    stored = dict(body.parameters)
    if body.static_misfit_m * 1000 > settings.static_tolerance_mm:
        text = (
            f"The markers in {body.static_name} sit typically {body.static_misfit_m * 1000:.1f} mm "
            "from where they are in this trial, so it did not calibrate the gait model. Is it "
            "another person's, or were markers moved? If not, raise the tolerance in the settings."
        )
        notes.append(Note(text, "warning"))
        moving = {name: track for name, track in moving.items() if name not in body.carried}
    elif set(PELVIS) <= body.static.keys():
        static = {name: body.in_model_axes(at[None]) for name, at in body.static.items()}
        stored = {**body.static_parameters, **stored}
        for side in SIDES:
            static = with_knee_axis(static, side)
    build = measure_build(trial, moving, static, stored, settings)
    legs = {
        side: _Calibration(body, side, moving, static, stored, build, settings, notes).leg()
        for side in SIDES
    }
    return Model(build, legs, body.static_name if static else "", tuple(dict.fromkeys(notes)))


@dataclass
class _Calibration:
    body: LowerBody
    side: Side
    moving: Points
    static: Points
    stored: Mapping[str, float]
    build: Build
    settings: GaitModelSettings
    notes: list[Note]

    def leg(self) -> Leg:
        if self.static and self._has("knee") and not self._stood("knee"):
            text = (
                f"{self.body.static_name} shows neither the {self.side} knee's marker nor a whole "
                "knee alignment device, so it did not calibrate that leg."
            )
            self.notes.append(Note(text, "warning"))
            self.static = {}
        self._drop_unfit_wands()
        wands = frozenset(segment for segment in _JOINT_OF if self._has(f"{segment}_wand"))
        offsets, source = self._wand_offsets(wands)
        offsets, flat, foot_source = self._foot(offsets)
        axes = {
            joint: source[joint] if segment in wands else self._without_wand(joint)
            for segment, joint in _JOINT_OF.items()
        }
        points = self.static if self._stood("heel", "toe") else self.moving
        foot = marker(points, self.side, "heel") - marker(points, self.side, "toe")
        limb = self._limb(self.moving, offsets)
        length_m = float(typical(length(foot)))
        return Leg(limb, offsets, axes, wands, flat, foot_source, length_m, bool(self.static))

    def _has(self, *names: str) -> bool:
        return all(f"{self.side}_{name}" in self.moving for name in names)

    def _stood(self, *names: str) -> bool:
        return all(f"{self.side}_{name}" in self.static for name in names)

    def _hip(self) -> FloatArray:
        return hip_in_pelvis(self.build, self.side, self.settings.hip_centre)

    def _limb(self, points: Points, offsets: Offsets) -> Limb:
        return place_limb(points, self.side, self.build, self._hip(), offsets)

    def _calibrates(self, segment: str) -> bool:
        return self._stood("knee_axis", f"{segment}_wand", _JOINT_OF[segment])

    def _drop_unfit_wands(self) -> None:
        """A wand that nothing calibrates yields to a medial marker. Any must lie about the side."""
        for segment, joint in _JOINT_OF.items():
            if (wand := f"{self.side}_{segment}_wand") not in self.moving:
                continue
            if self._calibrates(segment) or self._uses_stored():
                unfit = self._facing_rad(segment, self._offsets_of_wands()) > CALIBRATED_RAD
            else:
                # Plug-in Gait uses no medial malleolus marker unless the knee's axis is known.
                limit = STAND_IN_RAD if wand in self.body.stand_ins else WAND_RAD
                medial = self._has(f"{joint}_medial", "knee_medial")
                unfit = medial or self._facing_rad(segment, Offsets()) > limit
            if unfit:
                self.moving = {name: at for name, at in self.moving.items() if name != wand}
        unused = {f"{self.side}_{segment}_wand" for segment in _JOINT_OF} - self.moving.keys()
        self.static = {name: at for name, at in self.static.items() if name not in unused}

    def _uses_stored(self) -> bool:
        """Say whether the offsets stored in the file must stand in for a static trial."""
        wands = self._has("thigh_wand", "shank_wand") and not self.body.stand_ins & {
            f"{self.side}_{segment}_wand" for segment in _JOINT_OF
        }
        return wands and not self.static and any(astuple(self._stored_offsets()))

    def _facing_rad(self, segment: str, offsets: Offsets) -> float:
        """Return how far a segment is usually turned from the pelvis, if its wand is right."""
        limb = self._limb(self.moving, offsets)
        own = limb.femur if segment == "thigh" else limb.shank
        return float(np.arccos(typical(dot(own[..., Y], limb.pelvis[..., Y])).clip(-1, 1)))

    def _without_wand(self, joint: str) -> str:
        if not self._has(joint, f"{joint}_medial"):
            return ""
        carried = f"{self.side}_{joint}_medial" in self.body.carried
        return (
            "cluster, with the medial marker of the static trial"
            if carried
            else "medial marker, in this trial"
        )

    def _stored_offsets(self) -> Offsets:
        names = (f"{self.side}_{field.name}_rad" for field in fields(Offsets))
        return Offsets(*(self.stored.get(name, 0.0) for name in names))

    def _offsets_of_wands(self) -> Offsets:
        if self._stood("knee_axis"):
            found = wand_offsets(self.static, self.side, self.build, self._hip())
            return Offsets(*np.nan_to_num(astuple(found)).tolist())
        return Offsets(*astuple(self._stored_offsets())[:4]) if self._uses_stored() else Offsets()

    def _wand_offsets(self, wands: frozenset[str]) -> tuple[Offsets, dict[str, str]]:
        """Return the four offsets of the wands, and what each joint's axis then rests on."""
        stored = replace(self._stored_offsets(), plantar_flexion=0.0, foot_rotation=0.0)
        offsets, knee, ankle = self._offsets_of_wands(), AS_PLACED, AS_PLACED
        if self._stood("knee_axis"):
            shown_by = "knee alignment device" if self._stood(*DEVICE) else "medial knee marker"
            if self._calibrates("thigh"):
                knee = f"wand, calibrated by the {shown_by}"
            if self._calibrates("shank"):
                shown_by = "medial malleolus marker" if self._stood("ankle_medial") else shown_by
                ankle = f"wand, calibrated by the {shown_by}"
        elif self._uses_stored():
            knee = ankle = f"wand, with the offset {STORED}"
        gaps = np.subtract(astuple(offsets), astuple(stored))[np.nonzero(astuple(stored))]
        if wands and (gap := np.abs(gaps).max(initial=0)) > STALE_OFFSET_RAD:
            text = (
                f"The {self.side} wand offsets stored in the file differ by up to "
                f"{np.degrees(gap):.0f}° from those of {self.body.static_name}, which were used. "
                "The lab's own model may have had another static trial."
            )
            self.notes.append(Note(text, "warning"))
        return offsets, {"knee": knee, "ankle": ankle}

    def _foot(self, offsets: Offsets) -> tuple[Offsets, bool | None, str]:
        def with_foot(turns: tuple[float, float]) -> Offsets:
            return replace(offsets, plantar_flexion=turns[0], foot_rotation=turns[1])

        stored = self._stored_offsets()
        wands = [name for name in ("thigh_wand", "shank_wand") if self._has(name)]
        if self._stood("heel", "toe", *wands):
            limb = self._limb(self.static, offsets)
            either = {flat: foot_offsets(self.static, limb, flat=flat) for flat in (True, False)}
            if np.isfinite(either[True]).all():
                flat, source = self._is_flat(either, stored.plantar_flexion)
                return with_foot(either[flat]), flat, source
        if stored.plantar_flexion and len(wands) == 2:
            return with_foot((stored.plantar_flexion, stored.foot_rotation)), None, STORED
        limb = self._limb(self.moving, offsets)
        return with_foot(foot_offsets(self.moving, limb, flat=False)), None, ""

    def _is_flat(
        self, either: Mapping[bool, tuple[float, float]], stored: float
    ) -> tuple[bool, str]:
        """Follow the user, else the lab's own model, else what the heel's height suggests."""
        if (chosen := self.settings.foot_flat) != "auto":
            return chosen in ("both", self.side), GIVEN
        gaps = {flat: abs(turns[0] - stored) for flat, turns in either.items()}
        if stored and min(gaps.values()) < SAME_OFFSET_RAD:
            return min(gaps, key=gaps.__getitem__), "as the lab's own model had it"
        foot = marker(self.static, self.side, "heel") - marker(self.static, self.side, "toe")
        if (slope := np.arcsin(foot[:, Z] / length(foot)).item()) < HEEL_RAISED_RAD:
            return True, "the heel is down"
        text = (
            f"In the static trial the {self.side} heel marker stands {np.degrees(slope):.0f}° "
            "above the toe marker, so the heel was taken to be off the floor. If the foot was "
            "flat, say so in the settings: dorsiflexion is then that much higher."
        )
        self.notes.append(Note(text, "warning"))
        return False, "the heel is raised"
