"""The walks that store Plug-in Gait's outputs, each with its static trial and its settings."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from gaitdash import events, prepare
from gaitdash.analyses.gait_model import GaitModelSettings
from gaitdash.analyses.gait_model.settings import FootFlat
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.recording.gait import Gait
from gaitdash.recording.raw import Recording

_COMPUTED = re.compile(r"(PEL|[LR](FE|TI|FO|TO))[OALP]|[LR][HKA]JC.*|[LR]TIB\d|.*_GOM.?")
"""Points that a model wrote into the file."""


@dataclass(frozen=True)
class Pair:
    """The paths are within the reference recordings."""

    lab: str
    walk: str
    static: str
    marker_radius_mm: float = 7
    foot_flat: FootFlat = "both"

    @property
    def name(self) -> str:
        return Path(self.walk).stem

    @property
    def settings(self) -> GaitModelSettings:
        return GaitModelSettings(marker_radius_mm=self.marker_radius_mm, foot_flat=self.foot_flat)

    def gait(self, data: Path) -> Gait:
        """Return the walk without what Plug-in Gait computed. Its curves stay, as the truth."""
        return gait_of(*(without_model(read(data / name)) for name in (self.walk, self.static)))


def without_model(recording: Recording) -> Recording:
    """Remove the stored offsets, joint centres and bones. The body measures stay."""
    measures = {k: v for k, v in recording.model_parameters.items() if k.endswith("_m")}
    return replace(
        recording,
        points=tuple(p for p in recording.points if not _COMPUTED.fullmatch(p.label)),
        model_outputs=tuple(p for p in recording.model_outputs if not _COMPUTED.fullmatch(p.label)),
        model_parameters={k: v for k, v in measures.items() if "trochanter" not in k},
    )


def gait_of(walk: Recording, *statics: Recording) -> Gait:
    trial = prepare.prepare(
        Path(walk.name).stem,
        [walk],
        statics=[[static] for static in statics],
        given=Given(),
        corrections=Corrections(),
    )
    return events.find_gait(trial, Corrections(), events.EventSettings())


YOUNG = tuple(
    Pair("biomechZoo", f"walking-young/{who}{walk}.c3d", f"gait-model/biomechzoo/{who}{own}.c3d", 5)
    for who, walk, own in (
        ("HC002D", "06", "02"),
        ("HC031A", "06", "01"),
        ("HC032A", "03", "01"),
        ("HC033A", "10", "01"),
        ("HC038A", "11", "01"),
        ("HC040A", "14", "04"),
        ("HC050A", "11", "01"),
    )
)
_OPENMA: tuple[tuple[str, FootFlat], ...] = (
    ("PiGKadMed_{}", "neither"),
    ("PiGKad_{}", "neither"),
    ("PiGKad_{}_FootFlat", "both"),
    ("PiG_{}3_FF", "both"),
    ("PiG_{}3_noFF", "neither"),
)
OPENMA = tuple(
    Pair(
        "OpenMA",
        f"gait-model/openma/{name.format('Motion')}.c3d",
        f"gait-model/openma/{name.format('Calibration')}.c3d",
        foot_flat=flat,
    )
    for name, flat in _OPENMA
)
PATIENT = Pair(
    "RCH", "formats/c3d-parser_RCH.08.c3d", "gait-model/c3d-parser/RCH.01.c3d", 7, "right"
)
