"""Gives trials their codes before a figure is drawn.

A figure may shorten a name to a part that no search for the name would find. Analysing again
under the codes is no way out: the order of the names decides ties, so a number could change.
"""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import pandas as pd

from gaitdash.recording.trial import Trial

T = TypeVar("T")


def with_trial_names(value: T, names: Mapping[str, str]) -> T:
    """Return results or gaits with each `Trial`, and each field or column `trial`, renamed."""
    renamed: T = _renamed(value, names)
    return renamed


def _renamed(value: Any, names: Mapping[str, str], field: str = "") -> Any:
    if isinstance(value, Trial):
        return replace(value, name=names[value.name])
    if isinstance(value, str):
        return names.get(value, value) if field.endswith(("trial", "trials")) else value
    if isinstance(value, pd.DataFrame) and "trial" in value:
        return value.assign(trial=value["trial"].map(lambda name: names.get(name, name)))
    if isinstance(value, dict):
        return {key: _renamed(own, names) for key, own in value.items()}
    if type(value) in (tuple, list):
        return type(value)(_renamed(own, names, field) for own in value)
    if is_dataclass(value) and not isinstance(value, type):
        own = {
            f.name: _renamed(getattr(value, f.name), names, f.name) for f in fields(value) if f.init
        }
        return replace(value, **own)
    return value
