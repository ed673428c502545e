"""Which public walks of other labs are taken as healthy, and which are patients'."""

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
