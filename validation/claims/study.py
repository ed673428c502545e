"""The claims of a study's statistics: trend, speed, dependence, groups, age and EMG timing."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.statistics import StatisticsSettings, Study, examine
from gaitdash.analyses.statistics.analysis import examine_each
from gaitdash.analyses.statistics.emg import Emg
from gaitdash.analyses.statistics.models import parts_of
from gaitdash.analyses.statistics.outcome import Family
from validation import emg_studies, studies
from validation.claims.rates import Claim, Claims, Rate
from validation.emg_studies import Walk
from validation.studies import Drawn

ALPHA = StatisticsSettings().alpha
Made = list[set[tuple[str, str]]]
"""For each study, the kind of test and the name of every claim that it calls clear."""


def slopes_made(draws: Iterable[Drawn]) -> Made:
    """The slopes' p-values are final, so the paper's models need not be fitted."""
    return [
        {("mixed", c.name) for part in parts_of(sample) for c in part.claims if c.p < ALPHA}
        for _, sample in draws
    ]


def made(draws: Iterable[Drawn], *kinds: Family) -> Made:
    return [
        {
            (outcome.family, name)
            for outcome in examine(study, sample, *kinds)
            for name, verdict in outcome.verdicts.items()
            if verdict.clear
        }
        for study, sample in draws
    ]


def _claim(
    says: str, kind: Family, name: str, false: Mapping[str, Made], true: Mapping[str, Made]
) -> Claim:
    """Without a `name`, any claim of that kind counts."""

    def rates(cases: Mapping[str, Made]) -> list[Rate]:
        return [
            Rate.count(on, (any(k == kind and name in ("", n) for k, n in own) for own in found))
            for on, found in cases.items()
        ]

    return Claim(says, rates(false), rates(true))


def real_steps(data: Path) -> pd.DataFrame:
    return pd.read_csv(data / "expected/running-steps.csv")


def real_runners(steps: pd.DataFrame) -> Drawn:
    return studies.drawn(
        [
            studies.record(who, own["k_max_n_m"].to_numpy(), speed_m_s=float(str(speed)))
            for (who, speed), own in steps.groupby(["participant", "speed_m_s"])
        ]
    )


def _of_steps(n: Callable[[int], int]) -> list[Claim]:
    steps = real_steps(DATA)
    real = real_runners(steps)
    null = {"Simulated runners": slopes_made(studies.runners(n(600), 1))}
    effect = slopes_made(studies.runners(n(50), 2, trend=0.6, speed=0.6))
    flipped = slopes_made(studies.flipped(*real, n(600), 3))
    rising = slopes_made(studies.flipped(*real, n(50), 4, trend=0.02))
    mirrored = slopes_made(studies.mirrored(*real, n(600), 5))
    shuffled = studies.shuffled(steps, "k_max_n_m", n(300), 6)
    alike = made(studies.series(n(30), 7, 0.3), "dependence")
    return [
        _claim(
            "Study: a trend through the trials, at any speed",
            "mixed",
            "step",
            null | {"Real runners, some run backwards in time": flipped},
            {"0.6 SD in 100 steps": effect, "Real runners, 2% in 100 steps": rising},
        ),
        _claim(
            "Study: a change with speed",
            "mixed",
            "speed_m_s",
            null | {"Real runners, some with their speeds reversed": mirrored},
            {"0.6 SD per m/s": effect},
        ),
        _claim(
            "Study: steps depend on earlier ones",
            "dependence",
            "dependence",
            {"Four real runs, shuffled": made(shuffled, "dependence")},
            {"Eight runs, neighbours correlated by 0.3": alike},
        ),
    ]


def _of_means(n: Callable[[int], int]) -> list[Claim]:
    kinds: tuple[Family, ...] = ("groups", "correlation", "curves")
    cohorts = {"Three age groups": made(studies.cohorts(n(150), 8), *kinds, "two_way")}
    null = cohorts | {"Children followed": made(studies.followed(n(150), 9), *kinds)}
    young = {"Toddlers 5 SD higher": made(studies.cohorts(n(25), 10, 5), *kinds, "two_way")}
    true = young | {"Children gain 0.5 SD a year": made(studies.followed(n(25), 11, 0.5), *kinds)}
    paces = {"Walkers at five speeds": made(studies.paces(n(150), 12), "curves")}
    bent = {"A bend of 1.5 SD per (m/s)²": made(studies.paces(n(25), 13, 1.5), "curves")}
    second = {"One condition 1.25 SD higher": next(iter(young.values()))}
    return [
        _claim("Study: any difference by group, condition or visit", "groups", "", null, true),
        _claim("Study: any effect in a two-way ANOVA", "two_way", "", cohorts, second),
        _claim("Study: any correlation", "correlation", "", null, true),
        _claim("Study: any curve against age or speed", "curves", "", null | paces, true | bent),
    ]


def _bursts_made(records: Sequence[TrialRecord], emg: Emg, like: str) -> set[tuple[str, str]]:
    """Return the measure and name of each clear claim, among all bursts with this timing."""
    study = Study(records, {}, StatisticsSettings(), emg)
    samples = {name: study.sample(name) for name in study.peers(like)}
    return {
        (measure, name)
        for measure, outcomes in examine_each(study, samples, "groups", "correlation").items()
        for outcome in outcomes
        for name, verdict in outcome.verdicts.items()
        if verdict.clear
    }


def _of_bursts(n: Callable[[int], int]) -> list[Claim]:
    walks = [Walk(f"W{k}", {}, *((8, 4) if k >= 32 else ())) for k in range(48)]
    with tempfile.TemporaryDirectory() as folder:
        records, emg = emg_studies.timed(emg_studies.write_study(Path(folder), walks, 5))
    changed = [record for record in records if int(record.participant[1:]) >= 32]
    plain = [record for record in records if int(record.participant[1:]) < 32]
    rows = []
    for timing, measure, effect in (
        ("FWHM", "synergy_2_fwhm_pct", "Push-off 8% of the cycle wider"),
        ("CoA", "synergy_4_coa_pct", "Late swing 4% later, across foot contact"),
    ):
        found = {
            by: [
                _bursts_made(emg_studies.dealt(plain, changed, by, seed), emg, measure)
                for seed in range(n(8 if by else 40))
            ]
            for by in ("", "group", "visit", "age")
        }
        null = found.pop("")
        false = [
            Rate.count(on, (any(name in names for _, name in own) for own in null))
            for on, names in (
                ("Any of 15 bursts, by group or visit", ("group", "visit")),
                ("Any of 15 bursts, with age", ("age",)),
            )
        ]
        true = [
            Rate.count(f"{effect}, by {by}", ((measure, by) in own for own in draws))
            for by, draws in found.items()
        ]
        rows.append(Claim(f"Study: the {timing} of a synergy or muscle changes", false, true))
    return rows


def claims(scale: float = 1) -> Claims:
    def n(count: int) -> int:
        return round(count * scale)

    method = """
Each count is of whole studies, at a level of 5%.

- **Trend and speed.** The simulated studies have 12 runners at three speeds, whose steps are
  correlated by 0.4 and whose own slopes differ. A trend counts if it is claimed over all speeds or
  at any one. The real studies are the stiffness of the 36 running trials, with each runner's steps,
  or speeds, reversed at random. That keeps every runner's own drift and removes a common one.
- **Groups, correlations and curves.** The age groups are 6 toddlers, 8 children and 12 adults in
  two conditions, and the toddlers vary twice as much as the adults, whose SD is the unit. The 12
  children who are followed have up to four visits and slopes of their own.
- **FWHM and CoA.** 48 walks of simulated raw EMG, with 11 muscles and four synergies, are analysed
  from files, and then dealt out at random to 12 children in two groups, for two visits each. An
  effect counts only if it is found in the synergy that has it. No public recording has EMG of
  children of known age.
"""
    return Claims("Study statistics", [*_of_steps(n), *_of_means(n), *_of_bursts(n)], method)
