"""What is said about muscle synergies: that there are any, their number, names and differences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby, permutations, product

import numpy as np

from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.group_synergies.dmc import dmc_finding, walk_dmc
from gaitdash.analyses.synergies import (
    LegCycles,
    Synergies,
    SynergySettings,
    extract,
    name_functions,
    pool_cycles,
)
from gaitdash.analyses.synergies.finding import numbers_differ, range_text, unlike_synergies
from gaitdash.analyses.synergies.naming import FUNCTIONS
from gaitdash.analyses.synergies.phase import phase_shift, shift_text
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.analyses.synergies.session import analyse_leg, match_sides
from gaitdash.analyses.synergies.wording import is_steady
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_difference
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.simulate.emg import RUNNING, WALKING, KnownSynergy, weight_matrix
from gaitdash.wording import listed
from validation import emg_cases as cases
from validation.claims.rates import Claim, Claims, Rate
from validation.emg_trials import analyse, emg_gait, record_of, recorded_gaits
from validation.gaits import file_gait

SETTINGS = SynergySettings(bootstrap=1)
"""Any bootstrap gives the range of the number; the weights' intervals are not counted here."""

_GAITS: tuple[tuple[Sequence[KnownSynergy], GaitKind], ...] = (
    (WALKING, "walking"),
    (RUNNING, "running"),
)

METHOD = """
The healthy recordings are six of 5 to 75 strides from four adults, 34 passes of one stride from 12
adults, and the mean strides of 15 published walkers. All patients are simulated or constructed.
These recordings are too few to keep any back, so the limits were set with them in view, and parts
of one recording are not independent people.

**Bursts.** The simulated noise is white, pink, brown, humming, growing, shared between channels,
spiky, rectified, enveloped in four ways, mixed with a heartbeat, or constant, in 4 or 8 channels of
different gains. The recorded noise is model-labelled, from plots of six vendors' and labs' files.
The patients have one or two synergies, steady activity as large as their bursts, noise half as
large, or irregular strides. Each constructed fault is in one channel of a simulated trial.

**Names.** No recording comes with true names, so a name is judged right or wrong only in
simulation. A random synergy has sparse random weights and one burst at a random time. Random or
shuffled muscles sometimes do fit a function.

**Number and legs.** No recording has enough strides of both legs, so two parts of one leg's
recording stand in for two legs that do not differ. True legs also differ in the placement of their
electrodes, so the rates on healthy people may be higher. The six recordings have these ranges:
{ranges}.

**Walk-DMC.** Each published walker is scored against the next 5 or the other 14. A constructed
patient has each muscle mixed half and half with the mean of all muscles.
"""


def claims() -> Claims:
    sources = [recorded_gaits(DATA, name) for name in ("envelopes", "raw-walk", "raw-run")]
    passes = recorded_gaits(DATA, "20*_C")
    visit = [[g for g in passes if g.trial.name.startswith(f"2014001_C{n}")] for n in (1, 3)]
    pools = [*([gait] for gaits in sources for gait in gaits), *visit]
    legs = [_leg(*gaits) for gaits in pools]
    results = [analyse_leg(leg, SETTINGS) for leg in legs]
    walkers = cases.published_walkers(DATA)
    rows = [
        _bursts(pools, passes),
        *_faults(pools, passes),
        _steady([result.synergies for result in results]),
        _names([result.synergies for result in results], walkers),
        *_numbers(legs, results),
        _shifts(legs[:2]),
        _dmc([envelopes for envelopes, _, _ in walkers]),
    ]
    ranges = listed(f"{range_text(r)} ({r.synergies.cycles.used.sum()} strides)" for r in results)
    return Claims("Muscle synergies", rows, METHOD.format(ranges=ranges))


def has_synergies(gait: Gait) -> bool:
    """Say whether a leg passes the gate that every use of synergies goes through."""
    return any(
        leg.has_bursts and leg.muscles for leg in pool_cycles([gait], SETTINGS).legs.values()
    )


def _leg(*gaits: Gait) -> LegCycles:
    return next(iter(pool_cycles(gaits, SETTINGS).legs.values()))


def _flags(*gaits: Gait) -> list[set[str]]:
    """Return each channel's flags, over all these trials."""
    quality = pool_cycles(gaits, SETTINGS).quality
    by_channel = quality.groupby("channel", sort=False)["flags"].agg(", ".join)
    return [set(flags.split(", ")) for flags in by_channel]


def _bursts(pools: Sequence[Sequence[Gait]], passes: Sequence[Gait]) -> Claim:
    def noise(lengths: Sequence[int]) -> Iterator[bool]:
        for seed, (kind, strides) in enumerate(product(cases.NOISES, lengths)):
            yield has_synergies(cases.noise_gait(kind, strides, seed, 4 + 4 * (seed % 2)))

    def patients(lengths: Sequence[int]) -> Iterator[bool]:
        for seed, (kind, strides) in enumerate(product(cases.PATIENTS, lengths)):
            yield has_synergies(cases.patient_gait(kind, strides, seed))

    def stiff(strides: int) -> Rate:
        gaits = (emg_gait(cases.CO_CONTRACTION, strides, seed=seed) for seed in range(20))
        on = f"Steady activity twice as large as the bursts, 4 muscles, {strides} strides"
        return Rate.count(on, (has_synergies(cases.first_channels(gait, 4)) for gait in gaits))

    recorded = (file_gait(next(DATA.rglob(f"{name}.c3d"))) for name in cases.RECORDED_NOISE)
    return Claim(
        "A leg has synergies",
        [
            Rate.count("Noise, 3 strides", noise([3] * 20)),
            Rate.count("Noise, 5 to 100 strides", noise([5, 5, 10, 20, 100])),
            Rate.count("Recorded noise", map(has_synergies, recorded)),
        ],
        [
            Rate.count("Simulated patients, 3 strides", patients([3] * 15)),
            Rate.count("Simulated patients, 5 to 20 strides", patients([5, 5, 10, 20])),
            stiff(3),
            stiff(6),
            Rate.count("Healthy recordings", (_leg(*gaits).has_bursts for gaits in pools)),
            Rate.count("Healthy passes of one stride", map(has_synergies, passes)),
        ],
    )


def _faults(pools: Sequence[Sequence[Gait]], passes: Sequence[Gait]) -> list[Claim]:
    def left_out(gaits: Sequence[Gait]) -> list[bool]:
        return [gait.trial.name not in set(_leg(*gaits).strides["trial"]) for gait in gaits]

    kinds = list(enumerate(cases.NOISES))[:7]
    spoilt = (cases.with_noise(emg_gait(strides=8, seed=n), kind, n, slice(2)) for n, kind in kinds)
    healthy = [flags for gaits in pools for flags in _flags(*gaits)]
    # The raw run does hold copies of some channels.
    healthy = [flags for flags in healthy if "duplicate" not in flags]
    faulty = (_flags(cases.faulty_gait(seed))[-len(cases.FAULTS) :] for seed in range(6))
    visits = [list(own) for _, own in groupby(passes, lambda gait: gait.trial.name[:7])]
    with_noise = (
        [cases.with_noise(gaits[0], kind, seed), *gaits[1:]]
        for gaits, (seed, kind) in product(pools[-2:], kinds)
    )
    return [
        Claim(
            "A channel shows no bursts",
            [Rate.count("Channels of healthy recordings", ("no bursts" in f for f in healthy))],
            [
                Rate.count(
                    "Noise in 2 of 11 channels",
                    ("no bursts" in flags for gait in spoilt for flags in _flags(gait)[:2]),
                )
            ],
        ),
        Claim(
            "A pass lacks the bursts of the others",
            [Rate.count("Healthy passes", (out for gaits in visits for out in left_out(gaits)))],
            [Rate.count("Noise in one pass of five", (left_out(own)[0] for own in with_noise))],
        ),
        Claim(
            "A channel is dead, clipped or silent, or has an artefact",
            [
                Rate.count(
                    "Channels of healthy recordings", (f & set(cases.FAULTS) for f in healthy)
                )
            ],
            [
                Rate.count(
                    "Constructed faults, and duplicates",
                    (
                        f in own
                        for each in faulty
                        for f, own in zip(cases.FAULTS, each, strict=True)
                    ),
                )
            ],
        ),
    ]


def _steady(recorded: Sequence[Synergies]) -> Claim:
    kinds = [kind for kind in cases.PATIENTS if "steady" in kind]
    legs = (_leg(cases.patient_gait(kind, 6, seed)) for kind in kinds for seed in range(4))
    tonic = (is_steady(extract(leg, 1, SETTINGS)) for leg in legs)
    return Claim(
        "Most of the EMG is steady",
        [Rate.count("Healthy recordings", map(is_steady, recorded))],
        [Rate.count("Steady activity as large as the bursts", tonic)],
    )


def _names(
    recorded: Sequence[Synergies], walkers: Sequence[tuple[FloatArray, FloatArray, FloatArray]]
) -> Claim:
    rng = np.random.default_rng(0)
    pairs: list[tuple[str, str]] = []
    merged = []
    for (truth, kind), seed in product(_GAITS, range(6)):
        gait = emg_gait(truth, 6, kind=kind, seed=seed, noise=0.15, variability=0.25)
        muscles, weights = weight_matrix(truth)
        found = extract(_leg(gait), 4, SETTINGS).matched_to(weights, muscles)[0]
        pairs += zip(found.functions, FUNCTIONS, strict=True)
        first, second = list(combinations(truth, 2))[seed]
        both = replace(first, weights={**first.weights, **second.weights})
        rest = [synergy for synergy in truth if synergy not in (first, second)]
        muscles, weights = weight_matrix([both, *rest])
        leg = _leg(emg_gait([both, *rest], 6, kind=kind, seed=seed))
        merged.append(extract(leg, 3, SETTINGS).matched_to(weights, muscles)[0].functions[0])

    def named(weights: FloatArray, waveforms: FloatArray) -> tuple[str, ...]:
        return name_functions(weights, waveforms, cases.PUBLISHED_MUSCLES, 50, running=False)

    published = [named(weights, waveforms) for _, weights, waveforms in walkers]
    repeats = [(weights, waveforms) for _, weights, waveforms in walkers] * 15
    cycle_pct = np.arange(100)
    bursts = (circular_difference(cycle_pct, rng.uniform(0, 100, (4, 1)), 100) for _ in range(250))
    shape = (len(cases.PUBLISHED_MUSCLES), 4)
    chance = (n for b in bursts for n in named(rng.random(shape) ** 4, 0.5 ** ((b / 9) ** 2)))
    labels = (name for w, h in repeats for name in named(rng.permutation(w), h))
    timing = (name for w, h in repeats for name in named(w, np.roll(h, rng.integers(50, 151), 1)))
    return Claim(
        "A synergy matches a usual function",
        [
            Rate.count("Simulated: a wrong name", (name not in ("", own) for name, own in pairs)),
            Rate.count("Simulated mergers of two functions", merged),
            Rate.count("Random synergies", chance),
            Rate.count("Published synergies, muscles shuffled", labels),
            Rate.count("Published synergies, moved by 25 to 75% of the cycle", timing),
        ],
        [
            Rate.count("Simulated: the right name", (name == own for name, own in pairs)),
            Rate.count("Published synergies", (name for names in published for name in names)),
            Rate.count("Published walkers: push-off", ("push-off" in names for names in published)),
            Rate.count("Recorded synergies", (name for own in recorded for name in own.functions)),
        ],
    )


def _numbers(legs: Sequence[LegCycles], results: Sequence[LegResult]) -> list[Claim]:
    def outside(whole: LegResult, half: LegResult) -> bool:
        assert whole.number_range
        return not whole.number_range[0] <= half.synergies.number <= whole.number_range[1]

    def halves(leg: LegCycles) -> tuple[LegResult, LegResult]:
        middle = int(leg.used.sum()) // 2
        settings = SETTINGS.model_copy(update={"min_strides": 2})
        left = analyse_leg(cases.some_strides(leg, slice(middle), "left"), settings)
        return left, analyse_leg(cases.some_strides(leg, slice(middle, None)), settings)

    def both(left: LegResult, right: LegResult) -> dict[Side, LegResult]:
        return match_sides({"left": left, "right": right})

    def simulated(truth: Sequence[KnownSynergy], seed: int) -> LegResult:
        side: Side = "left" if truth is WALKING else "right"
        return analyse_leg(_leg(emg_gait(truth, 8, seed=seed, sides=[side])), SETTINGS)

    parts = [cases.some_strides(leg, slice(k, k + 12)) for leg in legs[:2] for k in (0, 13, 26, 39)]
    wholes = [*results, *(analyse_leg(part, SETTINGS) for part in parts)]
    pairs = [halves(leg) for leg in (*legs, *parts)]
    missed = [outside(w, half) for w, pair in zip(wholes, pairs, strict=True) for half in pair]
    alike = [both(*pair) for pair in pairs if pair[0].number_range]
    for start in (0, 4):
        alike += [both(a[0], b[1]) for a, b in permutations(pairs[len(legs) + start :][:4], 2)]
    usual = [simulated(WALKING, seed) for seed in range(4)]
    fewer = [both(own, simulated(cases.TWO_SYNERGIES, 10 + k)) for k, own in enumerate(usual)]
    other = [both(own, simulated(cases.EXCHANGED, 10 + k)) for k, own in enumerate(usual)]
    return [
        Claim(
            "The number of synergies lies in a range",
            [
                Rate.count("Halves of the two long recordings fall outside it", missed[:4]),
                Rate.count("Halves of 5 to 12 recorded strides fall outside it", missed[4:]),
            ],
            [
                Rate.count(
                    "Simulated: it is the true number alone",
                    [own.number_range == (4, 4) for own in usual]
                    + [own["right"].number_range == (2, 2) for own in fewer],
                ),
                Rate.count(
                    "Recorded: it spans one or two numbers",
                    (np.ptp(own.number_range or np.nan) <= 1 for own in wholes),
                ),
            ],
        ),
        Claim(
            "The legs differ in the number of synergies",
            [Rate.count("Two parts of a healthy recording", map(numbers_differ, alike))],
            [Rate.count("Simulated, 4 against 2", map(numbers_differ, fewer))],
        ),
        Claim(
            "The legs' muscle weights differ",
            [Rate.count("Two parts of a healthy recording", map(unlike_synergies, alike))],
            [Rate.count("Simulated, with muscles exchanged", map(unlike_synergies, other))],
        ),
    ]


def _shifts(legs: Sequence[LegCycles]) -> Claim:
    def said(own: Synergies, reference: Synergies) -> list[str]:
        table = phase_shift(own, reference, SETTINGS).table[: own.number]
        rows = table[["phase_shift_pct", "correlation", "similarity"]].to_numpy()
        return [shift_text(*row) for row in rows]

    none, moved = [], []
    for leg, start in product(legs, range(0, 25, 5)):
        first, second = (cases.some_strides(leg, slice(k, k + 5)) for k in (start, start + 25))
        later = replace(second, envelopes=np.roll(second.envelopes, SETTINGS.points // 10, axis=2))
        reference = extract(first, 3, SETTINGS)
        none += said(extract(second, 3, SETTINGS), reference)
        moved += said(extract(later, 3, SETTINGS), reference)
    shifted = (text.endswith(("earlier", "later")) for text in none)
    return Claim(
        "A synergy comes earlier or later",
        [Rate.count("Two sets of 5 strides of one recording", shifted)],
        [Rate.count("One set delayed by 10% of the cycle", (t.endswith("later") for t in moved))],
    )


def _dmc(walkers: Sequence[FloatArray]) -> Claim:
    def record(envelopes: FloatArray, name: str, group: str) -> TrialRecord:
        gait = cases.repeated_gait(envelopes)
        options = {"n_synergies": 1, "max_synergies": 3, "bootstrap": 0, "signal": "envelope"}
        return record_of(analyse(gait, **options), name, group)

    def said(records: Sequence[TrialRecord], count: int) -> list[str]:
        return [
            dmc_finding(walk_dmc([own], controls=(controls * 2)[k + 1 : k + 1 + count]).table)
            for k, own in enumerate(records)
        ]

    controls = [record(own, f"C{k}", "control") for k, own in enumerate(walkers)]
    relative = [own / own.mean(axis=1, keepdims=True) for own in walkers]
    patients = [record(own + own.mean(axis=0), "P", "") for own in relative]
    return Claim(
        "Walk-DMC is outside the range expected of a control",
        [
            Rate.count(
                f"Published walkers, {n} controls", ("within" not in t for t in said(controls, n))
            )
            for n in (5, 14)
        ],
        [
            Rate.count(
                f"Constructed patients, {n} controls", ("below" in t for t in said(patients, n))
            )
            for n in (5, 14)
        ],
    )
