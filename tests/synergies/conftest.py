import pytest

from validation import emg_trials
from validation.emg_trials import analyse, emg_gait


@pytest.fixture(scope="session")
def two_legs():
    gait = emg_gait(strides=12, sides=("left", "right"))
    return gait, analyse(gait, max_synergies=7, bootstrap=40)


@pytest.fixture(scope="session")
def record_of():
    return emg_trials.record_of
