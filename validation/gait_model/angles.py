"""The model's angles against Plug-in Gait and OpenSim, and with input missing or wrong."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from benchmarks.timing import DATA
from gaitdash.analyses.gait_model import GaitModelSettings
from gaitdash.analyses.gait_model.cross_talk import axis_errors_deg, straying_strides
from gaitdash.analyses.gait_model.curves import trial_curves
from gaitdash.analyses.gait_model.result import Curves
from gaitdash.analyses.gait_model.stored import typical_gaps
from gaitdash.prepare import prepare
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.recording.curves import ANGLES, PERCENT
from gaitdash.recording.events import SIDES
from gaitdash.recording.gait import Gait
from gaitdash.recording.raw import Recording
from gaitdash.recording.signal import Signal
from validation.claims.rates import Claim, Claims, Rate
from validation.gait_model.pairs import OPENMA, PATIENT, YOUNG, Pair, gait_of, without_model
from validation.markdown import table

_OPENSIM = {
    "hip_flexion": "hip_flexion",
    "hip_adduction": "hip_adduction",
    "knee_flexion": "knee_angle",
    "ankle_dorsiflexion": "ankle_angle",
}
Walk = tuple[Recording, Recording]


def curves_of(gait: Gait, settings: GaitModelSettings | None = None) -> Curves:
    return trial_curves(gait, settings or GaitModelSettings())[0]


def errors_deg(pair: Pair, data: Path, settings: GaitModelSettings | None = None) -> pd.Series:
    """Return each angle's root mean square difference from Plug-in Gait's, over all strides."""
    return pd.Series(typical_gaps(curves_of(pair.gait(data), settings or pair.settings)))[[*ANGLES]]


def without(recording: Recording, *labels: str) -> Recording:
    return replace(recording, points=tuple(p for p in recording.points if p.label not in labels))


def with_wand_turned(recording: Recording, angle_deg: float) -> Recording:
    """Turn the left thigh's wand forward, about the line from the knee's marker to the hip."""
    at = {point.label: point.signal.values for point in recording.points}
    along = at["LFEP"] - at["LKNE"]
    along = np.nan_to_num(along / np.linalg.norm(along, axis=1, keepdims=True))
    turned = at["LKNE"] + Rotation.from_rotvec(-np.radians(angle_deg) * along).apply(
        at["LTHI"] - at["LKNE"]
    )
    points = (
        replace(p, signal=p.signal.with_values(turned)) if p.label == "LTHI" else p
        for p in recording.points
    )
    return replace(recording, points=tuple(points))


@cache
def _walks() -> dict[str, list[Walk]]:
    """Return a walk or run of each person, with their static, by lab."""

    def own(folder: str, static: str, moving: str) -> list[Walk]:
        statics = sorted((DATA / folder).glob(f"*{static}.c3d"))
        found = (next(at.parent.glob(at.name.replace(static, moving))) for at in statics)
        return list(zip(map(read, found), map(read, statics), strict=True))

    return {
        "young walkers": [(read(DATA / p.walk), read(DATA / p.static)) for p in YOUNG],
        "adult walkers": own("walking-adults", "_ST", "_C4_*"),
        "runners": own("running", "static", "runT35"),
    }


def _against_plug_in_gait() -> str:
    pairs = (*YOUNG, *OPENMA, PATIENT)
    given = pd.DataFrame([errors_deg(pair, DATA) for pair in pairs], [pair.lab for pair in pairs])
    automatic = pd.DataFrame([errors_deg(pair, DATA, GaitModelSettings()) for pair in YOUNG])
    columns = [*(given.loc[[lab]] for lab in given.index.unique()), automatic]
    header = [f"{lab} ({len(given.loc[[lab]])})" for lab in given.index.unique()]
    rows = ([m.label, *(f"{own[name].max():.2f}" for own in columns)] for name, m in ANGLES.items())
    return table(["Largest RMS difference (°)", *header, "biomechZoo, default settings"], rows)


def _against_opensim() -> str:
    """OpenSim's model has other zeros, so each trial's mean difference is removed."""
    rows = []
    for lab in ("adult walkers", "runners"):
        gaps: dict[str, list[float]] = {name: [] for name in _OPENSIM}
        for walk, static in _walks()[lab]:
            path = DATA / "gait-model" / "opensim-ik" / f"{Path(walk.name).stem}_ik.mot"
            if path.exists():
                theirs = pd.read_csv(path, sep="\t", skiprows=10)
                gait = gait_of(walk, static)
                for name, gap in _opensim_gaps(gait, theirs, walk.clock_start_s or 0.0):
                    gaps[name].append(gap)
        counts = str(len(gaps["hip_flexion"]))
        rows.append([lab.capitalize(), counts, *(f"{np.median(g):.1f}" for g in gaps.values())])
    return table(["Median RMS (°)", "Limbs", *(ANGLES[name].label for name in _OPENSIM)], rows)


def _opensim_gaps(gait: Gait, theirs: pd.DataFrame, start_s: float) -> Iterator[tuple[str, float]]:
    ours, times_s = curves_of(gait).values, theirs["time"].to_numpy()
    rate_hz = (len(times_s) - 1) / np.ptp(times_s)
    for side in SIDES:
        own = gait.strides["side"] == side
        ends_s = gait.strides.loc[own, ["start_s", "end_s"]].to_numpy().T
        for name, column in _OPENSIM.items():
            signal = Signal(theirs[f"{column}_{side[0]}"].to_numpy(), rate_hz, times_s[0] - start_s)
            gap = ours[name][own] - signal.cycles(ends_s[0], ends_s[1], len(PERCENT))
            yield name, float(np.nanstd(gap))


def _effects() -> str:
    young, adults = _walks()["young walkers"], _walks()["adult walkers"]
    medial = [f"{side}_{name}" for side in "LR" for name in ("FME", "TAM")]

    def bare(recording: Recording) -> Recording:
        return replace(without_model(recording), model_parameters={})

    def row(label: str, walks: Sequence[Walk], other: Callable[..., Curves]) -> list[str]:
        both = [(curves_of(gait_of(*walk)).values, other(*walk).values) for walk in walks]
        gaps = (
            [np.sqrt(np.nanmean((a[name] - b[name]) ** 2)) for a, b in both if name in b]
            for name in list(ANGLES)[3:]
        )
        return [label, *(f"{np.median(own):.1f}" if own else "not given" for own in gaps)]

    def with_setting(**settings: object) -> Callable[..., Curves]:
        return lambda *walk: curves_of(gait_of(*walk), GaitModelSettings.model_validate(settings))

    rows = [
        row("Body measures estimated", young, lambda *w: curves_of(gait_of(*map(bare, w)))),
        row("No static and no stored offsets", young, lambda w, _: curves_of(gait_of(bare(w)))),
        row("Foot flat off", young, with_setting(foot_flat=False)),
        row("Harrington's hip centre", young, with_setting(hip_centre="harrington")),
        row("Hara's hip centre", young, with_setting(hip_centre="hara")),
        row(
            "Adults with medial markers in the static only",
            adults,
            lambda walk, static: curves_of(gait_of(without(walk, *medial), static)),
        ),
    ]
    return table(["Median RMS change (°)", *(m.label for m in list(ANGLES.values())[3:])], rows)


def _is_refused(walk: Recording, static: Recording) -> bool:
    """The start of each file is enough to compare where their markers sit."""
    walk, static = (own.with_signals(lambda s: s.between(0, 3)) for own in (walk, static))
    trial = prepare("walk", [walk], statics=[[static]], given=Given(), corrections=Corrections())
    return not trial.lower_body.static_misfit_m * 1000 <= GaitModelSettings().static_tolerance_mm


def _warned(
    gaits: Iterable[Gait],
    sides: Sequence[str] = SIDES,
    sign: Callable[[Gait, Curves], Container[str]] = axis_errors_deg,
) -> Iterator[bool]:
    for gait in gaits:
        found = sign(gait, curves_of(gait))
        yield from (side in found for side in sides)


def claims() -> Claims:
    labs, young = _walks().items(), _walks()["young walkers"]
    static = Claim(
        "The static trial does not fit",
        [Rate.count(f"Own statics of {lab}", (_is_refused(*w) for w in own)) for lab, own in labs],
        [
            Rate.count(
                f"Statics of other {lab}",
                (_is_refused(a[0], b[1]) for a, b in permutations(own, 2)),
            )
            for lab, own in labs
        ],
    )
    gaits = {lab: [gait_of(*walk) for walk in own] for lab, own in labs}
    lost = gait_of(read(DATA / "other-labs" / "parkinson.c3d"))
    strays = Claim(
        "Hip rotation strays in some strides",
        [Rate.count("Legs of runners", _warned(gaits["runners"], sign=straying_strides))],
        [Rate.count("Legs whose knee markers jump", _warned([lost], sign=straying_strides))],
    )
    cross_talk = Claim(
        "Knee varus follows flexion",
        [Rate.count(f"Knees of {lab}", _warned(own)) for lab, own in gaits.items()],
        [
            Rate.count(
                f"Thigh wands turned by {angle}°, either way",
                _warned(
                    (
                        gait_of(*(with_wand_turned(own, sign * angle) for own in walk))
                        for walk in young
                        for sign in (1, -1)
                    ),
                    ["left"],
                ),
            )
            for angle in (10, 20, 30)
        ],
    )
    method = """
The limits of these warnings were chosen with these recordings in view, so other labs may see them
more often. The healthy knees had their markers where the labs put them, and some of those warnings
may be true. The wand is turned in the walk and in the static trial alike, and a turn may also
undo the error that it had. The knee markers jump in the walk with Parkinson's disease.
"""
    return Claims("The gait model's warnings", [static, cross_talk, strays], method)


def section() -> str:
    return f"""## Gait model

### Angles

Each walk is analysed with its own static trial, and without the offsets, joint centres and bones
that the files store. The marker radius and the foot option are those that the lab used, except in
the last column. The target is 0.5° for biomechZoo and OpenMA. RCH's walk is of a patient,
whose measured distance from iliac spine to trochanter is removed with the offsets.

{_against_plug_in_gait()}

Medial markers and clusters have no Plug-in Gait outputs. They are held against OpenSim's inverse
kinematics, which is another model, after removing each limb's mean difference.

{_against_opensim()}

This is how much the angles change when something is missing or chosen otherwise, in the young
walkers unless the row says otherwise. The shares by which widths are estimated come in part from
these walkers.

{_effects()}
"""
