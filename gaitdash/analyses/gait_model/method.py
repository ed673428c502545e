"""The methods paragraph on the model's angles, and its references."""

from gaitdash.analyses.gait_model.settings import GaitModelSettings

SOURCES = (
    "Davis RB, Õunpuu S, Tyburski D, Gage JR (1991). A gait analysis data collection and reduction "
    "technique. Human Movement Science 10, 575-587.",
)
_HIP_CENTRES = {
    "davis": "Davis et al. (1991)",
    "harrington": "Harrington et al. (2007)",
    "hara": "Hara et al. (2016)",
}


def angles_method(settings: GaitModelSettings) -> str:
    if settings.source == "stored":
        return "Joint angles, moments and powers are those that the lab's own model stored."
    return (
        "Joint angles follow the conventional gait model (Davis et al. 1991), from unfiltered "
        "markers and a static trial. The hip joint centre was placed by the regression of "
        f"{_HIP_CENTRES[settings.hip_centre]}, and the knee and ankle centres from lateral wands "
        "or, where a segment had none, midway between the lateral and the medial marker. Angles "
        "are Cardan angles in the order sagittal, frontal, transverse."
    )
