"""GCD files and tables, written here from known curves, and the published ones."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.own import read_norms
from gaitdash.analyses.norms.own.files import opened
from gaitdash.analyses.norms.own.reading import Choices, groups_in, import_norms
from gaitdash.errors import GaitdashError
from gaitdash.recording.curves import CONVENTIONAL, PERCENT

NAMES = {
    "pelvis_tilt": "PelvicTilt",
    "hip_flexion": "HipFlexExt",
    "knee_flexion": "KneeFlexExt",
    "knee_rotation": "KneeRotation",
    "ankle_plantarflexor_moment": "DorsiPlanFlexMoment",
}
TRUE = {name: built_in().gaits["walking"].band(name, 0.43) for name in NAMES}


def table(bands=TRUE):
    return pd.concat(
        (
            pd.DataFrame({"variable": name, "percent": PERCENT, "mean": own.mean, "sd": own.sd})
            for name, own in bands.items()
        ),
        ignore_index=True,
    ).round(4)


def changed(variable, factor=1.0, shift=0.0):
    rows = table()
    own = rows["variable"] == variable
    rows.loc[own, "mean"] = rows.loc[own, "mean"] * factor + shift
    rows.loc[own, "sd"] *= abs(factor)
    return rows


def gcd(rows=51, prefix="", shift=0.0, moments=1):
    lines = ["#!DST-0.1 GCD", "$PREFIXES", "Left", "Right", f"!{prefix}Cadence 20", "0.95 0.05"]
    for name, band in TRUE.items():
        by = moments if "moment" in name else 1
        at = (np.interp(np.linspace(0, 100, rows), PERCENT, own) for own in (band.mean, band.sd))
        lines += [f"!{prefix}{NAMES[name]} 20"]
        lines += [f"{(m + shift) * by:.4f} {sd * by:.4f} " for m, sd in zip(*at, strict=True)]
    return "\r\n".join([*lines, ""])


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("norms") / "lab.txt"

    def imported(content, **choices):
        text = content if isinstance(content, str | bytes) else content.to_csv(index=False)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return import_norms(opened(path), Choices(**choices))[0]

    return imported


def assert_true(norms, within=1e-3):
    [group] = norms.groups
    assert (group.kind, norms.cautions, list(group.curves)) == ("walking", (), list(TRUE))
    for name, curve in group.curves.items():
        assert curve.definition == CONVENTIONAL
        assert curve.band.mean == pytest.approx(TRUE[name].mean, abs=within)
        assert curve.band.sd == pytest.approx(TRUE[name].sd, abs=within)


@pytest.mark.parametrize("form", [{}, {"rows": 101}, {"prefix": "Left"}, {"moments": 1000}])
def test_a_gcd_file(load, form):
    assert_true(norms := load(gcd(**form)))
    cadence = norms.groups[0].spatiotemporal["cadence_steps_min"]
    assert (cadence.mean, cadence.sd) == pytest.approx((114, 6))


def test_blank_lines_may_follow_the_end_mark_of_dos(load):
    assert_true(load(gcd() + "\n\x1a \n\n"))


def test_the_sides_of_a_gcd_file_are_pooled(load):
    both = load(gcd(prefix="Left", shift=3) + gcd(prefix="Right", shift=-3))
    knee, true = both.groups[0].curves["knee_flexion"].band, TRUE["knee_flexion"]
    assert knee.mean == pytest.approx(true.mean, abs=1e-3)
    assert knee.sd == pytest.approx(np.hypot(true.sd, 3), abs=1e-3)


def test_forms_of_a_table(load):
    workbook = io.BytesIO()
    table().to_excel(workbook, startrow=2, index=False)
    in_nmm = changed("ankle_plantarflexor_moment", 1000)
    in_nmm["unit"] = np.where(in_nmm["variable"].str.endswith("moment"), "N·mm/kg", "°")
    for content in (
        workbook.getvalue(),
        table().to_csv(sep=";", decimal=",").encode("utf-16"),
        table().replace(NAMES).rename(columns={"percent": "% gait cycle", "sd": "Std"}),
        table().assign(percent=lambda rows: rows["percent"] / 100),
        table().sort_values("percent", ascending=False, kind="stable"),
        in_nmm,
    ):
        assert_true(load(content))


def test_gait_curves_give_the_sd_between_people_each_counted_once(load):
    trials = [("A", 1, -2), ("A", 3, -6), ("B", 9, 0), ("C", 2, 5)]
    rows = pd.concat(
        changed("hip_flexion", shift=shift).assign(participant=who, trial=k, side="left", n=n)
        for k, (who, n, shift) in enumerate(trials)
    )
    rows.loc[rows["n"] == 1, "sd"] = np.nan
    norms = load(rows)
    hip = norms.groups[0].curves["hip_flexion"]
    assert hip.band.mean == pytest.approx(TRUE["hip_flexion"].mean, abs=1e-3)
    assert (hip.people, hip.band.sd) == (3, pytest.approx(5, abs=1e-3))
    assert "only 3 people" in " ".join(norms.cautions)
    with pytest.raises(GaitdashError, match="2 participants"):
        load(rows[rows["participant"] != "C"])


def test_several_groups_need_a_choice_or_speeds(load):
    rows = pd.concat([table().assign(group="slow"), table().assign(group="free")])
    for speeds in ({}, {"slow": 0.3, "free": None}, {"slow": 0.3, "free": 0.3}):
        with pytest.raises(GaitdashError, match=r"groups slow and free\. Choose one"):
            load(rows, speeds=speeds)
    with pytest.raises(GaitdashError, match="no group “fast”"):
        load(rows, speeds={"fast": None})
    with pytest.raises(GaitdashError, match="Divide the speed in m/s"):
        load(rows, speeds={"free": 1.3})
    assert load(rows, speeds={"free": None}).group_for("walking", 0.2).label == "free"
    both = load(rows, speeds={"slow": 0.3, "free": 0.43})
    found = [both.group_for("walking", speed) for speed in (0.15, 0.35, 0.38, 0.6, None)]
    assert [group and group.label for group in found] == [None, "slow", "free", None, None]


@pytest.mark.parametrize(
    ("variable", "factor", "said"),
    [
        ("ankle_plantarflexor_moment", -1, "the opposite sign in ankle plantarflexor moment"),
        ("ankle_plantarflexor_moment", 30, "another unit in ankle plantarflexor moment"),
        ("knee_flexion", np.pi / 180, "another unit in knee flexion"),
        ("pelvis_tilt", -1, "the opposite sign in pelvic tilt"),
    ],
)
def test_another_sign_or_unit_is_left_out_whatever_the_user_says(load, variable, factor, said):
    norms = load(changed(variable, factor), conventional=True)
    assert set(TRUE) - set(norms.groups[0].curves) == {variable}
    assert said in norms.cautions[0]


def test_another_zero_is_conventional_only_on_the_user_s_word(load):
    def conventional(norms):
        return {n for n, own in norms.groups[0].curves.items() if own.definition == CONVENTIONAL}

    other_hip = changed("hip_flexion", shift=-19)
    assert conventional(load(other_hip)) == {"ankle_plantarflexor_moment"}
    assert conventional(load(changed("knee_rotation", shift=-20))) == set(TRUE) - {"knee_rotation"}
    assert conventional(vouched := load(other_hip, conventional=True)) == set(TRUE)
    assert "hip flexion (-19°)" in vouched.cautions[0]


def test_running_is_told_from_walking(load):
    rows = table({name: built_in().gaits["running"].band(name, 1.1) for name in list(NAMES)[:3]})
    assert load(rows).groups[0].kind == "running"
    with pytest.raises(GaitdashError, match="look like running"):
        load(rows, kind="walking")


OWN = {"format": "gaitdash norms", "version": 1}
BAD = {
    "is empty": "",
    "neither a GCD file nor a table": table().drop(columns="sd"),
    "no variable of a known name": table().assign(variable="elbow"),
    "no number for the mean of pelvis_tilt on line 5": table().mask(
        table().index.to_series().eq(3), table().assign(mean=np.nan), axis=0
    ),
    "negative sd on line 2": table().assign(sd=-1),
    "second row for the same percent": pd.concat([table(), table()]),
    "from 0 to 60%": table().query("percent <= 60"),
    'pelvis_tilt in "Nm"': table().assign(unit="Nm"),
    "does not fit healthy walking": table().assign(mean=lambda rows: -rows["mean"]),
    "cut off or damaged": gcd()[:-180].rpartition("\r")[0],
    "one person's gait": "!LeftPelvicTilt\n" + "10.5\n" * 51,
    "PelvicTilt twice": gcd().replace("HipFlexExt", "PelvicTilt"),
    "format version 2, from a newer gaitdash": json.dumps(OWN | {"version": 2, "novelty": 1}),
    "is damaged. name": json.dumps(OWN),
    "not of the format": json.dumps({"format": "gaitdash reference"}),
}


@pytest.mark.parametrize("said", BAD)
def test_bad_input_is_refused_with_its_cause(load, said):
    with pytest.raises(GaitdashError, match=rf"^lab\.txt .*{said}"):
        load(BAD[said])


@given(st.booleans(), st.integers(0, 3000), st.integers(0, 400), st.text('\n,;!-e9. "', max_size=4))
def test_a_damaged_file_is_read_or_refused(load, is_gcd, start, length, put):
    text = gcd() if is_gcd else table().to_csv(index=False)
    try:
        norms = load(text[:start] + put + text[start + length :])
    except GaitdashError as error:
        assert str(error).startswith("lab.txt")
    else:
        assert all(np.isfinite(own.mean).all() for own in norms.groups[0].curves.values())


def test_the_published_tables_raise_no_doubt(data):
    for name, count in (("pinzone2014", 2), ("colorado-by-age", 11), ("schwartz2008", 5)):
        path = data / "norms" / f"{name}-curves.csv"
        groups = groups_in(opened(path))
        speeds = {group.label: 0.43 + k / 1000 for k, group in enumerate(groups)}
        norms, _ = import_norms(opened(path), Choices(speeds=speeds))
        assert (len(norms.groups), norms.cautions) == (count, ())
    assert max(norms.groups[2].curves["emg_tibialis_anterior"].mean) == 1


def test_a_real_gcd_file(data):
    norms = read_norms(data / "norms" / "normal.gcd")
    [group] = norms.groups
    assert (len(group.curves), group.curves["pelvis_tilt"].mean[0]) == (19, 10.891)
    [unchecked] = groups_in(opened(data / "norms" / "normal.gcd"))
    assert unchecked.spatiotemporal["stride_length_m"].mean == pytest.approx(1.388, abs=1e-3)
    assert "may be one person's" in norms.cautions[-1]
    assert max(unchecked.curves["pelvis_tilt"].sd) < 2 < min(group.curves["pelvis_tilt"].sd)
    assert not group.spatiotemporal
