"""How far the forces that are modelled from speed and timing lie from measured ones."""

import pandas as pd

from gaitdash.analyses.stiffness.analysis import StiffnessResult
from gaitdash.wording import listed

USUAL_PCT = {"vertical": -5, "braking": 12, "propulsive": 28}
"""The field calculator's mean error of each peak in 36 runs of Fukuchi et al. (2017)."""


def horizontal_errors_pct(steps: pd.DataFrame) -> dict[str, float]:
    """Return the modelled peak's error against each measured one that there is."""
    columns = {"braking": "braking_force_n", "propulsive": "propulsive_force_n"}
    return _errors_pct(steps.assign(model=steps["horizontal_force_model_n"]), columns)


def vertical_error_pct(result: StiffnessResult, steps: pd.DataFrame) -> dict[str, float]:
    peaks_n = result.model_vertical_force_n[steps.index].max(axis=1)
    return _errors_pct(steps.assign(model=peaks_n), {"vertical": "peak_force_n"})


def _errors_pct(steps: pd.DataFrame, columns: dict[str, str]) -> dict[str, float]:
    """Compare the means over the included steps that have both forces."""
    errors = {}
    for name, column in columns.items():
        modelled, measured = steps.loc[~steps["excluded"], ["model", column]].dropna().sum()
        if measured > 0:
            errors[name] = float(100 * (modelled / measured - 1))
    return errors


def against_measured(errors_pct: dict[str, float]) -> str:
    """Return "9% above the measured braking peak and 33% above the propulsive"."""
    return listed(
        f"{abs(error):.0f}% {'above' if error >= 0 else 'below'} the "
        + (name if index else f"measured {name} peak")
        for index, (name, error) in enumerate(errors_pct.items())
    )


def usually(*peaks: str) -> str:
    errors = against_measured({name: USUAL_PCT[name] for name in peaks})
    return f"In 12 healthy runners the model was on average {errors}."
