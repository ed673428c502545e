import json

import numpy as np
import pandas as pd
import pytest

from gaitdash.analyses.norms.gdi import gdi, read_basis
from gaitdash.errors import ReadError


def columns(data, name):
    return pd.read_csv(data / "norms" / name).iloc[:, 2:]


@pytest.mark.parametrize("name", ["gdi-basis.csv", "GDI_addendum_f.xls"])
def test_the_worked_examples_and_the_controls(data, name):
    basis, examples = read_basis(data / "norms" / name), columns(data, "gdi-gps-examples.csv")
    expected = pd.read_csv(data / "norms" / "gdi-gps-expected.csv").query("measure == 'gdi'")
    found = gdi(examples[expected["example"]].to_numpy().T, basis)
    assert found == pytest.approx(expected["value"].to_numpy(), abs=0.001)
    controls = gdi(columns(data, "gdi-controls.csv").to_numpy().T, basis)
    assert (controls.mean(), controls.std(ddof=1)) == pytest.approx((100, 10), abs=0.001)


def test_other_forms_of_the_basis(data, tmp_path):
    features = columns(data, "gdi-basis.csv")
    features.round(4).to_csv(tmp_path / "bare.csv", sep=";", decimal=",", header=False, index=False)
    features.to_excel(tmp_path / "book.xlsx")
    version_1 = {"format": "gaitdash gdi basis", "version": 1, "features": features.values.tolist()}
    (tmp_path / "own.json").write_text(json.dumps(version_1))
    for path in tmp_path.iterdir():
        assert np.array(read_basis(path).features) == pytest.approx(features.values, abs=1e-4)


def test_anything_but_the_published_basis_is_refused(data, tmp_path):
    features = columns(data, "gdi-basis.csv")
    mistyped = features.copy()
    mistyped.iloc[200, 7] += 0.01
    wrong = [mistyped, features.iloc[::-1], features.iloc[:-1], features.iloc[:, :14]]
    for table in (*wrong, columns(data, "gdi-controls.csv")):
        table.to_csv(tmp_path / "basis.csv")
        with pytest.raises(ReadError, match=r"basis\.csv .*GDI's (published )?basis"):
            read_basis(tmp_path / "basis.csv")
    (tmp_path / "cut.xls").write_bytes((data / "norms/GDI_addendum_f.xls").read_bytes()[:50_000])
    with pytest.raises(ReadError, match="damaged"):
        read_basis(tmp_path / "cut.xls")
