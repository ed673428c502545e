"""What is said about the error of the modelled forces."""

import pandas as pd
import pytest

from gaitdash.analyses.stiffness.model_error import (
    USUAL_PCT,
    against_measured,
    horizontal_errors_pct,
)
from validation.stiffness import field_errors_pct


def test_the_error_is_over_the_included_steps_that_have_both_forces():
    steps = pd.DataFrame(
        {
            "horizontal_force_model_n": [260.0, 240, 900, 900],
            "braking_force_n": [300, 325, 100, None],
            "propulsive_force_n": [200, 200, 100, None],
            "excluded": [False, False, True, False],
        }
    )
    assert against_measured(horizontal_errors_pct(steps)) == (
        "20% below the measured braking peak and 25% above the propulsive"
    )
    assert not horizontal_errors_pct(steps[2:])


@pytest.mark.usefixtures("data")
def test_the_usual_errors_are_those_of_the_runners():
    assert field_errors_pct()[list(USUAL_PCT)].mean().to_dict() == pytest.approx(USUAL_PCT, abs=1)
