"""Which steps and strides take no part in any summary: those set aside, and the user's."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.events.marks import BRIEFEST_STANCE, usual_near
from gaitdash.events.merge import EDIT_REACH_S
from gaitdash.events.poses import pose_faults
from gaitdash.events.settings import EventSettings
from gaitdash.events.turns import turning
from gaitdash.numerics import BoolArray
from gaitdash.recording.corrections import Corrections, Exclusion, Inclusion
from gaitdash.recording.events import SIDES
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial
from gaitdash.wording import counted, listed, uncapitalised

TURN = "It is part of a turn."
LEFT_OUT = "The trial is left out."
TOO_BRIEF = "The contact is far too brief for a step, so an event is wrong."


def find_doubts(trial: Trial, steps: pd.DataFrame, strides: pd.DataFrame) -> tuple[Exclusion, ...]:
    """Return each stride, and each step that starts none, that is no measurement of steady gait."""
    lone = steps[~steps["contact_s"].isin(strides["start_s"])]
    sides, start_s, end_s = (
        np.concatenate((strides[of_stride].to_numpy(), lone[of_step].to_numpy()))
        for of_stride, of_step in (("side", "side"), ("start_s", "contact_s"), ("end_s", "off_s"))
    )
    other_s = np.concatenate((strides["opposite_contact_s"], np.full(len(lone), np.nan)))
    is_stride = np.arange(len(sides)) < len(strides)
    reasons = np.full(len(sides), "", dtype=object)
    for side in SIDES:
        own = sides == side
        reasons[own] = pose_faults(trial, side, start_s[own], other_s[own], end_s[own])
    reasons[: len(strides)][_too_brief(strides)] = TOO_BRIEF
    turns = trial.turns_round(start_s, end_s)
    turns[is_stride] = turning(trial, strides)
    for first_s, last_s in zip(start_s[turns & is_stride], end_s[turns & is_stride], strict=True):
        turns |= ~is_stride & (first_s < start_s) & (start_s <= last_s)
    reasons[turns] = TURN
    return tuple(
        Exclusion(side=sides[row], start_s=start_s[row], reason=reasons[row])
        for row in np.argsort(start_s, kind="stable")
        if reasons[row]
    )


def _too_brief(strides: pd.DataFrame) -> BoolArray:
    start_s = strides["start_s"].to_numpy(dtype=float)
    stance_s = strides["off_s"].to_numpy(dtype=float) - start_s
    known = np.isfinite(stance_s)
    return stance_s < BRIEFEST_STANCE * usual_near(start_s[known], stance_s[known], start_s)


def is_about(entry: Exclusion | Inclusion, sides: ArrayLike, starts_s: ArrayLike) -> BoolArray:
    """Say which of these contacts an exclusion or an inclusion means."""
    near = np.abs(np.asarray(starts_s, dtype=float) - entry.start_s) <= EDIT_REACH_S
    return near & (np.asarray(sides) == entry.side) if entry.side else near


def exclude(
    steps: pd.DataFrame,
    strides: pd.DataFrame,
    doubts: Sequence[Exclusion],
    corrections: Corrections,
    settings: EventSettings,
) -> list[Note]:
    """Mark the excluded rows in place. A doubtful one that is included again is flagged instead."""
    aside = {d for d in doubts if _is_set_aside(d, corrections.inclusions, settings)}
    lost = list(corrections.exclusions)
    for table, column in ((steps, "contact_s"), (strides, "start_s")):
        if doubts or corrections.exclusions:
            matched = _mark(table, column, doubts, aside, corrections.exclusions)
            lost = [exclusion for exclusion in lost if exclusion not in matched]
    return _set_aside_notes([doubt for doubt in doubts if doubt in aside], strides) + [
        Note(f"The stride excluded at {exclusion.start_s:.2f} s is not among the strides now.")
        for exclusion in lost
    ]


def left_out(gait: Gait) -> Gait:
    """Exclude every step and stride. The gait and speed stay as they were found."""
    steps, strides = (
        table.assign(
            excluded=True, exclusion_reason=table["exclusion_reason"].replace("", LEFT_OUT)
        )
        for table in (gait.steps, gait.strides)
    )
    return replace(gait, steps=steps, strides=strides, left_out=True)


def _is_set_aside(doubt: Exclusion, again: Sequence[Inclusion], settings: EventSettings) -> bool:
    wanted = settings.set_aside_turns if doubt.reason == TURN else settings.set_aside_impossible
    return wanted and not any(is_about(each, doubt.side, doubt.start_s) for each in again)


def _mark(
    table: pd.DataFrame,
    column: str,
    doubts: Sequence[Exclusion],
    aside: Collection[Exclusion],
    exclusions: Sequence[Exclusion],
) -> set[Exclusion]:
    """Fill in one table, and return those of the user's exclusions that have a row in it."""
    sides, starts_s = table["side"].to_numpy(), table[column].to_numpy(dtype=float)
    flags, reasons = (np.array(table[name], dtype=object) for name in ("flag", "exclusion_reason"))
    excluded = np.zeros(len(table), dtype=bool)
    by_contact = {(doubt.side, doubt.start_s): doubt for doubt in doubts}
    for row, contact in enumerate(zip(sides, starts_s, strict=True)):
        if (doubt := by_contact.get(contact)) and doubt in aside:
            excluded[row], reasons[row] = True, doubt.reason
        elif doubt:
            flags[row] = f"{doubt.reason} {flags[row]}".strip()
    matched = set()
    for exclusion in exclusions:
        if (rows := is_about(exclusion, sides, starts_s)).any():
            excluded[rows], reasons[rows] = True, exclusion.reason
            matched.add(exclusion)
    table["excluded"] = excluded
    table["flag"] = pd.array(flags, dtype="str")
    table["exclusion_reason"] = pd.array(reasons, dtype="str")
    return matched


def _set_aside_notes(aside: Sequence[Exclusion], strides: pd.DataFrame) -> list[Note]:
    starts_s = set(strides["start_s"])
    by_reason = defaultdict(list)
    for doubt in aside:
        by_reason[doubt.reason].append(doubt)
    notes = []
    for reason, doubts in by_reason.items():
        whole = [doubt for doubt in doubts if doubt.start_s in starts_s]
        count = f"{len(whole)} of {counted(len(strides), 'stride')}"
        where = listed((f"{d.side} {d.start_s:.2f} s".strip() for d in whole or doubts), 4)
        text = (
            f"{count if whole else counted(len(doubts), 'step')} set aside ({where}): "
            f"{uncapitalised(reason)} Any can be included again on the Events page."
        )
        ordinary = reason == TURN and not strides["excluded"].all()
        notes.append(Note(text, "info" if ordinary else "warning"))
    return notes
