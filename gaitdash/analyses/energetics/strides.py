"""The energy curves of a trial's strides."""

from typing import Literal

import numpy as np
from pydantic import Field

from gaitdash.analyses.energetics.curves import (
    POINTS,
    EnergyCurves,
    energy_curves,
    velocity_changes,
)
from gaitdash.analyses.facing import heading
from gaitdash.analyses.stride_summary import require_strides, stride_speeds_m_s
from gaitdash.errors import NotAvailable
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import FORWARD, UP

_DOUBTFUL_OFFSET_BW = 0.05


class EnergeticsSettings(Frozen):
    force_offset: Literal["trial", "stride", "none"] = Field(
        default="trial",
        title="Remove the mean acceleration of",
        description=(
            "In steady gait the mean acceleration is zero, and what remains is an error of mass "
            "or of the plates. It is removed over the whole trial, stride by stride, or not at "
            "all as in the thesis."
        ),
    )


def check(gait: Gait) -> None:
    _measured_changes(gait)


def stride_energies(
    gait: Gait, settings: EnergeticsSettings
) -> tuple[EnergyCurves, tuple[Note, ...]]:
    """Return a curve per row of `gait.strides`, NaN where a contact was not measured."""
    changes = _measured_changes(gait)
    durations_s = gait.strides["duration_s"].to_numpy(dtype=float)
    included = ~gait.strides["excluded"].to_numpy(dtype=bool)
    used = included & np.isfinite(changes[:, -1, 0])
    notes = []
    if missed := int(included.sum() - used.sum()):
        notes.append(
            Note(
                f"{missed} of {included.sum()} strides have no energies, because force was not "
                "measured under both feet throughout or the speed is unknown."
            )
        )
    offset_m_s2 = changes[used, -1].sum(axis=0) / durations_s[used].sum()
    notes += _offset_notes(offset_m_s2 / GRAVITY_M_S2)
    share = np.linspace(0, 1, POINTS)[:, None]
    if settings.force_offset == "trial":
        changes = changes - share * offset_m_s2 * durations_s[:, None, None]
    elif settings.force_offset == "stride":
        changes = changes - share * changes[:, -1:]
    way = heading(gait.trial, gait.strides["start_s"], gait.strides["end_s"])
    mean_velocity = np.column_stack((way * stride_speeds_m_s(gait), _rise_m(gait) / durations_s))
    return energy_curves(changes, durations_s, mean_velocity), tuple(notes)


def _measured_changes(gait: Gait) -> FloatArray:
    force, mass, strides = gait.total_force, gait.trial.body.mass_kg, gait.strides
    if force is None:
        raise NotAvailable(
            "Energetics needs the ground reaction force under both feet. Add a force file, or "
            "check which channels are force.",
            ("files", "channels"),
        )
    require_strides(gait)
    if np.isfinite(force.values[:, UP]).any() and np.isnan(force.values[:, FORWARD]).all():
        raise NotAvailable(
            "Energetics needs the anteroposterior ground reaction force, and only the vertical "
            "one was found.",
            ("channels",),
        )
    # Coverage is checked first: asking for a mass would not help a trial that lacks force.
    starts_s, ends_s = strides["start_s"].to_numpy(float), strides["end_s"].to_numpy(float)
    changes = velocity_changes(force, mass.value if mass else 1.0, starts_s, ends_s)
    used = np.isfinite(changes[:, -1, 0]) & ~strides["excluded"].to_numpy(dtype=bool)
    if not used.any():
        raise NotAvailable(
            "The force covers only part of each stride. Energetics needs every contact of both "
            "feet in a stride on a plate, as on an instrumented treadmill."
        )
    if mass is None:
        raise NotAvailable("Energetics needs the body mass. Enter it.", ("mass_kg",))
    no_speed = np.isnan(stride_speeds_m_s(gait))
    if no_speed[used].all():
        raise NotAvailable("Energetics needs the speed of travel. Enter it.", ("speed_m_s",))
    changes[no_speed] = np.nan
    return changes


def _rise_m(gait: Gait) -> FloatArray:
    """Return how much higher the pelvis ends each stride than it starts; zero if unknown."""
    pelvis = gait.trial.landmarks.get("pelvis")
    if pelvis is None:
        return np.zeros(len(gait.strides))
    height = pelvis.axis(UP)
    return np.nan_to_num(height.at(gait.strides["end_s"]) - height.at(gait.strides["start_s"]))


def _offset_notes(offset_bw: FloatArray) -> list[Note]:
    forward, up = offset_bw
    notes = []
    if abs(up) > _DOUBTFUL_OFFSET_BW:
        text = (
            f"The mean vertical force is {1 + up:.0%} of body weight, so the energies may be "
            "wrong. Check the mass, and whether a handrail or harness carried weight."
        )
        notes.append(Note(text, "warning"))
    if abs(forward) > _DOUBTFUL_OFFSET_BW:
        text = (
            f"The mean anteroposterior force is {forward:.0%} of body weight. The energies assume "
            "steady gait on level ground, without a handrail."
        )
        notes.append(Note(text, "warning"))
    return notes
