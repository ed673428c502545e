"""The analyses, in the order in which they run. To add one, add its package's name here."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any

from gaitdash.analyses.base import Analysis, StudyAnalysis
from gaitdash.errors import UsageError
from gaitdash.recording.measures import Measure

NAMES = (
    "spatiotemporal",
    "gait_model",
    "kinematics",
    "stiffness",
    "energetics",
    "coordination",
    "stability",
    "vgrf",
    "synergies",
    "features",
    "group_synergies",
    "maturity",
    "growth",
    "statistics",
)

GOES_WITH = {"synergies": "group_synergies"}
"""Analyses across trials that run whenever the one that they extend is asked for."""

CHOICES = {
    "events" if name == "spatiotemporal" else name: name
    for name in NAMES
    if name not in GOES_WITH.values()
}
"""The analyses by the names under which a user can ask for them."""


def analysis(name: str) -> Analysis[Any]:
    if name not in NAMES:
        raise UsageError(f"There is no analysis {name!r}.")
    found: Analysis[Any] = import_module(f"gaitdash.analyses.{name}").ANALYSIS
    return found


def study_analysis(name: str) -> StudyAnalysis[Any, Any]:
    found = analysis(name)
    assert isinstance(found, StudyAnalysis)
    return found


def chosen(only: str | Iterable[str]) -> list[str]:
    """Return the analyses that a user named, each item being one name or several with commas."""
    items = [only] if isinstance(only, str) else only
    names = [name.strip() for item in items for name in item.split(",")]
    if unknown := [name for name in names if name not in CHOICES]:
        raise UsageError(f"There is no analysis {unknown[0]!r}. Choose from {', '.join(CHOICES)}.")
    return [CHOICES[name] for name in names]


@cache
def measures() -> dict[str, Measure]:
    """Return the description of every table column, by its name."""
    found: dict[str, Measure] = {}
    for name in NAMES:
        for measure in analysis(name).measures:
            found.setdefault(measure.column, measure)
    return found
