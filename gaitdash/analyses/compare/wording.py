"""What a comparison says: its finding, the cells of its table, and its method."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

from gaitdash.analyses.compare.changes import MAIN, Change
from gaitdash.analyses.compare.measures import PROFILE, PROJECTED
from gaitdash.analyses.compare.synergies import LEAST_SIMILARITY
from gaitdash.analyses.gait_model.scores import GPS
from gaitdash.recording.measures import Measure
from gaitdash.recording.thresholds import LEAST_CHANGE_SHARE
from gaitdash.stats.dependence import MIN_VALUES, Estimate, precise
from gaitdash.stats.pooled import ASSUMED_COEFFICIENT, BOTH, FEWEST_TO_COMPARE, MIN_TRIALS
from gaitdash.wording import capitalised, counted, listed, uncapitalised

NOT_COVERED = (
    f"An interval rests on the means of {MIN_TRIALS} or more trials, or else on "
    f"{FEWEST_TO_COMPARE} or more strides of one. It does not cover marker or electrode placement "
    "between visits, nor how gait varies from day to day."
)
WHAT_COUNTS = (
    "A difference is called a change only if it exceeds the measure's smallest meaningful change "
    "and is unlikely to be chance. Most of those limits come from repeats within one session. "
    "They do not cover marker or electrode placement between visits, nor another day."
)
SOURCES = (
    "Bohannon RW, Glenney SS (2014). Minimal clinically important difference for change in "
    "comfortable gait speed of adults with pathology: a systematic review. J Eval Clin Pract 20, "
    "295-300.",
    "McGinley JL, Baker R, Wolfe R, Morris ME (2009). The reliability of three-dimensional "
    "kinematic gait measurements: a systematic review. Gait Posture 29, 360-369.",
)

_QUOTED = 3
_RANKS = {column: rank for rank, column in enumerate((GPS.column, *MAIN))}


def finding(opening: str, changes: Sequence[Change]) -> str:
    """Say what changed, the main measures first, or else that nothing did or can be told."""
    if not changes:
        return f"{opening}, no measure is available for the same legs in both."
    changed = _by_measure(changes, lambda own: own.changed)
    main = [own for own in changes if own.row.measure.column in _RANKS]
    large = [] if any(own.changed for own in main) else _by_measure(main, lambda own: own.large)
    if changed:
        said = _changed(changed)
    elif not any(own.tested for own in main):
        said = "the strides are too few to tell a change from chance."
    elif large:
        said = "no meaningful change could be shown."
    else:
        tested = {own.row for own in changes if own.tested and own.limit}
        said = f"no meaningful change was found in {counted(len(tested), 'measure')}."
    if large:
        gaps = listed(f"{_label(own)} ({_signed(own)})" for own in large[:_QUOTED])
        them = "differences" if large[1:] else "difference"
        said += f" More trials are needed to judge the {them} in {gaps}."
    return f"{opening}, {said}"


def _changed(changed: Sequence[Change]) -> str:
    more = [_clause(own) for own in changed[1:_QUOTED]]
    quoted = {own.row for own in changed[:_QUOTED]}
    if rest := len({own.row for own in changed} - quoted):
        more.append(f"{counted(rest, 'other measure')} changed")
    return f"{_clause(changed[0], interval=True)}." + f" {capitalised(listed(more))}." * bool(more)


def verdict(changes: Sequence[Change]) -> str:
    """Sum up the sides of one measure for a table."""
    if changed := _by_measure(changes, lambda own: own.changed):
        return capitalised(", ".join(_leg(own) + _way(own) for own in changed))
    if not any(own.limit for own in changes):
        return "–"
    if any(own.large for own in changes):
        return "Uncertain"
    return "No meaningful change" if any(own.tested for own in changes) else "Not tested"


def change_text(change: Estimate, measure: Measure) -> str:
    """Return "+1.2 (0.4 to 2.0)", or the change alone where it has no interval."""
    measure = precise(measure, change)
    number = measure.number(change.value)
    signed = f"+{number}" if change.value > 0 and float(number) else number
    if not math.isfinite(change.half_width):
        return signed
    return f"{signed} ({measure.number(change.low)} to {measure.number(change.high)})"


def method() -> str:
    return (
        "A set's value is the mean of its trials' means, without excluded strides. With "
        f"{MIN_TRIALS} trials or more, its error comes from the spread of those means, which holds "
        "whatever the dependence within a trial. With one trial it comes from the series "
        "of strides, taken as a first-order autoregressive process whose coefficient two single "
        f"trials share (under {MIN_VALUES} strides it is taken as {ASSUMED_COEFFICIENT:g}); that "
        "does not cover variation between trials. Differences have 95% intervals for unequal "
        "variances. One is called a change if it exceeds the measure's smallest meaningful change "
        "and its p-value is under 0.05 after Holm's correction, over the main measures (speed, "
        "cadence, stride length, leg stiffness, peak knee flexion and stance), over the "
        "sides of the Gait Profile Score or of the Gait Deviation Index, or over the "
        "others. Each trial is scored against the "
        "norm for its own speed. The smallest meaningful change is 1.6° for that score "
        "(Baker et al. 2012), 12.7 for the index (Rasmussen et al. 2014), 0.10 m/s for speed "
        "(Bohannon & Glenney 2014) and at "
        "least 4° for joint angles (after McGinley et al. 2009). Otherwise it is 2.58 times the "
        "root mean square difference between repeats of healthy people's steady trials within a "
        "session for a main measure and 3.29 times for another, and at least "
        f"{LEAST_CHANGE_SHARE:.0%} where it is a share of the value. Times in the cycle are "
        "averaged and subtracted round the circle. Divergence exponents are computed over equally "
        "many strides of the same marker. Synergies are factorised for each set from the muscles "
        "that all share, at the median of the sets' numbers, and matched by their weights; timing "
        f"is compared where the weights' cosine is at least {LEAST_SIMILARITY:g}, and its "
        "intervals take the weights as known."
    )


def _by_measure(changes: Sequence[Change], counts: Callable[[Change], bool]) -> list[Change]:
    """Return what counts, main measures first. Both legs stand for the two if they went alike."""
    found = []
    for _, of_row in groupby(changes, lambda own: own.row):
        sides = {own.side: own for own in of_row}
        both = sides.pop(BOTH, None)
        legs = [own for own in sides.values() if counts(own)]
        way = math.copysign(1, both.estimate.value) if both else 0
        alike = all(way * own.estimate.value > own.smallest / 2 for own in sides.values())
        found += [both] if both and counts(both) and (alike or not legs) else legs
    return sorted(found, key=lambda own: _RANKS.get(own.row.measure.column, len(_RANKS)))


def _leg(change: Change) -> str:
    return "" if change.side == BOTH else f"{change.side} "


def _label(change: Change) -> str:
    label = change.row.measure.label
    label = label if change.row.theme == PROFILE else uncapitalised(label)
    return _leg(change) + label + " in side view" * (change.row.theme == PROJECTED)


def _way(change: Change) -> str:
    return "rose" if change.estimate.value > 0 else "fell"


def _signed(change: Change) -> str:
    value = change.estimate.value
    return "+" * (value > 0) + change.row.measure.gap_text(value)


def _clause(change: Change, *, interval: bool = False) -> str:
    estimate, measure = change.estimate, precise(change.row.measure, change.estimate)
    sign = math.copysign(1, estimate.value)
    text = f"{_label(change)} {_way(change)} by {measure.gap_text(abs(estimate.value))}"
    low, high = sorted((sign * estimate.low, sign * estimate.high))
    return text + f" (95% CI {measure.number(low)} to {measure.number(high)})" * interval
