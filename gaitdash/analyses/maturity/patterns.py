"""Whether a stride is compared with adults' walking or with their running."""

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.maturity.norms import Norms
from gaitdash.analyses.maturity.reference import Reference, load_reference
from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.analyses.maturity.strides import Strides

SLOWEST_RUN_FROUDE = 0.25


def asked_or_nearer(strides: Strides, reference: Reference | None = None) -> pd.Series:
    """Return each stride's instructed gait pattern, else that of the nearer reference.

    Flight takes no part in the choice, since a toddler's run has none. A reference with only
    one pattern leaves the choice to the built-in adults. A stride without features gets "".
    """
    patterns = strides.rows["instructed"].copy()
    if not (open_ := (patterns == "").to_numpy()).any():
        return patterns
    both = (
        reference if reference and len(reference.patterns) > 1 else load_reference(None)
    ).patterns
    features = [
        name
        for name in both["walking"].features
        if name in both["running"].features
        and name not in ("flight_pct", "double_support_pct", *SYNERGY_COLUMNS)
    ]
    walking, running = (
        np.nansum(Norms.of(both[pattern], features).z_scores_of(strides.only(open_)) ** 2, axis=1)
        for pattern in PATTERNS
    )
    patterns[open_] = np.select([walking < running, running < walking], list(PATTERNS), "")
    return patterns


def of_patient(strides: Strides, likely: pd.Series) -> pd.Series:
    """Take for walking what only resembles running, as a bent knee makes a stride do.

    Unless they were asked to, people do not run with one leg, or at a walker's usual speed.
    """
    rows = strides.rows
    trial = [rows["session_key"], rows["trial"]]
    leg_runs = (likely != "walking").groupby([*trial, rows["side"]]).transform("any")
    slow = strides.matrix(["froude"])[:, 0] < SLOWEST_RUN_FROUDE
    walks = ~leg_runs.groupby(trial).transform("all") | slow
    return likely.mask((rows["instructed"] == "") & (likely == "running") & walks, "walking")
