"""Which public walks of other labs are taken as healthy, and which are patients'."""

from pathlib import Path

from benchmarks.timing import DATA

OTHER_LABS = tuple(
    DATA / name
    for name in (
        "walking-treadmill/WBDS01walkT01.c3d",
        "walking-treadmill/treadmill_events.c3d",
        "other-labs/WBDS19walkT01.c3d",
        "other-labs/overground_17.trc",
        "other-labs/six-plates.c3d",
        "other-labs/split-belt.c3d",
        "other-labs/stumble.c3d",
        "formats/btk_Gait.c3d",
        "formats/c3d-parser_CB_Dynamic0003.c3d",
        "formats/c3dorg_Gait with EMG.c3d",
        "formats/c3dorg_MACsample.c3d",
        "formats/c3dorg_PlugInC3D.c3d",
        "formats/c3dorg_TYPE-3.c3d",
        "formats/c3dorg_analogfpscale04.c3d",
        "formats/c3dorg_codamotion_gaitwands_19970212.c3d",
        "formats/c3dorg_evart.c3d",
        "formats/c3dorg_gait-pig.c3d",
        "formats/c3dorg_kyowadengyo.c3d",
        "formats/c3dorg_newwalk.c3d",
        "formats/c3dorg_pyCGM2 lower limb CGM24 Walking01.c3d",
        "formats/c3dorg_type1.C3D",
        "formats/opensim_subject01_walk1.trc",
        "formats/opensim_walking2.c3d",
        "formats/wpi-vicon_subject_05_walk_01.csv",
        "gait-model/c3d-parser/S4-AMGait03.c3d",
        "gait-model/openma/PiGKad_Motion.c3d",
    )
)
"""One walk of each person with leg markers who is not known to be a patient. Some may be."""

PATIENTS = tuple(
    DATA / name
    for name in (
        "other-labs/parkinson.c3d",
        "other-labs/stroke.csv",
        "formats/c3d-parser_RCH.08.c3d",
    )
)

UNLIKE_HEALTHY = {
    "c3dorg_PlugInC3D": "one hip moves by 11 degrees, and the other knee never extends beyond 39",
    "c3dorg_newwalk": "both knees stay between 23 and 54 degrees",
}
"""Walks of `OTHER_LABS` that are model-labelled as patients', from their angles."""

_WITH = {
    "overground_17.trc": "overground_17_grf.mot",
    "opensim_subject01_walk1.trc": "opensim_subject01_walk1_grf.mot",
    "UnpertPre_data.csv": "UnpertPre__event.csv",
}


def presumed_healthy() -> list[tuple[str, tuple[Path, ...]]]:
    """Return the lab and the files of each walk that sets the limits of the adult range.

    The walks in gait-model take no part, so that they can test it.
    """
    walks = [*OTHER_LABS, DATA / "walking-treadmill/UnpertPre_data.csv"]
    return [
        (
            "WBDS" if path.name.startswith("WBDS") else path.stem,
            (path, path.with_name(_WITH[path.name])) if path.name in _WITH else (path,),
        )
        for path in walks
        if path.stem not in UNLIKE_HEALTHY and path.parent.parent.name != "gait-model"
    ]
