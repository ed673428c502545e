"""The demo: a simulated study from first steps to adulthood, written as a lab's ordinary files."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from gaitdash.simulate.laboratory import write_standing, write_trial
from gaitdash.simulate.people import Condition, Person

Rows = list[dict[str, object]]

SETTINGS = {"events.threshold_n": 5, "group_synergies.control_group": "adult"}
"""The study's settings: a force threshold fit for toddlers, and the adults as walk-DMC controls."""

FOLLOWED = "Demo girl"
"""The child who is followed from her first steps. Her latest visit is the study's last."""


@dataclass(frozen=True)
class Bout:
    """One trial. Without a speed, the person chooses their usual one."""

    name: str
    condition: Condition
    strides: int = 8
    speed_m_s: float | None = None
    overground: bool = False


_WALK, _RUN = Bout("walking", "walking"), Bout("running", "running", 10)


@dataclass(frozen=True)
class Visit:
    participant: str
    sex: str
    person: Person
    bouts: tuple[Bout, ...] = (_WALK, _RUN)
    walking_age_months: float | None = None
    session: str = "Visit 1"

    def file_name(self, trial: str) -> str:
        who = "toddler" if self.participant == FOLLOWED else self.participant.removeprefix("Demo ")
        return f"simulated {who} {self.session} {trial}.c3d".lower().replace(" ", "_")


def _adult(number: int, sex: str, person: Person, running: int = 10, walking: int = 10) -> Visit:
    """`running` and `walking` count strides."""
    bouts = (
        Bout("running", "running", running, 3.0),
        Bout("walking", "walking", walking),
        Bout("running faster", "running", 8, 3.6),
    )
    return Visit(f"Demo adult {number}", sex, person, bouts)


def _child(number: int, sex: str, person: Person) -> Visit:
    months = round(12 * person.age_years) - 13
    return Visit(f"Demo child {number}", sex, person, walking_age_months=months)


def _followed(
    visit: int, months: int, size: tuple[float, float], immaturity: float, speed_m_s: float
) -> Visit:
    """A visit `months` after her first steps at 13 months, when she cannot run yet.

    `size` is mass and height. She walks as the growth charts' children did: overground, near their
    usual speed, and from the age of 3 for long enough to measure her variability.
    """
    age_years = round((13 + months) / 12, 2)
    long = age_years >= 3
    unsteadiness = 1.7 if long else 1.5
    person = Person(age_years, *size, immaturity, seed=9, reach=1.06, unsteadiness=unsteadiness)
    walk = Bout("walking", "walking", 28 if long else 8, speed_m_s, overground=True)
    return Visit(
        FOLLOWED, "F", person, (walk, _RUN) if months else (walk,), months, f"Visit {visit}"
    )


VISITS = (
    _adult(
        1,
        "M",
        Person(31, 70, 1.76, stiffness_n_m=12_000, asymmetry=0.06, seed=1),
        running=64,
        walking=24,
    ),
    _adult(2, "F", Person(24, 58, 1.65, stiffness_n_m=10_200, burst_width=0.8, seed=2)),
    _adult(
        3, "M", Person(45, 84, 1.83, stiffness_n_m=14_300, asymmetry=-0.02, burst_width=1.2, seed=3)
    ),
    _adult(4, "F", Person(38, 66, 1.70, stiffness_n_m=11_900, burst_width=1.1, seed=4)),
    _child(1, "M", Person(3.0, 14.5, 0.96, 0.6, seed=5)),
    _child(2, "F", Person(5.0, 18.5, 1.09, 0.36, seed=6)),
    _child(3, "M", Person(7.0, 23.5, 1.22, 0.24, seed=7)),
    _child(4, "M", Person(9.0, 29.0, 1.34, 0.12, seed=8)),
    _followed(1, 0, (9.8, 0.76), 1.0, 0.6),
    _followed(2, 6, (11.0, 0.82), 0.86, 0.72),
    _followed(3, 13, (12.4, 0.88), 0.73, 0.82),
    _followed(4, 32, (15.6, 1.01), 0.48, 0.98),
    _followed(5, 56, (20.0, 1.15), 0.26, 1.08),
    _followed(6, 89, (27.5, 1.31), 0.06, 1.15),
)


def write_demo(
    folder: Path, visits: Sequence[Visit] = VISITS, each: Callable[..., Iterable[Rows]] = map
) -> Path:
    """Write the visits' C3D files, the same at every call, and return their study table.

    `each` stands in for `map`, to write several visits at once.
    """
    folder.mkdir(parents=True, exist_ok=True)
    written = each(partial(_write_visit, folder), visits)
    table = pd.DataFrame([row for rows in written for row in rows])
    table.to_csv(folder / "trials.csv", index=False, encoding="utf-8", lineterminator="\n")
    return folder / "trials.csv"


def _write_visit(folder: Path, visit: Visit) -> Rows:
    person, rows = visit.person, []

    def row(trial: str) -> dict[str, object]:
        return {
            "file": visit.file_name(trial),
            "participant": visit.participant,
            "session": visit.session,
            "trial": trial,
            "group": "adult" if person.age_years >= 18 else "child",
            "sex": visit.sex,
            "age_years": person.age_years,
            "mass_kg": person.mass_kg,
            "height_m": person.height_m,
            "leg_length_m": round(person.leg_length_m, 3),
            "walking_age_months": visit.walking_age_months,
            "immaturity": person.immaturity,
        }

    for bout in visit.bouts:
        cells = row(bout.name)
        path = folder / str(cells["file"])
        truth = write_trial(
            path,
            person,
            bout.condition,
            speed_m_s=bout.speed_m_s,
            strides=bout.strides,
            overground=bout.overground,
        )
        rows.append(cells | {"condition": bout.condition, "speed_m_s": round(truth.speed_m_s, 2)})
    cells = row("standing")
    write_standing(folder / str(cells["file"]), person)
    return [*rows, cells]
