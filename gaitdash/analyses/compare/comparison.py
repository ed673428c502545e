"""A whole comparison: its rows, curves, finding and table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from gaitdash.analyses.compare.cautions import cautions
from gaitdash.analyses.compare.changes import Change, judge
from gaitdash.analyses.compare.curves import overlaid_curves
from gaitdash.analyses.compare.gait_model import Overlay, compare_models
from gaitdash.analyses.compare.groups import Curves, Group, Row
from gaitdash.analyses.compare.measures import divergence_rows, measure_rows
from gaitdash.analyses.compare.synergies import compare_synergies
from gaitdash.analyses.compare.wording import finding
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.synergies import Synergies
from gaitdash.errors import NotAvailable
from gaitdash.recording.events import Side
from gaitdash.recording.gait import GaitKind
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

_COLUMNS = [
    *("reference", "compared", "measure", "label", "unit", "side"),
    *(f"{which}_{what}" for which in ("reference", "compared") for what in ("mean", "n", "trials")),
    *("change", "ci_low", "ci_high", "simulated"),
    *("p", "p_adjusted", "smallest_change", "smallest_change_source", "changed"),
]


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every sequence by group follows `names`. Changes are from the first group.

    `age_years` is the youngest that is known.
    """

    names: tuple[str, ...]
    trials: tuple[tuple[str, ...], ...]
    strides: tuple[int, ...]
    kinds: tuple[GaitKind, ...]
    age_years: float | None
    simulated: bool
    rows: Sequence[Row]
    curves: Sequence[Curves]
    overlay: Overlay | None
    bands: Bands
    synergies: Mapping[Side, Sequence[Synergies]]
    notes: Sequence[Note]

    def changes(self, group: int) -> list[Change]:
        kinds = {self.kinds[0], self.kinds[group]}
        return judge(self.rows, group, "mixed" if len(kinds) > 1 else kinds.pop(), self.age_years)

    def finding(self, group: int) -> str:
        return finding(f"From {self.names[0]} to {self.names[group]}", self.changes(group))

    def table(self) -> pd.DataFrame:
        """Return a row per compared set, measure and side, in the measure's stored unit."""
        later = range(1, len(self.names))
        records = [self._record(group, own) for group in later for own in self.changes(group)]
        return pd.DataFrame(records, columns=_COLUMNS)

    def _record(self, group: int, change: Change) -> tuple[object, ...]:
        measure, estimate = change.row.measure, change.estimate
        means = [change.row.means[index][change.side] for index in (0, group)]
        return (
            *(self.names[0], self.names[group], measure.column, measure.label, measure.unit),
            change.side,
            *(value for mean in means for value in (mean.value, mean.n, mean.trials)),
            *(estimate.value, estimate.low, estimate.high, self.simulated),
            *(estimate.p, change.p_adjusted, change.smallest),
            *(change.limit.source if change.limit else "", change.changed),
        )


def compare(groups: Sequence[Group], measures: Mapping[str, Measure]) -> Comparison:
    """Compare every later group with the first. Raises `NotAvailable`."""
    _check(groups)
    rows = measure_rows([[member.tables for member in g.members] for g in groups], measures)
    exponents, declined = divergence_rows(groups)
    synergies, models = compare_synergies(groups), compare_models(groups)
    trials = [gait.trial for group in groups for gait in group.passes.gaits]
    return Comparison(
        names=tuple(group.name for group in groups),
        trials=tuple(group.passes.names for group in groups),
        strides=tuple(int((~group.passes.strides["excluded"]).sum()) for group in groups),
        kinds=tuple(group.passes.kind for group in groups),
        age_years=min((t.body.age_years.value for t in trials if t.body.age_years), default=None),
        simulated=any(trial.simulated for trial in trials),
        rows=[*models.rows, *rows, *exponents, *synergies.rows],
        curves=[*overlaid_curves(groups), *synergies.curves],
        overlay=models.overlay,
        bands=models.bands,
        synergies=synergies.legs,
        notes=[*cautions(groups), *models.notes, *declined, *synergies.notes],
    )


def _check(groups: Sequence[Group]) -> None:
    seen: set[tuple[str, str]] = set()
    for group in groups:
        if group.passes.strides["excluded"].all():
            raise NotAvailable(f"{group.name} has no included stride. Choose other trials.")
        own = {(group.session_key, name) for name in group.passes.names}
        if shared := sorted(name for _, name in own & seen):
            raise NotAvailable(
                f"{shared[0]} is in two of the sets. Choose sets that share no trial."
            )
        seen |= own
