"""The predicted force of a condition: each trial's legs, side by side."""

from collections.abc import Sequence

import pandas as pd

from gaitdash.analyses.conditions.remarks import notes_of
from gaitdash.analyses.vgrf import wording
from gaitdash.analyses.vgrf.analysis import VgrfResult
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.recording.passes import Passes


def pool(
    passes: Passes, results: Sequence[VgrfResult | None], settings: VgrfSettings
) -> VgrfResult:
    ran = {name: own for name, own in zip(passes.names, results, strict=True) if own}
    legs = [leg for own in ran.values() for leg in own.legs]
    accuracy = pd.concat(
        [own.tables["vgrf_accuracy"].assign(trial=name) for name, own in ran.items()],
        ignore_index=True,
    )
    return VgrfResult(
        finding=wording.finding(legs, accuracy, settings),
        settings=settings,
        key_numbers=wording.key_numbers(legs, accuracy),
        tables={"vgrf_accuracy": accuracy},
        notes=tuple(notes_of(passes, results)),
        legs=tuple(legs),
        card=next(iter(ran.values())).card,
    )
