"""One leg's synergies at a given number, with their timing and the weights' intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from gaitdash.analyses.synergies import nmf, shape
from gaitdash.analyses.synergies.cycles import pool_cycles
from gaitdash.analyses.synergies.legs import (
    LegCycles,
    concatenated,
    in_strides,
    leg_name,
    require_bursts,
    require_muscles,
)
from gaitdash.analyses.synergies.matching import match_weights
from gaitdash.analyses.synergies.naming import name_functions, synergy_title
from gaitdash.analyses.synergies.rank import fit_measures, reduce_rank
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray, IntArray
from gaitdash.numerics.circular import circular_mean
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait

MIN_BOOTSTRAP_STRIDES = 5
_BOOTSTRAP_STRIDES = 30
_BOOTSTRAP_POINTS = 25
_BOOTSTRAP_BATCH = 25


@dataclass(frozen=True, eq=False)
class Synergies:
    """`weights` is (muscles, synergies), each column of unit length.

    `waveforms` is (strides, synergies, points), for the rows of `cycles.strides`. An excluded
    stride has no say in the weights, and is fitted with them afterwards. A waveform is NaN
    where most of its synergy's weight is on missing muscles. The per-stride measures are
    (strides, synergies). `fit` and `muscle_fit` hold the measures of `fit_measures`.
    """

    cycles: LegCycles
    weights: FloatArray
    waveforms: FloatArray
    fit: dict[str, FloatArray]
    muscle_fit: dict[str, FloatArray]

    @property
    def number(self) -> int:
        return int(self.weights.shape[1])

    @cached_property
    def fwhm_pct(self) -> FloatArray:
        return shape.fwhm_pct(self.waveforms)

    @cached_property
    def main_peak_fwhm_pct(self) -> FloatArray:
        return shape.main_peak_fwhm_pct(self.waveforms)

    @cached_property
    def coa_pct(self) -> FloatArray:
        return shape.centre_of_activity_pct(self.waveforms)

    @cached_property
    def mean_waveforms(self) -> FloatArray:
        return shape.mean_cycle(self.waveforms[self.cycles.used])

    @property
    def mean_fwhm_pct(self) -> FloatArray:
        return shape.mean_cycle(self.fwhm_pct[self.cycles.used])

    @property
    def mean_coa_pct(self) -> FloatArray:
        return np.array([circular_mean(coa, 100) for coa in self.coa_pct[self.cycles.used].T])

    @cached_property
    def functions(self) -> tuple[str, ...]:
        """Each synergy's usual function, such as "push-off", or "" where none clearly fits."""
        leg = self.cycles
        return name_functions(self.weights, self.mean_waveforms, leg.muscles, leg.off_pct, leg.runs)

    def title(self, k: int) -> str:
        """Return "Synergy 2 (push-off)" or "Synergy 2" for column `k` = 1: `k` counts from 0."""
        return synergy_title(k + 1, self.functions[k])

    def reordered(self, order: IntArray) -> "Synergies":
        return replace(self, weights=self.weights[:, order], waveforms=self.waveforms[:, order])

    def match(self, template: FloatArray, muscles: Sequence[str]) -> tuple[IntArray, FloatArray]:
        """As `match_weights`, for a template whose rows are `muscles`, over the shared muscles."""
        shared = [name for name in muscles if name in self.cycles.muscles]
        return match_weights(
            self.weights[[self.cycles.muscles.index(name) for name in shared]],
            template[[list(muscles).index(name) for name in shared]],
        )

    def matched_to(
        self, template: FloatArray, muscles: Sequence[str]
    ) -> tuple["Synergies", FloatArray]:
        """Return these synergies in the template's order, and their cosines with it."""
        order, cosines = self.match(template, muscles)
        return self.reordered(order), cosines


def require_enough(leg: LegCycles, settings: SynergySettings) -> None:
    """Raise what a leg lacks for a factorisation."""
    require_muscles(len(leg.muscles), leg.side, " in use")
    if (count := int(leg.used.sum())) < settings.min_strides:
        raise NotAvailable(
            f"Too few strides: synergies need at least {settings.min_strides} with EMG, and the "
            f"{leg_name(leg.side)} has {count}. Add trials, or check the events. Short "
            "trials are combined if they have the same condition or, without one, speeds within "
            f"{settings.pool_speed_pct:g}%; the settings can widen that.",
            needs=("files", "events", "settings"),
        )
    require_bursts(leg)


def extract(leg: LegCycles, number: int, settings: SynergySettings) -> Synergies:
    """Factorise a leg's cycles into synergies, ordered by the peak of their mean waveform."""
    require_bursts(leg)
    if number > len(leg.muscles):
        raise NotAvailable(
            f"{number} synergies cannot be drawn from the {len(leg.muscles)} muscles of the "
            f"{leg_name(leg.side)}. Choose a smaller number.",
            needs=("settings",),
        )
    matrix, used, points = leg.matrix, leg.used, leg.envelopes.shape[2]
    target = reduce_rank(matrix, number) if settings.pca_reduction else matrix
    factors = nmf.factorise(target, number, starts=settings.starts, seed=settings.seed)
    waveforms = np.empty((len(used), number, points))
    waveforms[used] = in_strides(factors.activations, points)
    if not used.all():
        others = nmf.project(concatenated(leg.envelopes[~used]), factors.weights)
        waveforms[~used] = in_strides(others, points)
    waveforms[factors.weights.T**2 @ np.isnan(leg.envelopes) > 0.5] = np.nan
    rebuilt = factors.reconstruction
    synergies = Synergies(
        leg,
        factors.weights,
        shape.bridge_gaps(waveforms),
        fit_measures(matrix, rebuilt),
        fit_measures(matrix, rebuilt, axis=1),
    )
    peaks = np.nan_to_num(synergies.mean_waveforms).argmax(axis=1)
    return synergies.reordered(np.argsort(peaks, kind="stable"))


def fixed_synergies(
    gaits: Sequence[Gait],
    number: int,
    settings: SynergySettings | None = None,
    muscles: Sequence[str] = (),
) -> dict[Side, Synergies]:
    """Factorise these trials' strides together, per side, at one number of synergies.

    With `muscles`, a leg must have all of them. A leg that does not allow it is absent from
    the answer; if none does, the reason is raised.
    """
    settings = settings or SynergySettings()
    found = {}
    problem = NotAvailable("There is no usable EMG with strides of its side.", ("channels",))
    for side, leg in pool_cycles(gaits, settings).legs.items():
        try:
            chosen = leg.only(muscles or leg.muscles)
            require_enough(chosen, settings)
            found[side] = extract(chosen, number, settings)
        except NotAvailable as error:
            problem = error
    if not found:
        raise problem
    return found


def weight_intervals(
    synergies: Synergies, settings: SynergySettings
) -> tuple[FloatArray, FloatArray]:
    """Return the 95% limits of the weights, from resampling whole strides; NaN if too few.

    Each resample is refitted from the solution, at 25 points a stride. Long recordings are
    resampled 30 strides at a time, and the spread is scaled to the true count (the m out of n
    bootstrap). The limits are percentiles about the resamples' median, widened by Student's t.
    """
    weights, leg = synergies.weights, synergies.cycles
    count, points = int(leg.used.sum()), leg.envelopes.shape[2]
    if not settings.bootstrap or count < MIN_BOOTSTRAP_STRIDES:
        return np.full(weights.shape, np.nan), np.full(weights.shape, np.nan)
    matrix = reduce_rank(leg.matrix, synergies.number) if settings.pca_reduction else leg.matrix
    step = max(points // _BOOTSTRAP_POINTS, 1)
    filled = nmf.fill_with_row_means(matrix)
    strides = (filled / filled.mean()).reshape(len(matrix), count, points)[:, :, ::step]
    missing = np.isnan(matrix).reshape(len(matrix), count, points)[:, :, ::step]
    size = min(count, _BOOTSTRAP_STRIDES)
    draws = np.random.default_rng(settings.seed).integers(count, size=(settings.bootstrap, size))
    samples = []
    for batch in np.array_split(draws, -(-len(draws) // _BOOTSTRAP_BATCH)):
        stacked = (len(batch), len(matrix), -1)
        refitted = nmf.descend(
            strides[:, batch].transpose(1, 0, 2, 3).reshape(stacked),
            missing[:, batch].transpose(1, 0, 2, 3).reshape(stacked),
            np.repeat(weights[None], len(batch), axis=0),
            passes=40,
            tolerance=2e-6,
        )[0]
        refitted /= np.linalg.norm(refitted, axis=1, keepdims=True)
        nearest = (weights.T @ refitted).argmax(axis=2)
        swapped = (nearest != np.arange(synergies.number)).any(axis=1)
        for row in np.flatnonzero(swapped):
            refitted[row] = refitted[row][:, match_weights(refitted[row], weights)[0]]
        samples.append(refitted)
    low, middle, high = np.percentile(np.concatenate(samples), [2.5, 50, 97.5], axis=0)
    scale = np.sqrt(size / (count - 1)) * scipy.special.stdtrit(count - 1, 0.975) / 1.96
    return (
        np.clip(weights + scale * (low - middle), 0, 1),
        np.clip(weights + scale * (high - middle), 0, 1),
    )
