"""The Gait Profile Score with its Gait Variable Scores (Baker et al. 2009), and the GDI."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from gaitdash.analyses.gait_model.result import Curves, GaitModelResult, Profile
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.norms.gdi import gdi, read_basis
from gaitdash.analyses.norms.matching import YOUNGEST
from gaitdash.analyses.norms.walker import Walker
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, SCORED
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait
from gaitdash.stats.pooled import Pooled, Strides
from gaitdash.wording import listed, uncapitalised

GPS = Measure(
    "gps_deg",
    "Gait Profile Score",
    "°",
    1,
    description="The root mean square distance of nine joint angles from the norm for this speed.",
)
GVS = {
    name: Measure(
        f"gvs_{name}_deg",
        f"Gait Variable Score, {uncapitalised(ANGLES[name].label)}",
        "°",
        1,
        description="The root mean square distance of this angle from the norm for this speed.",
    )
    for name in SCORED
}
GDI = Measure(
    "gdi",
    "Gait Deviation Index",
    digits=0,
    description="Its authors' controls score 100, with an SD of 10. Less is further from them.",
)
MEASURES = (GPS, *GVS.values(), GDI)
SOURCES = (
    "Baker R, McGinley JL, Schwartz MH, Beynon S, Rozumalski A, Graham HK, Tirosh O (2009). The "
    "gait profile score and movement analysis profile. Gait & Posture 30, 265-269.",
    "Fukuchi RK, Fukuchi CA, Duarte M (2017). PeerJ 5, e3298. doi:10.7717/peerj.3298.",
    "Schwartz MH, Rozumalski A (2008). The Gait Deviation Index: a new comprehensive index of gait "
    "pathology. Gait & Posture 28, 351-357.",
    "Schwartz MH, Rozumalski A, Trost JP (2008). The effect of walking speed on the gait of "
    "typically developing children. Journal of Biomechanics 41, 1639-1650.",
)


def norms_method(settings: GaitModelSettings) -> str:
    published = (
        "curves fitted to typically developing children walking (Schwartz et al. 2008) or to "
        "adults running (Fukuchi et al. 2017), at the same speed / sqrt(g × leg length)"
    )
    own = "the lab's own norms where they covered the gait and the speed, and otherwise with "
    index = (
        " The Gait Deviation Index used the published basis and controls (Schwartz & Rozumalski "
        "2008), and is not matched on speed."
    )
    return (
        f"Curves were compared with {own * bool(settings.norms)}{published}. The Gait Profile "
        "Score and its Gait Variable Scores (Baker et al. 2009) were computed for each stride "
        "against the norm for its trial's speed, and then averaged."
        f"{index * bool(settings.gdi_basis)}"
    )


def rms(values: Iterable[float] | FloatArray) -> FloatArray:
    """Return the root mean square along the last axis."""
    rows = values if isinstance(values, np.ndarray) else np.fromiter(values, float)
    return np.asarray(np.sqrt(np.mean(rows**2, axis=-1)))


def stride_scores(values: Mapping[str, FloatArray], bands: Bands, strides: int) -> pd.DataFrame:
    """Return each stride's scores. It has a GPS only if all nine angles have a curve and a band."""
    gvs = np.full((strides, len(SCORED)), np.nan)
    for k, name in enumerate(SCORED):
        if name in values and name in bands.curves:
            gvs[:, k] = rms(values[name] - bands.curves[name].mean)
    columns = [measure.column for measure in (GPS, *GVS.values())]
    return pd.DataFrame(np.column_stack((rms(gvs), gvs)), columns=columns)


def stride_gdi(gait: AnyGait, curves: Curves, basis: Path) -> FloatArray:
    """The GDI has its own controls, who walked freely, and is not matched on speed."""
    walker, features = Walker.of(gait), read_basis(basis)
    alike = all(n in curves.values and curves.definitions[n] == CONVENTIONAL for n in SCORED)
    walks = walker.kind == "walking" and walker.forward
    if not (alike and walks) or walker.is_under(*YOUNGEST["walking"]):
        return np.full(len(gait.strides), np.nan)
    return gdi(np.hstack([curves.values[name] for name in SCORED]), features)


def overall_gps(gvs: Mapping[str, Mapping[str, float]]) -> float:
    """The pelvis is one segment, so only the left side's counts: 15 variables."""
    counted = [(side, name) for side in SIDES for name in SCORED]
    counted = [(s, name) for s, name in counted if s == "left" or not name.startswith("pelvis")]
    return float(rms(gvs.get(side, {}).get(name, math.nan) for side, name in counted))


def profile_of(gait: AnyGait, table: pd.DataFrame, curves: Curves, bands: Bands) -> Profile:
    strides = Strides(with_exclusions(table, gait.strides), with_intervals=False)

    def by_side(measure: Measure) -> dict[str, Pooled]:
        means = strides.means(measure) if measure.column in table else {}
        return {side: means[side] for side in SIDES if side in means}

    by_name = {name: by_side(measure) for name, measure in GVS.items()}
    gvs: dict[str, dict[str, Pooled]] = {
        side: {name: own[side] for name, own in by_name.items() if side in own} for side in SIDES
    }
    gps = by_side(GPS)
    usual = {name: float(rms(bands.curves[name].sd)) for name in SCORED if name in bands.curves}
    means = {side: {name: own.value for name, own in gvs[side].items()} for side in gps}
    return Profile(
        gvs={side: own for side, own in gvs.items() if own},
        gps=gps,
        gdi=by_side(GDI),
        overall_gps=overall_gps(means),
        usual_gvs={name: value for name, value in usual.items() if value},
        usual_gps=float(rms(usual.get(name) or math.nan for name in SCORED)),
        reason=_why_no_gps(gait, [side for side in SIDES if side not in gps], curves, bands),
    )


def pooling_notes(results: Mapping[str, GaitModelResult]) -> list[Note]:
    """Say where a condition's scores do not rest on all of its trials, or not on one norm."""
    scored = {trial: own.bands.name for trial, own in results.items() if own.profile.gps}
    notes = []
    if scored and (others := [trial for trial in results if trial not in scored]):
        text = f"The Gait Profile Score leaves out {listed(others, 3)}."
        notes.append(Note(f"{text} {results[others[0]].profile.reason}"))
    if len(norms := dict.fromkeys(scored.values())) > 1:
        text = f"The trials are scored against different norms: {listed(norms)}."
        notes.append(Note(text, "warning"))
    return notes


def _why_no_gps(gait: AnyGait, sides: list[str], curves: Curves, bands: Bands) -> str:
    if not sides:
        return ""
    if bands.reason:
        return bands.reason
    side = f"{sides[0]} " * (len(sides) == 1)
    own = (gait.strides["side"].isin(sides) & ~gait.strides["excluded"]).to_numpy()

    def named(names: Iterable[str]) -> str:
        return listed((uncapitalised(ANGLES[name].label) for name in names), 3)

    seen = [name for name, rows in curves.values.items() if np.isfinite(rows[own]).any()]
    if not own.any():
        why = f"no {side}stride is included"
    elif missing := named(name for name in SCORED if name not in seen):
        why = f"it needs {side}{missing}"
    elif unlike := named(name for name in SCORED if name in bands.withheld):
        why = f"the norm has another definition of {unlike}"
    elif absent := named(name for name in SCORED if name not in bands.curves):
        why = f"the norm lacks {absent}"
    else:
        why = f"no {side}stride has all nine angles and a norm for its trial"
    return f"There is no {side}Gait Profile Score, since {why}."
