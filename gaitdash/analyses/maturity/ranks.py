"""Whether distance to adults can put a study's sessions in order."""

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.reference import MIN_ADULTS
from gaitdash.analyses.maturity.sorting import ALPHA

ALL_ADULTS = "there are only adults"
NO_ADULTS = "there are no adults to compare with"
FEW_ADULTS = "there are too few adults to show how much adults differ"
SCATTERED = "the adults lie all round the map's centre, where distance means little"
NO_FURTHER = "the others' distances are not clearly larger than those among adults"

_SCATTERED = 0.7
"""Adults this far from one another share hardly any direction: at 1 they share none."""


def why_unranked(strides: pd.DataFrame) -> dict[str, str]:
    """Return the reason for each gait pattern, which is empty where its sessions are ranked."""
    patterns = strides[strides["compared_with"] != ""].groupby("compared_with")
    return {str(pattern): _reason(own) for pattern, own in patterns}


def _reason(strides: pd.DataFrame) -> str:
    columns = [*COMPONENTS, "distance_to_adult"]
    sessions = strides.groupby(["adult", "participant", "session_key"])[columns].mean()
    is_adult = sessions.index.get_level_values("adult").to_numpy(dtype=bool)
    adults, others = sessions[is_adult].groupby("participant").mean(), sessions[~is_adult]
    if others.empty:
        return ALL_ADULTS
    if adults.empty or others["distance_to_adult"].isna().all():
        return NO_ADULTS
    if len(adults) == 1:
        return FEW_ADULTS
    among = adults["distance_to_adult"]
    if among.mean() > _SCATTERED:
        return SCATTERED
    further = others["distance_to_adult"].max() > among.max()
    scores = list(COMPONENTS)
    if further and _further_p(adults[scores], others[scores]) <= ALPHA:
        return ""
    return FEW_ADULTS if further and len(adults) < MIN_ADULTS else NO_FURTHER


def _further_p(adults: pd.DataFrame, others: pd.DataFrame) -> float:
    """Test the others' squared distance from the adults' centre against the adults' variance.

    It is an F test on people, with Satterthwaite's count of the dimensions that they fill.
    """
    squares = ((others - adults.mean()) ** 2).sum(axis=1).groupby("participant").mean()
    expected = adults.var().sum() * (1 + 1 / len(adults))
    everyone = pd.concat([adults, others.groupby("participant").mean()])
    variances = np.linalg.eigvalsh(everyone.cov())
    dimensions = variances.sum() ** 2 / (variances**2).sum()
    freedom = dimensions * len(squares), dimensions * (len(adults) - 1)
    return float(scipy.special.fdtrc(*freedom, squares.mean() / max(expected, 1e-12)))
