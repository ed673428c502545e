"""Which measures the names in the settings stand for."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from gaitdash.analyses.group_synergies.timing import TIMINGS, column_name, split_column
from gaitdash.analyses.statistics import emg
from gaitdash.analyses.statistics.settings import StatisticsSettings
from gaitdash.analyses.statistics.study import Study
from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

STIFFNESS = tuple(estimator.absolute.column for estimator in ESTIMATORS.values())
MAIN_MEASURES = (
    *STIFFNESS,
    "mrm_deg",
    "planarity_pct",
    "recovery_pct",
    "cadence_steps_min",
    "stride_length_m",
    "double_support_pct",
    "flight_pct",
    "placement_sd_m:ml:contact",
    "placement_cov_pct:ml:contact",
    "sample_entropy:ml:contact",
)

_TIMINGS = tuple(measure.column for measure in TIMINGS)
_GAIT = re.compile(r"_(walking|running)$")
_OF_SYNERGIES = re.compile(r"synergy.*|(main_peak_)?(fwhm|coa)(_pct)?(_walking|_running)?")


def main_measures(study: Study) -> list[str]:
    return [name for name in MAIN_MEASURES if name in study.variables] or list(study.variables)[:1]


def may_need_emg(settings: StatisticsSettings, measures: Mapping[str, Measure]) -> bool:
    """Say whether a name is, or may be, that of a burst. Any unknown name could be a muscle's."""
    names = {name.partition(":")[0] for name in settings.measures} - {"main"}
    return any(name not in measures or name.endswith(_TIMINGS) for name in names)


def chosen(study: Study) -> list[str]:
    """Return the measures to test. Raises `NotAvailable` for a name that stands for none."""
    found = []
    for name in study.settings.measures or ("main",):
        if name == "main":
            found += main_measures(study)
        elif own := named(study, name):
            found += own
        else:
            raise NotAvailable(_refusal(study, name), ("settings",))
    return list(dict.fromkeys(found))


def named(study: Study, name: str) -> list[str]:
    """Return the measures of this column, of this synergy or muscle, or of this kind of timing.

    A burst that was named with a gait which the settings leave out is taken in the other gait.
    """
    if exact := [key for key in study.variables if name in ("all", key, key.partition(":")[0])]:
        return exact
    names = {key: _other_names(study, key) for key in study.variables}
    typed = column_name(name)
    if study.settings.gait != "all":
        typed = typed if any(typed in own for own in names.values()) else _GAIT.sub("", typed)
    return [key for key, own in names.items() if typed in own]


def missing_synergies(study: Study) -> tuple[Note, ...]:
    """Say why a name that takes in every synergy and muscle found only muscles."""
    asked = any(_OF_SYNERGIES.fullmatch(column_name(name)) for name in study.settings.measures)
    if not asked or _has_synergies(study):
        return ()
    return (Note(f"Only single muscles are tested. {_no_synergies(study)}", "warning"),)


def _has_synergies(study: Study) -> bool:
    return any(own.table == emg.SYNERGIES for own in study.variables.values())


def _no_synergies(study: Study) -> str:
    return study.emg.no_synergies or "No two participants have synergies that match."


def _other_names(study: Study, key: str) -> set[str]:
    """Return "soleus", "fwhm_pct", "soleus_fwhm", "fwhm_pct_soleus" and so on, for a burst."""
    variable = study.variables[key]
    if variable.table not in emg.TABLES:
        return {column_name(key), column_name(variable.column)}
    source, timing = split_column(variable.column)
    kinds = {timing, timing.removesuffix("_pct"), "fwhm" if "fwhm" in timing else timing}
    sources = {source, source.replace("synergy_", "synergy")}
    names = kinds | sources | {f"{source}_{kind}" for source in sources for kind in kinds}
    names |= {f"{kind}_{s}" for s in (*sources, source.removeprefix("synergy_")) for kind in kinds}
    return names | {f"{name}_{gait}" for name in names for gait in variable.where.values()}


def _refusal(study: Study, name: str) -> str:
    bursts = [own.column for own in study.variables.values() if own.table in emg.TABLES]
    sources = list(dict.fromkeys(split_column(column)[0] for column in bursts))
    text = f"No two participants have the measure {name!r}."
    known = {*sources, *_TIMINGS * bool(sources), *(own.column for own in study.variables.values())}
    if not sources and re.search("fwhm|coa|synergy", name.casefold()):
        text += " It needs usable EMG of the same muscles from two participants."
    elif column_name(name).startswith("synergy"):
        text += f" {_no_synergies(study)}" * (not _has_synergies(study))
    elif close := get_close_matches(name, known, 1, 0.75):
        text += f" Did you mean {close[0]}?"
    text += (
        " Choose main, all, or a column of the steps and strides tables, such as "
        f"{', '.join(main_measures(study)[:3])}."
    )
    if sources:
        text += (
            f" For EMG, choose {', '.join(_TIMINGS)}; or {', '.join(sources)}; "
            f"or one of each, as in {bursts[0]}."
        )
    return text
