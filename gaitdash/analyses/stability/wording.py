"""The finding, key numbers, notes and methods paragraph of the stability analysis."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.stability import measures
from gaitdash.analyses.stability.placement import MIN_STEPS_FOR_SD
from gaitdash.analyses.stability.settings import StabilitySettings
from gaitdash.recording.notes import Note
from gaitdash.wording import capitalised, counted, listed

_ROUGH_BELOW_STEPS = 20
_RELIABLE_STEPS = 100


def finding(exponents: pd.DataFrame, summary: pd.DataFrame, series_trial: str = "") -> str:
    """`series_trial` names the trial of a condition that the exponents are from."""
    sentences = []
    if spread := _contact_sd_m(summary):
        sizes = " and ".join(f"{measures.SD.text(sd)} {way}" for way, sd in spread.items())
        side, *others = _at_contact(summary)["side"].unique()
        foot = "foot" if others else f"{side} foot"
        sentences.append(f"The SD of {foot} placement at initial contact is {sizes}.")
    if len(exponents):
        rates = " and ".join(
            f"{row.lde_per_stride:.2f} {measures.DIRECTIONS[row.direction]}"
            for row in exponents.itertuples()
        )
        where = f" in {series_trial}" if series_trial else ""
        sentences.append(
            f"The divergence exponent{where} is {rates}; higher is less stable, and there is no "
            "healthy range to compare with."
        )
    return " ".join(sentences) or "There are too few steps to measure variability or stability."


def key_numbers(
    exponents: pd.DataFrame, summary: pd.DataFrame, series_trial: str = ""
) -> tuple[KeyNumber, ...]:
    where = f" of {series_trial}" if series_trial else ""
    diverging = [
        KeyNumber(
            f"Divergence, {measures.DIRECTIONS[row.direction]}",
            measures.EXPONENT.text(row.lde_per_stride),
            f"{measures.LANDMARKS[row.signal]}, {row.n_strides} strides{where}",
        )
        for row in exponents.itertuples()
    ]
    counts = _at_contact(summary).groupby("direction")["n_steps"].sum().rename(measures.DIRECTIONS)
    varying = [
        KeyNumber(
            f"Foot placement SD, {way}",
            measures.SD.text(sd),
            f"at initial contact, {counted(counts[way], 'step')}",
        )
        for way, sd in _contact_sd_m(summary).items()
    ]
    return (*diverging, *varying)


def _at_contact(summary: pd.DataFrame) -> pd.DataFrame:
    return summary[(summary["event"] == "contact") & summary[measures.SD.column].notna()]


def _contact_sd_m(summary: pd.DataFrame) -> dict[str, float]:
    """Return the SD at contact by direction, pooled over the legs."""
    rows = _at_contact(summary)
    return {
        name: float(np.sqrt(np.average(own[measures.SD.column] ** 2, weights=own["n_steps"] - 1)))
        for direction, name in measures.DIRECTIONS.items()
        if len(own := rows[rows["direction"] == direction])
    }


def too_short(
    summary: pd.DataFrame,
    settings: StabilitySettings,
    whose: str = "this trial",
    *,
    entropy: bool,
    divergence: bool,
) -> list[Note]:
    """Say in one note all that there are too few steps for. The flags say what else is lacking."""
    sentences = []
    if len(short := summary[summary[measures.SD.column].isna()]):
        side, *others = short["side"].unique()
        whose = whose if others else f"the {side} leg"
        sentences.append(
            f"The SD of foot placement needs {MIN_STEPS_FOR_SD} steps of a leg, and {whose} has "
            f"{summary['n_steps'].min()}."
        )
    elif (fewest := summary["n_steps"].min()) < _ROUGH_BELOW_STEPS:
        sentences.append(f"With only {fewest} steps of a leg, the SD of foot placement is rough.")
    if lacking := ["sample entropy"] * entropy + ["the divergence exponent"] * divergence:
        sentences.append(
            f"{capitalised(listed(lacking))} {'need' if lacking[1:] else 'needs'} "
            f"{settings.min_strides} strides in one trial, as on a treadmill."
        )
    return [Note(" ".join(sentences))] if sentences else []


def spread_notes(summary: pd.DataFrame, of_trunk: Iterable[str]) -> list[Note]:
    """`of_trunk` are the directions in which the trunk was recorded."""
    recorded = {*summary["direction"], *of_trunk}
    texts = [
        f"The {name} direction was not recorded."
        for direction, name in measures.DIRECTIONS.items()
        if direction not in recorded
    ]
    if (summary[measures.SD.column].notna() & summary[measures.COV.column].isna()).any():
        texts.append(
            "The coefficient of variation is not given where mean placement does not differ from "
            "zero."
        )
    return [Note(text) for text in texts]


def entropy_notes(summary: pd.DataFrame, settings: StabilitySettings) -> list[Note]:
    counts, known = summary["n_steps"], summary[measures.ENTROPY.column].notna()
    notes = []
    if undefined := int(((counts >= settings.min_strides) & ~known).sum()):
        text = (
            f"Sample entropy is undefined for {undefined} of {len(summary)} series: no run of "
            f"{settings.entropy_length + 1} steps recurs within the tolerance. A longer trial "
            "would give it."
        )
        notes.append(Note(text))
    if (known & (counts < _RELIABLE_STEPS)).any():
        text = f"With fewer than {_RELIABLE_STEPS} steps of a leg, sample entropy rests on a few"
        notes.append(Note(f"{text} matches.", "warning"))
    return notes


def method(s: StabilitySettings) -> str:
    landmark = measures.LANDMARKS.get(s.landmark, "C7 marker, or else the pelvis,")
    delay = "from mutual information" if s.choose_delay else f"{s.delay}"
    dimension = "from false nearest neighbours" if s.choose_dimension else f"{s.dimension}"
    return (
        "Foot placement is the midpoint of heel and toe minus the centre of the pelvis, along "
        "the body's anteroposterior and mediolateral axes, at initial contact and at foot-off. "
        "Its standard deviation (SD) and coefficient of variation are from data filtered at "
        f"{s.cutoff_hz:g} Hz. In a condition, the SD is that of all the steps of a leg, so it "
        "includes the differences between trials; sample entropy and the divergence exponent are "
        "from one trial. "
        f"Sample entropy (m = {s.entropy_length}, r = {s.entropy_tolerance_sd:g} SD) is from "
        "the unfiltered, differenced series. For the local divergence exponent (Rosenstein's "
        f"method), the unfiltered position of the {landmark} was differenced over up to "
        f"{s.max_strides} consecutive strides, resampled as a whole to {s.points_per_stride} "
        f"points a stride, and embedded with delay {delay} and dimension {dimension}. Neighbours "
        f"were more than {s.separation_strides:g} stride apart, and the exponent is the slope of "
        f"their mean log distance from {s.fit_from_strides:g} to {s.fit_to_strides:g} stride."
    )
