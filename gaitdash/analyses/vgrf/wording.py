"""The finding and key numbers of predicted force, for one trial or for a condition."""

from collections.abc import Iterator

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.vgrf import measures as m
from gaitdash.analyses.vgrf.legs import Leg, by_side
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.recording.measures import Measure
from gaitdash.stats.pooled import BOTH, Strides
from gaitdash.wording import counted, listed


def finding(legs: list[Leg], accuracy: pd.DataFrame, settings: VgrfSettings) -> str:
    """`accuracy` has a row for each of the legs, and names their trials if there are several."""
    peaks, errors = _means(accuracy, m.PEAK), _means(accuracy, m.RMSE)
    if not peaks:
        return "Every predicted stride is excluded or cropped away."
    over = counted(sum(leg.contacts for leg in legs), "contact")
    if (trials := len({leg.trial for leg in legs if leg.contacts})) > 1:
        over += f" in {trials} trials"
    equal = ", if both legs carry the same load" * (len(peaks) > 1)
    text = f"Predicted vertical force peaks at {_sided(peaks, m.PEAK)}, over {over}{equal}."
    if not errors and (accuracy[m.CRISPNESS.column] < settings.warn_below_crispness).any():
        return f"{text} That may be far off: the signal is unlike the model's training data."
    if not errors:
        return f"{text} There is no measured force to check it against."
    seen = ""
    if any(leg.seen_in_training and leg.measured for leg in legs):
        seen = f", but the model was trained on {'these data' if trials > 1 else 'this trial'}"
    error = _sided(errors, m.RMSE, named=len(peaks) > 1)
    return f"{text} Its RMS error against measured force is {error}{seen}."


def key_numbers(legs: list[Leg], accuracy: pd.DataFrame) -> tuple[KeyNumber, ...]:
    sides = by_side(legs)
    return tuple(
        number
        for side, own in sides.items()
        for number in _of_side(
            own, accuracy[accuracy["side"] == side], f", {side}" if side and len(sides) > 1 else ""
        )
    )


def _of_side(legs: list[Leg], rows: pd.DataFrame, suffix: str) -> Iterator[KeyNumber]:
    def number(measure: Measure, detail: str, label: str = "") -> KeyNumber:
        return KeyNumber((label or measure.label) + suffix, text(measure), detail)

    def text(measure: Measure) -> str:
        return measure.text(next(iter(_means(rows, measure).values()), float("nan")))

    if rows[m.PEAK.column].isna().all():
        return
    compared = [leg.measured for leg in legs if leg.measured]
    if not compared:
        yield number(m.PEAK, "predicted", "Peak force")
        yield KeyNumber(f"Contacts{suffix}", str(sum(leg.contacts for leg in legs)), "predicted")
        if rows[m.CRISPNESS.column].notna().any():
            yield number(m.CRISPNESS, "of stance against swing; 1 is clearest")
        return
    over = f"mean of {counted(len(compared), 'trial')}" if len(legs) > 1 else ""
    yield number(m.R2, over or "share of variance explained")
    yield number(m.RMSE, f"{text(m.NRMSE)} of the range (NRMSE)")
    contacts, offs = [own.contact for own in compared], [own.off for own in compared]
    for measure, errors in ((m.CONTACT, contacts), (m.OFF, offs)):
        missed, extra = sum(len(e.missed_s) for e in errors), sum(len(e.extra_s) for e in errors)
        yield number(measure, f"{missed} missed, {extra} extra")


def _means(accuracy: pd.DataFrame, measure: Measure) -> dict[str, float]:
    """Return the mean over trials for each side that has one, the unknown side included."""
    found = {side: Strides(own).means(measure) for side, own in accuracy.groupby("side")}
    return {str(side): means[BOTH].value for side, means in found.items() if means}


def _sided(values: dict[str, float], measure: Measure, named: bool = True) -> str:
    """Return "2.4 body weights on the left and 2.5 on the right"."""
    return listed(
        (measure.number(value) if index else measure.text(value))
        + (f" on the {side}" if side and named else "")
        for index, (side, value) in enumerate(values.items())
    )
