"""What is said under the gait model's figures, on the page and on paper."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.figures.bands import band_text
from gaitdash.recording.curves import ANGLES, MOMENTS
from gaitdash.recording.events import SIDES
from gaitdash.recording.passes import AnyGait
from gaitdash.wording import counted, listed, uncapitalised

STRIDES = "Thin lines are strides, thick lines their mean, and dotted upright lines foot-off."
MEANS = "Lines are means, and dotted upright lines foot-off. A stride shows while it is selected."
INTERNAL = "Moments are internal. BW is body weight."
STORED = "These curves are the lab's own model's, as stored in the file."


def curves_text(
    result: GaitModelResult, gait: AnyGait, names: Sequence[str], sides: Sequence[str] = SIDES
) -> str:
    """Say whose curves these are, what their band is, and why one leg lacks an angle."""
    had = {name: _sides_with(name, result, gait) & set(sides) for name in names}
    reasons = [
        why_no_curve(name, result, gait, lacking)
        for name, own in had.items()
        if own and name in ANGLES and (lacking := [s for s in SIDES if s in set(sides) - own])
    ]
    said = [
        STORED * (result.settings.source == "stored"),
        band_text(result.bands, (name for name in names if had[name])),
        *dict.fromkeys(reasons),
    ]
    return " ".join(filter(None, said))


def why_no_curve(name: str, result: GaitModelResult, gait: AnyGait, sides: Sequence[str]) -> str:
    """Say why no included stride of these sides has a variable."""
    shown = gait.strides["side"].isin(sides) & ~gait.strides["excluded"]
    stride = f"{sides[0]} stride" if len(sides) == 1 else "stride"
    if not shown.any():
        return f"There is no included {stride}."
    if name not in ANGLES:
        reasons = [why for why, own in zip(result.curves.no_kinetics, shown, strict=True) if own]
        if all(reasons):
            return Counter(reasons).most_common(1)[0][0]
    if result.settings.source == "stored":
        return f"The file stores this for no whole {stride}."
    joint, others = name.partition("_")[0], {f"no {s} " for s in SIDES if s not in sides}
    for note in result.model_notes:
        if note.level == "error" and joint in note.text and not any(o in note.text for o in others):
            return note.text.partition(". ")[0].removesuffix(".") + "."
    return f"No included {stride} has the markers for this throughout."


def kinetics_text(result: GaitModelResult, gait: AnyGait, sides: Sequence[str] = SIDES) -> str:
    """Count the included strides that have moments, and give the others' reasons."""
    strides = gait.strides.assign(why=result.curves.no_kinetics)
    shown = strides[~strides["excluded"] & strides["side"].isin(sides)]
    counts = [
        f"{(own['why'] == '').sum()} of {counted(len(own), f'{side} stride')}"
        for side, own in shown.groupby("side")
    ]
    reasons = Counter(filter(None, shown["why"])).most_common()
    said = [f"Moments and powers rest on {listed(counts)}."] * has_moments(result) * bool(counts)
    said += [f"No moments in {counted(n, 'stride')}: {uncapitalised(why)}" for why, n in reasons]
    return " ".join(said)


def has_moments(result: GaitModelResult) -> bool:
    return any(name in result.curves.values for name in MOMENTS)


def _sides_with(name: str, result: GaitModelResult, gait: AnyGait) -> set[str]:
    if (values := result.curves.values.get(name)) is None:
        return set()
    return set(gait.strides["side"][~gait.strides["excluded"] & np.isfinite(values[:, 0])])
