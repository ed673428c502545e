"""The checks on imported norms, and how well frozen norms hold a new person."""

from dataclasses import replace

import numpy as np

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.norms.bands import Band
from gaitdash.analyses.norms.own import Group
from gaitdash.analyses.norms.own.averages import as_curve
from gaitdash.analyses.norms.own.files import opened
from gaitdash.analyses.norms.own.freezing import freeze
from gaitdash.analyses.norms.own.plausibility import checked
from gaitdash.analyses.norms.own.reading import groups_in
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, SCORED, VARIABLES
from validation.markdown import table

_FILES = ("pinzone2014-curves.csv", "colorado-by-age-curves.csv", "normal.gcd")
_FAULTS = {
    "Unchanged": lambda name, band: band,
    "With the opposite sign": lambda name, band: replace(band, mean=-band.mean),
    "In radians, or not per kilogram": lambda name, band: Band(
        *(values * (np.pi / 180 if name in ANGLES else 30) for values in (band.mean, band.sd))
    ),
    "An angle 5° lower": lambda name, band: replace(band, mean=band.mean - 5),
    "An angle 15° lower": lambda name, band: replace(band, mean=band.mean - 15),
    "An angle 15° higher": lambda name, band: replace(band, mean=band.mean + 15),
}


def _imports() -> str:
    sources = [opened(DATA / "norms" / name) for name in _FILES]
    groups = [(source, group) for source in sources for group in groups_in(source)]
    rows = []
    for label, change in _FAULTS.items():
        caught = []
        for source, group in groups:
            for name in group.curves.keys() & (ANGLES if "angle" in label else VARIABLES):
                # A second curve keeps the file from being refused as a whole.
                curves = {other: group.curves[other] for other in ("knee_flexion", "hip_flexion")}
                curves[name] = as_curve(change(name, group.curves[name].band))
                kept = checked(source, Group(curves=curves), "walking", False)[0].curves.get(name)
                caught.append(kept is None or kept.definition != CONVENTIONAL)
        rows.append([label, f"{sum(caught)} of {len(caught)}"])
    return table(["Curve", "Gets no band"], rows)


def _held() -> str:
    run = gaitdash.analyze(table=DATA / "walking-adults/trials.csv", only="gait_model")._run
    records = [record for record in run.records() if record.condition == "walking preferred"]
    people = sorted({record.participant for record in records})
    rows = []
    for count in (3, 6, len(people) - 1):
        scores = []
        for place, person in enumerate(people):
            others = (people[place + 1 :] + people)[:count]
            [group] = freeze(((r, "") for r in records if r.participant in others), "")[0].groups
            for record in (record for record in records if record.participant == person):
                values = record.result("gait_model").curves.values  # type: ignore[union-attr]
                bands = {name: group.curves[name].band for name in SCORED}
                scores += [((values[n] - b.mean) / b.sd).ravel() for n, b in bands.items()]
        z = np.abs(np.concatenate(scores))
        rows.append([str(count), *(f"{(z[np.isfinite(z)] <= sds).mean():.0%}" for sds in (1, 2))])
    return table(["People in the norms", "Within 1 SD", "Within 2 SD"], rows)


def section() -> str:
    return f"""### A lab's own norms

Norms are frozen from some of the 12 walking adults at their preferred speed, and each of the 12 is
held against norms without them. The shares are of the points of the nine scored angles. Exact bands
would hold 68% and 95%.

{_held()}

Each curve of 14 groups (Pinzone's two centres, Colorado's age bands and one GCD file) is imported
as it is, and with a fault. The limits of the checks were chosen on these same groups.

{_imports()}
"""
