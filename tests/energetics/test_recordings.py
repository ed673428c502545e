from dataclasses import replace

import pytest

from gaitdash.analyses.energetics import ANALYSIS, EnergeticsSettings
from gaitdash.errors import NotAvailable
from gaitdash.simulate.spring_mass import Run, periodic_step, true_gait
from validation.energetics import means
from validation.gaits import file_gait, study_gaits, treadmill_walk

DEFAULTS = EnergeticsSettings()


def test_the_spring_mass_runner_recovers_nothing():
    found = means(true_gait(Run([periodic_step(speed_m_s=3.5)] * 8)), DEFAULTS)
    assert found["recovery_pct"] == pytest.approx(0, abs=0.5)
    assert found["energy_correlation"] > 0.8


def test_a_runner_recovers_little(data):
    ((_, gait),) = study_gaits(data / "running", "RBDS002runT25")
    found = means(gait, DEFAULTS)
    assert 0 <= found["recovery_pct"] < 15
    assert found["energy_correlation"] > 0.5


@pytest.mark.parametrize("name", ["treadmill_events", "UnpertPre"])
def test_a_walker_recovers_much(data, name):
    found = means(treadmill_walk(data, name), DEFAULTS)
    assert 40 < found["recovery_pct"] < 80
    assert found["energy_correlation"] < -0.5


def test_two_plates_in_a_walkway_do_not_cover_a_stride(data):
    with pytest.raises(NotAvailable, match="only part of each stride"):
        ANALYSIS.check(file_gait(data / "walking-adults" / "2014001_C4_05.c3d"))


def test_an_unclear_phase_is_put_down_to_speed_only_in_very_slow_walking(data):
    slow = treadmill_walk(data, "WBDS01")
    assert "at 0.49 m/s that and a low recovery" in ANALYSIS.run(slow, DEFAULTS).finding
    faster = replace(slow, strides=slow.strides.assign(speed_m_s=0.65))
    assert ANALYSIS.run(faster, DEFAULTS).finding.endswith("in phase nor out of phase.")
