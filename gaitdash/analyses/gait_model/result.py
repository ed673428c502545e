"""What the gait model gives for a trial or a condition."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitdash.analyses.base import Result
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.norms.bands import Bands
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note
from gaitdash.stats.pooled import Pooled


@dataclass(frozen=True)
class ModelInput:
    """Something that the model rests on, ready to show: ("Knee width", "102 mm", "given")."""

    label: str
    text: str
    source: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """The curves of one source, before they are held against a norm.

    `values` has, for each variable that some stride has, a row for each of the gait's strides and
    a column for each point of `PERCENT`. A row is whole or NaN. `definitions` says what each
    variable is defined by. `no_kinetics` says for each stride why it has no moments, or is empty.
    `leg_length_m` is each stride's, from the iliac spine to the ankle.

    `stored_gaps` is, for each variable that the file stores and the markers give too, the root mean
    square of their difference in each stride.
    """

    values: Mapping[str, FloatArray]
    definitions: Mapping[str, str]
    no_kinetics: tuple[str, ...]
    leg_length_m: FloatArray
    stored_gaps: Mapping[str, FloatArray] = field(default_factory=dict)
    has_stored: bool = False
    inputs: tuple[ModelInput, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """The scores' means by side, as conditions.csv has them, and for `gvs` then by variable.

    The `usual` ones are the root mean square of healthy people's. `reason` says why a side has no
    Gait Profile Score. A number that cannot be given is NaN.
    """

    gvs: Mapping[str, Mapping[str, Pooled]]
    gps: Mapping[str, Pooled]
    gdi: Mapping[str, Pooled]
    overall_gps: float = math.nan
    usual_gvs: Mapping[str, float] = field(default_factory=dict)
    usual_gps: float = math.nan
    reason: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class GaitModelResult(Result):
    """`model_notes` are those of the notes that do not depend on the norms."""

    settings: GaitModelSettings
    curves: Curves
    bands: Bands
    profile: Profile
    model_notes: tuple[Note, ...]
