"""Moments and powers against independent truths, and the strides that must get none."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings, footing, kinetics
from gaitdash.analyses.gait_model.dynamics import VARIABLES, joint_kinetics
from gaitdash.analyses.gait_model.segments import Limb
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.readers import read
from gaitdash.recording.curves import FORCES, MOMENTS
from gaitdash.simulate.demo import VISITS
from tests.prepare.walker import moved
from validation.gait_model.angles import curves_of
from validation.gait_model.kinetics import (
    TARGETS,
    changed,
    delayed,
    misplaced,
    plug_in_gait_errors,
    simulator_errors,
)
from validation.gait_model.pairs import OPENMA, YOUNG, gait_of, without_model

WALKER = YOUNG[2]


@pytest.fixture(scope="module")
def files(data):
    return tuple(without_model(read(data / name)) for name in (WALKER.walk, WALKER.static))


@pytest.fixture(scope="module")
def whole(files):
    return curves_of(gait_of(*files))


def analysed(*recordings, **settings):
    """Return the result, whose strides have moments exactly where they have no reason."""
    result = ANALYSIS.run(gait_of(*recordings), GaitModelSettings(**settings))
    has = result.tables["strides"]["has_kinetics"].to_numpy()
    for name in MOMENTS:
        rows = result.curves.values.get(name, np.full((len(has), 1), np.nan))
        assert (np.isfinite(rows).all(axis=1) == has).all()
    return result


def gap(first, second, names=VARIABLES):
    return max(np.abs(first.values[name] - second.values[name]).max() for name in names)


def rms_gap(first, second):
    return max(np.sqrt(np.mean((first.values[n] - second.values[n]) ** 2)) for n in MOMENTS)


def said(result):
    return " ".join(note.text for note in result.notes)


def straight_leg(swing_rad):
    """A left leg of two 0.4 m segments and a 0.2 m foot at a right angle, hung from the origin."""
    frames = Rotation.from_euler("y", -swing_rad[:, None]).as_matrix()
    foot = frames @ Rotation.from_euler("y", -90, degrees=True).as_matrix()
    pelvis, down = np.broadcast_to(np.eye(3), frames.shape), -frames[..., 2]
    return Limb("left", pelvis, frames, frames, frames, foot, 0 * down, 0.4 * down, 0.8 * down)


def test_a_still_leg_obeys_statics():
    force = np.tile([0, 0, 5.0], (50, 1))
    moment = np.cross([0.1, -0.05, -0.87], force)
    found = joint_kinetics(straight_leg(np.zeros(50)), 0.2, force, moment, 100, 30)
    forward = 0.1 * (5 - 0.0145 * GRAVITY_M_S2)
    assert np.allclose(found, [forward, -forward, forward, 0.25, 0.25, 0, 0, 0])


def test_a_swung_leg_obeys_the_equation_of_a_pendulum():
    times_s = np.arange(400) / 200
    angle, rate = 0.5 * np.sin(6 * times_s), 3 * np.cos(6 * times_s)
    mass = np.array([0.1, 0.0465, 0.0145])
    below, ahead = np.array([0.433 * 0.4, 1.433 * 0.4, 0.8]), np.array([0, 0, 0.1])
    inertia = mass @ (below**2 + ahead**2 + np.square([0.323 * 0.4, 0.302 * 0.4, 0.475 * 0.2]))
    weight = GRAVITY_M_S2 * (mass @ below * np.sin(angle) + mass @ ahead * np.cos(angle))
    flexor = weight - 36 * inertia * angle
    none = np.zeros((400, 3))
    found = pd.DataFrame(
        joint_kinetics(straight_leg(angle), 0.2, none, none, 200, 30), columns=VARIABLES
    )
    assert np.allclose(found["hip_extensor_moment"], -flexor, atol=0.03)
    assert np.allclose(found["hip_power"][5:-5], (flexor * rate)[5:-5], atol=0.002)
    assert np.allclose(found[["knee_power", "ankle_power"]], 0)


@pytest.mark.parametrize(("condition", "share"), [("walking", 0.025), ("running", 0.05)])
def test_the_simulators_moments_balance(condition, share, tmp_path):
    errors = simulator_errors(VISITS[1].person, condition, tmp_path)
    assert len(errors) == 7
    assert (errors["error"] < share * errors["range"]).all()


def test_nine_limbs_in_ten_match_plug_in_gait(data):
    errors = pd.concat([plug_in_gait_errors(pair, data) for pair in (*YOUNG, *OPENMA)])
    assert len(errors) == 18
    assert (errors[TARGETS.index] <= TARGETS).all(axis=1).mean() >= 0.9
    assert errors[["hip_abductor_moment", "knee_abductor_moment"]].max().max() < 0.05


@pytest.mark.parametrize(
    "rotation",
    [
        Rotation.from_euler("z", 180, degrees=True).as_matrix(),
        Rotation.from_euler("zx", (37, -90), degrees=True).as_matrix(),
        np.diag([-1.0, 1, 1]),
    ],
    ids=["the other way", "turned with Y up", "mirrored"],
)
def test_the_labs_axes_and_unit_change_nothing(files, whole, rotation):
    turned = curves_of(gait_of(*(moved(file, rotation, 0.001, "m") for file in files)))
    assert gap(whole, turned, (*VARIABLES, *FORCES)) < 0.01


def test_a_return_pass_has_the_moments_of_the_first(data):
    walk, static = (read(data / name) for name in (YOUNG[5].walk, YOUNG[5].static))
    walk = replace(walk, events=(), model_outputs=(), channels=())
    alone = curves_of(gait_of(walk, static))
    back = moved(walk, Rotation.from_euler("z", 180, degrees=True).as_matrix())
    later = iter(
        [p.signal for p in back.points]
        + [s for p in back.plates for s in (p.force, p.centre_of_pressure, p.moment)]
    )

    def joined(signal):
        pause = np.full((round(signal.rate_hz), 3), np.nan if signal.rate_hz < 500 else 0.0)
        return signal.with_values(np.vstack([signal.values, pause, next(later).values]))

    points = tuple(replace(point, signal=joined(point.signal)) for point in walk.points)
    gait = gait_of(
        replace(walk, points=points, plates=tuple(p.with_signals(joined) for p in walk.plates)),
        static,
    )
    curves = curves_of(gait)
    clean = np.array(curves.no_kinetics) == ""
    assert gait.trial.turns and clean.sum() == 4
    for name in MOMENTS:
        first, second = np.split(curves.values[name][clean], 2)
        assert np.abs(first - second).max() < 0.01
        assert np.abs(first - alone.values[name][np.array(alone.no_kinetics) == ""]).max() < 0.01


def test_a_plate_that_was_not_zeroed_changes_nothing(files, whole):
    def drifted(plate):
        force_n, middle = np.array([6.0, -9, 4]), plate.corners.mean(axis=0)
        moment = plate.moment.values + np.cross(middle, force_n) + np.array([9e3, -7e3, 4e3])
        force = plate.force.with_values(plate.force.values + force_n)
        return replace(plate, force=force, moment=plate.moment.with_values(moment))

    assert gap(whole, curves_of(gait_of(changed(files[0], drifted), files[1])), MOMENTS) < 0.005


def test_a_foot_across_two_plates_has_their_sum(files, whole):
    def halves(plate):
        a, b, c, d = plate.corners
        for share, corners in (
            (0.4, [a, b, (b + c) / 2, (a + d) / 2]),
            (0.6, [(a + d) / 2, (b + c) / 2, c, d]),
        ):
            force, moment = (x.with_values(share * x.values) for x in (plate.force, plate.moment))
            yield replace(
                plate,
                label=f"{plate.label} {share}",
                force=force,
                moment=moment,
                corners=np.array(corners),
            )

    walk = replace(files[0], plates=tuple(h for plate in files[0].plates for h in halves(plate)))
    split = analysed(walk, files[1]).curves
    assert rms_gap(whole, split) < 0.02


def test_a_missing_or_absurd_free_moment_is_left_out_and_said(files, whole):
    def twisted(plate):
        moment = plate.moment.values + plate.force.values * (0, 0, 60)
        return replace(plate, moment=plate.moment.with_values(moment))

    for change, words in ((lambda p: replace(p, moment=None), "no free"), (twisted, "too large")):
        result = analysed(changed(files[0], change), files[1])
        assert words in said(result)
        assert rms_gap(whole, result.curves) < 0.03


def _with_force(factors):
    def change(plate):
        return replace(
            plate, force=plate.force.with_values(plate.force.values * factors), moment=None
        )

    return lambda walk: changed(walk, change)


def _unplaced(plate):
    return replace(plate, centre_of_pressure=None, moment=None)


def _pinned(plate):
    centre = plate.centre_of_pressure
    still = 0 * centre.values + np.nanmean(centre.values, axis=0)
    return replace(plate, centre_of_pressure=centre.with_values(still), moment=None)


def _shanks_hidden(walk):
    def hidden(point):
        values = point.signal.values.copy()
        values[len(values) // 4 : len(values) // 2] = np.nan
        return replace(point, signal=point.signal.with_values(values))

    return replace(
        walk,
        points=tuple(
            hidden(p) if p.label[1:] in ("TIB", "SHN", "TUB", "HFB") else p for p in walk.points
        ),
    )


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda walk: replace(walk, plates=(), channels=()), footing.NO_FORCE),
        (lambda walk: changed(walk, _unplaced), footing.NO_CENTRE),
        (lambda walk: changed(walk, _pinned), footing.NO_CENTRE),
        (_with_force((0, 0, 1)), footing.NO_SHEAR),
        (_with_force((-1, 1, 1)), footing.OUTWARD),
        (lambda walk: delayed(walk, 0.05), footing.OUT_OF_STEP),
        (lambda walk: changed(walk, lambda p: misplaced(p, np.array([130, 0, 0]))), footing.ASTRAY),
        (_shanks_hidden, kinetics.MARKER_GAP),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_spoilt_input_gives_angles_and_a_reason(files, change, reason):
    curves = analysed(change(files[0]), files[1]).curves
    assert set(curves.no_kinetics) == {reason}
    assert "hip_flexion" in curves.values


def test_without_a_mass_only_the_stored_moments_are_given(files):
    walk, static = (replace(file, facts={}) for file in files)
    static = replace(static, plates=(), channels=())
    result = analysed(walk, static)
    assert set(result.curves.no_kinetics) == {kinetics.NO_MASS}
    assert "Without the body's mass" in said(result)
    assert not FORCES.keys() & result.curves.values.keys()
    assert set(analysed(walk, static, source="stored").curves.no_kinetics) == {""}


def test_a_wrong_mass_is_warned_of(files):
    static = replace(files[1], plates=(), channels=())
    result = analysed(replace(files[0], facts={"mass_kg": 45.0}), static)
    assert "plates carry 13" in said(result)


def test_a_forefoot_beside_the_plate_is_refused_from_either_source(data):
    """Here the plate loses half the weight in late stance, though both markers are on it."""
    walk, static = (read(data / name) for name in (OPENMA[1].walk, OPENMA[1].static))
    for source in ("markers", "stored"):
        reasons = analysed(walk, static, source=source).curves.no_kinetics
        assert reasons[1:] == ("", footing.OVERHANG)


def test_the_other_foot_on_the_same_plate_is_refused(files):
    def longer(plate):
        middle = plate.corners.mean(axis=0)
        return replace(plate, corners=middle + (plate.corners - middle) * (2, 3, 1))

    assert set(analysed(changed(files[0], longer), files[1]).curves.no_kinetics) == {
        footing.OTHER_FOOT
    }


def test_a_stride_at_the_edges_of_the_view_keeps_its_moments(files, whole):
    strides = gait_of(*files).strides
    first_s, last_s = strides["start_s"].min(), strides["end_s"].max() - 0.015

    def seen(point):
        times_s = point.signal.times_s[:, None]
        values = np.where(
            (times_s > first_s - 0.011) & (times_s < last_s), point.signal.values, np.nan
        )
        return replace(point, signal=point.signal.with_values(values))

    walk = replace(files[0], points=tuple(map(seen, files[0].points)))
    cut = analysed(walk, files[1]).curves
    assert rms_gap(whole, cut) < TARGETS["hip_extensor_moment"] / 2
