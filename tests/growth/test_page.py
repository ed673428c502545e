import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

import serving
from callbacks.shell import report
from gaitdash.workspace import Workspace
from layouts.maturity import growth
from layouts.view import View
from tests.growth.walks import contacts

AGES = {"third": 7, "first": 4, "undated": None, "fourth": 9, "second": 5.5}


@pytest.fixture
def at(tmp_path, monkeypatch):
    """Visits that were uploaded out of order. Only the first has a run too."""
    rows = [(f"{name}.csv", "Ada Byron", name, "walking", age) for name, age in AGES.items()]
    rows.append(("run.csv", "Ada Byron", "first", "running", 4))
    for seed, (name, *_) in enumerate(rows):
        events = pd.DataFrame({"event": "contact", "time_s": contacts(60, seed=seed)})
        events.to_csv(tmp_path / name, index=False)
    columns = ["file", "participant", "session", "condition", "age_years"]
    pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "trials.csv", index=False)
    with Workspace(tmp_path / "lab") as workspace:
        monkeypatch.setattr(serving, "workspace", lambda: workspace)
        workspace.uploads.add(sorted(tmp_path.glob("*.csv")))
        ids = {session.name: session.id for session in workspace.sessions.list().sessions}
        yield lambda name, **more: View({"page": "maturity", "session": ids[name], **more})


def charts(view):
    return to_json_plotly(growth.charts(view, growth.result(view)))


def test_the_path_joins_earlier_visits_by_age_on_the_page_and_in_the_report(at, monkeypatch):
    sent = []
    monkeypatch.setattr(report, "send_report", lambda text, *_: sent.append(text))
    view = at("third")
    view.revision = view.session.revision
    page = charts(view)
    report.of_session(view, "", True)
    assert all('"x":[4.0,5.5,7.0,null]' in text for text in (page, *sent))
    assert "Byron" not in sent[0]


def test_what_is_missing_has_its_control(at):
    assert "values.store" in charts(at("undated"))
    page = charts(at("fourth"))
    assert "the speed is not known" in page
    assert "values.show" in page


def test_an_open_run_falls_back_on_the_walk(at):
    shown = growth.result(at("first", trial="run", by="condition")).visits
    assert set(shown["condition"]) == {"walking"}
