"""What the curves and the scores show, in a clinician's words."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.gait_model.departures import (
    Departure,
    Limb,
    clear_gps_deg,
    clear_sds,
    departures_of,
    limbs_of,
)
from gaitdash.analyses.gait_model.result import Curves, Profile
from gaitdash.analyses.gait_model.scores import GDI, GPS
from gaitdash.analyses.norms.bands import TYPICAL_SDS, Bands
from gaitdash.analyses.norms.walker import known_mean
from gaitdash.analyses.stride_summary import all_excluded
from gaitdash.recording.curves import ANGLES, SCORED, VARIABLES
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait
from gaitdash.stats.pooled import Pooled
from gaitdash.wording import capitalised, listed, uncapitalised

_MOST_NAMED = 3
_TURNED = ("hip_rotation", "knee_varus")
_PLURALS = {"is": "are", "has": "have", "foot": "feet", "flexes": "flex"}
_PLURALS |= {"dorsiflexes": "dorsiflex", "plantarflexes": "plantarflex"}

Limbs = Mapping[str, Limb]


@dataclass(frozen=True)
class Finding:
    """Where it claims a departure, its sentence on the largest one `stands_out`."""

    text: str
    stands_out: tuple[str, ...] = ()


def find(
    gait: AnyGait, curves: Curves, bands: Bands, profile: Profile, doubtful: Collection[str]
) -> Finding:
    """Where the knee's axis is `doubtful`, neither what it turns nor the score is judged."""
    if not (limbs := limbs_of(gait, curves)):
        every = gait.strides["excluded"].all()
        return Finding(all_excluded(gait) if every else "No included stride has joint angles.")
    judged = dict(limbs)
    for side in limbs.keys() & set(doubtful):
        sound = {name: rows for name, rows in limbs[side].curves.items() if name not in _TURNED}
        judged[side] = replace(limbs[side], curves=sound)
    gps = {side: own.value for side, own in profile.gps.items() if side not in doubtful}
    unjudged = "A doubtful knee axis leaves hip rotation, knee varus and the score in doubt."
    lacking = bands.reason or profile.reason or unjudged * bool(doubtful)
    return judge(judged, bands, gps, lacking) or Finding(
        f"{_peak_knee_flexion(limbs)} {lacking}".strip()
    )


def judge(
    limbs: Limbs, bands: Bands, gps: Mapping[str, float], lacking: str = ""
) -> Finding | None:
    """Return None if no angle can be held against a band. `lacking` says why there is no score."""
    found = [own for side, limb in limbs.items() for own in departures_of(side, limb, bands)]
    if not any(own.feature.variable in ANGLES for own in found):
        return None
    outside = [own for own in found if own.words and abs(own.sds) > TYPICAL_SDS]
    outside.sort(key=lambda own: -abs(own.sds))
    high = bool(gps) and max(gps.values()) > clear_gps_deg(bands)
    if outside and (high or abs(outside[0].sds) > clear_sds(bands)):
        groups = list(_by_variable(outside))[:_MOST_NAMED]
        first, *others = map(_clause, groups)
        first = f"{capitalised(first)}."
        text = first + f" Also, {', and '.join(others)}." * bool(others)
        return Finding(text, (first,))
    if high:
        text = f"The {GPS.label} is high, at {_scores(gps)}, though no single feature stands out."
        return Finding(text, (text,))
    which = _judged(found)
    if outside:
        furthest = f"Furthest from it is {_noun(outside[0])} {_numbers(outside[:1])}."
        return Finding(f"{which} show no clear departure from the norm for this speed. {furthest}")
    then = lacking or f"The {GPS.label} is {_scores(gps)}."
    return Finding(f"{which} are ordinary for this speed. {then}")


def _judged(found: Sequence[Departure]) -> str:
    """Name the angles that were judged, unless they are all that are scored."""
    by_side = {s: {d.feature.variable for d in found if d.side == s} & set(SCORED) for s in SIDES}
    if all(len(names) == len(SCORED) for names in by_side.values()):
        return "The joint angles"
    if len(whole := [side for side, names in by_side.items() if names]) == 1:
        side, count = f"{whole[0]} ", len(by_side[whole[0]])
        return f"The {side}joint angles" + " that can be judged" * (count < len(SCORED))
    names = set.union(*by_side.values())
    if not any(name.startswith(("hip", "knee")) for name in names):
        joints = dict.fromkeys(name.partition("_")[0] for name in SCORED if name in names)
        return f"The angles of the {listed(joints)}"
    return "The joint angles that can be judged"


def _by_variable(outside: Sequence[Departure]) -> Iterator[list[Departure]]:
    """Yield each curve's largest departure, with the other side's if that is the same."""
    said: set[tuple[str, str]] = set()
    for own in outside:
        name = own.feature.variable
        if (own.side, name) not in said:
            of_pelvis = name.startswith("pelvis")
            alike = [d for d in outside if (d.feature, d.words) == (own.feature, own.words)]
            alike = [own] if of_pelvis else [d for d in alike if (d.side, name) not in said]
            said |= {(side, name) for side in (SIDES if of_pelvis else [d.side for d in alike])}
            yield sorted(alike, key=lambda departure: departure.side)


def _clause(group: Sequence[Departure]) -> str:
    own = group[0]
    joint, words = own.feature.variable.partition("_")[0], own.words
    if own.feature.variable == "pelvis_tilt":
        subject = "the pelvis"
    elif joint == "pelvis":
        subject = f"the {own.side} side of the pelvis"
    elif len(group) == 1:
        subject = f"the {own.side} {joint}"
    else:
        verb, _, rest = words.partition(" ")
        subject = f"both {_PLURALS.get(joint, f'{joint}s')}"
        words = f"{_PLURALS.get(verb, verb.removesuffix('s'))} {rest}"
    return f"{subject} {words} {own.feature.phase} {_numbers(group, named=True)}"


def _noun(own: Departure) -> str:
    feature = own.feature
    side = f"{own.side} " * (feature.variable != "pelvis_tilt")
    statistic = f"{feature.statistic} " * (feature.statistic != "mean")
    return f"{statistic}{side}{uncapitalised(VARIABLES[feature.variable].label)} {feature.phase}"


def _shown(name: str, value: float, unit: bool = True) -> str:
    measure = VARIABLES[name]
    shown = Measure(name, "", measure.unit, 0) if name in ANGLES else measure
    return (shown.text(value) if unit else shown.number(value)).replace("-", "\N{MINUS SIGN}")


def _numbers(group: Sequence[Departure], *, named: bool = False) -> str:
    feature, (low, high) = group[0].feature, group[0].typical
    name, sided = feature.variable, len(group) > 1
    values = ", ".join(_shown(name, own.value) + f" {own.side}" * sided for own in group)
    what = f"{feature.statistic} " * (feature.statistic != "mean") + f"{feature.quantity} "
    return f"({what * named}{values}; typical {_shown(name, low, False)} to {_shown(name, high)})"


def _scores(gps: Mapping[str, float]) -> str:
    return listed(f"{GPS.text(value)} on the {side}" for side, value in gps.items())


def _peak_knee_flexion(limbs: Limbs) -> str:
    name = "knee_flexion"
    peaks = [
        f"{_shown(name, known_mean(limb.curves[name].max(axis=1)))} on the {side}"
        for side, limb in limbs.items()
        if name in limb.curves
    ]
    return f"Peak knee flexion is {listed(peaks)}." if peaks else ""


def key_numbers(profile: Profile, doubtful: Collection[str]) -> tuple[KeyNumber, ...]:
    def sided(measure: Measure, means: Mapping[str, Pooled], detail: str) -> KeyNumber:
        *first, last = (own.value for own in means.values())
        text = " / ".join((*map(measure.number, first), measure.text(last)))
        return KeyNumber(f"{measure.label}, {' / '.join(means)}", text, detail)

    numbers = []
    if profile.gps:
        usual = f"healthy about {profile.usual_gps:.0f}°" * math.isfinite(profile.usual_gps)
        doubt = f"{listed(doubtful)} knee axis in doubt" * bool(doubtful)
        numbers.append(sided(GPS, profile.gps, "; ".join(filter(None, (usual, doubt)))))
    if math.isfinite(profile.overall_gps):
        numbers.append(
            KeyNumber("Overall GPS", GPS.text(profile.overall_gps), "both legs, the pelvis once")
        )
    if profile.gdi:
        numbers.append(sided(GDI, profile.gdi, "controls 100, SD 10"))
    return tuple(numbers)
