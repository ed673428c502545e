"""The few facts by which a trial is listed and sorted into its condition."""

from dataclasses import dataclass

from gaitdash.analyses.conditions.sorting import Pace
from gaitdash.errors import GaitdashError
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note


@dataclass(frozen=True)
class Outline:
    """`pace` is None for a trial without a step, and `reason` then says why.

    `strides` counts the excluded ones too. `clean_contacts` are the steps wholly on a force
    plate, by side, and None without plates. `warnings` are those of reading and of the events.
    """

    pace: Pace | None = None
    reason: str = ""
    strides: int = 0
    clean_contacts: dict[str, int] | None = None
    warnings: tuple[Note, ...] = ()
    left_out: bool = False

    @property
    def counts(self) -> bool:
        """Whether the trial belongs to a condition."""
        return self.pace is not None and not self.left_out

    @property
    def contacts_text(self) -> str:
        """The clean contacts, such as "1 left, 2 right"; nothing for a trial without plates."""
        if self.clean_contacts is None:
            return ""
        return ", ".join(f"{n} {side}".strip() for side, n in self.clean_contacts.items()) or "0"


def warnings_of(gait: Gait) -> tuple[Note, ...]:
    return tuple(n for n in dict.fromkeys((*gait.trial.notes, *gait.notes)) if n.level != "info")


def outline_of(gait: Gait | GaitdashError) -> Outline:
    if isinstance(gait, GaitdashError):
        return Outline(reason=str(gait))
    has_steps = bool(len(gait.steps) or len(gait.strides))
    clean = gait.steps["side"][gait.steps["force_measured"].to_numpy(dtype=bool)].tolist()
    return Outline(
        pace=Pace.of_gait(gait) if has_steps else None,
        reason="" if has_steps else "No step was found.",
        strides=len(gait.strides),
        clean_contacts={s: clean.count(s) for s in sorted(clean)} if gait.trial.plates else None,
        warnings=warnings_of(gait),
        left_out=gait.left_out,
    )
