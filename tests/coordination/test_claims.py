"""How often healthy walkers, and those with a shortened swing, are told of their gait loop."""

from validation.claims.others import radius_rate, with_short_swing
from validation.gaits import file_gait


def test_a_leg_just_outside_the_band_is_ordinary_and_a_short_swing_is_not(data):
    walks = [file_gait(path) for path in sorted((data / "walking-young").glob("*.c3d"))]
    healthy, short = radius_rate("", walks), radius_rate("", map(with_short_swing, walks))
    assert (healthy.made, healthy.of) == (0, 7)
    assert short.made >= 5
