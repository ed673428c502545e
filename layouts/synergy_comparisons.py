"""The Synergies page's comparisons: with another condition, and with a control group."""

from collections.abc import Sequence

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.group_synergies import WALK_DMC, GroupSettings, is_control, walk_dmc
from gaitdash.analyses.group_synergies.dmc import dmc_finding
from gaitdash.analyses.synergies import SynergyResult
from gaitdash.analyses.synergies.legs import leg_name
from gaitdash.analyses.synergies.phase import LEAST_SHIFT_PCT, phase_shift
from gaitdash.analyses.synergies.settings import EnvelopeSettings
from gaitdash.errors import NotAvailable
from gaitdash.figures.group_synergies import dmc_figure
from gaitdash.figures.synergies import phase_figure
from gaitdash.figures.synergies.parts import Legs
from gaitdash.pipeline.conditions import ConditionRun
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View


def phase_panel(view: View, result: SynergyResult, legs: Legs) -> Child:
    others = _references(view, result, legs)
    if not others:
        raise NotAvailable(
            "A phase shift compares two conditions, such as walking and running. Add a trial of "
            "another condition, with EMG of the same leg, to this session.",
            needs=("files",),
        )
    choices, first = {name: name for name in others}, next(iter(others))
    against = view.option("against", first, choices)
    view.analyse(others[against], "synergies")
    reference: SynergyResult = others[against].result("synergies")
    own_name = _name(result, view.condition.label, view.trials) if view.condition else result.pool
    name = _name(reference, against, others[against].trials)
    chooser = parts.option_select(view, "against", "Against", choices, first)
    cards = []
    for side in [side for side in legs if side in reference.legs]:
        shift = phase_shift(legs[side].synergies, reference.legs[side].synergies, result.settings)
        cards.append(
            parts.chart_card(
                phase_figure(shift, own_name, name),
                caption=f"How much earlier or later the muscles act in “{own_name}” than in "
                f"“{name}”, by circular cross-correlation. Both are factorised into "
                f"{shift.own.number} synergies of the {len(shift.own.cycles.muscles)} muscles that "
                f"they share. A shift under {LEAST_SHIFT_PCT}% of the cycle also occurs within one "
                "steady walk, and a shorter stance alone makes the bursts of stance earlier.",
                actions=chooser,
            )
        )
    nothing = parts.caption(f"“{name}” has no synergies of this leg.")
    return cards or parts.card("Phase shift", nothing, actions=chooser)


def _references(view: View, result: SynergyResult, legs: Legs) -> dict[str, ConditionRun]:
    """A condition is set against other conditions, and a trial against all that is exported."""
    found = other_results(view, (*view.trials, *result.pool_trials))
    found = {trial: other for trial, other in found.items() if other.legs.keys() & legs.keys()}
    if view.condition is None:
        return {other.pool: ConditionRun(view.run, [trial]) for trial, other in found.items()}
    return {
        other.label: ConditionRun(view.run, other.trials)
        for other in view.conditions
        if found.keys() & other.trials
    }


def _name(result: SynergyResult, condition: str, trials: Sequence[str]) -> str:
    """The settings can make a factorisation one trial's, or that of several conditions."""
    is_one = result.settings.pooling == "off" and len(trials) > 1
    return result.pool if is_one or set(result.pool_trials) - set(trials) else condition


def dmc_panel(view: View, result: SynergyResult, legs: Legs) -> Child:
    """The controls are filtered as this session is, whatever their own settings."""
    settings: GroupSettings = view.run.settings["group_synergies"]
    control_ids = _control_sessions(view, settings)
    if not control_ids:
        return _no_dmc(
            view,
            "Walk-DMC (dynamic motor control) scores the complexity of muscle control in walking "
            f"against your lab's own controls. Set the group of at least {settings.min_controls} "
            f'participants with walking EMG to "{settings.control_group or "control"}".',
        )
    filters = {
        f"synergies.{name}": getattr(result.settings, name)
        for name in EnvelopeSettings.model_fields
        if name not in ("signal", "mains")
    }
    controls = view.study(control_ids, ["synergies"], filters).records()
    records = view.study([view.session.id], ["synergies"]).records()
    own = [record for record in records if record.trial in view.trials]
    try:
        scores = walk_dmc(own, settings, controls)
    except NotAvailable as error:
        return _no_dmc(view, str(error))
    shown = scores.table[scores.table["side"].isin(legs)]
    numbers = [_dmc_number(str(side), rows) for side, rows in shown.groupby("side")]
    return [
        parts.finding(dmc_finding(shown), numbers, parts.notes(scores.notes)),
        parts.chart_card(
            dmc_figure(scores),
            "Walk-DMC among the controls",
            caption=WALK_DMC.description,
            actions=_control_switch(view),
            height=max(220, 120 + 40 * len(scores.table)),
        ),
    ]


def _dmc_number(side: str, rows: pd.DataFrame) -> KeyNumber:
    """Trials that were factorised apart are scored apart and averaged, as the controls' are."""
    scores, row = rows[WALK_DMC.column], next(rows.itertuples())
    detail = (
        f"mean of {len(rows)} scores, from {WALK_DMC.number(scores.min())} to "
        f"{WALK_DMC.number(scores.max())}"
        if len(rows) > 1
        else f"one synergy accounts for {row.vaf_one_synergy:.1%}; in {row.n_controls} controls "
        f"{row.control_mean:.1%} ± {row.control_sd:.1%}"
    )
    return KeyNumber(f"Walk-DMC, {leg_name(side)}", WALK_DMC.number(scores.mean()), detail)


def _no_dmc(view: View, reason: str) -> Child:
    offer = _control_switch(view)
    return parts.empty_state("Walk-DMC is not available", reason, offer, compact=True)


def _control_switch(view: View) -> Child:
    """The group of a study's session is changed in the study's table."""
    group = view.session.covariates.get("group")
    if not group:
        label, control = "Mark this session as a control", True
    elif view.session.study_id is None and is_control(group, view.run.settings["group_synergies"]):
        label, control = "Take this session out of the controls", False
    else:
        return None
    return parts.action_button(label, "synergies.set_control", control=control)


def other_results(view: View, own_trials: Sequence[str]) -> dict[str, SynergyResult]:
    """Return the results of the session's other trials. One run has analysed them all."""
    outcomes = {
        trial: view.run.results(trial, ["synergies"])["synergies"]
        for trial in view.moving
        if trial not in own_trials and view.run.is_ready(trial, "synergies")
    }
    return {trial: own for trial, own in outcomes.items() if isinstance(own, SynergyResult)}


def _control_sessions(view: View, settings: GroupSettings) -> list[int]:
    """Return the controls of this session's study or, if it has none, of the whole workspace."""
    sessions = view.workspace.sessions.list(limit=None).sessions
    controls = [s for s in sessions if is_control(s.covariates.get("group"), settings)]
    study_id = view.session.study_id
    in_study = [s for s in controls if study_id is not None and s.study_id == study_id]
    return sorted(session.id for session in in_study or controls)
