"""A plate's moment: against ezc3d, and from text files that hold a known load."""

import ezc3d
import numpy as np
import pytest

from gaitdash.readers import read
from tests.prepare.walker import prepared

_TIMES_S = np.arange(600) / 1000
_RISE = np.sin(np.pi * np.clip((_TIMES_S - 0.05) / 0.5, 0, 1))
FORCE_N = _RISE[:, None] * np.column_stack(
    [400 * _TIMES_S - 120, 30 * np.cos(9 * _TIMES_S), 700 + 0 * _RISE]
)
CENTRE_M = np.column_stack([1.2 + 0.35 * _TIMES_S, 0.4 + 0.02 * np.sin(7 * _TIMES_S), 0 * _RISE])
FREE_N_M = np.outer(5 * _RISE * np.sin(11 * _TIMES_S), (0, 0, 1))
LOADED = FORCE_N[:, 2] > 150


def free_moment(plate, up=2):
    return (plate.moment.values - np.cross(plate.centre_of_pressure.values, plate.force.values))[
        :, up
    ]


def about(point_m):
    return np.cross(CENTRE_M - point_m, FORCE_N) + FREE_N_M


def written(path, heading, *columns, separator="\t"):
    np.savetxt(path, np.column_stack(columns), "%.9g", separator, header=heading, comments="")
    return read(path)


@pytest.mark.parametrize(
    "name", ["c3dorg_TYPE-2.C3D", "c3dorg_TYPE-4.C3D", "c3dorg_TYPE-3.c3d", "btk_Gait.c3d"]
)
def test_a_c3d_plate_has_the_moment_that_ezc3d_gives(data, name):
    path = data / "formats" / name
    theirs = ezc3d.c3d(str(path), extract_forceplat_data=True)["data"]["platform"][0]
    plate = read(path).plates[0]
    middle = theirs["corners"].mean(axis=1)
    moment = plate.moment.values - np.cross(middle, plate.force.values)
    assert np.abs(moment - theirs["moment"].T).max() < 1e-3 * np.abs(theirs["moment"]).max()


@pytest.mark.parametrize(
    "labels",
    [
        [f"ground_{kind}{axis}" for kind in ("force_v", "force_p", "torque_") for axis in "xyz"],
        [f"ground_force_l_{kind}{axis}" for kind in "vpm" for axis in "xyz"],
        [f"{kind}1_{axis}" for kind in "fpm" for axis in "123"],
    ],
    ids=lambda labels: labels[-1],
)
@pytest.mark.parametrize("fixed", [False, True], ids=["at the pressure", "at the plate's origin"])
def test_an_opensim_file_gives_the_whole_load(tmp_path, labels, fixed):
    point = np.tile([1.0, 0.5, 0], (600, 1)) if fixed else CENTRE_M
    heading = "grf\nendheader\n" + "\t".join(["time", *labels])
    [plate] = written(tmp_path / "grf.mot", heading, _TIMES_S, FORCE_N, point, about(point)).plates
    assert np.allclose(plate.centre_of_pressure.values[LOADED], CENTRE_M[LOADED], atol=1e-5)
    assert np.allclose(free_moment(plate)[LOADED], FREE_N_M[LOADED, 2], atol=0.01)


@pytest.mark.parametrize("per_m", [1, 1000], ids=["N m", "N mm"])
def test_nexus_moments_about_the_plates_centre_give_the_free_moment(tmp_path, per_m):
    heading = (
        "Devices\n1000\n,,FP1 - Force,,,FP1 - Moment,,,FP1 - CoP,,\n"
        "Frame,Sub Frame,Fx,Fy,Fz,Mx,My,Mz,Cx,Cy,Cz\n,,N,N,N,N.mm,N.mm,N.mm,mm,mm,mm"
    )
    frames, subframes = np.divmod(np.arange(600), 10)
    columns = (frames + 1, subframes, -FORCE_N, -per_m * about([1.3, 0.3, 0]), 1000 * CENTRE_M)
    [plate] = written(tmp_path / "walk.csv", heading, *columns, separator=",").plates
    assert np.allclose(free_moment(plate)[LOADED], -1000 * FREE_N_M[LOADED, 2], atol=10)


def test_a_cortex_file_gives_its_free_moment(tmp_path):
    heading = "[Force Data]\nSampleRate=1000\n#Sample\tFX1\tFY1\tFZ1\tX1\tY1\tZ1\tMZ1"
    columns = (np.arange(1, 601), FORCE_N, 1000 * CENTRE_M, 1000 * FREE_N_M[:, 2])
    [plate] = written(tmp_path / "walk.forces", heading, *columns).plates
    assert np.allclose(free_moment(plate)[LOADED], 1000 * FREE_N_M[LOADED, 2], atol=10)


@pytest.mark.parametrize("moment_per_m", [1, 1000])
@pytest.mark.parametrize("centre_per_m", [1, 1000])
@pytest.mark.parametrize("labels", ["Tz", "Mx\tMy\tMz"])
def test_a_plain_table_gives_newton_metres_whatever_its_units(
    tmp_path, labels, centre_per_m, moment_per_m
):
    moment = moment_per_m * (FREE_N_M[:, 2] if labels == "Tz" else about([1, 0.5, -0.04]))
    heading = f"time\tFx\tFy\tFz\tCOPx\tCOPy\tCOPz\t{labels}"
    file = written(tmp_path / "t.txt", heading, _TIMES_S, FORCE_N, centre_per_m * CENTRE_M, moment)
    [plate] = prepared(file).plates
    assert np.allclose(free_moment(plate, 1)[LOADED], FREE_N_M[LOADED, 2], atol=0.01)


def test_a_column_named_like_a_moment_has_no_role_without_a_centre_of_pressure(tmp_path):
    file = written(tmp_path / "t.txt", "time\tFx\tFy\tFz\tMz", _TIMES_S, FORCE_N, FREE_N_M[:, 2])
    assert {each.label: each.role for each in prepared(file).assignments}["Mz"] == ""
