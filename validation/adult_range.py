"""The verdict on each leg: healthy people left out of what judges them, faults and patients."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path

import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses import maturity
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.kinematics.angles import JOINTS, measurable_joints
from gaitdash.analyses.maturity import MaturityResult, Reference, load_reference
from gaitdash.analyses.maturity.legs import Leg, legs_of
from gaitdash.analyses.maturity.wording import feature_text
from gaitdash.recording.events import SIDES
from gaitdash.recording.gait import Gait
from gaitdash.wording import listed
from validation.adult_reference import (
    FOLDERS,
    TOO_SLOW,
    other_labs,
    record_of,
    running_reference,
    walking_reference,
)
from validation.claims.rates import Rate
from validation.constructed_faults import FAULT_DEG, FAULTS, with_fault
from validation.gait_model.pairs import OPENMA, PATIENT, YOUNG
from validation.gaits import file_gait, study_gaits
from validation.healthy import OTHER_LABS, PATIENTS, UNLIKE_HEALTHY, presumed_healthy
from validation.markdown import table

_MOST_STRIDES = 40
"""Faults are not put into longer walks, whose strides would outnumber everybody else's."""


def mapped(records: Sequence[TrialRecord], **settings: object) -> MaturityResult:
    return maturity.run(records, maturity.MaturitySettings.model_validate(settings), {})


@dataclass(frozen=True, eq=False)
class Case:
    """One person's trials of one condition, and a reference in which they had no part."""

    name: str
    gaits: Sequence[Gait]
    reference: Reference | None = None

    def judged(self, gaits: Iterable[Gait] | None = None) -> "Judged":
        records = [record_of(gait, self.name) for gait in gaits or self.gaits]
        with tempfile.TemporaryDirectory() as scratch:
            (path := Path(scratch) / "others.json").write_bytes(
                (self.reference or load_reference(None)).to_bytes()
            )
            result = mapped(records, reference=path)
        return Judged(self.name, result.strides, legs_of(result.strides, result.comparisons))


@dataclass(frozen=True, eq=False)
class Judged:
    name: str
    strides: pd.DataFrame
    legs: Sequence[Leg]

    @property
    def verdicts(self) -> set[str]:
        return {leg.verdict for leg in self.legs if leg.verdict}

    @property
    def names_a_feature(self) -> bool:
        return any(leg.beyond for leg in self.legs)


@cache
def adults(pattern: str) -> list[tuple[str, Gait]]:
    return list(study_gaits(DATA / FOLDERS[pattern]))  # type: ignore[index]


@cache
def records(pattern: str) -> list[TrialRecord]:
    return [record_of(gait, person) for person, gait in adults(pattern)]


def _reference(**patterns: object) -> Reference:
    return Reference.model_validate({"name": "Others", "patterns": patterns})


@cache
def labs_left_out() -> list[Case]:
    walks = other_labs()
    references = {
        lab: _reference(
            walking=walking_reference(
                records("walking"), [r for _, r in walks if r.covariates["lab"] != lab]
            )
        )
        for lab in {record.covariates["lab"] for _, record in walks}
    }
    return [Case(r.participant, [gait], references[r.covariates["lab"]]) for gait, r in walks]


@cache
def adults_left_out(pattern: str) -> list[Case]:
    cases, walking = [], load_reference(None).patterns["walking"].matched
    assert walking
    for person in sorted({person for person, _ in adults(pattern)}):
        rest = [record for record in records(pattern) if record.participant != person]
        if pattern == "walking":
            reference = _reference(walking=walking_reference(rest, [r for _, r in other_labs()]))
        else:
            reference = _reference(running=running_reference(rest, walking))
        conditions: dict[str, list[Gait]] = {}
        for gait in (gait for own, gait in adults(pattern) if own == person):
            name = gait.trial.condition if pattern == "walking" else gait.trial.name
            conditions.setdefault(name, []).append(gait)
        cases += [Case(f"{person}, {name}", own, reference) for name, own in conditions.items()]
    return cases


@cache
def young() -> list[Case]:
    return [Case(pair.name, [file_gait(DATA / pair.walk, DATA / pair.static)]) for pair in YOUNG]


def untouched() -> list[Case]:
    """Return the three walkers of gait-model, who set no limit."""
    pairs = [[DATA / pair.walk, DATA / pair.static] for pair in (OPENMA[1], OPENMA[3])]
    walks = [*pairs, [DATA / "gait-model/c3d-parser/S4-AMGait03.c3d"]]
    return [Case(paths[0].stem, [file_gait(*paths)]) for paths in walks]


def by_their_own_lab(size: int) -> list[Case]:
    """Judge each young walker by a reference that is frozen from so many of the others."""
    own = [record_of(case.gaits[0], case.name) for case in young()]
    return [
        replace(case, reference=maturity.freeze((own * 2)[k + 1 : k + 1 + size], "Others")[0])
        for k, case in enumerate(young())
    ]


@cache
def healthy() -> dict[str, list[Judged]]:
    groups = {
        "Other labs' walkers, each lab left out": labs_left_out(),
        "Young walkers and three more, who set no limit": [*young(), *untouched()],
        "The reference's walkers, each left out": adults_left_out("walking"),
        "The reference's runners, each left out": adults_left_out("running"),
        "Young walkers by a reference of six others of their lab": by_their_own_lab(6),
        "Young walkers by a reference of three others of their lab": by_their_own_lab(3),
    }
    return {name: [case.judged() for case in cases] for name, cases in groups.items()}


@cache
def patients() -> list[Judged]:
    unlike = [path for path in OTHER_LABS if path.stem in UNLIKE_HEALTHY]
    walks = {path.stem: [path] for path in (*PATIENTS, *unlike)}
    walks[f"{PATIENT.name}, with its static"] = [DATA / PATIENT.walk, DATA / PATIENT.static]
    return [Case(name, [file_gait(*paths)]).judged() for name, paths in walks.items()]


def with_faults(cases: Iterable[Case], fault: str) -> Iterator[tuple[str, Judged]]:
    """Put the fault into each leg in turn, and yield that side with the outcome."""
    for case, side in product(cases, SIDES):
        gait = case.gaits[0]
        if measurable_joints(gait.trial, side) == JOINTS and len(gait.strides) <= _MOST_STRIDES:
            yield side, case.judged([with_fault(gait, fault, side)])


def _usual_walks() -> list[Case]:
    return [case for case in adults_left_out("walking") if case.name.endswith("preferred")]


@cache
def faults() -> dict[tuple[str, str], list[tuple[str, Judged]]]:
    groups = {
        "The reference's walkers": _usual_walks(),
        "Young walkers": young(),
        "Other labs, no static trial": labs_left_out(),
    }
    return {
        (fault, name): list(with_faults(cases, fault))
        for fault in FAULTS
        for name, cases in groups.items()
    }


def _in_both_legs(fault: str) -> str:
    cases = [*_usual_walks(), *young()]
    both = (with_fault(with_fault(c.gaits[0], fault, "left"), fault, "right") for c in cases)
    strides = pd.concat(c.judged([gait]).strides for c, gait in zip(cases, both, strict=True))
    return f"{fault.lower()} in {_share(~strides['within_adult_range'].fillna(True))}"


def flagged(outcomes: Sequence[tuple[str, Judged]]) -> tuple[pd.Series, pd.Series]:
    """Say which strides are outside the range: those of the changed legs, and of the others."""
    strides = pd.concat([own.strides.assign(changed=side) for side, own in outcomes])
    outside = ~strides["within_adult_range"].fillna(True)
    changed = strides["side"] == strides["changed"]
    return outside[changed], outside[~changed]


def _share(flags: Iterable[object]) -> str:
    return str(Rate.count("", flags))


def _healthy_table(groups: Mapping[str, Sequence[Judged]]) -> str:
    rows = []
    for name, every in groups.items():
        judged = [own for own in every if own.verdicts]
        strides = pd.concat([own.strides for own in judged])["within_adult_range"].dropna()
        both = _share(own.verdicts == {"within"} for own in judged)
        rows.append([name, both, _share(strides), str(len(every) - len(judged))])
    return table(["Judged", "Both legs within", "Strides within", "No verdict"], rows)


def _patient_row(own: Judged) -> list[str]:
    verdicts = {leg.side: leg.verdict for leg in own.legs}
    named = next((feature_text(leg, leg.beyond[0]) for leg in own.legs if leg.beyond), "")
    return [own.name, *(verdicts[side] for side in SIDES), named]


def section() -> str:
    groups, matched = healthy(), load_reference(None).patterns["walking"].matched
    assert matched
    others = groups["Other labs' walkers, each lab left out"]
    missed = [own.name for own in others if own.verdicts != {"within"}]
    slow = [own for own in others if own.strides["speed_m_s"].mean() < 0.6]
    own_slow = [gait for _, gait in adults("walking") if gait.trial.condition == TOO_SLOW]
    in_reference = Case("", own_slow).judged().strides["within_adult_range"]
    fault_rows = [[*key, *map(_share, flagged(outcomes))] for key, outcomes in faults().items()]
    unlike = listed(f"`{name}` ({why})" for name, why in UNLIKE_HEALTHY.items())
    parts = [
        "## The adult range of each leg",
        f"The limits of walking come from {len(others)} walks, counted as {matched.other_labs} "
        "labs. Their health is not documented. Presumed healthy is one walk of each person in "
        "formats, other-labs and walking-treadmill who is not known to be a patient: "
        f"{listed(f'`{paths[0].stem}`' for _, paths in presumed_healthy())}. Two more are "
        f"model-labelled as patients' from their angles, and set no limit: {unlike}.",
        _healthy_table(groups),
        "The target is both legs within the range for 85% of other labs' walkers. Not wholly "
        f"within it: {listed(f'`{name}`' for name in missed) or 'none'}. Of those slower than 0.6 "
        f"m/s, {_share(own.verdicts == {'within'} for own in slow)} have both legs within it. "
        "The longest walk, `stumble`, weighs most in the count of strides. "
        "A walk in which only one leg has strides to judge counts by that leg. "
        "A row of the reference's own people counts conditions. Its one very slow walker gets no "
        "verdict on those walks when left out, since nobody else is as slow; with him in the "
        f"reference, {_share(in_reference)} of those strides are within the range.",
        "A lab that is left out takes no part in the SDs and limits that judge it. But the kinds "
        "of limit, the features that are left out and the widening at slow speeds were chosen with "
        "all these walks, the faults and the patients in view, so the rates may be optimistic.",
        "### Constructed faults",
        f"Each fault of {FAULT_DEG} degrees is put into each leg in turn, by turning its landmarks "
        "about the joints. Equinus plantarflexes the foot throughout. Crouch flexes the knee "
        "throughout, with the foot's slope kept. Stiff knee shrinks the knee's flexion evenly. The "
        "events and the static trial stay as they were, and each person or lab is left out of what "
        "judges them. The targets are at least 83% of the changed leg's strides, and at most 20% "
        "of the other leg's.",
        table(["Fault", "Walks", "Changed leg outside", "Other leg outside"], fault_rows),
        "The same fault in both legs leaves no difference between them to go by. In the walks with "
        f"a static trial, strides are then outside with {listed(map(_in_both_legs, FAULTS))}.",
        "### Patients",
        table(["Walk", "Left", "Right", "Named first"], map(_patient_row, patients())),
    ]
    return "\n\n".join(parts)
