import struct
import unicodedata
import zipfile
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdash.pipeline.grouping import group_files
from gaitdash.pipeline.intake import collect


def decomposed(name):
    return unicodedata.normalize("NFD", name)


def names_read(folder, stored, extra=b""):
    """Pack one file under these bytes, without the UTF-8 flag, and return what it is called."""
    path, placeholder = folder / "packed.zip", "q" * len(stored)
    member = zipfile.ZipInfo(placeholder)
    member.extra = extra
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, "1")
    path.write_bytes(path.read_bytes().replace(placeholder.encode(), stored))
    found = collect([path], folder)
    return [file.name for file in found.files] or found.problems


def unicode_path(of, name):
    field = struct.pack("<BI", 1, zlib.crc32(of)) + name.encode()
    return struct.pack("<HH", 0x7075, len(field)) + field


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Müller/Größe.c3d", "cp437"),
        ("Émilie marche à 10°.c3d", "cp437"),
        ("Søren/Ángel João.c3d", "cp850"),
        ("Dvořák/chůze.c3d", "cp852"),
        ("Иванов/ходьба.c3d", "cp866"),
        ("Müller Søren.c3d", "cp1252"),
        ("Müller/歩行.c3d", "utf-8"),
    ],
)
def test_a_name_without_the_flag_is_read_in_its_code_page(tmp_path, name, encoding):
    assert names_read(tmp_path, name.encode(encoding)) == [name]


def test_the_decomposed_accents_of_macos_are_composed(tmp_path):
    assert names_read(tmp_path, decomposed("Zoé.c3d").encode()) == ["Zoé.c3d"]


def test_the_unicode_path_field_counts_unless_the_member_was_renamed(tmp_path):
    assert names_read(tmp_path, b"__.c3d", unicode_path(b"__.c3d", "歩行.c3d")) == ["歩行.c3d"]
    assert names_read(tmp_path, b"new.c3d", unicode_path(b"__.c3d", "歩行.c3d")) == ["new.c3d"]
    [problem] = names_read(tmp_path, b"__.c3d", unicode_path(b"__.c3d", "../x.c3d"))
    assert "leaves its folder" in problem.message


@given(st.text("äöüßéèñçøå", min_size=1, max_size=2), st.sampled_from(["cp850", "utf-8"]))
def test_western_names_come_back_as_they_were(tmp_path_factory, accents, encoding):
    name = f"Wa{accents}lk.c3d"
    assert names_read(tmp_path_factory.mktemp("zip"), name.encode(encoding)) == [name]


@given(st.binary(min_size=4, max_size=12), st.binary(max_size=12))
def test_any_bytes_give_a_name_or_a_refusal(tmp_path_factory, stored, extra):
    assert names_read(tmp_path_factory.mktemp("zip"), b"x" + stored + b".c3d", extra)


@pytest.mark.parametrize("change", [str.upper, str.lower, str.title, decomposed])
@pytest.mark.parametrize("stem", ["ZoéWalkFast1", "Größe/Müller_run", "Émile"])
def test_a_trial_s_files_group_in_any_case_and_unicode_form(stem, change):
    files = [f"{stem}_markers.csv", change(f"{stem}_forces.csv")]
    assert list(group_files(files).values()) == [sorted(files)]


def test_trials_that_differ_only_in_where_their_words_part_keep_their_own_files():
    trials = [[f"{stem}_forces.csv", f"{stem}_markers.csv"] for stem in ("a_bc", "ab_c")]
    assert list(group_files(trials[0] + trials[1]).values()) == trials
