"""Names for a study's clusters, from what is known of their members."""

from collections import Counter
from collections.abc import Callable
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd

from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.analyses.maturity.sorting import BOUT, Sorting
from gaitdash.wording import capitalised, listed

_STRAYS = 0.1
"""The share of a cluster that each part of its name may pass over, as in Bach (2023)."""
_SIZEABLE = 0.25
"""A few adults among many children are still named, where this share of all adults lies."""
_MOST_LISTED, _LONGEST_LABEL = 2, 24
_SET_UP = ("markers {}", "{}", "lab {}")

Describe = Callable[[pd.DataFrame, pd.DataFrame], str]


def cluster_names(strides: pd.DataFrame, sorting: Sorting, adult_age_years: float) -> list[str]:
    """Return a different name for each cluster, in the order of their numbers.

    `strides` are as for `sorting_of`. A name gives the gait and whose strides these are. Set-up,
    group, speed and condition are added where the clusters follow them and gait and age do not
    tell the clusters apart.
    """
    strides = strides.assign(
        weight=1 / strides.groupby(BOUT)["stride"].transform("size"),
        child=strides["age_years"] < adult_age_years,
    )
    clusters = [own for _, own in strides.groupby("cluster")]
    parts = [[_gait(own, strides), _who(own, strides)] for own in clusters]
    extras: dict[str, Describe] = {
        "set-up": _set_up,
        "group": _group,
        "speed": _speed,
        "condition": _condition,
    }
    for label, describe in extras.items():
        if label in sorting.follows:
            by_age = label != "set-up" and not {"age", "group"}.isdisjoint(sorting.follows)
            keys = [(own[0], own[1] * by_age, *own[2:]) for own in parts]
            texts = [describe(members, strides) for members in clusters]
            for own, key, text in zip(parts, keys, texts, strict=True):
                differ = len({t for k, t in zip(keys, texts, strict=True) if k == key}) > 1
                if differ and text not in own[1]:
                    own.append(text)
    names = [capitalised(", ".join(filter(None, own))) or "Strides" for own in parts]
    counts = Counter(names)
    letters = {name: iter(ascii_lowercase) for name in counts}
    return [f"{name} ({next(letters[name])})" if counts[name] > 1 else name for name in names]


def _levels(own: pd.DataFrame, every: pd.DataFrame, column: str) -> list[Any]:
    """Return the values of a column that a name has to mention.

    They are counted both by stride and by bout, so that no long trial hides a short one.
    """
    weights = own.groupby(column)["weight"].sum()
    shares = (weights / weights.sum()).clip(lower=own.groupby(column).size() / len(own))
    held = weights / every.groupby(column)["weight"].sum().reindex(weights.index)
    strays = shares.mask(held >= _SIZEABLE, 1.0).sort_values().cumsum() <= _STRAYS
    return sorted(strays.index[~strays])


def _ages(own: pd.DataFrame) -> str:
    """Give the completed years of all but the strays, if those are known to be children."""
    known = own[own["child"]]
    if (spare := _STRAYS - (~own["child"]).mean()) < 0:
        return ""
    tails = [spare / 2, 1 - spare / 2]
    ends = [
        np.quantile(known["age_years"], tails, method="inverted_cdf", weights=weights)
        for weights in (None, known["weight"].to_numpy())
    ]
    low, high = int(np.min(ends)), int(np.max(ends))
    return f"ages {low}–{high}" if low < high else f"age {low}" if low else "age under 1"


def _gait(own: pd.DataFrame, every: pd.DataFrame) -> str:
    gaits = _levels(own, every, "gait")
    return "" if "" in gaits else listed(pattern for pattern in PATTERNS if pattern in gaits)


def _who(own: pd.DataFrame, every: pd.DataFrame) -> str:
    if every["adult"].all():
        return ""
    levels, others = _levels(own, every, "adult"), own[~own["adult"]]
    if False not in levels:
        return "adults"
    who = _ages(others) or _group(others, every) or "others" * bool(every["adult"].any())
    return f"{who} and adults" if True in levels else who


def _labels(own: pd.DataFrame, every: pd.DataFrame, column: str) -> str:
    labels = [str(label) for label in _levels(own, every, column)]
    fit = len(labels) <= _MOST_LISTED and all(0 < len(text) <= _LONGEST_LABEL for text in labels)
    return listed(labels) if fit else ""


def _group(own: pd.DataFrame, every: pd.DataFrame) -> str:
    """A group of one may bear that person's name, which a frozen study must not hold."""
    shared = every.groupby("group")["participant"].transform("nunique") > 1
    groups = _labels(own.assign(group=own["group"].where(shared, "")),
                     every.assign(group=every["group"].where(shared, "")), "group")  # fmt: skip
    return groups and f"group {groups}"


def _speed(own: pd.DataFrame, _every: pd.DataFrame) -> str:
    known = own["speed_m_s"].notna().mean() >= 1 - _STRAYS
    return f"mean {own['speed_m_s'].mean():.1f} m/s" * bool(known)


def _condition(own: pd.DataFrame, every: pd.DataFrame) -> str:
    return _labels(own, every, "condition")


def _set_up(own: pd.DataFrame, every: pd.DataFrame) -> str:
    """Name the first of marker set, surface and lab in which these differ from the rest."""
    for k, style in enumerate(_SET_UP):
        parts = every["set_up"].str.split("|", n=2).str[k].replace("unknown", "")
        known = every.assign(part=parts)
        labels = _labels(known.loc[own.index], known, "part")
        if labels and len(_levels(known.loc[own.index], known, "part")) < parts.nunique():
            return style.format(labels)
    return ""
