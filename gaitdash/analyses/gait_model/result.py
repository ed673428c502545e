"""What the gait model gives for a trial or a condition."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitdash.analyses.base import Result
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.norms.bands import Bands
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note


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
class GaitModelResult(Result):
    """`model_notes` are those of the notes that do not depend on the norms."""

    settings: GaitModelSettings
    curves: Curves
    bands: Bands
    model_notes: tuple[Note, ...]
