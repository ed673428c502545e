"""Freezes the sessions of a run as a lab's norms, and names the norms that a run used."""

from collections.abc import Sequence

from gaitdash.analyses.norms.gdi import BASIS_NAME
from gaitdash.analyses.norms.own import read_norms
from gaitdash.analyses.norms.own.freezing import freeze
from gaitdash.analyses.norms.own.record import OwnNorms, checksum
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.notes import Note


def names_of_files(settings: Frozen) -> dict[str, str]:
    """Name the norms and the basis among a section's settings, by the setting's key."""
    names = {"gdi_basis": BASIS_NAME} if getattr(settings, "gdi_basis", None) else {}
    if path := getattr(settings, "norms", None):
        try:
            names["norms"] = read_norms(path).name
        except GaitdashError:
            names["norms"] = "a file that cannot be read"
    return names


def freeze_norms(
    run: StudyRun, name: str, conditions: Sequence[str] = (), who: str = ""
) -> tuple[OwnNorms, list[Note]]:
    """The run must include the gait model. See `freeze`."""
    sessions = {(s.spec.participant, s.spec.name, trial): s for s, trial in run.trials()}
    records = run.records()
    gaits = (sessions[r.participant, r.session, r.trial].gait(r.trial) for r in records)
    return freeze(zip(records, map(checksum, gaits), strict=True), name, conditions, who)
