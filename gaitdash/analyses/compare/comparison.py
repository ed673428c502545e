"""A whole comparison: its rows, curves, finding and table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gaitdash.analyses.compare.cautions import cautions
from gaitdash.analyses.compare.curves import overlaid_curves
from gaitdash.analyses.compare.groups import Curves, Group, Row
from gaitdash.analyses.compare.measures import divergence_rows, measure_rows
from gaitdash.analyses.compare.synergies import LEAST_SIMILARITY, compare_synergies
from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.analyses.synergies import Synergies
from gaitdash.errors import NotAvailable
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.dependence import MIN_VALUES, Estimate, precise
from gaitdash.stats.pooled import BOTH, MIN_TRIALS
from gaitdash.wording import capitalised, listed, uncapitalised

NOT_COVERED = (
    f"An interval rests on the means of {MIN_TRIALS} or more trials, or else on {MIN_VALUES} or "
    "more strides of one. It does not cover marker or electrode placement between visits, nor how "
    "gait varies from day to day."
)

_HEADLINE = (
    *("speed_m_s", "cadence_steps_min", "stride_length_m"),
    *(e.absolute.column for e in ESTIMATORS.values() if e.name != "k_vert"),
    *("stance_pct", "knee_flexion_range_deg", "hip_flexion_range_deg"),
)
_QUOTED = 3


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every sequence by group follows `names`. Changes are from the first group."""

    names: tuple[str, ...]
    trials: tuple[tuple[str, ...], ...]
    strides: tuple[int, ...]
    simulated: bool
    rows: Sequence[Row]
    curves: Sequence[Curves]
    synergies: Mapping[Side, Sequence[Synergies]]
    notes: Sequence[Note]

    def finding(self, group: int) -> str:
        """Describe a group's change in a fixed list of main measures, over both legs."""
        changes = [
            (row.measure, change)
            for column in _HEADLINE
            for row in self.rows
            if row.measure.column == column and (change := row.change(group, BOTH))
        ]
        opening = f"From {self.names[0]} to {self.names[group]}"
        if not changes:
            return f"{opening}, no main measure is available for the same legs in both."
        tested = [(m, change) for m, change in changes if math.isfinite(change.half_width)]
        if not tested:
            quoted = listed(_clause(*pair) for pair in changes[:_QUOTED])
            return f"{opening}, {quoted}. The strides are too few to tell a change from chance."
        clear = [(m, change) for m, change in tested if change.low > 0 or change.high < 0]
        if not clear:
            labels = listed([_label(measure) for measure, _ in tested])
            return f"{opening}, there is no clear change in {labels}."
        more = listed(_clause(m, change, interval=False) for m, change in clear[1:_QUOTED])
        return f"{opening}, {_clause(*clear[0])}." + f" {capitalised(more)}." * bool(more)

    def table(self) -> pd.DataFrame:
        """Return a row per compared set, measure and side, in the measure's stored unit."""
        records = []
        for group in range(1, len(self.names)):
            for row in self.rows:
                for side in (*SIDES, BOTH):
                    if not (change := row.change(group, side)):
                        continue
                    record: dict[str, object] = {
                        "reference": self.names[0],
                        "compared": self.names[group],
                        "measure": row.measure.column,
                        "label": row.measure.label,
                        "unit": row.measure.unit,
                        "side": side,
                    }
                    for prefix, index in (("reference", 0), ("compared", group)):
                        mean = row.means[index][side]
                        record[f"{prefix}_mean"] = mean.value
                        record[f"{prefix}_n"] = mean.n
                        record[f"{prefix}_trials"] = mean.trials
                    record |= {"change": change.value, "ci_low": change.low, "ci_high": change.high}
                    records.append(record | {"simulated": self.simulated})
        return pd.DataFrame(records)


def compare(groups: Sequence[Group], measures: Mapping[str, Measure]) -> Comparison:
    """Compare every later group with the first. Raises `NotAvailable`."""
    _check(groups)
    rows = measure_rows([[member.tables for member in g.members] for g in groups], measures)
    exponents, declined = divergence_rows(groups)
    synergies = compare_synergies(groups)
    return Comparison(
        names=tuple(group.name for group in groups),
        trials=tuple(group.passes.names for group in groups),
        strides=tuple(int((~group.passes.strides["excluded"]).sum()) for group in groups),
        simulated=any(gait.trial.simulated for group in groups for gait in group.passes.gaits),
        rows=[*rows, *exponents, *synergies.rows],
        curves=[*overlaid_curves(groups), *synergies.curves],
        synergies=synergies.legs,
        notes=[*cautions(groups), *declined, *synergies.notes],
    )


def change_text(change: Estimate, measure: Measure) -> str:
    """Return "+1.2 (0.4 to 2.0)", or the change alone where it has no interval."""
    measure = precise(measure, change)
    number = measure.number(change.value)
    signed = f"+{number}" if change.value > 0 and float(number) else number
    if not math.isfinite(change.half_width):
        return signed
    return f"{signed} ({measure.number(change.low)} to {measure.number(change.high)})"


def method() -> str:
    return (
        "A set's value is the mean of its trials' means, without excluded strides. With "
        f"{MIN_TRIALS} trials or more, its error comes from the spread of those means, which holds "
        "whatever the dependence within a trial. With one trial it comes from the series "
        "of strides, taken as a first-order autoregressive process; that needs "
        f"{MIN_VALUES} strides, and does not cover variation between trials. Changes have Welch's "
        "95% interval, with no correction for the number of measures. Times in the cycle are "
        "averaged and subtracted round the circle. Divergence exponents are computed over equally "
        "many strides of the same marker. Synergies are factorised for each set from the muscles "
        "that all share, at the median of the sets' numbers, and matched by their weights; timing "
        f"is compared where the weights' cosine is at least {LEAST_SIMILARITY:g}, and its "
        "intervals take the weights as known."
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


def _label(measure: Measure) -> str:
    return uncapitalised(measure.label)


def _clause(measure: Measure, change: Estimate, *, interval: bool = True) -> str:
    measure = precise(measure, change)
    if not float(measure.number(change.value)):
        return f"{_label(measure)} stayed the same"
    if measure.display_unit == "%":
        measure = replace(measure, shown_unit="percentage points")
    way, sign = ("rose", 1) if change.value > 0 else ("fell", -1)
    text = f"{_label(measure)} {way} by {measure.text(abs(change.value))}"
    if not (interval and math.isfinite(change.half_width)):
        return text
    low, high = sorted((sign * change.low, sign * change.high))
    return f"{text} (95% CI {measure.number(low)} to {measure.number(high)})"
