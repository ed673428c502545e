"""The legs that a comparison across sessions can draw on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.synergies.envelope import Recipe
from gaitdash.analyses.synergies.legs import LegCycles
from gaitdash.analyses.synergies.result import LegResult, SynergyResult
from gaitdash.analyses.synergies.settings import (
    MAX_SYNERGIES,
    MIN_MUSCLES,
    EnvelopeSettings,
    Names,
    SynergySettings,
)
from gaitdash.recording.frozen import Frozen
from gaitdash.wording import listed


class GroupSettings(Frozen):
    n_synergies: int | None = Field(
        default=None,
        ge=1,
        le=MAX_SYNERGIES,
        title="Number of synergies",
        description="For everyone. Leave it empty for the median across sessions.",
    )
    muscles: Names = Field(
        default=(),
        title="Only these muscles",
        description="Muscle names. Empty uses the list that keeps the most legs and muscles.",
    )
    control_group: str = Field(
        default="",
        title="Control group",
        description="The group that walk-DMC is scored against. Empty takes a group called "
        "control, healthy, typically developing or TD.",
    )
    min_controls: int = Field(
        default=3,
        ge=2,
        title="Fewest controls",
        description="Walk-DMC is not given against fewer participants than this.",
    )


Filters = tuple[object, ...]


def filters_of(record: TrialRecord, recipe: Recipe, settings: SynergySettings) -> Filters:
    """Equal for legs whose envelopes were made alike. The mains frequency may differ.

    Simulated EMG is never alike to recorded EMG.
    """
    fields = [name for name in EnvelopeSettings.model_fields if name not in ("signal", "mains")]
    return (record.simulated, recipe.kind, *(getattr(settings, name) for name in fields))


@dataclass(frozen=True, eq=False)
class Member:
    """One leg of one pool of one session. `record` is the pool's first trial."""

    record: TrialRecord
    result: SynergyResult
    leg: LegResult

    @property
    def cycles(self) -> LegCycles:
        return self.leg.synergies.cycles

    @property
    def settings(self) -> SynergySettings:
        return self.result.settings

    @property
    def filters(self) -> Filters:
        return filters_of(self.record, self.result.recipe, self.settings)

    @property
    def condition(self) -> str:
        """The instructed condition where it describes the whole pool, else the kind of gait."""
        mixed = self.settings.pooling == "gait" and len(self.result.pool_trials) > 1
        given = "" if mixed else " ".join(self.record.condition.casefold().split())
        return given or ("" if self.record.kind == "unknown" else self.record.kind)

    @property
    def keys(self) -> dict[str, str]:
        record = self.record
        return {
            "participant": record.participant,
            "session": record.session,
            "pool": self.result.pool,
            "condition": self.condition,
            "group": str(record.covariates.get("group", "")),
            "side": self.cycles.side,
        }

    @property
    def label(self) -> str:
        parts = (self.record.participant, self.record.session, self.result.pool, self.cycles.side)
        return " ".join(part for part in parts if part)

    def has(self, muscles: Sequence[str]) -> bool:
        return set(muscles) <= set(self.cycles.muscles)


def members_of(records: Sequence[TrialRecord]) -> list[Member]:
    """Return each analysed leg once, although every trial of a pool carries it."""
    members: list[Member] = []
    seen: set[tuple[str, str]] = set()
    for record in records:
        if (record.session_key, record.trial) in seen:
            continue
        if isinstance(result := record.result("synergies"), SynergyResult):
            seen |= {(record.session_key, trial) for trial in result.pool_trials}
            members += [Member(record, result, leg) for leg in result.legs.values()]
    return members


def shared_muscles(members: Sequence[Member], among: Sequence[str] = ()) -> tuple[str, ...]:
    """Return the list that keeps the most legs × muscles, or nothing if none is long enough.

    A plain intersection would let a few dead channels, each in another person, empty the list.
    """
    counts = Counter(name for member in members for name in member.cycles.muscles)
    ranked = [name for name, _ in counts.most_common() if not among or name in among]
    best = max(
        (ranked[:length] for length in range(MIN_MUSCLES, len(ranked) + 1)),
        key=lambda muscles: len(muscles) * sum(member.has(muscles) for member in members),
        default=[],
    )
    return tuple(name for name in counts if name in best)


def named_muscles(members: Sequence[Member], names: Sequence[str]) -> tuple[str, ...]:
    """Return the muscles that a user's names stand for, whatever their case and spacing."""

    def folded(name: str) -> str:
        return name.casefold().replace(" ", "_")

    known = {folded(name): name for member in members for name in member.cycles.muscles}
    return tuple(dict.fromkeys(known.get(folded(name), name) for name in names))


def labels(members: Sequence[Member]) -> str:
    return listed((member.label for member in members), 5)
