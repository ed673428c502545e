"""Gathers the timing of every trial's EMG, for the statistics of a study."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from gaitdash.analyses.base import Result, TrialRecord
from gaitdash.analyses.group_synergies import GroupSynergies
from gaitdash.analyses.group_synergies.members import filters_of, members_of
from gaitdash.analyses.group_synergies.timing import RecordedLeg, muscle_timing
from gaitdash.analyses.statistics.emg import MUSCLES, SYNERGIES, Emg
from gaitdash.analyses.synergies import pool_cycles
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.digest import Digest
from gaitdash.pipeline.outcome import attempt
from gaitdash.pipeline.session import SessionRun

Trials = Sequence[tuple[SessionRun, Digest, TrialRecord]]


def gather(trials: Trials, group: Result | GaitdashError) -> Emg:
    """`group` is the outcome of the group synergies."""
    records = [record for *_, record in trials]
    timings = {MUSCLES: muscle_timing(records, list(_legs(trials)))}
    if isinstance(group, GroupSynergies):
        return Emg({SYNERGIES: group.timing, **timings})
    return Emg(timings, why_no_synergies(group, (own for _, own, _ in trials if own.has_emg)))


def why_no_synergies(refusal: object, trials: Iterable[Digest]) -> str:
    """Add the trials' commonest reason to the refusal of the group synergies."""
    skipped = Counter(found.skipped.get("synergies") for found in trials)
    reason = next((text for text, _ in skipped.most_common() if text), "")
    return f"{refusal} Most trials say: {reason}" if reason else str(refusal)


def _legs(trials: Trials) -> Iterator[RecordedLeg]:
    """A single muscle needs no factorisation, so a trial too small for synergies counts too.

    Noise has a width and a centre like anything else, so a leg without bursts does not.
    """
    members = members_of([record for *_, record in trials])
    yield from (RecordedLeg(member.record, member.cycles, member.filters) for member in members)
    done = {(m.record.session_key, trial) for m in members for trial in m.result.pool_trials}
    for run, found, record in trials:
        if found.has_emg and (record.session_key, record.trial) not in done:
            settings = run.settings["synergies"]
            pool = attempt(record.trial, partial(pool_cycles, [run.gait(record.trial)], settings))
            if not isinstance(pool, GaitdashError):
                filters = filters_of(record, pool.recipe, settings)
                bursting = [leg for leg in pool.legs.values() if leg.has_bursts]
                yield from (RecordedLeg(record, leg, filters) for leg in bursting)
