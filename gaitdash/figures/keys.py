"""The names by which charts, tables and the stride strip agree on a stride.

A key is "session|trial|side|contact time in ms", so a step and the stride that it opens share
one. An empty session or trial means the one that is open: a figure of one trial need know neither.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from gaitdash.analyses.people import session_of
from gaitdash.numerics import BoolArray


def stride_key(side: str, contact_s: float, trial: str = "", session: str = "") -> str:
    return f"{session}|{trial}|{side}|{round(contact_s * 1000)}"


def stride_keys(table: pd.DataFrame, trial: str = "", session: str = "") -> list[str]:
    """Return a key per row of a table that has `side`, and `contact_s` or `start_s`.

    The columns `trial` and `session_key` are used where the table has them.
    """
    times = table["contact_s" if "contact_s" in table else "start_s"]
    trials = table["trial"] if "trial" in table else [trial] * len(table)
    sessions = (
        map(session_of, table["session_key"]) if "session_key" in table else [session] * len(table)
    )
    return list(map(stride_key, table["side"].fillna(""), times, trials, sessions))


def is_selected(table: pd.DataFrame, keys: Iterable[str], trial: str, session: str) -> BoolArray:
    """Return which rows of one trial's table are among the browser's selected keys."""
    chosen = set(keys)
    return np.array([key in chosen for key in stride_keys(table, trial, session)], dtype=bool)
