"""Whether a walk is like those of the charts: forward, overground, at the child's own pace."""

import re
from collections.abc import Sequence

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.instructed import instructed, plain_words

_TREADMILL = r"treadmill|laufband|tapis|loopband|cinta"
_SET_PACE = (
    r"slow|fast(?!en)|quick|brisk|rapid|hurr(y|ied)|max(imal|imum)?\b|(?<!self )paced|metronom|cued"
    r"|(high|low|fixed|set|imposed) (speed|pace|cadence)|langsam|schnell|lent[aeo]?\b|veloce"
    r"|vite\b|langzaam|snel|[\d.,]+ ?(m/s|km/h|kmh|mph|bpm)"
)
_TASK = (
    r"(tip ?)?toes?\b|heels?\b|tandem|backward|sideways|stair|(in|de)cline|uphill|downhill|ramp"
    r"|obstacle|dual|hop(ping|s)?\b|skip|jump|perturb|eyes closed|beam"
)


def unlike_the_charts(trials: Sequence[TrialRecord]) -> str:
    """Say why a condition has no percentiles. What the data does not show is given the benefit."""
    entered, kinds = trials[0].condition, {own.kind for own in trials}

    def names(expression: str) -> bool:
        return bool(re.search(rf"(?<![a-z])({expression})", plain_words(entered)))

    if instructed(entered) == "running" or "running" in kinds:
        return "The charts are of walking, and this is running."
    if "mixed" in kinds and "walking" not in kinds:
        return "The charts are of walking, and this is walking and running mixed."
    if names(_TREADMILL) or any(own.surface == "treadmill" for own in trials):
        return "The charts are of walking overground, and this is on a treadmill."
    if names(_TASK) or not all(own.forward for own in trials):
        return "The charts are of ordinary walking forward, and this is another task."
    if names(_SET_PACE):
        return "The charts are of a self-selected pace, and this condition asks for another."
    return ""
