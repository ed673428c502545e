"""Runs and caches a comparison of trials from one session or several."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gaitdash.analyses.base import Result
from gaitdash.analyses.compare import USES, Comparison, Group, Member, compare
from gaitdash.errors import NotAvailable
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import cached
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.tables import trial_tables

_SECTIONS = ("events", *USES, "synergies")


@dataclass(frozen=True)
class Selection:
    """Some trials of one session, under the name that the comparison shows."""

    name: str
    run: SessionRun
    trials: tuple[str, ...]


def comparison(
    selections: Sequence[Selection], report: Callable[[str, float], object] = lambda *_: None
) -> Comparison:
    """Compare each later selection with the first. `report` hears of any work before it is done."""
    cache = selections[0].run.cache
    key = key_of(
        "comparison",
        [
            (
                (chosen.name, chosen.run.spec.participant, chosen.run.spec.identity),
                [chosen.run.key(trial, name) for trial in chosen.trials for name in USES],
                chosen.run.settings["synergies"],
            )
            for chosen in selections
        ],
    )
    groups = []
    if key not in cache:
        for done, chosen in enumerate(selections):
            report(f"Analysing {chosen.name}", done / (len(selections) + 1))
            groups.append(_group(chosen))
        report("Comparing", len(selections) / (len(selections) + 1))
    return cached(
        cache,
        key,
        "The comparison",
        lambda: compare(groups or list(map(_group, selections)), registry.measures()),
    )


def _group(chosen: Selection) -> Group:
    owners = [part for part in chosen.run.apart() if part.trials.keys() & set(chosen.trials)]
    if len(owners) > 1:
        raise NotAvailable(
            f"The trials of {chosen.name} seem to be different people, so they form no set. "
            "Choose one person's trials, or split the session on the Files page."
        )
    run, members = next(iter(owners), chosen.run), []
    for trial in chosen.trials:
        gait = run.gait(trial)
        results = {n: r for n, r in run.results(trial, USES).items() if isinstance(r, Result)}
        members.append(Member(gait, results, trial_tables(gait, results.values())))
    settings = {section: run.settings[section] for section in _SECTIONS}
    return Group(chosen.name, run.spec.participant, run.spec.identity, members, settings)
