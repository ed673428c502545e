"""Energetics of one trial: tables, key numbers and the finding."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from gaitdash.analyses.base import Result, TrialAnalysis
from gaitdash.analyses.conditions.remarks import notes_of
from gaitdash.analyses.conditions.stacking import stacked_curves
from gaitdash.analyses.energetics import measures
from gaitdash.analyses.energetics.curves import EnergyCurves, energy_measures
from gaitdash.analyses.energetics.strides import EnergeticsSettings, check, stride_energies
from gaitdash.analyses.stride_summary import (
    mean_number,
    stride_speeds_m_s,
    stride_table,
    with_exclusions,
)
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes
from gaitdash.stats import dependence
from gaitdash.stats.pooled import Strides, summarise

_CLEAR_CORRELATION = 0.3
_VERY_SLOW_M_S = 0.6
"""Healthy adults recover about 22% at 0.5 m/s, and over 50% at 0.7 m/s."""

_OFFSET_TEXT = {
    "trial": " The trial's mean acceleration was removed first.",
    "stride": " Each stride's mean acceleration was removed first.",
    "none": "",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class EnergeticsResult(Result):
    """`curves` and `tables["strides"]` have a row per row of the gait's strides."""

    curves: EnergyCurves


def run(gait: Gait, settings: EnergeticsSettings) -> EnergeticsResult:
    curves, notes = stride_energies(gait, settings)
    return _result(gait, curves, settings, notes)


def pool(
    passes: Passes, results: Sequence[EnergeticsResult | None], settings: EnergeticsSettings
) -> EnergeticsResult:
    curves = [result.curves if result else None for result in results]
    energies = (
        stacked_curves(passes, [getattr(own, each.name, None) for own in curves], "strides")
        for each in fields(EnergyCurves)
    )
    return _result(passes, EnergyCurves(*energies), settings, notes_of(passes, results))


def _result(
    gait: AnyGait, curves: EnergyCurves, settings: EnergeticsSettings, notes: Sequence[Note]
) -> EnergeticsResult:
    lengths_m = stride_speeds_m_s(gait) * gait.strides["duration_s"].to_numpy(dtype=float)
    table = stride_table(gait, energy_measures(curves, lengths_m))
    rows = with_exclusions(table, gait.strides)
    found = [
        summarise(rows, measure)
        for measure in (measures.RECOVERY, measures.CORRELATION, measures.WORK_PER_METRE)
    ]
    recovery, correlation, _ = found
    counted = ~rows["excluded"] & rows[measures.RECOVERY.column].notna()
    speed_m_s = Strides(rows).mean(stride_speeds_m_s(gait), counted.to_numpy()).value
    phase = _phase(correlation.mean.value, speed_m_s)
    return EnergeticsResult(
        finding=f"{dependence.describe_mean(recovery)} {phase}",
        settings=settings,
        key_numbers=tuple(map(mean_number, found)),
        tables={"strides": table, "dependence": dependence.dependence_table(found)},
        notes=tuple(notes),
        curves=curves,
    )


def _phase(correlation: float, speed_m_s: float) -> str:
    if correlation < -_CLEAR_CORRELATION:
        return "Kinetic and potential energy are out of phase, as in the pendulum of walking."
    if correlation > _CLEAR_CORRELATION:
        return "Kinetic and potential energy are in phase, as in the bounce of running."
    text = "Kinetic and potential energy are neither clearly in phase nor out of phase"
    if speed_m_s < _VERY_SLOW_M_S:
        text += f", but at {speed_m_s:.2f} m/s that and a low recovery occur in healthy adults too"
    return f"{text}."


def _method(settings: EnergeticsSettings) -> str:
    return (
        "The velocity and height of the centre of mass were integrated from the total "
        "anteroposterior and vertical ground reaction force, for each stride in which every "
        "contact was measured."
        f"{_OFFSET_TEXT[settings.force_offset]} The stride's speed and the rise of the pelvis "
        "fixed the constants of integration. Forward, vertical and external work are the summed "
        "gains of forward, vertical and total energy, and recovery is 1 − external work / "
        "(forward + vertical work). Kinetic and potential energy were correlated within each "
        "stride. Bach gives about 65% for adults at their best walking speed, and about 5% for "
        "running; healthy adults recover much less when they walk slowly."
    )


ANALYSIS = TrialAnalysis(
    name="energetics",
    title="Energetics",
    settings=EnergeticsSettings,
    measures=measures.MEASURES,
    method=_method,
    sources=(
        "Bach MM, Daffertshofer A, Dominici N (2021). The development of mature gait patterns "
        "in children during walking and running. Eur J Appl Physiol 121(4), 1073-1085; as "
        "chapter 2 and supplement 2.1 of Bach's thesis (2023).",
    ),
    check=check,
    run=run,
    pool=pool,
)
