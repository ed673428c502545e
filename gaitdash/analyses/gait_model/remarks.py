"""What the model rests on, and what it could not give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import mode

import numpy as np

from gaitdash.analyses.gait_model.build import STORED
from gaitdash.analyses.gait_model.calibration import AS_PLACED, Leg, Model
from gaitdash.analyses.gait_model.kinetics import model_mass_kg
from gaitdash.analyses.gait_model.result import ModelInput
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.prepare.body import GIVEN
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, MOMENTS, POWERS, VARIABLES
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.trial import Trial
from gaitdash.wording import capitalised

WITH_TORSION = "medial markers, so that it includes tibial torsion"
_OF_THE_HIP_CENTRE = [
    name for name in ANGLES | MOMENTS | POWERS if name.startswith(("hip", "knee"))
]
_OF_THE_AXIS = {
    "knee": ("hip_rotation", "knee_varus", "knee_rotation"),
    "ankle": ("knee_rotation",),
}
_LOST = {"knee": "hip, knee, ankle and foot", "ankle": "knee, ankle and foot"}


def definitions(trial: Trial, model: Model, settings: GaitModelSettings) -> dict[str, str]:
    """Say what defines each variable. Where the legs differ, the departure counts for both."""
    found = dict.fromkeys(VARIABLES, CONVENTIONAL)
    legs = model.legs.values()
    if any(leg.axes["ankle"] and "shank" not in leg.wands for leg in legs):
        found["knee_rotation"] = WITH_TORSION
    # A file may store the offsets that a medial malleolus gave, and yet not the torsion.
    if any(leg.offsets.ankle_abduction and not leg.offsets.tibial_torsion for leg in legs):
        found["knee_rotation"] = WITH_TORSION
    if any(leg.axes["ankle"] == AS_PLACED for leg in legs):
        found["knee_rotation"] = "a shank wand alone, so that it may include tibial torsion"
    for joint, names in _OF_THE_AXIS.items():
        if any(leg.axes[joint] == AS_PLACED and not leg.has_static for leg in legs):
            found |= dict.fromkeys(names, "wands that no static trial calibrates")
    if any(f"{side}_toe" in trial.lower_body.stand_ins for side in SIDES):
        found["foot_progression"] = "a marker on the edge of the forefoot"
    if settings.hip_centre != "davis":
        for name in _OF_THE_HIP_CENTRE:
            others = "" if found[name] == CONVENTIONAL else f" and {found[name]}"
            found[name] = f"{settings.hip_centre.capitalize()}'s hip centre{others}"
    return found


def model_inputs(trial: Trial, model: Model, settings: GaitModelSettings) -> tuple[ModelInput, ...]:
    build, mass = model.build, model_mass_kg(trial.body)

    def length(label: str, value: Sourced) -> ModelInput:
        return ModelInput(
            label, f"{value.value * 1000:.{int(value.value < 0.02)}f} mm", value.source
        )

    def sided(of: Callable[[Side], ModelInput]) -> Iterator[ModelInput]:
        left, right = map(of, SIDES)
        if left.source != right.source:
            yield from (
                ModelInput(f"{own.label}, {side}", own.text, own.source)
                for side, own in zip(SIDES, (left, right), strict=True)
            )
        else:
            text = left.text if left == right else f"left {left.text}, right {right.text}"
            yield ModelInput(left.label, text, left.source)

    def axis(joint: str, side: Side) -> ModelInput:
        leg = model.legs[side]
        marker, _, source = leg.axes[joint].partition(", ")
        turn = leg.offsets.thigh_rotation if joint == "knee" else leg.offsets.shank_rotation
        text = f"{marker} turned {np.degrees(turn):z.1f}°" if turn else marker
        return ModelInput(f"{capitalised(joint)} axis", text or "unknown", source)

    hip_source = GIVEN if settings.hip_centre != "davis" else "the default"
    return (
        ModelInput("Static trial", model.static_name or "none", ""),
        ModelInput("Mass", *((f"{mass.value:.1f} kg", mass.source) if mass else ("unknown", ""))),
        *sided(lambda side: length("Leg length", build.legs[side].length_m)),
        length("Distance between the iliac spines", build.asis_distance_m),
        *sided(lambda side: length("Knee width", build.legs[side].knee_width_m)),
        *sided(lambda side: length("Ankle width", build.legs[side].ankle_width_m)),
        length("Marker radius", build.marker_radius_m),
        ModelInput("Hip joint centre", settings.hip_centre.capitalize(), hip_source),
        *sided(lambda side: axis("knee", side)),
        *sided(lambda side: axis("ankle", side)),
        *sided(lambda side: _foot_flat(model.legs[side])),
    )


def shared_inputs(each: Sequence[tuple[ModelInput, ...]]) -> tuple[ModelInput, ...]:
    """Return the inputs that most trials have, and mark those in which the others differ."""
    return tuple(
        own
        if all(own in inputs for inputs in each)
        else replace(own, source=f"{own.source}; not the same in every trial".lstrip("; "))
        for own in mode(each)
    )


def _foot_flat(leg: Leg) -> ModelInput:
    text = {True: "yes", False: "no", None: "unknown"}[leg.foot_flat]
    source = f"the foot's offsets are {STORED}" if leg.foot_source == STORED else leg.foot_source
    return ModelInput("Foot flat", text, source)


def model_notes(trial: Trial, model: Model) -> list[Note]:
    """Say what is left out or doubtful, once where it holds for both legs."""
    said: dict[Note, list[Side]] = {}
    for side, leg in model.legs.items():
        for note in _leg_notes(trial, leg):
            said.setdefault(note, []).append(side)
    return [
        *model.notes,
        *(
            Note(note.text.replace("{side} ", f"{sides[0]} " * (len(sides) == 1)), note.level)
            for note, sides in said.items()
        ),
    ]


def _leg_notes(trial: Trial, leg: Leg) -> Iterator[Note]:
    tracks, side = trial.lower_body.tracks, leg.limb.side
    for joint, segment in (("knee", "thigh"), ("ankle", "shank")):
        if not leg.axes[joint]:
            yield Note(
                f"The {{side}} {joint}'s axis is unknown, so the model has no {{side}} "
                f"{_LOST[joint]} curves. It needs a lateral {joint} marker with a {segment} wand "
                "or a medial marker, or a cluster with both in a static trial.",
                "error",
            )
            return
    if f"{side}_thigh_wand" in trial.lower_body.stand_ins and "thigh" in leg.wands:
        yield Note(
            "The {side} thigh has no wand, cluster or medial marker in this trial, so its rotation "
            "rests on one marker on the skin. Hip rotation and knee rotation may be 10° off.",
            "warning",
        )
    if f"{side}_toe" not in tracks or not np.isfinite(leg.offsets.plantar_flexion):
        text = "Without a heel and a toe marker, the model has no {side} ankle and foot curves."
        yield Note(text, "error")
    elif not leg.foot_source:
        yield Note(
            "Without a static trial the slope of the {side} foot is unknown, by 10° or so. There "
            "is thus no {side} ankle dorsiflexion and no score. Foot progression follows the heel "
            "and toe markers.",
            "error",
        )
    elif leg.foot_source == STORED:
        yield Note(
            "No static trial calibrates the {side} wands and foot, so the offsets stored in the "
            "file were used. Add the static trial to check them."
        )
    if not leg.has_static and AS_PLACED in leg.axes.values():
        yield Note(
            "Without a static trial the {side} wands are taken to lie in the planes of the "
            "joints' axes. If the lab aligns them by a device or by medial markers, hip and "
            "knee rotation and knee varus may be 10° or more off.",
            "warning",
        )
