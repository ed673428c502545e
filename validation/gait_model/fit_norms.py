"""Fits the built-in norms: python -m validation.gait_model.fit_norms"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit, polyval, polyvander

from benchmarks.timing import DATA
from gaitdash.analyses.gait_model.departures import FEATURES, Feature, limbs_of
from gaitdash.analyses.norms import fitted, matching, ranges
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.norms.fitted import CurveFit, GaitNorms, Norms, ScalarFit
from gaitdash.analyses.norms.walker import Walker, known_mean
from gaitdash.analyses.spatiotemporal import stride_measures
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, FORCES, PERCENT, SCORED, VARIABLES
from validation.gait_model import walkers

CREDIT = (
    "Fitted to Schwartz, Rozumalski & Trost (2008), J Biomech 41, 1639-1650; to A. Gouelle's "
    "compilation of spatiotemporal norms (CC BY-SA 4.0, which the fits by age share); and to the "
    "recordings of Fukuchi, Fukuchi & Duarte (2017), doi:10.7717/peerj.3298."
)
MUSCLES = {
    "emg_anterior_tibialis": "emg_tibialis_anterior",
    "emg_medial_gastrocnemius": "emg_gastrocnemius_medialis",
    "emg_lateral_hamstrings": "emg_biceps_femoris",
}
PARAMETERS = {
    ("hip_flexion", "in late stance"): "Hip Flexion Minimum  [deg]",
    ("knee_flexion", "at initial contact"): "Knee Flex at Foot Cont  [deg]",
    ("knee_flexion", "in swing"): "Max Knee Flex (swing)  [deg]",
    ("ankle_dorsiflexion", "at initial contact"): "Dorsiflex at Foot Cont  [deg]",
    ("ankle_dorsiflexion", "in stance"): "Max Dorsiflex (stance)  [deg]",
    ("ankle_dorsiflexion", "at push-off"): "Max Plantarfelx (swing)  [deg]",
    ("ankle_plantarflexor_moment", "in stance"): "Max Plantarflex Mom  [N-m/kg]",
}
"""The features that Schwartz tabulates, as spelled there. That table's peak ankle power is far
under the peak of its own mean curve, and is not used."""
_FOOT_OFF_BW = 0.05
_LEAST_SD_SHARE = 0.1
"""No point weighs more in a fit than one with this share of the curve's largest SD."""
_ADULT_LEG_M = 0.89
_RUNNING_MARGIN = 0.05
"""The runners' norms hold this share beyond the slowest and the fastest of their trials."""


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / "norms" / f"{name}.csv")


def curves_of(table: pd.DataFrame, name: str, column: str) -> FloatArray:
    """Return a row for each group of a published table of curves."""
    own = table["variable"].replace(MUSCLES) == name
    return table.loc[own, column].to_numpy(float).reshape(-1, len(PERCENT))


@cache
def _parameter(name: str) -> pd.DataFrame:
    return published("schwartz2008-parameters").set_index("parameter").loc[name]


def group_speeds() -> FloatArray:
    return _parameter("Dimensionless Speed")["mean"].to_numpy(float)


def _rounded(values: FloatArray) -> Any:
    return np.vectorize(lambda value: float(f"{value:.5g}"))(values).tolist()


def _harmonics(name: str) -> tuple[int, int]:
    """Of the mean and of the SD. Kinetics change faster than angles and envelopes."""
    return (6, 3) if name in ANGLES or name not in VARIABLES else (9, 5)


def _surface(
    rows: FloatArray, weights: FloatArray, speeds: FloatArray, offs: FloatArray, size: Sequence[int]
) -> FloatArray:
    """Fit curves by least squares. `size` is the degree in speed and the number of harmonics."""
    degree, count = size[0], 3 + 2 * size[1]
    powers = polyvander(np.log(speeds), degree)
    design = np.vstack(
        [np.kron(own, fitted.shapes(count, off)) for own, off in zip(powers, offs, strict=True)]
    )
    weighted = design * weights.reshape(-1, 1)
    # The slight ridge keeps the shapes that a force does not need, in swing, from growing.
    normal = weighted.T @ weighted
    normal += 1e-8 * np.trace(normal) / len(normal) * np.eye(len(normal))
    return np.linalg.solve(normal, weighted.T @ (rows * weights).ravel()).reshape(-1, count)


def _curve_fit(
    name: str, means: FloatArray, sds: FloatArray, speeds: FloatArray, offs: Any, degree: int
) -> CurveFit:
    counted = np.array([fitted.loaded(off) | (name not in FORCES) for off in offs], dtype=float)
    largest = sds.max(axis=1, keepdims=True)
    weights = counted / np.maximum(sds, _LEAST_SD_SHARE * largest)
    log_sds = np.log(np.maximum(sds, 0.02 * largest))
    of_mean, of_sd = _harmonics(name)
    return CurveFit(
        definition=CONVENTIONAL,
        mean=_rounded(_surface(means, weights, speeds, offs, (degree, of_mean))),
        log_sd=_rounded(_surface(log_sds, counted, speeds, offs, (degree, of_sd))),
    )


def _scalar_fit(x: Any, means: Any, sds: Any, degrees: tuple[int, int]) -> ScalarFit:
    return ScalarFit(
        mean=_rounded(polyfit(np.log(x), means, degrees[0])),
        log_sd=_rounded(polyfit(np.log(x), np.log(sds), degrees[1])),
    )


def by_age(variable: str) -> pd.DataFrame:
    """Return the mean and SD by pace and age, both sexes together.

    The cadence at 4 years has no width in the source, and is left out.
    """
    rows = published("spatiotemporal-by-age").query("low < high and variable == @variable")
    rows = rows.assign(mean=(rows.low + rows.high) / 2, var=((rows.high - rows.low) / 2) ** 2)
    groups = rows.assign(age=(rows.age_from + rows.age_to + 1) / 2).groupby(["pace", "age"])
    sd = np.sqrt(groups["var"].mean() + groups["mean"].var(ddof=0))
    return pd.DataFrame({"mean": groups["mean"].mean(), "sd": sd})


def _age_fits() -> dict[str, ScalarFit]:
    found = {}
    for column, variable, scale in (
        ("speed_m_s", "Velocity (cm./sec.)", 0.01),
        ("cadence_steps_min", "Cadence (steps/min.)", 1.0),
        ("step_length_m", "Step Length (cm.)", 0.01),
        ("step_width_m", "Stride Width (cm.)", 0.01),
    ):
        rows = scale * by_age(variable).loc["normal"]
        found[column] = _scalar_fit(rows.index, rows["mean"], rows["sd"], (5, 2))
    return found


def _children() -> pd.DataFrame:
    """Pinzone's first centre is Schwartz's lab, and gives the children's leg lengths."""
    return pd.read_csv(DATA / "children" / "pinzone2014-children.csv").query("centre == 1")


def _stance_fits(foot_off_pct: FloatArray) -> dict[str, ScalarFit]:
    """Shift Schwartz's foot-off by what the compilation shows for children and for adults.

    Stance is taken from swing, since the adults' SD of stance is at odds with their other phases.
    The compilation's children have a shorter stance than Schwartz's, so theirs lies midway, and
    its SD takes in the difference.
    """
    rows = by_age("Swing %").assign(speed_m_s=by_age("Velocity (cm./sec.)")["mean"] / 100)
    age = rows.index.get_level_values("age").to_numpy(float)
    children = _children()
    leg_m = polyval(age, polyfit(children["age_years"], children["leg_length_m"], 1))
    speed = rows["speed_m_s"].to_numpy() / np.sqrt(GRAVITY_M_S2 * leg_m.clip(max=_ADULT_LEG_M))
    shift = 100 - rows["mean"].to_numpy() - polyval(np.log(speed), foot_off_pct)
    found = {}
    for who, own, share in (("children", age < 14, 0.5), ("adults", age >= 18, 1.0)):
        mean = shift[own].mean()
        sds = np.sqrt(rows["sd"][own] ** 2 + shift[own].var() + ((1 - share) * mean) ** 2)
        found[f"stance_{who}"] = ScalarFit(
            mean=_rounded(foot_off_pct + np.array([share * mean, 0, 0])),
            log_sd=_rounded(polyfit(np.log(speed[own]), np.log(sds), 1)),
        )
    return found


def walking() -> GaitNorms:
    """The table has no foot-off, so it is where the mean vertical force falls away."""
    table, speeds, step = (
        published("schwartz2008-curves"),
        group_speeds(),
        _parameter("Dimensionless Step Length"),
    )
    late = PERCENT > 50
    forces = curves_of(table, "grf_vertical", "mean")[:, late]
    seen = [np.interp(-_FOOT_OFF_BW, -force, PERCENT[late]) for force in forces]
    foot_off = np.asarray(polyfit(np.log(speeds), seen, 2), float)
    offs, names = polyval(np.log(speeds), foot_off), table["variable"].replace(MUSCLES).unique()
    features: dict[str, dict[str, ScalarFit]] = {}
    for (name, phase), parameter in PARAMETERS.items():
        rows = _parameter(parameter)
        features.setdefault(name, {})[phase] = _scalar_fit(speeds, rows["mean"], rows["sd"], (2, 2))
    return GaitNorms(
        source="83 typically developing children (Schwartz et al. 2008)",
        people=83,
        leg_length_m=round(_children()["leg_length_m"].mean(), 2),
        features=features,
        speeds=(round(speeds[0], 2), round(speeds[-1], 2)),
        foot_off_pct=_rounded(foot_off),
        curves={
            n: _curve_fit(
                n, curves_of(table, n, "mean"), curves_of(table, n, "sd"), speeds, offs, 2
            )
            for n in names
            if not n.startswith("trunk")
        },
        by_speed={
            "step_length": _scalar_fit(speeds, step["mean"], step["sd"], (2, 2)),
            **_stance_fits(foot_off),
        },
    )


@dataclass(frozen=True, eq=False)
class _Limb:
    """One leg's means over one run. Curves are matched on the model's leg length."""

    person: str
    speed: float
    model_speed: float
    leg_length_m: float
    scalars: dict[str, float]
    curves: dict[str, FloatArray]
    features: dict[Feature, float]


@cache
def _limbs() -> list[_Limb]:
    found = []
    for case in walkers.runners():
        walker, strides = Walker.of(case.gait), stride_measures(case.gait)
        leg_m = known_mean(case.curves.leg_length_m)
        speed = replace(walker, leg_length_m=leg_m).speed
        for side, limb in limbs_of(case.gait, case.curves).items():
            own = ((strides["side"] == side) & ~case.gait.strides["excluded"]).to_numpy()
            scalars = {
                "step_length": strides["stride_length_m"][own].mean() / 2 / walker.leg_length_m,
                "stance_adults": strides["stance_pct"][own].mean(),
            }
            curves = {name: np.nanmean(rows, axis=0) for name, rows in limb.curves.items()}
            features = {f: f.of(limb) for f in FEATURES if f.variable in curves}
            found.append(_Limb(case.person, walker.speed, speed, leg_m, scalars, curves, features))
    return found


def _trend(speeds: FloatArray, rows: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return three speeds, with the line through the limbs and the SD about it near each."""
    line = polyfit(np.log(speeds), rows, 1)
    misses = rows - polyval(np.log(speeds), line).T
    thirds = np.array_split(np.argsort(speeds), 3)
    middles = np.array([speeds[third].mean() for third in thirds])
    sds = np.array([np.sqrt((misses[third] ** 2).mean(axis=0)) for third in thirds])
    return middles, polyval(np.log(middles), line).T, sds


def running(without: str = "") -> GaitNorms:
    """The SDs are widened to what a runner outside so small a sample can be expected to show."""
    limbs = [limb for limb in _limbs() if limb.person != without]
    people = len({limb.person for limb in limbs})
    every = [speed for limb in _limbs() for speed in (limb.speed, limb.model_speed)]
    widening = np.sqrt((people + 1) / (people - 1))
    by_speed, curves = {}, {}
    for name in limbs[0].scalars:
        values = np.array([limb.scalars[name] for limb in limbs])
        at, means, sds = _trend(np.array([limb.speed for limb in limbs]), values)
        by_speed[name] = _scalar_fit(at, means, widening * sds, (1, 1))
    foot_off = by_speed["stance_adults"].mean
    for name in VARIABLES:
        if having := [limb for limb in limbs if name in limb.curves]:
            (definition,) = {case.curves.definitions[name] for case in walkers.runners()}
            rows = np.array([limb.curves[name] for limb in having])
            at, means, sds = _trend(np.array([limb.model_speed for limb in having]), rows)
            fit = _curve_fit(name, means, widening * sds, at, polyval(np.log(at), foot_off), 1)
            curves[name] = fit.model_copy(update={"definition": definition})
    features: dict[str, dict[str, ScalarFit]] = {}
    for feature in (own for own in FEATURES if own.variable in curves):
        having = [limb for limb in limbs if feature.variable in limb.curves]
        seen = [limb.features[feature] for limb in having]
        at, means, sds = _trend(np.array([limb.model_speed for limb in having]), np.array(seen))
        by_phase = features.setdefault(feature.variable, {})
        by_phase[feature.phase] = _scalar_fit(at, means, widening * sds, (1, 1))
    slowest, fastest = min(every) * (1 - _RUNNING_MARGIN), max(every) * (1 + _RUNNING_MARGIN)
    return GaitNorms(
        source=f"{people} adults running on a treadmill at 2.5 to 4.5 m/s (Fukuchi et al. 2017)",
        people=people,
        leg_length_m=round(known_mean(limb.leg_length_m for limb in limbs), 2),
        features=features,
        speeds=(round(slowest, 2), round(fastest, 2)),
        foot_off_pct=foot_off,
        curves=curves,
        by_speed=by_speed,
    )


@cache
def _without(person: str) -> Norms:
    shipped = fitted.built_in()
    return shipped.model_copy(update={"gaits": shipped.gaits | {"running": running(person)}})


def controls() -> list[dict[str, FloatArray]]:
    """Return the limbs of the GDI's controls, in pairs. They are from Schwartz's lab."""
    limbs = published("gdi-controls").filter(like="child").to_numpy().T
    return [dict(zip(SCORED, limb.reshape(len(SCORED), -1), strict=True)) for limb in limbs]


def free_speed_bands() -> Bands:
    """Return the bands for a published group that walked freely, at a speed that is not known."""
    norms, speed = fitted.built_in().gaits["walking"], group_speeds()[2]
    curves = {name: norms.band(name, speed) for name in norms.curves}
    features, off_pct = norms.features_at(speed, norms.leg_length_m), norms.foot_off_at(speed)
    return Bands(curves, foot_off_pct=off_pct, features=features, people=norms.people)


@contextmanager
def norms_without(person: str) -> Iterator[None]:
    """Let the product judge a runner by norms in which they had no part."""
    with ExitStack() as stack:
        if person in {limb.person for limb in _limbs()}:
            for module in (matching, ranges):
                stack.enter_context(patch.object(module, "built_in", lambda: _without(person)))
        yield


def main() -> None:
    gaits = {"walking": walking(), "running": running()}
    norms = Norms(credit=CREDIT, gaits=gaits, ages_years=(1, 90), by_age=_age_fits())
    text = json.dumps(norms.model_dump(), indent=1)
    text = re.sub(r"\[[^][]*\]", lambda row: json.dumps(json.loads(row[0])), text)
    Path(fitted.__file__).with_name(fitted.FILE_NAME).write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
