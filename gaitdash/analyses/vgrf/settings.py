"""The settings of force prediction."""

from pathlib import Path

from pydantic import Field

from gaitdash.recording.frozen import Frozen


class VgrfSettings(Frozen):
    model: Path | None = Field(
        default=None,
        title="Model",
        description="A model trained on your lab's trials. Left empty, the built-in one is used.",
        json_schema_extra={"resource": "model"},
    )
    min_swing_s: float = Field(
        default=0.15,
        ge=0,
        le=1,
        title="Shortest swing (s)",
        description="A shorter gap in the predicted stance is closed.",
    )
    min_contact_s: float = Field(
        default=0.1,
        ge=0,
        le=1,
        title="Shortest contact (s)",
        description="A shorter predicted contact is dropped.",
    )
    warn_below_crispness: float = Field(
        default=0.65,
        ge=0,
        le=1,
        title="Stance clarity to warn below",
        description="Clarity is 1 when the stance output is always exactly 0 or 1. It falls "
        "when the signal is unlike the training data.",
    )
    refuse_below_crispness: float = Field(
        default=0.55,
        ge=0,
        le=1,
        title="Stance clarity to refuse below",
        description="Nothing is predicted for a stretch of movement with a lower clarity.",
    )
