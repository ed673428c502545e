"""A participant's visits, each with the condition that repeats the open one, and its means.

The URL's `group` names an analysis, and `measure` one of its columns.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from gaitdash.analyses.compare.cautions import set_up_cautions, speed_cautions
from gaitdash.analyses.compare.matching import matching_condition
from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.visit_means import SideMean, VisitMeans, measures_by_analysis, visit_means
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.wording import listed
from layouts.compare_sets import open_condition, own_visits
from layouts.view import View
from layouts.visit_dates import Visit

_MOST_NAMED = 4
_SYNERGIES = (
    "Each visit has synergies of its own, so one number may stand for other muscles at another "
    "visit. Side by side matches them by their weights."
)


@dataclass(frozen=True)
class Entry:
    """One visit. Without a matching `condition` it has no means, and `reason` says why."""

    visit: Visit
    view: View
    is_open: bool
    condition: Condition | None = None
    found: VisitMeans | None = None
    reason: str = ""

    @property
    def name(self) -> str:
        return self.visit.label

    def sides(self, measure: Measure | None) -> Mapping[str, SideMean]:
        return self.found.means.get(measure.column, {}) if self.found and measure else {}


@dataclass(frozen=True)
class Series:
    """`measures` are those of the analysis that can be chosen. With none, `measure` is None."""

    model: Condition
    analysis: str
    measures: Sequence[Measure]
    measure: Measure | None
    entries: Sequence[Entry]

    @property
    def drawn(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.sides(self.measure)]

    @property
    def of_synergies(self) -> bool:
        column = self.measure.column if self.measure else ""
        return column.startswith("synergy_") or column in SYNERGY_COLUMNS

    def cautions(self) -> list[Note]:
        """Say what else differs between the visits that are drawn, each cause once."""
        drawn = [(e, e.condition, e.found) for e in self.drawn if e.condition and e.found]
        if len(drawn) < 2:
            return []
        names = {
            own.entered: e.view.run.trials[own.trials[0]].condition
            for e, own, _ in drawn
            if own.entered
        }
        texts = [_SYNERGIES] * self.of_synergies
        if len(names) > 1:
            texts.append(f"The conditions differ ({listed(names.values(), _MOST_NAMED)}).")
        if self.measure and self.measure.column != "speed_m_s":
            texts += speed_cautions([own.speed_m_s for _, own, _ in drawn], "visit")
        texts += set_up_cautions(
            [(entry.name, set_up) for entry, _, found in drawn for set_up in found.set_ups],
            [{s: e.view.run.settings[s] for s in ("events", self.analysis)} for e, _, _ in drawn],
        )
        return [Note(text, "warning") for text in texts]

    def table(self) -> pd.DataFrame:
        """Return a row per visit and side, in the measure's stored unit."""
        return pd.DataFrame(
            {
                "participant": entry.visit.session.participant,
                "session": entry.visit.session.name,
                "date": entry.visit.moment.date().isoformat() if entry.visit.dated else "",
                "condition": entry.condition.name,
                "speed_m_s": entry.condition.speed_m_s,
                "side": side,
                "measure": self.measure.column,
                "unit": self.measure.unit,
                **asdict(mean),
                "simulated": entry.found.simulated,
            }
            for entry in self.drawn
            if entry.condition and entry.found and self.measure
            for side, mean in entry.sides(self.measure).items()
        )


def visit_series(view: View) -> Series:
    """Compute the one analysis that the measure needs, for one condition of each visit."""
    if (model := open_condition(view)) is None:
        raise NotAvailable("No trial of this visit has steps that count. Open another visit.")
    groups, column = measures_by_analysis(), view.option("measure")
    owner = next((name for name, own in groups.items() if column in own), next(iter(groups)))
    analysis, visits = view.option("group", owner, groups), own_visits(view)
    entries = [
        _entry(view, visit, model, analysis, done / len(visits))
        for done, visit in enumerate(visits)
    ]
    counts = {m: sum(bool(e.sides(m)) for e in entries) for m in groups[analysis].values()}
    measures = [m for m, count in counts.items() if count or m.column == column]
    measure = groups[analysis].get(column) or max(measures, key=counts.__getitem__, default=None)
    return Series(model, analysis, measures, measure, entries)


def _entry(view: View, visit: Visit, model: Condition, analysis: str, share: float) -> Entry:
    is_open = visit.session.id == view.session.id
    own = view if is_open else view.other(visit.session.id)

    def prepare(trials: ConditionRun) -> None:
        for trial in trials.trials:
            view.wait_for(False, f"Analysing {trial} of {visit.session.name}", share)
            own.run.results(trial, [analysis])

    try:
        if not is_open and any(condition.person for condition in own.conditions):
            return Entry(visit, own, is_open, reason="It seems to hold several people.")
        if (condition := model if is_open else matching_condition(model, own.conditions)) is None:
            lacks = "condition of the same name or gait" if own.conditions else "steps that count"
            return Entry(visit, own, is_open, reason=f"It has no {lacks}.")
        found = visit_means(own.run, condition, analysis, prepare)
    except GaitdashError as error:
        return Entry(visit, own, is_open, reason=str(error))
    return Entry(visit, own, is_open, condition, found, found.reason)
