"""One session's, condition's or trial's part of a maturity result."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from gaitdash.analyses.maturity import placed_wording, remarks, session_wording, tables, wording
from gaitdash.analyses.maturity.analysis import MaturityResult
from gaitdash.analyses.maturity.legs import leg_table
from gaitdash.errors import NotAvailable


def of_session(result: MaturityResult, session_key: str) -> MaturityResult:
    """Return a study's result with the finding, key numbers and notes of one of its sessions.

    Everybody stays on the map. A result without a study's own map is returned as it is.
    """
    own = result.strides[result.strides["session_key"] == session_key]
    if own.empty:
        raise NotAvailable(
            "This session is not on the study's map. That needs an included stride of forward "
            "walking or running, with the features that the study's other sessions have.",
            ("events", "channels"),
        )
    if not result.study:
        return result
    sessions = result.tables["maturity_sessions"]
    finding, numbers = session_wording.in_study(own, sessions, result.study)
    notes = result.notes
    with suppress(NotAvailable):
        notes = of_trials(replace(result, strides=own), own["trial"].unique()).notes
    return replace(result, finding=finding, key_numbers=numbers, notes=notes)


def of_trials(result: MaturityResult, trials: Iterable[str]) -> MaturityResult:
    """Return one session's result with the strides, finding and notes of only these trials.

    The strides keep the deviations that the whole session gave them, which are the exported ones.
    """
    names = list(trials)
    strides = result.strides[result.strides["trial"].isin(names)]
    patterns = set(strides.dropna(subset="deviation")["compared_with"])
    if not patterns:
        raise NotAvailable(
            "None of these strides could be compared with adults. That needs an included stride of "
            "forward walking or running, with the markers that the session's other trials have.",
            ("events", "channels"),
        )
    comparisons = {name: own for name, own in result.comparisons.items() if name in patterns}
    exported = result.tables["maturity"]
    rows = exported[exported["trial"].isin(names)]
    rows = rows[rows["session_key"].isin(strides["session_key"])]
    of_session, of_these = remarks.not_on_map(exported), remarks.not_on_map(rows)
    of_session += remarks.mixed_markers(result.strides, ())
    of_these += remarks.mixed_markers(strides, [own.reference for own in comparisons.values()])
    for pattern, found in result.comparisons.items():
        of_session += found.notes
        if pattern in patterns:
            own = strides[strides.index.isin(found.rows.index)]
            of_these += remarks.against(own, pattern, found.reference, found.source)
            of_these += found.coverage_notes
        else:
            of_session += wording.not_compared(found, pattern)
    pools = tables.pool_table(strides)
    finding, numbers = wording.of_patient(strides, comparisons)
    if frozen := result.frozen:
        finding, numbers = placed_wording.with_place((finding, numbers), strides, frozen)
        of_session += placed_wording.notes(result.strides, frozen)
        of_these += placed_wording.notes(strides, frozen)
    others = (note for note in result.notes if note not in of_session)
    return replace(
        result,
        finding=finding,
        key_numbers=numbers,
        tables={
            "maturity": rows,
            "maturity_pools": pools,
            "maturity_legs": leg_table(strides, comparisons),
            "maturity_features": tables.driver_table(strides, comparisons),
            "maturity_left_out": result.tables["maturity_left_out"],
        },
        notes=tuple(dict.fromkeys([*of_these, *others])),
        strides=strides,
        comparisons=comparisons,
        maps=result.maps
        if result.study or frozen
        else {name: result.maps[name] for name in comparisons},
    )
