"""The strides of a comparison, gathered from its trials."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord, value_or_nan
from gaitdash.analyses.features import FEATURES, FeaturesResult
from gaitdash.analyses.features.analysis import LegWeights
from gaitdash.analyses.features.catalogue import N_SYNERGIES, SYNERGY_COLUMNS
from gaitdash.analyses.instructed import instructed
from gaitdash.analyses.maturity.settings import MaturitySettings
from gaitdash.analyses.synergies import common_template, match_weights
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray

_FROM_STRIDES = ("side", "stride", "start_s", "speed_m_s", "excluded")


@dataclass(frozen=True, eq=False)
class Strides:
    """`rows` describes each stride, and its index is the stride's position in `values`.

    `values` has the features of all strides that were gathered, so that no subset copies them.

    The column `leg` of `rows` is the stride's place in `legs`, or -1 without synergies.
    `lacking` names the trials that have no features.
    """

    rows: pd.DataFrame
    values: Mapping[str, FloatArray]
    legs: tuple[LegWeights, ...] = ()
    lacking: tuple[str, ...] = ()

    def only(self, chosen: BoolArray | pd.Series | pd.Index) -> "Strides":
        return replace(self, rows=self.rows.loc[chosen])

    def matrix(self, features: Sequence[str]) -> FloatArray:
        positions = self.rows.index.to_numpy()
        matrix = np.empty((len(positions), len(features)), order="F")
        for column, name in enumerate(features):
            matrix[:, column] = self.values[name][positions]
        return matrix

    def own_legs(self) -> dict[int, LegWeights]:
        return {int(k): self.legs[k] for k in self.rows["leg"].unique() if k >= 0}

    def template(self) -> LegWeights | None:
        """Return the synergies common to these strides; None unless all share their muscles."""
        legs = sorted(self.own_legs().values(), key=lambda leg: leg.weights.tolist())
        if len({frozenset(leg.muscles) for leg in legs}) != 1:
            return None
        muscles = tuple(sorted(legs[0].muscles))
        return LegWeights(muscles, common_template([_weights(leg, muscles) for leg in legs]))

    def matched(self, template: LegWeights | None) -> "Strides":
        """Number the synergies as the template does. Those of other muscles become unknown."""
        own = self.matrix(SYNERGY_COLUMNS)
        ordered = np.full((len(self.values[SYNERGY_COLUMNS[0]]), len(SYNERGY_COLUMNS)), np.nan)
        for k, leg in self.own_legs().items():
            if template and set(leg.muscles) == set(template.muscles):
                order, _ = match_weights(_weights(leg, template.muscles), template.weights)
                rows = self.rows["leg"].to_numpy() == k
                ordered[self.rows.index[rows]] = own[rows][:, [*order, *order + N_SYNERGIES]]
        columns = dict(zip(SYNERGY_COLUMNS, ordered.T, strict=True))
        return replace(self, values={**self.values, **columns})


def gather(records: Sequence[TrialRecord], settings: MaturitySettings) -> Strides:
    """Collect every stride that has features, excluded ones too."""
    described, tables, lacking = [], [], []
    values = np.empty((sum(len(record.tables["strides"]) for record in records), len(FEATURES)))
    legs: list[LegWeights] = []
    places: list[int] = []
    for record in records:
        found = record.result("features")
        if not isinstance(found, FeaturesResult):
            lacking.append(record.trial)
            continue
        table = record.tables["strides"]
        place = {side: len(legs) + k for k, side in enumerate(found.synergies)}
        legs += found.synergies.values()
        values[len(places) : len(places) + len(table)] = found.values
        places += [place.get(side, -1) for side in table["side"].to_numpy()]
        described.append(_described(record) | {"uncalibrated": found.uncalibrated})
        tables.append([table[column].to_numpy(copy=True) for column in _FROM_STRIDES])
    if not tables:
        raise NotAvailable(
            "No trial has a whole stride of forward walking or running. Check the events.",
            ("events",),
        )
    trials = pd.DataFrame(described)
    trials["named_adult"] = trials["group"].str.casefold().str.removesuffix("s") == (
        settings.adult_group.strip().casefold().removesuffix("s") or None
    )
    of_age = trials["age_years"] >= settings.adult_age_years
    trials["adult"] = trials["named_adult"] if trials["named_adult"].any() else of_age
    rows = trials.loc[trials.index.repeat([len(part[0]) for part in tables])].reset_index(drop=True)
    columns = dict(zip(_FROM_STRIDES, map(np.concatenate, zip(*tables, strict=True)), strict=True))
    rows = rows.assign(**columns, leg=places).astype({"excluded": bool, "speed_m_s": float})
    if rows["excluded"].all():
        raise NotAvailable("Every stride is excluded. Include some again.", ("events",))
    features = dict(zip(FEATURES, values[: len(rows)].T, strict=True))
    return Strides(rows, features, tuple(legs), tuple(lacking))


def _described(record: TrialRecord) -> dict[str, object]:
    age_years = value_or_nan(record.body.age_years)
    return {
        "participant": record.participant,
        "session": record.session,
        "session_key": record.session_key,
        "trial": record.trial,
        "condition": record.condition,
        "pool": record.pool or record.condition,
        "instructed": instructed(record.condition),
        "group": str(record.covariates.get("group", "")).strip(),
        "age_years": age_years,
        "walking_age_months": _walking_age_months(record.covariates, age_years),
        "leg_length_m": value_or_nan(record.body.leg_length_m),
        "marker_set": record.marker_set,
        "surface": record.surface,
        "set_up": f"{record.marker_set}|{record.surface}|{record.covariates.get('lab', '')}",
        "simulated": record.simulated,
    }


def _walking_age_months(covariates: Mapping[str, str | float], age_years: float) -> float:
    given, onset = (
        value if isinstance(value := covariates.get(name), int | float) else np.nan
        for name in ("walking_age_months", "first_steps_months")
    )
    return float(12 * age_years - onset if np.isnan(given) else given)


def _weights(leg: LegWeights, muscles: Sequence[str]) -> FloatArray:
    return leg.weights[[leg.muscles.index(name) for name in muscles]]
