"""How often healthy walkers, and those with a shortened swing, are told of their gait loop."""

from validation.claims.others import radius_findings, with_short_swing
from validation.gaits import file_gait


def test_a_leg_just_outside_the_band_is_no_fault_and_a_short_swing_is(data):
    walks = [file_gait(path) for path in sorted((data / "walking-young").glob("*.c3d"))]
    healthy, short = radius_findings(walks), radius_findings(map(with_short_swing, walks))
    assert len(healthy) == 7
    assert not any("below" in text or "above" in text for text in healthy)
    assert any("just outside" in text and "common in healthy" in text for text in healthy)
    assert sum("The left is below" in text for text in short) >= 5
