"""What the stiffness analysis says: its finding, key numbers, and why a value is absent."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.conditions.sides import SideCheck, check_sides
from gaitdash.analyses.spatiotemporal.measures import CONTACT_TIME, FLIGHT_TIME, PEAK_FORCE
from gaitdash.analyses.stiffness.inputs import POINTS, Inputs
from gaitdash.analyses.stiffness.measures import ESTIMATORS
from gaitdash.errors import NotAvailable
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.recording.notes import Note
from gaitdash.stats import dependence
from gaitdash.stats.dependence import Dependence, Summary
from gaitdash.stats.pooled import Pooled, Strides
from gaitdash.wording import counted

_GAIT = "running"


def why_missing(inputs: Inputs, own: pd.DataFrame) -> dict[str, NotAvailable]:
    missing = {}
    for estimator in ESTIMATORS.values():
        for measure, needs in (
            (estimator.absolute, estimator.needs),
            (
                estimator.relative,
                tuple(dict.fromkeys((*estimator.needs, "mass_kg", "leg_length_m"))),
            ),
        ):
            if own[measure.column].isna().all():
                missing[measure.column] = inputs.lacking(measure.label, needs) or NotAvailable(
                    f"{measure.label} has no solution for these steps. Check the speed and the "
                    "leg length.",
                    ("speed_m_s", "leg_length_m"),
                )
    return missing


def missing_notes(inputs: Inputs, missing: Mapping[str, NotAvailable]) -> list[Note]:
    absent = [e for e in ESTIMATORS.values() if e.absolute.column in missing]
    needs = tuple(dict.fromkeys(need for estimator in absent for need in estimator.needs))
    subject = f"{len(absent)} of the {len(ESTIMATORS)} estimators cannot be given. The full set"
    lacking = inputs.lacking(subject, needs)
    return [Note(str(lacking))] if lacking else []


def doubts(inputs: Inputs, own: pd.DataFrame, best: Dependence) -> list[Note]:
    """Check what the user typed against what was measured."""
    notes = []
    carried_n = np.trapezoid(inputs.force, dx=1 / (POINTS - 1)) * inputs.contact
    carried_kg = carried_n / (inputs.contact + inputs.flight) / GRAVITY_M_S2
    if np.isfinite(carried_kg).any() and abs(np.nanmedian(carried_kg) / inputs.mass_kg - 1) > 0.12:
        text = (
            f"The force carries {np.nanmedian(carried_kg):.0f} kg, but the mass is given as "
            f"{inputs.mass_kg:.0f} kg. Estimators that use the mass may be wrong."
        )
        notes.append(Note(text, "warning"))
    relative = own[best.measure.column.replace("_n_m", "_bw_per_leg")].dropna()
    if "k_vert" not in best.measure.column and len(relative) and not 5 < relative.median() < 60:
        text = (
            f"A stiffness of {relative.median():.0f} body weights per leg length is unusual for "
            "running. Check the speed, the mass, the leg length and the events."
        )
        notes.append(Note(text, "warning"))
    # A last step has no flight time, which is no fault.
    values = own[best.measure.column]
    if (np.isfinite(inputs.flight) & values.isna()).any():
        text = (
            f"{best.measure.label} is given for {values.count()} of {inputs.running.sum()} running "
            "steps. The others lack force or markers, or do not fit the model."
        )
        notes.append(Note(text))
    return notes


def compare_sides(found: Summary, steps: pd.DataFrame) -> SideCheck:
    """Peak force is judged too: healthy legs differ far less in it than in stiffness."""
    return check_sides(steps, (found.measure, PEAK_FORCE), _GAIT)


def finding(found: Summary, sides: SideCheck) -> str:
    """Lead with the sides only where they differ more than healthy runners' do."""
    legs = list(found.sides)
    label = found.measure.label + (f" ({legs[0]} leg only)" if len(legs) == 1 else "")
    if sides.marked:
        return f"{sides.sentence} {dependence.describe_mean(found, f'{label}, both legs,')}"
    return dependence.describe(found, _GAIT, label, more="stiffer")


def key_numbers(found: Summary, steps: pd.DataFrame) -> tuple[KeyNumber, ...]:
    """Return the headline numbers for one estimator, over the included steps that have it."""
    mean, measure = found.mean, found.measure
    kept = steps[~steps["excluded"]]
    worth = f"effective number {mean.n_effective:.0f}" if mean.n_effective < mean.n else ""
    if isinstance(mean, Pooled):
        worth = f"in {counted(mean.trials, 'trial')}"
    left_out = f"{len(steps) - len(kept)} excluded" if len(kept) < len(steps) else ""
    value = dependence.precise(measure, mean).text(mean.value)
    numbers = [
        KeyNumber(measure.label, value, dependence.interval_text(mean, measure)),
        KeyNumber("Steps", str(mean.n), ", ".join(filter(None, (worth, left_out)))),
    ]
    if sides := found.asymmetry:
        both = f"{measure.number(sides.left)} / {measure.text(sides.right)}"
        gap = dependence.interval_text(sides.difference, measure)
        numbers.insert(1, KeyNumber("Left / right", both, gap and f"difference {gap}"))
    if usual := measure.healthy(_GAIT):
        span = f"{measure.number(usual.low)} to {measure.text(usual.high)}"
        numbers.insert(-1, KeyNumber("Healthy range", span, usual.source))
    rows, having = Strides(kept), kept[measure.column].notna().to_numpy()
    for shown in (CONTACT_TIME, FLIGHT_TIME):
        if (own := rows.mean(kept[shown.column].to_numpy(float), having)).n:
            numbers.append(KeyNumber(shown.label, shown.text(own.value)))
    return tuple(numbers)
