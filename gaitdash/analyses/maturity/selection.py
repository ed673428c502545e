"""Which features and strides make a complete matrix. Nothing is ever filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.features import CATALOGUE, FEATURES
from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.maturity.components import varies
from gaitdash.analyses.maturity.settings import MaturitySettings
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.errors import NotAvailable

MIN_FEATURES = 10
CONSTANT = "The same in every stride."


@dataclass(frozen=True, eq=False)
class Selection:
    """`strides` all have every one of `features`. `left_out` gives each other feature's reason."""

    strides: Strides
    features: tuple[str, ...]
    left_out: Mapping[str, str]

    def without(self, features: Sequence[str], reason: str) -> "Selection":
        kept = tuple(name for name in self.features if name not in features)
        gone = {name: reason for name in self.features if name in features}
        return Selection(self.strides, kept, {**self.left_out, **gone})

    def with_gaps(self, wanted: Sequence[str]) -> "Selection":
        """Take back each feature that any of the strides has. Those may then be missing in some."""
        known = np.isfinite(self.strides.matrix(wanted)).any(axis=0)
        features = tuple(np.array(wanted)[known].tolist())
        left_out = {name: why for name, why in self.left_out.items() if name not in features}
        return Selection(self.strides, features, left_out)

    def varying(self) -> "Selection":
        steady = ~varies(self.strides.matrix(self.features), self.features)
        return self.without(np.array(self.features)[steady].tolist(), CONSTANT)

    def enough(self) -> "Selection":
        """Return itself, or raise if the features are too few to describe a gait."""
        if len(self.features) < MIN_FEATURES:
            raise NotAvailable(
                f"Maturity needs at least {MIN_FEATURES} features that can be compared, and these "
                f"strides have {len(self.features)}. It needs markers on the pelvis and legs, or "
                "force under both feet.",
                ("files", "channels"),
            )
        return self


def candidates(settings: MaturitySettings) -> list[str]:
    return [feature.column for feature in CATALOGUE if feature.is_in(settings.features)]


def select(strides: Strides, features: Sequence[str], complete_pct: float) -> Selection:
    """Leave out the features with most gaps until enough strides have all the rest.

    Enough is `complete_pct` of all strides, and half of each session's in each condition. A
    stride with under half of the usual trial's features does not count: one poor trial, however
    long, would otherwise cost everybody theirs.
    """
    missing = np.isnan(strides.matrix(features))
    known = (~missing).sum(axis=1)
    trials = strides.rows.groupby(["session_key", "trial"]).ngroup().to_numpy()
    rich = known >= pd.Series(known).groupby(trials).median().median() / 2
    counted = missing[rich]
    groups = strides.rows[rich].groupby(["session_key", "condition"]).ngroup().to_numpy()
    kept = ~counted.all(axis=0)
    while True:
        complete = ~counted[:, kept].any(axis=1)
        poor = (np.bincount(groups, complete) < np.bincount(groups) / 2)[groups]
        if not poor.any() and 100 * complete.mean() >= complete_pct:
            break
        gaps = counted[poor if poor.any() else slice(None)].sum(axis=0) * kept
        kept &= gaps < gaps.max()
    left_out = {
        name: _reason(name, pd.Series(missing[:, k]), strides)
        for k, name in enumerate(features)
        if not kept[k]
    }
    chosen = tuple(name for name in features if name not in left_out)
    return Selection(strides.only(~missing[:, kept].any(axis=1)), chosen, left_out)


def _reason(name: str, missing: pd.Series, strides: Strides) -> str:
    if name in SYNERGY_COLUMNS and (missing.to_numpy() & (strides.rows["leg"] >= 0)).all():
        return "The muscles differ. Name the shared ones in the settings of the stride features."
    where = "every stride" if missing.all() else f"{missing.sum()} of {len(missing)} strides"
    return f"Missing in {where}. It needs {FEATURES[name].needs}."
