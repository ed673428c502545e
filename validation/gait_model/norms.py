"""The built-in norms and the scores, on healthy people who had no part in them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.gait_model import GaitModelResult, scores
from gaitdash.analyses.gait_model.departures import limbs_of
from gaitdash.analyses.norms.bands import Band, Bands, TypicalRange
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.ranges import ranges_of, typical_ranges
from gaitdash.analyses.norms.walker import Walker
from gaitdash.analyses.spatiotemporal import stride_measures
from gaitdash.analyses.spatiotemporal.measures import PER_STRIDE
from gaitdash.analyses.synergies.envelope import envelope, recipe_for
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import ANGLES, PERCENT, SCORED, VARIABLES
from gaitdash.wording import listed
from validation.gait_model import walkers
from validation.gait_model.fit_norms import (
    controls,
    curves_of,
    free_speed_bands,
    group_speeds,
    norms_without,
    published,
)
from validation.gait_model.walkers import Case
from validation.markdown import table

_LEG_PER_HEIGHT = 0.53
_RANGES_SHOWN = (
    *("speed_m_s", "cadence_steps_min", "stride_length_m", "step_length_m", "step_time_s"),
    *("step_width_m", "stance_pct", "double_support_pct", "swing_time_s"),
)


@cache
def _result(case: Case) -> GaitModelResult:
    with norms_without(case.person):
        return case.result()


def _label(name: str) -> str:
    return VARIABLES[name].label if name in VARIABLES else f"EMG, {name[4:].replace('_', ' ')}"


def _scores_row(lab: str, cases: Iterable[Case]) -> list[str]:
    scored = [case for case in cases if _result(case).profile.gps]
    gps = [own.value for case in scored for own in _result(case).profile.gps.values()]
    people = len({case.person for case in scored})
    spread = f"{min(gps):.1f} to {max(gps):.1f}"
    return [lab, str(people), str(len(gps)), f"{np.median(gps):.1f}", spread]


def example_errors() -> dict[str, float]:
    """Return our scores of the published worked example minus its own. Its norm is the controls."""
    limbs, examples = controls(), published("gdi-gps-examples")
    means = {name: np.mean([limb[name] for limb in limbs], axis=0) for name in SCORED}
    bands = Bands({name: Band(mean, 0 * mean) for name, mean in means.items()})
    sides = examples.set_index("variable")[["baker_left", "baker_right"]]
    found = scores.stride_scores({n: sides.loc[n].to_numpy().T for n in SCORED}, bands, 2)
    rows = dict(zip(("left", "right"), found.to_dict("records"), strict=True))
    ours = {f"baker_{s} {c}": value for s, row in rows.items() for c, value in row.items()}
    gvs = {s: {n: row[m.column] for n, m in scores.GVS.items()} for s, row in rows.items()}
    ours["baker_both gps_deg"] = scores.overall_gps(gvs)
    expected = published("gdi-gps-expected").query("measure not in ('gdi', 'ln_d')")
    keys = expected["example"] + " " + expected["measure"] + "_deg"
    return {key: ours[key] - value for key, value in zip(keys, expected["value"], strict=True)}


def _envelopes(case: Case) -> Iterator[tuple[str, FloatArray]]:
    """Yield each channel's mean envelope, over its peak."""
    trial, strides, settings = case.gait.trial, case.gait.strides, SynergySettings()
    wanted = [emg for emg in trial.emg if f"emg_{emg.muscle}" in _result(case).bands.curves]
    recipe = recipe_for([trial], settings) if wanted else None
    for emg in wanted:
        if recipe and len(own := strides[strides["side"] == emg.side]):
            smooth = envelope(emg.signal, recipe, settings)
            mean = smooth.cycles(own["start_s"], own["end_s"], len(PERCENT)).mean(axis=0)
            if mean.max() > 0:
                yield f"emg_{emg.muscle}", mean / mean.max()


def _held(cases: Iterable[Case], *, with_emg: bool) -> dict[str, str]:
    """Return the share of the limbs' mean curves within one and two SDs, where there is an SD."""
    apart: dict[str, list[FloatArray]] = {}
    for case in cases:
        bands, limbs = _result(case).bands.curves, limbs_of(case.gait, case.curves).values()
        curves = [(n, np.nanmean(rows, axis=0)) for own in limbs for n, rows in own.curves.items()]
        for name, curve in (*curves, *(_envelopes(case) if with_emg else ())):
            if band := bands.get(name):
                wide = band.sd > 0
                apart.setdefault(name, []).append(abs(curve - band.mean)[wide] / band.sd[wide])
    joined = {name: (np.concatenate(own), len(own)) for name, own in apart.items()}
    return {
        n: f"{np.mean(z <= 1):.0%} / {np.mean(z <= 2):.0%} ({k})" for n, (z, k) in joined.items()
    }


def _bands_table() -> str:
    held = {lab: _held(own, with_emg=lab == "Adults") for lab, own in walkers.healthy().items()}
    names = dict.fromkeys((*VARIABLES, *held["Adults"]))
    rows = ([_label(n), *(own.get(n, "") for own in held.values())] for n in names)
    return table(("Curve", *held), rows)


def _centres_table() -> str:
    bands, second = free_speed_bands().curves, published("pinzone2014-curves")
    colorado = published("colorado-by-age-curves")
    age = colorado["group"].str.split("_").str[1].astype(int)
    centres = {
        "Pinzone's second centre": second[second["group"] == "centre_two"],
        "Colorado, 4 to 11 years": colorado[age < 12],
        "12 to 19 years": colorado[age.between(12, 19)],
        "20 to 80 years": colorado[age >= 20],
    }

    def cell(rows: pd.DataFrame, name: str) -> str:
        if not len(gap := curves_of(rows, name, "mean") - bands[name].mean):
            return ""
        offset = f"{gap.mean():+z.1f}°, " * (name in ANGLES)
        return f"{offset}{np.mean(abs(gap) <= bands[name].sd):.0%}"

    rows = [[_label(n), *(cell(own, n) for own in centres.values())] for n in VARIABLES]
    return table(("Curve", *centres), (row for row in rows if any(row[1:])))


def residuals() -> dict[str, float]:
    """Return the root mean square distance of each fitted mean from the table's, in its SDs."""
    norms, source, found = built_in().gaits["walking"], published("schwartz2008-curves"), {}
    for name in norms.curves:
        means, sds = (curves_of(source, name, column) for column in ("mean", "sd"))
        scale = means.max(axis=1, keepdims=True) if name not in VARIABLES else 1
        ours = scale * np.array([norms.band(name, speed).mean for speed in group_speeds()])
        found[name] = float(np.sqrt(np.mean((ours - means) ** 2) / np.mean(sds**2)))
    return found


Seen = Iterator[tuple[Mapping[str, float], Mapping[str, TypicalRange]]]


def _of_recordings(cases: Iterable[Case]) -> Seen:
    """Only the adults' passes at their own pace have their speed judged."""
    for case in cases:
        strides = case.gait.strides.assign(**stride_measures(case.gait).iloc[:, 3:])
        with norms_without(case.person):
            typical = dict(typical_ranges(case.gait, None))
        if "_C4_" not in case.gait.trial.name:
            typical.pop("speed_m_s", None)
        for _, own in strides[~strides["excluded"]].groupby("side"):
            yield own.mean(numeric_only=True).to_dict(), typical


def of_table(people: pd.DataFrame) -> Seen:
    for row in people.to_dict("records"):
        walker = Walker("walking", row["speed_m_s"], row["leg_length_m"], row["age_years"])
        yield {str(key): value for key, value in row.items()}, ranges_of(walker, None)


def published_people() -> dict[str, pd.DataFrame]:
    """Return tables of people who are in none of the sources of the ranges."""
    folder = DATA / "children"
    second = pd.read_csv(folder / "pinzone2014-children.csv").query("centre == 2")
    timed = pd.read_csv(folder / "stride-times" / "trials.csv")
    strides = pd.read_csv(folder / "lencioni2019-strides.csv").query("task == 'Walking'")
    strides["leg_length_m"] = _LEG_PER_HEIGHT * strides["height_cm"] / 100
    alike = strides.groupby(["participant", (strides["speed_m_s"] / 0.2).round()])
    columns = {"Age": "age_years", "LegLength_m": "leg_length_m", "AvgSpeed_mps": "speed_m_s"}
    return {
        "Pinzone's second centre": second,
        "Hausdorff's children": timed.assign(cadence_steps_min=120 / timed.expected_stride_time_s),
        "Lencioni, 6 to 72 years": alike.mean(numeric_only=True).assign(any_pace=True),
        "Van Criekinge's adults": published("vancriekinge2023-adults").rename(columns=columns),
    }


def within_ranges(seen: Seen) -> dict[str, list[bool]]:
    found: dict[str, list[bool]] = {}
    for means, typical in seen:
        for column, own in typical.items():
            chosen_pace = column == "speed_m_s" and means.get("any_pace")
            if np.isfinite(means.get(column, np.nan)) and not chosen_pace:
                found.setdefault(column, []).append(own.low <= means[column] <= own.high)
    return found


def _ranges_table() -> str:
    groups = {lab: of_table(people) for lab, people in published_people().items()}
    groups |= {lab: _of_recordings(cases) for lab, cases in walkers.healthy().items()}
    held = {lab: within_ranges(seen) for lab, seen in groups.items()}
    labels = {measure.column: measure.label for measure in PER_STRIDE}
    rows = (
        [
            labels[c],
            *(f"{sum(own[c])} of {len(own[c])}" if c in own else "" for own in held.values()),
        ]
        for c in _RANGES_SHOWN
    )
    return table(("Measure", *held), rows)


def section() -> str:
    labs = {**walkers.healthy(), "A patient, `c3d-parser_RCH.08`": [walkers.patient()]}
    header = ("People", "Number", "Limbs", "Median GPS (°)", "Range (°)")
    timed, misses = published_people()["Hausdorff's children"], residuals()
    timed["leg_length_m"] = _LEG_PER_HEIGHT * timed["height_m"]
    by_height = within_ranges(of_table(timed))["cadence_steps_min"]
    worst = sorted(misses, key=lambda name: -misses[name])[:2]
    return f"""
### Norms and scores

[Norms](methods/norms.md) gives the method. None of these people had a part in the walking norms,
and each runner is held against running norms that were fitted without them. A limb counts once for
each trial. Moments and powers were scaled for leg length after that was seen to fit these people
better.

{table(header, (_scores_row(lab, cases) for lab, cases in labs.items()))}

The {len(example_errors())} scores of the published worked example are reproduced to within \
{max(*map(abs, example_errors().values()), 1e-4):.4f}°.

The next table gives the share of healthy limbs' mean curves that lies within one SD of the norm,
which is the grey band, and within two, with the number of limbs. A norm that fitted perfectly would
hold 68% and 95%. An empty cell has no curve or no band. Most of the other labs' walks have no
static trial.

{_bands_table()}

Two more centres publish mean curves. The table gives their offset from our norm at a free speed,
and the share of their mean curve that lies in the band. The shapes agree and the offsets do not:
Colorado's people of every age have less anterior tilt and hip flexion, as our adults do, and both
centres have more internal hip rotation. The hip's extensor moment and power fit least, here and in
the table above.

{_centres_table()}

The fitted walking means lie {np.median(list(misses.values())):.2f} SD from Schwartz's table for \
the median curve, as a root mean square. The furthest are \
{listed(f"{_label(name).lower()} ({misses[name]:.2f})" for name in worst)}.

A typical range should hold 19 in 20 healthy means. The first four columns count people, and for
Lencioni each person once for every 0.2 m/s of speed. The others count limbs. Speed is judged only
where people chose their own.

{_ranges_table()}

Hausdorff's children walked laps for eight minutes, and their leg lengths scatter widely for their
heights. With legs of {_LEG_PER_HEIGHT} times the height, {sum(by_height)} of their cadences are
typical.
"""
