"""The one trial of a condition whose signal or series a chart shows."""

from collections.abc import Sequence

from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View


def one_trial(view: View, able: Sequence[str], label: str = "Trial") -> tuple[View, Child]:
    """Return the view of the open trial, or else of the first `able` one, and the choice of them.

    Unlike `parts.trial_select`, it passes over trials that have nothing to show.
    """
    if not view.pooled:
        return view, None
    trial = view.trial if view.trial in able else able[0]
    choices = {name: name for name in view.trials if name in able}
    chooser = parts.option_select(view, "trial", label, choices, trial)
    return view.other(trial=trial), chooser if len(choices) > 1 else None
