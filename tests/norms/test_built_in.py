"""The built-in norms against their sources, and against people who had no part in them."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.matching import outside_built_in, unlike_any_norm
from gaitdash.analyses.norms.ranges import ranges_of
from gaitdash.analyses.norms.walker import Walker
from gaitdash.recording.curves import FORCES, PERCENT
from validation.gait_model import fit_norms, norms

ADULT = Walker("walking", 1.3, 0.9, 30)


def speeds_of(kind):
    return np.linspace(*built_in().gaits[kind].speeds, 15)


@pytest.mark.usefixtures("data")
def test_the_walking_norms_follow_their_source_with_a_fraction_of_its_numbers():
    assert max(norms.residuals().values()) < 0.3
    shipped, again = built_in().gaits["walking"], fit_norms.walking()
    for name, fit in shipped.curves.items():
        assert np.size(fit.mean) + np.size(fit.log_sd) <= 0.2 * 2 * 5 * len(PERCENT)
        assert shipped.band(name, 0.5).mean == pytest.approx(again.band(name, 0.5).mean, abs=0.01)


@pytest.mark.parametrize(("kind", "load_bw"), [("walking", 0.5), ("running", 0.485)])
def test_the_force_carries_the_body_and_is_zero_in_swing_at_every_speed(kind, load_bw):
    """The runners' own recordings average 0.485 of their stated weight on each leg."""
    fitted = built_in().gaits[kind]
    for speed in speeds_of(kind):
        forward, up = (fitted.band(name, speed) for name in FORCES)
        swing = fitted.foot_off_at(speed) + 4 <= PERCENT
        assert not np.any([up.mean[swing], up.sd[swing], forward.mean[swing]])
        assert up.mean.min() >= 0
        assert up.mean[:-1].mean() == pytest.approx(load_bw, abs=0.012)
        assert forward.mean[:-1].mean() == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"speed_m_s": 0.4}, "start at 0.51 m/s"),
        ({"speed_m_s": 2.2}, "end at 2.05 m/s"),
        ({"speed_m_s": math.nan}, "without a speed"),
        ({"leg_length_m": math.nan}, "without the leg length"),
        ({"age_years": 3.9}, "under 4 years"),
        ({"age_years": math.nan, "leg_length_m": 0.35}, "which the leg length suggests"),
        ({"kind": "running", "speed_m_s": 3, "age_years": 9}, "running under 14"),
        ({"kind": "mixed"}, "mixed"),
        ({"kind": "unknown"}, "whether this is walking or running"),
        ({"forward": False}, "sideways or backward"),
    ],
)
def test_where_no_norm_holds_it_says_why(changes, why):
    walker = replace(ADULT, **changes)
    assert why in (unlike_any_norm(walker) or outside_built_in(walker))
    assert "stance_pct" not in ranges_of(walker, None)


def test_the_range_of_speed_does_not_follow_the_speed():
    slow, usual = (ranges_of(replace(ADULT, speed_m_s=v), None) for v in (0.6, 1.3))
    assert slow["speed_m_s"] == usual["speed_m_s"]
    assert 0.6 < slow["speed_m_s"].low < 1.3 < slow["speed_m_s"].high
    assert slow["cadence_steps_min"].high < usual["cadence_steps_min"].low
    assert "speed_m_s" not in ranges_of(replace(ADULT, age_years=math.nan), None)


def test_every_range_is_in_order_and_positive_at_any_age_size_and_speed():
    rng = np.random.default_rng(0)
    for kind in ("walking", "running"):
        for speed in np.repeat(speeds_of(kind), 10):
            age = rng.choice([math.nan, rng.uniform(0, 100)])
            leg_m = rng.uniform(0.3, 1.1)
            walker = Walker(kind, speed * math.sqrt(9.81 * leg_m), leg_m, age)
            for own in ranges_of(walker, None).values():
                assert 0 <= own.low < own.high
                assert own.source


@pytest.mark.usefixtures("data")
def test_the_ranges_hold_most_people_of_other_centres():
    people = norms.published_people()
    for lab in ("Pinzone's second centre", "Lencioni, 6 to 72 years", "Van Criekinge's adults"):
        held = norms.within_ranges(norms.of_table(people[lab]))
        assert min(map(np.mean, held.values())) > 0.9


@pytest.mark.usefixtures("data")
def test_the_misprinted_cadence_at_four_years_has_no_part():
    """The source's stride times at that age, 0.68 to 0.88 s, are 136 to 176 steps a minute."""
    cadence = ranges_of(Walker("walking", age_years=4), None)["cadence_steps_min"]
    assert 110 < cadence.low < 136 < 176 < cadence.high < 200


def test_conditions_csv_has_the_ranges_with_their_sources(data, tmp_path):
    files = [data / "walking-adults" / f"2014001_{n}.c3d" for n in ("C3_01", "C3_02", "ST")]
    gaitdash.analyze(files, only="events").write(tmp_path)
    rows = pd.read_csv(tmp_path / "conditions.csv").query("side == 'left'").set_index("measure")
    ranged = rows.dropna(subset="norm_low")
    assert {"duration_s", "speed_m_s"} <= set(ranged.index)
    assert "aged 30" in rows.loc["speed_m_s", "norm_source"]
    assert "Schwartz" in rows.loc["duration_s", "norm_source"]
    assert rows.loc["duration_s", "norm_low"] < 1.15 < rows.loc["duration_s", "norm_high"]
    assert rows["norm_source"].notna().equals(rows["norm_high"].notna())
