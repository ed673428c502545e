"""The cautions and the methods paragraph of the synergy analysis."""

from collections.abc import Mapping

import numpy as np

from gaitdash.analyses.sources import BACH_THESIS
from gaitdash.analyses.synergies.legs import leg_name, muscle_label
from gaitdash.analyses.synergies.rank import fit_measures, near_choices
from gaitdash.analyses.synergies.resampling import HALVES
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.synergy import MIN_BOOTSTRAP_STRIDES, Synergies
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.notes import Level, Note
from gaitdash.wording import counted, listed

WEAK_MATCH = 0.7
_FEW_STRIDES = 10
_FEW_MUSCLES = 8
_POOR_MUSCLE_VAF = 0.75
_STEADY_SHARE = 0.85

SOURCES = (BACH_THESIS,)


def rule_used(settings: SynergySettings) -> str:
    return "fixed" if settings.n_synergies else settings.rule


def main_muscles(weights: FloatArray, muscles: tuple[str, ...], most: int = 3) -> str:
    """Name the muscles that carry one synergy: the heaviest, down to half of the largest weight."""
    order = np.argsort(-weights, kind="stable")[:most]
    return ", ".join(muscle_label(muscles[m]) for m in order if weights[m] >= weights.max() / 2)


def at_ceiling(leg: LegResult, settings: SynergySettings) -> bool:
    """Say whether the rule chose the most that its curve of fit allows."""
    most = len(leg.curve) - (settings.rule == "linear_fit")
    return not settings.n_synergies and leg.synergies.number >= most


def together_notes(legs: Mapping[Side, LegResult]) -> list[Note]:
    """Name the trials whose strides were factorised, if there are several."""
    cycles = [leg.synergies.cycles for leg in legs.values()]
    trials = sorted({trial for own in cycles for trial in own.strides["trial"][own.used]})
    text = f"The strides of {len(trials)} trials are factorised together: {listed(trials)}."
    return [Note(text)] if len(trials) > 1 else []


def cautions(legs: Mapping[Side, LegResult], settings: SynergySettings) -> list[Note]:
    """Say what limits the result, each cause once however many legs it touches."""
    notes = []

    def say(text: str, by_leg: Mapping[Side, object], level: Level = "info") -> None:
        """Put each leg's particular, where it has one, in the text's braces."""
        if parts := [f"{own} in the {leg_name(side)}" for side, own in by_leg.items() if own]:
            notes.append(Note(text.replace("{}", " and ".join(parts)), level))

    found = {side: leg.synergies for side, leg in legs.items()}
    counts = {side: int(own.cycles.used.sum()) for side, own in found.items()}
    fewest = min(counts.values())
    say(
        f"With only {{}}, {'' if settings.n_synergies else 'the number of synergies and '}the "
        "weights are uncertain. Twenty or more strides are usual"
        f"{f', and resampling needs {MIN_BOOTSTRAP_STRIDES}' * (fewest < MIN_BOOTSTRAP_STRIDES)}.",
        {side: counted(n, "stride") for side, n in counts.items() if n < _FEW_STRIDES},
    )
    capped = {side for side, leg in legs.items() if at_ceiling(leg, settings)}
    say(
        "The rule ran to the end of the curve of fit, so its choice of {} may reflect the "
        "number of muscles more than their coordination. Look at the curve.",
        {side: own.number for side, own in found.items() if side in capped},
        "warning",
    )
    if not settings.n_synergies:
        say(
            "With only {}, fewer synergies are found in healthy people too.",
            {
                side: f"{len(own.cycles.muscles)} muscles"
                for side, own in found.items()
                if len(own.cycles.muscles) < _FEW_MUSCLES and side not in capped
            },
        )
        near = {
            side: near_choices(leg.curve, settings) - {found[side].number}
            for side, leg in legs.items()
            if leg.number_range is None
        }
        say(
            "The rule only just chose {}. Look at the curve, or fix the number.",
            {
                s: f"{found[s].number} synergies over {listed(sorted(n))}"
                for s, n in near.items()
                if n
            },
        )
    say(
        "Most of the EMG is steady: a flat line alone accounts for {}. Continuous activity and "
        "noise both do that, and both raise the variance accounted for, whatever the coordination.",
        {s: f"{steady_share(own):.0%}" for s, own in found.items() if is_steady(own)},
        "warning",
    )
    say(
        f"The synergies account for less than {_POOR_MUSCLE_VAF:.0%} of the activity of {{}}.",
        {side: _poor_muscles(own) for side, own in found.items()},
    )
    gaps = {
        s: int(np.isnan(own.coa_pct[own.cycles.used]).any(axis=1).sum()) for s, own in found.items()
    }
    say(
        "A synergy has no width or centre in {}, because the EMG of its main muscles is missing "
        "or flat.",
        {side: f"{count} of {counts[side]} strides" for side, count in gaps.items() if count},
    )
    if unknown := [leg_name(side) for side, own in found.items() if np.isnan(own.cycles.off_pct)]:
        notes.append(Note(f"No foot-off is known for the {listed(unknown)}, so none is marked."))
    return notes


def steady_share(found: Synergies) -> float:
    """Return the VAF of each muscle's mean level alone."""
    matrix = found.cycles.matrix
    return float(fit_measures(matrix, np.nanmean(matrix, axis=1, keepdims=True))["vaf"])


def is_steady(found: Synergies) -> bool:
    return steady_share(found) >= _STEADY_SHARE


def _poor_muscles(found: Synergies) -> str:
    poor = np.flatnonzero(found.muscle_fit["vaf"] < _POOR_MUSCLE_VAF)
    return ", ".join(muscle_label(found.cycles.muscles[m]) for m in poor)


def method(settings: SynergySettings) -> str:
    s = settings
    mains = {"auto": "the detected mains frequency", "off": ""}.get(s.mains, f"{s.mains} Hz")
    notches = f"notched at {mains} and its harmonics, " if mains else ""
    rectifier = "modulus of the analytic signal" if s.rectifier == "analytic" else "absolute value"
    filters = {
        "rectified": f"Rectified EMG was low-passed at {s.lowpass_hz:g} Hz",
        "envelope": "EMG envelopes were used as recorded",
    }.get(
        s.signal,
        f"Raw EMG was high-passed at {s.highpass_hz:g} Hz, {notches}rectified by the {rectifier} "
        f"and low-passed at {s.lowpass_hz:g} Hz",
    )
    if s.signal != "envelope":
        filters += f" (zero-phase Butterworth, order {s.filter_order})"
    if s.signal == "auto":
        filters += "; input that was already an envelope was not filtered"
    halves = ", half each for stance and swing" if s.time_base == "phases" else ""
    scaling = "" if s.scaling == "none" else f" Each muscle was scaled to its {s.scaling}."
    curve = {"vaf": "VAF", "r2_about_mean": "R²"}.get(s.linear_fit_on, "reconstruction accuracy")
    number = {
        "fixed": f"fixed at {s.n_synergies}",
        "linear_fit": f"the first from which a line fitted the curve of {curve} with a mean "
        f"squared error below {s.linear_fit_error:g}",
        "pca": f"that of the principal components explaining {s.pca_variance:.0%} of the variance",
        "vaf": f"the smallest that accounted for {s.vaf_threshold:.0%} of the uncentred variance",
    }[rule_used(s)]
    reduced = ", reduced in rank by principal components," if s.pca_reduction else ""
    masked = "Missing samples and artefacts" if s.mask_artefacts else "Missing samples"
    intervals = f" Intervals on the weights come from {s.bootstrap} resamples of the strides."
    if not s.n_synergies:
        intervals += f" The number's range is that over {HALVES} halves of the strides."
    return (
        f"{filters}. Each stride of the same side was resampled to {s.points} points{halves}."
        f"{scaling} A leg was analysed only if its activity repeated from stride to stride. "
        f"The concatenated strides{reduced} were decomposed by non-negative matrix "
        f"factorisation (best of {s.starts} starts, seed {s.seed}). {masked} had zero weight. "
        f"The number of synergies was {number}. Synergies were ordered by the timing of their "
        "peak and matched by the cosine of their weights. Full width at half maximum (FWHM) and "
        "the centre of activity (CoA, a circular mean) were computed per stride (Bach, 2023)."
        " A synergy was named after a usual function where its muscles and its timing matched one."
        f"{intervals if s.bootstrap else ''}"
    )
