"""Which labels without a role look like markers, EMG or events, and whether their loss matters."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.assign import NOT_RECOGNISED, Labelled
from gaitdash.prepare.labels import (
    NOT_A_POSITION,
    alias_table,
    letter_words,
    rank_in,
    readings,
    without_unit,
    words,
)
from gaitdash.prepare.muscle_labels import guess_muscle
from gaitdash.prepare.recognise import EMG_UNITS, guess_point
from gaitdash.readers.event_names import event_named
from gaitdash.readers.units import METRES
from gaitdash.recording.events import SIDES
from gaitdash.recording.signal import Signal

_UNLABELLED = re.compile(r"(?i)\*\d+|(unlabell?ed|unnamed|u_\d).*|(point|new) \d+")
_NEEDED = {
    "knee": (("knee", "knee_centre"), "thigh_cluster"),
    "ankle": (("ankle", "ankle_centre"), "shank_cluster"),
    "heel": (("heel",), "foot_cluster"),
    "toe": (("toe", "mt1", "mt5", "hallux"), "foot_cluster"),
}
"""What a leg's angles need: any of these landmarks, or a cluster to rebuild one from."""
_PELVIS = ("asis", "psis", "sacrum", "pelvis", "pelvis_cluster", "trochanter", "hip", "iliac_crest")
_RAW_RATE_HZ = 400
_INSPECTED_S = 20


class SpareMarkers(NamedTuple):
    """`named` has the likeliest leg markers first. `lacking` are landmarks that they may be."""

    named: list[Labelled]
    unlabelled: int
    lacking: list[str]


def spare_markers(entries: Sequence[Labelled]) -> SpareMarkers:
    """Return the points that were recorded and have no role, except by the user's choice."""
    spare = [
        entry
        for entry in entries
        if entry.kind == "point" and not entry.role and not entry.chosen
        if np.isfinite(entry.channel.signal.values[:, 0]).any()
    ]
    axes = _model_axes([entry.item.label for entry in entries if entry.kind == "point"])
    spare = [entry for entry in spare if entry.item.label not in axes]
    named = [entry for entry in spare if not _UNLABELLED.fullmatch(entry.item.label)]
    unlabelled = len(spare) - len(named)
    named += _spare_coordinates(entries)
    possible = [entry for entry in named if _may_be_of_a_leg(entry)]
    rest = [entry for entry in named if entry not in possible]
    lacking = _lacking(entries) if possible else []
    return SpareMarkers(possible + rest, unlabelled, lacking)


def _model_axes(labels: Sequence[str]) -> set[str]:
    """Vicon's models store a segment as four points, such as PELO, PELA, PELL and PELP."""
    stems = Counter(label[:-1] for label in labels if label.endswith(tuple("OALP")))
    return {stem + end for stem, count in stems.items() if count == 4 for end in "OALP"}


def _unrecognised_channels(entries: Sequence[Labelled]) -> list[Labelled]:
    return [e for e in entries if e.kind == "channel" and e.source == NOT_RECOGNISED]


def _spare_coordinates(entries: Sequence[Labelled]) -> list[Labelled]:
    """Return the columns of a table that hold two or three axes of something with a length."""
    axes = defaultdict(list)
    for entry in _unrecognised_channels(entries):
        *stem, axis = words(without_unit(entry.item.label)[0]) or [""]
        is_place = not any(map(NOT_A_POSITION.match, stem)) and not _is_another_signal(entry)
        if axis in ("x", "y", "z") and len("".join(stem)) > 1 and is_place:
            axes[entry.file, *stem].append(entry)
    return [
        e for group in axes.values() for e in group if len(group) > 1 and e.unit in ("", *METRES)
    ]


def _may_be_of_a_leg(entry: Labelled) -> bool:
    """A second copy of a known marker, such as "RKNE2" or "RKNE (2)", is no other landmark."""
    plain = re.sub(r"( \((subject )?\d+\)|\d)$", "", entry.item.label)
    if entry.source != NOT_RECOGNISED or "(subject" in entry.item.label or guess_point(plain).role:
        return False
    unneeded = alias_table("landmarks")["unneeded"]
    return all(rank_in(unneeded, name) is None for _, name in readings(words(entry.item.label)))


def _lacking(entries: Sequence[Labelled]) -> list[str]:
    """A leg without any marker was not measured, unless no leg has one."""
    held = Counter((e.role.side, e.role.name) for e in entries if e.role and e.is_a("landmark"))
    legs = [side for side in SIDES if any(key[0] == side and key[1] not in _PELVIS for key in held)]
    lacking = [] if any(name in _PELVIS for _, name in held) else ["pelvis"]
    for part, (names, cluster) in _NEEDED.items():
        without = [
            side
            for side in legs or SIDES
            if not any(held[side, name] for name in names) and held[side, cluster] < 3
        ]
        lacking += [part] if len(without) == 2 else [f"{side} {part}" for side in without]
    return lacking


def spare_emg(entries: Sequence[Labelled]) -> tuple[list[Labelled], list[Labelled]]:
    """Return the unused channels that probably hold a muscle, and those that merely may."""
    used = [entry for entry in entries if entry.is_a("emg")]
    kinds = Counter(map(_kind_of_channel, used))
    raw = [entry for entry in used if entry.channel.signal.rate_hz >= _RAW_RATE_HZ]
    probable, possible = [], []
    for entry in _unrecognised_channels(entries):
        if _is_another_signal(entry):
            continue
        label, signal = entry.item.label, entry.channel.signal
        by_label = "emg" in f"{label} {entry.channel.device}".lower() or bool(
            len(label) > 2 and guess_muscle(without_unit(label)[0])
        )
        if not by_label and entry.unit not in EMG_UNITS:
            continue
        by_company = kinds[_kind_of_channel(entry)] >= 2
        if bursts_as_emg(signal) or (by_company and not raw and _swells_as_an_envelope(signal)):
            probable.append(entry)
        elif (by_label or by_company or entry.unit == "mv") and _varies(signal):
            possible.append(entry)
    return probable, possible


def _kind_of_channel(entry: Labelled) -> tuple[object, ...]:
    """Channels of one amplifier share all this. A description that repeats the label is none."""
    device = set(letter_words(entry.channel.device)) - set(letter_words(entry.item.label))
    return entry.file, entry.unit, entry.channel.signal.rate_hz, frozenset(device)


def _is_another_signal(entry: Labelled) -> bool:
    others = alias_table("muscles")["not_emg"]
    named = letter_words(f"{entry.item.label} {entry.channel.device}")
    return any(rank_in(others, word) is not None for word in named)


def _middle(signal: Signal) -> FloatArray:
    half = round(_INSPECTED_S * signal.rate_hz / 2)
    values = signal.values[max(len(signal) // 2 - half, 0) : len(signal) // 2 + half]
    return np.asarray(values[np.isfinite(values)], dtype=float)


def _varies(signal: Signal) -> bool:
    """A counter or a switch does not count."""
    steps = np.diff(_middle(signal))
    return bool(min((steps > 0).sum(), (steps < 0).sum()) > 0.05 * len(steps))


def _swells_as_an_envelope(signal: Signal) -> bool:
    if not _varies(signal):
        return False
    low, middle, high = np.percentile(_middle(signal), [1, 50, 99])
    return bool(low > -0.1 * high and middle < 0.5 * high)


def bursts_as_emg(signal: Signal) -> bool:
    """Raw EMG is noise above 20 Hz that swells and fades. An idle input only hisses or hums."""
    values, size = _middle(signal), round(0.05 * signal.rate_hz)
    if signal.rate_hz < _RAW_RATE_HZ or len(values) < 20 * size:
        return False
    windows = values[: len(values) // size * size].reshape(-1, size)
    spread = windows.std(axis=1)
    quiet, loud = np.percentile(spread, [20, 92])
    if not loud > 2.5 * quiet > 0:
        return False
    active = windows[spread >= loud] - np.median(values)
    crossings_hz = (np.diff(np.sign(active), axis=1) != 0).mean() * signal.rate_hz / 2
    return bool(crossings_hz > 25)


def spare_event_columns(entries: Sequence[Labelled]) -> list[Labelled]:
    """Return the channels that are named like events, and mark some moment."""
    return [
        entry
        for entry in _unrecognised_channels(entries)
        if len(entry.item.label) > 2
        if event_named(entry.item.label) or {"event", "events"} & set(words(entry.item.label))
        if np.nan_to_num(entry.channel.signal.values).any()
    ]
