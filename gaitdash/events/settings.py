"""The settings of event detection."""

from typing import Literal

from pydantic import Field

from gaitdash.recording.frozen import Frozen


class EventSettings(Frozen):
    source: Literal["auto", "file", "force", "markers", "accelerometer"] = Field(
        default="auto",
        title="Source of events",
        description="Automatic takes events stored in the file, then force, foot switches, "
        "markers and the accelerometer, each filling what the ones before it lack.",
    )
    force_rule: Literal["threshold", "thesis"] = Field(
        default="threshold",
        title="Rule for force",
        description="A threshold on the raw force, or the rule of Bach's thesis: a tenth of the "
        "mean force after Savitzky-Golay smoothing.",
    )
    threshold_n: float | None = Field(
        default=None,
        gt=0,
        le=500,
        title="Force threshold (N)",
        description="Left empty, it is 20 N, or 50 N where the unloaded plate is noisy.",
    )
    remove_drift: bool = Field(
        default=True,
        title="Remove drift",
        description="Subtract what each plate reads while nothing is on it.",
    )
    min_contact_s: float = Field(
        default=0.06,
        gt=0,
        le=1,
        title="Shortest contact (s)",
        description="A shorter load on a plate or a foot switch is noise.",
    )
    min_unloaded_s: float = Field(
        default=0.015,
        ge=0,
        le=1,
        title="Shortest unloading (s)",
        description="A shorter dip in the force does not end a contact.",
    )
    max_stride_s: float = Field(
        default=5.0,
        ge=0.5,
        le=30,
        title="Longest stride (s)",
        description="A longer time between two contacts of one foot is a pause, not a stride.",
    )
    set_aside_turns: bool = Field(
        default=True,
        title="Set turns aside",
        description="Strides in a turn, and those that slow into it or speed out of it, take no "
        "part in any summary.",
    )
    set_aside_impossible: bool = Field(
        default=True,
        title="Set impossible strides aside",
        description="Strides whose segment lengths, joint angles or step width no leg can have "
        "take no part in any summary.",
    )
