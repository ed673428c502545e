"""Cross-validation: the schemes of Bach et al. (2022), and leaving out a whole person."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from gaitdash.analyses.vgrf.agreement import event_errors, fit
from gaitdash.analyses.vgrf.examples import Example
from gaitdash.analyses.vgrf.model import Method, Model
from gaitdash.analyses.vgrf.prediction import predict, published_stance, stance_events
from gaitdash.analyses.vgrf.screening import windows
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.analyses.vgrf.training import (
    MAX_STRIDES,
    TRANSIENT,
    Progress,
    Trainer,
    card_for,
    mask_of,
    strides_of,
    whole_trial,
)
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.signal import Signal

Scheme = Literal["split", "learning-curve", "leave-trials-out", "leave-person-out"]

SCHEMES: dict[Scheme, str] = {
    "split": "Same trials, split 50/25/25",
    "learning-curve": "Learning curve",
    "leave-trials-out": "Leave trials out",
    "leave-person-out": "Leave one person out",
}
TRAINING_SHARES_PCT = (4, 8, 17, 33, 50)
MOST_LEFT_OUT = 6
_GRAMS_KEPT = 24
"""Each trial's Gram matrix takes 8 MB; in a larger study it is computed again when left out."""

# Every test sample counts, so the refusal of unfamiliar signals cannot flatter a score.
_SETTINGS = VgrfSettings(refuse_below_crispness=0)

_Row = dict[str, object]


def evaluate(
    examples: Sequence[Example],
    scheme: Scheme,
    method: Method = "default",
    *,
    repetitions: int = 5,
    seed: int = 0,
    progress: Progress = lambda done, total: None,
) -> pd.DataFrame:
    """Return a row per tested trial and repetition; no row's test samples were trained on.

    `level` is the training share in percent, or the number of trials or people left out.
    """
    if not examples:
        raise NotAvailable("Evaluation needs trials with a shank accelerometer and measured force.")
    if scheme in ("split", "learning-curve"):
        shares = TRAINING_SHARES_PCT[-1:] if scheme == "split" else TRAINING_SHARES_PCT
        rows = _splits(examples, method, shares, repetitions, seed, progress)
    else:
        folds = _person_folds if scheme == "leave-person-out" else _trial_folds
        held_out = folds(examples, repetitions, np.random.default_rng(seed))
        rows = _held_out(examples, Trainer(method, seed), held_out, progress)
    return pd.DataFrame([{"scheme": scheme, "method": method, **row} for row in rows])


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """Average over trials for each scheme and level; event errors are weighted by their counts."""

    def summary(group: pd.DataFrame) -> pd.Series:
        values = {"tests": len(group), "refused": group["r2"].isna().sum()}
        values |= group[["training_strides", "r2", "nrmse_pct", "rmse_bw"]].mean().to_dict()
        values["r2_sd"] = group["r2"].std()
        for kind in ("contact", "off"):
            counts = group[f"{kind}s_matched"]
            total_s = (group[f"{kind}_error_s"] * counts).sum()
            values[f"{kind}_error_s"] = total_s / counts.sum() if counts.sum() else np.nan
        events = group[["contacts_matched", "offs_matched", "missed"]].to_numpy().sum()
        values |= {f"{n}_pct": 100 * group[n].sum() / max(events, 1) for n in ("missed", "extra")}
        return pd.Series(values)

    table = rows.groupby(["scheme", "method", "level"], sort=False).apply(summary).reset_index()
    return table.astype({"tests": int, "refused": int})


def score(model: Model, example: Example, tested: slice = slice(None)) -> _Row:
    """Score a part of a trial. R2 and NRMSE are the paper's: on z-scored force, as output."""
    force = example.force_bw
    judged = np.full(len(force), np.nan)
    judged[tested] = 0.0
    true_contacts, true_offs = example.contact_s, example.off_s
    if model.card.method == "published":
        level = force.with_values(published_stance(force.values))
        _, true_contacts, true_offs = stance_events(level, _SETTINGS)
    try:
        found = predict(model, example.acceleration, _SETTINGS)
        shape, force_bw = found.shape.values, found.force_bw.values
        contacts, offs, crispness = found.contact_s, found.off_s, found.crispness
    except NotAvailable:
        shape = force_bw = judged * np.nan
        contacts, offs, crispness = np.empty(0), np.empty(0), np.nan
    contact = event_errors(contacts, true_contacts, force.with_values(judged))
    off = event_errors(offs, true_offs, force.with_values(judged))
    judged[:TRANSIENT] = judged[-TRANSIENT:] = np.nan
    parts = [force.values[first:last] for first, last in windows(len(force), force.rate_hz)]
    z_scored = np.concatenate([(part - part.mean()) / part.std() for part in parts])
    of_shape = fit(shape + judged, z_scored)
    return {
        "participant": example.person,
        "trial": example.trial,
        "gait": "running" if example.is_running else "walking",
        "r2": of_shape.r2,
        "nrmse_pct": of_shape.nrmse_pct,
        "rmse_bw": fit(force_bw + judged, force.values).rmse,
        "contact_error_s": contact.mean_absolute_s,
        "off_error_s": off.mean_absolute_s,
        "contacts_matched": len(contact.errors_s),
        "offs_matched": len(off.errors_s),
        "missed": len(contact.missed_s) + len(off.missed_s),
        "extra": len(contact.extra_s) + len(off.extra_s),
        "crispness": crispness,
        "peak_error_pct": _peak_error_pct(force.with_values(force_bw + judged), example),
        "contact_bias_s": contact.bias_s,
        "off_bias_s": off.bias_s,
    }


def _peak_error_pct(predicted: Signal, example: Example) -> float:
    """Return the error of the mean peak, over the strides that are predicted whole."""
    starts = np.searchsorted(predicted.times_s, example.contact_s)
    starts = starts[starts < len(predicted)]
    ours, true = (
        np.maximum.reduceat(force.values, starts)[:-1] for force in (predicted, example.force_bw)
    )
    whole = np.isfinite(ours)
    return float(100 * (ours[whole].sum() / true[whole].sum() - 1)) if whole.any() else np.nan


def _splits(
    examples: Sequence[Example],
    method: Method,
    shares_pct: Sequence[int],
    repetitions: int,
    seed: int,
    progress: Progress,
) -> Iterator[_Row]:
    """Hold a random unbroken half of each trial back, test on half of that, train on the rest.

    The paper's validation quarter only triggers a new draw when R2 is negative. Here it stays
    unused and every draw counts.
    """
    card = card_for(examples, method, "evaluation")
    for repetition in range(repetitions):
        trainer, rng = Trainer(method, seed + repetition), np.random.default_rng(seed + repetition)
        grams, used, tests = np.zeros(()), np.zeros(len(shares_pct), dtype=int), []
        for example in examples:
            count = len(example.stance)
            start = int(rng.integers(count // 2))
            tests.append(slice(start + count // 4, start + count // 2))
            strides = strides_of(example)
            free = strides[(strides[:, 1] <= start) | (strides[:, 0] >= start + count // 2)]
            free = rng.permutation(free)
            wanted = [max(round(len(strides) * share / 100), 1) for share in shares_pct]
            chosen = [free[: min(number, MAX_STRIDES)] for number in wanted]
            grams = grams + trainer.grams(example, [mask_of(example, each) for each in chosen])
            used += [len(each) for each in chosen]
        if not used[0]:
            raise NotAvailable("The trials are too short to split: each needs about six strides.")
        for step, (share, gram) in enumerate(zip(shares_pct, grams, strict=True), 1):
            model = trainer.fit(gram, card)
            fold = {
                "level": share,
                "repetition": repetition + 1,
                "training_strides": used[step - 1],
            }
            yield from (fold | score(model, e, t) for e, t in zip(examples, tests, strict=True))
            progress(repetition * len(shares_pct) + step, repetitions * len(shares_pct))


def _held_out(
    examples: Sequence[Example],
    trainer: Trainer,
    folds: list[tuple[int, int, list[Example]]],
    progress: Progress,
) -> Iterator[_Row]:
    """Fit each fold from the Gram matrix of all trials, less that of the trials left out."""

    @lru_cache(maxsize=_GRAMS_KEPT)
    def gram_of(example: Example) -> FloatArray:
        return np.asarray(trainer.grams(example, [whole_trial(example, trainer.method)])[0])

    def gram(part: Sequence[Example]) -> FloatArray:
        return sum(map(gram_of, part), np.zeros(()))

    def strides(part: Sequence[Example]) -> int:
        most = MAX_STRIDES if trainer.method == "published" else None
        return sum(len(strides_of(example)[:most]) for example in part)

    everything, card = gram(examples), card_for(examples, trainer.method, "evaluation")
    for done, (level, repetition, left_out) in enumerate(folds, 1):
        model = trainer.fit(everything - gram(left_out), card)
        used = strides(examples) - strides(left_out)
        fold = {"level": level, "repetition": repetition, "training_strides": used}
        yield from (fold | score(model, example) for example in left_out)
        progress(done, len(folds))


def _person_folds(
    examples: Sequence[Example], _repetitions: int, _rng: np.random.Generator
) -> list[tuple[int, int, list[Example]]]:
    people = list(dict.fromkeys(example.person for example in examples))
    if len(people) < 2:
        raise NotAvailable("Leaving one person out needs trials of at least two people.")
    return [(1, 1, [e for e in examples if e.person == person]) for person in people]


def _trial_folds(
    examples: Sequence[Example], repetitions: int, rng: np.random.Generator
) -> list[tuple[int, int, list[Example]]]:
    """Leave out each trial in turn, then random sets of more. A trial's two legs stay together."""
    trials: dict[tuple[str, str], list[Example]] = {}
    for example in examples:
        trials.setdefault((example.person, example.trial), []).append(example)
    groups = list(trials.values())
    if len(groups) < 2:
        raise NotAvailable("Leaving trials out needs at least two trials.")
    return [(1, 1, group) for group in groups] + [
        (count, repetition, [e for i in rng.permutation(len(groups))[:count] for e in groups[i]])
        for count in range(2, min(MOST_LEFT_OUT, len(groups) // 2) + 1)
        for repetition in range(1, repetitions + 1)
    ]
