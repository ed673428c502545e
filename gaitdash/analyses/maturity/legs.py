"""Each leg's verdict in each condition, and the features that lie beyond their limits."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from gaitdash.analyses.maturity.comparison import Comparison
from gaitdash.analyses.maturity.expectation import SINGLE, mean_of
from gaitdash.analyses.maturity.tables import POOL
from gaitdash.numerics import IntArray
from gaitdash.recording.events import OTHER_SIDE, Side

Verdict = Literal["within", "borderline", "outside", ""]

_COLUMNS = ("side", "n_strides", "n_within", "deviation", "adult_limit", "verdict", "beyond_limit")


@dataclass(frozen=True)
class Beyond:
    """A leg's mean of a feature, with the adults' at its speed and the limit that it passes.

    `other_leg` is given where the limit is that of the difference from it. All are in the
    feature's unit, but for `excess`, which is 1 at the limit.
    """

    feature: str
    value: float
    adult: float
    limit: float
    other_leg: float | None
    excess: float


@dataclass(frozen=True)
class Leg:
    """One leg in one condition. Only strides at a covered speed are judged.

    `beyond` has the furthest feature first, and is empty unless the leg is outside the range.
    """

    participant: str
    session: str
    session_key: str
    pattern: str
    pool: str
    side: Side
    n_judged: int
    n_within: int
    deviation: float
    limit: float
    verdict: Verdict
    beyond: tuple[Beyond, ...]

    @property
    def condition(self) -> tuple[str, str, str]:
        return self.session_key, self.pattern, self.pool


def legs_of(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> list[Leg]:
    compared = strides.dropna(subset="deviation")
    within = compared["within_adult_range"].to_numpy(dtype=float, na_value=np.nan)
    figures, legs = compared[["deviation", "adult_limit"]].to_numpy(), []
    groups: dict[tuple[str, str, str, str, str, Side], IntArray]
    groups = compared.groupby([*POOL, "side"]).indices
    for key, own in groups.items():
        found, judged = comparisons[key[3]], own[np.isfinite(within[own])]
        n_within = int(within[judged].sum())
        deviation, limit = figures[judged if len(judged) else own].mean(axis=0)
        verdict = _verdict(n_within, len(judged))
        beyond = _beyond(found, compared.index[judged]) if verdict == "outside" else ()
        named = tuple(sorted(beyond, key=lambda feature: -feature.excess))
        legs.append(Leg(*key, len(judged), n_within, deviation, limit, verdict, named))
    return sorted(
        legs, key=lambda leg: (leg.session_key, leg.pattern != "walking", leg.pool, leg.side)
    )


def worst_first(legs: Iterable[Leg]) -> list[Leg]:
    """Those without a verdict come last."""
    return sorted(legs, key=lambda leg: leg.n_within / leg.n_judged if leg.verdict else np.inf)


def _verdict(n_within: int, n_judged: int) -> Verdict:
    """Most of the strides decide."""
    if not n_judged:
        return ""
    if 2 * n_within == n_judged:
        return "borderline"
    return "within" if 2 * n_within > n_judged else "outside"


def _beyond(found: Comparison, index: pd.Index) -> Iterator[Beyond]:
    """A leg's mean must pass the limit that holds for a single stride."""
    at, (_, single, paired) = found.positions(index), found.limits
    (values, adults, sds), scores = found.means(at), found.scores
    others = _other_leg(found, at[0])
    other_values = mean_of(found.sample.values[others])
    z, apart = mean_of(scores.counted_at(at)), mean_of(scores.legs[at])
    for k, name in enumerate(scores.features):
        value, adult, other = values[k], adults[k], other_values[k]
        room, legs_room = single * sds[k], paired * found.expected.legs_sd[k]
        if name in SINGLE and abs(z[k]) > single and abs(value - adult) > room:
            limit = adult + np.sign(value - adult) * room
            yield Beyond(
                name, value, adult, limit, None, np.fmax(abs(z[k]) / single, apart[k] / paired)
            )
        elif apart[k] > paired and abs(value - other) > legs_room:
            limit = other + np.sign(value - other) * legs_room
            yield Beyond(name, value, adult, limit, other, apart[k] / paired)


def _other_leg(found: Comparison, position: int) -> IntArray:
    bouts, sides = found.sample.bouts.to_numpy(), found.sample.rows["side"].to_numpy()
    side = sides[position]
    return np.flatnonzero((bouts == bouts[position]) & (sides == OTHER_SIDE[side]) & bool(side))


def leg_table(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    rows = [
        (
            *(leg.participant, leg.session, *leg.condition, leg.side, leg.n_judged, leg.n_within),
            *(leg.deviation, leg.limit, leg.verdict, "; ".join(b.feature for b in leg.beyond)),
        )
        for leg in legs_of(strides, comparisons)
    ]
    return pd.DataFrame(rows, columns=[*POOL, *_COLUMNS])
