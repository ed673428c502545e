"""The ground reaction force over each stance, in the directions in which it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.facing import body_axis, heading, lead_side
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.signal import UP

POINTS = 101
_TITLES = ("Vertical", "Anteroposterior", "Mediolateral")


@dataclass(frozen=True)
class ForceScale:
    """How some trials' forces are shown alike: in body weights if each has a mass, and with
    medial positive for both legs if any step's side is known.
    """

    weighed: bool
    medial: bool

    @classmethod
    def of(cls, gaits: Sequence[Gait]) -> "ForceScale":
        loaded = [gait for gait in gaits if gait.steps["force_measured"].any()]
        sides = {side for g in loaded for side in g.steps["side"][g.steps["force_measured"]]}
        return cls(all(gait.trial.body.mass_kg for gait in loaded), bool(sides - {""}))

    @property
    def axes(self) -> dict[str, Measure]:
        """Each direction's title and axis, in the order of `curves`."""
        labels = ("Upward", "Anterior", "Medial" if self.medial else "To the right")
        unit, digits = ("body weights", 2) if self.weighed else ("N", 0)
        return {
            title: Measure("force", label, unit, digits)
            for title, label in zip(_TITLES, labels, strict=True)
        }

    def curves(self, gait: Gait) -> FloatArray:
        """Return (steps, `POINTS`, 3) forces. A step that is not wholly on a plate is NaN."""
        steps, trial = gait.steps, gait.trial
        forces = np.full((len(steps), POINTS, 3), np.nan)
        for side, force in gait.foot_force.items():
            own = ((steps["side"] == side) & steps["force_measured"]).to_numpy(dtype=bool)
            forces[own] = force.cycles(steps["contact_s"][own], steps["off_s"][own], POINTS)
        # Going sideways, a person comes back without turning round.
        way = (
            1.0 if lead_side(trial) else heading(trial, steps["contact_s"], steps["off_s"])[:, None]
        )
        (ap, to_front), (ml, to_right) = body_axis(trial, "ap"), body_axis(trial, "ml")
        across = way * to_right * forces[..., ml]
        if self.medial:
            across *= steps["side"].map({"left": 1.0, "right": -1.0}).to_numpy(float)[:, None]
        mass = trial.body.mass_kg
        unit = mass.value * GRAVITY_M_S2 if self.weighed and mass else 1.0
        return np.stack((forces[..., UP], way * to_front * forces[..., ap], across), axis=-1) / unit
