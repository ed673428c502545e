"""A table's cell finds its file, on disk and in a drop, and never another."""

import unicodedata

import pytest

from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.study_table import among, on_disk, sessions_from_rows
from gaitdash.readers.study_table import StudyRow


@pytest.fixture(params=["disk", "drop"])
def found(request, tmp_path):
    """Return, for each cell, the name of the file that it was given, or the problem."""

    def find(names, *cells):
        for name in names:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(name, "utf-8")
        files = [source_file(tmp_path / name, name) for name in names]
        if len({file.sha256 for file in files}) < len(files):
            pytest.skip("This file system takes two of the names for one.")
        finder = on_disk(tmp_path) if request.param == "disk" else among(files, "study.csv")
        rows = [StudyRow(n, cell, str(n)) for n, cell in enumerate(cells)]
        specs, problems = sessions_from_rows(rows, finder, "study.csv")
        assert len(specs) + len(problems) == len(cells)
        taken = {s.participant: s.trials[0].files[0].path.read_text("utf-8") for s in specs}
        return [taken.get(row.participant) for row in rows]

    return find


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        (unicodedata.normalize("NFD", "Zoë/zurück.c3d"), "Zoë/zurück.c3d"),
        ("zurück.c3d", unicodedata.normalize("NFD", "ZURÜCK.C3D")),
        ("P01/Walk.c3d", ".\\p01\\walk.C3D"),
        ("P01/walk.c3d", "C:\\Data\\Study\\P01\\walk.c3d"),
        ("walk.c3d", '"\\\\server\\lab\\walk.c3d"'),
        ("walk.c3d", "/Users/lab/study/walk.c3d"),
        ("walk.c3d", "walk"),
        ("zurück.c3d".encode().decode("cp437"), "zurück.c3d"),
        ("Søren.c3d".encode("cp850").decode("cp437"), "Søren.c3d"),
        ("été.c3d".encode("cp1252").decode("cp866"), "été.c3d"),
        ("ходьба.c3d".encode("cp866").decode("cp850"), "ходьба.c3d"),
        ("歩行.c3d".encode("cp932").decode("cp437"), "歩行.c3d"),
    ],
)
def test_another_spelling_finds_the_file(found, name, cell):
    assert found([name, "P02/other.c3d"], cell) == [name]


def test_the_closest_spelling_wins_and_a_tie_is_refused(found):
    names = ["walk.c3d", "Walk.c3d", "walk.csv"]
    assert found(names, "Walk.c3d", "walk.c3d", "WALK.c3d", "walk") == [*names[1::-1], None, None]


def test_one_file_never_serves_two_names(found):
    assert found(["walk.c3d"], "WALK.c3d", "walk.c3d") == [None, "walk.c3d"]
    assert found(["walk.c3d"], "C:\\P01\\walk.c3d", "C:\\P02\\walk.c3d") == [None, None]


def test_another_folders_file_is_never_taken(found):
    names = ["P01/walk.c3d", "P03/walk.c3d", "walk.c3d"]
    cells = ["C:\\S\\P01\\walk.c3d", "C:\\S\\P02\\walk.c3d", "P04\\walk.c3d"]
    assert found(names, *cells) == [names[0], None, None]


def test_other_accents_are_other_names(found):
    assert found(["möller.c3d"], "müller.c3d", "moller.c3d") == [None, None]
