"""Vertical force and gait events from a shank accelerometer, by a reservoir computer."""

from gaitdash.analyses.base import TrialAnalysis
from gaitdash.analyses.vgrf.analysis import check, predict_events, run
from gaitdash.analyses.vgrf.measures import MEASURES
from gaitdash.analyses.vgrf.model import load_model
from gaitdash.analyses.vgrf.pooling import pool
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.errors import ReadError

__all__ = ["ANALYSIS", "predict_events"]


def _method(settings: VgrfSettings) -> str:
    try:
        card = load_model(settings.model).card
    except ReadError as error:
        return str(error)
    if card.method == "published":
        network = (
            "Its inputs were the first principal component of acceleration and its two integrals, "
            "and events were taken at 12.5% of the smoothed predicted force's range."
        )
    else:
        network = (
            "Unlike the published one, it ran forward and backward in time on acceleration, "
            "velocity and position along two axes that do not depend on mounting, and events "
            "came from a second output for stance."
        )
    return (
        "Vertical force was predicted from shank acceleration, resampled to 142.857 Hz, by a "
        f"reservoir computer of 1,000 nodes after Bach et al. (2022). {network} Gaps in stance "
        f"under {settings.min_swing_s * 1000:g} ms were closed and contacts under "
        f"{settings.min_contact_s * 1000:g} ms dropped. Swing was set to zero, and force was "
        "scaled so that the leg averaged half of body weight over whole strides. "
        f'Model "{card.name}": {card.describe()} {card.credit}'
    ).strip()


ANALYSIS = TrialAnalysis(
    name="vgrf",
    title="Force from an accelerometer",
    settings=VgrfSettings,
    measures=MEASURES,
    method=_method,
    sources=(
        "Bach MM, Dominici N, Daffertshofer A (2022). Predicting vertical ground reaction forces "
        "from 3D accelerometry using reservoir computers leads to accurate gait event detection. "
        "Front Sports Act Living 4. doi:10.3389/fspor.2022.1037438",
    ),
    check=check,
    run=run,
    pool=pool,
)
