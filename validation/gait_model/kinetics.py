"""Moments and powers against Plug-in Gait and the simulator, and the refusal of spoilt force."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from benchmarks.timing import DATA
from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings
from gaitdash.analyses.gait_model.calibration import fit_model
from gaitdash.analyses.gait_model.footing import judge_footing
from gaitdash.analyses.gait_model.kinetics import stride_kinetics
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.readers import read
from gaitdash.recording.curves import MOMENTS, PERCENT, POWERS, VARIABLES
from gaitdash.recording.events import SIDES
from gaitdash.recording.raw import Plate, Recording
from gaitdash.recording.signal import Signal
from gaitdash.simulate.demo import VISITS
from gaitdash.simulate.laboratory import MARKER_RATE_HZ, write_standing, write_trial
from gaitdash.simulate.legs import BALL, HEEL
from gaitdash.simulate.people import Condition, Person
from validation.claims.rates import Claim, Claims, Rate
from validation.gait_model.angles import curves_of
from validation.gait_model.pairs import OPENMA, YOUNG, Pair, gait_of
from validation.markdown import table

TARGETS = pd.Series([0.10, 0.05, 0.02, 0.2, 0.2, 0.2], [*list(MOMENTS)[:3], *POWERS])
Change = Callable[[Plate], Plate]


def plug_in_gait_errors(pair: Pair, data: Path) -> pd.DataFrame:
    """Return, for each limb with kinetics, the RMS difference of its mean curves in stance."""
    gait, errors = pair.gait(data), {}
    stored = pair.settings.model_copy(update={"source": "stored"})
    ours, theirs = (
        ANALYSIS.run(gait, settings)
        .tables["gait_curves"]
        .set_index(["side", "percent", "variable"])
        for settings in (pair.settings, stored)
    )
    gaps = (ours["mean"] - theirs["mean"]).unstack()[[*MOMENTS, *POWERS]].dropna()
    for side, gap in gaps.groupby("side"):
        own = gait.strides[gait.strides["side"] == side]
        stance = 100 * ((own["off_s"] - own["start_s"]) / own["duration_s"]).mean()
        errors[side] = np.sqrt((gap[stance >= PERCENT] ** 2).mean())
    return pd.DataFrame(errors).T


def virtual_work(leg: FloatArray, person: Person, leftward: int) -> dict[str, FloatArray]:
    """Return the simulated leg's moments and powers by d'Alembert's principle.

    Each segment is two point masses. A joint's moment is the work that all forces below it would do
    if it turned, and no Newton-Euler equation is used.
    """
    hip, knee, ankle, along, force_n, centre, malleolus = leg
    times_s = np.arange(len(hip)) / MARKER_RATE_HZ
    toes = ankle + (BALL - HEEL) * person.leg_length_m * along
    loads, found, before = [(centre, force_n / person.mass_kg)], {}, 0 * times_s
    segments = (
        ("ankle_plantarflexor", 1, ankle, toes, 0.0145, 0.5, 0.475),
        ("knee_extensor", -1, knee, ankle, 0.0465, 0.433, 0.302),
        ("hip_extensor", 1, hip, knee, 0.1, 0.433, 0.323),
    )

    def work(joint: FloatArray, axis: FloatArray) -> FloatArray:
        turn = Rotation.from_rotvec(1e-6 * axis)
        done = [(turn.apply(at - joint) - (at - joint)) * force for at, force in loads]
        return np.asarray(np.sum(done, axis=(0, 2)) / 1e-6)

    for name, sign, joint, end, share, middle, gyration in segments:
        for at in (joint + (middle + way * gyration) * (end - joint) for way in (1, -1)):
            falling = np.array([0, 0, -GRAVITY_M_S2]) - CubicSpline(times_s, at)(times_s, 2)
            loads.append((at, share / 2 * falling))
        moment = work(joint, np.array([0, -1.0, 0]))
        found[f"{name}_moment"] = sign * moment
        pitch = np.unwrap(np.arctan2((end - joint)[:, 0], -(end - joint)[:, 2]))
        rate = CubicSpline(times_s, pitch)(times_s, 1)
        if name == "knee_extensor":
            found["ankle_power"] = found["ankle_plantarflexor_moment"] * (rate - before)
        if name == "hip_extensor":
            found["knee_power"] = -found["knee_extensor_moment"] * (rate - before)
        before = rate
    axes = (("hip", hip, knee, np.eye(3)[1]), ("knee", knee, ankle, leftward * (malleolus - ankle)))
    for name, joint, end, across in axes:
        forward = np.cross(end - joint, across)
        forward /= np.linalg.norm(forward, axis=1, keepdims=True)
        found[f"{name}_abductor_moment"] = -leftward * work(joint, forward)
        del loads[-2:]
    return found


def simulator_errors(person: Person, condition: Condition, folder: Path) -> pd.DataFrame:
    """Return the RMS error of the mean curves, from the files, and the true range of each."""
    truth = write_trial(folder / "trial.c3d", person, condition, strides=6)
    write_standing(folder / "static.c3d", person)
    gait = gait_of(read(folder / "trial.c3d"), read(folder / "static.c3d"))
    settings = GaitModelSettings(hip_centre="harrington", marker_radius_mm=0)
    ours, rows = curves_of(gait, settings).values, []
    for side, leg, leftward in zip(SIDES, truth.legs, (1, -1), strict=True):
        own = gait.strides[gait.strides["side"] == side]
        for name, values in virtual_work(leg, person, leftward).items():
            true = Signal(values, MARKER_RATE_HZ).cycles(own["start_s"], own["end_s"], len(PERCENT))
            gap = (ours[name][own.index] - true).mean(axis=0)
            rows.append((name, np.sqrt(np.mean(gap**2)), np.ptp(true.mean(axis=0))))
    return pd.DataFrame(rows, columns=["variable", "error", "range"]).groupby("variable").max()


def changed(recording: Recording, change: Change) -> Recording:
    return replace(recording, plates=tuple(map(change, recording.plates)))


def misplaced(plate: Plate, by_mm: FloatArray) -> Plate:
    assert plate.centre_of_pressure and plate.moment and plate.corners is not None
    centre, moment = plate.centre_of_pressure, plate.moment
    return replace(
        plate,
        centre_of_pressure=centre.with_values(centre.values + by_mm),
        moment=moment.with_values(moment.values + np.cross(by_mm, plate.force.values)),
        corners=plate.corners + by_mm,
    )


def delayed(recording: Recording, by_s: float) -> Recording:
    return replace(recording, plates=recording.shifted(by_s).plates, events=())


def _clean(walk: Recording, change: Callable[[Recording], Recording]) -> Iterator[bool]:
    """Say for each side that has a clean stride whether it still has one after the change."""
    before, after = (
        set(gait.strides["side"][judge_footing(gait).reasons == ""])
        for gait in map(gait_of, (walk, change(walk)))
    )
    return (side in after for side in before)


def _doubts_weight(walk: Recording, factor: float = 1.0) -> bool:
    gait = gait_of(replace(walk, facts={"mass_kg": factor * walk.facts["mass_kg"]}))
    settings = GaitModelSettings()
    notes = stride_kinetics(gait, fit_model(gait.trial, settings), settings).notes
    return any("plates carry" in note.text for note in notes)


def claims() -> Claims:
    young = [read(DATA / pair.walk) for pair in YOUNG]
    adults = [read(path) for path in sorted((DATA / "walking-adults").glob("*_C*.c3d"))]
    runners = [read(path) for path in sorted((DATA / "running").glob("*T35.c3d"))]

    def refused(walks: Sequence[Recording]) -> Iterator[bool]:
        for gait in map(gait_of, walks):
            yield from judge_footing(gait).reasons[gait.strides["force_measured"]] != ""

    def caught(on: str, *changes: Callable[[Recording], Recording]) -> Rate:
        return Rate.count(on, (not kept for w in young for c in changes for kept in _clean(w, c)))

    def moves(*by_mm: float) -> list[Callable[[Recording], Recording]]:
        ways = (partial(misplaced, by_mm=sign * np.array(by_mm)) for sign in (1, -1))
        return [partial(changed, change=way) for way in ways]

    labs = {"young walkers": young, "adult walkers": adults, "runners": runners}
    claim = Claim(
        "A stride on a plate is unfit for moments",
        [Rate.count(f"Strides of {lab}", refused(walks)) for lab, walks in labs.items()],
        [
            *(
                caught(f"Plates {mm} mm off along the walkway", *moves(0, mm, 0))
                for mm in (50, 100)
            ),
            *(caught(f"Plates {mm} mm off sideways", *moves(mm, 0, 0)) for mm in (50, 100)),
            *(
                caught(
                    f"Force {ms} ms early or late",
                    *(partial(delayed, by_s=s * ms / 1000) for s in (1, -1)),
                )
                for ms in (20, 50)
            ),
        ],
    )
    weight = Claim(
        "The plates do not carry the body's weight",
        [Rate.count("Trials of both labs' walkers", (_doubts_weight(w) for w in young + adults))],
        [
            Rate.count(
                "Mass 25% too high or low",
                (_doubts_weight(walk, factor) for walk in young for factor in (0.75, 1.25)),
            )
        ],
    )
    method = """
The strides are those that the events count as measured, so a refusal among them may be right. The
faults are put into the young walkers' files. The limits were chosen with all these recordings in
view.
"""
    return Claims("Doubts about joint moments", [claim, weight], method)


def section() -> str:
    errors = pd.concat([plug_in_gait_errors(pair, DATA) for pair in (*YOUNG, *OPENMA)])
    within = errors[TARGETS.index] <= TARGETS
    rows = [
        [
            f"{VARIABLES[name].label} ({VARIABLES[name].unit})",
            f"{gaps.median():.3f}",
            f"{gaps.max():.3f}",
            *([f"{TARGETS[name]:g}", str(within[name].sum())] if name in within else ["", ""]),
        ]
        for name, gaps in ((name, errors[name]) for name in errors.columns)
    ]
    with tempfile.TemporaryDirectory() as folder:
        gaits: tuple[Condition, ...] = ("walking", "running")
        simulated = [simulator_errors(VISITS[0].person, gait, Path(folder)) for gait in gaits]
    balance = (
        [
            f"{measure.label} ({measure.unit})",
            *(f"{own['error'][name]:.3f} of {own['range'][name]:.2f}" for own in simulated),
        ]
        for name, measure in VARIABLES.items()
        if name in simulated[0].index
    )
    return f"""### Moments and powers

These are the RMS differences in stance from Plug-in Gait's stored curves, for the limbs of the
same walks that have a clean stride. Of {len(errors)} limbs, {within.all(axis=1).sum()} meet all six
targets, and the aim is nine in ten. The filter's cut-off was chosen on these limbs.

{table(["Variable", "Median", "Largest", "Target", "Limbs within it"], rows)}

A simulated adult's files go through the readers, the events and the model, with Harrington's hip
centre as in the simulator. The truth is found by virtual work from the joint centres and forces
that made the files, without a filter. Each cell gives the RMS error of the mean cycle and the range
of the true curve.

{table(["Variable", "Walking", "Running"], balance)}
"""
