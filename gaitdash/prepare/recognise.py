"""The role that one label suggests by itself, from the alias tables."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from gaitdash.prepare.guess import Guess
from gaitdash.prepare.labels import (
    NOT_A_POSITION,
    alias_table,
    letter_words,
    plain_unit,
    rank_in,
    readings,
    stated_side,
    without_unit,
    words,
)
from gaitdash.prepare.muscle_labels import guess_muscle
from gaitdash.prepare.roles import Role
from gaitdash.readers.units import METRES
from gaitdash.recording.events import Side

__all__ = ["NO_AXIS", "Guess", "guess_channel", "guess_moment", "guess_point"]

NO_AXIS = "The label names no axis, and was taken for the vertical force."
SHORT_NAME = "The label is short, and other labs use it for another place on the body."
NO_MUSCLE = "The label does not name a muscle."
EMG_UNITS = ("", "v", "mv", "uv", "%", "%mvc", "%mvic", "mvc", "au", "du", "adc", "counts", "bits")
_ACCELERATION_UNITS = ("g", "mg", "ms2", "mms2")
_POINT_FILLER = ("marker", "pos", "position", "study")


@lru_cache(maxsize=4096)
def guess_point(label: str) -> Guess:
    """Recognise a marker, or three columns of a table that hold a force or an acceleration."""
    label = without_unit(label.rpartition(":")[2] or label)[0]
    # Xsens writes "p" before every point, as in "pRightToe".
    if (guess := _landmark(tuple(words(re.sub("^p(?=[A-Z].)", "", label))))).role:
        return guess
    if re.search("(?i)acc|grf|force|cop", label) and (role := _vector_component(f"{label} x", "")):
        return Guess(replace(role, axis=""))
    return guess


@lru_cache(maxsize=4096)
def guess_channel(label: str, unit: str, device: str) -> Guess:
    """Recognise a scalar channel by its label, else by the description stored with it."""
    label, suffix = without_unit(re.sub(r" \(\d+\)$", "", label))
    unit = plain_unit(unit or suffix)
    if role := _vector_component(label, unit) or _single(label):
        return Guess(role)
    if unit in ("", *METRES) and (guess := _landmark_component(label)):
        return guess
    if unit not in ("v", "mv", "uv") and (guess := _lone_force(label)):
        return guess
    if unit in EMG_UNITS:
        if guess := guess_muscle(label) or guess_muscle(label.rpartition(":")[2]):
            return guess
        if guess := guess_muscle(label.partition(":")[0]):
            return guess
        if guess := guess_muscle(device):
            return replace(guess, source="description")
        if "emg" in f"{label} {device}".lower() or unit == "uv":
            role = Role("emg", side=stated_side(label))
            return Guess(role, doubt=NO_MUSCLE)
    described = _vector_component(f"{device} {label}", unit) if device else None
    return Guess(described, source="description") if described else Guess()


def guess_moment(label: str) -> Role | None:
    """Recognise a plate's moment. Its short names are also those of other things."""
    label = without_unit(label)[0]
    for side, name in readings(letter_words(label)):
        for pattern in alias_table("sensors")["moment"]:
            if found := re.fullmatch(pattern, name):
                return Role("moment", _plate_number(label, side), side, found["axis"])
    return None


def _landmark(parts: tuple[str, ...]) -> Guess:
    table = alias_table("landmarks")
    parts = tuple(part for part in parts if part not in _POINT_FILLER)
    whole = "".join(parts)
    if guess := _listed_landmark(parts):
        return guess
    for segment, landmarks in table["segments"].items():
        rest = tuple(part for part in parts if not re.fullmatch(segment, part))
        guess = _listed_landmark(rest) if rest != parts else None
        if guess and guess.role and guess.role.name in landmarks and not guess.doubt:
            return guess
    sided = table["sided"].values()
    if len(whole) > 3 and any(rank_in(entry["labels"], whole) is not None for entry in sided):
        return Guess(doubt="The label does not say which side this is.")
    return Guess()


def _listed_landmark(parts: tuple[str, ...]) -> Guess | None:
    table = alias_table("landmarks")
    if len(parts) == 1 and rank_in(table["sideless"], parts[0]) is not None:
        return None
    for side, name in readings(parts):
        for landmark, entry in table["sided" if side else "central"].items():
            if (rank := rank_in(entry["labels"], name)) is not None:
                placed = side and not landmark.endswith(("cluster", "wrist"))
                doubt = (
                    SHORT_NAME if placed and rank_in(table["doubtful"], name) is not None else ""
                )
                return Guess(Role("landmark", landmark, side), rank, doubt=doubt, name=name)
    return None


def _landmark_component(label: str) -> Guess | None:
    *parts, last = words(label) or [""]
    axis = _axis_names().get(last)
    if any(map(NOT_A_POSITION.match, parts)):
        return None
    if axis and (guess := _landmark(tuple(parts))).role:
        return replace(guess, role=replace(guess.role, axis=axis))
    return None


@cache
def _axis_names() -> dict[str, str]:
    return {name: axis for axis, names in alias_table("sensors")["axes"].items() for name in names}


@cache
def _vector_patterns() -> list[tuple[str, re.Pattern[str]]]:
    axis = f"(?P<axis>{'|'.join(_axis_names())})"
    return [
        (kind, re.compile(pattern.replace("AXIS", axis)))
        for kind in ("force", "cop", "acc")
        for pattern in alias_table("sensors")[kind]
    ]


def _vector_component(label: str, unit: str) -> Role | None:
    parts = letter_words(label)
    whole, stated = "".join(parts), stated_side(label)
    options = list(readings(parts))
    if parts and re.fullmatch("(f|cop)[xyz]", parts[-1]):
        options.append((stated, parts[-1]))
    if unit in _ACCELERATION_UNITS and parts and "highg" not in whole:
        options += [(stated, f"acc{part}") for part in parts if part in "xyz"]
    for side, name in options:
        for kind, pattern in _vector_patterns():
            if not (found := pattern.fullmatch(name)):
                continue
            axis = _axis_names()[found["axis"]]
            if kind == "acc":
                sites = alias_table("sensors")["sites"].items()
                site = next((s for s, names in sites if any(n in whole for n in names)), "")
                joined = re.match(r"(l|r)(shank|tibia|shin|ankle|foot|thigh|acc)", whole)
                return Role(kind, site, side or stated_side(joined[1] if joined else ""), axis)
            if any(word in whole for word in alias_table("sensors")["not_ground"]):
                return None
            return Role(kind, _plate_number(label, side), side, axis)
    return None


def _plate_number(label: str, side: Side) -> str:
    return "" if side else "".join(re.findall(r"\d+", label)[-1:])


def _lone_force(label: str) -> Guess | None:
    for side, name in readings(letter_words(label)):
        if rank_in(alias_table("sensors")["lone_force"], name) is not None:
            return Guess(Role("force", _plate_number(label, side), side, "up"), doubt=NO_AXIS)
    return None


def _single(label: str) -> Role | None:
    for side, name in sorted(readings(letter_words(label)), key=lambda reading: not reading[0]):
        for kind in ("switch", "belt"):
            if rank_in(alias_table("sensors")[kind], name) is not None:
                return Role(kind, side=side)
    return None
