"""The settings of the gait model."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, field_validator

from gaitdash.recording.frozen import Frozen

HipCentre = Literal["davis", "harrington", "hara"]
FootFlat = Literal["auto", "both", "left", "right", "neither"]
_YES_OR_NO = {
    **dict.fromkeys(("true", "yes", "on", "1"), "both"),
    **dict.fromkeys(("false", "no", "off", "0"), "neither"),
}
_BY_SIDE = "One value, or left and right. If empty, it is taken from the file or else estimated."


class GaitModelSettings(Frozen):
    source: Literal["markers", "stored"] = Field(
        default="markers",
        title="Curves from",
        description="Computed from the markers, or as the lab's own model stored them in the file.",
    )
    hip_centre: HipCentre = Field(
        default="davis",
        title="Hip joint centre",
        description="The regression that places it. The built-in norms hold for Davis's alone.",
    )
    marker_radius_mm: Annotated[float, Field(ge=0, le=20)] | None = Field(
        default=None,
        title="Marker radius (mm)",
        description="If empty, half the diameter that the file stores, or else 7.",
    )
    foot_flat: FootFlat = Field(
        default="auto",
        title="Foot flat in the static trial",
        description="For which feet the sole, and not the line from heel marker to toe marker, is "
        "the foot's long axis. It must be off for a heel that does not reach the floor.",
    )
    leg_length_mm: tuple[Annotated[float, Field(ge=200, le=1400)], ...] = Field(
        default=(),
        max_length=2,
        title="Leg length (mm)",
        description=f"From the anterior iliac spine to the medial malleolus. {_BY_SIDE}",
    )
    knee_width_mm: tuple[Annotated[float, Field(ge=35, le=220)], ...] = Field(
        default=(), max_length=2, title="Knee width (mm)", description=_BY_SIDE
    )
    ankle_width_mm: tuple[Annotated[float, Field(ge=25, le=140)], ...] = Field(
        default=(), max_length=2, title="Ankle width (mm)", description=_BY_SIDE
    )
    asis_distance_mm: Annotated[float, Field(ge=80, le=550)] | None = Field(
        default=None,
        title="Distance between the anterior iliac spines (mm)",
        description="If empty, it is taken from the file or else from the markers.",
    )
    norms: Path | None = Field(
        default=None,
        title="Norms",
        description="A lab's own norms in place of the built-in ones: frozen from its sessions, "
        "or from a GCD file or a table.",
    )
    gdi_basis: Path | None = Field(
        default=None,
        title="Basis of the Gait Deviation Index",
        description="The table that its authors published. Without it there is no GDI.",
    )
    static_tolerance_mm: float = Field(
        default=4.5,
        gt=0,
        le=50,
        title="Tolerance for the static trial (mm)",
        description="A static trial is not used if the distances between a segment's markers "
        "typically differ by more than this from those in the moving trial.",
    )
    kinetics_cutoff_hz: Annotated[float, Field(ge=4, le=50)] | None = Field(
        default=None,
        title="Low-pass filter of moments and powers (Hz)",
        description="It acts on force and motion alike. If empty, it is 30 for walking, and 12 "
        "for running or where the markers are noisy.",
    )

    @field_validator("foot_flat", mode="before")
    @classmethod
    def _yes_or_no(cls, value: object) -> object:
        return _YES_OR_NO.get(str(value).lower(), value)

    @field_validator("leg_length_mm", "knee_width_mm", "ankle_width_mm", mode="before")
    @classmethod
    def _one_for_both(cls, value: object) -> object:
        if isinstance(value, str):
            return [part for part in value.split(",") if part.strip()]
        return () if value is None else (value,) if isinstance(value, int | float) else value
