"""What single pages decide, without a browser."""

import base64
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

import serving
from callbacks import force
from callbacks.shell import actions
from gaitdash.analyses.spatiotemporal.measures import DURATION
from gaitdash.analyses.vgrf.model import BUILT_IN
from gaitdash.errors import GaitdashError
from gaitdash.recording.notes import Note
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Workspace
from layouts import parts
from layouts.compare_sets import chosen_sets, session_choices
from layouts.dependence import dependence_panel
from layouts.view import View


@pytest.fixture
def lab(tmp_path, monkeypatch):
    with Workspace(tmp_path / "lab") as workspace:
        monkeypatch.setattr(serving, "workspace", lambda: workspace)
        monkeypatch.setattr(actions, "set_props", lambda *_: None)
        yield workspace


def test_an_earlier_visit_is_the_reference_even_if_it_was_uploaded_later(lab, tmp_path):
    ids = []
    for name, speed in (("2025-09-01", 1.2), ("2025-03-01", 1.0)):
        path = tmp_path / f"{name}.c3d"
        write_trial(path, Person(35, 70, 1.75), "walking", speed_m_s=speed, strides=3)
        ids += lab.uploads.add([path], participant="P").session_ids
        lab.sessions.edit(ids[-1], None, name=name)
    for opened in ids:
        view = View({"page": "compare", "session": opened})
        sets = chosen_sets(view, session_choices(view))
        assert [chosen.view.session.name for chosen in sets] == ["2025-03-01", "2025-09-01"]


def test_an_import_is_checked_stored_once_and_never_named_as_the_built_in(lab):
    content = base64.b64encode(BUILT_IN.read_bytes()).decode()
    with pytest.raises(GaitdashError, match=r"cut\.npz"):
        force.import_model(View({}), "cut.npz", content[:4000])
    for _ in range(2):
        force.import_model(View({}), "theirs.npz", content)
    assert [model.name for model in lab.resources.list("model")] == ["Built-in (2)"]
    assert [entry.detail for entry in lab.log.entries(limit=1)] == ["model 1"]


def test_the_chart_circles_the_outlier_that_the_panel_names(monkeypatch):
    monkeypatch.setattr(View, "passes", SimpleNamespace(kind="walking"))
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "side": ["left", "right"] * 30,
            "stride": np.arange(60) // 2 + 1,
            "start_s": np.arange(60) / 2,
            "duration_s": 1 + rng.uniform(-1, 1, 60) * np.tile([0.01, 0.1], 30),
            "excluded": False,
        }
    )
    table.loc[20, "duration_s"] = 1.06  # Far out for the left leg, and ordinary for both together.
    panel = dependence_panel(View({}), table, [DURATION])
    figure = next(part.figure for part in panel[1]._traverse() if hasattr(part, "figure"))
    assert "flags left stride 11" in to_json_plotly(panel)
    assert "Independence" in to_json_plotly(panel[2])
    assert "Outlier" in [trace.get("name") for trace in figure["data"]]


def test_a_wall_of_warnings_folds_and_says_so():
    lines = parts.notes([Note(f"Doubt {n}.", "warning") for n in range(5)] + [Note("Aside.")])
    assert len(lines.children) == 4
    assert lines.children[-1].children[0].children == "3 more notes, with 2 warnings"
