"""The gait model's curves and scores, as far as the sets define them alike."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gaitdash.analyses.compare.groups import Group, Row
from gaitdash.analyses.compare.measures import PROFILE, measure_rows
from gaitdash.analyses.gait_model import GaitModelResult, GaitModelSettings
from gaitdash.analyses.gait_model.analysis import pool
from gaitdash.analyses.gait_model.scores import GDI, GPS, GVS
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.norms.matching import bands_for
from gaitdash.errors import ReadError
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import VARIABLES
from gaitdash.recording.notes import Note
from gaitdash.wording import listed, uncapitalised

_SCORES = {measure.column: measure for measure in (GPS, GDI, *GVS.values())}
_UNLIKE = "The sets do not define it alike."


@dataclass(frozen=True, eq=False)
class Overlay:
    """Each group's included strides, with `trial` and `session_key`, and their curves by variable.

    `unlike` are the variables that the groups define differently.
    """

    strides: Sequence[pd.DataFrame]
    values: Sequence[Mapping[str, FloatArray]]
    unlike: Sequence[str]


@dataclass(frozen=True, eq=False)
class ComparedModels:
    """`bands` are the reference's, where they hold for every group but for its speed."""

    overlay: Overlay | None
    bands: Bands
    rows: Sequence[Row]
    notes: Sequence[Note]


def compare_models(groups: Sequence[Group]) -> ComparedModels:
    results = list(map(_pooled, groups))
    had = [own for own in results if own]
    defined = {
        name: dict.fromkeys(
            own.curves.definitions[name] for own in had if name in own.curves.values
        )
        for name in VARIABLES
    }
    unlike = {name: list(own) for name, own in defined.items() if len(own) > 1}
    bands = _shared_bands(groups, results, list(unlike))
    if not results[0] or len(had) < 2:
        lacking = listed(group.name for group, own in zip(groups, results, strict=True) if not own)
        text = f"The gait model is not compared, since it cannot run on {lacking}."
        return ComparedModels(None, bands, [], [Note(text)] * bool(had))
    kept = [~group.passes.strides["excluded"].to_numpy(bool) for group in groups]
    overlay = Overlay(
        [
            group.passes.strides[own].assign(session_key=group.session_key)
            for group, own in zip(groups, kept, strict=True)
        ],
        [
            {name: rows[own] for name, rows in result.curves.values.items()} if result else {}
            for result, own in zip(results, kept, strict=True)
        ],
        list(unlike),
    )
    rows, declined = _score_rows(groups)
    return ComparedModels(overlay, bands, rows, [*_cautions(groups, results, unlike), *declined])


def _pooled(group: Group) -> GaitModelResult | None:
    outcomes = (member.results.get("gait_model") for member in group.members)
    each = [own if isinstance(own, GaitModelResult) else None for own in outcomes]
    first = next(filter(None, each), None)
    return pool(group.passes, each, first.settings) if first and each[1:] else first


def _shared_bands(
    groups: Sequence[Group], results: Sequence[GaitModelResult | None], unlike: Sequence[str]
) -> Bands:
    each = [own.bands if own else _bands(group) for group, own in zip(groups, results, strict=True)]
    for group, bands in zip(groups, each, strict=True):
        if bands.reason:
            return Bands(reason=f"For {group.name}, {uncapitalised(bands.reason)}")
    if len({(own.name, group.passes.kind) for group, own in zip(groups, each, strict=True)}) > 1:
        return Bands(reason="The sets have different norms.")
    return replace(
        each[0],
        curves={name: band for name, band in each[0].curves.items() if name not in unlike},
        withheld={**each[0].withheld, **dict.fromkeys(unlike, _UNLIKE)},
    )


def _bands(group: Group) -> Bands:
    settings = group.settings.get("gait_model")
    try:
        own = settings.norms if isinstance(settings, GaitModelSettings) else None
        return bands_for(group.passes, own)
    except ReadError as error:
        return Bands(reason=str(error))


def _score_rows(groups: Sequence[Group]) -> tuple[list[Row], list[Note]]:
    """A score is a distance from a norm, so two norms give two measures. The GDI has its own."""
    norms = dict.fromkeys(
        f"{own.bands.name} ({member.gait.kind})"
        for group in groups
        for member in group.members
        if isinstance(own := member.results.get("gait_model"), GaitModelResult) and own.profile.gvs
    )
    columns = (GDI.column,) if len(norms) > 1 else tuple(_SCORES)
    tables = [[member.tables for member in group.members] for group in groups]
    text = f"Gait Profile Scores are not compared, since their norms differ: {listed(norms)}."
    rows = measure_rows(tables, _SCORES, {PROFILE: columns})
    shared = [row for row in rows if sum(map(bool, row.means)) > 1]
    return shared, [Note(text, "warning")] * (len(norms) > 1)


def _cautions(
    groups: Sequence[Group],
    results: Sequence[GaitModelResult | None],
    unlike: Mapping[str, Sequence[str]],
) -> Iterator[Note]:
    named = [(group.name, own) for group, own in zip(groups, results, strict=True) if own]
    stored = [name for name, own in named if own.settings.source == "stored"]
    if 0 < len(stored) < len(named):
        yield Note(
            f"The gait model's curves and scores are those stored in the files for {listed(stored)}"
            ", and otherwise from the markers. That alone can look like a change.",
            "warning",
        )
    for kinds in dict.fromkeys(map(tuple, unlike.values())):
        names = (name for name, own in unlike.items() if tuple(own) == kinds)
        labels = listed(uncapitalised(VARIABLES[name].label) for name in names)
        text = f"The sets define {labels} differently, by {' against '.join(kinds)}."
        yield Note(f"{text} That alone can look like a change.", "warning")
    for name, own in named:
        doubts = [note.text for note in own.notes if note.level != "info"]
        if doubts:
            yield Note(f"The gait model of {name}: {' '.join(doubts)}", "warning")
