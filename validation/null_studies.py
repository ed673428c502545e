"""Studies drawn at random, with or without a difference between two halves of the people."""

from dataclasses import replace

import numpy as np

from benchmarks.maturity import record
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features import FEATURES

_SCALES = np.array([(feature.period or 200) / 200 for feature in FEATURES.values()])
_FACTOR_SDS = 0.7 ** np.arange(6)


def drawn_study(
    seed: int, people: int, strides: int, *, apart_sd: float = 0, labelled: bool = False
) -> list[TrialRecord]:
    """Return one walk of each person. People differ along six factors, and more than strides do.

    Every second person is moved by `apart_sd` of the first factor's SD, in a direction of its
    own, and if `labelled` is a child. Everybody else is an adult.
    """
    rng = np.random.default_rng(seed)
    factors = rng.normal(size=(len(_FACTOR_SDS) + 1, len(FEATURES)))
    records = []
    for person in range(people):
        own = np.append(rng.normal(0, _FACTOR_SDS), apart_sd * (person % 2)) @ factors
        values = own + rng.normal(0, 0.5, len(own)) + rng.normal(0, 0.6, (strides, len(own)))
        age_years = 5 if labelled and person % 2 else 30
        records.append(record(f"P{person:03}", "walking", _SCALES * values, age_years))
    return records


def regrouped(records: list[TrialRecord], seed: int, people: int) -> list[TrialRecord]:
    """Return the trials of some of the people, half of whom are called the adults by lot."""
    names = np.random.default_rng(seed).permutation(sorted({r.participant for r in records}))
    groups = {name: ("adult", "other")[k % 2] for k, name in enumerate(names[:people])}
    return [
        replace(own, covariates={"group": groups[own.participant]})
        for own in records
        if own.participant in groups
    ]
