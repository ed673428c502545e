"""The tables of the synergy analysis, and how their columns are named."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies import shape
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.analyses.synergies.settings import MAX_SYNERGIES
from gaitdash.analyses.synergies.synergy import Synergies
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_difference, circular_mean
from gaitdash.recording.events import Side
from gaitdash.recording.gait import STRIDE_KEYS
from gaitdash.recording.measures import Measure
from gaitdash.wording import uncapitalised

_CYCLE = "% of cycle"
FWHM = Measure(
    "fwhm_pct",
    "Burst width, FWHM",
    _CYCLE,
    1,
    description="Full width at half maximum: the share of the stride spent above half of the peak.",
)
MAIN_FWHM = Measure(
    "main_peak_fwhm_pct",
    "Main burst width, FWHM",
    _CYCLE,
    1,
    description="Full width at half maximum of the highest peak only.",
)
COA = Measure(
    "coa_pct",
    "Centre of activity, CoA",
    _CYCLE,
    1,
    period=100,
    description="When in the stride the activity is centred, as a circular mean.",
)
NUMBER = Measure("n_synergies", "Number of synergies", digits=0)
WEIGHT = Measure("weight", "Weight", description="Each synergy's weights have unit length.")
SIMILARITY = Measure("similarity", "Similarity of weights", description="Their cosine, 0 to 1.")
SHIFT = Measure("phase_shift_pct", "Phase shift", _CYCLE, 1, period=100)


def _share(column: str, label: str, description: str) -> Measure:
    return Measure(column, label, digits=1, scale=100, shown_unit="%", description=description)


FITS = (
    _share("reconstruction_accuracy", "Reconstruction accuracy", "1 − |error| / |envelopes|."),
    _share("vaf", "Variance accounted for, VAF", "1 − |error|² / |envelopes|², uncentred."),
    _share(
        "r2_about_mean",
        "R² about the mean",
        "As VAF, with the envelopes taken about their grand mean.",
    ),
)
PCA_VARIANCE = _share("pca_variance", "Principal components' variance", "Of centred envelopes.")
ONE_VAF = _share(
    "vaf_one_synergy",
    "VAF of one synergy",
    "Higher where the muscles act together or steadily, and also with noise or few muscles.",
)


def stride_measure(measure: Measure, synergy: int) -> Measure:
    """Return the per-stride column of one synergy, counted from 1."""
    return Measure(
        f"synergy_{synergy}_{measure.column}",
        f"Synergy {synergy} {uncapitalised(measure.label)}",
        measure.unit,
        measure.digits,
        period=measure.period,
        description=measure.description,
    )


MEASURES = (
    *(FWHM, MAIN_FWHM, COA, NUMBER, WEIGHT, SIMILARITY, SHIFT, *FITS, PCA_VARIANCE, ONE_VAF),
    Measure("fwhm_sd_pct", "Burst width, SD between strides", _CYCLE, 1),
    Measure("coa_sd_pct", "Centre of activity, SD between strides", _CYCLE, 1),
    Measure("peak_pct", "Peak of the mean waveform", _CYCLE, 1, period=100),
    Measure("weight_ci_low", "Weight, lower 95% limit"),
    Measure("weight_ci_high", "Weight, upper 95% limit"),
    Measure("n_synergies_low", "Number of synergies, least on resampling", digits=0),
    Measure("n_synergies_high", "Number of synergies, most on resampling", digits=0),
    Measure("function", "Usual function", description="Empty where none clearly fits."),
    Measure("emg_flag", "EMG quality flag"),
    *(
        stride_measure(measure, synergy)
        for synergy in range(1, MAX_SYNERGIES + 1)
        for measure in (FWHM, MAIN_FWHM, COA)
    ),
)


def pool_tables(legs: Mapping[Side, LegResult], rule: str) -> dict[str, pd.DataFrame]:
    """Return the tables that every trial of a pool carries."""
    return {
        "synergies": _stack(_synergies(leg, rule) for leg in legs.values()),
        "synergy_weights": _stack(
            weight_table(leg.synergies).assign(
                weight_ci_low=leg.weight_low.T.ravel(), weight_ci_high=leg.weight_high.T.ravel()
            )
            for leg in legs.values()
        ),
        "synergy_muscles": _stack(_muscles(leg.synergies) for leg in legs.values()),
        "synergy_fit": _stack(
            leg.curve.assign(side=side)[["side", *leg.curve]] for side, leg in legs.items()
        ),
        "synergy_waveforms": _stack(_waveforms(leg.synergies) for leg in legs.values()),
    }


def stride_table(legs: Mapping[Side, LegResult], trial: str) -> pd.DataFrame:
    """Return one trial's per-stride features."""
    tables = []
    for leg in legs.values():
        found, strides = leg.synergies, leg.synergies.cycles.strides
        own = strides["trial"].to_numpy() == trial
        features = {FWHM: found.fwhm_pct, MAIN_FWHM: found.main_peak_fwhm_pct, COA: found.coa_pct}
        columns = {name: strides[name].array[own] for name in (*STRIDE_KEYS, "emg_flag")}
        columns |= {
            stride_measure(measure, k + 1).column: values[own, k]
            for k in range(found.number)
            for measure, values in features.items()
        }
        tables.append(pd.DataFrame(columns))
    return _stack(tables).sort_values("start_s", ignore_index=True)


def summary_table(synergies: Synergies) -> pd.DataFrame:
    """Return a row per synergy: the leg's fit, and the synergy's width and timing."""
    waveforms = synergies.waveforms[synergies.cycles.used]
    return pd.DataFrame(
        {
            "side": synergies.cycles.side,
            "synergy": np.arange(1, synergies.number + 1),
            "n_synergies": synergies.number,
            **{name: float(value) for name, value in synergies.fit.items()},
            **_timing(waveforms),
            "n_strides": len(waveforms),
            "n_muscles": len(synergies.cycles.muscles),
            "function": synergies.functions,
        }
    )


def weight_table(synergies: Synergies) -> pd.DataFrame:
    leg = synergies.cycles
    return pd.DataFrame(
        {
            "side": leg.side,
            "synergy": np.repeat(np.arange(1, synergies.number + 1), len(leg.muscles)),
            "channel": leg.channels * synergies.number,
            "muscle": leg.muscles * synergies.number,
            "weight": synergies.weights.T.ravel(),
        }
    )


def _synergies(leg: LegResult, rule: str) -> pd.DataFrame:
    low, high = leg.number_range or (None, None)
    return summary_table(leg.synergies).assign(
        similarity=leg.similarity,
        vaf_one_synergy=leg.curve["vaf"].iloc[0],
        rule=rule,
        **{f"n_by_{name}": number for name, number in leg.choices.items()},
        n_synergies_low=pd.array([low] * leg.synergies.number, dtype="Int64"),
        n_synergies_high=pd.array([high] * leg.synergies.number, dtype="Int64"),
    )


def _muscles(synergies: Synergies) -> pd.DataFrame:
    leg = synergies.cycles
    timing = _timing(shape.bridge_gaps(leg.envelopes[leg.used]))
    names = {"side": leg.side, "channel": leg.channels, "muscle": leg.muscles}
    return pd.DataFrame({**names, **synergies.muscle_fit, **timing})


def _waveforms(synergies: Synergies) -> pd.DataFrame:
    number, points = synergies.mean_waveforms.shape
    return pd.DataFrame(
        {
            "side": synergies.cycles.side,
            "synergy": np.repeat(np.arange(1, number + 1), points),
            "cycle_pct": np.tile(np.arange(points) * 100 / points, number),
            "activation": synergies.mean_waveforms.ravel(),
        }
    )


def _timing(cycles: FloatArray) -> dict[str, FloatArray]:
    """Summarise (strides, rows, points) over strides; a centre's SD is about its circular mean."""
    widths, centres = shape.fwhm_pct(cycles), shape.centre_of_activity_pct(cycles)
    mean_centres = np.array([circular_mean(column, 100) for column in centres.T])
    offsets = circular_difference(centres, mean_centres, 100)
    return {
        "fwhm_pct": shape.mean_cycle(widths),
        "coa_pct": mean_centres,
        "main_peak_fwhm_pct": shape.mean_cycle(shape.main_peak_fwhm_pct(cycles)),
        "fwhm_sd_pct": pd.DataFrame(widths).std().to_numpy(),
        "coa_sd_pct": pd.DataFrame(offsets).std().to_numpy(),
        "peak_pct": np.nan_to_num(shape.mean_cycle(cycles)).argmax(axis=1) * 100 / cycles.shape[2],
    }


def _stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)
