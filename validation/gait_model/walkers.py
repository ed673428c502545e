"""The people whom the norms, the scores and the finding are tried on, by lab."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from benchmarks.timing import DATA
from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings
from gaitdash.analyses.gait_model.analysis import against_norms
from gaitdash.analyses.gait_model.curves import trial_curves
from gaitdash.analyses.gait_model.result import Curves, GaitModelResult
from gaitdash.errors import NotAvailable
from gaitdash.recording.gait import Gait
from validation.gait_model.pairs import PATIENT, YOUNG, Pair
from validation.gaits import file_gait, study_gaits
from validation.healthy import OTHER_LABS


@dataclass(frozen=True, eq=False)
class Case:
    """One trial, with its curves before any norm."""

    person: str
    gait: Gait
    settings: GaitModelSettings
    curves: Curves

    def result(self, curves: Curves | None = None) -> GaitModelResult:
        return against_norms(self.gait, curves or self.curves, (), self.settings)


def _cases(
    trials: Iterable[tuple[str, Gait]], settings: GaitModelSettings | None = None
) -> Iterator[Case]:
    """Leave out the trials that the model cannot be fitted to."""
    settings = settings or GaitModelSettings()
    for person, gait in trials:
        with suppress(NotAvailable):
            ANALYSIS.check(gait)
            yield Case(person, gait, settings, trial_curves(gait, settings)[0])


def _of_pair(pair: Pair) -> Case:
    return next(_cases([(pair.name, pair.gait(DATA))], pair.settings))


@cache
def young() -> list[Case]:
    return [_of_pair(pair) for pair in YOUNG]


@cache
def adults() -> list[Case]:
    return list(_cases(study_gaits(DATA / "walking-adults")))


@cache
def other_labs() -> list[Case]:
    return list(_cases((path.stem, file_gait(path)) for path in OTHER_LABS))


@cache
def runners() -> list[Case]:
    return list(_cases(study_gaits(DATA / "running")))


def healthy() -> dict[str, list[Case]]:
    return {
        "Young walkers": young(),
        "Adults": adults(),
        "Other labs": other_labs(),
        "Runners": runners(),
    }


@cache
def patient() -> Case:
    return _of_pair(PATIENT)
