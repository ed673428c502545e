"""Mass, height and leg length, each from the best source there is, and with that source."""

from collections.abc import Mapping

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.markers import typical
from gaitdash.recording.corrections import PLAUSIBLE, Given
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.signal import UP, Signal
from gaitdash.recording.trial import Body

GIVEN = "given"
LEG_PER_HEIGHT = 0.53
LEG_PER_PELVIS_HEIGHT = 0.89
_CONTRADICTION = {"mass_kg": 0.12, "leg_length_m": 0.12, "speed_m_s": 0.1}
"""How far a value may be from what was measured before the user is warned."""


def best_of(
    name: str,
    given: float | None,
    measured: Sourced | None,
    *others: Sourced | None,
    notes: list[Note],
) -> Sourced | None:
    """Return the given value, else the first plausible one; warn if the two clearly differ."""
    label, unit, low, high = PLAUSIBLE[name]
    found = [each for each in (measured, *others) if each and low <= each.value <= high]
    if given is None:
        return found[0] if found else None
    if measured in found and measured and abs(given / measured.value - 1) > _CONTRADICTION[name]:
        text = (
            f"{label} was given as {given:g} {unit}, but the data shows {measured.value:.3g} "
            f"{unit} ({measured.source}). The given value is used: check it."
        )
        notes.append(Note(text, "warning"))
    return Sourced(given, GIVEN)


def measure_body(
    given: Given,
    facts: Mapping[str, float],
    standing: Mapping[str, FloatArray],
    landmarks: Mapping[str, Signal],
    masses: tuple[Sourced | None, Sourced | None],
    notes: list[Note],
) -> Body:
    """Return the participant's measures. `masses` are from the static's force and the trial's."""

    def stored(name: str) -> Sourced | None:
        return Sourced(facts[name], "stored in the file") if name in facts else None

    static_mass, trial_mass = masses
    if static_mass and trial_mass and static_mass.value < 0.75 * trial_mass.value:
        static_mass = None  # Part of the weight was beside the plates.
    weighed = static_mass or trial_mass
    mass = best_of("mass_kg", given.mass_kg, weighed, stored("mass_kg"), notes=notes)
    height = best_of("height_m", given.height_m, None, stored("height_m"), notes=notes)
    age = best_of("age_years", given.age_years, None, stored("age_years"), notes=notes)
    pelvis = _pelvis_height(standing, landmarks)
    from_height = height and Sourced(LEG_PER_HEIGHT * height.value, "0.53 × body height")
    from_pelvis = pelvis and Sourced(
        LEG_PER_PELVIS_HEIGHT * pelvis.value, "estimated from the height of the pelvis"
    )
    trochanter = _standing_height(standing, "trochanter")
    leg = best_of(
        "leg_length_m",
        given.leg_length_m,
        trochanter,
        stored("leg_length_m"),
        from_height,
        _standing_height(standing, "hip"),
        _moving_leg(landmarks),
        from_pelvis,
        notes=notes,
    )
    seen_leg = trochanter or from_pelvis
    if from_height and height and seen_leg and abs(from_height.value / seen_leg.value - 1) > 0.2:
        text = (
            f"A height of {height.value:.2f} m ({height.source}) does not fit the markers, which "
            f"show a leg of about {seen_leg.value:.2f} m. Check it."
        )
        notes.append(Note(text, "warning"))
    if pelvis and "pelvis" not in standing:
        notes.append(
            Note("Without a static trial, standing heights are estimated from this trial.")
        )
    return Body(mass, height, leg, pelvis, age, stored("mass_kg"))


def _standing_height(standing: Mapping[str, FloatArray], name: str) -> Sourced | None:
    heights = [standing[key][UP] for side in SIDES if (key := f"{side}_{name}") in standing]
    if not heights:
        return None
    return Sourced(float(np.mean(heights)), f"{name} height in the static trial")


def _upright_height_m(signal: Signal) -> float:
    """The pelvis passes its standing height near the top of its path, walking or running."""
    return float(typical(signal.values[:, UP], 88))


def _pelvis_height(
    standing: Mapping[str, FloatArray], landmarks: Mapping[str, Signal]
) -> Sourced | None:
    if "pelvis" in standing:
        return Sourced(float(standing["pelvis"][UP]), "pelvis height in the static trial")
    if "pelvis" in landmarks and 0.2 < (height_m := _upright_height_m(landmarks["pelvis"])) < 1.6:
        return Sourced(height_m, "estimated from the pelvis while moving")
    return None


def _moving_leg(landmarks: Mapping[str, Signal]) -> Sourced | None:
    for name in ("trochanter", "hip"):
        keys = [key for side in SIDES if (key := f"{side}_{name}") in landmarks]
        if keys:
            height_m = float(np.mean([_upright_height_m(landmarks[key]) for key in keys]))
            return Sourced(height_m, f"estimated from the {name} while moving")
    return None
