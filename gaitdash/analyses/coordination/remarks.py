"""What the coordination analysis says: its finding, and what limits it."""

import math
from collections.abc import Iterable

from gaitdash.analyses.coordination import measures
from gaitdash.analyses.coordination.adults import adult_curves
from gaitdash.analyses.coordination.angles import leg_landmarks
from gaitdash.analyses.facing import faces_forward, lead_side
from gaitdash.numerics import BoolArray
from gaitdash.recording.events import SIDES
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.recording.notes import Note
from gaitdash.stats.dependence import Summary

NEAR_DEG = 2
"""A leg this close to the adults' band shows nothing: the band is of means over both legs, with
one lab's markers."""


def missing_landmarks(gait: Gait) -> dict[str, str]:
    """Return a sentence for each leg that lacks a landmark."""
    missing = {}
    for side in SIDES:
        points = [point for point, name in leg_landmarks(gait.trial, side).items() if not name]
        if points:
            missing[str(side)] = f"Missing on the {side}: {', '.join(points)}."
    return missing


def why_no_adult_curve(kind: GaitKind, gaits: Iterable[Gait], speed_m_s: float) -> str:
    if kind != "walking" or not all(faces_forward(gait.trial) for gait in gaits):
        return "The adult curves apply to forward walking only."
    if math.isnan(speed_m_s):
        return "The adult curves need the walking speed."
    return ""


def finding(planarity: Summary, radius: Summary) -> str:
    shown = measures.MEAN_RADIUS.text
    legs = ", ".join(f"{side} {shown(size)}" for side, size in _by_leg(radius).items())
    return (
        "The gait loop is "
        f"{measures.PLANARITY.text(planarity.mean.value)} planar, with a mean radius of "
        f"{shown(radius.mean.value)} ({legs})."
    )


def against_adults(radius: Summary, speed_m_s: float) -> str:
    """Place each leg by itself: the mean of two can be ordinary when neither is."""
    adults = adult_curves()
    if not adults.covers(speed_m_s):
        slowest, fastest = adults.speeds_m_s
        return (
            f"The speed of {speed_m_s:.2f} m/s is outside the adult curves' range of "
            f"{slowest:.2f} to {fastest:.2f} m/s, so it is not compared."
        )
    _, (low,), (high,) = adults.curves[measures.MEAN_RADIUS.column].predict([speed_m_s])
    places = {side: _place(size, low, high) for side, size in _by_leg(radius).items()}
    first, *others = dict.fromkeys(places.values())
    where = f"The left is {first} and the right {others[0]}" if others else f"That is {first}"
    band = f"the range of adults walking at {speed_m_s:.2f} m/s ({low:.1f} to {high:.1f}°)"
    if "near" in places.values() and set(places.values()) <= {"near", "within"}:
        legs = [side for side, own in places.items() if own == "near"]
        which = "Both legs are" if legs[1:] else f"The {legs[0]} is"
        return f"{which} just outside {band}, which is common in healthy people too."
    return f"{where} {band}."


def _place(radius_deg: float, low_deg: float, high_deg: float) -> str:
    if low_deg <= radius_deg <= high_deg:
        return "within"
    if low_deg - NEAR_DEG <= radius_deg <= high_deg + NEAR_DEG:
        return "near"
    return "below" if radius_deg < low_deg else "above"


def _by_leg(found: Summary) -> dict[str, float]:
    return {side: mean.value for side, mean in found.sides.items()}


def data_notes(gait: Gait, fitted: BoolArray) -> list[Note]:
    missing = missing_landmarks(gait)
    notes = [Note(f"{text} That leg has no gait loop.", "error") for text in missing.values()]
    expected = (~gait.strides["side"].isin(list(missing)) & ~gait.strides["excluded"]).to_numpy()
    if lost := int((expected & ~fitted).sum()):
        text = (
            f"{lost} of {expected.sum()} strides have no gait loop, because a marker is out of "
            "view for too long or the side is unknown."
        )
        notes.append(Note(text))
    if lead_side(gait.trial):
        text = "Travel is sideways, so the body's sagittal angles show little of the movement."
        notes.append(Note(text, "warning"))
    return notes


def reference_notes(gait: Gait, speed_m_s: float) -> list[Note]:
    adults, notes = adult_curves(), []
    slowest, fastest = adults.shared_speeds_m_s
    if adults.covers(speed_m_s) and not slowest <= speed_m_s <= fastest:
        text = (
            f"Outside {slowest:.2f} to {fastest:.2f} m/s the adult curves rest on one person, so "
            "the comparison is only a guide."
        )
        notes.append(Note(text, "warning"))
    age = gait.trial.body.age_years
    if age and age.value < 18:
        text = "The curves are from adults. At the same speed, shorter legs swing further."
        notes.append(Note(text, "warning"))
    if any(leg_landmarks(gait.trial, side)["hip"] == f"{side}_hip" for side in SIDES):
        text = (
            "The adult curves start the thigh at the trochanter. This trial starts it at the hip "
            "joint centre, which can shift the measures."
        )
        notes.append(Note(text))
    return notes
