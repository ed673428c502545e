"""The finding and key numbers of a study's map."""

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.maturity.sorting import MIN_PEOPLE, Sorting
from gaitdash.analyses.maturity.study import StudyMap
from gaitdash.analyses.maturity.tables import DISTANCE
from gaitdash.analyses.maturity.wording import Words, count_of
from gaitdash.wording import counted, listed

_MOST_NAMED = 4
_ONLY = {
    ("gait",): "mainly part walking from running",
    ("speed",): "only sort speeds",
    ("set-up",): "only sort labs, marker sets or surfaces",
    ("speed", "set-up"): "only sort speeds, and labs, marker sets or surfaces",
}


def of_study(strides: pd.DataFrame, sessions: pd.DataFrame, found: StudyMap) -> Words:
    people = strides["participant"].nunique()
    whose = f"The {count_of(strides)} of {counted(people, 'participant')}"
    shares = found.components.variance_pct
    fit = DISTANCE.text(found.tree.cophenetic_correlation)
    chosen = "as asked" if found.asked else "by the best index"
    if not found.asked and not found.sorting.distinct:
        chosen = "no distinct groups found"
    numbers = (
        KeyNumber("Clusters", str(found.clusters), chosen),
        KeyNumber(
            "Variance on the map", f"{shares.sum():.0f}%", " + ".join(f"{s:.0f}" for s in shares)
        ),
        KeyNumber("Fit of the tree", fit, "cophenetic correlation"),
        KeyNumber(
            "Features", str(len(found.components.features)), f"{len(found.left_out)} left out"
        ),
    )
    finding = f"{whose} {_clusters(found, people)}. {_distances(sessions, found)}"
    if found.clusters > 1:
        finding += f" The clusters are {listed((f'“{n}”' for n in found.names), _MOST_NAMED)}."
    return finding, numbers


def doubt_on_clusters(sorting: Sorting) -> str:
    """Complete "the clusters ..." where they are no guide to maturity; else return ""."""
    if not sorting.distinct:
        return "only sort people" if sorting.by_person else "may be slices of a single cloud"
    if sorting.mixes_gaits and "age" not in sorting.follows:
        return "do not keep walking and running apart"
    return _ONLY.get(sorting.follows, "")


def _clusters(found: StudyMap, people: int) -> str:
    sorting = found.sorting
    if found.clusters == 1:
        if found.asked:
            return "are kept as one cluster, as asked"
        if people < MIN_PEOPLE:
            return "count as one cluster: so few people cannot show groups"
        return "count as one cluster: no distinct groups were found"
    cut = f"fall into {found.clusters} clusters{' as asked' * found.asked}"
    if not sorting.distinct:
        return f"{cut}, but these {doubt_on_clusters(sorting)}"
    if sorting.mixes_gaits:
        return f"{cut}, which do not keep walking and running apart"
    if not sorting.follows:
        return f"{cut}, with no clear link to any known age, group, speed or marker set"
    names = ("recording set-up" if name == "set-up" else name for name in sorting.follows)
    return f"{cut}, which {_ONLY.get(sorting.follows, f'follow {listed(names)}')}"


def _distances(sessions: pd.DataFrame, found: StudyMap) -> str:
    if not found.ranked:
        return not_ranked(found)
    spans = []
    for pattern in found.ranked:
        own = sessions[sessions["compared_with"] == pattern]
        adults, others = (own.loc[own["adult"] == a, DISTANCE.column] for a in (True, False))
        ends = dict.fromkeys(map(DISTANCE.text, (others.min(), others.max())))
        among = DISTANCE.text(adults.mean())
        spans.append(f"{' to '.join(ends)} in {pattern} ({among} among adults)")
    return f"The other sessions' distance to adults is {' and '.join(spans)}."


def not_ranked(found: StudyMap) -> str:
    """Say where nobody is ranked and why; empty if everybody is."""
    reasons = {pattern: reason for pattern, reason in found.unranked.items() if reason}
    if not found.ranked and len(set(reasons.values())) == 1:
        return f"Nobody is ranked, since {next(iter(reasons.values()))}."
    parts = [f"in {pattern}, since {reason}" for pattern, reason in reasons.items()]
    return f"Nobody is ranked {', or '.join(parts)}." if parts else ""
