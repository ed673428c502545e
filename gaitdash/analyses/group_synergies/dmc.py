"""The dynamic motor control index during walking (walk-DMC), against a lab's own controls."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.group_synergies.members import (
    GroupSettings,
    Member,
    labels,
    members_of,
    named_muscles,
    shared_muscles,
)
from gaitdash.analyses.instructed import instructed
from gaitdash.analyses.synergies.legs import leg_name
from gaitdash.analyses.synergies.nmf import factorise
from gaitdash.analyses.synergies.rank import fit_measures
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

WALK_DMC = Measure(
    "walk_dmc",
    "Walk-DMC",
    digits=0,
    description="Dynamic motor control index: the controls have a mean of 100 and an SD of 10. "
    "Lower means that one synergy accounts for more of the activity, which slow walking and noisy "
    "EMG can also cause.",
)

_CONTROL = re.compile(r"(healthy )?controls?( group)?|ctrl|healthy|td|typically developing")
_FEW_CONTROLS = 10


@dataclass(frozen=True, eq=False)
class WalkDmc:
    """`table` has a row per walking leg that could be scored.

    `control_scores` holds, for each row, the scores of the control legs behind it.
    """

    table: pd.DataFrame
    control_scores: tuple[pd.Series, ...]
    notes: tuple[Note, ...]


def is_control(group: object, settings: GroupSettings | None = None) -> bool:
    """Say whether this value of the `group` covariate marks a control."""
    name = f"{group:g}" if isinstance(group, float) else str(group or "")
    name = re.sub(r"[\s_-]+", " ", name.casefold()).strip()
    if settings and settings.control_group:
        return name == re.sub(r"[\s_-]+", " ", settings.control_group.casefold()).strip()
    return bool(_CONTROL.fullmatch(name))


def walk_dmc(
    records: Sequence[TrialRecord],
    settings: GroupSettings | None = None,
    controls: Sequence[TrialRecord] | None = None,
) -> WalkDmc:
    """Score each walking leg: 100 + 10 (control mean − own one-synergy VAF) / control SD.

    The controls are those of `controls` (by default, of `records`) whose `group` marks them.
    Each leg is compared over the muscles that it shares with controls filtered like itself, and
    with those of its own condition if there are enough. A control's leg counts once, as its
    mean over pools and sessions.
    """
    settings = settings or GroupSettings()
    members = members_of(records)
    reference = [
        member
        for member in (members if controls is None else members_of(controls))
        if _walks(member) and is_control(member.record.covariates.get("group"), settings)
    ]
    if not reference:
        raise NotAvailable(
            "Walk-DMC needs a control group with walking EMG. Set the group of at least "
            f'{settings.min_controls} such participants to "{settings.control_group or "control"}".'
        )
    walkers = [member for member in members if _walks(member)]
    if not walkers:
        raise NotAvailable("Walk-DMC describes walking, and there is no walking EMG here.")
    one_synergy_vaf = cache(_one_synergy_vaf)
    rows, scores, unscored, notes = [], [], [], []
    for member in walkers:
        muscles, peers, same_condition = _peers(member, reference, settings)
        values = pd.Series(
            [one_synergy_vaf(peer, muscles) for peer in peers],
            pd.MultiIndex.from_arrays(
                [[p.record.participant for p in peers], [p.cycles.side for p in peers]]
            ),
            dtype=float,
        )
        values = values.groupby(level=[0, 1]).mean()
        mean, sd = values.mean(), values.std()
        if _people(peers) < settings.min_controls or not sd > 1e-9:
            unscored.append(member)
            continue
        own, reach = one_synergy_vaf(member, muscles), _reach(_people(peers))
        scores.append(100 + 10 * (mean - values) / sd)
        rows.append(
            {
                **member.keys,
                "walk_dmc": 100 + 10 * (mean - own) / sd,
                "vaf_one_synergy": own,
                "control_mean": mean,
                "control_sd": sd,
                "n_controls": _people(peers),
                "muscles": "; ".join(muscles),
                "walk_dmc_expected_low": 100 - reach,
                "walk_dmc_expected_high": 100 + reach,
            }
        )
        if not same_condition:
            text = (
                f'Too few controls did "{member.condition or "this condition"}", so walk-DMC uses'
            )
            notes.append(Note(f"{text} all their walking. Speed affects the score.", "warning"))
    lacking = (
        f"fewer than {settings.min_controls} distinct controls share enough muscles and the same "
        "EMG filters. Add controls, or make the settings equal."
    )
    if not rows:
        raise NotAvailable(f"Walk-DMC cannot be given: {lacking}", needs=("settings",))
    if unscored:
        notes.append(Note(f"No walk-DMC for {labels(unscored)}: {lacking}", "error"))
    table = pd.DataFrame(rows)
    if (fewest := table["n_controls"].min()) < _FEW_CONTROLS:
        text = f"Walk-DMC rests on as few as {fewest} controls, so its scale is uncertain."
        notes.append(Note(text, "warning"))
    return WalkDmc(table, tuple(scores), tuple(dict.fromkeys(notes)))


def dmc_finding(table: pd.DataFrame) -> str:
    """Set each leg's mean score in a table of `walk_dmc` against what is expected of a control."""
    if table.empty:
        return "Walk-DMC could not be given for this leg."
    low, high = expected_range(table)
    legs: dict[str, list[str]] = {}
    for side, score in table.groupby("side")["walk_dmc"].mean().items():
        place = "below" if score < low else "above" if score > high else "within"
        legs.setdefault(place, []).append(f"the {leg_name(str(side))}")
    (place, first), *others = sorted(legs.items(), key=lambda pair: pair[0] == "within")
    rest = "".join(f", and {where} it in {listed(own)}" for where, own in others)
    said = (
        f"Walk-DMC is {place} the range expected of a control ({low:.0f} to {high:.0f}) in "
        f"{'both legs' if first[1:] else first[0]}{rest}."
    )
    if (fewest := table["n_controls"].min()) < _FEW_CONTROLS and "within" in legs:
        return f"{said} With {fewest} controls, that range is too wide to rule much out."
    return said


def expected_range(table: pd.DataFrame) -> tuple[float, float]:
    """Return the widest of the rows' ranges, in which 95% of further controls would score."""
    return table["walk_dmc_expected_low"].min(), table["walk_dmc_expected_high"].max()


def _reach(controls: int) -> float:
    """Return half of the 95% prediction interval for the score of one more control."""
    return float(10 * scipy.special.stdtrit(controls - 1, 0.975) * np.sqrt(1 + 1 / controls))


def _peers(
    member: Member, reference: Sequence[Member], settings: GroupSettings
) -> tuple[tuple[str, ...], list[Member], bool]:
    """Return the muscles to compare, the controls that have them, and if the condition is equal."""
    alike = [peer for peer in reference if peer.filters == member.filters]
    chosen = named_muscles([member, *alike], settings.muscles)
    muscles = shared_muscles(alike, chosen or member.cycles.muscles)
    if not muscles or not member.has(muscles):
        return (), [], False
    alike = [peer for peer in alike if peer.has(muscles)]
    same = [peer for peer in alike if peer.condition == member.condition]
    if _people(same) >= settings.min_controls:
        return muscles, same, True
    return muscles, alike, False


def _walks(member: Member) -> bool:
    asked = instructed(member.condition)
    if asked == "running":
        return False
    if member.record.kind == "unknown":
        return asked == "walking" or member.cycles.off_pct > 50
    return member.record.kind == "walking"


def _people(members: Sequence[Member]) -> int:
    return len({member.record.participant for member in members})


def _one_synergy_vaf(member: Member, muscles: tuple[str, ...]) -> float:
    matrix = member.cycles.only(muscles).matrix
    return float(fit_measures(matrix, factorise(matrix, 1, starts=1).reconstruction)["vaf"])
